"""What is added to a reasoner, as further documents in its ontology's table."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from typing import Any

from surnia import model as m
from surnia.errors import InputError
from surnia.formats.loading import load_store
from surnia.model.arrays import ids
from surnia.model.store import AxiomStore, Document
from surnia.monitoring.monitor import Monitor
from surnia.ontology import Ontology
from surnia.snomed.rf2.inputs import with_release


def documents_for(
    store: AxiomStore, given: Iterable[Any], parse: Callable[[object], m.Axiom], monitor: Monitor
) -> list[Document]:
    """Each item is an axiom, its text, a path object, an open file, an rdflib graph, or a collection of those."""
    axioms, sources, documents, waiting = [], [], list[Document](), list(given)
    for item in waiting:
        if isinstance(item, os.PathLike) or hasattr(item, "read") or hasattr(item, "triples"):
            sources.append(item)
        elif isinstance(item, m.Axiom | str):
            axioms.append(store.table.intern(parse(item)))
        elif isinstance(item, Iterable) and not isinstance(item, bytes):
            waiting += item
            documents += [Document(None, reasons=item.reasons)] if isinstance(item, Ontology) else []
        else:
            raise InputError(
                f"cannot add an object of type {type(item).__name__}", hint="give axioms, a graph or a Path"
            )
    if sources:
        documents += load_store(with_release(sources), monitor, context=store, table=store.table).documents
    return [*documents, Document(None, axioms=ids(axioms))]
