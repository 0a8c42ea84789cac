"""The EL engine: answers subsumption questions by saturation."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

import numpy as np

from surnia import model as m
from surnia.el import _saturation
from surnia.el.fragment import Fragment
from surnia.el.normalisation import Normalised, normalise
from surnia.el.role_box import RoleBox
from surnia.model.arrays import Ids, Lists, Mask, distinct, ids, joined
from surnia.model.engine import Engine, Outcome
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore
from surnia.monitoring.monitor import Monitor

_RANGE_CAUSE = "a range is imposed on a property chain but not on its last property, which is outside OWL 2 EL"


class ElEngine(Engine):
    def __init__(self, store: AxiomStore, monitor: Monitor) -> None:
        super().__init__(store, monitor)
        with monitor.phase("normalising"):
            self.fragment = Fragment(store)
        self._bottom = store.table.intern(m.NOTHING)
        self._state: tuple[Normalised, _saturation.Saturation] | None = None
        self._partly_used: Ids | None = None

    @cached_property
    def reasons(self) -> tuple[Reason, ...]:
        partly = self.partly_used
        return *self.fragment.reasons, *self.store.reasons_for(partly, [_RANGE_CAUSE] * len(partly))

    @property
    def partly_used(self) -> Ids:
        """The range axioms that hold of a chain, and do not follow from the ranges of its last property."""
        if self._partly_used is None and not RoleBox(self.table, self.fragment.axioms).unproven_ranges:
            self._partly_used = ids()
        if self._partly_used is None:
            with self._saturation(ids(), ids()) as (normalised, _):
                conditions = normalised.range_conditions
            met = [
                len(self._subsumers(ids([sub]), distinct(ids([self._bottom, sup]))).members)
                for sub, sup, _ in conditions
            ]
            unmet = distinct(ids([each[2] for each, ok in zip(conditions, met, strict=True) if not ok]))
            self._partly_used = unmet[np.isin(unmet, self.fragment.axioms)]  # the others are set aside already
        return self._partly_used

    def covers(self, terms: Ids) -> bool:
        """Whether a question may have these terms in it: class expressions, but no axioms of its own."""
        return not self.table.are(terms, m.Axiom).any() and self.fragment.covers(terms)

    def is_consistent(self) -> Outcome[bool]:
        with self._saturation(ids(), ids()) as (_, saturation):
            found = saturation.is_consistent(self.monitor)
        return Outcome(found, "el", self.reasons)

    def subsumers(self, subjects: Ids, candidates: Ids) -> Outcome[Lists]:
        return Outcome(self._subsumers(subjects, candidates), "el", self.reasons)

    def _subsumers(self, subjects: Ids, candidates: Ids) -> Lists:
        with self._saturation(subjects, candidates) as (normalised, saturation):
            concepts = normalised.concepts
            self.monitor.statistics.counts["finished by EL saturation"] += len(subjects)
            return Lists(*saturation.subsumers(concepts[subjects], concepts[candidates], self.monitor))

    @contextmanager
    def _saturation(self, subjects: Ids, candidates: Ids) -> Iterator[tuple[Normalised, _saturation.Saturation]]:
        """The last saturation if its rules cover the question, or else a new one. An interrupted one is dropped."""
        state, self._state = self._state, None
        if not (state and _all_marked(state[0].subjects, subjects) and _all_marked(state[0].candidates, candidates)):
            del state  # before its successor takes as much memory again
            with self.monitor.phase("normalising"):
                entities = joined(
                    [self._bottom, self.table.intern(m.THING)], self.store.entities(m.Class, m.NamedIndividual)
                )
                form, normalised = normalise(self.table, self.fragment, joined(entities, subjects), candidates)
                state = normalised, _saturation.Saturation(form, self.monitor.limits.threads)
                del form
        with self.monitor.phase("saturating"):
            yield state
        self._state = state


def _all_marked(mask: Mask, terms: Ids) -> bool:
    return int(terms.max(initial=0)) < len(mask) and bool(mask[terms].all())
