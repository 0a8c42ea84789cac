"""A SQLite file, opened read-only. Each statement has a connection to itself.

SQLite lets a cell have any type, so a column has its declared one only if all its cells fit, and is text otherwise.
"""

from __future__ import annotations

import os
import re
import sqlite3
import weakref
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from surnia.errors import InputError, SurniaError
from surnia.monitoring.monitor import Monitor
from surnia.monitoring.polling import polling
from surnia.sql import scalars as sql
from surnia.sql.columns import ColumnInfo, UserTable, Zoned
from surnia.sql.database import BATCH, Database, ForeignKey, RejectedError, Rows, own_name
from surnia.sql.dialect import quoted
from surnia.sql.sqlite import functions
from surnia.sql.sqlite.dialect import SqliteDialect
from surnia.sql.tree import ROW_ID, Table

_STEPS = 200_000  # of SQLite's machine, between two looks at the limits
_DAY = "date(substr({0}, 1, 10), '+0 days') IS substr({0}, 1, 10) AND {0} >= '0001-'"
_MOMENT = f"typeof({{0}}) = 'text' AND {_DAY} AND datetime({{0}}) NOTNULL AND surnia_read_instant({{0}}) NOTNULL"
_ZONED = "({0} GLOB '*Z' OR {0} GLOB '*[+-][0-9][0-9]:[0-9][0-9]')"
_OFFSET = "({0} GLOB '*[+-][0-9][0-9]:[0-9][0-9]' AND {0} NOT GLOB '*[+-]00:00')"
_LOCAL = f"CASE WHEN {_OFFSET} THEN trim(substr({{0}}, 1, length({{0}}) - 6)) ELSE {{0}} END"
_ZONE = f"CASE WHEN {_OFFSET} THEN substr({{0}}, -6) WHEN {_ZONED} THEN 'Z' ELSE '' END"
_WITH_ZONES = "with zones"  # timestamps that are read as their lexical forms, so that each keeps its zone
_NUMBER = "typeof({0}) IN ('integer', 'real')"
# For each type, what a cell that fits it is like, and how to read it.
_CELLS: dict[str, tuple[str, str | None]] = {
    sql.INTEGER: ("typeof({0}) = 'integer'", None),
    sql.DECIMAL: (_NUMBER, "surnia_decimal({0})"),
    sql.DOUBLE: (_NUMBER, "CAST({0} AS REAL)"),
    sql.BOOLEAN: ("typeof({0}) = 'integer' AND {0} IN (0, 1)", None),
    sql.DATE: (f"typeof({{0}}) = 'text' AND length({{0}}) = 10 AND {_DAY}", "CAST({0} AS TEXT)"),
    sql.TIME: ("typeof({0}) = 'text' AND surnia_to_time({0}) NOTNULL", "surnia_to_time({0})"),
    sql.TIMESTAMP: (f"{_MOMENT} AND NOT {_ZONED}", "surnia_read_instant({0})"),
    sql.INSTANT: (f"{_MOMENT} AND NOT {_OFFSET}", "surnia_read_instant({0})"),
    _WITH_ZONES: (_MOMENT, f"(replace(surnia_read_instant({_LOCAL}), ' ', 'T') || {_ZONE})"),
    sql.BINARY: ("typeof({0}) = 'blob'", "CASE WHEN {0} NOTNULL THEN hex({0}) END"),
    sql.TEXT: ("typeof({0}) = 'text'", None),
}
# The types that a declaration allows, the likeliest first.
_DECLARED = (
    ("BOOL", (sql.BOOLEAN,)),
    ("TIMESTAMP.*(TZ|WITH TIME)", (sql.INSTANT, _WITH_ZONES)),
    ("DATETIME|TIMESTAMP", (sql.TIMESTAMP, sql.INSTANT, _WITH_ZONES)),
    ("DATE", (sql.DATE, sql.TIMESTAMP, sql.INSTANT, _WITH_ZONES)),
    ("TIME", (sql.TIME,)),
    ("CHAR|CLOB|TEXT", (sql.TEXT,)),
    ("INT", (sql.INTEGER,)),
    ("DEC|NUM", (sql.DECIMAL,)),
    ("REAL|FLOA|DOUB", (sql.DOUBLE,)),
    ("BINARY|BYTEA", (sql.BINARY,)),
    ("", (sql.TEXT, sql.INTEGER, sql.DOUBLE, sql.BINARY)),
)


class _TypeMismatch(ColumnInfo):
    def __init__(self, cause: str, file: str) -> None:
        self.doubt = InputError(cause, file, hint="correct the cell, or CAST the column in the mapping's source")
        self.warning = f"{file}: {cause}; {self.doubt.hint}"


class Sqlite(Database):
    dialect = SqliteDialect()

    def __init__(self, given: sa.Engine | sa.URL, monitor: Monitor | None = None) -> None:
        super().__init__(monitor)
        self._file = (given.url if isinstance(given, sa.Engine) else given).database or ":memory:"
        self._is_own, self.location = not isinstance(given, sa.Engine), given
        self._engine = given if isinstance(given, sa.Engine) else self._open(given)
        if self._engine.driver != "pysqlite":
            raise InputError(f"an engine with the driver {self._engine.driver} is not supported", hint="use sqlite://")
        try:
            encoding, _ = self.fetch("SELECT encoding, (SELECT count(*) FROM sqlite_master) FROM pragma_encoding")[0]
        except RejectedError as error:
            raise InputError(f"cannot be opened as a SQLite database: {error.said}", self._file) from None
        if encoding != "UTF-8":
            raise InputError(f"the encoding {encoding} is not supported, as its order is another", self._file)
        for schema, path in self.fetch("SELECT name, file FROM pragma_database_list WHERE name <> 'temp'"):
            self._watch_schema(schema, path)

    def batches(self, sql: str, parameters: Any = None, monitor: Monitor | None = None) -> Iterator[Rows]:
        def polled(step: Callable[..., Any], *arguments: Any) -> Any:
            with polling((monitor or self.monitor).limits):  # one call of a regular expression may take seconds
                return step(*arguments)

        with self._cursor(monitor) as cursor:
            polled(cursor.execute, sql, parameters or {})
            yield from iter(lambda: polled(cursor.fetchmany, BATCH), [])

    def table_names(self) -> list[tuple[str, ...]]:
        return [(name,) for name, *_ in self._relations.values()]

    def source(self, query: str) -> tuple[list[str], UserTable]:
        """Only a view tells the declared types of a query's columns. It is the connection's own, in no file."""
        with self._cursor(None) as cursor:
            cursor.execute(f"CREATE TEMP VIEW {(view := own_name('source'))} AS SELECT * FROM ({query}\n)")
            try:
                declared = cursor.execute(f"SELECT name, type FROM pragma_table_info('{view}')").fetchall()
            finally:
                cursor.execute(f"DROP VIEW {view}")
        table = self._typed(("source",), declared, query, collated=True)
        return [re.sub(r":[0-9]+$", "", name) for name, _ in declared], table

    def foreign_keys(self, table: Table) -> list[ForeignKey]:
        found: dict[int, ForeignKey] = {}
        listed = 'SELECT id, "from", "table", "to" FROM pragma_foreign_key_list(?) ORDER BY id DESC, seq'
        for number, column, other, target in self.fetch(listed, table.name[-1:]):
            if other.lower() in self._relations:
                key = found.setdefault(number, ForeignKey([], (other,), []))
                primary = self.fetch("SELECT name FROM pragma_table_info(?) WHERE pk ORDER BY pk", [other])
                key.targets.append(target or [*primary[len(key.columns) :], (ROW_ID,)][0][0])
                key.columns.append(column)
        return list(found.values())

    def close(self) -> None:
        if self._is_own:
            self._engine.dispose()

    def _read_table(self, name: tuple[str, ...]) -> UserTable | None:
        if name[:-1] not in ((), ("main",)) or name[-1].lower() not in self._relations:
            return None
        own, sort, definition = self._relations[name[-1].lower()]
        declared = self.fetch('SELECT name, type, "notnull", pk FROM pragma_table_xinfo(?) WHERE hidden <> 1', [own])
        collated = sort == "view" or "COLLATE" in definition.upper()
        table = self._typed((own,), [row[:2] for row in declared], None, collated=collated)
        keys: dict[str, list[str]] = {"": [column for column, _, _, place in declared if place]}
        indexes = 'SELECT i.name, c.name FROM pragma_index_list(?) i, pragma_index_info(i.name) c WHERE i."unique"'
        for index, column in self.fetch(f"{indexes} AND NOT i.partial", [own]):
            keys.setdefault(index, []).append(column)
        # Cells that differ may be read as one value: 1 and '1' as text, or two spellings of a time.
        exact = {c for c, t in table.types.items() if t not in (sql.TIME, sql.TIMESTAMP, sql.INSTANT)} - {*table.infos}
        table.keys = tuple(dict.fromkeys(frozenset(key) for key in keys.values() if key and exact >= set(key)))
        # A primary key may hold NULL, unless it is the row's number, which has no index.
        is_number = len(keys[""]) == 1 and keys[""] not in list(keys.values())[1:]
        table.required = frozenset(c for c, _, required, place in declared if required or (place and is_number))
        has_rowid = sort == "table" and not re.search(r"(?i)\)[^)]*WITHOUT\s+ROWID[^)]*$", definition)
        table.numbered = table.name if has_rowid and ROW_ID not in map(str.lower, table.types) else None
        return table

    @cached_property
    def _relations(self) -> dict[str, tuple[Any, ...]]:
        listed = "SELECT name, type, sql FROM sqlite_master WHERE type IN ('table', 'view')"
        return {row[0].lower(): row for row in self.fetch(f"{listed} AND name NOT GLOB 'sqlite_*' ORDER BY name")}

    def _typed(self, name: tuple[str, ...], declared: Rows, query: str | None, *, collated: bool) -> UserTable:
        """One pass over the rows finds, for each column and likely type, a cell that does not fit."""
        table, source = UserTable(name, (), query), f"({query}\n)" if query else quoted(*name)
        allowed = {c: next(types for word, types in _DECLARED if re.search(word, t.upper())) for c, t in declared}
        asked = [(column, each) for column, types in allowed.items() for each in types]
        misfit = "min(CASE WHEN {0} ISNULL OR (%s) THEN NULL ELSE quote({0}) END)"
        misfits = ", ".join((misfit % _CELLS[each][0]).format(f"t.{quoted(column)}") for column, each in asked)
        found = dict(zip(asked, self.fetch(f"SELECT {misfits} FROM {source} AS t")[0], strict=True))
        for column, types in allowed.items():
            if not (sql_type := next((each for each in types if found[column, each] is None), None)):
                where = f"the column {column} of " + ("a mapping's source" if query else name[0])
                cause = f"{where} is text because of the cell {found[column, types[0]][:40]}"
                table.infos[column] = _TypeMismatch(cause, self._file)
                sql_type, reader = sql.TEXT, "(CAST({0} AS TEXT) COLLATE BINARY)"
            else:
                reader = _CELLS[sql_type][1] or ("({0} COLLATE BINARY)" if collated and sql_type == sql.TEXT else "")
            if sql_type == _WITH_ZONES:
                table.infos[column], sql_type = Zoned(), sql.TEXT
            table.types[column] = sql_type
            table.readers |= {column: reader} if reader else {}
        return table

    def _watch_schema(self, schema: str, path: str) -> None:
        """The data_version counts what other connections commit, so it needs one that is used for nothing else."""
        if not path:
            asked = ("SELECT total_changes()", *(f"PRAGMA {quoted(schema)}.{x}_version" for x in ("schema", "data")))
            return self.watch.add(("memory", schema), lambda: [self.fetch(each) for each in asked])
        weakref.finalize(self, (connection := _read_only(path)).close)

        def version() -> object:
            try:
                return connection.execute("PRAGMA data_version").fetchall()
            except sqlite3.Error as error:
                raise RejectedError(str(error)) from None

        self.watch.add_files(path)  # for it may be replaced
        return self.watch.add(("version", schema), version)

    def _open(self, url: sa.URL) -> sa.Engine:
        path = os.path.expanduser(self._file.removeprefix("file:") if "uri" in url.query else self._file)
        if url.host or not os.path.isfile(path):
            hint = "write sqlite:///relative/path or sqlite:////absolute/path"
            raise InputError("there is no such database file", path, hint=hint)
        self.location = sa.URL.create("sqlite", database=str(Path(path).absolute()))
        creator = partial(_read_only, Path(path).absolute())
        return sa.create_engine("sqlite://", creator=creator, poolclass=sa.QueuePool, max_overflow=-1)

    @contextmanager
    def _cursor(self, monitor: Monitor | None) -> Iterator[sqlite3.Cursor]:
        try:
            pooled = self._engine.raw_connection()
        except (sqlite3.Error, sa.exc.SQLAlchemyError) as error:
            raise InputError(f"cannot be opened: {getattr(error, 'orig', error)}", self._file) from None
        connection: Any = pooled.driver_connection
        if "surnia" not in pooled.info:
            pooled.info["surnia"] = _add_functions(connection)
        raised: list[BaseException] = pooled.info["surnia"]
        next(watch := _watch(monitor or self.monitor, raised))
        connection.set_progress_handler(watch.__next__, _STEPS)
        try:
            with closing(connection.cursor()) as cursor:
                yield cursor
        except (sqlite3.Error, UnicodeError) as error:
            raise (raised.pop() if raised else RejectedError(_said(error))) from None
        finally:
            connection.set_progress_handler(None, 0)
            pooled.close()


def _read_only(path: str | Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{Path(path).as_uri()}?mode=ro", uri=True, check_same_thread=False)


def _said(error: Exception) -> str:
    too_deep = "the query is nested too deeply for SQLite before version 3.46"
    return too_deep if "parser stack overflow" in str(error) else str(error)


def _watch(monitor: Monitor, raised: list[BaseException]) -> Generator[bool, None, None]:
    """Says whether to stop. SQLite would swallow what a callback raises, and a signal's error comes at any line."""
    try:
        while True:
            yield False
            monitor.limits.check()
    except GeneratorExit:
        raise
    except BaseException as error:
        raised.append(error)
    yield True


def _add_functions(connection: sqlite3.Connection) -> list[BaseException]:
    """Gives the list in which their errors are kept."""
    raised: list[BaseException] = []

    def strict(function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return None if None in arguments else function(*arguments)
        except (SurniaError, KeyboardInterrupt, SystemExit) as error:
            raised.append(error)
            raise

    for name, function in functions.STRICT.items():
        connection.create_function(f"surnia_{name}", -1, partial(strict, function), deterministic=True)
    for name, function in functions.VOLATILE.items():
        connection.create_function(f"surnia_{name}", 0, function)
    for name, aggregate in functions.AGGREGATES.items():
        connection.create_aggregate(f"surnia_{name}", -1, aggregate)
    connection.create_function("surnia_row", -1, functions.row, deterministic=True)
    return raised
