"""Polling for functions that have no `Monitor` at hand, such as those that build and rewrite a query tree."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic

from surnia.monitoring.limits import Limits

_INTERVAL = 0.01  # seconds between two checks, which may read the size of the process
_CHECK: ContextVar[Callable[[], None]] = ContextVar("check", default=lambda: None)


def poll() -> None:
    """Check the limits of the enclosing `polling` block, if there is one. It is cheap enough for inner loops."""
    _CHECK.get()()


@contextmanager
def polling(limits: Limits) -> Iterator[None]:
    """The block must not yield, or its caller would poll these limits too."""
    due = 0.0

    def check() -> None:
        nonlocal due
        if (now := monotonic()) >= due:
            limits.check()
            due = now + _INTERVAL

    token = _CHECK.set(check)
    try:
        yield
    finally:
        _CHECK.reset(token)
