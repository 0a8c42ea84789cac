"""The SQL of each database computes what `datatypes` does, and what XPath's own examples say."""

import io
import sqlite3
from contextlib import nullcontext
from functools import partial

import duckdb
import pytest

import surnia
from tests.querying import databases
from tests.sparql import random_values
from tests.sql import awkward, examples
from tests.sql.test_databases import mapping


@pytest.fixture(scope="module")
def places():
    with databases.places() as started:
        yield started


@pytest.fixture(scope="module", params=["duckdb", "postgresql", "sqlite"])
def database(request):
    return request.param


@pytest.fixture(scope="module")
def copy(places, database):
    return places.copier(database)


@pytest.fixture(scope="module")
def randomly(copy):
    table = random_values.Table(seed=1)
    return table, table.reasoner(**copy(table.connection))


@pytest.mark.parametrize("pair", random_values.PAIRS, ids=lambda pair: f"{pair[0]}-{pair[1]}")
def test_operators_are_those_of_datatypes(randomly, pair):
    table, reasoner = randomly
    assert not table.faults(reasoner, *pair)[:3]


@pytest.mark.parametrize(
    "names",
    [
        "int cents fine",
        "decText intText real",
        "day instant stampText dayText",
        "clock clockText",
        "days months both",
        "year",
    ],
)
def test_order_is_that_of_datatypes(randomly, names):
    table, reasoner = randomly
    assert not table.misordered(reasoner, *names.split())[:3]


@pytest.mark.parametrize("name", random_values.MOMENTS | random_values.CLOCKS)
def test_fields_are_those_of_datatypes(randomly, name):
    table, reasoner = randomly
    assert not table.wrong_fields(reasoner, name)[:3]


@pytest.fixture(scope="module")
def awkwardly(copy):
    return awkward.reasoner(**copy(awkward.connection()))


@pytest.mark.parametrize("example", examples.EXAMPLES, ids=lambda example: example[:60])
def test_examples(awkwardly, example):
    assert not examples.faults(awkwardly, [example])


@pytest.mark.parametrize(
    ("expression", "value", "message"),
    [
        ("?v + 1", f"'1{'0' * 20}.5'^^xsd:decimal", "is too long: a decimal in arithmetic has 20 digits"),
        ("?v * 2", f"'0.{'0' * 18}1'^^xsd:decimal", "is too long: a decimal in arithmetic has 20 digits"),
        ("?v > 1", f"'+1{'0' * 38}'^^xsd:integer", "is too long: an integer has at most 38 digits"),
        ("?v + 'P9000Y'^^xsd:duration", "'2020-01-01'^^xsd:date", "year outside 1 to 9999"),
        ("?v - 'P800000D'^^xsd:duration", "'2020-01-01T00:00:00Z'^^xsd:dateTime", "year outside 1 to 9999"),
    ],
)
def test_a_value_past_the_limits_ends_the_query(awkwardly, expression, value, message):
    with pytest.raises(surnia.InputError, match=message):
        list(awkwardly.query(f"SELECT ({expression} AS ?r) {{ VALUES ?v {{ {value} UNDEF }} }}"))


def answers(options, source, target, query):
    given = io.StringIO(mapping(target, source))
    rows = surnia.Reasoner(mapping=given, **options).query(query)._output.rows()
    return [" ".join(cell.text if cell else "-" for cell in row) for row in rows]


@pytest.fixture(scope="module")
def stays(copy):
    connection = duckdb.connect()
    connection.execute("""
        CREATE TABLE stays (id INT PRIMARY KEY, came DATE, went TIMESTAMP, wide DECIMAL(38, 2), fine DECIMAL(15, 14),
            regex TEXT, new TEXT);
        INSERT INTO stays VALUES
            (1, '2024-01-01', '2024-01-20 12:00', 1.25, 0.00000000000001, '^(\\w+) \\d', '\\$$1$2'),
            (2, '2024-01-01', '2024-06-01', 2, 1, '(', '')""")
    target = ":v{id} :came {came} ; :went {went} ; :n {wide}, {fine} ; :regex {regex} ; :new {new} ."
    return partial(answers, copy(connection), "SELECT * FROM stays", target)


@pytest.mark.parametrize(
    ("selected", "condition", "expected"),
    [
        ("(?b - ?a AS ?r)", "?b - ?a <= 'P30D'^^xsd:dayTimeDuration", ["P19DT12H"]),
        ("?b", "?b >= '2024-06-01'^^xsd:date", ["2024-06-01T00:00:00"]),
        ("(AVG(?b - ?a) AS ?r) (SUM(?b - ?a) AS ?s) (MAX(?b - ?a) AS ?m)", "true", ["P85DT18H P171DT12H P152D"]),
    ],
)
def test_stays(stays, selected, condition, expected):
    assert stays(f"SELECT {selected} {{ ?v :came ?a ; :went ?b FILTER({condition}) }}") == expected


def test_decimals_of_two_types_keep_their_places(stays):
    assert stays("SELECT ?n { :v1 :n ?n } ORDER BY ?n") == ["0.00000000000001", "1.25"]
    assert stays("SELECT (SUM(?n) AS ?r) { ?v :n ?n }") == ["4.25000000000001"]


def test_a_regular_expression_from_a_column_is_xpaths(stays, database):
    query = "SELECT (REGEX('é+ ٣', ?p) AS ?a) (REGEX('a_ 1', ?p) AS ?b) (REPLACE('é ٣!', ?p, ?n) AS ?c) "
    query += "{ ?v :regex ?p ; :new ?n } ORDER BY ?v"
    if database == "postgresql":
        with pytest.raises(surnia.InputError, match="not a constant is not supported on PostgreSQL"):
            stays(query)
    else:
        assert stays(query) == ["true false $é!", "- - -"]


def test_typed_columns_are_not_read_as_text():
    source = "SELECT 1 AS id, DATE '2024-01-01' AS came, TIMESTAMP '2024-01-02' AS went"
    given = io.StringIO(mapping(":v{id} :came {came} ; :went {went} .", source))
    condition = "?b - ?a < 'P9D'^^xsd:duration && ?a + 'P1M'^^xsd:duration > ?b && ?b > '2020-01-01+02:00'^^xsd:date"
    sql = (
        surnia.Reasoner(mapping=given, db=duckdb.connect())
        .query(f"ASK {{ ?v :came ?a ; :went ?b FILTER({condition}) }}")
        .sql
    )
    assert "regexp" not in sql and "VARCHAR" not in sql


@pytest.fixture(scope="module", params=["duckdb", "postgresql"])
def with_infinity(places, request):
    return places.copier(request.param)(duckdb.connect())


@pytest.mark.parametrize("value", ["DATE 'infinity'", "TIMESTAMP '-infinity'", "DATE '2020-01-01' - 800000"])
@pytest.mark.parametrize("expression", ["?x", "YEAR(?x)", "?x - '2020-01-01'^^xsd:date"])
def test_a_date_that_xsd_cannot_spell_is_an_error(with_infinity, value, expression):
    ask = partial(answers, with_infinity, f"SELECT 1 AS id, {value} AS x", ":v{id} :x {x} .")
    with pytest.raises(surnia.InputError, match="a date is infinity, or has a year outside 1 to 9999"):
        ask(f"SELECT ({expression} AS ?r) {{ ?v :x ?x }}")
    assert ask("SELECT (COUNT(*) AS ?n) { ?v :x ?x FILTER(?x != '2020-01-01'^^xsd:date) }") == ["1"]


@pytest.mark.parametrize("expression", ["?x", "?x > 1", "!(?x < 1)", "MIN(?x)", "SUM(?x) > 0"])
def test_a_decimal_that_is_nan_is_an_error(places, expression):
    url = places.postgres().database("CREATE TABLE t AS SELECT 1 AS id, unnest(CAST('{1,NaN}' AS numeric[])) AS x")
    with pytest.raises(surnia.InputError, match="a decimal is NaN or infinity"):
        answers({"db": url}, "SELECT * FROM t", ":v{id} :x {x} .", f"SELECT ({expression} AS ?r) {{ ?v :x ?x }}")


def test_narrow_types_and_columns_named_like_the_variables_of_templates():
    source = (
        "SELECT 1 AS v, 200::UTINYINT AS r, 'ß.' AS c, 'x' AS piece, '2020-01-01 00:00:00.123456789'::TIMESTAMP_NS AS t"
    )
    selected = (
        "(-?r AS ?a) (?r / 8 AS ?b) (UCASE(?c) AS ?d) (REGEX('ßy', ?c) AS ?e) (?t < '9999-12-31'^^xsd:date AS ?f) ?t"
    )
    stamp = "'2020-01-01T00:00:00.123456789'^^xsd:dateTime"
    query = f"SELECT {selected} {{ ?v :r ?r ; :c ?c ; :t ?t, {stamp} ; :piece ?piece }}"
    found = answers({"db": duckdb.connect()}, source, ":v{v} :r {r} ; :c {c} ; :t {t} ; :piece {piece} .", query)
    assert found == ["-200 25.0 SS. true true 2020-01-01T00:00:00.123456789"]


def test_arithmetic_on_numbers_of_mixed_types_keeps_each_rows_type_and_stays_small(awkwardly):
    rows = "(1 1 1) (2 1 2.5) (3 '0.1'^^xsd:float 2) (4 1.5 1e0) (5 1 0) (6 'x'^^xsd:int 1e0) (7 'x' 1)"
    query = f"SELECT ?n (?a / ?b AS ?q) (?a + ?b * ?b AS ?r) {{ VALUES (?n ?a ?b) {{ {rows} }} }} ORDER BY ?n"
    found = [
        [cell and (cell.kind.split("#")[1], cell.text) for cell in row[1:]]
        for row in awkwardly.query(query)._output.rows()
    ]
    assert found == [
        [("decimal", "1.0"), ("integer", "2")],
        [("decimal", "0.4"), ("decimal", "7.25")],
        [("float", "5.0E-2"), ("float", "4.1E0")],
        [("double", "1.5E0"), ("double", "2.5E0")],
        [None, ("integer", "1")],
        *[[None, None]] * 2,
    ]
    long = awkwardly.query(f"SELECT ({' + '.join(['?a'] * 8)} AS ?r) {{ VALUES ?a {{ 1 1.5 }} }}")
    assert len(long.sql) < 300_000


@pytest.mark.parametrize(
    "pattern",
    [
        "BIND({0} AS ?r) FILTER(?r > ?d)",
        "FILTER({0} > ?d)",
        "OPTIONAL {{ VALUES ?z {{ 1 }} FILTER({0} > ?d) }} FILTER(BOUND(?z))",
    ],
)
def test_a_chain_of_sums_of_mixed_times_grows_in_step_with_its_length(awkwardly, database, pattern):
    given = "VALUES ?d { '2020-01-31'^^xsd:date '2020-01-31T10:00:00+02:00'^^xsd:dateTime 'x' } "
    given += "VALUES ?u { 'P1D'^^xsd:dayTimeDuration '-P1M'^^xsd:yearMonthDuration }"
    short, long = (
        awkwardly.query(f"SELECT (MAX(?d{' + ?u' * n}) AS ?last) {{ {given} {pattern.format('?d' + ' + ?u' * n)} }}")
        for n in (2, 5)
    )
    is_refused = database == "sqlite" and "OPTIONAL" in pattern and sqlite3.sqlite_version_info < (3, 46)
    with pytest.raises(surnia.InputError, match="nested too deeply") if is_refused else nullcontext():
        assert [row[0].text for row in long._output.rows()] == ["2020-02-05T10:00:00+02:00"]
    assert len(long.sql) < 5 * len(short.sql)


def test_a_decimal_keeps_its_places_beside_a_wide_type():
    fine = "0.123456789012345678901234567891"
    source = f"SELECT 1 AS id, '{fine}'::DECIMAL(38, 30) AS a, '{{}}'::DECIMAL(38, 2) AS b"
    target = ":v{id} :x {a}, {b} ; :a {a} ; :b {b} ."
    for query in ("{ ?v :x ?r }", "{ ?v :a ?a ; :b ?b VALUES ?n { 1 2 } BIND(IF(?n = 1, ?a, ?b) AS ?r) }"):
        ask = partial(answers, {"db": duckdb.connect()}, target=target, query=f"SELECT ?r {query}")
        assert sorted(ask(source.format("12.5"))) == [fine, "12.5"]
        with pytest.raises(surnia.InputError, match="DECIMAL"):
            ask(source.format(10**12))


def test_the_statement_that_is_shown_keeps_zones():
    given = "'2020-01-01+05:00'^^xsd:date '10:00:00Z'^^xsd:time '2020-01-01T00:00:00+01:00'^^xsd:dateTime"
    result = awkward.reasoner(db=awkward.connection()).query(f"SELECT * {{ VALUES (?d ?t ?s) {{ ({given}) }} }}")
    assert duckdb.sql(result.sql).fetchall() == [("2020-01-01+05:00", "10:00:00Z", "2020-01-01T00:00:00+01:00")]
