"""Whether a rule or a key follows: assume its body of new individuals and values, and ask for its head."""

from __future__ import annotations

from typing import Any

from surnia import model as m
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.probes import MARKED, internal
from surnia.model.term import values_of
from surnia.reasoning.entailment.goal import Goal

_HOLDER = m.NamedIndividual(internal("holder"))


def key_as_rule(key: m.HasKey) -> m.DLSafeRule:
    x, y = m.Variable(internal("x")), m.Variable(internal("y"))
    body: list[m.Atom] = [m.ClassAtom(key.class_expression, each) for each in (x, y)]
    for number, role in enumerate((*key.object_properties, *key.data_properties)):
        shared = m.Variable(internal(str(number)))
        kind: Any = m.DataPropertyAtom if isinstance(role, m.DataProperty) else m.ObjectPropertyAtom
        body += [kind(role, x, shared), kind(role, y, shared)]
    return m.DLSafeRule(frozenset(body), frozenset({m.SameIndividualAtom(x, y)}))


def rule_goal(rule: m.DLSafeRule) -> Goal:
    """An individual variable becomes a new individual. A data variable becomes the one value of a new property."""
    variables = {
        argument
        for atom in rule.body | rule.head
        if isinstance(atom, m.DataRangeAtom | m.DataPropertyAtom)
        and isinstance(argument := values_of(atom)[-1], m.Variable)
    }
    holds = {variable: m.DataProperty(internal(variable.iri)) for variable in variables}
    binding = frozenset(m.DataPropertyAtom(role, _HOLDER, variable) for variable, role in holds.items())

    def frozen(atom: m.Atom) -> m.Atom:
        arguments = [
            m.NamedIndividual(internal(each.iri)) if isinstance(each, m.Variable) and each not in holds else each
            for each in values_of(atom)
        ]
        return type(atom)(*arguments)

    given: list[m.Axiom] = [
        m.ClassAssertion(m.DataExactCardinality(1, role, TOP_DATATYPE), _HOLDER) for role in holds.values()
    ]
    given.append(m.DLSafeRule(binding, frozenset(map(frozen, rule.body))) if rule.body else m.Declaration(_HOLDER))
    if not rule.head:
        return Goal(m.THING, m.NOTHING, tuple(given))
    given.append(m.DLSafeRule(binding | set(map(frozen, rule.head)), frozenset({m.ClassAtom(MARKED, _HOLDER)})))
    return Goal(_HOLDER, MARKED, tuple(given))
