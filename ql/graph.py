"""Reachability among the terms of a table, a whole frontier at a time."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from surnia.model.arrays import Ids, Lists, Mask, distinct, ids
from surnia.monitoring.polling import poll

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class Graph:
    """Edges from `lower` to `upper` terms, all below `size`."""

    def __init__(self, lower: Ids, upper: Ids, size: int) -> None:
        self.lower, self.upper, self.size = lower, upper, size
        self._up, self._down = Lists.grouped(lower, upper, size), Lists.grouped(upper, lower, size)

    def below(self, nodes: ArrayLike) -> Mask:
        """The nodes, and all that have a path to one of them."""
        return self._reached(ids(nodes), self._down)

    def above(self, nodes: ArrayLike) -> Mask:
        return self._reached(ids(nodes), self._up)

    def pairs_above(self, nodes: Ids) -> tuple[Ids, Ids]:
        """Each position in `nodes` with each node that it reaches, itself included; in order."""
        found = frontier = np.arange(len(nodes), dtype=np.int64) * self.size + nodes
        while len(frontier):
            poll()
            owners, reached = self._up.pairs(ids(frontier % self.size))
            keys = np.sort(frontier[owners] // self.size * self.size + reached)
            fresh = found[np.minimum(found.searchsorted(keys), len(found) - 1)] != keys
            fresh[1:] &= keys[1:] != keys[:-1]
            frontier = keys[fresh]
            found = np.sort(np.concatenate([found, frontier]), kind="stable")
        return ids(found // self.size), ids(found % self.size)

    def _reached(self, frontier: Ids, successors: Lists) -> Mask:
        seen = np.zeros(self.size, dtype=np.bool_)
        while len(frontier):
            poll()
            seen[frontier] = True
            reached = successors.pairs(frontier)[1]
            frontier = distinct(reached[~seen[reached]])
        return seen
