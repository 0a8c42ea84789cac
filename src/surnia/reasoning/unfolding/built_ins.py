"""The built-ins of SWRL in SQL, where an operator of SPARQL has the same meaning."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import partial, reduce

from surnia.datatypes.built_ins.functions import FUNCTIONS, PREDICATES
from surnia.datatypes.built_ins.relations import can_bind, problem
from surnia.datatypes.datatype_map import DATATYPE_SPACE
from surnia.model.vocabulary import SWRLB
from surnia.reasoning.unfolding.conditions import UNTESTABLE
from surnia.reasoning.unfolding.refusal import NotUnfoldableError
from surnia.sparql import arithmetic, functions, times
from surnia.sparql.literals import is_constant, is_number, known, primitive, typed
from surnia.sparql.order import compare, family
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.terms import Term

_ORDERS = {"equal": "=", "lessThan": "<", "lessThanOrEqual": "<=", "greaterThan": ">", "greaterThanOrEqual": ">="}
_SORTS = {rdf.STRING: "s", rdf.BOOLEAN: "b", rdf.DATE: "D", rdf.TIME: "T", rdf.DATE_TIME: "I"}
_SORTS |= {rdf.YEAR_MONTH: "y", rdf.DAY_TIME: "d"}
_TESTS = {"contains": "CONTAINS", "startsWith": "STRSTARTS", "endsWith": "STRENDS", "matches": "REGEX"}
_UNARY = {"abs": "ABS", "ceiling": "CEIL", "floor": "FLOOR", "round": "ROUND", "unaryMinus": "MINUS"}
_UNARY |= {"unaryPlus": "PLUS", "stringLength": "STRLEN", "upperCase": "UCASE", "lowerCase": "LCASE"}
_OPERATORS = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/"}  # with which those for times begin too
_PARTS = {"date": rdf.DATE, "dateTime": rdf.DATE_TIME, "time": rdf.TIME}


def is_ready(iri: str, terms: Sequence[Term | None]) -> bool:
    """Whether the arguments that are known determine the others."""
    unknown = [at for at, term in enumerate(terms) if term is None]
    return not unknown or can_bind(iri.removeprefix(SWRLB), unknown)


def solved(iri: str, terms: Sequence[Term | None]) -> tuple[sql.Scalar, list[Term | None]]:
    """The condition under which an atom that `is_ready` holds, and then all its arguments."""
    name, (first, *rest) = iri.removeprefix(SWRLB), terms
    known_terms = [each for each in terms if each]
    if problem(iri, len(terms)):
        raise NotUnfoldableError(UNTESTABLE)
    if name in (*_ORDERS, "notEqual"):
        return (_compared(name, *known_terms), [*terms]) if all(terms) else (sql.TRUE, [known_terms[0]] * 2)
    if name in PREDICATES:
        return _tested(name, known_terms), [*terms]
    if name in _PARTS and first:
        results = [first, *_parts(_PARTS[name], first)]
    elif name in FUNCTIONS:
        results = [_computed(name, [each for each in rest if each]), *rest]
    else:
        raise NotUnfoldableError(UNTESTABLE)
    conditions, found = [], []
    for given, result in zip(terms, results, strict=False):
        if result is None:
            return sql.FALSE, [*terms]
        conditions += [result.when, _compared("equal", given, result) if given and given is not result else sql.TRUE]
        found.append(given or result._replace(when=sql.TRUE))
    return sql.all_of(conditions), [*found]


def same_value(left: Term, right: Term) -> sql.Scalar:
    """As OWL has it, for which a decimal is no double, and a time differs from that of the same instant elsewhere."""
    if DATATYPE_SPACE.get(left.kind) == DATATYPE_SPACE.get(right.kind) == "real":
        return _compared("equal", left, right)
    if left.kind != right.kind or not (left.kind == rdf.STRING or (typed(left) and typed(right))):
        raise NotUnfoldableError(UNTESTABLE)
    return rdf.same_term(left, right)


def _compared(name: str, left: Term, right: Term) -> sql.Scalar:
    if name == "notEqual":
        return sql.negation(_compared("equal", left, right))
    if not (family(left) and family(right)):
        raise NotUnfoldableError(UNTESTABLE)
    return compare(_ORDERS[name], left, right) if family(left) == family(right) else sql.FALSE


def _tested(name: str, terms: list[Term]) -> sql.Scalar:
    if name not in _TESTS or (name == "matches" and not all(map(is_constant, terms[1:]))):
        raise NotUnfoldableError(UNTESTABLE)
    return functions.TESTS[_TESTS[name]](*terms) if _fit(PREDICATES[name][0], terms) else sql.FALSE


def _computed(name: str, terms: list[Term]) -> Term | None:
    """None for arguments of the wrong sorts."""
    operator = next((sign for start, sign in _OPERATORS.items() if name.startswith(start)), None)
    is_square = name == "pow" and terms[1].kind == rdf.INTEGER and (power := known(terms[1])) and power.key == 2
    function: Callable[..., Term | None]
    if operator and "YieldingYearMonth" not in name:
        function = partial(_folded, operator)
    elif is_square:
        function = lambda base, _: _folded("*", base, base)  # noqa: E731
    elif name in _UNARY or name == "stringConcat":
        function = functions.FUNCTIONS[_UNARY.get(name, "CONCAT")]
    else:
        raise NotUnfoldableError(UNTESTABLE)
    return function(*terms) if _fit(FUNCTIONS[name][0], terms) else None


def _folded(operator: str, *terms: Term) -> Term | None:
    def step(left: Term | None, right: Term) -> Term | None:
        if left is None:
            return None
        if not (is_number(left) and is_number(right)):
            return (found := times.calculated(operator, left, right)) and found.provided(left.when)
        return next(iter(arithmetic.calculated(operator, rdf.value_of(left), rdf.value_of(right)).terms), None)

    first: Term | None = terms[0]
    return reduce(step, terms[1:], first)


def _parts(kind: str, whole: Term) -> list[Term | None]:
    if _sort(whole) != _SORTS[kind]:
        return [None]
    if not typed(whole):  # its zone could be spelled in another way
        raise NotUnfoldableError(UNTESTABLE)
    return [*(times.field(name, whole) for name in times.FIELDS[kind]), times.zone_text(whole)]


def _fit(sorts: str, terms: list[Term]) -> bool:
    return re.fullmatch(sorts, "".join(map(_sort, terms))) is not None


def _sort(term: Term) -> str:
    """As in `datatypes.built_ins.functions`."""
    if not is_number(term) and primitive(term.kind) not in _SORTS:
        raise NotUnfoldableError(UNTESTABLE)
    return "n" if is_number(term) else _SORTS[primitive(term.kind)]
