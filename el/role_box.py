"""The object property axioms of an EL ontology, compiled so that saturation has little left to do with them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Mask, ids
from surnia.model.probes import internal
from surnia.model.roles import RoleHierarchy, reachable
from surnia.model.table import TermTable

_LAST = 2**31 - 1


class RoleBox:
    """Binary chains, inherited ranges and reflexive roles.

    The loops of a reflexive role are never made. Each chain that could use one gives an inclusion here instead, and
    normalisation adds D ⊑ ∃r.D.
    """

    def __init__(self, table: TermTable, axioms: Ids) -> None:
        self._table = table
        self.hierarchy = RoleHierarchy(table, axioms)
        self.supers = self.hierarchy.supers
        self.top, self.bottom = table.intern(m.TOP_OBJECT_PROPERTY), table.intern(m.BOTTOM_OBJECT_PROPERTY)
        self.chains = list(dict.fromkeys(self._binary_chains()))
        self.reflexive = self._close_reflexive(table.argument(table.only(axioms, m.ReflexiveObjectProperty), 0))
        self.universal = self.supers(self.top)
        self.to_hub, self.from_hub = (table.named(m.ObjectProperty, internal(name)) for name in ("to hub", "from hub"))
        self.has_universal_chain = any(not self.universal.isdisjoint(chain[:2]) for chain in self.chains)
        if self.has_universal_chain:
            self.chains.append((self.to_hub, self.from_hub, self.top))
        self._stated: dict[int, dict[int, int]] = defaultdict(dict)  # by role: each stated range, with its axiom
        for axiom in table.only(axioms, m.ObjectPropertyRange).tolist():
            role, stated = table.arguments_of(axiom)
            if stated != table.intern(m.THING):
                self._stated[role][stated] = axiom
        self.ranges = {role: self._range_of(role) for role in sorted(reachable(self._stated, self.hierarchy.below))}
        self.range_conditions = list(self._range_conditions())
        # For look-ups: ascending roles, and then a number above every term.
        self._ranged, self._reflexive = (ids([*sorted(each), _LAST]) for each in (self.ranges, self.reflexive))
        self._ranges = ids([*self.ranges.values(), -1])

    def ranges_of(self, roles: Ids) -> Ids:
        """The range of each role, or -1."""
        places = self._ranged.searchsorted(roles)
        return np.where(self._ranged[places] == roles, self._ranges[places], -1)

    def are_reflexive(self, roles: Ids) -> Mask:
        return np.equal(self._reflexive[self._reflexive.searchsorted(roles)], roles)

    def inclusions(self) -> Ids:
        """Rows (r, s), for each direct superrole s."""
        pairs = ids([(sub, sup) for sub, supers in self.hierarchy.above.items() for sup in supers]).reshape(-1, 2)
        return pairs[self._table.are(pairs[:, 0], m.ObjectProperty, m.ObjectPropertyChain)]

    def chains_for(self, wanted: Iterable[int]) -> list[tuple[int, int, int, bool]]:
        """The chains that can lead to a link by a wanted role, as rows (r, s, t, extends).

        `extends` is false where a link made by the chain need not be tried as the first of another, because the same
        links come from grouping to the right: (r ∘ s) ∘ u as r ∘ (s ∘ u). That makes transitivity linear per link.
        """
        needed, useful = set(wanted), []
        rest = self.chains
        while found := [chain for chain in rest if not needed.isdisjoint(self.supers(chain[2]))]:
            useful += found
            rest = [chain for chain in rest if needed.isdisjoint(self.supers(chain[2]))]
            needed.update(role for chain in found for role in chain[:2])
        by_first = defaultdict(list)
        for first, second, implied in useful:
            by_first[first].append((second, implied))

        def starting_with(role: int) -> Iterator[tuple[int, int]]:
            return (each for first in self.supers(role) for each in by_first.get(first, ()))

        def composed(first: int, second: int) -> list[int]:
            return [implied for wanted, implied in starting_with(first) if wanted in self.supers(second)]

        def regroups(r: int, s: int, u: int, goal: int) -> bool:
            return any(goal in self.supers(whole) for tail in composed(s, u) for whole in composed(r, tail))

        return [(r, s, t, not all(regroups(r, s, u, goal) for u, goal in starting_with(t))) for r, s, t in useful]

    def _binary_chains(self) -> Iterator[tuple[int, int, int]]:
        for roles, implied, _ in self.hierarchy.chains:
            if implied in self.supers(self.top):
                continue
            first = roles[0]
            for length in range(2, len(roles)):
                prefix = self._table.make(m.ObjectPropertyChain, *roles[:length])
                yield first, roles[length - 1], prefix
                first = prefix
            yield first, roles[-1], implied

    def _close_reflexive(self, stated: Ids) -> set[int]:
        reflexive: set[int] = set()
        while (closed := reachable([self.top, *stated.tolist()], self.hierarchy.above)) != reflexive:
            reflexive = closed
            for first, second, implied in self.chains:
                if first in reflexive:
                    self.hierarchy.include(second, implied)
                if second in reflexive:
                    self.hierarchy.include(first, implied)
        return reflexive

    def _all_ranges(self, role: int) -> dict[int, int]:
        return {stated: axiom for each in self.supers(role) for stated, axiom in self._stated.get(each, {}).items()}

    def _range_of(self, role: int) -> int:
        """The conjunction of the role's ranges and those of its superroles."""
        ranges = list(self._all_ranges(role))
        return self._table.make(m.ObjectIntersectionOf, *ranges) if len(ranges) > 1 else ranges[0]

    def _range_conditions(self) -> Iterator[tuple[int, int, int]]:
        """Where EL's condition on chains and ranges is not met on the face of it.

        Each is (C, D, axiom): the range of a chain's last role, and a range of the implied role with its axiom. That
        axiom is used in full if C ⊑ D.
        """
        for roles, implied, _ in self.hierarchy.chains:
            own, last = self._all_ranges(roles[-1]), self.ranges.get(roles[-1], self._table.intern(m.THING))
            yield from ((last, each, axiom) for each, axiom in self._all_ranges(implied).items() if each not in own)
