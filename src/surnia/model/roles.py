"""The property hierarchy as the axioms state it: section 11.1 of the OWL 2 structural specification."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import permutations
from typing import NamedTuple

from surnia import model as m
from surnia.model.arrays import Ids
from surnia.model.table import TermTable

HIERARCHY_AXIOMS = (
    m.SubObjectPropertyOf,
    m.EquivalentObjectProperties,
    m.InverseObjectProperties,
    m.SymmetricObjectProperty,
    m.TransitiveObjectProperty,
    m.SubDataPropertyOf,
    m.EquivalentDataProperties,
)


class Chain(NamedTuple):
    """`roles[0] ∘ roles[1] ∘ ... ⊑ implied`. Transitivity is the chain r ∘ r ⊑ r."""

    roles: tuple[int, ...]
    implied: int
    axiom: int


class RoleHierarchy:
    """Inclusions between property expressions, object and data, by their ids. Each holds for the inverses too."""

    def __init__(self, table: TermTable, axioms: Ids) -> None:
        """`axioms` are bare, and may be of any kind."""
        self._table = table
        self.chains: list[Chain] = []
        self.above: defaultdict[int, dict[int, int]] = defaultdict(dict)  # direct superroles, each with its axiom
        self.below: defaultdict[int, dict[int, int]] = defaultdict(dict)
        self._supers: dict[int, frozenset[int]] = {}
        self._subs: dict[int, frozenset[int]] = {}
        for axiom in table.only(axioms, *HIERARCHY_AXIOMS).tolist():
            for sub, sup in self._inclusions(axiom):
                self.include(sub, sup, axiom)
                if table.constructor(sub) is not m.DataProperty:
                    self.include(self.inverse(sub), self.inverse(sup), axiom)

    def inverse(self, role: int) -> int:
        if self._table.constructor(role) is m.ObjectInverseOf:
            return self._table.arguments_of(role)[0]
        return self._table.make(m.ObjectInverseOf, role)

    def supers(self, role: int) -> frozenset[int]:
        """All s with role ⊑* s, itself included."""
        if role not in self._supers:
            self._supers[role] = frozenset(reachable([role], self.above))
        return self._supers[role]

    def subs(self, role: int) -> frozenset[int]:
        if role not in self._subs:
            self._subs[role] = frozenset(reachable([role], self.below))
        return self._subs[role]

    @cached_property
    def non_simple(self) -> frozenset[int]:
        """The roles with a composite subrole: one that a chain implies, or the top or bottom object property."""
        composite = [chain.implied for chain in self.chains]
        composite += map(self._table.intern, (m.TOP_OBJECT_PROPERTY, m.BOTTOM_OBJECT_PROPERTY))
        return frozenset(reachable([*composite, *map(self.inverse, composite)], self.above))

    def include(self, sub: int, sup: int, axiom: int = -1) -> None:
        """Add one inclusion, but not that of the inverses. It has no axiom if an engine derived it."""
        self._supers.clear()
        self._subs.clear()
        self.above[sub].setdefault(sup, axiom)
        self.below[sup].setdefault(sub, axiom)

    def _inclusions(self, axiom: int) -> Iterator[tuple[int, int]]:
        table = self._table
        kind, roles = table.constructor(axiom), table.arguments_of(axiom)
        if kind is m.TransitiveObjectProperty:
            self.chains.append(Chain((roles[0], roles[0]), roles[0], axiom))
        elif kind is m.SubObjectPropertyOf and table.constructor(roles[0]) is m.ObjectPropertyChain:
            self.chains.append(Chain(tuple(table.arguments_of(roles[0])), roles[1], axiom))
        elif kind in (m.SubObjectPropertyOf, m.SubDataPropertyOf):
            yield roles[0], roles[1]
        elif kind in (m.InverseObjectProperties, m.SymmetricObjectProperty):
            yield from permutations((roles[0], self.inverse(roles[-1])))
        else:
            yield from permutations(roles, 2)


def reachable(starts: Iterable[int], successors: Mapping[int, Iterable[int]]) -> set[int]:
    """The starts, and all that a path leads to from them."""
    found = set(starts)
    stack = list(found)
    while stack:
        for successor in successors.get(stack.pop(), ()):
            if successor not in found:
                found.add(successor)
                stack.append(successor)
    return found
