import random
import re
from itertools import combinations
from xml.etree import ElementTree

import pytest

from surnia.drawing import Edge, Node, Picture, layout

SVG = "{http://www.w3.org/2000/svg}"
MARKUP = '</text><script>"&amp;\\N\0\uffff'


def groups(root, kind):
    return [each for each in root.iter(SVG + "g") if each.get("class") == kind]


def boxes(root):
    """Left, top, right and bottom."""
    sides = (
        [float(g.find(SVG + "rect").get(key)) for key in ("x", "y", "width", "height")] for g in groups(root, "node")
    )
    return [(x, y, x + width, y + height) for x, y, width, height in sides]


def curves(root):
    """Points along each arrow, from its tail to its head."""
    for group in groups(root, "edge"):
        pairs = re.findall(r"(-?[\d.]+),(-?[\d.]+)", group.find(SVG + "path").get("d"))
        points = [complex(float(x), float(y)) for x, y in reversed(pairs)]
        yield [
            (1 - t) ** 3 * a + 3 * t * (1 - t) ** 2 * b + 3 * t**2 * (1 - t) * c + t**3 * d
            for a, b, c, d in zip(points[::3], points[1::3], points[2::3], points[3::3], strict=False)
            for t in (0, 0.25, 0.5, 0.75, 1)
        ]


def inside(point, box, margin):
    return box[0] - margin < point.real < box[2] + margin and box[1] - margin < point.imag < box[3] + margin


@pytest.mark.parametrize("leftwards", [False, True])
def test_arrows_join_their_boxes_and_cross_none(leftwards):
    for seed in range(60):
        chance = random.Random(seed)
        size, labels = chance.randint(1, 12), ["", "r", "a long label"][: 1 + 2 * (seed % 2)]
        nodes = [Node(at, ["x" * chance.randint(0, 60)] * chance.randint(0, 3)) for at in range(size)]
        edges = [
            Edge(chance.randrange(size), chance.randrange(size), chance.choice(labels), chance.random() < 0.3)
            for _ in range(chance.randint(0, 2 * size))
        ]
        root = ElementTree.fromstring(Picture(nodes, edges, leftwards=leftwards).to_svg())
        found, arrows = boxes(root), list(curves(root))
        canvas = (-14, -14, float(root.get("width")) - 14, float(root.get("height")) - 14)
        assert len(found) == size and all(inside(complex(*box[2:]), canvas, 0) for box in found)
        for a, b in combinations(found, 2):
            assert a[2] < b[0] or b[2] < a[0] or a[3] < b[1] or b[3] < a[1]
        proper = [edge for edge in edges if edge.source != edge.target]
        assert len(arrows) == len(proper) + len({edge._replace(label="") for edge in edges if edge not in proper})
        for edge, points in zip(proper, arrows, strict=False):
            assert inside(points[0], found[edge.source], 0.2) and inside(points[-1], found[edge.target], 0.2)
        assert len(set(map(tuple, arrows))) == len(arrows)
        for point in (point for points in arrows for point in points):
            assert inside(point, canvas, 0) and not any(inside(point, box, -0.2) for box in found)
        shown = [text.text for group in groups(root, "edge") for text in group.iter(SVG + "text")]
        assert sorted(shown) == sorted(edge.label for edge in edges if edge.label)


def test_crossings_are_removed():
    edges = [Edge("a", "x"), Edge("a", "y"), Edge("b", "x"), Edge("c", "y")]
    root = ElementTree.fromstring(Picture([Node(name, [name]) for name in "abcxy"], edges).to_svg())
    left = dict(zip("abcxy", (box[0] for box in boxes(root)), strict=True))
    assert "".join(sorted("abc", key=left.get)) == ("bac" if left["x"] < left["y"] else "cab")


def test_text_is_never_markup():
    picture = Picture([Node(MARKUP, [MARKUP], tooltip=MARKUP)], [Edge(MARKUP, MARKUP, MARKUP)], caption=MARKUP)
    root = ElementTree.fromstring(picture.to_svg())
    texts = [each.text for each in root.iter() if each.tag in (SVG + "text", SVG + "title")]
    assert texts == [MARKUP[:-2] + "\ufffd\ufffd"] * 4
    assert picture.to_dot().count(r'"</text><script>\"&amp;amp;\\N' + '\ufffd\ufffd"') == 4


def test_dot():
    dot = Picture([Node("a", ["one", "two"], True), Node("b", [])], [Edge("b", "a", "r", True)]).to_dot().splitlines()
    assert dot[-4:] == [
        '  n0 [label="one\\ntwo", fillcolor="#fff1d0", penwidth=2];',
        '  n1 [label=""];',
        '  n1 -> n0 [label="r", style=dashed];',
        "}",
    ]


def test_a_long_chain_with_many_long_arrows(monkeypatch):
    monkeypatch.setattr(layout, "_WAYPOINTS", 500)
    edges = [Edge(at, at + 1) for at in range(1199)] + [Edge(0, at) for at in range(2, 1200)]
    root = ElementTree.fromstring(Picture([Node(at, ["n"]) for at in range(1200)], edges).to_svg())
    assert (len(boxes(root)), len(groups(root, "edge"))) == (1200, len(edges))


def test_nothing_at_all():
    assert boxes(ElementTree.fromstring(Picture([], []).to_svg())) == []
