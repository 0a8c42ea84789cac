"""Which properties an implied individual can have, and towards what. Read off the axioms, it errs towards yes."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from surnia import model as m
from surnia.formats.templating import by_kind
from surnia.model.arrays import Ids, Mask, distinct, ids, joined, mask_of, where
from surnia.model.roles import HIERARCHY_AXIOMS, RoleHierarchy
from surnia.model.store import AxiomStore
from surnia.model.vocabulary import XSD
from surnia.reasoning.modules.locality import Locality
from surnia.sql.constants import IRI, Constant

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
        self._nominal_or_loop = self._closed(self._both_ways(to_nominals | loops))
        self.off_tree = self._nominal_or_loop | self.roles.non_simple
        """Not only between an implied individual and the one that implies it."""
        self.merging = self._both_ways(self._roles_of(joined(table.only(positive, *_AT_MOST), store.of(*_FUNCTIONAL))))
        self.merging |= self._both_ways(self._roles_of(table.only(negative, m.ObjectMinCardinality)))
        """Those, and only those, that may make one successor of two."""
        self.is_horn = self._is_horn(positive, negative)
        self._positive, self._generating, self._loops = positive, generating, self._closed(self._both_ways(loops))
        self._in_tree = self._closed(generated)
        self._is_concluded = mask_of(table.argument(table.only(positive, m.Class), 0), len(table))
        self._is_concluded[table.argument(table.intern_all([m.THING, m.NOTHING]), 0)] = False
        self._is_class = mask_of(table.argument(store.with_extremes(m.Class), 0), len(table))
        self._classes: dict[int | None, frozenset[str]] = {}
        looking_back = (m.ObjectInverseOf, m.ObjectOneOf, m.ObjectHasValue, *_ALL, *_AT_MOST)
        self._only_look_ahead = self.is_horn and not (
            table.are(joined(positive, negative), *looking_back).any()
            or len(store.of(m.InverseObjectProperties, m.SymmetricObjectProperty, *_FUNCTIONAL[:2]))
            or table.are(table.subterms(store.of(*HIERARCHY_AXIOMS, *_CONCLUDING[:2])), m.ObjectInverseOf).any()
            or table.intern(m.TOP_OBJECT_PROPERTY) in negative
        )

    def transitive_below(self, role: int) -> list[int] | None:
        """The highest transitive roles below one. None if anything else takes it off the tree."""
        hierarchy, below = self.roles, self.roles.subs(role)
        chains = [each for each in hierarchy.chains if not below.isdisjoint(self._both_ways({each.implied}))]
        if role in self._nominal_or_loop or any(each.roles != (each.implied, each.implied) for each in chains):
            return None
        found = below & self._both_ways({each.implied for each in chains})
        return sorted(each for each in found if hierarchy.supers(each) & found <= hierarchy.subs(each))

    def is_concluded(self, iri: str) -> bool:
        """Whether it names a class that an axiom can put an individual into."""
        return self._is_among(iri, self._is_concluded)

    def class_named(self, iri: str) -> int | None:
        return self._table.named(m.Class, iri) if self._is_among(iri, self._is_class) else None

    def _is_among(self, iri: str, texts: Mask) -> bool:
        return 0 <= (text := self._table.find_text(iri)) < len(texts) and bool(texts[text])

    def classes(self, entered_by: str | None, few: int) -> frozenset[str]:
        """At least the classes of the implied individuals that are the objects of a property, or of all.

        If no class depends on a predecessor, they are in the ⊥-module of the restrictions that imply the individuals.
        """
        table, role = self._table, self.properties.get(entered_by or "")
        if (role := None if role in self._loops else role) not in self._classes:
            found = where(self._is_concluded)
            if len(found) > few and self._only_look_ahead and role is not None:
                roles = self._role_of(self._generating)
                leading = [each for each in distinct(roles).tolist() if role in self._closed([each])]
                seeds = self._generating[np.isin(roles, leading)]
                seeds = joined(seeds, Locality(table, self.store.schema).module(seeds))
                found = np.intersect1d(found, table.argument(table.only(table.subterms(seeds), m.Class), 0))
            self._classes[role] = frozenset(table.strings(ids(found)))
        return self._classes[role]

    def values(self, iri: str) -> list[Constant] | None:
        """The named values that an implied individual can have. None unless they all come from hasValue."""
        table, role, positive = self._table, self.properties.get(iri), self._positive
        if role is None or role in self.roles.non_simple or role in self._loops:
            return None
        if self.is_data(role):
            if self._may_fix_values(positive) and role in self._in_tree:
                return None
        elif self.roles.inverse(role) in self._in_tree or len(table.only(positive, m.ObjectOneOf)):
            return None
        having = table.only(positive, m.DataHasValue, m.ObjectHasValue)
        if not self.is_data(role) and not self._roles_of(having).isdisjoint(self.roles.subs(self.roles.inverse(role))):
            return None
        values = distinct(table.argument(having[np.isin(table.argument(having, 0), list(self.roles.subs(role)))], 1))
        if not self.is_data(role):
            return (
                [Constant(IRI, each) for each in table.strings(values)] if table.are(values, m.Entity).all() else None
            )
        return [Constant(kind, text) for kind, at in by_kind(table, values) for text in table.strings(values[at])]

    def is_data(self, role: int) -> bool:
        return self._table.constructor(role) is m.DataProperty

    def _roles_of(self, terms: Ids) -> set[int]:
        return set(distinct(self._role_of(terms)).tolist())

    def _role_of(self, terms: Ids) -> Ids:
        """Of restrictions, and of axioms about one property."""
        table, found = self._table, self._table.argument(terms, 0)
        counting = table.are(terms, m.ObjectMinCardinality, m.DataMinCardinality, *_AT_MOST)
        found[counting] = table.argument(terms[counting], 1)
        return found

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
