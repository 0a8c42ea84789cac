"""Ends the process on Ctrl-C, SIGTERM or a hang-up: by unwinding, which removes partial files and stops databases."""

from __future__ import annotations

import _thread
import atexit
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import NoReturn

_WORDS = {"SIGINT": "interrupted", "SIGTERM": "terminated", "SIGHUP": "hung up"}
_GRACE = 10  # seconds that unwinding may take

received: list[int] = []  # the first decides the status, whatever a library makes of the exception
_watched: set[int] = set()
_wakeups: list[int] = []  # the pipe to the watching thread, once there is one
_cancellers: list[Callable[[], None]] = []


def catch() -> None:
    """A signal that the parent process ignores, as nohup does, stays ignored."""
    _watched.update(each for each in signal.Signals if each.name in _WORDS and signal.getsignal(each) != signal.SIG_IGN)
    for number in _watched:
        signal.signal(number, _unwind)
    sys.unraisablehook = lambda event: None if received else sys.__unraisablehook__(event)
    if os.name == "posix":
        reader, writer = os.pipe()
        os.set_blocking(writer, False)
        _wakeups.append(writer)
        signal.set_wakeup_fd(writer, warn_on_full_buffer=False)
        _thread.start_new_thread(_watch, (reader,))


def survive_ctrl_c() -> None:
    """From now on it raises KeyboardInterrupt, and does not end the process."""
    _watched.discard(signal.SIGINT)
    signal.signal(signal.SIGINT, signal.default_int_handler)


@contextmanager
def on_ctrl_c(cancel: Callable[[], None]) -> Iterator[None]:
    """In the block it does nothing but call this, even while the main thread is in a long call."""
    for writer in _wakeups:  # which a prompt's event loop takes for itself, and does not give back
        signal.set_wakeup_fd(writer, warn_on_full_buffer=False)
    earlier = signal.signal(signal.SIGINT, lambda *_: cancel())
    _cancellers.append(cancel)
    try:
        yield
    finally:
        _cancellers.pop()
        signal.signal(signal.SIGINT, earlier)


def check() -> None:
    """Before anything is reported, for the handler's exception may have been swallowed."""
    if received:
        raise KeyboardInterrupt


def end(status: int) -> NoReturn:
    """Python's own exit frees a large ontology piece by piece, which takes longer than writing its taxonomy."""
    try:
        for name in _WORDS.keys() & vars(signal).keys():
            with suppress(ValueError):  # in the watching thread
                signal.signal(getattr(signal, name), signal.SIG_IGN)
        atexit._run_exitfuncs()  # noqa: SLF001 (they remove temporary folders, and have no public runner)
        if received:
            os.write(2, f"{_WORDS[signal.Signals(received[0]).name]}\n".encode())
        else:
            sys.stdout.flush()
            sys.stderr.flush()
    finally:
        os._exit(128 + received[0] if received else status)


def _unwind(number: int, frame: FrameType | None) -> None:
    is_ending = (received and isinstance(sys.exception(), KeyboardInterrupt)) or (
        frame and frame.f_code is end.__code__
    )
    received.append(number)
    if not is_ending:  # a second signal must not cut the cleaning up short
        raise KeyboardInterrupt


def _watch(reader: int) -> None:
    """A handler cannot run while the main thread is in a long call, but those who poll `received` can end that."""
    while (number := os.read(reader, 1)[0]) not in _watched:
        if number == signal.SIGINT:
            for cancel in _cancellers:
                cancel()
    received.append(number)
    time.sleep(_GRACE)
    end(128 + number)
