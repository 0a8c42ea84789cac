"""Whether a database's tables are still as they were. Each source gives a fingerprint before it is first read."""

from __future__ import annotations

import glob
import os
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from typing import NamedTuple

from surnia.errors import InputError

Fingerprint = Callable[[], object]


class _Taken(NamedTuple):
    fingerprint: Fingerprint
    value: object
    outdates_results: bool  # not if statements read a copy of the rows, which stays as it is


class Watch:
    """The fingerprints of one database's sources. A source that has none gives `object`, which never repeats."""

    def __init__(self) -> None:
        self._taken: dict[Hashable, _Taken] = {}
        self._scans: dict[Hashable, Fingerprint] = {}
        self._is_kept = self.has_read_rows = False

    def add(self, key: Hashable, fingerprint: Fingerprint, *, is_copied: bool = False) -> None:
        if (key, is_copied) not in self._taken:
            self._taken[key, is_copied] = _Taken(fingerprint, _value(fingerprint), not is_copied)

    def add_files(self, pattern: str, *, is_copied: bool = False) -> None:
        """A file that has been copied may be deleted, as a temporary one is: it then has no newer rows."""
        _let_clock_tick(pattern)
        if_deleted = _stamps(pattern) if is_copied and os.path.isfile(pattern) else {}
        self.add(pattern, lambda: _stamps(pattern) or if_deleted, is_copied=is_copied)

    def add_scan(self, key: Hashable, fingerprint: Fingerprint) -> None:
        """One that reads every row. It is taken only if the database is kept, and something is derived from rows."""
        self._scans[key] = fingerprint
        self._take_scans()

    def keep(self) -> None:
        """The database is to serve more than one question."""
        self._is_kept = True
        self._take_scans()

    def note_reading(self) -> None:
        """Rows are about to be read for a check or a plan, and not as answers."""
        self.has_read_rows = True
        self._take_scans()

    def has_changed(self, *, copies: bool = True) -> bool:
        """Without `copies`, only whether a statement would now read other rows."""
        asked = [each for each in list(self._taken.values()) if copies or each.outdates_results]
        return any(_value(each.fingerprint) != each.value for each in asked)

    def _take_scans(self) -> None:
        if self._is_kept and self.has_read_rows:
            for key, fingerprint in list(self._scans.items()):
                value = _value(fingerprint)
                # Rows that differ at each reading, as random ones do, could never be read if that were refused.
                self._taken[key] = _Taken(fingerprint, value, _value(fingerprint) == value)
                del self._scans[key]


def anchored(pattern: str) -> str:
    """A path or a glob that means the same in any working folder."""
    if "://" in pattern or os.path.isabs(pattern := os.path.expanduser(pattern)):
        return pattern
    return os.path.join(os.getcwd() if os.path.exists(pattern) else glob.escape(os.getcwd()), pattern)


def _value(fingerprint: Fingerprint) -> object:
    """A source that cannot be read counts as changed. Opening it again then says what is wrong."""
    try:
        return fingerprint()
    except InputError:
        return object()


def _let_clock_tick(pattern: str) -> None:
    """Where a file system counts in whole seconds, or in twos, a second write so soon would leave the same times."""
    times = (stamp[2:] for stamp in _stamps(pattern).values())
    ages = [time.time() - modified / 1e9 for modified, changed in times if not (modified % 10**9 or changed % 10**9)]
    time.sleep(max((2 - age for age in ages if 0 <= age < 2), default=0))


def _stamps(pattern: str) -> dict[str, tuple[int, ...]]:
    """The time of the inode's change tells of a file that was rewritten and given its old date."""
    found: dict[str, tuple[int, ...]] = {}
    for path in _files(os.path.expanduser(pattern)):
        with suppress(OSError):
            status = os.stat(path)
            found[path] = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return found


def _files(pattern: str) -> Iterator[str]:
    if os.path.isdir(pattern):
        return (os.path.join(folder, name) for folder, _, names in os.walk(pattern) for name in names)
    found = [pattern] if os.path.exists(pattern) else glob.iglob(pattern, recursive=True)
    return (path for path in found if not os.path.isdir(path))
