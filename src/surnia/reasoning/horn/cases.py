"""Reasoning by cases across an edge, which neither a rule nor the oracle does alone. It only raises the lower bound.

y : C₁ ⊔ … ⊔ Cₙ     r(x, y)     for each i, a rule takes r(x, y) and y : Cᵢ to x : Dᵢ
─────────────────────────────────────────────────────────────────────────────────────
                                 x : D₁ ⊔ … ⊔ Dₙ
"""

from __future__ import annotations

from collections import defaultdict

from surnia import model as m
from surnia.model.arrays import Ids, Lists, distinct, ids, joined
from surnia.reasoning.horn.decomposition import Decomposition
from surnia.reasoning.horn.oracle import Oracle
from surnia.rl.datalog import Atom, Rule

_MOST_STEPS = 3  # edges, across which a disjunction is carried
_Step = tuple[Atom, int, int]  # an edge, the variable of the premise, and that of the conclusion


class Cases:
    def __init__(self, decomposition: Decomposition, oracle: Oracle) -> None:
        self._decomposition, self._oracle, self._program = decomposition, oracle, decomposition.program
        self._table, self._unions = decomposition.program.table, decomposition.dependencies.unions
        self._steps = defaultdict[int, list[tuple[_Step, int]]](list)  # by premise, with the conclusion
        self._read = 0  # rules
        self._made: set[tuple[int, _Step, int]] = set()

    def add_rules(self) -> None:
        """For the program's rules that are new since the last call."""
        decomposition, rules = self._decomposition, self._program.rules
        new = ids([self._note(rule) for rule in rules[self._read :] if _is_step(rule)] if len(self._unions) else [])
        if len(new) and len(decomposition.undetermined(new)):
            premises = decomposition.undetermined(ids(list(self._steps)))
            unions = decomposition.leading_to(premises, self._unions)
            for _ in range(_MOST_STEPS):
                if len(unions := self._carried(unions, premises) if len(unions) else unions):
                    decomposition.finish()
                    premises = decomposition.undetermined(ids(list(self._steps)))
        self._read = len(rules)

    def _note(self, rule: Rule) -> int:
        edge, premise = sorted(rule.body, key=lambda atom: atom.object is None)
        assert rule.head
        self._steps[premise.predicate].append(((edge, premise.subject, rule.head.subject), rule.head.predicate))
        return premise.predicate

    def _carried(self, unions: Ids, premises: Ids) -> Ids:
        """Returns the unions that the new rules conclude."""
        table, decomposition, found = self._table, self._decomposition, list[int]()
        operands = distinct(table.all_arguments(unions)[1])
        asked = joined([self._program.nothing], decomposition.names(premises))
        implied, _ = self._oracle.implied(decomposition.terminology, Lists.sized([1] * len(operands), operands), asked)
        for union in unions.tolist():
            cases = [implied.of(int(operands.searchsorted(each))) for each in table.arguments_of(union)]
            results = [self._results(premises[each - 1]) for each in cases if 0 not in each]
            for step in results[0] if results else ():
                if all(step in each for each in results):
                    found += self._carry(union, step, [each[step] for each in results])
        return distinct(ids(found))

    def _results(self, premises: Ids) -> dict[_Step, set[int]]:
        found = defaultdict[_Step, set[int]](set)
        for premise in premises.tolist():
            for step, conclusion in self._steps[premise]:
                found[step].add(self._program.name(conclusion))
        return found

    def _carry(self, union: int, step: _Step, results: list[set[int]]) -> list[int]:
        program, table, (edge, source, target) = self._program, self._table, step
        cases = {table.make(m.ObjectIntersectionOf, *each) if len(each) > 1 else min(each) for each in results}
        if set.intersection(*results) in results:  # the rules give as much already
            return []
        result = table.make(m.ObjectUnionOf, *cases)
        if (key := (union, step, result)) not in self._made:
            self._made.add(key)
            given, drawn = program.own_class(f"one of {union}"), program.own_class(f"some case of {result}")
            program.include(union, given)
            program.include(drawn, result)
            program.rule("cases", [edge, Atom(given, source)], Atom(drawn, target))
        return [result]


def _is_step(rule: Rule) -> bool:
    return rule.name in ("cls-svf1", "cls-avf", "path") and len(rule.body) == 2 and rule.head is not None
