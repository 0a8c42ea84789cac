"""Compares the normal form with the published relationships: which rows stay, come, return and go."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from surnia.model.arrays import Ids, Mask, Numbers, first_positions, is_among, mask_of, stable_order, where
from surnia.snomed.normal_form.group_numbers import group_numbers
from surnia.snomed.normal_form.published import Published
from surnia.snomed.normal_form.rows import Rows, by_source, concatenated, matches, merged
from surnia.snomed.normal_form.values import ConcreteValues


class Comparison(NamedTuple):
    whole: Rows  # the active relationships of the release once the delta is applied
    delta: Rows  # the active ones first


def compared(rows: Rows, defined: Numbers, published: Published, values: ConcreteValues) -> Comparison:
    """`rows` are sorted by source. An active concept that is not `defined`, and has none, keeps its published rows."""
    if (are_inactive := is_among(rows.source, published.inactive_concepts)).any():
        rows = rows.at(~are_inactive)
    existing = published.rows
    if not len(existing.source):
        return Comparison(rows, rows)
    new, old = matches(*((each.source, each.type, values.by_value(each.target)) for each in (rows, existing)))
    order = stable_order(old)
    new, old = new[order], old[order]
    rows = rows._replace(group=group_numbers(rows, existing, (new, old)))
    new, old = _successions(rows, existing, new, old)

    rows = rows._replace(id=rows.id.copy(), target=rows.target.copy())
    rows.id[new], rows.target[new] = existing.id[old], existing.target[old]
    are_unchanged = mask_of(new[existing.active[old] & (existing.group[old] == rows.group[new])], len(rows.source))
    others = by_source(existing.at(existing.active & ~mask_of(old, len(existing.source))))
    are_kept = is_among(others.source, published.active_concepts)
    are_kept &= ~is_among(others.source, defined) & ~is_among(others.source, rows.source)
    retired = others.at(~are_kept)
    return Comparison(
        merged(others.at(are_kept), rows),
        concatenated(rows.at(~are_unchanged), retired._replace(active=~retired.active)),
    )


def _successions(rows: Rows, existing: Rows, new: Ids, old: Ids) -> tuple[Ids, Ids]:
    """Of the pairs that differ at most in their group, those in which the row takes over the existing one's id.

    It prefers an active row in its group; then, if it is alone in a numbered group, an active row in group 0, as when
    a release goes over from stated relationships to axioms; and then an inactive row in its group.
    """
    in_same_group, are_active = rows.group[new] == existing.group[old], existing.active[old]
    moves = _are_alone(rows)[new] & (existing.group[old] == 0) & (existing.id[old] > 0)
    preferences = in_same_group & are_active, moves & are_active, in_same_group & ~are_active
    pairs = np.concatenate([where(each) for each in preferences])
    pairs = pairs[first_positions(new[pairs])]
    return new[pairs], old[pairs]


def _are_alone(rows: Rows) -> Mask:
    """Which rows are all of a numbered group. No other row of their source is like them, or they would be redundant."""
    begins = (np.diff(rows.source, prepend=0, append=0) != 0) | (np.diff(rows.group, prepend=0, append=0) != 0)
    are_alone: Mask = begins[:-1] & begins[1:] & (rows.group > 0)
    return are_alone
