"""A taxonomy as people see it: nodes with names and sizes, and links that were stated or inferred."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Mask, distinct, ids, joined, mask_of, where
from surnia.model.hierarchy import BOTTOM, TOP, Hierarchy
from surnia.model.names import Names
from surnia.results.result import Provenance, Result

_NAMES = 6  # of equivalent entities, in one label


class Ordered(Result):
    """A result that is a hierarchy of entities."""

    def __init__(self, names: Names, hierarchy: Hierarchy, provenance: Provenance) -> None:
        self.names, self.hierarchy, self.provenance = names, hierarchy, provenance

    def __len__(self) -> int:
        return len(self.hierarchy.entities) - 2


class Outline:
    def __init__(self, taxonomy: Ordered) -> None:
        self.taxonomy, self.order = taxonomy, taxonomy.hierarchy
        self.size = len(self.order.node)
        # How many entities are strictly below each node.
        self.below = np.bincount(self.order.above.members, minlength=self.size) - self.order.members.lengths
        self.below[BOTTOM] = 0

    def names(self, node: int) -> list[str]:
        """Those of a node's members, or of the first few."""
        members = self.taxonomy.hierarchy.entities[self.order.members.of(node)]
        names = self.taxonomy.names.display(members[:_NAMES])
        return names + [f"{len(members) - _NAMES:,} more"] * (len(members) > _NAMES)

    def label(self, node: int) -> str:
        return " ≡ ".join(self.names(node))

    def links(self, nodes: Ids) -> tuple[Ids, Ids, Mask]:
        """The direct links up from some nodes: the lower ends, the upper ends, and which of them are inferred."""
        owners, upper = self.order.parents.pairs(nodes)
        lower = nodes[owners]
        return lower, upper, (upper != TOP) & ~np.isin(lower.astype(np.int64) * self.size + upper, self._stated)

    def top_part(self, root: int, depth: int | None, most: int | None) -> Ids:
        """The nodes down to some depth below a root, level by level.

        With `most`, the levels that fit; if not even the first does, its largest branches.
        """
        levels, seen = [ids([root])], mask_of([root], self.size)
        room = (most or self.size) - 1
        while depth is None or len(levels) <= depth:
            level = distinct(self.order.children.pairs(levels[-1])[1])
            level = level[~seen[level]]
            if not len(level) or (len(level) > room and len(levels) > 1):
                break
            levels.append(level[np.argsort(-self.below[level], kind="stable")[:room]])
            seen[level] = True
            room -= len(levels[-1])
        return joined(*levels)

    @cached_property
    def _stated(self) -> np.ndarray[Any, np.dtype[np.int64]]:
        """Pairs of nodes, each as one number, where an axiom names the upper as a parent or a conjunct of the lower."""
        table, store, entities = self.taxonomy.names.table, self.taxonomy.names.store, self.taxonomy.hierarchy.entities
        node = np.full(len(table), -1, dtype=np.int64)
        node[entities] = self.order.node
        inclusions = store.of(m.SubClassOf, m.SubObjectPropertyOf, m.SubDataPropertyOf)
        definitions = store.of(m.EquivalentClasses)
        owners, operands = table.all_arguments(definitions)
        defined = np.full(len(definitions), -1, dtype=np.int64)  # all the names in one of them share a node
        np.maximum.at(defined, owners, node[operands])
        lower = np.concatenate([node[table.argument(inclusions, 0)], defined[owners]])
        upper = joined(table.argument(inclusions, 1), operands)
        found = [lower[:0]]
        while len(upper):
            found.append((lower * self.size + node[upper])[(lower >= 0) & (node[upper] >= 0)])
            nested = where((lower >= 0) & table.are(upper, m.ObjectIntersectionOf))
            owners, upper = table.all_arguments(upper[nested])
            lower = lower[nested][owners]
        return np.concatenate(found)
