"""How DuckDB spells the operators and types of `scalars`. It gives them their meaning."""

from __future__ import annotations

import re

from surnia.sql import scalars as s
from surnia.sql.dialect import STANDARD, Dialect

_DECIMAL = "DECIMAL(38, 12)"
_TEXT = "CAST({0} AS VARCHAR)"
_ZONED = "regexp_matches({0}, '(Z|[+-][0-9][0-9]:[0-9][0-9])$')"
_SCIENTIFIC = (  # with the fewest digits that read back as the same number
    "CASE WHEN isnan({0}) THEN 'NaN' WHEN isinf({0}) THEN replace(upper(CAST({0} AS VARCHAR)), '+', '') ELSE "
    r"regexp_replace(printf('%.*E', greatest(length(trim(regexp_replace(CAST({0} AS VARCHAR), 'e.*|[-.]', '', 'g'), "
    r"'0')) - 1, 1), CAST({0} AS DOUBLE)), 'E\+?(-?)0*([0-9])', 'E\1\2') END"
)


class DuckDbDialect(Dialect):
    name = "DuckDB"
    types = {  # noqa: RUF012
        s.TEXT: "VARCHAR",
        s.INTEGER: "BIGINT",
        s.DECIMAL: _DECIMAL,
        s.DOUBLE: "DOUBLE",
        s.BOOLEAN: "BOOLEAN",
        s.DATE: "DATE",
        s.TIME: "TIME",
        s.TIMESTAMP: "TIMESTAMP",
        s.INSTANT: "TIMESTAMPTZ",
        s.BINARY: "BLOB",
    }
    templates = {  # noqa: RUF012
        **STANDARD,
        **{name: f"{name}({{all}})" for name in ("contains", "starts_with", "ends_with", "lower", "upper")},
        **{name: f"{name}({{all}})" for name in ("md5", "sha1", "sha256", "ceil", "floor", "random")},
        **{name: f"{name}({{all}})" for name in ("year", "month", "day", "now", "row")},
        **{f"to_{name}": f"TRY_CAST({{0}} AS {spelled})" for name, spelled in types.items()},
        **{f"{name}_text": _TEXT for name in (s.INTEGER, s.BOOLEAN, s.DATE, s.TIME, s.OTHER)},
        **{f"integer {sign}": f"(CAST({{0}} AS HUGEINT) {sign} {{1}})" for sign in "+-*"},
        **{f"decimal {sign}": f"(CAST({{0}} AS {_DECIMAL}) {sign} {{1}})" for sign in "+-"},
        **{f"double {sign}": f"({{0}} {sign} {{1}})" for sign in "+-*/"},
        "decimal *": f"coalesce(CAST(try(CAST({{0}} AS {_DECIMAL}) * {{1}}) AS {_DECIMAL}), "
        f"CAST(CAST(CAST({{0}} AS DOUBLE) * {{1}} AS VARCHAR) AS {_DECIMAL}))",
        "decimal /": f"CAST(CAST(CAST({{0}} AS DOUBLE) / nullif({{1}}, 0) AS VARCHAR) AS {_DECIMAL})",
        "to_integer": "TRY_CAST({0} AS HUGEINT)",
        "to_date:text": "coalesce(TRY_CAST({0} AS DATE), "
        r"TRY_CAST(regexp_replace({0}, '(Z|[+-][0-9]+:[0-9]+)\s*$', '') AS DATE))",
        "shown:integer": "CAST({0} AS BIGINT)",
        "double_to_decimal": f"TRY_CAST(CAST({{0}} AS VARCHAR) AS {_DECIMAL})",
        "single_to_double": "CAST(CAST({0} AS VARCHAR) AS DOUBLE)",
        "round": "floor({0} + 0.5)",
        "truncate": "trunc({0})",
        "is_nan": "isnan({0})",
        "decimal_text": r"regexp_replace(regexp_replace(CAST({0} AS VARCHAR), '^(-?[0-9]+)$', '\1.0'), "
        r"'(\.[0-9]+?)0+$', '\1')",
        "double_text": _SCIENTIFIC,
        "timestamp_text": "replace(CAST({0} AS VARCHAR), ' ', 'T')",
        "instant_text": "(replace(CAST(timezone('UTC', {0}) AS VARCHAR), ' ', 'T') || 'Z')",
        "binary_text": "hex({0})",
        "plain_number": r"regexp_replace(replace(replace(CAST({0} AS VARCHAR), 'inf', 'INF'), 'nan', 'NaN'), "
        r"'\.0*$|(\.[0-9]*[1-9])0+$', '\1')",
        "in_utc": "timezone('UTC', {0})",
        "read_instant": f"CASE WHEN {_ZONED} THEN timezone('UTC', TRY_CAST({{0}} AS TIMESTAMPTZ)) "
        "ELSE TRY_CAST({0} AS TIMESTAMP) END",
        "hours": "hour({0})",
        "minutes": "minute({0})",
        "seconds": "(CAST(microsecond({0}) AS DECIMAL(18, 0)) * 0.000001)",
        "uuid": "CAST(uuid() AS VARCHAR)",
        "encode_for_uri": "url_encode({0})",
        "iri_safe": "CASE WHEN strlen({0}) = length({0}) THEN url_encode({0}) ELSE array_to_string([CASE WHEN "
        "unicode(c) < 160 THEN url_encode(c) ELSE c END FOR c IN regexp_extract_all({0}, '(?s).')], '') END",
        "matches": "try(regexp_matches({0}, {1}))",
        "extract": "regexp_extract({0}, {1})",
        "replace": "regexp_replace({0}, {1}, {2}, 'g')",
        "regex_quote": "regexp_escape({0})",
        "before": "left({0}, strpos({0}, {1}) - 1)",
        "after": "substr({0}, strpos({0}, {1}) + length({1}))",
        "rest": "substr({0}, CAST(least(greatest({1}, 1), 2e9) AS BIGINT))",
        "substring": "substr({0}, CAST(least(greatest({1}, 1), 2e9) AS BIGINT), "
        "CAST(least(greatest({2} + least({1} - 1, 0), 0), 2e9) AS BIGINT))",
        "label": "CASE WHEN regexp_full_match({0}, '[A-Za-z0-9]+') THEN {0} ELSE '_' || hex({0}) END",
        "fail": "error({0})",
        "group_concat": "string_agg({0}, {1})",
        "min_by": "arg_min_null({0}, {1})",
        "max_by": "arg_max_null({0}, {1})",
        "number_set": "array_to_string(list_sort(list_distinct(list({0}))), ' ')",
        "text_listed": "({0} IN (SELECT unnest(from_json({1}, '[\"VARCHAR\"]'))))",
        "integer_listed": "({0} IN (SELECT unnest(from_json({1}, '[\"BIGINT\"]'))))",
        "elements": "unnest(from_json({0}, '[\"VARCHAR\"]'))",
    }

    def template(self, call: s.Call) -> str:
        if call.operator == "matches" and isinstance(call.arguments[1], s.Const):
            return "regexp_matches({0}, {1})"  # it is valid, and try() takes no text that has uuid() or error() in it
        return super().template(call)

    def type_of(self, spelled: str) -> str:
        """The type of a column, from the database's name for it."""
        for pattern, sql_type in (
            ("VARCHAR", s.TEXT),
            ("U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER", s.INTEGER),
            (r"DECIMAL\([0-9, ]*\)", s.DECIMAL),
            ("DOUBLE", s.DOUBLE),
            ("FLOAT", s.SINGLE),
            ("BOOLEAN", s.BOOLEAN),
            ("DATE", s.DATE),
            ("TIME", s.TIME),
            ("TIMESTAMP(_[MN]?S)?", s.TIMESTAMP),
            ("TIMESTAMP WITH TIME ZONE", s.INSTANT),
            ("BLOB", s.BINARY),
        ):
            if re.fullmatch(pattern, spelled):
                return sql_type
        return s.OTHER
