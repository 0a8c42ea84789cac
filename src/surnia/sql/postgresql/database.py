"""A PostgreSQL server, through psycopg. Each statement has a connection and a read-only transaction to itself."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from functools import cached_property
from itertools import islice
from typing import Any

import psycopg
import sqlalchemy as sa
from psycopg.types.string import StrDumper

from surnia.errors import InputError
from surnia.monitoring.monitor import Monitor
from surnia.sql import scalars as sql
from surnia.sql.columns import UserTable
from surnia.sql.confinement import AllowedPaths
from surnia.sql.database import BATCH, Database, ForeignKey, RejectedError, Rows, brief, watched
from surnia.sql.dialect import quoted
from surnia.sql.postgresql.dialect import FAILURE, PostgreSqlDialect
from surnia.sql.tree import Table

_OLDEST = 13
# A server that vanishes is noticed within a minute, unless the URL says otherwise.
_TIMEOUTS = {"connect_timeout": "10", "keepalives_idle": "30", "keepalives_interval": "10", "keepalives_count": "3"}
# The text of dates and doubles depends on these. Compiling a long statement takes longer than running it.
_BEGIN = (
    "SET TRANSACTION READ ONLY; SET LOCAL datestyle = ISO; SET LOCAL extra_float_digits = 1; "
    "SET LOCAL standard_conforming_strings = on; SET LOCAL client_encoding = UTF8; SET LOCAL jit = off"
)
_BEYOND_TABLES = (
    r"(?i)\b(pg_read_\w*file\w*|pg_ls_\w+|pg_stat_file|lo_import|dblink\w*|query_to_xml\w*|ts_stat)\b|\bU&\""
)
_PLAINLY = '({0} COLLATE "default")'
_AS_TEXT = _PLAINLY.format("CAST({0} AS text)")
_BY_NAME: dict[str, tuple[str, str | None]] = {
    **dict.fromkeys(("text", "varchar"), (sql.TEXT, None)),
    **dict.fromkeys(("int2", "int4", "int8"), (sql.INTEGER, None)),
    "numeric": (sql.DECIMAL, None),
    "float8": (sql.DOUBLE, None),
    "float4": (sql.SINGLE, None),
    "bool": (sql.BOOLEAN, None),
    "date": (sql.DATE, None),
    "time": (sql.TIME, None),
    "timestamp": (sql.TIMESTAMP, None),
    "timestamptz": (sql.INSTANT, None),
    "bytea": (sql.BINARY, "upper(encode({0}, 'hex'))"),
}
_TYPES = {psycopg.postgres.types[name].oid: read_as for name, read_as in _BY_NAME.items()}

_RELATIONS = """
SELECT c.oid, n.nspname, c.relname, pg_table_is_visible(c.oid),
  NOT c.relispartition AND has_any_column_privilege(c.oid, 'SELECT') AND has_schema_privilege(n.oid, 'USAGE')
  AND n.nspname NOT IN ('pg_catalog', 'information_schema')
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') ORDER BY 2, 3
"""
_SNAPSHOT = "SELECT CAST(pg_current_snapshot() AS text), EXISTS (SELECT FROM pg_foreign_table)"
_COLUMNS = """
SELECT a.attnum, a.attname, a.attnotnull AND c.relkind <> 'f', a.attcollation NOT IN (0, 100)
FROM pg_attribute a JOIN pg_class c ON c.oid = a.attrelid
WHERE c.oid = {0} AND a.attnum > 0 AND NOT a.attisdropped AND has_column_privilege(c.oid, a.attnum, 'SELECT') ORDER BY 1
"""
# A partial index is no key, nor is one of a table whose heirs are read with it.
_KEYS = """
SELECT (CAST(i.indkey AS int2[]))[0:i.indnkeyatts - 1] FROM pg_index i JOIN pg_class c ON c.oid = i.indrelid
WHERE c.oid = {0} AND i.indisunique AND i.indisvalid AND i.indpred IS NULL
  AND NOT (c.relkind = 'r' AND c.relhassubclass)
ORDER BY NOT i.indisprimary, i.indexrelid
"""
_NAMES = (
    "ARRAY(SELECT CAST(attname AS text) FROM unnest({0}key) WITH ORDINALITY AS k(number, place) "
    "JOIN pg_attribute ON attrelid = {0}relid AND attnum = number ORDER BY place)"
)
_FOREIGN_KEYS = (
    f"SELECT {_NAMES.format('con')}, confrelid, {_NAMES.format('conf')} FROM pg_constraint "
    "WHERE conrelid = {0} AND contype = 'f' AND conparentid = 0 ORDER BY oid"
)


class PostgreSql(Database):
    dialect = PostgreSqlDialect()
    is_local = False

    def __init__(self, given: sa.Engine | sa.URL, monitor: Monitor | None = None) -> None:
        super().__init__(monitor)
        url = given.url if isinstance(given, sa.Engine) else given
        hidden = (url.password, *(each for key, all_ in url.normalized_query.items() if "pass" in key for each in all_))
        self._secrets = [str(each) for each in hidden if each]
        self._label = str(sa.URL.create("postgresql", url.username, None, url.host, url.port, url.database))
        self._is_own = not isinstance(given, sa.Engine)
        self._engine = self.location = given if isinstance(given, sa.Engine) else self._engine_for(url)
        if self._engine.driver != "psycopg" or self._engine.dialect.is_async:
            hint = "make it from a URL that begins with postgresql+psycopg://, or give its URL"
            raise InputError(f"an engine with the driver {self._engine.driver} is not supported", hint=hint)
        settings = "SELECT current_setting('server_version_num'), current_setting('server_encoding')"
        ((version, encoding),) = self.fetch(settings)
        if int(version) < _OLDEST * 10_000 or encoding != "UTF8":
            what = f"the encoding {encoding}" if encoding != "UTF8" else f"PostgreSQL {int(version) // 10_000}"
            raise InputError(f"{what} is not supported", self._label, hint=f"use UTF8, on version {_OLDEST} or later")
        self.watch.add("snapshot", self._snapshot)

    def batches(self, sql: str, parameters: Any = None, monitor: Monitor | None = None) -> Iterator[Rows]:
        numbered = {int(name[1:]): value for name, value in (parameters or {}).items()}
        values = [numbered.get(number, "") for number in range(max(numbered, default=-1) + 1)]
        # Unlike a cursor of the server's, a stream leaves it free to work in parallel.
        size = BATCH if psycopg.capabilities.has_stream_chunked() else 1
        with self._cursor(monitor) as cursor, closing(cursor.stream(sql, values, size=size)) as rows:
            yield from iter(lambda: list(islice(rows, BATCH)), [])

    def table_names(self) -> list[tuple[str, ...]]:
        return [self._name(row) for row in self._relations if row[4]]

    def is_ambiguous(self, name: Sequence[str]) -> bool:
        return len(self._alike(name)) > 1

    def source(self, query: str) -> tuple[list[str], UserTable]:
        # The collation of a computed column is not known, and equality must not ignore case or accents.
        described = self._describe("*", f"({query}\n)")
        columns = [(name, each, read or (_PLAINLY if each == sql.TEXT else None)) for name, each, read in described]
        return [name for name, *_ in columns], UserTable(("source",), columns, query)

    def require_confined(self, query: str, paths: AllowedPaths) -> None:
        """The role's rights are the real bound. This keeps a mapping from using a superuser's in the plain ways."""
        if found := re.search(_BEYOND_TABLES, query):
            raise InputError(f"has a source that uses {found[0]}, which can read more than the database's tables")

    def foreign_keys(self, table: Table) -> list[ForeignKey]:
        names = {row[0]: self._name(row) for row in self._relations if row[4]}
        own = next(row[0] for row in self._relations if self._name(row) == table.name)
        found = self.fetch(_FOREIGN_KEYS.format(own))
        return [ForeignKey(columns, names[other], targets) for columns, other, targets in found if other in names]

    def close(self) -> None:
        if self._is_own:
            self._engine.dispose()

    def _read_table(self, name: tuple[str, ...]) -> UserTable | None:
        if not (alike := self._alike(name)):
            return None
        row = min(alike, key=lambda row: (row[1:3][-len(name) :] != name, row[2] != name[-1].lower()))
        columns = self.fetch(_COLUMNS.format(row[0]))
        described = self._describe(", ".join(quoted(each[1]) for each in columns) or "*", quoted(*row[1:3]))
        table = UserTable(self._name(row), described)
        table.readers = {column: _PLAINLY for _, column, _, collated in columns if collated} | table.readers
        table.required = frozenset(column for _, column, required, _ in columns if required)
        names = {number: column for number, column, *_ in columns}
        keys = (key for (key,) in self.fetch(_KEYS.format(row[0])) if names.keys() >= set(key))
        table.keys = tuple(frozenset(map(names.__getitem__, key)) for key in keys)
        return table

    def _snapshot(self) -> object:
        """It differs once any transaction on the server has written. It does not tell of foreign tables."""
        ((snapshot, has_foreign),) = self.fetch(_SNAPSHOT)
        return object() if has_foreign else snapshot

    def _identity(self, name: tuple[str, ...]) -> tuple[str, ...]:
        return name

    @cached_property
    def _relations(self) -> Rows:
        return self.fetch(_RELATIONS)

    def _name(self, relation: tuple[Any, ...]) -> tuple[str, ...]:
        _, schema, name, is_visible, _ = relation
        return (name,) if is_visible else (schema, name)

    def _alike(self, name: Sequence[str]) -> Rows:
        *schema, last = (part.lower() for part in name)
        named = (row for row in self._relations if row[2].lower() == last)
        return [row for row in named if ([row[1].lower()] == schema[-1:] if schema else row[3])]

    def _describe(self, columns: str, source: str) -> list[tuple[str, str, str | None]]:
        with self._cursor(None) as cursor:
            # Binary results take the protocol that allows only one statement.
            cursor.execute(f"SELECT {columns} FROM {source} AS source LIMIT 0", binary=True)
            return [(each.name, *_TYPES.get(each.type_code, (sql.TEXT, _AS_TEXT))) for each in cursor.description]

    def _engine_for(self, url: sa.URL) -> sa.Engine:
        url = url.set(drivername="postgresql+psycopg", query={**_TIMEOUTS, "client_encoding": "utf8", **url.query})
        try:
            return sa.create_engine(url, max_overflow=-1, pool_pre_ping=True)
        except (sa.exc.SQLAlchemyError, ValueError) as error:
            said = self._said(error)
        raise InputError(f"the URL cannot be used: {said}", self._label)

    @contextmanager
    def _cursor(self, monitor: Monitor | None) -> Iterator[Any]:
        """Errors are raised outside their handlers, so that they keep no hold on the driver's, or on its arguments."""
        pooled = self._connect()
        connection: Any = pooled.driver_connection

        def cancel() -> None:
            with suppress(psycopg.Error):
                connection.cancel_safe(timeout=5)

        try:
            with watched(monitor or self.monitor, cancel), psycopg.RawCursor(connection) as cursor:
                cursor.row_factory = psycopg.rows.tuple_row
                cursor.adapters.register_dumper(str, StrDumper)  # as text, and not as what the context suggests
                cursor.execute(f"BEGIN; {_BEGIN}" if connection.autocommit else _BEGIN, prepare=False)
                yield cursor
            return
        except psycopg.Error as error:
            said = self._said(error.diag.message_primary or error)
            is_lost = connection.closed or (error.sqlstate or "").startswith(("08", "57P"))
        finally:
            try:
                connection.rollback()
            except psycopg.Error:
                pooled.invalidate()
            pooled.close()
        if is_lost:
            raise InputError(f"the connection was lost: {said}", self._label, hint="nothing was written; try again")
        raise RejectedError(re.sub(f'^[^"]*"{FAILURE}(.*)"$', r"\1", said))

    def _connect(self) -> sa.PoolProxiedConnection:
        try:
            return self._engine.raw_connection()
        except (psycopg.Error, sa.exc.SQLAlchemyError, UnicodeError) as error:
            said = self._said(getattr(error, "orig", error)).removeprefix("connection failed: ")
        hint = "check the user and password; the password may also be in PGPASSWORD or ~/.pgpass"
        raise InputError(f"cannot connect: {said}", self._label, hint=hint if "password" in said else None)

    def _said(self, error: object) -> str:
        text = str(error)
        for secret in self._secrets:
            text = re.sub(rf"(?<!\w){re.escape(secret)}(?!\w)", "***", text)
        return brief(text)
