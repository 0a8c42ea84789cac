"""Numbers the groups of the normal form so that the most published rows stay as they are."""

from __future__ import annotations

import numpy as np

from surnia.model.arrays import Ids, Lists, Numbers, first_positions, ids, is_among, mask_of, where
from surnia.snomed.normal_form.rows import Rows


def group_numbers(rows: Rows, published: Rows, equal: tuple[Ids, Ids]) -> Ids:
    """For each of `rows`, which are sorted by source, and whose groups are each in one piece and numbered from 1.

    `equal` pairs rows with published ones that differ at most in their group, the preferred ones first.
    """
    new, old = equal
    are_numbered = (rows.group[new] > 0) & (published.group[old] > 0)
    if not are_numbered.any():
        return rows.group
    new, old = new[are_numbered], old[are_numbered]
    begins_concept = np.diff(rows.source, prepend=0) != 0
    begins_group = (rows.group > 0) & (begins_concept | (np.diff(rows.group, prepend=0) != 0))
    group_of, first_rows = ids(np.cumsum(begins_group) - 1), where(begins_group)
    concepts = np.cumsum(begins_concept)[first_rows]
    sizes = np.bincount(group_of[rows.group > 0])

    # A candidate is a group with a number under which some of its rows are published.
    _, first = np.unique(_paired(new, published.group[old]), return_index=True)
    new, old = new[first], old[first]
    _, first, candidate_of, shared = np.unique(_paired(group_of[new], published.group[old]), True, True, True)
    groups, numbers = group_of[new[first]], published.group[old[first]]
    active = np.bincount(candidate_of, published.active[old])
    ranking = np.lexsort((old[first], -shared, -active))
    ranking = ranking[((active > 0) | (shared == sizes[groups]))[ranking]]
    groups, numbers = groups[ranking], numbers[ranking]
    chosen = _greedy_matching(groups, ids(np.unique(_paired(concepts[groups], numbers), return_inverse=True)[1]))

    result = np.zeros(len(first_rows), dtype=np.int32)
    result[groups[chosen]] = numbers[chosen]
    # The others get the least free numbers. A concept with n groups has enough of those up to n.
    offered = rows.group[first_rows]
    are_free = ~is_among(_paired(concepts, offered), _paired(concepts, result))
    free = Lists.grouped(ids(concepts[are_free]), offered[are_free], concepts[-1] + 1)
    waiting = concepts[result == 0]
    result[result == 0] = free.members[free.starts[waiting] + np.arange(len(waiting)) - waiting.searchsorted(waiting)]
    return ids(np.where(rows.group > 0, result[group_of], 0))


def _paired(first: Ids | Numbers, second: Ids) -> Numbers:
    return first.astype(np.int64) << 32 | second


def _greedy_matching(left: Ids, right: Ids) -> Ids:
    """The positions of the pairs that are taken if each is taken in turn unless one of its ends is."""
    open_pairs, are_taken = ids(np.arange(len(left))), np.zeros(len(left), dtype=np.bool_)
    while len(open_pairs):
        these, those = left[open_pairs], right[open_pairs]
        are_first = first_positions(these) & first_positions(those)
        are_taken[open_pairs[are_first]] = True
        are_blocked = (
            mask_of(these[are_first], these.max() + 1)[these] | mask_of(those[are_first], those.max() + 1)[those]
        )
        open_pairs = open_pairs[~are_blocked]
    return where(are_taken)
