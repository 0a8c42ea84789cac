"""Columns of numbers, however they are spelled."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property

from surnia.model.vocabulary import XSD
from surnia.sql import scalars as sql
from surnia.sql.dialect import quoted
from surnia.sql.files.cells import Cells
from surnia.sql.files.shapes import GAPS, MISSING, SHAPES, AmbiguousError, CellColumn, Typed


class DecimalSigns:
    """What the rest of a file says about a number such as 1,234."""

    def __init__(self, cells: Cells, names: Sequence[str], semicolons: bool) -> None:
        self._cells, self._columns, self.semicolons = cells, [quoted(name) for name in names], semicolons

    @cached_property
    def has_commas(self) -> bool:
        return self._has(",", SHAPES["comma"])

    @cached_property
    def has_points(self) -> bool:
        return self._has("[.]", SHAPES["grouped point"])

    def _has(self, sign: str, shape: str) -> bool:
        clear = f".*{sign}([0-9]{{1,2}}|[0-9]{{4,}})"
        numeric = (each for each in self._columns if self._cells.unlike(each, f"{shape}|{MISSING}") is None)
        return any(self._cells.first(each, self._cells.like(each, clear)) for each in numeric)


def as_numbers(column: CellColumn, signs: DecimalSigns) -> Typed | None:
    sign = column.cells.options.decimal
    if column.has_shape("integer"):
        return Typed(f"CAST({column.cell} AS BIGINT)", sql.INTEGER, is_canonical=True)
    if not column.declared and re.fullmatch("[+][0-9]{8,}", column.seen[0]):
        return None  # telephone numbers
    shapes = ("point", "exponent", "infinite", "grouped point") if sign != "," else ()
    point = next((each for each in shapes if column.has_shape(each)), None)
    is_comma = sign != "." and column.has_shape("comma")
    if is_comma and not sign:
        is_comma = _is_comma(column, signs, point is not None)
    if not (point or is_comma):
        return None
    text = column.cell
    if is_comma or point == "grouped point":
        text = f"translate({text}, ',\u2212.{GAPS}', '.-')" if is_comma else f"translate({text}, '\u2212,{GAPS}', '-')"
    else:
        text = f"replace({text}, '\u2212', '-')"
    if point == "infinite":
        return Typed(f"CAST({text} AS DOUBLE)", sql.DOUBLE)
    return _exact(column, text, has_exponents=is_comma or point == "exponent")


def _is_comma(column: CellColumn, signs: DecimalSigns, could_be_point: bool) -> bool:
    """Whether cells that can be read with a decimal comma are."""
    with_comma = column.first(f"contains({column.cell}, ',')")
    if not could_be_point:
        return with_comma is not None or signs.has_commas
    if with_comma and (signs.semicolons or signs.has_commas or signs.has_points):
        return signs.semicolons or signs.has_commas
    unclear = with_comma or column.first(f"contains({column.cell}, '.')")
    if with_comma or (unclear and (signs.has_commas or (signs.semicolons and not signs.has_points))):
        hint = f"name the decimal sign, as in {column.cells.option('decimal', '.')}; or give {column.declaring('text')}"
        raise AmbiguousError(f"the ambiguous number {unclear}: its sign may be decimal, or part thousands", hint)
    return False


def _exact(column: CellColumn, text: str, *, has_exponents: bool) -> Typed:
    """A decimal with room for every digit. What has an exponent, and is too large or small for arithmetic on
    decimals, is a double.
    """
    digits, shift = text, "0"
    if has_exponents:
        digits = f"split_part(lower({text}), 'e', 1)"
        shift = f"coalesce(TRY_CAST(split_part(lower({text}), 'e', 2) AS INT), 0)"
    whole, places, is_fractional, least = column.cells.computed([
        f"max(length(split_part({digits}, '.', 1)) + {shift})",
        f"max(length(split_part({digits}, '.', 2)) - {shift})",
        f"bool_or(contains({text}, '.') OR {digits} <> {text})",
        f"min({shift})",
    ])  # fmt: skip
    whole, places = max(whole or 0, 1), max(places or 0, 0)
    kind = XSD + ("decimal" if is_fractional else "integer")
    is_long = whole + places > sql.DIGITS
    if (is_long or whole > sql.DIGITS - sql.PLACES or (least or 0) < -12) and column.first(f"{digits} <> {text}"):
        return Typed(f"CAST({text} AS DOUBLE)", sql.DOUBLE)
    if is_long:
        return Typed(text, sql.TEXT, kind=kind)
    if not is_fractional and whole <= 18:
        return Typed(f"CAST({text} AS BIGINT)", sql.INTEGER)
    # The narrowest is the fastest. But DuckDB keeps a product within 18 digits unless a factor has more.
    width = digits_needed if (digits_needed := whole + places) <= 9 else max(digits_needed, 19)
    return Typed(f"CAST({text} AS DECIMAL({width}, {places}))", sql.DECIMAL, kind=None if is_fractional else kind)
