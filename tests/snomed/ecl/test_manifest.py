"""The cases of Snowstorm, Snowstorm Lite and the ECL repository."""

from functools import cache

import pytest

from surnia.monitoring.monitor import Monitor
from surnia.snomed.ecl.answering import answer
from surnia.snomed.ecl.parser import parse
from surnia.snomed.rf2.release import Release
from tests.snomed.support import folders, rows_of
from tests.support import shared


@cache
def release(snapshots, delta):
    return Release(folders(snapshots), folders(delta))


@pytest.mark.parametrize("row", rows_of("ecl"), ids=lambda row: row["case"])
def test_answer(row):
    found = answer(release(row["snapshots"], row["delta"]), parse(row["query"]), Monitor())
    if row["check"] == "count":
        assert len(found) == int(row["expected"])
    else:
        assert list(found) == sorted(map(int, row["expected"].split()))
    assert found.complete


@pytest.mark.parametrize("row", rows_of("parse"), ids=lambda row: row["case"])
def test_example_is_valid(row):
    text = shared(f"snomed/{row['query']}").read_text(encoding="utf-8")
    assert parse(text) == parse(f"({text})")
