"""The tasks about individuals, where some facts are mapped rows.

A question that is a query is asked as one, so the rows stay where they are. Any other gets the rows as assertions:
those near its individuals if that settles it, and otherwise all.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import TypeVar

import numpy as np

from surnia import model as m
from surnia.errors import InconsistentOntologyError
from surnia.mappings.triples import nodes_of_kind
from surnia.model.arrays import Ids, Lists, distinct, ids, is_among, joined
from surnia.model.hierarchy import Typing
from surnia.model.names import Names
from surnia.model.probes import internal
from surnia.model.revised_lists import RevisedLists
from surnia.model.store import AxiomStore, Document
from surnia.ql.type_sets import rows_of
from surnia.querying.chaining import Chaining
from surnia.querying.grounds import PARTIAL, Grounds
from surnia.querying.queries import Queries
from surnia.querying.row_names import is_reserved
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.reasoning.mapped_data import MappedData
from surnia.reasoning.planner.queries import QueryPlanner
from surnia.reasoning.tasks import Tasks, Verdict
from surnia.results.answers import Answer
from surnia.results.realization import Realization
from surnia.results.result import Provenance
from surnia.results.taxonomy import Taxonomy
from surnia.sparql.algebra import (
    TYPE,
    Basic,
    Extend,
    Pattern,
    Query,
    Select,
    Slot,
    Triple,
    Union,
    Variable,
)
from surnia.sparql.schema import SAME_AS
from surnia.sql import tree
from surnia.sql.constants import BLANK, IRI, Constant

Warn = Callable[[Sequence[str]], object]

_T = TypeVar("_T")
_X, _Y = Variable("x"), Variable("y")
_ASKED = m.Class(internal("asked"))
_FEW_FACTS = 100_000  # that are read as assertions, where a query leaves something open


class RowTasks:
    """As `Tasks`. It is about the axioms and the tables as they are when it is made, so make one for each question."""

    def __init__(self, kb: KnowledgeBase, warn: Warn) -> None:
        self._kb, self.table, self._warn, self._warned = kb, kb.table, warn, set[str]()

    @property
    def names(self) -> Names:
        return self._grounds.names

    def names_for(self, individuals: Ids) -> Names:
        return self._grounds.names_for(individuals, ids())

    @cached_property
    def inconsistency(self) -> Verdict:
        """As far as the check before a query goes."""
        if self._contradiction:
            return Verdict(True, self._kb.tasks.inconsistency.provenance._replace(reasons=()))
        return Verdict(False, self._select([], Basic(()))[1])

    def instances(self, expression: int) -> tuple[Ids, Provenance]:
        with self._named_class(expression) as cls:
            found = self._individuals(Triple(_X, TYPE, cls))
        return self._completed(found, lambda tasks: tasks.instances(expression))

    def object_values(self, subject: int, role: int) -> tuple[Ids, Provenance]:
        found = self._individuals(self._link(self._constant(subject), role, _X))
        return self._completed(found, lambda tasks: tasks.object_values(subject, role))

    def data_values(self, subject: int, role: int) -> tuple[Ids, Provenance]:
        if role == self.table.intern(m.TOP_DATA_PROPERTY):
            return self._whole.data_values(subject, role)
        (values,), provenance = self._select([_X], Basic((self._link(self._constant(subject), role, _X),)))
        found = self.table.only(distinct(values[values >= 0]), m.Literal), provenance
        return self._completed(found, lambda tasks: tasks.data_values(subject, role))

    def same_individuals(self, subject: int) -> tuple[Ids, Provenance]:
        found, provenance = self._individuals(Triple(self._constant(subject), Constant(IRI, SAME_AS), _X))
        return self._completed((found[found != subject], provenance), lambda tasks: tasks.same_individuals(subject))

    def different_individuals(self, subject: int) -> tuple[Ids, Provenance]:
        return self._whole.different_individuals(subject)

    def placement(self, expression: int) -> Answer:
        tasks = self._whole if self._rows_bear_on([expression]) else self._kb.tasks
        taxonomy, (above, below, provenance) = tasks.taxonomy, tasks.position(expression)
        instances, of_instances = self.instances(expression)
        types = Lists.sized(np.zeros(len(instances), dtype=np.int32), ids())
        children = Answer(taxonomy, above, below, ids(), types, provenance).children
        if len(instances) and children:  # which instances are direct depends on these alone
            branches = (
                Extend(Basic((Triple(_X, TYPE, cls),)), _Y, cls)
                for cls in sorted(Constant(IRI, each.iri) for each in children)
            )
            owners, classes, of_types = self._types(Union(tuple(branches)), instances)
            types = Lists.grouped(owners, classes, len(instances))
            if of_types.reasons and self._may_complete(of_types):
                types, of_types = self._whole.classes_of(instances)
            of_instances = of_instances.qualified(of_types.reasons)
        taxonomy = Taxonomy[m.Class](self.names_for(instances), taxonomy.hierarchy, taxonomy.provenance)
        return Answer(taxonomy, above, below, instances, types, of_instances.qualified(provenance.reasons))

    @property
    def realization(self) -> Realization:
        return self._mapped.derived(Realization, self._realize)

    def entailment(self, axioms: Sequence[m.Axiom]) -> Verdict:
        if self.inconsistency.proved:
            return self.inconsistency
        verdict, others = Verdict(True, self.inconsistency.provenance), []
        for axiom in axioms:
            if (triple := self._triple(axiom)) is None:
                others.append(axiom)
                continue
            answers = self._queries.answer(Query("ASK", Select(Basic((triple,)), ())), True)
            verdict = Verdict(answers.output.holds(), answers.provenance)
            if not verdict.proved and not verdict.provenance.reasons:
                return verdict
            if not verdict.proved:
                others.append(axiom)
        if not others:
            return verdict
        near = self._grounds.for_entailment(others)
        verdict = near.entailment(others)
        if PARTIAL not in verdict.provenance.reasons or verdict.proved or not self._mapped.database.is_local:
            return verdict
        return verdict if any(map(self._triple, others)) else self._whole.entailment(others)

    def grounds(self, axiom: m.Axiom | None) -> Tasks:
        """Tasks whose axioms include the mapped facts from which an axiom, or a contradiction, follows."""
        if error := self._contradiction:
            return (
                self._kb.tasks
                if self._kb.tasks.inconsistency.proved
                else self._grounds.for_contradiction(error.individuals)
            )
        if axiom is None:
            try:
                unchecked = Document(None, reasons=self._queries.consistency().reasons)
            except InconsistentOntologyError as error:  # one that a query only warns of, or was told not to look for
                return self._grounds.for_contradiction(error.individuals)
            lacks_nothing = set(unchecked.reasons) <= set(self._kb.store.reasons)
            return (
                self._kb
                if lacks_nothing
                else self._kb.over(AxiomStore(self.table, [*self._kb.store.documents, unchecked]))
            ).tasks
        proved, provenance = self.entailment([axiom])
        return self._grounds.for_entailment([axiom]) if proved else self._grounds.for_model(axiom, provenance.reasons)

    def bears_on(self, axioms: Sequence[m.Axiom]) -> bool:
        """Whether consistent rows could make any of these follow."""
        return self._rows_bear_on(self.table.intern_all(axioms).tolist())

    @cached_property
    def _queries(self) -> Queries:
        return Queries(self._kb)

    @cached_property
    def _planner(self) -> QueryPlanner:
        return self._queries.planner()

    @property
    def _mapped(self) -> MappedData:
        return self._planner.mapped

    @cached_property
    def _grounds(self) -> Grounds:
        return Grounds(self._kb, self._mapped)

    @cached_property
    def _contradiction(self) -> InconsistentOntologyError | None:
        try:
            self._select([], Basic(()))
        except InconsistentOntologyError as error:
            return error.with_traceback(None)
        return None

    def _realize(self) -> Realization:
        table, kb = self.table, self._kb
        if self._rows_bear_on([]):
            return self._named(self._whole.realization)
        individuals, provenance = self._individuals(Triple(_X, TYPE, Constant(IRI, m.THING.iri)))
        owners, classes, of_types = self._types(Basic((Triple(_X, TYPE, _Y),)), individuals)
        provenance = of_types.qualified(provenance.reasons)
        if self._may_complete(provenance) and (whole := self._whole.realization).complete:
            return self._named(whole)
        unknown = np.setdiff1d(classes, kb.store.with_extremes(m.Class))
        taxonomy = (kb.over(kb.store.declaring(unknown)) if len(unknown) else kb).tasks.taxonomy
        hierarchy, everyone = taxonomy.hierarchy, ids(np.arange(len(individuals)))
        owners, classes = joined(owners, everyone), joined(classes, np.full_like(everyone, table.intern(m.THING)))
        pairs = np.unique(owners.astype(np.int64) << 32 | hierarchy.positions(classes))
        types = RevisedLists(Lists.grouped(ids(pairs >> 32), ids(pairs & 0xFFFF_FFFF), len(individuals)))
        typing = Typing(hierarchy, individuals, types)
        return self._named(Realization(taxonomy, typing, provenance.qualified(taxonomy.reasons)))

    def _named(self, found: Realization) -> Realization:
        hierarchy = found.taxonomy.hierarchy
        unknown = np.setdiff1d(hierarchy.entities, self._kb.store.with_extremes(m.Class))
        taxonomy = Taxonomy[m.Class](
            self._grounds.names_for(found.typing.individuals, unknown), hierarchy, found.taxonomy.provenance
        )
        return Realization(taxonomy, found.typing, found.provenance)

    @cached_property
    def _whole(self) -> Tasks:
        """With every mapped fact as an assertion. The check of a query comes first, since it names the rows."""
        self._select([], Basic(()))
        return Chaining(self._planner).tasks

    def _completed(
        self, found: tuple[_T, Provenance], ask: Callable[[Tasks], tuple[_T, Provenance]]
    ) -> tuple[_T, Provenance]:
        if self._may_complete(found[1]) and not (whole := ask(self._whole))[1].reasons:
            return whole
        return found

    def _may_complete(self, provenance: Provenance) -> bool:
        """Whether a query has left something open, and the facts are few enough to be read as assertions."""
        mapped = self._mapped
        if not provenance.reasons or self._kb.store.reasons or not mapped.database.is_local:
            return False
        most = _FEW_FACTS // max(len(mapped.mappings.assertions), 1)
        beyond = (
            (found := each.rows.solutions())._replace(node=tree.Slice(found.node, (), 1, most))
            for each in mapped.mappings.assertions
            if not each.rows.is_impossible
        )
        return not any(True for each in beyond for _ in rows_of(mapped.database, each, []))

    def _rows_bear_on(self, terms: Sequence[int]) -> bool:
        """On the classes, or on these axioms or class expressions."""
        has_individuals = self.table.are(self.table.subterms(ids(terms)), m.Individual, m.DLSafeRule).any()
        if has_individuals or self._kb.store.facts_bear_on_schema:
            return True
        return self._kb.derived(RowTasks.bears_on, lambda: self._grounds.near.has_axioms)  # whatever the tables hold

    def _triple(self, axiom: m.Axiom) -> Triple | None:
        """The pattern that holds exactly if the axiom follows."""
        table, constant = self.table, self._constant
        if table.are(table.subterms(table.intern_all([axiom])), m.AnonymousIndividual).any():
            return None
        match axiom:
            case m.ClassAssertion(m.Class() as cls, individual) if cls != m.THING:
                return Triple(constant(table.intern(individual)), TYPE, constant(table.intern(cls)))
            case m.ObjectPropertyAssertion(role, source, target) if not is_reserved(getattr(role, "iri", "")):
                return self._link(constant(table.intern(source)), table.intern(role), constant(table.intern(target)))
        return None

    def _constant(self, entity: int) -> Constant:
        return Constant(IRI, self.table.string(entity))

    @contextmanager
    def _named_class(self, expression: int) -> Iterator[Constant]:
        """A class with the same instances. For an expression it is a new one above it, while the block lasts."""
        table, kb, store = self.table, self._kb, self._kb.store
        if table.constructor(expression) is m.Class:
            yield self._constant(expression)
            return
        try:
            kb.add([Document(None, axioms=ids([table.make(m.SubClassOf, expression, table.intern(_ASKED))]))])
            self._follow()
            yield Constant(IRI, _ASKED.iri)
        finally:
            kb.move_to(store)
            self._follow()

    def _follow(self) -> None:
        """Go on with the current axioms."""
        self._queries = Queries(self._kb)
        self._planner = self._queries.planner()
        self._grounds = Grounds(self._kb, self._mapped)

    def _link(self, source: Slot, role: int, target: Slot) -> Triple:
        if self.table.constructor(role) is m.ObjectInverseOf:
            return Triple(target, self._constant(self.table.arguments_of(role)[0]), source)
        return Triple(source, self._constant(role), target)

    def _individuals(self, triple: Triple) -> tuple[Ids, Provenance]:
        (found,), provenance = self._select([_X], Basic((triple,)))
        return distinct(self._entities(m.NamedIndividual, found)[1]), provenance

    def _types(self, pattern: Pattern, individuals: Ids) -> tuple[Ids, Ids, Provenance]:
        """Pairs of a position among the individuals, which ascend, and a class."""
        (subjects, words), provenance = self._select([_X, _Y], pattern)
        named, subjects = self._entities(m.NamedIndividual, subjects)
        known, words = is_among(subjects, individuals), words[named]
        subjects, words = subjects[known], words[known]
        named, classes = self._entities(m.Class, words)
        used = distinct(classes)
        kept = (
            is_among(classes, used[[not is_reserved(each) for each in self.table.strings(used)]])
            if len(used)
            else named[:0]
        )
        return ids(individuals.searchsorted(subjects[named][kept])), classes[kept], provenance

    def _entities(self, sort: type[m.Entity], nodes: Ids) -> tuple[Ids, Ids]:
        """The positions of the IRIs among some nodes, and their entities."""
        named = ids(np.flatnonzero((nodes >= 0) & ~self.table.are(nodes.clip(0), m.Literal)))
        return named, self.table.make_all(sort, nodes[named])

    def _select(self, variables: Sequence[Variable], pattern: Pattern) -> tuple[list[Ids], Provenance]:
        """A column of nodes for each variable; a blank node is -1. Raises InconsistentOntologyError."""
        answers = self._queries.answer(Query("SELECT", Select(pattern, tuple(variables), distinct=True)), True)
        self._warn([each for each in answers.warnings if each not in self._warned])
        self._warned.update(answers.warnings)
        rows, columns = list(answers.output.rows()) if variables else [], []
        for at in range(len(variables)):
            places = defaultdict[str, list[int]](list)
            for number, row in enumerate(rows):
                if (cell := row[at]) and cell.kind != BLANK:
                    places[cell.kind].append(number)
            columns.append(column := np.full(len(rows), -1, dtype=np.int32))
            for kind, numbers in places.items():
                column[numbers] = nodes_of_kind(self.table, kind, [rows[number][at].text for number in numbers])  # type: ignore[union-attr]
        return columns, answers.provenance
