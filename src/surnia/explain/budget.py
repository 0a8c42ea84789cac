"""Time for a search that may stop early, and still leaves time to say what it found."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from surnia.errors import LimitError
from surnia.monitoring.limits import Limits
from surnia.monitoring.monitor import Monitor

_LEAST_LIMIT = 20.0  # seconds
_TIMES = 4  # as long as the engines took, if that is more
_ENGINE_PHASES = ("normalising", "saturating", "clausifying", "searching", "chaining", "checking")
_SHARE = 0.8  # of the time that the user's limit leaves


class BudgetError(LimitError):
    """A budget is spent. The user's own limit is not."""


class Budget(Limits):
    """The limits of part of a job."""

    def __init__(self, outer: Limits, seconds: float | None = None) -> None:
        super().__init__(outer.max_threads, outer.max_memory)
        allowed = max(0, min(math.inf if seconds is None else seconds, _SHARE * outer.time_left))
        self._outer, self._deadline = outer, (time.monotonic() + allowed, allowed)

    def check(self) -> None:
        self._outer.check()
        if time.monotonic() > self._deadline[0]:
            raise BudgetError(f"the search was stopped after {self._deadline[1]:.3g} s")

    @contextmanager
    def at_most(self, seconds: float) -> Iterator[None]:
        """Spend no more than this on a block."""
        whole = self._deadline
        try:
            self._deadline = min(whole, (time.monotonic() + seconds, seconds))
            yield
        finally:
            self._deadline = whole


def search_limit(monitor: Monitor) -> float:
    """The seconds for a search that can take exponential time: all that the user allows, if that is said."""
    engines = sum(monitor.statistics.seconds.get(phase, 0) for phase in _ENGINE_PHASES)
    return monitor.limits.time_limit or max(_LEAST_LIMIT, _TIMES * engines)
