"""The groups of properties that role axioms connect, and the terms through which named individuals bear on others."""

from __future__ import annotations

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Mask, distinct, ids, is_among, joined, mask_of, rows, where
from surnia.model.roles import HIERARCHY_AXIOMS, reachable
from surnia.model.table import TermTable
from surnia.reasoning.horn.graph import Graph

PROPERTIES = (m.ObjectProperty, m.DataProperty)
SOME = (m.ObjectSomeValuesFrom, m.DataSomeValuesFrom)
ALL = (m.ObjectAllValuesFrom, m.DataAllValuesFrom)
AT_LEAST = (m.ObjectMinCardinality, m.DataMinCardinality)
AT_MOST = (m.ObjectMaxCardinality, m.DataMaxCardinality)
EXACTLY = (m.ObjectExactCardinality, m.DataExactCardinality)
FUNCTIONAL = (m.FunctionalObjectProperty, m.FunctionalDataProperty, m.InverseFunctionalObjectProperty)

_TWO_WAY = (
    *(m.ObjectInverseOf, m.InverseObjectProperties, m.SymmetricObjectProperty, m.InverseFunctionalObjectProperty),
    *(m.ReflexiveObjectProperty, m.ObjectHasSelf),
)
_NOMINALS = (m.ObjectOneOf, m.ObjectHasValue)
_NO_PREMISES = (m.SubClassOf, m.ObjectPropertyDomain, m.ObjectPropertyRange, m.DataPropertyDomain, m.ClassAssertion)


class Groups:
    """One property stands for each group."""

    def __init__(self, table: TermTable, axioms: Ids) -> None:
        self._table, self._first = table, dict[int, int]()
        self._implying: dict[int, set[int]] = {}
        neighbours: dict[int, set[int]] = {}
        for axiom in table.only(axioms, *HIERARCHY_AXIOMS).tolist():
            related = table.only(table.subterms([axiom]), *PROPERTIES).tolist()
            is_inclusion = table.constructor(axiom) in (m.SubObjectPropertyOf, m.SubDataPropertyOf)
            implied = table.only(table.subterms(table.arguments_of(axiom)[is_inclusion:]), *PROPERTIES).tolist()
            for each in related:
                neighbours.setdefault(related[0], set()).add(each)
                neighbours.setdefault(each, set()).add(related[0])
                self._implying.setdefault(each, set()).update(implied)
        for each in neighbours:
            if each not in self._first:
                self._first |= dict.fromkeys(reachable([each], neighbours), each)

    def of(self, role: int) -> int:
        if self._table.constructor(role) is m.ObjectInverseOf:
            role = self._table.arguments_of(role)[0]
        return self._first.get(role, role)

    def of_all(self, roles: Ids) -> Ids:
        each = distinct(roles)
        return ids([self.of(role) for role in each.tolist()])[each.searchsorted(roles)]

    def implied_by(self, properties: Ids) -> Ids:
        """They, and those that an edge of theirs can help to imply."""
        return ids(sorted(reachable(properties.tolist(), self._implying)))

    def two_way(self, terms: Ids) -> Ids:
        """Those in which these terms let a restriction look from an implied individual back to its predecessor."""
        return self._used_by(self._table.only(terms, *_TWO_WAY))

    def counted(self, terms: Ids) -> Ids:
        """Those in which these terms may make two successors equal."""
        return self._used_by(self._table.only(terms, *FUNCTIONAL, *AT_LEAST, *AT_MOST, *EXACTLY))

    def _used_by(self, terms: Ids) -> Ids:
        roles = self._table.only(self._table.all_arguments(terms)[1], m.ObjectPropertyExpression, m.DataProperty)
        return distinct(self.of_all(roles))


class Liveness:
    """A property is live if an edge of it can lead from one named individual to another, or to a value.

    So a chain from a mapped property into a terminology's own leaves those to the oracle. But where successors are
    counted, an implied edge may be merged with a named one, and then the whole group is live.
    """

    def __init__(self, table: TermTable, groups: Groups, axioms: Ids, terms: Ids, stated: Ids) -> None:
        """`terms` are all that are in the axioms, and `stated` the predicates that have facts."""
        self.properties = distinct(table.only(joined(terms, stated), *PROPERTIES))
        some, top = table.only(terms, m.ObjectSomeValuesFrom), table.intern(m.TOP_OBJECT_PROPERTY)
        nominal = table.containing(mask_of(joined(table.only(terms, *_NOMINALS), [top]), len(table)))
        linking = table.only(terms, m.DataProperty, m.ObjectHasValue, m.ObjectHasSelf, m.DLSafeRule)
        linking = joined(linking, some[table.are(table.argument(some, 1), m.ObjectOneOf)], [top])
        live = groups.implied_by(table.only(joined(table.subterms(linking), stated), *PROPERTIES))
        counted, own = groups.counted(terms), groups.of_all(self.properties)
        has_live = is_among(own, groups.of_all(live))
        is_live = is_among(self.properties, live) | (has_live & is_among(own, counted))
        self.dead = distinct(own[~has_live])
        """The groups without a live property."""
        marked = nominal | table.containing(mask_of(self.properties[is_live], len(table)))
        self.plain: Mask = mask_of(terms, len(table) + 1) & ~np.append(marked, True)
        """By term, whether it has no live property and no nominal in it. The last is for all later terms."""

        # What an existential says of an implied successor needs no rule, unless that can be named or look back.
        some = some[marked[some] & ~nominal[some]]
        own = groups.of_all(table.argument(some, 0))
        is_inert = ~marked[table.argument(some, 0)] | ~(_premises(table, axioms, terms)[some] | is_among(own, counted))
        inert = mask_of(some[is_inert], len(table))
        opaque = mask_of(some[is_inert & ~is_among(own, groups.two_way(terms))], len(table))
        users = terms[marked[terms] & ~opaque[terms]]
        owners, parts = table.all_arguments(users)
        owners, upwards = users[owners], Graph()
        kept = marked[parts] & ~(inert[owners] & table.are(parts, m.ObjectPropertyExpression))
        upwards.add(rows(owners[kept], parts[kept], 0))
        starts = joined(self.properties[is_live], table.only(terms, *_NOMINALS), [top])
        self.unbounded: Mask = mask_of(terms[~upwards.leading_to(starts)[terms]], len(table) + 1)
        """By term, whether the oracle can have it as it is, wherever these axioms use it."""


def _premises(table: TermTable, axioms: Ids, terms: Ids) -> Mask:
    """By term: at least those that occur in a premise."""
    turning = table.only(terms, m.ObjectComplementOf, *AT_MOST, *EXACTLY)
    sides = table.argument(table.only(axioms, m.SubClassOf), 0)
    return table.inside(joined(sides, axioms[where(~table.are(axioms, *_NO_PREMISES))], turning))
