"""The value spaces of dates and times (structural specification, section 4.7; XSD 1.1, appendices D.2 and E.3).

Each has a line of values without a time zone and a line of values with one. A position is in seconds on the time line.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from surnia.datatypes.facets import Restriction
from surnia.datatypes.gregorian import DAY, MAX_OFFSET, REFERENCE_YEAR, first_day
from surnia.datatypes.partition import lines
from surnia.datatypes.partition.lines import BEFORE, NOWHERE, Line, OrderedSpace, Size, Stretch
from surnia.model.vocabulary import XSD

_ZONES = 2 * MAX_OFFSET + 1
_REACH = 60 * MAX_OFFSET  # how far a time zone can move a position


def _stretches(zoned: bool, restriction: Restriction) -> Iterator[Stretch]:
    if not zoned and restriction.datatype == XSD + "dateTimeStamp":
        yield NOWHERE
    for facet, (position, offset) in restriction.facets:
        if zoned == (offset is not None):
            yield lines.allowed(facet, position, position)
        else:  # The two are never equal, and are ordered only if they would be so in every time zone.
            yield lines.allowed(facet.replace("Inclusive", "Exclusive"), position - _REACH, position + _REACH)


def _space(local: Size, zoned: Size, extent: tuple[int, int] | None = None) -> OrderedSpace:
    """`extent` has the first local position and that past the last, if there are such."""
    near = far = lines.WHOLE
    if extent:
        near, far = (((extent[0] - reach, BEFORE), (extent[1] + reach, BEFORE)) for reach in (0, _REACH))
    both = Line(local, partial(_stretches, False), near), Line(zoned, partial(_stretches, True), far)
    return OrderedSpace(both, lambda key: (key[1] is not None, key[0]))


def _zones_before(local: int, position: Any) -> int:
    """In how many time zones a local time comes before a position."""
    return int(min(max(MAX_OFFSET - (local - position) // 60, 0), _ZONES))


def _zones_up_to(local: int, position: Any) -> int:
    """In how many time zones a local time comes no later than a position."""
    return _ZONES - _zones_before(-local, -position)


def _periodic(position_of: Callable[[int], int], period: int, indexes: range | None = None) -> OrderedSpace:
    """A space whose local values are numbered in order, and lie `period` seconds apart on average."""

    def local_rank(position: int) -> int:
        index = (position - position_of(0)) // period
        while position_of(index) >= position:
            index -= 1
        while position_of(index) < position:
            index += 1
        return min(max(index, indexes.start), indexes.stop) if indexes else index

    def zoned_rank(position: int) -> int:
        near = range(local_rank(position - _REACH), local_rank(position + _REACH))
        return _ZONES * near.start + sum(_zones_before(position_of(index), position) for index in near)

    extent = (position_of(indexes.start), position_of(indexes.stop)) if indexes else None
    return _space(lines.discrete(local_rank), lines.discrete(zoned_rank), extent)


def _day(index: int) -> int:
    return DAY * index


def _last_day(month: int) -> int:
    """The position of the last day of a month, counting months from January of the year 0."""
    return _day(first_day(month + 1) - 1)


_YEAR = 31_556_952
_MONTHS = range(12 * REFERENCE_YEAR, 12 * REFERENCE_YEAR + 12)
_MIDNIGHT = _last_day(_MONTHS[-1])
_NEW_YEAR = _MIDNIGHT // DAY + 1

CALENDARS = {
    "dateTime": _space(lines.dense(lambda _: 1), lines.dense(lambda _: _ZONES)),
    "time": _space(
        lines.dense(lambda _: 1),
        lines.dense(lambda position: _zones_up_to(_MIDNIGHT, position) - _zones_up_to(_MIDNIGHT + DAY, position)),
        (_MIDNIGHT, _MIDNIGHT + DAY),
    ),
    "date": _periodic(_day, DAY),
    "gYearMonth": _periodic(_last_day, _YEAR // 12),
    "gYear": _periodic(lambda year: _last_day(12 * year + 11), _YEAR),
    "gMonthDay": _periodic(_day, DAY, range(_NEW_YEAR - 366, _NEW_YEAR)),
    "gMonth": _periodic(_last_day, _YEAR // 12, _MONTHS),
    "gDay": _periodic(_day, DAY, range(_NEW_YEAR - 31, _NEW_YEAR)),
}
