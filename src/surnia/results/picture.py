"""Part of a hierarchy as a picture."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from surnia.drawing import Edge, Node, Picture
from surnia.model.arrays import Ids, ids, mask_of
from surnia.model.hierarchy import BOTTOM, TOP
from surnia.results.outline import Outline


def hierarchy_picture(parts: Sequence[tuple[Outline, Ids]], notes: Sequence[str] = ()) -> Picture:
    """Each part is some nodes of a hierarchy, the root first. The notes join the caption."""
    nodes: list[Node] = []
    edges: list[Edge] = []
    for number, (outline, part) in enumerate(parts):
        shown = mask_of(part, outline.size)
        part = ids([part[0], *sorted(part[1:].tolist(), key=lambda node: outline.label(node).casefold())])
        lower, upper, inferred = outline.links(part)
        drawn = shown[upper]
        links = zip(lower[drawn].tolist(), upper[drawn].tolist(), inferred[drawn].tolist(), strict=True)
        edges += (Edge((number, child), (number, parent), dashed=dashed) for child, parent, dashed in links)
        cut = np.bincount(upper[drawn], minlength=outline.size) < outline.order.children.lengths
        unsatisfiable = [BOTTOM] if part[0] == TOP and len(outline.taxonomy.hierarchy.unsatisfiable) else []
        for node in part.tolist() + unsatisfiable:
            first, *others = outline.names(node)
            lines = [first, *(f"≡ {name}" for name in others)] + [f"({outline.below[node]:,} below)"] * bool(cut[node])
            iri = outline.taxonomy.names.table.string(outline.taxonomy.hierarchy.entities[node])
            nodes.append(Node((number, node), lines, emphasised=node in (part[0], BOTTOM), tooltip=iri))
    legend = ["Dashed links are inferred."] * any(edge.dashed for edge in edges)
    return Picture(nodes, edges, leftwards=True, caption="\n".join([*legend, *notes]))
