"""The origin of a fact that a mapping makes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Self


class MappedRow(str):
    """A row of a table. As text it describes itself, and so stands where an axiom has the name of its file."""

    __slots__ = ("cells", "mapping", "table")
    mapping: str
    table: str
    cells: dict[str, str | None]

    def __new__(cls, mapping: str, table: str, cells: Mapping[str, str | None]) -> Self:
        shown = ", ".join(f"{column} = {cell}" for column, cell in cells.items())
        made = super().__new__(cls, f"{mapping}, the row of {table} with {shown}")
        made.mapping, made.table, made.cells = mapping, table, dict(cells)
        return made

    def __reduce__(self) -> tuple[Any, ...]:
        return MappedRow, (self.mapping, self.table, self.cells)

    def as_json(self) -> dict[str, Any]:
        return {"mapping": self.mapping, "table": self.table, "cells": self.cells}
