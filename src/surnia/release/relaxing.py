"""Relax: from A ≡ B ⊓ ∃r.C come A ⊑ B and A ⊑ ∃r.C, for readers that know only subclass axioms."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, ids, joined, where
from surnia.model.table import TermTable
from surnia.release.release_state import ReleaseState
from surnia.release.subsumptions import sides


class RelaxOptions(NamedTuple):
    enforce_obo_format: bool = False
    exclude_named_classes: bool = True
    include_subclass_of: bool = False


def relax(state: ReleaseState, options: RelaxOptions) -> ReleaseState:
    table = state.own.table
    classes, supers = _definitions(table, state.own.of(m.EquivalentClasses), options.exclude_named_classes)
    if options.include_subclass_of:
        subs, stated = sides(table, state.own.of(m.SubClassOf))
        wanted = table.are(subs, m.Class) & ~table.are(stated, m.Class)
        classes, supers = joined(classes, subs[wanted]), joined(supers, stated[wanted])
    classes, supers = _conjuncts(table, classes, supers)
    supers = _as_existentials(table, supers)
    simple = table.are(supers, m.ObjectSomeValuesFrom)
    if options.enforce_obo_format:
        roles, fillers = (table.argument(supers[simple], position) for position in range(2))
        simple[where(simple)] = table.are(roles, m.ObjectProperty) & table.are(fillers, m.Class)
    kept = simple | table.are(supers, m.Class)
    return state.adding(table.make_all(m.SubClassOf, classes[kept], supers[kept]))


def _definitions(table: TermTable, equivalences: Ids, exclude_named: bool) -> tuple[Ids, Ids]:
    """Each named operand, with each of the other operands."""
    owners, operands = table.all_arguments(equivalences)
    named = table.are(operands, m.Class)
    which, others = table.all_arguments(equivalences[owners[named]])
    classes = operands[named][which]
    kept = ~table.are(others, m.Class) if exclude_named else others != classes
    return classes[kept], others[kept]


def _conjuncts(table: TermTable, classes: Ids, supers: Ids) -> tuple[Ids, Ids]:
    """The same pairs, with intersections decomposed however they are nested."""
    found = [(ids(), ids())]
    while len(supers):
        nested = table.are(supers, m.ObjectIntersectionOf)
        found.append((classes[~nested], supers[~nested]))
        owners, supers = table.all_arguments(supers[nested])
        classes = classes[nested][owners]
    return joined(*(each[0] for each in found)), joined(*(each[1] for each in found))


def _as_existentials(table: TermTable, expressions: Ids) -> Ids:
    """∃r.C in place of at least, or exactly, n r.C with n > 0. An upper bound implies no successor."""
    counting = where(table.are(expressions, m.ObjectMinCardinality, m.ObjectExactCardinality))
    numbers = table.strings(table.argument(expressions[counting], 0))
    counting = counting[np.array([bool(number.strip("0")) for number in numbers], dtype=np.bool_)]
    weakened = expressions.copy()
    parts = (table.argument(expressions[counting], position) for position in (1, 2))
    weakened[counting] = table.make_all(m.ObjectSomeValuesFrom, *parts)
    return weakened
