"""Lists of integers of which a few are replaced at a time, while every earlier version stays as it was."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from surnia.model.arrays import Ids, Lists, ids, joined, where


class RevisedLists:
    """All versions share one log of lists, which only grows. Each has its own array from keys to rows of the log."""

    def __init__(self, lists: Lists | _Log, rows: Ids | None = None) -> None:
        self._log, self._rows = lists if isinstance(lists, _Log) else _Log(lists, 0, 0), rows

    def __reduce__(self) -> tuple[Any, ...]:
        return RevisedLists, (self.whole,)

    @cached_property
    def whole(self) -> Lists:
        """As plain lists, which takes a pass over them all."""
        log, rows = self._log, self._rows
        if rows is None:
            return log.base
        return Lists.sized(log.lists.starts[rows + 1] - log.lists.starts[rows], log.lists.pairs(rows)[1])

    def of(self, key: int) -> Ids:
        return self._log.lists.of(key if self._rows is None else self._rows[key])

    def pairs(self, keys: Ids) -> tuple[Ids, Ids]:
        return self._log.lists.pairs(keys if self._rows is None else self._rows[keys])

    def keys_with(self, member: int) -> Ids:
        log, inverted = self._log, self._log.inverted
        found = inverted.of(member) if member < len(inverted.starts) - 1 else ids()
        if self._rows is None:
            return found
        starts, first = log.lists.starts[: log.count + 1], len(log.base.starts) - 1
        places = where(log.lists.members[starts[first] : starts[-1]] == member) + starts[first]
        later = ids(starts.searchsorted(places, "right") - 1)
        keys, rows = joined(found, log.keys[later - first]), joined(found, later)
        return keys[where((keys < len(self._rows)) & (self._rows.take(keys, mode="clip") == rows))]

    def replaced(self, keys: Ids, lists: Lists, size: int) -> RevisedLists:
        """With the given lists for some distinct keys, among which are all the new ones below `size`."""
        log, old = self._log, self._rows
        if not log.has_room(lists):
            whole = self.whole
            log, old = (
                _Log(whole, len(keys) + len(whole.starts) // 4, len(lists.members) + len(whole.members) // 4),
                None,
            )
        old = np.arange(len(log.base.starts) - 1, dtype=np.int32) if old is None else old
        rows = np.empty(size, dtype=np.int32)
        rows[: len(old)] = old[:size]
        rows[keys] = log.append(keys, lists)
        return RevisedLists(log, rows)


class _Log:
    """Some base lists, and room for more."""

    def __init__(self, base: Lists, more_lists: int, more_members: int) -> None:
        self.count, self.keys = len(base.starts) - 1, np.empty(more_lists, dtype=np.int32)
        self.lists = Lists(_with_room(base.starts, more_lists), _with_room(base.members, more_members))
        self.base = Lists(self.lists.starts[: self.count + 1], self.lists.members[: len(base.members)])

    @cached_property
    def inverted(self) -> Lists:
        return self.base.inverted(int(self.base.members.max(initial=-1)) + 1)

    def has_room(self, more: Lists) -> bool:
        starts, members = self.lists
        return self.count + len(more.starts) <= len(starts) and starts[self.count] + more.starts[-1] <= len(members)

    def append(self, keys: Ids, more: Lists) -> Ids:
        """The rows that the lists get."""
        (starts, members), row, first = self.lists, self.count, len(self.base.starts) - 1
        end, last = starts[row], row + len(keys)
        members[end : end + len(more.members)] = more.members
        starts[row + 1 : last + 1] = more.starts[1:] + end
        self.keys[row - first : last - first] = keys
        self.count = last
        return np.arange(row, last, dtype=np.int32)


def _with_room(values: Ids, more: int) -> Ids:
    if not more:
        return values
    roomy = np.empty(len(values) + more, dtype=np.int32)
    roomy[: len(values)] = values
    return roomy
