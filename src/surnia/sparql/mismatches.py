"""Warnings of what the types in an expression rule out for every row. SPARQL would drop those rows without a word."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from surnia.model.vocabulary import XSD
from surnia.sparql import algebra, times
from surnia.sparql.functions import OFN
from surnia.sparql.literals import is_number, is_well_typed, known
from surnia.sparql.order import family
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.constants import BLANK, IRI, Constant
from surnia.sql.terms import Term, Value

_SIGNS = {"+": "+", "-": "-", "*": "*", "/": "/", "PLUS": "+", "MINUS": "-"}
_DATED = ("YEAR", "MONTH", "DAY", "HOURS", "MINUTES", "SECONDS", "TZ", "TIMEZONE", "ADJUST")


def in_comparison(operator: str, operands: Sequence[algebra.Expression], values: Sequence[Value]) -> list[str]:
    """`operator` may also be != or IN."""
    pairs = list(product(*(value.terms for value in values)))
    if not pairs or any(_may_compare(operator, *pair) for pair in pairs):
        return []
    shown = f"{_shown(operands[0])} {'=' if operator == 'IN' else operator} {_shown(operands[1])}"
    outcome = "cannot tell any rows apart" if operator == "!=" else "holds for no row"
    return [f"{shown} {outcome}, since {_types(operands, values)}{_advice(operands, values)}"]


def in_call(function: str, operands: Sequence[algebra.Expression], values: Sequence[Value]) -> list[str]:
    """For a call that is known to have no result."""
    if not values or not all(value.terms for value in values):
        return []
    shown = _shown(algebra.Apply(function, tuple(operands)))
    if all(isinstance(each, Constant) for each in operands):
        return [f"{shown} is an error"]
    is_numeric = function in (*_SIGNS, "ABS", "CEIL", "FLOOR", "ROUND")
    wanted = rdf.DECIMAL if is_numeric else rdf.DATE_TIME if function in _DATED or function.startswith(OFN) else None
    advice = _advice(operands, values, wanted)
    if function in ("REGEX", "REPLACE") and all(_kinds(value) & {"text", "text with a language"} for value in values):
        return [f"{shown} is an error for every row, since its regular expression, flags or replacement are invalid"]
    return [f"{shown} is an error for every row, since {_types(operands, values)}{advice}"]


def in_total(operand: algebra.Expression, value: Value) -> list[str]:
    """For the argument of SUM or AVG."""
    if not value.terms or any(is_number(term) or term.kind in (rdf.DAY_TIME, rdf.YEAR_MONTH) for term in value.terms):
        return []
    return [f"{_types([operand], [value])}, but is used as a number{_advice([operand], [value], rdf.DECIMAL)}"]


def _may_compare(operator: str, left: Term, right: Term) -> bool:
    if any(family(term) and is_well_typed(term) == sql.FALSE for term in (left, right)):
        return False
    if family(left) and family(left) == family(right):
        return True
    if operator == "!=":  # to tell a literal from an IRI, or one language from another, is a fair use
        are_tagged = left.kind[0] == right.kind[0] == "@"
        return left.kind == right.kind or are_tagged or not (left.is_literal and right.is_literal)
    return operator in ("=", "IN") and (left.kind == right.kind or not (left.is_literal or right.is_literal))


def _types(operands: Sequence[algebra.Expression], values: Sequence[Value]) -> str:
    parts = []
    for operand, value in zip(operands, values, strict=True):
        is_invalid = all(family(term) and is_well_typed(term) == sql.FALSE for term in value.terms)
        parts.append(f"{_shown(operand)} is {'not a valid ' if is_invalid else ''}{' or '.join(sorted(_kinds(value)))}")
    return " and ".join(dict.fromkeys(parts))


def _advice(operands: Sequence[algebra.Expression], values: Sequence[Value], wanted: str | None = None) -> str:
    """How to make a text what it is used as."""
    others = [term for value in values for term in value.terms if family(term) not in (None, "string")]
    wanted = (rdf.DECIMAL if is_number(others[0]) else others[0].kind) if others else wanted
    for operand, value in zip(operands, values, strict=True):
        if wanted and _kinds(value) == {"text"}:
            if not isinstance(operand, Constant):
                return f"; write {_name(wanted)}({_shown(operand)}), or map it so"
            if wanted in (rdf.DATE, rdf.DATE_TIME):
                wanted = rdf.DATE_TIME if "T" in operand.text else rdf.DATE
            is_dated = wanted in times.FIELDS or times.is_duration(others[0] if others else value.terms[0])
            return f"; write {_shown(operand._replace(kind=wanted))}" if is_dated else "; leave out the quotes"
    return ""


def _kinds(value: Value) -> set[str]:
    words = {rdf.STRING: "text", IRI: "an IRI", BLANK: "a blank node"}
    return {words.get(t.kind) or ("text with a language" if t.kind[0] == "@" else _name(t.kind)) for t in value.terms}


def _name(iri: str) -> str:
    for prefix, namespace in (("xsd:", XSD), ("ofn:", OFN)):
        if iri.startswith(namespace):
            return prefix + iri.removeprefix(namespace)
    return f"<{iri}>"


def _shown(expression: algebra.Expression, depth: int = 0) -> str:
    if isinstance(expression, algebra.Variable):
        return "the aggregate" if expression.name.startswith(" ") else f"?{expression.name}"
    if isinstance(expression, Constant):
        kind, text = expression
        if kind == IRI or (kind in (rdf.INTEGER, rdf.DECIMAL) and known(rdf.constant(expression))):
            return _name(text) if kind == IRI else text
        return f'"{text[:40]}"' + ("" if kind == rdf.STRING else kind if kind[0] == "@" else f"^^{_name(kind)}")
    if isinstance(expression, algebra.Exists) or depth > 1:
        return "..."
    name, parts = expression.function, [_shown(each, depth + 1) for each in expression.arguments]
    if len(parts) == 2 and not name[0].isalpha():
        return f"({parts[0]} {name} {parts[1]})"
    return f"{_SIGNS.get(name) or (_name(name) if ':' in name else name)}({', '.join(parts)})"
