"""Gives a question to a DL engine that has all the axioms that matter to it, and keeps a few such engines alive."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from surnia import model as m
from surnia.datatypes.opaque import Opaque
from surnia.datatypes.partition.domain import DataDomain
from surnia.dl.engine import DlEngine
from surnia.dl.usable import unusable_axioms
from surnia.el.engine import ElEngine
from surnia.errors import LimitError, UnknownAnswerError
from surnia.model.arrays import Ids, ids, is_among, joined
from surnia.model.engine import Outcome
from surnia.model.hierarchy import Hierarchy
from surnia.model.store import AxiomStore, Change, Document
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor

if TYPE_CHECKING:
    from surnia.reasoning.modules.locality import Locality

_T = TypeVar("_T")

_LARGEST_MODULE = 0.6  # a module of more than this share is not worth a translation of its own
_MOST_ENGINES = 4  # on modules
# Costs, in axioms translated.
_SETTING_UP = 1_000  # of extracting a module and starting an engine on it
_REVISED_PER_NEW = 30  # a revised engine goes through so many of its old axioms for the cost of one


class _Part(AxiomStore):
    """Axioms that know their places in the whole."""

    def __init__(self, whole: AxiomStore, axioms: Ids) -> None:
        super().__init__(whole.table, [Document(None, axioms=axioms)])
        self.whole = whole

    def origins(self, axioms: Ids) -> list[tuple[str | None, int | None]]:
        return self.whole.origins(axioms)


class DlEngines:
    def __init__(self, store: AxiomStore, monitor: Monitor, plain: Callable[[], ElEngine], *, modules: bool) -> None:
        self.store, self.table, self.monitor, self.uses_modules = store, store.table, monitor, modules
        self._plain = plain
        self._locality: Locality | None = None
        self._whole: DlEngine | None = None  # told of changes only when it is next needed
        self._on_modules: list[tuple[Ids, DlEngine]] = []  # the last used comes last

    @property
    def locality(self) -> Locality:
        from surnia.reasoning.modules.locality import Locality

        self._locality = self._locality or Locality(self.table, self.store.logical_axioms)
        return self._locality

    def revise(self, change: Change) -> None:
        """An engine on axioms that are all still there serves any later question whose module it has."""
        self.store = change.store
        if self._locality:
            self._locality.revise(change)
        if self._whole and isinstance(self._whole.store, _Part):  # its lower bound is out of date
            self._whole = None
        self._on_modules = [
            (module, engine)
            for module, engine in self._on_modules
            if not (engine.set_aside or is_among(module, change.removed).any() or self._reaches_everyone(module))
        ]

    def _reaches_everyone(self, axioms: Ids) -> bool:
        """Keys and rules apply to every named individual, even one that no axiom of a module mentions."""
        return bool(self.table.are(axioms, m.HasKey, m.DLSafeRule).any())

    def ask(self, terms: Ids, question: Callable[[DlEngine], Outcome[_T]]) -> Outcome[_T]:
        """A live engine with more than the module will do if it understands all. If not, what is set aside, and with
        it the answer, would depend on what was asked before."""
        module = cache(partial(self._module, terms))
        if self.uses_modules and (engine := self._live(module)):
            try:
                if not (outcome := question(engine)).reasons:
                    return outcome
            except LimitError:
                raise
            except UnknownAnswerError:
                pass
        return question(self._on(module()))

    def on_module_of(self, terms: Ids) -> DlEngine:
        """The engine that a first question about these terms would get."""
        return self._on(self._module(terms))

    def _module(self, terms: Ids) -> Ids | None:
        """None stands for the whole."""
        if not self.uses_modules:
            return None
        with self.monitor.phase("extracting a module"):
            module = self.locality.module(terms)
        return None if len(module) > _LARGEST_MODULE * len(self.store.logical_axioms) else module

    def _live(self, find_module: Callable[[], Ids | None]) -> DlEngine | None:
        """One that has a module, if that costs less than a new one."""
        whole = self._whole if self._whole and not self._whole.set_aside else None
        cost = len(self.store.logical_axioms) // _REVISED_PER_NEW if whole and whole.store is not self.store else 0
        if whole and cost <= _SETTING_UP:
            return self._on_whole()
        if (module := find_module()) is None:
            return None
        for at, (its, engine) in sorted(enumerate(self._on_modules), key=lambda each: len(each[1][0])):
            if len(its) >= len(module) and not engine.set_aside and is_among(module, its).all():
                self._on_modules.append(self._on_modules.pop(at))
                return engine
        return self._on_whole() if whole and cost <= len(module) else None

    def _on(self, module: Ids | None) -> DlEngine:
        if module is None:
            return self._on_whole()
        for its, engine in self._on_modules:
            if isinstance(part := engine.store, _Part) and part.whole is self.store and np.array_equal(its, module):
                return engine
        individuals = self.store.entities(m.NamedIndividual) if self._reaches_everyone(module) else ids()
        # Of chains or definitions that conflict, their order says which is set aside. It must be the store's.
        ordered = self.store.of(m.SubObjectPropertyOf, m.TransitiveObjectProperty, m.DatatypeDefinition)
        axioms = joined(ordered[is_among(ordered, module)], module[~is_among(module, ordered)])
        engine = self._new(_Part(self.store, joined(axioms, self.table.make_all(m.Declaration, individuals))))
        self._on_modules = [*self._on_modules, (module, engine)][-_MOST_ENGINES:]
        self.monitor.statistics.counts["axioms in the module"] = len(module)
        return engine

    def _on_whole(self) -> DlEngine:
        engine, self._whole = self._whole, None  # an interrupted revision leaves none
        if engine and engine.store is not self.store and not isinstance(engine.store, _Part):
            engine.revise(self.store.since(engine.store))
            engine = None if self._needs_lower_bound(engine) else engine
        self._whole = engine or self._new(self.store)
        return self._whole

    def _new(self, store: AxiomStore) -> DlEngine:
        if not self._needs_lower_bound(engine := DlEngine(store, self.monitor)):
            return engine
        return DlEngine(_Part(self.store, joined(store.axioms, _lower_bound(self._plain(), store))), self.monitor)

    def _needs_lower_bound(self, engine: DlEngine) -> bool:
        """If the tableau must set aside an axiom that saturation can use, it is told what saturation found."""
        set_aside = ids(list(engine.set_aside))
        return len(set_aside) > 0 and not is_among(set_aside, self._plain().fragment.set_aside).all()


def is_understood(table: TermTable, axioms: Ids) -> bool:
    """Whether the DL engine takes all these axioms, and knows the meaning of all their data that could matter."""
    if unusable_axioms(table, axioms):
        return False
    definitions = table.only(axioms, m.DatatypeDefinition)
    defined = dict(zip(*(table.argument(definitions, at).tolist() for at in (0, 1)), strict=True))
    return not Opaque(table, axioms, ids(), DataDomain(table, defined)).consequential


def _lower_bound(plain: ElEngine, store: AxiomStore) -> Ids:
    """As axioms, the hierarchy and the types that saturation finds for a store's entities."""
    table, classes, individuals = store.table, store.with_extremes(m.Class), store.entities(m.NamedIndividual)
    order = Hierarchy.reduced(classes, plain.subsumers(classes, classes).value, plain.monitor)
    lower, upper = order.parents.pairs(np.arange(len(classes), dtype=np.int32))
    direct = order.lowest(plain.subsumers(individuals, classes).value)
    members, types = direct.pairs(np.arange(len(individuals), dtype=np.int32))
    equal = classes != classes[order.node]
    return joined(
        table.make_all(m.SubClassOf, classes[lower], classes[upper]),
        table.make_all(m.EquivalentClasses, classes[equal], classes[order.node][equal]),
        table.make_all(m.ClassAssertion, classes[types], individuals[members]),
    )
