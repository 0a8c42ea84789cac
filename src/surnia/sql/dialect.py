"""What a database must say about its SQL. Each has a package beside this file, with a `dialect` and a `database`.

DuckDB's operators define the meaning. Another dialect gives the same values, or else refuses the query by name.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

from surnia.errors import InputError
from surnia.sql import scalars as sql
from surnia.sql.tree import Node

Cell = str | int | bool | None
ColumnCells = Sequence[Sequence[Cell]]

COMPARISONS = ("=", "<>", "<", ">", "<=", ">=")
ODD_DATE = "a date is infinity, or has a year outside 1 to 9999: "
# Of the double v, given its floor. Adding a half first would round too, and a negative number keeps its sign at zero.
HALF_UP = "CASE WHEN v < 0 AND v >= -0.5 THEN v * 0 WHEN v - {0} >= 0.5 THEN {0} + 1 ELSE {0} END"
STANDARD = {
    **{sign: f"{{0}} {sign} {{1}}" for sign in COMPARISONS},
    **{name: f"{name}({{all}})" for name in ("coalesce", "length", "abs", "count", "sum", "min", "max")},
    "not": "NOT {0}",
    "not_null": "{0} IS NOT NULL",
    "same": "{0} IS NOT DISTINCT FROM {1}",
    "minus": "(-({0}))",
    "replace_text": "replace({0}, {1}, {2})",
    **{f"long {sign}": f"({{0}} {sign} {{1}})" for sign in "+-*"},
    **dict.fromkeys(("spellable", "aligned", "to_zone", "zone_text"), "{0}"),
    "to_long": "CAST({0} AS BIGINT)",
    "remainder": "({0} % {1})",
    "count_rows": "count(*)",
    "count_distinct": "count(DISTINCT {0})",
    "ascending": "{0} NULLS FIRST",
    "descending": "{0} DESC NULLS LAST",
    "number_by": "row_number() OVER (ORDER BY {all})",
    "number_within": "row_number() OVER (PARTITION BY {all})",
    "shown": "{0}",  # as a column of the statement that people read
}


class Dialect:
    """In a template, {0} is the first argument and {all} is all of them, with commas.

    The template named `operator:type` is for a first argument of that type, and goes before that of the operator.
    """

    name: ClassVar[str]
    types: ClassVar[Mapping[str, str]]
    templates: ClassVar[Mapping[str, str]]
    fence = ""  # ends a subquery whose values must not be computed again wherever they are used
    no_limit = ""  # for an OFFSET without a LIMIT
    can_nest = True  # if not, subqueries are named at the top, unless they are within EXISTS
    most_rows = 2**63 - 1  # that a LIMIT can name
    most_branches = 10**9  # of one UNION

    def fitted(self, root: Node, fetch: Callable[[str], Sequence[Sequence[Any]]]) -> Dialect:
        """The dialect for one statement, where that depends on the types that the database has for its columns."""
        return self

    def template(self, call: sql.Call) -> str:
        typed = f"{call.operator}:{call.arguments[0].type}" if call.arguments else ""
        return self.templates.get(typed) or self.templates[call.operator]

    def lowered(self, call: sql.Call) -> sql.Scalar:
        """The same value, by other operators or arguments where a template is not enough. It may return the call."""
        return call

    def constant(self, value: str | int | bool, sql_type: str) -> tuple[str, str | None]:
        """A template, and the text to bind in it."""
        if not isinstance(value, str):
            return str(value).upper(), None
        if sql_type == sql.TEXT:
            return "{0}", value
        spelled = self.types[sql_type]
        if sql_type == sql.DECIMAL:
            whole, _, fraction = value.lstrip("+-0").partition(".")
            spelled = f"DECIMAL({min(38, max(len(whole) + len(fraction), 1))}, {len(fraction)})"
        return f"CAST({{0}} AS {spelled})", repr(float(value)) if sql_type == sql.DOUBLE else value

    def rows(self, types: Mapping[str, str], columns: ColumnCells) -> tuple[str, list[str]]:
        """The template of a SELECT that gives some rows, however many, and the few texts to bind in it."""
        cells = self.typed_cells(lambda at: self.templates["elements"].format(f"{{{at}}}"), types, columns)
        return f"SELECT {cells}", [self.array(column) for column in columns]

    def array(self, values: Sequence[Cell]) -> str:
        """The argument of the template `elements`."""
        return json.dumps(values, ensure_ascii=False)

    def typed_cells(self, text: Callable[[int], str], types: Mapping[str, str], columns: ColumnCells) -> str:
        """The items of a SELECT that give each column's `text` the type that holds all its values."""
        items = []
        for at, ((name, sql_type), values) in enumerate(zip(types.items(), columns, strict=True)):
            is_long = sql_type == sql.INTEGER and max(map(abs, filter(None, values)), default=0) >> 63  # type: ignore[arg-type]
            cast = self.templates["to_integer"] if is_long else f"CAST({{0}} AS {self.types[sql_type]})"
            items.append(f"{cast.format(text(at))} AS {quoted(name)}")
        return ", ".join(items)

    def placeholder(self, number: int) -> str:
        """Of the parameter that is named p and this number."""
        return f"$p{number}"

    def literal(self, text: str) -> str:
        return "'" + text.replace("'", "''") + "'"

    def refusal(self, what: str) -> InputError:
        return InputError(f"{what} is not supported on {self.name}", "query")


def quoted(*name: str) -> str:
    """An identifier, or a qualified one."""
    return ".".join('"' + part.replace('"', '""') + '"' for part in name)
