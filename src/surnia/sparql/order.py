"""How SPARQL compares and orders terms (sections 15.1, 17.2 and 17.3). `datatypes.order` is the standard for values."""

from __future__ import annotations

import operator as operators

from surnia.datatypes.datatype_map import DATATYPE_SPACE, NUMBER_SPACES, is_subtype
from surnia.datatypes.order import xpath_compare
from surnia.sparql import times
from surnia.sparql.arithmetic import promoted, widest
from surnia.sparql.literals import (
    NUMERIC,
    is_number,
    is_string,
    is_well_typed,
    known,
    native,
    primitive,
    typed,
)
from surnia.sql import scalars as s
from surnia.sql import terms as k
from surnia.sql.constants import BLANK, IRI
from surnia.sql.scalars import Const, Scalar
from surnia.sql.terms import Term, Value

COMPARISONS = {"=": operators.eq, "<": operators.lt, ">": operators.gt, "<=": operators.le, ">=": operators.ge}


def family(term: Term) -> str | None:
    """Terms of one family compare by value. Those of none are only the same term or not."""
    if is_number(term):
        return "number"
    if times.is_moment(term) or times.is_duration(term) or term.kind == k.BOOLEAN:
        return "dateTime" if term.kind == k.DATE else DATATYPE_SPACE[term.kind]
    return "string" if is_subtype([term.kind], k.STRING) else None


def truth(term: Term) -> Scalar:
    """The effective boolean value."""
    if term.kind == k.BOOLEAN:
        return native(term) if typed(term) else s.coalesce(native(term), s.FALSE)
    if is_string(term):
        return s.test("<>", term.text, s.text(""))
    if not is_number(term):
        return s.UNKNOWN
    zero = Term(k.INTEGER, (s.integer(0),))
    return s.coalesce(s.any_of(compare(sign, term, zero) for sign in "<>"), s.FALSE)


def compare(operator: str, left: Term, right: Term) -> Scalar:
    """`operator` is one of COMPARISONS."""
    first, second = family(left), family(right)
    if first and first == second:
        by_value = _compare_values(operator, first, left, right)
        may_be_ill_typed = s.TRUE not in (is_well_typed(left), is_well_typed(right)) and left.kind == right.kind
        return s.coalesce(by_value, _same_or_error(left, right)) if operator == "=" and may_be_ill_typed else by_value
    if operator != "=":
        return s.UNKNOWN
    if not (left.is_literal and right.is_literal) or "@" in (left.kind[0], right.kind[0]):
        return k.same_term(left, right)
    # Values of two known datatypes that cannot be compared are different (the extension of section 17.3.1).
    if first and second:
        return s.only_if(s.all_of([is_well_typed(left), is_well_typed(right)]), s.FALSE)
    return _same_or_error(left, right)


def _same_or_error(left: Term, right: Term) -> Scalar:
    return s.only_if(k.same_term(left, right), s.TRUE)


def _compare_values(operator: str, shared: str, left: Term, right: Term) -> Scalar:
    if s.FALSE in (is_well_typed(left), is_well_typed(right)):
        return s.UNKNOWN
    if shared != "string" and (first := known(left)) and (second := known(right)):
        if (sign := xpath_compare(first, second)) is None:
            return s.FALSE if operator == "=" or first.space in NUMBER_SPACES else s.UNKNOWN
        return Const(COMPARISONS[operator](sign, 0), s.BOOLEAN)
    if shared == "number":
        return _compare_numbers(operator, left, right)
    if shared == "duration":
        return times.compare_durations(operator, left, right)
    if times.is_moment(left):
        return _test(operator, *times.alike(times.instant(left), times.instant(right)))
    return _test(operator, *(each.text if shared == "string" else native(each) for each in (left, right)))


def _test(operator: str, left: Scalar, right: Scalar) -> Scalar:
    return s.equal(left, right) if operator == "=" else s.test(operator, left, right)


def _compare_numbers(operator: str, left: Term, right: Term) -> Scalar:
    if (kind := widest(left.kind, right.kind)) in (k.FLOAT, k.DOUBLE):
        a, b = promoted(left, kind), promoted(right, kind)
        # SQL has NaN as the greatest number, and SPARQL as comparable to nothing.
        is_first = operator[0] == ">" or (operator == "=" and not isinstance(b, Const))
        greater, lesser, other = (a, b, right) if is_first else (b, a, left)
        is_nan = Const(greater.value == "nan", s.BOOLEAN) if isinstance(greater, Const) else s.test("is_nan", greater)
        error = s.FALSE if is_well_typed(other) == s.TRUE else s.test("<>", lesser, lesser)  # NULL, or else false
        return s.all_of([_test(operator, a, b), s.any_of([s.negation(is_nan), error])])
    if not (_may_be_long(left) or _may_be_long(right)):
        return _test(operator, native(left), native(right))
    # The nearest doubles are in the same order as the numerals. Where they are equal, the digits decide.
    a, b = promoted(left, k.DOUBLE), promoted(right, k.DOUBLE)
    first, second = (s.call("digits", s.TEXT, s.only_if(is_well_typed(each), each.text)) for each in (left, right))
    if operator == "=":
        return s.all_of([s.equal(a, b), s.equal(first, second)])
    ways = [(s.test("<>", a, b), (a, b)), (s.test("<", a, s.integer(0)), (second, first)), (s.TRUE, (first, second))]
    return s.cases([(when, s.test(operator, *sides)) for when, sides in ways], s.BOOLEAN)


def _may_be_long(term: Term) -> bool:
    """Whether a number may have more digits than the database's decimals."""
    if not isinstance(text := term.text, Const):
        return term.kind == k.DECIMAL and not typed(term)
    whole, _, fraction = str(text.value).partition(".")
    return len(fraction) > s.PLACES or len(whole) > s.PLACES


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
            keys.append(s.cases(branches, scalars[0].type))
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
    doubles = [promoted(term, k.DOUBLE) for term in terms]
    if all(primitive(term.kind) in NUMERIC[2:] for term in terms):
        return [doubles]
    return [doubles, [_tie_breaker(term, double) for term, double in zip(terms, doubles, strict=True)]]


def _tie_breaker(term: Term, double: Scalar) -> Scalar:
    """Orders the numerals that have one double, as far as a decimal holds them."""
    if primitive(term.kind) in NUMERIC[2:]:
        return Const(None, s.DECIMAL)
    fits = s.test("<", s.call("abs", s.DOUBLE, double), Const(f"1e{s.DIGITS - s.PLACES}", s.DOUBLE))
    return k.cast(s.only_if(fits, typed(term) or term.text), s.DECIMAL)
