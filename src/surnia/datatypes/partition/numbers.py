"""The value spaces of owl:real, xsd:float and xsd:double (structural specification, sections 4.1 and 4.2)."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

from surnia.datatypes.datatype_map import INTEGER_BOUNDS
from surnia.datatypes.facets import Restriction
from surnia.datatypes.partition import lines
from surnia.datatypes.partition.lines import AFTER, BEFORE, NOWHERE, Line, OrderedSpace, Stretch
from surnia.datatypes.values import is_decimal
from surnia.model.vocabulary import OWL, XSD

# Each line of the reals holds what one datatype adds to the one before.
_INTEGERS, _DECIMALS, _RATIONALS, _IRRATIONALS = range(4)
_LAST_LINE = {XSD + "decimal": _DECIMALS, OWL + "rational": _RATIONALS, OWL + "real": _IRRATIONALS}


def _real_line(number: Any) -> int:
    if isinstance(number, int):
        return _INTEGERS
    return _DECIMALS if is_decimal(number) else _RATIONALS


def _real_stretches(line: int, restriction: Restriction) -> Iterator[Stretch]:
    if line > _LAST_LINE.get(restriction.datatype, _INTEGERS):
        yield NOWHERE
        return
    least, most = INTEGER_BOUNDS.get(restriction.datatype, (None, None))
    for facet, number in (("minInclusive", least), ("maxInclusive", most), *restriction.facets):
        if number is not None:
            yield lines.allowed(facet, number, number)


def _reals(line: int) -> Line:
    size = lines.discrete(int) if line == _INTEGERS else lines.dense(lambda number: int(_real_line(number) == line))
    return Line(size, partial(_real_stretches, line))


def _floating_stretches(restriction: Restriction) -> Iterator[Stretch]:
    for facet, rank in restriction.facets:
        if rank is None:  # Nothing is comparable with NaN.
            yield NOWHERE
        elif rank in (-1, 0):  # The two zeros are equal.
            yield lines.allowed(facet, -1, 0)
        else:
            yield lines.allowed(facet, rank, rank)


def _floating(infinity: int) -> OrderedSpace:
    """The space in which positive infinity has this rank."""
    ordered = Line(lines.discrete(int), _floating_stretches, ((~infinity, BEFORE), (infinity, AFTER)))
    not_a_number = Line(lambda low, high: 1, lambda restriction: [NOWHERE] if restriction.facets else [])
    return OrderedSpace((ordered, not_a_number), lambda rank: (1, 0) if rank is None else (0, rank))


NUMBERS = {
    "real": OrderedSpace([_reals(line) for line in range(4)], lambda number: (_real_line(number), number)),
    "float": _floating(0xFF << 23),
    "double": _floating(0x7FF << 52),
}
