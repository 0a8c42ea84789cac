"""Reads RDF as OWL 2, by section 3 of the W3C "Mapping to RDF Graphs", and leniently where that rejects a graph."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from surnia.formats._triples import Scanner
from surnia.formats.pending import PendingDocument
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.annotations import Annotations
from surnia.formats.rdf.assertions import read_assertions
from surnia.formats.rdf.class_axioms import read_class_axioms
from surnia.formats.rdf.expressions import Expressions
from surnia.formats.rdf.graph import Graph
from surnia.formats.rdf.header import read_declarations, read_header
from surnia.formats.rdf.kinds import Evidence, kinds_of
from surnia.formats.rdf.node_axioms import read_node_axioms
from surnia.formats.rdf.parsing import Parsed, parse, parse_rdflib
from surnia.formats.rdf.property_axioms import read_property_axioms
from surnia.formats.rdf.spelling import ntriples
from surnia.formats.rdf.triple_status import TripleStatus
from surnia.formats.rdf.unparsed_triples import read_unused_expressions, report_unparsed
from surnia.formats.source import Source
from surnia.model.arrays import Ids, ids, joined
from surnia.model.reason import Reason
from surnia.model.store import Document
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor

if TYPE_CHECKING:
    import rdflib

_PASSES = (read_class_axioms, read_property_axioms, read_node_axioms, read_unused_expressions)


def read(source: Source, table: TermTable, monitor: Monitor) -> PendingDocument:
    return _pending(parse(source, table, monitor), monitor)


def read_graph(graph: rdflib.Graph, scope: str, table: TermTable, monitor: Monitor) -> PendingDocument:
    return _pending(parse_rdflib(graph, scope, table, monitor), monitor)


def read_rows(table: TermTable, triples: Ids, name: str, known: Ids, monitor: Monitor) -> Document:
    """Reads rows (s, p, o) of a table's texts, anonymous individuals and literals.

    The nodes stay as they are, even relative IRIs, and row n is line n + 1. `known` count as declared.
    """
    scanner = Scanner(table, vocab.IRIS, True)
    for piece in ntriples([(table, triples)]):
        scanner.scan(piece, monitor)
    return _pending(Parsed(Graph(scanner, table, name, "", True), "ntriples", {}), monitor).alone(known)


def _pending(parsed: Parsed, monitor: Monitor) -> PendingDocument:
    graph = parsed.graph
    status = TripleStatus(graph)
    header = read_header(status)
    read_declarations(status)
    document = Document(
        graph.name,
        parsed.syntax,
        status.stated()[1],
        iri=header.iri,
        version_iri=header.version_iri,
        imports=header.imports,
        prefixes=dict(parsed.prefixes),
        reasons=parsed.reasons,
        warnings=parsed.warnings,
    )
    return PendingDocument(document, partial(_interpret, graph, document, monitor), Evidence(graph))


def _interpret(
    graph: Graph, start: Document, monitor: Monitor, known: Ids, loaded: Sequence[PendingDocument]
) -> Document:
    # A schema and its data often come in separate files, so the graphs pool what they show.
    evidence = [each.evidence for each in loaded if isinstance(each.evidence, Evidence)]
    status = TripleStatus(graph)
    ontology = read_header(status).node
    # A graph that is no ontology may be included in one (section 3.1.1).
    if not graph.scope and not any(each.is_ontology for each in evidence):
        status.departures.append(Reason("the graph has no ontology header, and declares nothing", file=graph.name))
    for node in graph.draft_names:
        note = Reason("a name from the drafts of OWL 2 is read as today's", file=graph.name, detail=graph.show([node]))
        status.warnings.append(note)
        status.departures.append(note)
    read_declarations(status)
    kinds = kinds_of(graph, joined(known, graph.table.argument(start.axioms, 0)), evidence)
    expressions = Expressions(status, kinds)
    for read_axioms in _PASSES:
        monitor()
        read_axioms(expressions)
    annotations = Annotations(status, kinds, ontology)
    read_assertions(status, kinds, annotations.held)
    monitor()
    axioms, rows, own = annotations.attach()
    report_unparsed(status, annotations.held)
    return start._replace(
        axioms=axioms,
        lines=None if graph.lines is None else graph.lines[rows],
        annotations=own,
        reasons=start.reasons + tuple(status.reasons),
        warnings=start.warnings + tuple(status.warnings),
        departures=tuple(status.departures),
        added=ids(status.added),
        triples=graph.as_terms(),
    )
