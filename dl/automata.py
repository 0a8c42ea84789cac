"""For a role, the automaton that accepts the paths that imply it.

The construction is that of Horrocks, Kutz and Sattler, "The Even More Irresistible SROIQ" (2006), and needs a regular
hierarchy. A transition by a role is also taken by its subroles, so only composite ones are spelled out.
"""

from __future__ import annotations

from collections import defaultdict

from surnia.dl.minimisation import Automaton, reduced
from surnia.dl.roles import Roles, inverse
from surnia.model.roles import reachable
from surnia.monitoring.polling import poll

_START, _END = 0, 1


class Automata:
    def __init__(self, roles: Roles) -> None:
        self._roles = roles
        self._built: dict[int, Automaton] = {}

    def of(self, role: int) -> Automaton:
        stack = [role]
        while stack:
            top = stack[-1]
            if top in self._built:
                stack.pop()
            elif top in self._roles.universal:  # everything has an edge to one hub
                hub = self._roles.to_hub
                self._built[top] = Automaton(3, [(0, hub, 1), (1, inverse(hub), 2)], frozenset({2}))
            elif top not in self._roles.composite:
                self._built[top] = Automaton(2, [(0, top, 1)], frozenset({1}))
            else:
                paths = self._paths(top)
                if missing := [step for _, path, _ in paths for step in path if step not in self._built]:
                    stack += missing
                else:
                    self._built[top] = self._assembled(top, paths)
        return self._built[role]

    def _paths(self, role: int) -> list[tuple[int, tuple[int, ...], int]]:
        """The ways between the start and the end, other than one edge, as paths of roles that are lower than this."""
        roles = self._roles
        same = {other for other in roles.supers(role) if role in roles.supers(other)}
        subs = {sub for other in same for sub in roles.below.get(other, ())} - same
        paths = [(_START, (sub,), _END) for sub in sorted(subs & roles.composite)]
        chains: list[tuple[int, tuple[int, ...], int]] = []
        for chain in (chain for other in sorted(same) for chain in roles.chains.get(other, ())):
            if len(chain) == 2 and same.issuperset(chain):
                chains.append((_END, (), _START))
            elif chain[0] in same:
                chains.append((_END, chain[1:], _END))
            elif chain[-1] in same:
                chains.append((_START, chain[:-1], _START))
            else:
                chains.append((_START, chain, _END))
        return [*paths, *chains]

    def _assembled(self, role: int, paths: list[tuple[int, tuple[int, ...], int]]) -> Automaton:
        poll()
        moves: dict[int, list[tuple[int, int]]] = defaultdict(list, {_START: [(role, _END)]})
        jumps: dict[int, list[int]] = defaultdict(list)
        size = 2
        for source, path, target in paths:
            ends = [source]
            for step in path:
                part = self._built[step]
                for end in ends:
                    jumps[end].append(size)
                for state, letter, successor in part.transitions:
                    moves[size + state].append((letter, size + successor))
                ends = [size + final for final in part.finals]
                size += part.size
            for end in ends:
                jumps[end].append(target)
        # A deterministic automaton is usually the smaller once minimised, but can be exponentially larger.
        free = _WithoutJumps(size, moves, jumps)
        explored = free.explored(deterministic=True, limit=4 * size) or free.explored(deterministic=False, limit=size)
        assert explored
        return reduced(explored, self._roles.supers)


class _WithoutJumps:
    """Makes an automaton whose states are sets of the given ones, closed under the jumps."""

    def __init__(self, size: int, moves: dict[int, list[tuple[int, int]]], jumps: dict[int, list[int]]) -> None:
        # States that neither move nor accept make no difference to a set.
        matter = {_END, *moves}
        self._closed = [frozenset(matter & reachable([state], jumps)) for state in range(size)]
        self._moves = moves

    def explored(self, *, deterministic: bool, limit: int) -> Automaton | None:
        """None if it has more than `limit` states."""
        order = [self._closed[_START]]
        numbers, transitions = {order[0]: 0}, set()
        for source, states in enumerate(order):
            targets: dict[tuple[int, int], set[int]] = defaultdict(set)
            for role, target in (move for state in sorted(states) for move in self._moves.get(state, ())):
                targets[role, 0 if deterministic else target] |= self._closed[target]
            for (role, _), members in targets.items():
                if (reached := frozenset(members)) not in numbers:
                    numbers[reached] = len(order)
                    order.append(reached)
                transitions.add((source, role, numbers[reached]))
            if len(order) > limit:
                return None
        return Automaton(len(order), sorted(transitions), frozenset(i for i, each in enumerate(order) if _END in each))
