"""Each command's result in each format."""

import gzip
import io
import json
from pathlib import Path

import pytest

import surnia as package
from surnia import model as m
from tests.support import EX, document, parse

THING = "http://www.w3.org/2002/07/owl#Thing"
TAXONOMY = f"""class relation other
:Disease equivalentTo :Illness
:Disease subClassOf {THING}
:Heart subClassOf {THING}
:HeartDisease subClassOf :Disease
:HeartDisease subClassOf :Illness
:Illness equivalentTo :Disease
:Illness subClassOf {THING}
:Pericarditis subClassOf :HeartDisease
:Pericardium subClassOf {THING}
"""
SYNTAXES = ["ofn", "owx", "omn", "owl", "rdf", "ttl", "nt"]


def table(text):
    return text.replace(" :", " " + EX).replace("\n:", "\n" + EX).replace(" ", "\t")


def logical(path):
    return {axiom for axiom in package.load(path) if isinstance(axiom, m.LogicalAxiom)}


@pytest.mark.parametrize("options", [[], ["--engine", "el"], ["--engine", "DL"], ["--threads", "2"], ["-o", "-"]])
def test_classify_writes_the_canonical_table_to_a_pipe(surnia, options):
    assert surnia("classify", "clinic.ofn", *options) == (0, table(TAXONOMY), "")


def test_a_file_gets_the_result_and_standard_output_nothing(surnia):
    assert surnia("classify", "clinic.ofn", "-o", "out.tsv") == (0, "", "")
    assert surnia("classify", "clinic.ofn", "-o", "out.tsv.gz").status == 0
    assert surnia("classify", "clinic.ofn", "-o", "odd.name", "--format", "tsv").status == 0
    assert Path("out.tsv").read_text() == Path("odd.name").read_text() == table(TAXONOMY)
    assert gzip.decompress(Path("out.tsv.gz").read_bytes()).decode() == table(TAXONOMY)


def test_classify_as_a_tree(surnia):
    assert surnia("classify", "clinic.ofn", "--format", "text").out.splitlines() == [
        "6 classes, 5 direct links, 0 unsatisfiable",
        "Thing",
        "├─ Disease ≡ Illness",
        "│  └─ heart disease",
        "│     └─ Pericarditis",
        "├─ Heart",
        "└─ Pericardium",
    ]
    assert (
        "├─ Disease ≡ Illness (2 below)\n├─ Heart" in surnia("classify", "clinic.ofn", "--format=txt", "--depth=1").out
    )


def test_a_large_tree_is_cut_on_the_screen_but_not_in_a_file(surnia, write):
    write("big.ofn", "".join(f"SubClassOf(:C{n} :C{n // 4})" for n in range(1, 400)))
    shown = surnia("classify", "big.ofn", "--format", "text").out.splitlines()
    assert len(shown) < 70 and "--depth" in shown[-1]
    surnia("classify", "big.ofn", "-o", "tree.txt")
    assert len(Path("tree.txt").read_text().splitlines()) == 407


def test_a_label_cannot_steer_the_terminal(surnia, write):
    write("odd.ofn", 'AnnotationAssertion(rdfs:label :Heart "two\nlines\x1b[2J")')
    assert "two lines\\u001B[2J\n" in surnia("classify", "odd.ofn", "--format", "text").out


def test_classify_as_json(surnia):
    result = json.loads(surnia("classify", "clinic.ofn", "--json").out)
    assert (result["engine"], result["complete"], result["reasons"], result["unsatisfiable"]) == ("el", True, [], [])
    parents = [EX + "Disease", EX + "Illness"]
    entry = {"iri": EX + "HeartDisease", "label": "heart disease", "parents": parents, "equivalents": []}
    assert entry in result["classes"] and len(result["classes"]) == 6


@pytest.mark.parametrize("extension", SYNTAXES)
def test_results_as_ontologies(surnia, extension):
    for command in ("classify", "realize", "convert"):
        assert surnia(command, "clinic.ofn", "-o", f"{command}.{extension}") == (0, "", "")
    assert surnia("classify", f"classify.{extension}").out == table(TAXONOMY)
    assert logical(f"realize.{extension}") == parse("ClassAssertion(:Pericarditis :case1)")
    assert logical(f"convert.{extension}") == logical("clinic.ofn")


def test_classify_properties(surnia):
    owl = THING.removesuffix("Thing")
    assert surnia("classify", "clinic.ofn", "--properties").out == table(
        f"property relation other\n:age subPropertyOf :measure\n:measure subPropertyOf {owl}topDataProperty\n"
        f":near subPropertyOf {owl}topObjectProperty\n:partOf subPropertyOf :near\n"
        f":site subPropertyOf {owl}topObjectProperty\n"
    )
    result = json.loads(surnia("classify", "clinic.ofn", "--properties", "--json").out)
    assert (len(result["object_properties"]), len(result["data_properties"])) == (3, 2)
    assert "└─ partOf" in surnia("classify", "clinic.ofn", "--properties", "--format", "text").out
    surnia("classify", "clinic.ofn", "--properties", "-o", "out.ofn")
    assert parse("SubDataPropertyOf(:age :measure) SubObjectPropertyOf(:partOf :near)") < logical("out.ofn")


def test_realize(surnia):
    assert surnia("realize", "clinic.ofn") == (0, table("individual type\n:case1 :Pericarditis\n"), "")
    assert surnia("realize", "clinic.ofn", "--format", "text").out == "1 individual\ncase1: Pericarditis\n"
    individuals = json.loads(surnia("realize", "clinic.ofn", "--json").out)["individuals"]
    assert individuals == [{"iri": EX + "case1", "types": [EX + "Pericarditis"]}]


def test_check(surnia, write):
    assert surnia("check", "clinic.ofn") == (0, "consistent\n", "")
    write("flawed.ofn", "SubClassOf(:Odd ObjectIntersectionOf(:Heart :Disease)) DisjointClasses(:Heart :Illness)")
    status, out, _ = surnia("check", "flawed.ofn")
    assert status == 1 and out.startswith(
        f"consistent\n1 unsatisfiable class:\n  Odd  <{EX}Odd>\n\nOdd is unsatisfiable\n"
    )
    assert json.loads(surnia("check", "flawed.ofn", "--json").out)["unsatisfiable"] == [EX + "Odd"]
    assert surnia("classify", "flawed.ofn").status == 0


@pytest.mark.parametrize(
    ("axiom", "status", "word"),
    [
        ("Pericarditis SubClassOf 'heart disease'", 0, "entailed"),
        ("Disease SubClassOf Pericarditis", 1, "not entailed"),
        ("case1 Type site some Heart", 0, "entailed"),
        ("not Disease SubClassOf not Pericarditis", 0, "entailed"),
        ("Pericarditis SubClassOf site only Heart", 1, "not entailed"),
    ],
)
def test_entails_an_axiom(surnia, axiom, status, word):
    assert surnia("entails", "clinic.ofn", "--axiom", axiom) == (status, word + "\n", "")
    assert json.loads(surnia("entails", "clinic.ofn", "--axiom", axiom, "--json").out)["entailed"] == (status == 0)


@pytest.mark.parametrize(("role", "status"), [("site", 0), ("near", 1)])
def test_a_conclusion_is_read_with_the_declarations_of_the_premise(surnia, role, status):
    Path("goal.ttl").write_text(f"@prefix : <{EX}> . :case1 :{role} [ a :Pericardium ] .")
    assert surnia("entails", "clinic.ofn", "--conclusion", "goal.ttl").status == status


def test_ask(surnia):
    status, out, _ = surnia("ask", "clinic.ofn", "--expression", "Disease and site some Heart")
    assert status == 0 and out.startswith("satisfiable\nequivalent classes (1)\n  heart disease\n")
    assert out.endswith("direct subclasses (1)\n  Pericarditis\ninstances (1)\n  case1\n")
    result = json.loads(surnia("ask", "clinic.ofn", "--expression", "site some Heart", "--json").out)
    assert (result["parents"], result["children"]) == ([THING], [EX + "HeartDisease"])
    assert (result["instances"], result["direct_instances"]) == ([EX + "case1"], [])
    assert surnia("ask", "clinic.ofn", "--expression", "Disease and not Illness").out.startswith("unsatisfiable\n")


def test_profile(surnia, write):
    write("one.ofn", "Declaration(Class(:A)) SubClassOf(:A ObjectAllValuesFrom(owl:topObjectProperty :A))", base="")
    profiles = json.loads(surnia("profile", "one.ofn", "--json").out)["profiles"]
    assert (profiles["EL"], profiles["QL"], profiles["DL"]) == (False, False, True)
    assert [surnia("profile", "one.ofn", "--require", each).status for each in ("dl", "EL")] == [0, 1]


def test_several_files_and_standard_input_are_merged(surnia, write, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(document("SubClassOf(:Illness :Bad)").encode())))
    write("more.ofn", "SubClassOf(:Bad :Worse)", base="")
    assert surnia("entails", "clinic.ofn", "-", "more.ofn", "--axiom", "Pericarditis SubClassOf Worse").status == 0


def test_stats_go_to_standard_error(surnia):
    _, out, err = surnia("classify", "clinic.ofn", "--stats")
    assert out == table(TAXONOMY)
    assert err.split()[:2] == ["engine", "el"] and "saturating" in err


def test_version_and_help(surnia):
    assert surnia("--version") == (0, f"surnia {package.__version__}\n", "")
    for command in ("classify", "realize", "check", "entails", "ask", "profile", "convert"):
        assert command in surnia("--help").out
        assert f"example:\n  surnia {command} " in surnia(command, "--help").out


def test_the_statistics_have_the_plan(surnia, write):
    err = surnia(
        "classify", write("dl.ofn", "SubClassOf(:A ObjectUnionOf(:B ObjectAllValuesFrom(:r :C)))"), "--stats"
    ).err
    assert ["plan", "Horn saturation, then the tableau"] in [line.split(maxsplit=1) for line in err.splitlines()]
