"""A graph to be drawn."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from surnia.drawing.graph import Edge, Node
from surnia.drawing.svg import svg
from surnia.drawing.text import printable, wrapped


class Picture:
    """Boxes and arrows, which may form cycles, loops and parallels. All text is shown as it is, never as markup.

    Arrows point down, starting from the first node, or with `leftwards` to the left, as suits a wide hierarchy.
    """

    def __init__(
        self, nodes: Sequence[Node], edges: Sequence[Edge], *, leftwards: bool = False, caption: str = ""
    ) -> None:
        self.nodes, self.edges, self.leftwards, self.caption = nodes, edges, leftwards, caption

    def to_svg(self) -> str:
        """An `svg` element, to stand in a file or in a page."""
        return svg(self.nodes, self.edges, self.leftwards, self.caption)

    def to_dot(self) -> str:
        """Input for Graphviz."""
        numbers = {node.id: number for number, node in enumerate(self.nodes)}
        caption = f", label={_quoted([self.caption])}" if self.caption else ""
        lines = [
            "digraph {",
            f'  graph [rankdir={"RL" if self.leftwards else "TB"}, fontname="Helvetica"{caption}];',
            '  node [shape=box, style="rounded,filled", fillcolor="#f3f6fa", fontname="Helvetica"];',
            '  edge [fontname="Helvetica"];',
        ]
        for number, node in enumerate(self.nodes):
            extra = f", tooltip={_quoted([node.tooltip])}" if node.tooltip else ""
            extra += ', fillcolor="#fff1d0", penwidth=2' if node.emphasised else ""
            lines.append(f"  n{number} [label={_quoted(wrapped(node.lines))}{extra}];")
        for edge in self.edges:
            settings = [edge.label and f"label={_quoted(wrapped([edge.label]))}", "style=dashed" if edge.dashed else ""]
            extra = f" [{', '.join(filter(None, settings))}]" if any(settings) else ""
            lines.append(f"  n{numbers[edge.source]} -> n{numbers[edge.target]}{extra};")
        return "\n".join([*lines, "}", ""])

    def _repr_svg_(self) -> str:
        return self.to_svg()


def _quoted(lines: Iterable[str]) -> str:
    """Graphviz reads both backslash escapes and HTML entities in a string."""
    escaped = (printable(line).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines)
    return '"' + "\\n".join(escaped) + '"'
