"""Python's warnings, for what the command would print. Only the Python interface issues them."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Iterable, Sequence
from types import FrameType

from surnia.errors import IncompleteWarning, SurniaWarning
from surnia.model.reason import Reason

_BETWEEN = {"surnia", "rdflib", "contextlib", "functools"}  # the user's code and a warning


def warn(warning: SurniaWarning) -> None:
    """It points at the user's line, however deep the call."""
    import inspect

    level = 1
    frame: FrameType | None = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _BETWEEN:
        level, frame = level + 1, frame.f_back
    warnings.warn(warning, stacklevel=level)


def warn_of(messages: Iterable[str]) -> None:
    for message in messages:
        warn(SurniaWarning(message))


def warn_if_incomplete(reasons: Sequence[Reason], what: str = "the result") -> None:
    if reasons:
        warn(IncompleteWarning(f"{what} may be incomplete: {first_of(reasons)}", reasons))


def warn_of_loading(repairs: Iterable[Reason], reasons: Sequence[Reason]) -> None:
    """One warning for each cause of repairs, and one for all that was lost."""
    by_cause = defaultdict[str, list[Reason]](list)
    for repair in repairs:
        by_cause[repair.cause].append(repair)
    for alike in by_cause.values():
        warn(SurniaWarning(first_of(alike), alike))
    warn_if_incomplete(reasons, "the ontology")


def first_of(reasons: Sequence[Reason]) -> str:
    return f"{reasons[0]} (and {len(reasons) - 1:,} more)" if len(reasons) > 1 else str(reasons[0])
