"""How PostgreSQL spells the operators and types of `scalars`.

It has no cast that may fail, so text is tested before it is cast. Text is ordered by code point, whatever the
collation of the database or of a column.
"""

from __future__ import annotations

import json
from collections.abc import Sequence

from surnia.datatypes.regexes.writing import Flavour
from surnia.sql import regexes
from surnia.sql import scalars as sql
from surnia.sql.dialect import COMPARISONS, ODD_DATE, STANDARD, Cell, Dialect
from surnia.sql.portable import portable
from surnia.sql.scalars import DIGITS, PLACES

FAILURE = "surnia: "  # begins a text that is cast to a number in order to stop the statement

_REGEX = regexes.Engine(
    Flavour("\\U{:08X}", regexes.ANCHORS | {"start": "^", "end": "$"}),
    lambda number: f"\\{number or '&'}",
    "\\",
    most_repeats=255,
    takes_longest=True,
)
_LISTED = {sql.TEXT: "text", sql.INTEGER: "bigint"}
_BY_CODE = '{0} COLLATE "C"'
_DIGITS = "CAST(CAST({0} AS text) AS numeric)"  # the fewest that read back as the same double
_FAIL = f"CAST(CAST(concat('{FAILURE}', {{0}}) AS integer) AS text)"
_ODD_YEAR = r"WHEN v ~ '^\s*(-|0000|[0-9]{{5}})' THEN " + _FAIL.format(
    "v, ' has a year outside 1 to 9999, which is not supported on PostgreSQL'"
)
_CLOCK = r"[0-9:]+(?:\.[0-9]{{1,6}})?"  # a cast would round where the others cut
_CALENDAR = {sql.DATE: ("date", ""), sql.TIMESTAMP: ("timestamp", ""), sql.INSTANT: ("timestamptz", "Z")}
_ODD_DECIMAL = _FAIL.format("'a decimal is NaN or infinity: ', {0}")
_SPELLABLE = {
    sql.DECIMAL: f"CASE WHEN {{0}} * 0 <> 0 THEN CAST({_ODD_DECIMAL} AS numeric) ELSE {{0}} END",
    **{
        name: f"CASE WHEN {{0}} NOT BETWEEN '0001-01-01 00:00{zone}' AND '9999-12-31 23:59:59.999999{zone}' "
        f"THEN CAST({_FAIL.format(repr(ODD_DATE) + ', {0}')} AS {spelled}) ELSE {{0}} END"
        for name, (spelled, zone) in _CALENDAR.items()
    },
}
_PLAIN_DOUBLE = (
    f"CASE WHEN abs({{0}}) >= 1e15 AND abs({{0}}) < 1e16 THEN CAST({_DIGITS} AS text) "
    "ELSE replace(CAST({0} AS text), 'Infinity', 'INF') END"
)
_SCIENTIFIC = (
    "CASE WHEN {0} IN ('NaN', 'Infinity', '-Infinity') THEN replace(CAST({0} AS text), 'Infinity', 'INF') "
    "WHEN {0} = 0 THEN CAST({0} AS text) || '.0E0' "
    f"ELSE regexp_replace(regexp_replace(to_char({_DIGITS}, '9.99999999999999999EEEE'), "
    r"'^ ?(.*\.([0-9]*[1-9]|0))0*e', '\1E'), 'E\+?(-?)0*([0-9])', 'E\1\2') END"
)


def _with(body: str) -> str:
    """The body reads the argument as v, so that it is computed once."""
    return f"(SELECT {body} FROM (SELECT {{0}} AS v OFFSET 0) AS bound)"


def _escaped(kept: str) -> str:
    return (
        f"CASE WHEN {{0}} ~ '^{kept}*$' THEN {{0}} ELSE (SELECT string_agg(CASE WHEN letter ~ '{kept}' THEN letter "
        "ELSE upper(regexp_replace(encode(convert_to(letter, 'UTF8'), 'hex'), '..', '%\\&', 'g')) END, '' "
        "ORDER BY place) FROM unnest(string_to_array({0}, NULL)) WITH ORDINALITY AS letters(letter, place)) END"
    )


def _position(number: str) -> str:
    return f"CAST(least({number}, 1000000000) AS integer)"


class PostgreSqlDialect(Dialect):
    name = "PostgreSQL"
    fence = "OFFSET 0"
    types = {  # noqa: RUF012
        sql.TEXT: "text",
        sql.INTEGER: "bigint",
        sql.DECIMAL: "numeric",
        sql.DOUBLE: "float8",
        sql.BOOLEAN: "boolean",
        sql.DATE: "date",
        sql.TIME: "time",
        sql.TIMESTAMP: "timestamp",
        sql.INSTANT: "timestamptz",
        sql.BINARY: "text",  # in hexadecimal
        **dict.fromkeys((sql.DAY_TIME, sql.YEAR_MONTH), "bigint"),
        sql.ZONE: "text",
    }
    templates = {  # noqa: RUF012
        **portable(_with, types, "({0} / {1})", "coalesce(substring({0} FROM {1}), left({0}, 0))"),
        **{f"{use}:{name}": checked for name, checked in _SPELLABLE.items() for use in ("spellable", "shown")},
        **{f"{name}:decimal": f"{name}({_SPELLABLE[sql.DECIMAL]})" for name in ("min", "max", "sum")},
        **{name: f"{name}({{all}})" for name in ("random", "row", "starts_with")},
        **{f"{sign}:text": f'{_BY_CODE} {sign} {{1}} COLLATE "C"' for sign in ("<", ">", "<=", ">=")},
        **{f"{name}:text": f'({name}({_BY_CODE}) COLLATE "default")' for name in ("min", "max")},
        **{f"{way}:text": STANDARD[way].format(_BY_CODE) for way in ("ascending", "descending")},
        **{f"integer {sign}": f"(CAST({{0}} AS numeric) {sign} {{1}})" for sign in "+-*"},
        **{name: f"CAST(extract({name} FROM {{0}}) AS bigint)" for name in ("year", "month", "day")},
        **{f"{name}s": f"CAST(extract({name} FROM {{0}}) AS bigint)" for name in ("hour", "minute")},
        **{f"{name}_listed": f"({{0}} IN (SELECT unnest(CAST({{1}} AS {to}[]))))" for name, to in _LISTED.items()},
        **{
            name: f"(CASE WHEN octet_length({{0}}) = length({{0}}) THEN {name}({_BY_CODE}) "
            f'COLLATE "default" ELSE {name}({{0}} COLLATE "und-x-icu") COLLATE "default" END)'
            for name in ("upper", "lower")
        },
        "by_code": _BY_CODE,
        "min:boolean": "bool_and({0})",
        "max:boolean": "bool_or({0})",
        "same_array": "ARRAY[{0}] = ARRAY[{1}]",
        "decimal * integer": "({0} * {1})",
        "decimal *": f"round({{0}} * {{1}}, {PLACES})",
        "decimal /": f"round(round({{0}}, {2 * DIGITS}) / nullif({{1}}, 0), {PLACES})",
        "double /": "CASE WHEN {1} = 0 THEN {0} * CAST(replace(CAST({1} AS text), '0', 'inf') AS float8) "
        "ELSE {0} / {1} END",
        "to_integer": "CAST({0} AS numeric(38))",
        "to_integer:boolean": "CAST({0} AS integer)",
        # A double reaches numeric with all its digits only through bigint, so a large one goes in two halves.
        "to_integer:double": "CASE WHEN abs({0}) < 9e18 THEN CAST({0} AS bigint) WHEN abs({0}) < 1.7e38 THEN "
        "CAST(trunc({0} / 2 ^ 64) AS bigint) * 18446744073709551616 + "
        "CAST(({0} - trunc({0} / 2 ^ 64) * 2 ^ 64) / 4 AS bigint) * CAST(4 AS numeric) END",
        "to_decimal:text": f"round(CAST({{0}} AS numeric), {PLACES})",
        "to_decimal:boolean": "CAST(CAST({0} AS integer) AS numeric)",
        "double_to_decimal": f"CASE WHEN abs({{0}}) < 1e{DIGITS - PLACES} THEN round({_DIGITS}, {PLACES}) END",
        "to_single": "CAST({0} AS float4)",
        "to_double:boolean": "CAST(CAST({0} AS integer) AS float8)",
        "to_date:text": _with(f"CAST(CASE {_ODD_YEAR} ELSE v END AS date)"),
        "to_time:text": f"CAST(substring({{0}} FROM '{_CLOCK}') AS time)",
        "read_instant": _with(
            f"CAST(CASE {_ODD_YEAR} ELSE substring(v FROM '[0-9-]+T{_CLOCK}') END AS timestamp) - "
            "CAST(coalesce(substring(v FROM '[+-][0-9]+:[0-9]+'), '0') AS interval)"
        ),
        "microseconds": "CAST(extract(epoch FROM {0}) * 1000000 AS bigint)",
        # An interval is multiplied as a double, so the days go apart.
        "from_microseconds": "(timestamp 'epoch' + {0} / 86400000000 * interval '1 day' + "
        "{0} % 86400000000 * interval '1 microsecond')",
        "add_months": "({0} + make_interval(months => CAST({1} AS integer)))",
        "in_utc": "timezone('UTC', {0})",
        "seconds": "extract(second FROM {0})",
        "truncate": "trunc({0})",
        "is_nan": "({0} = 'NaN')",
        "decimal_text": r"regexp_replace(CAST(trim_scale({0}) AS text), '^-?[0-9]+$', '\&.0')",
        "double_text": _SCIENTIFIC,
        "instant_text": "(replace(CAST(timezone('UTC', {0}) AS text), ' ', 'T') || 'Z')",
        "binary_text": "{0}",
        "plain_number": "CAST({0} AS text)",
        "plain_number:decimal": f"CAST(trim_scale({_SPELLABLE[sql.DECIMAL]}) AS text)",
        "plain_number:double": _PLAIN_DOUBLE,
        "uuid": "CAST(gen_random_uuid() AS text)",
        "sha256": "encode(sha256(convert_to({0}, 'UTF8')), 'hex')",
        "encode_for_uri": _escaped("[A-Za-z0-9._~-]"),
        "iri_safe": _escaped(r"[A-Za-z0-9._~\u00A0-\U0010FFFF-]"),
        "contains": "(strpos({0}, {1}) > 0)",
        "ends_with": "(right({0}, length({1})) = {1})",
        "matches": "({0} ~ {1})",
        "replace": "regexp_replace({0}, {1}, {2}, 'g')",
        "before": "left({0}, strpos({0}, {1}) - 1)",
        "after": "substr({0}, strpos({0}, {1}) + length({1}))",
        "rest": f"substr({{0}}, {_position('greatest({1}, 1)')})",
        "substring": f"substr({{0}}, {_position('greatest({1}, 1)')}, "
        f"{_position('greatest({2} + least({1} - 1, 0), 0)')})",
        "label": "CASE WHEN {0} ~ '^[A-Za-z0-9]+$' THEN {0} "
        "ELSE '_' || upper(encode(convert_to({0}, 'UTF8'), 'hex')) END",
        "fail": _FAIL,
        "group_concat": "string_agg({0}, {1})",
        "min_by": "(array_agg({0} ORDER BY {1}) FILTER (WHERE {1} IS DISTINCT FROM NULL))[1]",
        "max_by": "(array_agg({0} ORDER BY {1} DESC) FILTER (WHERE {1} IS DISTINCT FROM NULL))[1]",
        "number_set": "array_to_string(array_agg(DISTINCT {0}), ' ')",
        "elements": "unnest(CAST({0} AS text[]))",
    }

    def template(self, call: sql.Call) -> str:
        """NaN is the greatest numeric. It is looked for beside a comparison, which can then still use an index."""
        template = super().template(call)
        for at, each in enumerate(call.arguments if call.operator in COMPARISONS else ()):
            if each.type == sql.DECIMAL and not isinstance(each, sql.Const):
                template = f"{_SPELLABLE[sql.DECIMAL].replace('{0}', f'{{{at}}}')} * 0 < 1 AND {template}"
        return template

    def lowered(self, call: sql.Call) -> sql.Scalar:
        operator, arguments = call.operator, call.arguments
        if operator in ("xpath_matches", "xpath_replace"):
            return regexes.lowered(call, self, _REGEX)
        if operator == "sha1":
            raise self.refusal("SHA1")
        if operator.endswith("_listed") and isinstance(listed := arguments[1], sql.Const):
            return call._replace(arguments=(arguments[0], sql.text(self.array(json.loads(str(listed.value))))))
        if operator == "row":
            ordered = (sql.call("by_code", sql.TEXT, each) if each.type == sql.TEXT else each for each in arguments)
            return call._replace(arguments=tuple(ordered))
        if operator == "same" and not any(isinstance(each, sql.Const) for each in arguments):
            # A join can hash on arrays, in which NULL equals NULL too, and cannot on IS NOT DISTINCT FROM.
            widened = {sql.INTEGER: "to_integer", sql.TEXT: "to_text"}.get(arguments[0].type, "shown")
            return sql.test("same_array", *(sql.call(widened, each.type, each) for each in arguments))
        return call

    def constant(self, value: str | int | bool, sql_type: str) -> tuple[str, str | None]:
        return ("CAST({0} AS numeric)", str(value)) if sql_type == sql.DECIMAL else super().constant(value, sql_type)

    def array(self, values: Sequence[Cell]) -> str:
        texts = (None if each is None else str(each).replace("\\", "\\\\").replace('"', '\\"') for each in values)
        return "{" + ",".join("NULL" if each is None else f'"{each}"' for each in texts) + "}"

    def placeholder(self, number: int) -> str:
        return f"${number + 1}"
