"""The exit statuses 1, 2 and 3, and what is said with them."""

import json
import os
from pathlib import Path

import pytest

import surnia as package
from tests.support import document

QUESTIONS = [["classify"], ["realize"], ["check"], ["ask", "--expression", "Heart"]]
ENTAILS = ["entails", "--axiom", "Heart SubClassOf Disease"]
NOT_SIMPLE = "TransitiveObjectProperty(:partOf)\nFunctionalObjectProperty(:partOf)"


@pytest.mark.parametrize("command", QUESTIONS, ids=lambda command: command[0])
def test_an_inconsistent_ontology(surnia, write, command):
    write("bad.ofn", "DisjointClasses(:Pericarditis :Illness)")
    unexplained = ["--no-explanation"] * (command == ["check"])
    assert surnia(*command, "bad.ofn", *unexplained)[:2] == (1, "inconsistent\n")
    status, out, _ = surnia(*command, "bad.ofn", "--json")
    assert (status, json.loads(out)["consistent"]) == (1, False)


def test_an_inconsistent_ontology_in_files(surnia, write):
    write("bad.ofn", "DisjointClasses(:Pericarditis :Illness)")
    for name in ("out.tsv", "out.ttl"):
        said = "the ontology is inconsistent\nhint: `surnia explain bad.ofn` shows why\n"
        assert surnia("classify", "bad.ofn", "-o", name) == (1, "", said)
    assert Path("out.tsv").read_text() == "inconsistent\n"
    assert not package.Reasoner(package.load("out.ttl")).is_consistent()
    status, out, err = surnia(*ENTAILS, "bad.ofn")
    assert (status, out) == (1, "entailed\n") and "inconsistent" in err


@pytest.mark.parametrize("command", [*QUESTIONS, ENTAILS], ids=lambda command: command[0])
def test_an_axiom_set_aside_is_reported(surnia, write, command):
    write("odd.ofn", NOT_SIMPLE)
    status, out, err = surnia(*command, "odd.ofn")
    assert status == 3 and out and "incomplete" in err and "odd.ofn:14" in err
    assert surnia(*command, "odd.ofn", "--allow-incomplete").status == (command is ENTAILS)
    assert "odd.ofn" not in (quiet := surnia(*command, "odd.ofn", "--quiet").err) and "incomplete" in quiet
    result = json.loads(surnia(*command, "odd.ofn", "--json").out)
    (reason,) = result["reasons"]
    assert not result["complete"] and reason["axiom"].startswith("FunctionalObjectProperty(")


def test_what_is_proved_stands_whatever_was_set_aside(surnia, write):
    write("odd.ofn", NOT_SIMPLE + " SubClassOf(:Odd owl:Nothing)")
    assert surnia("entails", "odd.ofn", "--axiom", "Pericarditis SubClassOf Illness") == (0, "entailed\n", "")
    assert surnia("check", "odd.ofn").status == 1


def test_an_incomplete_document_says_so(surnia, write):
    assert surnia("classify", write("odd.ofn", NOT_SIMPLE), "-o", "out.ofn").status == 3
    assert "may be incomplete" in Path("out.ofn").read_text()


def test_a_missing_import(surnia):
    Path("part.ofn").write_text(document("Import(<urn:example:absent>) SubClassOf(:A :B)"))
    status, out, err = surnia("classify", "part.ofn")
    assert status == 3 and "subClassOf" in out and "urn:example:absent" in err
    assert surnia("entails", "part.ofn", "--conclusion", "part.ofn").status == 3


def test_a_forced_engine_that_cannot_take_the_question(surnia):
    status, out, err = surnia("entails", "clinic.ofn", "--engine", "el", "--axiom", "Heart SubClassOf not Disease")
    assert (status, out) == (3, "unknown\n") and "beyond the EL engine" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "COMMAND"),
        ("clasify clinic.ofn", "invalid choice"),
        ("classify", "FILE"),
        ("classify clinic.owl", "did you mean clinic.ofn?"),
        ("classify .", "this is a folder"),
        ("classify clinic.ofn --threads 0", "not a positive whole number"),
        ("classify clinic.ofn --timeout nan", "not a positive number"),
        ("classify clinic.ofn --max-memory lots", "such as 500M"),
        ("classify clinic.ofn --engine elk", "there is no engine 'elk'"),
        ("classify clinic.ofn --format xlsx", "unknown format xlsx"),
        ("classify clinic.ofn -o out.xlsx", "cannot tell the format"),
        ("classify clinic.ofn -o nowhere/out.tsv", "no such folder"),
        ("classify clinic.ofn --catalog absent.xml", "absent.xml"),
        ("check clinic.ofn -o out.ttl", "cannot tell the format"),
        ("entails clinic.ofn", "--axiom"),
        ("entails clinic.ofn --axiom Heart", "error: "),
        ("entails clinic.ofn --conclusion absent.ofn", "absent.ofn: no such file"),
        ("ask clinic.ofn --expression Pericarditys", "did you mean Pericarditis"),
        ("ask clinic.ofn --expression=", "error: "),
        ("profile clinic.ofn --require RDF", "invalid choice"),
        ("classify clinic.ofn --depth 1 -o out.tsv", "--depth is for trees and pictures"),
        ("check clinic.ofn --spark local", "no mapping"),
        ("convert clinic.ofn --json", "with -o OUT"),
        ("reason clinic.ofn -o out.ofn --json relax", "with -o OUT"),
        ("extract clinic.ofn --term Heart --output-iri module", "not an IRI"),
        ("extract clinic.ofn --term Heart --output-iri http://e/\udcff", "not an IRI"),
    ],
)
def test_bad_usage(surnia, arguments, message):
    status, out, err = surnia(*arguments.split())
    assert (status, out) == (2, "") and message in err
    assert os.listdir() == ["clinic.ofn"]


@pytest.mark.parametrize(
    "arguments",
    ["convert -o out.ttl", "extract --term Heart -o out.ofn", "reason -o out.ofn", "materialize -o out.nt"],
    ids=lambda arguments: arguments.split()[0],
)
def test_json_tells_whether_a_result_in_another_format_is_complete(surnia, write, arguments):
    command, *options = arguments.split()
    output = Path(options[-1])
    status, out, _ = surnia(command, "clinic.ofn", *options, "--json", "--timeout", "1e-6")
    assert (status, json.loads(out)["complete"], output.exists()) == (3, False, False)

    write("whole.ofn", "SubClassOf(:Heart :Organ)", base="")
    status, out, _ = surnia(command, "whole.ofn", *options, "--json")
    assert (status, json.loads(out)["complete"]) == (0, True) and "Heart" in output.read_text()

    write("part.ofn", "Import(<urn:absent>) SubClassOf(:Heart :Organ)", base="")
    status, out, _ = surnia(command, "part.ofn", *options, "--json")
    (reason,) = json.loads(out)["reasons"]
    assert (status, json.loads(out)["status"], json.loads(out)["complete"]) == (3, 3, False) and "import" in reason[
        "cause"
    ]


def test_bad_input_leaves_an_earlier_result(surnia, write):
    Path("out.tsv").write_text("earlier")
    status, out, err = surnia(
        "classify", "clinic.ofn", write("typo.ofn", "SubclassOf(:A :B)", base=""), "-o", "out.tsv"
    )
    assert (status, out) == (2, "")
    assert err == "error: typo.ofn:3:1: unknown keyword SubclassOf\n  hint: did you mean SubClassOf?\n"
    assert Path("out.tsv").read_text() == "earlier"


def test_a_folder_in_the_place_of_the_output(surnia):
    os.mkdir("out.tsv")
    status, _, err = surnia("classify", "clinic.ofn", "-o", "out.tsv")
    assert status == 2 and "out.tsv: cannot be written" in err


@pytest.mark.parametrize("place", ["", "--db=", "--engine=", "--threads="])
def test_the_password_in_a_misplaced_url_is_not_shown(surnia, place):
    status, out, err = surnia("classify", "clinic.ofn", f"{place}postgresql://ann:secret@127.0.0.1/clinic")
    assert status == 2
    assert "ann:***@" in err and "secret" not in out + err
