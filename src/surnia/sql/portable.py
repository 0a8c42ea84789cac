"""The templates that DuckDB, PostgreSQL and Spark share, but for a few words. A dialect may replace any."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from surnia.sql.dialect import HALF_UP, STANDARD
from surnia.sql.scalars import BOOLEAN, DATE, DAY, DOUBLE, HOUR, INTEGER, MINUTE, OTHER, SECOND, TEXT, TIME, ZONE


def replaced(sql: str, changes: Mapping[str, str]) -> str:
    """SQL for a text with each of these changes in turn."""
    for old, new in changes.items():
        sql = f"replace({sql}, '{old}', '{new}')"
    return sql


def portable(let: Callable[[str], str], types: Mapping[str, str], quotient: str, capture: str) -> dict[str, str]:
    """`let` makes a template of a body that reads the first argument as v. `types` has the dialect's names."""
    text = types[TEXT]

    def written(count: str, unit: int, within: int | None = None) -> str:
        whole = quotient.format(f"abs({count})", unit)
        return f"CAST({whole} % {within} AS {text})" if within else f"CAST({whole} AS {text})"

    def read(pattern: str, unit: int) -> str:
        return f"CAST('0' || {capture.format('v', repr(pattern))} AS BIGINT) * {unit}"

    start, sign = "CASE WHEN v < 0 THEN '-P' ELSE 'P' END", "CASE WHEN v LIKE '%-%' THEN -1 ELSE 1 END"
    fraction = f"TRIM(TRAILING '0' FROM '.' || lpad({written('v', 1, SECOND)}, 6, '0'))"
    clock = f"{written('v', HOUR, 24)} || 'H' || {written('v', MINUTE, 60)} || 'M' || {written('v', SECOND, 60)}"
    day_time = f"{start} || {written('v', DAY)} || 'DT' || {clock} || {fraction} || 'S'"
    zeros = {".S": "S", "P0D": "P", "T0H": "T", "T0M": "T", "H0M": "H", "M0S": "M", "H0S": "H", "DT0S": "D"}
    year_month = f"{start} || {written('v', 12)} || 'Y' || {written('v', 1, 12)} || 'M'"
    units = {"([0-9]+)D": DAY, "([0-9]+)H": HOUR, "[TH]([0-9]+)M": MINUTE, "([0-9]*)(?:[.][0-9]*)?S": SECOND}
    ticks = f"CAST(rpad({capture.format('v', repr('[.]([0-9]*)'))}, 6, '0') AS BIGINT)"
    whole = capture.format("v", repr("^[^0-9.]*0*([0-9]*)"))
    return {
        **STANDARD,
        **{f"to_{name}": f"CAST({{0}} AS {spelled})" for name, spelled in types.items() if name != ZONE},
        **{f"{name}_text": f"CAST({{0}} AS {text})" for name in (INTEGER, BOOLEAN, DATE, TIME, OTHER)},
        **{f"decimal {sign}": f"({{0}} {sign} {{1}})" for sign in "+-"},
        **{f"double {sign}": f"({{0}} {sign} {{1}})" for sign in "+-*"},
        **{name: f"{name}({{all}})" for name in ("md5", "ceil", "floor", "now")},
        "round": "floor({0} + 0.5)",
        "round:double": let(HALF_UP.format("floor(v)")),
        "single_to_double": f"CAST(CAST({{0}} AS {text}) AS {types[DOUBLE]})",
        "timestamp_text": f"replace(CAST({{0}} AS {text}), ' ', 'T')",
        "capture": capture,
        "quotient": quotient,
        "day_time_text": let(replaced(day_time, zeros)),
        "year_month_text": let(replaced(year_month, {"P0Y": "P", "Y0M": "Y"})),
        "offset_text": let(
            "CASE WHEN v = 0 THEN 'Z' ELSE CASE WHEN v < 0 THEN '-' ELSE '+' END || "
            f"lpad({written('v', HOUR)}, 2, '0') || ':' || lpad({written('v', MINUTE, 60)}, 2, '0') END"
        ),
        "read_microseconds": let(f"{sign} * ({' + '.join(read(*each) for each in units.items())} + {ticks})"),
        "read_months": let(f"{sign} * ({read('([0-9]+)Y', 12)} + {read('[PY]([0-9]+)M', 1)})"),
        "read_offset": let(
            "CASE WHEN length(v) = 6 THEN (CAST(substr(v, 1, 3) AS BIGINT) * 60 + "
            f"CAST(substr(v, 1, 1) || substr(v, 5) AS BIGINT)) * {MINUTE} ELSE 0 END"
        ),
        # A text that sorts as the size of a numeral does.
        "digits": let(
            f"lpad(CAST(length({whole}) AS {text}), 4, '0') || {whole} || "
            f"{capture.format('v', repr('[.]([0-9]*[1-9])'))}"
        ),
    }
