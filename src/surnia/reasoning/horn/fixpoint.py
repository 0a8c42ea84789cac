"""Forward chaining of the boundary rules, in turn with the oracle on the kinds of individual that it has made.

That is abstraction refinement (Glimm, Kazakov and Tran, "Ontology Materialization by Abstraction Refinement in Horn
SHOIF", 2017), with the edges left to the rules.
"""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Lists, distinct, ids, is_among, joined, rows, stacked, where
from surnia.model.probes import internal
from surnia.model.store import AxiomStore
from surnia.model.term import TEXT
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.horn.boundary import CHOICE, Boundary
from surnia.reasoning.horn.decomposition import Decomposition, Needed
from surnia.reasoning.horn.oracle import Kinds, Oracle
from surnia.results.result import Provenance
from surnia.rl.clashes import Clash
from surnia.rl.closure import Closure
from surnia.rl.datalog import Atom, Rule, X
from surnia.rl.facts import assertions_of, unary
from surnia.rl.strata import Strata
from surnia.rl.value_rules import ValueRules

_FEW_TURNS = 4  # of the oracle, after which it is taken to be following a long path
_MOST_LEARNT = 100  # kinds at a time


class Fixpoint(Closure):
    """It holds the facts that its goals so far have needed. Of the classes, it has those that rules give or ask for.

    The table `told` has the facts that came from the oracle. They tell it nothing, so they are no part of a kind.
    """

    program: Boundary

    def __init__(
        self, decomposition: Decomposition, oracle: Oracle, store: AxiomStore, facts: Ids, nodes: Ids, monitor: Monitor
    ) -> None:
        """`facts` are all the stated rows, and `nodes` all the individuals."""
        self._decomposition, self._oracle, self._facts = decomposition, oracle, facts
        program = self._restricted(())
        program.seeds = []
        super().__init__(program, monitor)
        self.notes: dict[Provenance, None] = {}  # how the oracle has answered
        self._has = Needed(frozenset(), frozenset(), frozenset())
        self._inputs = self._classes(decomposition.stated.tolist())  # the classes that do not come from the oracle
        self._loaded = ids()  # the predicates whose stated facts it has
        self._asked, self._given = ids(), set[int]()  # of the oracle, and to it
        self._touched: list[Ids] | None = None  # the individuals whose kind has changed; None for all
        self._has_begun, self._seeded, self._turns = False, 0, 0
        self.tables.create("told", "ps")
        self.compute(store.of(m.SameIndividual, m.DifferentIndividuals), facts[:0], nodes)

    def require(self, goals: Ids, needed: Needed) -> None:
        """Go on until it has what some goals need."""
        decomposition, has = self._decomposition, self._has
        self._has = Needed(*(old | new for old, new in zip(has, needed, strict=True)))
        positions = sorted(filter(self._follows, needed.rules - has.rules))
        more = self._restricted(positions)
        more.transitive = set(self._has.transitive)
        premises = distinct(ids([atom.predicate for rule in more.rules for atom in rule.body]))
        given = {rule.head.predicate for at in positions if at not in more.shortcuts if (rule := self._rule(at)).head}
        self._inputs = distinct(joined(self._inputs, self._classes(given | {each[0] for each in more.seeds})))
        asked = distinct(joined(self._asked, decomposition.implied(premises)))
        if positions or not self._has_begun:
            given = {*decomposition.bearing_on(joined([more.nothing], asked), self._inputs).tolist()}
            if len(asked) > len(self._asked) or not self._has_begun:
                self._touched = None
            self._asked, self._given, self._has_begun = asked, given, True
        wanted = joined(list(self._given), premises, list(needed.properties), goals)
        self._resume(more, self._unloaded(wanted), premises, needed.transitive - has.transitive)

    def instances(self, classes: Ids, subjects: Ids) -> Ids:
        """The facts of distinct required goals, other than the extremes, about some individuals in ascending order."""
        implied = self._decomposition.implied(classes)
        implied = implied[~is_among(implied, self._asked)]
        found = self.rows(classes[~is_among(classes, implied)].tolist())
        return stacked(found[is_among(found[:, 1], subjects)], self._implied_of(subjects, implied))

    def _follows(self, position: int) -> bool:
        return self._rule(position).name != CHOICE

    def _rule(self, position: int) -> Rule:
        return self._decomposition.program.rules[position]

    def _restricted(self, positions: Iterable[int]) -> Boundary:
        program = copy(self._decomposition.program)
        program.rules, program.transitive = list(map(self._rule, positions)), set()
        return program

    def _unloaded(self, predicates: Ids) -> Ids:
        """The stated facts of those that it has not had yet."""
        new = distinct(predicates[is_among(predicates, self._decomposition.stated)])
        new = new[~is_among(new, self._loaded)]
        self._loaded = joined(self._loaded, new)
        return self._facts[np.isin(self._facts[:, 0], new, kind="table")] if len(new) else self._facts[:0]

    def _resume(self, more: Boundary, facts: Ids, premises: Ids, transitive: frozenset[int]) -> None:
        """With more rules, facts and transitive properties. The old facts of the rules' premises count as new."""
        seeds, self._seeded = ids(more.seeds[self._seeded :]).reshape(-1, 3), len(more.seeds)
        if not (more.rules or len(facts) or len(seeds) or transitive or self._touched is None):
            return
        self._turns = 0
        tables, own, known = self.tables, more.internal, self._strata.premises
        with self._monitor.phase("chaining"), tables.evaluating():
            self._strata = Strata(more, tables, self._strata)
            self._strata.kept.update(self._inputs.tolist(), self._asked.tolist())
            self._strata.kept.update(rule.head.predicate for rule in more.rules if rule.head)
            self.program, more.rules = more, [*self.program.rules, *more.rules]
            self._values = ValueRules(more, tables, self._strata.testing, self._monitor, self._values)
            parts, everyone = [facts, seeds], self.individuals
            if more.thing in self._strata.premises - known:
                parts.append(unary(more.thing, everyone))
            if own.named in self._strata.premises - known:
                parts.append(unary(own.named, everyone[self.table.tags[everyone] == TEXT]))
            if closing := transitive & self.present:
                tables.append("edges", f"SELECT * FROM facts WHERE {tables.among('p', closing)}")
                self._unclosed = self._unclosed | closing
            tested = {values for values, ranges in more.tested.items() if not ranges.isdisjoint(premises.tolist())}
            again = self.present & {*premises.tolist(), *tested}
            old = f"SELECT * FROM facts WHERE {tables.among('p', again)}"
            tables.replace("found", old)
            self._begin(parts)
            tables.fit_memory()
            self._admit()
            if again:
                tables.replace("delta", f"SELECT * FROM delta UNION {old}")
                self._changed, self._older = self._changed | again, self.present
                self._unmerged, self._unchecked = self._unmerged | again, self._unchecked | again
            self._saturate()

    def _admit(self, closed: frozenset[int] = frozenset()) -> None:
        super()._admit(closed)
        if self._touched is not None and (changed := self._changed & self._given):
            new = f"SELECT p, s FROM delta WHERE {self.tables.among('p', changed)}"
            self._touched.append(
                self.tables.fetch(f"SELECT DISTINCT s FROM ({new}) f ANTI JOIN told USING (p, s)")[:, 0]
            )

    def _consult(self) -> bool:
        if not self._has_begun:
            return False
        touched, self._touched = self.individuals if self._touched is None else joined(*self._touched), []
        if self.clash or not len(nodes := distinct(self.equality.canonical(touched))):
            return False
        kinds, asked = self._kinds(nodes, self._given), joined([self.program.nothing], self._asked)
        owners, chosen = self._ask(kinds.classes, self._asked).pairs(kinds.of)
        if len(contradictory := owners[chosen == 0]) and self._refuse(nodes, kinds, contradictory):
            return False
        self._turns += 1
        if self._turns >= _FEW_TURNS and self._turns.bit_count() == 1:
            self._learn(kinds.classes)
        self.tables.create("found", "pso", rows(asked[chosen], nodes[owners], nodes[owners]))
        self.tables.replace("found", "SELECT * FROM found ANTI JOIN facts USING (p, s, o)")
        self.tables.append("told", "SELECT p, s FROM found")
        self._admit()
        return True

    def _learn(self, kinds: Lists) -> None:
        """Make rules of what some kinds and their classes imply: a long path would take a turn for each step."""
        bodies = {tuple(kinds.of(at).tolist()) for at in range(min(len(kinds.lengths), _MOST_LEARNT))} - {()}
        ordered = sorted(bodies | {(each,) for body in bodies for each in body})
        owners, chosen = self._ask(Lists.from_lists(ordered), self._asked).pairs(ids(range(len(ordered))))
        learnt = self._restricted(())
        for owner, head in zip(owners[chosen > 0].tolist(), self._asked[chosen[chosen > 0] - 1].tolist(), strict=True):
            if head not in ordered[owner]:
                learnt.rule("cls-int1", [Atom(each, X) for each in ordered[owner]], Atom(head, X))
        self._strata = Strata(learnt, self.tables, self._strata)

    def _refuse(self, nodes: Ids, kinds: Kinds, contradictory: Ids) -> bool:
        """Note a clash at the first of some positions. Returns whether to stop."""
        table, first = self.table, contradictory.item(0)
        classes = kinds.classes.of(kinds.of.item(first)).tolist()
        shown = [
            c for c in classes if table.constructor(c) is not m.Class or not table.string(c).startswith(internal(""))
        ]
        facts = assertions_of(table, rows(shown, nodes[first], nodes[first]))
        self.clash = Clash("cls-nothing2", None, tuple(table.terms(facts)))
        return True

    def _implied_of(self, subjects: Ids, classes: Ids) -> Ids:
        """What the oracle says of the kinds, for classes that no rule asks for."""
        if not len(classes):
            return stacked()
        representatives = self.equality.canonical(subjects)
        kinds = self._kinds_for(nodes := distinct(representatives), classes)
        owners, chosen = self._ask(kinds.classes, classes).pairs(kinds.of[nodes.searchsorted(representatives)])
        owners, chosen = owners[chosen > 0], chosen[chosen > 0]
        return rows(classes[chosen - 1], subjects[owners], subjects[owners])

    def _kinds_for(self, nodes: Ids, classes: Ids) -> Kinds:
        """By all that bears on some classes. A stated one that it lacks bears on no rule, so it is read beside."""
        given = self._decomposition.bearing_on(classes, self._inputs)
        stated = self._facts[np.isin(self._facts[:, 0], given[~is_among(given, self._loaded)], kind="table")]
        return self._kinds(nodes, {*given.tolist()} & self.present, stated)

    def _kinds(self, nodes: Ids, given: set[int], beside: Ids | None = None) -> Kinds:
        """Of some representatives, in ascending order."""
        tables = self.tables
        query = f"SELECT p, s FROM facts WHERE {tables.among('p', given & self.present)}"
        if 4 * len(nodes) < len(self.individuals):
            tables.create("subjects", "s", nodes.reshape(-1, 1))
            query += " AND s IN (FROM subjects)"
        classes, members = tables.fetch(f"SELECT p, s FROM ({query}) f ANTI JOIN told USING (p, s)").T
        if beside is not None:
            classes, members = joined(classes, beside[:, 0]), joined(members, self.equality.canonical(beside[:, 1]))
        position = np.full(len(self.table), -1, dtype=np.int32)
        position[nodes] = np.arange(len(nodes))
        kept = where(position[members] >= 0)
        return Kinds.found(position[members[kept]], classes[kept], len(nodes))

    def _ask(self, kinds: Lists, asked: Ids) -> Lists:
        """For each kind, the positions from 1 of the classes that it implies; 0 alone if it is contradictory."""
        names = self._decomposition.names
        found, provenance = self._oracle.implied(
            self._decomposition.terminology,
            kinds._replace(members=names(kinds.members)),
            joined([self.program.nothing], names(asked)),
        )
        self.notes[provenance] = None
        return found

    def _classes(self, predicates: Iterable[int]) -> Ids:
        found = self.table.only(ids(sorted(predicates)), m.ClassExpression)
        return ids(found[found != self.program.thing])
