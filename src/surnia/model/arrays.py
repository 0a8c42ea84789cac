"""Integer arrays as columns of relations: the few operations that NumPy lacks or does slowly."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from surnia.model import _table

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Ids: TypeAlias = "np.ndarray[Any, np.dtype[np.int32]]"
Numbers: TypeAlias = "np.ndarray[Any, np.dtype[np.int64]]"
Mask: TypeAlias = "np.ndarray[Any, np.dtype[np.bool_]]"


def ids(values: ArrayLike = ()) -> Ids:
    return np.ascontiguousarray(values, dtype=np.int32)


_NONE = ids()
NO_ROWS = _NONE.reshape(0, 3)


def joined(*parts: ArrayLike) -> Ids:
    return np.concatenate([_NONE, *map(ids, parts)])


def rows(*columns: ArrayLike) -> Ids:
    """The matrix with these columns. A single number stands for a column of copies."""
    arrays = [np.asarray(column, dtype=np.int32) for column in columns]
    height = next((len(array) for array in arrays if array.size != 1), 1)
    matrix = np.empty((height, len(arrays)), dtype=np.int32)
    for position, array in enumerate(arrays):
        matrix[:, position] = array
    return matrix


def stacked(*parts: Ids) -> Ids:
    """Matrices of three columns, one below another."""
    return np.concatenate([NO_ROWS, *parts])


def where(mask: Mask) -> Ids:
    return ids(mask.ravel().nonzero()[0])


def mask_of(members: ArrayLike, size: int) -> Mask:
    mask = np.zeros(size, dtype=np.bool_)
    mask[ids(members)] = True
    return mask


def distinct(values: Ids) -> Ids:
    """The values in ascending order, each once."""
    ordered = np.sort(values)
    is_first = np.empty(len(ordered), dtype=np.bool_)
    is_first[:1], is_first[1:] = True, ordered[1:] != ordered[:-1]
    return ordered[is_first]


def is_among(values: Ids | Numbers, others: Ids | Numbers) -> Mask:
    """As `numpy.isin`, which takes ten times as long for a few, and for many that lie far apart."""
    ascending: Any = np.sort(others)
    return is_among_sorted(values, ascending)


def is_among_sorted(values: Ids | Numbers, ascending: Ids | Numbers) -> Mask:
    if not len(ascending):
        return np.zeros(len(values), dtype=np.bool_)
    return np.equal(ascending.take(ascending.searchsorted(values), mode="clip"), values)


def first_positions(values: Ids) -> Mask:
    """Which positions hold the first occurrence of their value."""
    positions, size = np.arange(len(values), dtype=np.int32), int(values.max(initial=0)) + 1
    if size > 64 * len(values):  # sorting a few costs less than a slot for every possible value
        values, size = ids(np.sort(values).searchsorted(values)), len(values)
    first = np.full(size, len(values), dtype=np.int32)
    np.minimum.at(first, values, positions)
    return np.equal(first[values], positions)


def stable_order(keys: Ids) -> Ids:
    """As a stable argsort of non-negative keys, but several times faster: NumPy sorts plain numbers with SIMD."""
    return np.sort(keys.astype(np.int64) << 32 | np.arange(len(keys))).astype(np.int32)


def ranges(starts: Ids, lengths: Ids) -> Ids:
    """All of `range(start, start + length)`, one after another."""
    ends = np.cumsum(lengths, dtype=np.int32)
    return ids(np.arange(ends[-1] if len(ends) else 0, dtype=np.int32) + np.repeat(starts - ends + lengths, lengths))


class Lists(NamedTuple):
    """A list of integers for each of the keys 0, 1, ...: key k has `members[starts[k]:starts[k + 1]]`."""

    starts: Ids
    members: Ids

    @classmethod
    def grouped(cls, keys: Ids, values: Ids, size: int) -> Lists:
        return cls.sized(np.bincount(keys, minlength=size), values[stable_order(keys)])

    @classmethod
    def sized(cls, lengths: ArrayLike, members: Ids) -> Lists:
        return cls(joined([0], np.cumsum(lengths)), members)

    @classmethod
    def from_lists(cls, lists: Sequence[Sequence[int] | Ids]) -> Lists:
        members = np.fromiter(chain.from_iterable(lists), dtype=np.int32)
        return cls.sized([len(each) for each in lists], members)

    @property
    def lengths(self) -> Ids:
        return self.starts[1:] - self.starts[:-1]

    def of(self, key: int) -> Ids:
        return self.members[self.starts[key] : self.starts[key + 1]]

    def inverted(self, size: int) -> Lists:
        """For each possible member below `size`, the keys that have it."""
        keys = np.repeat(np.arange(len(self.starts) - 1, dtype=np.int32), self.lengths)
        return Lists.grouped(self.members, keys, size)

    def replaced(self, keys: Ids, lists: Lists) -> Lists:
        """These lists, but with the given ones for some keys."""
        starts, lengths = self.starts[:-1].copy(), self.lengths
        starts[keys], lengths[keys] = lists.starts[:-1] + len(self.members), lists.lengths
        return Lists.sized(lengths, joined(self.members, lists.members)[ranges(starts, lengths)])

    def pairs(self, keys: Ids) -> tuple[Ids, Ids]:
        """Every member of every given key: the key's position in `keys`, and the member."""
        return _table.pairs(self.starts, self.members, ids(keys))
