"""Rewriting gives what the other engines give, or says that it may not."""

import random

import pyarrow
import pytest

import surnia
from tests.querying.test_queries import reasoner as mapped
from tests.querying.test_queries import rewriting_is_complete
from tests.rl.support import expanded, lines, reasoner, triples

ENGINES = pytest.mark.parametrize("engine", ["ql", "rl"])
CHAIN = "SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t) "
DEEP = CHAIN + "ObjectPropertyDomain(:t :D) SubClassOf(:A ObjectSomeValuesFrom(:r ObjectSomeValuesFrom(:s :B)))"
BOTH = "ObjectPropertyDomain(:r :A) ObjectPropertyDomain(:r :B) SubClassOf(ObjectIntersectionOf(:A :B) :D)"


@pytest.mark.parametrize(
    ("axioms", "pattern"),
    [
        ("SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B :D) SubClassOf(:C :D)", ":A rdfs:subClassOf :D"),
        (
            "SubClassOf(:A ObjectHasValue(:r :a)) :B(:a) SubClassOf(ObjectSomeValuesFrom(:r :B) :D)",
            ":A rdfs:subClassOf :D",
        ),
        (BOTH, ":r rdfs:domain :D"),
        (CHAIN + "ReflexiveObjectProperty(:s)", ":r rdfs:subPropertyOf :t"),
    ],
)
def test_a_missed_axiom_is_unknown(axioms, pattern):
    assert reasoner(axioms, engine="dl").query(f"ASK {{ {pattern} }}")
    assert not rewriting_is_complete(mapped(expanded(axioms)), f"ASK {{ {pattern} }}")
    with pytest.raises(surnia.UnknownAnswerError):
        bool(reasoner(axioms, engine="ql").query(f"ASK {{ {pattern} }}"))


@pytest.mark.parametrize(
    ("axioms", "pattern", "expected"),
    [
        (DEEP, "?x rdfs:subClassOf :D", "A, D"),
        (DEEP, "?x rdfs:subPropertyOf :t", "t"),
        (
            "TransitiveObjectProperty(:r) InverseObjectProperties(:r :s) SubClassOf(:A :D)",
            "?x rdfs:subClassOf :D",
            "A, D",
        ),
        ("ObjectPropertyDomain(:r owl:Nothing) ObjectPropertyDomain(:s :A)", "?x rdfs:subPropertyOf :s", "r, s"),
        ("DataPropertyRange(:p xsd:unsignedByte) DataPropertyRange(:q xsd:int)", "?x rdfs:range xsd:short", "p"),
    ],
)
def test_the_schema_beside_tables(axioms, pattern, expected):
    for subject in (mapped(axioms), reasoner(axioms, engine="dl")):
        result = subject.query(f"SELECT * {{ {pattern} }}")
        assert (lines(result), result.complete) == (triples(expected), True)


AXIOMS = (
    *("SubClassOf({A} {B})", "DisjointClasses({A} {B})", "SubClassOf({A} ObjectSomeValuesFrom({r} {B}))"),
    *("SubClassOf({A} ObjectSomeValuesFrom({r} owl:Thing))", "ObjectPropertyDomain({r} {A})"),
    *("SubObjectPropertyOf({r} {s})", "SubObjectPropertyOf({r} {s})", "DisjointObjectProperties({r} {s})"),
    *("FunctionalObjectProperty({r})", "TransitiveObjectProperty({r})", "ReflexiveObjectProperty({r})"),
    *("DataPropertyRange(:p {d})", "SubClassOf({A} DataSomeValuesFrom(:p {d}))", "FunctionalDataProperty(:p)"),
    "SubClassOf(DataSomeValuesFrom(:p xsd:nonNegativeInteger) {A})",
)
RELATIONS = "rdfs:subClassOf rdfs:subPropertyOf owl:inverseOf owl:disjointWith rdfs:domain rdfs:range"


def compare_schemas(seed):
    """OWL 2 QL, with the axioms that mostly leave its hierarchies alone. How many answers were called complete."""
    chance, axioms, compared = random.Random(seed), [], 0
    for template in chance.choices(AXIOMS, k=5):
        (a, b), d = chance.sample([":A", ":B", ":C"], 2), chance.choice(["integer", "int", "negativeInteger", "string"])
        r, s = (chance.choice([each, f"ObjectInverseOf({each})"]) for each in chance.sample([":r", ":s"], 2))
        axioms.append(template.format(A=a, B=b, r=r, s=s, d=f"xsd:{d}"))
    ours, tableau = (reasoner(" ".join(axioms), engine=engine) for engine in ("ql", "dl"))
    for relation in () if tableau._kb.tasks.inconsistency.proved else RELATIONS.split():
        found, expected = (each.query(f"SELECT * {{ ?x {relation} ?y }}") for each in (ours, tableau))
        if found.complete and expected.complete:
            assert lines(found) == lines(expected), (relation, axioms)
            compared += 1
    return compared


def test_random_schemas():
    assert sum(map(compare_schemas, range(8))) > 10


@ENGINES
def test_data_ranges_go_by_exact_values(engine):
    cases = {
        "integer": (['"4/2"^^owl:rational', '"2.0"^^xsd:decimal'], ['"2.0000000000000001"^^xsd:decimal']),
        "decimal": (['"1/2"^^owl:rational'], ['"1/3"^^owl:rational']),
        "nonNegativeInteger": ([f'"{"9" * 50}"^^xsd:integer'], ['"-0.0000000000000001"^^xsd:decimal']),
        "NCName": (['"a‿"', '" a "^^xsd:token'], ['"ª"', '"a"@en']),
    }
    for datatype, (inside, outside) in cases.items():
        facts = " ".join(f":p(:i{at} {literal})" for at, literal in enumerate(inside + outside))
        subject = reasoner(f"{facts} SubClassOf(DataSomeValuesFrom(:p xsd:{datatype}) :A)", engine=engine)
        assert lines(subject.query("SELECT * { ?x a :A }")) == [f"i{at}" for at in range(len(inside))]


def test_data_ranges_over_tables():
    tables = {"visits": pyarrow.table({"id": [1, 2, 3, 4], "code": ["a‿", "ª", "a:b", "4/2"]})}
    names = mapped("SubClassOf(DataSomeValuesFrom(:p xsd:NCName) :A)", ":v{id} :p {code} .", tables=tables)
    assert lines(names.query("SELECT * { ?x a :A }")) == ["v1"]
    target = ":v{id} :p {code}^^owl:rational ."
    fractions = mapped("SubClassOf(DataSomeValuesFrom(:p xsd:integer) :A)", target, tables=tables, engine="ql")
    assert "owl:rational" in fractions.query("SELECT * { ?x a :A }").reasons[0].cause


@ENGINES
@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("?x :p 'x'", "a, b"),
        ("?x :p 'x@'^^rdf:PlainLiteral", "a, b"),
        ("?x :p 'x@EN'^^rdf:PlainLiteral", "c"),
        ("?x :p 'x'^^:odd", "d"),
        ("?x :p 'y'", ""),
        ("'x' :p ?x", ""),
        ("?x rdfs:label 'x'", "e"),
    ],
)
def test_patterns(engine, pattern, expected):
    axioms = """:p(:a "x") :p(:b "x"^^xsd:token) :p(:c "x"@en) :p(:d "x"^^:odd)
        AnnotationAssertion(:name :e "x") SubAnnotationPropertyOf(:name rdfs:label)"""
    assert lines(reasoner(axioms, engine=engine).query(f"SELECT * {{ {pattern} }}")) == triples(expected)


@ENGINES
def test_an_ill_typed_literal_is_a_reason(engine):
    (reason,) = reasoner(':p(:a "x"^^xsd:integer)', engine=engine).query("ASK { ?x :p ?y }").reasons
    assert reason.cause == "a literal is not valid for its datatype"


@ENGINES
def test_a_top_property_is_refused(engine):
    subject = reasoner(":r(:a :b) SubObjectPropertyOf(:r owl:topObjectProperty)", engine=engine)
    with pytest.raises(surnia.InputError, match="top property"):
        subject.query("SELECT * { ?x owl:topObjectProperty ?y }")
