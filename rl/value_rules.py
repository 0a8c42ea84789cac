"""The rules that look inside literals. SQL finds their matches, and Python works on the exact values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Lists, distinct, ids, rows, stacked
from surnia.model.reason import Reason
from surnia.monitoring.monitor import Monitor
from surnia.rl.clashes import Clash, described
from surnia.rl.facts import unary
from surnia.rl.joins import Match, Shape
from surnia.rl.literals import Literals
from surnia.rl.program import Program
from surnia.rl.tables import Tables

MAX_COMPUTATIONS = 1_000
"""In how many rounds the built-ins of one rule may make new literals. Some rules count on for ever."""
# Others double their values in each round. So after the first few, a large round counts as several.
_FEW_ROUNDS, _CALLS_PER_ROUND = 8, 100


class ValueRules:
    def __init__(
        self,
        program: Program,
        tables: Tables,
        shapes: Sequence[Shape],
        monitor: Monitor,
        earlier: ValueRules | None = None,
    ) -> None:
        """The rules of the shapes have tests. They go on from what `earlier` ones have found."""
        self._program, self._tables, self._shapes, self._monitor = program, tables, shapes, monitor
        self.literals: Literals = earlier.literals if earlier else Literals(program.table, program.definitions)
        self.stopped: set[int] = set(earlier.stopped if earlier else ())  # the axioms that made too many values
        self.clash: Clash | None = None
        self._computations: Counter[int] = Counter()
        self._has_new_facts = False

    def derive(self, present: set[int], changed: set[int], older: set[int]) -> Ids:
        """The rows that follow from `delta`."""
        self._has_new_facts = True
        computed = [self._compute(each, match) for each in self._shapes for match in each.new(present, changed, older)]
        return stacked(*computed, *self._examine_literals(changed))

    def reasons(self, present: set[int]) -> list[Reason]:
        if self._has_new_facts and self._program.internal.opaque in present:
            self._report_compared()
        self._has_new_facts = False
        cause, endless = "a rule was stopped, for it went on making new values", sorted(self.stopped)
        return self.literals.reasons() + [Reason(cause, axiom) for axiom in self._program.table.terms(endless)]

    def forget(self) -> tuple[Ids, set[int]] | None:
        """Drop the clash and the reasons, for facts have gone. None if they cannot be found again.

        The facts about these literals, and those of these predicates, lead back to all that still hold.
        """
        unknown, rules = self.literals.forget_reasons(), [rule for shape in self._shapes for rule in shape.rules]
        constants = [each for rule in rules for test in rule.tests for each in test.arguments]
        if self.stopped or not self._program.table.are(unknown, m.Literal).all() or np.isin(unknown, constants).any():
            return None
        clash, self.clash, self._has_new_facts = self.clash, None, True
        return unknown, {rule.body[0].predicate for rule in rules if clash and not rule.head}

    def count_anew(self) -> None:
        """The limit on new values is for one edit, not for all together."""
        self._computations.clear()

    def _report_compared(self) -> None:
        """A literal without a known value matters where a rule joins on it, or counts it beside another."""
        program, among = self._program, self._tables.among
        views = among("p", program.counted | program.joined)
        rivalled = f"count(*) OVER (PARTITION BY p, s) > 1 OR {among('p', program.joined)}"
        compared = f"SELECT o FROM facts WHERE {views} QUALIFY {rivalled}"
        query = f"SELECT s FROM facts WHERE p = {program.internal.opaque} AND s IN ({compared}) ORDER BY s"
        for literal in self._tables.fetch(query)[:, 0].tolist():
            self.literals.known_value(literal)

    def _examine_literals(self, changed: set[int]) -> Iterator[Ids]:
        own, tested = self._program.internal, self._program.tested
        if not (asked := changed & {own.compared, *tested}):
            return
        found = self._tables.fetch(f"SELECT p, s FROM delta WHERE {self._tables.among('p', asked)} ORDER BY ALL")
        for predicate in asked:
            literals = found[found[:, 0] == predicate, 1]
            witness, literals = literals[literals == own.some_value], literals[literals != own.some_value]
            if predicate == own.compared:
                values, opaque = self.literals.canonical(literals)
                yield from (rows(own.value, literals, values), unary(own.opaque, literals[opaque]))
            else:
                yield self.literals.memberships(literals, tested[predicate])
                yield from (unary(data_range, witness) for data_range in tested[predicate] if len(witness))

    def _compute(self, shape: Shape, match: Match) -> Ids:
        """The conclusions of rules with built-ins, which are evaluated once for each binding of their arguments."""
        from surnia.rl.built_ins import passing

        form, size = shape.form, len(self._program.table)
        variables = form.variables
        found = self._tables.fetch(
            f"SELECT DISTINCT r.rule, {', '.join(match.columns[each] for each in variables)} FROM {match.source}"
        )
        stopped = [n for n, rule in enumerate(shape.rules) if rule.axiom in self.stopped]
        found = found[~np.isin(found[:, 0], stopped)]
        arguments = list(dict.fromkeys(each for test in form.tests for each in test.arguments if each < 0))
        inputs = [each for each in arguments if each in variables]
        keys, case = np.unique(
            found[:, [0, *(1 + variables.index(each) for each in inputs)]], axis=0, return_inverse=True
        )
        counts, computed = list[int](), list[int]()
        for _, *literals in keys.tolist():
            self._monitor.limits.check()
            bindings = passing(self.literals, form.tests, dict(zip(inputs, literals, strict=True)))
            counts.append(len(bindings))
            computed += (binding[each] for binding in bindings for each in arguments)
        matches, outcome = Lists.sized(ids(counts), ids(np.arange(sum(counts)))).pairs(ids(case.ravel()))
        found, outcomes = found[matches], ids(computed).reshape(sum(counts), len(arguments))[outcome]
        columns = dict(zip([*variables, *arguments], [*found.T[1:], *outcomes.T], strict=True))
        if not form.head:
            if len(found) and not self.clash:
                binding = {variable: column.item(0) for variable, column in columns.items()}
                self.clash = described(self._program, shape.rules[found.item(0, 0)], [binding])
            return stacked()
        if len(self._program.table) > size:
            for axiom in {shape.rules[number].axiom for number in distinct(found[:, 0]).tolist()}:
                recursive = self._computations[axiom] >= _FEW_ROUNDS
                self._computations[axiom] += 1 + recursive * (len(keys) // _CALLS_PER_ROUND)
                if self._computations[axiom] > MAX_COMPUTATIONS:
                    self.stopped.add(axiom)
        heads = ids([(rule.head.predicate, *rule.head.ends) for rule in shape.rules if rule.head])[found[:, 0]]
        return rows(heads[:, 0], *(columns.get(end, heads[:, at]) for at, end in enumerate(form.head.ends, 1)))
