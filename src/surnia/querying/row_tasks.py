"""The tasks about individuals, where some facts are mapped rows.

A question that is a query is asked as one, so the rows stay where they are. Any other gets the rows as assertions:
those near its individuals if that settles it, and otherwise all.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeVar

import numpy as np

from surnia import model as m
from surnia.errors import InconsistentOntologyError, UnknownAnswerError
from surnia.model.arrays import Ids, Lists, ids, joined
from surnia.model.hierarchy import TOP, Hierarchy, Typing
from surnia.model.names import Names
from surnia.model.revised_lists import RevisedLists
from surnia.model.store import AxiomStore, Document
from surnia.querying.chaining import Chaining
from surnia.querying.grounds import PARTIAL, Grounds
from surnia.querying.row_patterns import RowPatterns, Warn
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.reasoning.planner.queries import QueryPlanner
from surnia.reasoning.tasks import Tasks, Verdict
from surnia.results.answers import Answer
from surnia.results.realization import Realization
from surnia.results.result import Provenance
from surnia.results.taxonomy import Taxonomy

_T = TypeVar("_T")
_BATCH = 50_000  # individuals


class RowTasks:
    """As `Tasks`. It is about the axioms and the tables as they are when it is made, so make one for each question."""

    def __init__(self, kb: KnowledgeBase, warn: Warn) -> None:
        self._kb, self.table, self._patterns = kb, kb.table, RowPatterns(kb, warn)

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
        return Verdict(False, self._checked)

    def instances(self, expression: int) -> tuple[Ids, Provenance]:
        return self._asked(lambda tasks: tasks.instances(expression))

    def object_values(self, subject: int, role: int) -> tuple[Ids, Provenance]:
        return self._asked(lambda tasks: tasks.object_values(subject, role), self._patterns.is_built_in(role))

    def data_values(self, subject: int, role: int) -> tuple[Ids, Provenance]:
        return self._asked(lambda tasks: tasks.data_values(subject, role), self._patterns.is_built_in(role))

    def same_individuals(self, subject: int) -> tuple[Ids, Provenance]:
        return self._asked(lambda tasks: tasks.same_individuals(subject))

    def different_individuals(self, subject: int) -> tuple[Ids, Provenance]:
        return self._of_whole(lambda tasks: tasks.different_individuals(subject))

    def placement(self, expression: int) -> Answer:
        tasks = self._whole if self._rows_bear_on([expression]) else self._kb.tasks
        taxonomy, (above, below, provenance) = tasks.taxonomy, tasks.position(expression)
        instances, of_instances = self.instances(expression)
        types = Lists.sized(np.zeros(len(instances), dtype=np.int32), ids())
        children = Answer(taxonomy, above, below, ids(), types, provenance).children
        if len(instances) and children:  # which instances are direct depends on these alone
            types, of_types = self._among(instances, self.table.intern_all(children))
            of_instances = of_instances.qualified(of_types.reasons)
        taxonomy = Taxonomy[m.Class](self.names_for(instances), taxonomy.hierarchy, taxonomy.provenance)
        return Answer(taxonomy, above, below, instances, types, of_instances.qualified(provenance.reasons))

    @property
    def realization(self) -> Realization:
        return self._planner.mapped.derived(Realization, self._realize)

    def entailment(self, axioms: Sequence[m.Axiom]) -> Verdict:
        if self.inconsistency.proved:
            return self.inconsistency
        verdict, others = Verdict(True, self._checked), []
        for axiom in axioms:
            found = self._patterns.verdict(axiom)
            if found and found.proved:
                verdict = found
            elif found and found.provenance.reasons == self._checked.reasons and self._grounds.knows(axiom):
                return found
            else:
                others.append(axiom)
        if not others:
            return verdict
        proved, provenance = self._grounds.for_entailment(others).entailment(others)
        if not proved and PARTIAL in provenance.reasons and self._planner.may_chain:
            proved, provenance = self._whole.entailment(others)
        return Verdict(proved, provenance.qualified(self._checked.reasons))

    def grounds(self, axiom: m.Axiom | None) -> Tasks:
        """Tasks whose axioms include the mapped facts from which an axiom, or a contradiction, follows."""
        if error := self._contradiction:
            return self._contradicting(error)
        if axiom is None:
            return self._without_rows()
        if (near := self._grounds.for_entailment([axiom], attempts=1)).entailment([axiom]).proved:
            return near
        proved, provenance = self.entailment([axiom])
        if not proved:
            return self._grounds.for_model(axiom, provenance.reasons)
        if not (near := self._grounds.for_entailment([axiom])).entailment([axiom]).proved:
            raise UnknownAnswerError("the axiom follows, but the rows from which it does were not found", [PARTIAL])
        return near

    def bears_on(self, axioms: Sequence[m.Axiom]) -> bool:
        """Whether the rows could make any of these follow."""
        return self.inconsistency.proved or self._rows_bear_on(self.table.intern_all(axioms).tolist())

    @property
    def _planner(self) -> QueryPlanner:
        return self._patterns.queries.planner()

    @property
    def _grounds(self) -> Grounds:
        return Grounds(self._planner)

    @cached_property
    def _checked(self) -> Provenance:
        """Raises InconsistentOntologyError."""
        return self._patterns.check()

    @cached_property
    def _contradiction(self) -> InconsistentOntologyError | None:
        try:
            _ = self._checked
        except InconsistentOntologyError as error:
            return error.with_traceback(None)
        return None

    def _contradicting(self, error: InconsistentOntologyError) -> Tasks:
        if (near := self._grounds.for_contradiction(error.individuals)).inconsistency.proved:
            return near
        if self._kb.tasks.inconsistency.proved:
            return self._kb.tasks
        raise error

    def _without_rows(self) -> Tasks:
        """Unless there is a contradiction that a query only warns of, or was told not to look for."""
        try:
            reasons, kb = self._patterns.queries.consistency().reasons, self._kb
        except InconsistentOntologyError as error:
            return self._contradicting(error)
        if unchecked := tuple(each for each in reasons if each not in kb.store.reasons):
            return kb.over(AxiomStore(self.table, [*kb.store.documents, Document(None, reasons=unchecked)])).tasks
        return kb.tasks

    def _among(self, individuals: Ids, classes: Ids) -> tuple[Lists, Provenance]:
        """For each individual, at least those of these classes that it is in."""
        if self._needs_assertions:
            return self._of_whole(lambda tasks: tasks.classes_of(individuals))
        owners, found, provenance = self._patterns.types_among(classes, individuals)
        return Lists.grouped(owners, found, len(individuals)), provenance

    def _realize(self) -> Realization:
        table, kb = self.table, self._kb
        if self._needs_assertions or self._rows_bear_on([]):
            whole, provenance = self._of_whole(lambda tasks: (tasks.realization, tasks.realization.provenance))
            return self._named(whole.taxonomy, whole.typing, provenance)
        individuals, provenance = self._patterns.instances(table.intern(m.THING))
        owners, classes, of_types = self._patterns.lowest_types(individuals)
        unknown = np.setdiff1d(classes, kb.store.with_extremes(m.Class))
        taxonomy = (kb.over(kb.store.declaring(unknown)) if len(unknown) else kb).tasks.taxonomy
        hierarchy = taxonomy.hierarchy
        types = RevisedLists(_closed(hierarchy, Lists.grouped(owners, hierarchy.positions(classes), len(individuals))))
        provenance = of_types.qualified((*provenance.reasons, *taxonomy.reasons))
        return self._named(taxonomy, Typing(hierarchy, individuals, types), provenance)

    def _named(self, taxonomy: Taxonomy[m.Class], typing: Typing, provenance: Provenance) -> Realization:
        unknown = np.setdiff1d(taxonomy.hierarchy.entities, self._kb.store.with_extremes(m.Class))
        names = self._grounds.names_for(typing.individuals, unknown)
        return Realization(Taxonomy[m.Class](names, taxonomy.hierarchy, taxonomy.provenance), typing, provenance)

    @property
    def _needs_assertions(self) -> bool:
        """Whether an engine was asked for that takes no rows."""
        return self._kb.engine in ("el", "dl") and self._planner.may_chain

    def _asked(
        self, ask: Callable[[Tasks | RowPatterns], tuple[_T, Provenance]], is_no_query: bool = False
    ) -> tuple[_T, Provenance]:
        return self._of_whole(ask) if is_no_query or self._needs_assertions else ask(self._patterns)

    def _of_whole(self, ask: Callable[[Tasks], tuple[_T, Provenance]]) -> tuple[_T, Provenance]:
        found, provenance = ask(self._whole)
        return found, provenance.qualified(self._checked.reasons)

    @property
    def _whole(self) -> Tasks:
        """With every mapped fact as an assertion. The check of a query comes first, since it names the rows."""
        _ = self._checked
        return Chaining(self._planner, whole=True).tasks

    def _rows_bear_on(self, terms: Sequence[int]) -> bool:
        """On the classes, or on these axioms or class expressions."""
        has_individuals = self.table.are(self.table.subterms(ids(terms)), m.Individual, m.DLSafeRule).any()
        return bool(has_individuals or self._kb.store.facts_bear_on_schema or self._grounds.near.has_axioms)


def _closed(hierarchy: Hierarchy, types: Lists) -> Lists:
    """With all positions above. A batch at a time, since each of an individual's classes brings its own."""
    lengths, members = [ids()], [ids()]
    for start in range(0, count := len(types.lengths), _BATCH):
        keys = ids(np.arange(start, min(start + _BATCH, count)))
        owners, given = types.pairs(keys)
        owners, given = joined(owners, keys - start), joined(given, np.full_like(keys, TOP))
        which, above = hierarchy.above.pairs(given)
        pairs = np.sort(owners[which].astype(np.int64) << 32 | above)
        pairs = pairs[np.diff(pairs, prepend=-1) > 0]
        lengths.append(ids(np.bincount(pairs >> 32)))
        members.append(ids(pairs & 0xFFFF_FFFF))
    return Lists.sized(joined(*lengths), joined(*members))
