"""Cheap ways from many axioms to a few. All are guesses, and count only once an engine has confirmed them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np

from surnia import model as m
from surnia.explain.derivation import Derivation, goals_of
from surnia.explain.relevance import Relevance
from surnia.explain.rule_index import Index
from surnia.explain.trials import Claim, Trials
from surnia.model.arrays import Ids, ids, joined, mask_of

_FEW = 8  # axioms, which are as quickly tried one by one
_INDEXED = 60_000  # the most axioms that are indexed for a derivation
_DERIVED = 150_000  # the most facts in one
_MANY_FACTS = 500
_FIRST, _GROWTH = 32, 4


class Narrowing:
    def __init__(self, trials: Trials, claim: Claim, clues: Ids) -> None:
        self._trials, self._table, self._claim, self._clues = trials, trials.table, claim, clues

    def narrowed(self, axioms: Ids) -> Ids:
        """Some of the axioms from which the claim still follows, the likelier members of a justification first."""
        table, claim = self._table, self._claim
        if claim.axiom in axioms:
            return ids([claim.axiom])
        if len(axioms) <= _FEW:
            return axioms
        seeds = self._seeds()
        if not len(seeds):
            axioms = self._with_fewer_facts(axioms)
            seeds = table.only(axioms, m.Assertion)
        many_facts = len(table.only(axioms, m.Assertion)) > _MANY_FACTS
        if not many_facts and (derived := self._derived(axioms)) is not None:
            return derived
        if len(seeds) <= _MANY_FACTS:
            axioms = self._nearest(ids(), axioms, seeds)
        derived = self._derived(axioms) if many_facts else None
        return axioms if derived is None else derived

    def around(self, needed: Ids, axioms: Ids) -> Ids:
        """As `narrowed`, for axioms that suffice together with the needed ones."""
        return self._nearest(needed, axioms, joined(needed, self._seeds()))

    def _seeds(self) -> Ids:
        """An inconsistency has no subject to start from."""
        return self._clues if self._claim.is_inconsistency(self._table) else ids([self._claim.axiom])

    def _derived(self, axioms: Ids) -> Ids | None:
        """The axioms of a derivation by the rules of EL, which many claims of other logics have too."""
        if len(axioms) > _INDEXED or not self._claim.questions:
            return None
        index = Index(self._table, axioms)
        derivation = Derivation(index, goals_of(index, self._claim.questions), self._trials.progress.check)
        if not derivation.run(_DERIVED):
            return None
        used = ids([each for each in derivation.used() if isinstance(each, int)])
        return used if self._suffice(used) else None

    def _nearest(self, needed: Ids, axioms: Ids, seeds: Ids) -> Ids:
        """Ever more of the axioms nearest to the seeds, until they suffice."""
        order, positions = Relevance(self._table, axioms).nearest(seeds), list[int]()
        size = _FIRST
        while 2 * size < len(axioms) and size <= _INDEXED:
            positions += islice(order, size - len(positions))
            if self._suffice(joined(needed, axioms[positions])):
                return axioms[positions]
            size *= _GROWTH
        positions += islice(order, _INDEXED)
        return joined(axioms[positions], axioms[~mask_of(positions, len(axioms))])

    def _with_fewer_facts(self, axioms: Ids) -> Ids:
        """A contradiction in data is mostly among a few neighbours, so one half or the other tends to have it."""
        is_fact = self._table.are(axioms, m.Assertion)
        schema, facts = axioms[~is_fact], axioms[is_fact]
        while len(facts) > _FIRST:
            part = next((each for each in self._halves(facts) if self._suffice(joined(schema, each))), None)
            if part is None:
                break
            facts = part
        return joined(schema, facts)

    def _halves(self, facts: Ids) -> Iterator[Ids]:
        """The facts of half of the subjects, and then those of the subjects with half of the values."""
        table = self._table
        listing = table.are(facts, m.SameIndividual, m.DifferentIndividuals)
        sources = table.arguments[table.starts[facts] + ~listing]
        targets = table.argument(facts, -1)
        for key in (sources, targets):
            ordered = np.sort(key if key is sources else key[key != sources])
            for side in (np.less, np.greater_equal) if len(ordered) else ():
                chosen = side(key, ordered[len(ordered) // 2])
                if key is targets:
                    chosen &= sources != targets
                # With the facts about their values too, unless that is nearly all.
                subjects = mask_of(sources[chosen], len(table))
                wider = subjects | mask_of(targets[chosen], len(table))
                for part in (facts[wider[sources]], facts[subjects[sources]], facts[chosen]):
                    if 0 < len(part) <= 0.8 * len(facts):
                        yield part
                        break

    def _suffice(self, axioms: Ids) -> bool:
        return self._trials.follows(axioms, self._claim).proved
