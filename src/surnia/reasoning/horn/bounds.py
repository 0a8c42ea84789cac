"""Lower and upper bounds on the entailed facts of some goals. For a Horn ontology they nearly always meet."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, ids, is_among, rows, stacked
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.horn.cases import Cases
from surnia.reasoning.horn.decomposition import Decomposition, Needed
from surnia.reasoning.horn.fixpoint import Fixpoint
from surnia.reasoning.horn.groups import AT_LEAST, SOME
from surnia.reasoning.horn.model import Model
from surnia.reasoning.horn.oracle import Oracle
from surnia.rl.facts import assertion_rows, new_rows

_EXISTENTIAL = (
    m.Class,
    m.ObjectIntersectionOf,
    m.ObjectUnionOf,
    m.ObjectOneOf,
    m.ObjectHasValue,
    m.DataHasValue,
    *SOME,
)
_MOST_RECOGNISED = 500  # expressions, whose rules and facts are then dropped


class Found(NamedTuple):
    """Rows as in `rl.datalog`, for every name of an individual."""

    certain: Ids
    possible: Ids | None  # the others that may be entailed; None if any may
    suspects: Ids = ids()  # anything may be entailed of these too, and of those that facts connect with them
    reasons: tuple[Reason, ...] = ()  # those of literals and built-ins


class Bounds:
    """For one revision. Its methods raise InconsistentOntologyError."""

    def __init__(self, store: AxiomStore, facts: Ids, nodes: Ids, oracle: Oracle, monitor: Monitor) -> None:
        """`facts` are rows beside the store's, and `nodes` all individuals in ascending order."""
        self._store, self._table, self._oracle, self._monitor = store, store.table, oracle, monitor
        self._facts, self._nodes = stacked(assertion_rows(store.table, store.logical_axioms), facts), nodes
        self._state: _State | None = None

    @property
    def lower(self) -> Fixpoint:
        """It has all the equalities that it can find."""
        with self._kept() as state:
            return state.lower

    @property
    def decomposition(self) -> Decomposition:
        with self._kept() as state:
            return state.decomposition

    def of(self, goals: Ids, subjects: Ids) -> Found:
        """Of distinct classes, expressions and properties, about ascending nodes. owl:Nothing asks for consistency."""
        table = self._table
        expressions = table.only(goals, m.ClassExpression)
        expressions = expressions[~table.are(expressions, m.Class)]
        inner = [found for each in expressions.tolist() if (found := self._anywhere(each)) is not None]
        if inner and len(inner) == len(goals):
            return self._everyone_if(goals, ids(inner))
        if not self._are_existential(expressions):  # their disjunctions would slow down later questions
            return self._new_state(expressions).found(goals, subjects)
        with self._kept() as state:
            state.decomposition.recognise(expressions)
            return state.found(goals, subjects)

    def same(self) -> Found:
        with self._kept() as state:
            return state.found(ids([state.decomposition.program.internal.same]), self._nodes)

    def _anywhere(self, goal: int) -> int | None:
        """C, if the goal says that there is a C somewhere."""
        table = self._table
        if table.constructor(goal) is not m.ObjectSomeValuesFrom:
            return None
        role, filler = table.arguments_of(goal)
        return filler if role == table.intern(m.TOP_OBJECT_PROPERTY) and self._are_existential(ids([filler])) else None

    def _everyone_if(self, goals: Ids, inner: Ids) -> Found:
        """Each goal holds of everyone if the expression beside it has a member."""
        with self._kept() as state:
            decomposition = state.decomposition
            decomposition.recognise(inner)
            somewhere = ids(list(map(decomposition.somewhere, inner.tolist())))
            certain, possible, suspects, reasons = state.found(somewhere, state.lower.individuals)
        holds = is_among(somewhere, certain[:, 0])
        is_open = possible is None or len(suspects) or is_among(somewhere[~holds], possible[:, 0]).any()
        everyone = stacked(*(rows(goal, self._nodes, self._nodes) for goal in goals[holds].tolist()))
        return Found(everyone, None if is_open and not holds.all() else stacked(), reasons=reasons)

    def _are_existential(self, expressions: Ids) -> bool:
        table = self._table
        terms = table.subterms(expressions)
        parts = table.only(terms, m.ClassExpression)
        parts = parts[~table.are(parts, *_EXISTENTIAL)]
        if not table.are(parts, *AT_LEAST).all() or {*table.strings(table.argument(parts, 0))} - {"0", "1"}:
            return False
        return not is_among(table.intern_all([m.TOP_OBJECT_PROPERTY, m.TOP_DATA_PROPERTY]), terms).any()

    @contextmanager
    def _kept(self) -> Iterator[_State]:
        """Work that is interrupted leaves a fixpoint unusable."""
        state, self._state = self._state, None
        if not state or len(state.decomposition.recognised) > _MOST_RECOGNISED:
            state = self._new_state(ids())
        if clash := state.lower.clash:
            self._state = state
            raise clash.error()
        yield state
        self._state = state

    def _new_state(self, expressions: Ids) -> _State:
        with self._monitor.phase("making rules"):
            stated = ids(np.flatnonzero(np.bincount(self._facts[:, 0])))
            decomposition = Decomposition(self._store, stated, expressions)
        return _State(decomposition, self._oracle, self._store, self._facts, self._nodes, self._monitor)


class _State:
    def __init__(
        self, decomposition: Decomposition, oracle: Oracle, store: AxiomStore, facts: Ids, nodes: Ids, monitor: Monitor
    ) -> None:
        self.decomposition, self._table = decomposition, store.table
        self._given = decomposition, oracle, store, facts, nodes, monitor
        self._cases = Cases(decomposition, oracle)
        self._cases.add_rules()
        self.lower, self._models = Fixpoint(*self._given), list[Model]()
        self.lower.require(ids(), decomposition.needed(ids()))

    def found(self, goals: Ids, subjects: Ids) -> Found:
        decomposition = self.decomposition
        self._cases.add_rules()
        needed = decomposition.needed(goals)
        certain = self._facts(self.lower, goals, needed, subjects)
        if clash := self.lower.clash:
            raise clash.error()
        reasons = tuple(self.lower.reasons())
        if not decomposition.is_bounded(goals, needed) or any(each.reasons for each in self.lower.notes):
            return Found(certain, None, reasons=reasons)
        if decomposition.is_horn_for(goals, needed):
            return Found(certain, stacked(), reasons=reasons)
        first, possible = self._possible(0, goals, needed, subjects, certain)
        suspects = first.suspects
        if first.has_chosen and (len(possible) or len(suspects)):  # other choices may do better
            second, others = self._possible(1, goals, needed, subjects, certain)
            if len(suspects) > len(second.suspects):
                possible, suspects = others, second.suspects
            elif not len(second.suspects):
                possible = np.delete(possible, new_rows(others, possible), axis=0)
        is_sure = not any(each.reasons for model in self._models for each in model.notes)
        is_sure &= all(each in reasons for model in self._models for each in model.reasons())
        return Found(certain, possible if is_sure else None, suspects, reasons)

    def _possible(self, number: int, goals: Ids, needed: Needed, subjects: Ids, certain: Ids) -> tuple[Model, Ids]:
        if number == len(self._models):
            self._models.append(Model(*self._given))
            self._models[number].is_reversed = bool(number)
        facts = self._facts(self._models[number], goals, needed, subjects)
        return self._models[number], facts[new_rows(certain, facts)]

    def _facts(self, fixpoint: Fixpoint, goals: Ids, needed: Needed, subjects: Ids) -> Ids:
        table, program = self._table, self.decomposition.program
        fixpoint.require(goals, needed)
        if fixpoint.clash or program.nothing in goals:
            return stacked()
        if program.internal.same in goals:
            found = fixpoint.tables.fetch(f"SELECT 0, s, o FROM ({fixpoint.equality.pairs()}) f")
            return found[is_among(found[:, 1], subjects) & is_among(found[:, 2], subjects)]
        is_class = table.are(goals, m.ClassExpression)
        links = fixpoint.rows(goals[~is_class].tolist())
        is_real = is_among(links[:, 1], subjects) & (links[:, 2] != program.internal.anyone)
        return stacked(fixpoint.instances(goals[is_class], subjects), links[is_real])
