"""`bootstrap` finds the columns that hold codes, and its mapping gives the right rows at once."""

import sqlite3
from contextlib import closing

import pytest

from surnia import Reasoner, load
from surnia.cli import main
from tests.mappings.test_column_codes import TERMS
from tests.sql import servers

ICD = """Prefix(icd:=<http://example.org/icd#>) Ontology(SubClassOf(icd:I21.4 icd:I21) SubClassOf(icd:I21.0 icd:I21)
    SubClassOf(icd:J45 icd:J) SubClassOf(icd:250.10 icd:250) SubClassOf(icd:22298006 icd:I21)
    SubClassOf(icd:1 icd:J))"""
OMOP = """CREATE TABLE concept (concept_id INTEGER, concept_name TEXT);
INSERT INTO concept VALUES (1, 'Disease'), (2, 'Asthma'), (3, 'Gout');
CREATE TABLE condition (id INTEGER, condition_concept_id INTEGER, type_concept_id INTEGER);
INSERT INTO condition VALUES (1, 2, 3), (2, 3, 2), (3, 1, 3);
"""
ANCESTORS = """CREATE TABLE concept_ancestor (ancestor_concept_id INTEGER, descendant_concept_id INTEGER);
INSERT INTO concept_ancestor VALUES (1, 1), (2, 2), (3, 3), (1, 2);"""
RELATIONSHIPS = """CREATE TABLE concept_relationship
    (concept_id_1 INTEGER, concept_id_2 INTEGER, relationship_id TEXT, invalid_reason TEXT);
INSERT INTO concept_relationship VALUES (2, 1, 'Is a', NULL), (3, 1, 'Is a', 'D'), (3, 1, 'Maps to', NULL);"""


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def started(terms, rows=None, db=None, mapping="m.obda"):
    files = {"terms.txt": terms, "t.csv": rows}
    for name, text in files.items():
        with open(name, "w") as file:
            file.write(text or "")
    given, data = ["terms.txt"] if terms else [], ["--db", db] if db else ["--table", "t.csv"]
    assert main(["bootstrap", *given, *data, "-o", mapping]) == 0
    tables = {"db": db} if db else {"tables": {"t": "t.csv"}}
    return Reasoner(load(*given, "m.ontology.ofn"), mapping=mapping, **tables)


def sqlite(script):
    with closing(sqlite3.connect("t.db")) as connection:
        connection.executescript(script)
    return "t.db"


def rows(each, pattern, key=":id"):
    return sorted(int(n) for (n,) in each.query(f"SELECT DISTINCT ?n {{ ?row {key} ?n ; {pattern} }}"))


@pytest.mark.parametrize(
    ("terms", "cells", "name", "mapping"),
    [
        (TERMS, ["XX:0000002", "XX:0000020", "XX:0000005"], "XX:0000001", "m.ttl"),
        (TERMS, ["XX_0000002", "xx_0000001", "XX_0000005"], "XX:0000001", "m.obda"),
        (TERMS, ["XX:0000005|XX:0000002", "XX:0000001| XX:0000005|", "XX:0000005"], "XX:0000001", "m.ttl"),
        (ICD, ["I21.4", "I21.0", "J45"], "icd:I21", "m.obda"),
        (ICD, ["I214", "i21.0", "J45"], "icd:I21", "m.ttl"),
        (ICD, ["250.10", "250", "250.1"], "icd:250", "m.obda"),
        (ICD, ["22298006", "22298006", "22298007"], "icd:I21", "m.ttl"),
    ],
)
def test_the_spellings_of_codes(terms, cells, name, mapping):
    table = "id,age,Main Code\n" + "".join(f"{at},{at},{cell}\n" for at, cell in enumerate(cells, 1))
    each = started(terms, table, mapping=mapping)
    assert rows(each, f"a {name}") == [1, 2]
    assert rows(each, ":hasAge []") == []


@pytest.mark.parametrize("mapping", ["m.obda", "m.ttl"])
def test_further_codes_are_not_the_class_of_the_row(mapping):
    table = "id,mother,dx1,dx2\n1,I21.4,J45,\n2,,I21.0,\n3,,J45,I21.4\n"
    each = started(ICD, table, mapping=mapping)
    assert rows(each, "a icd:I21") == [2, 3]
    assert rows(each, ":hasMother [ a icd:I21 ]") == [1]


@pytest.mark.parametrize(
    ("column", "cells", "expected"),
    [
        ("qualifier", ["", "NOT", "Not."], [1]),
        ("verification_status", ["confirmed", "refuted", "entered-in-error"], [1]),
        ("excluded", ["false", "true", ""], [1, 3]),
        ("is_negated", ["0", "1", "0"], [1, 3]),
        ("negated", ["no", "Yes", "no"], [1, 3]),
        ("status", ["not recorded", "active", ""], [1, 2, 3]),
        ("insurance_status", ["excluded", "covered", ""], [1, 2, 3]),
        ("not_billed", ["true", "false", ""], [1, 2, 3]),
    ],
)
def test_rows_that_deny_their_code(column, cells, expected):
    table = f"id,code,{column}\n" + "".join(f"{at},I21.4,{cell}\n" for at, cell in enumerate(cells, 1))
    assert rows(started(ICD, table), "a icd:I21") == expected


def test_a_code_that_is_a_foreign_key():
    script = """CREATE TABLE codes (code TEXT PRIMARY KEY); INSERT INTO codes VALUES ('I21.4'), ('J45');
    CREATE TABLE t (id INTEGER, code TEXT REFERENCES codes (code)); INSERT INTO t VALUES (1, 'J45'), (2, 'I21.4');"""
    assert rows(started(ICD, db=sqlite(script)), "a icd:I21") == [2]


def test_tables_share_the_property_for_one_foreign_key():
    script = "CREATE TABLE person (nr INTEGER PRIMARY KEY); INSERT INTO person VALUES (1), (2);"
    for name, row in (("early", "1, 'J45'"), ("late", "2, 'I21.4'")):
        script += f"CREATE TABLE {name} (person_id INTEGER, code TEXT); INSERT INTO {name} VALUES ({row});"
    each = started(ICD, db=sqlite(script))
    assert rows(each, "a icd:I21", ":person/:nr") == [2]
    assert rows(each, "a :Early", ":person/:nr") == [1]


def test_lists_and_spellings_on_other_databases():
    script = """CREATE TABLE t (id INTEGER PRIMARY KEY, code TEXT, negated BOOLEAN);
    INSERT INTO t VALUES (1, 'i214', FALSE), (2, 'I210', TRUE), (3, 'J45;I21.0', NULL);"""
    with servers.postgres() as server:
        assert rows(started(ICD, db=server.database(script)), "a icd:I21") == [1, 3]


def test_sqlite_reports_the_lists_that_it_cannot_take_apart():
    each = started(
        ICD, db=sqlite("CREATE TABLE t (id INT, code TEXT); INSERT INTO t VALUES (1, 'I214'), (2, 'J45;I21');")
    )
    assert rows(each, "a icd:I21") == [1]
    assert "1 of 2 codes" in each.query("ASK {}").warnings[0]


@pytest.mark.parametrize(
    ("hierarchy", "mapping"), [(ANCESTORS, "m.obda"), (RELATIONSHIPS, "m.ttl")], ids=["all", "is a"]
)
def test_a_hierarchy_in_a_table(hierarchy, mapping):
    each = started(None, db=sqlite(OMOP + hierarchy), mapping=mapping)
    assert rows(each, "a concept:1") == [1, 3]
    assert [str(name) for (name,) in each.query("SELECT * { concept:2 rdfs:label ?name }")] == ["Asthma"]


def test_the_terminology_keeps_its_prefix(capsys):
    each = started(ICD.replace("icd:", ":"), "id,code\n1,I21.4\n2,J45\n")
    assert "begin with data:" in capsys.readouterr().err
    assert rows(each, "a :I21", "data:id") == [1]


def test_no_column_of_codes_is_a_warning(capsys):
    started(TERMS, "id,code\n1,I21.4\n")
    assert "warning: no column holds codes" in capsys.readouterr().err


@pytest.mark.parametrize("option", ["-o", "--ontology"])
def test_the_terminology_is_not_replaced(option, tmp_path):
    (tmp_path / "terms.ttl").write_text(text := "<a:b> a <http://www.w3.org/2002/07/owl#Class> .")
    (tmp_path / "t.csv").write_text("id,code\n1,a:b\n")
    assert main(["bootstrap", "terms.ttl", "--table", "t.csv", option, "terms.ttl"]) == 2
    assert (tmp_path / "terms.ttl").read_text() == text
