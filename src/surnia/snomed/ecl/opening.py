"""A release that answers ECL from Python, without being loaded as an ontology."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterable
from typing import TYPE_CHECKING

from surnia.errors import InputError, LimitError
from surnia.model.reason import Reason
from surnia.model.warning import warn_if_incomplete, warn_of, warn_of_loading
from surnia.monitoring.interruption import interruptible
from surnia.snomed.ecl.answering import answer, parsed
from surnia.snomed.ecl.result import EclResult
from surnia.snomed.rf2.release import Path, Release

if TYPE_CHECKING:
    import datetime


def open_release(
    *paths: Path | Iterable[Path],
    delta: Path | Iterable[Path] | None = None,
    as_of: str | int | datetime.date | None = None,
    dialect: str | int | None = None,
    encoding: str | None = None,
) -> OpenRelease:
    """Open RF2 zips or folders, or the database that `tabulate` wrote of them, for ECL. The options are `load`'s."""
    if not (editions := _listed(*paths)):
        raise InputError("there is nothing to open", hint="give the path of an RF2 release")
    return OpenRelease(Release(editions, _listed(delta or ()), as_of=as_of, dialect=dialect, encoding=encoding))


class OpenRelease:
    """A SNOMED CT release, of which each constraint reads only what it needs. Calls from several threads take turns."""

    def __init__(self, release: Release) -> None:
        self._release, self._reported, self._lock = release, set[Reason](), threading.RLock()

    def __repr__(self) -> str:
        return f"<OpenRelease {', '.join(self._release.paths)}>"

    def ecl(self, expression: str) -> EclResult:
        """The concepts that satisfy an expression constraint, with their preferred terms."""
        with interruptible(), self._lock:
            try:
                result = answer(self._release, parsed(expression), self._release.monitor)
            except MemoryError:
                raise LimitError("memory ran out before there was an answer") from None
            self._reported.update(new := [each for each in self._release.warnings if each not in self._reported])
        warn_of_loading(new, ())
        warn_of(result.warnings)
        warn_if_incomplete(result.reasons)
        return result


def _listed(*given: Path | Iterable[Path]) -> list[Path]:
    paths: list[Path] = []
    for each in given:
        paths += each if isinstance(each, Iterable) and not isinstance(each, str | bytes) else [each]
    for path in paths:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"expected the path of an RF2 release, not {type(path).__name__}")
    return paths
