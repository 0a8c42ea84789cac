"""One request for an explanation: which searches it takes, on which axioms, and for how long."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property, partial
from itertools import islice
from typing import NamedTuple

from surnia import model as m
from surnia.errors import ClashError, InconsistentOntologyError
from surnia.explain.budget import Budget, BudgetError, search_limit
from surnia.explain.findings import Finding, Justification, ProofStep, Repair
from surnia.explain.justifications.entailment_oracle import Entailment, EntailmentOracle
from surnia.explain.justifications.narrowing import clash_terms
from surnia.explain.justifications.ordering import reading_order
from surnia.explain.justifications.repairs import smallest_removal
from surnia.explain.justifications.roots import Roots
from surnia.explain.justifications.search import Core, JustificationSearch, without
from surnia.explain.statements import placed, statements
from surnia.model.arrays import Ids, distinct, ids, joined, mask_of
from surnia.model.named_set import NamedSet, entities_of
from surnia.model.reason import Reason
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.tasks import Tasks

_WHOLE = 30  # axioms, of which a module is not worth extracting
_NOT_MINIMAL = "a justification may not be minimal"
_NOT_ALL = "there may be more justifications"


class _Target(NamedTuple):
    entailment: Entailment
    cores: list[Core]
    derived: Iterable[int] = ()


class Explainer:
    def __init__(self, tasks: Tasks, most: int, seconds: float | None) -> None:
        self._tasks, self._store, self._table, self._most = tasks, tasks.store, tasks.table, most
        self._search_limit, self._budget = search_limit(tasks.monitor), Budget(tasks.monitor.limits, seconds)
        self._oracle = self._oracle_within(self._budget)
        self._targets: list[_Target] = []
        self._unsatisfiable = ids()
        self.reasons: list[Reason] = []

    def entailment(self, entailment: Entailment) -> None:
        self._targets.append(target := _Target(entailment, []))
        try:
            target.cores.append(
                JustificationSearch(self._oracle, entailment, self._seeds).one(self._module(entailment.terms))
            )
        except BudgetError as error:
            self.reasons.append(Reason("no justification was found in time", detail=str(error)))
        self._find_more()

    def unsatisfiability(self, classes: Ids, wanted: int | None) -> None:
        """`wanted` is how many roots to justify."""
        table, self._unsatisfiable = self._table, classes
        roots, found = Roots(table, self._store.logical_axioms, classes), dict[int, list[Core]]()

        def justify(cls: int) -> Core:
            self._tasks.monitor(roots.explained_count, len(classes))
            return JustificationSearch(self._oracle, entailment := Entailment.empty(table, cls)).one(
                self._module(entailment.terms)
            )

        try:
            for cls, core in islice(roots.justified(self._oracle, justify), wanted):
                found[cls] = [core]
        except BudgetError as error:
            self.reasons.append(Reason("some unsatisfiable classes may be left unexplained", detail=str(error)))
        left = list(roots.unexamined())
        heads = {*found, *left}
        derived = {cls: roots.derived(cls) - heads for cls in heads}
        for cls in sorted(derived, key=lambda cls: (cls not in found, -len(derived[cls]), table.string(cls))):
            self._targets.append(_Target(Entailment.empty(table, cls), found.get(cls, []), derived[cls]))
        self._find_more()

    def findings(self) -> tuple[Finding, ...]:
        table, cores = self._table, [core for target in self._targets for core in target.cores]
        stated = statements(self._store, {axiom for core in cores for axiom in core.axioms})
        classes = dict(zip(self._unsatisfiable.tolist(), table.terms(self._unsatisfiable.tolist()), strict=True))
        self._qualify(_NOT_MINIMAL, [each for core in cores for each in core.reasons])

        def justification(entailment: Entailment, core: Core) -> Justification:
            order = reading_order(table, core.axioms, entailment.axiom)
            first = [stated[each][0] for each in order]
            prove = partial(self._proof, entailment, order, [each.axiom for each in first])
            return Justification(first, not core.reasons, prove)

        return tuple(
            Finding(
                table.term(entailment.axiom),
                tuple(justification(entailment, core) for core in sorted(cores, key=lambda core: len(core.axioms))),
                NamedSet(map(classes.__getitem__, derived), entities_of(self._tasks.names, m.Class)),
            )
            for entailment, cores, derived in self._targets
        )

    def repair(self) -> Repair | None:
        """It may be asked for after the call that made this has ended, and so has the time limit anew."""
        if not self._targets:
            return None
        monitor = self._tasks.monitor
        with monitor.phase("repairing"):
            budget = Budget(monitor.limits, self._search_limit)
            oracle, known = self._oracle_within(budget), [core.axioms for each in self._targets for core in each.cores]
            survivors = self._surviving_classes if len(self._unsatisfiable) else self._surviving_entailment
            scope = self._module(joined(self._unsatisfiable, self._targets[0].entailment.terms))
            try:
                removal = smallest_removal(known, partial(survivors, oracle, scope), self._by_blame, budget.check)
            except BudgetError as error:
                return Repair((), False, [Reason("no repair was found in time", detail=str(error))])
        if removal is None:
            return None
        stated = statements(self._store, removal.axioms)
        reasons = [*self._store.reasons, *placed(self._store, removal.reasons)]
        return Repair([each for some in stated.values() for each in some], removal.smallest and not reasons, reasons)

    def _by_blame(self, axioms: frozenset[int]) -> list[int]:
        """Facts are likelier to be wrong than the terminology, and axioms near the subject than those far off."""
        order = ids(
            reading_order(self._table, axioms, self._conclusions.get(axioms, self._targets[0].entailment.axiom))
        )
        facts = self._table.are(order, m.Assertion)
        return [*order[facts].tolist(), *order[~facts].tolist()]

    @cached_property
    def _conclusions(self) -> dict[frozenset[int], int]:
        return {core.axioms: entailment.axiom for entailment, cores, _ in self._targets for core in cores}

    def _surviving_entailment(
        self, oracle: EntailmentOracle, scope: Ids, removed: set[int]
    ) -> tuple[list[frozenset[int]], tuple[Reason, ...]]:
        search = JustificationSearch(oracle, self._targets[0].entailment, ids(sorted(removed)))
        core = search.find(without(scope, removed))
        return [core.axioms] if core else [], tuple(search.reasons)

    def _surviving_classes(
        self, oracle: EntailmentOracle, scope: Ids, removed: set[int]
    ) -> tuple[list[frozenset[int]], tuple[Reason, ...]]:
        table, rest = self._table, without(scope, removed)
        classes, reasons = oracle.unsatisfiable(rest, self._unsatisfiable)
        found = []
        for cls in islice(Roots(table, rest, classes).unexamined(), len(removed) + 1):
            entailment = Entailment.empty(table, cls)
            found.append(
                JustificationSearch(oracle, entailment).one(without(self._module(entailment.terms), removed)).axioms
            )
        return found, reasons

    def _find_more(self) -> None:
        if self._most == 1:
            return
        oracle = self._oracle_within(Budget(self._budget, self._search_limit))
        try:
            for entailment, cores, _ in self._targets:
                if cores:
                    search = JustificationSearch(oracle, entailment)
                    for core in islice(search.others(self._module(entailment.terms), cores[0]), self._most - 1):
                        cores.append(core)
                    if len(cores) < self._most:
                        self.reasons += self._store.reasons
                        self._qualify(_NOT_ALL, search.reasons)
        except BudgetError as error:
            self.reasons.append(Reason(_NOT_ALL, detail=str(error)))

    def _qualify(self, what: str, reasons: Sequence[Reason]) -> None:
        self.reasons += [each._replace(cause=f"{what}: {each.cause}") for each in placed(self._store, reasons)]

    def _proof(self, entailment: Entailment, axioms: list[int], stated: list[m.Axiom]) -> tuple[ProofStep, ...] | None:
        from surnia.explain.proofs.steps import proof

        try:
            return proof(
                self._table, entailment, axioms, stated, Monitor(Budget(self._tasks.monitor.limits, self._search_limit))
            )
        except BudgetError:
            return None

    def _oracle_within(self, budget: Budget) -> EntailmentOracle:
        return EntailmentOracle(self._table, Monitor(budget), self._store.of(m.DatatypeDefinition))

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
    def _seeds(self) -> Ids:
        """The facts that forward chaining found to clash."""
        try:
            self._tasks.require_consistency()
        except ClashError as clash:
            return clash_terms(self._table, clash)
        except InconsistentOntologyError:
            pass
        return ids()
