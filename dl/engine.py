"""The DL engine: answers subsumption questions by searching for models."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.dl import _tableau
from surnia.dl.program import NOTHING, THING
from surnia.dl.translation import Translation
from surnia.dl.usable import unusable_axioms
from surnia.errors import LimitError, UnknownAnswerError
from surnia.model.arrays import Ids, Lists, ids, joined, mask_of
from surnia.model.engine import Engine, Outcome
from surnia.model.probes import Subsumption
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore
from surnia.monitoring.monitor import Monitor


class _Prepared(NamedTuple):
    prover: _tableau.Prover
    subjects: dict[int, int]  # by term
    candidates: dict[int, int]
    probe: int
    opaque: dict[int, str]


class DlEngine(Engine):
    def __init__(self, store: AxiomStore, monitor: Monitor, *, alone: bool = False, sharing: bool = False) -> None:
        """`alone` has the tableau test every class, even those that saturation could finish. `sharing` has it
        work from the start as it does once trees have proved too large."""
        self._prover_options = monitor.limits.threads, not alone, sharing
        super().__init__(store, monitor)
        with monitor.phase("clausifying"):
            self.set_aside = unusable_axioms(self.table, store.logical_axioms)
        self._axioms = store.logical_axioms[~np.isin(store.logical_axioms, ids(list(self.set_aside)))]
        extremes = [self.table.intern(m.NOTHING), self.table.intern(m.THING)]
        self.entities = joined(extremes, store.entities(m.Class, m.NamedIndividual))
        self._prepared: _Prepared | None = None

    def _reasons(self, opaque: dict[int, str]) -> tuple[Reason, ...]:
        table, causes, unplaced = self.table, dict(self.set_aside), []
        for cause in sorted(set(opaque.values())):
            terms = [term for term, its_cause in opaque.items() if its_cause == cause]
            holders = self._axioms[table.containing(mask_of(terms, len(table)))[self._axioms]]
            causes = dict.fromkeys(holders.tolist(), cause) | causes
            unplaced += [Reason(cause, detail=str(table.term(term))) for term in terms if not len(holders)]
        return *self.store.reasons_for(ids(list(causes)), list(causes.values())), *unplaced

    def is_consistent(self) -> Outcome[bool]:
        with self._prover(ids(), ids()) as prepared:
            return Outcome(prepared.prover.is_consistent(self.monitor), "dl", self._reasons(prepared.opaque))

    def subsumers(self, subjects: Ids, candidates: Ids) -> Outcome[Lists]:
        with self._prover(subjects, candidates) as (prover, subject_atoms, candidate_atoms, probe, opaque):
            saturated = prover.saturated
            position = {term: i for i, term in enumerate(subjects.tolist())}
            found = prover.subsumers(
                ids([subject_atoms[term] for term in subjects.tolist()]),
                ids([candidate_atoms[term] for term in candidates.tolist()]),
                ids([position.get(term, -1) for term in candidates.tolist()]),
                probe if len(candidates) > 1 else THING,
                self.monitor,
            )
            self.monitor.statistics.counts["finished by the tableau"] += len(subjects) - (prover.saturated - saturated)
            return Outcome(Lists(*found), "dl", self._reasons(opaque))

    def holds(self, questions: Sequence[Subsumption]) -> Outcome[list[bool]]:
        by_given = defaultdict(list)
        for question in questions:
            by_given[question.given].append(question)
        answers: dict[Subsumption, bool] = {}
        opaque: dict[int, str] = {}
        for given, alike in by_given.items():
            mentioned = ids([term for question in alike for term in question[:2]])
            with self.monitor.phase("clausifying"):
                translation = self._translation(mentioned, ids(given))
                subjects = ids([translation.counterexample(sub, sup) for sub, sup, _ in alike])
                clauses, unclear = translation.finished()
            opaque |= unclear
            with self._searching(prover := _tableau.Prover(clauses, *self._prover_options), unclear):
                found = Lists(*prover.subsumers(subjects, ids([NOTHING]), ids([-1]), THING, self.monitor))
            answers |= dict(zip(alike, (found.lengths > 0).tolist(), strict=True))
        return Outcome([answers[question] for question in questions], "dl", self._reasons(opaque))

    def _translation(self, mentioned: Ids, given: Ids) -> Translation:
        table = self.table
        expressions = table.only(mentioned[~table.are(mentioned, m.Class)], m.ClassExpression)
        if len(expressions) or len(given):
            added = joined(table.make_all(m.SubClassOf, expressions, expressions), given)
            causes = unusable_axioms(table, joined(self._axioms, added))
            if causes:
                raise UnknownAnswerError(f"the question is outside OWL 2 DL: {next(iter(causes.values()))}")
        axioms = joined(self._axioms, table.only(given, m.LogicalAxiom))
        return Translation(table, axioms, joined(self.entities, mentioned, given), self.monitor)

    @contextmanager
    def _prover(self, subjects: Ids, candidates: Ids) -> Iterator[_Prepared]:
        """The last prover if its clauses cover the question, or else a new one. An interrupted one is dropped."""
        prepared, self._prepared = self._prepared, None
        if not (
            prepared
            and all(term in prepared.subjects for term in subjects.tolist())
            and all(term in prepared.candidates for term in candidates.tolist())
        ):
            del prepared
            with self.monitor.phase("clausifying"):
                translation = self._translation(joined(subjects, candidates), ids())
                wanted = list(dict.fromkeys(joined(self.table.only(self.entities, m.Class), candidates).tolist()))
                subject_atoms = {term: translation.subject(term) for term in joined(self.entities, subjects).tolist()}
                candidate_atoms = dict(zip(wanted, translation.candidates(wanted), strict=True))
                clauses, opaque = translation.finished()
                prover = _tableau.Prover(clauses, *self._prover_options)
                prepared = _Prepared(prover, subject_atoms, candidate_atoms, translation.probe, opaque)
        with self._searching(prepared.prover, prepared.opaque):
            yield prepared
        self._prepared = prepared

    @contextmanager
    def _searching(self, prover: _tableau.Prover, opaque: dict[int, str]) -> Iterator[None]:
        tests, saturated = prover.tests, prover.saturated
        try:
            with self.monitor.phase("searching"):
                yield
        except LimitError as error:
            error.reasons += self._reasons(opaque)
            raise
        self.monitor.statistics.counts["finished by Horn saturation"] += prover.saturated - saturated
        self.monitor.statistics.counts["tableau tests"] += prover.tests - tests
