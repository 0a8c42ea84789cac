"""Columns of dates and timestamps, however they are spelled."""

from __future__ import annotations

import re

from surnia.model.vocabulary import XSD
from surnia.sql import scalars as sql
from surnia.sql.files.shapes import ZONE, AmbiguousError, CellColumn, Typed

_ORDERS = {
    "year first": [["%Y %m %d"]],
    "year last": [["%d %m %Y"], ["%m %d %Y"]],
    "month by name": [["%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y"]],
    "short year": [["%d %m %y", "%m %d %y", "%d %b %y"]],
}
_SERIAL, _SERIAL_OF_1970 = "[1-5][0-9]{4}([.][0-9]+)?", 25_569  # the years 1927 to 2064
_OF_DATES = r"(?i)dat(e|um)(?![a-z])|(?<![a-z])date|stamp|birth(day)?$|born|dob$|(seen|[_ ](at|on))$"
_CLOCKS = ("", " %H:%M", " %H:%M:%S", " %H:%M:%S %f", " %I:%M %p", " %I:%M:%S %p")


def by_format(column: CellColumn) -> Typed | None:
    """By the format that the options give, if all cells have it."""
    given = column.cells.options.date_format
    if not given or not column.fits("[0-9A-Za-z][-/.,: 0-9A-Za-z]{5,}"):
        return None
    reading = _readings(column, [[re.sub("[-/., T]+", " ", given)]])[0]
    if column.first(f"{reading} IS NULL OR year({reading}) < 100"):  # %Y would take 24 for the year 0024
        return None
    return _dated(column, reading, "%H" in given or "%I" in given)


def as_dates(column: CellColumn) -> Typed | None:
    types = column.cells.dialect.types
    for shape, sql_type in (("date", sql.DATE), ("local", sql.TIMESTAMP), ("utc", sql.INSTANT)):
        if column.has_shape(shape):
            reading = f"TRY_CAST({column.cell} AS {types[sql_type]})"
            return Typed(reading, sql_type, sql_type == sql.DATE) if _possible(column, [reading]) else None
    if column.has_shape("iso"):
        text, is_zoned = _lexical(column), column.first(column.cells.like(column.cell, f".*:.*{ZONE}")) is not None
        reading = f"TRY_CAST({text} AS {types[sql_type := sql.INSTANT if is_zoned else sql.TIMESTAMP]})"
        if not _possible(column, [reading]):
            return None
        if is_zoned or column.first(column.cells.like(column.cell, ".*[.][0-9]{7,}")):
            return Typed(reading, sql_type, kind=XSD + "dateTime", with_zone=text)
        return Typed(reading, sql.TIMESTAMP)
    if not (shape := next((each for each in _ORDERS if column.has_shape(each)), "")):
        return None
    if not (possible := _possible(column, readings := _readings(column, _ORDERS[shape]))):
        return None
    hint = f"give the format, as in {column.cells.option('date_format', _likely_format(column, shape))}"
    if shape == "short year":
        raise AmbiguousError(f"{column.seen[0]}, whose century is not written", hint)
    # 1/31/2024 does not tell how the writer of 01.02.2024 meant it.
    has_other_sign = f"NOT contains({column.cell}, '{_sign(column)}')"
    is_open = len(readings) > 1 and (len(possible) > 1 or column.first(has_other_sign))
    if is_open and (unclear := column.first(f"{readings[0]} <> {readings[1]}")):
        raise AmbiguousError(f"the ambiguous date {unclear}: day and month could be either way round", hint)
    if shape == "year last" and column.cells.options.date_format:
        raise AmbiguousError("dates that do not have the format that is given", hint)
    return _dated(column, possible[0], has_clock=False)


def may_be_serials(column: CellColumn, typed: Typed) -> bool:
    """Whether a column of numbers, by its name and size, may be dates that have lost their format in a spreadsheet."""
    is_named = typed.type in (sql.INTEGER, sql.DECIMAL) and re.search(_OF_DATES, column.name)
    return bool(is_named) and column.fits(_SERIAL)


def from_serials(column: CellColumn) -> Typed | None:
    """A spreadsheet counts days from the end of 1899. Its times are taken to the second."""
    if not column.fits(_SERIAL):
        return None
    seconds = f"CAST(round((CAST({column.cell} AS DOUBLE) - {_SERIAL_OF_1970}) * 86400) AS BIGINT)"
    epoch = f"CAST('1970-01-01' AS {column.cells.dialect.types[sql.TIMESTAMP]})"
    return Typed(f"({epoch} + {seconds} * INTERVAL 1 SECOND)", sql.TIMESTAMP)


def _sign(column: CellColumn) -> str:
    """What parts day and month in one of its cells."""
    return next(each for each in column.seen[0] if each in "-/. ")


def _likely_format(column: CellColumn, shape: str) -> str:
    """For a hint. The day is first, unless a cell rules that out."""
    fields = ["%d", "%b" if re.search("[A-Za-z]{3}", column.seen[0]) else "%m"]
    if column.first(column.cells.like(column.cell, "[0-9]{1,2}[-/.](1[3-9]|[23][0-9])[-/.].*")):
        fields.reverse()
    return _sign(column).join([*fields, "%y" if shape == "short year" else "%Y"])


def _lexical(column: CellColumn) -> str:
    """XSD's spelling of a timestamp in ISO 8601, with the zone and all the digits that it has."""
    cell = column.cell
    clock, zone = (f"regexp_extract(substr({cell}, 12), '^([0-9:.]*) ?(.*)', {at})" for at in (1, 2))
    return (
        f"(substr({cell}, 1, 10) || 'T' || CASE length({clock}) WHEN 0 THEN '00:00:00' "
        f"WHEN 5 THEN {clock} || ':00' WHEN 8 THEN {clock} "
        f"ELSE trim(TRAILING '.' FROM trim(TRAILING '0' FROM {clock})) END || "
        f"CASE WHEN {zone} = '' THEN '' WHEN translate({zone}, '+-0:ZUTC', '') = '' THEN 'Z' "
        f"ELSE substr({zone}, 1, 3) || ':' || rpad(replace(substr({zone}, 4), ':', ''), 2, '0') END)"
    )


def _readings(column: CellColumn, orders: list[list[str]]) -> list[str]:
    formats = ([day + clock for day in days for clock in (_CLOCKS if "%M" not in day else [""])] for days in orders)
    return [column.cells.moment(column.cell, each) for each in formats]


def _possible(column: CellColumn, readings: list[str]) -> list[str]:
    """Those that read every cell. There are none for codes that only look like dates."""
    failures = [column.first(f"{reading} IS NULL") for reading in readings]
    possible = [reading for reading, failure in zip(readings, failures, strict=True) if failure is None]
    if not possible and column.first(" OR ".join(f"{reading} IS NOT NULL" for reading in readings)):
        odd = list(dict.fromkeys(map(str, failures)))
        hint = f"correct it; or give {column.cells.option('null', odd[0])}, or {column.declaring('text')}"
        raise AmbiguousError(f"dates, and no one way to read them fits {' and '.join(odd)}", hint)
    return possible


def _dated(column: CellColumn, reading: str, has_clock: bool) -> Typed:
    if has_clock or column.first(f"contains({column.cell}, ':')"):
        return Typed(reading, sql.TIMESTAMP)
    return Typed(f"CAST({reading} AS DATE)", sql.DATE)
