"""How SPARQL compares and orders terms (sections 15.1, 17.2 and 17.3). `datatypes.order` is the standard for values."""

from __future__ import annotations

import operator as operators

from surnia.datatypes.datatype_map import DATATYPE_SPACE, NUMBER_SPACES, is_subtype
from surnia.datatypes.order import xpath_compare
from surnia.sparql import literals, times
from surnia.sparql.arithmetic import promoted, widest
from surnia.sparql.literals import NUMERIC, is_number, is_string, is_well_typed, known, native, typed
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.constants import BLANK, IRI
from surnia.sql.scalars import Const, Scalar
from surnia.sql.terms import Term, Value

COMPARISONS = {"=": operators.eq, "<": operators.lt, ">": operators.gt, "<=": operators.le, ">=": operators.ge}


def family(term: Term) -> str | None:
    """Terms of one family compare by value. Those of none are only the same term or not."""
    if is_number(term):
        return "number"
    if times.is_moment(term) or times.is_duration(term) or term.kind == rdf.BOOLEAN:
        return "dateTime" if term.kind == rdf.DATE else DATATYPE_SPACE[term.kind]
    return "string" if is_subtype([term.kind], rdf.STRING) else None


def truth(term: Term) -> Scalar:
    """The effective boolean value."""
    if term.kind == rdf.BOOLEAN:
        return native(term) if typed(term) else sql.coalesce(native(term), sql.FALSE)
    if is_string(term):
        return sql.test("<>", term.text, sql.text(""))
    if not is_number(term):
        return sql.UNKNOWN
    zero = Term(rdf.INTEGER, (sql.integer(0),))
    return sql.coalesce(sql.any_of(compare(sign, term, zero) for sign in "<>"), sql.FALSE)


def compare(operator: str, left: Term, right: Term) -> Scalar:
    """`operator` is one of COMPARISONS."""
    first, second = family(left), family(right)
    if first and first == second:
        by_value = _compare_values(operator, first, left, right)
        may_be_ill_typed = sql.TRUE not in (is_well_typed(left), is_well_typed(right)) and left.kind == right.kind
        return sql.coalesce(by_value, _same_or_error(left, right)) if operator == "=" and may_be_ill_typed else by_value
    if operator != "=":
        return sql.UNKNOWN
    if not (left.is_literal and right.is_literal) or "@" in (left.kind[0], right.kind[0]):
        return rdf.same_term(left, right)
    # Values of two known datatypes that cannot be compared are different (the extension of section 17.3.1).
    if first and second:
        return sql.only_if(sql.all_of([is_well_typed(left), is_well_typed(right)]), sql.FALSE)
    return _same_or_error(left, right)


def _same_or_error(left: Term, right: Term) -> Scalar:
    return sql.only_if(rdf.same_term(left, right), sql.TRUE)


def _compare_values(operator: str, shared: str, left: Term, right: Term) -> Scalar:
    if sql.FALSE in (is_well_typed(left), is_well_typed(right)):
        return sql.UNKNOWN
    if shared != "string" and (first := known(left)) and (second := known(right)):
        if (sign := xpath_compare(first, second)) is None:
            return sql.FALSE if operator == "=" or first.space in NUMBER_SPACES else sql.UNKNOWN
        return Const(COMPARISONS[operator](sign, 0), sql.BOOLEAN)
    if shared == "number":
        return _compare_numbers(operator, left, right)
    if shared == "duration":
        return times.compare_durations(operator, left, right)
    if times.is_moment(left):
        return _test(operator, *times.alike(times.instant(left), times.instant(right)))
    return _test(operator, *(each.text if shared == "string" else native(each) for each in (left, right)))


def _test(operator: str, left: Scalar, right: Scalar) -> Scalar:
    return sql.equal(left, right) if operator == "=" else sql.test(operator, left, right)


def _compare_numbers(operator: str, left: Term, right: Term) -> Scalar:
    if (kind := widest(left.kind, right.kind)) in (rdf.FLOAT, rdf.DOUBLE):
        a, b = promoted(left, kind), promoted(right, kind)
        # SQL has NaN as the greatest number, and SPARQL as comparable to nothing.
        is_first = operator[0] == ">" or (operator == "=" and not isinstance(b, Const))
        greater, lesser, other = (a, b, right) if is_first else (b, a, left)
        is_known = isinstance(greater, Const)
        is_nan = Const(greater == Const("nan", sql.DOUBLE), sql.BOOLEAN) if is_known else sql.test("is_nan", greater)
        error = sql.FALSE if is_well_typed(other) == sql.TRUE else sql.test("<>", lesser, lesser)  # NULL, or else false
        return sql.all_of([_test(operator, a, b), sql.any_of([sql.negation(is_nan), error])])
    if not (_may_be_long(left) or _may_be_long(right)):
        return _test(operator, native(left), native(right))
    # The nearest doubles are in the same order as the numerals. Where they are equal, the digits decide.
    a, b = promoted(left, rdf.DOUBLE), promoted(right, rdf.DOUBLE)
    numerals = (sql.only_if(is_well_typed(each), each.text) for each in (left, right))
    first, second = (sql.call("digits", sql.TEXT, each) for each in numerals)
    if operator == "=":
        return sql.all_of([sql.equal(a, b), sql.equal(first, second)])
    differ, is_negative = sql.test("<>", a, b), sql.test("<", a, sql.integer(0))
    ways = [(differ, (a, b)), (is_negative, (second, first)), (sql.TRUE, (first, second))]
    return sql.cases([(when, sql.test(operator, *sides)) for when, sides in ways], sql.BOOLEAN)


def _may_be_long(term: Term) -> bool:
    """Whether a number may have more digits than the database's decimals."""
    if not isinstance(text := term.text, Const):
        return term.kind == rdf.DECIMAL and not typed(term)
    whole, _, fraction = str(text.value).partition(".")
    return len(fraction) > sql.PLACES or len(whole) > sql.PLACES


def sort_keys(value: Value) -> list[Scalar]:
    """Blank nodes, IRIs and literals, in that order; literals by value where they have one."""
    groups: dict[tuple[int, str], list[Term]] = {}
    for term in value.terms:
        rank = 0 if term.kind == BLANK else 1 if term.kind == IRI else 2 if is_number(term) else 3
        place = (4, "") if is_string(term) or family(term) == "string" else (rank, family(term) or term.kind)
        groups.setdefault(place, []).append(term)
    keys = []
    # The greatest group comes first, as a row of another has NULL there, which is least.
    for (_, shared), terms in sorted(groups.items(), reverse=True):
        for scalars in _keys(shared, terms):
            branches = [(term.when, key) for term, key in zip(terms, scalars, strict=True)]
            keys.append(sql.cases(branches, scalars[0].type))
    return [key for key in keys if not isinstance(key, Const)]


def _keys(shared: str, terms: list[Term]) -> list[list[Scalar]]:
    """For each key of a family, what it is for each term."""
    if len(terms) == 1 and (scalar := typed(terms[0])):
        return [[scalar]]
    if shared == "number":
        return _number_keys(terms)
    if shared == "duration":
        return [[times.duration_key(term) for term in terms]]
    if times.is_moment(terms[0]):
        return [times.alike(*map(times.instant, terms))]
    return [[native(term) if shared == "boolean" else term.text for term in terms]]


def _number_keys(terms: list[Term]) -> list[list[Scalar]]:
    kind = widest(*(term.kind for term in terms))
    if kind in NUMERIC[:2] and not any(map(_may_be_long, terms)):
        return [[promoted(term, kind) for term in terms]]
    doubles = [promoted(term, rdf.DOUBLE) for term in terms]
    if all(literals.primitive(term.kind) in NUMERIC[2:] for term in terms):
        return [doubles]
    return [doubles, [_tie_breaker(term, double) for term, double in zip(terms, doubles, strict=True)]]


def _tie_breaker(term: Term, double: Scalar) -> Scalar:
    """Orders the numerals that have one double, as far as a decimal holds them."""
    if literals.primitive(term.kind) in NUMERIC[2:]:
        return Const(None, sql.DECIMAL)
    fits = sql.test("<", sql.call("abs", sql.DOUBLE, double), Const(f"1e{sql.DIGITS - sql.PLACES}", sql.DOUBLE))
    return rdf.cast(sql.only_if(fits, typed(term) or term.text), sql.DECIMAL)
