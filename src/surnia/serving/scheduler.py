"""Planning uses the engines, which serve one thread at a time. A slow plan is preempted, so that it stalls nobody."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from surnia.errors import LimitError
from surnia.monitoring.limits import Limits
from surnia.monitoring.polling import polling

_QUANTUM = 1.0  # seconds that any job may run while others wait
_SLOW = 5  # and how many times the average, where that is more
_QUANTA = (1, 2, 4)  # for the first attempts, as a busy machine can make any job slow once
_POLL = 0.05

_Result = TypeVar("_Result")


@dataclass(eq=False)
class _Job:
    limits: Limits
    quanta: int  # with none, it runs only while nobody waits
    started: float = 0.0
    is_preemptible: bool = True
    is_preempted: bool = False


class Scheduler(Limits):
    """Cooperative: it is the limits that the engines poll, and so passes on those of the running job."""

    def __init__(self, threads: int | None = None, max_memory: int | None = None) -> None:
        super().__init__(threads, max_memory)
        self._changed = threading.Condition()
        self._waiting: list[_Job] = []
        self._running: _Job | None = None
        self._average = 0.0  # a moving one, of the seconds that a job takes

    def check(self) -> None:
        if (job := self._running) is None:
            return super().check()
        if job.is_preempted:
            raise LimitError("the query gave way to others")
        return job.limits.check()

    def run(self, work: Callable[[], _Result], limits: Limits) -> _Result:
        """Do some work alone. If it is preempted, it is begun again later."""
        quanta = iter(_QUANTA)
        while True:
            self._acquire(job := _Job(limits, next(quanta, 0)))
            try:
                with polling(self):
                    result = work()
                self._average += (time.monotonic() - job.started - self._average) / 8
                return result
            except LimitError:
                if not job.is_preempted:
                    raise
            finally:
                with self._changed:
                    self._running = None
                    self._changed.notify_all()

    def without_preemption(self, work: Callable[[], _Result]) -> _Result:
        """Within a job, work that those who wait need too. Otherwise each would begin it, and none end it."""
        job = self._running
        assert job
        with self._changed:
            job.is_preemptible = job.is_preempted = False
        try:
            return work()
        finally:
            job.started, job.is_preemptible = time.monotonic(), True

    def _acquire(self, job: _Job) -> None:
        with self._changed:
            self._waiting.append(job)
            try:
                job.limits.check()
                while (running := self._running) or job is not min(self._waiting, key=lambda each: not each.quanta):
                    if running and running.is_preemptible and job.quanta:
                        allowed = running.quanta * max(_QUANTUM, _SLOW * self._average)
                        running.is_preempted |= time.monotonic() - running.started >= allowed
                    self._changed.wait(_POLL)
                    job.limits.check()
                job.started, self._running = time.monotonic(), job
            finally:
                self._waiting.remove(job)
