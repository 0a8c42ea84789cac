"""XPath's operators on numbers, durations, dates and times (Functions and Operators 3.1, sections 4.2, 8.4 and 9.7).

An operand of the wrong type raises TypeError. Where XPath has another error, so has this: ZeroDivisionError, or
ValueError. A time without a zone is in UTC.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from surnia.datatypes.datatype_map import NUMBER_SPACES
from surnia.datatypes.order import promoted
from surnia.datatypes.spelling import spelled
from surnia.datatypes.times import moved
from surnia.datatypes.values import Value, duration, exact, floating, is_decimal, number

# Of a decimal quotient that does not end. XPath leaves that open; SPARQL's quotients have as many.
QUOTIENT_PLACES = 18

_MOVABLE = ("dateTime", "date", "time")


def add(left: Value, right: Value) -> Value:
    if left.space == "duration" and right.space in _MOVABLE:
        left, right = right, left
    if right.space != "duration":
        return _numeric(operator.add, left, right)
    months, seconds = right.key
    if left.space == "duration":
        return duration(left.key[0] + months, left.key[1] + seconds)
    if left.space not in _MOVABLE or (months and left.space == "time"):
        raise TypeError
    return moved(left, months, seconds)


def subtract(left: Value, right: Value) -> Value:
    if right.space == "duration":
        return add(left, duration(-right.key[0], -right.key[1]))
    if {left.space, right.space} <= {"date", "dateTime"} or left.space == right.space == "time":
        return duration(0, left.key[0] - right.key[0])
    return _numeric(operator.sub, left, right)


def multiply(left: Value, right: Value) -> Value:
    if right.space == "duration":
        left, right = right, left
    return _scaled(left, as_written(right)) if left.space == "duration" else _numeric(operator.mul, left, right)


def divide(left: Value, right: Value) -> Value:
    if left.space == right.space == "duration":
        (months, seconds), (other_months, other_seconds) = left.key, right.key
        if (months or other_months) and (seconds or other_seconds):
            raise TypeError
        return Value("real", _decimal(Fraction(months + seconds, other_months + other_seconds)))
    if left.space == "duration":
        return _scaled(left, Fraction(0) if abs(_number(right)) == math.inf else 1 / as_written(right))
    return _numeric(_quotient, left, right)


def integer_divide(left: Value, right: Value) -> Value:
    if not _number(right):
        raise ZeroDivisionError
    quotient = number(_numeric(ratio, left, right))
    if isinstance(quotient, float) and not math.isfinite(quotient):
        raise ValueError
    return Value("real", math.trunc(quotient))


def modulo(left: Value, right: Value) -> Value:
    return _numeric(_remainder, left, right)


def numeric_value(space: str, result: Any) -> Value:
    """A number as a value of owl:real, xsd:float or xsd:double."""
    return Value(space, exact(result)) if space == "real" else floating(space, result)


def half_up(amount: Any) -> int:
    """As fn:round has it."""
    return math.floor(Fraction(amount) + Fraction(1, 2))


def as_written(value: Value) -> Fraction:
    """A floating-point number counts as the decimal that is written for it, so that a tenth of a day is exact."""
    return Fraction(amount if not isinstance(amount := _number(value), float) else spelled(value)[0])


def _number(value: Value) -> Any:
    if value.space not in NUMBER_SPACES:
        raise TypeError
    return number(value)


def _numeric(function: Callable[[Any, Any], Any], left: Value, right: Value) -> Value:
    if left.space not in NUMBER_SPACES or right.space not in NUMBER_SPACES:
        raise TypeError
    left, right = promoted(left, right)
    return numeric_value(left.space, function(number(left), number(right)))


def ratio(a: Any, b: Any) -> Any:
    if isinstance(a, float):
        return a / b if b else a * math.copysign(math.inf, b)
    return Fraction(a, b)


def _quotient(a: Any, b: Any) -> Any:
    """That of two decimals is a decimal. That of an owl:rational, which XPath does not have, stays exact."""
    return _decimal(ratio(a, b)) if not isinstance(a, float) and is_decimal(a) and is_decimal(b) else ratio(a, b)


def _remainder(a: Any, b: Any) -> Any:
    if isinstance(a, float):
        return math.fmod(a, b) if b and math.isfinite(a) else math.nan
    return a - b * math.trunc(Fraction(a, b))


def _decimal(amount: Fraction) -> Any:
    return exact(amount if is_decimal(amount) else round(amount, QUOTIENT_PLACES))


def _scaled(value: Value, factor: Fraction) -> Value:
    months, seconds = value.key
    return duration(half_up(months * factor), _decimal(seconds * factor))
