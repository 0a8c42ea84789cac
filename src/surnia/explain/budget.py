"""Time for a search that may stop early, and still leaves time to say what it found."""

from __future__ import annotations

import math
import time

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
        self._outer = outer
        self.allowed = max(0, min(math.inf if seconds is None else seconds, _SHARE * outer.time_left))
        self._end = time.monotonic() + self.allowed

    def check(self) -> None:
        self._outer.check()
        if time.monotonic() > self._end:
            raise BudgetError(f"the search was stopped after {self.allowed:.3g} s")


def search_limit(monitor: Monitor) -> float:
    """The seconds for a search that can take exponential time: all that the user allows, if that is said."""
    engines = sum(monitor.statistics.seconds.get(phase, 0) for phase in _ENGINE_PHASES)
    return monitor.limits.time_limit or max(_LEAST_LIMIT, _TIMES * engines)
