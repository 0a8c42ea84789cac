"""EL saturation finishes all that it can, and the rest goes to the DL engine with only the axioms that matter to it.

docs/routing.md has the argument for completeness.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from surnia import model as m
from surnia.el.engine import ElEngine
from surnia.model.arrays import Ids, Lists, ids, joined
from surnia.model.engine import Engine, Outcome
from surnia.model.probes import Subsumption
from surnia.model.store import AxiomStore, Change
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.hybrid.dl_engines import DlEngines
from surnia.reasoning.hybrid.modular import ModularReasoner
from surnia.reasoning.hybrid.upper_bound import UpperBound

SharedEl = Callable[[], ElEngine | None]


class _PlainEl:
    """Gives the EL engine on the ontology as it is: the shared one if that fits, or else one of its own."""

    def __init__(self, store: AxiomStore, monitor: Monitor, shared: SharedEl | None) -> None:
        self._store, self._monitor, self._shared = store, monitor, shared
        self._own: ElEngine | None = None

    def __call__(self) -> ElEngine:
        if not self._own and self._shared and (engine := self._shared()) and engine.store is self._store:
            return engine
        self._own = self._own or ElEngine(self._store, self._monitor)
        return self._own

    def revise(self, change: Change) -> None:
        self._store = change.store
        if self._own:
            self._own.revise(change)


class HybridEngine(Engine):
    def __init__(
        self, store: AxiomStore, monitor: Monitor, plain: SharedEl | None = None, *, bounds: bool, modules: bool
    ) -> None:
        """`plain` gives the planner's EL engine. The planner also says whether to use bounds and modules."""
        super().__init__(store, monitor)
        self._plain = _PlainEl(store, monitor, plain)
        self._bound = UpperBound(store, monitor, self._plain) if bounds else None
        self._dl = ModularReasoner(DlEngines(store, monitor, self._plain, modules=modules))
        self._bottom = self.table.intern(m.NOTHING)

    def revise(self, change: Change) -> Ids:
        """With owl:Thing in the result if a classification may now have reasons, or another engine's name."""
        self.store, bound = change.store, self._bound
        before = bound.known_unfinished if bound else None
        self._plain.revise(change)
        self._dl.revise(change)
        affected = bound.revise(change) if bound else ids()
        if affected is not None and not (bound and bound.is_usable):
            return self._dl.unanswered(self._everything)
        if affected is None or before is None or not bound:
            return self._everything
        unfinished = bound.unfinished()
        if bool(len(before)) != bool(len(unfinished)) or (len(unfinished) and not self._dl.understands_all):
            return self._everything
        return joined(affected, self._dl.unanswered(unfinished))

    def is_consistent(self) -> Outcome[bool]:
        return Outcome(True, "el") if self._bound_for(ids()) else self._dl.is_consistent()

    def subsumers(self, subjects: Ids, candidates: Ids) -> Outcome[Lists]:
        if not (bound := self._bound_for(joined(subjects, candidates))):
            return self._dl.subsumers(subjects, candidates)
        found = bound.engine.subsumers(subjects, candidates).value
        rest = bound.unfinished_in(subjects, found, 0)
        if np.array_equal(subjects, self.store.with_extremes(m.Class)):
            bound.known_unfinished = subjects[rest]
        return self._completed(found, rest, lambda: self._dl.subsumers(subjects[rest], candidates))

    def superclasses(self, subjects: Ids) -> Outcome[Lists]:
        if not (bound := self._bound_for(subjects)):
            return self._dl.superclasses(subjects)
        found = bound.engine.superclasses(subjects).value
        rest = bound.unfinished_in(subjects, found, self._bottom)
        return self._completed(found, rest, lambda: self._dl.superclasses(subjects[rest]))

    def holds(self, questions: Sequence[Subsumption]) -> Outcome[list[bool]]:
        """What fails in the bound fails. What holds there holds, unless the subclass is empty there."""
        terms = ids([term for sub, sup, given in questions for term in (sub, sup, *given)])
        if not (bound := self._bound_for(terms)):
            return self._dl.holds(questions)
        answers = bound.engine.holds(questions).value
        rest = [] if bound.is_exact else [at for at, answer in enumerate(answers) if answer]
        if rest:
            empty = bound.engine.holds([Subsumption(questions[at].sub, self._bottom) for at in rest]).value
            rest = [at for at, is_empty in zip(rest, empty, strict=True) if is_empty]
        if not rest:
            return Outcome(answers, "el")
        decided, _, reasons = self._dl.holds([questions[at] for at in rest])
        for at, answer in zip(rest, decided, strict=True):
            answers[at] = answer
        return Outcome(answers, "el+dl", reasons)

    def subsumed(self, expression: int, sort: type[m.Class | m.NamedIndividual]) -> Outcome[Ids]:
        if not (bound := self._bound_for(ids())):
            subjects = self.store.with_extremes(m.Class) if sort is m.Class else self.store.entities(sort)
            return self._dl.subsumed(expression, sort, subjects)
        from surnia.reasoning.hybrid.retrieval import Retrieval

        certain, undecided = Retrieval(bound, sort).below(expression)
        if not len(undecided):
            return Outcome(certain, "el")
        found, _, reasons = self._dl.subsumed(expression, sort, undecided)
        return Outcome(joined(certain, found), "el+dl", reasons)

    @property
    def _everything(self) -> Ids:
        return joined(self.store.with_extremes(m.Class), self.store.entities(m.NamedIndividual))

    def _bound_for(self, terms: Ids) -> UpperBound | None:
        return self._bound if self._bound and self._bound.is_usable and self._bound.takes(terms) else None

    def _completed(self, found: Lists, rest: Ids, by_dl: Callable[[], Outcome[Lists]]) -> Outcome[Lists]:
        if not len(rest):
            return Outcome(found, "el")
        self.monitor.statistics.counts["finished by EL saturation"] -= len(rest)
        lists, _, reasons = by_dl()
        return Outcome(found.replaced(rest, lists), "el+dl", reasons)
