"""The built-ins whose first argument is made of the others: dates, times, durations and URIs. They run both ways."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from surnia.datatypes import uris
from surnia.datatypes.arithmetic import as_written
from surnia.datatypes.gregorian import DAY
from surnia.datatypes.spelling import zone_spelled
from surnia.datatypes.times import Fields, fields, from_fields
from surnia.datatypes.values import Value, duration, exact, is_decimal, value_of
from surnia.model.vocabulary import XSD


class Structure(NamedTuple):
    """Its parts are Python's numbers and texts."""

    whole: str  # a sort, as in `functions`
    parts: Sequence[Callable[[Value], Any]]  # each reads a part, or raises TypeError or ValueError
    compose: Callable[..., Value]
    decompose: Callable[[Value], Sequence[Any]]
    optional: int = 0  # how many of the last parts may be left out


def _decimal(value: Value) -> Any:
    if not is_decimal(amount := as_written(value)):
        raise TypeError
    return exact(amount)


def _integer(value: Value) -> int:
    if not isinstance(amount := _decimal(value), int):
        raise TypeError
    return amount


def _text(value: Value) -> str:
    if value.space not in ("string", "anyURI"):
        raise TypeError
    return str(value.key[0] if value.space == "string" else value.key)


def _port(value: Value) -> str:
    return str(_integer(value)) if value.space == "real" else _text(value)


def _offset(zone: str) -> int | None:
    value = value_of(f"00:00:00{zone}", XSD + "time")
    return fields(value).offset if value else None


def _zone(value: Value) -> str:
    """Given as it is written in a time, or as the duration that XPath has for it. It is empty if there is none."""
    if value.space != "duration":
        return zone_spelled(_offset(_text(value)))
    months, seconds = value.key
    if months or seconds % 60:
        raise ValueError
    return zone_spelled(seconds // 60)


def _calendar(sort: str, space: str, names: Sequence[str]) -> Structure:
    def compose(*parts: Any) -> Value:
        offset = _offset(parts[-1]) if len(parts) > len(names) else None
        return from_fields(space, Fields(**dict(zip(names, parts, strict=False)), offset=offset))

    def decompose(value: Value) -> list[Any]:
        own = fields(value)
        return [*(getattr(own, name) for name in names), zone_spelled(own.offset)]

    readers = [_decimal if name == "second" else _integer for name in names]
    return Structure(sort, [*readers, _zone], compose, decompose, 1)


def _in_units(place: int, units: Sequence[int], value: Value) -> list[Any]:
    """The months or the seconds of a duration, each part with the sign of the whole."""
    total = value.key[place]
    parts, rest = [], abs(total)
    for unit in units:
        count, rest = divmod(rest, unit)
        parts.append(count)
    return [exact(-part if total < 0 else part) for part in (*parts, rest)]


STRUCTURES = {
    "dateTime": _calendar("I", "dateTime", Fields._fields[:6]),
    "date": _calendar("D", "date", Fields._fields[:3]),
    "time": _calendar("T", "time", Fields._fields[3:6]),
    "yearMonthDuration": Structure(
        "y", [_integer] * 2, lambda years, months: duration(12 * years + months, 0), partial(_in_units, 0, [12])
    ),
    "dayTimeDuration": Structure(
        "d",
        [_decimal] * 4,
        lambda days, hours, minutes, seconds: duration(0, DAY * days + 3600 * hours + 60 * minutes + seconds),
        partial(_in_units, 1, [DAY, 3600, 60]),
    ),
    "anyURI": Structure(
        "s",
        [_text, _text, _port, _text, _text, _text],
        lambda *parts: Value("anyURI", uris.assembled(*parts)),
        lambda uri: uris.split(_text(uri)),
    ),
}
