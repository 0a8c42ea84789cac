"""Writes an ontology as RDF. The bytes depend on the header and the set of axioms alone."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from surnia import model as m
from surnia.formats.abbreviation import Abbreviator
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.expressible import check_unambiguous, expressible_axioms
from surnia.formats.rdf.naming import Names
from surnia.formats.rdf.spelling import spell_iri, spell_literal
from surnia.formats.rdf.to_rdf import MAX_NESTING, Blank, Description, Label, Node, Pairs, RdfMapping
from surnia.formats.rdf.triple_writer import graph_of
from surnia.formats.saving import encoded
from surnia.model.store import AxiomStore

if TYPE_CHECKING:
    import rdflib

_WIDTH = 100  # of a nested description that Turtle keeps on one line


def write_ntriples(store: AxiomStore) -> Iterator[bytes]:
    yield from _ntriples(_mapping(store))


def write_turtle(store: AxiomStore) -> Iterator[bytes]:
    yield from encoded(_TurtleLayout(_mapping(store), _prefixes(store)).lines())


def write_rdfxml(store: AxiomStore) -> Iterator[bytes]:
    from surnia.formats.rdf.xml_writer import XmlLayout

    yield from encoded(XmlLayout(_mapping(store), _prefixes(store)).lines())


def to_rdflib(store: AxiomStore) -> rdflib.Graph:
    """Its blank nodes are fresh, so that the graph can be merged with others."""
    import rdflib

    literal = partial(rdflib.Literal, normalize=False)
    names = Names[Any](mapping := _mapping(store), rdflib.URIRef, lambda _: rdflib.BNode(), literal)
    return graph_of(((names[s], names[p], names[o]) for s, p, o in _triples(mapping)), _prefixes(store))


def _mapping(store: AxiomStore) -> RdfMapping:
    axioms = expressible_axioms(store)
    mapping = RdfMapping(store.table, axioms, store.header)
    check_unambiguous(store.table, axioms, lambda: b"".join(_ntriples(mapping)))
    return mapping


def _prefixes(store: AxiomStore) -> dict[str, str]:
    prefixes = dict(store.prefixes)
    if len(store.of(m.DLSafeRule)) and vocab.SWRL not in prefixes.values():
        prefixes.setdefault("swrl", vocab.SWRL)
    return prefixes


def _triples(mapping: RdfMapping) -> Iterator[tuple[int | Label, int, int | Label]]:
    for description in mapping.descriptions():
        waiting = [description]
        for subject, pairs in waiting:
            name = mapping.label() if subject is None else subject
            for predicate, value in pairs:
                yield name, predicate, value if isinstance(value, int) else mapping.shared(value, waiting)


def _ntriples(mapping: RdfMapping) -> Iterator[bytes]:
    names = Names(mapping, spell_iri, "_:".__add__, spell_literal)
    return encoded(f"{names[s]} {names[p]} {names[o]} .\n" for s, p, o in _triples(mapping))


class _TurtleLayout:
    def __init__(self, mapping: RdfMapping, prefixes: dict[str, str]) -> None:
        self._mapping = mapping
        self._abbreviator = Abbreviator({name: iri for name, iri in prefixes.items() if ":" in iri})
        self._names = Names(mapping, self._iri, "_:".__add__, spell_literal)

    def lines(self) -> Iterator[str]:
        for name, namespace in self._abbreviator.prefixes.items():
            yield f"@prefix {name}: {spell_iri(namespace)} .\n"
        for description in self._mapping.descriptions():
            waiting = [description]
            for subject, pairs in waiting:
                name = "[]" if subject is None else self._names[subject]
                yield f"\n{name} " + " ;\n    ".join(self._pairs(pairs, 1, waiting)) + " .\n"

    def _iri(self, iri: str) -> str:
        return self._abbreviator.prefixed(iri) or spell_iri(iri)

    def _pairs(self, pairs: Pairs, depth: int, waiting: list[Description]) -> list[str]:
        names, typing = self._names, self._mapping.iris[vocab.TYPE]
        return [
            f"{'a' if predicate == typing else names[predicate]} "
            f"{names[value] if isinstance(value, int) else self._node(value, depth, waiting)}"
            for predicate, value in pairs
        ]

    def _node(self, node: Node, depth: int, waiting: list[Description]) -> str:
        if isinstance(node, int):
            return self._names[node]
        if isinstance(node, Label) or depth >= MAX_NESTING:
            return self._names[self._mapping.shared(node, waiting)]
        if isinstance(node, Blank):
            brackets, separator, parts = "[]", " ;", self._pairs(node.pairs, depth + 1, waiting)
        else:
            brackets, separator, parts = "()", "", [self._node(member, depth + 1, waiting) for member in node]
        indent = "\n" + "    " * depth
        inner, outer = (" ", " ") if sum(map(len, parts)) < _WIDTH else (indent + "    ", indent)
        return brackets[0] + inner + (separator + inner).join(parts) + outer + brackets[1]
