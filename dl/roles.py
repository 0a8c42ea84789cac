"""The properties as the kernel numbers them: 2k for a property, and 2k + 1 for its inverse."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property

from surnia import model as m
from surnia.model.arrays import Ids, Lists, distinct, ids, is_among
from surnia.model.probes import internal
from surnia.model.roles import RoleHierarchy, reachable
from surnia.model.table import TermTable

_MAKE_EDGES = (m.ClassExpression, m.Assertion, m.Atom, m.ReflexiveObjectProperty)


def inverse(role: int) -> int:
    return role ^ 1


class Roles:
    def __init__(self, table: TermTable, axioms: Ids, terms: Ids) -> None:
        """`terms` are all that occur in the axioms, and any others whose properties questions may have."""
        self._table = table
        self._numbers: dict[int, int] = {}
        self.properties: list[int] = []  # the term of each pair of numbers
        self.data: set[int] = set()
        self.above: dict[int, set[int]] = defaultdict(set)
        self.below: dict[int, set[int]] = defaultdict(set)
        self._supers: dict[int, set[int]] = {}
        hierarchy = RoleHierarchy(table, axioms)
        for sub, sup in (
            (self.number(sub), self.number(sup)) for sub, supers in hierarchy.above.items() for sup in supers
        ):
            for lower, upper in ((sub, sup), (inverse(sub), inverse(sup))):
                self.above[lower].add(upper)
                self.below[upper].add(lower)
        top = self.number(table.intern(m.TOP_OBJECT_PROPERTY))
        self.universal = self.supers(top) | self.supers(inverse(top))
        self.to_hub = self.number(table.named(m.ObjectProperty, internal("to hub")))
        chains = [(tuple(map(self.number, roles)), self.number(implied)) for roles, implied, _ in hierarchy.chains]
        chains += [(tuple(map(inverse, reversed(path))), inverse(implied)) for path, implied in chains]
        arguments = table.all_arguments(table.only(terms, *_MAKE_EDGES))[1]
        used = list(map(self.number, distinct(table.only(arguments, m.ObjectPropertyExpression)).tolist()))
        self.possible = self._closure([*used, *map(inverse, used), *self.universal], chains)
        """The object roles that can have an edge at all. An imported vocabulary has many that cannot."""
        self.chains: dict[int, list[tuple[int, ...]]] = defaultdict(list)  # by the role that they imply
        for path, implied in chains:
            if self.possible.issuperset(path):
                self.chains[implied].append(path)
        self.composite = reachable([*self.chains, *self.universal], self.above)
        """The roles that a path of several edges can imply."""
        for term in table.only(terms, m.DataProperty).tolist():
            self.number(term)

    @cached_property
    def covered(self) -> Ids:
        """The properties on which restrictions can be translated, as the axioms about them have been."""
        return ids(
            [term for term in self.properties if self.number(term) in self.possible or self.number(term) in self.data]
        )

    def covers(self, properties: Ids) -> bool:
        return bool(is_among(properties, self.covered).all())

    def number(self, term: int) -> int:
        if term not in self._numbers:
            kind = self._table.constructor(term)
            if kind is m.ObjectInverseOf:
                self._numbers[term] = inverse(self.number(self._table.arguments_of(term)[0]))
            else:
                self._numbers[term] = 2 * len(self.properties)
                self.properties.append(term)
                if kind is m.DataProperty:
                    self.data.add(self._numbers[term])
        return self._numbers[term]

    def supers(self, role: int) -> set[int]:
        if role not in self._supers:
            self._supers[role] = reachable([role], self.above)
        return self._supers[role]

    def _closure(self, roles: list[int], chains: list[tuple[tuple[int, ...], int]]) -> set[int]:
        found: set[int] = set()
        while roles:
            found |= reachable(roles, self.above)
            roles = [implied for path, implied in chains if implied not in found and found.issuperset(path)]
        return found

    @cached_property
    def all_supers(self) -> Lists:
        return Lists.from_lists([sorted(self.supers(role)) for role in range(2 * len(self.properties))])
