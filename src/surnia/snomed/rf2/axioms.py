"""The axioms of a release: those of its OWL reference sets, and those that its stated relationships stand for."""

from __future__ import annotations

from surnia.formats import functional
from surnia.formats.source import Source
from surnia.model.store import AxiomStore
from surnia.model.table import TermTable
from surnia.snomed import identifiers as sct
from surnia.snomed.rf2.release import Release
from surnia.snomed.rf2.stated import stated_axioms


def logical_store(release: Release, table: TermTable | None = None) -> AxiomStore:
    """Without labels and declarations, so that no description is read."""
    table = TermTable() if table is None else table
    release.prefetch("owl", "concept", "stated_relationship")
    inactive = f"SELECT id FROM {release.table('concept')} WHERE NOT active"
    query = f"""SELECT _row, owlExpression AS axiom FROM {release.table("owl")}
        WHERE active AND refsetId = {sct.OWL_AXIOMS} AND referencedComponentId NOT IN ({inactive})"""
    documents = []
    for each in (query, stated_axioms(release)):
        ((text,),) = release.database.execute(f"SELECT encode(coalesce(string_agg(axiom, chr(10)), '')) FROM ({each})")
        source = Source(release.paths[0], b"".join([f"Prefix(:=<{sct.NAMESPACE}>)Ontology(".encode(), text, b")"]))
        documents.append(functional.read(source, table, release.monitor).document._replace(release=release))
    return AxiomStore(table, documents)
