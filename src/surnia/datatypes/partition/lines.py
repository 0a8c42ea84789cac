"""Cuts an ordered value space, seen as a few lines on each of which a restriction is one stretch.

owl:real, for one, is the integers, the other decimals, the other rationals and the irrationals.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from math import ceil, floor, inf
from typing import Any, NamedTuple, TypeAlias

from surnia.datatypes.facets import Restriction
from surnia.datatypes.partition.blocks import PLENTY, Blocks

# A place between values: just before a position, or just after it.
Edge: TypeAlias = tuple[Any, bool]
Stretch: TypeAlias = tuple[Edge, Edge]
Size: TypeAlias = Callable[[Edge, Edge], int]  # how many values lie between two edges
BEFORE, AFTER = False, True
START: Edge = (-inf, AFTER)
END: Edge = (inf, BEFORE)
WHOLE: Stretch = (START, END)
NOWHERE: Stretch = (END, START)


class Line(NamedTuple):
    """Values that have positions in a total order. Several may share one."""

    size: Size  # is asked only within the extent
    stretches: Callable[[Restriction], Iterable[Stretch]]  # a restriction has the values that are in all of these
    extent: Stretch = WHOLE

    def size_between(self, low: Edge, high: Edge) -> int:
        low, high = max(low, self.extent[0]), min(high, self.extent[1])
        return min(self.size(low, high), PLENTY) if low < high else 0


class OrderedSpace(NamedTuple):
    lines: Sequence[Line]
    place: Callable[[Any], tuple[int, Any]]  # the line and position of a value, by its key

    def cut(self, restrictions: Sequence[Restriction]) -> Blocks:
        sizes: list[int] = []
        members: list[list[int]] = [[] for _ in restrictions]
        cuts: list[tuple[int, list[tuple[int, Any, bool]]]] = []
        for line in self.lines:
            stretches = [_overlap(line.stretches(restriction)) for restriction in restrictions]
            edges = sorted({START, END}.union(*stretches))
            block = {edge: number for number, edge in enumerate(edges, len(sizes))}
            for blocks, (low, high) in zip(members, stretches, strict=True):
                if low < high:
                    blocks += block[low], block[high]
            # Whole parts go first, as they settle most comparisons and fractions are slow.
            cuts.append((len(sizes), [(floor(position), position, side) for position, side in edges[1:-1]]))
            sizes += (line.size_between(low, high) for low, high in pairwise(edges))
            sizes.append(0)  # keeps the intervals of two lines from touching

        def locate(key: Any) -> int:
            line, position = self.place(key)
            offset, edges = cuts[line]
            return offset + bisect_right(edges, (floor(position), position, BEFORE))

        return Blocks(sizes, members, locate)


def _overlap(stretches: Iterable[Stretch]) -> Stretch:
    lows, highs = zip(WHOLE, *stretches, strict=True)
    return max(lows), min(highs)


def allowed(facet: str, first: Any, last: Any) -> Stretch:
    """What an order facet allows, if the positions from `first` to `last` count as equal to its value."""
    match facet:
        case "minInclusive":
            return (first, BEFORE), END
        case "minExclusive":
            return (last, AFTER), END
        case "maxInclusive":
            return START, (last, AFTER)
        case _:
            return START, (first, BEFORE)


def next_integer(edge: Edge) -> int:
    """The least integer beyond a finite edge."""
    position, after = edge
    return int(floor(position) + 1 if after else ceil(position))


def discrete(rank: Callable[[int], int]) -> Size:
    """Counts values at integer positions. `rank` is how many lie before a position, give or take a constant."""
    return lambda low, high: (
        PLENTY if low == START or high == END else rank(next_integer(high)) - rank(next_integer(low))
    )


def dense(at: Callable[[Any], int]) -> Size:
    """Counts values of which there are infinitely many between any two positions, and `at` one position so many."""
    return lambda low, high: at(low[0]) if low[0] == high[0] else PLENTY
