"""Which database a path or a URL names, and opening one that is not DuckDB. No message quotes a password."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from typing import Any

import sqlalchemy as sa

from surnia.errors import InputError
from surnia.monitoring.monitor import Monitor
from surnia.sql.database import Database

_URL_HINT = "write postgresql://user:password@host:port/name, with %40 for an @ within a part; or sqlite:///path"


def by_url(given: Any, has_tables: bool, monitor: Monitor | None) -> Database | None:
    """None for what is DuckDB's."""
    if not isinstance(given, sa.Engine | sa.URL):
        return None
    backend = (given.url if isinstance(given, sa.Engine) else given).get_backend_name()
    if backend not in ("postgresql", "postgres", "sqlite"):
        raise InputError(f"databases of the kind {backend} are not supported", hint="use PostgreSQL, SQLite or DuckDB")
    if has_tables:
        cause = "files and frames cannot be joined with the tables of PostgreSQL or SQLite, where the query runs"
        raise InputError(cause, hint="load them into the database, or give their rows as RDF")
    if backend == "sqlite":
        from surnia.sql.sqlite.database import Sqlite

        return Sqlite(given, monitor)
    from surnia.sql.postgresql.database import PostgreSql

    return PostgreSql(given, monitor)


def located(db: Any) -> Any:
    """A URL for all that is not DuckDB's. A file is told by its content."""
    if isinstance(db, str | os.PathLike):
        text = os.fsdecode(db)
        if "://" not in text:
            return _file(text)
        db = _url(text)
    if isinstance(db, sa.URL) and db.get_backend_name() == "duckdb":
        return _file(db.database or "")
    return db


def _file(path: str) -> str | sa.URL:
    if not os.path.isfile(path):
        if re.search(r"(?is)(password|pwd)\s*=|:.*@", path):
            raise InputError("the database is given neither as a file nor as a URL", hint=_URL_HINT)
        raise InputError("there is no such database file", path)
    with suppress(OSError), open(path, "rb") as file:
        if file.read(16) == b"SQLite format 3\0":
            return sa.URL.create("sqlite", database=path)
    return path


def _url(text: str) -> sa.URL:
    url = None
    with suppress(ValueError, sa.exc.ArgumentError):  # whose messages quote the text
        url = sa.make_url(text.strip())
    # After an @ that is not escaped, the rest of a password would be taken for the host, and shown as that.
    if url is None or (url.get_backend_name() not in ("sqlite", "duckdb") and _has_non_data_at(text, url)):
        raise InputError("the database's URL cannot be read", hint=_URL_HINT)
    return url


def _has_non_data_at(text: str, url: sa.URL) -> bool:
    after_password = text.split(":", 2)[2].partition("@")[2] if url.password is not None else ""
    return "@" in after_password or "password=" in f"{url.username} {url.password}".lower()
