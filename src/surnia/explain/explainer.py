"""One request for an explanation: which searches it takes, on which axioms, and for how long."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from surnia import model as m
from surnia.errors import InputError
from surnia.explain.budget import Budget, BudgetError, search_limit
from surnia.explain.explanation import Explanation
from surnia.explain.findings import Finding, Justification
from surnia.explain.justifications.entailment_oracle import Entailment, EntailmentOracle
from surnia.explain.justifications.narrowing import clash_terms
from surnia.explain.justifications.ordering import reading_order
from surnia.explain.justifications.repairs import smallest_repair
from surnia.explain.justifications.roots import Roots
from surnia.explain.justifications.search import Core, JustificationSearch, module_of
from surnia.explain.proofs.steps import proof
from surnia.explain.statements import placed, statements
from surnia.model.arrays import Ids, ids
from surnia.model.named_set import NamedSet, entities_of
from surnia.model.reason import Reason
from surnia.reasoning.planner.questions import RL
from surnia.reasoning.tasks import Tasks

_NOT_MINIMAL = "a justification may not be minimal"
_NOT_ALL = "there may be more justifications"


class _Target(NamedTuple):
    entailment: Entailment
    cores: list[Core]
    derived: Iterable[int] = ()


def explain(
    tasks: Tasks, axiom: m.Axiom | None, max: int, *, seconds: float | None = None, roots: int | None = None
) -> Explanation:
    """Up to `max` justifications for each finding.

    The search for them stops after `seconds`, or after so many `roots`. The findings that are left then have none.
    """
    if isinstance(max, bool) or not isinstance(max, int) or max < 1:
        raise InputError(f"max must be a positive whole number, not {max!r}")
    table, (inconsistent, provenance) = tasks.table, tasks.inconsistency
    entailment, classes = None, ids()
    if inconsistent:
        entailment = Entailment.unsatisfiability(table, table.intern(m.THING))
    elif axiom is None:
        classes, provenance = tasks.unsatisfiable_classes
    else:
        proved, provenance = tasks.look_up(axiom) or tasks.entailment([axiom])
        entailment = Entailment.of(table, axiom) if proved else None
    if not entailment and not len(classes):
        return Explanation(axiom, True, (), lambda: None, tasks.names, provenance)
    if entailment:
        provenance = provenance._replace(reasons=())  # what was set aside cannot undo a proof
    with tasks.monitor.phase("explaining"):
        explainer, module = _Explainer(tasks, seconds), module_of(tasks, entailment.terms if entailment else classes)
        targets = [explainer.justified(entailment, module)] if entailment else explainer.roots(classes, module, roots)
        if max > 1:
            explainer.find_more(targets, max)
        findings = explainer.findings(targets, classes)
    known = {core.axioms: each.entailment.axiom for each in targets for core in each.cores}
    repair = partial(
        smallest_repair,
        tasks.store,
        module,
        targets[0].entailment,
        classes,
        known,
        tasks.monitor,
        explainer.search_limit,
    )
    return Explanation(axiom, not inconsistent, findings, repair, tasks.names, provenance.qualified(explainer.reasons))


class _Explainer:
    def __init__(self, tasks: Tasks, seconds: float | None) -> None:
        self._tasks, self._store, self._table = tasks, tasks.store, tasks.table
        self._oracle = EntailmentOracle(tasks.store, Budget(tasks.monitor.limits, seconds))
        self.search_limit, self.reasons = search_limit(tasks.monitor), list[Reason]()

    def justified(self, entailment: Entailment, module: Ids) -> _Target:
        planner = self._tasks.planner
        seeds = clash_terms(self._table, planner) if planner.consistency.answer == RL else ids()
        try:
            return _Target(entailment, [JustificationSearch(self._oracle, entailment, seeds).one(module)])
        except BudgetError as error:
            self.reasons.append(Reason("no justification was found in time", detail=str(error)))
            return _Target(entailment, [])

    def roots(self, classes: Ids, module: Ids, wanted: int | None) -> list[_Target]:
        """`wanted` is how many to justify."""
        table, found = self._table, dict[int, list[Core]]()
        roots = Roots(table, module, classes)

        def justify(cls: int) -> Core:
            self._tasks.monitor(len(roots.explained), len(classes))
            search = JustificationSearch(self._oracle, Entailment.unsatisfiability(table, cls))
            return search.one(module_of(self._tasks, ids([cls])))

        try:
            for cls, core in islice(roots.justified(self._oracle, justify), wanted):
                found[cls] = [core]
        except BudgetError as error:
            self.reasons.append(Reason("some unsatisfiable classes may be left unexplained", detail=str(error)))
        heads = {*found, *roots.unexamined()}
        derived = {cls: roots.derived(cls) - heads for cls in heads}
        order = sorted(derived, key=lambda cls: (cls not in found, -len(derived[cls]), table.string(cls)))
        return [_Target(Entailment.unsatisfiability(table, cls), found.get(cls, []), derived[cls]) for cls in order]

    def find_more(self, targets: list[_Target], most: int) -> None:
        try:
            with self._oracle.budget.at_most(self.search_limit):
                for entailment, cores, _ in (each for each in targets if each.cores):
                    search = JustificationSearch(self._oracle, entailment)
                    for core in islice(search.others(module_of(self._tasks, entailment.terms), cores[0]), most - 1):
                        cores.append(core)
                    if len(cores) < most:
                        self.reasons += self._store.reasons
                        self._qualify(_NOT_ALL, search.reasons)
        except BudgetError as error:
            self.reasons.append(Reason(_NOT_ALL, detail=str(error)))

    def findings(self, targets: list[_Target], unsatisfiable: Ids) -> tuple[Finding, ...]:
        table, cores = self._table, [core for target in targets for core in target.cores]
        stated = statements(self._store, {axiom for core in cores for axiom in core.axioms})
        classes = dict(zip(unsatisfiable.tolist(), table.terms(unsatisfiable.tolist()), strict=True))
        self._qualify(_NOT_MINIMAL, [each for core in cores for each in core.reasons])

        def justification(entailment: Entailment, core: Core) -> Justification:
            first = {each: stated[each][0] for each in reading_order(table, core.axioms, entailment.axiom)}
            prove = partial(proof, table, entailment, first, self._tasks.monitor.limits, self.search_limit)
            return Justification(list(first.values()), not core.reasons, prove)

        return tuple(
            Finding(
                table.term(entailment.axiom),
                tuple(justification(entailment, core) for core in sorted(cores, key=lambda core: len(core.axioms))),
                NamedSet(map(classes.__getitem__, derived), entities_of(self._tasks.names, m.Class)),
            )
            for entailment, cores, derived in targets
        )

    def _qualify(self, what: str, reasons: Sequence[Reason]) -> None:
        self.reasons += [each._replace(cause=f"{what}: {each.cause}") for each in placed(self._store, reasons)]
