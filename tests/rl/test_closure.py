"""The evaluation: against the tableau, on long paths and large cliques, and after facts are added."""

import io
import random

import pytest
import rdflib

import surnia
from surnia import model as m
from surnia.model.arrays import ids
from surnia.monitoring.monitor import Monitor
from surnia.rl import transitivity
from surnia.rl.engine import RlEngine
from surnia.rl.tables import Tables
from tests.rl.random_ontologies import disagreement
from tests.rl.support import expanded, inferred, lines, reasoner, triples
from tests.support import EX, store_of


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("kind", ["rl", "added", "bounded", "dl"])
def test_agrees_with_the_tableau(kind, seed):
    assert disagreement(seed, kind) is None


def test_transitive_closures_are_those_of_warshall():
    chance, tables = random.Random(1), Tables(Monitor())
    edges = {(p, chance.randrange(12), chance.randrange(12)) for p in range(40) for _ in range(p // 2 + 3)}
    found = tables.fetch(transitivity.paths(tables, ids(sorted(edges)), Monitor())).tolist()
    for via in range(12):
        edges |= {(p, a, b) for p, a, x in edges if x == via for b in range(12) if (p, via, b) in edges}
    assert sorted(map(tuple, found)) == sorted(edges)


@pytest.mark.parametrize(
    "premise", ["ObjectSomeValuesFrom(:r :A)", "ObjectIntersectionOf(:C ObjectSomeValuesFrom(:r :A))"]
)
def test_a_long_path_takes_few_rounds(premise):
    path = " ".join(f":C(:n{at}) :r(:n{at} :n{at + 1})" for at in range(600))
    store = store_of(expanded(f"SubClassOf({premise} :B) SubClassOf(:B :A) :A(:n600) {path}"))
    engine = RlEngine(store, monitor := Monitor())
    assert len(engine.closure.rows([store.table.intern(m.Class(EX + "B"))])) == 600
    assert monitor.statistics.counts["rounds"] < 20


def test_equal_individuals_share_their_facts():
    names = [f":n{at}" for at in range(200)]
    facts = " ".join(f":r({name} {name})" for name in names)
    store = store_of(expanded(f"SameIndividual({' '.join(names)}) {facts}"))
    closure, role = RlEngine(store, Monitor()).closure, store.table.intern(m.ObjectProperty(EX + "r"))
    assert closure.tables.run(f"SELECT count(*) FROM facts WHERE p = {role}") == [(1,)]
    assert len(closure.rows([role])) == 200 * 200


def test_merging_joins_two_paths():
    axioms = "TransitiveObjectProperty(:r) :r(:a :b) :r(:c :d) FunctionalObjectProperty(:s) :s(:x :b) :s(:x :c)"
    assert inferred(axioms) == triples("a r c, b r d, a r d, b sameAs c, c sameAs b")


def test_equal_names_are_replaced_as_classes_in_rdf_only():
    subject = reasoner(":A(:a) SameIndividual(:A :B)")
    assert "a type B" in lines(subject.materialize())
    assert lines(subject.query("SELECT ?c { :a a ?c }")) == ["A"]


def test_added_facts_continue_from_the_closure():
    subject = reasoner("TransitiveObjectProperty(:r) ObjectPropertyRange(:r :A) :r(:a :b)")
    before, closure = subject.materialize(inferred_only=True), subject._kb.planner.rl.closure
    answers = subject.query("SELECT ?x { ?x a :A }")
    graph = rdflib.Graph().parse(data=f"<{EX}b> <{EX}r> <{EX}c> .", format="nt")
    subject.add(
        graph, m.ObjectPropertyAssertion(m.ObjectProperty(EX + "r"), *(m.NamedIndividual(EX + x) for x in "cd"))
    )
    assert lines(subject.materialize(inferred_only=True)) == triples(
        "a r c, a r d, b r d, b type A, c type A, d type A"
    )
    assert subject._kb.planner.rl.closure is closure
    assert lines(subject.query("SELECT ?x { ?x a :A }")) == ["b", "c", "d"]
    assert len(subject.instances("A")) == 3
    assert (lines(before), lines(answers)) == (["b type A"], ["b"])


def test_added_axioms_and_clashes():
    subject = reasoner(":A(:a) Declaration(Class(:B)) Declaration(Class(:C)) DisjointClasses(:B :C)")
    subject.materialize()
    subject.add("A SubClassOf B")
    assert "a type B" in lines(subject.materialize())
    subject.add(io.StringIO(f"<{EX}a> a <{EX}C> ."))
    with pytest.raises(surnia.ClashError, match="cax-dw"):
        subject.materialize()
    with pytest.raises(surnia.InputError, match="type int"):
        subject.add(5)


@pytest.mark.parametrize(
    ("axioms", "complete"),
    [
        ("SubClassOf(ObjectUnionOf(:A :B) ObjectAllValuesFrom(:r :C)) ReflexiveObjectProperty(:r)", True),
        ("SubClassOf(:A ObjectUnionOf(:B :C))", False),
        ("ClassAssertion(ObjectSomeValuesFrom(:r :A) :a)", False),
        ("SubClassOf(ObjectSomeValuesFrom(owl:topObjectProperty :A) :B)", False),
    ],
)
def test_knows_where_it_is_complete(axioms, complete):
    assert RlEngine(store_of(axioms), Monitor()).is_complete == complete
