"""Codes as they stand in columns mean the same on every path, and those that name no class are counted."""

import io
import sqlite3

import duckdb
import pytest

from surnia import InputError, Reasoner, load
from tests.sql import servers

OBO = "http://purl.obolibrary.org/obo/"
TERMS = """format-version: 1.2
ontology: xx

[Term]
id: XX:0000001

[Term]
id: XX:0000002
alt_id: XX:0000020
is_a: XX:0000001

[Term]
id: XX:0000003
is_obsolete: true
replaced_by: XX:0000002

[Term]
id: XX:0000004
is_obsolete: true

[Term]
id: XX:0000005
"""
CODES = ["XX:0000002", "XX:0000020", "XX:0000003", OBO + "XX_0000001", "XX:0000004", "XX:0000005", "XX:0000099", None]
ICD = "Prefix(:=<http://example.org/>) Ontology(SubClassOf(:I21.4 :I21) SubClassOf(:I21.0 :I21))"


def script(codes, sql_type="TEXT"):
    rows = ", ".join(f"({at}, {'NULL' if code is None else repr(code)})" for at, code in enumerate(codes, 1))
    return f"CREATE TABLE t (id INTEGER, code {sql_type}); INSERT INTO t VALUES {rows};"


def reasoner(target, codes=CODES, terms=TERMS, sql_type="TEXT", **options):
    if "db" not in options:
        options["db"] = duckdb.connect().execute(script(codes, sql_type))
    mapping = f"""[PrefixDeclaration]
: http://example.org/
obo: {OBO}
[MappingDeclaration] @collection [[
mappingId m
target {target} .
source SELECT * FROM t
]]"""
    return Reasoner(load(io.StringIO(terms)), mapping=io.StringIO(mapping), **options)


def found(each, pattern):
    rows = each.query(f"SELECT * {{ {pattern} }}")
    return sorted(" ".join(str(term).rpartition("/")[2] for term in row) for row in rows)


def check_every_pattern(each):
    for name in ("XX:0000001", "obo:XX_0000001", "<XX:0000001>"):
        assert found(each, f"?d a {name}") == ["d1", "d2", "d3", "d4"]
    for name in ("XX:0000002", "XX:0000020", "XX:0000003"):
        assert found(each, f"?d a {name}") == ["d1", "d2", "d3"]
    assert found(each, "?d a XX:0000099") == ["d7"]
    assert found(each, ":d2 a ?c FILTER (?c != owl:Thing)") == ["XX_0000001", "XX_0000002"]
    assert found(each, "?d a owl:Thing FILTER NOT EXISTS { ?d a XX:0000001 }") == ["d5", "d6", "d7"]


@pytest.mark.parametrize("engine", ["auto", "ql", "rl"])
def test_curies_and_old_identifiers(engine):
    check_every_pattern(reasoner(":d{id} a <{code}>", engine=engine))


def test_on_sqlite(tmp_path):
    connection = sqlite3.connect(path := tmp_path / "t.db")
    connection.executescript(script(CODES))
    connection.close()
    check_every_pattern(reasoner(":d{id} a <{code}>", db=f"sqlite:///{path}"))


def test_on_postgresql():
    with servers.postgres() as server:
        check_every_pattern(reasoner(":d{id} a <{code}>", db=server.database(script(CODES))))


def test_materialize(tmp_path):
    reasoner(":d{id} a <{code}>").materialize().save(path := tmp_path / "all.nt")
    types = {line.split()[2] for line in path.read_text().splitlines() if line.startswith("<http://example.org/d2>")}
    assert {each for each in types if "XX" in each} == {f"<{OBO}XX_0000001>", f"<{OBO}XX_0000002>"}


def test_it_is_a_semi_join_on_the_column():
    sql = reasoner(":d{id} a <{code}>").query("SELECT * { ?d a XX:0000002 }").sql
    assert "'XX:0000020'" in sql and "JOIN" not in sql and "CASE" not in sql.partition("FROM")[2]


def test_old_identifiers_in_a_template_and_a_constant():
    each = reasoner(":d{id} a obo:XX_{code} . :e{id} a obo:XX_0000020", ["0000020", "0000005"])
    assert found(each, "?d a XX:0000001") == ["d1", "e1", "e2"]


def test_a_curie_is_the_same_iri_in_every_place():
    each = reasoner(":d{id} :has <{code}> . <{code}> :of :d{id}", ["XX:0000020", "YY:1", "http://example.org/z"])
    assert found(each, "?d :has XX:0000002 . XX:0000002 :of ?d") == ["d1"]
    assert found(each, "?d :has ?c") == ["d1 XX_0000002", "d2 YY:1", "d3 z"]


def test_bare_codes():
    assert found(reasoner(":d{id} a <{code}>", ["I21.4", "I10"], ICD), "?d a :I21") == ["d1"]
    numbers = "Prefix(:=<http://example.org/>) Ontology(SubClassOf(:22298006 :56265001))"
    assert found(reasoner(":d{id} a <{code}>", [5, 22298006], numbers, "BIGINT"), "?d a :56265001") == ["d2"]


def test_a_cell_that_is_no_iri_stays_an_error():
    with pytest.raises(InputError, match="not one: not coded"):
        found(reasoner(":d{id} a <{code}>", ["XX:0000002", "not coded"]), "?d a ?c")


def test_an_obsolete_class_that_axioms_still_use_keeps_its_rows():
    each = reasoner(":d{id} a <{code}>")
    assert found(each, "?d a XX:0000005") == ["d6"]
    each.add("XX:0000003 SubClassOf XX:0000005")
    assert found(each, "?d a XX:0000005") == ["d3", "d6"]
    assert found(each, "?d a XX:0000002") == ["d1", "d2", "d3"]


@pytest.mark.parametrize("engine", ["ql", "rl"])
def test_codes_follow_edits(engine):
    each = reasoner(":d{id} a <{code}>", ["I21.4", "I21.9"], ICD, engine=engine)
    assert found(each, "?d a :I21") == ["d1"]
    each.add(load(io.StringIO("Prefix(:=<http://example.org/>) Ontology(SubClassOf(:I21.9 :I21))")))
    assert found(each, "?d a :I21") == ["d1", "d2"]
    assert not each.query("ASK {}").warnings


def test_unknown_codes_are_counted():
    answers = reasoner(":d{id} a :{code}", ["I21.0", "I214", "Z9", "Z9"], ICD).query("SELECT * { ?d a :I21 }")
    assert answers.complete and list(answers.warnings) == [
        'mapping "m": 2 of 3 codes, in 3 of 4 rows, name no class: I214 (1 row; did you mean I21.4?), Z9 (2 rows)'
    ]
    (warning,) = reasoner(":d{id} a <{code}>").query("ASK {}").warnings
    assert warning.endswith("XX:0000004 (1 row; obsolete, with no one replacement), XX:0000099 (1 row)")


@pytest.mark.parametrize("template", ["obo:{code}", ":{code}", "obo:XX_{code}"])
def test_a_column_that_is_plainly_misread_makes_the_result_incomplete(template):
    answers = reasoner(f":d{{id}} a {template}", ["XX:0000002"]).query("SELECT * { ?d a XX:0000001 }")
    assert not answers.complete and "<{column}> would give" in answers.warnings[0]


def test_classes_that_a_table_declares_are_known():
    each = reasoner(":d{id} a :{code} . :{id} rdfs:subClassOf :top", [2, 1, 7], ICD, "INTEGER")
    assert [each for each in each.query("ASK {}").warnings if "no class" in each] == [
        'mapping "m": 1 of 3 codes, in 1 of 3 rows, names no class: 7 (1 row)'
    ]
