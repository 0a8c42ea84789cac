"""A graph as SVG. It has no ids, styles or scripts, so that several can stand in one page."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from html import escape
from math import hypot
from typing import NamedTuple, TypeAlias

from surnia.drawing.graph import Edge, Node
from surnia.drawing.layout import Arc, Clearance, Placement, lay_out
from surnia.drawing.text import printable, width, wrapped

_Point: TypeAlias = "tuple[float, float]"  # a depth and an offset

_FONT, _LINE, _MARGIN = 13, 17, 14
_LOOP, _HEAD, _PORT = 26, 8, 14  # how far a loop reaches, the length of an arrowhead, and the distance between two
_INK, _STROKE, _DASHED = "#1c2530", "#66758a", "#b45f06"


class _Box(NamedTuple):
    lines: list[str]
    length: float  # in depth
    breadth: float


def svg(nodes: Sequence[Node], edges: Sequence[Edge], leftwards: bool, caption: str) -> str:
    drawing = _Drawing(nodes, edges, leftwards)
    wide, high = drawing.xy((drawing.layout.depth, drawing.layout.breadth))
    captions = [printable(line) for line in caption.splitlines()]
    notes = (
        f'<text y="{high + _LINE * (number + 1.5):.1f}" text-anchor="start" fill="{_STROKE}">{escape(line)}</text>'
        for number, line in enumerate(captions)
    )
    content = "".join(f"{each}\n" for each in (*drawing.arrows(), *drawing.boxes(), *notes))
    wide = round(max([wide, *(_FONT * width(line) for line in captions)]) + 2 * _MARGIN)
    high = round(high + (_LINE * (len(captions) + 0.5) if captions else 0) + 2 * _MARGIN)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{wide}" height="{high}" viewBox="0 0 {wide} {high}" '
        f'font-family="Helvetica, Arial, sans-serif" font-size="{_FONT}" text-anchor="middle" fill="{_INK}">\n'
        f'<rect width="{wide}" height="{high}" fill="#fff"/>\n'
        f'<g transform="translate({_MARGIN} {_MARGIN})">\n{content}</g>\n</svg>\n'
    )


class _Drawing:
    def __init__(self, nodes: Sequence[Node], edges: Sequence[Edge], leftwards: bool) -> None:
        self._nodes, self._leftwards = nodes, leftwards
        numbers = {node.id: number for number, node in enumerate(nodes)}
        self._edges = [edge for edge in edges if edge.source != edge.target]
        self._ends = [(numbers[edge.source], numbers[edge.target]) for edge in self._edges]
        self._labels = [self._box([edge.label] if edge.label else [], 5, 0) for edge in self._edges]
        self._boxes = [self._box(node.lines or [""], 10, 5) for node in nodes]
        loops = defaultdict[int, dict[bool, list[str]]](dict)
        for edge in edges:
            if edge.source == edge.target:
                loops[numbers[edge.source]].setdefault(edge.dashed, []).extend(filter(None, [edge.label]))
        # A node's loops are drawn as one of each style, nested, with the labels beyond them.
        self._loops = {
            number: [(dashed, self._box(labels, 5, 0)) for dashed, labels in each.items()]
            for number, each in loops.items()
        }
        rooms = []
        for number, box in enumerate(self._boxes):
            around = [label for _, label in self._loops.get(number, ())]
            length = max([box.length, *(label.length for label in around)])
            beside = sum(_LOOP + each.breadth for each in around)
            rooms.append(Clearance(length, box.breadth / 2, box.breadth / 2 + beside))
        # Arrows to the left run against the layers, which start on the left.
        arcs = [
            Arc(target, source, room, edge.dashed) if leftwards else Arc(source, target, room, None)
            for (source, target), edge, box in zip(self._ends, self._edges, self._labels, strict=True)
            for room in [Clearance(box.length, 0, box.breadth)]
        ]
        self.layout = lay_out(rooms, arcs, 48)

    def xy(self, point: _Point) -> _Point:
        return point if self._leftwards else (point[1], point[0])

    def boxes(self) -> Iterator[str]:
        for number, (node, box) in enumerate(zip(self._nodes, self._boxes, strict=True)):
            start, end, offset = self._extent(number)
            (x, y), (wide, high) = self.xy((start, offset - box.breadth / 2)), self.xy((box.length, box.breadth))
            fill, stroke, thickness = ("#fff1d0", "#a86a00", 2) if node.emphasised else ("#f3f6fa", _STROKE, 1)
            yield (
                '<g class="node">'
                + (f"<title>{escape(printable(node.tooltip))}</title>" if node.tooltip else "")
                + f'<rect x="{x:.1f}" y="{y:.1f}" width="{wide:.1f}" height="{high:.1f}" rx="6" fill="{fill}" '
                + f'stroke="{stroke}" stroke-width="{thickness}"/>{self._text(box, ((start + end) / 2, offset))}</g>'
            )

    def arrows(self) -> Iterator[str]:
        routes = [
            [self._extent(source), *(waypoints[::-1] if self._leftwards else waypoints), self._extent(target)]
            for (source, target), waypoints in zip(self._ends, self.layout.waypoints, strict=True)
        ]
        self._spread_ports(routes)
        for edge, label, route in zip(self._edges, self._labels, routes, strict=True):
            waypoints = route[-2:0:-1] if self._leftwards else route[1:-1]
            at = (waypoints or route)[len(waypoints) // 2]
            text = self._text(label, ((at.start + at.end) / 2, at.offset + label.breadth / 2))
            yield self._arrow(self._curve(route), edge.dashed, text)
        for number, loops in self._loops.items():
            start, end, offset = self._extent(number)
            middle, side = (start + end) / 2, offset + self._boxes[number].breadth / 2
            reach = side + _LOOP * len(loops)
            for place, (dashed, label) in enumerate(loops):
                half, bend = 6 + 6 * place, side + _LOOP * (place + 1) * 1.2
                points = [(middle - half, side), (middle - 3 * half, bend), (middle + 3 * half, bend)]
                text = self._text(label, (middle, reach + label.breadth / 2))
                yield self._arrow([*points, (middle + half, side)], dashed, text)
                reach += label.breadth

    def _box(self, lines: Sequence[str], beside: float, above: float) -> _Box:
        if not (lines := wrapped(lines)):
            return _Box([], 0, 0)
        return _Box(lines, *self.xy((_FONT * max(map(width, lines)) + 2 * beside, _LINE * len(lines) + 2 * above)))

    def _extent(self, number: int) -> Placement:
        """Where a box itself starts and ends."""
        spot, length = self.layout.nodes[number], self._boxes[number].length
        start = spot.start if self._leftwards else (spot.start + spot.end - length) / 2
        return Placement(start, start + length, spot.offset)

    def _spread_ports(self, routes: list[list[Placement]]) -> None:
        """Set apart the arrows that meet one side of a box. In a hierarchy they merge, as all point the same way."""
        sides = defaultdict[tuple[int, bool], list[tuple[float, int, int]]](list)
        for number, (route, ends) in enumerate(zip(routes, self._ends, strict=True)):
            for node, end, near in ((ends[0], 0, route[1]), (ends[1], -1, route[-2])):
                sides[node, near.start > route[end].start].append((near.offset, number, end))
        for (node, _), ports in sides.items():
            if not self._leftwards or len({end for _, _, end in ports}) > 1:
                step = min(_PORT, (self._boxes[node].breadth - 8) / len(ports))
                for place, (_, number, end) in enumerate(sorted(ports)):
                    spot = routes[number][end]
                    routes[number][end] = spot._replace(offset=spot.offset + step * (place - (len(ports) - 1) / 2))
        for route, (source, target) in zip(routes, self._ends, strict=True):
            route[1:1] = [self.layout.nodes[source]._replace(offset=route[0].offset)]
            route[-1:-1] = [self.layout.nodes[target]._replace(offset=route[-1].offset)]

    def _curve(self, route: list[Placement]) -> list[_Point]:
        """Cubic segments: straight through the layers, where the boxes are, and bent between them."""
        forwards = route[0].start < route[-1].start
        stretches = [(s.start, s.end, s.offset) if forwards else (s.end, s.start, s.offset) for s in route]
        (_, first, _), *passed, (last, _, _) = stretches
        head = _HEAD if forwards else -_HEAD
        passed[0], passed[-1] = (first, *passed[0][1:]), (passed[-1][0] - head, last, passed[-1][2])
        points = [(first, passed[0][2])]
        for entry, leaving, offset in passed:
            if (entry, offset) != points[-1]:
                middle = (points[-1][0] + entry) / 2
                points += [(middle, points[-1][1]), (middle, offset), (entry, offset)]
            if leaving != entry:
                points += [(entry, offset), (entry, offset), (leaving, offset)]
        return points

    def _arrow(self, points: list[_Point], dashed: bool, text: str) -> str:
        """It is drawn from its head, so that the dashes agree where arrows merge."""
        points = [self.xy(point) for point in reversed(points)]
        (x, y), (from_x, from_y) = points[:2]
        scale = _HEAD / hypot(x - from_x, y - from_y)
        dx, dy = (x - from_x) * scale, (y - from_y) * scale
        head = [(x, y), (x - dx - dy * 0.42, y - dy + dx * 0.42), (x - dx + dy * 0.42, y - dy - dx * 0.42)]
        colour, dashes = (_DASHED, ' stroke-dasharray="5 3"') if dashed else (_STROKE, "")
        return (
            f'<g class="edge" fill="{colour if dashed else _INK}">'
            f'<path d="M{_listed(points[:1])}C{_listed(points[1:])}" fill="none" stroke="{colour}" '
            f'stroke-width="1.2"{dashes}/><polygon points="{_listed(head)}" fill="{colour}"/>{text}</g>'
        )

    def _text(self, box: _Box, centre: _Point) -> str:
        x, y = self.xy(centre)
        y += _FONT * 0.35 - _LINE * (len(box.lines) - 1) / 2
        return "".join(
            f'<text x="{x:.1f}" y="{y + _LINE * number:.1f}">{escape(line)}</text>'
            for number, line in enumerate(box.lines)
        )


def _listed(points: Sequence[_Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
