"""The connection to DuckDB: the user's tables, an engine's own, and running statements within the limits."""

from __future__ import annotations

import json
import os
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

import duckdb

from surnia.errors import InputError, LimitError
from surnia.model.progress import Progress
from surnia.sql.database import BATCH, Columns, Database, ForeignKey, RejectedError, brief, watched
from surnia.sql.dialect import quoted
from surnia.sql.duckdb import sources
from surnia.sql.duckdb.dialect import DuckDbDialect
from surnia.sql.tree import ROW_ID, Table

Connection = duckdb.DuckDBPyConnection

_NO_DOWNLOADS = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
_ATTACHED = "surnia_data"


class DuckDb(Database):
    """`db` is the path of a DuckDB file, which is only read, or a connection, which gets only temporary objects."""

    dialect: DuckDbDialect = DuckDbDialect()
    has_duckdb_syntax = True

    def __init__(
        self,
        db: str | os.PathLike[str] | Connection | None = None,
        tables: Mapping[str, Any] | None = None,
        *,
        threads: int | None = None,
        progress: Progress | None = None,
    ) -> None:
        super().__init__(progress)
        self._borrowed, self._attached = isinstance(db, Connection), False
        self._lock = threading.RLock()
        self._frames: dict[str, Any] = {}
        self._numbered: dict[str, tuple[str, ...]] = {}
        self._constraints: list[tuple[Any, ...]] | None = None
        self.connection = db if isinstance(db, Connection) else self._open(db, threads)
        for name, source in (tables or {}).items():
            self._require_new(name, self._has_stored)
            sources.add(self, name, source)

    @property
    def local(self) -> DuckDb:
        return self

    def execute(self, sql: str, parameters: Any = None) -> list[tuple[Any, ...]]:
        """Run one of an engine's own statements. DuckDB's errors are the caller's."""
        with self._lock, self._watched(self.connection, self.progress):
            return self.connection.execute(sql, parameters).fetchall()

    @contextmanager
    def running(self, sql: str, parameters: Any = None, progress: Progress | None = None) -> Iterator[Connection]:
        """A user's query, from which to fetch."""
        with self.cursor(progress) as cursor:
            yield cursor.execute(sql, parameters)

    @contextmanager
    def cursor(self, progress: Progress | None = None) -> Iterator[Connection]:
        """For a user's query. Several may be open at once, except on a borrowed connection."""
        with self._lock:
            cursor = self.connection if self._borrowed else self._prepared(self.connection.cursor())
        try:
            with self._lock if self._borrowed else nullcontext(), self._watched(cursor, progress or self.progress):
                yield cursor
        except duckdb.Error as error:
            raise RejectedError(brief(error)) from None
        finally:
            if not self._borrowed:
                cursor.close()

    def batches(
        self, sql: str, parameters: Any = None, progress: Progress | None = None
    ) -> Iterator[list[tuple[Any, ...]]]:
        with self.running(sql, parameters, progress) as cursor:
            if not self._borrowed:
                yield from iter(lambda: cursor.fetchmany(BATCH), [])
                return
            rows = cursor.fetchall()  # its owner's next statement would end the stream
        yield rows

    def own_name(self, name: str) -> tuple[str, ...]:
        """Where a table or view that we make goes."""
        return ("temp" if self._borrowed else "memory", "main", name)

    def create(self, sort: str, name: str, query: str, parameters: Any = None) -> None:
        """Make a TABLE or VIEW that lasts as long as the connection."""
        temporary = "TEMP " if self._borrowed else ""
        self.execute(f"CREATE OR REPLACE {temporary}{sort} {quoted(*self.own_name(name))} AS {query}", parameters)

    def store(self, stem: str, columns: Columns, key: Iterable[str] = ()) -> Table:
        table = super().store(stem, columns, key)
        select, lists = self.dialect.rows(table.types, list(columns.values()))
        self.create("TABLE", table.name[0], select.format(*"?" * len(lists)), lists)
        table.cells = None
        return table

    def register(self, name: str, frame: Any) -> None:
        self.connection.register(name, frame)
        self._frames[name] = frame

    def number_rows(self, name: str, view: str) -> None:
        """`view` is the table with the column ROW_ID."""
        self._numbered[name.lower()] = (view,)

    def describe(self, query: str) -> list[tuple[str, str]]:
        """The name and type of each column."""
        try:
            relation = self.connection.sql(query)
        except duckdb.Error as error:
            raise RejectedError(brief(error)) from error
        return [(n, self.dialect.type_of(str(t))) for n, t in zip(relation.columns, relation.types, strict=True)]

    def source(self, query: str) -> tuple[list[str], Table]:
        shown = [name for name, _ in self.describe(query)]
        return shown, Table(("source",), dict(self.describe(f"SELECT * FROM ({query}\n)")), query=query)

    def parsed(self, queries: Sequence[str]) -> list[Any]:
        """DuckDB's syntax trees for some SQL, which is not run."""
        listed = self.dialect.templates["elements"].format("?")
        rows = self.execute(
            f"SELECT text, json_serialize_sql(text) FROM (SELECT {listed} AS text)", [json.dumps(queries)]
        )
        trees = dict(rows)
        return [json.loads(trees[query]) for query in queries]

    def table_names(self) -> list[tuple[str, ...]]:
        rows = self.execute(
            "SELECT table_schema, table_name FROM information_schema.tables WHERE table_name NOT LIKE 'surnia\\_%' "
            "ESCAPE '\\' AND table_catalog IN (current_database(), 'memory', 'temp') ORDER BY ALL"
        )
        return [(name,) if schema == "main" else (schema, name) for schema, name in rows]

    def _has_stored(self, name: str) -> bool:
        """Whether the user's database has a table or view of this name."""
        listed = (
            "SELECT 1 FROM information_schema.tables WHERE table_catalog = current_database() AND table_schema = 'main'"
        )
        return (self._attached or self._borrowed) and bool(
            self.execute(f"{listed} AND lower(table_name) = ?", [name.lower()])
        )

    def foreign_keys(self, table: Table) -> list[ForeignKey]:
        declared = (row[1:] for row in self._constraints_of(table.name) if row[0] == "FOREIGN KEY")
        return [ForeignKey(columns, (*table.name[:-1], other), targets) for columns, other, targets in declared]

    def _read_table(self, name: tuple[str, ...]) -> Table | None:
        if known := self._tables.get(self._identity(name)):
            return known
        try:
            types = dict(self.describe(f"SELECT * FROM {quoted(*name)}"))
        except RejectedError as error:
            if isinstance(error.__cause__, duckdb.CatalogException):
                return None
            raise
        declared = self._constraints_of(name)
        keys = [frozenset(columns) for sort, columns, *_ in declared if sort in ("PRIMARY KEY", "UNIQUE")]
        required = [c for sort, columns, *_ in declared if sort in ("PRIMARY KEY", "NOT NULL") for c in columns]
        table = Table(name, types, keys, required)
        if ROW_ID not in map(str.lower, types):
            table.numbered = self._numbered.get(name[-1].lower(), name)
        return table

    def _constraints_of(self, name: Sequence[str]) -> list[tuple[Any, ...]]:
        """Each is its sort, its columns, and for a foreign key the other table and its columns."""
        if self._constraints is None:
            self._constraints = self.execute(
                "SELECT lower(schema_name), lower(table_name), constraint_type, constraint_column_names, "
                "referenced_table, referenced_column_names FROM duckdb_constraints() "
                "WHERE database_name = current_database()"
            )
        if len(name) > 2 or (len(name) == 1 and name[0].lower() in self.origins):
            return []
        wanted = ("main", *(part.lower() for part in name))[-2:]
        return [row[2:] for row in self._constraints if row[:2] == wanted]

    def _open(self, path: object, threads: int | None) -> Connection:
        config: dict[str, Any] = {**_NO_DOWNLOADS, "python_enable_replacements": False}
        config |= {"threads": max(int(threads), 1)} if threads else {}
        config |= {"memory_limit": f"{self.progress.max_memory * 3 // 4}B"} if self.progress.max_memory else {}
        import tempfile

        config["temp_directory"] = os.path.join(tempfile.gettempdir(), f"surnia-{os.urandom(8).hex()}")
        connection = duckdb.connect(config=config)
        if path is not None:
            if not isinstance(path, str | os.PathLike):
                sorts = "a path, a URL, a SQLAlchemy engine or a DuckDB connection"
                raise InputError(f"db must be {sorts}, not a {type(path).__name__}")
            path = os.fspath(path)
            spelled = os.path.abspath(path).replace("'", "''")
            try:
                connection.execute(f"ATTACH '{spelled}' AS {_ATTACHED} (TYPE duckdb, READ_ONLY)")
            except duckdb.Error as error:
                raise InputError(f"cannot be opened as a DuckDB database: {brief(error)}", path) from None
            self._attached = True
        return self._prepared(connection)

    def _prepared(self, connection: Connection) -> Connection:
        connection.execute("SET enable_progress_bar = false")
        if self._attached:
            connection.execute(f"SET search_path = '{_ATTACHED}.main,memory.main'")
        for name, frame in self._frames.items():
            connection.register(name, frame)
        return connection

    @contextmanager
    def _watched(self, connection: Connection, progress: Progress) -> Iterator[None]:
        try:
            with watched(progress, connection.interrupt):
                yield
        except duckdb.OutOfMemoryException:
            raise LimitError("memory ran out before there was an answer") from None
