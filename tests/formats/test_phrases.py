"""Typed text, in each notation."""

import pytest

import surnia
from surnia import model as m
from surnia.formats.phrases import term_of
from surnia.model.names import Names
from tests.support import EX, parse, store_of

NAMES = Names(store_of('SubClassOf(:A ObjectSomeValuesFrom(:r :B)) AnnotationAssertion(rdfs:label :B "a bee")'))
(AXIOM,) = parse("SubClassOf(:A ObjectSomeValuesFrom(:r :B))")


@pytest.mark.parametrize("text", ["r some 'a bee'", "∃r.B", " ObjectSomeValuesFrom (:r\n:B) ", str(AXIOM.super_class)])
def test_an_expression(text):
    assert term_of(text, NAMES, m.ClassExpression) == term_of(text, NAMES, m.Term) == AXIOM.super_class


@pytest.mark.parametrize("text", ["A SubClassOf r some B", "A ⊑ ∃r.B", "SubClassOf(:A ObjectSomeValuesFrom(:r :B))"])
def test_an_axiom(text):
    assert term_of(text, NAMES, m.Axiom) == AXIOM


def test_a_property():
    sort, role = m.ObjectPropertyExpression | m.DataProperty, m.ObjectInverseOf(m.ObjectProperty(EX + "r"))
    assert {term_of(text, NAMES, sort) for text in ("inverse r", "r⁻", "ObjectInverseOf(:r)")} == {role}


@pytest.mark.parametrize("text", ["A SubClassOf Bee", "A ⊑ Bee", "SubClassOf(:A :Bee)"])
def test_a_misspelt_name_is_not_taken_for_a_new_one(text):
    with pytest.raises(surnia.UnknownNameError, match="Bee"):
        term_of(text, NAMES, m.Axiom)
    assert term_of("Declaration(Class(:Bee))", NAMES, m.Axiom).entity.iri == EX + "Bee"


@pytest.mark.parametrize(
    ("text", "sort", "message"),
    [
        ("SubClassOf(:A :B) SubClassOf(:B :A)", m.Axiom, "several axioms"),
        ("SubClassOf(:A :B)", m.ClassExpression, "expected a class expression"),
        ("ObjectSomeValuesFrom(:r :B)", m.Axiom, "expected an axiom"),
        ("ObjectSomeValuesFrom(:r :B) :A) SubClassOf(:A", m.ClassExpression, "several axioms"),
        ("SubClassOf(:A)", m.Axiom, "takes 2 arguments"),
        ("SubClassOf(:A :B", m.Axiom, "too few closing"),
        ("SubClassOf(:A x:B)", m.Axiom, "prefix"),
        (7, m.Axiom, "expected an axiom"),
    ],
)
def test_a_refusal(text, sort, message):
    with pytest.raises(surnia.InputError, match=message):
        term_of(text, NAMES, sort)
