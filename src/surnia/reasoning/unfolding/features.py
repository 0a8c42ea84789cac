"""What can put an individual at a place into a class, beside its one code.

In EL, all that holds of a named individual follows from one thing at a time: a class that is stated of it, an
existential that a row makes true, or a conjunction on a left-hand side that several of these meet between them. Of a
large terminology's conjunctions, only the few that no code meets by itself are kept.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from surnia.model.arrays import Ids, Lists, Mask, distinct, ids, joined, mask_of, where
from surnia.model.engine import Engine
from surnia.monitoring.polling import poll
from surnia.ql.unfolding import Source
from surnia.reasoning.unfolding.abstraction import Abstraction, NotUnfoldableError, SwrlRule

_MOST_EXAMINED = 20_000  # conjunctions at one place


class Feature(NamedTuple):
    condition: Source | SwrlRule | int  # a constant class, a rule's body, or a restriction or conjunction
    implied: int


class Oracle:
    def __init__(self, engine: Engine, abstraction: Abstraction) -> None:
        self.engine, self._table, self._bottom = engine, abstraction.table, abstraction.bottom
        self._top, self._conjunctions = abstraction.top, abstraction.conjunctions
        self._owners, self._operands = self._table.all_arguments(self._conjunctions)
        self._conjuncts = distinct(self._operands)

    def implying(self, subjects: Sequence[int] | Ids, goal: int) -> Mask:
        """Which of some class expressions are below another."""
        if not len(subjects):
            return np.zeros(0, dtype=np.bool_)
        found: Mask = self.subsumers(ids(subjects), ids(list(dict.fromkeys([self._bottom, goal])))).lengths > 0
        return found

    def subsumers(self, subjects: Ids, candidates: Ids) -> Lists:
        return self.engine.subsumers(subjects, candidates).value

    def above(self, subjects: Ids, candidates: Ids) -> Lists:
        """For each subject, the candidates that subsume it. One that is unsatisfiable has owl:Nothing alone."""
        candidates = joined([self._bottom], candidates[candidates != self._bottom])
        found = self.subsumers(subjects, candidates)
        return Lists(found.starts, candidates[found.members])

    def conjunctions(self, features: Ids, codes: Ids) -> list[int]:
        """Those that some features, and at most one of the codes, can meet only together."""
        table, found, examined = self._table, list[int](), 0
        given = mask_of(self.above(joined(features, [self._top]), self._conjuncts).members, len(table))
        fresh, kept = given, np.zeros(len(self._conjunctions), dtype=np.bool_)
        while len(touched := distinct(self._owners[fresh[self._operands] & ~kept[self._owners]])):
            if (examined := examined + len(touched)) > _MOST_EXAMINED:
                raise NotUnfoldableError("too many definitions may be met by several rows together")
            new = touched[self._need_features(self._conjunctions[touched], given, codes)]
            kept[new] = True
            found += self._conjunctions[new].tolist()
            fresh = mask_of(self.gains(self._conjunctions[new], self._conjuncts), len(given)) & ~given
            given = given | fresh
        return found

    def _need_features(self, conjunctions: Ids, given: Mask, codes: Ids) -> Mask:
        conjuncts = distinct(self._table.all_arguments(conjunctions)[1])
        above = self.above(codes, conjuncts) if len(codes) else Lists.sized([], ids())
        is_known = above.members != self._bottom
        owners = np.repeat(np.arange(len(codes), dtype=np.int32), above.lengths)[is_known]
        below = Lists.grouped(ids(conjuncts.searchsorted(above.members[is_known])), owners, len(conjuncts))
        masks: dict[int, Mask] = {}

        def is_needed(conjunction: int) -> bool:
            poll()
            parts = ids(self._table.arguments_of(conjunction))
            places = conjuncts.searchsorted(parts)
            if not (of_code := [below.of(at) for at in places[~given[parts]].tolist()]):
                return True
            partners = min(of_code, key=len)
            for each in of_code:
                partners = np.intersect1d(partners, each, assume_unique=True) if each is not partners else partners
            for at in places[given[parts]].tolist():
                masks[at] = masks[at] if at in masks else mask_of(below.of(at), len(codes))
                if not masks[at][partners].all():
                    return True
            return False

        return np.array([is_needed(each) for each in conjunctions.tolist()], dtype=np.bool_)

    def gains(self, conjunctions: Ids, candidates: Ids) -> Ids:
        """The candidates that a conjunction implies, and none of its own conjuncts does."""
        if not len(conjunctions):
            return conjunctions
        owners, parts = self._table.all_arguments(conjunctions)
        above = self.above(joined(conjunctions, parts), candidates)
        subjects = np.repeat(joined(np.arange(len(conjunctions)), owners).astype(np.int64), above.lengths)
        pairs, split = subjects << 32 | above.members, above.starts[len(conjunctions)]
        return above.members[where(~np.isin(pairs[:split], pairs[split:]))]
