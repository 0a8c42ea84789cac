"""A translation that can be read backwards: from the kernel's numbers to the terms that they stand for."""

from __future__ import annotations

from functools import cached_property

from surnia import model as m
from surnia.dl.concepts import BOTTOM, TOP, Form, Kind
from surnia.dl.program import VALUE
from surnia.dl.translation import Translation
from surnia.model.arrays import Ids
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor

_CONSTRUCTORS = {
    "and": (m.ObjectIntersectionOf, m.DataIntersectionOf),
    "or": (m.ObjectUnionOf, m.DataUnionOf),
    "not": (m.ObjectComplementOf, m.DataComplementOf),
    "some": (m.ObjectSomeValuesFrom, m.DataSomeValuesFrom),
    "only": (m.ObjectAllValuesFrom, m.DataAllValuesFrom),
    "min": (m.ObjectMinCardinality, m.DataMinCardinality),
    "max": (m.ObjectMaxCardinality, m.DataMaxCardinality),
}


class Glossary(Translation):
    def __init__(self, table: TermTable, axioms: Ids, mentioned: Ids, monitor: Monitor) -> None:
        super().__init__(table, axioms, mentioned, monitor)
        self.abbreviations = {name: definition for name, (definition, _) in self.definitions.items()}
        """The classes that have no atom, since their definitions stand in their place."""
        self._terms = {TOP: table.intern(m.THING), BOTTOM: table.intern(m.NOTHING)}

    def refutation(self, sub: int, sup: int) -> tuple[int, int]:
        """The individual (or -1, for anything) and the atom that it can have exactly if sub ⊑ sup does not follow."""
        if issubclass(self._table.constructor(sub), m.Individual):
            return self.program.individual(sub), self._clausifier.implying(-self.concept(sup))
        return -1, self.counterexample(sub, sup)

    @cached_property
    def _of_atom(self) -> dict[int, int]:
        return self._clausifier.concepts_by_atom()

    @property
    def individuals(self) -> list[int]:
        """The term of each of the first nodes."""
        return list(self.program.individuals)

    def role(self, number: int) -> int:
        named = self.roles.properties[number // 2]
        return self._table.make(m.ObjectInverseOf, named) if number % 2 else named

    def leaf(self, atom: int) -> tuple[int, bool] | None:
        """The class, data range or literal that an atom is, and whether it is its complement; if it is one."""
        concept = self._of_atom.get(atom, TOP)
        form = self.concepts.forms[abs(concept)]
        return (form.symbol, concept < 0) if form.kind in (Kind.NAME, Kind.RANGE) else None

    def meaning(self, atom: int) -> int | None:
        """An atom as an expression in negation normal form. The states of automata and other such atoms have none."""
        if atom not in self._of_atom:
            return self._table.intern(TOP_DATATYPE) if atom == VALUE else None
        terms, stack = self._terms, [self._of_atom[atom]]
        while stack:
            if (concept := stack.pop()) in terms:
                continue
            form = self.concepts.forms[abs(concept)]
            keeps_sign = concept > 0 or (form.kind is Kind.AT_LEAST and form.bound > 1)
            parts = [part if keeps_sign else -part for part in form.parts]
            if missing := [part for part in parts if part not in terms]:
                stack += [concept, *missing]
            else:
                terms[concept] = self._term(form, concept > 0, [terms[part] for part in parts])
        return terms[self._of_atom[atom]]

    def _term(self, form: Form, positive: bool, parts: list[int]) -> int:
        table = self._table

        def make(word: str, about: int, *arguments: int) -> int:
            is_data = issubclass(table.constructor(about), m.DataRange | m.DataProperty)
            return table.make(_CONSTRUCTORS[word][is_data], *arguments)

        if form.kind is Kind.AND:
            return make("and" if positive else "or", parts[0], *parts)
        if form.kind is Kind.AT_LEAST:
            role, [filler] = self.role(form.symbol), parts
            if form.symbol in self.roles.data and table.constructor(filler) is m.Class:
                anything = table.intern(TOP_DATATYPE)
                filler = anything if filler == self._terms[TOP] else table.make(m.DataComplementOf, anything)
            if form.bound == 1:
                return make("some" if positive else "only", role, role, filler)
            return make("min" if positive else "max", role, table.text(str(form.bound - (not positive))), role, filler)
        if form.kind is Kind.SELF:
            term = table.make(m.ObjectHasSelf, self.role(form.symbol))
        elif issubclass(kind := table.constructor(form.symbol), m.Individual | m.Literal):
            term = table.make(m.DataOneOf if kind is m.Literal else m.ObjectOneOf, form.symbol)
        else:
            term = form.symbol
        return term if positive else make("not", term, term)
