"""Triple patterns about the ontology itself: its hierarchies, domains and ranges, and the kinds of its entities.

Each is reduced to a few questions about the terminology, which rewriting and the closure answer in their own ways.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

import numpy as np

from surnia import model as m
from surnia.datatypes.datatype_map import DATATYPE_FACETS
from surnia.formats.rdf import patterns
from surnia.formats.rdf import vocabulary as vocab
from surnia.model.arrays import Ids, ids, joined, rows
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.probes import internal
from surnia.model.store import AxiomStore
from surnia.model.table import TermTable
from surnia.model.term import TEXT
from surnia.model.vocabulary import OWL, RDF, RDFS, STANDARD_PREFIXES
from surnia.sparql.algebra import TYPE, Triple
from surnia.sql.constants import BLANK, IRI, Constant

SUBCLASS, SUBPROPERTY, DOMAIN, RANGE = (RDFS + name for name in ("subClassOf", "subPropertyOf", "domain", "range"))
SAME_AS, DIFFERENT_FROM = EQUALITY = OWL + "sameAs", OWL + "differentFrom"
SESAME = "http://www.openrdf.org/schema/sesame#"
DIRECT_SUBCLASS, DIRECT_TYPE = SESAME + "directSubClassOf", SESAME + "directType"
INVERSE, COMPLEMENT = OWL + "inverseOf", OWL + "complementOf"
DISJOINT_CLASS, DISJOINT_PROPERTY = OWL + "disjointWith", OWL + "propertyDisjointWith"
CLASS_HIERARCHY = (SUBCLASS, OWL + "equivalentClass")
BETWEEN_CLASSES = (*CLASS_HIERARCHY, DISJOINT_CLASS)
BETWEEN_PROPERTIES = (SUBPROPERTY, OWL + "equivalentProperty", INVERSE)
FROM_PROPERTIES = (*BETWEEN_PROPERTIES, DOMAIN, RANGE)
RELATIONS = frozenset({*BETWEEN_CLASSES, *FROM_PROPERTIES, COMPLEMENT, DISJOINT_PROPERTY})
CHARACTERISTICS = {vocab.IRIS[word]: kinds for word, kinds in patterns.CHARACTERISTICS.items()}
INDIVIDUALS = (OWL + "Thing", OWL + "NamedIndividual")
ENTITY_KINDS: dict[str, tuple[type[m.Entity], ...]] = {
    **{vocab.IRIS[word]: (kind,) for word, kind in patterns.DECLARATIONS.items() if kind is not m.NamedIndividual},
    RDFS + "Class": (m.Class,),
    RDF + "Property": (m.ObjectProperty, m.DataProperty, m.AnnotationProperty),
}
INFERRED = frozenset({*BETWEEN_CLASSES, *FROM_PROPERTIES, *ENTITY_KINDS, *INDIVIDUALS, SAME_AS})  # by every engine
RESERVED = frozenset(vocab.IRIS[: vocab.TYPES.stop])  # the properties and classes that spell axioms in RDF
# The words that no engine infers. They match as they are stated.
STRUCTURAL = frozenset(
    {
        *(RDF + name for name in ("first", "rest", "List")),
        *(OWL + name for name in ("Ontology", "imports", "versionIRI", "OntologyProperty")),
        *(OWL + name for name in ("Axiom", "Annotation", "annotatedSource", "annotatedProperty", "annotatedTarget")),
        *(OWL + name for name in ("DeprecatedClass", "DeprecatedProperty")),
    }
)


def word_of(triple: Triple) -> str | None:
    """The IRI of the pattern's class, or else of its property."""
    word = triple.object if triple.predicate == TYPE else triple.predicate
    return word.text if isinstance(word, Constant) else None


def node_of(table: TermTable, constant: Constant) -> int:
    """The table never shrinks, so one node stands for all unknown names; and for literals, which go by value."""
    node = table.find_text(constant.text) if constant.kind in (IRI, BLANK) else -1
    return node if node >= 0 else table.text(internal("unknown"))


def short(iri: str) -> str:
    return next(
        (f"{name}:{iri[len(ns) :]}" for name, ns in STANDARD_PREFIXES.items() if iri.startswith(ns)), f"<{iri}>"
    )


def all_pairs(first: Ids, second: Ids) -> Ids:
    return rows(np.repeat(first, len(second)), np.tile(second, len(first)))


class Terminology(Protocol):
    """A relation is given as rows of a position in the first array and one in the second, each row once."""

    def subclasses(self, lower: Ids, upper: Ids) -> Ids: ...
    def disjoint_classes(self, first: Ids, second: Ids) -> Ids: ...
    def subproperties(self, lower: Ids, upper: Ids) -> Ids: ...
    def entails(self, axiom: int) -> bool: ...


class SchemaPatterns:
    """An end of a pattern is the text of an IRI, a class expression, or None for a variable."""

    def __init__(self, store: AxiomStore, terminology: Terminology, *, extremes: bool = False) -> None:
        """With `extremes`, variables stand for owl:Thing and owl:Nothing too."""
        self._store, self._table, self._terminology, self._extremes = store, store.table, terminology, extremes
        self._table.texts(DATATYPE_FACETS)  # so that a pattern finds their names
        self._top = self._table.intern(m.THING)

    def pairs(self, start: int | None, relation: str, end: int | None) -> Ids:
        """Rows of two entities or expressions, for one of RELATIONS."""
        if relation in (DOMAIN, RANGE):
            return self._bounds(start, relation == RANGE, end)
        if relation in (*BETWEEN_CLASSES, COMPLEMENT):
            return self._between_classes(self._classes(start), relation, self._classes(end))
        kinds = [m.ObjectProperty] if relation == INVERSE else [m.ObjectProperty, m.DataProperty]
        return np.concatenate([self._between_properties(kind, start, relation, end) for kind in kinds])

    def instances(self, kind: str, subject: int | None) -> Ids:
        """The IRIs of the entities of one of ENTITY_KINDS, or of the properties with one of CHARACTERISTICS."""
        table = self._table
        if kind in ENTITY_KINDS:
            found = np.unique(table.argument(self._store.entities(*ENTITY_KINDS[kind]), 0))
            return found[~np.isin(found, table.texts(vocab.IRIS))] if subject is None else found[found == subject]
        having = [
            role
            for sort, axiom in zip((m.ObjectProperty, m.DataProperty), CHARACTERISTICS[kind], strict=True)
            for role in self._entities(sort, subject).tolist()
            if axiom and self._terminology.entails(table.make(axiom, role))
        ]
        return np.unique(table.argument(ids(having), 0))

    def _between_classes(self, first: Ids, relation: str, second: Ids) -> Ids:
        subclasses = self._terminology.subclasses
        if relation in (SUBCLASS, DISJOINT_CLASS):
            found = (subclasses if relation == SUBCLASS else self._terminology.disjoint_classes)(first, second)
        else:
            others = self._table.make_all(m.ObjectComplementOf, second) if relation == COMPLEMENT else second
            found = _both_ways(subclasses, first, others)
        return rows(first[found[:, 0]], second[found[:, 1]])

    def _between_properties(self, kind: type[m.Entity], start: int | None, relation: str, end: int | None) -> Ids:
        first, second = self._entities(kind, start), self._entities(kind, end)
        if relation == DISJOINT_PROPERTY:
            axiom = m.DisjointDataProperties if kind is m.DataProperty else m.DisjointObjectProperties
            return self._entailed(axiom, first, second)
        below = self._terminology.subproperties
        others = self._table.make_all(m.ObjectInverseOf, second) if relation == INVERSE else second
        found = below(first, others) if relation == SUBPROPERTY else _both_ways(below, first, others)
        return rows(first[found[:, 0]], second[found[:, 1]])

    def _bounds(self, start: int | None, of_range: bool, end: int | None) -> Ids:
        table, classes = self._table, self._classes(end)
        roles, data = self._entities(m.ObjectProperty, start), self._entities(m.DataProperty, start)
        directed = table.make_all(m.ObjectInverseOf, roles) if of_range else roles
        probes = table.make_all(m.ObjectSomeValuesFrom, directed, self._top)
        if not of_range:
            probes = joined(probes, table.make_all(m.DataSomeValuesFrom, data, table.intern(TOP_DATATYPE)))
        found = self._terminology.subclasses(probes, classes)
        ranges = self._entailed(m.DataPropertyRange, data, self._datatypes(end) if of_range else ids())
        return np.concatenate([rows(joined(roles, data)[found[:, 0]], classes[found[:, 1]]), ranges])

    def _entailed(self, axiom: type[m.Axiom], first: Ids, second: Ids) -> Ids:
        pairs = all_pairs(first, second)
        return pairs[[self._terminology.entails(self._table.make(axiom, *pair)) for pair in pairs.tolist()]]

    def _datatypes(self, end: int | None) -> Ids:
        """A pattern may name a built-in one that the ontology does not use."""
        if end is not None and self._table.tag_of(end) == TEXT and self._table.string(end) in DATATYPE_FACETS:
            return ids([self._table.make(m.Datatype, end)])
        return self._entities(m.Datatype, end)

    def _classes(self, end: int | None) -> Ids:
        if end is not None and self._table.are(ids([end]), m.ClassExpression)[0]:
            return ids([end])
        classes = self._store.with_extremes(m.Class)
        return self._named(classes, end) if self._extremes or end is not None else classes[2:]

    def _entities(self, kind: type[m.Entity], end: int | None) -> Ids:
        return self._named(self._store.entities(kind), end)

    def _named(self, entities: Ids, end: int | None) -> Ids:
        return entities if end is None else entities[self._table.argument(entities, 0) == end]


def _both_ways(related: Callable[[Ids, Ids], Ids], first: Ids, second: Ids) -> Ids:
    forth, back = related(first, second), related(second, first).astype(np.int64)
    return ids(forth[np.isin(forth[:, 0].astype(np.int64) << 32 | forth[:, 1], back[:, 1] << 32 | back[:, 0])])
