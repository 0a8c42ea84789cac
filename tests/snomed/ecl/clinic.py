"""The rows of a small invented release."""

from surnia.snomed import identifiers as sct
from tests.snomed.support import write_release

PARENTS = {
    **dict.fromkeys(["Disease", "Organ", "Drug", "site", "strength", "brand", "subsidised"], "Root"),
    **dict.fromkeys(["Problems", "Map", "Scheme", "Associations", "Parts"], "Root"),
    "Carditis": "Disease",
    "Myocarditis": "Carditis",
    "Sicca": "Disease",
    "Heart": "Organ",
    "Gland": "Organ",
    "Tablet": "Drug",
    "Syrup": "Drug",
    "Possibly": "Associations",
}
RETIRED = ["Same", "Replaced", "Vague"]
IDS = {name: 100_000 + at for at, name in enumerate(["Root", *PARENTS, *RETIRED])} | {"Syrup": 999999999999999103}
NAMES = {number: name for name, number in IDS.items()}
TERMS = [
    ("Sicca", "en", "Sjögren's syndrome"),
    ("Gland", "sv", "Sjögrens körtel"),
    ("Heart", "zh", "心脏结构"),
    ("Tablet", "en", '5* "forte" tablet\\pill'),
    ("Syrup", "en", "=syrup, sweet; red"),
    ("Scheme", "en", "ACME code identifier"),
    ("Same", "en", "Old carditis"),
]


def write_clinic(path):
    def rows(first, columns, *cells):
        named = ([IDS.get(cell, cell) for cell in row] for row in cells)
        return [{"id": first + at, **dict(zip(columns.split(), row, strict=False))} for at, row in enumerate(named)]

    sites = [("Carditis", "Heart", "site", 1), ("Myocarditis", "Heart", "site", 1), ("Sicca", "Gland", "site", 0)]
    sites += [("Myocarditis", "Heart", "site", 2)]
    values = [("Tablet", "subsidised", "true"), ("Syrup", "subsidised", "false"), ("Tablet", "strength", "#0.10")]
    values += [("Syrup", "strength", "#9007199254740993"), ("Tablet", "brand", '"Cordial Plus"')]
    values += [("Syrup", "brand", '"Lot#5"'), ("Drug", "brand", '"it\'s \\"so\\""')]
    links = [(sct.SAME_AS, "Same", "Carditis"), (sct.REPLACED_BY, "Replaced", "Myocarditis")]
    links += [("Possibly", "Vague", "Carditis"), ("Parts", "Gland", "Carditis"), (sct.SAME_AS, "Vague", "Sicca", 0)]
    codes = [("A-1", "Scheme", "Carditis"), ("A 2", "Scheme", "Heart"), ("A-3", "Scheme", "Sicca", 0)]
    codes += [("A-1", sct.IDENTIFIER_SCHEMES["loinc"][0], "Organ")]
    members = [("Problems", "Sicca"), ("Problems", "Same"), ("Problems", "Carditis", 0)]
    write_release(
        path,
        concept=[{"id": number, "active": int(name not in RETIRED)} for name, number in IDS.items()],
        relationship=rows(200_000, "sourceId destinationId typeId relationshipGroup", *PARENTS.items(), *sites),
        concrete_value=rows(300_000, "sourceId typeId value", *values),
        description=rows(400_000, "conceptId languageCode term", *TERMS),
        association=rows(0, "refsetId referencedComponentId targetComponentId active", *links),
        identifier=rows(0, "alternateIdentifier identifierSchemeId referencedComponentId active", *codes),
        simple=rows(100, "refsetId referencedComponentId active", *members),
    )
    header = "id effectiveTime active moduleId refsetId referencedComponentId mapGroup mapTarget reviewed"
    mapped = [("Carditis", 1, "I51.8", 20250101), ("Carditis", 2, "I40", 20260101), ("Sicca", 1, "", "")]
    common = 20260101, 1, sct.CORE_MODULE, IDS["Map"]
    lines = [header.split(), *((200 + at, *common, IDS[name], *rest) for at, (name, *rest) in enumerate(mapped))]
    text = "".join("\t".join(map(str, line)) + "\r\n" for line in lines)
    (path / "Snapshot" / "der2_issRefset_MapSnapshot_INT_20260101.txt").write_bytes(text.encode())
    return path
