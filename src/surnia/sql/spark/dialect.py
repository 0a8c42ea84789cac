"""How Spark SQL spells the operators and types of `scalars`, under the settings below. A time of day is its text."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence

from surnia.datatypes.regexes.writing import Flavour
from surnia.sql import regexes
from surnia.sql import scalars as sql
from surnia.sql.dialect import HALF_UP, ODD_DATE, Cell, Dialect
from surnia.sql.portable import portable
from surnia.sql.scalars import DIGITS, PLACES

SETTINGS = {
    "spark.sql.ansi.enabled": "true",
    "spark.sql.ansi.doubleQuotedIdentifiers": "true",
    "spark.sql.caseSensitive": "false",
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.parser.escapedStringLiterals": "false",
    "spark.sql.legacy.timeParserPolicy": "CORRECTED",
    "spark.sql.variable.substitute": "false",
    # A decimal that does not fit is an error, and is not rounded.
    "spark.sql.decimalOperations.allowPrecisionLoss": "false",
    "spark.sql.legacy.decimal.retainFractionDigitsOnTruncate": "true",
    "spark.sql.files.ignoreCorruptFiles": "false",
    "spark.sql.files.ignoreMissingFiles": "false",
}

_REGEX = regexes.Engine(
    Flavour("\\x{{{:X}}}", regexes.ANCHORS | {"start": r"\A", "end": r"\z"}),
    lambda number: f"${number}",
    "\\$0123456789",
    most_repeats=1000,
)
_DECIMAL, _WHOLE = f"DECIMAL({DIGITS}, {PLACES})", f"DECIMAL({DIGITS}, 0)"
_TEXT = "CAST({0} AS STRING)"
_ODD_YEAR = (
    r"WHEN v RLIKE r'^\s*(-|0000|[0-9]{{5}})' THEN "
    "raise_error(v || ' has a year outside 1 to 9999, which is not supported on Spark')"
)
# The fewest digits that read back as the same number. Before version 19, Java may print more.
_DIGITS = (
    "filter(array(format_string('%.14e', v), format_string('%.15e', v), format_string('%.16e', v)), "
    "digits -> CAST(digits AS DOUBLE) = v)[0]"
)
_SPECIAL = (
    "WHEN v IS NULL OR isnan(v) OR abs(v) = CAST('inf' AS DOUBLE) THEN replace(CAST(v AS STRING), 'Infinity', 'INF')"
)


def _with(body: str, value: str = "{0}") -> str:
    """The body reads the value as v, so that nested expressions do not double in size."""
    return f"transform(array({value}), v -> {body})[0]"


def _spellable(value: str) -> str:
    return f"if(year({value}) NOT BETWEEN 1 AND 9999, raise_error('{ODD_DATE}' || {value}), {value})"


def _trimmed(text: str) -> str:
    return rf"regexp_replace({text}, r'\.0*$|(\.[0-9]*[1-9])0+$', '$1')"


def _whole_double(function: str) -> str:
    return _with(f"CASE WHEN abs(v) < 4.6e15 THEN abs({function}) * signum(v) ELSE v END")


def _part(pattern: str, spelled: str = "INT") -> str:
    return f"coalesce(try_cast(regexp_extract(v, r'{pattern}') AS {spelled}), 0)"


def _encoded(text: str) -> str:
    """url_encode is for forms, not IRIs."""
    return f"replace(replace(replace(url_encode({text}), '+', '%20'), '*', '%2A'), '%7E', '~')"


def _position(number: str) -> str:
    return f"CAST(least({number}, 1000000000) AS INT)"


_SINCE_MIDNIGHT = (
    f"make_dt_interval(0, {_part('T(..)')} - {_part('([+-]..):')}, {_part('T..:(..)')} - "
    f"{_part('[+-]..:(..)')} * if(v RLIKE '-..:', -1, 1), {_part('T..:..:([0-9.]{{2,9}})', 'DECIMAL(8, 6)')})"
)
# Scales add up in a product, so the whole parts and the fractions are multiplied apart.
_WHOLE_PART = f"CAST(v.{{0}} - v.{{0}} % 1 AS {_WHOLE})"
_PRODUCT = _with(
    f"{_WHOLE_PART.format('a')} * v.b + v.a % 1 * {_WHOLE_PART.format('b')} + CAST(v.a % 1 * (v.b % 1) AS {_DECIMAL})",
    f"named_struct('a', CAST({{0}} AS {_DECIMAL}), 'b', CAST({{1}} AS {_DECIMAL}))",
)
_CALENDAR = (sql.DATE, sql.TIMESTAMP, sql.INSTANT)
_MIDNIGHT = "CAST(regexp_extract(v, '([0-9-]+)T') AS TIMESTAMP_NTZ)"


class SparkDialect(Dialect):
    name = "Spark"
    most_rows = 2**30
    types = {  # noqa: RUF012
        sql.TEXT: "STRING",
        sql.INTEGER: "BIGINT",
        sql.DECIMAL: "DECIMAL(1, 0)",  # of NULL, which must not widen what it stands beside
        sql.DOUBLE: "DOUBLE",
        sql.BOOLEAN: "BOOLEAN",
        sql.DATE: "DATE",
        sql.TIME: "STRING",
        sql.TIMESTAMP: "TIMESTAMP_NTZ",
        sql.INSTANT: "TIMESTAMP_LTZ",
        sql.BINARY: "BINARY",
        **dict.fromkeys((sql.DAY_TIME, sql.YEAR_MONTH), "BIGINT"),
        sql.ZONE: "STRING",
    }
    templates = {  # noqa: RUF012
        **portable(_with, types, "({0} DIV {1})", "regexp_extract({0}, {1}, 1)"),
        **{name: f"{name}({{all}})" for name in ("contains", "sha1", "uuid", "upper", "lower")},
        **{name: f"{name}({{all}})" for name in ("year", "month", "day", "min_by", "max_by")},
        **{f"spellable:{name}": _with(_spellable("v")) for name in _CALENDAR},
        **{f"shown:{name}": _spellable("{0}") for name in _CALENDAR},
        **{f"integer {sign}": f"(CAST({{0}} AS {_WHOLE}) {sign} {{1}})" for sign in "+-*"},
        **{f"{name}:double": _whole_double(f"{name}(v)") for name in ("ceil", "floor")},
        "decimal * integer": f"({{0}} * CAST({{1}} AS {_WHOLE}))",
        "decimal *": _PRODUCT,
        "decimal /": f"(CAST({{0}} AS {_DECIMAL}) / nullif(CAST({{1}} AS {_DECIMAL}), 0))",
        "double /": "coalesce(try_divide({0}, {1}), {0} * pow({1}, -1))",
        "shown:integer": "CAST({0} AS BIGINT)",
        "sum:integer": f"sum(CAST({{0}} AS {_WHOLE}))",
        "to_integer": f"CAST({{0}} AS {_WHOLE})",
        "to_decimal": f"CAST({{0}} AS {_WHOLE})",
        "to_decimal:text": f"CAST({{0}} AS {_DECIMAL})",
        "to_double:decimal": "CAST(CAST({0} AS STRING) AS DOUBLE)",  # a cast of the number is not always the nearest
        "to_single": "CAST({0} AS FLOAT)",
        # A double reaches a decimal with all its digits only through BIGINT, so a large one goes in two halves.
        "to_integer:double": _with(
            "CASE WHEN abs(v) < 9e18 THEN CAST(v AS BIGINT) WHEN abs(v) < 1e38 THEN CAST(v / pow(2, 64) AS BIGINT) * "
            f"18446744073709551616 + CAST(CAST(v % pow(2, 64) / 4 AS BIGINT) AS {_WHOLE}) * 4 END"
        ),
        "double_to_decimal": _with(f"CASE WHEN abs(v) < 1e{DIGITS - PLACES} THEN CAST({_DIGITS} AS {_DECIMAL}) END"),
        "to_zone": _TEXT,
        "to_date:text": _with(f"CASE {_ODD_YEAR} ELSE CAST(v AS DATE) END"),
        "to_time": _trimmed("left({0}, 15)"),
        "to_time:timestamp": "substr(CAST({0} AS STRING), 12)",
        "read_instant": _with(f"CASE {_ODD_YEAR} ELSE {_MIDNIGHT} + {_SINCE_MIDNIGHT} END"),
        "microseconds": "unix_micros(CAST({0} AS TIMESTAMP_LTZ))",
        "microseconds:time": "unix_micros(CAST('1970-01-01 ' || {0} AS TIMESTAMP_LTZ))",
        "from_microseconds": "CAST(timestamp_micros({0}) AS TIMESTAMP_NTZ)",
        "add_months": "({0} + make_ym_interval(0, CAST({1} AS INT)))",
        "in_utc": "CAST({0} AS TIMESTAMP_NTZ)",
        "hours": "hour({0})",
        "minutes": "minute({0})",
        "seconds": "extract(SECOND FROM {0})",
        "hours:time": "CAST(substr({0}, 1, 2) AS INT)",
        "minutes:time": "CAST(substr({0}, 4, 2) AS INT)",
        "seconds:time": "CAST(substr({0}, 7) AS DECIMAL(8, 6))",
        "round:double": _with(f"CASE WHEN v <> 0 AND abs(v) < 4.6e15 THEN {HALF_UP.format('floor(v)')} ELSE v END"),
        "truncate": _with("if(v < 0, ceil(v), floor(v))"),
        "truncate:double": _whole_double("floor(abs(v))"),
        "is_nan": "({0} = CAST('NaN' AS DOUBLE))",
        "random": "rand()",
        "decimal_text": f"regexp_replace({_trimmed(_TEXT)}, '^-?[0-9]+$', '$0.0')",
        "double_text": _with(
            rf"CASE {_SPECIAL} ELSE regexp_replace({_DIGITS}, r'(\.[0-9]+?)0*e\+?(-?)0?([0-9]+)', '$1E$2$3') END"
        ),
        "plain_number": _trimmed(_TEXT),
        "plain_number:double": _with(
            f"CASE {_SPECIAL} WHEN v = 0 THEN replace(CAST(v AS STRING), '.0', '') "
            f"WHEN abs(v) >= 1e-4 AND abs(v) < 1e16 "
            f"THEN {_trimmed(f'CAST(CAST({_DIGITS} AS DECIMAL(38, 21)) AS STRING)')} "
            rf"ELSE regexp_replace({_DIGITS}, r'\.?0*e', 'e') END"
        ),
        "instant_text": "(replace(CAST({0} AS STRING), ' ', 'T') || 'Z')",
        "binary_text": "hex({0})",
        "sha256": "sha2({0}, 256)",
        "encode_for_uri": _encoded("{0}"),
        "iri_safe": f"CASE WHEN octet_length({{0}}) = length({{0}}) THEN {_encoded('{0}')} ELSE array_join(transform("
        f"regexp_extract_all({{0}}, '(?s).', 0), v -> if(ascii(v) < 160, {_encoded('v')}, v)), '') END",
        "starts_with": "startswith({0}, {1})",
        "ends_with": "endswith({0}, {1})",
        "matches": "regexp_like({0}, {1})",
        "replace": "regexp_replace({0}, {1}, {2})",
        "before": "left({0}, instr({0}, {1}) - 1)",
        "after": "substr({0}, instr({0}, {1}) + length({1}))",
        "rest": f"substr({{0}}, {_position('greatest({1}, 1)')})",
        "substring": f"substr({{0}}, {_position('greatest({1}, 1)')}, "
        f"{_position('greatest({2} + least({1} - 1, 0), 0)')})",
        "label": r"CASE WHEN {0} RLIKE r'\A[A-Za-z0-9]+\z' THEN {0} ELSE '_' || hex({0}) END",
        "fail": "CAST(raise_error({0}) AS STRING)",
        "row": "struct({all})",
        "group_concat": "array_join(collect_list({0}), {1})",
        "number_within": "row_number() OVER (PARTITION BY {all} ORDER BY TRUE)",
        "number_set": "array_join(CAST(array_sort(collect_set({0})) AS ARRAY<STRING>), ' ')",
        "text_listed": "({0} IN (SELECT explode(from_json({1}, 'array<string>'))))",
        "integer_listed": "({0} IN (SELECT explode(from_json({1}, 'array<bigint>'))))",
    }

    def lowered(self, call: sql.Call) -> sql.Scalar:
        return regexes.lowered(call, self, _REGEX) if call.operator in ("xpath_matches", "xpath_replace") else call

    def rows(self, types: Mapping[str, str], columns: Sequence[Sequence[Cell]]) -> tuple[str, list[str]]:
        cells = self.typed_cells(lambda at: f"cells[{at}]", types, columns)
        texts = [[None if each is None else str(each) for each in row] for row in zip(*columns, strict=True)]
        listed = "(SELECT explode(from_json({0}, 'array<array<string>>')) AS cells)"
        return f"SELECT {cells} FROM {listed}", [json.dumps(texts, ensure_ascii=False)]

    def placeholder(self, number: int) -> str:
        return f":p{number}"

    def literal(self, text: str) -> str:
        return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"
