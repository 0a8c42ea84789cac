"""The values of literals in SQL, and how a function of terms applies to a variable that may be several."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from itertools import product

from surnia.datatypes import times, values
from surnia.datatypes.datatype_map import DATATYPE_SPACE, INTEGER_BOUNDS, PROMOTION
from surnia.datatypes.lexical import LEXICAL, ZONE
from surnia.datatypes.spelling import spelled
from surnia.errors import InputError
from surnia.model.vocabulary import XSD
from surnia.monitoring.polling import poll
from surnia.sql import forms
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.constants import Constant
from surnia.sql.scalars import DIGITS, PLACES, Const, Scalar
from surnia.sql.terms import Term, Value

NUMERIC = PROMOTION
SQL_TYPES = {
    rdf.INTEGER: sql.INTEGER,
    rdf.DECIMAL: sql.DECIMAL,
    rdf.FLOAT: sql.DOUBLE,
    rdf.DOUBLE: sql.DOUBLE,
    rdf.BOOLEAN: sql.BOOLEAN,
    rdf.DATE: sql.DATE,
    rdf.DATE_TIME: sql.TIMESTAMP,
    rdf.TIME: sql.TIME,
    rdf.STRING: sql.TEXT,
}

# The numerals that a type cannot hold, and what it can.
_TOO_LONG = {
    sql.INTEGER: (f"^[^1-9]*[1-9][0-9]{{{DIGITS}}}", f"an integer has at most {DIGITS} digits"),
    sql.DECIMAL: (
        rf"^[^1-9.]*(?:[1-9][0-9]{{{DIGITS - PLACES}}}|\.0{{{PLACES}}}0*[1-9])",
        f"a decimal in arithmetic has {DIGITS - PLACES} digits before the point and {PLACES} after it",
    ),
}


def primitive(kind: str) -> str:
    """The datatype whose operators apply."""
    return rdf.INTEGER if kind in INTEGER_BOUNDS else rdf.DATE_TIME if kind == XSD + "dateTimeStamp" else kind


def is_string(term: Term) -> bool:
    return term.kind == rdf.STRING or term.kind.startswith("@")


def is_number(term: Term) -> bool:
    return primitive(term.kind) in NUMERIC


def is_constant(term: Term) -> bool:
    return isinstance(term.text, Const)


def known(term: Term) -> values.Value | None:
    """The value of a literal that is a constant, and is well-typed."""
    if isinstance(text := term.text, Const) and isinstance(text.value, str):
        with suppress(values.IllTypedError):
            return values.value_of(text.value, term.kind)
    return None


def folded(kind: str, value: values.Value) -> Term:
    """A value that was computed from constants, spelled as a database would spell it."""
    text = spelled(value, kind)[0]
    return rdf.constant(Constant(kind, rdf.spelling(text, SQL_TYPES.get(kind, sql.TEXT))))


def typed(term: Term) -> Scalar | None:
    """The scalar that holds a literal as a value of its datatype, so that it needs no parsing and is well-typed."""
    if term.texts != forms.WHOLE or (scalar := term.arguments[0]).type == sql.TEXT:
        return None
    kind = rdf.DOUBLE if term.kind == rdf.FLOAT else primitive(term.kind)
    return scalar if rdf.NATURAL_KINDS.get(scalar.type) == kind else None


def is_well_typed(term: Term) -> Scalar:
    """For a literal that compares by value. Only a constant is held to the bounds of an integer type."""
    if DATATYPE_SPACE.get(term.kind) == "string" or (typed(term) and not is_constant(term)):
        return sql.TRUE
    if is_constant(term):
        return Const(known(term) is not None, sql.BOOLEAN)
    return sql.matches(term.text, rf"^\s*(?:{LEXICAL[primitive(term.kind)]})\s*$")


def native(term: Term) -> Scalar:
    """The value of a literal whose primitive datatype is in SQL_TYPES; NULL if it is ill-typed.

    A dateTime is in UTC. A date or a time is without its zone.
    """
    sql_type = SQL_TYPES[primitive(term.kind)]
    if sql_type == sql.TEXT:
        return term.text
    if (valid := is_well_typed(term)) == sql.FALSE:
        return Const(None, sql_type)
    if scalar := typed(term):
        return sql.call("in_utc", sql_type, scalar) if scalar.type == sql.INSTANT else scalar
    if (value := known(term)) and (constant := _as_constant(value, sql_type)):
        return constant
    return _parsed(term.text, valid, sql_type)


def _as_constant(value: values.Value, sql_type: str) -> Const | None:
    """None for a time that not every database has, which each then reads in its own way."""
    if sql_type in (sql.DATE, sql.TIME, sql.TIMESTAMP):
        fields = times.fields(value._replace(key=(value.key[0], 0)) if sql_type == sql.TIMESTAMP else value)
        is_plain = 1 <= fields.year <= 9999 and not fields.second * sql.SECOND % 1
        local = times.from_fields(value.space, fields._replace(offset=None))
        return Const(spelled(local)[0], sql_type) if is_plain else None
    if sql_type == sql.BOOLEAN:
        return Const(value.key, sql_type)
    text = spelled(value)[0]
    if sql_type != sql.DOUBLE and len(text.lstrip("-").replace(".", "")) > DIGITS:
        pattern, limit = _TOO_LONG[sql_type]
        if re.match(pattern, text):
            raise InputError(f"{text[:60]} is too long: {limit}", "query")
        text = text[: text.find(".") + 1 + PLACES] if "." in text else text
    return Const(value.key if sql_type == sql.INTEGER else text, sql_type)


def _parsed(text: Scalar, valid: Scalar, sql_type: str) -> Scalar:
    if sql_type == sql.TIMESTAMP:
        return sql.call("read_instant", sql_type, sql.only_if(valid, text))
    if sql_type == sql.TIME:
        text = sql.call("replace", sql.TEXT, text, sql.text(r"^\s*24"), sql.text("00"))
    if sql_type in (sql.DATE, sql.TIME):
        text = without_zone(text)
    if sql_type not in _TOO_LONG:
        return rdf.cast(sql.only_if(valid, text), sql_type)
    pattern, limit = _TOO_LONG[sql_type]
    long = sql.test(">", sql.call("length", sql.INTEGER, text), sql.integer(PLACES))
    unfit, refusal = sql.all_of([long, valid, sql.matches(text, pattern)]), sql.failure(text, f" is too long: {limit}")
    return rdf.cast(sql.cases([(unfit, refusal), (valid, text)], sql.TEXT), sql_type)


def without_zone(text: Scalar) -> Scalar:
    """And without white space."""
    return sql.call("replace", sql.TEXT, text, sql.text(rf"\s+|{ZONE}\s*$"), sql.text(""))


def computed(kind: str, scalar: Scalar) -> Term:
    """A term that is an error where the scalar is NULL. An xsd:float is held as the double of its shortest numeral."""
    if kind == rdf.FLOAT and scalar.type == sql.DOUBLE:
        scalar = sql.call("single_to_double", sql.DOUBLE, sql.call("to_single", sql.SINGLE, scalar))
    return Term(kind, (scalar,), when=sql.not_null(scalar))


def each_case(function: Callable[..., Term | None], *values: Value) -> Value:
    """Apply a function to each combination of terms. None is a type error."""
    results, total = [], all(value.certain for value in values)
    for terms in product(*(value.terms for value in values)):
        poll()
        result = function(*terms)
        total = total and result is not None and result.when == sql.TRUE
        if result is None:
            continue
        when = sql.all_of(term.when for term in terms)
        if len(result.arguments) == 1 and result.when == sql.not_null(result.arguments[0]) != sql.TRUE:
            # Let NULL carry the error, so that the condition does not repeat the arguments at every level.
            guarded = sql.only_if(when, result.arguments[0])
            results.append(result._replace(arguments=(guarded,), when=sql.not_null(guarded)))
        else:
            results.append(result.provided(when))
    return rdf.compact(Value(rdf.value_of(*results).terms, total))


def each_test(function: Callable[..., Scalar], *values: Value) -> Scalar:
    """The same for a condition, where NULL is an error."""
    combinations = product(*(value.terms for value in values))
    branches = [(sql.all_of(term.when for term in terms), function(*terms)) for terms in combinations]
    if all(value.certain for value in values) and len({result for _, result in branches}) == 1:
        return branches[0][1]
    return sql.cases([branch for branch in branches if branch[1] != sql.UNKNOWN], sql.BOOLEAN)
