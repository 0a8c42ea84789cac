"""One query's limits, and the thread that computes its response no faster than it is read."""

from __future__ import annotations

import asyncio
import threading
import time
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from typing import Generic, TypeVar

from surnia.errors import LimitError
from surnia.monitoring.limits import Limits

GRACE = 2  # seconds for which a query may go on without memory, while stalled ones give theirs back

_Item = TypeVar("_Item")


class RequestLimits(Limits):
    """The limits of one request, which run from its arrival. Any thread may cancel it."""

    def __init__(
        self, seconds: float, max_memory: int | None, may_wait: Callable[[], bool] = bool, arrival: float | None = None
    ) -> None:
        """`may_wait` says whether memory that has run out is likely to be given back by others."""
        super().__init__(max_memory=max_memory)
        self._seconds, self._arrival = seconds, arrival or time.monotonic()
        self._limit = seconds, self._arrival + seconds
        self._may_wait, self._is_cancelled = may_wait, False
        self._spared_until: float | None = None

    def cancel(self) -> None:
        self._is_cancelled = True

    def renewed(self) -> RequestLimits:
        """For another attempt within the same time."""
        return RequestLimits(self._seconds, self.max_memory, self._may_wait, self._arrival)

    def check(self) -> None:
        if self._is_cancelled:
            raise LimitError("the query was cancelled")
        try:
            super().check()
        except LimitError:
            if self._spared_until is None and self._may_wait():
                self._spared_until = time.monotonic() + GRACE
            if self.time_left < 0 or time.monotonic() > (self._spared_until or 0):
                raise


class Worker(Generic[_Item]):
    """Runs a generator one item ahead of its reader. It stays on one thread, as database drivers need."""

    def __init__(self, items: Generator[_Item], limits: RequestLimits) -> None:
        self._limits, self._loop, self.is_over = limits, asyncio.get_running_loop(), False
        self._ready: asyncio.Queue[_Item | Exception | None] = asyncio.Queue()
        self._taken = threading.Semaphore()
        threading.Thread(target=self._run, args=[items], daemon=True).start()

    async def next(self) -> _Item | None:
        """None means that the generator came to its end within the limits. What it raises is raised here."""
        item = await self._ready.get()
        self._taken.release()
        if isinstance(item, Exception):
            raise item
        return item

    def fail(self, error: Exception) -> None:
        """Make `next` raise, without waiting for the thread."""
        self._ready.put_nowait(error)

    def cancel(self) -> None:
        """The thread ends when it next polls its limits."""
        self._limits.cancel()
        self._taken.release()

    def _run(self, items: Generator[_Item]) -> None:
        try:
            with closing(items):
                for item in items:
                    self._taken.acquire()
                    self._limits.check()
                    self._hand_over(item)
            self._limits.check()  # an interrupted statement must not pass for one that has no more rows
            self._hand_over(None)
        except Exception as error:
            self._hand_over(error)
        finally:
            self.is_over = True

    def _hand_over(self, item: _Item | Exception | None) -> None:
        with suppress(RuntimeError):  # the server has stopped
            self._loop.call_soon_threadsafe(self._ready.put_nowait, item)
