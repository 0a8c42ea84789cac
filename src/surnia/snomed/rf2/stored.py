"""A release in the schema `rf2` of the database that `tabulate` writes, as docs/tabulate.md gives it.

Users keep these files. A table or a column may be added; any other change needs a new format version.
"""

from __future__ import annotations

import json
import os
from typing import NamedTuple

import duckdb

from surnia.errors import InputError
from surnia.model.reason import Reason
from surnia.snomed.rf2.cells import literal
from surnia.snomed.rf2.layouts import LAYOUTS, Layout
from surnia.sql.database import brief
from surnia.sql.duckdb.database import DuckDb

SCHEMA, CONTENTS, TERMS = "rf2", "contents", "terms"
ATTACHED = "tabulated"

_FORMAT_VERSION = 1


class Contents(NamedTuple):
    """What is known of a stored release besides its rows."""

    layouts: dict[str, Layout]  # of the files that it was read from
    dialect: int | None  # of the table of terms
    date: int | None
    reasons: tuple[Reason, ...]

    def select(self, tables: list[str]) -> str:
        """The one row of its table, which also lists those of the schema."""
        layouts = json.dumps({name: dict(each.columns) for name, each in self.layouts.items()})
        reasons = json.dumps(
            [(each.cause, each.file, each.line, each.detail or str(each.axiom or "")) for each in self.reasons]
        )
        return f"""SELECT {_FORMAT_VERSION} AS format_version, {literal(layouts)} AS layouts,
            {self.dialect or "NULL"}::BIGINT AS dialect, {self.date or "NULL"}::INTEGER AS date,
            {literal(reasons)} AS reasons, {tables} AS tables"""


def attach(database: DuckDb, path: str) -> Contents:
    """Only for reading, and as `ATTACHED`."""
    try:
        database.execute(f"ATTACH {literal(os.path.abspath(path))} AS {ATTACHED} (TYPE duckdb, READ_ONLY)")
        columns = "format_version, layouts, dialect, date, reasons"
        ((version, layouts, dialect, date, reasons),) = database.execute(
            f"SELECT {columns} FROM {ATTACHED}.{SCHEMA}.{CONTENTS}"
        )
    except (duckdb.CatalogException, duckdb.BinderException, ValueError):
        hint = "`surnia tabulate RELEASE -o FILE` makes one that does"
        raise InputError("this DuckDB database holds no RF2 release", path, hint=hint) from None
    except duckdb.Error as error:
        raise InputError(f"cannot be opened as a DuckDB database: {brief(error)}", path) from None
    if version > _FORMAT_VERSION:
        raise InputError(f"it has format version {version}, of a later Surnia", path, hint="tabulate the release again")
    present = {name: LAYOUTS.get(name) or Layout(name, columns) for name, columns in json.loads(layouts).items()}
    lacks = tuple(Reason(cause, None, file, line, detail or None) for cause, file, line, detail in json.loads(reasons))
    return Contents(present, dialect and int(dialect), date, lacks)
