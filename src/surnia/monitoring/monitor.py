"""The limits, progress and statistics of some work, as they are passed down to readers and engines."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager

from surnia.monitoring.limits import Limits
from surnia.monitoring.progress import Progress
from surnia.monitoring.statistics import Statistics


class Monitor:
    def __init__(self, limits: Limits | None = None, progress: Progress | None = None) -> None:
        self.limits, self.progress, self.statistics = limits or Limits(), progress or Progress(), Statistics()

    def __call__(self, done: int = 0, total: int = 0) -> None:
        """Check the limits, and report progress. Kernels do so some ten times a second, and stop if it raises."""
        self.limits.check()
        self.progress.report(done, total)

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        outer, self.progress.phase, start = self.progress.phase, name, time.perf_counter()
        try:
            self()
            yield
        finally:
            self.statistics.add_time(name, outer, time.perf_counter() - start)
            self.progress.phase = outer
