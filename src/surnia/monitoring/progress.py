"""Where long work has got to."""

from __future__ import annotations

from collections.abc import Callable


class Progress:
    def __init__(self, listener: Callable[[str, int, int], None] | None = None) -> None:
        """The listener gets the phase, and how much of it is done out of a total, which is 0 if unknown."""
        self.listener, self.phase = listener, ""

    def report(self, done: int, total: int) -> None:
        if self.listener:
            self.listener(self.phase, done, total)
