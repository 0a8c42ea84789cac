"""Triples whose predicate is the ontology's own, and equality: property and annotation assertions, by whole columns."""

from __future__ import annotations

import numpy as np

from surnia import model as m
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.kinds import ANNOTATION, CLASS, DATA, DATATYPE, GUESSED, LOGICAL, OBJECT, PROPERTY
from surnia.formats.rdf.misspellings import MISSPELT, misspelt
from surnia.formats.rdf.patterns import INDIVIDUAL_RELATIONS
from surnia.formats.rdf.triple_status import OPEN, TripleStatus
from surnia.model.arrays import Ids, Mask, where
from surnia.model.reason import Reason
from surnia.model.vocabulary import RDF, XSD

_GUESSES = {OBJECT: "an object", DATA: "a data", ANNOTATION: "an annotation"}


def read_assertions(status: TripleStatus, kinds: Ids, held: Mask) -> None:
    """`held` are the rows that annotate an axiom or the ontology."""
    graph, make_all = status.graph, status.graph.table.make_all
    rows = where((graph.predicates >= len(vocab.PREDICATES)) & (status.states == OPEN) & ~held)
    status.drop(rows[misspelt(graph, graph.predicates[rows], vocab.PREDICATES)], MISSPELT)
    rows = status.open(rows)
    literal = graph.literal[graph.objects[rows]]

    # Where an IRI is an annotation property as well, it annotates whatever is not an individual.
    own = kinds[graph.predicates[rows]]
    fitting = own & np.where(literal, DATA, OBJECT) > 0
    vocabulary = (kinds & (CLASS | DATATYPE | PROPERTY) > 0) & ~graph.instances(vocab.NAMED_INDIVIDUAL)
    annotating = (own & ANNOTATION > 0) & (~fitting | vocabulary[graph.subjects[rows]])
    status.drop(rows[~fitting & ~annotating & literal], "an object property has a literal as its value")
    status.drop(rows[~fitting & ~annotating & ~literal], "a data property has a resource as its value")
    for chosen, axiom, role, ends in (
        (annotating, m.AnnotationAssertion, m.AnnotationProperty, m.IRI),
        (fitting & ~annotating & literal, m.DataPropertyAssertion, m.DataProperty, m.NamedIndividual),
        (fitting & ~annotating & ~literal, m.ObjectPropertyAssertion, m.ObjectProperty, m.NamedIndividual),
    ):
        taken = rows[chosen]
        subjects, objects = graph.values(ends, graph.subjects[taken]), graph.values(ends, graph.objects[taken])
        status.state(taken, make_all(axiom, graph.entities(role, graph.predicates[taken]), subjects, objects))
    _equalities(status)
    _deprecations(status)
    _warn_of_guesses(status, kinds)


def _equalities(status: TripleStatus) -> None:
    graph = status.graph
    for predicate, constructor in INDIVIDUAL_RELATIONS.items():
        rows = graph.rows(predicate)
        status.drop(rows[graph.literal[graph.objects[rows]]], "a literal stands where an individual must")
        rows = status.open(rows)
        ends = (graph.values(m.NamedIndividual, column[rows]) for column in (graph.subjects, graph.objects))
        status.state(rows, graph.table.make_all(constructor, *ends))


def _deprecations(status: TripleStatus) -> None:
    graph, table = status.graph, status.graph.table
    rows = graph.typed(vocab.DEPRECATED_CLASS, vocab.DEPRECATED_PROPERTY)
    if len(rows := rows[graph.named[graph.subjects[rows]]]):
        role = graph.entity(m.AnnotationProperty, vocab.DEPRECATED)
        true = table.intern(m.Literal("true", m.Datatype(XSD + "boolean")))
        subjects = graph.entities(m.IRI, graph.subjects[rows])
        status.state(rows, table.make_all(m.AnnotationAssertion, role, subjects, true))


def _warn_of_guesses(status: TripleStatus, kinds: Ids) -> None:
    graph = status.graph
    nodes = where(kinds & GUESSED > 0)
    facets = graph.within(XSD, RDF + "langRange")
    for node in nodes[(nodes >= len(vocab.PREDICATES)) & ~facets[nodes]].tolist():
        kind = _GUESSES[kinds.item(node) & LOGICAL or ANNOTATION]
        cause = f"an undeclared property is taken for {kind} property"
        status.warnings.append(Reason(cause, file=graph.name, detail=graph.show([node])))
