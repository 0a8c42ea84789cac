"""Keeps the C library's allocator from holding more and more memory as queries come and go."""

from __future__ import annotations

import ctypes
import platform

_M_ARENA_MAX = -8  # of malloc.h


def limit_arenas(count: int) -> None:
    """glibc deals new threads out to eight arenas for each core, and each arena stays as large as it has ever been.

    With a thread for each query, they all end up as large as the largest query. Call this before any thread starts.
    """
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, count)
