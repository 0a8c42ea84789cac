"""The DL stage: it asks a DL engine only for what no kept answer and no module's signature settles."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from surnia import model as m
from surnia.dl.engine import DlEngine
from surnia.model.arrays import Ids, Lists, Mask, distinct, ids, is_among, is_among_sorted, joined, where
from surnia.model.engine import Outcome
from surnia.model.hierarchy import positions_in
from surnia.model.probes import Subsumption
from surnia.model.store import Change
from surnia.model.subterms import is_context_free
from surnia.reasoning.hybrid.dl_engines import DlEngines, is_understood
from surnia.reasoning.hybrid.kept_answers import KeptAnswers


class ModularReasoner:
    """Has the methods of an engine, but for what `revise` returns. Ask `is_consistent` before any superclasses."""

    def __init__(self, engines: DlEngines) -> None:
        self._engines, self._table = engines, engines.table
        self._extremes = ids([self._table.intern(m.NOTHING), self._table.intern(m.THING)])
        self._answers = KeptAnswers(engines)
        self._consistency: Outcome[bool] | None = None
        self._modelled = 0  # classes that `subsumed` has passed on, in this revision
        self._understands: bool | None = None

    @property
    def understands_all(self) -> bool:
        """Whether the DL engine can take the whole ontology. If so, no answer about named entities has reasons."""
        if self._understands is None:
            self._understands = is_understood(self._table, self._engines.store.logical_axioms)
        return self._understands

    def revise(self, change: Change) -> None:
        self._modelled = 0
        if not is_context_free(self._table, joined(change.added, change.removed)):
            self._understands = None
        has_same_facts = self._answers.revise(change)
        if self._consistency is not None and not (has_same_facts and self.understands_all):
            self._consistency = None

    def unanswered(self, subjects: Ids) -> Ids:
        """Those whose superclasses, or the reasons given with them, may not be what they were before a change."""
        return self._answers.missing(subjects) if self._answers and self.understands_all else subjects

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
        # What follows from inconsistent facts must not be kept for classes, whose answers outlast the facts.
        if not self._are_entities(subjects) or (self._consistency is not None and not self._consistency.value):
            return self._engines.ask(subjects, partial(self._superclasses, subjects))
        outcome, missing = Outcome(None, "dl"), self._answers.missing(subjects) if self._answers else subjects
        if not ((self._understands or len(missing) < len(subjects)) and self.understands_all):
            engine = self._engines.on_module_of(subjects)  # whose reasons are wanted, even if nothing is missing
            outcome = self._keep(self._answers.missing(subjects, engine.set_aside), engine)
        elif len(missing):
            outcome = self._engines.ask(missing, partial(self._keep, missing))
        return Outcome(self._answers.superclasses(subjects), outcome.engine, outcome.reasons)

    def subsumed(self, expression: int, sort: type[m.Class | m.NamedIndividual], among: Ids) -> Outcome[Ids]:
        """No satisfiable class is below an expression that is empty once all outside the class's module is.

        The DL engine keeps a model of each class that it is asked about, until the next change. Once it has been asked
        about many, it is cheaper to have them all than to make a few more for each question.
        """
        table, term = self._table, ids([expression])
        is_worth_it = self._engines.uses_modules and 4 * self._modelled < len(among)
        if is_worth_it and is_context_free(table, term) and self.understands_all:
            possible = self._answers.supporting(table.only(among, m.Class).tolist(), term)
            among = among if possible is None else among[is_among(among, ids(possible))]
            self._modelled += len(among) if sort is m.Class else 0
            if not len(among):
                return Outcome(among, "dl")
        return self._engines.ask(joined(among, term), lambda engine: engine.subsumed(expression, sort, among))

    def _are_entities(self, terms: Ids) -> bool:
        return bool((self._in_signature(terms) | is_among(terms, self._extremes)).all())

    def _in_signature(self, terms: Ids) -> Mask:
        return is_among_sorted(terms, self._engines.store.entities(m.Class, m.NamedIndividual))

    def _keep(self, subjects: Ids, engine: DlEngine) -> Outcome[None]:
        found, name, reasons = self._superclasses(subjects, engine)
        self._answers.keep(subjects, found, engine.set_aside)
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
