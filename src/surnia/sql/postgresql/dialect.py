"""How PostgreSQL spells the operators and types of `scalars`.

It has no cast that may fail, so text is tested before it is cast. Text is ordered by code point, whatever the
collation of the database or of a column.
"""

from __future__ import annotations

import json
from collections.abc import Sequence

from surnia.sql import regexes
from surnia.sql import scalars as s
from surnia.sql.dialect import STANDARD, Cell, Dialect, braced
from surnia.sql.literals import VALID_DAY, VALID_TIME, ZONE

FAILURE = "surnia: "  # begins a text that is cast to a number in order to stop the statement

_REGEX = regexes.Flavour("\\U{:08X}", "^", "$", lambda number: f"\\{number or '&'}", "\\", is_greedy_first=False)
_LISTED = {s.TEXT: "text", s.INTEGER: "bigint"}
_TEXT = "CAST({0} AS text)"
_BY_CODE = '{0} COLLATE "C"'
_DIGITS = "CAST(CAST({0} AS text) AS numeric)"  # the fewest that read back as the same double
_FAIL = f"CAST(CAST(concat('{FAILURE}', {{0}}) AS integer) AS text)"
_ODD_YEAR = r"WHEN {0} ~ '^\s*(-|0000|[0-9]{{5}})' THEN " + _FAIL.format(
    "{0}, ' has a year outside 1 to 9999, which is not supported on PostgreSQL'"
)
_DAY = braced(VALID_DAY)
_CLOCK = braced(VALID_TIME)
_LOCAL = (  # it would round where the others cut
    rf"CAST(CASE {_ODD_YEAR} WHEN {{0}} ~ '^\s*{_DAY}T{_CLOCK}{braced(ZONE)}?\s*$' THEN "
    r"substring({0} FROM '[0-9-]+T[0-9:]+(?:\.[0-9]{{1,6}})?') END AS timestamp)"
)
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
        s.TEXT: "text",
        s.INTEGER: "bigint",
        s.DECIMAL: "numeric",
        s.DOUBLE: "float8",
        s.BOOLEAN: "boolean",
        s.DATE: "date",
        s.TIME: "time",
        s.TIMESTAMP: "timestamp",
        s.INSTANT: "timestamptz",
        s.BINARY: "text",  # in hexadecimal
    }
    templates = {  # noqa: RUF012
        **STANDARD,
        **{name: f"{name}({{all}})" for name in ("md5", "ceil", "floor", "random", "now", "row", "starts_with")},
        **{f"{sign}:text": f'{_BY_CODE} {sign} {{1}} COLLATE "C"' for sign in ("<", ">", "<=", ">=")},
        **{f"{name}:text": f'({name}({_BY_CODE}) COLLATE "default")' for name in ("min", "max")},
        **{f"{way}:text": STANDARD[way].format(_BY_CODE) for way in ("ascending", "descending")},
        **{f"{name}_text": _TEXT for name in ("to", s.INTEGER, s.BOOLEAN, s.DATE, s.TIME, s.OTHER)},
        **{f"integer {sign}": f"(CAST({{0}} AS numeric) {sign} {{1}})" for sign in "+-*"},
        **{f"decimal {sign}": f"(round({{0}}, 12) {sign} {{1}})" for sign in "+-"},
        **{f"double {sign}": f"({{0}} {sign} {{1}})" for sign in "+-*"},
        **{name: f"CAST(extract({name} FROM {{0}}) AS bigint)" for name in ("year", "month", "day")},
        **{f"{name}s": f"CAST(extract({name} FROM {{0}}) AS bigint)" for name in ("hour", "minute")},
        **{f"{name}_listed": f"({{0}} IN (SELECT unnest(CAST({{1}} AS {to}[]))))" for name, to in _LISTED.items()},
        **{
            f"translate_{name}": f"CASE WHEN octet_length({{0}}) = length({{0}}) THEN {name}({_BY_CODE}) "
            'COLLATE "default" ELSE translate({0}, {1}, {2}) END'
            for name in ("upper", "lower")
        },
        "by_code": _BY_CODE,
        "min:boolean": "bool_and({0})",
        "max:boolean": "bool_or({0})",
        "same_array": "ARRAY[{0}] = ARRAY[{1}]",
        "decimal *": "round(round({0}, 12) * {1}, 12)",
        "decimal /": f"round({_DIGITS.format('CAST({0} AS float8) / nullif({1}, 0)')}, 12)",
        "double /": "CASE WHEN {1} = 0 THEN {0} * CAST(replace(CAST({1} AS text), '0', 'inf') AS float8) "
        "ELSE {0} / {1} END",
        "to_integer": "CAST({0} AS numeric(38))",
        "to_integer:boolean": "CAST({0} AS integer)",
        # A double reaches numeric with all its digits only through bigint, so a large one goes in two halves.
        "to_integer:double": "CASE WHEN abs({0}) < 9e18 THEN CAST({0} AS bigint) WHEN abs({0}) < 1.7e38 THEN "
        "CAST(trunc({0} / 2 ^ 64) AS bigint) * 18446744073709551616 + "
        "CAST(({0} - trunc({0} / 2 ^ 64) * 2 ^ 64) / 4 AS bigint) * CAST(4 AS numeric) END",
        "to_decimal": "CASE WHEN abs(CAST({0} AS numeric)) < 1e26 THEN round(CAST({0} AS numeric), 12) END",
        "to_decimal:boolean": "CAST(CAST({0} AS integer) AS numeric)",
        "double_to_decimal": f"CASE WHEN abs({{0}}) < 1e26 THEN round({_DIGITS}, 12) END",
        "to_double": "CAST({0} AS float8)",
        "to_double:boolean": "CAST(CAST({0} AS integer) AS float8)",
        "single_to_double": "CAST(CAST({0} AS text) AS float8)",
        "to_boolean": "CAST({0} AS boolean)",
        "to_date": "CAST({0} AS date)",
        "to_date:text": rf"CAST(CASE {_ODD_YEAR} ELSE substring({{0}} FROM '^\s*({_DAY})') END AS date)",
        "to_time": rf"CAST(CASE WHEN {{0}} ~ '^\s*{_CLOCK}{braced(ZONE)}?\s*$' THEN "
        r"substring({0} FROM '[0-9:]+(?:\.[0-9]{{1,6}})?') END AS time)",
        "to_timestamp": "CAST({0} AS timestamp)",
        "read_instant": f"({_LOCAL} - CAST(coalesce(substring({{0}} FROM '[+-][0-9]+:[0-9]+'), '0') AS interval))",
        "in_utc": "timezone('UTC', {0})",
        "seconds": "extract(second FROM {0})",
        "round": "floor({0} + 0.5)",
        "truncate": "trunc({0})",
        "is_nan": "({0} = 'NaN')",
        "decimal_text": r"regexp_replace(CAST(trim_scale({0}) AS text), '^-?[0-9]+$', '\&.0')",
        "double_text": _SCIENTIFIC,
        "timestamp_text": "replace(CAST({0} AS text), ' ', 'T')",
        "instant_text": "(replace(CAST(timezone('UTC', {0}) AS text), ' ', 'T') || 'Z')",
        "binary_text": "{0}",
        "plain_number": "CAST(trim_scale(CAST({0} AS numeric)) AS text)",
        "plain_number:double": _PLAIN_DOUBLE,
        "uuid": "CAST(gen_random_uuid() AS text)",
        "sha256": "encode(sha256(convert_to({0}, 'UTF8')), 'hex')",
        "encode_for_uri": _escaped("[A-Za-z0-9._~-]"),
        "iri_safe": _escaped(r"[A-Za-z0-9._~\u00A0-\U0010FFFF-]"),
        "contains": "(strpos({0}, {1}) > 0)",
        "ends_with": "(right({0}, length({1})) = {1})",
        "regex_matches": "({0} ~ {1})",
        "regex_extract": "coalesce(substring({0} FROM '(' || {1} || ')'), left({0}, 0))",
        "regex_replace": "regexp_replace({0}, {1}, {2}, 'g')",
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

    def lowered(self, call: s.Call) -> s.Scalar:
        operator, arguments = call.operator, call.arguments
        if operator in ("matches", "extract", "replace"):
            return regexes.lowered(call, self, _REGEX)
        if operator in ("upper", "lower"):
            return regexes.case_lowered(call)
        if operator == "sha1":
            raise self.refusal("SHA1")
        if operator.endswith("_listed") and isinstance(listed := arguments[1], s.Const):
            return call._replace(arguments=(arguments[0], s.text(self.array(json.loads(str(listed.value))))))
        if operator == "row":
            ordered = (s.call("by_code", s.TEXT, each) if each.type == s.TEXT else each for each in arguments)
            return call._replace(arguments=tuple(ordered))
        if operator == "same" and not any(isinstance(each, s.Const) for each in arguments):
            # A join can hash on arrays, in which NULL equals NULL too, and cannot on IS NOT DISTINCT FROM.
            widened = {s.INTEGER: "to_integer", s.TEXT: "to_text"}.get(arguments[0].type, "shown")
            return s.test("same_array", *(s.call(widened, each.type, each) for each in arguments))
        return call

    def constant(self, value: str | int | bool, sql_type: str) -> tuple[str, str | None]:
        return ("CAST({0} AS numeric)", str(value)) if sql_type == s.DECIMAL else super().constant(value, sql_type)

    def array(self, values: Sequence[Cell]) -> str:
        texts = (None if each is None else str(each).replace("\\", "\\\\").replace('"', '\\"') for each in values)
        return "{" + ",".join("NULL" if each is None else f'"{each}"' for each in texts) + "}"

    def placeholder(self, number: int) -> str:
        return f"${number + 1}"
