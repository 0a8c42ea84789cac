"""Turns stated relationships, which held the definitions before July 2019, into axioms."""

from __future__ import annotations

from surnia.snomed import identifiers as sct
from surnia.snomed.rf2.release import Release


def stated_axioms(release: Release, name: str) -> str:
    """A query for (_row, axiom) on a new table, where the row is the first that the axiom stands for.

    The table may also be that of the inferred relationships, which are only necessary conditions.
    """
    concept, stated = release.table("concept"), release.table(name)
    values = release.table(name.replace("relationship", "concrete_value"))
    defined = f"definitionStatusId = {sct.DEFINED}" if name == "stated_relationship" else "false"
    ungrouped = ", ".join(map(str, sorted(release.never_grouped) or [0]))
    # Until 2018 there was no concept for the object attributes: they were all that lay below the attribute concept.
    top = f"""CASE WHEN EXISTS (FROM live WHERE {sct.OBJECT_ATTRIBUTE} IN (sourceId, destinationId))
        OR EXISTS (FROM {concept} WHERE id = {sct.OBJECT_ATTRIBUTE})
        THEN {sct.OBJECT_ATTRIBUTE} ELSE {sct.ATTRIBUTE} END"""
    release.database.execute(f"""
        CREATE OR REPLACE TABLE {name}_axioms AS WITH RECURSIVE live AS (
            SELECT *, row_number() OVER () AS number
            FROM (FROM {stated} UNION ALL BY NAME SELECT * EXCLUDE (_row) FROM {values})
            WHERE active AND sourceId NOT IN (SELECT id FROM {concept} WHERE NOT active)
        ), links AS (
            SELECT sourceId AS child, destinationId AS parent FROM live WHERE typeId = {sct.IS_A}
            UNION ALL SELECT referencedComponentId,
                try_cast(regexp_extract(owlExpression, '(\\d+)>?\\s*\\)\\s*$', 1) AS BIGINT)
            FROM {release.table("owl")} WHERE active AND regexp_matches(owlExpression, '^Sub\\w+PropertyOf\\([:<]')
        ), properties(id, kind) AS (
            FROM (VALUES ({top}::BIGINT, 'Object'),
                ({sct.DATA_ATTRIBUTE}, 'Data'), ({sct.ANNOTATION_ATTRIBUTE}, 'Annotation'))
            UNION SELECT child, kind FROM links JOIN properties ON parent = id
        ), below AS (
            SELECT _row, sourceId, destinationId, kind FROM live JOIN properties ON destinationId = properties.id
            WHERE typeId = {sct.IS_A}
        ), restrictions AS (
            SELECT _row, number, sourceId, relationshipGroup, typeId = {sct.IS_A} AS is_parent,
                is_parent OR (relationshipGroup = 0 AND typeId IN ({ungrouped})) AS is_bare,
                CASE WHEN is_parent THEN ':' || destinationId
                    WHEN value IS NOT NULL THEN 'DataHasValue(:' || typeId || ' ' || {_LITERAL} || ')'
                    ELSE if(modifierId = {sct.UNIVERSAL}, 'ObjectAllValuesFrom(:', 'ObjectSomeValuesFrom(:')
                        || typeId || ' :' || destinationId || ')' END AS text
            FROM live WHERE sourceId NOT IN (SELECT sourceId FROM below)
        ), conjuncts AS (
            SELECT min(_row) AS _row, sourceId, CASE WHEN is_bare THEN min(text)
                ELSE 'ObjectSomeValuesFrom(:{sct.ROLE_GROUP} ' || {_INTERSECTION} || ')' END AS text
            FROM restrictions
            GROUP BY sourceId, is_bare, if(is_bare OR relationshipGroup = 0, -number, relationshipGroup)
        )
        SELECT coalesce(min(_row), 0) AS _row,
            CASE WHEN sourceId IN (SELECT id FROM {concept} WHERE {defined})
                THEN 'EquivalentClasses(:' ELSE 'SubClassOf(:' END || sourceId || ' ' || {_INTERSECTION} || ')' AS axiom
        FROM conjuncts GROUP BY sourceId
        UNION ALL
        SELECT _row, 'Sub' || kind || 'PropertyOf(:' || sourceId || ' :' || destinationId || ')' FROM below""")
    return f"FROM {name}_axioms"


# RF2 writes #5, #2.5, "text" and true.
_LITERAL = r"""CASE WHEN value[1] = '#' THEN '"' || value[2:] || '"^^xsd:' || if('.' IN value, 'decimal', 'integer')
    WHEN value[1] = '"' THEN '"' || regexp_replace(value[2:-2], '["\\]', '\\\0', 'g') || '"'
    ELSE '"' || lower(value) || '"^^xsd:boolean' END"""
_INTERSECTION = """CASE WHEN min(text) = max(text) THEN min(text)
    ELSE 'ObjectIntersectionOf(' || string_agg(text, ' ') || ')' END"""
