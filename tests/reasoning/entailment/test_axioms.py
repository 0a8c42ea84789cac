"""For every kind of axiom: a premise that implies it without stating it, and one that just fails to."""

import pytest

from surnia import model as m
from surnia.model.term import constructors
from tests.differential import subject
from tests.oracles import finite_models
from tests.oracles.syntax import parse

X, Y, V = "Variable(:x)", "Variable(:y)", "Variable(:v)"
ONE, TWO = '"1"^^xsd:integer', '"2"^^xsd:integer'

# The conclusion, the common part of the premise, what makes it follow, and what does not.
CASES = [
    ("SubClassOf(:A :C)", "SubClassOf(:A :B)", "SubClassOf(:B :C)", "SubClassOf(:C :B)"),
    ("EquivalentClasses(:A :B :C)", "EquivalentClasses(:A :B) SubClassOf(:B :C)", "SubClassOf(:C :A)", ""),
    (
        "DisjointClasses(:A :B :C)",
        "DisjointClasses(:A :B) DisjointClasses(:B :C)",
        "SubClassOf(:A ObjectComplementOf(:C))",
        "",
    ),
    ("DisjointUnion(:A :B :C)", "EquivalentClasses(:A ObjectUnionOf(:B :C))", "DisjointClasses(:B :C)", ""),
    ("DisjointUnion(:A :B :C)", "DisjointUnion(:D :B :C) SubClassOf(:D :A)", "SubClassOf(:A :D)", ""),
    (
        "SubObjectPropertyOf(:r :s)",
        "ObjectPropertyRange(:r ObjectOneOf(:a))",
        "ObjectPropertyDomain(:r ObjectHasValue(:s :a))",
        "ObjectPropertyDomain(:r ObjectHasValue(:s :b))",
    ),
    (
        "SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t)",
        "TransitiveObjectProperty(:t) SubObjectPropertyOf(:r :t)",
        "SubObjectPropertyOf(:s :t)",
        "SubObjectPropertyOf(ObjectInverseOf(:s) :t)",
    ),
    ("EquivalentObjectProperties(:r :s)", "SubObjectPropertyOf(:r :s)", "SubObjectPropertyOf(:s :r)", ""),
    (
        "DisjointObjectProperties(:r :s)",
        "ObjectPropertyRange(:r :A) ObjectPropertyRange(:s :B)",
        "DisjointClasses(:A :B)",
        "",
    ),
    (
        "InverseObjectProperties(:r :s)",
        "SubObjectPropertyOf(:r ObjectInverseOf(:s))",
        "SubObjectPropertyOf(:s ObjectInverseOf(:r))",
        "",
    ),
    (
        "ObjectPropertyDomain(:r :A)",
        "SubObjectPropertyOf(:r :s)",
        "ObjectPropertyDomain(:s :A)",
        "ObjectPropertyRange(:s :A)",
    ),
    ("ObjectPropertyRange(:r :A)", "ObjectPropertyRange(:r :B)", "SubClassOf(:B :A)", "SubClassOf(:A :B)"),
    (
        "FunctionalObjectProperty(:r)",
        "",
        "ObjectPropertyRange(:r ObjectOneOf(:a))",
        "ObjectPropertyDomain(:r ObjectOneOf(:a))",
    ),
    (
        "InverseFunctionalObjectProperty(:r)",
        "",
        "ObjectPropertyDomain(:r ObjectOneOf(:a))",
        "ObjectPropertyRange(:r ObjectOneOf(:a))",
    ),
    (
        "ReflexiveObjectProperty(:r)",
        "SubClassOf(owl:Thing ObjectSomeValuesFrom(:r owl:Thing))",
        "SubClassOf(owl:Thing ObjectOneOf(:a))",
        "TransitiveObjectProperty(:r)",
    ),
    ("IrreflexiveObjectProperty(:r)", "", "AsymmetricObjectProperty(:r)", "SymmetricObjectProperty(:r)"),
    ("SymmetricObjectProperty(:r)", "InverseObjectProperties(:r :s)", "SubObjectPropertyOf(:r :s)", ""),
    (
        "AsymmetricObjectProperty(:r)",
        "ObjectPropertyDomain(:r :A) ObjectPropertyRange(:r :B)",
        "DisjointClasses(:A :B)",
        "IrreflexiveObjectProperty(:r)",
    ),
    (
        "TransitiveObjectProperty(:r)",
        "TransitiveObjectProperty(:s)",
        "InverseObjectProperties(:r :s)",
        "SubObjectPropertyOf(:r :s)",
    ),
    (
        "SubDataPropertyOf(:p :q)",
        f"DataPropertyDomain(:p DataHasValue(:q {ONE}))",
        'DataPropertyRange(:p DataOneOf("1.0"^^xsd:decimal))',
        f"DataPropertyRange(:p DataOneOf({ONE} {TWO}))",
    ),
    (
        "EquivalentDataProperties(:p :q)",
        "SubDataPropertyOf(:p :q) DataPropertyDomain(:q DataSomeValuesFrom(:p rdfs:Literal))",
        "FunctionalDataProperty(:q)",
        "FunctionalDataProperty(:p)",
    ),
    (
        "DisjointDataProperties(:p :q)",
        "DataPropertyRange(:p xsd:integer)",
        "DataPropertyRange(:q xsd:string)",
        "DataPropertyRange(:q xsd:decimal)",
    ),
    ("DataPropertyDomain(:p :A)", "DataPropertyDomain(:q :A)", "SubDataPropertyOf(:p :q)", "SubDataPropertyOf(:q :p)"),
    (
        "DataPropertyRange(:p xsd:integer)",
        "",
        "DataPropertyRange(:p xsd:nonNegativeInteger)",
        "DataPropertyRange(:p xsd:decimal)",
    ),
    (
        "FunctionalDataProperty(:p)",
        "",
        f"DataPropertyRange(:p DataOneOf({ONE}))",
        "DataPropertyRange(:p xsd:boolean)",
    ),
    (
        "DatatypeDefinition(:kind xsd:nonNegativeInteger)",
        "",
        'DatatypeDefinition(:kind DatatypeRestriction(xsd:integer xsd:minInclusive "0"^^xsd:integer))',
        'DatatypeDefinition(:kind DatatypeRestriction(xsd:integer xsd:minExclusive "0"^^xsd:integer))',
    ),
    ("HasKey(:A (:r) ())", "", "InverseFunctionalObjectProperty(:r)", "FunctionalObjectProperty(:r)"),
    ("HasKey(:A (:r) (:p))", "HasKey(:B () (:p))", "SubClassOf(:A :B)", "SubClassOf(:B :A)"),
    ("HasKey(:A () (:p))", "HasKey(:A () (:q))", "SubDataPropertyOf(:p :q)", "SubDataPropertyOf(:q :p)"),
    ("SameIndividual(:a :b :c)", "SameIndividual(:a :b)", "ClassAssertion(ObjectOneOf(:b) :c)", ""),
    (
        "DifferentIndividuals(:a :b :c)",
        "DifferentIndividuals(:a :b) DifferentIndividuals(:b :c) ClassAssertion(:A :a) ClassAssertion(:B :c)",
        "DisjointClasses(:A :B)",
        "",
    ),
    (
        "ClassAssertion(:A :a)",
        "ClassAssertion(ObjectUnionOf(:A :B) :a)",
        "SubClassOf(:B :A)",
        "DisjointClasses(:A :B)",
    ),
    (
        "ObjectPropertyAssertion(:r :a :c)",
        "ObjectPropertyAssertion(:r :a :b) ObjectPropertyAssertion(:r :b :c)",
        "TransitiveObjectProperty(:r)",
        "SymmetricObjectProperty(:r)",
    ),
    (
        "NegativeObjectPropertyAssertion(:r :b :a)",
        "ObjectPropertyAssertion(:r :a :b)",
        "AsymmetricObjectProperty(:r)",
        "IrreflexiveObjectProperty(:r)",
    ),
    (
        f"DataPropertyAssertion(:p :a {ONE})",
        "",
        'DataPropertyAssertion(:p :a "1.0"^^xsd:decimal)',
        'DataPropertyAssertion(:p :a "1"^^xsd:double)',
    ),
    (
        f"NegativeDataPropertyAssertion(:p :a {ONE})",
        f"DataPropertyAssertion(:p :a {TWO})",
        "FunctionalDataProperty(:p)",
        "",
    ),
    (
        f"DLSafeRule(Body(ObjectPropertyAtom(:r {X} {Y})) Head(ClassAtom(:A {X}) ClassAtom(:B {Y})))",
        "ObjectPropertyDomain(:r :A)",
        "ObjectPropertyRange(:r :B)",
        "ObjectPropertyDomain(:r :B)",
    ),
    (
        f"DLSafeRule(Body(DataPropertyAtom(:p {X} {V})) Head(DataPropertyAtom(:q {X} {V})))",
        "",
        "SubDataPropertyOf(:p :q)",
        "DataPropertyDomain(:p DataSomeValuesFrom(:q rdfs:Literal))",
    ),
    (f"DLSafeRule(Body(ClassAtom(:A {X}) ClassAtom(:B {X})) Head(ClassAtom(:C :a)))", "", "DisjointClasses(:A :B)", ""),
]


def test_every_kind_has_a_case():
    assert {parse(case[0])[0][0] for case in CASES} == {each.__name__ for each in constructors(m.LogicalAxiom)}


@pytest.mark.parametrize("follows", [True, False])
@pytest.mark.parametrize(("conclusion", "common", "enough", "too_little"), CASES, ids=[case[0] for case in CASES])
def test_entailment(conclusion, common, enough, too_little, follows):
    premise, (question,) = parse(f"{common} {enough if follows else too_little}"), parse(conclusion)
    assert finite_models.Search(premise, [question], sizes=(1, 2, 3)).entails(question) == follows
    for engine in ("auto", "dl"):
        assert subject.reasoner(premise, engine=engine).entails(subject.axiom(question)) == follows, engine
