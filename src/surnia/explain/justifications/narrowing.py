"""Cheap ways from many axioms to a few. All are guesses, and count only once an engine has confirmed them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np

from surnia import model as m
from surnia.explain.justifications.entailment_oracle import Entailment, EntailmentOracle
from surnia.explain.justifications.relevance import Relevance
from surnia.explain.justifications.timed_oracle import TimedOracle
from surnia.explain.proofs.derivation import Derivation
from surnia.explain.proofs.rule_index import RuleIndex
from surnia.model.arrays import Ids, ids, is_among, joined, mask_of
from surnia.model.table import TermTable
from surnia.reasoning.planner.questions import Planner

_FEW = 8  # axioms, which are as quickly tried one by one
_INDEXED = 60_000  # the most axioms that are indexed for a derivation
_DERIVED = 150_000  # the most facts in one
_MANY_FACTS = 500
_CHAINED = 10_000  # facts, from which on starting a database pays
_FIRST, _GROWTH = 32, 4


def clash_terms(table: TermTable, planner: Planner) -> Ids:
    """The axiom and the facts that forward chaining finds to clash, if any."""
    terms = (clash.axiom, *clash.facts) if (clash := planner.rl.clash) else ()
    return ids([table.intern(each) for each in terms if isinstance(each, m.Term)])


class Narrowing:
    def __init__(self, oracle: EntailmentOracle, entailment: Entailment, timed: TimedOracle, seeds: Ids) -> None:
        self._oracle, self._table, self._entailment, self._seeds = oracle, oracle.table, entailment, seeds
        self._suffice, self._is_inconsistency = timed.guess, entailment.is_inconsistency(oracle.table)

    def narrowed(self, axioms: Ids) -> Ids:
        """Some of the axioms that still suffice, the likelier members of a justification first."""
        if self._entailment.axiom in axioms:
            return ids([self._entailment.axiom])
        if len(axioms) <= _FEW:
            return axioms
        if self._has_many_facts(axioms):
            axioms = self._with_fewer_facts(axioms)
        if (derived := self._derived(axioms)) is not None:
            return derived
        if len(axioms) > _INDEXED and (derived := self._derived(axioms := self.around(ids(), axioms))) is not None:
            return derived
        return self.around(ids(), axioms)

    def around(self, needed: Ids, axioms: Ids) -> Ids:
        """As `narrowed`, for axioms that suffice together with the needed ones."""
        seeds = joined(needed, self._seeds if self._is_inconsistency else [self._entailment.axiom])
        if not len(seeds) and not self._has_many_facts(axioms):
            seeds = self._table.only(axioms, m.Assertion)
        nearest, suffice = self._nearest(needed, axioms, seeds, len(axioms) // 2)
        return nearest if suffice else joined(nearest, axioms[~is_among(axioms, nearest)])

    def nearby(self, axioms: Ids) -> Ids | None:
        """A small part of much data, if that is found to suffice. Trying costs less than a test of all."""
        if not self._has_many_facts(axioms):
            return None
        seeds = self._seeds if self._is_inconsistency else ids([self._entailment.axiom])
        nearest, suffice = self._nearest(ids(), axioms, seeds, len(axioms) // 8)
        return nearest if suffice else None

    def _has_many_facts(self, axioms: Ids) -> bool:
        return len(self._table.only(axioms, m.Assertion)) > _MANY_FACTS

    def _with_fewer_facts(self, axioms: Ids) -> Ids:
        if (near := self.nearby(axioms)) is not None or not self._is_inconsistency:
            return axioms if near is None else near
        is_fact = self._table.are(axioms, m.Assertion)
        schema, facts = axioms[~is_fact], axioms[is_fact]
        if len(facts) > _CHAINED and len(schema) < len(facts):
            # Most faults in data need only the axioms that are rules, and forward chaining names the facts.
            self._seeds = clash_terms(self._table, self._oracle.planner_for(axioms)[0])
            if (near := self.nearby(axioms)) is not None:
                return near
        # A contradiction in data is mostly among a few neighbours, so one half or the other tends to have it.
        self._seeds = ids()
        while len(facts) > _FIRST:
            part = next((half for half in self._halves(facts) if self._suffice(joined(schema, half))), None)
            if part is None:
                break
            facts = part
        return joined(schema, facts)

    def _derived(self, axioms: Ids) -> Ids | None:
        """The axioms of a derivation by the rules of EL, which many entailments of other logics have too."""
        if len(axioms) > _INDEXED or not self._entailment.questions:
            return None
        derivation = Derivation(RuleIndex(self._table, axioms, self._entailment.questions), self._oracle.budget.check)
        if not derivation.run(_DERIVED):
            return None
        used = ids([each for each in derivation.used() if isinstance(each, int)])
        return used if self._suffice(used) else None

    def _nearest(self, needed: Ids, axioms: Ids, seeds: Ids, most: int) -> tuple[Ids, bool]:
        """Ever more of the axioms nearest to the seeds, until they suffice or are too many."""
        if not len(seeds):
            return ids(), False
        order, positions = Relevance(self._table, axioms).nearest(seeds), list[int]()
        size = _FIRST
        while True:
            positions += islice(order, size - len(positions))
            if size > min(most, _INDEXED) or self._suffice(joined(needed, axioms[positions])):
                return axioms[positions], size <= min(most, _INDEXED)
            size *= _GROWTH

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
