"""Results as ontology documents."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from surnia import model as m
from surnia.formats.saving import serialise
from surnia.model.arrays import Ids, ids
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Document
from surnia.model.vocabulary import RDFS
from surnia.results.wording import counted


def inferences(source: AxiomStore, axioms: Ids, reasons: Sequence[Reason], syntax: str) -> Iterator[bytes]:
    """The axioms alone, with the source's prefixes. If they may be incomplete, the document says so."""
    notes = [f"These inferences may be incomplete, for {counted(len(reasons), 'reason')}."] if reasons else []
    comments = [m.Annotation(m.AnnotationProperty(RDFS + "comment"), m.Literal(note)) for note in notes]
    annotations = ids([source.table.intern(comment) for comment in comments])
    document = Document(None, axioms=axioms, annotations=annotations, prefixes=source.prefixes)
    return serialise(AxiomStore(source.table, [document]), syntax)


def contradiction(source: AxiomStore, syntax: str) -> Iterator[bytes]:
    return inferences(source, ids([source.table.intern(m.SubClassOf(m.THING, m.NOTHING))]), (), syntax)
