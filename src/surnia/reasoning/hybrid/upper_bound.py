"""The EL stage: saturation of an ontology that implies the real one, and agrees with it on what stays satisfiable."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from surnia import model as m
from surnia.el.engine import ElEngine
from surnia.model.arrays import Ids, Lists, distinct, ids, is_among, is_among_sorted, joined, where
from surnia.model.store import AxiomStore, Change, Document
from surnia.monitoring.monitor import Monitor
from surnia.profiles.restrictions import improper_definitions

if TYPE_CHECKING:
    from surnia.el.strengthening import Strengthening


class UpperBound:
    """`plain` gives the EL engine on the ontology as it is. If that takes every axiom, it is its own upper bound."""

    def __init__(self, store: AxiomStore, monitor: Monitor, plain: Callable[[], ElEngine]) -> None:
        self.store, self.table, self.monitor, self._plain = store, store.table, monitor, plain
        self._bottom = self.table.intern(m.NOTHING)
        self._strengthened: tuple[Strengthening, ElEngine] | None = None
        self._is_usable: bool | None = None
        self.known_unfinished: Ids | None = None
        """The classes that the bound leaves to the DL engine, once they are known."""

    @property
    def is_usable(self) -> bool:
        """Whether saturation is complete for it, and it is consistent. Only then may the rest be asked."""
        if self._is_usable is None:
            self._is_usable = self._has_proper_definitions() and _is_usable(self.engine)
        return self._is_usable

    @property
    def is_exact(self) -> bool:
        return not self._strengthened and not len(self._plain().fragment.set_aside)

    @property
    def engine(self) -> ElEngine:
        if self.is_exact:
            return self._plain()
        if not self._strengthened:
            from surnia.el.strengthening import Strengthening

            with self.monitor.phase("normalising"):
                strengthening = Strengthening(self.store, self._plain().fragment)
            self._strengthened = strengthening, ElEngine(strengthening.store, self.monitor)
        return self._strengthened[1]

    def revise(self, change: Change) -> Ids | None:
        """As an engine's, for the finished classes and individuals and those that were. After None it goes on too."""
        self.store, was_usable, unfinished = change.store, self._is_usable, self.known_unfinished
        self._is_usable = self.known_unfinished = None
        affected = self._revise_strengthened(change)
        if was_usable is None or was_usable != self.is_usable:
            return None
        if not was_usable:
            return ids()
        if affected is None or unfinished is None or self.table.intern(m.THING) in affected:
            return None
        classes = joined(affected, change.entered)
        classes = distinct(classes[is_among_sorted(classes, self.store.entities(m.Class))])
        now = self.unfinished_in(classes, self.engine.superclasses(classes).value, self._bottom)
        self.known_unfinished = joined(unfinished[~is_among(unfinished, joined(classes, change.left))], classes[now])
        return affected

    def _revise_strengthened(self, change: Change) -> Ids | None:
        kept, self._strengthened = self._strengthened, None
        if not kept or self.is_exact or not self._has_proper_definitions():
            return None
        strengthening, engine = kept
        with self.monitor.phase("normalising"):
            own = strengthening.revise(change, self._plain().fragment)
        if own is None:
            return None
        self._strengthened = kept
        return ids() if own.store is engine.store else engine.revise(own)

    def takes(self, terms: Ids) -> bool:
        """Whether a question may have these terms. Saturation does not see a mere name for an inverse."""
        expressions = terms[~self.table.are(terms, m.Class, m.Individual)]
        if not len(expressions):
            return True
        inverted = self.table.all_arguments(self.store.of(m.InverseObjectProperties))[1]
        defined = self.table.argument(self.store.of(m.DatatypeDefinition), 0)
        has_hidden = is_among(self.table.subterms(expressions), joined(inverted, defined)).any()
        return not has_hidden and self.engine.covers(expressions)

    def unfinished_in(self, subjects: Ids, found: Lists, nothing: int) -> Ids:
        """The positions of the subjects that may be unsatisfiable only in the bound. `nothing` is ⊥ in their lists."""
        if self.is_exact:
            return ids()
        alone = where((found.lengths == 1) & (subjects != self._bottom))
        return alone[np.equal(found.members[found.starts[alone]], nothing)]

    def unfinished(self) -> Ids:
        if self.known_unfinished is None:
            classes = ids() if self.is_exact else self.store.entities(m.Class)
            found = self.engine.subsumers(classes, ids([self._bottom])).value
            self.known_unfinished = classes[self.unfinished_in(classes, found, 0)]
        return self.known_unfinished

    def _has_proper_definitions(self) -> bool:
        """No EL axiom can stand in for a datatype definition that can be false."""
        definitions = AxiomStore(self.table, [Document(None, axioms=self.store.of(m.DatatypeDefinition))])
        return not any(len(finding.items) for finding in improper_definitions(definitions))


def _is_usable(engine: ElEngine) -> bool:
    return not len(engine.fragment.set_aside) and not len(engine.partly_used) and engine.is_consistent().value
