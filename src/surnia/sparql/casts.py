"""SPARQL's casts (section 17.5), with XPath's for the integer types, times and durations."""

from __future__ import annotations

from surnia.datatypes.datatype_map import INTEGER_BOUNDS
from surnia.sparql import times
from surnia.sparql.arithmetic import promoted
from surnia.sparql.literals import NUMERIC, SQL_TYPES, computed, folded, is_well_typed, known, native, primitive
from surnia.sparql.order import compare, truth
from surnia.sql import scalars as s
from surnia.sql import terms as k
from surnia.sql.constants import BLANK, Constant
from surnia.sql.scalars import Scalar
from surnia.sql.terms import Term


def cast(target: str, term: Term) -> Term | None:
    source, goal = primitive(term.kind), primitive(target)
    if target == k.STRING:
        return _as_string(term)
    if source == k.STRING and (value := known(term._replace(kind=target))):
        return folded(target, value)
    if goal not in (*NUMERIC, k.BOOLEAN):
        return times.cast(target, term)
    if source == k.STRING:
        term, source = Term(goal, (term.text,)), goal
    if source not in (*NUMERIC, k.BOOLEAN):
        return None
    if goal == k.BOOLEAN:
        number = s.only_if(is_well_typed(term), truth(term))
    elif goal == k.INTEGER and source in NUMERIC[1:]:
        number = k.cast(s.call("truncate", SQL_TYPES[source], promoted(term, source)), s.INTEGER)
    elif source == k.BOOLEAN or goal == k.DECIMAL:
        number = k.cast(native(term), SQL_TYPES[goal])
    else:
        number = promoted(term, goal)
    return computed(target, s.only_if(within_bounds(target, Term(goal, (number,))), number))


def within_bounds(datatype: str, number: Term) -> Scalar:
    """Those of an integer type."""
    bounds = zip((">=", "<="), INTEGER_BOUNDS.get(datatype, (None, None)), strict=True)
    limits = ((sign, k.constant(Constant(k.INTEGER, str(bound)))) for sign, bound in bounds if bound is not None)
    return s.all_of(compare(sign, number, limit) for sign, limit in limits)


def _as_string(term: Term) -> Term | None:
    """Functions and Operators 3.1, section 19.1.2."""
    source = primitive(term.kind)
    if source in (k.FLOAT, k.DOUBLE):
        return computed(k.STRING, _double_as_string(native(term)))
    if source in NUMERIC:
        return computed(k.STRING, s.call("plain_number", s.TEXT, native(term)))
    if source == k.BOOLEAN:
        return computed(k.STRING, k.lexical(native(term)))
    return None if source == BLANK else Term(k.STRING, (term.text,))


def _double_as_string(double: Scalar) -> Scalar:
    """Without an exponent from a millionth up to a million. `plain_number` has one below a ten-thousandth."""
    size, plain, scientific = s.call("abs", s.DOUBLE, double), s.call("plain_number", s.TEXT, double), k.lexical(double)
    sign, first, rest = (s.call("capture", s.TEXT, plain, s.text(each)) for each in ("^(-)", "([1-9])", r"\.([0-9]+)"))
    ways = [(s.test(">=", size, s.Const("1e6", s.DOUBLE)), scientific), (s.equal(size, s.integer(0)), plain)]
    ways.append((s.test(">=", size, s.Const("1e-4", s.DOUBLE)), plain))
    for least, zeros in (("1e-5", "0.0000"), ("1e-6", "0.00000")):
        ways.append((s.test(">=", size, s.Const(least, s.DOUBLE)), s.concatenation([sign, s.text(zeros), first, rest])))
    return s.cases([*ways, (s.TRUE, scientific)], s.TEXT)
