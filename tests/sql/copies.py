"""The tables of a DuckDB connection, copied with their keys to another database. Each gives a Reasoner's options."""

import re
import sqlite3
import tempfile
from pathlib import Path

from surnia.sql.dialect import quoted

_IN_POSTGRESQL = {"DOUBLE": "float8", "FLOAT": "float4", "BLOB": "bytea", "TINYINT": "int2", "HUGEINT": "numeric"}


def _names(connection):
    listed = connection.execute("SELECT schema_name, table_name FROM duckdb_tables() WHERE NOT temporary").fetchall()
    return [name[name[0] == "main" :] for name in listed]


def _definition(connection, table, spelled, name):
    columns = connection.execute(f"DESCRIBE {quoted(*table)}").fetchall()
    parts = [f"{quoted(column)} {spelled.get(t, t)}{' NOT NULL' * (null == 'NO')}" for column, t, null, *_ in columns]
    keys = "SELECT constraint_type, constraint_column_names FROM duckdb_constraints() "
    keys += "WHERE schema_name = ? AND table_name = ?"
    for sort, names in connection.execute(keys, ("main", *table)[-2:]).fetchall():
        parts += [f"{sort} ({', '.join(map(quoted, names))})"] * (sort in ("PRIMARY KEY", "UNIQUE"))
    return f"CREATE TABLE {quoted(*name)} ({', '.join(parts)});"


def _rows(connection, table, is_kept):
    """All is text, but for the types that are kept."""
    columns = connection.execute(f"DESCRIBE {quoted(*table)}").fetchall()
    spellings = {"TIMESTAMP WITH TIME ZONE": "CAST(timezone('UTC', {}) AS VARCHAR) || '+00:00'"}
    cells = (
        ("{}" if is_kept(t) else spellings.get(t, "CAST({} AS VARCHAR)")).format(quoted(n)) for n, t, *_ in columns
    )
    return connection.execute(f"SELECT {', '.join(cells)} FROM {quoted(*table)}").fetchall()


def in_postgresql(server, connection):
    def fill(target):
        for table in _names(connection):
            with target.cursor().copy(f"COPY {quoted(*table)} FROM STDIN") as copy:
                for row in _rows(connection, table, "BLOB".__eq__):
                    copy.write_row(row)

    script = "".join(f"CREATE SCHEMA IF NOT EXISTS {quoted(each[0])};" for each in _names(connection) if each[1:])
    script += "".join(_definition(connection, table, _IN_POSTGRESQL, table) for table in _names(connection))
    return {"db": server.database(script or "SELECT 1", fill)}


def in_sqlite(folder, connection):
    path = Path(tempfile.mkdtemp(dir=folder), "data.sqlite")
    with sqlite3.connect(path) as target:
        for table in _names(connection):
            target.execute(_definition(connection, table, {}, [name := ".".join(table)]))
            if rows := _rows(connection, table, re.compile("BLOB|BOOLEAN|DOUBLE|.*INT(EGER)?").fullmatch):
                target.executemany(f"INSERT INTO {quoted(name)} VALUES ({', '.join('?' * len(rows[0]))})", rows)
        target.execute("ANALYZE")
    target.close()
    return {"db": f"sqlite:///{path}"}


def in_spark(session, folder, connection):
    folder = Path(tempfile.mkdtemp(dir=folder))
    for table in _names(connection):
        connection.execute(f"COPY {quoted(*table)} TO ? (FORMAT parquet)", [str(folder / f"{'.'.join(table)}.parquet")])
    return {"spark": session, "tables": {path.stem: path for path in folder.iterdir()}}
