"""The limits of a command. Kernels poll them, and a timer does so for Python code, where the system has one."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from surnia.cli import signals
from surnia.errors import LimitError
from surnia.monitoring.limits import Limits


class CommandLimits(Limits):
    def check(self) -> None:
        """The thread that watches a database's limits thereby stops it after a signal too."""
        if signals.received:
            raise LimitError("the command was interrupted")
        super().check()

    @contextmanager
    def enforced(self, seconds: float | None) -> Iterator[None]:
        def tick(_: int, frame: FrameType | None) -> None:
            if not _is_importing(frame):  # a native module may abort on an exception while it starts
                self.check()
            set_timer(0.02)

        timed = (seconds or self.max_memory) and hasattr(signal, "setitimer")
        earlier = signal.signal(signal.SIGALRM, tick) if timed else None
        try:
            with self.within(seconds):
                if timed:
                    set_timer(0.02)
                yield
        finally:
            self.max_memory = None
            if timed:
                set_timer(0)
                signal.signal(signal.SIGALRM, earlier)


def set_timer(seconds: float) -> None:
    """0 stops it."""
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_REAL, seconds)


def _is_importing(frame: FrameType | None) -> bool:
    while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
        frame = frame.f_back
    return frame is not None
