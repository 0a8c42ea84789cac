"""Dialects, which are language reference sets, and the term that each concept has in one."""

from __future__ import annotations

from surnia.errors import InputError, did_you_mean
from surnia.snomed import identifiers as sct
from surnia.snomed.rf2.tables import Tables

_US, _GB = sct.DIALECTS["en-us"], sct.DIALECTS["en-gb"]


def dialect_named(name: str | int) -> int:
    text = str(name).partition("|")[0].strip().lower().replace("_", "-")
    if text.isascii() and text.isdigit() and 6 <= len(text) <= 18:
        return int(text)
    if text not in sct.DIALECTS:
        hint = (
            did_you_mean(text, list(sct.DIALECTS))
            or "give an alias such as en-gb, or the id of a language reference set"
        )
        raise InputError(f"there is no dialect called {name}", hint=hint)
    return sct.DIALECTS[text]


def alias_of(dialect: int) -> str | None:
    return next((alias for alias, each in sct.DIALECTS.items() if each == dialect), None)


def dialects_of(tables: Tables) -> list[int]:
    found = tables.database.execute(f"SELECT DISTINCT refsetId FROM {tables.table('language')} WHERE active ORDER BY 1")
    return [each for (each,) in found]


def require_dialect(tables: Tables, dialect: int) -> None:
    if dialect not in (known := dialects_of(tables)):
        names = ", ".join(alias_of(each) or str(each) for each in known)
        hint = f"it has {names}" if known else "it has no language reference set"
        raise InputError(f"the release has no terms in the dialect {alias_of(dialect) or dialect}", hint=hint)


def preference(dialect: int | None) -> str:
    """In SQL: the lowest is a concept's term. It is of a description `d`, joined to each member `l` that prefers it.

    First come the synonyms that the dialect prefers, then those that US English, British English or any dialect does;
    then the fully specified names in the same order; and last the other synonyms.
    """
    ranks = " ".join(f"WHEN {each} THEN {rank}" for rank, each in enumerate(filter(None, (dialect, _US, _GB))))
    rank = f"CASE l.refsetId {ranks} ELSE if(l.refsetId IS NULL, 4, 3) END"
    kind = f"CASE WHEN d.typeId = {sct.FULLY_SPECIFIED_NAME} THEN 1 WHEN l.refsetId IS NULL THEN 2 ELSE 0 END"
    return f"(({kind}) * 5 + {rank})::UBIGINT * {1 << 60} + d.id::UBIGINT"


def preferred_join(tables: Tables) -> str:
    """The FROM and WHERE clauses for `preference`."""
    tables.prefetch("description", "language")
    return f"""FROM {tables.table("description")} d LEFT JOIN (
            SELECT referencedComponentId, refsetId FROM {tables.table("language")}
            WHERE active AND acceptabilityId = {sct.PREFERRED}) l ON l.referencedComponentId = d.id
        WHERE d.active"""


def terms_query(tables: Tables, dialect: int | None, concepts: str | None) -> str:
    among = f"AND conceptId IN ({concepts})" if concepts else ""
    return f"""(SELECT conceptId AS id, arg_min(term, {preference(dialect)}) AS term
        {preferred_join(tables)} AND typeId <> {sct.DEFINITION} {among} GROUP BY conceptId)"""
