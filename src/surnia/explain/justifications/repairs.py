"""A smallest set of axioms whose removal ends some entailments, by implicit hitting sets.

A repair must meet every justification. So a smallest set that meets the known ones is a lower bound, and is the answer
if it repairs. If not, what it leaves has further justifications.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import islice

from surnia import model as m
from surnia.explain.budget import Budget, BudgetError
from surnia.explain.findings import Repair
from surnia.explain.justifications import hitting_sets
from surnia.explain.justifications.entailment_oracle import Entailment, EntailmentOracle
from surnia.explain.justifications.hitting_sets import Sets
from surnia.explain.justifications.ordering import reading_order
from surnia.explain.justifications.roots import Roots
from surnia.explain.justifications.search import JustificationSearch, module_of, without
from surnia.explain.statements import placed, statements
from surnia.model.arrays import Ids, ids
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, store_of
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.knowledge_base import KnowledgeBase


def smallest_repair(
    store: AxiomStore,
    module: Ids,
    first: Entailment,
    classes: Ids,
    known: Mapping[frozenset[int], int],
    monitor: Monitor,
    seconds: float,
) -> Repair | None:
    """For some unsatisfiable classes, or else for the `first` entailment; None if something follows from no axioms.

    The `module` holds all their justifications, and the `known` ones each have their conclusion. Out of time, it gives
    the best so far. It runs when the repair is first read, by when the store's knowledge base may have been edited.
    """
    table, tasks = store.table, KnowledgeBase(store_of(store.table, module), monitor).tasks
    oracle, keys = EntailmentOracle(store, Budget(monitor.limits, seconds)), dict[int, int]()

    def keyed(justification: frozenset[int]) -> frozenset[int]:
        """The hitting sets prefer higher numbers. Facts are likelier to be wrong than the terminology, and axioms near
        the subject than those far off."""
        order = ids(reading_order(table, justification, known.get(justification, first.axiom)))
        ranked = dict.fromkeys([*table.only(order, m.Assertion).tolist(), *order.tolist()])
        return frozenset(keys.setdefault(axiom, -rank << 32 | axiom) for rank, axiom in enumerate(ranked))

    def remaining(removed: set[int]) -> tuple[Sets, Iterable[Reason]]:
        """Some justifications that lack all these axioms. If there are none, why there yet may be."""
        rest = without(module, removed)
        if not len(classes):
            core = (search := JustificationSearch(oracle, first, ids(sorted(removed)))).find(rest)
            return [keyed(core.axioms)] if core else [], search.reasons
        (left, reasons), found = oracle.unsatisfiable(rest, classes), []
        for cls in islice(Roots(table, rest, left).unexamined(), len(removed) + 1):
            search = JustificationSearch(oracle, Entailment.unsatisfiability(table, cls))
            found.append(keyed(search.one(without(module_of(tasks, ids([cls])), removed)).axioms))
        return found, reasons

    sets, best, unproved, is_smallest = list(map(keyed, known)), None, list[Reason](), False
    try:
        with monitor.phase("repairing"):
            # The first round is greedy, so that there soon is a repair to fall back on.
            chosen = hitting_sets.greedy(sets) if all(sets) else set()
            while all(sets) and not is_smallest:
                found, reasons = remaining(removed := {key & 0xFFFF_FFFF for key in chosen})
                sets += found
                if not found:
                    if best is None or len(removed) < len(best):
                        best, unproved = removed, list(reasons)
                    chosen = hitting_sets.smallest(sets, oracle.budget.check)
                    is_smallest = len(chosen) == len(best)
                elif all(found):
                    extended = _without_spare(chosen | hitting_sets.greedy(found), sets)
                    chosen = min(hitting_sets.greedy(sets), extended, key=len)
    except BudgetError as error:
        if best is None:
            return Repair((), False, [Reason("no repair was found in time", detail=str(error))])
    if best is None:
        return None
    stated, unproved = statements(store, best).values(), [*store.reasons, *placed(store, unproved)]
    return Repair([each for some in stated for each in some], is_smallest and not unproved, unproved)


def _without_spare(chosen: set[int], sets: Sets) -> set[int]:
    met = defaultdict[int, list[set[int]]](list)
    for each in sets:
        hits = chosen & each
        for axiom in hits:
            met[axiom].append(hits)
    for axiom in sorted(chosen, key=lambda axiom: len(met[axiom])):
        if all(len(hits) > 1 for hits in met[axiom]):
            chosen.remove(axiom)
            for hits in met[axiom]:
                hits.remove(axiom)
    return chosen
