"""CSV and TSV as people save them. The layout is found from a sample, and DuckDB reads every cell as text."""

from __future__ import annotations

import codecs
import csv
import errno
import io
import os
import re
import tempfile
import zlib
from collections.abc import Iterator
from itertools import chain, islice
from typing import TYPE_CHECKING

import duckdb

from surnia.errors import InputError, OutputError
from surnia.formats.source import from_bytes
from surnia.sql.cell_types import Cells
from surnia.sql.dialect import quoted
from surnia.sql.duckdb.sources import file_list
from surnia.sql.files import SAMPLE, Layout, chunks, layout_of

if TYPE_CHECKING:
    from surnia.sql.duckdb.database import DuckDb

_LONGEST_ROW = 2_000_000  # DuckDB's own limit, in bytes


class _Cells(Cells):
    def __init__(self, database: DuckDb, table: str, file: str) -> None:
        super().__init__(file, database.warnings)
        self._database, self._table = database, quoted(table)

    def first(self, cell: str, condition: str) -> str | None:
        query = f"SELECT {cell} FROM {self._table} WHERE {cell} IS NOT NULL AND ({condition}) LIMIT 1"
        return next((str(row[0]) for row in self._database.connection.execute(query).fetchall()), None)

    def like(self, cell: str, pattern: str) -> str:
        return f"regexp_full_match({cell}, '{pattern}')"

    def moment(self, cell: str, formats: list[str]) -> str:
        spaced = rf"regexp_replace(regexp_replace({cell}, '([0-9])T', '\1 '), '[-/., ]+', ' ', 'g')"
        return f"try_strptime({spaced}, {formats})"

    def instant(self, cell: str) -> str:
        return f"TRY_CAST({cell} AS TIMESTAMPTZ)"


def load(database: DuckDb, name: str, files: list[str]) -> None:
    """The files become one table in memory, their columns matched by name."""
    with tempfile.TemporaryDirectory() as folder:
        readers, delimiters = [], set()
        for number, path in enumerate(files):
            copy = os.path.join(folder, f"{number}.csv")
            try:
                layout = _tidy_copy(database, path, copy)
            except (EOFError, zlib.error, UnicodeError, csv.Error) as error:
                raise InputError(f"cannot be read as a table: {error}", path) from None
            except OSError as error:
                if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                    raise
                raise OutputError(f"a temporary copy of {path} cannot be written: {error.strerror}") from None
            readers.append(_reader(copy, layout))
            delimiters.add(layout.delimiter)
        staging = f"surnia_cells_{name}"
        try:
            database.create("TABLE", staging, " UNION ALL BY NAME ".join(readers))
        except duckdb.Error:
            for number, path in enumerate(files):
                _find_fault(database, path, os.path.join(folder, f"{number}.csv"))
            raise
    try:
        names = [column for column, _ in database.describe(f"SELECT * FROM {quoted(staging)}")]
        columns = _Cells(database, staging, files[0]).typed_columns(names, delimiters == {";"})
        database.create("TABLE", name, f"SELECT {', '.join(columns)} FROM {quoted(staging)}")
    finally:
        database.execute(f"DROP TABLE {quoted(*database.own_name(staging))}")


def _texts(database: DuckDb, path: str) -> Iterator[str]:
    """UTF-8 is read piece by piece. Any other encoding is told as that of an ontology is."""
    try:
        plain = all("\0" not in text for text in codecs.iterdecode(chunks(path), "utf-8"))
    except UnicodeDecodeError:
        plain = False
    if plain:
        return codecs.iterdecode(chunks(path), "utf-8-sig")
    source = from_bytes(path, b"".join(chunks(path)))
    database.warnings += map(str, source.warnings)
    return iter([source.data.decode()])


def _tidy_copy(database: DuckDb, path: str, copy: str) -> Layout:
    """Write the rows of data in UTF-8, each ending in a line feed."""
    texts = _texts(database, path)
    if (start := next(texts, None)) is None:
        raise InputError("is empty, and a table needs at least a header", path)
    layout = layout_of(start[:SAMPLE], path, len(start) <= SAMPLE)
    database.warnings += layout.warnings
    start = "".join(islice(io.StringIO(start, newline=""), layout.skip, None))
    with open(copy, "w", encoding="utf-8", newline="") as out:
        out.writelines(_lines(chain([start], texts, ["\n"]), layout, path))
    return layout


def _lines(texts: Iterator[str], layout: Layout, path: str) -> Iterator[str]:
    """Line ends within quoted cells stay as they are. DuckDB would drop all that follows a quote that is not closed.

    As DuckDB has it, a quote begins a cell, or follows one space there; any other is a character, as in 5" disk.
    """
    within = f"[^\\r\\n{re.escape(layout.delimiter)}]"
    quoted_cell = re.compile(rf'("(?:(?<!{within}")|(?<= ")(?<!{within} "))(?:[^"]++|" *")*+"?)')
    rest, line = "", layout.skip + 1
    for text in texts:
        text = rest + text
        end = max(text.rfind("\n"), text.rfind("\r", 0, -1)) + 1
        pieces, rest = quoted_cell.split(text[:end]), text[end:]
        if len(pieces) > 1 and not pieces[-1]:  # the last cell goes on
            pieces, rest = pieces[:-2], pieces[-2] + rest
        if "\r" in text:
            pieces[::2] = [piece.replace("\r\n", "\n").replace("\r", "\n") for piece in pieces[::2]]
        yield (whole := "".join(pieces))
        line += whole.count("\n")
        if len(rest) > _LONGEST_ROW:
            break
    if rest:
        cause = "a quote is opened, and not closed" if rest[0] == '"' else "this row is longer than 2 MB"
        raise InputError(cause, path, line, hint='write a " within a cell as "", and quote the cell')


def _reader(copy: str, layout: Layout) -> str:
    # One column more than the header has catches the cells of rows that are too long.
    cells = [f"c{at}" for at in range(len(layout.names) + 1)]
    types = ", ".join(f"{cell}: 'VARCHAR'" for cell in cells)
    delimiter = layout.delimiter.replace("'", "''")
    options = (
        f"delim = '{delimiter}', quote = '\"', escape = '\"', new_line = '\\n', header = false, null_padding = true"
    )
    named = (f"nullif(trim({c}, ' \u00a0'), '') AS {quoted(n)}" for c, n in zip(cells, layout.names, strict=False))
    source = f"read_csv({file_list([copy])}, {options}, auto_detect = false, parallel = false, columns = {{{types}}})"
    blank = f"trim(concat({', '.join(cells)})) = ''"
    return f"SELECT {', '.join(named)} FROM {source} WHERE if({cells[-1]} <> '', error('long row'), NOT {blank})"


def _find_fault(database: DuckDb, path: str, copy: str) -> None:
    layout = _tidy_copy(database, path, copy)
    with open(copy, encoding="utf-8", newline="") as file:
        reader = csv.reader(file, delimiter=layout.delimiter, strict=True)
        try:
            for row in reader:
                if any(row[len(layout.names) :]):
                    cause = f"this row has {len(row)} cells, and the header {len(layout.names)}"
                    hint = f"put a cell that holds {layout.delimiter!r} in double quotes"
                    raise InputError(cause, path, layout.skip + reader.line_num, hint=hint)
        except csv.Error as error:
            raise InputError(f"the quotes do not match: {error}", path, layout.skip + reader.line_num) from None
