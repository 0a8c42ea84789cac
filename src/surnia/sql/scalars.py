"""Expressions over columns. The constructors simplify, so that what is impossible shows as FALSE."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple, TypeAlias, TypeGuard

from surnia.errors import InputError
from surnia.monitoring.polling import poll

TEXT, INTEGER, DECIMAL, DOUBLE, BOOLEAN = "text", "integer", "decimal", "double", "boolean"
DATE, TIME, TIMESTAMP, INSTANT, BINARY = "date", "time", "timestamp", "instant", "binary"
SINGLE, OTHER = "single", "other"  # of tables' columns only: they are read as DOUBLE and TEXT
# Of computed values only: durations as 64-bit counts of microseconds and of months, and a time zone as its text.
DAY_TIME, YEAR_MONTH, ZONE = "day_time", "year_month", "zone"

DIGITS, PLACES = 38, 18  # of an integer or a decimal; and how many of them follow the point in a quotient
SECOND, MINUTE, HOUR, DAY = (seconds * 10**6 for seconds in (1, 60, 3600, 86_400))  # in microseconds


class Column(NamedTuple):
    """One column of one node. The name is only for readers of the SQL."""

    number: int
    name: str
    type: str


class Const(NamedTuple):
    """A value of type DECIMAL, DOUBLE or of the calendar is held as text. None is NULL."""

    value: str | int | bool | None
    type: str


class Call(NamedTuple):
    operator: str  # as `dialect` names it
    arguments: tuple[Scalar, ...]
    type: str
    size: int  # the operators in it, where one that is shared counts each time


class Subquery(NamedTuple):
    """Whether the node has a row. It may use the columns around it."""

    node: Any  # a `tree.Node`, which has scalars in turn
    size: int
    type: str = BOOLEAN


Scalar: TypeAlias = Column | Const | Call | Subquery
TRUE, FALSE, UNKNOWN = Const(True, BOOLEAN), Const(False, BOOLEAN), Const(None, BOOLEAN)

_NUMBERS = count()
_MOST_WRITTEN = 24
_MAX_SIZE = 1_000_000  # Python hashes and compares a scalar whole, with no chance to poll
_MAX_LENGTH = 50_000_000
# An operator is NULL where an argument is; but for these, only so many of the first arguments make it so.
_STRICT_ARGUMENTS = {
    **dict.fromkeys(("and", "or", "case", "coalesce", "not_null", "same", "row", "read_offset"), 0),
    **dict.fromkeys(("in", "rest", "substring"), 1),
}


def fresh_number() -> int:
    poll()
    return next(_NUMBERS)


def column(name: str, sql_type: str) -> Column:
    return Column(fresh_number(), name, sql_type)


def text(value: str) -> Const:
    return Const(value, TEXT)


def integer(value: int) -> Const:
    return Const(value, INTEGER)


def call(operator: str, sql_type: str, *arguments: Scalar) -> Scalar:
    poll()
    if (size := size_of(arguments) + 1) > _MAX_SIZE:
        raise InputError(f"an expression comes to more than {_MAX_SIZE:,} operators in SQL", "query", hint="split it")
    return Call(operator, arguments, sql_type, size)


def test(operator: str, *arguments: Scalar) -> Scalar:
    return call(operator, BOOLEAN, *arguments)


def size_of(scalars: Iterable[Scalar]) -> int:
    return sum([each.size for each in scalars if isinstance(each, (Call, Subquery))])


def is_call(scalar: Scalar, *operators: str) -> TypeGuard[Call]:
    return isinstance(scalar, Call) and scalar.operator in operators


def is_null_constant(scalar: Scalar) -> bool:
    return isinstance(scalar, Const) and scalar.value is None


def conjuncts(condition: Scalar) -> tuple[Scalar, ...]:
    if isinstance(condition, Call) and condition.operator == "and":
        return condition.arguments
    return () if condition == TRUE else (condition,)


def all_of(conditions: Iterable[Scalar]) -> Scalar:
    poll()
    found = tuple(dict.fromkeys(part for condition in conditions for part in conjuncts(condition)))
    return FALSE if FALSE in found else test("and", *found) if len(found) > 1 else found[0] if found else TRUE


def any_of(conditions: Iterable[Scalar]) -> Scalar:
    found = tuple(dict.fromkeys(condition for condition in conditions if condition != FALSE))
    return TRUE if TRUE in found else test("or", *found) if len(found) > 1 else found[0] if found else FALSE


def negation(condition: Scalar) -> Scalar:
    if isinstance(condition, Const):
        return condition if condition.value is None else Const(not condition.value, BOOLEAN)
    return test("not", condition)


def not_null(scalar: Scalar) -> Scalar:
    return Const(scalar.value is not None, BOOLEAN) if isinstance(scalar, Const) else test("not_null", scalar)


def equal(left: Scalar, right: Scalar) -> Scalar:
    if isinstance(left, Const) and isinstance(right, Const) and left.type == right.type in (TEXT, INTEGER, BOOLEAN):
        return UNKNOWN if None in (left.value, right.value) else Const(left.value == right.value, BOOLEAN)
    return test("=", right, left) if isinstance(left, Const) else test("=", left, right)


def among(scalar: Scalar, constants: Iterable[Const]) -> Scalar:
    found = tuple(dict.fromkeys(constants))
    return test("in", scalar, *found) if len(found) > 1 else any_of(equal(scalar, each) for each in found)


def listed(scalar: Scalar, values: Sequence[str | int | bool]) -> Scalar:
    """The same, for any number of texts or integers: a long list is one value, with which the database joins."""
    if len(values) <= _MOST_WRITTEN or scalar.type not in (TEXT, INTEGER):
        return among(scalar, (Const(value, scalar.type) for value in values))
    return test(f"{scalar.type}_listed", scalar, text(json.dumps(values, ensure_ascii=False)))


def matches(scalar: Scalar, pattern: str) -> Scalar:
    return test("matches", scalar, text(pattern))


def capture(scalar: Scalar, pattern: str) -> Scalar:
    """The first group of the first match, or the empty text."""
    return call("capture", TEXT, scalar, text(pattern))


def failure(*message: Scalar | str) -> Scalar:
    """A text that ends the statement, wherever it is needed."""
    return call("fail", TEXT, concatenation(message))


def concatenation(parts: Iterable[Scalar | str]) -> Scalar:
    found: list[Scalar] = []
    for part in (text(each) if isinstance(each, str) else each for each in parts):
        for piece in part.arguments if is_call(part, "concat") else (part,):
            last = found[-1] if found else None
            if isinstance(piece, Const) and isinstance(last, Const) and None not in (piece.value, last.value):
                found[-1] = text(whole := f"{last.value}{piece.value}")
                require_short(whole)
            elif piece != text(""):
                found.append(piece)
    return call("concat", TEXT, *found) if len(found) > 1 else found[0] if found else text("")


def require_short(text: str) -> None:
    """For what is put together from pieces, which can double at each step."""
    if len(text) > _MAX_LENGTH:
        raise InputError(f"the query comes to more than {_MAX_LENGTH:,} characters of SQL", "query", hint="split it")


def coalesce(*scalars: Scalar) -> Scalar:
    found = [scalar for scalar in scalars if not is_null_constant(scalar)] or [scalars[0]]
    return found[0] if len(found) == 1 or isinstance(found[0], Const) else call("coalesce", found[0].type, *found)


def cases(branches: Iterable[tuple[Scalar, Scalar]], sql_type: str) -> Scalar:
    """The result beside the first condition that holds, or else NULL."""
    kept: list[tuple[Scalar, Scalar]] = []
    for condition, result in branches:
        if condition not in (FALSE, UNKNOWN):
            kept.append((condition, result))
        if condition == TRUE:
            break
    while kept and is_null_constant(kept[-1][1]):
        kept.pop()
    if len(kept) == 1:
        condition, result = kept[0]
        kept = [(all_of(each for each in conjuncts(condition) if not null_unless(result, each)), result)]
    if not kept or kept[0][0] == TRUE:
        return kept[0][1] if kept else Const(None, sql_type)
    return call("case", sql_type, *(part for branch in kept for part in branch))


def aligned(scalar: Scalar) -> Scalar:
    """The same value. A decimal then keeps its places, where it shares a column with one of another type."""
    return call("aligned", DECIMAL, scalar) if scalar.type == DECIMAL and not is_null_constant(scalar) else scalar


def only_if(condition: Scalar, result: Scalar) -> Scalar:
    return cases([(condition, result)], result.type)


def null_unless(scalar: Scalar, condition: Scalar) -> bool:
    """Whether the condition says that something is not NULL, without which the scalar is NULL anyway."""
    if not is_call(condition, "not_null"):
        return False
    stack = [scalar]
    while stack:
        if (part := stack.pop()) == condition.arguments[0]:
            return True
        if isinstance(part, Call):
            stack += part.arguments[: _STRICT_ARGUMENTS.get(part.operator)]
    return False


def leaves(*scalars: Scalar) -> Iterator[Column | Subquery]:
    stack = list(scalars)
    while stack:
        if isinstance(part := stack.pop(), Call):
            poll()
            stack += part.arguments
        elif not isinstance(part, Const):
            yield part


def replaced(scalar: Scalar, replace: Callable[[Column | Subquery], Scalar]) -> Scalar:
    if isinstance(scalar, Call):
        return call(scalar.operator, scalar.type, *[replaced(each, replace) for each in scalar.arguments])
    return scalar if isinstance(scalar, Const) else replace(scalar)
