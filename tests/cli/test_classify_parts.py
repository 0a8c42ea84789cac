"""`classify --root`, and its pictures."""

import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from surnia.cli.commands import classify


def texts(path):
    return [each.text for each in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


def links(dot):
    labels = dict(re.findall(r'(n\d+) \[label="([^"]*)"', dot))
    return {(labels[a], labels[b], bool(dashed)) for a, b, dashed in re.findall(r"(n\d+) -> (n\d+)( .*dashed)?", dot)}


def test_a_root_gives_a_tree_even_in_a_pipe(surnia):
    tree = ["2 classes below, 2 direct links", "Disease ≡ Illness", "└─ heart disease", "   └─ Pericarditis"]
    assert surnia("classify", "clinic.ofn", "--root", "Illness").out.splitlines() == tree
    assert surnia("classify", "clinic.ofn", "--root", "Illness", "--depth", "1").out.endswith("disease (1 below)\n")
    assert surnia("classify", "clinic.ofn", "--properties", "--root", "measure").out.endswith("\nmeasure\n└─ age\n")


def test_an_unsatisfiable_root(surnia, write):
    file = write("bad.ofn", "SubClassOf(:Never owl:Nothing)")
    assert surnia("classify", file, "--root", "Never").out == "unsatisfiable\nNothing ≡ Never\n"
    for root in (["--root", "Never"], []):
        assert surnia("classify", file, *root, "-o", "x.svg").status == 0 and "≡ Never" in texts("x.svg")


def test_inferred_links_are_dashed(surnia):
    assert surnia("classify", "clinic.ofn", "--root", "Disease", "-o", "x.dot").status == 0
    assert links(Path("x.dot").read_text()) == {
        ("heart disease", "Disease\\n≡ Illness", False),
        ("Pericarditis", "heart disease", True),
    }
    assert ("partOf", "near", False) in links(surnia("classify", "clinic.ofn", "--properties", "--format", "dot").out)


def test_a_picture_has_only_what_is_below_its_root(surnia):
    assert surnia("classify", "clinic.ofn", "--root", "heart disease", "-o", "x.svg").status == 0
    assert texts("x.svg") == ["heart disease", "Pericarditis", "Dashed links are inferred."]


def test_a_large_picture_says_that_it_is_cut(surnia, write, monkeypatch):
    monkeypatch.setattr(classify, "_BOXES", 10)
    file = write("big.ofn", "".join(f"SubClassOf(:C{at} :C{at // 2})" for at in range(2, 32)), base="")
    assert "Only 6 of 30 are drawn" in surnia("classify", file, "--root", "C1", "-o", "x.svg").err
    assert texts("x.svg").count("(6 below)") == 4 and texts("x.svg")[-1].startswith("Only 6 of 30")
    assert not surnia("classify", file, "--root", "C1", "--depth", "4", "-o", "x.svg").err
    assert len(texts("x.svg")) == 31 == len(links(surnia("classify", file, "--format", "dot").out))


@pytest.mark.parametrize(
    ("axioms", "status", "note"),
    [
        ("Import(<urn:missing>)", 3, "This hierarchy may be incomplete."),
        ("ClassAssertion(owl:Nothing :a)", 1, "inconsistent"),
    ],
)
def test_a_picture_tells_what_is_wrong(surnia, write, axioms, status, note):
    assert surnia("classify", write("o.ofn", "", axioms), "-o", "x.svg").status == status
    assert texts("x.svg")[-1] == note


@pytest.mark.parametrize(
    ("arguments", "message"), [("Diseas -o x.svg", "did you mean Disease"), ("Disease -o x.tsv", "trees and pictures")]
)
def test_bad_usage(surnia, arguments, message):
    outcome = surnia("classify", "clinic.ofn", "--root", *arguments.split())
    assert outcome.status == 2 and message in outcome.err and not list(Path().glob("x.*"))
