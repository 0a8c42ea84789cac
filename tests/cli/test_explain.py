import json
import time
from pathlib import Path

import pytest

import surnia as package
from surnia.cli.commands import check
from surnia.explain import explainer
from tests.support import parse

LINK = ("--axiom", "Pericarditis SubClassOf 'heart disease'")
ODD = "DisjointClasses(:Heart :Disease)\nSubClassOf(:Odd :Heart)\nSubClassOf(:Odd :Disease)\nSubClassOf(:Odder :Odd)"
BAD = "DisjointClasses(:Pericarditis :Illness)"


def test_an_entailment_has_a_justification_a_proof_and_a_repair(surnia, write):
    write("small.ofn", "SubClassOf(:B :C)\nSubClassOf(:C :D)\nSubClassOf(:A :B)", base="")
    expected = """entailed: A SubClassOf D
  justification (3 axioms):
    1. A SubClassOf B  [small.ofn:5]
    2. B SubClassOf C  [small.ofn:3]
    3. C SubClassOf D  [small.ofn:4]
  proof:
    4. A SubClassOf C  [subclass: 1, 2]
    5. A SubClassOf D  [subclass: 4, 3]

a smallest repair (remove 1 axiom):
  - A SubClassOf B  [small.ofn:5]
"""
    arguments = ("explain", "small.ofn", "--axiom", "A SubClassOf D")
    assert surnia(*arguments) == (0, expected, "")
    assert surnia(*arguments, "--brief").out == expected[: expected.index("  proof")]
    assert surnia("explain", "small.ofn", "--axiom", "A ⊑ D").out == expected
    assert "1. A ⊑ B" in surnia(*arguments, "--notation", "dl").out
    assert "1. `A SubClassOf B` (small.ofn:5)" in surnia(*arguments, "--format", "md").out


def test_json(surnia):
    status, out, _ = surnia("explain", "clinic.ofn", *LINK, "--json", "--max", "2")
    content = json.loads(out)
    assert (status, content["entailed"], content["complete"], content["engine"]) == (0, True, True, "el")
    (justification,) = content["findings"][0]["justifications"]
    assert justification["minimal"] and [each["line"] for each in justification["axioms"]] == [5, 4, 8, 6]
    assert justification["proof"][-1]["axiom"] == content["findings"][0]["axiom"]
    assert content["repair"]["smallest"] and len(content["repair"]["axioms"]) == 1


@pytest.mark.parametrize("name", ["why.ofn", "why.owl", "why.omn"])
def test_an_ontology_file_holds_one_justification(surnia, write, name):
    write("odd.ofn", ODD + "\nSubClassOf(:Other owl:Nothing)")
    assert surnia("explain", "odd.ofn", "-o", name) == (0, "", "")
    written = {each for each in package.load(name) if name == "why.ofn" or isinstance(each, package.model.LogicalAxiom)}
    assert written == parse(ODD.rpartition("\n")[0])


def test_inconsistency(surnia, write):
    write("bad.ofn", BAD)
    for question in ((), LINK):
        status, out, _ = surnia("explain", "bad.ofn", *question)
        assert status == 1 and out.startswith("inconsistent\n") and "case1 Type Pericarditis" in out
    assert surnia("explain", "bad.ofn", "-o", "why.ofn").status == 1
    assert len(why := package.load("why.ofn")) == 4 and not package.Reasoner(why).is_consistent()


def test_nothing_to_justify(surnia):
    assert surnia("explain", "clinic.ofn") == (0, "consistent, and no class is unsatisfiable\n", "")
    status, out, _ = surnia("explain", "clinic.ofn", "--axiom", "Heart SubClassOf Disease")
    assert status == 1 and out.startswith("not entailed")
    status, _, err = surnia("explain", "clinic.ofn", "--axiom", "Heart SubClassOf Disease", "-o", "why.ofn")
    assert status == 1 and "not entailed" in err and not Path("why.ofn").exists()


def test_an_axiom_that_follows_has_no_picture(surnia):
    status, out, err = surnia("explain", "clinic.ofn", *LINK, "-o", "why.svg")
    assert status == 0 and out.startswith("entailed") and "no counter-model" in err and not Path("why.svg").exists()


@pytest.mark.parametrize(
    "arguments",
    [
        ("--max", "0"),
        ("--notation", "x"),
        ("-o", "x.svg"),
        ("-o", "x.tsv"),
        ("--max", "2", "-o", "x.ofn"),
        ("--axiom", ""),
    ],
)
def test_bad_usage(surnia, arguments):
    status, out, err = surnia("explain", "clinic.ofn", *arguments)
    assert (status, out) == (2, "") and "error" in err


def test_a_justification_that_may_not_be_minimal_is_incomplete(surnia, write):
    odd = "SubClassOf(:A ObjectIntersectionOf(:B DataSomeValuesFrom(:p :odd) DataAllValuesFrom(:p xsd:string)))"
    write("odd.ofn", f"{odd} SubClassOf(:B owl:Nothing)", base="")
    status, _, err = surnia("explain", "odd.ofn", "--axiom", "A SubClassOf owl:Nothing", "-o", "why.ofn")
    assert status == 3 and "may not be minimal" in err and "not proved minimal" in Path("why.ofn").read_text()


def test_check_gives_the_first_explanation(surnia, write):
    write("odd.ofn", ODD)
    status, out, err = surnia("check", "odd.ofn")
    verdict, why = out.split("\n\n")
    assert status == 1 and why.startswith("Odd is unsatisfiable, and makes 1 other class so")
    assert "Odd SubClassOf Heart" in why and "`surnia explain odd.ofn`" in err
    assert surnia("check", "odd.ofn", "--no-explanation")[:2] == (1, verdict + "\n")
    assert len(json.loads(surnia("check", "odd.ofn", "--json").out)["explanation"]["justifications"][0]["axioms"]) == 3
    write("bad.ofn", BAD)
    status, out, _ = surnia("check", "bad.ofn")
    assert status == 1 and out.startswith("inconsistent\n\n") and "case1 Type Pericarditis" in out


def test_the_verdict_of_check_stands_when_its_budget_runs_out(surnia, write, monkeypatch):
    monkeypatch.setattr(check, "_LEAST_SECONDS", 0)
    monkeypatch.setattr(check, "_TIMES", 0)
    status, out, err = surnia("check", write("bad.ofn", BAD))
    assert (status, out) == (1, "inconsistent\n") and "no time" in err and "surnia explain bad.ofn" in err


def test_the_verdict_of_check_stands_when_the_time_limit_ends_the_explanation(surnia, write, monkeypatch):
    def endless(tasks, *_, **__):
        tasks.monitor.limits._limit = (60, time.monotonic() - 1)
        tasks.monitor.limits.check()

    monkeypatch.setattr(explainer, "explain", endless)
    assert surnia("check", write("bad.ofn", BAD), "--timeout", "60")[:2] == (1, "inconsistent\n")


@pytest.mark.parametrize(
    "command",
    [["classify"], ["realize"], ["ask", "--expression", "Heart"], ["entails", *LINK], ["query", "--query", "ASK {}"]],
    ids=lambda command: command[0],
)
def test_other_commands_point_to_the_explanation(surnia, write, command):
    status, _, err = surnia(*command, write("my bad.ofn", BAD))
    assert status == 1 and "surnia explain" in err
