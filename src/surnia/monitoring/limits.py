"""What a piece of work may use, and when it must stop."""

from __future__ import annotations

import mmap
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from surnia.errors import LimitError


class Limits:
    """Work polls `check`. To cancel for another cause, override that."""

    def __init__(self, threads: int | None = None, max_memory: int | None = None) -> None:
        """`max_memory` is in bytes, for the whole process."""
        self.max_threads = max(1, min(int(threads), 256)) if threads else None
        self.threads = self.max_threads or _default_threads()
        self.max_memory = max_memory
        self._limit: tuple[float, float] | None = None  # the seconds allowed, and when they end

    @property
    def time_limit(self) -> float | None:
        """The seconds that are allowed, if a limit is running."""
        return self._limit[0] if self._limit else None

    @property
    def time_left(self) -> float:
        return self._limit[1] - time.monotonic() if self._limit else float("inf")

    def check(self) -> None:
        """Raise LimitError if time or memory has run out."""
        if self._limit and time.monotonic() > self._limit[1]:
            raise LimitError(f"no answer within the time limit of {self._limit[0]:g} s")
        if self.max_memory and (used := resident_bytes()) > self.max_memory:
            raise LimitError(
                f"no answer within the memory limit of {self.max_memory >> 20:,} MB ({used >> 20:,} MB used)"
            )

    @contextmanager
    def within(self, seconds: float | None) -> Iterator[None]:
        """Set a time limit, unless one is running already."""
        outer = self._limit
        if outer is None and seconds is not None:
            self._limit = (seconds, time.monotonic() + seconds)
        try:
            yield
        finally:
            self._limit = outer


def resident_bytes() -> int:
    """The memory in use; its peak where the system does not tell that, and 0 where it tells neither."""
    if sys.platform == "linux":
        with open("/proc/self/statm", "rb") as file:
            return int(file.read().split()[1]) * mmap.PAGESIZE
    elif sys.platform == "darwin":
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    else:
        return 0


def _default_threads() -> int:
    return min(16, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
