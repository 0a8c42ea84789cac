"""The RL engine: answers questions about individuals from the closure. DuckDB is imported at the first of them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from surnia import model as m
from surnia.model.arrays import NO_ROWS, Ids, Lists, distinct, ids, joined, rows, where
from surnia.model.engine import Engine, Outcome
from surnia.model.probes import MARKED_VALUE, Subsumption, internal
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Change
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor
from surnia.rl.axiom_rules import translate
from surnia.rl.facts import need_no_rules, nodes_of
from surnia.rl.program import Program

if TYPE_CHECKING:
    from surnia.rl.clashes import Clash
    from surnia.rl.closure import Closure

_LOOKED_UP = (m.Class, m.Individual, m.ObjectHasValue)
_SAMPLE = 200

_T = TypeVar("_T")


def program_for(table: TermTable, axioms: Ids, *, relaxed: bool = False) -> Program:
    program = Program(table, relaxed=relaxed)
    translate(program, axioms[~need_no_rules(table, axioms)])
    return program


class RlEngine(Engine):
    def __init__(
        self,
        store: AxiomStore,
        monitor: Monitor,
        rows: Ids = NO_ROWS,
        individuals: Ids | None = None,
    ) -> None:
        """`rows` are facts beside the store's, about the nodes `individuals`."""
        super().__init__(store, monitor)
        self.rows, self.individuals = rows, ids() if individuals is None else individuals
        self._closure: Closure | None = None
        self._of_question: list[Reason] = []

    @cached_property
    def program(self) -> Program:
        with self.monitor.phase("making rules"):
            return program_for(self.table, self.store.logical_axioms)

    @cached_property
    def is_complete(self) -> bool:
        """Whether the rules capture every axiom. Most ontologies that they do not show it within a few axioms."""
        axioms = self.store.logical_axioms
        schema = axioms[~need_no_rules(self.table, axioms)]
        if len(schema) > _SAMPLE and not program_for(self.table, schema[:: len(schema) // _SAMPLE]).is_whole:
            return False
        return self.program.is_whole

    def covers(self, terms: Ids) -> bool:
        """Whether, with individuals as subjects, the rules recognise every instance of these candidates."""
        complex_ = terms[~self.table.are(terms, m.Class, m.Individual)]
        if not self.table.are(complex_, m.ClassExpression).all():
            return False
        return program_for(self.table, self._recognisers(complex_)[1]).is_whole

    @property
    def closure(self) -> Closure:
        if self._closure is None:
            self._closure = self.closed(self.program)
        return self._closure

    @property
    def clash(self) -> Clash | None:
        return self.closure.clash

    def closed(self, program: Program, more: Ids | None = None) -> Closure:
        """The closure of this engine's facts, and those of more axioms, under some program."""
        closure = self._empty_closure(program)
        axioms = joined(self.store.logical_axioms, ids() if more is None else more)
        named = nodes_of(self.table, self.store.entities(m.NamedIndividual))
        closure.add(axioms, [self.rows], joined(self.individuals, named))
        return closure

    def over(self, store: AxiomStore) -> RlEngine:
        """A new engine, with the same facts beside another store."""
        return RlEngine(store, self.monitor, self.rows, self.individuals)

    def extend(self, store: AxiomStore) -> None:
        """Go on with a store that has this one's table and axioms, and more. Only new rules make it start again."""
        added = store.logical_axioms[~np.isin(store.logical_axioms, self.store.logical_axioms)]
        closure, self._closure, program = self._closure, None, self.program
        before = (len(program.rules), len(program.transitive), len(program.definitions))
        translate(program, added[~need_no_rules(self.table, added)])
        self.store = store
        vars(self).pop("is_complete", None)
        if closure and before == (len(program.rules), len(program.transitive), len(program.definitions)):
            closure.add(added, (), nodes_of(self.table, store.entities(m.NamedIndividual)))
            self._closure = closure

    def revise(self, change: Change) -> Ids | None:
        if len(change.removed) or len(change.left):
            return None
        self.extend(change.store)
        return change.store.entities(m.Class, m.NamedIndividual)

    def _outcome(self, value: _T) -> Outcome[_T]:
        return Outcome(value, "rl", tuple(dict.fromkeys(self.closure_reasons() + self._of_question)))

    def closure_reasons(self) -> list[Reason]:
        lost = self.program.lost()
        met = self._closure.reasons() if self._closure else []
        return self.store.reasons_for(ids(list(lost)), list(lost.values())) + met

    def is_consistent(self) -> Outcome[bool]:
        self._of_question = []
        return self._outcome(self.clash is None)

    def subsumers(self, subjects: Ids, candidates: Ids) -> Outcome[Lists]:
        """Each subject that is no individual takes a closure of its own."""
        self._of_question = []
        individual = self.table.are(subjects, m.Individual)
        found = [self._instances(subjects[individual], candidates, ids())]
        found[0][:, 0] = where(individual)[found[0][:, 0]]
        for position in where(~individual).tolist():
            found.append(rows(position, self._above(subjects.item(position), candidates, ())))
        pairs = np.concatenate(found)
        pairs = pairs[np.argsort(pairs[:, 1], kind="stable")]
        return self._outcome(Lists.grouped(ids(pairs[:, 0]), ids(pairs[:, 1]), len(subjects)))

    def holds(self, questions: Sequence[Subsumption]) -> Outcome[list[bool]]:
        table, bottom = self.table, self.table.intern(m.NOTHING)
        questions = [self._as_premises(question) for question in questions]
        simple = [q for q in questions if not q.given and issubclass(table.constructor(q.sub), m.Individual)]
        subjects = {term: at for at, term in enumerate(dict.fromkeys(q.sub for q in simple))}
        candidates = {term: at for at, term in enumerate(dict.fromkeys([bottom, *(q.sup for q in simple)]))}
        above = self.subsumers(ids(list(subjects)), ids(list(candidates))).value
        known = {q: bool(np.isin([0, candidates[q.sup]], above.of(subjects[q.sub])).any()) for q in simple}
        return self._outcome(
            [
                known[q] if q in known else bool(len(self._above(q.sub, ids([bottom, q.sup]), q.given)))
                for q in questions
            ]
        )

    def values(self, subject: int, role: int) -> Ids:
        """An individual's values of a data property in the closure. Raises ClashError."""
        if self.clash:
            raise self.clash.error()
        facts = self.closure.rows([role])
        return ids(facts[facts[:, 1] == self.program.node(subject), 2])

    def _empty_closure(self, program: Program) -> Closure:
        from surnia.rl.closure import Closure

        return Closure(program, self.monitor)

    def _as_premises(self, question: Subsumption) -> Subsumption:
        """No rule derives a complement or a universal restriction, but one can be tried on an arbitrary individual."""
        table, (subject, goal, given) = self.table, question
        while (kind := table.constructor(goal)) in (m.ObjectComplementOf, m.ObjectAllValuesFrom):
            subject, stated = self._instance(subject)
            *roles, operand = table.arguments_of(goal)
            if kind is m.ObjectComplementOf:
                given, goal = (*given, *stated, table.make(m.ClassAssertion, operand, subject)), self.program.nothing
            else:
                value = table.named(m.AnonymousIndividual, internal(f"value {len(given)}"))
                given = (*given, *stated, table.make(m.ObjectPropertyAssertion, *roles, subject, value))
                subject, goal = value, operand
        return Subsumption(subject, goal, given)

    def _instance(self, subject: int) -> tuple[int, list[int]]:
        """An individual for a subject, and the assertion that makes it an arbitrary instance of a class."""
        if issubclass(self.table.constructor(subject), m.Individual):
            return subject, []
        individual = self.table.named(m.AnonymousIndividual, internal("instance"))
        return individual, [self.table.make(m.ClassAssertion, subject, individual)]

    def _above(self, subject: int, candidates: Ids, given: Iterable[int]) -> Ids:
        individual, stated = self._instance(subject)
        return ids(self._instances(ids([individual]), candidates, ids([*given, *stated]))[:, 1])

    def _instances(self, subjects: Ids, candidates: Ids, more: Ids) -> Ids:
        """Rows of the positions of an individual and of a candidate that it is in, given more axioms."""
        table, closure = self.table, self.closure
        nodes, complex_ = nodes_of(table, subjects), ~table.are(candidates, *_LOOKED_UP)
        candidates = candidates.copy()
        candidates[complex_], recognisers = self._recognisers(candidates[complex_])
        values = table.argument(table.only(candidates, m.ObjectHasValue), 1)
        mentioned = joined(subjects, values)
        strangers = mentioned[~np.isin(nodes_of(table, mentioned), closure.individuals)]
        more = joined(more, recognisers, table.make_all(m.ClassAssertion, self.program.thing, strangers))
        if len(more) and len(subjects):
            program = program_for(table, joined(self.store.logical_axioms, more))
            closure = self.closed(program, more)
            causes = {cause for axiom, cause in program.lost().items() if axiom in more}
            self._of_question += [Reason(cause, detail="in the question") for cause in sorted(causes)]
            self._of_question += closure.reasons()
            if table.intern(MARKED_VALUE) in where(table.inside(more)):
                self._of_question.append(Reason("forward chaining does not compare data properties"))
        if closure.clash:
            return rows(np.arange(len(subjects)), 0)
        return _look_up(closure, closure.equality.canonical(nodes), candidates)

    def _recognisers(self, expressions: Ids) -> tuple[Ids, Ids]:
        """A class for each expression, and the axioms that put its instances there."""
        table = self.table
        names = table.make_all(m.Class, table.texts(internal(f"is {each}") for each in expressions.tolist()))
        return names, table.make_all(m.SubClassOf, expressions, names)


def _look_up(closure: Closure, nodes: Ids, candidates: Ids) -> Ids:
    """Rows of the positions of a representative and of a class, an individual or a value restriction that holds."""
    table, tables, canonical = closure.table, closure.tables, closure.equality.canonical
    tables.create("subjects", ("position", "node"), rows(np.arange(len(nodes)), nodes))
    classes, others = where(table.are(candidates, m.Class)), where(table.are(candidates, m.Individual))
    restrictions = where(table.are(candidates, m.ObjectHasValue))
    roles = table.argument(candidates[restrictions], 0)
    values = canonical(nodes_of(table, table.argument(candidates[restrictions], 1)))
    inverse = table.are(roles, m.ObjectInverseOf)
    roles[inverse] = table.argument(roles[inverse], 0)
    always = joined(
        where(candidates == closure.program.thing), restrictions[roles == table.intern(m.TOP_OBJECT_PROPERTY)]
    )
    questions = (
        (rows(classes, candidates[classes], 0), "facts f ON f.p = q.p JOIN subjects x ON x.node = f.s"),
        (
            rows(restrictions, roles, values)[~inverse],
            "facts f ON f.p = q.p AND f.o = q.node JOIN subjects x ON x.node = f.s",
        ),
        (
            rows(restrictions, roles, values)[inverse],
            "facts f ON f.p = q.p AND f.s = q.node JOIN subjects x ON x.node = f.o",
        ),
        (rows(others, 0, canonical(nodes_of(table, candidates[others]))), "subjects x ON x.node = q.node"),
    )
    found = [rows(np.arange(len(nodes)), position) for position in distinct(always).tolist()]
    for asked, join in questions:
        if len(asked := asked[~np.isin(asked[:, 0], always)]) and len(nodes):
            tables.create("asked", ("position", "p", "node"), asked)
            found.append(tables.fetch(f"SELECT x.position AS subject, q.position FROM asked q JOIN {join}"))
    return np.concatenate([ids().reshape(0, 2), *found])
