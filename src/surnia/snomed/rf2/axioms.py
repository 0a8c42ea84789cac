"""The axioms of a release: those of its OWL reference sets, and those that its stated relationships stand for."""

from __future__ import annotations

from surnia.errors import InputError
from surnia.formats import functional
from surnia.formats.source import Source
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.model.vocabulary import STANDARD_PREFIXES
from surnia.snomed import identifiers as sct
from surnia.snomed.rf2.checks import and_more
from surnia.snomed.rf2.release import Release
from surnia.snomed.rf2.scanning import Scanner
from surnia.snomed.rf2.stated import stated_axioms

TABLES = ("owl", "concept", "stated_relationship")
"""Those that axioms are read from."""

# The first OWL reference sets had a name for the role group, and no concept.
_WITH_ROLE_GROUP = rf"regexp_replace(owlExpression, '(From\(\s*:)roleGroup\b', '\1{sct.ROLE_GROUP}', 'g')"


def logical_store(release: Release, table: TermTable | None = None) -> AxiomStore:
    """Without labels and declarations, so that no description is read."""
    table = TermTable() if table is None else table
    release.prefetch(*TABLES)
    header = _header(release)
    scanner = Scanner(release, table, header.prefixes)
    current = f"""FROM {release.table("owl")} WHERE active AND refsetId = {sct.OWL_AXIOMS}
        AND referencedComponentId NOT IN (SELECT id FROM {release.table("concept")} WHERE NOT active)"""
    documents = scanner.documents("owl", f"SELECT _row, owlExpression AS axiom {current}")
    if table.find_text(f"{sct.NAMESPACE}roleGroup") >= 0:
        documents = scanner.documents("owl", f"SELECT _row, {_WITH_ROLE_GROUP} AS axiom {current}")
    if release.database.execute(f"SELECT 1 FROM {release.table('stated_relationship')} WHERE active LIMIT 1"):
        documents += scanner.documents("stated_relationship", stated_axioms(release, "stated_relationship"))
    return AxiomStore(table, [header, *documents])


def _header(release: Release) -> Document:
    """The prefixes and the IRI, which are the members of the OWL ontology reference set. The latest IRI counts."""
    owl, origins = release.table("owl"), release.origins("owl")
    prefixes, iri = {"": sct.NAMESPACE, **STANDARD_PREFIXES}, f"http://snomed.info/sct/{sct.CORE_MODULE}"
    for row, text in release.database.execute(f"""
        SELECT _row, owlExpression FROM {owl} WHERE active AND refsetId = {sct.OWL_ONTOLOGY}
        ORDER BY effectiveTime, _row"""):
        whole = f"{text} Ontology()" if text.lstrip().startswith("Prefix") else text
        try:
            read = functional.read(Source("", whole.encode()), TermTable(), release.monitor).document
        except InputError as error:
            place = origins.reason("", row)
            raise InputError(error.cause, place.file, place.line, hint=error.hint) from None
        prefixes, iri = {**prefixes, **read.prefixes}, read.iri or iri
    others = f"FROM {owl} WHERE active AND refsetId NOT IN ({sct.OWL_AXIOMS}, {sct.OWL_ONTOLOGY}) HAVING count(*) > 0"
    warnings = tuple(
        origins.reason("an expression is in neither OWL reference set, and is left out", row, and_more(refset, count))
        for row, refset, count in release.database.execute(
            f"SELECT min(_row), arg_min(refsetId, _row), count(*) {others}"
        )
    )
    version = f"{iri}/version/{release.date}" if release.date else None
    header = Document(release.paths[0], "rf2", iri=iri, version_iri=version, prefixes=prefixes, release=release)
    return header._replace(reasons=release.reasons, warnings=warnings)
