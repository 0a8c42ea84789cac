"""The DL stage. It keeps the superclasses that it finds for a class or an individual until their module changes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from surnia import model as m
from surnia.dl.engine import DlEngine
from surnia.model.arrays import Ids, Lists, Mask, distinct, ids, is_among, joined, where
from surnia.model.engine import Outcome
from surnia.model.hierarchy import positions_in
from surnia.model.probes import Subsumption
from surnia.model.store import Change
from surnia.model.subterms import is_context_free
from surnia.reasoning.hybrid.dl_engines import DlEngines, is_understood

if TYPE_CHECKING:
    from surnia.reasoning.modules.signatures import Signatures


class _Answer(NamedTuple):
    superclasses: bytes  # of ids; a slice of an array would keep the whole array alive
    set_aside: frozenset[int]  # by the engine that found them


class ModularReasoner:
    """Has the methods of an engine, but for what `revise` returns."""

    def __init__(self, engines: DlEngines) -> None:
        self._engines, self._table = engines, engines.table
        self._extremes = ids([self._table.intern(m.NOTHING), self._table.intern(m.THING)])
        self._answers: dict[int, _Answer] = {}
        self._consistency: Outcome[bool] | None = None
        self._signatures: Signatures | None = None  # not before an edit or a question needs them
        self._unsigned: list[int] = []  # the classes that were answered since signatures were last computed
        self._resent = 0  # classes that removals have made stale, since then
        self._modelled = 0  # classes that `subsumed` has passed on, in this revision
        self._understands: bool | None = None

    @property
    def understands_all(self) -> bool:
        """Whether the DL engine can take the whole ontology. If so, no answer about named entities has reasons."""
        if self._understands is None:
            self._understands = is_understood(self._table, self._engines.store.logical_axioms)
        return self._understands

    def revise(self, change: Change) -> None:
        changed, moved = joined(change.added, change.removed), joined(change.entered, change.left)
        stale = self._supporting(self._unsigned, changed) if self._answers else None
        self._engines.revise(change)
        self._unsigned, self._modelled = [], 0
        self._revise_signatures(change, stale)
        if not is_context_free(self._table, changed):
            self._understands = None
        has_other_individuals = self._table.are(moved, m.NamedIndividual).any()
        if stale is None or (has_other_individuals and len(change.store.of(m.HasKey, m.DLSafeRule))):
            self._answers, self._consistency = {}, None
        for each in (*(stale or ()), *change.left.tolist()):
            self._answers.pop(each, None)
        if self._consistency is not None and not self.understands_all:
            self._consistency = None

    def _revise_signatures(self, change: Change, stale: list[int] | None) -> None:
        """Removals leave signatures too large. New ones cost less than a classification, so they are made whenever
        removals have sent as many classes to the DL engine as there are."""
        self._resent += 1 + len(stale or ()) if len(change.removed) else 0
        if self._signatures is not None and stale is not None and self._resent <= len(self._signatures):
            self._signatures.add(change.added)
        else:
            self._drop_signatures()

    def _drop_signatures(self) -> None:
        self._signatures, self._resent = None, 0
        self._unsigned = self._table.only(ids(list(self._answers)), m.Class).tolist()

    def unanswered(self, subjects: Ids) -> Ids:
        """Those whose superclasses, or the reasons given with them, may not be what they were before a change."""
        return self._missing(subjects, frozenset()) if self._answers and self.understands_all else subjects

    def is_consistent(self) -> Outcome[bool]:
        if self._consistency is None:
            self._consistency = self._engines.ask(ids(), DlEngine.is_consistent)
        return self._consistency

    def holds(self, questions: Sequence[Subsumption]) -> Outcome[list[bool]]:
        terms = ids([term for sub, sup, given in questions for term in (sub, sup, *given)])
        return self._engines.ask(terms, lambda engine: engine.holds(questions))

    def subsumers(self, subjects: Ids, candidates: Ids) -> Outcome[Lists]:
        if np.array_equal(candidates, self._engines.store.with_extremes(m.Class)) and self._are_entities(subjects):
            found, name, reasons = self.superclasses(subjects)
            return Outcome(Lists(found.starts, positions_in(candidates, found.members)), name, reasons)
        terms = joined(subjects, candidates[~self._table.are(candidates, m.Class)])
        return self._engines.ask(terms, partial(self._subsumers, subjects, candidates))

    def superclasses(self, subjects: Ids) -> Outcome[Lists]:
        if not self._are_entities(subjects):
            return self._engines.ask(subjects, partial(self._superclasses, subjects))
        answers, listed, outcome = self._answers, subjects.tolist(), Outcome(None, "dl")
        if (self._understands or not answers.keys().isdisjoint(listed)) and self.understands_all:
            if len(missing := self._missing(subjects, frozenset())):
                outcome = self._engines.ask(missing, partial(self._keep, missing))
        else:  # an answer that is kept holds only while the same axioms are set aside
            engine = self._engines.on_module_of(subjects)
            outcome = self._keep(self._missing(subjects, frozenset(engine.set_aside)), engine)
        found = [answers[each].superclasses for each in listed]
        lists = Lists.sized([len(each) // 4 for each in found], np.frombuffer(bytearray().join(found), np.int32))
        return Outcome(lists, outcome.engine, outcome.reasons)

    def subsumed(self, expression: int, sort: type[m.Class | m.NamedIndividual], among: Ids) -> Outcome[Ids]:
        """No satisfiable class is below an expression that is empty once all outside the class's module is.

        The DL engine keeps a model of each class that it is asked about, until the next change. Once it has been asked
        about many, it is cheaper to have them all than to make a few more for each question.
        """
        table, term = self._table, ids([expression])
        is_worth_it = self._engines.uses_modules and 4 * self._modelled < len(among)
        if is_worth_it and is_context_free(table, term) and self.understands_all:
            possible = self._supporting(table.only(among, m.Class).tolist(), term)
            among = among if possible is None else among[is_among(among, ids(possible))]
            self._modelled += len(among) if sort is m.Class else 0
            if not len(among):
                return Outcome(among, "dl")
        return self._engines.ask(joined(among, term), lambda engine: engine.subsumed(expression, sort, among))

    def _are_entities(self, terms: Ids) -> bool:
        return bool((self._in_signature(terms) | is_among(terms, self._extremes)).all())

    def _in_signature(self, terms: Ids) -> Mask:
        known = self._engines.store.entities(m.Class, m.NamedIndividual)
        return np.less(known.searchsorted(terms), known.searchsorted(terms, "right"))

    def _missing(self, subjects: Ids, set_aside: frozenset[int]) -> Ids:
        kept = map(self._answers.get, subjects.tolist())
        return subjects[where(np.array([not each or each.set_aside != set_aside for each in kept], bool))]

    def _keep(self, subjects: Ids, engine: DlEngine) -> Outcome[None]:
        (starts, members), name, reasons = self._superclasses(subjects, engine)
        octets, set_aside = members.tobytes(), frozenset(engine.set_aside)
        self._unsigned += [each for each in self._table.only(subjects, m.Class).tolist() if each not in self._answers]
        for subject, (start, end) in zip(subjects.tolist(), pairwise((4 * starts).tolist()), strict=True):
            self._answers[subject] = _Answer(octets[start:end], set_aside)
        return Outcome(None, name, reasons)

    def _superclasses(self, subjects: Ids, engine: DlEngine) -> Outcome[Lists]:
        classes = self._classes_for(subjects, engine)
        classes = joined(self._extremes, classes[self._in_signature(classes)])
        found, name, reasons = engine.subsumers(subjects, classes)
        return Outcome(Lists(found.starts, classes[found.members]), name, reasons)

    def _subsumers(self, subjects: Ids, candidates: Ids, engine: DlEngine) -> Outcome[Lists]:
        possible = joined(self._extremes, self._classes_for(subjects, engine))
        kept = where(~self._table.are(candidates, m.Class) | is_among(candidates, possible))
        found, name, reasons = engine.subsumers(subjects, candidates[kept])
        return Outcome(Lists(found.starts, kept[found.members]), name, reasons)

    def _classes_for(self, subjects: Ids, engine: DlEngine) -> Ids:
        """Those that can subsume a satisfiable subject, other than owl:Thing."""
        classes = self._table.only(joined(engine.store.entities(m.Class), self._table.subterms(subjects)), m.Class)
        return distinct(classes[~is_among(classes, self._extremes)])

    def _supporting(self, classes: list[int], terms: Ids) -> list[int] | None:
        """As `Signatures.supporting`, among at least these classes."""
        from surnia.reasoning.modules.signatures import Signatures

        engines = self._engines
        try:
            with engines.monitor.phase("extracting a module"):
                if self._signatures is None:
                    self._signatures = Signatures(self._table, engines.locality, engines.monitor)
                self._signatures.include(classes)
        except BaseException:
            self._drop_signatures()
            raise
        return self._signatures.supporting(terms)
