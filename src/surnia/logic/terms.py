"""Takes terms apart, and puts them together again from changed parts."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from surnia import model as m
from surnia.model.term import parts

_CONNECTIVES = (m.ObjectIntersectionOf, m.ObjectUnionOf, m.DataIntersectionOf, m.DataUnionOf)


def subterms(terms: Iterable[m.Term]) -> set[m.Term]:
    seen = set(stack := list(terms))
    while stack:
        stack += (new := set(parts(stack.pop())) - seen)
        seen |= new
    return seen


def rebuilt(constructor: type[m.Term], values: list[Any]) -> Any:
    """Operands are sets, so two that have become equal are one; which must not weaken a disjointness."""
    if constructor in (m.DisjointClasses, m.DisjointUnion):
        operands = set()
        for operand in values[-2]:
            while operand in operands:
                operand = m.ObjectIntersectionOf(frozenset({operand, m.THING}))
            operands.add(operand)
        values = [*values[:-2], operands, values[-1]]
    if constructor in _CONNECTIVES and len(set(values[0])) == 1:
        return values[0][0]
    return constructor(*values)
