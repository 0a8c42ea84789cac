"""Answers as a table for people."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from surnia.results.wording import counted

_MEASURED = 1000  # rows that set the widths of the columns
_WIDEST = 60


def aligned(names: Sequence[str], rows: Iterator[Sequence[str]]) -> Iterator[str]:
    first = list(islice(rows, _MEASURED))
    widths = [min(max(map(len, column)), _WIDEST) for column in zip(names, *first, strict=True)]
    count = -2
    for row in chain([names, ["─" * width for width in widths]], first, rows):
        count += 1
        yield "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
    yield counted(count, "answer")
