"""A hierarchy as a labelled tree."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np

from surnia.model.arrays import ids
from surnia.model.hierarchy import BOTTOM, TOP
from surnia.printable import printable
from surnia.results.outline import Outline
from surnia.results.wording import counted

_WHOLE = 150  # a tree of up to so many lines is shown whole
_SCREEN = 60  # and a larger one cut to about so many
_BRANCHES = 25


def tree_lines(outline: Outline, root: int, noun: tuple[str, str], depth: int | None, *, whole: bool) -> Iterator[str]:
    """A summary, the tree to some depth, and the unsatisfiable. Without `depth` or `whole`, a large tree is cut."""
    tree, taxonomy, widths = _Tree(outline, root), outline.taxonomy, outline.order.children.lengths
    if root == TOP:
        edges, unsatisfiable = int(widths.sum()), taxonomy.hierarchy.unsatisfiable
        yield f"{counted(len(taxonomy), *noun)}, {counted(edges, 'direct link')}, {len(unsatisfiable):,} unsatisfiable"
    else:
        edges, unsatisfiable = int(widths[outline.top_part(root, None, None)].sum()), ids()
        size = f"{counted(int(outline.below[root]), *noun)} below, {counted(edges, 'direct link')}"
        yield "unsatisfiable" if root == BOTTOM else size
    cut = not (whole or depth or edges <= _WHOLE)
    if cut:
        depth = 1
        while len(list(islice(tree.lines(depth + 1, _BRANCHES), _SCREEN + 1))) <= _SCREEN and depth < _SCREEN:
            depth += 1
    yield from tree.lines(depth, _BRANCHES if cut else None)
    if len(unsatisfiable):
        names = sorted(
            map(printable, taxonomy.names.display(taxonomy.hierarchy.entities[unsatisfiable])), key=str.casefold
        )
        yield "unsatisfiable:"
        yield from (f"  {name}" for name in (names[:_BRANCHES] if cut else names))
        if cut and len(names) > _BRANCHES:
            yield f"  … and {len(names) - _BRANCHES:,} more"
    if cut:
        file = "FILE.tsv" if root == TOP else "FILE.txt"
        yield f"These are the top levels: --depth N shows more, and -o {file} writes all."


class _Tree:
    def __init__(self, outline: Outline, root: int) -> None:
        self._outline, self._root, self._order, self._below = outline, root, outline.order, outline.below

    def lines(self, depth: int | None, branches: int | None) -> Iterator[str]:
        """Depth first. A node with several parents is opened under the first only."""
        opened = set()
        stack: list[tuple[int | None, str, str, str, int]] = [(self._root, self._label(self._root), "", "", 0)]
        while stack:
            node, label, lead, indent, level = stack.pop()
            if node is None or not self._below[node]:
                yield lead + label
            elif node in opened or level == depth:
                yield f"{lead}{label} ({'see above' if node in opened else f'{self._below[node]:,} below'})"
            else:
                yield lead + label
                opened.add(node)
                for number, (child, name) in enumerate(reversed(self._children(node, branches))):
                    branch, stem = ("├─ ", "│  ") if number else ("└─ ", "   ")
                    stack.append((child, name, indent + branch, indent + stem, level + 1))

    def _children(self, node: int, branches: int | None) -> list[tuple[int | None, str]]:
        children = self._order.children.of(node)
        shown = children
        if branches and len(children) > branches:
            shown = children[np.argsort(-self._below[children], kind="stable")[:branches]]
            shown = shown[self._below[shown] > 0] if self._below[shown[0]] else shown
        named: list[tuple[int | None, str]] = [(child, self._label(child)) for child in shown.tolist()]
        named.sort(key=lambda each: each[1].casefold())
        hidden = len(children) - len(shown)
        return [*named, (None, f"… and {hidden:,} more")] if hidden else named

    def _label(self, node: int) -> str:
        taxonomy = self._outline.taxonomy
        return printable(" ≡ ".join(taxonomy.names.display(taxonomy.hierarchy.entities[self._order.members.of(node)])))
