"""Time for a search that may stop early, and still leaves time to say what it found."""

from __future__ import annotations

import math
import time

from surnia.errors import LimitError
from surnia.model.progress import Progress

_PATIENCE = 20.0  # seconds
_TIMES = 4  # as long as the engines took, if that is more
_ENGINE_PHASES = ("normalising", "saturating", "clausifying", "searching", "chaining", "checking")
_SHARE = 0.8  # of the time that the user's limit leaves


class BudgetError(LimitError):
    """A budget is spent. The user's own limit is not."""


class Budget(Progress):
    """The progress of part of a job. Its many small engine runs stay out of the job's statistics."""

    def __init__(self, outer: Progress, seconds: float | None = None) -> None:
        super().__init__()
        self._outer, self.threads, self.max_memory = outer, outer.threads, outer.max_memory
        self.allowed = max(0, min(math.inf if seconds is None else seconds, _SHARE * outer.time_left))
        self._end = time.monotonic() + self.allowed

    def check(self) -> None:
        self._outer.check()
        if time.monotonic() > self._end:
            raise BudgetError(f"the search was stopped after {self.allowed:.3g} s")


def patience(progress: Progress) -> float:
    """The seconds for a search that can take exponential time: all that the user allows, if that is said."""
    engines = sum(progress.seconds.get(phase, 0) for phase in _ENGINE_PHASES)
    return progress.time_limit or max(_PATIENCE, _TIMES * engines)
