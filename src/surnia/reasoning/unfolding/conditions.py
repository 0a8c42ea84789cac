"""Data ranges, and the comparisons in a rule's body, as conditions in SQL."""

from __future__ import annotations

from surnia import model as m
from surnia.datatypes.datatype_map import ANY_LITERAL, DATATYPE_FACETS, DATATYPE_SPACE
from surnia.model.table import TermTable
from surnia.model.vocabulary import SWRLB, XSD
from surnia.reasoning.unfolding.abstraction import NotUnfoldableError
from surnia.sparql.literals import is_number, known
from surnia.sparql.order import compare
from surnia.sparql.value_tests import has_value, in_datatype, is_testable
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.constants import IRI, Constant
from surnia.sql.terms import Term

_FACETS = {"minInclusive": ">=", "minExclusive": ">", "maxInclusive": "<=", "maxExclusive": "<"}
_BUILT_INS = {"equal": "=", "lessThan": "<", "lessThanOrEqual": "<=", "greaterThan": ">", "greaterThanOrEqual": ">="}
_UNTESTABLE = "SQL cannot test a data range or built-in"


def constant_of(table: TermTable, term: int) -> Constant:
    """A named individual, or a literal that has a value."""
    if table.constructor(term) is m.NamedIndividual:
        return Constant(IRI, table.string(term))
    if table.constructor(term) is m.Literal:
        text, datatype, language = map(table.string, table.arguments_of(term))
        if known(rdf.constant(found := Constant(f"@{language.lower()}" if language else datatype, text))):
            return found
    raise NotUnfoldableError(_UNTESTABLE)


def in_range(table: TermTable, term: Term, data_range: int) -> sql.Scalar:
    """A literal stands for the range that has only its value."""
    kind, parts = table.constructor(data_range), table.arguments_of(data_range)
    if not term.is_literal or (kind is m.Datatype and table.string(data_range) == ANY_LITERAL):
        return sql.TRUE if term.is_literal else sql.FALSE
    if term.kind[0] != "@" and term.kind not in DATATYPE_SPACE:
        raise NotUnfoldableError(_UNTESTABLE)
    match kind:
        case m.Literal:
            return has_value(term, constant_of(table, data_range))
        case m.DataOneOf | m.DataUnionOf:
            return sql.any_of(in_range(table, term, part) for part in parts)
        case m.DataIntersectionOf:
            return sql.all_of(in_range(table, term, part) for part in parts)
        case m.DataComplementOf:
            return sql.negation(in_range(table, term, parts[0]))
        case m.DatatypeRestriction:
            return sql.all_of(
                [in_range(table, term, parts[0]), *(_within(table, term, parts[0], f) for f in parts[1:])]
            )
    if (iri := table.string(data_range)) not in DATATYPE_FACETS or not is_testable(term.kind, iri):
        raise NotUnfoldableError(_UNTESTABLE)
    return in_datatype(term, iri)


def built_in(iri: str, terms: list[Term]) -> sql.Scalar:
    operator = _BUILT_INS.get(iri.removeprefix(SWRLB))
    if not operator or len(terms) != 2 or not all(map(is_number, terms)):
        raise NotUnfoldableError(_UNTESTABLE)
    return compare(operator, *terms)


def _within(table: TermTable, term: Term, datatype: int, facet: int) -> sql.Scalar:
    name, literal = table.arguments_of(facet)
    operator, bound = _FACETS.get(table.string(name).removeprefix(XSD)), rdf.constant(constant_of(table, literal))
    if not operator or not is_number(bound) or DATATYPE_SPACE[bound.kind] != DATATYPE_SPACE[table.string(datatype)]:
        raise NotUnfoldableError(_UNTESTABLE)
    return compare(operator, term, bound) if is_number(term) else sql.FALSE
