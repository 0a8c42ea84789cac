"""Reads triples that are rows (s, p, o) of a table's texts, anonymous individuals and literals."""

from __future__ import annotations

from surnia.formats._triples import Scanner
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.graph import Graph
from surnia.formats.rdf.parsing import Parsed
from surnia.formats.rdf.reader import pending_document
from surnia.formats.rdf.spelling import ntriples
from surnia.model.arrays import Ids
from surnia.model.store import Document
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor


def read_rows(table: TermTable, triples: Ids, name: str, known: Ids, monitor: Monitor) -> Document:
    """The nodes stay as they are, even relative IRIs, and row n is line n + 1. `known` count as declared."""
    scanner = Scanner(table, vocab.IRIS, True)
    for piece in ntriples([(table, triples)]):
        scanner.scan(piece, monitor)
    pending = pending_document(Parsed(Graph(scanner, table, name, "", True), "ntriples", {}), monitor)
    assert pending.finish
    return pending.finish(known, [pending])
