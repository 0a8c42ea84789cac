"""Tab-separated text, in which each cell stays one cell of text."""

from __future__ import annotations

import re
from collections.abc import Iterator

from surnia.printable import code_of, escaped, escaped_pieces
from surnia.results.columns import Column, Columns

_OPENS = '[=+\\-@"]'  # a formula or a quotation
_BREAKS_A_CELL = re.compile(f"[\t\n\r]|^{_OPENS}")
_BATCH = 20_000  # rows


def cell_for(text: str) -> str:
    """With escapes for what would end a cell, begin a formula or a quotation, or steer a terminal."""
    return escaped(_BREAKS_A_CELL.sub(code_of, text))


def tab_separated(columns: Columns) -> Iterator[bytes]:
    yield ("\t".join(map(cell_for, columns)) + "\n").encode()
    for start in range(0, len(next(iter(columns.values()))), _BATCH):
        cells = [_cells(each[start : start + _BATCH]) for each in columns.values()]
        yield from escaped_pieces([("\n".join(map("\t".join, zip(*cells, strict=True))) + "\n").encode()])


def _cells(column: Column) -> list[str]:
    """One look at them all mostly shows that none needs an escape."""
    if column.dtype != object:
        return list(map(str, column.tolist()))
    texts = [each or "" for each in column.tolist()]
    whole = "\n" + "\n".join(texts)
    is_odd = whole.count("\n") > len(texts) or "\t" in whole or "\r" in whole or re.search(f"\n{_OPENS}", whole)
    return list(map(cell_for, texts)) if is_odd else texts
