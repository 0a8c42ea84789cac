"""How DuckDB spells the operators and types of `scalars`. It gives them their meaning."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any
from weakref import WeakKeyDictionary

from surnia.datatypes.regexes.writing import Flavour
from surnia.sql import regexes, tree
from surnia.sql import scalars as sql
from surnia.sql.dialect import COMPARISONS, ODD_DATE, Dialect, quoted
from surnia.sql.portable import portable, replaced
from surnia.sql.scalars import DIGITS, PLACES

_ANCHORS = {"start": "^", "end": "$", "line start": "(?m:^)", "line end": "(?m:$)"}
_RE2 = regexes.Engine(
    Flavour("\\x{{{:X}}}", _ANCHORS | {"word boundary": r"\b", "non-boundary": r"\B"}),
    lambda number: f"\\{number}",
    "\\",
    most_repeats=1000,
    is_re2=True,
)
_DECIMAL, _WHOLE = f"DECIMAL({DIGITS}, {PLACES})", f"DECIMAL({DIGITS}, 0)"
_SPELLINGS = {
    sql.TEXT: "VARCHAR",
    sql.INTEGER: "U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER",
    sql.DECIMAL: r"DECIMAL\([0-9, ]*\)",
    sql.DOUBLE: "DOUBLE",
    sql.SINGLE: "FLOAT",
    sql.BOOLEAN: "BOOLEAN",
    sql.DATE: "DATE",
    sql.TIME: "TIME",
    sql.TIMESTAMP: "TIMESTAMP(_[MN]?S)?",
    sql.INSTANT: "TIMESTAMP WITH TIME ZONE",
    sql.BINARY: "BLOB",
}
_SCALES = WeakKeyDictionary[tree.Table, dict[str, int]]()  # the places of each column of decimals
_IN_UTC = "make_timestamp(epoch_us({0}))"
_SCIENTIFIC = (  # with the fewest digits that read back as the same number
    "CASE WHEN isnan({0}) THEN 'NaN' WHEN isinf({0}) THEN replace(upper(CAST({0} AS VARCHAR)), '+', '') ELSE "
    r"regexp_replace(printf('%.*E', greatest(length(trim(regexp_replace(CAST({0} AS VARCHAR), 'e.*|[-.]', '', 'g'), "
    r"'0')) - 1, 1), CAST({0} AS DOUBLE)), 'E\+?(-?)0*([0-9])', 'E\1\2') END"
)


def _with(body: str, value: str = "{0}", name: str = "v") -> str:
    """The body reads the value by a name, so that nested expressions do not double in size.

    The name gets a prefix, since DuckDB would take a column of that name first.
    """
    return f"list_transform([{value}], lambda surnia_{name}: " + re.sub(rf"\b{name}\b", f"surnia_{name}", body) + ")[1]"


def _with_both(body: str, spelled: str = "{}", arguments: tuple[str, str] = ("{0}", "{1}")) -> str:
    """The same for two arguments, v.a and v.b."""
    first, second = map(spelled.format, arguments)
    return _with(body, f"struct_pack(a := {first}, b := {second})")


def _if_short(places: int, quickly: str, slowly: str, spelled: str) -> str:
    """Of two decimals. Most have nine whole digits at most and few places, and need no arithmetic of 128 bits."""
    short = " AND ".join(f"v.{each} = TRY_CAST(v.{each} AS DECIMAL({9 + places}, {places}))" for each in "ab")
    return _with_both(f"CASE WHEN {short} THEN {quickly} ELSE {_with_both(slowly, spelled, ('v.a', 'v.b'))} END")


def _spellable(value: str, spelled: str, zone: str = "") -> str:
    first, last = f"{spelled} '0001-01-01 00:00:00{zone}'", f"{spelled} '9999-12-31 23:59:59.999999{zone}'"
    outside = f"CAST({value} AS {spelled}) NOT BETWEEN {first} AND {last}"  # in nanoseconds, neither would fit
    return f"CASE WHEN {outside} THEN error('{ODD_DATE}' || {value}) ELSE {value} END"


_CALENDAR = {sql.DATE: ("DATE",), sql.TIMESTAMP: ("TIMESTAMP",), sql.INSTANT: ("TIMESTAMPTZ", "Z")}

# Scales add up in a product, so the whole parts and the fractions are multiplied apart.
_FRACTION = f"CAST(v.{{0}} - trunc(v.{{0}}) AS {_DECIMAL})"
_PRODUCT = _if_short(
    9,
    f"CAST(CAST(v.a AS DECIMAL(18, 9)) AS DECIMAL({DIGITS}, 9)) * CAST(v.b AS DECIMAL(18, 9))",
    f"trunc(v.a) * v.b + {_FRACTION.format('a')} * trunc(v.b) + "
    f"CAST({_FRACTION.format('a')} * {_FRACTION.format('b')} AS {_DECIMAL})",
    f"CAST({{}} AS {_DECIMAL})",
)
# DuckDB divides decimals as doubles. This is long division of their digits, nine at a time; where that would overflow,
# the remainder and the divisor lose their last nine, which only a divisor with more than nine places has.
_STEP = 10 ** (PLACES // 2)
_ROUNDED = "({0} + r.b // 2 * sign(r.a) * sign(r.b)) // r.b"
_UNSCALED = f"CAST({{}} AS {_WHOLE}) * {10**-PLACES:.{PLACES}f}"
_MILLIONTHS = "CAST(CAST(CAST(v.{} AS DOUBLE) * 1e6 AS BIGINT) AS HUGEINT)"  # 15 digits, which a double keeps
_SHRUNK = f"CASE WHEN abs(v.b) < 1e29 THEN 1 ELSE {_STEP} END"
_QUOTIENT = _if_short(
    6,
    _with(
        _UNSCALED.format(_ROUNDED.format(f"r.a * {10**PLACES}")),
        f"struct_pack(a := {_MILLIONTHS.format('a')}, b := nullif({_MILLIONTHS.format('b')}, 0))",
        "r",
    ),
    _UNSCALED.format(
        f"v.a // nullif(v.b, 0) * {10**PLACES} + "
        + _with(
            f"r.a * {_STEP} // r.b * {_STEP} + " + _ROUNDED.format(f"r.a * {_STEP} % r.b * {_STEP}"),
            f"struct_pack(a := v.a % nullif(v.b, 0) // {_SHRUNK}, b := nullif(v.b, 0) // {_SHRUNK})",
            "r",
        )
    ),
    f"CAST(replace(CAST(CAST({{}} AS {_DECIMAL}) AS VARCHAR), '.', '') AS HUGEINT)",
)

# A pattern from a column is put into RE2's syntax by the database. An escaped backslash is first taken out of the way.
_CLASSES = {
    r"\d": r"\p{{Nd}}",
    r"\D": r"\P{{Nd}}",
    r"\w": r"\pL\pM\pN\pS",
    r"\W": r"\pP\pZ\pC",
    r"\s": r"\t\n\r ",
    r"\S": r"\x00-\x08\x0B\x0C\x0E-\x1F!-\x{{10FFFF}}",
}
_BRACKETED = (
    r"array_to_string([CASE WHEN piece = '.' AND {1} THEN '[^\n\r]' WHEN regexp_full_match(piece, '\\[dDwWsS]') "
    r"THEN '[' || piece || ']' ELSE piece END "
    r"FOR piece IN regexp_extract_all(v, '(?s)\\.|\[(?:\\.|[^\]\\])*\]|.')], '')"
)
_IN_RE2 = _with(
    r"CASE WHEN regexp_matches(v, '\\[1-9icIC]|\\[pP]\{{(Is|Cn)|\[[^\]]*[^\\\]]-\[|\(\?<?[=!]') THEN "
    "error(v || ' is not supported as a regular expression, unless it is a constant') "
    f"ELSE {replaced(_BRACKETED, _CLASSES)} END",
    r"replace({0}, '\\', '\x5C')",
)
_IF_VALID = "CASE WHEN try(regexp_matches('', v.b)) IS NOT NULL THEN {} END"
# Two noncharacters stand for an escaped backslash and dollar meanwhile.
_NEW = replaced("v", {r"\\": "\ufffe", r"\$": "\uffff", "$": "\\", "\uffff": "$", "\ufffe": r"\\"})

# DuckDB's own functions exchange one character for one, and know no final sigma.
_UPPER = _with(
    "CASE WHEN regexp_matches(v, '[' || {1} || ']') THEN array_to_string([coalesce(string_split({2}, ' ')"
    "[nullif(strpos({1}, c), 0)], upper(c)) FOR c IN regexp_extract_all(v, '(?s).')], '') ELSE upper(v) END"
)
_LOWER = r"lower(regexp_replace(replace({0}, 'İ', 'i' || chr(775)), '([\p{{Greek}}A-Za-z]\pM*)Σ(\PL|$)', '\1ς\2', 'g'))"


def _unless_ascii(function: str, otherwise: str) -> str:
    return f"CASE WHEN strlen({{0}}) = length({{0}}) THEN {function}({{0}}) ELSE {otherwise} END"


class DuckDbDialect(Dialect):
    name = "DuckDB"
    types = {  # noqa: RUF012
        sql.TEXT: "VARCHAR",
        sql.INTEGER: "BIGINT",
        sql.DECIMAL: "DECIMAL(1, 0)",  # of NULL, which must not widen what it stands beside
        sql.DOUBLE: "DOUBLE",
        sql.BOOLEAN: "BOOLEAN",
        sql.DATE: "DATE",
        sql.TIME: "TIME",
        sql.TIMESTAMP: "TIMESTAMP",
        sql.INSTANT: "TIMESTAMPTZ",
        sql.BINARY: "BLOB",
        **dict.fromkeys((sql.DAY_TIME, sql.YEAR_MONTH), "BIGINT"),
        sql.ZONE: "VARCHAR",
    }
    templates = {  # noqa: RUF012
        **portable(_with, types, "({0} // {1})", "regexp_extract({0}, {1}, 1)"),
        **{name: f"{name}({{all}})" for name in ("contains", "starts_with", "ends_with", "sha1", "sha256")},
        **{name: f"{name}({{all}})" for name in ("year", "month", "day", "random", "row")},
        **{f"spellable:{name}": _with(_spellable("v", *spelled)) for name, spelled in _CALENDAR.items()},
        **{f"shown:{name}": _spellable("{0}", *spelled) for name, spelled in _CALENDAR.items()},
        **{f"integer {sign}": f"(CAST({{0}} AS HUGEINT) {sign} {{1}})" for sign in "+-*"},
        **{f"decimal {sign}": f"({{0}} + CAST(0 AS {_WHOLE}) {sign} {{1}})" for sign in "+-"},
        "minus:integer": "(-CAST({0} AS HUGEINT))",
        "decimal * integer": f"({{0}} * CAST({{1}} AS {_WHOLE}))",
        "decimal *": _PRODUCT,
        "decimal /": _QUOTIENT,
        "double /": "({0} / {1})",
        # Where decimals of two types share a column, DuckDB would give up places to keep room for whole digits.
        "aligned": f"({{0}} + {0:.{PLACES}f})",
        "to_integer": "CAST({0} AS HUGEINT)",
        "to_integer:double": "TRY_CAST({0} AS HUGEINT)",
        "to_decimal": f"CAST({{0}} AS {_WHOLE})",
        "to_decimal:text": f"CAST({{0}} AS {_DECIMAL})",
        "to_double:decimal": "CAST(CAST({0} AS VARCHAR) AS DOUBLE)",  # a cast of the number is not always the nearest
        "to_single": _with("coalesce(TRY_CAST(v AS FLOAT), CAST(v * CAST('inf' AS DOUBLE) AS FLOAT))"),
        "shown:integer": "CAST({0} AS BIGINT)",
        "double_to_decimal": f"TRY_CAST(CAST({{0}} AS VARCHAR) AS {_DECIMAL})",
        "truncate": "trunc({0})",
        "is_nan": "isnan({0})",
        "decimal_text": r"regexp_replace(regexp_replace(CAST({0} AS VARCHAR), '^(-?[0-9]+)$', '\1.0'), "
        r"'(\.[0-9]+?)0+$', '\1')",
        "double_text": _SCIENTIFIC,
        "instant_text": f"(replace(CAST({_IN_UTC} AS VARCHAR), ' ', 'T') || 'Z')",
        "binary_text": "hex({0})",
        "plain_number": r"regexp_replace(replace(replace(CAST({0} AS VARCHAR), 'inf', 'INF'), 'nan', 'NaN'), "
        r"'\.0*$|(\.[0-9]*[1-9])0+$', '\1')",
        "in_utc": _IN_UTC,
        "read_instant": _with(
            "CASE WHEN regexp_matches(v, 'Z|[+-]..:') "
            f"THEN {_IN_UTC.format('CAST(trim(v) AS TIMESTAMPTZ)')} ELSE CAST(v AS TIMESTAMP) END"
        ),
        "microseconds": "epoch_us({0})",
        "from_microseconds": "make_timestamp({0})",
        "add_months": "({0} + to_months({1}))",
        "hours": "hour({0})",
        "minutes": "minute({0})",
        "seconds": "(CAST(microsecond({0}) AS DECIMAL(18, 0)) * 0.000001)",
        "uuid": "CAST(uuid() AS VARCHAR)",
        "encode_for_uri": "url_encode({0})",
        "iri_safe": "CASE WHEN strlen({0}) = length({0}) THEN url_encode({0}) ELSE array_to_string([CASE WHEN "
        "unicode(c) < 160 THEN url_encode(c) ELSE c END FOR c IN regexp_extract_all({0}, '(?s).')], '') END",
        "matches": "regexp_matches({0}, {1})",
        "replace": "regexp_replace({0}, {1}, {2}, 'g')",
        "in_re2": _IN_RE2,
        "regex_quote": "regexp_escape({0})",
        "replacement_in_re2": _with(rf"CASE WHEN regexp_full_match(v, '(\\[\\$]|\$[0-9]|[^\\$])*') THEN {_NEW} END"),
        "matches_if_valid": _with_both(_IF_VALID.format("regexp_matches(v.a, v.b)")),
        # With empty groups, so that a replacement may name any up to the ninth.
        "replace_if_valid": _with(
            _IF_VALID.format(f"regexp_replace(v.a, '(?:' || v.b || '){'()' * 9}', v.c, 'g')"),
            "struct_pack(a := {0}, b := {1}, c := {2})",
        ),
        "upper_with": _unless_ascii("upper", _UPPER),
        "lower": _unless_ascii("lower", _LOWER),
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
        "count_in_range": "bit_count(bitstring_agg(CAST({0} AS BIGINT), CAST({1} AS BIGINT), CAST({2} AS BIGINT)))",
        "text_listed": "({0} IN (SELECT unnest(from_json({1}, '[\"VARCHAR\"]'))))",
        "integer_listed": "({0} IN (SELECT unnest(from_json({1}, '[\"BIGINT\"]'))))",
        "elements": "unnest(from_json({0}, '[\"VARCHAR\"]'))",
    }

    def __init__(self, places: int = PLACES) -> None:
        self._places = places  # the most that a decimal of the statement has

    def fitted(self, root: tree.Node, fetch: Callable[[str], Sequence[Sequence[Any]]]) -> Dialect:
        places = PLACES
        for scan in (each for each in tree.descendants(root) if isinstance(each, tree.Scan)):
            if decimals := [column.name for column in scan.columns if column.type == sql.DECIMAL]:
                if (table := scan.table) not in _SCALES:
                    source = quoted(*table.name) if table.query is None else f"({table.query}\n)"
                    described = fetch(f"DESCRIBE FROM {source}")
                    found = ((name, re.match(r"DECIMAL.*?([0-9]+)\)", spelled)) for name, spelled, *_ in described)
                    _SCALES[table] = {name: int(scale[1]) for name, scale in found if scale}
                places = max(places, *(_SCALES[table].get(name, 0) for name in decimals))
        return DuckDbDialect(places)

    def template(self, call: sql.Call) -> str:
        if call.operator == "aligned" and self._places > PLACES:  # it fails where a sum would round
            return f"CAST({{0}} AS DECIMAL({DIGITS}, {self._places}))"
        if call.operator == "spellable" and call.type in _CALENDAR and isinstance(call.arguments[0], sql.Column):
            return self.templates[f"shown:{call.type}"]  # a column costs nothing to repeat, and a lambda does
        return super().template(call)

    def lowered(self, call: sql.Call) -> sql.Scalar:
        operator, arguments = call.operator, call.arguments
        if operator in ("xpath_matches", "xpath_replace"):
            return regexes.lowered(call, self, _RE2) if regexes.constants(call) else self._with_columns(call)
        if operator in (*COMPARISONS, "in") and any(map(_misfits_nanoseconds, arguments)):
            cut = (sql.call("in_utc", each.type, each) if isinstance(each, sql.Column) else each for each in arguments)
            return call._replace(arguments=tuple(cut))
        if operator == "upper":
            return sql.call("upper_with", sql.TEXT, *arguments, *_longer_capitals())
        if operator in ("case", "coalesce") and call.type == sql.DECIMAL and len(arguments) > (operator == "case") + 1:
            return call._replace(arguments=tuple(map(sql.aligned, arguments)))
        return call

    def _with_columns(self, call: sql.Call) -> sql.Scalar:
        text, pattern, given, *new = call.arguments
        assert isinstance(given, sql.Const)
        if "x" in (flags := str(given.value)):
            raise self.refusal("the flag x with a regular expression or a replacement that is not a constant")
        if "q" in flags:
            pattern = sql.call("regex_quote", sql.TEXT, pattern)
            new = [sql.call("replace_text", sql.TEXT, each, sql.text("\\"), sql.text("\\\\")) for each in new]
        else:
            pattern = sql.call("in_re2", sql.TEXT, pattern, sql.Const("s" not in flags, sql.BOOLEAN))
            new = [sql.call("replacement_in_re2", sql.TEXT, each) for each in new]
        modes = "".join(sorted(set(flags) & set("smi")))
        pattern = sql.concatenation([sql.text(f"(?{modes})" if modes else ""), pattern])
        return sql.call("replace_if_valid" if new else "matches_if_valid", call.type, text, pattern, *new)

    def type_of(self, spelled: str) -> str:
        """The type of a column, from the database's name for it."""
        return next((each for each, pattern in _SPELLINGS.items() if re.fullmatch(pattern, spelled)), sql.OTHER)


def _misfits_nanoseconds(scalar: sql.Scalar) -> bool:
    """Whether a timestamp of pandas must be cut to microseconds to meet it: it was cut itself, or is too far away."""
    if isinstance(scalar, sql.Const):
        return scalar.type == sql.TIMESTAMP and not "1678" < str(scalar.value or 2000) < "2262"
    return sql.is_call(scalar, "read_instant")


@cache
def _longer_capitals() -> tuple[sql.Const, sql.Const]:
    """The characters such as ß whose capital is several, and those with spaces between."""
    found = [each for each in map(chr, range(0x10000)) if len(each.upper()) > 1]
    return sql.text("".join(found)), sql.text(" ".join(found).upper())
