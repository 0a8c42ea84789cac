"""An ontology, and perhaps a conjecture, as a problem for a first-order prover."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

from surnia import model as m
from surnia.datatypes.datatype_map import DATATYPE_FACETS
from surnia.errors import InputError
from surnia.logic.formulas import Formulas, conjunction, untranslatable
from surnia.logic.text import Axioms, axioms_of
from surnia.model.arrays import Ids, ids, joined
from surnia.model.names import kind_of
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore
from surnia.model.table import tags_of
from surnia.model.warning import warn_if_incomplete
from surnia.ontology import Ontology

_DATA = (m.DataProperty, m.DataRange, m.Literal, m.BuiltInAtom)


def to_tptp(axioms: Axioms, conjecture: Axioms | None = None) -> str:
    """Axioms as first-order formulas in TPTP syntax. The `conjecture` is a theorem of them exactly if it follows.

    Comments at the top tell of anything that could not be translated, in which case a prover may miss a proof; and
    of anything that the conjecture lost in loading, in which case it proves only the rest.
    """
    if isinstance(axioms, Ontology):
        store, names = axioms.store, axioms.names
    else:
        listed, names = axioms_of(axioms)
        store = Ontology(listed).store
    asked = None if conjecture is None else ids(list(map(store.table.intern, axioms_of(conjecture, names)[0])))
    problem = Problem(store, asked, conjecture.reasons if isinstance(conjecture, Ontology) else ())
    text = "".join(problem.lines())
    warn_if_incomplete(problem.reasons, "the translation")
    return text


class Problem:
    """`reasons` tells of what is left out, or only approximated. A prover proves nothing that does not follow."""

    def __init__(self, store: AxiomStore, conjecture: Ids | None, unread: Sequence[Reason] = ()) -> None:
        """`unread` tells of what the conjecture lost in loading."""
        self._table = table = store.table
        asked = table.only(table.bare(ids() if conjecture is None else conjecture), m.LogicalAxiom)
        # The datatype of a literal is no data range, and the bound of a facet no constant.
        entered = ~tags_of(m.Literal, m.DatatypeRestriction)
        self._terms = table.subterms(joined(store.logical_axioms, asked), entered)
        self._individuals = sorted({*self._only(m.NamedIndividual), *store.entities(m.NamedIndividual).tolist()})
        entities = {*self._only(m.Entity), *self._individuals}
        self._kinds_named = Counter(table.strings(ids(list(entities))))
        self._symbol, self._data = cache(self._spelt), None
        self.reasons = [*store.reasons, *(each._replace(cause=f"in the conjecture, {each.cause}") for each in unread)]
        if self._only(*_DATA):
            from surnia.logic.data_theory import DataTheory

            defined = set(table.argument(store.of(m.DatatypeDefinition), 0).tolist())
            self._data = DataTheory(table, self._terms, {t for t in defined if table.string(t) not in DATATYPE_FACETS})
            self.reasons += self._data.reasons
        built_ins = dict.fromkeys(table.string(table.arguments_of(atom)[0]) for atom in self._only(m.BuiltInAtom))
        self.reasons += [Reason("a built-in is just a name", detail=f"<{iri}>") for iri in built_ins]
        self._formulas = Formulas(table, self._symbol, bool(self._data))
        left_out = untranslatable(table, store.logical_axioms)
        self._stated = [self._formulas.axiom(each) for each in store.logical_axioms.tolist() if each not in left_out]
        self._conjecture = None if conjecture is None else self._asked(asked)
        self._definitions = list(self._formulas.definitions())
        self.reasons += store.reasons_for(ids(list(left_out)), list(left_out.values()))

    def lines(self) -> Iterator[str]:
        yield from (f"% Incomplete: {_escaped(str(reason))}\n" for reason in self.reasons)
        data = self._data.formulas(self._symbol) if self._data else ()
        parts = {"sort": self._sorts(), "data": data, "definition": self._definitions, "axiom": self._stated}
        for name, formulas in parts.items():
            yield from (f"fof({name}{number}, axiom, {each}).\n" for number, each in enumerate(formulas, 1))
        if self._conjecture:
            yield f"fof(goal, conjecture, {self._conjecture}).\n"
        elif not self._stated:
            yield "fof(empty, axiom, $true).\n"

    def _asked(self, axioms: Ids) -> str:
        """Anonymous individuals are existential."""
        table = self._table
        anonymous = table.only(table.subterms(axioms), m.AnonymousIndividual).tolist()
        expressions = table.only(table.subterms(axioms), m.ClassExpression)
        causes = list(untranslatable(table, axioms).values())
        if len(table.only(table.subterms(expressions), m.AnonymousIndividual)):
            causes.append("a class expression has an anonymous individual")
        if causes:
            raise InputError(f"the conjecture cannot be put in first-order logic: {causes[0]}")
        variables = self._formulas.variables = {term: f"A{number}" for number, term in enumerate(anonymous)}
        guards = [f"~value({each})" for each in variables.values() if self._data]
        formula = conjunction([*guards, *map(self._formulas.axiom, axioms.tolist())])
        self._formulas.variables = {}
        return f"?[{', '.join(variables.values())}]: {formula}" if variables else formula

    def _sorts(self) -> Iterator[str]:
        """What OWL takes for granted: the built-in properties, who has a name, and that values are no individuals."""
        table, symbol = self._table, self._symbol
        thing = "~value({})" if self._data else "$true"
        extremes = {
            m.TOP_OBJECT_PROPERTY: f"({thing.format('X0')} & {thing.format('X1')})",
            m.TOP_DATA_PROPERTY: "(~value(X0) & value(X1))",
            m.BOTTOM_OBJECT_PROPERTY: "$false",
            m.BOTTOM_DATA_PROPERTY: "$false",
        }
        for extreme, meaning in extremes.items():
            if (term := table.intern(extreme)) in self._terms:
                yield f"![X0, X1]: ({symbol(term)}(X0, X1) <=> {meaning})"
        if self._only(m.HasKey, m.DLSafeRule):
            yield from (f"named({symbol(each)})" for each in self._individuals)
            if self._data:
                yield "![X0]: (named(X0) => ~value(X0))"
        if self._data:
            yield "?[X0]: ~value(X0)"
            yield from (f"~value({symbol(each)})" for each in (*self._individuals, *self._only(m.AnonymousIndividual)))
            for role in self._only(m.ObjectProperty, m.DataProperty):
                second = "value(X1)" if table.constructor(role) is m.DataProperty else "~value(X1)"
                yield f"![X0, X1]: ({symbol(role)}(X0, X1) => (~value(X0) & {second}))"

    def _only(self, *sorts: type[m.Term]) -> list[int]:
        found: list[int] = self._table.only(self._terms, *sorts).tolist()
        return found

    def _spelt(self, term: int) -> str:
        """An IRI in quotes, with its kind if it has two. A literal is a "distinct object", unequal to all others."""
        table, kind = self._table, self._table.constructor(term)
        if issubclass(kind, m.Entity):
            iri = table.string(term)
            text = iri if self._kinds_named[iri] == 1 and ":" in iri else f"{iri} ({kind_of(kind)})"
        elif kind is m.BuiltInAtom:
            predicate, *arguments = table.arguments_of(term)
            text = f"{table.string(predicate)} ({len(arguments)} arguments)"
        elif self._data and term in self._data.same_as:
            return '"' + re.sub(r'["\\]', r"\\\g<0>", _escaped(str(table.term(self._data.same_as[term])))) + '"'
        else:
            text = str(table.term(term))
        return "'" + re.sub(r"['\\]", r"\\\g<0>", _escaped(text)) + "'"


def _escaped(text: str) -> str:
    """TPTP has only printable ASCII."""
    return re.sub(r"[^ -z|~]", lambda found: f"{{{ord(found[0]):x}}}", text)
