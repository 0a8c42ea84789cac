"""Reads the files of one layout into a table that has the current row of each id."""

from __future__ import annotations

import glob
import os
import tempfile
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from surnia.monitoring.monitor import Monitor
from surnia.snomed.identifiers import INFERRED, STATED
from surnia.snomed.rf2.layouts import TEXT, Layout
from surnia.snomed.rf2.packages import ReleaseFile

Execute = Callable[[str], list[tuple[Any, ...]]]

_PIECE = 1 << 22
_CHARACTERISTIC = {"relationship": INFERRED, "concrete_value": INFERRED, "stated_relationship": STATED}


class Origins(NamedTuple):
    """Where the rows of a table came from. They are numbered through all its files, in the column `_row`."""

    files: Sequence[ReleaseFile]
    starts: Sequence[int]
    is_changed: bool  # by a delta

    def place(self, row: int) -> tuple[str, int]:
        number = bisect_right(self.starts, row) - 1
        return self.files[number].entry.name, row - self.starts[number] + 2


def literal(text: str) -> str:
    """In SQL. Binding a parameter would make DuckDB import pandas."""
    return "'" + text.replace("'", "''") + "'"


def read_table(
    execute: Execute, layout: Layout, files: Sequence[ReleaseFile], as_of: int | None, monitor: Monitor
) -> Origins:
    """Those of `files` that win come last."""
    rows, starts = f"{layout.name}_rows", [0]
    columns = ", ".join(f'"{name}" {each}' for name, each in layout.columns.items())
    with _unpacked(files, monitor) as paths:
        execute(f"CREATE OR REPLACE TABLE {rows} ({columns})")
        for file, path in zip(files, paths, strict=True):
            starts.append(starts[-1] + execute(f"INSERT INTO {rows} {_select(file, path)}")[0][0])
    winning = next((start for start, file in zip(starts, files, strict=False) if file.wins), starts[-1])
    key = ", ".join(layout.key)
    current = f"SELECT *, rowid AS _row FROM {rows}"
    if as_of:
        current += f" WHERE effectiveTime <= {as_of} OR rowid >= {winning}"
    latest = f"PARTITION BY {key} ORDER BY _row >= {winning} DESC, effectiveTime DESC NULLS FIRST, _row DESC"
    kind = _CHARACTERISTIC.get(layout.name)
    kept = f"characteristicTypeId = {kind}" if kind else "true"
    if execute(f"SELECT count({layout.key[0]}) = count(DISTINCT hash({key})) FROM {rows}")[0][0]:
        execute(f"CREATE VIEW {layout.name} AS FROM ({current}) WHERE {kept}")
    else:
        current = f"FROM ({current}) QUALIFY {layout.key[0]} IS NULL OR row_number() OVER ({latest}) = 1"
        execute(f"CREATE TABLE {layout.name} AS FROM ({current}) WHERE {kept} ORDER BY _row; DROP TABLE {rows}")
    return Origins(files, starts[:-1], winning < starts[-1])


def _select(file: ReleaseFile, path: str) -> str:
    place = {name.lower(): number for number, name in enumerate(file.header)}
    types = {place[name.lower()]: each for name, each in file.layout.columns.items()}
    columns = ", ".join(f"c{number}: '{types.get(number, TEXT)}'" for number in range(len(file.header)))
    options = "auto_detect = false, header = true, delim = '\t', quote = '', escape = '', compression = 'none'"
    cells = ", ".join(f"c{number}" for number in types)
    return f"SELECT {cells} FROM read_csv({literal(glob.escape(path))}, {options}, columns = {{{columns}}})"


@contextmanager
def _unpacked(files: Sequence[ReleaseFile], monitor: Monitor) -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory(prefix="surnia-") as folder:
        paths = []
        for number, file in enumerate(files):
            paths.append(os.path.join(folder, str(number)) if file.entry.archive else os.path.abspath(file.entry.path))
            if file.entry.archive:
                with file.entry.open() as packed, open(paths[-1], "wb") as out:
                    while piece := packed.read(_PIECE):
                        monitor.limits.check()
                        out.write(piece)
        yield paths
