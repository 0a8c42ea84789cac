"""The descriptions of a release as annotations."""

from __future__ import annotations

import numpy as np

from surnia.formats import functional
from surnia.formats.source import Source
from surnia.model.arrays import Ids
from surnia.model.table import TermTable
from surnia.model.vocabulary import SKOS
from surnia.snomed import identifiers as sct
from surnia.snomed.rf2.dialects import alias_of, dialects_of, preference, preferred_join
from surnia.snomed.rf2.release import Release

_OPENING = f"Prefix(:=<{sct.NAMESPACE}>)Prefix(skos:=<{SKOS}>)Ontology(".encode()
_LANGUAGE = "[a-z]{2,8}(-[a-z0-9]{1,8})*"


def annotations_of(release: Release, table: TermTable, dialect: int | None) -> tuple[Ids, Ids]:
    """The assertions about the active concepts, and those of them that give the dialect's preferred terms.

    A fully specified name is an rdfs:label. A synonym is a skos:prefLabel for each dialect that prefers it, or else a
    skos:altLabel.
    """
    source, codes = preferred_join(release), "SELECT DISTINCT languageCode FROM " + release.table("description")
    tags = " ".join(
        f"WHEN {each} THEN '@{alias_of(each)}'"
        if alias_of(each)
        else f"WHEN {each} THEN nullif(language, '') || '{_private(each)}'"
        for each in [sct.DIALECTS["en-us"], *dialects_of(release)]
    )
    with release.database.executing(f"""
        WITH languages AS (
            SELECT languageCode, if(regexp_full_match(lower(trim(languageCode)), '{_LANGUAGE}'),
                '@' || lower(trim(languageCode)), '') AS language FROM ({codes})
        ), described AS MATERIALIZED (
            SELECT d._row, conceptId, typeId, term, languageCode, l.refsetId, {preference(dialect)} AS preference
            {source} AND conceptId IN (SELECT id FROM {release.table("concept")} WHERE active)
        ), lines AS (
            SELECT _row, preference IN (
                    SELECT min(preference) FROM described WHERE typeId <> {sct.DEFINITION} GROUP BY conceptId
                ) AS is_label,
                concat('AnnotationAssertion(', CASE WHEN typeId = {sct.FULLY_SPECIFIED_NAME} THEN 'rdfs:label'
                    WHEN typeId = {sct.DEFINITION} THEN 'skos:definition'
                    WHEN refsetId IS NULL THEN 'skos:altLabel' ELSE 'skos:prefLabel' END,
                ' :', conceptId, ' "', replace(replace(term, '\\', '\\\\'), '"', '\\"'), '"',
                CASE WHEN refsetId IS NULL OR typeId IN ({sct.FULLY_SPECIFIED_NAME}, {sct.DEFINITION}) THEN language
                    ELSE CASE refsetId {tags} END END, ')') AS line, refsetId
            FROM described JOIN languages USING (languageCode)
        )
        SELECT is_label, count(*) AS count, encode(string_agg(line, '' ORDER BY _row, refsetId)) AS text
        FROM lines GROUP BY is_label, _row >> 12 ORDER BY is_label DESC, _row >> 12""") as result:
        parts = result.fetchnumpy()
    text = b"".join([_OPENING, *parts.pop("text"), b")"])
    assertions = functional.read(Source(release.paths[0], text), table, release.monitor).document.axioms
    return assertions, assertions[: int(np.sum(parts["count"], where=parts["is_label"]))]


def _private(dialect: int) -> str:
    """The subtags for a dialect that has no alias, as FHIR writes them. None may have more than eight digits."""
    digits = str(dialect)
    return "-x-sctlang" + "".join(f"-{digits[at : at + 8]}" for at in range(0, len(digits), 8))
