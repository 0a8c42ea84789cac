"""OWL 2 DL's rules for names: declarations, punning and the reserved vocabulary (specification, 2.4 and 5.1 to 5.8)."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from surnia import model as m
from surnia.datatypes.datatype_map import OWL2_DATATYPES
from surnia.model.arrays import Ids, ids, joined, mask_of
from surnia.model.names import kind_of, with_article
from surnia.model.store import AxiomStore
from surnia.model.vocabulary import OWL, RDFS, RESERVED, is_absolute
from surnia.profiles.findings import Evidence, Finding, Usage

_BUILT_IN: dict[type[m.Entity], frozenset[str]] = {
    m.Class: frozenset({m.THING.iri, m.NOTHING.iri}),
    m.ObjectProperty: frozenset({m.TOP_OBJECT_PROPERTY.iri, m.BOTTOM_OBJECT_PROPERTY.iri}),
    m.DataProperty: frozenset({m.TOP_DATA_PROPERTY.iri, m.BOTTOM_DATA_PROPERTY.iri}),
    m.AnnotationProperty: frozenset(
        [RDFS + name for name in ("label", "comment", "seeAlso", "isDefinedBy")]
        + [OWL + name for name in ("deprecated", "versionInfo", "priorVersion")]
        + [OWL + name for name in ("backwardCompatibleWith", "incompatibleWith")]
    ),
    m.Datatype: OWL2_DATATYPES,
    m.NamedIndividual: frozenset(),
}
_ILLEGAL_PUNS = (
    (m.Class, m.Datatype),
    (m.ObjectProperty, m.DataProperty),
    (m.ObjectProperty, m.AnnotationProperty),
    (m.DataProperty, m.AnnotationProperty),
)


def entity_findings(usage: Usage) -> Iterator[Finding]:
    table = usage.table
    entities = {sort: usage.anywhere(sort) for sort in _BUILT_IN}
    declared = mask_of(_declared(usage.store), len(table))
    relative = []
    for sort, members in entities.items():
        iris = table.strings(members)
        unusual = [at for at, iri in enumerate(iris) if "w3.org" in iri or not iri.startswith("http:")]
        reserved = [at for at in unusual if iris[at].startswith(RESERVED)]
        relative.append(members[[at for at in unusual if not is_absolute(iris[at])]])
        if sort is not m.Datatype:  # `literals` reports those that the datatype map lacks
            misused = members[[at for at in reserved if iris[at] not in _BUILT_IN[sort]]]
            yield usage.formal(f"reserved vocabulary as {_a(sort)}", misused)
        if sort is not m.NamedIndividual:
            own = np.delete(members, reserved)
            yield usage.formal(f"an undeclared {kind_of(sort)}", own[~declared[own]])._replace(undeclared=True)
    yield usage.formal("an entity with a relative IRI", joined(*relative))
    for first, second in _ILLEGAL_PUNS:
        yield _puns(usage, f"one IRI for {_a(first)} and {_a(second)}", entities[first], entities[second])


def _a(sort: type[m.Entity]) -> str:
    return with_article(kind_of(sort))


def _declared(store: AxiomStore) -> Ids:
    """The entities that a file itself declares."""
    table, stated = store.table, []
    for document in store.documents:
        declarations = table.only(table.bare(document.axioms), m.Declaration)
        stated.append(declarations[~mask_of(document.added, len(table))[declarations]])
    return table.argument(joined(*stated), 0)


def _puns(usage: Usage, cause: str, firsts: Ids, seconds: Ids) -> Finding:
    table = usage.table
    by_name = dict(zip(table.argument(seconds, 0).tolist(), seconds.tolist(), strict=True))

    def explain(entity: int) -> Evidence:
        holder, other = usage.holder(entity), usage.holder(by_name[table.arguments_of(entity)[0]])
        is_to_blame = other != holder and table.constructor(other) is not m.Annotation
        return Evidence(holder, entity, [other] if is_to_blame else [])

    return Finding(cause, firsts[np.isin(table.argument(firsts, 0), ids(list(by_name)))], explain, formal=True)
