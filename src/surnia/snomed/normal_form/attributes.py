"""The attributes of every concept, its own and its parents', less the redundant ones."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from surnia.model.arrays import Ids, Lists
from surnia.monitoring.monitor import Monitor
from surnia.snomed import _redundancy
from surnia.snomed.normal_form.definitions import Attributes, Kind, Stated
from surnia.snomed.normal_form.parents import ConceptHierarchy
from surnia.snomed.normal_form.rows import Rows


class NecessaryGroups(NamedTuple):
    attributes: Attributes
    members: Lists  # the attributes of each group
    kinds: Ids
    concepts: Ids  # positions in the class hierarchy, by ascending identifier: one for each group that a concept has
    groups: Ids  # that group; a concept's numbered ones come last


def necessary_groups(stated: Stated, classes: ConceptHierarchy, monitor: Monitor) -> NecessaryGroups:
    members, of_nodes = _redundancy.necessary(stated.definitions, monitor.limits.threads, monitor)
    owners, groups = Lists(*of_nodes).pairs(classes.hierarchy.node[classes.ascending])
    return NecessaryGroups(
        stated.attributes, Lists(*members), stated.definitions.kinds, classes.ascending[owners], groups
    )


def attribute_rows(necessary: NecessaryGroups, classes: ConceptHierarchy) -> Rows:
    """By ascending source. The groups of each are numbered from 1."""
    attributes, members, kinds, concepts, groups = necessary
    are_numbered = kinds[groups] == Kind.GROUPED
    counted = np.cumsum(are_numbered, dtype=np.int32)
    earlier = np.maximum.accumulate(np.where(np.diff(concepts, prepend=-1), counted - are_numbered, 0))
    owners, each = members.pairs(groups)
    sources = classes.identifiers[concepts]
    return Rows.new(sources[owners], attributes.types[each], attributes.targets[each], (counted - earlier)[owners])
