"""Matches texts in Python: the pattern facet, and XPath's functions (Functions and Operators 3.1, section 5.6)."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any

from surnia.datatypes.regexes.automata import automaton
from surnia.datatypes.regexes.syntax import TOO_LARGE, Characters, Group, Piece, parse, parse_replacement
from surnia.datatypes.regexes.writing import Flavour, written
from surnia.datatypes.values import NotUnderstoodError
from surnia.errors import LimitError
from surnia.monitoring.polling import poll

MAX_SECONDS = 5  # for one text. A match may backtrack for ever, and unlike `re`, `regex` can stop it
_MAX_SIZE = 500_000  # ranges of characters in a pattern, since `regex` writes out what must repeat

PYTHON = Flavour(
    r"\U{:08x}",
    {
        "start": r"\A",
        "end": r"\Z",
        "line start": "(?m:^)",
        "line end": "(?m:$)",
        "word boundary": r"(?a:\b)",
        "non-boundary": r"(?a:(?!\b))",
    },
    # A group that took no part matches the empty text.
    lambda reference: rf"(?({reference.number})(?{'i' if reference.ignores_case else ''}:\{reference.number}))",
)


@lru_cache(256)
def compiled(pattern: str, flags: str | None = None) -> Any:
    import regex

    parsed = parse(pattern, flags)
    with suppress(regex.error, RecursionError, OverflowError):
        if _size(parsed.branches) <= _MAX_SIZE:
            return regex.compile(written(parsed, PYTHON))
    raise NotUnderstoodError(TOO_LARGE)


def _size(branches: list[list[Piece]]) -> int:
    total = 0
    for atom, least, *_ in (piece for pieces in branches for piece in pieces):
        once = len(atom.members) // 2 if isinstance(atom, Characters) else 1
        total += max(least, 1) * (_size(atom.branches) if isinstance(atom, Group) else once)
    return total


def _limited(method: Callable[..., Any], *arguments: Any) -> Any:
    poll()
    try:
        return method(*arguments, timeout=MAX_SECONDS)
    except TimeoutError:
        raise LimitError(f"a regular expression takes more than {MAX_SECONDS} s on one text") from None


def matches_whole(pattern: str, text: str) -> bool:
    """For a pattern of XSD."""
    return bool(_matcher(pattern)(text))


@lru_cache(4096)
def _matcher(pattern: str) -> Callable[[str], object]:
    """An automaton takes linear time, where backtracking can take for ever on a pattern as plain as `(\\w+ ?)*`."""
    try:
        return automaton(pattern).accepts
    except NotUnderstoodError:
        return partial(_limited, compiled(pattern).fullmatch)


def matches(text: str, pattern: str, flags: str = "") -> bool:
    return _limited(compiled(pattern, flags).search, text) is not None


def replace(text: str, pattern: str, replacement: str, flags: str = "") -> str:
    sought = _separator(pattern, flags)
    parts = [replacement] if "q" in flags else parse_replacement(replacement, sought.groups)
    return str(_limited(sought.sub, lambda m: "".join(p if isinstance(p, str) else m[p] or "" for p in parts), text))


def tokenize(text: str, pattern: str, flags: str = "") -> list[str]:
    separator = _separator(pattern, flags)
    return _limited(separator.split, text)[:: separator.groups + 1] if text else []


def _separator(pattern: str, flags: str) -> Any:
    if matches("", pattern, flags):
        raise NotUnderstoodError("a pattern that matches the empty text")
    return compiled(pattern, flags)
