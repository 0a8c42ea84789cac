"""Shares a question between the engines, class by class: EL saturation finishes all it can, and the rest goes to the
DL engine with only the axioms that matter to it. docs/routing.md has the argument for completeness."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from surnia import model as m
from surnia.dl.engine import DlEngine
from surnia.el.engine import ElEngine
from surnia.model.arrays import Ids, Lists, ids, joined, mask_of, where
from surnia.model.hierarchy import Hierarchy
from surnia.model.probes import Subsumption
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Document
from surnia.monitoring.monitor import Monitor
from surnia.profiles.restrictions import improper_definitions

if TYPE_CHECKING:
    from surnia.reasoning.modules.locality import Locality

_SMALL = 3_000  # axioms, which the DL engine takes whole in less time than it takes to split them
_NEARLY_EL = 0.1  # the largest share of other axioms at which EL saturation is likely to finish much
_MOST = 0.6  # a module of more than this share is not worth a translation of its own


class SplitEngine:
    def __init__(self, store: AxiomStore, plain: ElEngine, monitor: Monitor) -> None:
        """`plain` is the EL engine on the store as it is."""
        self._store, self._table, self._plain = store, store.table, plain
        self._monitor = monitor
        self.name = "dl"  # of the engines that gave the last answer
        self._last: DlEngine | None = None
        self._on_module: tuple[Ids, DlEngine] | None = None

    def reasons(self) -> list[Reason]:
        return self._last.reasons() if self._last else []

    def is_consistent(self) -> bool:
        if self._cautious:
            self.name, self._last = "el", None
            return True
        return self._dl_for(ids()).is_consistent()

    def subsumers(self, subjects: Ids, candidates: Ids) -> Lists:
        cautious = self._cautious
        if not cautious or not self._suits(cautious, joined(subjects, candidates)):
            return self._by_dl(subjects, candidates)
        found = cautious.subsumers(subjects, candidates)
        first = found.members.take(found.starts[:-1], mode="clip") if len(found.members) else found.lengths
        doubtful = (found.lengths == 1) & (first == 0) & (subjects != self._table.intern(m.NOTHING))
        self.name, self._last = "el", None
        if not doubtful.any():
            return found
        self._monitor.statistics.counts["finished by EL saturation"] -= int(doubtful.sum())
        found = found.replaced(where(doubtful), self._by_dl(subjects[doubtful], candidates))
        self.name = "el+dl"
        return found

    def holds(self, questions: Sequence[Subsumption]) -> list[bool]:
        terms = ids([term for sub, sup, given in questions for term in (sub, sup, *given)])
        return self._dl_for(terms).holds(questions)

    def _suits(self, cautious: ElEngine, terms: Ids) -> bool:
        """Saturation does not see a property that was left out as a mere name for an inverse."""
        complex_ = terms[~self._table.are(terms, m.Class, m.Individual)]
        if not len(complex_):
            return True
        inverted = self._table.all_arguments(self._store.of(m.InverseObjectProperties))[1]
        defined = self._table.argument(self._store.of(m.DatatypeDefinition), 0)
        return cautious.covers(complex_) and not self._table.inside(complex_)[joined(inverted, defined)].any()

    def _by_dl(self, subjects: Ids, candidates: Ids) -> Lists:
        named = self._table.are(candidates, m.Class)
        engine = self._dl_for(joined(subjects, candidates[~named]))
        # A class that the module does not mention subsumes nothing else.
        extremes = [self._table.intern(each) for each in (m.NOTHING, m.THING)]
        mentioned = self._table.inside(joined(extremes, engine.entities, subjects))
        kept = where(~named | mentioned[candidates])
        found = engine.subsumers(subjects, candidates[kept])
        return found._replace(members=kept[found.members])

    @cached_property
    def _cautious(self) -> ElEngine | None:
        """The EL engine on the strengthened ontology, if that is consistent and worth having."""
        total = len(self._store.logical_axioms)
        if total <= _SMALL or len(self._plain.fragment.set_aside) > _NEARLY_EL * total:
            return None
        if any(len(finding.items) for finding in improper_definitions(self._store)):
            return None  # no EL axiom can stand in for one
        from surnia.el.strengthening import strengthened

        with self._monitor.phase("normalising"):
            declarations = self._table.make_all(m.Declaration, self._store.entities(m.Class, m.NamedIndividual))
            axioms = joined(declarations, strengthened(self._table, self._plain.fragment))
        engine = ElEngine(AxiomStore(self._table, [Document(None, axioms=axioms)]), self._monitor)
        usable = not len(engine.fragment.set_aside) and not len(engine.partly_used) and engine.is_consistent()
        return engine if usable else None

    def _dl_for(self, terms: Ids) -> DlEngine:
        """An engine with all the axioms that matter to these terms."""
        total = len(self._store.logical_axioms)
        module = None
        if total > _SMALL and "_whole" not in vars(self):
            with self._monitor.phase("extracting a module"):
                module = self._locality.module(terms)
        if module is None or len(module) > _MOST * total:
            self._last = self._whole
        else:
            if not (self._on_module and mask_of(self._on_module[0], len(self._table))[module].all()):
                self._on_module = module, self._engine(self._store_of(module))
                self._monitor.statistics.counts["axioms in the module"] = len(module)
            self._last = self._on_module[1]
        self.name = "dl"
        return self._last

    def _store_of(self, module: Ids) -> AxiomStore:
        """Keys and rules apply to every named individual, even one that no axiom of the module mentions."""
        store = self._store.restricted_to(module)
        if not self._table.are(module, m.HasKey, m.DLSafeRule).any():
            return store
        declarations = self._table.make_all(m.Declaration, self._store.entities(m.NamedIndividual))
        return AxiomStore(self._table, [*store.documents, Document(None, axioms=declarations)])

    @cached_property
    def _locality(self) -> Locality:
        from surnia.reasoning.modules.locality import Locality

        return Locality(self._table, self._store.logical_axioms)

    @cached_property
    def _whole(self) -> DlEngine:
        return self._engine(self._store)

    def _engine(self, store: AxiomStore) -> DlEngine:
        """If the tableau must set aside an axiom that saturation can use, it is told what saturation found."""
        engine = DlEngine(store, self._monitor)
        if np.isin(ids(list(engine.set_aside)), self._plain.fragment.axioms).any():
            store = AxiomStore(self._table, [*store.documents, Document(None, axioms=self._known(store))])
            engine = DlEngine(store, self._monitor)
        return engine

    def _known(self, store: AxiomStore) -> Ids:
        table = self._table
        extremes, classes = [table.intern(m.NOTHING), table.intern(m.THING)], store.entities(m.Class)
        classes = joined(extremes, classes[~np.isin(classes, extremes)])
        order = Hierarchy(self._plain.subsumers(classes, classes), self._monitor)
        individuals = store.entities(m.NamedIndividual)
        lower, upper = order.parents.pairs(np.arange(len(classes), dtype=np.int32))
        members, types = order.lowest(self._plain.subsumers(individuals, classes)).pairs(
            np.arange(len(individuals), dtype=np.int32)
        )
        equal = classes != classes[order.node]
        return joined(
            table.make_all(m.SubClassOf, classes[lower], classes[upper]),
            table.make_all(m.EquivalentClasses, classes[equal], classes[order.node][equal]),
            table.make_all(m.ClassAssertion, classes[types], individuals[members]),
        )
