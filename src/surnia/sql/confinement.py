"""The files that a mapping's SQL may read. A mapping is often someone else's work, and its answers are passed on."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable

from surnia.errors import InputError


class AllowedPaths:
    """Files, folders with all that is in them, and the beginnings of URLs. Links count by where they lead."""

    def __init__(self, paths: Iterable[str | os.PathLike[str]]) -> None:
        self._allowed = [_resolved(os.fsdecode(each)).rstrip("/") + "/" for each in paths]

    def require(self, pattern: str, expand: Callable[[str], Iterable[str]]) -> None:
        """The folder in which a glob begins is checked first, so that a refusal tells nothing of what is there."""
        start = re.split(r"[*?\[{]", pattern)[0]
        self._require(start if start == pattern else os.path.dirname(start) or ".", pattern)
        if start != pattern and "://" not in pattern:
            if ".." in pattern[len(start) :] or "{" in pattern:
                cause = f"has a source that reads {pattern}, a pattern with .. or braces, which is not supported"
                raise InputError(cause)
            for path in expand(pattern):
                self._require(path, pattern)

    def _require(self, path: str, pattern: str) -> None:
        if not (_resolved(path) + "/").startswith(tuple(self._allowed)) or ("://" in path and ".." in path):
            cause = f"has a source that reads {pattern}, which is outside the mapping's folder and the working folder"
            hint = "give it with --table, or allow it with --allow-path PATH (allow_paths= in Python)"
            raise InputError(cause, hint=hint)


def _resolved(path: str) -> str:
    return path if re.match("[A-Za-z][A-Za-z0-9+]+:/", path) else os.path.realpath(os.path.expanduser(path))
