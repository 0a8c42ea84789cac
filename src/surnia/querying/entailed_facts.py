"""The entailed types and values of individuals, for the predicates of one query (DL-safe answers).

They are in the closure of the RL rules, or else between the bounds that `reasoning.horn` finds. The EL engine or the
tableau decides only what lies between.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from functools import partial

import numpy as np

from surnia import model as m
from surnia.errors import InconsistentOntologyError
from surnia.model.arrays import Ids, distinct, ids, is_among, joined, rows, stacked, where
from surnia.model.reason import Reason
from surnia.querying.chaining import Chaining
from surnia.reasoning.horn.bounds import Found
from surnia.reasoning.horn.parts import Parts
from surnia.reasoning.tasks import Tasks
from surnia.results.result import Provenance
from surnia.rl.closure import Closure
from surnia.rl.facts import assertion_rows, individuals_of, new_rows, nodes_of, unary, united
from surnia.sparql.schema import all_pairs

_MOST_BLAMED = 20  # individuals, around which the rows of a contradiction are looked for


class EntailedFacts:
    """Rows are (predicate, subject, object), as in `rl.datalog`, for every name of an individual."""

    def __init__(self, chaining: Chaining) -> None:
        """Raises InconsistentOntologyError."""
        self._chaining, self._table, self._plan = chaining, chaining.table, chaining.plan
        self._nothing = self._table.intern(m.NOTHING)
        self.reasons: list[Reason] = []
        self._notes: list[Provenance] = []
        if self._plan.rules_decide:
            chaining.rl.consistent_closure()
            self.reasons += chaining.rl.closure_reasons()
        else:
            self.cached("consistency", self._require_consistency)

    @property
    def lower(self) -> Closure | None:
        """A closure with all equalities that rules give."""
        if self._plan.by_kinds:
            return self._chaining.bounds.lower
        return self._chaining.rl.closure if self._plan.rules_decide else None

    @property
    def provenance(self) -> Provenance:
        """Of all that has been asked so far."""
        engine, why = "rl", self._plan.why
        if self._notes and not self._plan.rules_decide:
            engine, why = self._notes[-1].engine, f"{self._notes[-1].why}; the answers are DL-safe"
        elif not self._plan.rules_decide:
            why = "rules between the named individuals, and saturation of their kinds, give all that this query needs"
        steps = dict.fromkeys((*self._plan.steps, *(step for each in self._notes for step in each.steps)))
        return Provenance(engine, why, self._chaining.store.reasons, tuple(steps)).qualified(self.reasons)

    def note(self, provenance: Provenance) -> None:
        """Another engine had a part in the answer."""
        if provenance not in self._notes[-1:]:
            self._notes.append(provenance)
            self.reasons += provenance.reasons

    def cached(self, key: Hashable, compute: Callable[[], Ids]) -> Ids:
        """Rows that are computed once for all queries. Each gets the notes and reasons that computing them gave."""
        if not (known := self._chaining.entailed.get(key)):
            earlier, (self._notes, self.reasons) = (self._notes, self.reasons), ([], [])
            known = self._chaining.entailed[key] = compute(), self._notes, self.reasons
            self._notes, self.reasons = earlier
        self.reasons += known[2]
        for provenance in known[1]:
            self.note(provenance)
        return known[0]

    def of(self, predicates: Ids) -> Ids:
        """The facts of named classes and properties: those of one name, or all of a sort."""
        compute = partial(self._of_names, predicates, self._chaining.individuals)
        return self.cached(predicates.tobytes(), compute) if len(predicates) else stacked()

    def among(self, names: Ids, classes: Ids) -> Ids:
        """At least the facts of those of some classes that have one of some IRIs, which are nodes."""
        if not self._plan.by_kinds:
            return self.of(classes)
        chosen = classes[is_among(self._table.argument(classes, 0), names)]
        return self._of_names(chosen, self._chaining.individuals) if len(chosen) else stacked()

    def about(self, node: int, classes: Ids) -> Ids:
        """At least the facts of some classes about one node. Those about all would be many times the data."""
        everyone = self._chaining.individuals
        if not self._plan.by_kinds or len(classes) < 2:
            return self.of(classes)
        return self._of_names(classes, everyone[everyone == node])

    def same(self) -> Ids:
        """The pairs of equal individuals, each with itself too."""
        return self.cached("same", self._same)

    def instances(self, expressions: Ids) -> Ids:
        """The facts of distinct class expressions."""
        chaining, everyone = self._chaining, self._chaining.individuals
        if chaining.planner.rules_recognise(expressions):
            subjects = individuals_of(self._table, everyone)
            found, _, reasons = chaining.rl.subsumers(subjects, joined([self._nothing], expressions))
            self.reasons += reasons
            owners, chosen = found.pairs(ids(range(len(everyone))))
            return rows(expressions[chosen - 1], everyone[owners], everyone[owners])
        return self._completed(expressions, self._bounds(expressions, everyone), everyone)

    def _bounds(self, goals: Ids | None, subjects: Ids) -> Found:
        """Without goals, those of equality."""
        if not self._plan.by_kinds:
            return Found(stacked(), None)
        bounds = self._chaining.bounds
        found = bounds.same() if goals is None else bounds.of(goals, subjects)
        self.reasons += found.reasons
        return found

    def _require_consistency(self) -> Ids:
        chaining, goals = self._chaining, ids([self._nothing])
        _, possible, subjects, _ = self._bounds(goals, chaining.individuals)
        data = chaining.planner.mapped.data
        if (possible is not None and not len(subjects)) or (self._plan.by_kinds and data.mappings and not data.check):
            return stacked()
        parts = chaining.parts(goals)
        if (
            (possible is None or not parts)
            and (upper := self._chaining.upper_bound)
            and upper.program.gives_model
            and not upper.clash
        ):
            return stacked()
        for nodes, tasks in self._batches(chaining.individuals if possible is None else subjects, parts):
            try:
                tasks.require_consistency()
            except InconsistentOntologyError as error:
                named = self._table.only(individuals_of(self._table, nodes[:_MOST_BLAMED]), m.NamedIndividual)
                error.individuals = error.individuals or tuple(self._table.strings(named))
                raise
            self.note(tasks.inconsistency.provenance)
        return stacked()

    def _same(self) -> Ids:
        everyone = self._chaining.individuals
        found = rows(0, everyone, everyone)
        if self._plan.rules_decide:
            return united(found, self._real(_equal_pairs(self._chaining.rl.closure)))
        certain, gap, suspects, _ = self._bounds(None, everyone)
        found = stacked(found, certain)
        if gap is None or len(suspects):
            gap = _without(self._real(_equal_pairs(upper)), found) if (upper := self._chaining.upper_bound) else None
        if gap is None or len(gap):
            subjects, others = (everyone, everyone) if gap is None else map(distinct, gap.T[1:])
            parts = self._chaining.parts(ids())
            owners, chosen = self._ask(subjects, individuals_of(self._table, others), others, parts)
            found = stacked(found, rows(0, owners, others[chosen]))
        return united(found)

    def _of_names(self, predicates: Ids, subjects: Ids) -> Ids:
        table, chaining, thing = self._table, self._chaining, self._table.intern(m.THING)
        things = [unary(thing, subjects)] if thing in predicates else []
        predicates = predicates[(predicates != thing) & (predicates != self._nothing)]
        if self._plan.rules_decide:
            return stacked(self._real(chaining.rl.closure.rows(predicates)), *things)
        if self._plan.by_kinds:
            known = self._bounds(predicates, subjects)
        else:
            stated = assertion_rows(table, chaining.store.logical_axioms)
            known = Found(united(stated[np.isin(stated[:, 0], predicates)]), None)
        return stacked(self._completed(predicates, known, subjects), *things)

    def _completed(self, goals: Ids, known: Found, subjects: Ids) -> Ids:
        """The certain facts, and those of the others about some subjects that are entailed."""
        table, everyone, (found, gap, suspects, _) = self._table, self._chaining.individuals, known
        if not len(goals) or (gap is not None and not len(gap) and not len(suspects)):
            return found
        classes, parts = table.only(goals, m.ClassExpression), self._chaining.parts(goals)
        if len(suspects) and gap is not None and parts and len(classes) == len(goals):
            question = distinct(joined(gap[:, 1], parts.around(suspects, subjects))), classes, gap[:0, :2]
        elif gap is not None and not len(suspects):
            question = self._question(gap)
        elif table.are(goals, m.Entity).all() and (upper := self._chaining.upper_bound):
            unknown = upper.program.internal.some_value
            gap = _without(self._real(upper.rows(goals), unknown), found)
            question = self._question(gap[is_among(gap[:, 1], subjects)], unknown)
        else:
            values = [all_pairs(table.only(goals, m.ObjectProperty), everyone)]
            if len(data := table.only(goals, m.DataProperty)):
                values.append(all_pairs(data, self._chaining.tasks.literals))
            question = subjects, classes, np.concatenate(values)
        more = self._decided(*question, parts)
        return stacked(found, more[new_rows(self._by_value(found), self._by_value(more))])

    def _question(self, gap: Ids, unknown: int = -1) -> tuple[Ids, Ids, Ids]:
        """The individuals, the classes, and the pairs of a property and a value in some rows. One may be `unknown`."""
        typing, guessed = self._table.are(gap[:, 0], m.ClassExpression), gap[:, 2] == unknown
        values = [gap[~typing & ~guessed][:, [0, 2]]]
        if guessed.any():
            values.append(all_pairs(distinct(gap[guessed, 0]), self._chaining.tasks.literals))
        return distinct(gap[:, 1]), distinct(gap[typing, 0]), np.unique(np.concatenate(values), axis=0)

    def _decided(self, subjects: Ids, classes: Ids, values: Ids, parts: Parts | None) -> Ids:
        table = self._table
        data = table.are(values[:, 0], m.DataProperty)
        values = np.concatenate([values[~data], values[data]])
        roles, ends, count = values[:, 0], values[:, 1], int((~data).sum())
        restrictions = joined(
            table.make_all(m.ObjectHasValue, roles[:count], individuals_of(table, ends[:count])),
            table.make_all(m.DataHasValue, roles[count:], ends[count:]),
        )
        ends = joined(classes, ends)
        owners, chosen = self._ask(subjects, joined(classes, restrictions), ends, parts)
        return rows(joined(classes, roles)[chosen], owners, np.where(chosen < len(classes), owners, ends[chosen]))

    def _ask(self, nodes: Ids, candidates: Ids, ends: Ids, parts: Parts | None) -> tuple[Ids, Ids]:
        """Pairs of a node and the position of a candidate that it is in. `ends` are the nodes that those are about."""
        table, found = self._table, [ids().reshape(0, 2)]
        is_general, places = table.are(ends, m.ClassExpression), where(ends >= 0)
        for subjects, tasks in self._batches(nodes, parts) if len(nodes) and len(candidates) else ():
            if parts:  # a value is in the same part
                terms = table.subterms(tasks.store.of(m.Assertion, m.DLSafeRule))
                known = joined(subjects, nodes_of(table, table.only(terms, m.Individual)))
                places = where(is_general | table.are(ends, m.Literal) | is_among(ends, known))
            self._chaining.monitor.statistics.counts["individuals between the bounds"] += len(subjects)
            above, provenance = tasks.subsumers(
                individuals_of(table, subjects), joined([self._nothing], candidates[places])
            )
            self.note(provenance)
            owners, chosen = above.pairs(ids(range(len(subjects))))
            found.append(rows(subjects[owners], places[chosen - 1]))
        owners, chosen = np.concatenate(found).T
        return owners, chosen

    def _batches(self, nodes: Ids, parts: Parts | None) -> Iterator[tuple[Ids, Tasks]]:
        return parts.batches(nodes) if parts else iter([(nodes, self._chaining.tasks)])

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
