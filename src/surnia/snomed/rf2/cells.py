"""Has DuckDB read one RF2 file. What it refuses is gone through line by line, to find the fault or mend it."""

from __future__ import annotations

import glob
import io
import os
import re
from collections.abc import Sequence

import numpy as np

from surnia.errors import InputError
from surnia.formats.source import from_bytes
from surnia.monitoring.monitor import Monitor
from surnia.snomed.rf2.layouts import FLAG, ID, LAYOUTS, NUMBER, TEXT, Layout
from surnia.snomed.rf2.packages import ReleaseFile, names_in

_PIECE = 1 << 18  # which stays in the cache between being unpacked, checked and written
_LONGEST_ROW = 2_000_000
_OPTIONS = "auto_detect = false, header = true, delim = '\t', quote = '', escape = '', compression = 'none'"
_FORMS = {
    ID: (re.compile("[1-9][0-9]{0,17}|0"), "an identifier"),
    NUMBER: (re.compile("-?[1-9][0-9]{0,8}|0"), "a whole number"),
    FLAG: (re.compile("[01]"), "0 or 1"),
}
# The identifiers of RF2's own concepts, which end most rows, have 18 digits.
_CUT_SHORT = re.compile(rb"\t9(0{0,11}|0{11}[0-9]{1,5})\Z")
SPREADSHEET = "a spreadsheet rounds long identifiers; get the file again, and edit it as text"


def literal(text: str) -> str:
    """In SQL. Binding a parameter would make DuckDB import pandas."""
    return "'" + text.replace("'", "''") + "'"


def select(file: ReleaseFile, path: str) -> str:
    """The rows of the file, or of a copy, in the columns of its layout. It fails if a cell is not of its type."""
    places = {name.lower(): f"c{number}" for number, name in enumerate(file.header)}
    cells = ", ".join(_typed(places[name.lower()], name, file.layout) for name in file.layout.columns)
    columns = ", ".join(f"{place}: '{TEXT}'" for place in places.values())
    return f"SELECT {cells} FROM read_csv({literal(glob.escape(path))}, {_OPTIONS}, columns = {{{columns}}})"


def _typed(cell: str, name: str, layout: Layout) -> str:
    kind = layout.columns[name]
    if _is_date(name):
        digits = f"regexp_extract(replace({cell}, '-', ''), '^[0-9]+')"
        return f"coalesce(try_cast({cell} AS {kind}), try_cast({digits} AS {kind}), if(trim({cell}) <> '', 0, NULL))"
    if kind == TEXT:
        return f"lower(trim({cell}))" if name == "id" else f"coalesce({cell}, '')"
    # DuckDB's own cast would take 9E+17 or 1.5 for a whole number.
    fits = f"{cell} IN ('0', '1')" if kind == FLAG else f"{cell}::{kind}::{TEXT} = {cell}"
    fits += f" AND {cell}::{kind} >= 0 AND strlen({cell}) <= 18" if kind == ID else ""
    fits += f" OR {cell} IS NULL" if _may_be_empty(name, layout) else ""
    return f"if({fits}, {cell}::{kind}, error('a cell is not of its type'))"


def _is_date(column: str) -> bool:
    return column.lower().endswith("effectivetime")


def _may_be_empty(column: str, layout: Layout) -> bool:
    """A classifier leaves it to the publisher to give its rows their ids and modules."""
    if column == "id":
        return "sourceId" in layout.columns
    return column == "moduleId" or (layout.name not in LAYOUTS and column not in ("active", "referencedComponentId"))


def count_rows(file: ReleaseFile, copy: str | None, monitor: Monitor) -> int:
    """The lines after the header, up to the last that is not blank. The same pass writes the file to `copy`."""
    ends, tail = 0, b""
    with file.entry.open() as source, open(copy or os.devnull, "wb") as target:
        while piece := source.read(_PIECE):
            monitor.limits.check()
            ends += int(np.count_nonzero(np.frombuffer(piece, np.uint8) == 10))
            tail = (tail + piece[-256:])[-256:]
            target.write(piece)
    last = {name.lower(): kind for name, kind in file.layout.columns.items()}.get(file.header[-1].lower())
    if last == ID and _CUT_SHORT.search(tail):
        raise InputError("the row is truncated", file.entry.name, ends + 1, hint="get the file again")
    return ends - tail[len(tail.rstrip(b"\r\n")) :].count(b"\n")


def write_tidied(file: ReleaseFile, copy: str, encoding: str | None, monitor: Monitor) -> Sequence[int]:
    """A copy in UTF-8, with one kind of line end, and without blank rows or padding. It gives the line of each row."""
    with file.entry.open() as source:
        text = from_bytes(file.entry.name, source.read(), encoding).data
    columns = {name.lower(): name for name in file.layout.columns}
    names = [columns.get(name.lower(), "") for name in file.header]
    typed = [(at, name) for at, name in enumerate(names) if name and file.layout.columns[name] != TEXT]
    lines = []
    with open(copy, "w", encoding="utf-8", newline="\n") as target:
        target.write("\t".join(file.header) + "\n")
        for number, line in enumerate(map(bytes.decode, io.BytesIO(text)), 1):
            if number % 10_000 == 0:
                monitor.limits.check()
            if line.strip() and not ("effectivetime" in line.lower() and names_in(line) == file.header):
                try:
                    target.write(_tidied(line.rstrip("\r\n"), file, typed))
                except InputError as error:
                    error.file, error.line = file.entry.name, number
                    raise
                lines.append(number)
    return lines


def _tidied(line: str, file: ReleaseFile, typed: Sequence[tuple[int, str]]) -> str:
    cells, width = line.split("\t"), len(file.header)
    if len(cells) < width:
        hint = "is the file cut short, or does a cell have a line break?"
        raise InputError(f"the row is truncated: it has {len(cells)} of {width} columns", hint=hint)
    if "".join(cells[width:]).strip():
        raise InputError(f"the row has {len(cells)} columns, and the header {width}", hint="does a cell have a tab?")
    if "\r" in line:
        raise InputError("a cell has a carriage return")
    if len(line) > _LONGEST_ROW // 4 and len(line.encode()) >= _LONGEST_ROW:
        raise InputError(f"the row is longer than {_LONGEST_ROW:,} bytes")
    for at, name in typed:
        cell = cells[at] = cells[at].strip()
        form, wanted = _FORMS[file.layout.columns[name]]
        if not (form.fullmatch(cell) or _is_date(name) or (not cell and _may_be_empty(name, file.layout))):
            cause = f"{name} must be {wanted}, but is {repr(cell[:40]) if cell else 'empty'}"
            raise InputError(cause, hint=SPREADSHEET if re.fullmatch("[0-9.,]+[Ee][+]?[0-9]+", cell) else None)
    return "\t".join(cells[:width]) + "\n"
