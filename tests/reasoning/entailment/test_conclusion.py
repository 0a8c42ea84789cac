"""Whole conclusions, whose anonymous individuals are existential."""

import pytest

import surnia
from tests.support import parse

PREMISE = """
    ClassAssertion(ObjectSomeValuesFrom(:r ObjectIntersectionOf(:A ObjectSomeValuesFrom(:s :B))) :a)
    ClassAssertion(ObjectSomeValuesFrom(:r :C) :a)
    ObjectPropertyAssertion(:r :b _:known)  ObjectPropertyAssertion(:r :c _:known)
    ObjectPropertyAssertion(:s _:known :a)  DataPropertyAssertion(:p _:known "1"^^xsd:integer)
"""


def entails(conclusion, engine="auto", premise=PREMISE):
    return surnia.Reasoner(surnia.Ontology(parse(premise)), engine=engine, timeout=20).entails(parse(conclusion))


@pytest.mark.parametrize("engine", ["auto", "dl"])
@pytest.mark.parametrize(
    ("conclusion", "follows"),
    [
        ("", True),
        ('Declaration(Class(:New)) AnnotationAssertion(rdfs:label :A "a")', True),
        ("ClassAssertion(owl:Thing _:x)", True),
        ("ClassAssertion(:B _:x)", True),
        ("ClassAssertion(:D _:x)", False),
        ("ClassAssertion(:A _:x) ClassAssertion(:C _:y)", True),
        ("ClassAssertion(:A _:x) ClassAssertion(:C _:x)", False),
        ("ObjectPropertyAssertion(:r :a _:x) ObjectPropertyAssertion(:s _:x _:y) ClassAssertion(:B _:y)", True),
        ("ObjectPropertyAssertion(:r :a _:x) ObjectPropertyAssertion(:s _:x _:y) ClassAssertion(:C _:x)", False),
        ("ObjectPropertyAssertion(ObjectInverseOf(:s) _:y _:x) ClassAssertion(:A _:x)", True),
        ("ObjectPropertyAssertion(:s _:y _:x) ClassAssertion(:A _:x)", False),
        ("ObjectPropertyAssertion(:r :b _:x) ObjectPropertyAssertion(:r :c _:x)", True),
        ("ObjectPropertyAssertion(:r :b _:x) ObjectPropertyAssertion(:r :a _:x)", False),
        ("ObjectPropertyAssertion(:r _:y _:x) ObjectPropertyAssertion(:r _:z _:x) ClassAssertion(:A _:x)", True),
        ('ObjectPropertyAssertion(:s _:x :a) DataPropertyAssertion(:p _:x "1.0"^^xsd:decimal)', True),
        ('ObjectPropertyAssertion(:s _:x :b) DataPropertyAssertion(:p _:x "1.0"^^xsd:decimal)', False),
        ("ClassAssertion(:A _:known)", True),
        ("ObjectPropertyAssertion(:r :b _:known) ClassAssertion(:A _:known)", False),
        ("ClassAssertion(:B _:x) SubClassOf(:A :B)", False),
        ("SubClassOf(Annotation(rdfs:seeAlso _:x) :A owl:Thing)", True),
    ],
)
def test_conclusion(conclusion, follows, engine):
    assert entails(conclusion, engine) == follows


@pytest.mark.parametrize(
    "conclusion",
    [
        "ObjectPropertyAssertion(:r _:x _:x)",
        "ObjectPropertyAssertion(:r _:x _:y) ObjectPropertyAssertion(:s _:x _:y)",
        "DifferentIndividuals(_:x :a)",
    ],
)
def test_anonymous_individuals_that_owl_2_dl_forbids_give_no_verdict(conclusion):
    with pytest.raises(surnia.UnknownAnswerError):
        entails(conclusion)


def test_an_ontology_entails_itself():
    assert entails(PREMISE)


def test_a_contradiction_entails_everything():
    assert entails("SubClassOf(:A :B) ClassAssertion(:C _:x)", premise="ClassAssertion(owl:Nothing :a)")
