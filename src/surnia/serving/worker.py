"""One query's limits, and the thread that computes its response no faster than it is read."""

from __future__ import annotations

import asyncio
import ctypes
import sys
import threading
import time
import traceback
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from queue import SimpleQueue
from types import FrameType
from typing import Generic, TypeVar

from surnia.errors import LimitError
from surnia.monitoring.limits import Limits

GRACE = 0.5  # seconds that work has to heed a request to stop

_Item = TypeVar("_Item")


class Interrupted(BaseException):
    """Raised in a thread that does not poll its limits."""


class Clock(Limits):
    """The limits of one request, which run from its arrival. Any thread may stop it."""

    def __init__(self, seconds: float, max_memory: int | None, may_wait: Callable[[], bool] = bool) -> None:
        """`may_wait` says whether memory that has run out is likely to be given back by others."""
        super().__init__(max_memory=max_memory)
        self._limit = seconds, time.monotonic() + seconds
        self._may_wait, self._is_stopped = may_wait, False
        self._spared_until: float | None = None

    def stop(self) -> None:
        self._is_stopped = True

    def renewed(self) -> Clock:
        """For another attempt within the same time."""
        clock = Clock(0, self.max_memory, self._may_wait)
        clock._limit = self._limit
        return clock

    def check(self) -> None:
        if self._is_stopped:
            raise LimitError("the query was cancelled")
        try:
            super().check()
        except LimitError:
            if self._spared_until is None and self._may_wait():
                self._spared_until = time.monotonic() + 4 * GRACE
            if self.time_left < 0 or time.monotonic() > (self._spared_until or 0):
                raise


class Task:
    """A stretch of the calling thread's work. The thread sets `is_over` at its end."""

    def __init__(self) -> None:
        self._thread, self.is_over = ctypes.c_ulong(threading.get_ident()), False

    def interrupt(self) -> None:
        """The last resort. Kernels and databases poll, but translation can run for hours in Python that does not."""
        frame = sys._current_frames().get(self._thread.value)
        if frame is None or _is_in_statement(frame):
            return
        arguments = self._thread, ctypes.py_object(Interrupted)
        if not self.is_over:
            ctypes.pythonapi.PyThreadState_SetAsyncExc(*arguments)


def _is_in_statement(frame: FrameType) -> bool:
    """A database stops by itself, however long a busy machine makes that take, and must be left to clean up."""
    modules = (each.f_globals.get("__name__", "") for each, _ in traceback.walk_stack(frame))
    return any(name.startswith("surnia.") and name.endswith((".database", ".rl.tables")) for name in modules)


class Worker(Generic[_Item]):
    """Runs a generator one item ahead of its reader. It stays on one thread, as database drivers need."""

    def __init__(self, items: Generator[_Item], clock: Clock) -> None:
        self._clock, self._loop = clock, asyncio.get_running_loop()
        self._ready: asyncio.Queue[_Item | BaseException | None] = asyncio.Queue()
        self._taken: SimpleQueue[None] = SimpleQueue()  # a semaphore that no interruption can leave locked
        self._taken.put(None)
        self._task: Task | None = None
        threading.Thread(target=self._run, args=[items], daemon=True).start()

    @property
    def is_over(self) -> bool:
        return self._task is not None and self._task.is_over

    async def next(self) -> _Item | None:
        """None means that the generator came to its end within the limits. What it raises is raised here."""
        item = await self._ready.get()
        self._taken.put(None)
        if isinstance(item, BaseException):
            raise item
        return item

    def fail(self, error: Exception) -> None:
        """Make `next` raise, without waiting for the thread."""
        self._ready.put_nowait(error)

    def stop(self) -> None:
        self._clock.stop()
        self._taken.put(None)
        if not self.is_over:
            self._loop.call_later(GRACE, self._insist)

    def _insist(self) -> None:
        if not self.is_over:
            if self._task:
                self._task.interrupt()
            self._loop.call_later(GRACE, self._insist)

    def _run(self, items: Generator[_Item]) -> None:
        task = Task()
        with suppress(Interrupted):
            try:
                self._task = task
                with closing(items):
                    for item in items:
                        self._taken.get()
                        self._clock.check()
                        self._hand_over(item)
                self._clock.check()  # an interrupted statement must not pass for one that has no more rows
                self._hand_over(None)
            except Interrupted:
                self._hand_over(LimitError("the query was interrupted"))
            except Exception as error:
                self._hand_over(error)
            finally:
                task.is_over = True

    def _hand_over(self, item: _Item | BaseException | None) -> None:
        with suppress(RuntimeError):  # the server has stopped
            self._loop.call_soon_threadsafe(self._ready.put_nowait, item)
