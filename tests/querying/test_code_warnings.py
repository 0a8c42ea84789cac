import duckdb
import pytest

from tests.mappings.test_column_codes import ICD, reasoner

CODED = ":d{id} a :{code}, :Row ; :code {code} ; :qualifier {qualifier} ; :of :p{id} . :p{id} a :Person"


def warnings(pattern, target=CODED, qualifier="", terms=ICD):
    rows = f"VALUES (1, 'I21.4', ''), (2, 'I21', '{qualifier}')"
    db = duckdb.connect().execute(f"CREATE TABLE t AS FROM ({rows}) v(id, code, qualifier)")
    return " ".join(reasoner(target, terms=terms, db=db).query(f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}").warnings)


@pytest.mark.parametrize(
    "pattern", ["?d a :I21", "?d a :I21 ; :code ?c", "?d a :I21.0", "?d a ?c", "?d :qualifier 'x'"]
)
def test_a_sound_query_has_none(pattern):
    assert warnings(pattern) == ""


@pytest.mark.parametrize(
    "pattern", ["'I21'", "?c FILTER (?c = 'I21')", "?c FILTER (STR(?c) IN ('I21', 'J45'))", "?c VALUES ?c { 'I21' }"]
)
def test_a_code_as_a_value(pattern):
    assert "a value of code matches only that very code" in warnings(f"?d :code {pattern}")


@pytest.mark.parametrize(
    "pattern", ["?d :of ?p . ?p a :I21", "?d a 'I21'", "?d :of ?p FILTER NOT EXISTS { [] :of [ a :I21 ] }"]
)
def test_a_class_in_the_wrong_place(pattern):
    assert "nothing that the mapping makes fits the whole pattern" in warnings(pattern)


def test_codes_that_are_not_mapped_to_classes():
    assert "`surnia bootstrap`, given the ontology" in warnings("?d a :I21", ":d{id} :code {code}")


def test_codes_without_their_ontology():
    assert "no ontology is given" in warnings("?d a :I21", terms="Ontology()")
    assert warnings("?d a :Row", terms="Ontology()") == ""


def test_rows_that_deny_their_code():
    assert "also to the rows whose qualifier is 'NOT'" in warnings("?d a :I21", qualifier="NOT")
    assert warnings("?d a :I21 FILTER NOT EXISTS { ?d :qualifier 'NOT' }", qualifier="NOT") == ""
