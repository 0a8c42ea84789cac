"""The facts in parts that cannot bear on each other, so that the tableau gets only those of the undecided individuals.

Without nominals, keys and rules that join unconnected individuals, models of the parts together are one of the whole.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Lists, distinct, ids, is_among, joined, stacked, where
from surnia.model.store import AxiomStore, Document
from surnia.reasoning.horn.decomposition import Decomposition
from surnia.reasoning.horn.grounding import without_built_ins
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.reasoning.tasks import Tasks
from surnia.rl.equality import connected
from surnia.rl.facts import assertion_rows, assertions_of, individuals_of, nodes_of

BATCH = 1_000  # facts that the tableau gets at once, unless a part has more

_ROWS = (m.ClassAssertion, m.ObjectPropertyAssertion, m.DataPropertyAssertion)


def can_be_split(store: AxiomStore, decomposition: Decomposition) -> bool:
    table = store.table
    has_top = table.intern(m.TOP_OBJECT_PROPERTY) in store.entities(m.ObjectProperty)
    if has_top or decomposition.program.nominals or len(store.of(m.HasKey)) or not decomposition.program.is_whole:
        return False
    for rule in store.of(m.DLSafeRule).tolist():
        body = ids(table.arguments_of(table.arguments_of(rule)[0]))
        links, inside = table.only(body, m.ObjectPropertyAtom), table.subterms([rule])
        ends = [table.argument(table.only(inside, m.ClassAtom, m.DataPropertyAtom), 1)]
        ends += (table.argument(table.only(inside, m.ObjectPropertyAtom), at) for at in (1, 2))
        ends.append(table.all_arguments(table.only(inside, m.SameIndividualAtom, m.DifferentIndividualsAtom))[1])
        each = joined(*ends)
        if len(distinct(connected(*(joined(each, table.argument(links, at)) for at in (1, 2)))[1])) > 1:
            return False
        if len(table.only(each, m.Individual)):
            return False
    return True


class Parts:
    def __init__(
        self,
        store: AxiomStore,
        facts: Ids,
        decomposition: Decomposition,
        goals: Ids,
        schema: AxiomStore,
        kb: KnowledgeBase,
    ) -> None:
        """Of the store's facts and more rows, as far as they bear on the goals. Each batch is added to `schema`."""
        table = self._table = store.table
        facts = stacked(assertion_rows(table, store.logical_axioms), facts)
        facts = facts[np.isin(facts[:, 0], decomposition.relevant(goals, decomposition.stated), kind="table")]
        self._schema, self._kb, self._facts = schema, kb, facts
        self._axioms = axioms = (others := store.of(m.Assertion))[~table.are(others, *_ROWS)]
        owners, members = table.all_arguments(axioms)
        owners, members = owners[mask := table.are(members, m.Individual)], nodes_of(table, members[mask])
        firsts = members[owners.searchsorted(np.arange(len(axioms)))]
        links = facts[table.are(facts[:, 0], m.ObjectProperty)]
        nodes, roots = connected(joined(links[:, 1], members), joined(links[:, 2], firsts[owners]))
        self._root = np.arange(len(table), dtype=np.int32)  # by node, one of its part
        self._root[nodes] = roots
        self._of_facts, self._of_axioms = self._root[facts[:, 1]], self._root[firsts]

    def around(self, nodes: Ids, everyone: Ids) -> Ids:
        """All that are in one part with any of some nodes."""
        return everyone[is_among(self._root[everyone], self._root[nodes])]

    def batches(self, nodes: Ids) -> Iterator[tuple[Ids, Tasks]]:
        """Some of the nodes at a time, with tasks that have their parts until the next is taken."""
        table, kb, roots = self._table, self._kb, distinct(self._root[nodes])
        sizes = np.bincount(self._of_facts, minlength=len(self._root))[roots] + 1
        batch = np.full(len(self._root), -1, dtype=np.int32)
        batch[roots] = (np.cumsum(sizes) - sizes) // BATCH
        count = int(batch.max(initial=-1)) + 1

        def grouped(owners: Ids) -> Lists:
            kept = where(batch[owners] >= 0)
            return Lists.grouped(batch[owners[kept]], kept, count)

        own, facts, axioms = map(grouped, (self._root[nodes], self._of_facts, self._of_axioms))
        for at in where(own.lengths > 0).tolist():
            named = table.only(individuals_of(table, subjects := nodes[own.of(at)]), m.NamedIndividual)
            stated = assertions_of(table, self._facts[facts.of(at)]), self._axioms[axioms.of(at)]
            kb.move_to(self._schema)
            kb.add([Document(None, axioms=joined(*stated, table.make_all(m.Declaration, named)))])
            if (grounded := without_built_ins(kb.store)) is not kb.store:
                kb.move_to(grounded)
            yield subjects, kb.tasks
