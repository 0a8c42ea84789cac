"""Gives a column of text a type, where all its cells have one and nothing is lost or guessed."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence

from surnia.errors import InputError
from surnia.sql.dialect import quoted

MISSING = r"(?i:n/?a|nan|null|none|-|\?|#[a-z/0]+[!?]?)"  # what people and spreadsheets write for no value
_WHOLE = "-?(0|[1-9][0-9]{0,17})"
_CLOCK = r"[0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,6})?)?"
_ANY_CLOCK = f"([ T]{_CLOCK}( ?[AaPp][Mm])?)?"
_MONTH = r"(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_SHAPES = {
    "integer": "0|-?[1-9][0-9]{0,17}",
    # A zero at the end would be lost, so 250.00 stays text, as 007 does.
    "point": rf"{_WHOLE}(\.[0-9]{{0,11}}[1-9])?",
    "comma": f"{_WHOLE}(,[0-9]{{1,12}})?",
    "grouped comma": r"-?(0|[1-9][0-9]{0,2}(\.[0-9]{3})*|[1-9][0-9]*)(,[0-9]{1,12})?",
    "boolean": "(?i:true|false)",
    "year first": f"[0-9]{{4}}[-/.][0-9]{{1,2}}[-/.][0-9]{{1,2}}{_ANY_CLOCK}",
    "year last": f"[0-9]{{1,2}}[-/.][0-9]{{1,2}}[-/.][0-9]{{4}}{_ANY_CLOCK}",
    "month by name": f"([0-9]{{1,2}}[- ]{_MONTH}[- ]|{_MONTH} [0-9]{{1,2}},? )[0-9]{{4}}{_ANY_CLOCK}",
    "short year": f"[0-9]{{1,2}}(/[0-9]{{1,2}}/|-{_MONTH}-)[0-9]{{2}}{_ANY_CLOCK}",
    "instant": f"[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}[ T]{_CLOCK}(Z|[+-][0-9]{{2}}(:[0-9]{{2}})?)",
}
_ORDERS = {
    "year first": [["%Y %m %d"]],
    "year last": [["%d %m %Y"], ["%m %d %Y"]],
    "month by name": [["%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y"]],
}
_CLOCKS = ("", " %H:%M", " %H:%M:%S", " %H:%M:%S %f", " %I:%M %p", " %I:%M:%S %p")
_TOTAL = "(?i:(grand )?(totals?|sum):?|```)"
_NEAR_NUMBER = f"{MISSING}|{_SHAPES['point']}|{_SHAPES['year first']}"
_POINT_ZERO = rf"{_WHOLE}\.0"
_ISO_HINT = "write dates as 2024-12-31"


class Cells(ABC):
    """The text of a file, as a table in some database. A cell is a quoted column."""

    def __init__(self, file: str, warnings: list[str]) -> None:
        self.file, self.warnings = file, warnings

    @abstractmethod
    def first(self, cell: str, condition: str) -> str | None:
        """A cell that is not NULL and meets the condition."""

    @abstractmethod
    def like(self, cell: str, pattern: str) -> str:
        """The condition that the whole cell matches."""

    @abstractmethod
    def moment(self, cell: str, formats: list[str]) -> str:
        """The timestamp by the first of strptime's formats that fits, with any separators as one space; or NULL."""

    @abstractmethod
    def instant(self, cell: str) -> str:
        """The timestamp with a zone, or NULL."""

    def usual_questions(self, names: Sequence[str]) -> list[tuple[str, str]]:
        """The arguments of `first` that settle most columns, for a database that is slow to ask."""
        patterns = (*_SHAPES.values(), _NEAR_NUMBER, _POINT_ZERO)
        asked = [
            (c, each) for c in map(quoted, names) for each in ("true", *(f"NOT {self.like(c, p)}" for p in patterns))
        ]
        return [(quoted(names[0]), self.like(quoted(names[0]), _TOTAL)), *asked]

    def typed_columns(self, names: Sequence[str], semicolons: bool) -> list[str]:
        """For each column, the SQL that converts it."""
        if total := self.first(quoted(names[0]), self.like(quoted(names[0]), _TOTAL)):
            self.warnings.append(f'{self.file}: the row "{total}" is read as data, like any other')
        return [f"{_Column(self, name).typed(semicolons)} AS {quoted(name)}" for name in names]


class _Column:
    def __init__(self, cells: Cells, name: str) -> None:
        self._cells, self._name, self._file, self._cell = cells, name, cells.file, quoted(name)

    def typed(self, semicolons: bool) -> str:
        cell = self._cell
        if self._first("true") is None:
            return cell
        shape = next((name for name, pattern in _SHAPES.items() if self._first(self._unlike(pattern)) is None), None)
        if shape == "integer":
            return f"CAST({cell} AS BIGINT)"
        if shape == "point":
            return f"CAST({cell} AS DECIMAL(30, 12))"
        if shape in ("comma", "grouped comma"):
            # 1,234 may be a thousand or one, unless another cell or the delimiter shows that the comma is the point.
            decided = semicolons or self._first(self._unlike(r"[^,]*(,[0-9]{3})?")) is not None
            if not decided or self._first(f"contains({cell}, ',')") is None:
                return cell
            pointed = f"replace(replace({cell}, '.', ''), ',', '.')"
            return pointed if self._first(f"{cell} LIKE '%,%0'") else f"CAST({pointed} AS DECIMAL(30, 12))"
        if shape == "boolean":
            return f"CAST({cell} AS BOOLEAN)"
        if shape == "instant" and self._first(f"{self._cells.instant(cell)} IS NULL") is None:
            return self._cells.instant(cell)
        if shape == "short year":
            raise self._error(f"{self._first('true')}, whose century is not written", _ISO_HINT)
        if shape is None:
            self._warn_of_near_numbers()
        return self._date(_ORDERS[shape]) if shape in _ORDERS else cell

    def _warn_of_near_numbers(self) -> None:
        if self._first(self._unlike(_POINT_ZERO)) is None:
            self._cells.warnings.append(
                f"{self._file}: the column {self._name} is text, so its {self._first('true')} equals no whole number"
            )
        if self._first(self._unlike(_NEAR_NUMBER)) is not None:
            return
        if (mark := self._first(self._cells.like(self._cell, MISSING))) and self._first(self._unlike(MISSING)):
            self._cells.warnings.append(
                f'{self._file}: the column {self._name} is text because of the cell "{mark}"; an empty cell is NULL'
            )

    def _date(self, orders: list[list[str]]) -> str:
        cell = self._cell
        readings = [self._cells.moment(cell, [day + clock for day in days for clock in _CLOCKS]) for days in orders]
        failures = [self._first(f"{reading} IS NULL") for reading in readings]
        possible = [reading for reading, failure in zip(readings, failures, strict=True) if failure is None]
        if not possible:
            if self._first(" OR ".join(f"{reading} IS NOT NULL" for reading in readings)) is None:
                return cell  # codes that only look like dates
            odd = " and ".join(dict.fromkeys(map(str, failures)))
            raise self._error(f"dates, and no one way to read them fits {odd}", f"{_ISO_HINT}, or leave the cell empty")
        if len(possible) > 1 and (unclear := self._first(f"{possible[0]} <> {possible[1]}")):
            raise self._error(f"the ambiguous date {unclear}: day and month could be either way round", _ISO_HINT)
        return possible[0] if self._first(f"contains({cell}, ':')") else f"CAST({possible[0]} AS DATE)"

    def _unlike(self, pattern: str) -> str:
        return f"NOT {self._cells.like(self._cell, pattern)}"

    def _first(self, condition: str) -> str | None:
        return self._cells.first(self._cell, condition)

    def _error(self, what: str, hint: str) -> InputError:
        return InputError(f"the column {self._name} has {what}", self._file, hint=hint)
