"""The tables of a user's DuckDB database: which one a name stands for, and its constraints."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

_Rows = list[tuple[Any, ...]]
_RELATIONS = """
SELECT database_name, schema_name, name, database_name = current_database(), schema_name = current_schema(),
  coalesce(contains(lower(sql), 'collate'), false), view
FROM (SELECT database_name, schema_name, table_name AS name, sql, NULL AS view FROM duckdb_tables() WHERE NOT internal
  UNION ALL SELECT database_name, schema_name, view_name, sql, sql FROM duckdb_views() WHERE NOT internal)
WHERE NOT starts_with(name, 'surnia_')
"""
_CONSTRAINTS = """
SELECT database_name, schema_name, table_name, constraint_type, constraint_column_names, referenced_table,
  referenced_column_names FROM duckdb_constraints()
"""


class Catalogue:
    """As it is when it is first asked."""

    def __init__(self, execute: Callable[[str], _Rows]) -> None:
        self._execute = execute

    @cached_property
    def has_collations(self) -> bool:
        return any(row[5] for row in self._relations)

    @cached_property
    def macros(self) -> dict[str, bool]:
        """The user's own functions, each with whether it gives a table."""
        listed = "SELECT lower(function_name), function_type = 'table_macro' FROM duckdb_functions()"
        return dict(self._execute(f"{listed} WHERE NOT internal"))

    def table_names(self) -> list[tuple[str, ...]]:
        own = (row[:3] for row in self._relations if row[3] or row[0] == "temp")
        return [full[2:] if self.resolved(full[2:]) == full else full[1:] for full in own]

    def has_stored(self, name: str) -> bool:
        return any(row[3] and row[4] for row in self.relations_named([name]))

    def relations_named(self, name: Sequence[str]) -> _Rows:
        """One qualifier may be a schema or a database."""
        *qualifiers, last = map(str.lower, name)
        named = ((row, row[0].lower(), row[1].lower()) for row in self._relations if row[2].lower() == last)
        return [row for row, db, schema in named if qualifiers in ([], [db], [schema], [db, schema])]

    def resolved(self, name: Sequence[str]) -> tuple[str, ...] | None:
        """The database, schema and name; or None where the search path would have to tell."""
        found = self.relations_named(name)
        temporary = [row for row in found if row[0] == "temp"]
        attached = (row for row in found if row[3])
        current = [row for row in attached if (row[4] if len(name) == 1 else row[1].lower() == name[-2].lower())]
        return next((tuple(rows[0][:3]) for rows in (found, temporary, current) if len(rows) == 1), None)

    def constraints(self, name: Sequence[str]) -> _Rows:
        """Each is its sort, its columns, and for a foreign key the other table and its columns."""
        return self._constraints.get(self.resolved(name), [])

    @cached_property
    def _relations(self) -> _Rows:
        return self._execute(_RELATIONS)

    @cached_property
    def _constraints(self) -> dict[tuple[str, ...] | None, _Rows]:
        found: dict[tuple[str, ...] | None, _Rows] = {}
        for row in self._execute(_CONSTRAINTS):
            found.setdefault(row[:3], []).append(row[3:])
        return found
