"""The RL engine: answers questions about individuals from the closure. DuckDB is imported at the first of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from surnia import model as m
from surnia.model.arrays import NO_ROWS, Ids, Lists, distinct, ids, is_among, joined, rows, where
from surnia.model.engine import Engine, Outcome
from surnia.model.probes import MARKED_VALUE, Subsumption, internal
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Change
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor
from surnia.rl.axiom_rules import translate
from surnia.rl.facts import individuals_of, need_no_rules, nodes_of
from surnia.rl.program import Program

if TYPE_CHECKING:
    from surnia.rl.clashes import Clash
    from surnia.rl.closure import Closure
    from surnia.rl.incremental import IncrementalClosure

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
        self._program: Program | None = None
        self._is_complete: bool | None = None
        self._closure: IncrementalClosure | None = None

    @property
    def program(self) -> Program:
        if self._program is None:
            with self.monitor.phase("making rules"):
                self._program = program_for(self.table, self.store.logical_axioms)
        return self._program

    @property
    def is_complete(self) -> bool:
        """Whether the rules capture every axiom. Most ontologies that they do not show it within a few axioms."""
        if self._is_complete is None:
            axioms = self.store.logical_axioms
            schema = axioms[~need_no_rules(self.table, axioms)]
            is_likely = len(schema) <= _SAMPLE or program_for(self.table, schema[:: len(schema) // _SAMPLE]).is_whole
            self._is_complete = is_likely and self.program.is_whole
        return self._is_complete

    def covers(self, terms: Ids) -> bool:
        """Whether, with individuals as subjects, the rules recognise every instance of these candidates."""
        complex_ = terms[~self.table.are(terms, m.Class, m.Individual)]
        if not self.table.are(complex_, m.ClassExpression).all():
            return False
        return program_for(self.table, self._recognisers(complex_)[1]).is_whole

    @property
    def closure(self) -> IncrementalClosure:
        if self._closure is None:
            self._closure = self.closed(self.program)
        return self._closure

    @property
    def clash(self) -> Clash | None:
        return self.closure.clash

    def consistent_closure(self) -> Closure:
        """Raises ClashError."""
        if self.clash:
            raise self.clash.error()
        return self.closure

    def closed(self, program: Program, more: Ids | None = None) -> IncrementalClosure:
        """The closure of this engine's facts, and those of more axioms, under some program."""
        closure = self._empty_closure(program)
        axioms = joined(self.store.logical_axioms, ids() if more is None else more)
        named = nodes_of(self.table, self.store.entities(m.NamedIndividual))
        closure.compute(axioms, self.rows, joined(self.individuals, named))
        return closure

    def over(self, store: AxiomStore) -> RlEngine:
        """A new engine, with the same facts beside another store."""
        return RlEngine(store, self.monitor, self.rows, self.individuals)

    def revise(self, change: Change) -> Ids | None:
        """The closure goes on unless the rules change. If not, a new one is computed when it is needed."""
        table, closure, self._closure, self.store = self.table, self._closure, None, change.store
        if not need_no_rules(table, joined(change.added, change.removed)).all():
            self._program = self._is_complete = None
            closure = closure if closure and self.program.has_rules_of(closure.program) else None
        if closure:
            had_clash, nodes = closure.clash, closure.revise(change, self.program, self.rows, self._left(change))
            self._closure = None if nodes is None else closure
            if nodes is not None and not (had_clash or closure.clash):
                return joined(self.store.entities(m.Class), individuals_of(table, nodes))
        return self.store.entities(m.Class, m.NamedIndividual)

    def _left(self, change: Change) -> Ids:
        """The nodes that are individuals no more."""
        table = self.table
        anonymous = table.only(table.subterms(change.removed), m.AnonymousIndividual)
        if len(anonymous):
            anonymous = anonymous[~table.inside(change.store.logical_axioms)[anonymous]]
        nodes = joined(nodes_of(table, table.only(change.left, m.NamedIndividual)), anonymous)
        return ids(np.setdiff1d(nodes, self.individuals[is_among(self.individuals, nodes)]))

    def _outcome(self, value: _T, of_question: Iterable[Reason] = ()) -> Outcome[_T]:
        return Outcome(value, "rl", tuple(dict.fromkeys([*self.closure_reasons(), *of_question])))

    def closure_reasons(self) -> list[Reason]:
        lost = self.program.lost()
        met = self._closure.reasons() if self._closure else []
        return self.store.reasons_for(ids(list(lost)), list(lost.values())) + met

    def is_consistent(self) -> Outcome[bool]:
        return self._outcome(self.clash is None)

    def subsumers(self, subjects: Ids, candidates: Ids) -> Outcome[Lists]:
        """Each subject that is no individual takes an overlay of its own."""
        individual, reasons = self.table.are(subjects, m.Individual), list[Reason]()
        found = [self._instances(subjects[individual], candidates, ids(), reasons)]
        found[0][:, 0] = where(individual)[found[0][:, 0]]
        for position in where(~individual).tolist():
            found.append(rows(position, self._above(subjects.item(position), candidates, (), reasons)))
        pairs = np.concatenate(found)
        pairs = pairs[np.argsort(pairs[:, 1], kind="stable")]
        return self._outcome(Lists.grouped(ids(pairs[:, 0]), ids(pairs[:, 1]), len(subjects)), reasons)

    def subsumed(self, expression: int, sort: type[m.Class | m.NamedIndividual]) -> Outcome[Ids]:
        table, reasons, wanted = self.table, list[Reason](), ids([expression])
        is_name = table.constructor(expression) is m.Class
        if sort is m.Class or expression == self.program.thing or self.clash or table.are(wanted, *_LOOKED_UP[1:])[0]:
            return super().subsumed(expression, sort)
        names, recognisers = (wanted, ids()) if is_name else self._recognisers(wanted)
        with self._assuming(recognisers, reasons) as closure:
            found = individuals_of(table, distinct(closure.rows(names)[:, 1]))
        return self._outcome(np.sort(found[is_among(found, self.store.entities(sort))]), reasons)

    def holds(self, questions: Sequence[Subsumption]) -> Outcome[list[bool]]:
        table, bottom = self.table, self.table.intern(m.NOTHING)
        questions = [self._as_premises(question) for question in questions]
        simple = [q for q in questions if not q.given and issubclass(table.constructor(q.sub), m.Individual)]
        subjects = {term: at for at, term in enumerate(dict.fromkeys(q.sub for q in simple))}
        candidates = {term: at for at, term in enumerate(dict.fromkeys([bottom, *(q.sup for q in simple)]))}
        above, _, of_simple = self.subsumers(ids(list(subjects)), ids(list(candidates)))
        known = {q: bool(np.isin([0, candidates[q.sup]], above.of(subjects[q.sub])).any()) for q in simple}
        reasons = list(of_simple)
        answers = [
            known[q] if q in known else bool(len(self._above(q.sub, ids([bottom, q.sup]), q.given, reasons)))
            for q in questions
        ]
        return self._outcome(answers, reasons)

    def values(self, subject: int, role: int) -> Ids:
        """An individual's values of a data property in the closure. Raises ClashError."""
        if self.clash:
            raise self.clash.error()
        facts = self.closure.rows([role])
        return ids(facts[facts[:, 1] == self.program.node(subject), 2])

    def _empty_closure(self, program: Program) -> IncrementalClosure:
        from surnia.rl.incremental import IncrementalClosure

        return IncrementalClosure(program, self.monitor)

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

    def _above(self, subject: int, candidates: Ids, given: Iterable[int], reasons: list[Reason]) -> Ids:
        individual, stated = self._instance(subject)
        return ids(self._instances(ids([individual]), candidates, ids([*given, *stated]), reasons)[:, 1])

    def _instances(self, subjects: Ids, candidates: Ids, more: Ids, reasons: list[Reason]) -> Ids:
        """Rows of the positions of an individual and of a candidate that it is in, given more axioms."""
        table, complex_ = self.table, ~self.table.are(candidates, *_LOOKED_UP)
        candidates = candidates.copy()
        candidates[complex_], recognisers = self._recognisers(candidates[complex_])
        mentioned = joined(subjects, table.argument(table.only(candidates, m.ObjectHasValue), 1))
        unknown = mentioned[~self.closure.has(nodes_of(table, mentioned))]
        more = joined(more, recognisers, table.make_all(m.ClassAssertion, self.program.thing, unknown))
        with self._assuming(more if len(subjects) else ids(), reasons) as closure:
            if closure.clash:
                return rows(np.arange(len(subjects)), 0)
            return _look_up(closure, closure.equality.canonical(nodes_of(table, subjects)), candidates)

    @contextmanager
    def _assuming(self, axioms: Ids, reasons: list[Reason]) -> Iterator[Closure]:
        """The closure with the axioms of a question too. What makes it incomplete is added to the reasons."""
        table, closure = self.table, self.closure
        if not len(axioms) or closure.clash:
            yield closure
            return
        question, parts = program_for(table, axioms), table.subterms(axioms)
        reasons += [Reason(cause, detail="in the question") for cause in sorted({*question.lost().values()})]
        if table.intern(MARKED_VALUE) in parts:
            reasons.append(Reason("forward chaining does not compare data properties"))
        # The closure does not keep the instances of a conclusion. Outside OWL 2 RL, no rule may recognise them either.
        is_whole = self.program.is_whole and question.is_whole
        fits = is_whole or not any(map(self.program.concludes, parts.tolist()))
        with ExitStack() as stack:
            if fits and table.are(axioms, m.Assertion, m.SubClassOf).all():
                stack.enter_context(closure.overlay(question, axioms))
            else:
                closure = self.closed(program_for(table, joined(self.store.logical_axioms, axioms)), axioms)
            reasons += closure.reasons()
            yield closure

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
