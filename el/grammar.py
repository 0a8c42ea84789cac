"""Which terms saturation can take, and why not the others.

That is OWL 2 EL, with three things more that cost nothing: anonymous individuals, irregular chains, and a few further
datatypes, which `data_ranges` decides.
"""

from __future__ import annotations

from surnia import model as m
from surnia.datatypes.datatype_map import LANG_STRING, PLAIN_LITERAL
from surnia.datatypes.ranges import unknown_datatypes
from surnia.el.data_ranges import DataRanges
from surnia.model.arrays import Ids, ids, is_among, joined, mask_of
from surnia.model.probes import MARKED_VALUE
from surnia.model.roles import RoleHierarchy
from surnia.model.store import AxiomStore, Change
from surnia.model.table import tags_of

_OUTSIDE = (
    m.ObjectInverseOf,
    m.ObjectUnionOf,
    m.ObjectComplementOf,
    m.ObjectAllValuesFrom,
    m.ObjectMinCardinality,
    m.ObjectMaxCardinality,
    m.ObjectExactCardinality,
    m.DataUnionOf,
    m.DataComplementOf,
    m.DatatypeRestriction,
    m.DataAllValuesFrom,
    m.DataMinCardinality,
    m.DataMaxCardinality,
    m.DataExactCardinality,
    m.DisjointUnion,
    m.DisjointObjectProperties,
    m.InverseObjectProperties,
    m.FunctionalObjectProperty,
    m.InverseFunctionalObjectProperty,
    m.IrreflexiveObjectProperty,
    m.SymmetricObjectProperty,
    m.AsymmetricObjectProperty,
    m.DisjointDataProperties,
    m.DLSafeRule,
)
# Terms made of these alone are in EL, and say nothing about datatypes, simple roles or the equality of individuals.
_PLAIN = (
    *(m.Class, m.ObjectProperty, m.Individual, m.ObjectIntersectionOf, m.ObjectSomeValuesFrom, m.ObjectHasValue),
    *(m.SubClassOf, m.EquivalentClasses, m.DisjointClasses, m.ClassAssertion, m.ObjectPropertyAssertion),
)
_FEW = 500  # terms, which a loop goes through sooner than a pass goes through the table


class Grammar:
    """For the axioms of a store, and of each later one that it can `follow`."""

    def __init__(self, store: AxiomStore) -> None:
        self._store, self._table = store, store.table
        self._is_special = tags_of(m.Term) & ~tags_of(*_PLAIN)
        self.data_ranges = DataRanges(store.table, store.logical_axioms)
        self._causes: dict[int, str] = {}  # of the terms that offend by more than their constructor
        self._non_simple: frozenset[int] | None = None  # found when a self restriction first needs it
        terms = store.table.subterms(store.logical_axioms)
        self._examine(terms)
        self.first_outside = self._among(store.logical_axioms, self._offending(terms))

    def follow(self, change: Change) -> bool:
        """Go on with a changed store, unless some term might be judged differently there."""
        table, axioms = self._table, joined(change.added, change.removed)
        if not self._is_plain(terms := table.subterms(axioms)):
            if self.data_ranges.has_unknown_datatypes or unknown_datatypes(table, terms):
                return False
            named = table.strings(table.only(table.subterms(axioms, ~tags_of(m.Literal)), m.Datatype))
            if LANG_STRING in named or PLAIN_LITERAL in named or len(table.only(axioms, m.DatatypeDefinition)):
                return False
            may_differ = self._non_simple is not None and len(table.only(axioms, m.ObjectPropertyAxiom))
            if may_differ and self._non_simple != _non_simple_roles(change.store):
                return False
        self._store = change.store
        return True

    def outside(self, roots: Ids) -> Ids:
        """Those of some terms that hold something that saturation cannot take."""
        if self._is_plain(terms := self._table.subterms(roots)):
            return ids()
        self._examine(terms)
        return self._among(roots, self._offending(terms))

    def offending_in(self, roots: Ids) -> Ids:
        """The same of all subterms, for roots that have been judged."""
        return self._offending(self._table.subterms(roots))

    def causes(self, roots: Ids) -> list[str]:
        table, is_outside, offending = self._table, tags_of(*_OUTSIDE), set(self.offending_in(roots).tolist())

        def cause(term: int) -> str:
            while not is_outside[table.tag_of(term)] and term not in self._causes:
                term = next(part for part in table.arguments_of(term) if part in offending)
            return self._causes.get(term) or f"{table.constructor(term).__name__} is outside OWL 2 EL"

        return [cause(root) for root in roots.tolist()]

    def _is_plain(self, terms: Ids) -> bool:
        return not self._is_special.take(self._table.tags.take(terms)).any()

    def _among(self, terms: Ids, others: Ids) -> Ids:
        return terms[is_among(terms, others)] if len(others) else others

    def _offending(self, terms: Ids) -> Ids:
        """`terms` are ascending, and have all their subterms among them."""
        table = self._table
        if len(terms) > _FEW:
            if not len(blamed := joined(table.only(terms, *_OUTSIDE), list(self._causes))):
                return blamed
            return terms[table.containing(mask_of(blamed, len(table)))[terms]]
        found = set(table.only(terms, *_OUTSIDE).tolist())
        for term in terms.tolist():
            if term in self._causes or not found.isdisjoint(table.arguments_of(term)):
                found.add(term)
        return ids(sorted(found))

    def _examine(self, terms: Ids) -> None:
        """Find the causes of some terms, which have all their subterms among them."""
        table = self._table
        self.data_ranges.evaluate(terms[terms != table.intern(MARKED_VALUE)])
        self._causes |= self.data_ranges.problems
        enumerations = table.only(terms, m.ObjectOneOf, m.DataOneOf)
        self._blame(
            enumerations[table.arity(enumerations) > 1], "an enumeration of several members is outside OWL 2 EL"
        )
        restrictions = table.only(terms, m.DataSomeValuesFrom)
        self._blame(restrictions[table.arity(restrictions) > 2], "a data restriction has several properties")
        for term in table.only(terms, m.ObjectHasSelf).tolist():
            self._non_simple = self._non_simple or _non_simple_roles(self._store)
            if table.arguments_of(term)[0] in self._non_simple:
                self._causes[term] = "ObjectHasSelf has a property that is not simple"
        for axiom in table.only(terms, m.DatatypeDefinition).tolist():
            if not self.data_ranges.is_definition(table.arguments_of(axiom)[0]):
                self._causes[axiom] = "a datatype is built in, or defined twice"
        self._blame(self._constraining_top_data_property(terms), "an axiom constrains owl:topDataProperty")

    def _blame(self, terms: Ids, cause: str) -> None:
        self._causes |= dict.fromkeys(terms.tolist(), cause)

    def _constraining_top_data_property(self, terms: Ids) -> Ids:
        table = self._table
        top = table.intern(m.TOP_DATA_PROPERTY)
        first = table.only(terms, m.SubDataPropertyOf, m.DataPropertyRange, m.FunctionalDataProperty)
        equivalences, keys = table.only(terms, m.EquivalentDataProperties), table.only(terms, m.HasKey)
        in_equivalence, members = table.all_arguments(equivalences)
        in_key, parts = table.all_arguments(table.argument(keys, 2))
        return joined(
            first[table.argument(first, 0) == top],
            equivalences[in_equivalence[members == top]],
            keys[in_key[parts == top]],
        )


def _non_simple_roles(store: AxiomStore) -> frozenset[int]:
    return RoleHierarchy(store.table, store.of(m.ObjectPropertyAxiom)).non_simple
