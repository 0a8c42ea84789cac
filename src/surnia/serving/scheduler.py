"""Planning uses the engines, which serve one thread at a time. A slow plan gives way, so that it stalls nobody."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from typing import TypeVar

from surnia.errors import LimitError
from surnia.monitoring.limits import Limits
from surnia.serving.worker import GRACE, Clock, Interrupted, Task

_SHARE = 1.0  # seconds that any plan may take while others wait
_SLOW = 5  # and how many times the usual, where that is more
_CHANCES = (1, 2, 4)  # shares for the first attempts, as a busy machine can make any plan slow once
_POLL = 0.05

_Result = TypeVar("_Result")


class _Turn(Task):
    def __init__(self, clock: Clock, attempt: int) -> None:
        super().__init__()
        self.clock = clock
        self.shares = _CHANCES[attempt] if attempt < len(_CHANCES) else 0  # with none, it runs only while nobody waits
        self.started = 0.0
        self.is_for_all = False
        self.asked: float | None = None  # when it was last told to give way


class Turns(Limits):
    """It is also the limits that the engines poll, and so passes on those of whoever has the turn."""

    def __init__(self, threads: int | None = None, max_memory: int | None = None) -> None:
        super().__init__(threads, max_memory)
        self._lock = threading.RLock()  # entered directly: an interruption could leave a Condition locked
        self._changed = threading.Condition(self._lock)
        self._waiting: list[_Turn] = []
        self._holder: _Turn | None = None
        self._usual = 0.0  # a moving average of the seconds that a turn takes

    def check(self) -> None:
        if (holder := self._holder) is None or holder.is_over:
            return super().check()
        if holder.asked is not None:
            raise LimitError("the query gave way to others")
        return holder.clock.check()

    def take(self, work: Callable[[], _Result], clock: Clock) -> _Result:
        """Do some work alone. If it has to give way, it is begun again later."""
        attempt = 0
        while True:
            turn = _Turn(clock, attempt)
            try:
                self._wait_for(turn)
                result = work()
                self._usual += (time.monotonic() - turn.started - self._usual) / 8
                return result
            except (LimitError, Interrupted):
                if turn.asked is None:
                    raise
            finally:
                turn.is_over = True  # all that the others need, should an interruption come just now
                with self._lock:
                    self._changed.notify_all()
            attempt += 1

    def for_all(self, work: Callable[[], _Result]) -> _Result:
        """Within a turn, work that those who wait need too. If it gave way, each would begin it and none end it."""
        assert self._holder
        turn = self._holder
        with self._lock:
            turn.is_for_all, turn.asked = True, None
        try:
            return work()
        finally:
            turn.started, turn.is_for_all = time.monotonic(), False

    def _wait_for(self, turn: _Turn) -> None:
        with self._lock:
            self._waiting.append(turn)
            while True:
                turn.clock.check()
                self._waiting = [each for each in self._waiting if not each.is_over]
                if self._holder and not self._holder.is_over:
                    if turn.shares and not self._holder.is_for_all:
                        self._press(self._holder)
                elif turn is min(self._waiting, key=lambda each: not each.shares):
                    turn.started, self._holder = time.monotonic(), turn
                    return
                self._changed.wait(_POLL)

    def _press(self, holder: _Turn) -> None:
        now = time.monotonic()
        if holder.asked is None:
            if now - holder.started >= holder.shares * max(_SHARE, _SLOW * self._usual):
                holder.asked = now
        elif now - holder.asked > GRACE:
            holder.asked = now
            holder.interrupt()
