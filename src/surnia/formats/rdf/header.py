"""The ontology header and the declarations: section 3.1 of the mapping, which needs no other document."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.patterns import CHARACTERISTICS, DECLARATIONS
from surnia.formats.rdf.triple_status import USED, Severity, TripleStatus
from surnia.model.arrays import distinct, mask_of


class Header(NamedTuple):
    node: int | None
    iri: str | None
    version_iri: str | None
    imports: tuple[str, ...]


def read_header(status: TripleStatus) -> Header:
    graph = status.graph
    node = _ontology_node(status)
    rows = graph.rows(vocab.IMPORTS)
    status.drop(rows[graph.blank[graph.objects[rows]]], "an import is not an IRI")
    rows = status.open(rows)
    status.note(rows[graph.literal[graph.objects[rows]]], "an import is a literal, and is read as an IRI")
    misplaced = rows[~graph.instances(vocab.ONTOLOGY)[graph.subjects[rows]]]
    status.note(misplaced, "an import is stated of something other than an ontology")
    status.states[rows] = USED
    imports = tuple(sorted(set(map(graph.string, graph.objects[rows].tolist()))))
    if node is None or graph.blank[node]:
        return Header(node, None, None, imports)
    rows = graph.rows(vocab.VERSION_IRI)
    rows = rows[(graph.subjects[rows] == node) & graph.named[graph.objects[rows]]]
    version, row = max(zip(map(graph.string, graph.objects[rows].tolist()), rows, strict=True), default=(None, None))
    if row is not None:
        status.states[row] = USED
    return Header(node, graph.string(node), version, imports)


def _ontology_node(status: TripleStatus) -> int | None:
    """Table 4: the ontology that no other refers to."""
    graph = status.graph
    rows = graph.typed(vocab.ONTOLOGY)
    status.states[rows] = USED
    nodes = distinct(graph.subjects[rows]).tolist()
    if len(nodes) < 2:
        return nodes[0] if nodes else None
    links = graph.instances(vocab.ONTOLOGY_PROPERTY) | mask_of([vocab.IMPORTS, *vocab.ONTOLOGY_PROPERTIES], graph.size)
    linking = links[graph.predicates] & graph.instances(vocab.ONTOLOGY)[graph.subjects]
    referred = mask_of(graph.objects[linking & (graph.subjects != graph.objects)], graph.size)
    sizes = np.bincount(graph.subjects, minlength=graph.size)
    chosen: int = min(nodes, key=lambda n: (referred[n], graph.blank[n], -sizes[n], graph.named[n] and graph.string(n)))
    others = rows[graph.subjects[rows] != chosen]
    rivals = ~referred[graph.subjects[others]] | referred[chosen]
    status.drop(others[rivals], "the graph has several ontology headers", Severity.IRREGULAR)
    status.drop(others[~rivals], "another ontology is typed here, which has no effect", Severity.NOTABLE)
    return chosen


def read_declarations(status: TripleStatus) -> None:
    """Table 7; and table 5, by which OWL 1's redundant RDFS types are ignored."""
    graph = status.graph
    for kind, constructor in (DECLARATIONS | {vocab.ONTOLOGY_PROPERTY: m.AnnotationProperty}).items():
        rows = graph.typed(kind)
        rows = rows[graph.named[graph.subjects[rows]]]
        status.state(rows, graph.table.make_all(m.Declaration, graph.entities(constructor, graph.subjects[rows])))
    # The W3C's conformance tests count this as OWL 2 DL.
    rows = status.open(graph.typed(vocab.NAMED_INDIVIDUAL))
    status.drop(rows, "a blank node is declared as a named individual", Severity.NOTABLE)
    classes = graph.instances(vocab.CLASS, vocab.DATATYPE, vocab.DATA_RANGE, vocab.RESTRICTION)
    properties = graph.instances(vocab.OBJECT_PROPERTY, vocab.DATATYPE_PROPERTY, vocab.ANNOTATION_PROPERTY)
    properties |= graph.instances(vocab.ONTOLOGY_PROPERTY, *CHARACTERISTICS)
    for rows, declared in (graph.typed(vocab.RDFS_CLASS), classes), (graph.typed(vocab.PROPERTY), properties):
        status.states[rows[declared[graph.subjects[rows]]]] = USED
