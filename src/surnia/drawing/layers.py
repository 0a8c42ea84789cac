"""The first half of a layered layout (Sugiyama, Tagawa and Toda, 1981): a layer for each vertex, and an order in it."""

from __future__ import annotations

from bisect import bisect_right, insort
from collections.abc import Sequence
from typing import TypeAlias

Neighbours: TypeAlias = "list[list[int]]"
Layers: TypeAlias = "list[list[int]]"

_SWEEPS = 4


def ranks(size: int, arcs: Sequence[tuple[int, int]]) -> list[int]:
    """A layer for each vertex. Arcs, of which none is a loop, lead to later layers unless they close a cycle."""
    successors: Neighbours = [[] for _ in range(size)]
    for source, target in arcs:
        successors[source].append(target)
    order = _depth_first(successors)[1][::-1]
    place = {vertex: number for number, vertex in enumerate(order)}
    later: Neighbours = [[] for _ in range(size)]
    for first, second in (sorted(arc, key=place.__getitem__) for arc in arcs):
        later[first].append(second)
    rank = [0] * size
    for vertex in order:
        for other in later[vertex]:
            rank[other] = max(rank[other], rank[vertex] + 1)
    # A vertex that nothing leads to moves next to its nearest successor.
    return [rank[v] or min((rank[other] - 1 for other in later[v]), default=0) for v in range(size)]


def ordered(rank: Sequence[int], before: Neighbours, after: Neighbours) -> Layers:
    """The vertices of each layer, with few crossings. Neighbours are in adjacent layers; a forest keeps its order."""
    layers: Layers = [[] for _ in range(max(rank, default=-1) + 1)]
    for vertex in _depth_first(after, [v for v, earlier in enumerate(before) if not earlier])[0]:
        layers[rank[vertex]].append(vertex)
    place = [0] * len(rank)
    for layer in layers:
        _number(layer, place)
    best, fewest = [layer[:] for layer in layers], _crossings(layers, after, place)
    for sweep in range(2 * _SWEEPS + 1):
        if not fewest:
            break
        neighbours = after if sweep % 2 else before
        for layer in reversed(layers) if sweep % 2 else layers:
            _sort_by_barycentre(layer, neighbours, place)
        if (crossings := _crossings(layers, after, place)) < fewest:
            best, fewest = [layer[:] for layer in layers], crossings
    return best


def _depth_first(successors: Neighbours, roots: Sequence[int] = ()) -> tuple[list[int], list[int]]:
    """All vertices in the order in which they are entered, and in that in which they are left."""
    entered: dict[int, None] = {}
    left = []
    stack = [(-1, iter([*roots, *range(len(successors))]))]
    while stack:
        vertex = next((each for each in stack[-1][1] if each not in entered), None)
        if vertex is None:
            left.append(stack.pop()[0])
        else:
            entered[vertex] = None
            stack.append((vertex, iter(successors[vertex])))
    return list(entered), left[:-1]


def _sort_by_barycentre(layer: list[int], neighbours: Neighbours, place: list[int]) -> None:
    """A vertex without neighbours stays where it is."""
    movable = (vertex for vertex in layer if neighbours[vertex])
    moved = iter(sorted(movable, key=lambda v: sum(place[other] for other in neighbours[v]) / len(neighbours[v])))
    layer[:] = [next(moved) if neighbours[vertex] else vertex for vertex in layer]
    _number(layer, place)


def _number(layer: list[int], place: list[int]) -> None:
    for number, vertex in enumerate(layer):
        place[vertex] = number


def _crossings(layers: Layers, after: Neighbours, place: list[int]) -> int:
    count = 0
    for layer in layers:
        ends: list[int] = []
        for vertex in layer:
            for end in sorted(place[other] for other in after[vertex]):
                count += len(ends) - bisect_right(ends, end)
                insort(ends, end)
    return count
