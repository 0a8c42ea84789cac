"""The class hierarchy as data for the page's script."""

from __future__ import annotations

from typing import Any

import numpy as np

from surnia import model as m
from surnia.model.arrays import ids, rows, where
from surnia.model.hierarchy import BOTTOM, TOP
from surnia.model.vocabulary import RDFS
from surnia.results.outline import Outline
from surnia.results.taxonomy import Taxonomy

# The better ones last.
_DEFINITIONS = (
    RDFS + "comment",
    "http://purl.org/dc/terms/description",
    "http://www.w3.org/2004/02/skos/core#definition",
    "http://purl.obolibrary.org/obo/IAO_0000115",
)
_LENGTH = 1000  # of a definition


def hierarchy_data(taxonomy: Taxonomy[m.Class]) -> dict[str, list[Any]]:
    """Columns with a row for each class, owl:Nothing and owl:Thing first; their `order` by label; and `links`.

    Those are triples of a child, a parent and whether the link is inferred, in the order in which children are shown.
    Each unsatisfiable class is a node of its own, and a child of owl:Nothing.
    """
    outline, entities, unsatisfiable = Outline(taxonomy), taxonomy.hierarchy.entities, taxonomy.hierarchy.unsatisfiable
    labels = ["owl:Nothing", "owl:Thing", *taxonomy.names.display(entities[2:])]
    iris = taxonomy.names.table.strings(entities)
    node = outline.order.node.copy()
    proper = where((node == np.arange(len(node))) & (node != BOTTOM))
    links = np.concatenate([rows(*outline.links(proper)), rows(unsatisfiable, BOTTOM, 0)])
    node[unsatisfiable], outline.below[BOTTOM] = unsatisfiable, len(unsatisfiable)
    order = sorted(range(len(labels)), key=lambda at: (labels[at].casefold(), iris[at]))
    rank = np.argsort(ids(order))
    # Obsolete classes, often thousands, stand alone under owl:Thing, and would bury the real branches.
    stray = (links[:, 1] == TOP) & (outline.below[links[:, 0]] == 0)
    return {
        "labels": labels,
        "iris": iris,
        "definitions": _definitions(taxonomy),
        "nodes": node.tolist(),
        "below": outline.below.tolist(),
        "order": order,
        "links": links[np.lexsort((rank[links[:, 0]], stray))].ravel().tolist(),
    }


def _definitions(taxonomy: Taxonomy[m.Class]) -> list[str]:
    """For each class, a text that says what it is, in English if there is a choice; or an empty one."""
    table, assertions = taxonomy.names.table, taxonomy.names.store.of(m.AnnotationAssertion)
    properties, subjects, values = (table.argument(assertions, position) for position in range(3))
    usable = table.are(subjects, m.IRI) & table.are(values, m.Literal)
    best = np.full(len(table), -1, dtype=np.int32)
    for iri in _DEFINITIONS:
        chosen = where(usable & (properties == table.intern(m.AnnotationProperty(iri))))
        foreign = [tag.split("-")[0] not in ("", "en") for tag in table.strings(table.argument(values[chosen], 2))]
        for some in (chosen[foreign], np.delete(chosen, np.flatnonzero(foreign))):
            best[table.argument(subjects[some], 0)] = values[some]
    found = best[table.argument(taxonomy.hierarchy.entities, 0)]
    texts = iter(table.strings(found[found >= 0]))
    return [_shortened(next(texts)) if has else "" for has in (found >= 0).tolist()]


def _shortened(text: str) -> str:
    return text if len(text) <= _LENGTH else text[:_LENGTH] + "…"
