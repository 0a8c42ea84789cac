"""What must not be released: an inconsistency, unsatisfiable classes or properties, and forbidden equivalences."""

from __future__ import annotations

from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

from surnia import model as m
from surnia.model.arrays import Ids, ids, joined, where
from surnia.model.expressions import TOP_DATATYPE
from surnia.reasoning.tasks import Tasks
from surnia.results.result import Provenance


class Faults(NamedTuple):
    inconsistent: bool = False
    classes: Ids = ids()  # unsatisfiable
    properties: Ids = ids()  # unsatisfiable
    equivalences: tuple[tuple[int, int], ...] = ()  # for each group of equivalent classes, its first forbidden pair
    groups: tuple[Ids, ...] = ()


class InvalidReleaseError(Exception):
    """All the faults are proved, whatever was set aside."""

    def __init__(self, tasks: Tasks, faults: Faults, provenance: Provenance) -> None:
        super().__init__(faults)
        self.tasks, self.faults, self.provenance = tasks, faults, provenance


def require_consistency(tasks: Tasks) -> Provenance:
    proved, provenance = tasks.inconsistency
    if proved:
        raise InvalidReleaseError(tasks, Faults(inconsistent=True), provenance)
    return provenance


def validate(tasks: Tasks, equivalent_classes_allowed: str) -> list[Provenance]:
    """Raises InvalidReleaseError."""
    require_consistency(tasks)
    table, hierarchy, provenance = tasks.table, tasks.taxonomy.hierarchy, tasks.taxonomy.provenance
    if len(classes := hierarchy.entities[hierarchy.unsatisfiable]):
        raise InvalidReleaseError(tasks, Faults(classes=classes), provenance)
    roles, data = (tasks.store.with_extremes(kind)[2:] for kind in (m.ObjectProperty, m.DataProperty))
    found = [provenance]
    if len(roles) + len(data):
        subjects = joined(
            table.make_all(m.ObjectSomeValuesFrom, roles, table.intern(m.THING)),
            table.make_all(m.DataSomeValuesFrom, data, table.intern(TOP_DATATYPE)),
        )
        empty, of_properties = tasks.subsumed_by(table.intern(m.NOTHING), subjects)
        if len(empty):
            raise InvalidReleaseError(tasks, Faults(properties=joined(roles, data)[empty]), of_properties)
        found.append(of_properties)
    if equivalent_classes_allowed != "all" and (faults := _equivalences(tasks, equivalent_classes_allowed)).groups:
        raise InvalidReleaseError(tasks, faults, provenance)
    return found


def _equivalences(tasks: Tasks, allowed: str) -> Faults:
    """Two classes are asserted to be equivalent if one axiom has both."""
    table, taxonomy = tasks.table, tasks.taxonomy
    members, stating = taxonomy.hierarchy.members, defaultdict[int, set[int]](set)
    nodes = where(members.lengths > 1)
    if len(nodes) and allowed == "asserted-only":
        owners, operands = table.all_arguments(tasks.store.of(m.EquivalentClasses))
        for owner, operand in zip(owners.tolist(), operands.tolist(), strict=True):
            stating[operand].add(owner)
    pairs, groups = [], []
    for node in nodes.tolist():
        group = taxonomy.hierarchy.entities[members.of(node)]
        group = group[table.string_order(group)]
        unstated = (pair for pair in combinations(group.tolist(), 2) if stating[pair[0]].isdisjoint(stating[pair[1]]))
        if pair := next(unstated, None):
            pairs.append(pair)
            groups.append(group)
    return Faults(equivalences=tuple(pairs), groups=tuple(groups))
