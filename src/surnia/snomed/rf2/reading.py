"""Reads the files of one layout into a table that has the current row of each id."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import duckdb
import numpy as np

from surnia.errors import InputError, OutputError
from surnia.model.arrays import Ids, ids, joined
from surnia.model.reason import Reason
from surnia.monitoring.monitor import Monitor
from surnia.snomed.identifiers import INFERRED, STATED
from surnia.snomed.rf2.cells import SPREADSHEET, count_rows, select, write_tidied
from surnia.snomed.rf2.check_digits import have_check_digits
from surnia.snomed.rf2.layouts import ID, LAYOUTS, Layout
from surnia.snomed.rf2.packages import ReleaseFile
from surnia.sql.duckdb.database import DuckDb

_METADATA = 900_000_000_000_000_000  # RF2's own concepts are numbered from here


class Origins(NamedTuple):
    """Where the rows of a table came from. The column `_row` numbers them through all its files."""

    files: Sequence[ReleaseFile] = ()
    starts: Sequence[int] = ()  # the first row of each file
    lines: Ids = ids()  # by row
    is_changed: bool = False  # by a delta
    ties: Sequence[int] = ()  # current rows that have the id and the date of another, and differ from it

    def file_numbers(self, rows: Ids) -> Ids:
        return ids(np.searchsorted(self.starts, rows, "right") - 1)

    def file(self, row: int) -> ReleaseFile:
        return self.files[self.file_numbers(ids([row])).item()]

    def reason(self, cause: str, row: int, detail: str | None = None) -> Reason:
        file, line = (self.file(row).entry.name, self.lines.item(row)) if self.files else (None, None)
        return Reason(cause, None, file, line, detail)


class TableReader(NamedTuple):
    database: DuckDb
    folder: str  # for temporary files
    as_of: int | None
    encoding: str | None
    monitor: Monitor

    def read(self, layout: Layout, files: Sequence[ReleaseFile]) -> Origins:
        """Make a view with the layout's name. `files` are in the order of their ranks."""
        table = f"{layout.name}_rows"
        self.execute(f"CREATE OR REPLACE TABLE {table} ({layout.definition})")
        lines = [self._append(table, file) for file in files]
        origins = Origins(files, np.cumsum([0, *map(len, lines)]).tolist()[:-1], joined(*lines))
        ranked = [f"WHEN rowid >= {start} THEN {file.rank}" for file, start in zip(files, origins.starts, strict=True)]
        rank = f"CASE {' '.join(reversed(ranked))} END" if any(file.rank for file in files) else "0::INTEGER"
        if files:
            self._require_unrounded(table, layout, origins)
        if self.as_of and files:
            self._drop_later(table, rank, origins)
        is_changed, ties = self._drop_earlier(table, layout, rank) if len(origins.lines) else (False, [])
        kind = STATED if layout.name.startswith("stated") else INFERRED
        kept = f"characteristicTypeId = {kind}" if "sourceId" in layout.columns and layout.name in LAYOUTS else "true"
        self.execute(f"CREATE OR REPLACE VIEW {layout.name} AS SELECT *, rowid AS _row FROM {table} WHERE {kept}")
        return origins._replace(is_changed=is_changed, ties=ties)

    def _append(self, table: str, file: ReleaseFile) -> Ids:
        """The line of each row."""
        copy, entry = os.path.join(self.folder, table), file.entry
        is_copied = bool(entry.archive) or not entry.location.isprintable() or "\\" in entry.location
        try:
            count = count_rows(file, copy if is_copied else None, self.monitor)
            if self._inserted(table, select(file, copy if is_copied else entry.location), count):
                return np.arange(2, count + 2, dtype=np.int32)
            lines = write_tidied(file, copy, self.encoding, self.monitor)
            if not self._inserted(table, select(file, copy), len(lines)):
                raise InputError("this cannot be read as tab-separated text", entry.name)
            return ids(lines)
        except OSError as error:
            raise OutputError(f"a temporary file cannot be written: {error.strerror}") from None
        finally:
            with suppress(FileNotFoundError):
                os.remove(copy)

    def _inserted(self, table: str, query: str, count: int) -> bool:
        """Only if there are that many rows: DuckDB skips blank lines, which would put the later ones' numbers out."""
        with self.database.cursor() as cursor:
            cursor.begin()
            try:
                is_whole = cursor.execute(f"INSERT INTO {table} {query}").fetchall() == [(count,)]
            except (duckdb.InvalidInputException, duckdb.ConversionException, duckdb.IOException):
                is_whole = False
            cursor.execute("COMMIT" if is_whole else "ROLLBACK")
        return is_whole

    def _require_unrounded(self, table: str, layout: Layout, origins: Origins) -> None:
        """A spreadsheet keeps 15 digits of a number, so it makes another value of 900000000000073002, "defined"."""
        # It rounds all rows alike, so the first of each file are enough.
        rows = " OR ".join(f"rowid BETWEEN {start} AND {start + 99}" for start in origins.starts)
        cells = ", ".join(f'"{name}"' for name, kind in layout.columns.items() if kind == ID)
        for row, value in self.execute(f"""
            FROM (SELECT rowid AS _row, unnest([{cells}]) AS cell FROM {table} WHERE {rows})
            WHERE cell - {_METADATA} BETWEEN 0 AND 1000000 AND cell % 1000 = 0 ORDER BY _row"""):
            if not have_check_digits(np.array([value])).item():
                place = origins.file(row).entry.name, origins.lines.item(row)
                raise InputError(f"the identifier {value} is rounded", *place, hint=SPREADSHEET)

    def _drop_later(self, table: str, rank: str, origins: Origins) -> None:
        later = f"FROM {table} WHERE {rank} = 0 AND coalesce(effectiveTime > {self.as_of}, true)"
        for file, start, end in zip(
            origins.files, origins.starts, [*origins.starts[1:], len(origins.lines)], strict=True
        ):
            if file.version == "snapshot" and not file.rank:
                ((row,),) = self.execute(f"SELECT min(rowid) {later} AND rowid >= {start} AND rowid < {end}")
                if row is not None:
                    cause = f"the row is later than {self.as_of}, and a Snapshot does not have what it replaced"
                    raise InputError(cause, file.entry.name, origins.lines.item(row), hint="give the Full files")
        ((dropped,),) = self.execute(f"DELETE {later}")
        if origins.files[0].layout.name == "concept" and 0 < dropped == len(origins.lines):
            raise InputError(f"there are no rows as early as {self.as_of}", origins.files[0].entry.name)

    def _drop_earlier(self, table: str, layout: Layout, rank: str) -> tuple[bool, list[int]]:
        """Whether the deltas changed anything, and the ties.

        A row without a date is unpublished, and so the latest. Rows with one id and date are no versions of each other
        if they are about different things, so then all stay.
        """
        content = ", ".join(f'"{name}"' for name in layout.content)
        # A row without an id is known by what it says.
        key = f"{', '.join(layout.key)}, if({layout.key[0]} IS NULL, ({content}), NULL)"
        digest = f"if({layout.key[0]} IS NULL, hash({content}), hash({', '.join(layout.key)}))"
        counting = f"SELECT count(*) - count(DISTINCT {digest}), count(*) FILTER ({rank} > 0) FROM {table}"
        ((repeats, winning),) = self.execute(counting)
        if not repeats:
            return winning > 0, []
        versions = f"{table}_versions"
        self.execute(f"""
            CREATE OR REPLACE TABLE {versions} AS
            SELECT _row, rank, first_value((rank, effectiveTime)) OVER latest IS NOT DISTINCT FROM (rank, effectiveTime)
                    AND _row = max(_row) OVER (PARTITION BY key, subject, rank, effectiveTime) AS is_current,
                lead((rank, effectiveTime)) OVER latest IS NOT DISTINCT FROM (rank, effectiveTime)
                    AND lead(meaning) OVER latest <> meaning AS is_tied,
                first_value(if(rank = 0, meaning, NULL) IGNORE NULLS)
                    OVER (latest ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING) = meaning AS is_as_before
            FROM (
                SELECT rowid AS _row, {rank} AS rank, effectiveTime, hash(active, {content}) AS meaning, ({key}) AS key,
                    {layout.subject} AS subject
                FROM {table} WHERE {digest} IN (SELECT {digest} FROM {table} GROUP BY ALL HAVING count(*) > 1))
            WINDOW latest AS (PARTITION BY key ORDER BY rank DESC, effectiveTime DESC NULLS FIRST, _row DESC);
            DELETE FROM {table} WHERE rowid IN (SELECT _row FROM {versions} WHERE NOT is_current)""")
        ((idle, ties),) = self.execute(f"""
            SELECT count(*) FILTER (rank > 0 AND (is_as_before OR NOT is_current)),
                list(_row) FILTER (is_current AND is_tied) FROM {versions}""")
        self.execute(f"DROP TABLE {versions}")
        return winning > idle, sorted(ties or ())

    def execute(self, sql: str) -> list[tuple[Any, ...]]:
        """Beside the statements of other threads."""
        with self.database.cursor() as cursor:
            return cursor.execute(sql).fetchall()
