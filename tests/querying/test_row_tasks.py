"""Questions about individuals have the same answers whether the facts are rows or assertions."""

import pickle
import sqlite3

import pytest

import surnia
from surnia import model as m
from tests.support import EX, document

TERMINOLOGY = """
EquivalentClasses(:Renal ObjectIntersectionOf(:Patient ObjectSomeValuesFrom(:dx :KidneyDisease)))
EquivalentClasses(:KidneyDisease ObjectSomeValuesFrom(:site :Kidney)) Declaration(Class(:Sprain))
SubClassOf(:Nephritis ObjectSomeValuesFrom(:site :Kidney)) Declaration(DataProperty(:age))
"""
MAPPING = f"""[PrefixDeclaration]
: {EX}
p: {EX}patient/

[MappingDeclaration] @collection [[
mappingId visit
target p:{{patient}} a :Patient ; :dx :d{{id}} ; :age {{age}} ; :ward :{{ward}} . :d{{id}} a :{{code}} .
source SELECT * FROM t
]]
"""
ROWS = [(1, 1, "Nephritis", 40, "east"), (2, 2, "Sprain", 70, "east"), (3, 1, "Sprain", 40, "west")]
MORE = {
    "equality": "FunctionalObjectProperty(:ward) DifferentIndividuals(:east :north)",
    "nominal": "SubClassOf(:Renal ObjectHasValue(:ward :east)) SubClassOf(:Renal ObjectAllValuesFrom(:ward :Busy))",
}


@pytest.fixture
def over(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def make(more="", rows=ROWS, sqlite=False, **options):
        (tmp_path / "o.ofn").write_text(document(TERMINOLOGY + more))
        (tmp_path / "m.obda").write_text(MAPPING)
        write(rows)
        if sqlite:
            with sqlite3.connect("t.sqlite") as db:
                db.execute("CREATE TABLE t (id INTEGER PRIMARY KEY, patient INT, code TEXT, age INT, ward TEXT)")
                db.executemany("INSERT INTO t VALUES (?, ?, ?, ?, ?)", rows)
            db.close()
        data = {"db": "t.sqlite"} if sqlite else {"tables": {"t": "t.csv"}}
        return surnia.Reasoner(surnia.load("o.ofn"), mapping="m.obda", **data, **options)

    return make


def write(rows):
    with open("t.csv", "w") as file:
        file.write("id,patient,code,age,ward\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))


def asserted(more):
    facts = "".join(
        f"""ClassAssertion(:Patient <{EX}patient/{p}>) ObjectPropertyAssertion(:dx <{EX}patient/{p}> :d{n})
        DataPropertyAssertion(:age <{EX}patient/{p}> "{age}"^^xsd:integer) ClassAssertion(:{code} :d{n})
        ObjectPropertyAssertion(:ward <{EX}patient/{p}> :{ward})"""
        for n, p, code, age, ward in ROWS
    )
    with open("all.ofn", "w") as file:
        file.write(document(TERMINOLOGY + more + facts))
    return surnia.Reasoner(surnia.load("all.ofn"))


@pytest.mark.parametrize("kind", MORE)
def test_rows_are_as_good_as_assertions(over, kind):
    rows, stated = over(MORE[kind], sqlite=kind == "equality"), asserted(MORE[kind])
    one, two = f"<{EX}patient/1>", f"<{EX}patient/2>"
    calls = [
        *(("instances", each) for each in ("Renal", "Thing", "dx some Sprain", "not Renal", "age some integer[> 50]")),
        *(("values", one, each) for each in ("dx", "age", "ward")),
        ("values", "d1", "inverse dx"),
        ("same_individuals", "west"),
        ("different_individuals", "west"),
        *(("ask", each) for each in ("Patient", "dx some Thing", "ward value east")),
        *(("entails", f"{x} Type {c}") for x in (one, two) for c in ("Renal", "dx some Nephritis", "not Renal")),
        *(("entails", each) for each in (f"{one} dx d3", f"{two} dx d3", f"{two} age 70", "east SameAs west")),
    ]
    for name, *arguments in calls:
        found, expected = (getattr(each, name)(*arguments) for each in (rows, stated))
        assert getattr(found, "complete", True), (name, arguments)
        if name == "ask":
            found, expected = ((x.instances, x.direct_instances, x.parents, x.children) for x in (found, expected))
        assert found == expected, (name, arguments)
    found, expected = rows.realize(), stated.realize()
    assert found.complete and {x: found.types(x) for x in found} == {x: expected.types(x) for x in expected}
    assert found.instances("Patient", direct=True) == expected.instances("Patient", direct=True)


def test_results_outlast_edits_and_changed_tables(over):
    reasoner = over()
    results = reasoner.instances("Renal"), reasoner.ask("Renal"), reasoner.realize()
    write([(7, 5, "Nephritis", 1, "east"), *ROWS[1:2]])
    reasoner.add("p:2 Type Renal")
    assert reasoner.instances("Renal") == {m.NamedIndividual(f"{EX}patient/{n}") for n in (2, 5)}
    assert "p:5" in reasoner.realize().instances("Renal")
    for members, answer, realization in (results, pickle.loads(pickle.dumps(results))):
        for each in (members, answer.instances, realization.instances("Renal")):
            assert len(each) == 1 and "p:1" in each and "p:2" not in each
        assert "Renal" in realization.types("p:1")
    with pytest.raises(surnia.UnknownNameError, match=f"nor a row has an individual called p:1 .<{EX}patient/1>"):
        reasoner.entails("p:1 Type Renal")


@pytest.mark.parametrize("sqlite", [False, True])
def test_an_explanation_has_the_rows(over, sqlite):
    explanation = over(sqlite=sqlite, keys=None if sqlite else {"t": "id"}).explain("p:1 Type Renal", max=5)
    assert explanation.complete and explanation.repair.smallest
    for each in (explanation, pickle.loads(pickle.dumps(explanation))):
        rows = [statement.row for statement in each.justifications[0].statements if statement.row]
        assert len(rows) == 3 and {"id": "1", "code": "Nephritis"} in [row.cells for row in rows]
        assert all("visit" in row.mapping and "id" in row.cells for row in rows)
        assert "p:1 dx d1" in each.to_text() and "code = Nephritis" in each.to_markdown() + each._repr_html_()
        assert sum("row" in axiom for axiom in each.as_json()["findings"][0]["justifications"][0]["axioms"]) == 3


def test_an_explanation_reads_few_of_the_rows_that_share_a_neighbour(over):
    reasoner = over(rows=[(n, n, "Nephritis" if n % 2 else "Sprain", 30, "east") for n in range(600)])
    explanation = reasoner.explain("p:7 Type Renal")
    assert explanation.complete and len(explanation.names.store.axioms) < 500
    assert explanation.repair.reasons
    assert not reasoner.entails("p:8 Type Renal") and reasoner.why_not("p:8 Type Renal").complete


def test_a_contradiction_is_explained_and_entails_everything(over):
    reasoner = over("DisjointClasses(:Sprain :Nephritis)", rows=[*ROWS, (1, 9, "Sprain", 3, "east")])
    explanation = reasoner.explain()
    assert not explanation.consistent and "code = Sprain" in explanation.to_text()
    assert reasoner.entails("p:2 Type Renal") and reasoner.entails("Sprain SubClassOf Renal")
    with pytest.raises(surnia.InconsistentOntologyError, match="code = Nephritis"):
        reasoner.instances("Renal")


@pytest.mark.parametrize("sqlite", [False, True])
def test_the_one_neighbour_that_matters_is_found_among_many(over, sqlite):
    rows = [(n, n, "Nephritis" if n == 390 else "Sprain", 30, "east") for n in range(400)]
    busy = "EquivalentClasses(:Busy ObjectSomeValuesFrom(ObjectInverseOf(:ward) :Renal))"
    explanation = over(busy, rows, sqlite).explain("east Type Busy")
    assert "code = Nephritis, id = 390" in explanation.to_text() and len(explanation.names.store.axioms) < 500
    with pytest.raises(surnia.InconsistentOntologyError, match="code = Nephritis, id = 390"):
        over(f"{busy} SubClassOf(:Busy owl:Nothing)", rows).instances("Renal")


def test_a_row_has_its_code_as_it_is_written(over, tmp_path):

    (tmp_path / "m.obda").write_text(MAPPING.replace("a :{code}", "a <{code}>"))
    (tmp_path / "o.ofn").write_text(f"Prefix(ex:=<{EX}>)" + document(TERMINOLOGY))
    write([(1, 1, "ex:Nephritis", 40, "east")])
    reasoner = surnia.Reasoner(surnia.load("o.ofn"), mapping="m.obda", tables={"t": "t.csv"})
    rows = [each.row for each in reasoner.explain("d1 Type Nephritis").justifications[0].statements]
    assert [(each.table, each.cells) for each in rows] == [("t.csv", {"code": "ex:Nephritis", "id": "1"})]
