"""Small directed graphs as pictures: SVG in a layered layout, or DOT for Graphviz."""

from surnia.drawing.graph import Edge, Node
from surnia.drawing.picture import Picture

__all__ = ["Edge", "Node", "Picture"]
