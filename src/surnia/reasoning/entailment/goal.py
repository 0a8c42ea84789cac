"""A subsumption to be proved, as model objects, and shorthands for building one."""

from __future__ import annotations

from typing import NamedTuple

from surnia import model as m
from surnia.model.probes import Subsumption
from surnia.model.table import TermTable


class Goal(NamedTuple):
    sub: m.ClassExpression | m.Individual
    sup: m.ClassExpression | m.Individual
    given: tuple[m.Axiom, ...] = ()

    def interned(self, table: TermTable) -> Subsumption:
        return Subsumption(table.intern(self.sub), table.intern(self.sup), tuple(map(table.intern, self.given)))


def both(*operands: m.ClassExpression) -> m.ClassExpression:
    return m.ObjectIntersectionOf(frozenset(operands)) if operands else m.THING


def some(role: m.ObjectPropertyExpression, filler: m.ClassExpression) -> m.ClassExpression:
    return m.ObjectSomeValuesFrom(role, filler)


def just(individual: m.Individual) -> m.ClassExpression:
    return m.ObjectOneOf(frozenset({individual}))


def inverse(role: m.ObjectPropertyExpression) -> m.ObjectPropertyExpression:
    return m.ObjectInverseOf(role) if isinstance(role, m.ObjectProperty) else role.property  # type: ignore[attr-defined]
