"""Reachability in a large graph with labelled edges, to which a few more are added now and then."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from surnia.model.arrays import Ids, Mask, distinct, ids, joined, ranges, stable_order, stacked
from surnia.monitoring.polling import poll


class Graph:
    def __init__(self) -> None:
        self._layers: list[tuple[Ids, Ids, Ids]] = []  # targets in ascending order, with their sources and labels
        self._waiting: list[Ids] = []
        self._size = 0

    def add(self, edges: Ids) -> None:
        """Rows of a source, a target and a label."""
        self._waiting.append(edges)

    @property
    def edges(self) -> Ids:
        return stacked(*(np.column_stack([sources, targets, labels]) for targets, sources, labels in self._indexed()))

    def reversed(self) -> Graph:
        graph = Graph()
        graph.add(self.edges[:, [1, 0, 2]])
        return graph

    def leading_to(self, nodes: Ids, follows: Callable[[Ids], Mask] | None = None) -> Reached:
        """The nodes, and those with a path to one of them, by the edges whose labels it `follows`."""
        layers = self._indexed()
        found = np.zeros(max(self._size, int(nodes.max(initial=0))) + 2, dtype=np.bool_)
        while len(nodes := distinct(nodes[~found[nodes]])):
            poll()
            found[nodes], parts = True, []
            for targets, sources, labels in layers:
                first = ids(targets.searchsorted(nodes))
                places = ranges(first, ids(targets.searchsorted(nodes, "right")) - first)
                parts.append(sources[places[follows(labels[places])] if follows else places])
            nodes = joined(*parts)
        return Reached(found)

    def _indexed(self) -> list[tuple[Ids, Ids, Ids]]:
        """A layer joins the one before it when it is nearly as large, so that there are few."""
        if self._waiting:
            edges = stacked(*self._waiting)
            layers = self._layers.copy()
            while layers and len(layers[-1][0]) < 4 * len(edges):
                targets, sources, labels = layers.pop()
                edges = stacked(np.column_stack([sources, targets, labels]), edges)
            order = stable_order(edges[:, 1])
            self._size = max(self._size, int(edges[:, :2].max(initial=0)))
            self._layers, self._waiting = [*layers, (edges[order, 1], edges[order, 0], edges[order, 2])], []
        return self._layers


class Reached:
    def __init__(self, mask: Mask) -> None:
        """The last entry is false, and stands for all later nodes."""
        self._mask = mask

    def __getitem__(self, nodes: Ids) -> Mask:
        return self._mask.take(nodes, mode="clip")

    @property
    def nodes(self) -> Ids:
        return ids(self._mask.nonzero()[0])
