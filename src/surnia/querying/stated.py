"""The triples of the input that no assertion stands for: lists, the header, annotated axioms, odd vocabulary.

The closure and the rewriting both match them as they are stated.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np

from surnia import model as m
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.stated_triples import read_triples, stated_triples
from surnia.model.arrays import Ids, Mask, mask_of, rows, stacked
from surnia.model.store import AxiomStore
from surnia.model.term import TEXT
from surnia.model.vocabulary import RDF
from surnia.monitoring.monitor import Monitor
from surnia.ql.graph import Graph
from surnia.rl.facts import assertion_rows, link_rows, new_rows, nodes_of
from surnia.sparql.algebra import TYPE, Triple
from surnia.sparql.schema import INFERRED, RESERVED, STRUCTURAL, word_of

_OF_LISTS = {RDF + name for name in ("first", "rest", "List")}
_OF_ANNOTATION_PROPERTIES = {
    vocab.SUB_PROPERTY_OF: m.SubAnnotationPropertyOf,
    vocab.DOMAIN: m.AnnotationPropertyDomain,
    vocab.RANGE: m.AnnotationPropertyRange,
}


def is_structural(triples: Iterable[Triple]) -> bool:
    return any(word_of(each) in STRUCTURAL for each in triples)


class StatedTriples:
    """Rows are (s, p, o), of the texts of IRIs, anonymous individuals and literals."""

    def __init__(self, store: AxiomStore, monitor: Monitor, whole: bool) -> None:
        """With `whole`, documents of other syntaxes are mapped to RDF too, which takes long for a large terminology."""
        self._store, self._table, self._monitor, self._whole = store, store.table, monitor, whole
        self._words: list[int] = store.table.texts(vocab.IRIS).tolist()
        self._found: dict[tuple[int | None, int | None, bool], Ids] = {}
        self._header = _header_of(store)

    @cached_property
    def everything(self) -> Ids:
        """With the triples of assertions and axioms, and a name for each blank node."""
        store = self._store
        if not self._whole:
            store = AxiomStore(store.table, [each for each in store.documents if each.triples is not None])
        return stacked(*stated_triples(store, self._monitor))

    def matching(self, predicate: int | None, end: int | None, axioms: bool = False) -> Ids:
        """At least those with a predicate and an object, where None is any.

        The triples that spell axioms and declarations come only with `axioms`, where the predicate or class is any.
        """
        key = predicate, end if predicate == self._words[vocab.TYPE] else None, axioms
        if key not in self._found:
            self._found[key] = self._matching(*key)
        return self._found[key]

    def _matching(self, predicate: int | None, cls: int | None, axioms: bool) -> Ids:
        typing = self._words[vocab.TYPE]

        def typings(triples: Ids) -> Mask:
            shown = self._are_data(triples) | (self._are_named(triples[:, 0]) & axioms)
            return shown & np.isin(triples[:, 1], typing)

        if predicate is None:
            return self._selected((lambda triples: np.ones(len(triples), np.bool_)) if axioms else self._are_data)
        if predicate == typing and cls is None:
            return self._selected(typings)
        name = predicate if cls is None else cls
        word = self._words.index(name) if name in self._words else -1
        if word in _OF_ANNOTATION_PROPERTIES:
            stated = self._store.of(_OF_ANNOTATION_PROPERTIES[word])
            first, second = (nodes_of(self._table, self._table.argument(stated, at)) for at in (0, 1))
            return rows(first, predicate, second)
        if word >= 0 and vocab.IRIS[word] in INFERRED:
            return stacked()
        if cls is None:
            return self._selected(lambda triples: triples[:, 1] == predicate)
        return self._selected(lambda triples: (triples[:, 1] == typing) & (triples[:, 2] == cls))

    def _selected(self, test: Callable[[Ids], Mask]) -> Ids:
        """Naming the blank nodes of a large ontology takes long, so it waits until one is matched."""
        if not self._whole:
            found = self._unasserted(stacked(*(each[test(each)] for each in (self.read, self._header))))
            if found.min(initial=0) >= 0:
                return found
        return self._unasserted(stacked(*(each[test(each)] for each in (self.everything, self._header))))

    @cached_property
    def read(self) -> Ids:
        """The triples of the RDF documents."""
        return stacked(*read_triples(self._store, self._monitor))

    def _unasserted(self, triples: Ids) -> Ids:
        """Each once, but for those that an engine has as assertions already."""
        if not len(triples):
            return triples
        asserted = self._asserted
        return triples[new_rows(asserted[mask_of(triples[:, 1], len(self._table))[asserted[:, 1]]], triples)]

    @cached_property
    def _asserted(self) -> Ids:
        table, store = self._table, self._store
        facts = stacked(assertion_rows(table, store.logical_axioms), link_rows(table, store.of(m.AnnotationAssertion)))
        facts = facts[table.are(facts[:, 0], m.Entity)]
        names, typing = table.argument(facts[:, 0], 0), table.are(facts[:, 0], m.Class)
        return rows(facts[:, 1], np.where(typing, self._words[vocab.TYPE], names), np.where(typing, names, facts[:, 2]))

    def _are_named(self, nodes: Ids) -> Mask:
        named: Mask = (nodes >= 0) & (self._table.tags[np.maximum(nodes, 0)] == TEXT)
        return named

    def _are_data(self, triples: Ids) -> Mask:
        """Which triples are no part of an axiom or a declaration. An axiom's own annotations are data if `whole`."""
        reserved = self._table.texts(RESERVED - (STRUCTURAL if self._whole else _OF_LISTS) - {TYPE.text})
        spelling = np.isin(np.where(triples[:, 1] == self._words[vocab.TYPE], triples[:, 2], triples[:, 1]), reserved)
        # An axiom also has the blank nodes of those triples, with the lists that begin there.
        ends = triples[:, [0, 2]]
        shift = -int(ends.min(initial=0))
        blank = ~self._are_named(ends)
        cells = np.isin(triples[:, 1], [self._words[vocab.FIRST], self._words[vocab.REST]]) & blank[:, 1]
        lists = Graph(ends[cells, 0] + shift, ends[cells, 1] + shift, len(self._table) + shift)
        owned = lists.above(ends[blank & spelling[:, None]] + shift)
        return ~(spelling | owned[ends[:, 0] + shift])


def _header_of(store: AxiomStore) -> Ids:
    """The annotations of the ontologies that are not RDF."""
    table, found = store.table, []
    for each in store.documents:
        if each.triples is None and each.iri:
            names, values = (nodes_of(table, table.argument(each.annotations, at)) for at in (0, 1))
            found.append(rows(table.text(each.iri), names, values))
    return stacked(*found)
