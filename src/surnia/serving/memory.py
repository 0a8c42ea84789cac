"""Gives freed memory back. glibc keeps a pool for each thread, which grows to the largest query that it meets."""

from __future__ import annotations

import ctypes
import sys
import time

_SECONDS = 1.0
_trim = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None
_due = 0.0


def release() -> None:
    """At most once a second."""
    global _due
    if _trim and (now := time.monotonic()) >= _due:
        _due = now + _SECONDS
        _trim(0)
