"""Which row of an id counts: in Full files, extensions and deltas."""

import datetime
import random

import pytest

from surnia.errors import InputError
from surnia.snomed import identifiers as sct
from surnia.snomed.rf2.release import Release
from tests.snomed.rf2.support import axiom, concepts, load, logical
from tests.snomed.support import write_release

OLD, NEW, OTHER = "SubClassOf(:100 :200)", "SubClassOf(:100 :300)", "SubClassOf(:300 :200)"


@pytest.fixture
def edition(tmp_path):
    owl = [axiom("a", OLD), axiom("b", OTHER)]
    return write_release(tmp_path / "edition.zip", concept=concepts(100, 200, 300), owl=owl)


@pytest.fixture
def history(tmp_path):
    concept = concepts(100, 200, 300, effectiveTime=20200131) + concepts(300, effectiveTime=20230131, active=0)
    owl = [
        axiom("a", NEW, effectiveTime=20210131),
        axiom("a", OLD, effectiveTime=20200131),
        axiom("a", NEW, effectiveTime=20220131, active=0),
        axiom("b", OTHER, effectiveTime=20200731),
    ]
    return write_release(tmp_path / "full.zip", "Full", concept=concept, owl=owl)


@pytest.mark.parametrize(
    ("as_of", "expected", "version"),
    [
        (20200131, {OLD}, 20200131),
        ("2021-01-30", {OLD, OTHER}, 20200731),
        (datetime.date(2021, 1, 31), {NEW, OTHER}, 20210131),
        ("20220601", {OTHER}, 20220131),
        (None, set(), 20260101),
    ],
)
def test_full_files_give_the_version_of_a_date(history, as_of, expected, version):
    ontology = load(history, as_of=as_of)
    assert logical(ontology) == expected
    assert ontology.version_iri.endswith(f"/version/{version}")


def test_of_full_and_snapshot_side_by_side_only_one_is_read(history):
    write_release(history, concept=concepts(100, 200), owl=[axiom("c", "SubClassOf(:200 :100)")])
    write_release(history, "Delta", owl=[axiom("d", "Broken(1")])
    assert logical(load(history)) == {"SubClassOf(:200 :100)"}
    assert logical(load(history, as_of=20200131)) == {OLD}


def test_a_snapshot_has_no_history(edition):
    assert logical(load(edition, as_of=20260101)) == {OLD, OTHER}
    with pytest.raises(InputError, match=r"txt:2: the row is later than 20250101.*\n.*Full files"):
        load(edition, as_of=20250101)


@pytest.mark.parametrize(
    ("as_of", "message"), [("31.01.2021", "not a date"), (20211301, "not a date"), (20100101, "no rows")]
)
def test_a_date_must_be_one_at_which_there_was_a_release(history, as_of, message):
    with pytest.raises(InputError, match=message):
        load(history, as_of=as_of)


@pytest.mark.parametrize(("date", "expected"), [(20260701, NEW), (20250701, OLD), ("", NEW)])
def test_the_later_row_of_an_edition_and_an_extension_wins_in_either_order(edition, tmp_path, date, expected):
    extension = write_release(tmp_path / "extension", owl=[axiom("A", NEW, effectiveTime=date)])
    assert logical(load(edition, extension)) == logical(load(extension, edition)) == {expected, OTHER}


def test_deltas_win_in_turn_whatever_their_dates(edition, tmp_path):
    first = write_release(tmp_path / "first", "Delta", owl=[axiom("a", NEW, effectiveTime=20200101)])
    second = write_release(tmp_path / "second", "Delta", owl=[axiom("a", NEW, effectiveTime=20100101, active=0)])
    assert logical(load(edition, delta=first)) == logical(load(edition, delta=[second, first])) == {NEW, OTHER}
    assert logical(load(edition, delta=[first, second])) == {OTHER}


def test_a_delta_wins_over_the_version_of_a_date(history, tmp_path):
    delta = write_release(tmp_path / "delta", "Delta", owl=[axiom("b", OTHER)])
    assert logical(load(history, delta=delta, as_of=20200131)) == {OLD, OTHER}


def test_an_axiom_is_retired_by_its_id_and_not_by_its_text(edition, tmp_path):
    twin = write_release(tmp_path / "twin", owl=[axiom("c", OLD)])
    delta = write_release(tmp_path / "delta", "Delta", owl=[axiom("c", OLD, active=0), axiom("b", NEW, active=0)])
    assert logical(load(edition, twin, delta=delta)) == {OLD}


def test_expressions_are_told_by_their_reference_set_and_not_by_their_file(tmp_path):
    folder = write_release(
        tmp_path / "r", concept=concepts(100, 200), owl=[axiom("a", OLD), axiom("b", NEW, refsetId=5)]
    )
    next(folder.rglob("*OWL*")).rename(folder / "axioms.txt")
    ontology = load(folder)
    assert logical(ontology) == {OLD}
    assert any("neither OWL reference set" in each.cause and each.line == 3 for each in ontology.warnings)


@pytest.mark.parametrize(
    ("tables", "changes"),
    [
        ({"owl": [axiom("a", NEW)]}, True),
        ({"owl": [axiom("c", NEW)]}, True),
        ({"owl": [axiom("a", OLD, active=0)]}, True),
        ({"concept": concepts(100, active=0)}, True),
        ({"owl": [axiom("a", OLD, effectiveTime="")], "concept": concepts(100)}, False),
        ({"owl": [], "description": [{"id": 1, "conceptId": 100, "term": "x"}]}, False),
    ],
)
def test_whether_a_delta_changes_axioms(edition, tmp_path, tables, changes):
    delta = write_release(tmp_path / "delta", "Delta", **tables)
    assert Release([edition], [delta]).delta_changes_axioms is changes


def test_a_row_without_an_id_is_known_by_what_it_says(edition, tmp_path):
    rows = [{"id": "", "moduleId": "", "sourceId": 100, "destinationId": each} for each in (200, 300)]
    first = write_release(tmp_path / "first", "Delta", relationship=rows)
    second = write_release(tmp_path / "second", "Delta", relationship=[{**rows[0], "active": 0}])
    release = Release([edition], [first, second])
    found = release.database.execute(f"SELECT destinationId, active FROM {release.table('relationship')} ORDER BY 1")
    assert found == [(200, False), (300, True)]


@pytest.mark.parametrize("seed", range(4))
def test_random_histories_agree_with_a_naive_reading(tmp_path, seed):
    rng, as_of = random.Random(seed), [None, 20200105][seed % 2]

    def rows():
        cells = (
            {"id": rng.randint(1, 60), "effectiveTime": 20200101 + rng.randrange(8), "active": rng.randrange(2)}
            for _ in range(50)
        )
        return [{**each, "definitionStatusId": rng.choice([sct.DEFINED, sct.PRIMITIVE])} for each in cells]

    packages, expected = [rows() for _ in range(4)], {}
    paths = [write_release(tmp_path / str(n), "Full", concept=each) for n, each in enumerate(packages)]
    base = [row for row in packages[0] + packages[1] if row["effectiveTime"] <= (as_of or 10**9)]
    for layer in (base, *packages[2:]):
        for row in sorted(layer, key=lambda row: row["effectiveTime"]):
            expected[row["id"]] = tuple(row.values())
    release = Release(paths[:2], paths[2:], as_of=as_of)
    query = f"SELECT id, effectiveTime, active, definitionStatusId FROM {release.table('concept')} ORDER BY id"
    assert release.database.execute(query) == sorted(expected.values())
