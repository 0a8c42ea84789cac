"""The corners of OWL 2 EL: each premise implies the conclusion, and none does without any one of its axioms."""

import pytest

import surnia
from tests.differential import subject
from tests.oracles import saturation
from tests.oracles.syntax import parse

# The last axiom of each is the conclusion.
CASES = {
    "a nominal learns from a class only if that has an instance": """
        SubClassOf(:A ObjectSomeValuesFrom(:r ObjectIntersectionOf(ObjectOneOf(:a) :B)))
        SubClassOf(:A ObjectHasValue(:s :a))  SubClassOf(ObjectSomeValuesFrom(:s :B) :C)
        SubClassOf(:A :C)""",
    "an instance can contradict an assertion": """
        SubClassOf(:A ObjectSomeValuesFrom(:r ObjectIntersectionOf(ObjectOneOf(:a) :B)))
        ObjectPropertyAssertion(:s :b :a)  DisjointClasses(ObjectOneOf(:b) ObjectSomeValuesFrom(:s :B))
        SubClassOf(:A owl:Nothing)""",
    "an instance can set off a key": """
        SubClassOf(:A ObjectSomeValuesFrom(:r ObjectIntersectionOf(ObjectOneOf(:a) DataHasValue(:p "a"))))
        DataPropertyAssertion(:p :b "a")  HasKey(owl:Thing () (:p))
        SubClassOf(:A ObjectHasValue(:r :b))""",
    "one key sets off another": """
        HasKey(owl:Thing () (:p))  DataPropertyAssertion(:p :c "1"^^xsd:integer)
        DataPropertyAssertion(:p :d "1.0"^^xsd:decimal)  HasKey(owl:Thing (:r) ())
        ObjectPropertyAssertion(:r :a :c)  ObjectPropertyAssertion(:r :b :d)
        SameIndividual(:a :b)""",
    "an edge between equals is a loop": """
        ObjectPropertyAssertion(:r :a :b)  SameIndividual(:a :b)  SubObjectPropertyOf(:r :s)
        ClassAssertion(ObjectHasSelf(:s) :a)""",
    "a loop has the range": """
        SubClassOf(:A ObjectHasSelf(:r))  SubObjectPropertyOf(:r :s)  ObjectPropertyRange(:s :B)
        SubClassOf(:A :B)""",
    "a reflexive property drops out of a chain": """
        ReflexiveObjectProperty(:s)  SubObjectPropertyOf(ObjectPropertyChain(:r :s :r) :t)
        SubObjectPropertyOf(ObjectPropertyChain(:r :r) :t)""",
    "the top property reaches an individual": """
        ClassAssertion(ObjectSomeValuesFrom(:r :B) :a)  SubObjectPropertyOf(owl:topObjectProperty :u)
        SubClassOf(owl:Thing ObjectSomeValuesFrom(:u :B))""",
    "the top property in a chain": """
        SubObjectPropertyOf(ObjectPropertyChain(:r owl:topObjectProperty) :u)
        SubClassOf(owl:Thing ObjectSomeValuesFrom(:r owl:Thing))
        SubObjectPropertyOf(owl:topObjectProperty :u)""",
    "the bottom property above a chain": """
        SubObjectPropertyOf(ObjectPropertyChain(:r :s) owl:bottomObjectProperty)
        ObjectPropertyRange(:r ObjectSomeValuesFrom(:s :A))
        SubObjectPropertyOf(:r owl:bottomObjectProperty)""",
    "a functional property hands its value down": """
        FunctionalDataProperty(:o)  SubDataPropertyOf(:p :o)  SubDataPropertyOf(:q :o)
        DataPropertyAssertion(:p :a "2"^^xsd:integer)  ClassAssertion(DataSomeValuesFrom(:q xsd:decimal) :a)
        DataPropertyAssertion(:q :a "2"^^xsd:integer)""",
    "a data domain where rdfs:Literal is never named": """
        DataPropertyDomain(:p :A)  DataPropertyAssertion(:p :a "a")
        ClassAssertion(:A :a)""",
    "a class disjoint with its definition": """
        EquivalentClasses(:A ObjectSomeValuesFrom(:r :B))  DisjointClasses(:A :C ObjectSomeValuesFrom(:r :B))
        SubClassOf(:A owl:Nothing)""",
    "owl:Thing has a definition": """
        EquivalentClasses(owl:Thing ObjectSomeValuesFrom(:r :B))  ObjectPropertyDomain(:r :A)
        SubClassOf(owl:Thing :A)""",
}


@pytest.mark.parametrize("name", CASES)
def test_each_axiom_is_needed_and_all_are_enough(name):
    *premise, conclusion = parse(CASES[name])
    for left_out in [None, *premise]:
        axioms = [axiom for axiom in premise if axiom != left_out]
        assert saturation.entails(axioms, conclusion) == (left_out is None)
        for engine in ("el", "dl"):
            found = subject.reasoner(axioms, engine=engine).entails(subject.axiom(conclusion))
            assert found == (left_out is None), (engine, left_out)


@pytest.mark.parametrize(
    ("filler", "holds"), [("xsd:string", True), ("DataIntersectionOf(xsd:string xsd:integer)", False)]
)
def test_the_top_data_property_has_a_value_in_each_range_that_has_one(filler, holds):
    (question,) = parse(f"SubClassOf(:A DataSomeValuesFrom(owl:topDataProperty {filler}))")
    assert subject.reasoner([], engine="el").entails(subject.axiom(question)) == holds


def test_a_cycle_of_witnesses_is_no_loop():
    axioms = parse("SubClassOf(:A ObjectSomeValuesFrom(:r :A)) SubClassOf(ObjectHasSelf(:r) :B)")
    assert subject.short(subject.reasoner(axioms, engine="el").classify().ancestors("A")) == {"owl:Thing"}


def test_a_range_that_breaks_the_condition_on_chains_is_a_reason():
    axioms = parse("""SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t)  ObjectPropertyRange(:t :A)
        ObjectPropertyAssertion(:r :a :b)  ObjectPropertyAssertion(:s :b :c)""")
    forced = subject.reasoner(axioms, engine="el").realize()
    assert [reason.axiom for reason in forced.reasons] == [subject.axiom(axioms[1])]
    assert subject.short(subject.reasoner(axioms).instances("A")) == {":c"}


def test_a_range_that_meets_it_only_by_inference_is_none():
    axioms = parse("""SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t)  ObjectPropertyRange(:t :A)
        ObjectPropertyRange(:s :B)  SubClassOf(:B :A)""")
    taxonomy = subject.reasoner(axioms).classify()
    assert (taxonomy.engine, taxonomy.complete) == ("el", True)


def test_what_is_outside_el_is_set_aside_and_gives_no_false_no():
    axioms = parse("SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B :D) SubClassOf(:C :D)")
    reasoner = subject.reasoner(axioms, engine="el")
    assert [reason.axiom for reason in reasoner.classify().reasons] == [subject.axiom(axioms[0])]
    assert reasoner.entails("B SubClassOf D")
    with pytest.raises(surnia.UnknownAnswerError, match="ObjectUnionOf"):
        reasoner.entails("A SubClassOf D")


def test_the_reason_for_a_key_names_what_is_outside_el_in_its_list():
    (reason,) = subject.reasoner(parse("HasKey(:C (ObjectInverseOf(:s)) ())"), engine="el").classify().reasons
    assert reason.cause == "ObjectInverseOf is outside OWL 2 EL"
