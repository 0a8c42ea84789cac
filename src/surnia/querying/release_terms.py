"""Whether a query needs the descriptions of an RF2 release, which were left out when it was loaded."""

from __future__ import annotations

from surnia import model as m
from surnia.model.arrays import joined
from surnia.model.store import AxiomStore
from surnia.model.vocabulary import OWL, RDF, RDFS, SKOS
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.sparql import schema
from surnia.sparql.algebra import TYPE, Query
from surnia.sql.constants import Constant

_PROPERTIES = (RDFS + "label", SKOS + "prefLabel", SKOS + "altLabel", SKOS + "definition")
_BETWEEN_CLASSES = (*schema.BETWEEN_CLASSES, schema.DIRECT_SUBCLASS)


def may_ask_for_terms(query: Query, kb: KnowledgeBase) -> bool:
    """It cannot if it asks only about classes, their members, and properties that no axiom could derive from terms."""
    store = kb.store
    used = store.table.argument(store.entities(m.ObjectProperty, m.DataProperty), 0)
    if len(store.of(m.SubAnnotationPropertyOf, m.AnnotationPropertyDomain, m.AnnotationPropertyRange)) or any(
        store.table.find_text(each) in used for each in _PROPERTIES
    ):
        return True
    for _, predicate, target in query.triples:
        if not isinstance(predicate, Constant):
            return True
        if predicate.text in (TYPE.text, schema.DIRECT_TYPE):  # the properties of terms have declarations
            if not isinstance(target, Constant) or target.text.startswith((OWL, RDF, RDFS)):
                return True
        elif predicate.text.startswith((OWL, RDF, RDFS, SKOS)) and predicate.text not in _BETWEEN_CLASSES:
            return True
    return False


def with_terms(store: AxiomStore) -> AxiomStore:
    documents = list(store.documents)
    for place, each in enumerate(documents):
        if each.terms:
            terms = each.terms()
            documents[place] = each._replace(axioms=joined(each.axioms, terms.axioms), labels=terms.labels, terms=None)
    return AxiomStore(store.table, documents)
