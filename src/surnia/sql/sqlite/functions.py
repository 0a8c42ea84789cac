"""The operators that SQLite lacks, or has with another meaning. It calls them back, within the statement.

A decimal is a text that sorts as its value does, and NaN is the text NaN, which sorts after all numbers. Dates and
times are their canonical texts, in UTC.
"""

from __future__ import annotations

import hashlib
import json
import math
import operator
import random
import re
import uuid
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_DOWN, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import partial
from typing import Any
from urllib.parse import quote

from surnia.datatypes import arithmetic, times, values
from surnia.datatypes.lexical import CLOCK, DATE, ZONE
from surnia.datatypes.regexes import matching
from surnia.datatypes.regexes.syntax import TOO_LARGE
from surnia.datatypes.spelling import spelled, zone_spelled
from surnia.errors import InputError
from surnia.sql import forms
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.scalars import DIGITS, MINUTE, PLACES, SECOND
from surnia.sql.ticks import text_at, ticks_of

Double = float | str

_EXACT = Context(prec=200, rounding=ROUND_HALF_UP)
_OFFSET = 10 ** (2 * DIGITS + 2)
_STEP, _HALF = Decimal(f"1e-{PLACES}"), Decimal("0.5")
_SIGNS = {"add": operator.add, "subtract": operator.sub, "multiply": operator.mul}


def refusal(what: str) -> InputError:
    return InputError(f"{what} is not supported on SQLite", "query")


def integer(value: int) -> int:
    if not -(2**63) <= value < 2**63:
        raise refusal(f"the integer {value}, which has more than 64 bits,")
    return value


def packed(value: Decimal) -> str:
    if not value.is_finite() or value.adjusted() >= DIGITS:
        raise refusal(f"the decimal {value}")
    return f"d{int(value.scaleb(DIGITS, _EXACT)) + _OFFSET:079}"


def _unpacked(text: str) -> Decimal:
    return Decimal(int(text[1:]) - _OFFSET).scaleb(-DIGITS, _EXACT)


def _rounded(value: Decimal) -> Decimal:
    return value.quantize(_STEP, context=_EXACT)


def _to_decimal(value: int | Double) -> str | None:
    number = Decimal(str(value).strip())
    is_held = isinstance(value, int) or (number.is_finite() and number.adjusted() < DIGITS - PLACES)
    return packed(_rounded(number)) if is_held else None


def _plain(text: str) -> str:
    return f"{_unpacked(text).normalize(_EXACT):f}"


def _divide_decimals(left: str, right: str) -> str | None:
    return packed(_rounded(_EXACT.divide(_unpacked(left), divisor))) if (divisor := _unpacked(right)) else None


def _double(value: float) -> Double:
    return "NaN" if math.isnan(value) else value


def _whole(function: Callable[[float], int], value: Double) -> Double:
    return math.copysign(function(number), number) if math.isfinite(number := float(value)) else value


def _plain_double(value: Double) -> str:
    return repr(float(value)).replace("inf", "INF").replace("nan", "NaN").removesuffix(".0")


def _single(value: Double) -> values.Value:
    return values.floating("float", float(value))


def _digits(text: str) -> str:
    whole, _, fraction = text.strip().lstrip("+-0").partition(".")
    return f"{len(whole):04}{whole}{fraction.rstrip('0')}"


def _to_date(text: str) -> str | None:
    if re.match(r"\s*(-|0000|[0-9]{5})", text):
        raise refusal(f"{text}, which has a year outside 1 to 9999,")
    return match[1] if (match := re.match(rf"\s*({DATE})", text)) else None


def _to_time(text: str) -> str | None:
    match = re.fullmatch(rf"\s*({CLOCK}){ZONE}?\s*", text)
    return re.sub(r"\.?0*$", "", match[1][:15]) if match and "." in match[1] else match and match[1]


def _instant(text: str) -> str | None:
    """Also as SQLite's own functions write it: with a space, and perhaps without seconds or without a time."""
    parts = re.fullmatch(rf"\s*(\S+?)(?:[T ]([0-9]+:[0-9]+)(:[0-9.]+)? ?({ZONE})?)?\s*", text)
    clock = parts and _to_time(f"{parts[2] or '00:00'}{parts[3] or ':00'}")
    if not parts or not (day := _to_date(parts[1])) or not clock:
        return None
    seconds = 60 * (60 * int(clock[:2]) + int(clock[3:5]) - values.offset_of(parts[4] or "Z"))
    return _from_microseconds(ticks_of(day) + seconds * SECOND)[:16] + clock[5:]


def _from_microseconds(count: int) -> str:
    if (written := text_at(count)) is None:
        raise refusal("a date with a year outside 1 to 9999")
    return written


def _add_months(text: str, months: int) -> str | None:
    written = spelled(times.moved(values.literal_value(text, rdf.DATE_TIME), months, 0))[0]
    return written if _to_date(written) else None


def _read_duration(text: str) -> tuple[int, int]:
    months, seconds = values.literal_value(text, rdf.DURATION).key
    return integer(months), integer(int(seconds * SECOND))


def _unless_invalid(function: Callable[..., Any], *arguments: str) -> Any:
    try:
        return function(*arguments)
    except values.NotUnderstoodError as error:
        if str(error) == TOO_LARGE:  # to call it invalid would drop the row
            raise refusal(TOO_LARGE) from None
        return None


def _substring(text: str, start: int, length: int | None = None) -> str:
    return text[max(start, 1) - 1 : None if length is None else max(start + length - 1, 0)]


def _digest(name: str, text: str) -> str:
    return str(getattr(hashlib, name)(text.encode(), usedforsecurity=False).hexdigest())


def _fail(message: str) -> None:
    raise InputError(f"the database could not answer: {message}")


def _on_decimals(name: str, left: str, right: str) -> str:
    value = getattr(_EXACT, name)(_unpacked(left), _unpacked(right))
    return packed(_rounded(value) if name == "multiply" else value)


def _to_whole(way: str, text: str) -> str:
    return packed(_unpacked(text).to_integral_value(way))


# Each is NULL if an argument is.
STRICT: dict[str, Callable[..., Any]] = {
    **{f"{name}_integers": partial(lambda f, a, b: integer(f(a, b)), f) for name, f in _SIGNS.items()},
    **{f"{name}_decimals": partial(_on_decimals, name) for name in _SIGNS},
    **{
        f"{name}_doubles": partial(lambda f, a, b: _double(f(float(a), float(b))), f)
        for name, f in (_SIGNS | {"divide": arithmetic.ratio}).items()
    },
    **{name: partial(_digest, name) for name in ("md5", "sha1", "sha256")},
    "upper": str.upper,
    "lower": str.lower,
    "scale_decimal": lambda text, factor: packed(_EXACT.multiply(_unpacked(text), factor)),
    "divide_decimals": _divide_decimals,
    "abs_decimal": lambda text: packed(_unpacked(text).copy_abs()),
    "minus_decimal": lambda text: packed(_unpacked(text).copy_negate()),
    "ceil_decimal": partial(_to_whole, ROUND_CEILING),
    "floor_decimal": partial(_to_whole, ROUND_FLOOR),
    "truncate_decimal": partial(_to_whole, ROUND_DOWN),
    "round_decimal": lambda text: packed(_EXACT.add(_unpacked(text), _HALF).to_integral_value(ROUND_FLOOR)),
    "abs_double": lambda value: _double(abs(float(value))),
    "minus_double": lambda value: _double(-float(value)),
    "ceil_double": partial(_whole, math.ceil),
    "floor_double": partial(_whole, math.floor),
    "truncate_double": partial(_whole, math.trunc),
    "round_double": partial(_whole, arithmetic.half_up),
    "to_integer": lambda value: integer(int(value)),
    "decimal_to_integer": lambda text: integer(int(_unpacked(text))),
    "double_to_integer": lambda value: integer(int(value)) if value != "NaN" and abs(value) < 2**127 else None,
    "decimal": lambda value: packed(Decimal(str(value))),
    "to_decimal": _to_decimal,
    "to_double": lambda value: _double(float(value)),
    "decimal_to_double": lambda text: float(_unpacked(text)),
    "to_date": _to_date,
    "to_time": _to_time,
    "read_instant": _instant,
    "seconds": lambda text: packed(Decimal(text.rpartition(":")[2])),
    "plain_decimal": _plain,
    "plain_double": _plain_double,
    "decimal_text": lambda text: plain if "." in (plain := _plain(text)) else f"{plain}.0",
    "double_text": lambda value: rdf.spelling(str(value), sql.DOUBLE),
    "to_single": lambda value: _double(values.number(_single(value))),
    "single_to_double": lambda value: _double(float(spelled(_single(value))[0])),
    "digits": _digits,
    "microseconds": ticks_of,
    "from_microseconds": _from_microseconds,
    "add_months": _add_months,
    "read_months": lambda text: _read_duration(text)[0],
    "read_microseconds": lambda text: _read_duration(text)[1],
    "read_offset": lambda zone: MINUTE * (values.offset_of(zone) if zone else 0),
    "offset_text": lambda count: zone_spelled(count // MINUTE),
    "year_month_text": lambda count: spelled(values.duration(count, 0), rdf.YEAR_MONTH)[0],
    "day_time_text": lambda count: spelled(values.duration(0, Fraction(count, SECOND)))[0],
    "encode_for_uri": partial(quote, safe=""),
    "iri_safe": forms.iri_safe,
    "matches": lambda text, pattern: re.search(pattern, text, re.ASCII) is not None,
    "capture": lambda text, pattern: match[1] if (match := re.search(pattern, text, re.ASCII)) else "",
    "replace": lambda text, pattern, new: re.sub(pattern, new, text, flags=re.ASCII),
    "xpath_matches": partial(_unless_invalid, matching.matches),
    "xpath_replace": lambda text, pattern, flags, new: _unless_invalid(matching.replace, text, pattern, new, flags),
    "substring": _substring,
    "fail": _fail,
}
VOLATILE: dict[str, Callable[[], Any]] = {"random": random.random, "uuid": lambda: str(uuid.uuid4())}


def row(*values: Any) -> str:
    return json.dumps([each + 0.0 if isinstance(each, float) else each for each in values])


class _Sum:
    def __init__(self, add: Callable[[Any, Any], Any], stored: Callable[[Any], Any]) -> None:
        self._add, self._stored, self._total = add, stored, None

    def step(self, value: Any) -> None:
        if value is not None:
            self._total = self._add(self._total or 0, value)

    def finalize(self) -> Any:
        return None if self._total is None else self._stored(self._total)


class _Extreme:
    """The value beside the least or greatest row, in which numbers come before texts, and NULL last."""

    def __init__(self, is_better: Callable[[Any, Any], bool]) -> None:
        self._is_better, self._value = is_better, None
        self._best: Any = None

    def step(self, value: Any, order: str | None) -> None:
        if order is not None:
            key = [(2 if each is None else isinstance(each, str), each) for each in json.loads(order)]
            if self._best is None or self._is_better(key, self._best):
                self._best, self._value = key, value

    def finalize(self) -> Any:
        return self._value


AGGREGATES: dict[str, Callable[[], Any]] = {
    "sum_decimal": partial(_Sum, lambda total, text: _EXACT.add(total, _unpacked(text)), packed),
    "sum_double": partial(_Sum, lambda total, value: total + float(value), _double),
    "min_by": partial(_Extreme, operator.lt),
    "max_by": partial(_Extreme, operator.gt),
}
