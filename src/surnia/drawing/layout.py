"""The second half of a layered layout: coordinates.

`depth` runs from layer to layer, and `offset` along a layer. An arc that skips layers has a waypoint in each, which
keeps it clear of the boxes; its label is a box at one of them.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

from surnia.drawing.layers import Layers, Neighbours, ordered, ranks

_GAP = 12
_SWEEPS = 6
_WAYPOINTS = 200_000  # beyond so many in all, the longest arcs go straight


class Clearance(NamedTuple):
    """The space around a point that is kept free: its length in depth, and to each side along the layer."""

    length: float = 0
    before: float = 0
    after: float = 0


class Arc(NamedTuple):
    """It is no loop. Those with the same source and `bundle` may run together until they part."""

    source: int
    target: int
    label: Clearance
    bundle: Hashable | None


class Placement(NamedTuple):
    """Where a vertex is: the depths at which its layer starts and ends, and its offset."""

    start: float
    end: float
    offset: float


class Layout(NamedTuple):
    nodes: list[Placement]
    waypoints: list[list[Placement]]  # of each arc, from its source on; its label is at the middle one
    depth: float
    breadth: float


def lay_out(nodes: Sequence[Clearance], arcs: Sequence[Arc], spacing: float) -> Layout:
    """`spacing` lies between the layers of nodes."""
    ends = [(arc.source, arc.target) for arc in arcs]
    # Labels and parallel arcs need a layer of waypoints between any two of nodes.
    step = 2 if any(any(arc.label) for arc in arcs) or len(set(map(frozenset, ends))) < len(ends) else 1
    rank = [step * each for each in ranks(len(nodes), ends)]
    rooms = list(nodes)
    spans = [abs(rank[source] - rank[target]) - 1 for source, target in ends]
    longest = _longest_affordable(spans)
    paths: list[list[int]] = []
    links: dict[tuple[int, int], None] = {}
    shared: dict[tuple[int, Hashable, int], int] = {}
    for (source, target, label, bundle), span in zip(arcs, spans, strict=True):
        paths.append(path := [])
        if span > longest:
            continue
        sign = 1 if rank[source] < rank[target] else -1
        for number, level in enumerate(range(rank[source] + sign, rank[target], sign)):
            alone = bundle is None or step > 1
            path.append(len(rank) if alone else shared.setdefault((source, bundle, level), len(rank)))
            if path[-1] == len(rank):
                rank.append(level)
                rooms.append(label if number == span // 2 else Clearance())
        links |= dict.fromkeys(pairwise([source, *path, target][::sign]))
    before: Neighbours = [[] for _ in rank]
    after: Neighbours = [[] for _ in rank]
    for first, second in links:
        after[first].append(second)
        before[second].append(first)
    layers = ordered(rank, before, after)
    offsets = _closed_up(_offsets(layers, rooms, before, after, len(nodes)), rooms)
    bands, depth = [], 0.0
    for layer in layers:
        bands.append((depth, depth + max((rooms[vertex].length for vertex in layer), default=0)))
        # Arcs that run far along the layers get more space, so that they stay apart.
        reach = max((abs(offsets[v] - offsets[other]) for v in layer for other in after[v]), default=0)
        depth = bands[-1][1] + spacing / step + min(reach / 10, 2 * spacing)
    spots = [Placement(*bands[layer], offset) for layer, offset in zip(rank, offsets, strict=True)]
    breadth = max((spot.offset + room.after for spot, room in zip(spots, rooms, strict=True)), default=0)
    waypoints = [[spots[vertex] for vertex in path] for path in paths]
    return Layout(spots[: len(nodes)], waypoints, bands[-1][1] if bands else 0, breadth)


def _longest_affordable(spans: Sequence[int]) -> int:
    total = 0
    for span in sorted(spans):
        if (total := total + span) > _WAYPOINTS:
            return max(span - 1, 1)
    return total


def _offsets(
    layers: Layers, rooms: Sequence[Clearance], before: Neighbours, after: Neighbours, nodes: int
) -> list[float]:
    """Sweeps up and down, moving each layer as near to its neighbours as its order allows."""
    offsets = [0.0] * len(rooms)
    both = [earlier + later for earlier, later in zip(before, after, strict=True)]
    for neighbours, fallback in [(before, before), (after, before)] * _SWEEPS + [(both, both), (before, before)]:
        for layer in reversed(layers) if neighbours is after else layers:
            wishes = []
            for vertex in layer:
                near = [offsets[other] for other in neighbours[vertex] or fallback[vertex]]
                wish = (min(near) + max(near)) / 2 if near else offsets[vertex]
                # Waypoints weigh more, which straightens long arcs.
                wishes.append((wish, (1 if vertex < nodes else 3) if neighbours[vertex] else 0.05))
            for vertex, offset in zip(layer, _nearest(wishes, [rooms[vertex] for vertex in layer]), strict=True):
                offsets[vertex] = offset
    return offsets


def _closed_up(offsets: list[float], rooms: Sequence[Clearance]) -> list[float]:
    """Start at 0, and narrow the strips that are empty in all layers: nothing holds unconnected parts together."""
    shift, reached = 0.0, -inf
    for start, vertex in sorted((offset - rooms[vertex].before, vertex) for vertex, offset in enumerate(offsets)):
        shift = -start if reached == -inf else min(shift, reached + 2 * _GAP - start)
        offsets[vertex] += shift
        reached = max(reached, offsets[vertex] + rooms[vertex].after)
    return offsets


def _nearest(wishes: Sequence[tuple[float, float]], rooms: Sequence[Clearance]) -> list[float]:
    """The offsets without overlap that are nearest to the weighted wishes: isotonic regression, by pooling."""
    packed = [0.0] if rooms else []
    for first, second in pairwise(rooms):
        packed.append(packed[-1] + first.after + _GAP + second.before)
    pools: list[tuple[float, float, int]] = []
    for (wish, weight), least in zip(wishes, packed, strict=True):
        shift, count = wish - least, 1
        while pools and pools[-1][0] > shift:
            other, heavy, many = pools.pop()
            shift, weight, count = (shift * weight + other * heavy) / (weight + heavy), weight + heavy, count + many
        pools.append((shift, weight, count))
    shifts = (shift for shift, _, count in pools for _ in range(count))
    return [least + shift for least, shift in zip(packed, shifts, strict=True)]
