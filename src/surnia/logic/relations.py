"""Finite binary relations between numbers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Set
from functools import cached_property

_NONE: frozenset[int] = frozenset()


class Relation:
    """`successors` has an entry for just those elements that have some. It is never changed."""

    def __init__(self, successors: Mapping[int, Set[int]]) -> None:
        self.successors = successors

    @classmethod
    def of(cls, pairs: Iterable[tuple[int, int]]) -> Relation:
        successors = defaultdict(set)
        for source, target in pairs:
            successors[source].add(target)
        return cls(dict(successors))

    @classmethod
    def total(cls, domain: frozenset[int]) -> Relation:
        """All pairs, in the space of one set."""
        total = cls(dict.fromkeys(domain, domain))
        total.inverse = total
        return total

    def __call__(self, source: int) -> Set[int]:
        return self.successors.get(source, _NONE)

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return ((source, target) for source, targets in self.successors.items() for target in targets)

    def __le__(self, other: Relation) -> bool:
        return all(targets is other(source) or targets <= other(source) for source, targets in self.successors.items())

    def __or__(self, other: Relation) -> Relation:
        return Relation({**self.successors, **{x: self(x) | targets for x, targets in other.successors.items()}})

    @cached_property
    def inverse(self) -> Relation:
        return Relation.of((target, source) for source, target in self)

    def then(self, other: Relation) -> Relation:
        """The composition."""
        reached = ((x, _NONE.union(*map(other, targets))) for x, targets in self.successors.items())
        return Relation({x: targets for x, targets in reached if targets})

    def meets(self, other: Relation) -> bool:
        return any(not targets.isdisjoint(other(source)) for source, targets in self.successors.items())

    def loops(self) -> frozenset[int]:
        return frozenset(source for source, targets in self.successors.items() if source in targets)

    def is_functional(self) -> bool:
        return all(len(targets) == 1 for targets in self.successors.values())
