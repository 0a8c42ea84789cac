"""Annotations of axioms, of the ontology and of annotations: tables 10 and 17 of the mapping."""

from __future__ import annotations

import numpy as np

from surnia import model as m
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.kinds import ANNOTATION, UNDECLARED
from surnia.formats.rdf.nesting import Evaluator, Steps
from surnia.formats.rdf.patterns import NODE_TYPES
from surnia.formats.rdf.triple_status import USED, TripleStatus
from surnia.model.arrays import Ids, Lists, first_positions, ids, joined, mask_of, where
from surnia.model.term import ANNOTATED


class Annotations:
    """A holder is a node whose own triples are annotations: the ontology, the node of an axiom, or a reification."""

    def __init__(self, status: TripleStatus, kinds: Ids, ontology: int | None) -> None:
        self._status, self._graph, self._ontology = status, status.graph, ontology
        graph = status.graph
        holders = graph.instances(vocab.AXIOM, vocab.ANNOTATION, *NODE_TYPES) | mask_of(graph.reifiers, graph.size)
        self._annotating = (kinds & (ANNOTATION | UNDECLARED)) > 0
        held = (holders & graph.blank)[graph.subjects]
        if ontology is not None:
            holders[ontology] = True
        # With a logical property, a holder's IRI names an individual.
        held |= holders[graph.subjects] & self._annotating[graph.predicates]
        self.held = held & (graph.predicates >= len(vocab.PREDICATES))
        self._nested: dict[int, list[int]] = {}  # for each holder, the rows that reify its annotations
        for row in (graph.stated + where(self.held[graph.stated :])).tolist():
            self._nested.setdefault(graph.subjects.item(row), []).append(row)
        rows = where(self.held)
        self._terms = np.zeros(len(self.held), dtype=np.int32)  # by row, without their own annotations
        roles = graph.entities(m.AnnotationProperty, graph.predicates[rows])
        self._terms[rows] = graph.table.make_all(m.Annotation, roles, graph.values(m.IRI, graph.objects[rows]))
        rows = rows[rows < graph.stated]
        self._rows = Lists.grouped(graph.subjects[rows], rows, graph.size)
        self._evaluator = Evaluator(graph)
        self._taken: list[int] = []  # holders whose annotations found a place

    def attach(self) -> tuple[Ids, Ids, Ids]:
        """The axioms with their annotations, the main row of each, and the annotations of the ontology."""
        graph, status = self._graph, self._status
        rows, bare = status.stated()
        reified = rows >= graph.stated
        holders = np.full(len(rows), -1, dtype=np.int32)
        holders[reified] = graph.reifiers[rows[reified] - graph.stated]
        own = mask_of(graph.typed(*NODE_TYPES), len(graph.subjects))[rows]
        holders[own] = graph.subjects[rows[own]]
        axioms, positions = bare.copy(), where(holders >= 0)
        axioms[positions] = self._annotated(bare[positions], holders[positions], rows[positions])

        # Axioms are matched, not triples: some tools reify a copy of an expression's blank nodes.
        size = len(graph.table)
        status.note(rows[reified & ~mask_of(bare[~reified], size)[bare]], "an axiom is reified, but not stated")
        kept = where((holders >= 0) | ~mask_of(bare[reified], size)[bare])
        kept = kept[np.argsort(rows[kept], kind="stable")]
        kept = kept[first_positions(axioms[kept])]

        annotations = []
        if self._ontology is not None:
            annotations = self._evaluator.run(self._annotations(self._ontology), graph.typed(vocab.ONTOLOGY).item(0))
        self._settle(holders[positions])
        return axioms[kept], rows[kept], ids(annotations)

    def _annotated(self, bare: Ids, holders: Ids, rows: Ids) -> Ids:
        table = self._graph.table
        owners, held = self._rows.pairs(holders)
        counts = ids(np.bincount(owners, minlength=len(bare)))
        nesting = mask_of(list(self._nested), self._graph.size)[holders]
        plain = (counts > 0) & ~nesting
        members = np.insert(self._terms[held[plain[owners]]], np.cumsum(counts[plain]) - counts[plain], bare[plain])
        axioms = bare.copy()
        axioms[plain] = table.add_lists(ANNOTATED, counts[plain] + 1, members)
        for position in where(nesting).tolist():
            annotations = self._evaluator.run(self._annotations(holders.item(position)), rows.item(position))
            axioms[position] = table.annotated(bare.item(position), annotations)
        return axioms

    def _annotations(self, holder: int) -> Steps:
        graph = self._graph
        self._taken.append(holder)
        stated = set(self._terms[self._rows.of(holder)].tolist())
        found, plain = [], stated.copy()
        for row in self._nested.get(holder, ()):
            bare = self._terms.item(row)
            if bare not in stated:
                self._status.note([row], "an annotation is reified, but not stated")
            plain.discard(bare)
            self._status.states[row] = USED
            nested = yield self._annotations, graph.reifiers.item(row - graph.stated)
            found.append(graph.table.annotated(bare, nested))
        return [*sorted(plain), *found]

    def _settle(self, holders: Ids) -> None:
        """Mark the rows of the holders that found a place, and report what was irregular about them."""
        graph, status = self._graph, self._status
        taken = mask_of(joined(holders, self._taken), graph.size)
        rows = joined(self._rows.members, graph.rows(*vocab.REIFYING), graph.typed(vocab.AXIOM, vocab.ANNOTATION))
        rows = rows[taken[graph.subjects[rows]]]
        status.states[rows] = USED
        logical = self.held[rows] & ~self._annotating[graph.predicates[rows]]
        status.note(rows[logical], "an object or data property annotates an axiom")
        nodes = graph.reifiers
        nesting = self.held[graph.stated :]
        typed = np.where(nesting, graph.instances(vocab.ANNOTATION)[nodes], graph.instances(vocab.AXIOM)[nodes])
        status.note(graph.stated + where(taken[nodes] & ~typed), "a reification lacks its proper rdf:type")
        status.note(graph.stated + where(taken[nodes] & graph.named[nodes]), "the node of an axiom has an IRI")
