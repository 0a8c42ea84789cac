"""SPARQL over the closure, and over the DL-safe answers of other ontologies."""

import pytest

import surnia
from surnia.querying.rolling_up import IMPLIED
from tests.rl.support import lines, reasoner, triples

RL = """TransitiveObjectProperty(:r) :r(:a :b) :r(:b :c) SameIndividual(:c :d) :A(:a) SubClassOf(:A :B)
    DisjointClasses(:B :C) :C(:b) :p(:a #1) :p(:b "1.0"^^xsd:decimal) :p(:b #1) :p(:c "x"@en) :q(:c #1)
    AnnotationAssertion(rdfs:label :c "see")"""
DL = """SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B :D) SubClassOf(:C :D) :A(:a) :B(:b)
    SubClassOf(:B ObjectSomeValuesFrom(:r :E)) :r(:c :d) :s(:c :d)
    SubClassOf(:A ObjectSomeValuesFrom(:t ObjectOneOf(:d)))"""


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT ?y { :a :r ?y }", "b, c, d"),
        ("SELECT ?x { ?x :r ?y }", "a, a, a, b, b"),
        ("SELECT ?c { :a a ?c }", "A, B"),
        ("SELECT ?x { ?x :p 1.00 }", "a, b"),
        ("SELECT ?x ?y { ?x :p ?v . ?y :q ?v FILTER(?x = :a) }", "a c, a d"),
        ('SELECT ?x { ?x :p "x"@EN }', "c, d"),
        ("SELECT ?l { :d rdfs:label ?l }", "see"),
        ("SELECT ?x (COUNT(*) AS ?n) { ?x :r ?y } GROUP BY ?x", "a 3, b 2"),
        ("SELECT ?x { ?x a :B OPTIONAL { ?x :missing ?y } FILTER NOT EXISTS { ?x a :C } }", "a"),
        ("SELECT ?y { :c ^:r+ ?y }", "a, b"),
        ("SELECT ?p { :a ?p :d }", "r"),
        ("SELECT ?x { :a owl:differentFrom ?x }", "b"),
        ("SELECT ?c { ?c owl:disjointWith :C }", "A, B"),
        ("SELECT ?p { ?p a owl:TransitiveProperty }", "r"),
        ("SELECT ?x { ?x a [ owl:onProperty :r ; owl:someValuesFrom :C ] }", "a"),
        ("SELECT ?x { GRAPH ?g { ?x :r ?y } }", ""),
        ("SELECT ?x { ?x :r ?x }", ""),
    ],
)
def test_over_the_closure(query, expected, subject=reasoner(RL)):  # noqa: B008
    result = subject.query(query)
    assert (lines(result), result.engine, result.complete) == (triples(expected), "rl", True)


@pytest.mark.parametrize(
    ("query", "expected", "complete"),
    [
        ("SELECT ?x { ?x a :D }", "a, b", True),
        ("SELECT ?x { ?x a :B }", "b", True),
        ("SELECT ?x ?y { ?x :t ?y }", "a d", True),
        ("SELECT ?x ?y { ?x :r ?y }", "c d", True),
        ("SELECT ?x { ?x :s ?y }", "c", True),
        ("SELECT ?x { ?x :r ?y ; :s ?y }", "c", True),
        ("SELECT ?x { ?x :r ?y }", "b, c", True),
        ("SELECT ?x { ?x :r [ a :E ] }", "b", True),
        ("SELECT ?x { ?x :r [ a ?c ] }", "b", True),
        ("SELECT ?x ?p { ?x ?p [ a :E ] }", "", False),
    ],
)
def test_dl_safe_answers_say_what_they_may_miss(query, expected, complete, subject=reasoner(DL)):  # noqa: B008
    result = subject.query(query)
    assert (lines(result), [each.cause for each in result.reasons]) == (triples(expected), [IMPLIED] * (not complete))
    assert subject.query(query, named_only=True).complete


def test_an_ask_that_an_implied_individual_meets():
    subject = reasoner(DL)
    assert subject.query("ASK { ?x :r ?y }")
    assert subject.query("ASK { ?x a :E }")
    assert subject.query("ASK { ?x :r [ a ?c ] }")
    with pytest.raises(surnia.UnknownAnswerError):
        bool(subject.query("ASK { ?x ?p [ a :E ] FILTER(?p != :s) }"))


def test_an_inconsistency_that_no_rule_finds():
    with pytest.raises(surnia.InconsistentOntologyError):
        reasoner(DL + " SubClassOf(:E owl:Nothing)").query("SELECT ?x { ?x a :A }")


@pytest.mark.parametrize(
    ("pattern", "name"),
    [
        ("?x a [ owl:onProperty :r ; owl:someValuesFrom ?c ]", "owl:someValuesFrom"),
        ("?r owl:onProperty :r", "owl:onProperty"),
        ("?c owl:hasKey ?key", "owl:hasKey"),
        ("?x a [ owl:onProperty :r ]", "malformed"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(pattern, name):
    with pytest.raises(surnia.InputError, match=name):
        reasoner(RL).query(f"SELECT * {{ {pattern} }}")
