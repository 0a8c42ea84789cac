"""What literals denote, by the OWL 2 datatype map (structural specification, section 4) and XSD 1.1.

Two literals denote the same data value exactly when their `Value`s are equal. The key depends on the space:

    real                     an int, or else a Fraction
    float, double            the rank among the type's values (-0 is -1, +0 is 0, the least positive is 1); None is NaN
    string                   (text, language), the language in lower case or empty
    boolean                  a bool
    hexBinary, base64Binary  bytes
    anyURI                   the text
    duration                 (months, seconds), which do not differ in sign
    XMLLiteral               the parsing events, with attributes sorted
    dateTime, date, time, g* (seconds on the time line, offset in minutes or None). As OWL 2 demands, one instant in
                             two time zones is two values, which only facets treat as equal.
"""

from __future__ import annotations

import math
import re
import struct
from collections.abc import Callable, Hashable
from functools import cache, lru_cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple

from surnia.datatypes import datatype_map
from surnia.datatypes.datatype_map import DATATYPE_SPACE, INTEGER_BOUNDS, LANG_STRING, STRING_PATTERNS
from surnia.datatypes.gregorian import DAY, REFERENCE_YEAR, days_in, first_day
from surnia.datatypes.lexical import BOOLEAN, CALENDAR_FIELDS, DECIMAL, FLOATING, INTEGER, LEXICAL
from surnia.model.vocabulary import OWL, RDF, XSD

if TYPE_CHECKING:
    from fractions import Fraction

# Exact arithmetic takes quadratic time, so a longer numeral is treated as one whose value is unknown.
MAX_DIGITS = 4000

_WHITE = " \t\r\n"
_STRING, _DECIMAL = XSD + "string", XSD + "decimal"


class Value(NamedTuple):
    """A data value."""

    space: str
    key: Any


class IllTypedError(ValueError):
    """A lexical form is outside the lexical space of its datatype."""


class NotUnderstoodError(Exception):
    """A literal, data range or pattern has no known meaning. The one argument is the cause."""


def value_of(lexical: str, datatype: str, language: str = "") -> Value | None:
    """The value of a literal; None if its datatype is unknown, or it has a number of more than MAX_DIGITS digits."""
    try:
        if language or datatype == _STRING:
            return Value("string", (_characters(lexical), language.lower()))
        if datatype not in _PARSERS:
            return None
        key = _PARSERS[datatype](lexical)
        value = Value(DATATYPE_SPACE[datatype], key)
        _require(datatype not in _NARROWER or in_datatype(value, datatype))
    except OverflowError:
        return None
    except ValueError:
        shown = lexical if len(lexical) <= 60 else lexical[:57] + "..."
        raise IllTypedError(f'"{shown}" is not a lexical form of <{datatype}>') from None
    return value


def literal_value(lexical: str, datatype: str, language: str = "") -> Value:
    """The same, with NotUnderstoodError where there is none."""
    try:
        value = value_of(lexical, datatype, language)
    except IllTypedError:
        raise NotUnderstoodError("an ill-typed literal") from None
    if value is None:
        known = datatype in DATATYPE_SPACE
        raise NotUnderstoodError("a number with too many digits" if known else "a literal of an unknown datatype")
    return value


def in_datatype(value: Value, datatype: str) -> bool:
    """Whether a value is in a datatype's value space. An unknown datatype has no known value."""
    if DATATYPE_SPACE.get(datatype) != value.space:
        return datatype == datatype_map.ANY_LITERAL
    key = value.key
    if bounds := INTEGER_BOUNDS.get(datatype):
        least, most = bounds
        return isinstance(key, int) and (least is None or least <= key) and (most is None or key <= most)
    if datatype == _DECIMAL:
        return is_decimal(key)
    if datatype in STRING_PATTERNS:
        return not key[1] and _compiled(STRING_PATTERNS[datatype]).fullmatch(key[0]) is not None
    return datatype not in _CONDITIONS or _CONDITIONS[datatype](key)


_CONDITIONS: dict[str, Callable[[Any], bool]] = {
    _STRING: lambda key: not key[1],
    LANG_STRING: lambda key: bool(key[1]),
    XSD + "dateTimeStamp": lambda key: key[1] is not None,
    XSD + "yearMonthDuration": lambda key: not key[1],
    XSD + "dayTimeDuration": lambda key: not key[0],
}
_compiled = cache(re.compile)


def _require(condition: object) -> None:
    if not condition:
        raise ValueError


def _match(pattern: str, lexical: str) -> re.Match[str]:
    found: re.Match[str] | None = _compiled(pattern).fullmatch(lexical.strip(_WHITE))
    if found is None:
        raise ValueError
    return found


# Numbers

_PAST_DOUBLES = 2**1024 - 2**970  # the least that rounds to infinity


def number(value: Value) -> Any:
    """A value of owl:real as an int or a Fraction, and one of xsd:float or xsd:double as a float."""
    space, rank = value
    if space == "real":
        return rank
    if rank is None:
        return math.nan
    layout, size = (">d", 8) if space == "double" else (">f", 4)
    (magnitude,) = struct.unpack(layout, max(rank, ~rank).to_bytes(size))
    return -magnitude if rank < 0 else magnitude


def floating(space: str, amount: Any) -> Value:
    """The xsd:float or xsd:double that is nearest to an int, a Fraction or a float."""
    if isinstance(amount, float) and math.isnan(amount):
        return Value(space, None)
    magnitude = abs(amount) if abs(amount) < _PAST_DOUBLES else math.inf
    rank = _double_rank(magnitude) if space == "double" else _float_rank(magnitude)
    negative = math.copysign(1, amount) < 0 if isinstance(amount, float) else amount < 0
    return Value(space, ~rank if negative else rank)


def exact(rational: Any) -> Any:
    """An int or a Fraction as a key has it: an int if it is whole."""
    return rational.numerator if rational.denominator == 1 else rational


def is_decimal(rational: Any) -> bool:
    return bool(pow(10, rational.denominator.bit_length(), rational.denominator) == 0)


def _natural(digits: str) -> int:
    digits = digits.lstrip("0")
    if len(digits) > MAX_DIGITS:
        raise OverflowError
    return int(digits or "0")


def _quotient(numerator: int, denominator: int) -> int | Fraction:
    if numerator % denominator == 0:
        return numerator // denominator
    return _fraction_type()(numerator, denominator)


@cache
def _fraction_type() -> type[Fraction]:
    """Its module is slow to import, and an import statement costs as much as making one."""
    from fractions import Fraction

    return Fraction


def _integer(lexical: str) -> int:
    if lexical.isascii() and lexical.isdigit():
        return _natural(lexical)
    text = _match(INTEGER, lexical)[0]
    return -_natural(text[1:]) if text[0] == "-" else _natural(text.lstrip("+"))


def _decimal(lexical: str) -> int | Fraction:
    whole, _, fraction = _match(DECIMAL, lexical)[0].partition(".")
    numerator, denominator = _scaled(whole.lstrip("+-"), fraction)
    return _quotient(-numerator if whole.startswith("-") else numerator, denominator)


def _scaled(whole: str, fraction: str) -> tuple[int, int]:
    """The digits before and after a point, as a numerator and a power of ten."""
    fraction = fraction.rstrip("0")
    if len(fraction) > MAX_DIGITS:
        raise OverflowError
    return _natural(whole + fraction), 10 ** len(fraction)


def _rational(lexical: str) -> int | Fraction:
    numerator, denominator = map(_integer, _match("([+-]?[0-9]+)/([0-9]+)", lexical).groups())
    _require(denominator)
    return _quotient(numerator, denominator)


def _floating(magnitude: Callable[[str], int], lexical: str) -> int | None:
    if (text := _match(FLOATING, lexical)[0]) == "NaN":
        return None
    return ~magnitude(text[1:]) if text[0] == "-" else magnitude(text.lstrip("+"))


def _double_rank(unsigned: str | float) -> int:
    return int.from_bytes(struct.pack(">d", float(unsigned)))


def _float_rank(unsigned: str | float) -> int:
    """The bits of the nearest single-precision number."""
    double = min(float(unsigned), 2.0**128)
    exponent = math.frexp(max(double, 2.0**-126))[1]
    significand = math.ldexp(double, 24 - exponent)
    rounded = round(significand)
    if significand % 1 == 0.5:  # Rounding to a double may have made this tie, so the numeral itself decides.
        from decimal import Decimal

        given, tie = Decimal(unsigned) if isinstance(unsigned, str) else unsigned, Decimal.from_float(double)
        rounded = rounded if given == tie else int(significand) + (given > tie)
    return ((exponent + 125) << 23) + rounded


# Strings, binary data and XML


def _characters(lexical: str) -> str:
    """The text itself, if XML 1.1 has all of its characters."""
    if not lexical.isprintable():
        _require(_compiled("[\0\ud800-\udfff\ufffe\uffff]").search(lexical) is None)
    return lexical


def _replaced(lexical: str) -> str:
    return _characters(lexical).replace("\t", " ").replace("\r", " ").replace("\n", " ")


def _collapsed(lexical: str) -> str:
    return " ".join(filter(None, _replaced(lexical).split(" ")))


def _plain_literal(lexical: str) -> tuple[str, str]:
    text, at, language = _characters(lexical).rpartition("@")
    _require(at)
    return text, language.lower()


def _base64(lexical: str) -> bytes:
    import binascii

    text = _replaced(lexical).replace(" ", "")
    octets = binascii.a2b_base64(text)
    _require(binascii.b2a_base64(octets, newline=False).decode() == text)
    return octets


def _xml(lexical: str) -> tuple[Hashable, ...]:
    from xml.parsers import expat

    events: list[Hashable] = []
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.namespace_prefixes = parser.buffer_text = True
    parser.buffer_size = 4 * len(lexical) + 1  # so that a run of text is one event, however it is escaped
    parser.StartElementHandler = lambda name, attributes: events.append(("<", name, *sorted(attributes.items())))
    parser.EndElementHandler = lambda name: events.append((">",))
    parser.CommentHandler = lambda text: events.append(("!", text))
    parser.ProcessingInstructionHandler = lambda target, text: events.append(("?", target, text))
    parser.CharacterDataHandler = events.append
    try:
        parser.Parse(f"<literal>{lexical}</literal>", True)
    except expat.ExpatError as error:
        raise ValueError from error
    return tuple(events[1:-1])


# Dates and times


def _instant(pattern: str, lexical: str) -> tuple[int | Fraction, int | None]:
    """XSD's timeOnTimeline, which fills absent fields from the last day of the leap year 1972, and the offset."""
    year, month, day, clock, zone = _match(pattern, lexical).groups()
    offset = offset_of(zone) if zone else None
    seconds = DAY * _days(year, month, day) - 60 * (offset or 0)
    if clock:
        hour = int(clock[:2]) if day else int(clock[:2]) % 24
        seconds += 3600 * hour + 60 * int(clock[3:5]) + int(clock[6:8])
    if len(clock) <= 8:
        return seconds, offset
    numerator, denominator = _scaled("", clock[9:])
    return _quotient(seconds * denominator + numerator, denominator), offset


@lru_cache(1 << 16)
def _days(written_year: str, written_month: str, written_day: str) -> int:
    month = 12 * (_integer(written_year) if written_year else REFERENCE_YEAR) + int(written_month or 12) - 1
    day = int(written_day or days_in(month))
    _require(day <= days_in(month))
    return first_day(month) + day - 1


def offset_of(zone: str) -> int:
    return 0 if zone == "Z" else 60 * int(zone[:3]) + int(zone[0] + zone[4:])


# Durations


def duration(months: int, seconds: Any) -> Value:
    """Raises ValueError if the two differ in sign, as no duration is a month less a day."""
    _require(months * seconds >= 0)
    return Value("duration", (months, exact(seconds)))


def _duration(pattern: str, lexical: str) -> Hashable:
    units = "(-?)P(?:(.+)Y)?(?:([^T]+)M)?(?:(.+)D)?T?(?:(.+)H)?(?:(.+)M)?(?:(.+)S)?"
    minus, *counts, second = _match(units, _match(pattern, lexical)[0]).groups("")
    years, months, days, hours, minutes = map(_natural, counts)
    seconds = DAY * days + 3600 * hours + 60 * minutes + _decimal(second or "0")
    return (-12 * years - months, -seconds) if minus else (12 * years + months, seconds)


# Their parsers accept more than they hold.
_NARROWER = frozenset({*INTEGER_BOUNDS, *STRING_PATTERNS, XSD + "dateTimeStamp"}) - {XSD + "integer"}


def _no_lexical_form(lexical: str) -> Hashable:
    raise ValueError


_PARSERS: dict[str, Callable[[str], Hashable]] = {
    **dict.fromkeys(INTEGER_BOUNDS, _integer),
    _DECIMAL: _decimal,
    OWL + "rational": _rational,
    **dict.fromkeys((OWL + "real", datatype_map.ANY_LITERAL, LANG_STRING), _no_lexical_form),  # the last, without a tag
    XSD + "double": partial(_floating, _double_rank),
    XSD + "float": partial(_floating, _float_rank),
    **dict.fromkeys(STRING_PATTERNS, lambda lexical: (_collapsed(lexical), "")),
    XSD + "normalizedString": lambda lexical: (_replaced(lexical), ""),
    RDF + "PlainLiteral": _plain_literal,
    XSD + "anyURI": _collapsed,
    XSD + "boolean": lambda lexical: _match(BOOLEAN, lexical)[0] in ("true", "1"),
    XSD + "hexBinary": lambda lexical: bytes.fromhex(_match("[0-9a-fA-F]*", lexical)[0]),
    XSD + "base64Binary": _base64,
    RDF + "XMLLiteral": _xml,
    **{iri: partial(_instant, pattern) for iri, pattern in CALENDAR_FIELDS.items()},
    **{iri: partial(_duration, LEXICAL[iri]) for iri in datatype_map.DURATION_DATATYPES},
}
