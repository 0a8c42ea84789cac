"""The EL parts of axioms outside EL.

Each class expression that EL cannot say is replaced by a fresh class, with the inclusions that EL can say about it.
Every model of the axioms is one of the result, once each fresh class is given its expression's instances. So all that
follows from the result, about other names, follows from the axioms.
"""

from __future__ import annotations

from surnia import model as m
from surnia.model.arrays import Ids, distinct, ids, is_among
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.probes import internal
from surnia.model.table import TermTable, tags_of

# These are EL once their class expressions are. Saturation is sound for a self restriction on any named property.
_KEPT = (
    *(m.ObjectIntersectionOf, m.ObjectSomeValuesFrom, m.ObjectHasSelf, m.SubClassOf, m.EquivalentClasses),
    *(m.DisjointClasses, m.ClassAssertion, m.ObjectPropertyDomain, m.ObjectPropertyRange, m.DataPropertyDomain),
)
_ENTERED = (m.Axiom, *_KEPT, m.ObjectUnionOf, m.ObjectComplementOf, m.ObjectMinCardinality, m.ObjectExactCardinality)


def weakened(table: TermTable, axioms: Ids, offending: Ids) -> Ids:
    """EL axioms that follow from these. `offending` has their subterms that hold something outside EL."""
    weakening = _Weakening(table, set(offending.tolist()))
    terms = table.subterms(axioms, tags_of(*_ENTERED))
    for term in table.only(
        terms[is_among(terms, offending)], m.ClassExpression, m.Axiom
    ).tolist():  # arguments come first
        weakening.add(term)
    return distinct(ids(weakening.axioms))


class _Weakening:
    def __init__(self, table: TermTable, offending: set[int]) -> None:
        self._table, self._offending = table, offending
        self._replacements: dict[int, int] = {}
        self.axioms: list[int] = []

    def add(self, term: int) -> None:
        table, kind, stated = self._table, self._table.constructor(term), self._table.arguments_of(term)
        parts = [self._replacements.get(part, part) for part in stated]
        are_el = [part in self._replacements or part not in self._offending for part in stated]
        if kind in _KEPT and all(are_el):
            self._replacements[term] = table.make(kind, *parts)
            if issubclass(kind, m.Axiom):
                self.axioms.append(self._replacements[term])
        elif issubclass(kind, m.ClassExpression):
            self._replacements[term] = self._fresh(term)
            self._describe(self._replacements[term], kind, parts, are_el)
        elif kind is m.DisjointUnion:
            union = self._fresh(table.make(m.ObjectUnionOf, *stated[1:]))
            self._describe(union, m.ObjectUnionOf, parts[1:], are_el[1:])
            self.axioms.append(table.make(m.EquivalentClasses, parts[0], union))
            if len(parts) > 2:
                self.axioms.append(table.make(m.DisjointClasses, *parts[1:]))
        elif kind in (m.ObjectPropertyDomain, m.ObjectPropertyRange):  # of an inverse
            other = m.ObjectPropertyRange if kind is m.ObjectPropertyDomain else m.ObjectPropertyDomain
            self.axioms.append(table.make(other, *table.arguments_of(parts[0]), parts[1]))
        elif kind in (m.ObjectPropertyAssertion, m.NegativeObjectPropertyAssertion):  # likewise
            self.axioms.append(table.make(kind, *table.arguments_of(parts[0]), parts[2], parts[1]))

    def _fresh(self, expression: int) -> int:
        return self._table.named(m.Class, internal(f"expression {expression}"))

    def _describe(self, fresh: int, kind: type[m.Term], parts: list[int], are_el: list[bool]) -> None:
        table = self._table
        if kind is m.ObjectUnionOf:
            self.axioms += [table.make(m.SubClassOf, operand, fresh) for operand in parts]
        elif kind is m.ObjectOneOf:
            self.axioms += [table.make(m.ClassAssertion, fresh, member) for member in parts]
        elif kind is m.ObjectComplementOf:
            self.axioms.append(table.make(m.DisjointClasses, fresh, parts[0]))
        elif kind in (m.ObjectMinCardinality, m.ObjectExactCardinality) and all(are_el):
            number, some = int(table.string(parts[0])), table.make(m.ObjectSomeValuesFrom, *parts[1:])
            if number:
                self.axioms.append(table.make(m.SubClassOf, fresh, some))
            if number == 1 and kind is m.ObjectMinCardinality:
                self.axioms.append(table.make(m.SubClassOf, some, fresh))
        elif kind in (m.DataSomeValuesFrom, m.DataHasValue):
            self._has_value(fresh, parts[0])
        elif kind in (m.DataMinCardinality, m.DataExactCardinality) and int(table.string(parts[0])):
            self._has_value(fresh, parts[1])

    def _has_value(self, fresh: int, data_property: int) -> None:
        some = self._table.make(m.DataSomeValuesFrom, data_property, self._table.intern(TOP_DATATYPE))
        self.axioms.append(self._table.make(m.SubClassOf, fresh, some))
