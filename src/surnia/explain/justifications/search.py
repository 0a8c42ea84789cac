"""Minimal sets of axioms from which an entailment follows.

One is found by narrowing the axioms down and then deleting all that can be spared, as in Kalyanpur, Parsia, Horridge
and Sirin, "Finding All Justifications of OWL DL Entailments" (2007); the others by Reiter's hitting set tree.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.explain.justifications.entailment_oracle import Entailment, EntailmentOracle, Trial
from surnia.explain.justifications.narrowing import Narrowing
from surnia.explain.justifications.relevance import symbols
from surnia.explain.justifications.timed_oracle import TimedOracle
from surnia.model.arrays import Ids, ids, is_among, joined, mask_of
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore
from surnia.model.table import TermTable
from surnia.reasoning.tasks import Tasks

_WHOLE = 30  # axioms, of which a module is not worth extracting
_FEW = 16  # axioms, among which it does not pay to look for runs
_MANY = 300  # axioms, which are narrowed down again whenever one more is known to be needed


class Core(NamedTuple):
    """Axioms from which the entailment follows. Without reasons, it does not follow from any fewer of them."""

    axioms: frozenset[int]
    reasons: tuple[Reason, ...]


def without(axioms: Ids, removed: Iterable[int]) -> Ids:
    return axioms[~is_among(axioms, ids(list(removed)))]


def module_of(tasks: Tasks, terms: Ids) -> Ids:
    """Axioms that hold every justification of what is said in these terms."""
    # In order of id, so that what is found does not depend on the edits that led to these axioms.
    axioms = np.sort(tasks.locality.module(terms) if len(whole := tasks.store.logical_axioms) > _WHOLE else whole)
    if tasks.table.are(joined(axioms, terms), m.HasKey, m.DLSafeRule).any():
        return joined(axioms, without(tasks.revisions.derived(_naming, lambda: _naming(tasks.store)), axioms.tolist()))
    return axioms


def _naming(store: AxiomStore) -> Ids:
    """Keys and rules apply to named individuals only, so an axiom can matter just by naming one."""
    table, axioms = store.table, joined(store.logical_axioms, store.of(m.Declaration))
    naming = axioms[table.containing(mask_of(store.entities(m.NamedIndividual), len(table)))[axioms]]
    return without(naming, joined(*(each.added for each in store.documents)).tolist())


def _run_of(table: TermTable, axiom: int, axioms: Ids, entailment: Entailment) -> list[int]:
    """The inclusions that stand and fall with one: C ⊑ A and A ⊑ D do, if nothing else mentions the class A.

    Without either, A can be taken to be empty or everything, so the other says nothing. It might still name an
    individual, which matters to keys and rules.
    """
    terms = joined(axioms, entailment.terms)
    if table.constructor(axiom) is not m.SubClassOf or table.are(terms, m.HasKey, m.DLSafeRule).any():
        return [axiom]
    extremes = [table.intern(m.THING), table.intern(m.NOTHING)]
    names, counts = np.unique(joined(symbols(table, terms)[1], extremes, extremes), return_counts=True)
    links, inclusions = set(table.only(names[counts == 2], m.Class).tolist()), table.only(axioms, m.SubClassOf)
    run = {axiom: None}
    for side in (0, 1):
        by_other_side = dict(zip(table.argument(inclusions, 1 - side).tolist(), inclusions.tolist(), strict=True))
        last = axiom
        while (link := table.arguments_of(last)[side]) in links and by_other_side.get(link, axiom) not in run:
            run[last := by_other_side[link]] = None
    return list(run)


class JustificationSearch:
    def __init__(self, oracle: EntailmentOracle, entailment: Entailment, seeds: Ids | None = None) -> None:
        """`seeds` are terms that are likely to be near a justification."""
        self._oracle, self._entailment, self._timed = oracle, entailment, TimedOracle(oracle, entailment)
        self._narrowing = Narrowing(oracle, entailment, self._timed, ids() if seeds is None else seeds)
        self.reasons: list[Reason] = []  # whether `others` missed any

    def one(self, axioms: Ids) -> Core:
        """A justification among axioms from which the entailment is known to follow."""
        return self.minimised(self._narrowing.narrowed(axioms))

    def find(self, axioms: Ids) -> Core | None:
        if (near := self._narrowing.nearby(axioms)) is not None:
            return self.one(near)
        trial = self._oracle.follows(axioms, self._entailment)
        self.reasons += trial.reasons
        return self.one(axioms) if trial.proved else None

    def others(self, axioms: Ids, first: Core) -> Iterator[Core]:
        """Any other one lacks an axiom of each that is known, and so survives one of the ways to break them all."""
        self._narrowing = Narrowing(self._oracle, self._entailment, self._timed, ids(sorted(first.axioms)))
        known, repairs = [first.axioms], list[frozenset[int]]()
        paths, seen = deque([frozenset[int]()]), set[frozenset[int]]()
        while paths:
            self._oracle.budget.check()
            path = paths.popleft()
            if any(repair <= path for repair in repairs):
                continue
            unbroken = min((each for each in known if path.isdisjoint(each)), key=len, default=None)
            if unbroken is None:
                if not (core := self.find(without(axioms, path))):
                    repairs.append(path)
                    continue
                known.append(unbroken := core.axioms)
                yield core
            longer = [each for axiom in sorted(unbroken) if (each := path | {axiom}) not in seen]
            seen.update(longer)
            paths += longer

    def minimised(self, rest: Ids) -> Core:
        """Earlier axioms are kept rather than later ones. The entailment always follows from `needed` and `rest`."""
        needed, undecided, table = list[int](), list[int](), self._oracle.table
        while len(rest):
            length, trial = self._shortest_start(ids(needed), rest)
            if not length:
                break
            found, is_sparse = [rest.item(length - 1)], length < len(rest) or not needed
            if trial.reasons:
                undecided += found
            elif length > _FEW:
                found = _run_of(table, found[0], joined(needed, rest[:length]), self._entailment)
            needed, rest = list(dict.fromkeys(needed + found)), without(rest[:length], found)
            if is_sparse and len(rest) > _MANY:
                rest = self._narrowing.around(ids(needed), rest)
        # What an engine set aside in a larger set, or was too slow for, may be gone from this one, or usable in it.
        reasons: dict[int, tuple[Reason, ...]] = {}
        while undecided:
            axiom = undecided.pop()
            trial = self._oracle.follows(without(ids(needed), [axiom]), self._entailment)
            if trial.proved:
                needed.remove(axiom)
                undecided, reasons = [*undecided, *reasons], {}
            elif trial.reasons:
                reasons[axiom] = trial.reasons
        return Core(frozenset(needed), tuple(dict.fromkeys(each for some in reasons.values() for each in some)))

    def _shortest_start(self, needed: Ids, rest: Ids) -> tuple[int, Trial]:
        """How many of `rest` it takes, and the trial with one fewer. Steps back from the end grow, and then halve."""
        fails, suffices, failure = -1, len(rest), Trial(False)
        step = 1
        while suffices - fails > 1:
            length = max(suffices - step, (fails + suffices) // 2)
            trial = self._timed.test(joined(needed, rest[:length]))
            if trial.proved:
                suffices, step = length, 2 * step if length <= _MANY else length
            else:
                fails, failure = length, trial
        return suffices, failure
