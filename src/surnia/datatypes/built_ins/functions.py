"""The built-ins that test their arguments, or compute the first from the others, as XPath's functions do.

Each has a regular expression for the sorts of the arguments that it reads: `n` is a number, `s` a string or URI, `b` a
truth value, `y` a yearMonthDuration, `d` a dayTimeDuration, `D` a date, `T` a time and `I` a dateTime.
"""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from typing import Any, TypeAlias

from surnia.datatypes import arithmetic
from surnia.datatypes.arithmetic import half_up, numeric_value
from surnia.datatypes.datatype_map import NUMBER_SPACES
from surnia.datatypes.order import promoted
from surnia.datatypes.times import whole_months
from surnia.datatypes.uris import resolved
from surnia.datatypes.values import MAX_DIGITS, Value, duration, floating, number

Entry: TypeAlias = tuple[str, Callable[..., Any]]

_SORTS = dict.fromkeys(NUMBER_SPACES, "n") | {"string": "s", "anyURI": "s", "boolean": "b"}
_SORTS |= {"date": "D", "time": "T", "dateTime": "I"}


def sorts_of(value: Value) -> str:
    """The duration of no length has two."""
    if value.space == "duration":
        return ("" if value.key[1] else "y") + ("" if value.key[0] else "d")
    return _SORTS.get(value.space, "")


def plain(value: Value) -> Any:
    """A number, a text or a truth value as Python has it."""
    return number(value) if value.space in NUMBER_SPACES else value.key[0] if value.space == "string" else value.key


def from_plain(result: Any) -> Value:
    if isinstance(result, bool):
        return Value("boolean", result)
    if isinstance(result, str):
        return Value("string", (result, ""))
    return numeric_value("double" if isinstance(result, float) else "real", result)


def _on_plain(sorts: str, function: Callable[..., Any]) -> Entry:
    return sorts, lambda *values: from_plain(function(*map(plain, values)))


def _folding(sorts: str, function: Callable[[Value, Value], Value]) -> Entry:
    return sorts, lambda *values: reduce(function, values)


def _unary(function: Callable[[Any], Any]) -> Entry:
    return "n", lambda value: numeric_value(value.space, function(number(value)))


def _rounding(sorts: str, function: Callable[..., Any]) -> Entry:
    def rounded(value: Value, *more: Value) -> Value:
        if not isinstance(amount := number(value), float):
            return numeric_value("real", function(amount, *map(number, more)))
        if not math.isfinite(amount):
            return value
        return floating(value.space, function(Fraction(amount), *map(number, more)) or math.copysign(0, amount))

    return sorts, rounded


def _half_to_even(amount: Any, places: int = 0) -> Any:
    return round(amount, max(min(places, MAX_DIGITS), -MAX_DIGITS))


def _power(base: Value, exponent: Value) -> Value:
    a, b = number(base), number(exponent)
    if isinstance(a, float) or not isinstance(b, int):
        space = promoted(base, exponent)[0].space
        return floating("double" if space == "real" else space, math.pow(a, b))
    if abs(b) * (max(abs(a.numerator), a.denominator).bit_length() - 1) > 4 * MAX_DIGITS:
        raise OverflowError
    power = numeric_value("real", a ** abs(b))
    return power if b >= 0 else arithmetic.divide(Value("real", 1), power)


def _substring(text: str, start: Any, length: Any = math.inf) -> str:
    first, count = (x if isinstance(x, float) and not math.isfinite(x) else half_up(x) for x in (start, length))
    if not first < first + count:  # as with NaN
        return ""
    begin, end = (int(min(max(position - 1, 0), len(text))) for position in (first, first + count))
    return text[begin:end]


def _translate(text: str, old: str, new: str) -> str:
    return text.translate({ord(each): new[at : at + 1] for at, each in reversed(list(enumerate(old)))})


def _matching(name: str) -> Callable[..., Any]:
    """A function of `regexes.matching`, which is imported when a rule first needs it."""

    def call(*texts: str) -> Any:
        from surnia.datatypes.regexes import matching

        return getattr(matching, name)(*texts)

    return call


PREDICATES: dict[str, Entry] = {
    "stringEqualIgnoreCase": ("ss", lambda a, b: a.casefold() == b.casefold()),
    "contains": ("ss", operator.contains),
    "containsIgnoreCase": ("ss", lambda a, b: b.casefold() in a.casefold()),
    "startsWith": ("ss", str.startswith),
    "endsWith": ("ss", str.endswith),
    "matches": ("sss?", _matching("matches")),
}

# Each gives a value, or a list of the values that the first argument may be.
FUNCTIONS: dict[str, Entry] = {
    "add": _folding("n+", arithmetic.add),
    "subtract": ("nn", arithmetic.subtract),
    "multiply": _folding("n+", arithmetic.multiply),
    "divide": ("nn", arithmetic.divide),
    "integerDivide": ("nn", arithmetic.integer_divide),
    "mod": ("nn", arithmetic.modulo),
    "pow": ("nn", _power),
    "unaryPlus": _unary(operator.pos),
    "unaryMinus": _unary(operator.neg),
    "abs": _unary(abs),
    "ceiling": _rounding("n", math.ceil),
    "floor": _rounding("n", math.floor),
    "round": _rounding("n", half_up),
    "roundHalfToEven": _rounding("nn?", _half_to_even),
    "sin": _on_plain("n", math.sin),
    "cos": _on_plain("n", math.cos),
    "tan": _on_plain("n", math.tan),
    "booleanNot": _on_plain("b", operator.not_),
    "stringConcat": _on_plain("s*", lambda *parts: "".join(parts)),
    "substring": _on_plain("snn?", _substring),
    "stringLength": _on_plain("s", len),
    "normalizeSpace": _on_plain("s", lambda text: " ".join(re.findall(r"[^ \t\r\n]+", text))),
    "upperCase": _on_plain("s", str.upper),
    "lowerCase": _on_plain("s", str.lower),
    "translate": _on_plain("sss", _translate),
    "substringBefore": _on_plain("ss", lambda text, part: text[: max(text.find(part), 0)]),
    "substringAfter": _on_plain("ss", lambda text, part: text.partition(part)[2] if part else text),
    "replace": _on_plain("ssss?", _matching("replace")),
    "tokenize": ("sss?", lambda *values: list(map(from_plain, _matching("tokenize")(*map(plain, values))))),
    "resolveURI": ("ss", lambda reference, base: Value("anyURI", resolved(plain(reference), plain(base)))),
    "addYearMonthDurations": _folding("y+", arithmetic.add),
    "addDayTimeDurations": _folding("d+", arithmetic.add),
    "subtractYearMonthDurations": ("yy", arithmetic.subtract),
    "subtractDayTimeDurations": ("dd", arithmetic.subtract),
    # The submission has some of these in the singular and some in the plural, and tools differ.
    **dict.fromkeys(("multiplyYearMonthDuration", "multiplyYearMonthDurations"), ("yn", arithmetic.multiply)),
    **dict.fromkeys(("multiplyDayTimeDuration", "multiplyDayTimeDurations"), ("dn", arithmetic.multiply)),
    **dict.fromkeys(("divideYearMonthDuration", "divideYearMonthDurations"), ("y[ny]", arithmetic.divide)),
    **dict.fromkeys(("divideDayTimeDuration", "divideDayTimeDurations"), ("d[nd]", arithmetic.divide)),
    "subtractDates": ("DD", arithmetic.subtract),
    "subtractTimes": ("TT", arithmetic.subtract),
    "subtractDateTimesYieldingDayTimeDuration": ("II", arithmetic.subtract),
    "subtractDateTimesYieldingYearMonthDuration": ("II", lambda end, start: duration(whole_months(start, end), 0)),
    "addYearMonthDurationToDateTime": ("Iy", arithmetic.add),
    "addYearMonthDurationToDate": ("Dy", arithmetic.add),
    "addDayTimeDurationToDateTime": ("Id", arithmetic.add),
    "addDayTimeDurationToDate": ("Dd", arithmetic.add),
    "addDayTimeDurationToTime": ("Td", arithmetic.add),
    "subtractYearMonthDurationFromDateTime": ("Iy", arithmetic.subtract),
    "subtractYearMonthDurationFromDate": ("Dy", arithmetic.subtract),
    "subtractDayTimeDurationFromDateTime": ("Id", arithmetic.subtract),
    "subtractDayTimeDurationFromDate": ("Dd", arithmetic.subtract),
    "subtractDayTimeDurationFromTime": ("Td", arithmetic.subtract),
}
