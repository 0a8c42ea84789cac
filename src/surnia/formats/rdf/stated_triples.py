"""The input as RDF: rows (s, p, o) of the texts of IRIs, anonymous individuals and literals."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from surnia import model as m
from surnia.formats._triples import Scanner
from surnia.formats.rdf.removal import labelled, without_removed
from surnia.formats.rdf.spelling import label_for, unused_stem
from surnia.model.arrays import Ids, ids, rows, where
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.model.vocabulary import OWL, RDF
from surnia.monitoring.monitor import Monitor


def stated_triples(store: AxiomStore, monitor: Monitor, *, merging: bool = False) -> Iterator[Ids]:
    """RDF documents as they were read, and the others by the W3C mapping. `merging` leaves only the first's header."""
    table = store.table
    stem = unused_stem(table, table.subterms(store.axioms))
    documents = [_as_edited(store, each, monitor) for each in store.documents]
    if merging and len(documents) > 1:
        documents = [_as_merged(store, each, not at) for at, each in enumerate(documents)]
    parts = [each.triples for each in documents if each.triples is not None]
    if others := [each for each in documents if each.triples is None]:
        parts.append(_mapped(table, others, monitor))
    for number, triples in enumerate(parts):
        yield labelled(table, triples, f"{stem}{number}")


def read_triples(store: AxiomStore, monitor: Monitor) -> list[Ids]:
    """Those of each RDF document, less those of its removed axioms. A blank node of an axiom is a negative number."""
    found = (_as_edited(store, each, monitor).triples for each in store.documents)
    return [triples for triples in found if triples is not None]


def _as_edited(store: AxiomStore, document: Document, monitor: Monitor) -> Document:
    if not len(document.removed):
        return document
    triples = without_removed(store, document, monitor)
    return document._replace(triples=_mapped(store.table, [document], monitor) if triples is None else triples)


def _as_merged(store: AxiomStore, document: Document, is_first: bool) -> Document:
    """The first document without the imports that were merged in, and any other without its header."""
    table, triples = store.table, document.triples
    if triples is not None:
        subjects, predicates, objects = triples.T
        imports = predicates == table.text(OWL + "imports")
        dropped = imports & ~np.isin(objects, table.texts(store.header.imports))
        if not is_first:
            headers = subjects[(predicates == table.text(RDF + "type")) & (objects == table.text(OWL + "Ontology"))]
            annotating = predicates == table.text(OWL + "annotatedSource")
            while len(headers):  # an annotation of an annotation spells that out again
                dropped |= np.isin(subjects, headers) & ~imports
                headers = subjects[annotating & ~dropped & np.isin(objects, headers)]
        return document._replace(triples=triples[~dropped])
    return document if is_first else Document(document.name, axioms=document.axioms)


def _mapped(table: TermTable, documents: list[Document], monitor: Monitor) -> Ids:
    from surnia.formats.rdf.writer import write_ntriples

    store, scanner = AxiomStore(table, documents), Scanner(table, [], False)
    for piece in write_ntriples(store):
        scanner.scan(piece, monitor)
    *columns, _, terms = scanner.take()
    anonymous = table.only(where(table.inside(store.axioms)), m.AnonymousIndividual)
    by_label = dict(zip(map(label_for, table.strings(anonymous)), anonymous.tolist(), strict=True))
    for node in where(terms < 0).tolist() if by_label else ():
        terms[node] = by_label.get(scanner.label(node), terms[node])
    triples = terms[rows(*columns)]
    declared = table.argument(table.only(table.argument(store.of(m.Declaration), 0), m.NamedIndividual), 0)
    triples = triples[(triples[:, 2] != table.text(OWL + "NamedIndividual")) | np.isin(triples[:, 0], declared)]
    if not (documents[0].iri or documents[0].imports or len(documents[0].annotations)):  # such a header says nothing
        triples = triples[(triples[:, 0] >= 0) | (triples[:, 2] != table.text(OWL + "Ontology"))]
    return ids(triples)
