"""Which of a store's axioms, and which questions, saturation is complete for."""

from __future__ import annotations

from functools import cached_property

from surnia import model as m
from surnia.el.grammar import Grammar
from surnia.model.arrays import Ids, Mask, distinct, ids, is_among, joined
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Change


class Fragment:
    """It never changes: each revision has its own."""

    def __init__(self, store: AxiomStore, known: tuple[Grammar, Ids] | None = None) -> None:
        """`known` has the grammar and the axioms outside it, if they are at hand."""
        self._store, self._table = store, store.table
        self.grammar = known[0] if known else Grammar(store)
        self.set_aside = known[1] if known else self.grammar.first_outside

    def revised(self, change: Change) -> Fragment:
        """That of a later store. It has the very same grammar and `set_aside`, where those have not changed."""
        if not self.grammar.follow(change):
            return Fragment(change.store)
        set_aside = self.set_aside
        if len(set_aside) and (gone := is_among(set_aside, change.removed)).any():
            set_aside = set_aside[~gone]
        if len(change.added) and len(more := self.grammar.outside(change.added)):
            set_aside = joined(set_aside, more)
        return Fragment(change.store, (self.grammar, set_aside))

    @cached_property
    def axioms(self) -> Ids:
        logical = self._store.logical_axioms
        return logical[~is_among(logical, self.set_aside)] if len(self.set_aside) else logical

    @cached_property
    def weakened(self) -> Ids:
        """The EL parts of the axioms that are set aside."""
        if not len(self.set_aside):
            return ids()
        from surnia.el.weakening import weakened

        return weakened(self._table, self.set_aside, self.grammar.offending_in(self.set_aside))

    @cached_property
    def usable(self) -> Ids:
        """What saturation is given."""
        return distinct(joined(self.axioms, self.weakened)) if len(self.set_aside) else self.axioms

    def covers(self, terms: Ids) -> bool:
        terms = terms[~self._table.are(terms, m.Class, m.Individual)]
        return not len(terms) or not len(self.grammar.outside(terms))

    def covered(self, terms: Ids) -> Mask:
        return ~is_among(terms, self.grammar.outside(terms))

    @cached_property
    def reasons(self) -> list[Reason]:
        if not len(self.set_aside):
            return []
        return self._store.reasons_for(self.set_aside, self.grammar.causes(self.set_aside))
