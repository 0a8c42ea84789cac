"""Aggregates of nothing, named graphs and EXISTS, where the specification's answer is easily lost."""

import io

import pyoxigraph as ox
import pytest

import surnia
from tests.querying import test_queries
from tests.querying.quads import QuadTable
from tests.querying.random_queries import HEADER
from tests.querying.test_queries import short
from tests.support import document

QUADS = ":a :p :b . :b :p :c ; :q :d . :g { :a :p :b, :c ; a :A } :h { :a :q :b ; a :B }"


def on_graphs(axioms="", quads=QUADS, **options):
    connections = []
    table = QuadTable({"": list(ox.parse(HEADER + quads, ox.RdfFormat.TRIG))}, connections.append)
    ontology = surnia.load(io.StringIO(document(axioms)))
    return surnia.Reasoner(ontology, mapping=table.mapping(""), db=connections[0], **options)


@pytest.mark.parametrize("engine", ["ql", "rl", "el", "dl"])
def test_an_aggregate_without_groups_gives_one_row(engine):
    axioms = "Declaration(Class(:Dead)) ClassAssertion(:Patient :a) ClassAssertion(:Patient :b)"
    subject = surnia.Reasoner(surnia.load(io.StringIO(document(axioms))), engine=engine)
    for query, expected in {
        "SELECT (COUNT(?x) AS ?n) { ?x a :Dead }": ["0"],
        "SELECT (MAX(?x) AS ?m) (SUM(?x) AS ?n) { ?x a :Dead }": ["None 0"],
        "SELECT (COUNT(?d) AS ?n) { ?x a :Patient OPTIONAL { ?x :diedOf ?d } }": ["0"],
        "SELECT * { ?x a :Patient { SELECT (COUNT(?y) AS ?n) { ?y a :Dead } } }": ["a 0", "b 0"],
        "SELECT (1 AS ?n) { ?x a :Dead } HAVING (COUNT(?x) = 0)": ["1"],
        "SELECT (1 AS ?n) { ?x a :Dead } HAVING (COUNT(?x) > 0)": [],
        "SELECT (COUNT(?x) AS ?n) { ?x a :Dead } GROUP BY ?x": [],
    }.items():
        assert short(subject.query(query)) == expected, query


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("GRAPH ?g { SELECT (COUNT(*) AS ?n) (MAX(?o) AS ?m) { ?s :p ?o } }", ["g 2 c", "h 0 None"]),
        ("GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?s :none ?o } }", ["g 0", "h 0"]),
        ("GRAPH :nowhere { SELECT (COUNT(*) AS ?n) { ?s :p ?o } }", []),
        ("GRAPH :nowhere { :a :p* ?x }", []),
        ("GRAPH ?g { FILTER NOT EXISTS { :a :p :b } }", ["h"]),
        ("GRAPH ?g { BIND(BOUND(?g) AS ?seen) }", ["g false", "h false"]),
        # A path of length zero needs no triple (section 18.4).
        (":z (:p*)+ ?x", ["z"]),
        ("?x (:p?|:q)+ :z", ["z"]),
        (":z :p* ?x", ["z"]),
        # The tested solution is substituted throughout (section 18.6).
        ("VALUES ?x { :z } FILTER EXISTS { :a :p ?y OPTIONAL { ?y :q ?x } }", ["z"]),
        ("VALUES ?x { :z :d } FILTER EXISTS { :a :p ?y MINUS { ?y :q ?x } }", ["z"]),
        ("VALUES ?x { :a :b :c } FILTER EXISTS { SELECT ?x { ?x :p ?y } LIMIT 1 }", ["a", "b"]),
        # What is not grouped by is sampled (section 18.2.4.1).
        ("SELECT ?s { ?s :p ?o } GROUP BY ?s HAVING (?o = :c)", ["b"]),
        ("SELECT ?s { ?s :p ?o } GROUP BY ?s ORDER BY DESC(?o) ?s LIMIT 1", ["b"]),
    ],
)
def test_solutions(pattern, expected):
    assert short(on_graphs().query(f"SELECT * {{ {pattern} }}")) == expected


def test_each_named_graph_is_checked_alone():
    apart = on_graphs("DisjointClasses(:A :B)")
    assert apart.is_consistent() and short(apart.query("SELECT ?g { GRAPH ?g { :a a :A } }")) == ["g"]
    together = on_graphs("DisjointClasses(:A :B)", QUADS + " :h { :a a :A }")
    assert not together.is_consistent() and together.query("ASK { :a :p :b }")
    with pytest.raises(surnia.InconsistentOntologyError, match=r"in the graph <http://example.org/h>, .* disjoint"):
        together.query("ASK { GRAPH ?g { ?s ?p ?o } }")


def test_too_many_graphs_to_check_are_a_reason(monkeypatch):
    monkeypatch.setattr("surnia.querying.contradictions._MOST_GRAPHS", 1)
    (reason,) = on_graphs("DisjointClasses(:A :B)").query("ASK { GRAPH ?g { :a a :A } }").reasons
    assert "checked alone" in reason.cause


def test_named_graphs_are_never_silently_missing():
    with pytest.raises(surnia.InputError, match="GRAPH is not supported with --engine rl"):
        on_graphs(engine="rl").query("ASK { GRAPH ?g { ?s ?p ?o } }")
    assert "named graphs of the mapping are left out" in on_graphs().materialize().reasons[0].cause
    assert "GRAPH matches nothing" in on_graphs(quads=":a :p :b .").query("ASK { GRAPH ?g { ?s ?p ?o } }").warnings[0]


@pytest.mark.parametrize(
    "target",
    [
        ":v{id} owl:sameAs :p{patient} .",
        ":of rdfs:domain :{code} .",
        ":of a owl:SymmetricProperty .",
        ":v{id} <http://www.w3.org/2002/07/owl#{word}> :p{patient} .",
    ],
)
def test_mapped_axioms_are_a_reason_for_rewriting(target):
    subject = test_queries.reasoner(target=target, source="SELECT *, 'sameAs' AS word FROM visits", engine="ql")
    assert "triples that are axioms" in subject.query("ASK { ?x a :Ill }").reasons[0].cause
