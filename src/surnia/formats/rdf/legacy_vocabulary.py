"""Rewrites the vocabulary of the drafts of OWL 1.1 and OWL 2 (2006 to 2009) as that of the Recommendation.

The names are those that OWLAPI accepts, and their meanings those of the drafts' "Mapping to RDF Graphs".
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from surnia.formats._triples import Scanner
from surnia.formats.rdf import vocabulary as vocab
from surnia.model.arrays import Ids, Mask, ids, mask_of, where
from surnia.model.table import TermTable
from surnia.model.term import TEXT
from surnia.model.vocabulary import OWL, RDF, XSD

NAMESPACES = ("http://www.w3.org/2006/12/owl11#", "http://www.w3.org/2006/12/owl2#")

_SYNONYMS = {
    vocab.ON_CLASS: "valuesFrom cardinalityType",
    vocab.DATATYPE_COMPLEMENT_OF: "dataComplementOf",
    vocab.RESTRICTION: "ObjectRestriction DataRestriction",
    vocab.TYPE: "declaredAs",
    vocab.DATATYPE_PROPERTY: "DataProperty",
    vocab.ASYMMETRIC_PROPERTY: "AntisymmetricProperty",
    vocab.FUNCTIONAL_PROPERTY: "FunctionalObjectProperty FunctionalDataProperty",
    vocab.SUB_PROPERTY_OF: "subObjectPropertyOf subDataPropertyOf",
    vocab.DOMAIN: "objectPropertyDomain dataPropertyDomain",
    vocab.RANGE: "objectPropertyRange dataPropertyRange",
    vocab.PROPERTY_DISJOINT_WITH: "disjointObjectProperties disjointDataProperties",
    vocab.EQUIVALENT_PROPERTY: "equivalentObjectProperty equivalentDataProperty",
    vocab.INVERSE_OF: "inverseObjectPropertyExpression",
    vocab.NEGATIVE_PROPERTY_ASSERTION: "NegativeObjectPropertyAssertion NegativeDataPropertyAssertion",
}
_FACETS = (
    "length minLength maxLength pattern minInclusive minExclusive maxInclusive maxExclusive totalDigits fractionDigits"
)
FACETS = frozenset(XSD + name for name in _FACETS.split())

# For each part of a reified triple, its predicate on an annotated axiom, and on a negative assertion.
_REIFYING = {
    "subject": (vocab.ANNOTATED_SOURCE, vocab.SOURCE_INDIVIDUAL),
    "predicate": (vocab.ANNOTATED_PROPERTY, vocab.ASSERTION_PROPERTY),
    "object": (vocab.ANNOTATED_TARGET, vocab.TARGET_INDIVIDUAL),
}
_SELF, _CHAIN = "SelfRestriction", "propertyChain"
_MEANINGS = {
    **{iri.partition("#")[2]: iri for iri in vocab.IRIS if not iri.startswith(vocab.SWRL)},
    **{name: vocab.IRIS[node] for node, names in _SYNONYMS.items() for name in names.split()},
    **{name: XSD + name for name in _FACETS.split()},
}
_OF_OWL = {*" ".join(_SYNONYMS.values()).split(), *_FACETS.split(), *_REIFYING, _SELF, _CHAIN}


class Columns(NamedTuple):
    subjects: Ids
    predicates: Ids
    objects: Ids
    lines: Ids
    terms: Ids  # for each node


def draft_names(scanner: Scanner, table: TermTable, terms: Ids) -> dict[int, str]:
    """The nodes that may be vocabulary of the drafts, each with its local name."""
    nodes = scanner.within("http://www.w3.org/")
    nodes = nodes[nodes >= len(vocab.IRIS)]
    found = {}
    for node, iri in zip(nodes.tolist(), table.strings(terms[nodes]), strict=True):
        name = iri.partition("#")[2]
        if (
            (iri.startswith(NAMESPACES) and (name in _MEANINGS or name in _OF_OWL))
            or (iri.startswith(OWL) and name in _OF_OWL)
            or (iri.startswith(RDF) and name in _REIFYING)
        ):
            found[node] = name
    return found


def scanned_nodes(scanner: Scanner, spelled: Sequence[str]) -> tuple[Ids, Ids]:
    """The nodes for terms in N-Triples, once the triples are taken; and the terms of all nodes, which may be more."""
    scanner.scan("".join(f"<{RDF}nil> <{RDF}nil> {each} .\n" for each in spelled).encode(), lambda *_: None)
    _, _, nodes, _, terms = scanner.take()
    return nodes, terms


def updated(scanner: Scanner, table: TermTable, columns: Columns) -> tuple[Columns, list[int]]:
    """The triples in today's vocabulary, and the nodes that it took the place of."""
    names = draft_names(scanner, table, columns.terms)
    if not names:
        return _chains(columns, []), []
    renamed = [node for node, name in names.items() if name in _MEANINGS]
    spelled = [f"<{_MEANINGS[names[node]]}>" for node in renamed]
    nodes, terms = scanned_nodes(scanner, [*spelled, f'"true"^^<{XSD}boolean>'])
    meaning = ids(np.arange(len(terms)))
    meaning[renamed] = nodes[:-1]
    # Subjects stay: Protégé declares the names that it does not know.
    subjects, predicates, objects = columns.subjects, meaning[columns.predicates], meaning[columns.objects]

    def among(column: Ids, name: str) -> Mask:
        return np.isin(column, [node for node in names if names[node] == name])

    def on(chosen: Mask) -> Mask:
        """The rows with the same subject as a chosen one."""
        return mask_of(subjects[chosen], len(terms))[subjects]

    typing = predicates == vocab.TYPE
    negative = on(typing & (objects == vocab.NEGATIVE_PROPERTY_ASSERTION))
    reified = on(typing & np.isin(objects, (vocab.AXIOM, vocab.ANNOTATION)))
    for name, (annotated, negated) in _REIFYING.items():
        part = among(predicates, name)
        predicates[part & reified], predicates[part & negative] = annotated, negated
    rows = where((predicates == vocab.TARGET_INDIVIDUAL) & (columns.predicates != vocab.TARGET_INDIVIDUAL))
    values = terms[objects[rows]]
    predicates[rows[(values >= 0) & (table.tags[np.maximum(values, 0)] != TEXT)]] = vocab.TARGET_VALUE
    selves = typing & among(objects, _SELF)
    predicates[selves], objects[selves] = vocab.HAS_SELF, nodes[-1]
    # Only the drafts have facets on the node of a data range, which names its datatype with onDataRange.
    faceted = on(np.isin(predicates, [node for node, iri in zip(nodes, spelled, strict=False) if iri[1:-1] in FACETS]))
    predicates[(predicates == vocab.ON_DATA_RANGE) & faceted & ~on(predicates == vocab.ON_PROPERTY)] = vocab.ON_DATATYPE
    links = among(predicates, _CHAIN)
    replaced = {*columns.predicates[(predicates != columns.predicates) | links].tolist()}
    replaced |= {*columns.objects[objects != columns.objects].tolist()}
    rewritten = Columns(subjects, predicates, objects, columns.lines, terms)
    return _chains(rewritten, where(links).tolist()), sorted(replaced & names.keys())


def _chains(columns: Columns, links: list[int]) -> Columns:
    """A chain was the subject of rdfs:subPropertyOf: first the list itself, later a node that `links` to the list."""
    subjects, predicates, objects, lines, terms = columns
    rows = where(predicates == vocab.SUB_PROPERTY_OF)
    rows = rows[terms[subjects[rows]] < 0]
    if not len(rows):
        return columns
    cells = mask_of(subjects[predicates == vocab.FIRST], len(terms))
    link_of = {subjects.item(row): row for row in links}
    kept = np.ones(len(subjects), dtype=np.bool_)
    for row in rows.tolist():
        chain = subjects.item(row)
        if chain in link_of:
            kept[link_of[chain]], chain = False, objects.item(link_of[chain])
        elif not cells[chain]:
            continue
        subjects[row], predicates[row], objects[row] = objects[row], vocab.PROPERTY_CHAIN_AXIOM, chain
    return Columns(subjects[kept], predicates[kept], objects[kept], lines[kept], terms)
