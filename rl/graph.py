"""A closure as RDF: queries for rows (s, p, o) of the texts of IRIs, anonymous individuals and literals."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from surnia import model as m
from surnia.model.arrays import ids, joined, rows
from surnia.model.roles import reachable
from surnia.model.store import AxiomStore
from surnia.model.term import TEXT
from surnia.model.vocabulary import OWL, RDF
from surnia.rl.evaluation import Evaluation

TYPE, SAME_AS, DIFFERENT_FROM = RDF + "type", OWL + "sameAs", OWL + "differentFrom"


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
