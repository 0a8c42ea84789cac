"""An engine with the hierarchy and the types that it has found. After a change these are repaired, not rebuilt."""

from __future__ import annotations

from typing import Generic, NamedTuple, TypeVar

from surnia import model as m
from surnia.model.arrays import Ids, Lists, distinct, ids, joined
from surnia.model.engine import Engine, Outcome
from surnia.model.hierarchy import Hierarchy, Typing
from surnia.model.revised_lists import RevisedLists
from surnia.model.store import AxiomStore, Change

_T = TypeVar("_T")


class _Kept(NamedTuple, Generic[_T]):
    outcome: Outcome[_T]
    stale: Ids = ids()  # terms whose subsumers may have changed since

    def after(self, affected: Ids) -> _Kept[_T]:
        return _Kept(self.outcome, distinct(joined(self.stale, affected)))


class Classifier:
    def __init__(self, whole: AxiomStore, schema_only: bool, grounds_rules: bool) -> None:
        self._whole, self._schema_only, self._grounds_rules = whole, schema_only, grounds_rules
        self.store = self._part_of(whole)  # what the engine is given
        self.engine: Engine | None = None
        self._hierarchy: _Kept[Hierarchy] | None = None
        self._typing: _Kept[Typing] | None = None

    def revise(self, change: Change) -> None:
        self._whole, entered = change.store, change.entered
        if self._schema_only or self._grounds_rules:
            change = self._part_of(change.store).since(self.store)
        self.store = change.store
        if not self.engine or (affected := self.engine.revise(change)) is None:
            self.engine = self._hierarchy = self._typing = None
            return
        affected = joined(affected, entered)
        self._hierarchy = self._hierarchy and self._hierarchy.after(affected)
        self._typing = self._typing and self._typing.after(affected)

    def hierarchy(self) -> Outcome[Hierarchy]:
        """The ontology must be consistent."""
        assert self.engine
        classes, kept = self._whole.with_extremes(m.Class), self._hierarchy
        if kept and (repair := self._repair(kept, classes[2:])):
            found = kept.outcome._replace(value=kept.outcome.value.repaired(classes, *repair))
        else:
            self._hierarchy = kept = None
            above, engine, reasons = self.engine.subsumers(classes, classes)
            found = Outcome(Hierarchy.reduced(classes, above, self.engine.monitor), engine, reasons)
        self._hierarchy = _Kept(found)
        return found

    def typing(self, hierarchy: Hierarchy) -> Outcome[Typing]:
        assert self.engine
        individuals, kept = self._whole.entities(m.NamedIndividual), self._typing
        if kept and len(kept.outcome.value.individuals) and (repair := self._repair(kept, individuals)):
            found = kept.outcome._replace(value=kept.outcome.value.repaired(hierarchy, individuals, *repair))
        else:
            types, engine, reasons = self.engine.subsumers(individuals, hierarchy.entities)
            found = Outcome(Typing(hierarchy, individuals, RevisedLists(types)), engine, reasons)
        self._typing = _Kept(found)
        return found

    def _repair(self, kept: _Kept[_T], entities: Ids) -> tuple[Ids, Lists] | None:
        """The stale ones among some ascending entities, and their superclasses; None if all should be asked for.

        That is so if most are stale; or if there are reasons, for it is not known which entities those are about.
        """
        assert self.engine
        stale = kept.stale
        if kept.outcome.reasons or not len(entities) or self.store.table.intern(m.THING) in stale:
            return None
        stale = stale[entities.take(entities.searchsorted(stale), mode="clip") == stale]
        if 2 * len(stale) > len(entities) + 100:
            return None
        above, _, reasons = self.engine.superclasses(stale)
        return None if reasons else (stale, above)

    def _part_of(self, store: AxiomStore) -> AxiomStore:
        if self._grounds_rules:
            from surnia.reasoning.horn.grounding import without_built_ins

            return without_built_ins(store)
        if not self._schema_only:
            return store
        return store.restricted_to(store.schema).declaring(store.entities(m.Class))
