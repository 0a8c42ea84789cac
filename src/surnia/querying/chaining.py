"""What all queries over one closure share: its individuals, the bounds, and the tasks that settle the rest."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, joined, where
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, schema_of
from surnia.querying.stated import StatedTriples
from surnia.reasoning.horn import parts
from surnia.reasoning.horn.bounds import Bounds
from surnia.reasoning.horn.grounding import without_built_ins
from surnia.reasoning.horn.oracle import Oracle
from surnia.reasoning.horn.parts import Parts
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.reasoning.planner.queries import QueryPlanner
from surnia.reasoning.revisions import View, per_revision
from surnia.reasoning.tasks import Tasks
from surnia.results.result import Provenance
from surnia.rl.closure import Closure
from surnia.rl.engine import program_for
from surnia.rl.facts import assertions_of, individuals_of, nodes_of
from surnia.rl.literals import Literals

_LARGEST_GROUP = 100


class Chaining(View):
    def __init__(self, planner: QueryPlanner, *, whole: bool = False) -> None:
        """Unless it is `whole`, the mapped `attributes` are not among its facts."""
        self.attributes = [] if whole else [planner.mapped.mappings.assertions[at] for at in sorted(planner.attributes)]
        planner = planner if whole else planner.without_attributes
        super().__init__(planner.mapped)
        self.planner, self.plan, self.rl = planner, planner.closure, planner.rl

    @property
    def store(self) -> AxiomStore:
        """With what the mapped triples say of their classes and properties."""
        return self.rl.store

    def stated(self, whole: bool) -> StatedTriples:
        return self.revisions.derived((StatedTriples, whole), partial(StatedTriples, self.store, self.monitor, whole))

    @per_revision
    def entailed(self) -> dict[Hashable, tuple[Ids, list[Provenance], list[Reason]]]:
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
    def bounds(self) -> Bounds:
        oracle = self.planner.kb.living(Oracle, partial(Oracle, self.table, self.monitor))
        return Bounds(self.store, self.rl.rows, self.individuals, oracle, self.monitor)

    def parts(self, goals: Ids) -> Parts | None:
        """None if the facts are few, or if those of any individual may bear on any other."""
        if not self.plan.by_kinds or len(self.rl.rows) + len(self.store.of(m.Assertion)) <= parts.BATCH:
            return None
        expressions = self.table.subterms(self.table.only(goals, m.ClassExpression))
        is_local = not len(self.table.only(expressions, m.Individual))
        is_local &= self.table.intern(m.TOP_OBJECT_PROPERTY) not in expressions
        if not is_local or not parts.can_be_split(self.store, decomposition := self.bounds.decomposition):
            return None
        return Parts(
            self.store,
            self.rl.rows,
            decomposition,
            joined(goals, self.table.only(expressions, m.Entity)),
            *self._without_facts,
        )

    @per_revision
    def upper_bound(self) -> Closure | None:
        """A closure with all that is entailed, and more; its witnesses stand for the implied individuals."""
        if not self.plan.by_kinds or self.planner.has_many_rules:
            return None
        program = program_for(self.table, self.store.logical_axioms, relaxed=True)
        guesses_values = any(rule.head and rule.head.object == program.internal.some_value for rule in program.rules)
        if not program.is_whole or (guesses_values and any(rule.name in ("swrl", "prp-key") for rule in program.rules)):
            return None
        closure = self.rl.closed(program)
        groups = closure.equality.representatives[np.isin(closure.equality.members, self.individuals)]
        too_coarse = np.unique(groups, return_counts=True)[1].max(initial=0) > _LARGEST_GROUP
        return None if too_coarse or closure.reasons() else closure

    @property
    def tasks(self) -> Tasks:
        return self._with_rows.tasks if self._with_rows else self.planner.kb.tasks

    @property
    def terminology(self) -> Tasks:
        """For the hierarchies. Without nominals, the facts of a consistent ontology have no bearing on them."""
        return self._schema.tasks if self._schema else self.tasks

    @per_revision
    def _with_rows(self) -> KnowledgeBase | None:
        """Only forward chaining takes facts as rows, and has built-ins. None if the knowledge base itself will do."""
        kb, store = self.planner.kb, self.store
        if store is not kb.store:
            named = self.table.only(individuals_of(self.table, self.rl.individuals), m.NamedIndividual)
            store = store.declaring(named).extended(assertions_of(self.table, self.rl.rows))
        if self.plan.by_kinds:
            store = without_built_ins(store)
        return None if store is kb.store and kb.engine == self.plan.others else kb.over(store, self.plan.others)

    @per_revision
    def _without_facts(self) -> tuple[AxiomStore, KnowledgeBase]:
        axioms = self.store.logical_axioms
        store = self.store.restricted_to(axioms[~self.table.are(axioms, m.Assertion)])
        return store, self.planner.kb.over(store)

    @per_revision
    def _schema(self) -> KnowledgeBase | None:
        if self.store.facts_bear_on_schema:
            return None
        return self.planner.kb.over(schema_of(self.store), self.plan.others)
