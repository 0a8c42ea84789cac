"""Regularity of property chains: the restriction on the property hierarchy in section 11.2 of the specification.

A chain puts its members strictly below the property that it implies, save that property itself at one end. The
specification forbids p < q with q ⊑* p: a cycle of chain steps followed by inclusions. The automata of a tableau need
more, namely no cycle through a chain step at all, however it alternates between chains and inclusions.

A property and its inverse have the same place in the order, so the graph has one node for both.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Iterator

from surnia import model as m
from surnia.model.roles import Chain, RoleHierarchy
from surnia.model.table import TermTable
from surnia.profiles.cycles import components, shortest_path


def irregular_chains(table: TermTable, roles: RoleHierarchy, *, for_tableau: bool) -> dict[int, list[int]]:
    """Chain axioms without which the hierarchy is regular, each with the other axioms on a cycle through it.

    None of them could be put back. The smallest such set is NP-hard to find, so chains on few cycles are kept first.
    """
    graph = _Dependencies(table, roles, for_tableau)
    cycles = {axiom: graph.cycle(axiom, graph.suspects) for axiom in graph.suspects}
    blame = Counter(member for cycle in cycles.values() for member in cycle or ())
    kept: set[int] = set()
    dropped = {}
    for axiom in sorted(cycles, key=lambda axiom: blame[axiom]):
        kept.add(axiom)
        if cycles[axiom] is not None and (cycle := graph.cycle(axiom, kept)) is not None:
            kept.remove(axiom)
            dropped[axiom] = cycle
    return dropped


def _lower_members(chain: Chain) -> tuple[int, ...]:
    if chain.roles == (chain.implied, chain.implied):
        return ()
    if chain.roles[0] == chain.implied:
        return chain.roles[1:]
    return chain.roles[:-1] if chain.roles[-1] == chain.implied else chain.roles


class _Dependencies:
    """The steps from a property to those that depend on it, as far as they lie on some cycle."""

    def __init__(self, table: TermTable, roles: RoleHierarchy, for_tableau: bool) -> None:
        def named(role: int) -> int:
            return table.arguments_of(role)[0] if table.constructor(role) is m.ObjectInverseOf else role

        top = table.intern(m.TOP_OBJECT_PROPERTY)
        steps = [
            (named(member), named(chain.implied), chain.axiom, True)
            for chain in roles.chains
            if chain.implied != top
            for member in _lower_members(chain)
        ]
        for sub, supers in roles.above.items() if steps else ():
            steps += ((named(sub), named(sup), axiom, False) for sup, axiom in supers.items())
        component = components(step[:2] for step in steps)
        self._for_tableau = for_tableau
        self._steps: defaultdict[int, list[tuple[int, int, bool]]] = defaultdict(list)
        self.suspects: dict[int, tuple[int, set[int]]] = {}  # a chain axiom's implied property and lower members
        for source, target, axiom, strict in steps:
            if component[source] == component[target]:
                self._steps[source].append((target, axiom, strict))
                if strict:
                    self.suspects.setdefault(axiom, (target, set()))[1].add(source)

    def cycle(self, axiom: int, chains: Container[int]) -> list[int] | None:
        """The other axioms on a shortest forbidden cycle through a chain, using only some chains."""

        def steps(state: tuple[int, int]) -> Iterator[tuple[tuple[int, int], int]]:
            role, phase = state  # 0 before the run of inclusions, 1 within it, 2 after it
            for target, label, strict in self._steps[role]:
                if strict and label in chains:
                    yield (target, 2 if phase else 0), label
                elif not strict and phase < 2:
                    yield (target, 0 if self._for_tableau else 1), label

        implied, members = self.suspects[axiom]
        return shortest_path((implied, 0), steps, lambda state: state[0] in members)
