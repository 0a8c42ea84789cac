"""Small knowledge bases in which the mapped facts near some individuals are assertions, and the names for them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from surnia import model as m
from surnia.model.arrays import Ids, distinct, ids, joined, mask_of
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Document
from surnia.querying.neighbourhood import Facts, Neighbourhoods
from surnia.querying.row_names import RowNames, fits, individual_terms, vocabulary_of
from surnia.querying.witnesses import Witnesses
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.reasoning.planner.queries import QueryPlanner
from surnia.reasoning.tasks import Tasks
from surnia.sql.constants import IRI

PARTIAL = Reason("only the mapped rows near the individuals were read")
_MOST_FACTS = (500, 5_000, 100_000)  # in each attempt


class Grounds:
    def __init__(self, planner: QueryPlanner) -> None:
        kb, mapped = planner.kb, planner.mapped
        self._planner, self._kb, self._mapped, self._table = planner, kb, mapped, kb.table
        self.near = Neighbourhoods(kb.names, mapped.mappings.assertions, mapped.database)

    @property
    def names(self) -> RowNames:
        """For reading a question. The tables are asked whether they have an individual."""
        return self._names(self._kb.store.documents, self.near.has, ids())

    def names_for(self, individuals: Ids, classes: Ids) -> RowNames:
        """For a result, which outlasts the tables. It knows every name that the mapping could make."""
        terms = (term for each in self._mapped.mappings.assertions for term in individual_terms(each))
        documents = self._kb.store.declaring(individuals).documents
        return self._names(documents, partial(fits, {each.form for each in terms if each.kind == IRI}), classes)

    def knows(self, axiom: m.Axiom) -> bool:
        """Whether the ontology or the rows have all its individuals. A query is about no others."""
        individuals = self._individuals_in(self._table.intern_all([axiom]))
        return all(
            self._kb.names.candidates(f"<{iri}>", m.NamedIndividual) or self.near.has(iri) for iri in individuals
        )

    def for_model(self, axiom: m.Axiom, reasons: Sequence[Reason]) -> Tasks:
        """With a few facts. A model of their module satisfies the other axioms too, as their classes are empty."""
        terms = self._table.intern_all([axiom])
        return self._over(terms, self.near.around(self._individuals_in(terms), _MOST_FACTS[0]), reasons)

    def for_entailment(self, axioms: Sequence[m.Axiom], attempts: int | None = None) -> Tasks:
        terms = self._table.intern_all(axioms)
        start = self._individuals_in(terms)
        return self._widened(start, terms, lambda tasks: tasks.entailment(axioms).proved, _MOST_FACTS[:attempts])

    def for_contradiction(self, individuals: Sequence[str]) -> Tasks:
        return self._widened(individuals, ids(), lambda tasks: tasks.inconsistency.proved, _MOST_FACTS)

    def _widened(
        self, start: Sequence[str], about: Ids, suffice: Callable[[Tasks], bool], sizes: Sequence[int]
    ) -> Tasks:
        """With ever more facts, until they suffice."""
        for most in sizes:
            facts = self.near.everything(most) if most == _MOST_FACTS[-1] else None
            facts = facts or self.near.around(start, most, Witnesses(self._planner, about))
            tasks = self._over(about, facts, [] if facts.is_whole else [PARTIAL])
            if facts.is_whole or suffice(tasks):
                break
        return tasks

    def _module(self, terms: Ids) -> Iterator[Document]:
        """Its axioms as they are stated. Keys and rules apply to the named individuals, so those stay declared."""
        table, store = self._table, self._kb.store
        declarations = table.make_all(m.Declaration, store.entities(m.NamedIndividual))
        wanted = mask_of(self._kb.tasks.locality.module(terms), len(table))
        for each in store.documents:
            kept = wanted[table.bare(each.axioms)]
            lines = None if each.lines is None else each.lines[kept]
            yield Document(each.name, None, each.axioms[kept], lines, prefixes=each.prefixes, reasons=each.reasons)
        yield Document(None, axioms=declarations)

    def _over(self, about: Ids, facts: Facts, reasons: Sequence[Reason]) -> Tasks:
        documents = self._module(joined(about, *(each.axioms for each in facts.documents)))
        lacking = Document(None, reasons=tuple(each for each in reasons if each not in self._kb.store.reasons))
        names = self._names([*documents, *facts.documents, lacking], facts.individuals.__contains__, ids())
        return KnowledgeBase(names.store, self._kb.monitor, self._kb.engine, None, names).tasks

    def _names(self, documents: Sequence[Document], is_individual: Callable[[str], bool], classes: Ids) -> RowNames:
        names, mappings = self._kb.names, self._mapped.mappings
        vocabulary = self._mapped.derived(vocabulary_of, partial(vocabulary_of, mappings.assertions, names))
        vocabulary = distinct(joined(vocabulary, classes))
        header = Document(None, axioms=self._table.make_all(m.Declaration, vocabulary), prefixes=mappings.prefixes)
        return RowNames(names, AxiomStore(self._table, [*documents, header]), vocabulary, is_individual)

    def _individuals_in(self, terms: Ids) -> list[str]:
        return self._table.strings(self._table.only(self._table.subterms(terms), m.NamedIndividual))
