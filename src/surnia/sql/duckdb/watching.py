"""Fingerprints for all that some SQL reads in DuckDB, through any views. DuckDB itself counts no changes."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from surnia.errors import InputError
from surnia.sql.database import Database
from surnia.sql.dialect import quoted
from surnia.sql.duckdb.catalogue import Catalogue
from surnia.sql.duckdb.file_access import files_read, nodes, table_name

_DEFINITIONS = """
SELECT database_name, schema_name, table_name, sql FROM duckdb_tables() WHERE NOT starts_with(table_name, 'surnia_')
UNION ALL SELECT database_name, schema_name, view_name, sql FROM duckdb_views()
WHERE NOT internal AND NOT starts_with(view_name, 'surnia_') ORDER BY ALL
"""


class Sources:
    """Tables can change only on a user's connection: a database file has a fingerprint as a whole."""

    def __init__(
        self, database: Database, catalogue: Catalogue, is_borrowed: bool, parse: Callable[[str], Any]
    ) -> None:
        self._database, self._catalogue, self._is_borrowed, self._parse = database, catalogue, is_borrowed, parse
        self._names: set[str] = set()  # of the tables and views that are read, in lower case
        self._seen: set[tuple[str, ...]] = set()

    def watch_query(self, query: str, whole: str) -> None:
        """`whole` is the same as a statement that can be run."""
        database, tree = self._database, self._parse(query)
        try:
            patterns = list(files_read(tree, self._catalogue, database.files.keys()))
            is_opaque = tree["error"] or any("://" in each for each in patterns)
        except InputError:
            patterns, is_opaque = [], True
        for pattern in patterns:
            database.watch.add_files(pattern)
        for node in nodes(tree):
            is_opaque |= str(node.get("function_name")).lower() in self._catalogue.macros
            if node.get("type") == "BASE_TABLE":
                self.watch_table(table_name(node))
        if is_opaque:
            watch_rows(database, f"({whole}\n)")

    def watch_table(self, name: list[str]) -> None:
        for row in self._catalogue.relations_named(name):
            if (full := row[:3]) not in self._seen:
                self._seen.add(full)
                self._names.add(row[2].lower())
                if view := row[6]:
                    query = re.sub(r'(?s)^(?:"[^"]*"|[^"])*? AS ', "", view, count=1)
                    self.watch_query(query, f"FROM {quoted(*full)}")
                elif self._is_borrowed:
                    watch_rows(self._database, quoted(*full))

    def watch_definitions(self) -> None:
        """Once it is known what is read. A new table of the same name may hide one."""

        def definitions() -> object:
            return [row for row in self._database.fetch(_DEFINITIONS) if row[2].lower() in self._names]

        if self._is_borrowed and self._names:
            self._database.watch.add("definitions", definitions)


def watch_rows(database: Database, source: str) -> None:
    """A checksum. The hash is taken twice, since that of a row is too nearly a sum of those of its cells."""
    checksum = f"SELECT count(*), sum(hash(hash(*COLUMNS(*)))) FROM {source}"
    database.watch.add_scan(checksum, partial(database.fetch, checksum))
