"""The cases of ../shared/snomed, and releases written as text."""

import zipfile

from surnia.snomed import identifiers as sct
from surnia.snomed.rf2.layouts import LAYOUTS
from surnia.snomed.rf2.release import Release
from tests.support import manifest, shared

STEMS = {
    "concept": "sct2_Concept_",
    "description": "sct2_Description_",
    "relationship": "sct2_Relationship_",
    "concrete_value": "sct2_RelationshipConcreteValues_",
    "stated_relationship": "sct2_StatedRelationship_",
    "identifier": "sct2_Identifier_",
    "owl": "sct2_sRefset_OWLExpression",
    "simple": "der2_Refset_Simple",
    "language": "der2_cRefset_Language",
    "association": "der2_cRefset_Association",
    "attribute_value": "der2_cRefset_AttributeValue",
    "module_dependency": "der2_ssRefset_ModuleDependency",
    "attribute_domain": "der2_cissccRefset_MRCMAttributeDomain",
}
_DEFAULTS = {
    "effectiveTime": 20260101,
    "active": 1,
    "moduleId": sct.CORE_MODULE,
    "definitionStatusId": sct.PRIMITIVE,
    "languageCode": "en",
    "caseSignificanceId": 900000000000448009,
    "relationshipGroup": 0,
    "characteristicTypeId": sct.INFERRED,
    "modifierId": sct.EXISTENTIAL,
}
_BY_TABLE = {
    "description": {"typeId": sct.SYNONYM},
    "relationship": {"typeId": sct.IS_A},
    "stated_relationship": {"typeId": sct.IS_A, "characteristicTypeId": sct.STATED},
    "owl": {"refsetId": sct.OWL_AXIOMS},
    "language": {"refsetId": sct.DIALECTS["en-us"], "acceptabilityId": sct.PREFERRED},
    "module_dependency": {"refsetId": 900000000000534007},
}


def rows_of(task):
    """The rows of the manifest for `nnf`, `owl`, `ecl` or `parse`."""
    return [row for row in manifest("snomed/manifest.tsv") if row["task"] == task]


def folders(names):
    """The paths for a row's `snapshots` or `delta`."""
    return [shared(f"snomed/rf2/{name}") for name in names.split()]


def release_of_row(row, **options):
    return Release(folders(row["snapshots"]), folders(row["delta"]), **options)


def write_release(path, version="Snapshot", **tables):
    """A folder, or a zip if `path` ends so. Each table is a list of dicts, which may leave out the usual cells."""
    files = {}
    for name, rows in tables.items():
        columns = LAYOUTS[name].columns
        filled = [{**_DEFAULTS, **_BY_TABLE.get(name, {}), **row} for row in rows]
        lines = ["\t".join(columns), *("\t".join(str(row[column]) for column in columns) for row in filled), ""]
        files[f"{version}/{STEMS[name]}{version}_INT_20260101.txt"] = "\r\n".join(lines).encode()
    if path.suffix == ".zip":
        with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
            for name, data in files.items():
                archive.writestr(name, data)
    else:
        for name, data in files.items():
            (path / name).parent.mkdir(parents=True, exist_ok=True)
            (path / name).write_bytes(data)
    return path
