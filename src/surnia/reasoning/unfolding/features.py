"""What can put an individual at a place into a class, beside its one code.

In EL, all that holds of a named individual follows from one thing at a time: a class that is stated of it, an
existential that a row makes true, or a conjunction on a left-hand side that several of these meet between them. Of a
large terminology's conjunctions, only the few that no code meets by itself are kept.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Lists, Mask, distinct, ids, joined, mask_of, where
from surnia.model.engine import Engine
from surnia.monitoring.polling import poll
from surnia.ql.unfolding import Source
from surnia.reasoning.unfolding.abstraction import Abstraction, ClassRule

_MOST_EXAMINED = 2_000  # conjunctions or restrictions, one by one
_MOST_JOINT = 50  # conjunctions for one goal, against which the others are compared


class Feature(NamedTuple):
    condition: Source | ClassRule | int  # a constant class, a rule's body, or a restriction or conjunction
    implied: int


class Oracle:
    def __init__(self, engine: Engine, abstraction: Abstraction) -> None:
        self._engine, self._table, self._bottom = engine, abstraction.table, abstraction.bottom
        self._top, self._conjunctions = abstraction.top, abstraction.conjunctions
        self._owners, self._operands = self._table.all_arguments(self._conjunctions)
        self._conjuncts, self._classes = distinct(self._operands), abstraction.classes
        self._below: dict[int, Ids] = {}

    def implying(self, subjects: Sequence[int] | Ids, goal: int, *, or_empty: bool = True) -> Mask:
        """Which of some class expressions are below another. Without `or_empty`, no unsatisfiable one is."""
        if not len(subjects):
            return np.zeros(0, dtype=np.bool_)
        above = self.above(ids(subjects), ids([goal]))
        found: Mask = above.lengths > 0
        found[found] = or_empty | (above.members != self._bottom)
        return found

    def subsumers(self, subjects: Ids, candidates: Ids) -> Lists:
        return self._engine.subsumers(subjects, candidates).value

    def above(self, subjects: Ids, candidates: Ids) -> Lists:
        """For each subject, the candidates that subsume it. One that is unsatisfiable has owl:Nothing alone."""
        candidates = joined([self._bottom], candidates[candidates != self._bottom])
        found = self.subsumers(subjects, candidates)
        return Lists(found.starts, candidates[found.members])

    def classes_below(self, goal: int) -> Ids:
        if goal not in self._below:
            self._below[goal] = self._classes[self.implying(self._classes, goal)]
        return self._below[goal]

    def conjunctions(self, features: Ids, codes: Ids) -> list[int] | None:
        """Those that some features, and at most one of the codes, can meet only together. None for too many."""
        table, found = self._table, list[int]()
        given = mask_of(self.above(joined(features, [self._top]), self._conjuncts).members, len(table))
        fresh, kept = given, np.zeros(len(self._conjunctions), dtype=np.bool_)
        while len(touched := distinct(self._owners[fresh[self._operands] & ~kept[self._owners]])):
            if (is_needed := self._need_features(self._conjunctions[touched], given, codes)) is None:
                return None
            kept[new := touched[is_needed]] = True
            found += self._conjunctions[new].tolist()
            fresh = mask_of(self.gains(self._conjunctions[new], self._conjuncts), len(given)) & ~given
            given = given | fresh
        return found

    def most_general(self, restrictions: list[int]) -> list[int]:
        """Without each ∃r.C for which there is an ∃r.D with C ⊑ D, since it has no member of its own."""
        table, by_role = self._table, dict[int, list[int]]()
        for each in table.only(ids(restrictions), m.ObjectSomeValuesFrom).tolist():
            by_role.setdefault(table.arguments_of(each)[0], []).append(each)
        covered = set()
        for own in by_role.values():
            if 1 < len(own) <= _MOST_EXAMINED:
                fillers = table.argument(ids(own), 1)
                above, kept = self.above(fillers, fillers), set(fillers.tolist())
                for number, filler in enumerate(fillers.tolist()):
                    if kept.intersection(above.of(number).tolist()) - {filler, self._bottom}:
                        kept.remove(filler)
                        covered.add(own[number])
        return [each for each in restrictions if each not in covered]

    def joint(self, conjunctions: Ids, goal: int) -> list[int]:
        """Of some below a goal, those that may have a member that is in it by no conjunct alone, nor by another."""
        table, found = self._table, list[int]()
        owners, parts = table.all_arguments(conjunctions)
        left = conjunctions[~mask_of(owners[self.implying(parts, goal)], len(conjunctions))]
        while len(left) > 1 and len(found) < _MOST_JOINT:
            poll()
            owners, parts = table.all_arguments(left)
            # One that is below few conjuncts is general.
            sizes = np.bincount(owners, self.above(parts, distinct(parts)).lengths)
            found.append(general := int(left[sizes.argmin()]))
            is_covered = np.ones(len(left), dtype=np.bool_)
            for each in table.arguments_of(general):
                is_covered &= mask_of(owners[self.implying(parts, each)], len(left))
            left = left[~is_covered]
        return [*found, *left.tolist()]

    def _need_features(self, conjunctions: Ids, given: Mask, codes: Ids) -> Mask | None:
        owners, parts = self._table.all_arguments(conjunctions)
        conjuncts, offered = distinct(parts), distinct(parts[given[parts]])
        # A code that implies all that the features offer gains nothing from them.
        codes = codes[self.above(codes, offered).lengths < len(offered)] if len(codes) else codes
        above = self.above(codes, conjuncts) if len(codes) else Lists.sized([], ids())
        is_known = above.members != self._bottom
        coded = np.repeat(np.arange(len(codes), dtype=np.int32), above.lengths)[is_known]
        below = Lists.grouped(ids(conjuncts.searchsorted(above.members[is_known])), coded, len(conjuncts))
        is_lacking = ~given[parts] & (below.lengths[conjuncts.searchsorted(parts)] == 0)
        if (found := ~mask_of(owners[is_lacking], len(conjunctions))).sum() > _MOST_EXAMINED:
            return None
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

        found[found] = [is_needed(each) for each in conjunctions[found].tolist()]
        return found

    def gains(self, conjunctions: Ids, candidates: Ids) -> Ids:
        """The candidates that a conjunction implies, and none of its own conjuncts does."""
        if not len(conjunctions):
            return conjunctions
        owners, parts = self._table.all_arguments(conjunctions)
        above = self.above(joined(conjunctions, parts), candidates)
        subjects = np.repeat(joined(np.arange(len(conjunctions)), owners).astype(np.int64), above.lengths)
        pairs, split = subjects << 32 | above.members, above.starts[len(conjunctions)]
        return above.members[where(~np.isin(pairs[:split], pairs[split:]))]
