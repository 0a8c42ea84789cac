"""A query names classes as a column does: by the CURIEs of OBO, and by identifiers that they had before."""

from __future__ import annotations

from typing import Any

from surnia import model as m
from surnia.mappings.class_names import ClassNames
from surnia.mappings.data import Data
from surnia.model.codes import obo_prefixes
from surnia.model.store import AxiomStore, Change
from surnia.sparql.algebra import TYPE, PathPattern, Query, Slot, Triple, Variable, parts
from surnia.sparql.schema import DIRECT_TYPE
from surnia.sql.constants import IRI, Constant


class OboPrefixes:
    """Those of an ontology's entities. One stays when its last entity goes."""

    def __init__(self, store: AxiomStore) -> None:
        self.prefixes = obo_prefixes(store.table.strings(store.entities(m.Entity)))

    def revise(self, change: Change) -> None:
        self.prefixes |= obo_prefixes(change.store.table.strings(change.entered))


def with_current_classes(query: Query, names: ClassNames | None, data: Data) -> Query:
    """Rows with an old code are in the class that has taken its place, so a query for their type must look there."""
    if names is None or len(data.rows):  # facts that came in bulk may have the old class
        return query
    classes = names

    def current(slot: Slot) -> Slot:
        if not isinstance(slot, Constant) or slot.kind != IRI:
            return slot
        iri = slot.text if slot.text in classes.iris else classes.expanded(slot.text) or slot.text
        return Constant(IRI, iri if classes.is_in_use(iri) else classes.current(iri))

    def changed(part: Any) -> Any:
        if isinstance(part, Triple | PathPattern):
            is_typing = TYPE in parts(part[1]) or part[1] == Constant(IRI, DIRECT_TYPE)
            return part._replace(object=current(part.object)) if is_typing else part
        if not isinstance(part, tuple) or isinstance(part, Variable | Constant):
            return part
        return type(part)(*map(changed, part)) if hasattr(part, "_fields") else tuple(map(changed, part))

    return query._replace(select=changed(query.select))
