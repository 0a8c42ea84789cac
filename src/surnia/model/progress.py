"""How long work says where it is, and is told to stop."""

from __future__ import annotations

import mmap
import os
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from surnia.errors import LimitError

Listener = Callable[[str, int, int], None]


class Progress:
    """Passed down to readers and engines. Kernels call it some ten times a second, and stop if it raises."""

    def __init__(self, listener: Listener | None = None) -> None:
        self.seconds: dict[str, float] = {}  # spent in each phase, less the phases inside it
        self.counts: Counter[str] = Counter()  # of whatever an engine reports
        self.threads = default_threads()  # that reading may use
        self.max_memory: int | None = None  # bytes, of the whole process
        self._listener = listener
        self._phase = ""
        self._limit: tuple[float, float] | None = None  # the seconds allowed, and when they end

    def __call__(self, done: int = 0, total: int = 0) -> None:
        """Report how much of the current phase is done; a total of 0 means unknown."""
        self.check()
        if self._listener:
            self._listener(self._phase, done, total)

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
    def phase(self, name: str) -> Iterator[None]:
        outer, self._phase, start = self._phase, name, time.perf_counter()
        try:
            self()
            yield
        finally:
            spent = time.perf_counter() - start
            self.seconds[name] = self.seconds.get(name, 0) + spent
            if outer:
                self.seconds[outer] = self.seconds.get(outer, 0) - spent
            self._phase = outer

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


def default_threads() -> int:
    return min(16, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
