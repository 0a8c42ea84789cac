"""The stated triples that are no assertions, as branches for the rewriting."""

from __future__ import annotations

from surnia.mappings.branches import Branch
from surnia.model.store import AxiomStore
from surnia.monitoring.monitor import Monitor
from surnia.ql.facts import Facts
from surnia.ql.unfolding import CLASS, END, START, branch, placed
from surnia.querying.stated import StatedTriples
from surnia.sparql.algebra import TYPE, Slot, Triple
from surnia.sql.constants import IRI, Constant


class StatedBranches:
    """A table is made for each property or class that is asked for, and has such triples."""

    def __init__(self, store: AxiomStore, facts: Facts, monitor: Monitor, whole: bool) -> None:
        self._table, self._facts, self._stated = store.table, facts, StatedTriples(store, monitor, whole)
        if whole:  # mapping to RDF brings IRIs that the table may not have yet
            _ = self._stated.everything
        self._branches: dict[tuple[int | None, int | None, bool], list[Branch]] = {}

    def matching(self, triple: Triple, axioms: bool) -> list[Branch]:
        """With `axioms`, a variable property or class also matches the triples that spell them."""
        subject, predicate, target = triple
        nodes = [self._node(slot) for slot in triple]
        if -1 in nodes:
            return []
        key = nodes[1], nodes[2] if predicate == TYPE else None, axioms
        if key not in self._branches:
            parts = self._facts.stored("stated", *self._stated.matching(*key).T).values()
            self._branches[key] = [
                branch(each, {START: each.subject, CLASS: each.predicate, END: each.object})
                for own in parts
                for each in own
            ]
        return placed(self._branches[key], (START, subject), (CLASS, predicate), (END, target))

    def _node(self, slot: Slot) -> int | None:
        return self._table.find_text(slot.text) if isinstance(slot, Constant) and slot.kind == IRI else None
