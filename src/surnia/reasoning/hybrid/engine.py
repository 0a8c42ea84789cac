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
from surnia.model.engine import Engine, Outcome
from surnia.model.hierarchy import Hierarchy
from surnia.model.probes import Subsumption
from surnia.model.store import AxiomStore, Document
from surnia.monitoring.monitor import Monitor
from surnia.profiles.restrictions import improper_definitions

if TYPE_CHECKING:
    from surnia.reasoning.modules.locality import Locality

_LARGEST_MODULE = 0.6  # a module of more than this share is not worth a translation of its own


class HybridEngine(Engine):
    def __init__(self, store: AxiomStore, monitor: Monitor, plain: ElEngine, *, bounds: bool, modules: bool) -> None:
        """`plain` is the EL engine on the store as it is. The planner says whether to use bounds and modules."""
        super().__init__(store, monitor)
        self._plain, self._uses_bounds, self._uses_modules = plain, bounds, modules
        self._on_module: tuple[Ids, DlEngine] | None = None

    def is_consistent(self) -> Outcome[bool]:
        return Outcome(True, "el") if self._upper_bound else self._dl_for(ids()).is_consistent()

    def subsumers(self, subjects: Ids, candidates: Ids) -> Outcome[Lists]:
        upper_bound = self._upper_bound
        if not upper_bound or not self._suits(upper_bound, joined(subjects, candidates)):
            return self._by_dl(subjects, candidates)
        found = upper_bound.subsumers(subjects, candidates).value
        first = found.members.take(found.starts[:-1], mode="clip") if len(found.members) else found.lengths
        unfinished = (found.lengths == 1) & (first == 0) & (subjects != self.table.intern(m.NOTHING))
        if not unfinished.any():
            return Outcome(found, "el")
        self.monitor.statistics.counts["finished by EL saturation"] -= int(unfinished.sum())
        rest, _, reasons = self._by_dl(subjects[unfinished], candidates)
        return Outcome(found.replaced(where(unfinished), rest), "el+dl", reasons)

    def holds(self, questions: Sequence[Subsumption]) -> Outcome[list[bool]]:
        terms = ids([term for sub, sup, given in questions for term in (sub, sup, *given)])
        return self._dl_for(terms).holds(questions)

    def _suits(self, upper_bound: ElEngine, terms: Ids) -> bool:
        """Saturation does not see a property that was left out as a mere name for an inverse."""
        complex_ = terms[~self.table.are(terms, m.Class, m.Individual)]
        if not len(complex_):
            return True
        inverted = self.table.all_arguments(self.store.of(m.InverseObjectProperties))[1]
        defined = self.table.argument(self.store.of(m.DatatypeDefinition), 0)
        return upper_bound.covers(complex_) and not self.table.inside(complex_)[joined(inverted, defined)].any()

    def _by_dl(self, subjects: Ids, candidates: Ids) -> Outcome[Lists]:
        named = self.table.are(candidates, m.Class)
        engine = self._dl_for(joined(subjects, candidates[~named]))
        # A class that the module does not mention subsumes nothing else.
        extremes = [self.table.intern(each) for each in (m.NOTHING, m.THING)]
        mentioned = self.table.inside(joined(extremes, engine.entities, subjects))
        kept = where(~named | mentioned[candidates])
        found, name, reasons = engine.subsumers(subjects, candidates[kept])
        return Outcome(found._replace(members=kept[found.members]), name, reasons)

    @cached_property
    def _upper_bound(self) -> ElEngine | None:
        """The EL engine on the strengthened ontology, if that is consistent and worth having."""
        if not self._uses_bounds:
            return None
        if any(len(finding.items) for finding in improper_definitions(self.store)):
            return None  # no EL axiom can stand in for one
        from surnia.el.strengthening import strengthened

        with self.monitor.phase("normalising"):
            declarations = self.table.make_all(m.Declaration, self.store.entities(m.Class, m.NamedIndividual))
            axioms = joined(declarations, strengthened(self.table, self._plain.fragment))
        engine = ElEngine(AxiomStore(self.table, [Document(None, axioms=axioms)]), self.monitor)
        usable = not len(engine.fragment.set_aside) and not len(engine.partly_used) and engine.is_consistent().value
        return engine if usable else None

    def _dl_for(self, terms: Ids) -> DlEngine:
        """An engine with all the axioms that matter to these terms."""
        total = len(self.store.logical_axioms)
        module = None
        if self._uses_modules and "_whole" not in vars(self):
            with self.monitor.phase("extracting a module"):
                module = self._locality.module(terms)
        if module is None or len(module) > _LARGEST_MODULE * total:
            return self._whole
        if not (self._on_module and mask_of(self._on_module[0], len(self.table))[module].all()):
            self._on_module = module, self._engine(self._store_of(module))
            self.monitor.statistics.counts["axioms in the module"] = len(module)
        return self._on_module[1]

    def _store_of(self, module: Ids) -> AxiomStore:
        """Keys and rules apply to every named individual, even one that no axiom of the module mentions."""
        store = self.store.restricted_to(module)
        if not self.table.are(module, m.HasKey, m.DLSafeRule).any():
            return store
        declarations = self.table.make_all(m.Declaration, self.store.entities(m.NamedIndividual))
        return AxiomStore(self.table, [*store.documents, Document(None, axioms=declarations)])

    @cached_property
    def _locality(self) -> Locality:
        from surnia.reasoning.modules.locality import Locality

        return Locality(self.table, self.store.logical_axioms)

    @cached_property
    def _whole(self) -> DlEngine:
        return self._engine(self.store)

    def _engine(self, store: AxiomStore) -> DlEngine:
        """If the tableau must set aside an axiom that saturation can use, it is told what saturation found."""
        engine = DlEngine(store, self.monitor)
        if np.isin(ids(list(engine.set_aside)), self._plain.fragment.axioms).any():
            store = AxiomStore(self.table, [*store.documents, Document(None, axioms=self._known(store))])
            engine = DlEngine(store, self.monitor)
        return engine

    def _known(self, store: AxiomStore) -> Ids:
        table = self.table
        extremes, classes = [table.intern(m.NOTHING), table.intern(m.THING)], store.entities(m.Class)
        classes = joined(extremes, classes[~np.isin(classes, extremes)])
        order = Hierarchy.reduced(classes, self._plain.subsumers(classes, classes).value, self.monitor)
        individuals = store.entities(m.NamedIndividual)
        lower, upper = order.parents.pairs(np.arange(len(classes), dtype=np.int32))
        members, types = order.lowest(self._plain.subsumers(individuals, classes).value).pairs(
            np.arange(len(individuals), dtype=np.int32)
        )
        equal = classes != classes[order.node]
        return joined(
            table.make_all(m.SubClassOf, classes[lower], classes[upper]),
            table.make_all(m.EquivalentClasses, classes[equal], classes[order.node][equal]),
            table.make_all(m.ClassAssertion, classes[types], individuals[members]),
        )
