"""The entailed types and values of individuals, for the predicates of one query (DL-safe answers).

The closure of the RL rules is all of them if the rules are complete. If not, it is a lower bound, the relaxed closure
is an upper one, and the EL engine or the tableau decides only what lies between.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, distinct, ids, joined, rows, stacked
from surnia.model.reason import Reason
from surnia.querying.chaining import Chaining, consistent_closure
from surnia.querying.stated import new_rows
from surnia.results.result import Provenance
from surnia.rl.closure import Closure
from surnia.rl.facts import assertion_rows, individuals_of, unary, united
from surnia.sparql.schema import all_pairs


class EntailedFacts:
    """Rows are (predicate, subject, object), as in `rl.datalog`, for every name of an individual."""

    def __init__(self, chaining: Chaining) -> None:
        """Raises InconsistentOntologyError."""
        self._chaining, self._table, self._plan = chaining, chaining.table, (plan := chaining.plan)
        self.lower = consistent_closure(chaining.rl) if plan.uses_rules else None
        self.upper = chaining.upper_bound if plan.uses_rules and not plan.rules_decide else None
        self.reasons: list[Reason] = [*self.upper.reasons()] if self.upper else []
        self._notes: list[Provenance] = []
        if plan.rules_decide:
            self.reasons += chaining.rl.closure_reasons()
        elif not (self.upper and self.upper.program.gives_model and not self.upper.clash):
            chaining.tasks.require_consistency()
            self.note(chaining.tasks.inconsistency.provenance)

    @property
    def provenance(self) -> Provenance:
        """Of all that has been asked so far."""
        engine, why = "rl", self._plan.why
        if self._notes and not self._plan.rules_decide:
            engine, why = self._notes[-1].engine, f"{self._notes[-1].why}; the answers are DL-safe"
        elif not self._plan.rules_decide:
            why = "the RL rules give all that a model of the ontology has for this query"
        steps = dict.fromkeys((*self._plan.steps, *(step for each in self._notes for step in each.steps)))
        return Provenance(engine, why, self._chaining.store.reasons, tuple(steps)).qualified(self.reasons)

    def note(self, provenance: Provenance) -> None:
        """Another engine had a part in the answer."""
        self._notes.append(provenance)
        self.reasons += provenance.reasons

    def cached(self, key: Hashable, compute: Callable[[], Ids]) -> Ids:
        """Rows that are computed once for all queries. Each gets the notes that computing them gave."""
        if known := self._chaining.entailed.get(key):
            for provenance in known[1]:
                self.note(provenance)
            return known[0]
        earlier, found = len(self._notes), compute()
        self._chaining.entailed[key] = found, self._notes[earlier:]
        return found

    def of(self, predicates: Ids) -> Ids:
        """The facts of named classes and properties: those of one name, or all of a sort."""
        return self.cached(predicates.tobytes(), lambda: self._entailed(predicates)) if len(predicates) else stacked()

    def same(self) -> Ids:
        """The pairs of equal individuals, each with itself too."""
        return self.cached("same", self._same)

    def _same(self) -> Ids:
        everyone = self._chaining.individuals
        found = rows(0, everyone, everyone)
        if self.lower:
            found = stacked(found, self._real(_equal_pairs(self.lower)))
        gap = self._real(_equal_pairs(self.upper)) if self.upper else None
        if not self._plan.rules_decide and (gap is None or len(gap := _without(gap, found))):
            subjects, others = (everyone, everyone) if gap is None else map(distinct, gap.T[1:])
            owners, chosen = self._ask(subjects, individuals_of(self._table, others))
            found = stacked(found, rows(0, owners, others[chosen]))
        return united(found)

    def instances(self, expressions: Ids) -> Ids:
        """The facts of distinct class expressions."""
        chaining, everyone = self._chaining, self._chaining.individuals
        if chaining.planner.rules_recognise(expressions):
            nothing = self._table.intern(m.NOTHING)
            found, _, reasons = chaining.rl.subsumers(
                individuals_of(self._table, everyone), joined([nothing], expressions)
            )
            self.reasons += reasons
            owners, chosen = found.pairs(ids(range(len(everyone))))
            return rows(expressions[chosen - 1], everyone[owners], everyone[owners])
        owners, chosen = self._ask(everyone, expressions)
        return rows(expressions[chosen], owners, owners)

    def _entailed(self, predicates: Ids) -> Ids:
        table, chaining = self._table, self._chaining
        everyone, extremes = chaining.individuals, [table.intern(m.THING), table.intern(m.NOTHING)]
        things = [unary(extremes[0], everyone)] if extremes[0] in predicates else []
        predicates = predicates[~np.isin(predicates, extremes)]
        if self.lower:
            found = self._real(self.lower.rows(predicates))
        else:
            found = assertion_rows(table, chaining.store.logical_axioms)
            found = united(found[np.isin(found[:, 0], predicates)])
        if not self._plan.rules_decide:
            more = self._decided(*self._gap(predicates, found))
            found = stacked(found, more[new_rows(self._by_value(found), self._by_value(more))])
        return stacked(found, *things)

    def _gap(self, predicates: Ids, found: Ids) -> tuple[Ids, Ids, Ids]:
        """The individuals, the classes, and the pairs of a property and a value that may make more facts."""
        table, everyone = self._table, self._chaining.individuals
        classes, roles, data = (table.only(predicates, kind) for kind in (m.Class, m.ObjectProperty, m.DataProperty))
        if not self.upper:
            literals = self._chaining.tasks.literals
            return everyone, classes, np.concatenate([all_pairs(roles, everyone), all_pairs(data, literals)])
        gap = _without(
            self._real(self.upper.rows(predicates), unknown := self.upper.program.internal.some_value), found
        )
        typing, guessed = table.are(gap[:, 0], m.Class), gap[:, 2] == unknown
        values = [gap[~typing & ~guessed][:, [0, 2]]]
        if guessed.any():
            values.append(all_pairs(distinct(gap[guessed, 0]), self._chaining.tasks.literals))
        return distinct(gap[:, 1]), distinct(gap[typing, 0]), np.unique(np.concatenate(values), axis=0)

    def _decided(self, subjects: Ids, classes: Ids, values: Ids) -> Ids:
        table = self._table
        data = table.are(values[:, 0], m.DataProperty)
        values = np.concatenate([values[~data], values[data]])
        roles, ends, count = values[:, 0], values[:, 1], int((~data).sum())
        restrictions = joined(
            table.make_all(m.ObjectHasValue, roles[:count], individuals_of(table, ends[:count])),
            table.make_all(m.DataHasValue, roles[count:], ends[count:]),
        )
        owners, chosen = self._ask(subjects, joined(classes, restrictions))
        objects = np.where(chosen < len(classes), owners, joined(classes, ends)[chosen])
        return rows(joined(classes, roles)[chosen], owners, objects)

    def _ask(self, nodes: Ids, candidates: Ids) -> tuple[Ids, Ids]:
        """Pairs of a node and the position of a candidate that it is in."""
        if not len(nodes) or not len(candidates):
            return ids(), ids()
        subjects, nothing = individuals_of(self._table, nodes), self._table.intern(m.NOTHING)
        found, provenance = self._chaining.tasks.subsumers(subjects, joined([nothing], candidates))
        self.note(provenance)
        owners, chosen = found.pairs(ids(range(len(nodes))))
        return nodes[owners], chosen - 1

    def _by_value(self, facts: Ids) -> Ids:
        keyed, literal = facts.copy(), self._table.are(facts[:, 2], m.Literal)
        keyed[literal, 2] = self._chaining.literals.canonical(facts[literal, 2])[0]
        return keyed

    def _real(self, facts: Ids, *allowed: int) -> Ids:
        """The rows that are about the ontology's own individuals."""
        everyone = self._chaining.individuals
        objects = self._table.are(facts[:, 2], m.Literal) | np.isin(facts[:, 2], joined(everyone, allowed))
        return facts[np.isin(facts[:, 1], everyone) & objects]


def _equal_pairs(closure: Closure) -> Ids:
    return closure.tables.fetch(f"SELECT 0, s, o FROM ({closure.equality.pairs()}) f")


def _without(found: Ids, known: Ids) -> Ids:
    return found[new_rows(known, found)]
