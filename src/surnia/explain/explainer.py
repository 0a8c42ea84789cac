"""One request for an explanation: which searches it takes, on which axioms, and for how long."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property, partial
from itertools import islice
from typing import NamedTuple

from surnia import model as m
from surnia.errors import ClashError, InconsistentOntologyError
from surnia.explain.budget import Budget, BudgetError, patience
from surnia.explain.findings import Finding, Justification, ProofStep, Repair
from surnia.explain.justifications.entailment_oracle import Claim, Trials
from surnia.explain.justifications.narrowing import clues_in
from surnia.explain.justifications.ordering import reading_order
from surnia.explain.justifications.repairs import smallest_removal
from surnia.explain.justifications.roots import Roots
from surnia.explain.justifications.search import Core, Search, without
from surnia.explain.statements import placed, statements
from surnia.model.arrays import Ids, distinct, ids, joined, mask_of
from surnia.model.named_set import NamedSet, entities_of
from surnia.model.reason import Reason
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.tasks import Tasks

_WHOLE = 30  # axioms, of which a module is not worth extracting
_NOT_MINIMAL = "a justification may not be minimal"
_NOT_ALL = "there may be more justifications"


class _Draft(NamedTuple):
    claim: Claim
    cores: list[Core]
    derived: Iterable[int] = ()


class Inquiry:
    def __init__(self, tasks: Tasks, most: int, seconds: float | None) -> None:
        self._tasks, self._store, self._table, self._most = tasks, tasks.store, tasks.table, most
        self._patience, self._budget = patience(tasks.monitor), Budget(tasks.monitor.limits, seconds)
        self._trials = self._trials_within(self._budget)
        self._drafts: list[_Draft] = []
        self._unsatisfiable = ids()
        self.reasons: list[Reason] = []

    def entailment(self, claim: Claim) -> None:
        self._drafts.append(draft := _Draft(claim, []))
        try:
            draft.cores.append(Search(self._trials, claim, self._clues).one(self._module(claim.terms)))
        except BudgetError as error:
            self.reasons.append(Reason("no justification was found in time", detail=str(error)))
        self._find_more()

    def unsatisfiability(self, classes: Ids, wanted: int | None) -> None:
        """`wanted` is how many roots to justify."""
        table, self._unsatisfiable = self._table, classes
        roots, found = Roots(table, self._store.logical_axioms, classes), dict[int, list[Core]]()

        def justify(cls: int) -> Core:
            self._tasks.monitor(roots.explained_count, len(classes))
            return Search(self._trials, claim := Claim.empty(table, cls)).one(self._module(claim.terms))

        try:
            for cls, core in islice(roots.justified(self._trials, justify), wanted):
                found[cls] = [core]
        except BudgetError as error:
            self.reasons.append(Reason("some unsatisfiable classes may be left unexplained", detail=str(error)))
        left = list(roots.unexamined())
        heads = {*found, *left}
        derived = {cls: roots.derived(cls) - heads for cls in heads}
        for cls in sorted(derived, key=lambda cls: (cls not in found, -len(derived[cls]), table.string(cls))):
            self._drafts.append(_Draft(Claim.empty(table, cls), found.get(cls, []), derived[cls]))
        self._find_more()

    def findings(self) -> tuple[Finding, ...]:
        table, cores = self._table, [core for draft in self._drafts for core in draft.cores]
        stated = statements(self._store, {axiom for core in cores for axiom in core.axioms})
        classes = dict(zip(self._unsatisfiable.tolist(), table.terms(self._unsatisfiable.tolist()), strict=True))
        self._doubt(_NOT_MINIMAL, [doubt for core in cores for doubt in core.doubts])

        def justification(claim: Claim, core: Core) -> Justification:
            order = reading_order(table, core.axioms, claim.axiom)
            first = [stated[each][0] for each in order]
            prove = partial(self._proof, claim, order, [each.axiom for each in first])
            return Justification(first, not core.doubts, prove)

        return tuple(
            Finding(
                table.term(claim.axiom),
                tuple(justification(claim, core) for core in sorted(cores, key=lambda core: len(core.axioms))),
                NamedSet(map(classes.__getitem__, derived), entities_of(self._tasks.names, m.Class)),
            )
            for claim, cores, derived in self._drafts
        )

    def repair(self) -> Repair | None:
        """It may be asked for after the call that made this has ended, and so has the time limit anew."""
        if not self._drafts:
            return None
        monitor = self._tasks.monitor
        with monitor.phase("repairing"):
            budget = Budget(monitor.limits, self._patience)
            trials, known = self._trials_within(budget), [core.axioms for each in self._drafts for core in each.cores]
            survivors = self._surviving_classes if len(self._unsatisfiable) else self._surviving_claim
            scope = self._module(joined(self._unsatisfiable, self._drafts[0].claim.terms))
            try:
                removal = smallest_removal(known, partial(survivors, trials, scope), self._by_blame, budget.check)
            except BudgetError as error:
                return Repair((), False, [Reason("no repair was found in time", detail=str(error))])
        if removal is None:
            return None
        stated = statements(self._store, removal.axioms)
        reasons = [*self._store.reasons, *placed(self._store, removal.doubts)]
        return Repair([each for some in stated.values() for each in some], removal.smallest and not reasons, reasons)

    def _by_blame(self, axioms: frozenset[int]) -> list[int]:
        """Facts are likelier to be wrong than the terminology, and axioms near the subject than those far off."""
        order = ids(reading_order(self._table, axioms, self._conclusions.get(axioms, self._drafts[0].claim.axiom)))
        facts = self._table.are(order, m.Assertion)
        return [*order[facts].tolist(), *order[~facts].tolist()]

    @cached_property
    def _conclusions(self) -> dict[frozenset[int], int]:
        return {core.axioms: claim.axiom for claim, cores, _ in self._drafts for core in cores}

    def _surviving_claim(
        self, trials: Trials, scope: Ids, removed: set[int]
    ) -> tuple[list[frozenset[int]], tuple[Reason, ...]]:
        search = Search(trials, self._drafts[0].claim, ids(sorted(removed)))
        core = search.find(without(scope, removed))
        return [core.axioms] if core else [], tuple(search.doubts)

    def _surviving_classes(
        self, trials: Trials, scope: Ids, removed: set[int]
    ) -> tuple[list[frozenset[int]], tuple[Reason, ...]]:
        table, rest = self._table, without(scope, removed)
        classes, doubts = trials.unsatisfiable(rest, self._unsatisfiable)
        found = []
        for cls in islice(Roots(table, rest, classes).unexamined(), len(removed) + 1):
            claim = Claim.empty(table, cls)
            found.append(Search(trials, claim).one(without(self._module(claim.terms), removed)).axioms)
        return found, doubts

    def _find_more(self) -> None:
        if self._most == 1:
            return
        trials = self._trials_within(Budget(self._budget, self._patience))
        try:
            for claim, cores, _ in self._drafts:
                if cores:
                    search = Search(trials, claim)
                    for core in islice(search.others(self._module(claim.terms), cores[0]), self._most - 1):
                        cores.append(core)
                    if len(cores) < self._most:
                        self.reasons += self._store.reasons
                        self._doubt(_NOT_ALL, search.doubts)
        except BudgetError as error:
            self.reasons.append(Reason(_NOT_ALL, detail=str(error)))

    def _doubt(self, what: str, doubts: Sequence[Reason]) -> None:
        self.reasons += [each._replace(cause=f"{what}: {each.cause}") for each in placed(self._store, doubts)]

    def _proof(self, claim: Claim, axioms: list[int], stated: list[m.Axiom]) -> tuple[ProofStep, ...] | None:
        from surnia.explain.proofs.steps import proof

        try:
            return proof(
                self._table, claim, axioms, stated, Monitor(Budget(self._tasks.monitor.limits, self._patience))
            )
        except BudgetError:
            return None

    def _trials_within(self, budget: Budget) -> Trials:
        return Trials(self._table, Monitor(budget), self._store.of(m.DatatypeDefinition))

    def _module(self, terms: Ids) -> Ids:
        """Axioms that hold every justification of what is said in these terms."""
        axioms = self._store.logical_axioms
        if len(axioms) > _WHOLE:
            axioms = self._tasks.locality.module(terms)
        if self._table.are(joined(axioms, terms), m.HasKey, m.DLSafeRule).any():
            return joined(axioms, without(self._naming, axioms.tolist()))
        return axioms

    @cached_property
    def _naming(self) -> Ids:
        """Keys and rules apply to named individuals only, so an axiom can matter just by naming one."""
        store, table = self._store, self._table
        axioms = joined(store.logical_axioms, store.of(m.Declaration))
        naming = axioms[table.containing(mask_of(store.entities(m.NamedIndividual), len(table)))[axioms]]
        return without(naming, distinct(joined(*(each.added for each in store.documents))).tolist())

    @property
    def _clues(self) -> Ids:
        """The facts that forward chaining found to clash."""
        try:
            self._tasks.require_consistency()
        except ClashError as clash:
            return clues_in(self._table, clash)
        except InconsistentOntologyError:
            pass
        return ids()
