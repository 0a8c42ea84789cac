"""Which links count as inferred, and results in a notebook."""

import io
import itertools
import re
from html import unescape

import pytest

import surnia
from surnia.model.arrays import distinct
from surnia.results import notebook
from surnia.results.outline import Outline
from tests.support import document

MARKUP = "<img src=x> & </td>"
ZOO = f"""
    SubClassOf(:Cat :Pet)  ClassAssertion(:Cat :tom)  SubClassOf(:Never owl:Nothing)
    SubClassOf(:Cat ObjectUnionOf(:Pet :Never))  SubClassOf(:Kitten :Cat)
    AnnotationAssertion(rdfs:label :Cat "{MARKUP}")  AnnotationAssertion(rdfs:label :tom "Tom {MARKUP}")
"""


def reasoner_of(axioms):
    return surnia.Reasoner(surnia.load(io.StringIO(document(axioms))))


def words(result):
    return unescape(re.sub("<[^>]*>", "", result._repr_html_()))


@pytest.mark.parametrize(
    ("axioms", "inferred"),
    [
        ("SubClassOf(:A :B)", ""),
        ("SubClassOf(:A ObjectIntersectionOf(:B ObjectIntersectionOf(:C :D)))", ""),
        ("EquivalentClasses(:A ObjectIntersectionOf(:B :C))", ""),
        ("EquivalentClasses(:A :A2) EquivalentClasses(:B :B2) SubClassOf(:A2 :B2)", ""),
        ("SubClassOf(:A ObjectSomeValuesFrom(:r :C)) ObjectPropertyDomain(:r :B)", "AB"),
        ("EquivalentClasses(:A ObjectUnionOf(:B :C))", "BA CA"),
        ("EquivalentClasses(:A ObjectIntersectionOf(:B :C)) SubClassOf(:D :B) SubClassOf(:D :C)", "DA"),
    ],
)
def test_inferred_links(axioms, inferred):
    outline = Outline(reasoner_of(axioms).classify())
    links = zip(*outline.links(distinct(outline.order.node)[1:]), strict=True)
    assert {outline.label(low) + outline.label(high) for low, high, marked in links if marked} == set(inferred.split())


def test_results_show_labels_as_text():
    reasoner = reasoner_of(ZOO)
    for result, expected in [
        (reasoner.classify(), f"Pet 2 below{MARKUP} 1 belowKittenUnsatisfiable: Never"),
        (reasoner.realize(), f"Tom {MARKUP}{MARKUP}"),
        (reasoner.ask("Pet"), f"children1{MARKUP}"),
        (reasoner.instances("Pet"), f"Tom {MARKUP}"),
        (surnia.profile(reasoner.ontology), f"'{MARKUP}' SubClassOf Never or Pet"),
    ]:
        assert expected in words(result) and "<img" not in result._repr_html_()


def test_an_incomplete_result_says_why():
    reasoner = reasoner_of("Import(<urn:missing>)" + ZOO)
    for result in (reasoner.classify(), reasoner.realize(), reasoner.ask("Pet"), reasoner.instances("Pet")):
        assert "may be incomplete" in words(result) and "urn:missing" in words(result)
    assert "only what could be read" in words(surnia.profile(reasoner.ontology))


@pytest.mark.parametrize("parent", [lambda at: 0, lambda at: at - 1, lambda at: at // 3])
def test_a_large_result_stays_short(parent):
    reasoner = reasoner_of(
        "".join(f"SubClassOf(:C{at} :C{parent(at)}) ClassAssertion(:C0 :i{at})" for at in range(1, 900))
    )
    assert "C0 899 below" in words(reasoner.classify())
    for result in (reasoner.classify(), reasoner.realize(), reasoner.ask("C0"), reasoner.instances("C0")):
        assert len(result._repr_html_()) < 30_000


def test_a_table_reads_only_its_first_rows():
    html = notebook.table(reasoner_of(ZOO).classify(), "T", ["<x>", "y"], ((at, None) for at in itertools.count()))
    assert html.count("<tr>") == 1 + notebook.ROWS and "&lt;x&gt;" in html and "None" not in html
