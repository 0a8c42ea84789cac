"""CSV, JSON and workbooks as tables in memory. DuckDB reads every cell as text, and then each column gets its type."""

from __future__ import annotations

import csv
import errno
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from typing import IO, Any

import duckdb

from surnia.errors import InputError, OutputError
from surnia.formats.files import is_gzip
from surnia.sql.columns import ColumnInfo, Nested
from surnia.sql.dialect import quoted
from surnia.sql.duckdb.database import DuckDb
from surnia.sql.duckdb.json_files import stage_json
from surnia.sql.files.cell_types import typed_columns
from surnia.sql.files.cells import Cells
from surnia.sql.files.layout import SAMPLE, Layout, delimited_layout, fitted, layout_of, widened
from surnia.sql.files.options import Table
from surnia.sql.files.paths import CSV, JSON, WORKBOOK, file_list, folder_columns
from surnia.sql.files.text import TextFile
from surnia.sql.files.totals import non_data_rows


class TextTable(Cells):
    """Several files become one table, their columns matched by name."""

    def __init__(self, database: DuckDb, name: str, origin: str, options: Table, encoding: str | None) -> None:
        super().__init__(database.dialect, name, origin, options)
        self._database, self._encoding = database, encoding
        self._rows = database.private_name(f"surnia_cells_{name}")  # the table that questions are asked of
        self._names: dict[str, str] = {}  # by their lower case
        self._nested: set[str] = set()
        self._delimiters: set[str] = set()

    def load(self, stored: str, files: list[str], sort: str) -> dict[str, ColumnInfo]:
        database, staging, self.may_be_uncalculated = self._database, self._rows, sort == WORKBOOK
        try:
            with _scratch(self.origin) as folder:
                if sort == JSON:
                    self._stage_json(files, folder)
                else:
                    stage = self._stage_delimited if sort == CSV else self._stage_sheet
                    for path in files:
                        stage(path, os.path.join(folder, "copy"))
            names = list(self._names.values())
            if sort != JSON and (non_data := non_data_rows(self, names)):
                database.execute(f"DELETE FROM {self._source} WHERE {non_data}")
            plain = [name for name in names if name not in self._nested]
            values, hidden, infos = typed_columns(self, plain, self._delimiters == {";"})
            items = [f"{values.get(name, quoted(name))} AS {quoted(name)}" for name in names]
            database.create("TABLE", stored, f"SELECT {', '.join(items + hidden)} FROM {self._source}")
        finally:
            with suppress(duckdb.Error):
                database.execute(f"DROP TABLE IF EXISTS {quoted(*database.own_name(staging))}")
        self._rows = stored
        return infos | {name: Nested() for name in self._nested}

    def first(self, cell: str, condition: str) -> str | None:
        query = f"SELECT {cell} FROM {self._source} WHERE {cell} IS NOT NULL AND ({condition}) LIMIT 1"
        return next((str(row[0]) for row in self._database.execute(query)), None)

    def computed(self, aggregates: Sequence[str]) -> Sequence[Any]:
        return self._database.execute(f"SELECT {', '.join(aggregates)} FROM {self._source}")[0]

    def like(self, cell: str, pattern: str) -> str:
        return f"regexp_full_match({cell}, '{pattern}')"

    def moment(self, cell: str, formats: list[str]) -> str:
        spaced = rf"regexp_replace(regexp_replace({cell}, '([0-9])T', '\1 '), '[-/., ]+', ' ', 'g')"
        return f"try_strptime({spaced}, {formats})"

    @property
    def _source(self) -> str:
        return quoted(*self._database.own_name(self._rows))

    def _stage_delimited(self, path: str, copy: str) -> None:
        file = TextFile.of(path, self.table, self.options, self._encoding, self._database.warnings)
        with file.opened() as text:
            layout = delimited_layout(file, text)
        self._delimiters.add(layout.delimiter)
        self._add_columns(layout.names, path)
        # DuckDB's reader is strict: it refuses a line of spaces and mixed line ends, as it does a short row. And its
        # comments would cut cells short. Such a file's rows are written out again, or its fault is found.
        if not self.options.comment:
            with suppress(duckdb.InvalidInputException):
                if _is_plain(file) and layout.start == 1 and self.options.header in (None, 0, 1):
                    return self._insert(path, layout, self.options.quote, f"header = {self.options.header != 0}")
                return self._insert(_copied(file, copy, layout.skip), layout, self.options.quote)
        if layout.unnamed:
            with file.opened() as text:
                layout = widened(file.records(text, layout.delimiter, layout.skip, strict=True), layout)
            self._add_columns(layout.names, path)
        with file.opened() as text:
            records = file.records(text, layout.delimiter, layout.skip, strict=True)
            return self._insert_rows(fitted(records, layout, self.table, path), layout, copy)

    def _stage_sheet(self, path: str, copy: str) -> None:
        from surnia.sql.files.workbook import sheet_records

        records = sheet_records(path, self.table, self.options)
        layout = layout_of(records[:SAMPLE], self.table, self.options, path, trims=False)
        self._add_columns(layout.names, path)
        self._insert_rows((cells for line, cells in records if line > layout.skip), layout, copy)

    def _add_columns(self, names: list[str], path: str) -> None:
        new = [name for name in names if name.lower() not in self._names]
        if not self._names:
            empty = ", ".join(f"CAST(NULL AS VARCHAR) AS {quoted(name)}" for name in new)
            self._database.create("TABLE", self._rows, f"SELECT {empty} LIMIT 0")
        elif new == names:
            hint = "each file of a table needs its header"
            raise InputError("has none of the columns of the files before it", path, hint=hint)
        else:
            for name in new:
                self._database.execute(f"ALTER TABLE {self._source} ADD COLUMN {quoted(name)} VARCHAR")
        self._names |= {name.lower(): name for name in new}

    def _insert_rows(self, rows: Iterable[list[str]], layout: Layout, copy: str) -> None:
        with _written(copy) as out:
            csv.writer(out, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows(rows)
        self._insert(copy, layout._replace(delimiter=","), '"', "header = false, new_line = '\\n'")

    def _insert(self, path: str, layout: Layout, quote: str | None, more: str = "header = false") -> None:
        literal, columns = self.dialect.literal, [f"c{at}" for at in range(len(layout.names))]
        sign, types = literal('"' if quote is None else quote), ", ".join(f"{each}: 'VARCHAR'" for each in columns)
        options = (
            f"delim = {literal(layout.delimiter)}, quote = {sign}, escape = {sign}, {more}, "
            f"columns = {{{types}}}, auto_detect = false, hive_partitioning = false, compression = 'none'"
        )
        cells = (f"{self.emptied(self.trimmed(c))} AS {quoted(n)}" for c, n in zip(columns, layout.names, strict=True))
        rows = f"SELECT {', '.join(cells)} FROM read_csv({file_list([path])}, {options})"
        filled = f"coalesce({', '.join(map(quoted, layout.names))}) IS NOT NULL"
        self._database.execute(f"INSERT INTO {self._source} BY NAME SELECT * FROM ({rows}) WHERE {filled}")

    def _stage_json(self, files: list[str], folder: str) -> None:
        warnings = self._database.warnings
        opened = [TextFile.of(path, self.table, self.options, self._encoding, warnings) for path in files]
        texts = [
            file.path if _is_plain(file) and file.codec == "utf-8" else _copied(file, os.path.join(folder, str(at)), 0)
            for at, file in enumerate(opened)
        ]
        try:
            names, self._nested = stage_json(self._database, self, self._rows, texts, folder_columns(files))
        except duckdb.InvalidInputException:
            for file in opened:  # the cause may be the encoding
                _copied(file, os.devnull, 0)
            raise
        self._names = {name.lower(): name for name in names}


def _is_plain(file: TextFile) -> bool:
    return file.codec in ("utf-8", "utf-8-sig") and not is_gzip(file.path)


def _copied(file: TextFile, copy: str, skip: int) -> str:
    """The text after some lines, unpacked and in UTF-8."""
    with file.opened() as text, _written(copy) as out:
        for _ in islice(text, skip):
            pass
        shutil.copyfileobj(text, out, 1 << 20)
    return copy


def _written(copy: str) -> IO[str]:
    return open(copy, "w", encoding="utf-8", newline="")


@contextmanager
def _scratch(origin: str) -> Iterator[str]:
    try:
        with tempfile.TemporaryDirectory() as folder:
            yield folder
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        raise OutputError(f"a temporary copy of {origin} cannot be written: {error.strerror}") from None
