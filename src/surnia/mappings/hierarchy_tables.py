"""Which tables are a hierarchy of codes, as in the OMOP Common Data Model, and which columns hold those codes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from surnia.sql import scalars as sql
from surnia.sql.columns import UserTable
from surnia.sql.database import Database
from surnia.sql.dialect import quoted

_DIRECTIONS = (("ancestor", "descendant"), ("parent", "child"), ("broader", "narrower"))


class HierarchyTable(NamedTuple):
    table: UserTable
    below: str
    above: str
    stem: str  # what the names of the columns of codes end with, such as concept_id
    condition: str = ""  # for the rows that belong to the hierarchy, if not all do

    @property
    def rows(self) -> str:
        return quoted(*self.table.name) + (f" WHERE {self.condition}" if self.condition else "")


def hierarchy_tables(database: Database, tables: Sequence[UserTable]) -> list[HierarchyTable]:
    """One for each kind of code. OMOP's table of ancestors has more than its Is a relationships, so it comes first."""
    found: dict[str, HierarchyTable] = {}
    for each in (*(e for table in tables for e in _ancestries(table)), *(e for table in tables for e in _is_a(table))):
        if each.stem not in found and database.fetch(f"SELECT 1 FROM {each.rows} LIMIT 1"):
            found[each.stem] = each
    return list(found.values())


def column_in(database: Database, table: UserTable, hierarchy: HierarchyTable) -> str | None:
    """The first column with a name such as drug_concept_id, if it has codes of the hierarchy.

    Later ones are about something other than the row itself: its unit, its value, or where it came from.
    """
    column = next((each for each in table.visible if f"_{each.lower()}".endswith(f"_{hierarchy.stem}")), None)
    if column is None or table is hierarchy.table or table.name[-1].lower().startswith(noun(hierarchy)):
        return None
    own, known = quoted(column), [quoted(hierarchy.below), quoted(hierarchy.above)]
    if len({table.types[column] == sql.TEXT, hierarchy.table.types[hierarchy.below] == sql.TEXT}) > 1:
        own, *known = (f"CAST({each} AS VARCHAR(200))" for each in (own, *known))
    for each in known:
        test = f"{own} IN (SELECT {each} FROM {hierarchy.rows})"
        if database.fetch(f"SELECT 1 FROM {quoted(*table.name)} WHERE {test} LIMIT 1"):
            return column
    return None


def label_columns(table: UserTable, hierarchy: HierarchyTable) -> tuple[str, str] | None:
    """Such as concept_id and concept_name."""
    columns = _by_name(table)
    code, label = columns.get(hierarchy.stem), columns.get(f"{noun(hierarchy)}_name")
    return (code, label) if code and label else None


def noun(hierarchy: HierarchyTable) -> str:
    return hierarchy.stem.removesuffix("_id")


def _ancestries(table: UserTable) -> Iterator[HierarchyTable]:
    """With columns such as ancestor_concept_id and descendant_concept_id. A bare parent_id could be anyone's."""
    columns = _by_name(table)
    for upper, lower in _DIRECTIONS:
        for name in columns:
            stem = name.removeprefix(f"{upper}_")
            if stem != name and f"{lower}_{stem}" in columns and re.search("concept|code|term", stem):
                yield HierarchyTable(table, columns[f"{lower}_{stem}"], columns[name], stem)


def _is_a(table: UserTable) -> Iterator[HierarchyTable]:
    columns = _by_name(table)
    if columns.keys() >= {"concept_id_1", "concept_id_2", "relationship_id"}:
        condition = f"{quoted(columns['relationship_id'])} = 'Is a'"
        if reason := columns.get("invalid_reason"):
            is_text = table.types[reason] == sql.TEXT
            condition += f" AND coalesce({quoted(reason)}, '') = ''" if is_text else f" AND {quoted(reason)} IS NULL"
        if table.types[columns["relationship_id"]] == sql.TEXT:
            yield HierarchyTable(table, columns["concept_id_1"], columns["concept_id_2"], "concept_id", condition)


def _by_name(table: UserTable) -> dict[str, str]:
    return {column.lower(): column for column in table.visible}
