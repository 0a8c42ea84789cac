"""A file of each released format version. None is ever written again: users have the like."""

import gzip

import duckdb
import pytest

import surnia
from tests.support import ROOT

HERE = ROOT / "tests/tabulation"
FILES = [ROOT / "datasets/release/anatomy-edit.obo", HERE / "additions.obo"]


@pytest.fixture
def stored(tmp_path):
    (path := tmp_path / "stored.duckdb").write_bytes(gzip.decompress((HERE / "version-1.duckdb.gz").read_bytes()))
    return path


def test_today_s_file_has_all_that_version_1_has(stored, tmp_path):
    surnia.Reasoner(surnia.load(*FILES)).tabulate().save(tmp_path / "new.duckdb")
    with duckdb.connect(stored) as old, duckdb.connect(tmp_path / "new.duckdb") as new:
        names = old.sql("SHOW TABLES").fetchall()
        assert len(names) == 8
        for (name,) in names:
            columns = [each for each in old.table(name).columns if each not in ("surnia_version", "place", "detail")]
            before, now = (each.table(name).select(*columns).to_arrow_table() for each in (old, new))
            assert before == now and len(before)
            assert set(old.table(name).columns) <= set(new.table(name).columns)


def test_version_1_can_be_queried_and_replaced_by_a_file_that_duckdb_1_0_opens(stored, tmp_path):
    (mapping := tmp_path / "terms.obda").write_text(
        "[MappingDeclaration] @collection [[\nmappingId m\ntarget <urn:{code}> <urn:below> {ancestor} .\n"
        "source SELECT code, ancestor FROM ancestors\n]]\n"
    )
    answers = surnia.Reasoner(mapping=mapping, db=stored).query('SELECT * { ?class <urn:below> "ANA:5" }')
    assert len(list(answers)) == 3
    surnia.Reasoner(surnia.load(FILES[0])).tabulate().save(stored)
    assert stored.read_bytes()[8:20] == b"DUCK" + (64).to_bytes(8, "little")
