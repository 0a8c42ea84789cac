"""XPath's operators on numbers, in SQL. Constants are computed by `datatypes.arithmetic`, which is the standard."""

from __future__ import annotations

from fractions import Fraction
from functools import partial

from surnia.datatypes import arithmetic, values
from surnia.sparql import literals
from surnia.sparql.literals import NUMERIC, SQL_TYPES, computed, each_case, known, native, primitive
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.scalars import Const, Scalar
from surnia.sql.terms import Term, Value

OPERATORS = {"+": arithmetic.add, "-": arithmetic.subtract, "*": arithmetic.multiply, "/": arithmetic.divide}


def widest(*kinds: str) -> str:
    return max(map(primitive, kinds), key=NUMERIC.index)


def promoted(term: Term, kind: str) -> Scalar:
    """A number as one of a datatype that is at least as wide. An xsd:float is the double of the very same value."""
    if kind in (rdf.INTEGER, rdf.DECIMAL):
        return rdf.cast(native(term), SQL_TYPES[kind])
    is_single = rdf.FLOAT in (kind, term.kind) and term.kind != rdf.DOUBLE
    if value := known(term):
        nearest = values.floating("float" if is_single else "double", values.number(value))
        return Const(repr(values.number(nearest)), sql.DOUBLE)
    # A numeral is read as a double at once, since that takes any number of digits.
    double = rdf.cast(literals.typed(term) or sql.only_if(literals.is_well_typed(term), term.text), sql.DOUBLE)
    return rdf.cast(sql.call("to_single", sql.SINGLE, double), sql.DOUBLE) if is_single else double


def calculated(operator: str, left: Value, right: Value) -> Value:
    """On the terms that are numbers. One result for each datatype, as one for each pair would grow exponentially."""
    sides = [[term for term in value.terms if literals.is_number(term)] for value in (left, right)]
    if all(len(side) == 1 for side in sides):
        return each_case(partial(_on_terms, operator), *(rdf.value_of(*side) for side in sides))
    results = []
    narrower: Scalar = sql.FALSE  # whether both operands are of a datatype that was dealt with
    for kind in sorted({primitive(term.kind) for side in sides for term in side}, key=NUMERIC.index):
        operands = [_as_one([term for term in side if widest(term.kind, kind) == kind], kind) for side in sides]
        for term in each_case(partial(_on_terms, operator), *operands).terms:
            (number,) = term.arguments
            number = sql.only_if(sql.negation(narrower), sql.only_if(term.when, number))
            results.append(Term(term.kind, (number,), when=sql.not_null(number)))
        narrower = sql.all_of(each.bound for each in operands)
    return rdf.compact(rdf.value_of(*results))


def _as_one(numbers: list[Term], kind: str) -> Value:
    if len(numbers) <= 1:
        return rdf.value_of(*numbers)
    number = sql.coalesce(*(sql.only_if(term.when, promoted(term, kind)) for term in numbers))
    return rdf.value_of(Term(kind, (number,), when=sql.not_null(number)))


def _on_terms(operator: str, left: Term, right: Term) -> Term | None:
    kind = widest(left.kind, right.kind, rdf.DECIMAL if operator == "/" else rdf.INTEGER)
    if known(left) and known(right):
        return from_constants(operator, kind, left, right)
    if (operator, kind) == ("*", rdf.DECIMAL) and rdf.INTEGER in (primitive(left.kind), primitive(right.kind)):
        decimal, integer = sorted((native(left), native(right)), key=lambda each: each.type != sql.DECIMAL)
        return computed(kind, sql.call("decimal * integer", sql.DECIMAL, decimal, integer))
    sql_type = SQL_TYPES[kind]
    return computed(kind, sql.call(f"{sql_type} {operator}", sql_type, promoted(left, kind), promoted(right, kind)))


def from_constants(operator: str, kind: str, left: Term, right: Term) -> Term | None:
    first, second = known(left), known(right)
    assert first and second
    try:
        value = OPERATORS[operator](first, second)
        is_quotient = (operator, kind) == ("/", rdf.DECIMAL)
        return literals.folded(kind, values.Value("real", rounded(value.key)) if is_quotient else value)
    except (ArithmeticError, ValueError):
        return None


def rounded(amount: Fraction | int) -> Fraction | int:
    """To the places of a quotient in SQL, and a half away from zero."""
    size = Fraction(arithmetic.half_up(abs(amount) * 10**sql.PLACES), 10**sql.PLACES)
    return values.exact(-size if amount < 0 else size)  # type: ignore[no-any-return]


def on_number(operator: str | None, term: Term) -> Term | None:
    """`operator` is the name of a template. None is unary plus."""
    if not literals.is_number(term):
        return None
    if operator == "minus" and (value := known(term)) and value.space == "real":
        return literals.folded(primitive(term.kind), value._replace(key=-value.key))
    number = promoted(term, kind := primitive(term.kind))
    unchanged = operator is None or (number.type == sql.INTEGER and operator in ("ceil", "floor", "round"))
    return computed(kind, number if unchanged else sql.call(str(operator), number.type, number))
