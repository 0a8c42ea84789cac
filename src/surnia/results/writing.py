"""Has DuckDB write columns: as a database, as Parquet, or as CSV whose cells stay text in a spreadsheet."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable, Iterator, Mapping

import duckdb

from surnia.errors import OutputError
from surnia.monitoring.monitor import Monitor
from surnia.results.columns import Columns
from surnia.sql import scalars as sql
from surnia.sql.database import brief
from surnia.sql.dialect import quoted
from surnia.sql.duckdb.database import DuckDb
from surnia.sql.statements import Statement

_STORAGE = "v1.0.0"  # the oldest DuckDB that can open the database
_TYPES = {"object": "VARCHAR", "bool": "BOOLEAN", "int32": "INTEGER", "int64": "BIGINT"}


class Writer:
    """Each method gives the bytes of one file."""

    def __init__(self, monitor: Monitor) -> None:
        self._database = DuckDb(monitor=monitor)

    def table(self, columns: Columns, syntax: str) -> Iterator[bytes]:
        def write(target: str) -> None:
            (query, parameters), options = Statement(self._selected(columns), {}), "FORMAT parquet, COMPRESSION zstd"
            if syntax == "csv":
                query, parameters = self._as_cells(query, list(columns))
                options = r"FORMAT csv, QUOTE '', ESCAPE '', NEW_LINE '\r\n'"
            self._database.execute(f"COPY ({query}) TO {target} ({options})", parameters)

        return self._written(write)

    def database(self, tables: Mapping[str, Columns], add: Callable[[str], None] | None = None) -> Iterator[bytes]:
        """`add` then gets the path of the database, as SQL, to write more."""

        def write(target: str) -> None:
            self._database.execute(f"ATTACH {target} AS target (TYPE duckdb, STORAGE_VERSION '{_STORAGE}')")
            for name, columns in tables.items():
                self._database.execute(f"CREATE TABLE {quoted('target', name)} AS {self._selected(columns)}")
            self._database.execute("CHECKPOINT target; DETACH target")
            if add:
                add(target)

        return self._written(write)

    def _selected(self, columns: Columns) -> str:
        """The types do not depend on the values."""
        self._database.register("given", dict(columns))
        cells = (f"CAST({quoted(c)} AS {_TYPES[each.dtype.name]}) AS {quoted(c)}" for c, each in columns.items())
        return f"SELECT {', '.join(cells)} FROM given"

    def _as_cells(self, query: str, names: list[str]) -> Statement:
        from surnia.sparql.cells import in_csv
        from surnia.sql import terms, tree
        from surnia.sql.rendering import render

        as_text = f"SELECT CAST(COLUMNS(*) AS VARCHAR) FROM ({query})"
        columns = tuple(sql.column(name, sql.TEXT) for name in names)
        scan = tree.Scan(tree.Table(("given",), dict.fromkeys(names, sql.TEXT), query=as_text), columns)
        cells = tuple(in_csv(terms.Term(terms.STRING, (column,))) for column in columns)
        root = tree.Project(scan, tuple(sql.column(name, sql.TEXT) for name in names), cells)
        return render(root, names, self._database.dialect)

    def _written(self, write: Callable[[str], None]) -> Iterator[bytes]:
        """`write` gets the path of a temporary file, as SQL."""
        try:
            with tempfile.TemporaryDirectory(prefix="surnia-") as folder:
                write(self._database.dialect.literal(path := os.path.join(folder, "table")))
                with open(path, "rb") as file:
                    yield from iter(lambda: file.read(1 << 20), b"")
        except (OSError, duckdb.OperationalError, duckdb.FatalException) as error:
            raise OutputError(f"a temporary file cannot be written: {brief(error)}") from None
