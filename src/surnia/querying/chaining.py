"""One ontology's forward chaining: its closure, and the engines for what the rules cannot settle."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np

from surnia import model as m
from surnia.formats.rdf.bulk import Loaded
from surnia.model.arrays import NO_ROWS, Ids, distinct, ids, joined, rows, where
from surnia.model.store import AxiomStore, Document
from surnia.monitoring.monitor import Monitor
from surnia.querying.stated import StatedTriples
from surnia.reasoning.classifier import Classifier
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.reasoning.planner.questions import RL
from surnia.reasoning.tasks import Tasks
from surnia.results.result import Provenance
from surnia.rl.closure import Closure
from surnia.rl.engine import RlEngine, program_for
from surnia.rl.equality import punned_equivalences
from surnia.rl.facts import assertions_of, individuals_of, members, need_no_rules, nodes_of
from surnia.rl.literals import Literals
from surnia.rl.tables import Tables

_MOST_RULES = 20_000  # axioms of a terminology outside RL, beyond which saturation is quicker than making rules
_LARGEST_GROUP = 100


class Chaining:
    """For one thread at a time."""

    def __init__(self, given: Loaded, engine: str, monitor: Monitor, rl: RlEngine | None = None) -> None:
        store, self._rows, self._individuals = given
        self.forced, self.monitor, self.table = engine, monitor, store.table
        self.rl = rl or RlEngine(store, monitor, self._rows, self._individuals)
        self._as_rdf: Chaining | None = None
        self.literals = Literals(self.table, {})
        # What one query works out for all, with what other engines said. The keys come from the ontology alone.
        self.entailed: dict[Hashable, tuple[Ids, list[Provenance]]] = {}
        self._stated: dict[bool, StatedTriples] = {}

    @property
    def store(self) -> AxiomStore:
        return self.rl.store

    def stated(self, whole: bool) -> StatedTriples:
        if whole not in self._stated:
            self._stated[whole] = StatedTriples(self.store, self.monitor, whole)
        return self._stated[whole]

    def extend(self, documents: Sequence[Document]) -> None:
        self.entailed.clear()
        self._stated.clear()
        if as_rdf := self._as_rdf:
            self._as_rdf = None
            as_rdf.extend(documents)
            self._as_rdf = as_rdf
        self.rl.extend(AxiomStore(self.table, [*self.store.documents, *documents]))
        for name in ("tasks", "terminology", "upper_bound", "individuals"):
            vars(self).pop(name, None)

    def as_rdf(self) -> Chaining:
        """With eq-rep-p and eq-rep-o: the classes and properties that equal individuals name are equivalent.

        The Direct Semantics keeps them apart, so where there are any, that takes a closure of its own.
        """
        current = self._as_rdf or self
        groups = members(self.table, current.store.of(m.SameIndividual))  # which spares a first closure
        while True:
            if not len(axioms := punned_equivalences(current.store, *groups)):
                equality = current.closure.equality
                if not len(axioms := punned_equivalences(current.store, equality.representatives, equality.members)):
                    return current
            store = AxiomStore(self.table, [*current.store.documents, Document(None, axioms=axioms, triples=NO_ROWS)])
            given = Loaded(store, self._rows, self._individuals)
            current = self._as_rdf = Chaining(given, self.forced, self.monitor, self.rl.over(store))

    @property
    def closure(self) -> Closure:
        """Raises ClashError."""
        if clash := self.rl.clash:
            raise clash.error()
        return self.rl.closure

    @property
    def rules_decide(self) -> bool:
        """Whether the closure is all that is said about individuals."""
        return self.forced == "rl" or (self.forced == "auto" and self.rl.is_complete)

    @property
    def rules_help(self) -> bool:
        if self.rules_decide or self.forced != "auto":
            return self.rules_decide
        return int((~need_no_rules(self.table, self.store.logical_axioms)).sum()) <= _MOST_RULES

    @cached_property
    def workspace(self) -> Tables:
        """For the tables of all queries, since opening a database takes longer than most of them."""
        return Tables(self.monitor)

    @cached_property
    def individuals(self) -> Ids:
        """The nodes of the named individuals, and of the anonymous ones that the logical axioms have."""
        anonymous = self.table.only(where(self.table.inside(self.store.logical_axioms)), m.AnonymousIndividual)
        return np.unique(
            joined(nodes_of(self.table, self.store.entities(m.NamedIndividual)), anonymous, self._individuals)
        )

    @cached_property
    def upper_bound(self) -> Closure | None:
        """A closure with all that is entailed, and more; its witnesses stand for the implied individuals."""
        if not self.rules_help:
            return None
        program = program_for(self.table, self.store.logical_axioms, relaxed=True)
        guesses_values = any(rule.head and rule.head.object == program.internal.some_value for rule in program.rules)
        if not program.is_whole or (guesses_values and any(rule.name in ("swrl", "prp-key") for rule in program.rules)):
            return None
        closure = self.rl.closed(program)
        groups = closure.equality.representatives[np.isin(closure.equality.members, self.individuals)]
        too_coarse = np.unique(groups, return_counts=True)[1].max(initial=0) > _LARGEST_GROUP
        return None if too_coarse else closure

    @cached_property
    def tasks(self) -> Tasks:
        store = self.store
        if len(self._individuals):
            declared = self.table.make_all(
                m.Declaration, self.table.only(individuals_of(self.table, self._individuals), m.NamedIndividual)
            )
            more = Document(None, axioms=joined(declared, assertions_of(self.table, self._rows)))
            store = AxiomStore(self.table, [*store.documents, more])
        return self._tasks(store, self.forced, self.rl)

    @cached_property
    def terminology(self) -> Tasks:
        """For the hierarchies. Without nominals, the facts of a consistent ontology have no bearing on them."""
        return self.tasks if self.store.facts_bear_on_schema else self._tasks(self._schema(ids()), self.forced)

    def hierarchies(self) -> Tasks:
        """The same at any size of data, for it keeps only the closure's facts about the nominals themselves."""
        closure, nominals = self.closure, nodes_of(self.table, self.store.nominals)
        representatives = closure.equality.canonical(nominals)
        facts = closure.facts_among(distinct(representatives))
        equal = rows(nominals, representatives)[nominals != representatives]
        same = self.table.make_all(m.SameIndividual, *(individuals_of(self.table, each) for each in equal.T))
        # Outside RL the result is incomplete anyway, and whoever asked for rules should not wait for the tableau.
        engine = "el" if self.forced == "rl" and not self.rl.is_complete else "auto"
        return self._tasks(self._schema(joined(assertions_of(self.table, facts), same)), engine)

    def _schema(self, more: Ids) -> AxiomStore:
        declared = self.table.make_all(m.Declaration, self.store.entities(m.Class, m.ObjectProperty, m.DataProperty))
        documents = self.store.restricted_to(self.store.schema).documents
        return AxiomStore(self.table, [Document(None, axioms=joined(declared, more)), *documents])

    def _tasks(self, store: AxiomStore, engine: str, rl: RlEngine | None = None) -> Tasks:
        engine = engine if engine in ("el", "dl") else "auto"
        tasks = KnowledgeBase(store, self.monitor, engine).tasks
        tasks.revisions.living(RL, lambda: Classifier(store, False)).engine = rl
        return tasks
