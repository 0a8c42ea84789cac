"""Files that are tables: which they are, of what sort, and how a CSV file is laid out."""

from __future__ import annotations

import csv
import glob
import gzip
import io
import os
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from surnia.errors import InputError
from surnia.sql.cell_types import MISSING

SAMPLE = 1 << 17  # characters from which a layout is found; the module csv takes no longer cell
_FIGURE = r"[-+]?[0-9][0-9.,/: T+-]*"  # a number, a date or a time


class Layout(NamedTuple):
    delimiter: str
    names: list[str]
    skip: int  # lines before the first row of data
    warnings: list[str]


def matching_files(pattern: str) -> list[str]:
    pattern = os.path.expanduser(pattern)
    found = [pattern] if os.path.exists(pattern) else sorted(glob.glob(pattern, recursive=True))
    if not (files := [path for path in found if not os.path.isdir(path)]):
        cause = "is a folder" if found else "no file matches" if glob.has_magic(pattern) else "there is no such file"
        raise InputError(cause, pattern, hint=f"name its files, as in {pattern}/*.parquet" if found else None)
    if streams := [path for path in files if os.path.exists(path) and not os.path.isfile(path)]:
        raise InputError("is a pipe or a device, and a table is read more than once", streams[0], hint="save it first")
    return files


def sort_of(path: str) -> str:
    """parquet, json or csv."""
    with open(path, "rb") as file:
        start = file.read(4)
    if start == b"PAR1" or path.lower().endswith(".parquet"):
        return "parquet"
    if start in (b"PK\3\4", b"\xd0\xcf\x11\xe0"):
        raise InputError("is a spreadsheet or an archive", path, hint="save the sheet as CSV")
    return "json" if path.lower().removesuffix(".gz").endswith((".json", ".jsonl", ".ndjson")) else "csv"


def chunks(path: str) -> Iterator[bytes]:
    with open(path, "rb") as raw:
        file = gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == b"\x1f\x8b" else raw
        yield from iter(lambda: file.read(1 << 22), b"")


def layout_of(sample: str, path: str, whole: bool) -> Layout:
    """The delimiter is the one that gives most rows the same number of cells, and more than one."""
    declared = re.match(r'"?sep=(.)"?[\r\n]', sample)
    choices = []
    for delimiter in declared[1] if declared else "\t,;|" if ".tsv" in path.lower() else ",;\t|":
        reader = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter)
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in islice(reader, 500)]
        rows = [row for row in rows[bool(declared) : None if whole or len(rows) < 2 else -1] if any(row[1])]
        if not rows:
            raise InputError("is empty, and a table needs at least a header", path)
        widths = Counter(len(cells) for _, cells in rows)
        width = max(widths, key=lambda each: (widths[each], each))
        # Above the header there may be titles and notes, which fill one cell, or far fewer than it.
        filled = [sum(map(bool, cells)) for _, cells in rows[:20]]
        fitting = (at for at, n in enumerate(filled) if 2 * n > max(filled) and len(rows[at][1]) >= width)
        at = next(fitting, 0)
        at = next((early for early in range(at) if filled[early] > 1 and len(rows[early][1]) == width), at)
        line, header = rows[at]
        while not header[-1] and not any(any(cells[len(header) - 1 :]) for _, cells in rows[at:]):
            header = header[:-1]  # after a delimiter that ends each line
        plausible = width > 1 and not all(re.fullmatch(r"[-+\d.]*", cell) for cell in header)
        merit = (plausible or width == 1, plausible, widths[width] / len(rows), width)
        choices.append((merit, delimiter, line, header, rows[at + 1 :]))
    _, delimiter, line, header, body = max(choices, key=lambda choice: choice[0])
    names = [cell or f"column{at + 1}" for at, cell in enumerate(header)]
    if twice := [each for each, times in Counter(map(str.lower, names)).items() if times > 1]:
        raise InputError(f"two columns are named {twice[0]}", path, line, hint="the first full row must be a header")
    return Layout(delimiter, names, line, _second_header(body, path))


def _second_header(body: list[tuple[int, list[str]]], path: str) -> list[str]:
    """A first row with no figures, and with words above columns of figures, holds units or more of the header.

    One word could be a code among numbers, so that is only a warning, unless it is in brackets.
    """
    if len(body) < 2 or any(re.fullmatch(_FIGURE, cell) for cell in body[0][1]):
        return []
    (line, first), words = body[0], []
    for at, cell in enumerate(first):
        below = [cells[at] for _, cells in body[1:] if at < len(cells) and cells[at]]
        below = [each for each in below if not re.fullmatch(MISSING, each)]
        if cell and below and all(re.fullmatch(_FIGURE, each) for each in below):
            words.append(cell)
    if not (words := [cell for cell in words if cell == "-" or not re.fullmatch(MISSING, cell)]):
        return []
    cause = f"this row has {', '.join(map(repr, words[:3]))} above figures, as units or a second header would"
    clear = [cell for cell in words if cell != "-" and not re.search("[0-9]", cell)]
    if len(clear) > 1 or any(cell[0] + cell[-1] in ("()", "[]") for cell in clear):
        raise InputError(cause, path, line, hint="keep one row of column names, and only data below it")
    return [f"{path}:{line}: {cause}; it is read as data"]
