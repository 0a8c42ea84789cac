"""A closure that goes on: for good after an edit of its facts, and for a while for the sake of a question.

Additions are semi-naive evaluation from the new facts. Removals are delete and rederive: see `overdeletion`.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy

from surnia import model as m
from surnia.model.arrays import Ids, ids, is_among, joined, stacked
from surnia.model.store import Change
from surnia.monitoring.monitor import Monitor
from surnia.rl.closure import Closure
from surnia.rl.facts import nodes_of, unary
from surnia.rl.joins import by_shape
from surnia.rl.overdeletion import Overdeletion
from surnia.rl.program import Program
from surnia.rl.strata import Strata
from surnia.rl.value_rules import ValueRules

_OVERDELETED = "rowid IN (SELECT t.rowid FROM {} t SEMI JOIN overdeleted USING (p, s, o))"


class IncrementalClosure(Closure):
    def __init__(self, program: Program, monitor: Monitor) -> None:
        super().__init__(program, monitor)
        self._has_explicit = False  # the table of each stated row, as often as it is stated; only removals need it

    def revise(self, change: Change, program: Program, more: Ids, left: Ids) -> Ids | None:
        """Returns the nodes whose facts may have changed; or None, if it is of no more use and a new one is quicker.

        The program has the same rules, and `more` are the rows beside the store's. Individuals may have `left`.
        """
        tables, table, before = self.tables, self.table, copy(self.equality)
        old, new = (set(each.seeds) if program is not self.program else set() for each in (self.program, program))
        self.program, self.individuals = program, self.individuals[~is_among(self.individuals, left)]
        self._different = self._different[~is_among(self._different, change.removed)]
        entered = nodes_of(table, table.only(change.entered, m.NamedIndividual))
        added = stacked(*self._take_in(change.added, entered), _matrix(new - old))
        removed = stacked(*self._rows_of(change.removed, left), _matrix(old - new))
        with self._monitor.phase("chaining"), tables.evaluating():
            if self._has_explicit:
                self._update_explicit(added, removed)
            elif len(removed):
                stated = self._rows_of(change.store.logical_axioms, self.individuals)
                tables.create("explicit", "pso", stacked(*stated, _matrix(set(program.seeds)), more))
                self._has_explicit = True
            self._keep_recent()
            had_clash = bool(self.clash and len(change.removed) + len(removed))
            self._values.count_anew()
            if (affected := self._delete(removed) if len(removed) else (ids(), set[int]())) is None:
                return None
            self._resume(added, *affected)
            if had_clash:  # it was only the first
                self.clash, self._unchecked, self._recent = None, self.present, None
                self._find_clash()
            touched = tables.fetch("SELECT DISTINCT s FROM recent")[:, 0]
        members = self.equality.members
        merged = members[before.canonical(members) != self.equality.representatives]
        return self.equality.with_equals(joined(affected[0], touched, merged, entered))

    @contextmanager
    def overlay(self, question: Program, axioms: Ids) -> Iterator[None]:
        """In the block, it is the closure with more assertions and subclass axioms, whose rules are the question's.

        Afterwards it is as it was, even if it was interrupted: its sets and arrays are only ever replaced.
        """
        tables, state, strata = self.tables, vars(self).copy(), self._strata
        for shape in strata.shapes:  # or their tables would be taken back too
            shape.stored()
        self._monitor.statistics.counts["overlays"] += 1
        try:
            with tables.evaluating(), tables.tentatively(), self._values.literals.tentatively():
                with self._monitor.phase("chaining"):
                    self.program, self.equality = self.program.beside(question), copy(self.equality)
                    self._strata = Strata(question, tables, strata)
                    self._values = ValueRules(self.program, tables, self._strata.testing, self._monitor, self._values)
                    self._keep_recent()
                    is_new = question.thing in self._strata.premises and question.thing not in strata.premises
                    things = unary(question.thing, self.individuals if is_new else ids())
                    self._apply(question)
                    self._begin((things, *self._take_in(axioms, ids()), _matrix(set(question.seeds))))
                    self._admit()
                    self._saturate()
                tables.plan_freely()
                yield
        finally:
            self.__dict__ = state

    def _keep_recent(self) -> None:
        self._recent, self._rounds, self._lately = "recent", 0, set()
        self.tables.create("recent", "pso")

    def _apply(self, question: Program) -> None:
        """Make `found` of what new rules draw from the old facts. Those for equalities and clashes need a new one."""
        tables, present = self.tables, self.present
        shapes = by_shape(tables, [rule for rule in question.rules if rule.head and not rule.unique])
        rules = [rule for shape in shapes for rule in shape.active(present, present)]
        self._changed = {rule.body[0].predicate for rule in rules} | (present & question.tested.keys())
        self._older = set()
        tables.create("found", "pso")
        if self._changed:
            tables.replace("delta", f"SELECT * FROM facts WHERE {tables.among('p', self._changed)}")
            self._derive([query for shape in shapes for query in shape.derivations(present, self._changed, set())])

    def _update_explicit(self, added: Ids, removed: Ids) -> None:
        tables = self.tables
        tables.insert("explicit", added)
        if len(removed):
            tables.create("found", "pso", removed)
            counted = "explicit e JOIN (SELECT *, count(*) AS n FROM found GROUP BY ALL) USING (p, s, o)"
            copies = f"SELECT e.rowid FROM {counted} QUALIFY row_number() OVER (PARTITION BY p, s, o) <= n"
            tables.remove("explicit", f"rowid IN ({copies})")

    def _delete(self, removed: Ids) -> tuple[Ids, set[int]] | None:
        """Returns the nodes and the predicates from whose facts all that was deleted wrongly follows again."""
        tables, equality = self.tables, self.equality
        deletion = Overdeletion(self.program, tables, self._strata, equality, self._values, self.present)
        if not deletion.run(removed, self._monitor) or not (forgotten := self._values.forget()):
            return None
        literals, predicates = forgotten
        nodes = equality.with_equals(joined(deletion.subjects, deletion.split, literals))
        if (value := self.program.internal.value) in deletion.predicates:
            firsts = tables.fetch(f"SELECT s FROM overdeleted WHERE p = {value} AND s = o")
            self._values.literals.forget_values(firsts[:, 0])
        if len(deletion.subjects):
            tables.remove("facts", _OVERDELETED.format("facts"))
        if transitive := deletion.predicates & self.program.transitive:
            if equality:
                tables.replace("edges", equality.contracted("SELECT * FROM edges"))
            tables.remove("edges", _OVERDELETED.format("edges"))
            self._unclosed = transitive
        if len(deletion.split):
            equality.split(deletion.split)
        # A match need not have the node that its conclusion is about, if that is a constant.
        subjects, rules = set(nodes.tolist()), (rule for shape in self._strata.shapes for rule in shape.rules)
        predicates |= {rule.body[0].predicate for rule in rules if rule.head and rule.head.subject in subjects}
        return nodes, predicates

    def _resume(self, added: Ids, nodes: Ids, predicates: set[int]) -> None:
        """Go on with more rows, and take those about some nodes, and the facts of some predicates, for new ones."""
        tables, is_rederiving = self.tables, bool(len(nodes) or predicates)
        tables.create("found", "pso")
        self._begin([added, tables.fetch(tables.about("explicit", nodes))] if len(nodes) else [added])
        if is_rederiving:
            whole = f"SELECT * FROM facts WHERE {tables.among('p', predicates)}"
            tables.replace("recent", f"{tables.about('facts', nodes)} UNION {whole}")
            tables.append("found", "SELECT * FROM recent")
        self._admit()
        if is_rederiving:
            tables.replace("delta", "SELECT * FROM recent")
            self._changed = {predicate for (predicate,) in tables.run("SELECT DISTINCT p FROM delta")}
        self._saturate()


def _matrix(rows: set[tuple[int, int, int]]) -> Ids:
    return ids(sorted(rows)).reshape(-1, 3)
