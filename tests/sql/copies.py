"""The tables of a DuckDB connection, copied with their keys to another database. Each gives a Reasoner's options."""

import re
import sqlite3
import tempfile
from pathlib import Path

from surnia.sql.dialect import quoted

_IN_POSTGRESQL = {"DOUBLE": "float8", "FLOAT": "float4", "BLOB": "bytea", "TINYINT": "int2", "HUGEINT": "numeric"}


def _names(connection):
    return [name for (name,) in connection.execute("SELECT table_name FROM duckdb_tables()").fetchall()]


def _definition(connection, table, spelled):
    columns = connection.execute(f"DESCRIBE {quoted(table)}").fetchall()
    parts = [f"{quoted(name)} {spelled.get(t, t)}{' NOT NULL' * (null == 'NO')}" for name, t, null, *_ in columns]
    keys = "SELECT constraint_type, constraint_column_names FROM duckdb_constraints() WHERE table_name = ?"
    for sort, names in connection.execute(keys, [table]).fetchall():
        parts += [f"{sort} ({', '.join(map(quoted, names))})"] * (sort in ("PRIMARY KEY", "UNIQUE"))
    return f"CREATE TABLE {quoted(table)} ({', '.join(parts)});"


def _rows(connection, table, is_kept):
    """All is text, but for the types that are kept."""
    columns = connection.execute(f"DESCRIBE {quoted(table)}").fetchall()
    spellings = {"TIMESTAMP WITH TIME ZONE": "CAST(timezone('UTC', {}) AS VARCHAR) || '+00:00'"}
    cells = (
        ("{}" if is_kept(t) else spellings.get(t, "CAST({} AS VARCHAR)")).format(quoted(n)) for n, t, *_ in columns
    )
    return connection.execute(f"SELECT {', '.join(cells)} FROM {quoted(table)}").fetchall()


def in_postgresql(server, connection):
    def fill(target):
        for table in _names(connection):
            with target.cursor().copy(f"COPY {quoted(table)} FROM STDIN") as copy:
                for row in _rows(connection, table, "BLOB".__eq__):
                    copy.write_row(row)

    script = "".join(_definition(connection, table, _IN_POSTGRESQL) for table in _names(connection))
    return {"db": server.database(script or "SELECT 1", fill)}


def in_sqlite(folder, connection):
    path = Path(tempfile.mkdtemp(dir=folder), "data.sqlite")
    with sqlite3.connect(path) as target:
        for table in _names(connection):
            target.execute(_definition(connection, table, {}))
            if rows := _rows(connection, table, re.compile("BLOB|BOOLEAN|DOUBLE|.*INT(EGER)?").fullmatch):
                target.executemany(f"INSERT INTO {quoted(table)} VALUES ({', '.join('?' * len(rows[0]))})", rows)
        target.execute("ANALYZE")
    target.close()
    return {"db": f"sqlite:///{path}"}


def in_spark(session, folder, connection):
    folder = Path(tempfile.mkdtemp(dir=folder))
    for table in _names(connection):
        connection.execute(f"COPY {quoted(table)} TO ? (FORMAT parquet)", [str(folder / f"{table}.parquet")])
    return {"spark": session, "tables": {path.stem: path for path in folder.iterdir()}}
