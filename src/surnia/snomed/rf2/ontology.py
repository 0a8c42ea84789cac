"""A release as an OWL ontology: its axioms, declarations, and its descriptions as annotations."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial

import numpy as np
from numpy.typing import NDArray

from surnia import model as m
from surnia.model.arrays import Ids, distinct, is_among, joined, where
from surnia.model.expressions import LABEL
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.model.vocabulary import OWL, RDF, RDFS, SKOS, XSD
from surnia.snomed import identifiers as sct
from surnia.snomed.concepts import identifiers_of
from surnia.snomed.rf2.annotations import annotations_of
from surnia.snomed.rf2.axioms import TABLES, logical_store
from surnia.snomed.rf2.checks import DANGLING, and_more
from surnia.snomed.rf2.inactive import InactiveConcepts
from surnia.snomed.rf2.release import Release
from surnia.snomed.rf2.scanning import Scanner
from surnia.snomed.rf2.stated import stated_axioms

NO_AXIOMS = "the release has no axioms, so its inferred relationships are read as necessary conditions"


def ontology_documents(release: Release, table: TermTable, *, has_terms: bool = True) -> list[Document]:
    """Without `has_terms`, the descriptions are no axioms, and are read only if a label is shown or looked up."""
    release.prefetch(*TABLES, *(("description", "language") if has_terms else ()))
    header, *documents = logical_store(release, table).documents
    header = header._replace(prefixes={**header.prefixes, "skos": SKOS})
    scanner = Scanner(release, table, header.prefixes)
    if not documents:
        documents = scanner.documents("relationship", stated_axioms(release, "relationship"))
        header = header._replace(reasons=(*header.reasons, *[Reason(NO_AXIOMS, file=header.name)][: len(documents)]))
    release.loaded = store = AxiomStore(table, documents)
    entities = store.entities(m.Entity)
    concepts, (active, inactive) = identifiers_of(table, entities), _known_concepts(release)
    others = entities[concepts < 0]
    own = others[np.array([not iri.startswith((OWL, RDF, RDFS, XSD)) for iri in table.strings(others)], np.bool_)]
    unused = table.texts(f"{sct.NAMESPACE}{each}" for each in _described(release, active[~is_among(active, concepts)]))
    declared = joined(entities[concepts >= 0], own, table.make_all(m.Class, unused))
    terms = _terms(release, table) if has_terms else Document(None)
    _ = release.known_dialect  # or one that the release lacks could go unnoticed
    warnings = (*release.warnings, *header.warnings, *_odd_references(store, entities, concepts, active, inactive))
    header = header._replace(
        axioms=joined(table.make_all(m.Declaration, declared), terms.axioms),
        labels=terms.labels,
        warnings=warnings,
        inactive=InactiveConcepts(release) if len(inactive) else None,
        terms=None if has_terms else cache(partial(_terms, release, table)),
    )
    return [header, *documents]


def _terms(release: Release, table: TermTable) -> Document:
    annotations, labels = annotations_of(release, table)
    properties = distinct(table.argument(annotations, 0))
    declarations = table.make_all(m.Declaration, properties[properties != table.intern(LABEL)])
    return Document(None, axioms=joined(declarations, annotations), labels=labels)


def _known_concepts(release: Release) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The active and the inactive."""
    with release.database.executing(f"SELECT id, active FROM {release.table('concept')}") as result:
        found = result.fetchnumpy()
    concepts, is_active = np.asarray(found["id"]), np.asarray(found["active"])
    return concepts[is_active], concepts[~is_active]


def _described(release: Release, concepts: NDArray[np.int64]) -> list[int]:
    """A concept that is in no axiom is a class only if it has a term."""
    return sorted(release.preferred_terms(concepts.tolist())) if len(concepts) else []


def _odd_references(
    store: AxiomStore,
    entities: Ids,
    concepts: NDArray[np.int64],
    active: NDArray[np.int64],
    inactive: NDArray[np.int64],
) -> Iterator[Reason]:
    if not len(active):
        yield Reason("the release has no active concept")
        return
    # The translation of stated relationships brings in the role group, which the releases of that time did not have.
    odd = where((concepts > 0) & (concepts != sct.ROLE_GROUP) & ~is_among(concepts, active))
    is_inactive = is_among(concepts[odd], inactive)
    for cause, found in ((DANGLING, odd[~is_inactive]), ("an axiom names an inactive concept", odd[is_inactive])):
        if len(found):
            marked = np.zeros(len(store.table), np.bool_)
            marked[entities[found[0]]] = True
            ((file, line),) = store.origins(store.axioms[store.table.containing(marked)[store.axioms]][:1])
            yield Reason(cause, None, file, line, and_more(concepts[found[0]], len(found)))
