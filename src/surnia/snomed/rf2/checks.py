"""What is odd in the tables of a release, but need not stop the work: check digits, dates and dangling references."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date

import numpy as np

from surnia.model.reason import Reason
from surnia.snomed.rf2.check_digits import have_check_digits
from surnia.snomed.rf2.layouts import ID
from surnia.snomed.rf2.tables import Tables

DANGLING = "a reference is to a concept that is in no file"

_REFERENCES = {
    "description": ("conceptId",),
    "relationship": ("sourceId", "destinationId", "typeId"),
    "stated_relationship": ("sourceId",),  # the others are among the names in its axioms
    "concrete_value": ("sourceId", "typeId"),
    "simple": ("referencedComponentId",),
    "association": ("referencedComponentId", "targetComponentId"),
}


def check_table(tables: Tables, name: str) -> Iterator[Reason]:
    """One warning for each kind of fault, at its first row."""
    origins, table, layout = tables.origins(name), tables.table(name), tables.layouts[name]
    if not len(origins.lines):
        return

    def first(cause: str, value: str, condition: str) -> Iterator[Reason]:
        query = f"SELECT min(_row), arg_min({value}, _row), count(*) FROM {table} WHERE {condition}"
        ((row, example, count),) = tables.database.execute(query)
        if count:
            yield origins.reason(cause, row, and_more(example, count))

    if origins.ties:
        ((key,),) = tables.database.execute(
            f"SELECT {layout.key[-1]} FROM {table}_rows WHERE rowid = {origins.ties[0]}"
        )
        cause = "rows with one id and date differ; the last about each component counts"
        yield origins.reason(cause, origins.ties[0], and_more(key, len(origins.ties)))
    dates = tables.database.execute(f"SELECT DISTINCT effectiveTime FROM {table} WHERE effectiveTime IS NOT NULL")
    if odd := [str(each) for (each,) in dates if not _is_date(each)]:
        example = "nullif(effectiveTime, 0)"
        yield from first("an effectiveTime is no date", example, f"effectiveTime IN ({', '.join(odd)})")
    if layout.columns.get("id") == ID:
        with tables.database.executing(f"SELECT id, _row FROM {table} WHERE id IS NOT NULL") as result:
            found = result.fetchnumpy()
        if len(wrong := np.flatnonzero(~have_check_digits(np.asarray(found["id"])))):
            detail = and_more(found["id"][wrong[0]], len(wrong))
            yield origins.reason("an identifier has a wrong check digit", int(found["_row"][wrong[0]]), detail)
    if name in _REFERENCES and "concept" in tables.present:
        # The second digit from the end is 0 in the identifier of a concept, but invented ones do not keep to that.
        concepts, is_member = f"SELECT id FROM {tables.table('concept')}", layout.is_reference_set
        for column in _REFERENCES[name]:
            of_concept = f"{column} // 10 % 10 = 0" if is_member else "true"
            yield from first(DANGLING, column, f"active AND {of_concept} AND {column} NOT IN ({concepts})")
    if name == "description":
        odd_code = "NOT regexp_full_match(lower(trim(languageCode)), '[a-z]{2,3}(-[a-z]{2})?')"
        codes = f"SELECT languageCode FROM (SELECT DISTINCT languageCode FROM {table}) WHERE {odd_code}"
        yield from first("a languageCode is no language", "languageCode", f"active AND languageCode IN ({codes})")
    if name == "language" and "description" in tables.tables_read:
        dangling = f"active AND referencedComponentId NOT IN (SELECT id FROM {tables.table('description')})"
        yield from first("a reference is to a description that is in no file", "referencedComponentId", dangling)


def and_more(example: object, count: int) -> str | None:
    more = f"and {count - 1:,} more" if count > 1 else ""
    return ", ".join(filter(None, ("" if example is None else str(example), more))) or None


def _is_date(number: int) -> bool:
    try:
        return date(number // 10_000, number // 100 % 100, number % 100).year >= 1000
    except ValueError:
        return False
