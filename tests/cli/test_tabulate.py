import csv
import io
import json
import re
import subprocess
import sys
from pathlib import Path

import duckdb
import pyarrow.parquet
import pytest

import surnia as api
from surnia.results.writing import Writer
from tests.support import ROOT


def files():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def sql(statement, path="terms.duckdb"):
    with duckdb.connect(path) as connection:
        return connection.execute(statement).fetchall()


def test_the_manual_s_cohort_is_the_reasoner_s(surnia):
    Path("datasets").symlink_to(ROOT / "datasets")
    assert surnia("tabulate", "datasets/clinical.ofn", "-o", "terms.duckdb") == (0, "", "")
    cohort, counts, unknown, _ = re.findall(r"```sql\n(.*?)```", (ROOT / "docs/tabulate.md").read_text(), re.DOTALL)
    clinic = ROOT / "datasets/clinic"
    tables = {name: clinic / f"{name}.csv" for name in ("patients", "diagnoses")}
    reasoner = api.Reasoner(api.load("datasets/clinical.ofn"), mapping=clinic / "clinic.obda", tables=tables)
    expected = {int(row[0].rpartition("/")[2]) for row in reasoner.query((clinic / "heart.rq").read_text())}
    assert {patient for (patient,) in sql(cohort)} == expected != set()
    categories = {reasoner.ontology.label(each): each.iri for each in reasoner.classify().children("Disease")}
    assert sql(unknown) == [] and dict(sql(counts)).keys() == categories.keys()
    for label, count in sql(counts):
        where = f"?p :birthYear [] ; :hasDiagnosis [ a <{categories[label]}> ]"
        assert len(list(reasoner.query(f"SELECT DISTINCT ?p {{ {where} }}"))) == count


@pytest.mark.parametrize("words", [["t.duckdb"], ["t.parquet"], ["t/", "--format", "csv"], ["t.csv.gz"]])
def test_an_earlier_tabulation_is_replaced_whole_or_not_at_all(surnia, write, monkeypatch, words):
    write("more.ofn", "SubClassOf(:New :Disease)")
    write("wrong.ofn", "ClassAssertion(owl:Nothing :x)")
    empty, selected = files(), Writer._selected

    def failing(self, columns):
        if "ancestor" in columns:
            raise duckdb.IOException("No space left on device")
        return selected(self, columns)

    for _ in range(2):
        before = files()
        assert surnia("tabulate", "wrong.ofn", "-o", *words).status == 1
        with monkeypatch.context() as patch:
            patch.setattr(Writer, "_selected", failing)
            status, _, err = surnia("tabulate", "more.ofn", "-o", *words)
        assert status == 2 and "No space left" in err and files() == before
        assert surnia("tabulate", "clinic.ofn", "-o", *words).status == 0
    before = files()
    assert surnia("tabulate", "more.ofn", "-o", *words).status == 0
    assert files().keys() == before.keys() > empty.keys() and files() != before


@pytest.mark.parametrize(
    ("is_ours", "statement", "name"),
    [
        (False, "CREATE TABLE classes AS SELECT 1", "classes"),
        (True, "CREATE TABLE patients AS SELECT 1", "patients"),
        (True, "CREATE VIEW cohort AS SELECT 1", "cohort"),
        (True, "CREATE MACRO twice(x) AS 2 * x", "twice"),
        (True, "CREATE SCHEMA s; CREATE TABLE s.parents AS SELECT 1", "parents"),
    ],
)
def test_a_database_with_other_contents_is_kept(surnia, is_ours, statement, name):
    if is_ours:
        surnia("tabulate", "clinic.ofn", "-o", "terms.duckdb")
    sql(statement)
    before, (status, _, err) = files(), surnia("tabulate", "clinic.ofn", "-o", "terms.duckdb")
    assert status == 2 and f"it has {name}," in err and files() == before


@pytest.mark.parametrize(("statement", "cause"), [("SELECT 1", "lock"), ("DELETE FROM parents", "terms.duckdb.wal")])
def test_a_database_that_is_open_for_writing_is_kept(surnia, statement, cause):
    surnia("tabulate", "clinic.ofn", "-o", "terms.duckdb")
    script = f"import duckdb; c = duckdb.connect('terms.duckdb'); c.execute('{statement}'); print(flush=True); input()"
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as other:
        other.stdout.readline()
        status, _, err = surnia("tabulate", "clinic.ofn", "-o", "terms.duckdb")
        other.communicate(b"\n")
    assert status == 2 and cause in err


def test_other_files_in_a_folder_are_kept(surnia):
    Path("seeds").mkdir()
    Path("seeds/notes.txt").write_text("mine")
    Path("seeds/classes.csv").write_text("mine")
    status, _, err = surnia("tabulate", "clinic.ofn", "-o", "seeds", "--format", "csv")
    assert status == 2 and "classes.csv" in err
    assert surnia("tabulate", "clinic.ofn", "-o", "seeds", "--format", "parquet").status == 0
    assert Path("seeds/notes.txt").read_text() == Path("seeds/classes.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "-o terms.duckdb"),
        (["-o", "terms"], ".duckdb"),
        (["-o", "absent/terms.duckdb"], "no such folder"),
        (["-o", "clinic.ofn", "--format", "csv"], "need a folder"),
        (["-o", ".", "--format", "duckdb"], "it is a folder"),
    ],
)
def test_a_bad_output_is_refused_before_the_input_is_read(surnia, words, cause):
    status, _, err = surnia("tabulate", "absent.ofn", *words)
    assert status == 2 and cause in err


def test_what_is_set_aside_or_unsatisfiable_is_said(surnia, write):
    write("in.ofn", axiom := "SubClassOf(:A ObjectUnionOf(:B :C))", base="SubClassOf(:D owl:Nothing)")
    status, out, err = surnia("tabulate", "in.ofn", "--engine", "el", "-o", "it's.duckdb", "--json")
    assert status == 3 and "1 class is unsatisfiable" in err
    assert sql("SELECT is_complete, axiom FROM surnia_metadata, reasons", "it's.duckdb") == [
        (False, json.loads(out)["reasons"][0]["axiom"])
    ]
    assert axiom[:10] in out


@pytest.mark.parametrize("words", [[], ["--properties"]])
def test_classify_writes_the_canonical_rows_with_labels(surnia, write, words):
    label = '=1+1;"two"\nlines'
    quoted = label.replace('"', '\\"')
    write("in.ofn", " ".join(f'AnnotationAssertion(rdfs:label {name} "{quoted}")' for name in (":Disease", ":near")))
    canonical = [line.split("\t") for line in surnia("classify", "in.ofn", *words).out.splitlines()]
    cells = list(csv.reader(io.StringIO(surnia("classify", "in.ofn", "--format", "csv", *words).out)))
    assert [row[:3] for row in cells] == canonical and cells[0][3:] == [f"{canonical[0][0]}_label", "other_label"]
    assert {row[4] for row in cells if row[2].endswith(("Disease", "near"))} - {"heart disease"} == {f"'{label}"}
    assert surnia("classify", "in.ofn", "-o", "out.parquet", *words).status == 0
    stored = [list(row.values()) for row in pyarrow.parquet.read_table("out.parquet").to_pylist()]
    assert stored == [[cell.removeprefix("'") or None for cell in row] for row in cells[1:]]


def test_an_inconsistent_ontology_writes_no_parquet(surnia, write):
    status, _, err = surnia("classify", write("in.ofn", "ClassAssertion(owl:Nothing :x)"), "-o", "out.parquet")
    assert status == 1 and "inconsistent" in err and not Path("out.parquet").exists()


def test_a_release_is_kept_with_its_normal_form(surnia):
    dragons = ROOT / "datasets/dragons"
    status, _, err = surnia("tabulate", f"{dragons}/release", "--delta", f"{dragons}/edits", "-o", "sct.duckdb")
    assert (status, err) == (0, "")
    out = surnia("ecl", "sct.duckdb", "--expression", ">! 100000199999999105 |Scorched wing tip|").out
    assert out == "id\tterm\n100000269999999106\tScorched wing\n"
    *_, example = re.findall(r"```sql\n(.*?)```", (ROOT / "docs/tabulate.md").read_text(), re.DOTALL)
    with duckdb.connect("sct.duckdb") as connection:
        scorched = {term for (term,) in connection.sql(example).fetchall()}
    assert scorched == {"Backfire", "Scorch injury", "Scorched wing", "Scorched wing tip"}
