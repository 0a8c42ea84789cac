"""From all subsumers to a hierarchy of equivalence classes, by transitive reduction in the kernel."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from surnia.model import _table
from surnia.model.arrays import Ids, Lists
from surnia.monitoring.monitor import Monitor

BOTTOM, TOP = 0, 1


class Hierarchy:
    """A preorder on the positions 0, 1, ..., of which 0 is the bottom and 1 the top.

    A node is a set of equivalent positions, and is known by the least of them.
    """

    def __init__(self, above: Lists, monitor: Monitor) -> None:
        """`above` lists all that subsumes each position, itself included; for an unsatisfiable one, just BOTTOM."""
        self.above, self._monitor = above, monitor
        with monitor.phase("reducing"):
            self.node = _table.representatives(above)
            self.parents = Lists(*_table.lowest(above, above, self.node, True, monitor.limits.threads, monitor))

    def __getstate__(self) -> dict[str, object]:
        """The limits and the listener stay with the reasoner."""
        return {**vars(self), "_monitor": Monitor()}

    def lowest(self, sets: Lists) -> Lists:
        """The most specific nodes of each set of positions. The sets must be closed upwards."""
        with self._monitor.phase("reducing"):
            return Lists(
                *_table.lowest(sets, self.above, self.node, False, self._monitor.limits.threads, self._monitor)
            )

    @cached_property
    def members(self) -> Lists:
        """The positions in each node."""
        return Lists.grouped(self.node, np.arange(len(self.node), dtype=np.int32), len(self.node))

    @cached_property
    def children(self) -> Lists:
        """The nodes directly below each node, the bottom aside."""
        nodes = np.flatnonzero(self.node == np.arange(len(self.node))).astype(np.int32)
        owners, parents = self.parents.pairs(nodes)
        return Lists.grouped(parents, nodes[owners], len(self.node))

    def expanded(self, nodes: Ids) -> Ids:
        return self.members.pairs(nodes)[1]
