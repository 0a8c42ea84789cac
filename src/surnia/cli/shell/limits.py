"""Stops one line of the shell, on Ctrl-C or at a limit, and leaves the engines fit for the next."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from surnia.cli import signals
from surnia.cli.limits import TICK, CommandLimits
from surnia.errors import LimitError

_GRACE = 1.0  # seconds


class LineLimits(CommandLimits):
    """Work stops where it polls, with its state whole. Only if it does not poll in time is it stopped by force."""

    def __init__(self, threads: int | None, *, interactive: bool) -> None:
        super().__init__(threads)
        self.always_timed = self._interactive = interactive
        self.was_forced = self._cancelled = False
        self._overdue = 0.0

    def check(self) -> None:
        if self._cancelled:
            raise LimitError("the command was interrupted")
        super().check()

    def on_timer(self) -> None:
        try:
            self.check()
        except LimitError:
            self._overdue += TICK
            if self._overdue > _GRACE:
                self.was_forced = True
                raise

    @contextmanager
    def enforced(self, seconds: float | None) -> Iterator[None]:
        self._overdue, self._cancelled = 0.0, False
        try:
            with signals.on_ctrl_c(self._cancel) if self._interactive else nullcontext(), super().enforced(seconds):
                yield
        finally:
            self._cancelled = False

    def _cancel(self) -> None:
        self._cancelled = True
