"""SPARQL's casts (section 17.5), with XPath's for the integer types, times and durations."""

from __future__ import annotations

from surnia.datatypes.datatype_map import INTEGER_BOUNDS
from surnia.sparql import times
from surnia.sparql.arithmetic import promoted
from surnia.sparql.literals import NUMERIC, SQL_TYPES, computed, folded, is_well_typed, known, native, primitive
from surnia.sparql.order import compare, truth
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.constants import BLANK, Constant
from surnia.sql.scalars import Scalar
from surnia.sql.terms import Term


def cast(target: str, term: Term) -> Term | None:
    source, goal = primitive(term.kind), primitive(target)
    if target == rdf.STRING:
        return _as_string(term)
    if source == rdf.STRING and (value := known(term._replace(kind=target))):
        return folded(target, value)
    if goal not in (*NUMERIC, rdf.BOOLEAN):
        return times.cast(target, term)
    if source == rdf.STRING:
        term, source = Term(goal, (term.text,)), goal
    if source not in (*NUMERIC, rdf.BOOLEAN):
        return None
    if goal == rdf.BOOLEAN:
        number = sql.only_if(is_well_typed(term), truth(term))
    elif goal == rdf.INTEGER and source in NUMERIC[1:]:
        number = rdf.cast(sql.call("truncate", SQL_TYPES[source], promoted(term, source)), sql.INTEGER)
    elif source == rdf.BOOLEAN or goal == rdf.DECIMAL:
        number = rdf.cast(native(term), SQL_TYPES[goal])
    else:
        number = promoted(term, goal)
    return computed(target, sql.only_if(within_bounds(target, Term(goal, (number,))), number))


def within_bounds(datatype: str, number: Term) -> Scalar:
    """Those of an integer type."""
    bounds = zip((">=", "<="), INTEGER_BOUNDS.get(datatype, (None, None)), strict=True)
    limits = ((sign, rdf.constant(Constant(rdf.INTEGER, str(bound)))) for sign, bound in bounds if bound is not None)
    return sql.all_of(compare(sign, number, limit) for sign, limit in limits)


def _as_string(term: Term) -> Term | None:
    """Functions and Operators 3.1, section 19.1.2."""
    source = primitive(term.kind)
    if source in (rdf.FLOAT, rdf.DOUBLE):
        return computed(rdf.STRING, _double_as_string(native(term)))
    if source in NUMERIC:
        return computed(rdf.STRING, sql.call("plain_number", sql.TEXT, native(term)))
    if source == rdf.BOOLEAN:
        return computed(rdf.STRING, rdf.lexical(native(term)))
    return None if source == BLANK else Term(rdf.STRING, (term.text,))


def _double_as_string(double: Scalar) -> Scalar:
    """Without an exponent from a millionth up to a million. `plain_number` has one below a ten-thousandth."""
    size, plain = sql.call("abs", sql.DOUBLE, double), sql.call("plain_number", sql.TEXT, double)
    sign, first, rest = (sql.capture(plain, each) for each in ("^(-)", "([1-9])", r"\.([0-9]+)"))
    large, usual, small, smaller = (
        sql.test(">=", size, sql.Const(least, sql.DOUBLE)) for least in ("1e6", "1e-4", "1e-5", "1e-6")
    )
    ways = [(large, scientific := rdf.lexical(double)), (sql.equal(size, sql.integer(0)), plain), (usual, plain)]
    for when, zeros in ((small, "0.0000"), (smaller, "0.00000")):
        ways.append((when, sql.concatenation([sign, zeros, first, rest])))
    return sql.cases([*ways, (sql.TRUE, scientific)], sql.TEXT)
