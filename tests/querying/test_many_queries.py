"""One reasoner answers many queries: they leave nothing behind, and none depends on those before it."""

import gc
import io

import pytest

import surnia
from surnia.querying.chaining import Chaining
from surnia.reasoning.planner.queries import QueryPlanner
from tests.rl.support import lines, reasoner

FACTS = "SubClassOf(:A :B) :A(:a) :r(:a :b) :p(:a #1)"
DL = "SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B :D) SubClassOf(:C :D) :A(:a) :E(:b)"


def ask_about_unknown_names(subject, number):
    patterns = (f"?x a :C{number}", f"?x :r{number} ?y", f"?x :p {number}", f"?x :p '{number}'", f":i{number} ?p ?x")
    return list(subject.query("SELECT ?x { " + " UNION ".join(f"{{ {each} }}" for each in patterns) + " }"))


@pytest.mark.parametrize("engine", ["ql", "rl"])
def test_unknown_names_and_literals_are_not_kept(engine):
    def sizes():
        planner = QueryPlanner(subject._kb)
        atoms = planner.graph().default
        return len(planner.table), len(atoms._classes), len(atoms._properties), len(Chaining(planner).entailed)

    subject = reasoner(FACTS, engine=engine)
    ask_about_unknown_names(subject, 2)
    before = sizes()
    assert not any(ask_about_unknown_names(subject, number) for number in range(3, 6))
    assert sizes() == before


def test_the_tables_of_a_query_last_as_long_as_its_result():
    subject = reasoner(FACTS, engine="rl")
    first = subject.query("SELECT * { ?x a :B }")
    subject.add("b Type A")
    for _ in range(3):
        assert lines(subject.query("SELECT * { ?x a :B }")) == ["a", "b"]
    gc.collect()
    subject.query("ASK {}")
    assert subject._kb.mapped_data().workspace.count("duckdb_tables()") == 2
    assert lines(first) == ["a"]


def test_a_repeated_query_names_the_engine_that_decided_it():
    subject = reasoner(
        "SubClassOf(:A ObjectUnionOf(:C :D)) SubClassOf(:C ObjectAllValuesFrom(:r :B))"
        "SubClassOf(:D ObjectAllValuesFrom(:s :B)) ClassAssertion(:E :b)"
        "ClassAssertion(:A :a) ObjectPropertyAssertion(:r :a :b) ObjectPropertyAssertion(:s :a :b)"
    )
    engines = [subject.query(f"SELECT * {{ ?x a :{name} }}").engine for name in "BEBE"]
    assert engines == ["dl", "rl", "dl", "rl"]


def test_the_reasons_of_one_question_do_not_reach_the_next():
    subject = reasoner(FACTS, engine="rl")
    assert not subject.query("SELECT * { :a owl:differentFrom ?x }").complete
    assert subject.query("SELECT * { ?x a :B }").complete and subject.materialize().complete


def test_the_first_query_finds_the_iri_of_the_ontology():
    subject = surnia.Reasoner(surnia.load(io.StringIO("Ontology(<urn:o> <urn:v>)")))
    assert lines(subject.query("SELECT * { <urn:o> owl:versionIRI ?v }")) == ["urn:v"]
