"""What the whole ontology entails of classes and properties, for the patterns about them."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, ids, joined, rows, where
from surnia.model.probes import MARKED, MARKED_VALUE
from surnia.querying.chaining import Chaining
from surnia.results.result import Provenance
from surnia.sparql.schema import all_pairs


class EntailedTerminology:
    """A `Terminology` that asks the reasoning tasks, and tells `note` who answered."""

    def __init__(self, chaining: Chaining, note: Callable[[Provenance], None]) -> None:
        self._chaining, self._table, self._note = chaining, chaining.table, note

    def subclasses(self, lower: Ids, upper: Ids) -> Ids:
        if not len(lower) or not len(upper):
            return ids().reshape(0, 2)
        places = where(upper != (bottom := self._table.intern(m.NOTHING)))
        above, provenance = self._chaining.terminology.subsumers(lower, joined([bottom], upper[places]))
        self._note(provenance)
        owners, chosen = above.pairs(ids(range(len(lower))))
        found = rows(owners[chosen > 0], places[chosen[chosen > 0] - 1])
        return np.concatenate([found, all_pairs(owners[chosen == 0], ids(range(len(upper))))])

    def disjoint_classes(self, first: Ids, second: Ids) -> Ids:
        return self.subclasses(first, self._table.make_all(m.ObjectComplementOf, second))

    def subproperties(self, lower: Ids, upper: Ids) -> Ids:
        table = self._table
        is_data = table.are(joined(lower, upper), m.DataProperty).any()
        some, marked = (m.DataSomeValuesFrom, MARKED_VALUE) if is_data else (m.ObjectSomeValuesFrom, MARKED)
        return self.subclasses(*(table.make_all(some, each, table.intern(marked)) for each in (lower, upper)))

    def entails(self, axiom: int) -> bool:
        proved, provenance = self._chaining.terminology.entailment([self._table.term(axiom)])
        self._note(provenance)
        return proved
