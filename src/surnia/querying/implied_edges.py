"""Which properties an implied individual can have, and towards what. Read off the axioms, it errs towards yes."""

from __future__ import annotations

from collections.abc import Iterable

from surnia import model as m
from surnia.model.arrays import Ids, distinct, joined, where
from surnia.model.roles import RoleHierarchy
from surnia.model.store import AxiomStore
from surnia.model.vocabulary import XSD

_AT_LEAST = (m.ObjectSomeValuesFrom, m.ObjectMinCardinality, m.DataSomeValuesFrom, m.DataMinCardinality)
_EXACTLY = (m.ObjectExactCardinality, m.DataExactCardinality)
_AT_MOST = (m.ObjectMaxCardinality, m.DataMaxCardinality, *_EXACTLY)
_ALL = (m.ObjectAllValuesFrom, m.DataAllValuesFrom)
_FUNCTIONAL = (m.FunctionalObjectProperty, m.InverseFunctionalObjectProperty, m.FunctionalDataProperty)
_CONCLUDING = (m.ObjectPropertyDomain, m.ObjectPropertyRange, m.DataPropertyDomain, m.DataPropertyRange)


class ImpliedEdges:
    """The sets are of property expressions, each with those above it and those that a chain makes of it."""

    def __init__(self, store: AxiomStore) -> None:
        self.store, self._table = store, (table := store.table)
        self.roles = RoleHierarchy(table, store.logical_axioms)
        properties = store.entities(m.DataProperty, m.ObjectProperty)
        iris = table.strings(table.argument(properties, 0))
        self.properties: dict[str, int] = dict(zip(iris, properties.tolist(), strict=True))
        positive, negative = _by_polarity(store)
        generating = joined(table.only(positive, *_AT_LEAST, *_EXACTLY), table.only(negative, *_ALL, *_AT_MOST))
        generated = self._roles_of(generating)
        data = {role for role in generated if self.is_data(role)}
        to_nominals = self._roles_of(table.only(positive, m.ObjectHasValue))
        loops = self._roles_of(joined(table.only(positive, m.ObjectHasSelf), store.of(m.ReflexiveObjectProperty)))
        if len(table.only(positive, m.ObjectOneOf)):
            to_nominals |= self._both_ways(generated - data)
        valued = self._roles_of(table.only(positive, m.DataHasValue))

        self.has_individuals = bool(generated - data)
        self.entering = self._closed(generated | set(map(self.roles.inverse, to_nominals)))
        """From a named individual to an implied one, or to an implied value."""
        self.touching = self._closed(self._both_ways(generated | to_nominals | loops | valued))
        """From or to an implied individual."""
        self.valued = self._closed(valued | (data if self._may_fix_values(positive) else set()))
        """From an implied individual to a value that is known."""
        self.off_tree = self._closed(self._both_ways(to_nominals | loops)) | self.roles.non_simple
        """Not only between an implied individual and the one that implies it."""
        self.merging = self._both_ways(self._roles_of(joined(table.only(positive, *_AT_MOST), store.of(*_FUNCTIONAL))))
        self.merging |= self._both_ways(self._roles_of(table.only(negative, m.ObjectMinCardinality)))
        """Those, and only those, that may make one successor of two."""
        self.is_horn = self._is_horn(positive, negative)

    def is_data(self, role: int) -> bool:
        return self._table.constructor(role) is m.DataProperty

    def _roles_of(self, terms: Ids) -> set[int]:
        """Of restrictions, and of axioms about one property."""
        table = self._table
        counting = table.are(terms, m.ObjectMinCardinality, m.DataMinCardinality, *_AT_MOST)
        return set(distinct(joined(table.argument(terms[~counting], 0), table.argument(terms[counting], 1))).tolist())

    def _both_ways(self, roles: set[int]) -> set[int]:
        return roles | {self.roles.inverse(role) for role in roles if not self.is_data(role)}

    def _closed(self, roles: Iterable[int]) -> frozenset[int]:
        hierarchy, found, more = self.roles, set[int](), set(roles)
        chains = [(chain.roles, chain.implied) for chain in hierarchy.chains]
        chains += [(tuple(map(hierarchy.inverse, steps)), hierarchy.inverse(implied)) for steps, implied in chains]
        while more:
            found.update(*map(hierarchy.supers, more))
            more = {implied for steps, implied in chains if not found.isdisjoint(steps)} - found
        return frozenset(found)

    def _may_fix_values(self, positive: Ids) -> bool:
        """Whether a data range may leave just one of the ontology's literals."""
        facets = self._table.terms(self._table.only(positive, m.FacetRestriction))
        return bool(len(self._table.only(positive, m.DataOneOf))) or any(
            each.facet.iri == XSD + "maxInclusive" for each in facets
        )

    def _is_horn(self, positive: Ids, negative: Ids) -> bool:
        table = self._table
        counts = table.terms(joined(table.only(positive, *_AT_MOST), table.only(negative, m.ObjectMinCardinality)))
        return not (
            len(table.only(positive, m.ObjectUnionOf))
            or len(self.store.of(m.DisjointUnion))
            or (table.arity(table.only(positive, m.ObjectOneOf)) > 1).any()
            or len(table.only(negative, m.ObjectComplementOf, m.DataMinCardinality, *_ALL, *_AT_MOST))
            or any(each.cardinality > 1 for each in counts)
        )


def _by_polarity(store: AxiomStore) -> tuple[Ids, Ids]:
    """The terms in conclusions, and those in premises. What is under a negation or a bound is in both."""
    table = store.table
    implications = store.of(m.SubClassOf, m.DLSafeRule)
    both = store.of(m.EquivalentClasses, m.DisjointUnion, m.DatatypeDefinition)
    positive = table.inside(joined(table.argument(implications, 1), both, store.of(m.ClassAssertion, *_CONCLUDING)))
    negative = table.inside(joined(table.argument(implications, 0), both, store.of(m.DisjointClasses, m.HasKey)))
    turning = table.only(where(positive | negative), m.ObjectComplementOf, *_AT_MOST)
    complements = table.are(turning, m.ObjectComplementOf)
    turned = table.inside(joined(table.argument(turning[complements], 0), table.argument(turning[~complements], 2)))
    return where(positive | turned), where(negative | turned)
