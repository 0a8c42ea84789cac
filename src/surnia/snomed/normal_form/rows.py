"""Relationships as columns of integers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from surnia.model.arrays import Ids, Mask, Numbers, ids, mask_of, ranges

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_MULTIPLIER = 0x1E3779B97F4A7C15  # odd, and without a pattern


class Rows(NamedTuple):
    source: Numbers
    type: Numbers
    target: Numbers  # a concept; or, if negative, one of the `ConcreteValues`
    group: Ids
    id: Numbers  # 0 if it has none yet
    active: Mask

    @classmethod
    def new(cls, source: Numbers, type: ArrayLike, target: Numbers, group: ArrayLike = 0) -> Rows:
        """A single number stands for a column of copies."""
        size = len(source)
        types, groups = np.full(size, type, np.int64), np.full(size, group, np.int32)
        return cls(source, types, target, groups, np.zeros(size, np.int64), np.ones(size, np.bool_))

    def at(self, which: Ids | Mask | Numbers | slice) -> Rows:
        return Rows._make(column[which] for column in self)


def concatenated(*parts: Rows) -> Rows:
    return Rows._make(map(np.concatenate, zip(*parts, strict=True)))


def by_source(rows: Rows) -> Rows:
    """The rows of one source stay in their order."""
    return rows.at(np.argsort(rows.source, kind="stable"))


def merged(first: Rows, second: Rows) -> Rows:
    """Both are sorted by source, and so is the result. Of one source's rows, those of `first` come first."""
    places = second.source.searchsorted(first.source) + np.arange(len(first.source))
    are_second = ~mask_of(places, len(first.source) + len(second.source))
    rows = Rows._make(np.empty(len(are_second), column.dtype) for column in second)
    for column, one, other in zip(rows, first, second, strict=True):
        column[places], column[are_second] = one, other
    return rows


def matches(left: Sequence[Numbers], right: Sequence[Numbers]) -> tuple[Ids, Ids]:
    """A join of two tables on all their columns: the positions of each pair of equal rows."""
    if not (len(left[0]) and len(right[0])):
        return ids(), ids()
    (these, here), (those, there) = _sorted_hashes(left), _sorted_hashes(right)
    first = ids(those.searchsorted(these))
    counts = ids(those.searchsorted(these, "right")) - first
    here, there = np.repeat(here, counts), there[ranges(first, counts)]
    are_equal = np.logical_and.reduce([one[here] == other[there] for one, other in zip(left, right, strict=True)])
    return here[are_equal], there[are_equal]


def _sorted_hashes(columns: Sequence[Numbers]) -> tuple[Numbers, Ids]:
    hashes = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        hashes = (hashes ^ (hashes >> 32) ^ column) * _MULTIPLIER
    keyed = np.sort(hashes >> 31 << 31 | np.arange(len(hashes)))  # several times faster than an argsort
    return keyed >> 31, ids(keyed & 0x7FFFFFFF)
