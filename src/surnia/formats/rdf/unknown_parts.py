"""Finds the triples that are not understood on the node of an expression, a list or an axiom.

Such a node is set aside whole, since the rest can say more than was meant: without its filler, "at most one engine"
is "at most one thing".
"""

from __future__ import annotations

from collections.abc import Collection, Mapping

import numpy as np

from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.graph import ABSENT, Graph
from surnia.formats.rdf.kinds import METADATA, UNDECLARED
from surnia.formats.rdf.legacy_vocabulary import FACETS
from surnia.formats.rdf.triple_status import Unmapped
from surnia.model.arrays import Ids, Mask, where
from surnia.model.vocabulary import XSD


class UnknownParts:
    def __init__(self, graph: Graph, kinds: Ids) -> None:
        self._graph = graph
        subjects, predicates, objects = graph.subjects, graph.predicates[: graph.stated], graph.objects
        self._facets = {node for node in where(graph.within(XSD)).tolist() if graph.string(node) in FACETS}
        undeclared = kinds & UNDECLARED > 0
        undeclared[list(self._facets)] = False
        if undeclared.any():
            undeclared &= ~graph.within(*METADATA)
        rows = where((undeclared | graph.unknown_vocabulary)[predicates])
        typing = graph.rows(vocab.TYPE)
        typing = typing[typing < graph.stated]
        typing = typing[graph.unknown_vocabulary[objects[typing]] & graph.blank[subjects[typing]]]
        # For each node, a name on it that is not understood.
        self._on_part = np.full(graph.size, ABSENT, dtype=np.int32)
        self._on_part[subjects[rows]], self._on_part[subjects[typing]] = predicates[rows], objects[typing]
        # The node of an axiom is where its annotations go, declared or not.
        rows = rows[graph.unknown_vocabulary[predicates[rows]] | graph.blank[objects[rows]]]
        self._on_axiom = np.full(graph.size, ABSENT, dtype=np.int32)
        self._on_axiom[subjects[rows]] = predicates[rows]

    @property
    def nodes(self) -> Mask:
        """Those that need the `check`, even if they have no part too many."""
        found: Mask = self._on_part != ABSENT
        found[list(self._graph.incomplete)] = True
        if self._facets:
            found[self._graph.subjects[np.isin(self._graph.predicates, list(self._facets))]] = True
        return found

    def check(
        self, node: int, about: Mapping[int, list[tuple[int, int]]], read: Collection[int], is_axiom: bool = False
    ) -> None:
        """Refuse a node with an unknown name, or with a part of some pattern that is not among the rows `read`."""
        graph, taken = self._graph, set(read)
        name = (self._on_axiom if is_axiom else self._on_part).item(node)
        for predicate, found in about.items():
            if (predicate in vocab.PARTS or predicate in self._facets) and any(row not in taken for _, row in found):
                name = predicate
        if name != ABSENT:
            raise Unmapped(f"an axiom is set aside, as {graph.show([name])} is not understood where it stands in it")
        if node in graph.incomplete:
            raise Unmapped("an axiom is set aside, as a JSON-LD key in it has no IRI")
