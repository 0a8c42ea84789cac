"""Puts the rows of a normal form in a release's database, as tables like those of its own relationships."""

from __future__ import annotations

import numpy as np

from surnia.results.columns import texts
from surnia.snomed import identifiers as sct
from surnia.snomed.normal_form.tables import Relationships
from surnia.sql.duckdb.database import DuckDb


def stored(relationships: Relationships, database: DuckDb, prefix: str = "inferred") -> tuple[str, str]:
    """The names of two tables with the columns of `relationship` and `concrete_value`. Earlier ones are replaced."""
    names, rows = (f"{prefix}_relationship", f"{prefix}_concrete_value"), relationships.rows
    concepts, concrete = rows.at(rows.target > 0), rows.at(rows.target < 0)
    spellings = texts(relationships.spellings)[np.invert(concrete.target)]
    parts = (
        (concepts, '"target"::BIGINT AS destinationId'),
        (concrete._replace(target=spellings), '"target"::VARCHAR AS value'),
    )
    for name, (part, target) in zip(names, parts, strict=True):
        database.connection.register(given := f"{name}_given", part._asdict())
        try:
            database.execute(f"""CREATE OR REPLACE TABLE {name} AS
                SELECT nullif(id, 0) AS id, NULL::INTEGER AS effectiveTime, active, NULL::BIGINT AS moduleId,
                    source AS sourceId, {target}, "group" AS relationshipGroup, type AS typeId,
                    {sct.INFERRED} AS characteristicTypeId, {sct.EXISTENTIAL} AS modifierId
                FROM {given}""")
        finally:
            database.connection.unregister(given)
    return names
