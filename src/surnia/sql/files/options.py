"""What a user can say about a table's file, where the file itself leaves it open."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any

from surnia.errors import InputError

TYPES = ("text", "integer", "decimal", "double", "boolean", "date", "timestamp", "time")
_DELIMITED = {"delimiter", "quote", "encoding"}
_OF_ROWS = {"header", "skip", "comment", "totals"}
_OF_CELLS = {"null", "decimal", "date_format", "types"}
_APPLICABLE = {
    "CSV": _DELIMITED | _OF_ROWS | _OF_CELLS,
    "a workbook": {"sheet"} | _OF_ROWS | _OF_CELLS,
    "JSON": {"encoding"} | _OF_CELLS,
}
_WORDS = {("header", "true"): True, ("header", "false"): False, ("delimiter", "tab"): "\t", ("delimiter", "\\t"): "\t"}


@dataclass(frozen=True)
class Table:
    """A file, or a glob of files, with the options for reading it. What is left out is found from the file.

    `header` is whether the first row names the columns, or how many rows the header has. `skip` is the number of lines
    above it. Lines that begin with `comment` are left out. `totals` is "skip" or "data", for rows of totals. `null` is
    one or more spellings of an empty cell. `decimal` is "." or ",". `date_format` is as for `strptime`. `types` gives
    columns one of the types text, integer, decimal, double, boolean, date, timestamp and time. `quote` may be empty.
    """

    source: Any
    _: KW_ONLY
    header: bool | int | None = None
    skip: int | None = None
    comment: str | None = None
    totals: str | None = None
    delimiter: str | None = None
    quote: str | None = None
    encoding: str | None = None
    null: str | Sequence[str] | None = None
    decimal: str | None = None
    date_format: str | None = None
    types: Mapping[str, str] | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        for key, value in _given(self).items():
            is_valid, wanted = _VALUES[key]
            if not is_valid(value):
                raise InputError(f"the table option {key} must be {wanted}, and not {value!r}")


def require_applicable(options: Table, sort: str, origin: str) -> None:
    """`sort` is what the source is, as a message would say it."""
    if needless := sorted(_given(options).keys() - _APPLICABLE.get(sort, set())):
        hint = "to change a column's type, use CAST in the mapping's source" if "types" in needless else None
        raise InputError(f"the table option {needless[0]} does not apply to {sort}", origin, hint=hint)


def table_of_texts(name: str, source: str, settings: Sequence[tuple[str, str]]) -> Table:
    """From the command line, where each value is text, and `null` and `types` may be repeated."""
    values: dict[str, Any] = {}
    for spelled, text in settings:
        if (key := spelled.lower().replace("-", "_")) not in _VALUES:
            raise InputError(f"{name}.{spelled} is no table option", hint=f"they are {', '.join(_VALUES)}")
        if key == "null":
            values[key] = [*values.get(key, ()), text]
        elif key == "types":
            pairs = re.findall(r"(.+?):\s*(\w+)\s*(?:,|$)", text) or [(text, "")]
            values[key] = values.get(key, {}) | {column.strip(): kind.lower() for column, kind in pairs}
        elif key in ("header", "skip") and re.fullmatch("[0-9]{1,9}", text):
            values[key] = int(text)
        else:
            values[key] = _WORDS.get((key, text.lower()), text)
    return Table(source, **values)


def option(table: str, key: str, value: object) -> str:
    """An option as it is typed, for a message."""
    import shlex

    return "--table-option " + shlex.quote(f"{table}.{key}={value}")


def _given(options: Table) -> dict[str, Any]:
    return {each.name: value for each in fields(options)[1:] if (value := getattr(options, each.name)) is not None}


def _is_count(value: object) -> bool:
    return isinstance(value, int) and value >= 0


def _like(pattern: str) -> Callable[[object], bool]:
    return lambda value: isinstance(value, str) and bool(re.fullmatch(pattern, value))


def _are_texts(value: object) -> bool:
    return isinstance(value, Sequence) and all(isinstance(each, str) for each in value)


def _are_types(value: object) -> bool:
    return isinstance(value, Mapping) and all(isinstance(key, str) and kind in TYPES for key, kind in value.items())


_VALUES: dict[str, tuple[Callable[[object], bool], str]] = {
    "header": (_is_count, "true, false or a number of rows"),
    "skip": (_is_count, "a number of lines"),
    "comment": (_like("[^\r\n]+"), "the text that begins a line of comment"),
    "totals": (_like("skip|data"), "skip or data"),
    "delimiter": (_like('[^\r\n"\0]'), "one character, or tab"),
    "quote": (_like("[!-/`~]?"), "one sign of punctuation, or empty"),
    "encoding": (_like(".+"), "a name such as windows-1252"),
    "null": (_are_texts, "a text, or a list of texts"),
    "decimal": (_like("[.,]"), "a point or a comma"),
    "date_format": (
        _like("(?=.*%[Yy])(?=.*%[mbB])(?=.*%d)(%[YymdbBHIMSfp]|[-/.,: T])+"),
        "such as %d/%m/%Y, with a year, month and day from %Y %y %m %b %B %d, and perhaps %H %I %M %S %f %p",
    ),
    "types": (_are_types, f"columns with their types, as in code:text, each one of {', '.join(TYPES)}"),
    "sheet": (_like(".+"), "the name of a sheet"),
}
