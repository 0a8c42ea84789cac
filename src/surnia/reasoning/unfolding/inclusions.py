"""Axioms outside OWL 2 EL in fewer forms, which say the same."""

from __future__ import annotations

from collections.abc import Iterator

from surnia import model as m
from surnia.model.table import TermTable

_DENIED = {m.NegativeObjectPropertyAssertion: m.ObjectHasValue, m.NegativeDataPropertyAssertion: m.DataHasValue}


def conjuncts(table: TermTable, expression: int) -> list[int]:
    if table.constructor(expression) is not m.ObjectIntersectionOf:
        return [expression]
    return [each for part in table.arguments_of(expression) for each in conjuncts(table, part)]


def definition(table: TermTable, axiom: int) -> tuple[int, int] | None:
    """A class, and the expression to which an axiom makes it equivalent."""
    if table.constructor(axiom) is m.EquivalentClasses and len(parts := table.arguments_of(axiom)) == 2:
        name, expression = sorted(parts, key=lambda part: table.constructor(part) is not m.Class)
        is_built_in = name in (table.intern(m.THING), table.intern(m.NOTHING))
        if table.constructor(name) is m.Class and table.constructor(expression) is not m.Class and not is_built_in:
            return name, expression
    return None


def simplified(table: TermTable, axiom: int) -> Iterator[int]:
    """Without disjoint unions, and with an inclusion in place of an assertion or a conjunction of conclusions."""
    kind, parts = table.constructor(axiom), table.arguments_of(axiom)
    if kind is m.DisjointUnion:
        yield table.make(m.EquivalentClasses, parts[0], table.make(m.ObjectUnionOf, *parts[1:]))
        yield table.make(m.DisjointClasses, *parts[1:])
    elif kind in _DENIED:
        denied = table.make(m.ObjectComplementOf, table.make(_DENIED[kind], parts[0], parts[2]))
        yield table.make(m.SubClassOf, table.make(m.ObjectOneOf, parts[1]), denied)
    elif kind in (m.SubClassOf, m.ClassAssertion):
        lower, upper = parts if kind is m.SubClassOf else (table.make(m.ObjectOneOf, parts[1]), parts[0])
        yield from (table.make(m.SubClassOf, lower, each) for each in conjuncts(table, upper))
    else:
        yield axiom
