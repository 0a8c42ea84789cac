"""Dates, times and durations in SQL, as SPARQL's SEP-0002 has them. `datatypes.times` is the standard.

Values meet as 64-bit counts of microseconds, which any database can add and compare. One without a zone is in UTC.
"""

from __future__ import annotations

from typing import NamedTuple

from surnia.datatypes import order
from surnia.datatypes.datatype_map import DURATION_DATATYPES
from surnia.datatypes.gregorian import MAX_OFFSET, REFERENCE_YEAR
from surnia.datatypes.lexical import ZONE
from surnia.datatypes.spelling import zone_spelled
from surnia.datatypes.values import offset_of
from surnia.errors import InputError
from surnia.model.vocabulary import XSD
from surnia.sparql import literals
from surnia.sparql.arithmetic import from_constants
from surnia.sparql.literals import SQL_TYPES, computed, is_well_typed, known, native, primitive, typed
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.scalars import DAY, HOUR, MINUTE, SECOND, Const, Scalar
from surnia.sql.terms import Term
from surnia.sql.ticks import text_at, ticks_of

UNITS = {"weeks": 7 * DAY, "days": DAY, "hours": HOUR, "minutes": MINUTE, "seconds": SECOND, "millis": 1000}

_DATED, _CLOCKED = ("year", "month", "day"), ("hours", "minutes", "seconds")
FIELDS = {
    rdf.DATE_TIME: (*_DATED, *_CLOCKED),
    rdf.DATE: _DATED,
    rdf.TIME: _CLOCKED,
    XSD + "gYearMonth": ("year", "month"),
    XSD + "gYear": ("year",),
    XSD + "gMonthDay": ("month", "day"),
    XSD + "gMonth": ("month",),
    XSD + "gDay": ("day",),
}
# For a part of a date: what goes before and after it, less its leading hyphens, to make the first day of it; those
# hyphens; and where it is in a whole date.
_PARTS = {
    XSD + "gYearMonth": ("", "-01", "", "(.*)-..$"),
    XSD + "gYear": ("", "-01-01", "", "(.*)-..-..$"),
    XSD + "gMonthDay": (f"{REFERENCE_YEAR}-", "", "--", "(..-..)$"),
    XSD + "gMonth": (f"{REFERENCE_YEAR}-", "-01", "--", "(..)-..$"),
    XSD + "gDay": (f"{REFERENCE_YEAR}-12-", "", "---", "(..)$"),
}
_ZERO, _NO_ZONE = sql.integer(0), sql.text("")
_ZONED = ("", "", "")  # the texts of a term whose arguments are a local value and its zone


class Moment(NamedTuple):
    local: Scalar  # a DATE, a TIME or a TIMESTAMP; NULL if the literal is ill-typed
    zone: Scalar  # as written, or empty

    @property
    def offset(self) -> Scalar:
        if not isinstance(self.zone, Const):
            return sql.call("read_offset", sql.INTEGER, self.zone)
        return sql.integer(offset_of(str(self.zone.value or "Z")) * MINUTE)


class Length(NamedTuple):
    """Of a duration. If that is ill-typed, at least one is NULL."""

    months: Scalar
    microseconds: Scalar


def is_moment(term: Term) -> bool:
    return primitive(term.kind) in FIELDS


def is_duration(term: Term) -> bool:
    return term.kind in DURATION_DATATYPES


def moment(term: Term) -> Moment:
    if scalar := typed(term):
        return Moment(rdf.spellable(native(term)), sql.text("Z") if scalar.type == sql.INSTANT else _NO_ZONE)
    if term.texts == _ZONED and term.arguments[1].type == sql.ZONE:
        return Moment(rdf.spellable(term.arguments[0]), rdf.lexical(term.arguments[1]))
    kind, text, valid = primitive(term.kind), term.text, is_well_typed(term)
    if value := known(term):
        assert isinstance(text, Const)
        written = str(text.value).strip()
        local = written if value.key[1] is None else written[: -1 if written[-1] == "Z" else -6]
        zone: Scalar = sql.text(written[len(local) :])
        text = sql.text(local.lstrip("-") if "year" not in FIELDS[kind] else local)
    else:
        zone = sql.capture(text, rf"({ZONE})\s*$")
        if kind in (rdf.DATE, rdf.TIME):
            return Moment(native(term), zone)
        text = literals.without_zone(text)
        text = text if "year" in FIELDS[kind] else sql.call("replace", sql.TEXT, text, sql.text("^-+"), sql.text(""))
    if kind in _PARTS:
        before, after, _, _ = _PARTS[kind]
        text, kind = sql.concatenation([before, text, after]), rdf.DATE
    if value:
        return Moment(native(Term(kind, (text,))), zone)
    reader = "read_instant" if kind == rdf.DATE_TIME else "to_date"
    return Moment(sql.call(reader, SQL_TYPES[kind], sql.only_if(valid, text)), zone)


def instant(term: Term) -> Scalar:
    """Where a date or time is on the time line: a column as it stands, if it can be, and otherwise in microseconds."""
    if typed(term) or (primitive(term.kind) == rdf.DATE_TIME and term.texts != _ZONED):
        return native(term)
    own = moment(term)
    return own.local if own.offset == _ZERO else _long("-", microseconds(own.local), own.offset)


def alike(*instants: Scalar) -> list[Scalar]:
    """In one type. A constant gives way to a column, so that an index on that can be used."""
    types = {each.type for each in instants}
    if len(types) == 1:
        return list(instants)
    if sql.TIME not in types and all(each.type != sql.INTEGER or isinstance(each, Const) for each in instants):
        return [_timestamp(each) if each.type == sql.INTEGER else rdf.cast(each, sql.TIMESTAMP) for each in instants]
    return [microseconds(rdf.spellable(each)) for each in instants]


def microseconds(scalar: Scalar) -> Scalar:
    """Since 1970; or for a time of day, since midnight."""
    if scalar.type == sql.INTEGER:
        return scalar
    if not isinstance(scalar, Const):
        return sql.call("microseconds", sql.INTEGER, scalar)
    return Const(None if scalar.value is None else ticks_of(str(scalar.value)), sql.INTEGER)


def length(term: Term) -> Length:
    if scalar := typed(term):
        count = sql.call("to_long", sql.INTEGER, scalar)
        return Length(count, _ZERO) if scalar.type == sql.YEAR_MONTH else Length(_ZERO, count)
    if value := known(term):
        months, ticks = value.key[0], int(value.key[1] * SECOND)
        if abs(months) >> 31 or abs(ticks) >> 62:
            raise InputError("a duration of more than 100,000 years is not supported", "query")
        return Length(sql.integer(months), sql.integer(ticks))
    text = sql.only_if(is_well_typed(term), term.text)
    return Length(
        _ZERO if term.kind == rdf.DAY_TIME else sql.call("read_months", sql.INTEGER, text),
        _ZERO if term.kind == rdf.YEAR_MONTH else sql.call("read_microseconds", sql.INTEGER, text),
    )


def duration(kind: str, count: Scalar) -> Term:
    """A yearMonthDuration of so many months, or a dayTimeDuration of so many microseconds."""
    return computed(kind, sql.call("to_long", sql.YEAR_MONTH if kind == rdf.YEAR_MONTH else sql.DAY_TIME, count))


def count_of(term: Term, kind: str) -> Scalar:
    """The reverse."""
    return length(term).months if kind == rdf.YEAR_MONTH else length(term).microseconds


def compare_durations(operator: str, left: Term, right: Term) -> Scalar:
    """Where their months differ, two are ordered only if they are so from each of the months that XSD names."""
    first, second = length(left), length(right)
    by_months, by_rest = (sql.test(operator, a, b) for a, b in zip(first, second, strict=True))
    if first.months == second.months == _ZERO:
        return by_rest
    if first.microseconds == second.microseconds == _ZERO:
        return by_months
    valid = sql.all_of([is_well_typed(left), is_well_typed(right)])
    if operator == "=":
        return sql.only_if(valid, sql.all_of([by_months, by_rest]))
    months = (divmod(each, 12) for each in order.REFERENCE_MONTHS)
    starts = [Const(f"{year}-{month + 1:02}-01T00:00:00", sql.TIMESTAMP) for year, month in months]
    ends = [[_later(start, each) for each in (first, second)] for start in starts]
    is_ordered = sql.any_of(sql.all_of(sql.test(sign, *each) for each in ends) for sign in "<>")
    ways = [(sql.equal(first.months, second.months), by_rest), (is_ordered, sql.test(operator, *ends[0]))]
    return sql.only_if(valid, sql.cases(ways, sql.BOOLEAN))


def duration_key(term: Term) -> Scalar:
    """With the mean month of the Gregorian calendar, which agrees with XSD's order wherever that has a say."""
    months, rest = length(term)
    return _long("+", _long("*", months, sql.integer(146_097 * DAY // 4800)), rest)


def calculated(operator: str, left: Term, right: Term) -> Term | None:
    if (operator == "*" and is_duration(right)) or (operator == "+" and is_moment(right)):
        left, right = right, left
    if (kind := _result_kind(operator, left, right)) is None:
        return None
    if known(left) and known(right):
        return from_constants(operator, kind, left, right)
    if is_moment(right):
        return duration(kind, _between(right, left))
    if is_moment(left):
        return _moved(operator, left, length(right))
    unit = _unit(left) if kind == rdf.DECIMAL else kind
    assert unit
    count = count_of(left, unit)
    if operator in "+-":
        return duration(kind, sql.call(f"integer {operator}", sql.INTEGER, count, count_of(right, unit)))
    amount = rdf.cast(count_of(right, unit) if is_duration(right) else native(right), sql.DECIMAL)
    if operator == "*":
        result = sql.call("decimal * integer", sql.DECIMAL, amount, count)
    else:
        result = sql.call("decimal /", sql.DECIMAL, rdf.cast(count, sql.DECIMAL), amount)
    return computed(kind, result) if kind == rdf.DECIMAL else duration(kind, whole(result))


def whole(number: Scalar) -> Scalar:
    return number if number.type == sql.INTEGER else rdf.cast(sql.call("round", number.type, number), sql.INTEGER)


def _result_kind(operator: str, left: Term, right: Term) -> str | None:
    """The operator mapping of XPath 3.1, appendix B.2, in which a date may also stand for a dateTime."""
    first, second = primitive(left.kind), primitive(right.kind)
    if operator == "-" and ({first, second} <= {rdf.DATE, rdf.DATE_TIME} or first == second == rdf.TIME):
        return rdf.DAY_TIME
    if operator in "+-" and first in (rdf.DATE, rdf.DATE_TIME, rdf.TIME) and is_duration(right):
        return first if first != rdf.TIME or _unit(right) == rdf.DAY_TIME else None
    if not (unit := _unit(left)):
        return None
    if literals.is_number(right):
        return unit if operator in "*/" else None
    return None if _unit(right) != unit or operator == "*" else rdf.DECIMAL if operator == "/" else unit


def _unit(term: Term) -> str | None:
    """Which of the two ordered kinds a duration is of. A constant may be of one by its value."""
    if term.kind == rdf.DURATION and (value := known(term)) and not all(value.key):
        return rdf.YEAR_MONTH if value.key[0] else rdf.DAY_TIME
    return term.kind if term.kind in (rdf.DAY_TIME, rdf.YEAR_MONTH) else None


def _between(start: Term, end: Term) -> Scalar:
    instants = (rdf.spellable(instant(each)) if typed(each) else instant(each) for each in (end, start))
    return _long("-", *map(microseconds, instants))


def units_between(unit: int, start: Term, end: Term) -> Term | None:
    """Ontop's ofn:daysBetween and its like: how many whole units, and negative if the end is earlier."""
    if not {primitive(start.kind), primitive(end.kind)} <= {rdf.DATE, rdf.DATE_TIME}:
        return None
    return computed(XSD + "long", sql.call("quotient", sql.INTEGER, _between(start, end), sql.integer(unit)))


def _moved(operator: str, term: Term, by: Length) -> Term:
    local, zone = moment(term)
    if local.type == sql.TIME:  # by less than a day, so that no year can be out of range
        by = Length(_ZERO, sql.call("remainder", sql.INTEGER, by.microseconds, sql.integer(DAY)))
    by = Length(*(_long(operator, _ZERO, each) for each in by))
    return _term(primitive(term.kind), _timestamp(_later(local, by)), zone)


def _later(local: Scalar, by: Length) -> Scalar:
    if by.months != _ZERO:
        local = sql.call("add_months", sql.TIMESTAMP, rdf.cast(local, sql.TIMESTAMP), by.months)
    return _long("+", microseconds(local), by.microseconds)


def _term(kind: str, timestamp: Scalar, zone: Scalar) -> Term:
    """The local value stays typed, so that the next operator need not parse it."""
    local = rdf.cast(timestamp, SQL_TYPES[kind])
    if zone == _NO_ZONE:
        return computed(kind, local)
    return Term(kind, (local, sql.call("to_zone", sql.ZONE, zone)), _ZONED, sql.not_null(local))


def _timestamp(count: Scalar) -> Scalar:
    if isinstance(count, Const) and isinstance(count.value, int) and (written := text_at(count.value)):
        return Const(written, sql.TIMESTAMP)
    return sql.call("from_microseconds", sql.TIMESTAMP, count)


def _long(operator: str, left: Scalar, right: Scalar) -> Scalar:
    """Arithmetic that stays within 64 bits."""
    if isinstance(left, Const) and isinstance(right, Const):
        if not (isinstance(a := left.value, int) and isinstance(b := right.value, int)):
            return Const(None, sql.INTEGER)
        return sql.integer({"+": a + b, "-": a - b, "*": a * b}[operator])
    if operator != "*" and right == _ZERO:
        return left
    return right if operator == "+" and left == _ZERO else sql.call(f"long {operator}", sql.INTEGER, left, right)


def adjusted(term: Term, zone: Term) -> Term | None:
    """ADJUST: the same instant in another zone; or with the empty string, the same local time in none."""
    if (kind := primitive(term.kind)) not in (rdf.DATE, rdf.DATE_TIME, rdf.TIME):
        return None
    own = moment(term)
    if zone.kind == rdf.STRING:
        return _term(kind, sql.only_if(sql.equal(zone.text, _NO_ZONE), own.local), _NO_ZONE)
    if _unit(zone) != rdf.DAY_TIME:
        return None
    offset = length(zone).microseconds
    if isinstance(offset, Const) and isinstance(offset.value, int):
        valid: Scalar = Const(not offset.value % MINUTE and abs(offset.value) <= MAX_OFFSET * MINUTE, sql.BOOLEAN)
        written: Scalar = sql.text(zone_spelled(offset.value // MINUTE))
    else:
        size = sql.call("abs", sql.INTEGER, offset)
        in_minutes = sql.equal(sql.call("remainder", sql.INTEGER, offset, sql.integer(MINUTE)), _ZERO)
        valid = sql.all_of([in_minutes, sql.test("<=", size, sql.integer(MAX_OFFSET * MINUTE))])
        written = sql.call("offset_text", sql.TEXT, offset)
    shift = sql.cases([(sql.equal(own.zone, _NO_ZONE), _ZERO), (sql.TRUE, _long("-", offset, own.offset))], sql.INTEGER)
    return _term(kind, sql.only_if(valid, _timestamp(_long("+", microseconds(own.local), shift))), written)


def field(name: str, term: Term) -> Term | None:
    """In the value's own zone."""
    if name not in FIELDS.get(primitive(term.kind), ()):
        return None
    kind = rdf.DECIMAL if name == "seconds" else rdf.INTEGER
    return computed(kind, sql.call(name, SQL_TYPES[kind], moment(term).local))


def zone_text(term: Term) -> Term | None:
    return computed(rdf.STRING, sql.only_if(is_well_typed(term), moment(term).zone)) if is_moment(term) else None


def zone_duration(term: Term) -> Term | None:
    if not is_moment(term):
        return None
    own = moment(term)
    has_zone = sql.all_of([is_well_typed(term), sql.negation(sql.equal(own.zone, _NO_ZONE))])
    return duration(rdf.DAY_TIME, sql.only_if(has_zone, own.offset))


def cast(target: str, term: Term) -> Term | None:
    """To a datatype of times or of durations (Functions and Operators 3.1, sections 19.1.3 and 19.1.4)."""
    if term.kind == rdf.STRING:
        text = term.text
        text = sql.text(str(text.value).strip()) if isinstance(text, Const) else sql.capture(text, r"(\S+)")
        return computed(target, sql.only_if(is_well_typed(term._replace(kind=target)), text))
    source = primitive(term.kind)
    if source == target or (target == rdf.DURATION and is_duration(term)):
        return term._replace(kind=target, when=sql.coalesce(is_well_typed(term), sql.FALSE))
    if is_duration(term) and target in DURATION_DATATYPES:
        return duration(target, sql.only_if(is_well_typed(term), count_of(term, target)))
    if source not in (rdf.DATE, rdf.DATE_TIME) or target not in FIELDS or (source, target) == (rdf.DATE, rdf.TIME):
        return None
    local, zone = moment(term)
    if target not in _PARTS:
        return _term(target, local, zone)
    _, _, hyphens, pattern = _PARTS[target]
    part = sql.capture(rdf.lexical(rdf.cast(local, sql.DATE)), pattern)
    return computed(target, sql.concatenation([hyphens, part, zone]))
