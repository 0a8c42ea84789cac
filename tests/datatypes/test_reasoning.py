"""Facets, durations and language strings through each engine, and the values that are entailed."""

import pytest

import surnia
from tests.rl.support import reasoner, short

pytestmark = pytest.mark.filterwarnings("ignore:.*incomplete")


@pytest.mark.parametrize(
    ("data_range", "inside", "outside", "engines"),
    [
        ('DatatypeRestriction(rdf:PlainLiteral rdf:langRange "de-DE")', '"x"@de-Latn-DE', '"x"@de-x-DE', "rl"),
        ('DatatypeRestriction(rdf:langString rdf:langRange "*-CH")', '"x"@fr-CH', '"x"@fr', "rl"),
        (r'DatatypeRestriction(xsd:string xsd:pattern "(\\w+ ?)*")', '"a b"', f'"{"a" * 60}!"', "rl"),
        ("rdf:langString", '"x"@de', '"x"', "el ql rl"),
        ("xsd:duration", '"PT15M"^^xsd:duration', '"PT15M"', "el ql rl"),
        ("xsd:date", '"2020-02-29"^^xsd:date', '"2020"^^xsd:gYear', "el ql rl"),
        ("xsd:dayTimeDuration", '"P0Y"^^xsd:yearMonthDuration', '"P1M"^^xsd:duration', "rl"),
        ('DataOneOf("P1D"^^xsd:duration)', '"PT24H"^^xsd:duration', '"P1M"^^xsd:duration', "el rl"),
        (
            'DatatypeRestriction(xsd:duration xsd:maxInclusive "P1M"^^xsd:duration)',
            '"P27D"^^xsd:dayTimeDuration',
            '"P28D"^^xsd:dayTimeDuration',
            "rl",
        ),
    ],
)
def test_each_engine_finds_the_same_members(data_range, inside, outside, engines):
    axioms = f"SubClassOf(DataSomeValuesFrom(:p {data_range}) :A) :p(:a {inside}) :p(:b {outside})"
    for engine in ("auto", "dl", *engines.split()):
        found = reasoner(axioms, engine=engine).instances("A")
        assert ([short(each.iri) for each in found], found.complete) == (["a"], True), engine


def test_a_plain_literal_has_a_language_or_has_none():
    tests = "".join(f"SubClassOf(DataSomeValuesFrom(:p {each}) :B)" for each in ("xsd:string", "rdf:langString"))
    assert reasoner(tests + "SubClassOf(:A DataSomeValuesFrom(:p rdf:PlainLiteral))").entails("A SubClassOf B")


def test_the_two_kinds_of_duration_share_one_value():
    both = "DataPropertyRange(:p xsd:dayTimeDuration) DataPropertyRange(:p xsd:yearMonthDuration)"
    asked = reasoner(both + "SubClassOf(:A DataMinCardinality(1 :p)) SubClassOf(:B DataMinCardinality(2 :p))")
    assert [short(each.iri) for each in asked.classify().unsatisfiable] == ["B"]


@pytest.mark.parametrize("datatype", ["rdf:langString", "xsd:duration", "xsd:dayTimeDuration"])
def test_they_are_still_outside_owl_2(datatype):
    ontology = reasoner(f"Declaration(DataProperty(:p)) DataPropertyRange(:p {datatype})").ontology
    assert not surnia.profile(ontology).profiles


def _between(least, most):
    return f"DatatypeRestriction(xsd:integer xsd:minInclusive #{least} xsd:maxInclusive #{most})"


DOUBLING = """DLSafeRule(Body(DataPropertyAtom(:q ?x ?w) BuiltInAtom(swrlb:multiply ?r ?w #2))
    Head(DataPropertyAtom(:p ?x ?r))) :q(:a #21) :q(:b #1)"""


@pytest.mark.parametrize(
    ("axioms", "expected", "complete"),
    [
        (DOUBLING, "42", True),
        (DOUBLING + "SubClassOf(:A ObjectUnionOf(:B :C))", "42", True),
        (
            DOUBLING.replace("Body(", "Body(ClassAtom(:D ?x) ")
            + "ClassAssertion(ObjectUnionOf(:B :C) :a) SubClassOf(:B :D) SubClassOf(:C :D)",
            "42",
            True,
        ),
        (f"ClassAssertion(DataMinCardinality(4 :p {_between(1, 4)}) :a)", "1 2 3 4", True),
        (f"ClassAssertion(DataMinCardinality(3 :p {_between(1, 4)}) :a)", "", True),
        (
            "DataPropertyRange(:p xsd:unsignedByte) ClassAssertion(DataSomeValuesFrom(:p xsd:nonPositiveInteger) :a)",
            "0",
            True,
        ),
        ('ClassAssertion(DataSomeValuesFrom(:p DatatypeRestriction(xsd:string xsd:pattern "x{3}")) :a)', "xxx", True),
        ("ClassAssertion(DataMinCardinality(2 :p xsd:boolean) :a)", "false true", True),
        (':p(:a #1) :q(:a "x"^^:U)', "1", True),
    ],
)
def test_values(axioms, expected, complete):
    found = reasoner(axioms).values("a", "p")
    assert (sorted(each.lexical_form for each in found), found.complete) == (expected.split(), complete)


def test_values_that_cannot_be_listed_make_the_result_incomplete():
    long_text = 'DatatypeRestriction(xsd:string xsd:pattern "x{10001}")'
    assert not reasoner(f"ClassAssertion(DataSomeValuesFrom(:p {long_text}) :a)").values("a", "p").complete
