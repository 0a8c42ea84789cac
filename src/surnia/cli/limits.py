"""The limits of a command. Kernels poll them, and a timer does so for Python code, where the system has one."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from surnia.cli import signals
from surnia.errors import LimitError
from surnia.monitoring.limits import Limits

TICK = 0.02  # seconds


class CommandLimits(Limits):
    always_timed = False

    def check(self) -> None:
        """The thread that watches a database's limits thereby stops it after a signal too."""
        if signals.received:
            raise LimitError("the command was interrupted")
        super().check()

    def on_timer(self) -> None:
        self.check()

    @contextmanager
    def enforced(self, seconds: float | None) -> Iterator[None]:
        def tick(_: int, frame: FrameType | None) -> None:
            if not _is_importing(frame):  # a native module may abort on an exception while it starts
                self.on_timer()
            signal.setitimer(signal.ITIMER_REAL, TICK)

        timed = (seconds or self.max_memory or self.always_timed) and hasattr(signal, "setitimer")
        earlier = signal.signal(signal.SIGALRM, tick) if timed else None
        try:
            with self.within(seconds):
                if timed:
                    signal.setitimer(signal.ITIMER_REAL, TICK)
                yield
        finally:
            self.max_memory = None
            if timed:
                signal.setitimer(signal.ITIMER_REAL, 0)
                signal.signal(signal.SIGALRM, earlier)


def _is_importing(frame: FrameType | None) -> bool:
    while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
        frame = frame.f_back
    return frame is not None
