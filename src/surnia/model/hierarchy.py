"""From all subsumers to a hierarchy of equivalence classes, by transitive reduction in the kernel; and its repair."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from surnia.model import _table
from surnia.model.arrays import Ids, Lists, distinct, ids, is_among, joined, where
from surnia.model.revised_lists import RevisedLists
from surnia.monitoring.limits import Limits
from surnia.monitoring.monitor import Monitor

BOTTOM, TOP = 0, 1

_ALONE = Monitor(Limits(threads=1))


class Hierarchy:
    """A preorder on some entities: the bottom, the top, and then the rest by ascending id. It never changes.

    All else is said of their positions. A node is a set of equivalent positions, and is known by the least of them.
    """

    def __init__(self, entities: Ids, node: Ids, above: RevisedLists, parents: RevisedLists) -> None:
        self.entities, self.node, self._above, self._parents = entities, node, above, parents

    @classmethod
    def reduced(cls, entities: Ids, above: Lists, monitor: Monitor) -> Hierarchy:
        """`above` lists all that subsumes each position, itself included; for an unsatisfiable one, just BOTTOM."""
        with monitor.phase("reducing"):
            node, parents = _reduction(above, monitor)
        return cls(entities, node, RevisedLists(above), RevisedLists(parents))

    def of(self, entities: Ids) -> Hierarchy:
        """The same, with other ids."""
        return Hierarchy(entities, self.node, self._above, self._parents)

    def repaired(self, entities: Ids, changed: Ids, subsumers: Lists) -> Hierarchy:
        """With other entities, and new subsumers, which are entities too, for some distinct ones.

        Those must include the new entities, and all that is or was below one whose subsumers differ. The reduction of
        what is above them is then all that needs to be computed.
        """
        kept = (
            (self.node, self._above, self._parents) if extends(entities, self.entities) else self._renumbered(entities)
        )
        old_node, old_above, old_parents = kept
        keys, size = positions_in(entities, changed), len(entities)
        members = positions_in(entities, subsumers.members)
        above = old_above.replaced(keys, Lists(subsumers.starts, members), size)
        part = distinct(joined([BOTTOM], keys, members))
        owners, upper = above.pairs(part)
        local = Lists.sized(np.bincount(owners), ids(part.searchsorted(upper)))
        (local_node, local_parents), places = _reduction(local, _ALONE), ids(part.searchsorted(keys))
        node = np.empty(size, dtype=np.int32)
        node[: len(old_node)] = old_node[:size]
        node[keys] = part[local_node[places]]
        owners, parents = local_parents.pairs(places)
        direct = Lists.sized(np.bincount(owners, minlength=len(keys)), part[parents])
        return Hierarchy(entities, node, above, old_parents.replaced(keys, direct, size))

    def _renumbered(self, entities: Ids) -> tuple[Ids, RevisedLists, RevisedLists]:
        """What is said of a new entity, or of one that was below a lost one, is wrong until it is repaired."""
        new, old = positions_in(entities, self.entities), positions_in(self.entities, entities)
        above, parents = (renumbered(each, old, new) for each in (self.above, self.parents))
        return new[self.node[old]], above, parents

    # For one node or a few, in time that follows the answer.

    def positions(self, entities: Ids) -> Ids:
        return positions_in(self.entities, entities)

    def at_or_above(self, node: int) -> Ids:
        return where(self.node != BOTTOM) if node == BOTTOM else self._above.of(node)

    def at_or_below(self, node: int) -> Ids:
        return self._above.keys_with(node)

    def members_of(self, nodes: Ids) -> Ids:
        if len(nodes) == 1 and nodes[0] == BOTTOM:
            return where(self.node == BOTTOM)
        owners, upper = self._above.pairs(nodes)
        return upper[np.equal(self.node[upper], nodes[owners])]

    def directly_above(self, node: int) -> Ids:
        if node != BOTTOM:
            return self.members_of(self._parents.of(node))
        return where((self.node != BOTTOM) & (self.children.lengths == 0)[self.node])

    def directly_below(self, node: int) -> Ids:
        """The unsatisfiable are nobody's children."""
        return self._parents.keys_with(node)

    def most_specific(self, positions: Ids) -> Ids:
        """Of a set that is closed upwards."""
        return positions[~is_among(self.node[positions], self._parents.pairs(positions)[1])]

    def most_general(self, positions: Ids) -> Ids:
        """Of a set that is closed downwards, the bottom aside."""
        owners, parents = self._parents.pairs(positions)
        return np.delete(positions, owners[is_among(parents, positions)])

    # For all nodes at once.

    @property
    def above(self) -> Lists:
        return self._above.whole

    @property
    def parents(self) -> Lists:
        """The nodes directly above each position."""
        return self._parents.whole

    @cached_property
    def unsatisfiable(self) -> Ids:
        return where(self.node == BOTTOM)[1:]

    @cached_property
    def members(self) -> Lists:
        """The positions in each node."""
        return Lists.grouped(self.node, np.arange(len(self.node), dtype=np.int32), len(self.node))

    @cached_property
    def children(self) -> Lists:
        """The nodes directly below each node, the bottom aside."""
        nodes = where(self.node == np.arange(len(self.node)))
        owners, parents = self.parents.pairs(nodes)
        return Lists.grouped(parents, nodes[owners], len(self.node))

    def lowest(self, sets: Lists) -> Lists:
        """The most specific nodes of each set of positions. The sets must be closed upwards."""
        return Lists(*_table.lowest(sets, self.above, self.node, False, 1, _ALONE))


class Typing:
    """The classes of some individuals, which ascend, as positions in a hierarchy. It never changes."""

    def __init__(self, hierarchy: Hierarchy, individuals: Ids, types: RevisedLists) -> None:
        self.hierarchy, self.individuals, self._types = hierarchy, individuals, types

    def repaired(self, hierarchy: Hierarchy, individuals: Ids, changed: Ids, types: Lists) -> Typing:
        """As for a hierarchy."""
        kept, classes = self._types, self.hierarchy.entities
        if not (extends(hierarchy.entities, classes) and extends(individuals, self.individuals)):
            old = ids(self.individuals.searchsorted(individuals).clip(max=len(self.individuals) - 1))
            kept = renumbered(self.types, old, hierarchy.positions(classes))
        keys, lists = ids(individuals.searchsorted(changed)), Lists(types.starts, hierarchy.positions(types.members))
        return Typing(hierarchy, individuals, kept.replaced(keys, lists, len(individuals)))

    def types_of(self, individual: int) -> Ids:
        return self._types.of(int(self.individuals.searchsorted(np.int32(individual))))

    def instances(self, node: int, *, direct: bool) -> Ids:
        found = self._types.keys_with(node)
        if direct:
            owners, types = self._types.pairs(found)
            found = np.delete(found, owners[is_among(types, self.hierarchy.directly_below(node))])
        return self.individuals[found]

    @property
    def types(self) -> Lists:
        return self._types.whole

    @cached_property
    def direct(self) -> Lists:
        """The most specific nodes of each individual."""
        return self.hierarchy.lowest(self.types)


def positions_in(entities: Ids, wanted: Ids) -> Ids:
    """Of a hierarchy's entities. One that is not there gets the position of another."""
    found = entities[2:].searchsorted(wanted) + 2
    found[(found == len(entities)) | (wanted == entities[TOP])] = TOP
    found[wanted == entities[BOTTOM]] = BOTTOM
    return ids(found)


def extends(some: Ids, others: Ids) -> bool:
    """Whether one array begins with the other, so that positions mean the same in both."""
    return some is others or np.array_equal(some[: len(others)], others[: len(some)])


def renumbered(lists: Lists, old_keys: Ids, new_members: Ids) -> RevisedLists:
    return RevisedLists(Lists.sized(lists.lengths[old_keys], new_members[lists.pairs(old_keys)[1]]))


def _reduction(above: Lists, monitor: Monitor) -> tuple[Ids, Lists]:
    node = _table.representatives(above)
    return node, Lists(*_table.lowest(above, above, node, True, monitor.limits.threads, monitor))
