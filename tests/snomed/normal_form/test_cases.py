"""The classification tests of the SNOMED OWL Toolkit, in ../shared/snomed, through the command."""

import csv
import fnmatch
import io
import zipfile
from collections import defaultdict

import pytest

from tests.snomed.support import folders, rows_of

CASES = defaultdict(list)
for each in rows_of("nnf"):
    CASES[each["case"]].append(each)

_FILES = {
    "relationships": "_Relationship_Delta",
    "concrete": "ConcreteValues_Delta",
    "equivalents": "EquivalentConcept",
}
_COLUMNS = ("id", "active", "sourceId", "destinationId", "value", "relationshipGroup", "typeId")


def rows_in(path, kind):
    with zipfile.ZipFile(path) as archive:
        (name,) = [name for name in archive.namelist() if _FILES[kind] in name]
        text = io.StringIO(archive.read(name).decode(), newline="")
    rows = csv.DictReader(text, delimiter="\t", quoting=csv.QUOTE_NONE)
    if kind == "equivalents":
        return [row["referencedComponentId"] for row in rows]
    return ["|".join(row[column] for column in _COLUMNS if column in row) for row in rows]


@pytest.mark.parametrize("case", CASES)
def test_the_result_is_the_toolkits_and_a_second_run_changes_nothing(surnia, case):
    first = CASES[case][0]
    words = [*map(str, folders(first["snapshots"])), *(f"--delta={each}" for each in folders(first["delta"]))]
    assert surnia("normal-form", *words, "-o", "first.zip").status == 0
    for row in CASES[case]:
        (kind, check), expected = row["check"].split("."), row["expected"]
        found = rows_in("first.zip", kind)
        match check:
            case "count":
                assert len(found) == int(expected)
            case "has":
                assert expected in found
            case "lacks":
                assert expected not in found
            case "one":
                assert len(fnmatch.filter(found, expected)) == 1
            case _:
                assert (check, sorted(found)) == ("set", sorted(expected.split()))
    if rows_in("first.zip", "relationships"):
        assert surnia("normal-form", *words, "--delta", "first.zip", "-o", "second.zip").status == 0
        assert rows_in("second.zip", "relationships") == rows_in("second.zip", "concrete") == []
        assert rows_in("second.zip", "equivalents") == rows_in("first.zip", "equivalents")
