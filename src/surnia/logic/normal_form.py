"""Negation normal form."""

from __future__ import annotations

from typing import Any

from surnia import model as m
from surnia.formats.phrases import term_of
from surnia.logic.terms import rebuilt
from surnia.logic.text import names_of
from surnia.model.term import fold, values_of
from surnia.ontology import Ontology

_PAIRS = (
    (m.ObjectIntersectionOf, m.ObjectUnionOf),
    (m.DataIntersectionOf, m.DataUnionOf),
    (m.ObjectSomeValuesFrom, m.ObjectAllValuesFrom),
    (m.DataSomeValuesFrom, m.DataAllValuesFrom),
)
_DUALS: dict[type[m.Term], type[m.Term]] = {one: other for pair in _PAIRS for one, other in (pair, pair[::-1])}
_OBJECT_COUNTS = (m.ObjectMinCardinality, m.ObjectMaxCardinality, m.ObjectExactCardinality)
_DATA_COUNTS = (m.DataMinCardinality, m.DataMaxCardinality, m.DataExactCardinality)


def nnf(term: str | m.Term, ontology: Ontology | None = None) -> Any:
    """The negation normal form of an expression, or of those in an axiom. Text has the names of the `ontology`.

    A complement then stands only before a class name, an enumeration, a self restriction or an atomic data range.
    """
    return fold(term_of(term, names_of(ontology), m.Term), _forms)[0]


def _forms(term: m.Term, values: list[Any]) -> tuple[Any, Any]:
    """The normal forms of a term and of its complement, from those of its parts."""
    if isinstance(term, m.ObjectComplementOf | m.DataComplementOf):
        return values[0][1], values[0][0]
    kind = type(term)
    same = [_chosen(value, 0) for value in values]
    positive = rebuilt(kind, same)
    if kind in _DUALS:
        return positive, rebuilt(_DUALS[kind], [*same[:-1], _chosen(values[-1], 1)])
    return positive, _complement(positive)


def _chosen(value: Any, side: int) -> Any:
    if isinstance(value, str | int):
        return value
    return [each[side] for each in value] if isinstance(value, list) else value[side]


def _complement(term: Any) -> m.Term | None:
    """Of a term in normal form that has no dual."""
    match term:
        case m.ObjectHasValue(role, individual):
            return m.ObjectAllValuesFrom(role, m.ObjectComplementOf(m.ObjectOneOf(frozenset({individual}))))
        case m.DataHasValue(role, value):
            return m.DataAllValuesFrom((role,), m.DataComplementOf(m.DataOneOf(frozenset({value}))))
        case m.DataRange():
            return m.DataComplementOf(term)
        case m.THING | m.NOTHING:
            return m.NOTHING if term == m.THING else m.THING
        case m.ClassExpression() if type(term) not in (*_OBJECT_COUNTS, *_DATA_COUNTS):
            return m.ObjectComplementOf(term)
        case m.ClassExpression():
            counts: Any = _OBJECT_COUNTS if type(term) in _OBJECT_COUNTS else _DATA_COUNTS
            number, role, filler = values_of(term)
            fewer = [counts[1](number - 1, role, filler)] if number and type(term) is not counts[1] else []
            more = [counts[0](number + 1, role, filler)] if type(term) is not counts[0] else []
            return rebuilt(m.ObjectUnionOf, [fewer + more or [m.NOTHING]])  # type: ignore[no-any-return]
    return None
