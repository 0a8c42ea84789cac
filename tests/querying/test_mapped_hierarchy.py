"""A hierarchy that comes from a table is used as the ontology's own axioms are."""

import io
import sqlite3
from contextlib import closing

import duckdb
import pytest

from surnia import InconsistentOntologyError, Reasoner, load
from tests.mappings.test_column_codes import found
from tests.support import document

SCRIPT = """CREATE TABLE t (id INTEGER, code TEXT); INSERT INTO t VALUES (1, 'A'), (2, 'B'), (3, 'X');
CREATE TABLE isa (child TEXT, parent TEXT); INSERT INTO isa VALUES ('A', 'B'), ('B', 'C'), ('C', 'C'), ('X', NULL);"""
DEFINED = "EquivalentClasses(:Ill ObjectSomeValuesFrom(:has :C))"


@pytest.fixture(autouse=True, params=["whole", "in parts"])
def reading(request, monkeypatch):
    if request.param == "in parts":
        monkeypatch.setattr("surnia.reasoning.mapped_data._MOST_INCLUSIONS", 1)


def reasoner(db=None, axioms=DEFINED, relation="rdfs:subClassOf", **options):
    mapping = f"""[PrefixDeclaration]
: http://example.org/
[MappingDeclaration] @collection [[
mappingId m
target :p{{id}} :has :d{{id}} . :d{{id}} a :{{code}} .
source SELECT * FROM t

mappingId isa
target :{{child}} {relation} :{{parent}} .
source SELECT * FROM isa
]]"""
    db = db or duckdb.connect().execute(SCRIPT)
    return Reasoner(load(io.StringIO(document(axioms))), mapping=io.StringIO(mapping), db=db, **options)


@pytest.mark.parametrize("engine", ["auto", "rl"])
def test_it_meets_the_definitions(engine):
    each = reasoner(engine=engine)
    assert found(each, "?p a :Ill") == ["p1", "p2"]
    assert found(each, ":d1 a ?c FILTER (?c != owl:Thing)") == ["A", "B", "C"]
    assert found(each, ":A rdfs:subClassOf ?c FILTER (?c = :C)") == ["C"]


def test_it_stays_one_complete_statement(tmp_path):
    with closing(sqlite3.connect(path := tmp_path / "t.db")) as connection:
        connection.executescript(SCRIPT)
    answers = reasoner(str(path)).query("SELECT (COUNT(?p) AS ?n) { ?p :has [] FILTER NOT EXISTS { ?p a :Ill } }")
    assert answers.complete and [int(n) for (n,) in answers] == [1] and '"t"' in answers.sql


def test_it_follows_the_table_and_the_edits():
    each = reasoner(db := duckdb.connect().execute(SCRIPT), "")
    assert found(each, "?d a :B") == ["d1", "d2"]
    db.execute("UPDATE isa SET parent = 'A' WHERE child = 'X'")
    assert found(each, "?d a :B") == ["d1", "d2", "d3"]
    each.add(load(io.StringIO(document("SubClassOf(:C :Top)"))))
    assert found(each, "?d a :Top") == ["d1", "d2", "d3"]


def test_the_tasks_see_it():
    each = reasoner()
    assert [one.iri[-2:] for one in each.instances("has some B")] == ["p1", "p2"]
    assert each.entails("A SubClassOf C") and not each.entails("C SubClassOf A")
    assert 'mapping "isa"' in str(each.explain("p1 Type Ill"))


def test_a_contradiction_through_classes_that_are_not_asked_for():
    with pytest.raises(InconsistentOntologyError):
        reasoner(axioms="SubClassOf(:C owl:Nothing)").query("ASK { ?d a :X }")


def test_equivalence_and_disjointness():
    assert found(reasoner(relation="owl:equivalentClass"), "?d a :A") == ["d1", "d2"]
    with pytest.raises(InconsistentOntologyError):
        reasoner(axioms="SubClassOf(:A :B)", relation="owl:disjointWith").query("ASK {}")


def test_materialize_keeps_its_triples():
    triples = {" ".join(str(term).rpartition("/")[2] for term in each) for each in reasoner().materialize()}
    assert {"A rdf-schema#subClassOf B", "A rdf-schema#subClassOf C", "p1 22-rdf-syntax-ns#type Ill"} <= triples


def test_a_near_match_may_be_a_class_of_the_table():
    db = duckdb.connect().execute(SCRIPT + "INSERT INTO t VALUES (4, 'I214'); INSERT INTO isa VALUES ('I21.4', 'C')")
    assert "I214 (1 row; did you mean I21.4?)" in reasoner(db).query("SELECT * { ?p a :Ill }").warnings[0]
