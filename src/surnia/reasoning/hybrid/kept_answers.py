"""The superclasses that the DL engine has found for classes and individuals, each kept until its module changes."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Lists, ids, joined, where
from surnia.model.store import Change
from surnia.reasoning.hybrid.dl_engines import DlEngines

if TYPE_CHECKING:
    from surnia.reasoning.modules.signatures import Signatures


class _Answer(NamedTuple):
    superclasses: bytes  # of ids; a slice of an array would keep the whole array alive
    set_aside: frozenset[int]  # by the engine that found them, which is when they hold


class KeptAnswers:
    def __init__(self, engines: DlEngines) -> None:
        self._engines, self._table = engines, engines.table
        self._answers: dict[int, _Answer] = {}
        self._signatures: Signatures | None = None  # not before an edit or a question needs them
        self._unsigned: set[int] = set()  # the answered classes that the signatures may lack
        self._resent = 0  # the classes that removals have made stale since the signatures were made

    def __len__(self) -> int:
        return len(self._answers)

    def missing(self, subjects: Ids, set_aside: Iterable[int] = ()) -> Ids:
        kept, same = map(self._answers.get, subjects.tolist()), frozenset(set_aside)
        return subjects[where(np.array([not each or each.set_aside != same for each in kept], bool))]

    def keep(self, subjects: Ids, superclasses: Lists, set_aside: Iterable[int]) -> None:
        octets, same = superclasses.members.tobytes(), frozenset(set_aside)
        self._unsigned.update(self._table.only(subjects, m.Class).tolist())
        for subject, (start, end) in zip(subjects.tolist(), pairwise((4 * superclasses.starts).tolist()), strict=True):
            self._answers[subject] = _Answer(octets[start:end], same)

    def superclasses(self, subjects: Ids) -> Lists:
        found = [self._answers[each].superclasses for each in subjects.tolist()]
        return Lists.sized([len(each) // 4 for each in found], np.frombuffer(bytearray().join(found), np.int32))

    def revise(self, change: Change) -> bool:
        """This revises the engines too, at the right moment. Returns whether the individuals' module is the same."""
        table, before, changed = self._table, self._engines.store, joined(change.added, change.removed)
        is_fact = table.are(changed, m.Assertion)
        has_other_individuals = table.are(joined(change.entered, change.left), m.NamedIndividual).any()
        has_other_facts = is_fact.any() or (has_other_individuals and len(change.store.of(m.HasKey, m.DLSafeRule)))
        stale: list[int] | None = []
        if not self._answers or (
            has_other_facts and (before.facts_bear_on_schema or change.store.facts_bear_on_schema)
        ):
            stale = None
        elif not is_fact.all():
            stale = self.supporting(self._unsigned, changed[~is_fact])
            self._unsigned = set()
        if stale is None:
            self._answers, self._unsigned = {}, set()
        individuals = before.entities(m.NamedIndividual) if has_other_facts else ()
        for each in joined(stale or (), individuals, change.left).tolist():
            self._answers.pop(each, None)
        self._engines.revise(change)
        self._revise_signatures(change, stale)
        return stale is not None and not has_other_facts

    def supporting(self, classes: Iterable[int], terms: Ids) -> list[int] | None:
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

    def _revise_signatures(self, change: Change, stale: list[int] | None) -> None:
        """Removals leave signatures too large. New ones cost less than a classification, so they are made whenever
        removals have sent as many classes to the DL engine as there are."""
        if self._signatures is None:
            return
        if len(change.removed):
            self._resent += 1 + len(self._signatures if stale is None else stale)
        if self._resent > len(self._signatures):
            self._drop_signatures()
        else:
            self._signatures.add(change.added)

    def _drop_signatures(self) -> None:
        self._signatures, self._resent = None, 0
        self._unsigned = set(self._table.only(ids(list(self._answers)), m.Class).tolist())
