"""Each built-in as a relation: which of its arguments it can work out, and the values for which it holds.

An argument of the wrong type makes an atom false, and so does any other error of XPath, such as a division by zero.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

from surnia.datatypes.built_ins.components import STRUCTURES, Structure
from surnia.datatypes.built_ins.functions import FUNCTIONS, PREDICATES, from_plain, plain, sorts_of
from surnia.datatypes.order import xpath_compare
from surnia.datatypes.spelling import spelled
from surnia.datatypes.values import Value
from surnia.model.vocabulary import SWRLB, XSD

MAX_LENGTH = 1 << 20  # of a computed literal

_ORDERS = {"lessThan": (-1,), "lessThanOrEqual": (-1, 0), "greaterThan": (1,), "greaterThanOrEqual": (0, 1)}
_COMPARISONS = {"equal", "notEqual", *_ORDERS}


def problem(iri: str, count: int) -> str | None:
    """Why an atom with so many arguments cannot be evaluated."""
    name = iri.removeprefix(SWRLB)
    if name == iri or not any(name in each for each in (_COMPARISONS, PREDICATES, FUNCTIONS, STRUCTURES)):
        return f"the built-in <{iri}> is not supported"
    if name in STRUCTURES:
        fits = 0 <= 1 + len(STRUCTURES[name].parts) - count <= STRUCTURES[name].optional
    elif name in _COMPARISONS:
        fits = count == 2
    else:
        sorts = PREDICATES[name][0] if name in PREDICATES else "n" + FUNCTIONS[name][0]
        fits = re.fullmatch(re.sub(r"\[.*?\]|\w", ".", sorts), "." * count) is not None
    return None if fits else f"the built-in swrlb:{name} has the wrong number of arguments"


def can_bind(name: str, unknown: Sequence[int]) -> bool:
    """Whether the other arguments determine those at some positions."""
    if name == "equal":
        return len(unknown) == 1
    if name in STRUCTURES and 0 not in unknown:
        return True
    return list(unknown) == [0] and (name in FUNCTIONS or name in STRUCTURES)


def solutions(name: str, arguments: Sequence[Any]) -> list[Sequence[Value]]:
    """All the arguments, for each way in which the atom holds. Each is given as a Value, or as None if it is unknown.

    Raises OverflowError for a result past the limits, and NotUnderstoodError for a faulty regular expression.
    """
    try:
        if name in _COMPARISONS:
            return [arguments] if _compares(name, *arguments) else []
        if name in PREDICATES:
            sorts, test = PREDICATES[name]
            return [arguments] if _fit(sorts, arguments) and test(*map(plain, arguments)) else []
        first, *rest = arguments
        if name in STRUCTURES:
            return _structured(STRUCTURES[name], first, rest)
        sorts, function = FUNCTIONS[name]
        found = function(*rest) if _fit(sorts, rest) else []
    except (ValueError, TypeError, ZeroDivisionError):
        return []
    results = dict.fromkeys(found) if isinstance(found, list) else [found]
    return [(result, *rest) for result in results if first is None or _are_equal(first, result)]


def literal_of(name: str, value: Value) -> tuple[str, str]:
    """The lexical form and datatype of a value that a built-in gave."""
    in_months = value == ("duration", (0, 0)) and "earMonth" in name
    text, datatype = spelled(value, XSD + "yearMonthDuration" if in_months else None)
    if len(text) > MAX_LENGTH:
        raise OverflowError
    return text, datatype


def _compares(name: str, left: Value, right: Value) -> bool:
    if name in _ORDERS:
        return xpath_compare(left, right) in _ORDERS[name]
    return _are_equal(left, right) == (name == "equal")


def _are_equal(left: Value, right: Value) -> bool:
    try:
        return xpath_compare(left, right) == 0
    except TypeError:
        return left == right


def _fit(sorts: str, values: Sequence[Value]) -> bool:
    return _sorts_fit(sorts, tuple(map(sorts_of, values)))


@cache
def _sorts_fit(sorts: str, given: tuple[str, ...]) -> bool:
    """A value of two sorts, which is a duration, is tried as each."""
    return any(re.fullmatch(sorts, "".join(each[side:][:1] or "-" for each in given)) for side in (0, -1))


def _structured(structure: Structure, whole: Value | None, given: Sequence[Any]) -> list[Sequence[Value]]:
    parts = [None if each is None else read(each) for read, each in zip(structure.parts, given, strict=False)]
    if whole is None:
        return [(structure.compose(*parts), *given)]
    if structure.whole not in sorts_of(whole):
        return []
    own = structure.decompose(whole)[: len(parts)]
    if all(part is None or part == its for part, its in zip(parts, own, strict=True)):
        return [(whole, *map(from_plain, own))]
    # Eighteen months are a year and a half too.
    return [(whole, *given)] if None not in parts and structure.compose(*parts) == whole else []
