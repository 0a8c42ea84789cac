"""Questions about individuals as SPARQL patterns, with terms of the term table for their answers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.mappings.triples import mapped_triples, nodes_of_kind
from surnia.model.arrays import Ids, Mask, distinct, ids, is_among, joined, where
from surnia.model.probes import internal
from surnia.model.store import Document
from surnia.model.term import TEXT
from surnia.querying.queries import Queries
from surnia.querying.result import Answers
from surnia.querying.row_names import iri_of, is_reserved
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.reasoning.tasks import Verdict
from surnia.reasoning.unfolding.refusal import NotUnfoldableError
from surnia.results.result import Provenance
from surnia.sparql.algebra import TYPE, Basic, Extend, Pattern, Query, Select, Slot, Triple, Union, Variable, class_slot
from surnia.sparql.output import kind_of, text_of
from surnia.sparql.schema import SAME_AS
from surnia.sql.constants import BLANK, IRI, Constant

Warn = Callable[[Sequence[str]], object]
X, Y = Variable("x"), Variable("y")

_ASKED = m.Class(internal("asked"))
_SAME_AS = Constant(IRI, SAME_AS)


class Typings(NamedTuple):
    owners: Ids  # the positions of individuals
    classes: Ids
    provenance: Provenance


class RowPatterns:
    """Each method raises InconsistentOntologyError, if the data is checked."""

    def __init__(self, kb: KnowledgeBase, warn: Warn) -> None:
        self._kb, self._table, self._warn, self._warned = kb, kb.table, warn, set[str]()
        self.queries = Queries(kb)

    def check(self) -> Provenance:
        """That of the empty pattern, so its reasons are those that every answer has."""
        return self._answers("ASK", Basic(()), ()).provenance

    def instances(self, expression: int) -> tuple[Ids, Provenance]:
        table, kb, store = self._table, self._kb, self._kb.store
        with suppress(NotUnfoldableError):
            return self._individuals(Triple(X, TYPE, self._class(expression)))
        # The other plans need a name for it. They start afresh after that edit, and again after it is undone.
        try:
            kb.add([Document(None, axioms=ids([table.make(m.SubClassOf, expression, table.intern(_ASKED))]))])
            return RowPatterns(kb, self._warn_once).instances(table.intern(_ASKED))
        finally:
            kb.move_to(store)
            self.queries = Queries(kb)

    def object_values(self, subject: int, role: int) -> tuple[Ids, Provenance]:
        return self._individuals(self._link(self._constant(subject), role, X))

    def data_values(self, subject: int, role: int) -> tuple[Ids, Provenance]:
        (values,), provenance = self._select(Basic((self._link(self._constant(subject), role, X),)), X)
        return self._table.only(distinct(values[values >= 0]), m.Literal), provenance

    def same_individuals(self, subject: int) -> tuple[Ids, Provenance]:
        found, provenance = self._individuals(Triple(self._constant(subject), _SAME_AS, X))
        return found[found != subject], provenance

    def types_among(self, classes: Ids, individuals: Ids) -> Typings:
        """Which of some classes the individuals, which ascend, are in."""
        constants = sorted(map(self._constant, classes.tolist()))
        pattern = Union(tuple(Extend(Basic((Triple(X, TYPE, each),)), Y, each) for each in constants))
        columns, provenance = self._select(pattern, X, Y) if constants else ([ids(), ids()], self.check())
        return self._typings(columns[0], columns[1], individuals, provenance)

    def lowest_types(self, individuals: Ids) -> Typings:
        """At least the most specific ones. The many classes above a code need not be fetched with each of its rows."""
        defined = self._defined_over_rows() if self._kb.data.spark is None else None
        if defined is None:
            (subjects, words), provenance = self._select(Basic((Triple(X, TYPE, Y),)), X, Y)
            return self._typings(subjects, words, individuals, provenance)
        owners, classes, provenance = self.types_among(defined, individuals)
        stated = self._typings(*self._stated_types(), individuals, provenance)
        return Typings(joined(owners, stated.owners), joined(classes, stated.classes), provenance)

    def _defined_over_rows(self) -> Ids | None:
        """The classes that may have a member with no stated class below them, if unfolding shows them to be few."""
        store, graph = self._kb.store, graphs.whole if (graphs := self.queries.planner().unfolded) else None
        if graph and self._table.are(self._table.argument(store.of(m.ClassAssertion), 0), m.Class).all():
            with suppress(NotUnfoldableError):
                return graph.types.defined(store.entities(m.Class))
        return None

    def _stated_types(self) -> tuple[Ids, Ids]:
        """The nodes of the individuals, and those of their classes."""
        table, mapped, own = self._table, self.queries.planner().mapped, self._kb.store.of(m.ClassAssertion)
        typing = [each for each in mapped.mappings.assertions if iri_of(each.predicate) in (TYPE.text, None)]
        rows = mapped_triples(typing, mapped.database, table)
        rows = rows[rows[:, 1] == table.find_text(TYPE.text)]
        classes, members = (table.argument(table.argument(own, at), 0) for at in (0, 1))
        return joined(rows[:, 0], members), joined(rows[:, 2], classes)

    def _typings(self, subjects: Ids, words: Ids, individuals: Ids, provenance: Provenance) -> Typings:
        table, used = self._table, distinct(words[self._are_iris(words)])
        classes = used[ids([at for at, iri in enumerate(table.strings(used)) if not is_reserved(iri)])]
        kept = self._are_iris(subjects) & is_among(words, classes)
        subjects, words = table.make_all(m.NamedIndividual, subjects[kept]), words[kept]
        known = is_among(subjects, individuals)
        return Typings(
            ids(individuals.searchsorted(subjects[known])), table.make_all(m.Class, words[known]), provenance
        )

    def verdict(self, axiom: m.Axiom) -> Verdict | None:
        """On an assertion about individuals that the data has; None if no pattern says the same."""
        if (triple := self._triple(axiom)) is not None:
            with suppress(NotUnfoldableError):
                answers = self._answers("ASK", Basic((triple,)), ())
                return Verdict(answers.output.holds(), answers.provenance)
        return None

    def _triple(self, axiom: m.Axiom) -> Triple | None:
        table, intern = self._table, self._table.intern
        if table.are(table.subterms(table.intern_all([axiom])), m.AnonymousIndividual).any():
            return None

        def named(individual: m.Individual) -> Constant:
            return self._constant(intern(individual))

        match axiom:
            case m.ClassAssertion(cls, individual):
                return Triple(named(individual), TYPE, self._class(intern(cls)))
            case m.DataPropertyAssertion(role, source, value):
                return Triple(named(source), TYPE, self._class(intern(m.DataHasValue(role, value))))
            case m.ObjectPropertyAssertion(role, source, target) if not self.is_built_in(intern(role)):
                return self._link(named(source), intern(role), named(target))
            case m.SameIndividual(individuals) if len(individuals) == 2:
                first, second = sorted(map(named, individuals))
                return Triple(first, _SAME_AS, second)
        return None

    def is_built_in(self, role: int) -> bool:
        """No pattern may have a top property."""
        table = self._table
        return any(map(is_reserved, table.strings(table.only(table.subterms([role]), m.Entity))))

    def _constant(self, entity: int) -> Constant:
        return Constant(IRI, self._table.string(entity))

    def _class(self, expression: int) -> Constant:
        """A pattern with an expression raises NotUnfoldableError, unless it unfolds."""
        return self._constant(expression) if self._table.constructor(expression) is m.Class else class_slot(expression)

    def _link(self, source: Slot, role: int, target: Slot) -> Triple:
        if self._table.constructor(role) is m.ObjectInverseOf:
            return Triple(target, self._constant(self._table.arguments_of(role)[0]), source)
        return Triple(source, self._constant(role), target)

    def _individuals(self, triple: Triple) -> tuple[Ids, Provenance]:
        (found,), provenance = self._select(Basic((triple,)), X)
        return distinct(self._table.make_all(m.NamedIndividual, found[self._are_iris(found)])), provenance

    def _are_iris(self, nodes: Ids) -> Mask:
        are_texts: Mask = self._table.tags[nodes] == TEXT
        return are_texts & (nodes >= 0)

    def _select(self, pattern: Pattern, *variables: Variable) -> tuple[list[Ids], Provenance]:
        """A column of nodes for each variable; a blank node is -1."""
        answers = self._answers("SELECT", pattern, variables)
        output, columns = answers.output, [[ids()] for _ in variables]
        statement = output.select([scalar for each in output.values for scalar in (kind_of(each), text_of(each))])
        for batch in output.database.batches(*statement, self._kb.monitor):
            cells = list(zip(*batch, strict=True))
            for column, kinds, texts in zip(columns, cells[::2], cells[1::2], strict=False):
                column.append(self._nodes(kinds, texts))
        return [joined(*column) for column in columns], answers.provenance

    def _nodes(self, kinds: Sequence[str | None], texts: Sequence[str]) -> Ids:
        nodes, all_kinds = np.full(len(kinds), -1, dtype=np.int32), np.array(kinds, dtype=object)
        for kind in set(kinds) - {BLANK}:
            if kind:
                places = where(all_kinds == kind)
                nodes[places] = nodes_of_kind(self._table, kind, [texts[at] for at in places.tolist()])
        return nodes

    def _answers(self, form: str, pattern: Pattern, variables: tuple[Variable, ...]) -> Answers:
        answers = self.queries.answer(Query(form, Select(pattern, variables, distinct=bool(variables))), True)
        self._warn_once(answers.warnings)
        return answers

    def _warn_once(self, warnings: Sequence[str]) -> None:
        self._warn([each for each in warnings if each not in self._warned])
        self._warned.update(warnings)
