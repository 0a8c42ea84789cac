"""Where the tables may go: never over a database or a folder's files that hold anything but an earlier tabulation."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import duckdb

from surnia.errors import InputError, OutputError
from surnia.formats.saving import choose_format
from surnia.snomed.rf2.recognition import is_database
from surnia.snomed.rf2.stored import CONTENTS, SCHEMA
from surnia.sql.duckdb.database import DuckDb
from surnia.tabulation.tables import METADATA, TABLES

FORMATS = {"duckdb": "duckdb", "db": "duckdb", "ddb": "duckdb", "parquet": "parquet", "csv": "csv"}

# All that a database may hold, as schema and name.
_CONTENTS = " UNION ALL ".join(
    f"SELECT schema_name, {name} FROM duckdb_{sort}() WHERE database_name = current_database() {condition}"
    for sort, name, condition in [
        ("tables", "table_name", ""),
        ("views", "view_name", "AND NOT internal"),
        ("functions", "function_name", "AND NOT internal"),
        ("types", "type_name", "AND NOT internal"),
        ("sequences", "sequence_name", ""),
    ]
)


class Target(NamedTuple):
    """A DuckDB file, or a folder with a Parquet or CSV file for each table."""

    path: str
    syntax: str

    @classmethod
    def of(cls, path: str, named: str | None) -> Target:
        """Raises OutputError if something there would be lost."""
        path = path.rstrip(os.sep) or path
        target = cls(path, choose_format(path, named, FORMATS, "duckdb"))
        if loss := target._loss_of_database() if target.syntax == "duckdb" else target._loss_in_folder():
            raise OutputError(f"{path}: cannot be written: {loss}")
        return target

    def file_for(self, table: str) -> str:
        return os.path.join(self.path, f"{table}.{self.syntax}{'.gz' if self.path.lower().endswith('.gz') else ''}")

    def _loss_in_folder(self) -> str | None:
        if os.path.exists(self.path) and not os.path.isdir(self.path):
            return "it is a file, and the tables need a folder"
        taken = [os.path.basename(path) for path in map(self.file_for, TABLES) if os.path.lexists(path)]
        if taken and not os.path.isfile(self.file_for(METADATA)):
            return f"it has a {taken[0]} that is not from an earlier tabulation; name another folder"
        return None

    def _loss_of_database(self) -> str | None:
        if os.path.isdir(self.path):
            return "it is a folder; for a file for each table, name the format parquet or csv"
        if os.path.exists(log := os.path.realpath(self.path) + ".wal"):  # DuckDB would apply it to the new file
            return f"{os.path.basename(log)} has changes that are not in it yet; close the program that made them"
        if not is_database(self.path):
            return None
        try:
            database = DuckDb(self.path, threads=1)
        except InputError as error:
            return f"it {error.cause}"
        with database.connection:
            found = database.execute(_CONTENTS)
            own = {("main", name) for name in TABLES} | {(SCHEMA, name) for name in _release_tables(database, found)}
            others = sorted(name for schema, name in found if (schema, name) not in own)
            if found and (others or ("main", METADATA) not in found):
                name = (others or found[0][1:])[0]
                return f"it has {name}, which is not from an earlier tabulation; name another file, and ATTACH that"
        return None


def _release_tables(database: DuckDb, found: Sequence[tuple[str, ...]]) -> list[str]:
    """Those that an earlier tabulation says it wrote."""
    with suppress(duckdb.Error):
        if (SCHEMA, CONTENTS) in found:
            return [name for (name,) in database.execute(f"SELECT unnest(tables) FROM {SCHEMA}.{CONTENTS}")]
    return []
