"""The `owl` rows of ../shared/snomed/manifest.tsv."""

import warnings

import pytest

import surnia
from tests.snomed.support import folders, rows_of
from tests.support import shared


@pytest.mark.parametrize("row", rows_of("owl"), ids=lambda row: row["case"])
def test_a_release_is_the_ontology_that_the_toolkit_writes(row):
    with warnings.catch_warnings(action="ignore", category=surnia.SurniaWarning):
        found = surnia.load(folders(row["snapshots"]), delta=folders(row["delta"]))
    expected = surnia.load(shared(f"snomed/{row['expected']}"))
    assert set(found) == set(expected)
    assert found.iri == expected.iri
    assert found.version_iri[:-8] == expected.version_iri[:-8]
    assert found.prefixes.items() >= expected.prefixes.items()
    assert not found.reasons
