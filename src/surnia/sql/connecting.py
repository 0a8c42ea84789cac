"""Opens the database that a path, a URL, a connection or a Spark master names."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from surnia.errors import InputError
from surnia.monitoring.monitor import Monitor
from surnia.sql.database import Database, Keys


def connect(
    db: Any = None,
    tables: Mapping[str, Any] | None = None,
    keys: Keys | None = None,
    spark: Any = None,
    *,
    encoding: str | None = None,
    monitor: Monitor | None = None,
) -> Database:
    if tables is not None and not isinstance(tables, Mapping):
        raise InputError(f"tables must map names to paths or frames, and not be a {type(tables).__name__}")
    if spark is not None and db is not None:
        raise InputError("a database and Spark cannot both be given", hint="a query runs in one place")
    database: Database | None = None
    if db is not None:
        from surnia.sql.locations import by_url, located

        database = by_url(db := located(db), bool(tables), monitor)
    if spark is not None:
        from surnia.sql.spark import sources
        from surnia.sql.spark.database import Spark

        database = Spark(spark, monitor)
        for name, source in (tables or {}).items():
            sources.add(database, name, source, encoding)
    elif database is None:
        from surnia.sql.duckdb.database import DuckDb

        database = DuckDb(db, has_tables=bool(tables), monitor=monitor)
        for name, source in (tables or {}).items():
            from surnia.sql.duckdb.sources import add

            add(database, name, source, encoding)
    for name, declared in (keys or {}).items():
        database.declare(name, [declared] if isinstance(declared, str) else list(declared))
    return database
