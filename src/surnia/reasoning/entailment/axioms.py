"""For each kind of axiom, the subsumptions that all hold exactly if it follows.

They stay within OWL 2 EL wherever they can, so that saturation can answer them.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise, permutations
from typing import TypeVar

from surnia import model as m
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.probes import ALSO_MARKED, MARKED, MARKED_VALUE, SOMEONE, internal
from surnia.reasoning.entailment.goal import Goal, both, inverse, just, some
from surnia.reasoning.entailment.rules import key_as_rule, rule_goal

_T = TypeVar("_T")
_SPARE = m.DataProperty(internal("spare"))


def goals(axiom: m.Axiom) -> Iterator[Goal]:
    """Declarations and annotations have none: they follow from anything."""
    match axiom:
        case m.ClassAxiom():
            yield from _class_goals(axiom)
        case m.ObjectPropertyAxiom():
            yield from _object_property_goals(axiom)
        case m.DataPropertyAxiom():
            yield from _data_property_goals(axiom)
        case m.Assertion():
            yield from _assertion_goals(axiom)
        case m.DatatypeDefinition(datatype, defined):
            for first, second in permutations((datatype, defined)):
                yield Goal(m.DataAllValuesFrom((_SPARE,), first), m.DataAllValuesFrom((_SPARE,), second))
        case m.HasKey():
            yield rule_goal(key_as_rule(axiom))
        case m.DLSafeRule():
            yield rule_goal(axiom)


def pairs(operands: Iterable[_T]) -> Iterable[tuple[_T, _T]]:
    """All pairs. A sole operand stands for itself twice."""
    listed = list(operands)
    return combinations(listed * 2 if len(listed) == 1 else listed, 2)


def _cycle(operands: Iterable[_T]) -> Iterable[tuple[_T, _T]]:
    listed = list(operands)
    return pairwise(listed + listed[:1])


def _class_goals(axiom: m.ClassAxiom) -> Iterator[Goal]:
    match axiom:
        case m.SubClassOf(sub, sup):
            yield Goal(sub, sup)
        case m.EquivalentClasses(operands):
            yield from (Goal(sub, sup) for sub, sup in _cycle(operands))
        case m.DisjointClasses(operands):
            yield from (Goal(both(*pair), m.NOTHING) for pair in pairs(operands))
        case m.DisjointUnion(union, operands):
            yield from _class_goals(m.EquivalentClasses(frozenset({union, m.ObjectUnionOf(operands)})))
            yield from _class_goals(m.DisjointClasses(operands))


def _object_property_goals(axiom: m.ObjectPropertyAxiom) -> Iterator[Goal]:
    match axiom:
        case m.SubObjectPropertyOf(m.ObjectPropertyChain(roles), sup):
            yield _inclusion(roles, sup)
        case m.SubObjectPropertyOf(m.ObjectPropertyExpression() as sub, sup):
            yield _inclusion((sub,), sup)
        case m.EquivalentObjectProperties(operands):
            yield from (_inclusion((sub,), sup) for sub, sup in _cycle(operands))
        case m.TransitiveObjectProperty(role):
            yield _inclusion((role, role), role)
        case m.InverseObjectProperties(first, second):
            yield from (_leads_back(first, second), _leads_back(second, first))
        case m.SymmetricObjectProperty(role):
            yield _leads_back(role, role)
        case m.ObjectPropertyDomain(role, domain):
            yield Goal(some(role, m.THING), domain)
        case m.ObjectPropertyRange(role, filler):
            yield Goal(some(role, MARKED), some(role, both(MARKED, filler)))
        case m.FunctionalObjectProperty(role):
            yield _functional(role)
        case m.InverseFunctionalObjectProperty(role):
            yield _functional(inverse(role))
        case m.ReflexiveObjectProperty(role):
            yield Goal(MARKED, some(role, MARKED))
        case m.IrreflexiveObjectProperty(role):
            yield Goal(both(just(SOMEONE), some(role, just(SOMEONE))), m.NOTHING)
        case m.AsymmetricObjectProperty(role):
            yield Goal(both(just(SOMEONE), some(role, some(role, just(SOMEONE)))), m.NOTHING)
        case m.DisjointObjectProperties(operands):
            for pair in pairs(operands):
                yield Goal(both(*(some(role, just(SOMEONE)) for role in pair)), m.NOTHING)


def _inclusion(path: tuple[m.ObjectPropertyExpression, ...], role: m.ObjectPropertyExpression) -> Goal:
    start: m.ClassExpression = MARKED
    for step in reversed(path):
        start = some(step, start)
    return Goal(start, some(role, MARKED))


def _leads_back(there: m.ObjectPropertyExpression, back: m.ObjectPropertyExpression) -> Goal:
    return Goal(both(ALSO_MARKED, some(there, MARKED)), some(there, both(MARKED, some(back, ALSO_MARKED))))


def _functional(role: m.ObjectPropertyExpression) -> Goal:
    return Goal(both(some(role, MARKED), some(role, ALSO_MARKED)), some(role, both(MARKED, ALSO_MARKED)))


def _data_property_goals(axiom: m.DataPropertyAxiom) -> Iterator[Goal]:
    def has(role: m.DataProperty, filler: m.DataRange = TOP_DATATYPE) -> m.ClassExpression:
        return m.DataSomeValuesFrom((role,), filler)

    match axiom:
        case m.SubDataPropertyOf(sub, sup):
            yield Goal(has(sub, MARKED_VALUE), has(sup, MARKED_VALUE))
        case m.EquivalentDataProperties(operands):
            yield from (Goal(has(sub, MARKED_VALUE), has(sup, MARKED_VALUE)) for sub, sup in _cycle(operands))
        case m.DisjointDataProperties(operands):
            for pair in pairs(operands):
                yield Goal(has(_SPARE), m.NOTHING, tuple(m.SubDataPropertyOf(_SPARE, role) for role in pair))
        case m.DataPropertyDomain(role, domain):
            yield Goal(has(role), domain)
        case m.DataPropertyRange(role, filler):
            yield Goal(m.THING, m.DataAllValuesFrom((role,), filler))
        case m.FunctionalDataProperty(role):
            yield Goal(m.THING, m.DataMaxCardinality(1, role))


def _assertion_goals(axiom: m.Assertion) -> Iterator[Goal]:
    match axiom:
        case m.ClassAssertion(expression, individual):
            yield Goal(individual, expression)
        case m.SameIndividual(operands):
            yield from (Goal(first, second) for first, second in pairwise(operands))
        case m.DifferentIndividuals(operands):
            yield from (Goal(both(just(first), just(second)), m.NOTHING) for first, second in pairs(operands))
        case m.ObjectPropertyAssertion(role, source, target):
            yield Goal(source, m.ObjectHasValue(role, target))
        case m.NegativeObjectPropertyAssertion(role, source, target):
            yield Goal(both(just(source), m.ObjectHasValue(role, target)), m.NOTHING)
        case m.DataPropertyAssertion(role, source, value):
            yield Goal(source, m.DataHasValue(role, value))
        case m.NegativeDataPropertyAssertion(role, source, value):
            yield Goal(both(just(source), m.DataHasValue(role, value)), m.NOTHING)
