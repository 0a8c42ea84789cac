"""Cells keep their spelling through a mapping's SQL, and equal cells of two files join."""

import io

import duckdb
import pytest

import surnia
from surnia.errors import InputError
from surnia.mappings.bootstrap import Starter
from surnia.sql.connecting import connect
from tests.sql.tables import answers, reasoner, saved
from tests.support import EX

DIAGNOSES = "id,code,seen\n1,250.10,01/02/2024\n2,250,03/04/2024\n3,250.0,03/04/2024\n4,401.9,03/04/2024\n"
CODES = "code,name\n250,a\n250.0,b\n250.10,c\n"
ALL = [":250", ":250.0", ":250.10", ":401.9"]


@pytest.fixture(params=["own", "borrowed"])
def tables(tmp_path, request):
    files = {"t": DIAGNOSES, "codes": CODES, "mixed": "code,name\n250.10,c\nV10,d\n"}
    found = {"tables": {name: saved(tmp_path, content, f"{name}.csv") for name, content in files.items()}}
    return found | ({"db": duckdb.connect()} if request.param == "borrowed" else {})


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("SELECT id, code FROM t WHERE code BETWEEN 250 AND 251", ALL[:3]),
        ("SELECT * FROM t WHERE id + 1 > 0", ALL),
        ("SELECT rowid AS id, code FROM t WHERE id + 1 > 0", ALL),
        ("SELECT id, code FROM main.t WHERE code LIKE '250._%'", ALL[1:3]),
        ("SELECT id, code FROM t WHERE code = '250.0'", [":250.0"]),
        ("SELECT id, code FROM t WHERE code = 250", ALL[:2]),
        ("SELECT id, code FROM t WHERE code IN ('250', 'V10')", [":250"]),
        ("SELECT id, 'X' || replace(code, '.', '') AS code FROM t WHERE id < 3", [":X250", ":X25010"]),
        ("SELECT id, CAST(code AS VARCHAR) AS code FROM t", ALL),
        ("SELECT id, code FROM t JOIN codes USING (code) WHERE name <> 'a'", ALL[1:3]),
        ("SELECT t.id, m.code FROM t JOIN mixed m ON m.code = t.code", [":250.10"]),
        ("SELECT id, code FROM t WHERE code IN (SELECT code FROM mixed)", [":250.10"]),
        ("SELECT 1 AS id, code FROM mixed WHERE code IN (SELECT code FROM t)", [":250.10"]),
        ("WITH x(id, c) AS (SELECT id, code FROM t) SELECT id, c AS code FROM (SELECT * FROM x) WHERE c > 0", ALL),
        ("SELECT id, code FROM t UNION ALL SELECT 9, code FROM mixed WHERE name = 'd'", [*ALL, ":V10"]),
        ("SELECT count(*) AS id, code FROM t GROUP BY code", ALL),
        ("SELECT count(*) AS id, code FROM t GROUP BY ALL", ALL),
        ("SELECT 1 AS id, max(code) AS code FROM t WHERE code < 400", [":250.10"]),
        ("SELECT id, CASE WHEN id < 3 THEN code END AS code FROM t", [":250", ":250.10"]),
        ("SELECT id, code + 1 AS code FROM t WHERE id < 3", [":251", ":251.1"]),
        ("SELECT id, lag(code) OVER (ORDER BY id) AS code FROM t", ALL[:3]),
        ("SELECT id, max(code) OVER (PARTITION BY id) AS code FROM t", ALL),
        ("SELECT 1 AS id, arg_min(code, id) AS code FROM t", [":250.10"]),
        ("SELECT 1 AS id, first(code ORDER BY id) FILTER (WHERE id > 2) AS code FROM t", [":250.0"]),
        ("SELECT id, greatest(code, 1) AS code FROM t", ALL),
        ("SELECT id, (SELECT u.code FROM t u WHERE u.id = t.id) AS code FROM t", ALL),
        ("SELECT id, x.c AS code FROM t, LATERAL (SELECT t.code AS c) x", ALL),
        ("SELECT a AS id, b AS code FROM t x(a, b)", ALL),
        ("SELECT id, CASE WHEN id = 1 THEN code END || 'x' AS code FROM t", [":250.10x"]),
        (
            "SELECT id, CASE WHEN id = 1 THEN code ELSE name END AS code FROM t, mixed m(c) WHERE c = 'V10' AND id < 3",
            [":250.10", ":d"],
        ),
        ("SELECT 1 AS id, string_agg(code, '_' ORDER BY id) AS code FROM t WHERE id < 3", [":250.10_250"]),
        ("SELECT id, printf('%s', code) AS code FROM t", ALL),
        ("SELECT id, code FROM t JOIN (VALUES ('250.0'), ('V10')) v(c) ON c = code", [":250.0"]),
        ("SELECT 1 AS id, count(DISTINCT code) AS code FROM t", [":4"]),
        ("SELECT 1 AS id, code FROM t EXCEPT SELECT 1, 250", ALL[2:]),
        ("SELECT 1 AS id, code FROM t INTERSECT SELECT 1, code FROM mixed", [":250.10"]),
        ("SELECT id, code FROM t; -- all", ALL),
    ],
)
def test_codes_in_iris(tables, source, expected):
    assert answers(reasoner(":d{id} a :{code} .", source, **tables), "SELECT ?c { ?d a ?c }") == expected


@pytest.mark.parametrize(
    "source",
    [
        "SELECT 1 AS id, unnest(list(code)) AS code FROM t",
        "SELECT id, c AS code FROM t, unnest([t.code]) x(c)",
        "SELECT 1 AS id, mode(code) AS code FROM t",
        "SELECT count(*) AS id, code FROM t GROUP BY ROLLUP (code)",
        "SELECT id, code FROM 't.csv'",
        "SELECT id, more.code FROM j",
    ],
)
def test_a_code_that_has_lost_its_spelling_goes_into_no_iri(tables, tmp_path, monkeypatch, source):
    monkeypatch.chdir(tmp_path)
    tables["tables"]["j"] = saved(tmp_path, '{"id": 1, "more": {"code": 250.10}}', "j.json")
    with pytest.raises(InputError, match="cannot be followed"):
        reasoner(":d{id} a :{code} .", source, **tables)


def test_a_difference_of_dates_is_by_value(tmp_path):
    tables = {"t": saved(tmp_path, "d\n1/31/2024\n2/28/2024\n"), "u": saved(tmp_path, "d\n31.01.2024\n", "u.csv")}
    over = reasoner(":r :on {d} .", "SELECT d FROM t EXCEPT SELECT d FROM u", tables=tables)
    assert answers(over, "SELECT ?d { ?r :on ?d }") == ["2024-02-28^date"]


def test_grouping_by_spelling_is_told_of(tables):
    over = reasoner(":d{id} a :{code} .", "SELECT count(*) AS id, code FROM t GROUP BY code", **tables)
    assert "spells a number in two ways" in over.query("ASK {}").warnings[0]


@pytest.mark.parametrize(
    "source",
    [
        "SELECT id FROM t WHERE fee > 10",
        "SELECT id FROM t WHERE fee > '10'",
        "SELECT id FROM t ORDER BY fee DESC LIMIT 1",
        "SELECT rank() OVER (ORDER BY fee) AS id FROM t",
        "SELECT max(fee) AS id FROM t",
        "SELECT fee * 2 AS id FROM t",
    ],
)
def test_a_source_does_not_order_text_that_is_nearly_numbers(tmp_path, source):
    with pytest.raises(InputError, match="null=pending"):
        reasoner(":d{id} a :D .", source, tables={"t": saved(tmp_path, "id,fee\n1,9.5\n2,pending\n3,100\n")})


def test_a_timestamp_keeps_its_zone_through_a_source(tmp_path):
    table = saved(tmp_path, "id,seen\n1,2024-12-31T20:00:00-05:00\n2,2024-12-31T20:00:00+01:00\n")
    source = "SELECT * FROM t WHERE seen > TIMESTAMPTZ '2025-01-01 00:00:00Z'"
    over = reasoner(":v{id} :seen {seen} ; :day {seen}^^xsd:date .", source, tables={"t": table})
    query = "SELECT ?t (YEAR(?t) AS ?y) ?d { ?v :seen ?t ; :day ?d }"
    assert answers(over, query) == ["2024-12-31T20:00:00-05:00^dateTime 2024^integer 2024-12-31^date"]


def test_an_ambiguous_column_stops_only_a_source_that_needs_its_values(tables):
    over = reasoner(
        ":d{id} :on {d} .", "SELECT id, strptime(seen, '%d/%m/%Y')::DATE AS d FROM t WHERE id = 1", **tables
    )
    assert answers(over, "SELECT ?t { ?d :on ?t }") == ["2024-02-01^date"]
    for source in ("SELECT * FROM t WHERE seen > '2024-02-15'", "SELECT id, year(seen) AS y FROM t"):
        with pytest.raises(InputError, match="ambiguous date"):
            reasoner(":d{id} a :D .", source, **tables)


def test_a_source_that_cannot_be_followed_gives_values_but_no_iris(tables):
    source = "UNPIVOT (SELECT id, code FROM t WHERE id = 1) ON code INTO NAME n VALUE v"
    assert answers(reasoner(":d{id} :v {v} .", source, **tables), "SELECT ?v { ?d :v ?v }") == ["250.1^decimal"]
    with pytest.raises(InputError, match="cannot be followed"):
        reasoner(":d{id} a :{v} .", source, **tables)


@pytest.mark.parametrize("parent", ["codes", "mixed"])
def test_a_join_condition_of_r2rml(tables, parent):
    text = f"""@prefix rr: <http://www.w3.org/ns/r2rml#> . @prefix : <{EX}> .
    :C rr:logicalTable [ rr:tableName "{parent}" ] ; rr:subjectMap [ rr:template "{EX}{{name}}" ] .
    :D rr:logicalTable [ rr:tableName "t" ] ; rr:subjectMap [ rr:template "{EX}d{{id}}" ] ; rr:predicateObjectMap [
      rr:predicate :p ;
      rr:objectMap [ rr:parentTriplesMap :C ; rr:joinCondition [ rr:child "code" ; rr:parent "code" ] ] ] ."""
    found = answers(surnia.Reasoner(mapping=io.StringIO(text), **tables), "SELECT ?d ?c { ?d :p ?c }")
    assert found == [":d1 :c", ":d2 :a", ":d3 :b"][: 3 if parent == "codes" else 1]


def joined(folder, first, second, axioms="", **options):
    cells = {"t": first, "u": second}
    tables = {
        n: saved(folder, "id,v\n" + "".join(f"{i},{c}\n" for i, c in enumerate(cells[n])), f"{n}.csv") for n in cells
    }
    pairs = (
        ":p{id} a :R ; :mrn {v} .",
        "SELECT * FROM t",
        ":lab{id} a :R ; :labMrn {v} .",
        "SELECT * FROM u WHERE id + 1 > 0",
    )
    return reasoner(*pairs, axioms=axioms, tables=tables, **options)


@pytest.mark.parametrize("engine", ["auto", "rl"])
@pytest.mark.parametrize(
    ("first", "second"),
    [
        (["1001"], ["1001", "X55"]),
        (["250.10"], ["250.10", "V10"]),
        (["80"], ["80", "1.5"]),
        (["2024-01-31"], ["2024-01-31", "soon"]),
    ],
)
def test_equal_cells_of_two_files_join(tmp_path, first, second, engine):
    over = joined(tmp_path, first, second, engine=engine)
    for pattern in ("?p :mrn ?m . ?l :labMrn ?m", "?p :mrn ?m . ?l :labMrn ?n FILTER(?m = ?n)"):
        assert answers(over, f"SELECT ?p ?l {{ {pattern} }}") == [":p0 :lab0"]
    assert answers(over, "SELECT ?l { ?l :labMrn ?m FILTER NOT EXISTS { ?p :mrn ?m } }") == [":lab1"]


def test_columns_that_are_not_joined_keep_their_types(tmp_path):
    over = joined(tmp_path, ["1001"], ["1001", "X55"])
    assert "read as text" in over.query("ASK { ?p :mrn ?m . ?l :labMrn ?m }").warnings[0]
    assert answers(over, "SELECT ?m { { ?p :mrn ?m } UNION { ?p :labMrn ?m } }") == ['"1001"', '"X55"', "1001^integer"]


def test_a_key_joins_equal_cells(tmp_path):
    axioms = "SubDataPropertyOf(:mrn :key) SubDataPropertyOf(:labMrn :key) HasKey(:R () (:key))"
    over = joined(tmp_path, ["1001"], ["1001", "X55"], axioms, engine="rl")
    assert answers(over, "SELECT ?x { :p0 owl:sameAs ?x FILTER(?x != :p0) }") == [":lab0"]


@pytest.mark.parametrize(("cell", "is_link"), [("250.10", True), ("250.1", False)])
def test_a_mapping_to_start_from_links_cells_as_they_are_written(tmp_path, cell, is_link):
    tables = {"codes": saved(tmp_path, CODES, "codes.csv"), "t": saved(tmp_path, f"id,code_id\n1,{cell}\n")}
    text = "\n".join(Starter(connect(tables=tables), EX).obda())
    assert "Codes/{code}" in text and ("Codes/{code_id}" in text) == is_link
