"""What all queries over one closure share: its individuals, an upper bound, and the tasks that settle the rest."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, joined, where
from surnia.model.store import AxiomStore
from surnia.querying.stated import StatedTriples
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.reasoning.planner.queries import QueryPlanner
from surnia.reasoning.revisions import View, per_revision
from surnia.reasoning.tasks import Tasks
from surnia.results.result import Provenance
from surnia.rl.closure import Closure
from surnia.rl.engine import RlEngine, program_for
from surnia.rl.facts import assertions_of, individuals_of, nodes_of
from surnia.rl.literals import Literals

_LARGEST_GROUP = 100


class Chaining(View):
    def __init__(self, planner: QueryPlanner) -> None:
        super().__init__(planner.mapped)
        self.planner, self.plan, self.rl = planner, planner.closure, planner.rl

    @property
    def store(self) -> AxiomStore:
        """With what the mapped triples say of their classes and properties."""
        return self.rl.store

    def stated(self, whole: bool) -> StatedTriples:
        return self.revisions.derived((StatedTriples, whole), partial(StatedTriples, self.store, self.monitor, whole))

    @per_revision
    def entailed(self) -> dict[Hashable, tuple[Ids, list[Provenance]]]:
        """What one query works out for all, with what other engines said. The keys come from the ontology alone."""
        return {}

    @per_revision
    def literals(self) -> Literals:
        return Literals(self.table, {})

    @per_revision
    def individuals(self) -> Ids:
        """The nodes of the named individuals, and of the anonymous ones that the logical axioms have."""
        anonymous = self.table.only(where(self.table.inside(self.store.logical_axioms)), m.AnonymousIndividual)
        named = nodes_of(self.table, self.store.entities(m.NamedIndividual))
        return np.unique(joined(named, anonymous, self.rl.individuals))

    @per_revision
    def upper_bound(self) -> Closure | None:
        """A closure with all that is entailed, and more; its witnesses stand for the implied individuals."""
        program = program_for(self.table, self.store.logical_axioms, relaxed=True)
        guesses_values = any(rule.head and rule.head.object == program.internal.some_value for rule in program.rules)
        if not program.is_whole or (guesses_values and any(rule.name in ("swrl", "prp-key") for rule in program.rules)):
            return None
        closure = self.rl.closed(program)
        groups = closure.equality.representatives[np.isin(closure.equality.members, self.individuals)]
        too_coarse = np.unique(groups, return_counts=True)[1].max(initial=0) > _LARGEST_GROUP
        return None if too_coarse else closure

    @property
    def tasks(self) -> Tasks:
        kb = self.planner.kb
        return (kb if self.store is kb.store and kb.engine == self.plan.others else self._with_rows).tasks

    @property
    def terminology(self) -> Tasks:
        """For the hierarchies. Without nominals, the facts of a consistent ontology have no bearing on them."""
        return self._schema.tasks if self._schema else self.tasks

    @per_revision
    def _with_rows(self) -> KnowledgeBase:
        """Only forward chaining takes facts as rows. The other engines need an axiom for each."""
        named = self.table.only(individuals_of(self.table, self.rl.individuals), m.NamedIndividual)
        store = self.store.declaring(named).extended(assertions_of(self.table, self.rl.rows))
        return self.planner.kb.over(store, self.plan.others)

    @per_revision
    def _schema(self) -> KnowledgeBase | None:
        if self.store.facts_bear_on_schema:
            return None
        return self.planner.kb.over(schema_of(self.store), self.plan.others)


def consistent_closure(rl: RlEngine) -> Closure:
    """Raises ClashError."""
    if rl.clash:
        raise rl.clash.error()
    return rl.closure


def schema_of(store: AxiomStore) -> AxiomStore:
    return store.restricted_to(store.schema).declaring(store.entities(m.Class, m.ObjectProperty, m.DataProperty))
