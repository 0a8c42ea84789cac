"""The connection to DuckDB: the user's tables, an engine's own, and running statements within the limits."""

from __future__ import annotations

import glob
import json
import os
import re
import threading
import weakref
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cached_property
from typing import Any

import duckdb

from surnia.errors import InputError, LimitError
from surnia.monitoring.interruption import interruptible
from surnia.monitoring.monitor import Monitor
from surnia.sql import scalars as sql
from surnia.sql.changes import anchored
from surnia.sql.columns import UserTable
from surnia.sql.confinement import AllowedPaths
from surnia.sql.database import BATCH, Columns, Database, ForeignKey, RejectedError, Rows, brief, watched
from surnia.sql.dialect import quoted
from surnia.sql.duckdb.borrowing import SETTINGS, Borrowed, Location
from surnia.sql.duckdb.catalogue import Catalogue
from surnia.sql.duckdb.code_scans import distinct_before_joining, share_scans
from surnia.sql.duckdb.dialect import DuckDbDialect
from surnia.sql.duckdb.stopping import stopper
from surnia.sql.duckdb.watching import Sources
from surnia.sql.tree import ROW_ID, Node, Table

Connection = duckdb.DuckDBPyConnection

_NO_DOWNLOADS = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
_NOT_DEFAULTS = ("TimeZone", "pandas_analyze_sample")
_ATTACHED = "surnia_data"
_MOST_BITS = 900_000_000  # DuckDB allows a billion
_LOCAL: weakref.WeakKeyDictionary[Database, DuckDb] = weakref.WeakKeyDictionary()


class DuckDb(Database):
    """`db` is the path of a DuckDB file, which is only read, or a connection, which gets only temporary objects."""

    dialect: DuckDbDialect = DuckDbDialect()
    is_shared = False
    has_duckdb_syntax = True

    def __init__(
        self,
        db: str | os.PathLike[str] | Connection | Location | None = None,
        *,
        has_tables: bool = False,
        threads: int | None = None,
        monitor: Monitor | None = None,
    ) -> None:
        """`has_tables` says that `sources` will add some."""
        super().__init__(monitor)
        db = Location(db) if isinstance(db, Connection) else db
        try:
            self._borrowed = Borrowed(*db) if isinstance(db, Location) else None
        except duckdb.Error as error:  # it is closed, or its transaction has failed
            raise RejectedError(brief(error)) from None
        self.location = self._borrowed and self._borrowed.location
        self._is_attached = db is not None and not self._borrowed
        self._lock = threading.RLock()
        self._frames: dict[str, Any] = {}
        self._trees: dict[str, str] = {}
        self._discarded: list[str] = []
        self.file_names: list[str] = []  # as they are given
        self.connection = db.connection if isinstance(db, Location) else self._open(db, threads, has_tables or bool(db))
        self._require_built_ins()

    @contextmanager
    def executing(self, sql: str, parameters: Any = None) -> Iterator[Connection]:
        """One of an engine's own statements, from which to fetch. DuckDB's errors are the caller's."""
        with self._locked(), self._watched(self.connection, self.monitor), interruptible(stopper(self.connection)):
            yield self.connection.execute(sql, parameters)

    def execute(self, sql: str, parameters: Any = None) -> Rows:
        with self.executing(sql, parameters) as result:
            return result.fetchall()

    @contextmanager
    def running(self, sql: str, parameters: Any = None, monitor: Monitor | None = None) -> Iterator[Connection]:
        """A user's query, from which to fetch."""
        with self.cursor(monitor) as cursor:
            with interruptible(stopper(cursor)):
                cursor.execute(sql, parameters)
            yield cursor

    @contextmanager
    def cursor(self, monitor: Monitor | None = None) -> Iterator[Connection]:
        """For a user's query. Several may be open at once, except on a borrowed connection."""
        try:
            if self._borrowed:
                with self._locked(), self._watched(self.connection, monitor or self.monitor):
                    yield self.connection
                return
            with self._lock:
                cursor = self._prepared(self.connection.cursor())
            with cursor, self._watched(cursor, monitor or self.monitor):
                yield cursor
        except duckdb.Error as error:
            raise RejectedError(brief(error)) from None

    def batches(self, sql: str, parameters: Any = None, monitor: Monitor | None = None) -> Iterator[Rows]:
        with self.running(sql, parameters, monitor) as cursor:
            if not self._borrowed:
                yield from iter(lambda: _fetched(cursor), [])
                return
            rows = cursor.fetchall()  # its owner's next statement would end the stream
        yield rows

    def prepared(self, root: Node) -> Node:
        return share_scans(distinct_before_joining(root))

    def own_name(self, name: str) -> tuple[str, ...]:
        """Where a table or view that we make goes."""
        return ("temp" if self._borrowed else "memory", "main", name)

    def private_name(self, name: str) -> str:
        """On a borrowed connection, one that neither its owner nor another reasoner uses."""
        return self._borrowed.private_name(name) if self._borrowed else name

    def create(self, sort: str, name: str, query: str, parameters: Any = None) -> None:
        """Make a TABLE or VIEW that lasts as long as the connection."""
        temporary = "TEMP " if self._borrowed else ""
        self.execute(f"CREATE OR REPLACE {temporary}{sort} {quoted(*self.own_name(name))} AS {query}", parameters)

    def store(self, stem: str, columns: Columns, key: Iterable[str] = ()) -> Table:
        self.sweep()
        table = super().store(stem, columns, key)
        table.name = (self.private_name(table.name[0]),)
        select, lists = self.dialect.rows(table.types, list(columns.values()))
        self.create("TABLE", table.name[0], select.format(*"?" * len(lists)), lists)
        table.cells = None
        self.entrust(table.name[0], table)
        return table

    def entrust(self, name: str, owner: object) -> None:
        """The first `sweep` after the owner's end drops the table. That end may come in any thread, at any moment."""
        weakref.finalize(owner, self._discarded.append, name)

    def sweep(self) -> None:
        if names := [self._discarded.pop() for _ in range(len(self._discarded))]:
            self.execute("; ".join(f"DROP TABLE IF EXISTS {quoted(*self.own_name(name))}" for name in names))

    def register(self, name: str, frame: Any) -> None:
        self.connection.register(name, frame)
        self._frames[name] = frame

    def describe(self, query: str) -> list[tuple[str, str]]:
        """The name and type of each column."""
        try:
            with self._locked():
                relation = self.connection.sql(query)
                names, types = relation.columns, relation.types
        except duckdb.Error as error:
            raise RejectedError(brief(error)) from error
        return [(name, self.dialect.type_of(str(each))) for name, each in zip(names, types, strict=True)]

    def source(self, query: str) -> tuple[list[str], UserTable]:
        is_collated = "collate" in query.lower() or self._catalogue.has_collations
        columns = _readable(self.describe(f"SELECT * FROM ({query}\n)"), is_collated)
        return [name for name, _ in self.describe(query)], UserTable(("source",), columns, query)

    def require_confined(self, query: str, paths: AllowedPaths) -> None:
        from surnia.sql.duckdb.file_access import files_read

        for pattern in files_read(self.syntax_tree(query), self._catalogue, self.files.keys()):
            paths.require(pattern, lambda pattern: [path for (path,) in self.fetch("FROM glob(?)", [pattern])])
        self._sources.watch_query(query, self.scoped(query, hidden=False))

    def keep(self) -> None:
        self._sources.watch_definitions()
        super().keep()

    def parse(self, queries: Iterable[str]) -> None:
        """Make the syntax trees of many queries in one call, which is ten times faster."""
        if texts := [text for text in set(queries) if text not in self._trees]:
            listed = self.dialect.templates["elements"].format("?")
            parsing = f"SELECT text, json_serialize_sql(text) FROM (SELECT {listed} AS text)"
            self._trees.update(self.execute(parsing, [json.dumps(texts)]))

    def syntax_tree(self, query: str) -> Any:
        """DuckDB's, for some SQL, which is not run."""
        self.parse([query])
        return json.loads(self._trees[query])

    def table_names(self) -> list[tuple[str, ...]]:
        return sorted({*self._catalogue.table_names(), *((name,) for name in self.file_names)})

    def foreign_keys(self, table: Table) -> list[ForeignKey]:
        declared = (row[1:] for row in self._catalogue.constraints(table.name) if row[0] == "FOREIGN KEY")
        return [ForeignKey(columns, (*table.name[:-1], other), targets) for columns, other, targets in declared]

    @cached_property
    def _catalogue(self) -> Catalogue:
        return Catalogue(self.execute if self._borrowed or self._is_attached else lambda _: [])

    @cached_property
    def _sources(self) -> Sources:
        return Sources(self, self._catalogue, self._borrowed is not None, self.syntax_tree)

    def _read_table(self, name: tuple[str, ...]) -> UserTable | None:
        if not self._catalogue.relations_named(name):  # or DuckDB would take it for a file's
            return None
        self._sources.watch_table(list(name))
        try:
            columns = self.describe(f"SELECT * FROM {quoted(*name)}")
        except RejectedError as error:
            if isinstance(error.__cause__, duckdb.CatalogException):
                return None
            raise
        table = UserTable(name, _readable(columns, self._catalogue.has_collations))
        declared = self._catalogue.constraints(name)
        table.keys = tuple(frozenset(key) for sort, key, *_ in declared if sort in ("PRIMARY KEY", "UNIQUE"))
        table.required = frozenset(c for sort, key, *_ in declared if sort in ("PRIMARY KEY", "NOT NULL") for c in key)
        table.numbered = None if ROW_ID in map(str.lower, table.types) else name
        return table

    def _has_stored(self, name: str) -> bool:
        return self._catalogue.has_stored(name)

    def _identity(self, name: tuple[str, ...]) -> tuple[str, ...]:
        return self._catalogue.resolved(name) or name

    def _stored_name(self, table: UserTable, *, numbered: bool = False) -> tuple[str, ...]:
        return self.own_name(((numbered and table.numbered) or table.name)[-1])

    def _repeated(self, table: UserTable, columns: list[str]) -> tuple[Any, ...] | None:
        """Numbers that lie close together, as most keys do, are ticked off in a bitmap, which beats hashing tenfold."""
        if [table.types[column] for column in columns] == [sql.INTEGER]:
            cell, source = quoted(columns[0]), quoted(*table.name)
            ((rows, least, most),) = self.fetch(f"SELECT count({cell}), min({cell}), max({cell}) FROM {source}")
            if rows and most - least < min(64 * rows, _MOST_BITS):
                ticking = f"SELECT bit_count(bitstring_agg({cell}, {least}, {most})) FROM {source}"
                if self.fetch(ticking) == [(rows,)]:
                    return None
        return super()._repeated(table, columns)

    def _require_built_ins(self) -> None:
        """DuckDB would call a user's macro in place of its own function of that name."""
        if macros := self._catalogue.macros:
            called = set(re.findall(r"(\w+)\(", " ".join(self.dialect.templates.values())))
            if hidden := sorted(called & macros.keys()):
                cause = f"the database has a macro {hidden[0]}, which hides a function of DuckDB's that queries need"
                raise InputError(cause, hint="give the macro another name")

    def _locked(self) -> AbstractContextManager[object]:
        return self._borrowed.locked() if self._borrowed else self._lock

    def _open(self, path: object, threads: int | None, has_data: bool) -> Connection:
        config: dict[str, Any] = {**_NO_DOWNLOADS, "python_enable_replacements": False}
        threads = threads or self.monitor.limits.max_threads
        config |= {"threads": threads} if threads else {}
        if memory := self.monitor.limits.max_memory:
            config["memory_limit"] = f"{memory * 3 // 4}B"
        config["temp_directory"] = self._spill_folder()
        connection = duckdb.connect(config=config)
        if has_data:
            connection.execute("; ".join(f"SET GLOBAL {name} = '{SETTINGS[name]}'" for name in _NOT_DEFAULTS))
        if path is not None:
            if not isinstance(path, str | os.PathLike):
                sorts = "a path, a URL, a SQLAlchemy engine or a DuckDB connection"
                raise InputError(f"db must be {sorts}, not a {type(path).__name__}")
            path = os.fspath(path)
            for file in (anchored(path), glob.escape(os.path.realpath(path)) + ".wal"):
                self.watch.add_files(file)
            self.location = os.path.abspath(path)
            spelled = self.dialect.literal(self.location)
            try:
                connection.execute(f"ATTACH {spelled} AS {_ATTACHED} (TYPE duckdb, READ_ONLY)")
            except duckdb.Error as error:
                raise InputError(f"cannot be opened as a DuckDB database: {brief(error)}", path) from None
        return self._prepared(connection)

    def _spill_folder(self) -> str:
        """Only this user can read it. Where no folder can be made, nothing spills."""
        import shutil
        import tempfile

        try:
            folder = tempfile.mkdtemp(prefix="surnia-")
        except OSError:
            return ""
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        return folder

    def _prepared(self, connection: Connection) -> Connection:
        connection.execute("SET enable_progress_bar = false")
        if self._is_attached:
            connection.execute(f"SET search_path = '{_ATTACHED}.main,memory.main'")
        for name, frame in self._frames.items():
            connection.register(name, frame)
        return connection

    @contextmanager
    def _watched(self, connection: Connection, monitor: Monitor) -> Iterator[None]:
        try:
            with watched(monitor, stopper(connection)):
                yield
        except duckdb.OutOfMemoryException:
            raise LimitError("memory ran out before there was an answer") from None


def local_to(database: Database) -> DuckDb:
    """For work that touches no data of the user's, or only the answers: the database itself, if it is DuckDB."""
    if isinstance(database, DuckDb):
        return database
    if database not in _LOCAL:
        _LOCAL[database] = DuckDb(threads=1, monitor=database.monitor)
    return _LOCAL[database]


def _fetched(cursor: Connection) -> Rows:
    with interruptible(stopper(cursor)):
        return cursor.fetchmany(BATCH)


def _readable(columns: list[tuple[str, str]], is_collated: bool) -> list[tuple[str, str, str | None]]:
    """Terms are equal and ordered by code point, whatever the collation."""
    return [(name, each, "({0} COLLATE C)" if is_collated and each == sql.TEXT else None) for name, each in columns]
