"""`surnia ecl`, `open_release` and `Reasoner.ecl`."""

import json
import pickle

import duckdb
import pytest

import surnia
from surnia.cli import main
from surnia.snomed import identifiers as sct
from tests.snomed.ecl.clinic import IDS
from tests.snomed.support import write_release

DRUGS = f"<< {IDS['Drug']}"
ROWS = [(IDS["Drug"], None), (IDS["Tablet"], '5* "forte" tablet\\pill'), (IDS["Syrup"], "=syrup, sweet; red")]
A, B, C = 100001, 100002, 100003


@pytest.fixture
def ecl(capsys):
    def run(release, text, *options):
        status = main(["ecl", str(release), "--expression", text, *map(str, options)])
        return status, *capsys.readouterr()

    return run


def axioms(*texts, first=0):
    about = (text.split(":")[1].split()[0] for text in texts)
    rows = enumerate(zip(about, texts, strict=True), first)
    return [{"id": at, "referencedComponentId": concept, "owlExpression": text} for at, (concept, text) in rows]


def edition(path, **more):
    concepts = [{"id": each} for each in (sct.ROOT, A, B, C)]
    return write_release(path, concept=concepts, **more)


def is_a(*pairs):
    return [{"id": 200_000 + a + b, "sourceId": a, "destinationId": b} for a, b in pairs]


STATED = axioms(f"SubClassOf(:{A} :{sct.ROOT})", f"SubClassOf(:{B} :{sct.ROOT})", f"SubClassOf(:{C} :{A})")


def test_text_formats_keep_each_term_one_cell(ecl, clinic):
    drug, tablet, syrup = (row[0] for row in ROWS)
    assert ecl(clinic, DRUGS, "-q") == (
        0,
        f'id\tterm\n{drug}\t\n{tablet}\t5* "forte" tablet\\pill\n{syrup}\t\\u003Dsyrup, sweet; red\n',
        "",
    )
    lines = ["id,term", f"{drug},", f'{tablet},"5* ""forte"" tablet\\pill"', f'{syrup},"\'=syrup, sweet; red"']
    assert ecl(clinic, DRUGS, "--format", "csv")[1].splitlines() == lines
    assert ecl(clinic, DRUGS, "--format", "text")[1].splitlines()[-2:] == [f"{syrup}  =syrup, sweet; red", "3 answers"]
    found = json.loads(ecl(clinic, DRUGS, "--json")[1])
    assert (found["complete"], found["answers"]) == (True, [{"id": str(a), "term": b} for a, b in ROWS])


@pytest.mark.parametrize(("text", "rows"), [(DRUGS, ROWS), (f"< {IDS['Syrup']}", []), (str(IDS["Drug"]), ROWS[:1])])
def test_parquet_and_frames_keep_long_ids(ecl, clinic, tmp_path, text, rows):
    assert ecl(clinic, text, "-o", tmp_path / "a.parquet")[0] == 0
    stored = duckdb.read_parquet(str(tmp_path / "a.parquet"))
    assert (stored.fetchall(), stored.types) == ([(str(a), b) for a, b in rows], ["VARCHAR", "VARCHAR"])
    found = surnia.Reasoner(surnia.load(clinic)).ecl(text)
    assert found.rows() == pickle.loads(pickle.dumps(found)).rows() == rows
    assert found.to_arrow().to_pylist() == [{"id": str(a), "term": b} for a, b in rows]
    assert found.to_pandas()["id"].tolist() == list(map(str, found))


def test_ids_join_those_of_the_normal_form_and_of_a_tabulation(tmp_path):
    reasoner = surnia.Reasoner(surnia.load(edition(tmp_path / "edition", owl=STATED)))
    found, form = reasoner.ecl(f"< {A}"), reasoner.normal_form()
    reasoner.tabulate().save(tmp_path / "sct.duckdb")
    merged = found.to_pandas().merge(form.to_pandas(), left_on="id", right_on="sourceId")
    assert merged["destinationId"].tolist() == [str(A)]
    assert len(found.to_arrow().join(form.to_arrow().select(["sourceId"]), "id", "sourceId", "inner")) == 1
    with duckdb.connect(tmp_path / "sct.duckdb", read_only=True) as database:
        database.register("found", found.to_arrow())
        assert database.sql("SELECT parent FROM parents WHERE code IN (SELECT id FROM found)").fetchall() == [(str(A),)]
        joined = "SELECT destinationId FROM rf2.relationship JOIN found ON sourceId = found.id"
        assert database.sql(joined).fetchall() == [(A,)]


def test_an_open_release_answers_as_a_reasoner_does(clinic, tmp_path):
    assert main(["tabulate", str(clinic), "-q", "-o", str(tmp_path / "sct.duckdb")]) == 0
    for path in (clinic, [str(clinic)], tmp_path / "sct.duckdb"):
        assert surnia.open_release(path).ecl(DRUGS).rows() == ROWS
    with pytest.warns(surnia.SurniaWarning, match="not in the release: 999999"):
        surnia.open_release(tmp_path / "sct.duckdb").ecl("999999")
    (tmp_path / "a.ofn").write_text("Ontology()")
    for wrong in ([], 5, tmp_path / "absent.zip", tmp_path / "a.ofn"):
        with pytest.raises(surnia.InputError):
            surnia.open_release(wrong)


def test_a_result_is_a_collection_of_ids(clinic):
    found = surnia.Reasoner(surnia.load(clinic)).ecl(DRUGS)
    assert (IDS["Syrup"] in found, str(IDS["Syrup"]) in found, IDS["Heart"] in found) == (True, True, False)
    assert repr(found) == "<EclResult of 3 concepts; ecl engine; complete>"
    assert "5* &quot;forte&quot;" in found._repr_html_()


def test_errors_and_warnings(ecl, clinic, tmp_path):
    status, out, err = ecl(tmp_path / "absent.zip", "<< 100001 AND")
    assert (status, out, err.splitlines()[1:]) == (2, "", ["  << 100001 AND", "               ^"])
    status, out, err = ecl(clinic, "<< 999999")
    assert (status, out) == (0, "id\tterm\n")
    assert "warning: 1 concept is not in the release: 999999" in err
    with pytest.warns(surnia.SurniaWarning, match="not in the release: 999999"):
        surnia.Reasoner(surnia.load(clinic)).ecl("999999")
    with pytest.raises(surnia.InputError, match="ECL needs a SNOMED CT release"):
        surnia.Reasoner(surnia.Ontology()).ecl("*")


def test_an_expression_is_read_from_a_file(clinic, tmp_path, capsys):
    (path := tmp_path / "drugs.ecl").write_text(f"/* Läkemedel */\r\n{DRUGS}\r\n", encoding="utf-16")
    assert main(["ecl", str(clinic), "--expression-file", str(path)]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 4


@pytest.mark.parametrize(
    ("inferred", "delta", "expected"),
    [
        (is_a((A, sct.ROOT), (B, A), (C, sct.ROOT)), None, [B]),  # as given, although the axioms differ
        ([], None, [C]),
        (is_a((A, sct.ROOT), (B, sct.ROOT)), None, [C]),  # C is not classified yet
        (is_a((A, sct.ROOT), (B, sct.ROOT), (C, A)), axioms(f"SubClassOf(:{B} :{C})", first=1), [B, C]),
    ],
)
def test_the_normal_form_is_computed_where_it_is_needed(ecl, tmp_path, inferred, delta, expected):
    release = edition(tmp_path / "edition", owl=STATED, relationship=inferred)
    deltas = [write_release(tmp_path / "delta", "Delta", owl=delta)] if delta else []
    status, out, _ = ecl(release, f"< {A}", *(["--delta", *deltas] if delta else []))
    assert (status, out.split()[2:]) == (0, list(map(str, expected)))
    assert list(surnia.Reasoner(surnia.load(release, delta=deltas)).ecl(f"< {A}")) == expected
    assert list(surnia.open_release(release, delta=deltas).ecl(f"< {A}")) == expected


def test_there_is_no_answer_without_a_normal_form(ecl, tmp_path):
    release = edition(tmp_path, owl=STATED + axioms(f"DisjointClasses(:{C} :{A})", first=9))
    status, out, err = ecl(release, "*")
    assert (status, out) == (1, "")
    assert f"1 concept is unsatisfiable:\n  {C}" in err


def test_edits_are_not_ignored_silently(tmp_path):
    reasoner = surnia.Reasoner(surnia.load(edition(tmp_path, owl=STATED)))
    with reasoner.assuming(f"SubClassOf(:{B} :{A})"), pytest.warns(surnia.IncompleteWarning, match="ECL leaves out"):
        assert not reasoner.ecl(f"< {A}").complete
    with reasoner.assuming(f"ClassAssertion(:{A} <http://example.org/case>)"):
        assert reasoner.ecl(f"< {A}").complete
    reasoner.remove(f"SubClassOf(:{C} :{A})")
    with pytest.raises(surnia.InputError, match="have been removed"):
        reasoner.ecl(f"< {A}")


def test_a_missing_module_makes_the_answer_incomplete(ecl, tmp_path):
    needed = {
        "id": 1,
        "referencedComponentId": 555555,
        "sourceEffectiveTime": 20260101,
        "targetEffectiveTime": 20260101,
    }
    release = edition(tmp_path, relationship=is_a((A, 777777), (B, A)), module_dependency=[needed])
    status, out, err = ecl(release, "< 777777")
    assert (status, out.split()[2:]) == (3, [str(A), str(B)])
    assert "555555" in err
    with pytest.warns(surnia.IncompleteWarning, match="555555"):
        assert not surnia.open_release(release).ecl(str(A)).complete
