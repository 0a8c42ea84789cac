"""Patterns that reach into implied individuals, beyond OWL 2 QL."""

import pytest

from surnia.querying.rolling_up import IMPLIED
from tests.rl.support import lines, reasoner, triples

HORN = """SubClassOf(ObjectIntersectionOf(:A :B)
    ObjectSomeValuesFrom(:r ObjectIntersectionOf(:C ObjectSomeValuesFrom(:s :D))))
    SubObjectPropertyOf(:r :u) SubObjectPropertyOf(:r :v) SubClassOf(:D DataHasValue(:p #5))
    SubClassOf(:C DataSomeValuesFrom(:q xsd:integer)) SubClassOf(:D ObjectHasValue(:w :o))
    TransitiveObjectProperty(:t) SubObjectPropertyOf(:r :t) SubObjectPropertyOf(:s :t) Declaration(Class(:E))
    :A(:a) :B(:a) :A(:b) :r(:b :c) :r(:b :d) :r(:e :c) :A(:f) :B(:f) SameIndividual(:f :g) SameIndividual(:n :o)"""


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT ?x { ?x :r [] }", "a, b, b, e, f, g"),
        ("SELECT ?x { ?x :r [ a :C ; :s [ a :D ] ] }", "a, f, g"),
        ("SELECT ?x { ?x :t [ a :D ] }", "a, f, g"),
        ("SELECT ?x { ?x :t [ :p 5.0 ] }", "a, f, g"),
        ("SELECT ?x { ?x :t [ :p 6 ] }", ""),
        ("SELECT ?x { ?x :t [ :p [] ] ; :r [ :q [] ] }", "a, f, g"),
        ("SELECT ?x { ?x :t [ :w :o ] }", "a, f, g"),
        ("SELECT ?x { ?x :r [ a [ owl:onProperty :s ; owl:someValuesFrom :D ] ] }", "a, f, g"),
        ("SELECT ?x { ?x :u ?y ; :v ?y . ?y a :C }", "a, f, g"),
        ("SELECT DISTINCT ?x ?z { ?x :r ?y . ?z :u ?y }", "a a, b b, b e, e b, e e, f f, f g, g f, g g"),
        ("SELECT ?x { ?x :r ?y . :a :r ?y }", "a"),
        ("SELECT ?x { ?x :r ?y, ?z . ?y :s ?w . ?z :s ?w }", "a, f, g"),
        ("SELECT ?x { ?x :r ?y . ?y :s ?z . ?z :s ?y }", ""),
        ("SELECT ?x { ?x a :B . [] :s [ a :D ] }", "a, f, g"),
        ("SELECT ?x { ?x a :B . [] a :E }", ""),
        ("SELECT ?x ?v { ?x :t [ :p ?v ] }", "a 5, f 5, g 5"),
        ("SELECT ?x ?o { ?x :t [ :w ?o ] }", "a n, a o, f n, f o, g n, g o"),
        ("SELECT ?c { :a :t [ a ?c ] }", "C, D"),
        ("SELECT ?c ?d { :a :r [ a ?c ; :s [ a ?d ] ] }", "C D"),
        ("SELECT ?x ?c { VALUES ?c { :D :E :Unknown } ?x a :B ; :t [ a ?c ] }", "a D, f D, g D"),
        ("SELECT DISTINCT ?c { [] a ?c FILTER(STRSTARTS(STR(?c), STR(:))) }", "A, B, C, D"),
        ("SELECT ?c (COUNT(*) AS ?n) { VALUES ?c { :A :D :E } [] a ?c } GROUP BY ?c", "A 4, D 1"),
        ("SELECT (COUNT(*) AS ?n) { ?x a :A }", "4"),
        ("SELECT ?x { ?x a :A FILTER NOT EXISTS { ?x :r [ a :C ] } }", "b"),
    ],
)
def test_certain_answers(query, expected, subject=reasoner(HORN)):  # noqa: B008
    result = subject.query(query)
    assert (lines(result), result.reasons) == (triples(expected), ())


@pytest.mark.parametrize(
    "query",
    [
        "SELECT ?x ?p { ?x :r [ ?p [ a :D ] ] }",
        "SELECT ?x { ?x :r ?y ; :t ?z . ?y :s ?z }",
    ],
)
def test_what_cannot_be_folded_is_a_reason(query, subject=reasoner(HORN)):  # noqa: B008
    assert [each.cause for each in subject.query(query).reasons] == [IMPLIED]


def test_a_tree_is_exact_under_disjunctions():
    subject = reasoner(
        ":r(:a :b) :r(:a :c) :s(:b :c) :A(:b) SubClassOf(:A ObjectUnionOf(:B ObjectAllValuesFrom(:s :B)))"
    )
    result = subject.query("SELECT ?x { ?x :r [ a :B ] }")
    assert (lines(result), result.complete) == (["a"], True)


def test_two_individuals_share_an_implied_one_through_a_transitive_property():
    subject = reasoner("""TransitiveObjectProperty(:t) SubObjectPropertyOf(:r :t)
        :t(:a :b) :t(:b :c) :t(:d :c) :t(:e :f)
        SubClassOf(ObjectIntersectionOf(:A :B) ObjectSomeValuesFrom(:r :C)) :A(:b) :B(:b) :A(:f) :B(:f)""")
    result = subject.query("SELECT DISTINCT ?x ?z { ?x :t ?y . ?z :t ?y . ?y a :C FILTER(STR(?x) < STR(?z)) }")
    assert (lines(result), result.complete) == (["a b", "e f"], True)
