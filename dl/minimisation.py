"""Smaller automata for the same paths. Each state costs an atom for every filler, at every node that it reaches."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from itertools import count, product
from typing import NamedTuple

from surnia.model.roles import reachable

_MOST_TRANSITIONS = 400  # beyond which simulation, which is quadratic in them, takes too long


class Automaton(NamedTuple):
    """Its start is state 0."""

    size: int
    transitions: list[tuple[int, int, int]]  # source, role, target
    finals: frozenset[int]


def reduced(automaton: Automaton, supers: Callable[[int], set[int]]) -> Automaton:
    """`supers` gives a role's superroles, whose transitions its edges take too."""
    automaton = _bisimilar_merged(automaton)
    if len(automaton.transitions) > _MOST_TRANSITIONS:
        return _pruned(automaton, supers, [{state} for state in range(automaton.size)])
    return _bisimilar_merged(_pruned(automaton, supers, _simulators(automaton, supers)))


def _outgoing(automaton: Automaton) -> list[list[tuple[int, int]]]:
    outgoing: list[list[tuple[int, int]]] = [[] for _ in range(automaton.size)]
    for source, role, target in automaton.transitions:
        outgoing[source].append((role, target))
    return outgoing


def _simulators(automaton: Automaton, supers: Callable[[int], set[int]]) -> list[set[int]]:
    """For each state, those that can answer its every move, and so accept all that it does."""
    states, outgoing = range(automaton.size), _outgoing(automaton)
    above = [set(automaton.finals if state in automaton.finals else states) for state in states]
    roles = {role for _, role, _ in automaton.transitions}
    after = {
        (state, role): {target for step, target in outgoing[state] if step in supers(role)}
        for state, role in product(states, roles)
    }
    changed = True
    while changed:
        changed = False
        for state, role, target in automaton.transitions:
            if stuck := {other for other in above[state] if after[other, role].isdisjoint(above[target])}:
                above[state] -= stuck
                changed = True
    return above


def _pruned(automaton: Automaton, supers: Callable[[int], set[int]], above: list[set[int]]) -> Automaton:
    """Without each transition that another outdoes, by a superrole to a simulator, or the states that this cuts off."""
    standing = [min(other for other in above[state] if state in above[other]) for state in range(automaton.size)]
    kept: dict[int, list[tuple[int, int]]] = {}
    for source, moves in enumerate(_outgoing(automaton)):
        by_target = defaultdict(set)
        for role, target in moves:
            by_target[standing[target]].add(role)
        kept[source] = [
            (role, target)
            for target, roles in by_target.items()
            for role in roles
            if all(
                other == target and role in supers(step)
                for other in above[target]
                for step in by_target.get(other, set()) & supers(role)
            )
        ]
    used = reachable([0], {source: [target for _, target in moves] for source, moves in kept.items()})
    number = {state: position for position, state in enumerate(sorted(used))}
    transitions = sorted((number[source], role, number[target]) for source in used for role, target in kept[source])
    return Automaton(len(used), transitions, frozenset(number[state] for state in automaton.finals & used))


def _bisimilar_merged(automaton: Automaton) -> Automaton:
    """With the states that behave alike merged."""
    outgoing = _outgoing(automaton)
    block = [int(state in automaton.finals) for state in range(automaton.size)]
    while True:
        numbers: dict[object, int] = defaultdict(count().__next__)
        refined = [
            numbers[own, frozenset([(r, block[t]) for r, t in moves])]
            for own, moves in zip(block, outgoing, strict=True)
        ]
        if refined == block:
            transitions = sorted(
                {(block[source], role, block[target]) for source, role, target in automaton.transitions}
            )
            return Automaton(len(numbers), transitions, frozenset(block[state] for state in automaton.finals))
        block = refined
