"""A smallest set of axioms whose removal ends some entailments, by implicit hitting sets.

A repair must meet every justification. So a smallest set that meets the known ones is a lower bound, and is the answer
if it repairs. If not, what it leaves has further justifications.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from surnia.explain.budget import BudgetError
from surnia.explain.justifications import hitting_sets
from surnia.model.reason import Reason

Survivors = Callable[[set[int]], tuple[list[frozenset[int]], tuple[Reason, ...]]]
"""Some justifications that lack all the given axioms. If there are none, the reasons about that."""


class Removal(NamedTuple):
    axioms: set[int]
    smallest: bool
    reasons: tuple[Reason, ...]  # whether it repairs


def smallest_removal(
    known: Iterable[frozenset[int]],
    survivors: Survivors,
    by_blame: Callable[[frozenset[int]], list[int]],
    poll: Callable[[], None],
) -> Removal | None:
    """None if something follows from no axioms at all. Out of time, it gives the best so far, or raises BudgetError.

    Among equally good axioms, it takes the one that `by_blame` puts first.
    """
    keys: dict[int, int] = {}  # the hitting sets prefer higher numbers

    def keyed(sets: Iterable[frozenset[int]]) -> list[frozenset[int]]:
        return [
            frozenset(keys.setdefault(axiom, -rank << 32 | axiom) for rank, axiom in enumerate(by_blame(each)))
            for each in sets
        ]

    sets, best = keyed(known), None
    try:
        # The first round is greedy, so that there soon is a repair to fall back on.
        chosen = hitting_sets.greedy(sets) if all(sets) else set()
        while all(sets):
            removed = {key & 0xFFFF_FFFF for key in chosen}
            found, reasons = survivors(removed)
            if found:
                sets += (found := keyed(found))
                if all(found):
                    chosen = min(
                        hitting_sets.greedy(sets), _without_spare(chosen | hitting_sets.greedy(found), sets), key=len
                    )
                continue
            if best is None or len(removed) < len(best.axioms):
                best = Removal(removed, False, reasons)
            chosen = hitting_sets.smallest(sets, poll)
            if len(chosen) == len(best.axioms):
                return best._replace(smallest=not best.reasons)
    except BudgetError:
        if best is None:
            raise
    return best


def _without_spare(chosen: set[int], sets: list[frozenset[int]]) -> set[int]:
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
