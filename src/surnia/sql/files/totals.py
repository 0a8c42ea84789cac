"""Rows that are not data: totals, which would count everything twice, and a header that is repeated."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from surnia.errors import InputError
from surnia.sql.dialect import quoted
from surnia.sql.files.cells import Cells
from surnia.sql.files.shapes import FIGURE, MISSING, UNCALCULATED

_TOTAL = "(grand |sub-? ?)?(totals?|totale|totaal|sum|summe|summa|gesamt|insgesamt|итого|合计|合計)"
_LABEL = f"(?i:{_TOTAL}:?)"
_PHRASE = f"(?i:({_TOTAL}|all|overall)([ :(].*)?|.* totals?:?)"  # which may also be data, as Total cholesterol is
_AMOUNT = f"[^0-9]{{0,4}}{FIGURE}[^0-9]{{0,4}}|{UNCALCULATED}"  # perhaps with a currency or a unit


def non_data_rows(cells: Cells, names: Sequence[str]) -> str | None:
    """The condition that the rows to leave out meet, if there are any."""
    columns, options, conditions = [quoted(name) for name in names], cells.options, []
    if len(names) > 1 and options.header is None:
        same = " AND ".join(f"{quoted(name)} = {cells.dialect.literal(name)}" for name in names)
        conditions += [same] if cells.first(columns[0], same) else []
    if len(names) > 1 and options.totals != "data":
        for condition, what in filter(None, (_labelled(cells, columns), *_summing(cells, columns))):
            if options.totals != "skip":
                hint = f"leave it out with {cells.option('totals', 'skip')}, or keep it with totals=data"
                raise InputError(f"{what} looks like a row of totals", cells.origin, hint=hint)
            conditions.append(condition)
    return f"coalesce(({') OR ('.join(conditions)}), false)" if conditions else None


def _labelled(cells: Cells, columns: list[str]) -> tuple[str, str] | None:
    """A row that begins with a word such as Total, and has only amounts after it."""
    label = f"coalesce({', '.join(columns)})"
    others = (f"({each} IS NULL OR {cells.like(each, f'{_LABEL}|{_AMOUNT}|{MISSING}')})" for each in columns)
    amounts = (cells.like(each, _AMOUNT) for each in columns)
    rest = f"{' AND '.join(others)} AND ({' OR '.join(amounts)})"
    condition = f"CASE WHEN {cells.like(label, _LABEL)} THEN {rest} END"
    return (condition, f'the row "{found}"') if (found := cells.first(label, condition)) else None


def _summing(cells: Cells, columns: list[str]) -> Iterator[tuple[str, str]]:
    """The only row that begins with a phrase such as All sites, or with an empty cell, if it has a column's sum."""
    label = f"coalesce({', '.join(columns)})"
    if (found := cells.first(label, phrased := cells.like(label, _PHRASE))) and _has_sum(cells, columns, phrased):
        yield phrased, f'the row "{found}"'
    if cells.first("'found'", unnamed := f"{columns[0]} IS NULL"):
        words = " OR ".join(f"NOT {cells.like(each, _AMOUNT)}" for each in columns)
        if not cells.first("'found'", f"{unnamed} AND ({words})") and _has_sum(cells, columns, unnamed):
            yield unnamed, "the row whose first cell is empty"


def _has_sum(cells: Cells, columns: list[str], condition: str) -> bool:
    if cells.computed([f"count(CASE WHEN {condition} THEN 1 END)"])[0] != 1:
        return False
    # The decimal sign may be either.
    numbers = [f"TRY_CAST(replace({each}, ',', '{sign}') AS DOUBLE)" for each in columns[1:] for sign in (".", "")]
    is_sum = "count({0}) > 2 AND abs(sum({0}) - 2 * max(CASE WHEN {1} THEN {0} END)) < 1e-9 * abs(sum({0}))"
    return any(cells.computed([is_sum.format(each, condition) for each in numbers]))
