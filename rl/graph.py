"""The input and its closure as RDF: rows (s, p, o) of the texts of IRIs, anonymous individuals and literals."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, distinct, ids, joined, rows, where
from surnia.model.roles import reachable
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.model.term import TEXT
from surnia.model.vocabulary import OWL, RDF
from surnia.monitoring.monitor import Monitor

if TYPE_CHECKING:
    from surnia.rl.evaluation import Evaluation

TYPE, SAME_AS, DIFFERENT_FROM = RDF + "type", OWL + "sameAs", OWL + "differentFrom"


def stated_triples(store: AxiomStore, monitor: Monitor, *, merging: bool = False) -> Iterator[Ids]:
    """RDF documents as they were read, and the others by the W3C mapping. `merging` leaves only the first's header."""
    table = store.table
    names = table.strings(table.only(where(table.inside(store.axioms)), m.AnonymousIndividual))
    stem = "node"
    while any(name.startswith(stem) for name in names):
        stem += "x"
    documents = store.documents
    if merging and len(documents) > 1:
        documents = tuple(_as_merged(store, each) for each in documents)
    parts = [each.triples for each in documents if each.triples is not None]
    if others := [each for each in documents if each.triples is None]:
        parts.append(_mapped(table, others, monitor))
    for number, triples in enumerate(parts):
        if triples.min(initial=0) < 0:
            blank = triples < 0
            nodes, triples = distinct(triples[blank]), triples.copy()
            labels = table.texts(f"{stem}{number}-{at}" for at in range(len(nodes)))
            triples[blank] = table.make_all(m.AnonymousIndividual, labels)[np.searchsorted(nodes, triples[blank])]
        yield triples


def _as_merged(store: AxiomStore, document: Document) -> Document:
    """The first document without the imports that were merged in, and any other without its header."""
    table, triples, is_first = store.table, document.triples, document is store.header
    if triples is not None:
        subjects, predicates, objects = triples.T
        imports = predicates == table.text(OWL + "imports")
        dropped = imports & ~np.isin(objects, table.texts(store.header.imports))
        if not is_first:
            headers = subjects[(predicates == table.text(TYPE)) & (objects == table.text(OWL + "Ontology"))]
            annotating = predicates == table.text(OWL + "annotatedSource")
            while len(headers):  # an annotation of an annotation spells that out again
                dropped |= np.isin(subjects, headers) & ~imports
                headers = subjects[annotating & ~dropped & np.isin(objects, headers)]
        return document._replace(triples=triples[~dropped])
    return document if is_first else Document(document.name, axioms=document.axioms)


def _mapped(table: TermTable, documents: list[Document], monitor: Monitor) -> Ids:
    from surnia.formats._triples import Scanner
    from surnia.formats.rdf.spelling import label_for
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


def fact_triples(closure: Evaluation, predicates: Iterable[int]) -> str:
    """The query for the facts of some classes and properties, under every name of their individuals."""
    table, equality = closure.table, closure.equality
    entities = ids(sorted(closure.present.intersection(predicates)))
    closure.tables.create("names", ("predicate", "iri"), rows(entities, table.argument(entities, 0)))
    classes, among = table.are(entities, m.Class), closure.tables.among
    types, links = (
        f"SELECT iri AS p, s, o FROM facts JOIN names ON predicate = p WHERE {among('p', chosen.tolist())}"
        for chosen in (entities[classes], entities[~classes])
    )
    return (
        f"SELECT s, {table.text(TYPE)} AS p, p AS o FROM ({equality.expanded_types(types)}) f "
        f"UNION ALL SELECT s, p, o FROM ({equality.expanded(links)}) f"
    )


def remark_triples(closure: Evaluation, store: AxiomStore, source: str) -> str:
    """The query for what prp-spo1 and the eq-rep rules make of the annotations and inequalities in a table."""
    table, equality = closure.table, closure.equality
    above = defaultdict(list)
    for axiom in store.of(m.SubAnnotationPropertyOf).tolist():
        sub, sup = (table.arguments_of(each)[0] for each in table.arguments_of(axiom))
        above[sub].append(sup)
    different, logical = table.text(DIFFERENT_FROM), table.argument(store.entities(m.ObjectProperty, m.DataProperty), 0)
    remarking = np.setdiff1d(joined(table.argument(store.entities(m.AnnotationProperty), 0), [different]), logical)
    pairs = [(p, q) for p in remarking.tolist() for q in reachable([p], above) if equality or p != q]
    closure.tables.create("remarks", ("premise", "conclusion"), ids(pairs))
    query = f"SELECT conclusion AS p, s, o FROM {source} JOIN remarks ON premise = p"
    query += f" UNION ALL SELECT {different}, s, o FROM facts WHERE p = {closure.program.internal.different}"
    return f"SELECT s, p, o FROM ({equality.expanded(f'SELECT DISTINCT * FROM ({equality.contracted(query)}) f')}) f"


def inferred_triples(closure: Evaluation, store: AxiomStore, stated: str) -> str:
    """The query for all that the closure says, but for owl:Thing and an individual's being itself."""
    table = closure.table
    predicates = ids([each for each in closure.present if table.tag_of(each) != TEXT and each != closure.program.thing])
    predicates = table.only(predicates, m.Class, m.ObjectProperty, m.DataProperty)
    same = f"SELECT s, {table.text(SAME_AS)} AS p, o FROM ({closure.equality.pairs()}) f"
    parts = (fact_triples(closure, predicates.tolist()), same, remark_triples(closure, store, stated))
    anyone = closure.program.internal.anyone
    return f"SELECT * FROM ({' UNION ALL '.join(parts)}) f WHERE s <> {anyone} AND o <> {anyone}"
