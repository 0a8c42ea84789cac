"""Conditions on the values of literals: whether one is in a datatype, or is the constant of a pattern."""

from __future__ import annotations

from collections.abc import Callable

from surnia.datatypes import values
from surnia.datatypes.datatype_map import DATATYPE_SPACE, INTEGER_BOUNDS, LANG_STRING, STRING_PATTERNS, is_subtype
from surnia.model.vocabulary import OWL, XSD
from surnia.sparql import times
from surnia.sparql.casts import within_bounds
from surnia.sparql.literals import is_well_typed, known
from surnia.sparql.order import compare, family
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.constants import Constant
from surnia.sql.terms import Term


def in_datatype(term: Term, datatype: str, spellings: Callable[[str], list[str]] | None = None) -> sql.Scalar:
    """For a datatype of OWL 2 QL. Where `spellings` gives all literals of a kind, their exact values decide."""
    if not term.is_literal:
        return sql.FALSE
    if is_subtype([kind := LANG_STRING if term.kind[0] == "@" else term.kind], datatype):
        return sql.TRUE
    if term.kind[0] == "@" or DATATYPE_SPACE.get(kind) != DATATYPE_SPACE[datatype]:
        return sql.FALSE
    if spellings:
        given = ((text, known(Term(kind, (sql.text(text),)))) for text in spellings(kind))
        return sql.listed(term.text, [text for text, value in given if value and values.in_datatype(value, datatype)])
    if not is_testable(kind, datatype):
        return sql.FALSE
    if datatype in INTEGER_BOUNDS:
        has_fraction = sql.FALSE if kind in INTEGER_BOUNDS else sql.matches(term.text, r"\.0*[1-9]")
        return sql.all_of([is_well_typed(term), sql.negation(has_fraction), within_bounds(datatype, term)])
    if datatype in STRING_PATTERNS:
        return sql.test("xpath_matches", term.text, sql.text(f"^({STRING_PATTERNS[datatype]})$"), sql.text(""))
    if datatype == XSD + "dateTimeStamp":
        return sql.negation(sql.equal(times.moment(term).zone, sql.text("")))
    if datatype in (rdf.DAY_TIME, rdf.YEAR_MONTH):
        other = rdf.DAY_TIME if datatype == rdf.YEAR_MONTH else rdf.YEAR_MONTH
        return sql.equal(times.count_of(term, other), sql.integer(0))
    return sql.FALSE if datatype == LANG_STRING else sql.TRUE


def is_testable(kind: str, datatype: str) -> bool:
    """Whether SQL can tell which literals of a kind are in a datatype. It has no fractions."""
    return kind not in (OWL + "rational", OWL + "real") or not is_subtype([datatype], XSD + "decimal")


def has_value(term: Term, constant: Constant) -> sql.Scalar:
    """A literal in a pattern stands for its value, as in OWL."""
    if DATATYPE_SPACE.get(constant.kind) == "string" and (value := known(rdf.constant(constant))):
        text, language = value.key
        constant = Constant(f"@{language}" if language else rdf.STRING, text)
        term = term._replace(kind=rdf.STRING) if is_subtype([term.kind], rdf.STRING) else term
    wanted = rdf.constant(constant)
    is_by_value = family(wanted) not in (None, "string") and known(wanted) and constant.text != "NaN"
    if is_by_value and DATATYPE_SPACE.get(term.kind) == DATATYPE_SPACE[wanted.kind] and family(term):
        return compare("=", term, wanted)
    return rdf.same_term(term, wanted)
