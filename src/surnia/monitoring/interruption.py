"""Keeps what a signal's handler raises, such as KeyboardInterrupt, from being lost in a library."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGALRM") if hasattr(signal, name)]


@contextmanager
def interruptible(interrupt: Callable[[], object] | None = None) -> Iterator[None]:
    """The block ends with what a handler raised, even if a library swallowed that or made another error of it.

    With `interrupt`, the handler calls that and raises nothing inside the block. DuckDB needs this: it would leave its
    statement running, and if that is recursive, the next statement may wait for it for ever.
    """
    is_main = threading.current_thread() is threading.main_thread()
    handlers: dict[int, Any] = {n: found for n in _SIGNALS if is_main and callable(found := signal.getsignal(n))}
    raised, is_running = list[BaseException](), True

    def noted(number: int, frame: FrameType | None) -> None:
        try:
            handlers[number](number, frame)
        except BaseException as stop:
            raised.append(stop)
            if not (interrupt and is_running):
                raise
            interrupt()

    try:
        for number in handlers:
            signal.signal(number, noted)
        yield
    finally:
        is_running = False
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if raised:
            raise raised[0] from None
