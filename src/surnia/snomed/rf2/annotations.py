"""The descriptions of a release as annotations."""

from __future__ import annotations

import re

from surnia.model.arrays import Ids, joined
from surnia.model.table import TermTable
from surnia.model.vocabulary import SKOS
from surnia.snomed import identifiers as sct
from surnia.snomed.rf2.cells import literal
from surnia.snomed.rf2.dialects import dialects_of, preference, preferred_join
from surnia.snomed.rf2.release import Release
from surnia.snomed.rf2.scanning import Scanner

_WELL_FORMED = "[a-z]{2,3}(-[a-z]{2})?(-x(-[a-z0-9]{1,8})+)?"


def annotations_of(release: Release, table: TermTable) -> tuple[Ids, Ids]:
    """The assertions about the active concepts, and those of them that give the dialect's preferred terms.

    A fully specified name is an rdfs:label. A synonym is a skos:prefLabel for each dialect that prefers it, or else a
    skos:altLabel.
    """
    scanner = Scanner(release, table, {"": sct.NAMESPACE, "skos": SKOS})
    is_synonym = f"typeId NOT IN ({sct.FULLY_SPECIFIED_NAME}, {sct.DEFINITION})"
    source, descriptions = preferred_join(release), release.table("description")
    release.database.execute(f"""
        CREATE OR REPLACE TABLE annotations AS WITH described AS MATERIALIZED (
            SELECT d._row, conceptId, if({is_synonym}, l.refsetId, NULL) AS dialect,
                if(typeId = {sct.DEFINITION}, NULL, {preference(release.known_dialect)}) AS preference
            {source} AND conceptId IN (SELECT id FROM {release.table("concept")} WHERE active))
        SELECT _row, dialect, coalesce(preference = least, false) AS is_label
        FROM described JOIN (SELECT conceptId, min(preference) AS least FROM described GROUP BY ALL) USING (conceptId)
        ORDER BY _row""")
    tags = "".join(f" WHEN {each} THEN {_tag(each)}" for each in [sct.DIALECTS["en-us"], *dialects_of(release)])
    query = f"""
        SELECT _row, concat('AnnotationAssertion(', CASE WHEN dialect IS NOT NULL THEN 'skos:prefLabel'
                WHEN {is_synonym} THEN 'skos:altLabel' WHEN typeId = {sct.DEFINITION} THEN 'skos:definition'
                ELSE 'rdfs:label' END,
            ' :', conceptId, ' "', replace(replace(term, '\\', '\\\\'), '"', '\\"'), '"',
            '@' || CASE dialect {tags} ELSE language END, ')') AS axiom
        FROM annotations JOIN (SELECT *, {_language(release)} AS language FROM {descriptions}) USING (_row)"""
    labels, others = (
        joined(*(each.axioms for each in scanner.documents("description", f"{query} WHERE {condition}")))
        for condition in ("is_label", "NOT is_label")
    )
    release.database.execute("DROP TABLE annotations")
    return joined(labels, others), labels


def _language(release: Release) -> str:
    """In SQL, a description's language tag, or NULL if its code is none."""
    codes = release.database.execute(f"SELECT DISTINCT languageCode FROM {release.table('description')}")
    tags = {code: code.strip().lower() for (code,) in [("en",), *codes]}
    valid = (f"WHEN {literal(code)} THEN '{tag}'" for code, tag in tags.items() if re.fullmatch(_WELL_FORMED, tag))
    return f"CASE languageCode {' '.join(valid)} END"


def _tag(dialect: int) -> str:
    """In SQL. Where no alias is a tag of the language, it gets private subtags as in FHIR, of up to 8 digits."""
    digits = str(dialect)
    private = "".join(f"-{digits[at : at + 8]}" for at in range(0, len(digits), 8))
    tags = [alias for alias, each in sct.DIALECTS.items() if each == dialect and re.fullmatch(_WELL_FORMED, alias)]
    own = f"language || '-x-sctlang{private}'"
    return f"if(language = '{tags[0][:2]}', '{tags[0]}', {own})" if tags else own
