"""Inferred axioms as an ontology of their own."""

from __future__ import annotations

from collections.abc import Sequence

from surnia import model as m
from surnia.model.arrays import Ids
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Document
from surnia.model.vocabulary import RDFS
from surnia.results.wording import counted


def as_ontology(source: AxiomStore, axioms: Ids, comment: str | None = None) -> AxiomStore:
    """An ontology of these alone, with the source's prefixes."""
    comments = [m.Annotation(m.AnnotationProperty(RDFS + "comment"), m.Literal(comment))] if comment else []
    header = Document(None, annotations=source.table.intern_all(comments), prefixes=source.prefixes)
    return AxiomStore(source.table, [header._replace(axioms=axioms)])


def caveat(reasons: Sequence[Reason]) -> str | None:
    return f"These inferences may be incomplete, for {counted(len(reasons), 'reason')}." if reasons else None
