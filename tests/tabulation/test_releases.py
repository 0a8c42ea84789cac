"""The database of an RF2 release. The stored file is never written again: users have the like."""

import gzip
import shutil

import duckdb
import pytest

import surnia
from surnia.errors import InputError, OutputError
from surnia.snomed.rf2.release import Release
from tests.snomed.rf2.support import DRAGONS, GRAY_SCALE, WING_DISORDER, file_in, load
from tests.support import ROOT

EXPRESSIONS = [
    f"<< {WING_DISORDER} {{{{ + HISTORY-MIN }}}}",
    "^ 100000039999999105",
    "* : { 100000069999999104 > #10 }",
    '* {{ term = "sing", dialect = en-gb }}',
    f"{GRAY_SCALE}",
]


@pytest.fixture(scope="module")
def edited():
    return surnia.Reasoner(surnia.load(DRAGONS / "release", delta=DRAGONS / "edits", dialect="en-gb"))


@pytest.fixture(scope="module")
def new(edited, tmp_path_factory):
    edited.tabulate().save(path := tmp_path_factory.mktemp("new") / "sct.duckdb")
    return path


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    path = tmp_path_factory.mktemp("old") / "sct.duckdb"
    path.write_bytes(gzip.decompress((ROOT / "tests/tabulation/version-1-release.duckdb.gz").read_bytes()))
    return path


@pytest.mark.parametrize("file", ["old", "new"])
def test_the_file_answers_as_the_release_does(edited, request, file):
    kept = surnia.Reasoner(surnia.load(request.getfixturevalue(file)))
    assert set(kept.ontology) == set(edited.ontology)
    assert kept.ontology.version_iri == edited.ontology.version_iri
    assert kept.ontology.label(str(GRAY_SCALE)) == "Grey scale disease"
    for expression in EXPRESSIONS:
        assert list(kept.ecl(expression).rows()) == list(edited.ecl(expression).rows()) != []
    assert "Scorched wing" in dict(kept.ecl(EXPRESSIONS[0]).rows()).values()  # which only the delta has


def test_today_s_file_has_all_the_columns_that_version_1_has(old, new):
    def columns(path):
        with duckdb.connect(path, read_only=True) as connection:
            listed = "SELECT table_name, column_name, data_type FROM duckdb_columns() WHERE schema_name = 'rf2'"
            return set(connection.sql(listed).fetchall())

    assert columns(new) >= columns(old) >= {("relationship", "sourceId", "BIGINT"), ("terms", "term", "VARCHAR")}
    assert new.read_bytes()[8:20] == b"DUCK" + (64).to_bytes(8, "little")


def test_another_dialect_can_be_chosen_but_no_other_version(new):
    assert Release([new], dialect="en-us").preferred_terms([GRAY_SCALE]) == {GRAY_SCALE: "Gray scale disease"}
    for options in ({"delta": DRAGONS / "edits"}, {"as_of": 20260101}):
        with pytest.raises(InputError, match="a tabulated release cannot be given with"):
            surnia.load(new, **options)


def test_it_is_replaced_unless_it_has_a_table_of_the_user_s(old, tmp_path):
    tables = surnia.Reasoner(surnia.load(ROOT / "datasets/family.ofn")).tabulate()
    with duckdb.connect(path := shutil.copy(old, tmp_path / "mine.duckdb")) as connection:
        connection.execute("CREATE TABLE rf2.mine AS SELECT 1")
    with pytest.raises(OutputError, match="it has mine"):
        tables.save(path)
    tables.save(path := shutil.copy(old, tmp_path / "other.duckdb"))
    with pytest.raises(InputError, match="holds no RF2 release"):
        surnia.load(path)


def test_a_later_format_is_refused(old, tmp_path):
    with duckdb.connect(path := shutil.copy(old, tmp_path / "later.duckdb")) as connection:
        connection.execute("UPDATE rf2.contents SET format_version = 2")
    with pytest.raises(InputError, match="format version 2"):
        surnia.load(path)


def test_a_release_without_axioms_has_its_whole_hierarchy(tmp_path):
    file_in(release := shutil.copytree(DRAGONS / "release", tmp_path / "r"), "OWL").unlink()
    tables = surnia.Reasoner(load(release)).tabulate()
    assert tables.complete
    assert len(tables.to_pandas("parents").query(f"parent == '{WING_DISORDER}'")) == 2


def test_what_is_missing_stays_known(tmp_path):
    header = (
        "id\teffectiveTime\tactive\tmoduleId\trefsetId\treferencedComponentId\tsourceEffectiveTime\ttargetEffectiveTime"
    )
    (tmp_path / "needs.txt").write_text(f"{header}\na\t20260101\t1\t1\t2\t731000124108\t20260101\t20260101\n")
    with pytest.warns(surnia.IncompleteWarning):
        surnia.Reasoner(load(DRAGONS / "release", tmp_path / "needs.txt")).tabulate().save(tmp_path / "sct.duckdb")
    (reason,) = Release([tmp_path / "sct.duckdb"]).reasons
    assert (reason.cause, reason.line) == ("a module is missing", 2)


def test_saving_uses_the_reasoner_s_own_classification(tmp_path, monkeypatch):
    reasoner = surnia.Reasoner(surnia.load(DRAGONS / "release", delta=DRAGONS / "edits"))
    monkeypatch.setattr("surnia.snomed.rf2.axioms.logical_store", None)  # which a second one would begin with
    reasoner.tabulate().save(path := tmp_path / "sct.duckdb")
    with duckdb.connect(path, read_only=True) as connection:
        assert connection.sql("SELECT count(*) > 0 FROM rf2.relationship WHERE id IS NULL").fetchall() == [(True,)]
