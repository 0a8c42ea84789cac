"""How SQLite spells the operators and types of `scalars`. `functions` has those that begin with surnia_."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from decimal import Decimal

from surnia.sql import regexes
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.dialect import COMPARISONS, STANDARD, Cell, Dialect, quoted
from surnia.sql.sqlite import functions

_TEXT = "CAST({0} AS TEXT)"
_SIGNS = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide"}
_NUMBERS = (sql.INTEGER, sql.DECIMAL, sql.DOUBLE)
_ROUNDINGS = ("abs", "minus", "ceil", "floor", "truncate", "round", "sum")
_FIELDS = {"year": "%Y", "month": "%m", "day": "%d"}


def _own(name: str) -> str:
    return f"surnia_{name}({{all}})"


class SqliteDialect(Dialect):
    name = "SQLite"
    no_limit = "LIMIT -1"
    fence = "LIMIT -1 OFFSET 0"
    can_nest = False  # before version 3.46, its parser gives up at some ten levels
    most_branches = 400
    types = {  # noqa: RUF012
        **dict.fromkeys((sql.TEXT, sql.DECIMAL, sql.BINARY, sql.ZONE), "TEXT"),
        **dict.fromkeys((sql.DATE, sql.TIME, sql.TIMESTAMP, sql.INSTANT), "TEXT"),
        **dict.fromkeys((sql.INTEGER, sql.BOOLEAN, sql.DAY_TIME, sql.YEAR_MONTH), "INTEGER"),
        sql.DOUBLE: "REAL",
    }
    templates = {  # noqa: RUF012
        **STANDARD,
        **{name: _own(name) for name in (*functions.STRICT, *functions.VOLATILE, *functions.AGGREGATES, "row")},
        **{f"{t} {sign}": _own(f"{name}_{t}s") for t in _NUMBERS for sign, name in _SIGNS.items()},
        **{f"{name}:{t}": _own(f"{name}_{t}") for t in (sql.DECIMAL, sql.DOUBLE) for name in _ROUNDINGS},
        **{f"to_integer:{t}": _own(f"{t}_to_integer") for t in (sql.DECIMAL, sql.DOUBLE)},
        **{f"plain_number:{t}": _own(f"plain_{t}") for t in (sql.DECIMAL, sql.DOUBLE)},
        **{f"{t}_text": "{0}" for t in (sql.DATE, sql.TIME, sql.TIMESTAMP, sql.BINARY)},
        **{name: f"CAST(strftime('{field}', substr({{0}}, 1, 10)) AS INTEGER)" for name, field in _FIELDS.items()},
        **{f"{t}_listed": "({0} IN (SELECT value FROM json_each({1})))" for t in (sql.TEXT, sql.INTEGER)},
        "same": "{0} IS {1}",
        "to_text": _TEXT,
        "other_text": "{0}",
        "to_text:decimal": _own("plain_decimal"),
        "integer_text": _TEXT,
        "plain_number": _TEXT,
        "boolean_text": "CASE {0} WHEN 1 THEN 'true' WHEN 0 THEN 'false' END",
        "instant_text": "({0} || 'Z')",
        "shown:decimal": _own("decimal_to_double"),
        "to_double:decimal": _own("decimal_to_double"),
        "double_to_decimal": _own("to_decimal"),
        "to_boolean": "(trim({0}, char(9, 10, 12, 13, 32)) IN ('true', '1'))",
        "to_date:timestamp": "substr({0}, 1, 10)",
        "to_timestamp": "({0} || 'T00:00:00')",
        "to_time:timestamp": "substr({0}, 12)",
        "to_double:single": "{0}",
        "decimal * integer": _own("scale_decimal"),
        "quotient": "({0} / {1})",
        "microseconds:date": "(strftime('%s', {0}) * 1000000)",
        "in_utc": "{0}",
        "now": "rtrim(rtrim(strftime('%Y-%m-%dT%H:%M:%f', 'now'), '0'), '.')",
        "hours": "CAST(substr({0}, instr({0}, ':') - 2, 2) AS INTEGER)",
        "minutes": "CAST(substr({0}, instr({0}, ':') + 1, 2) AS INTEGER)",
        "is_nan": "(typeof({0}) || substr({0}, 1, 0) = 'text')",
        "contains": "(instr({0}, {1}) > 0)",
        "starts_with": "(substr({0}, 1, length({1})) = {1})",
        "ends_with": "(substr({0}, -length({1}), length({1})) = {1})",
        "before": "substr({0}, 1, instr({0}, {1}) - 1)",
        "after": "substr({0}, instr({0}, {1}) + length({1}))",
        "rest": _own("substring"),
        "label": "CASE WHEN {0} = '' OR {0} GLOB '*[^A-Za-z0-9]*' THEN '_' || hex({0}) ELSE {0} END",
        "group_concat": "group_concat({0}, {1})",
        "number_set": "replace(group_concat(DISTINCT {0}), ',', ' ')",
    }

    def lowered(self, call: sql.Call) -> sql.Scalar:
        """A decimal is a text, so it can be compared only with its like."""
        if call.operator == "xpath_replace" and (given := regexes.constants(call)):
            regexes.require_one_result(self, *given)
        types = {each.type for each in call.arguments}
        if call.operator not in (*COMPARISONS, "in", "same") or len(types) == 1 or types == {sql.INTEGER, sql.BOOLEAN}:
            return call
        common = sql.DOUBLE if sql.DOUBLE in types else sql.DECIMAL
        return call._replace(arguments=tuple(rdf.cast(each, common) for each in call.arguments))

    def constant(self, value: str | int | bool, sql_type: str) -> tuple[str, str | None]:
        if sql_type in (sql.DECIMAL, sql.DOUBLE):
            return f"surnia_{'decimal' if sql_type == sql.DECIMAL else 'to_double'}({{0}})", str(value)
        if isinstance(value, str):
            return "{0}", value
        # A bound of a datatype, such as that of xsd:unsignedLong, is read as a double, and compares rightly.
        return str(value if value == 2**64 - 1 else functions.integer(int(value))), None

    def rows(self, types: Mapping[str, str], columns: Sequence[Sequence[Cell]]) -> tuple[str, list[str]]:
        cells = (f"json_extract(value, '$[{at}]') AS {quoted(name)}" for at, name in enumerate(types))
        stored = [[_stored(each, t) for each in column] for t, column in zip(types.values(), columns, strict=True)]
        # The fence keeps the rows from being parsed again for each row of a join.
        select = f"SELECT {', '.join(cells)} FROM json_each({{0}}) {self.fence}"
        return select, [json.dumps(list(zip(*stored, strict=True)), ensure_ascii=False)]


def _stored(value: Cell, sql_type: str) -> Cell:
    if sql_type == sql.DECIMAL and value is not None:
        return functions.packed(Decimal(value))
    return functions.integer(value) if isinstance(value, int) else value
