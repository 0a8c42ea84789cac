"""Small sets that meet each of some others. A repair is one that meets every justification."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import chain

from surnia.profiles.cycles import components

Sets = list[frozenset[int]]


def greedy(sets: Iterable[frozenset[int]]) -> set[int]:
    """Take what meets the most, again and again."""
    chosen = set()
    for left in _components(sets):
        while left:
            counts = Counter(chain.from_iterable(left))
            chosen.add(best := max(counts, key=lambda member: (counts[member], member)))
            left = [each for each in left if best not in each]
    return chosen


def smallest(sets: Iterable[frozenset[int]], poll: Callable[[], None]) -> set[int]:
    """By branch and bound, on each group of sets that share members. None of them may be empty."""
    chosen = set()
    for component in _components(sets):
        best = greedy(component)
        stack: list[tuple[frozenset[int], Sets]] = [(frozenset(), component)]
        while stack:
            poll()
            taken, left = stack.pop()
            if len(taken) + _disjoint_count(left) >= len(best):
                continue
            if not left:
                best = set(taken)
                continue
            left = _without_dominated(left)
            branches, refused = [], set[int]()
            shortest = min(left, key=len)
            for member in sorted(shortest, reverse=True):
                if all(rest := [each - refused for each in left if member not in each]):
                    branches.append((taken | {member}, rest))
                refused.add(member)
            stack += reversed(branches)
        chosen |= best
    return chosen


def _disjoint_count(sets: Sets) -> int:
    """A lower bound: disjoint sets need a member each."""
    used, count = set[int](), 0
    for each in sorted(sets, key=len):
        if used.isdisjoint(each):
            used |= each
            count += 1
    return count


def _without_dominated(sets: Sets) -> Sets:
    """A member is never needed if another one is in all the sets that it is in."""
    companions: dict[int, frozenset[int]] = {}
    for each in sets:
        for member in each:
            companions[member] = companions.get(member, each) & each
    dropped = set[int]()
    for member in sorted(companions):
        if len(companions[member] - dropped) > 1:
            dropped.add(member)
    return list(dict.fromkeys(each - dropped for each in sets))


def _components(sets: Iterable[frozenset[int]]) -> Iterable[Sets]:
    distinct, groups, holder = list(dict.fromkeys(sets)), defaultdict(list), dict[int, int]()
    links = [(at, holder.setdefault(member, at)) for at, each in enumerate(distinct) for member in each]
    for at, component in components([*links, *(link[::-1] for link in links)]).items():
        groups[component].append(distinct[at])
    return groups.values()
