"""The EL engine: answers subsumption questions by saturation, which it keeps up to date as the axioms change."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from surnia import model as m
from surnia.el._saturation import Saturation
from surnia.el.axiom_rules import are_rules_alone
from surnia.el.fragment import Fragment
from surnia.el.normal_form import CLASS, INDIVIDUAL, BeyondRulesError, RuleSet
from surnia.el.normalisation import Normaliser
from surnia.el.role_box import RoleBox
from surnia.model.arrays import Ids, Lists, distinct, ids, is_among, joined
from surnia.model.engine import Engine, Outcome
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Change
from surnia.monitoring.monitor import Monitor

_T = TypeVar("_T")

_RANGE_CAUSE = "a range is imposed on a property chain but not on its last property, which is outside OWL 2 EL"
_NONE = ids()


class _State(NamedTuple):
    normaliser: Normaliser
    saturation: Saturation
    weakened: Ids  # the EL parts of the axioms that are set aside
    most_changed: int  # axioms at once, above which starting again is quicker
    most_size: int  # of the saturation, above which starting again frees what removals have left behind


class ElEngine(Engine):
    def __init__(self, store: AxiomStore, monitor: Monitor) -> None:
        super().__init__(store, monitor)
        with monitor.phase("normalising"):
            self.fragment = Fragment(store)
        self._bottom = store.table.intern(m.NOTHING)
        self._is_thorough = False  # once something that was left out has been missed
        # Each is made when first needed.
        self._state: _State | None = None
        self._roles: RoleBox | None = None
        self._partly_used: Ids | None = None
        self._reasons: tuple[Reason, ...] | None = None

    @property
    def reasons(self) -> tuple[Reason, ...]:
        if self._reasons is None:
            partly = self.partly_used
            of_ranges = self.store.reasons_for(partly, [_RANGE_CAUSE] * len(partly)) if len(partly) else ()
            self._reasons = (*self.fragment.reasons, *of_ranges)
        return self._reasons

    @property
    def partly_used(self) -> Ids:
        """The range axioms that hold of a chain, and do not follow from the ranges of its last property."""
        if self._partly_used is None:
            self._partly_used = self._unmet_ranges() if self._role_box.range_conditions else _NONE
        return self._partly_used

    def covers(self, terms: Ids) -> bool:
        """Whether a question may have these terms in it: class expressions, but no axioms of its own."""
        return not len(self.table.only(terms, m.Axiom)) and self.fragment.covers(terms)

    def is_consistent(self) -> Outcome[bool]:
        return self._outcome(self._ask(_NONE, _NONE, lambda *_: True) or False)

    def subsumers(self, subjects: Ids, candidates: Ids) -> Outcome[Lists]:
        return self._outcome(self._subsumers(subjects, candidates))

    def superclasses(self, subjects: Ids) -> Outcome[Lists]:
        self.monitor.statistics.counts["finished by EL saturation"] += len(subjects)
        found = self._ask(subjects, _NONE, lambda kernel, rules: kernel.superclasses(rules, subjects, self.monitor))
        return self._outcome(Lists(*found) if found else _each_with(self._bottom, subjects))

    def subsumed(self, expression: int, sort: type[m.Class | m.NamedIndividual]) -> Outcome[Ids]:
        wanted = CLASS if sort is m.Class else INDIVIDUAL
        found = self._ask(
            _NONE, ids([expression]), lambda kernel, rules: kernel.subsumed(rules, expression, wanted, self.monitor)
        )
        return super().subsumed(expression, sort) if found is None else self._outcome(found)

    def revise(self, change: Change) -> Ids:
        """It always goes on, if need be by saturating again when it is next asked."""
        before, state = self.store, self._state
        earlier, self.fragment = self.fragment, self.fragment.revised(change)
        self.store, self._state, self._partly_used, self._reasons = change.store, None, None, None
        added, removed, is_same = change.added, change.removed, self.fragment.set_aside is earlier.set_aside
        if state:
            weakened = state.weakened if is_same else self.fragment.weakened
            added = _only_in(added, self.fragment.set_aside, weakened, before, state.weakened)
            removed = _only_in(removed, earlier.set_aside, state.weakened, self.store, weakened)
            state = state._replace(weakened=weakened)
        are_known = self.fragment.grammar is earlier.grammar and (state or is_same)
        if not (are_known and are_rules_alone(self.table, joined(added, removed))):
            self._roles = None
        elif state and (affected := self._revised(state, change._replace(added=added, removed=removed))) is not None:
            return affected
        return joined(
            [self.table.intern(m.THING)], self.store.entities(m.Class), self.store.entities(m.NamedIndividual)
        )

    def _revised(self, state: _State, change: Change) -> Ids | None:
        normaliser, saturation = state[:2]
        if len(change.added) + len(change.removed) > state.most_changed or len(saturation) > state.most_size:
            return None
        with self.monitor.phase("saturating"):
            if not saturation.is_consistent(self.monitor):
                return None
            try:
                added = normaliser.addition(change.added, change.entered, change.left)
            except BeyondRulesError:
                self._is_thorough = True
                return None
            affected = saturation.revise(normaliser.removal(change.removed), added, self.monitor)
        self._state = state
        return affected

    def _outcome(self, value: _T) -> Outcome[_T]:
        return Outcome(value, "el", self.reasons)

    @property
    def _role_box(self) -> RoleBox:
        self._roles = self._roles or RoleBox(self.table, self.fragment.usable)
        return self._roles

    def _unmet_ranges(self) -> Ids:
        conditions = self._role_box.range_conditions
        subjects = ids([sub for sub, _, _ in conditions])
        position = {self._bottom: 0}
        wanted = [position.setdefault(sup, len(position)) for _, sup, _ in conditions]
        above = self._subsumers(subjects, ids(list(position)))
        unmet = [each[2] for at, each in enumerate(conditions) if {0, wanted[at]}.isdisjoint(above.of(at).tolist())]
        axioms = distinct(ids(unmet))
        return axioms[self.store.states(axioms) & ~is_among(axioms, self.fragment.set_aside)]

    def _subsumers(self, subjects: Ids, candidates: Ids) -> Lists:
        self.monitor.statistics.counts["finished by EL saturation"] += len(subjects)
        found = self._ask(
            subjects, candidates, lambda kernel, rules: kernel.subsumers(rules, subjects, candidates, self.monitor)
        )
        return Lists(*found) if found else _each_with(0, subjects)

    def _ask(self, subjects: Ids, candidates: Ids, question: Callable[[Saturation, RuleSet], _T]) -> _T | None:
        """The kernel's answer, or None if the ontology is inconsistent. An interrupted saturation is dropped."""
        state, self._state = self._state, None
        overlay = state and self._overlay(state, subjects, candidates)
        if not (state and overlay):
            del state  # before its successor takes as much memory again
            state, overlay = self._started(subjects, candidates), RuleSet()
        with self.monitor.phase("saturating"):
            answer = question(state.saturation, overlay) if state.saturation.is_consistent(self.monitor) else None
        self._state = state
        return answer

    def _overlay(self, state: _State, subjects: Ids, candidates: Ids) -> RuleSet | None:
        """None if the question had better be among the first rules: one thread alone works on an overlay."""
        try:
            overlay = state.normaliser.overlay(subjects, candidates)
        except BeyondRulesError:
            self._is_thorough = True
            return None
        return overlay if sum(map(len, overlay.others)) <= 1000 + len(state.saturation) // 8 else None

    def _started(self, subjects: Ids, candidates: Ids) -> _State:
        self.monitor.statistics.counts["EL saturations started"] += 1
        fragment, entities = self.fragment, self.store.entities(m.Class, m.NamedIndividual)
        with self.monitor.phase("normalising"):
            axioms, ranges = fragment.usable, fragment.grammar.data_ranges
            normaliser = Normaliser(self.table, axioms, self._role_box, ranges, thorough=self._is_thorough)
            saturation = Saturation(*normaliser.first(entities, subjects, candidates), self.monitor.limits.threads)
        return _State(normaliser, saturation, fragment.weakened, 32 + len(axioms) // 8, 1000 + len(saturation) * 3 // 2)


def _only_in(changed: Ids, set_aside: Ids, weakened: Ids, other: AxiomStore, other_weakened: Ids) -> Ids:
    """The axioms that saturation is given for one store, and not for another. `changed` are the former's own."""
    if not len(set_aside) and not len(other_weakened):
        return changed
    own = changed[~is_among(changed, set_aside)]
    if weakened is not other_weakened:
        own = distinct(joined(own, weakened[~other.states(weakened)]))
    return own[~is_among(own, other_weakened)]


def _each_with(member: int, subjects: Ids) -> Lists:
    return Lists.sized(np.ones(len(subjects), dtype=np.int32), ids(np.full(len(subjects), member)))
