"""The anonymous individuals of a conclusion are existential. A tree of them rolls up into one class expression."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from surnia import model as m
from surnia.errors import UnknownAnswerError
from surnia.model.term import fold
from surnia.reasoning.entailment.goal import Goal, both, inverse, just, some


def has_anonymous(term: m.Term) -> bool:
    def combine(part: m.Term, values: list[object]) -> bool:
        inner = any(value is True or (isinstance(value, list) and any(value)) for value in values)
        return not isinstance(part, m.Annotation) and (inner or isinstance(part, m.AnonymousIndividual))

    return fold(term, combine)


def rolled_up(axioms: Iterable[m.Axiom]) -> Iterator[Goal]:
    """One goal for each connected set of anonymous individuals in these axioms."""
    forest = _Forest()
    for axiom in axioms:
        forest.add(axiom)
    seen: set[m.Individual] = set()
    # Roots that nothing anonymous points to come first, which avoids inverses.
    for root in sorted(forest.facts, key=forest.pointed_to.__contains__):
        if root not in seen:
            yield forest.goal(root, seen)


class _Forest:
    def __init__(self) -> None:
        self.facts: dict[m.Individual, list[m.ClassExpression]] = defaultdict(list)
        self.edges: dict[m.Individual, set[tuple[m.ObjectPropertyExpression, m.Individual]]] = defaultdict(set)
        self.sources: dict[m.Individual, list[tuple[m.ObjectPropertyExpression, m.Individual]]] = defaultdict(list)
        self.pointed_to: set[m.Individual] = set()

    def add(self, axiom: m.Axiom) -> None:
        match axiom:
            case m.ClassAssertion(expression, individual) if not has_anonymous(expression):
                self.facts[individual].append(expression)
            case m.DataPropertyAssertion(role, source, value):
                self.facts[source].append(m.DataHasValue(role, value))
            case m.ObjectPropertyAssertion(role, source, m.NamedIndividual() as target):
                self.facts[source].append(m.ObjectHasValue(role, target))
            case m.ObjectPropertyAssertion(role, m.NamedIndividual() as source, target):
                self.sources[target].append((role, source))
                self.facts.setdefault(target, [])
            case m.ObjectPropertyAssertion(role, source, target):
                for one, link in ((source, (role, target)), (target, (inverse(role), source))):
                    self.edges[one].add(link)
                    self.facts.setdefault(one, [])
                self.pointed_to.add(target)
            case _:
                raise UnknownAnswerError(f"OWL 2 DL allows no anonymous individual in the conclusion {axiom}")

    def goal(self, root: m.Individual, seen: set[m.Individual]) -> Goal:
        seen.add(root)
        order: list[tuple[m.Individual, m.ObjectPropertyExpression | None, m.Individual]] = [(root, None, root)]
        for node, arrival, parent in order:
            for role, neighbour in self.edges[node]:
                if arrival and (role, neighbour) == (inverse(arrival), parent):
                    continue
                if neighbour in seen:
                    raise UnknownAnswerError("the anonymous individuals of the conclusion do not form a forest")
                seen.add(neighbour)
                order.append((neighbour, role, node))
        anchor = self.sources[root].pop() if self.sources[root] else None
        for node, arrival, parent in reversed(order):
            named = [some(inverse(role), just(source)) for role, source in self.sources[node]]
            expression = both(*self.facts[node], *named)
            if arrival:
                self.facts[parent].append(some(arrival, expression))
        if anchor:
            return Goal(anchor[1], some(anchor[0], expression))
        return Goal(m.THING, some(m.TOP_OBJECT_PROPERTY, expression))
