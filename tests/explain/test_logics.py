"""Ontologies whose one justification is known, in each logic and by each route, among axioms that do not matter."""

import io

import pytest

import surnia
from surnia import model as m
from surnia.explain.justifications import narrowing
from tests.explain.checks import INCONSISTENCY, check_justification, check_proof, repairs
from tests.support import document, parse

NOISE = "\n".join(f"SubClassOf(:N{i} ObjectSomeValuesFrom(:n :N{i + 1})) SubClassOf(:A :N{i})" for i in range(20))
X, Y, V = "Variable(:x)", "Variable(:y)", "Variable(:v)"
ADULT = 'DatatypeRestriction(xsd:integer xsd:minInclusive "18"^^xsd:integer)'

# The justification, and the question; without one the ontology is inconsistent.
CASES = {
    "chain": (
        """SubClassOf(:A ObjectSomeValuesFrom(:r ObjectSomeValuesFrom(:s ObjectSomeValuesFrom(:r :B))))
        SubObjectPropertyOf(ObjectPropertyChain(:r :s :r) :t) SubObjectPropertyOf(:t :u)
        EquivalentClasses(:C ObjectSomeValuesFrom(:u :B))""",
        "A SubClassOf C",
    ),
    "inherited range": (
        """SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubObjectPropertyOf(:r :s) ObjectPropertyRange(:s :D)
        SubClassOf(ObjectSomeValuesFrom(:r :D) :C)""",
        "A SubClassOf C",
    ),
    "property": ("SubObjectPropertyOf(:r :s) SubObjectPropertyOf(:s :t)", "r SubPropertyOf t"),
    "equivalence": ("SubClassOf(:A :B) SubClassOf(:B :C) SubClassOf(:C :A)", "A EquivalentTo C"),
    "long equivalence": (
        f"EquivalentClasses({' '.join(f':E{i}' for i in range(12))}) SubClassOf(:A :E7) SubClassOf(:E3 :C)",
        "A SubClassOf C",
    ),
    "key": (
        """HasKey(:A () (:p)) ClassAssertion(:A :a) ClassAssertion(:A :b)
        DataPropertyAssertion(:p :a "1"^^xsd:integer) DataPropertyAssertion(:p :b "01"^^xsd:integer)""",
        "a SameAs b",
    ),
    "functional data": (
        """FunctionalDataProperty(:p) SubClassOf(:A DataHasValue(:p "x")) ClassAssertion(:A :a)
        DataPropertyAssertion(:p :a "y")""",
        None,
    ),
    "cases": ("SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B :D) SubClassOf(:C :D)", "A SubClassOf D"),
    "counting": (
        """SubClassOf(:A ObjectMinCardinality(3 :r :B)) SubClassOf(:B ObjectOneOf(:a :b))
        ClassAssertion(:A :c)""",
        None,
    ),
    "facets": (
        f"""DatatypeDefinition(:adult {ADULT}) EquivalentClasses(:Adult DataSomeValuesFrom(:age :adult))
        DataPropertyAssertion(:age :a "40"^^xsd:integer)""",
        "a Type Adult",
    ),
    "rule": (
        f"""DLSafeRule(Body(ObjectPropertyAtom(:r {X} {Y}) ClassAtom(:B {Y})) Head(ClassAtom(:C {X})))
        ObjectPropertyAssertion(:r :a :b) ClassAssertion(:D :b) SubClassOf(:D :B)""",
        "a Type C",
    ),
    "a rule needs a name": (
        f"""DLSafeRule(Body(ClassAtom(owl:Thing {X})) Head(ClassAtom(:B {X}))) SubClassOf(:B owl:Nothing)
        Declaration(NamedIndividual(:a))""",
        None,
    ),
    "a name in any axiom": (
        f"""DLSafeRule(Body(ClassAtom(owl:Thing {X})) Head(ClassAtom(:B {X}))) SubClassOf(:B owl:Nothing)
        SubClassOf(:Unrelated ObjectHasValue(:r :a))""",
        None,
    ),
}
IN_EL = ["chain", "inherited range", "property", "equivalence", "long equivalence", "key", "functional data"]


def ontology_of(*parts):
    return surnia.load(io.StringIO(document("\n".join(parts))))


@pytest.mark.parametrize("name", CASES)
def test_the_justification_is_found_and_repaired(name):
    needed, question = CASES[name]
    explanation = surnia.Reasoner(ontology := ontology_of(NOISE, needed)).explain(question, max=3)
    ((axiom, (justification,), _),) = explanation.findings
    assert set(justification) == parse(needed) and explanation.complete
    check_justification(ontology, axiom, justification)
    assert justification.proof or name not in IN_EL
    if justification.proof:
        check_proof(axiom, justification)
    repair = explanation.repair
    assert len(repair) == 1 and repair.smallest and repairs(ontology, repair, [axiom])


def test_a_rule_with_a_built_in_takes_forward_chaining():
    needed = f"""SubClassOf(:Adult :Voter) DataPropertyAssertion(:age :a "40"^^xsd:integer)
    DLSafeRule(Body(DataPropertyAtom(:age {X} {V})
        BuiltInAtom(<http://www.w3.org/2003/11/swrlb#greaterThan> {V} "17"^^xsd:integer))
        Head(ClassAtom(:Adult {X})))"""
    ontology = ontology_of(needed, 'DataPropertyAssertion(:age :b "4"^^xsd:integer) SubClassOf(:Voter :Person)')
    explanation = surnia.Reasoner(ontology).explain("a Type Voter")
    assert explanation.engine == "rl" and set(explanation.justifications[0]) == parse(needed)
    check_justification(ontology, explanation.question, explanation.justifications[0], "auto")
    assert explanation.repair.smallest and repairs(ontology, explanation.repair, [explanation.question], "auto")


SCHEMA = "DisjointClasses(:Person :Company) ObjectPropertyRange(:knows :Person)"
FAULT = "ObjectPropertyAssertion(:knows :i700 :firm) ClassAssertion(:Company :firm)"
FACTS = "\n".join(
    f"ClassAssertion(:Person :i{i}) ObjectPropertyAssertion(:knows :i{i} :i{i * 7 % 1200})" for i in range(1200)
)
ROUTES = {
    "el": "",
    "rl": "InverseFunctionalObjectProperty(:owns)",
    "ql": "InverseObjectProperties(:owns :ownedBy) SubClassOf(:Company ObjectSomeValuesFrom(:ownedBy owl:Thing))",
    "dl": "SubClassOf(:Company ObjectUnionOf(:Public :Private))",
}


@pytest.mark.parametrize(("engine", "chained"), [*((each, 10**6) for each in ROUTES), ("el", 0)])
def test_a_fault_in_much_data_is_found_by_every_route(engine, chained, monkeypatch):
    monkeypatch.setattr(narrowing, "_CHAINED", chained)
    explanation = surnia.Reasoner(ontology := ontology_of(SCHEMA, ROUTES[engine], FACTS, FAULT)).explain()
    assert (explanation.engine, explanation.consistent, explanation.complete) == (engine, False, True)
    assert set(explanation.justifications[0]) == parse(SCHEMA + FAULT)
    check_justification(ontology, INCONSISTENCY, explanation.justifications[0])
    assert explanation.repair.smallest and set(explanation.repair) < parse(FAULT)


def test_a_fault_that_spans_the_data():
    """No half of the subjects has it."""
    chain = "\n".join(f"ObjectPropertyAssertion(:next :i{i} :i{i + 200})" for i in range(0, 1000, 200))
    needed = f"{chain} TransitiveObjectProperty(:next) NegativeObjectPropertyAssertion(:next :i0 :i1000)"
    assert set(surnia.Reasoner(ontology_of(FACTS, needed)).explain().justifications[0]) == parse(needed)


@pytest.mark.parametrize("engine", ["el", "ql", "rl", "dl"])
def test_a_forced_engine_gives_the_verdict(engine):
    needed = "ClassAssertion(:B :a) SubClassOf(:B :C) SubClassOf(:C :D)"
    explanation = surnia.Reasoner(ontology_of(needed, "SubClassOf(:B :E)"), engine=engine).explain("a Type D")
    assert explanation.engine == engine and set(explanation.justifications[0]) == parse(needed)


def test_a_long_chain_and_a_deep_expression():
    chain = "\n".join(f"SubClassOf(:C{i} :C{i + 1})" for i in range(50))
    deep = f"SubClassOf(:C50 {'ObjectSomeValuesFrom(:r ' * 1050}:C51{')' * 1050}) SubClassOf(:C51 owl:Nothing)"
    reasoner = surnia.Reasoner(ontology_of(NOISE, chain, deep))
    (justification,) = (explanation := reasoner.explain("C0 SubClassOf owl:Nothing")).justifications
    assert "too many to show" in str(explanation)
    assert [each.sub_class for each in justification] == [m.Class(f"http://example.org/C{i}") for i in range(52)]
