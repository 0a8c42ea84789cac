"""PostgreSQL and SQLite give DuckDB's answers, are only read, and keep their passwords to themselves."""

import io
import random
import re
import sqlite3
import threading
import traceback
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial

import duckdb
import psycopg
import pytest
import sqlalchemy as sa

import surnia
from surnia.cli import main
from surnia.sql import scalars as s
from surnia.sql import tree as t
from surnia.sql.connecting import connect
from surnia.sql.duckdb.database import local_to
from surnia.sql.rendering import render
from tests.ql.chase import MAPPING, World, rows_of, sparql
from tests.querying import databases
from tests.sparql import test_sparql
from tests.sparql.triple_table import TripleTable
from tests.sql import awkward, copies, servers
from tests.sql.servers import PASSWORD
from tests.support import EX, document

VISITS = """
CREATE TABLE patients (id integer PRIMARY KEY, name text NOT NULL UNIQUE);
CREATE TABLE visits (id integer PRIMARY KEY, patient integer REFERENCES patients,
    code text, fee numeric(6, 2), day date);
CREATE UNIQUE INDEX some_codes ON visits (code) WHERE id > 2;
INSERT INTO patients VALUES (7, 'Al'), (8, 'Bo');
INSERT INTO visits VALUES (1, 7, 'Flu', 1.5, '2024-01-31'), (2, 7, 'Gout', NULL, NULL), (3, 8, 'Flu', 3, '2024-02-01');
"""
TARGET = ":v{id} a :{code} ; :of :p{patient} ; :fee {fee} ; :day {day} ."


def mapping(target=TARGET, source="SELECT * FROM visits"):
    head = f"[PrefixDeclaration]\n: {EX}\n[MappingDeclaration] @collection [[\n"
    return f"{head}mappingId m\ntarget {target}\nsource {source}\n]]"


def reasoner(db, axioms="", *arguments, **options):
    ontology = surnia.load(io.StringIO(document(axioms)))
    return surnia.Reasoner(ontology, mapping=io.StringIO(mapping(*arguments)), db=db, **options)


def short(result):
    return sorted(" ".join(str(cell).removeprefix(EX) for cell in row) for row in result)


def sqlite_file(folder, script):
    connection = sqlite3.connect(path := folder / "visits.db")
    connection.executescript(script)
    connection.close()
    return path


@pytest.fixture(scope="module")
def postgres():
    with servers.postgres() as server:
        yield server


@pytest.fixture(scope="module")
def url(postgres):
    return postgres.database(VISITS)


@pytest.fixture(scope="module", params=["postgresql", "sqlite"])
def kind(request):
    return request.param


@pytest.fixture(scope="module")
def copy(kind, request, tmp_path_factory):
    if kind == "sqlite":
        return partial(copies.in_sqlite, tmp_path_factory.mktemp("sqlite"))
    return partial(copies.in_postgresql, request.getfixturevalue("postgres"))


@pytest.fixture(scope="module")
def db(kind, request, tmp_path_factory):
    if kind == "sqlite":
        return f"sqlite:///{sqlite_file(tmp_path_factory.mktemp('visits'), VISITS)}"
    return request.getfixturevalue("url")


@pytest.fixture(scope="module")
def both(copy):
    connection = awkward.connection()
    return awkward.reasoner(**copy(connection)), awkward.reasoner(db=connection)


@pytest.mark.parametrize("name", awkward.QUERIES)
def test_awkward_values(both, name):
    assert not awkward.differences(*both, awkward.QUERIES[name])


def test_frames_have_the_same_types(both, tmp_path):
    patterns = "{ ?s :i ?i ; :d ?d ; :f ?f } UNION { ?s :day ?day ; :clock ?c ; :at ?t ; :flag ?b }"
    query = f"SELECT * {{ {patterns} }} ORDER BY ?s ?t"
    ours, standard = (each.query(query) for each in both)
    assert ours.to_arrow().to_pylist() == standard.to_arrow().to_pylist()
    assert ours.to_pandas().equals(standard.to_pandas())
    ours.save(tmp_path / "out.parquet")
    assert duckdb.sql(f"FROM '{tmp_path}/out.parquet'").fetchall() == [
        tuple(r.values()) for r in ours.to_arrow().to_pylist()
    ]


@pytest.mark.parametrize("syntax", ["tsv", "csv"])
def test_lines_are_the_same(both, syntax):
    ours, standard = (
        b"".join(each.query("SELECT * { ?s :text ?v } ORDER BY ?v")._output.written(syntax)) for each in both
    )
    assert ours == standard


def test_sparql_is_that_of_oxigraph(kind, db):
    table, refused = TripleTable(test_sparql.DATA, connect(db)), []
    for query in test_sparql.QUERIES + test_sparql.ORDERED:
        try:
            found, expected = test_sparql.both(table, query)
        except surnia.InputError as error:
            refused.append(error.cause)
        else:
            assert found == expected if query in test_sparql.ORDERED else Counter(found) == Counter(expected), query
    integer = "the integer 99999999999999999999, which has more than 64 bits,"
    assert refused == [
        f"{integer} is not supported on SQLite" if kind == "sqlite" else "SHA1 is not supported on PostgreSQL"
    ]


def pattern_by(chance, depth=2):
    def piece():
        group = depth and chance.random() < 0.3
        atom = (
            f"({pattern_by(chance, depth - 1)})" if group else chance.choice(["a", "a", "b", "c", ".", "[ab]", "[^a]"])
        )
        return atom + chance.choice(["", "", "", "*", "+", "?", "{1,2}", "{2}", "+?"])

    branches = ("".join(piece() for _ in range(chance.randint(1, 3))) for _ in range(chance.choice([1, 1, 2])))
    return "|".join(branches) + "$" * (depth == 2 and chance.random() < 0.15)


def test_a_replacement_is_that_of_re2_or_is_refused(db, count=80):
    chance, database, answered = random.Random(1), connect(db), 0
    texts = sorted({"".join(chance.choices("aabbc", k=chance.randrange(7))) for _ in range(80)})
    for pattern in (pattern_by(chance) for _ in range(count)):
        rows = t.Values((text := s.column("text", s.TEXT),), tuple((each,) for each in texts))
        new = s.text("<$1>" if "(" in pattern and chance.random() < 0.7 else "<$0>")
        call = s.call("xpath_replace", s.TEXT, text, s.text(pattern), s.text(""), new)
        root = t.Project(rows, (s.column("a", s.TEXT), s.column("b", s.TEXT)), (text, call))
        if not re.fullmatch(pattern, ""):  # which SPARQL forbids
            with suppress(surnia.InputError):
                found, expected = (
                    sorted(each.fetch(*render(root, "ab", each.dialect))) for each in (database, local_to(database))
                )
                assert found == expected, (pattern, new)
                answered += 1
    assert answered > count / 5


def test_lubm(copy):
    assert len(databases.compare(databases.SUITES["lubm"](), copy)["right"]) == 14


@pytest.mark.parametrize("seed", range(4))
def test_answers_and_contradictions_are_those_of_the_chase(copy, seed):
    world = World(random.Random(seed), negative=seed > 1)
    local = world.reasoner()
    remote = surnia.Reasoner(local.ontology, mapping=io.StringIO(MAPPING), **copy(local._kb.data.db.connection))
    world.chase(4)
    assert remote.is_consistent() == world.is_consistent
    for triples, selected in (world.query() for _ in range(4 * world.is_consistent)):
        assert rows_of(remote.query(sparql(triples, selected, False))) == world.answers(triples, selected, False)


def test_the_ontologys_tables_go_with_the_statement(db):
    axioms = "SubClassOf(:Flu :C99) ClassAssertion(:C1 :v9) " + " ".join(
        f"SubClassOf(:C{n} :C{n // 2})" for n in range(1, 100)
    )
    visits = reasoner(db, axioms)
    assert short(visits.query("SELECT ?v { ?v a :C1 }")) == ["v1", "v3", "v9"]
    assert short(visits.query("SELECT (COUNT(*) AS ?n) { ?v a ?c }")) == ["21"]


def test_keys_come_from_the_catalogue(db):
    database = connect(db)
    assert database.table("VISITS").keys == (frozenset(["id"]),)
    assert set(database.table("patients").keys) == {frozenset(["id"]), frozenset(["name"])}
    sql = reasoner(db).query("SELECT * { ?v :of ?p ; :day ?d }").sql
    assert sql.count("visits") == 1 and "DISTINCT" not in sql


def test_contradictions_name_the_rows(db):
    with pytest.raises(surnia.InconsistentOntologyError, match="the row of visits with code = Gout, patient = 7"):
        reasoner(db, "DisjointClasses(:Flu :Gout)", ":p{patient} a :{code} .").query("ASK {}")


def test_bootstrap(db, tmp_path, capsys):
    assert main(["bootstrap", "--db", db, "-o", str(tmp_path / "start.obda")]) == 0
    query = "SELECT ?n { ?v :patient/:name ?n ; :code 'Gout' }"
    assert main(["query", "--mapping", str(tmp_path / "start.obda"), "--db", db, "--query", query]) == 0
    assert capsys.readouterr().out == '?n\n"Al"\n'


def test_a_source_is_in_the_databases_own_dialect(kind, db):
    own = {"sqlite": "code GLOB 'F*' AND `id` > 0", "postgresql": "code ~* '^f' AND '%s:x' <> $$'$$ AND id::text > ''"}
    visits = reasoner(
        db, "", ":v{id} :fee {fee}, {twice} .", f"SELECT id, fee, id * 2 AS twice FROM visits WHERE {own[kind]}"
    )
    assert short(visits.query("SELECT * { ?v :fee ?f FILTER(?f > 1.5) }")) == ["v1 2", "v3 3.0", "v3 6"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((TARGET, "SELECT * FROM visit"), "(?s)there is no table visit.*did you mean visits"),
        ((TARGET, "SELECT cod FROM visits"), "has a source that the database rejects.*cod"),
        ((TARGET, "DELETE FROM visits"), "not one SELECT"),
        (("<{name}> a :A .", "SELECT 'a b' AS name"), "makes an IRI of a value that is not one: a b$"),
    ],
)
def test_faults_of_a_mapping(db, arguments, message):
    with pytest.raises(surnia.InputError, match=message):
        list(reasoner(db, "", *arguments).query("SELECT * { ?s ?p ?o }"))


@pytest.mark.parametrize("make", [sa.make_url, sa.create_engine], ids=["url", "engine"])
def test_sqlalchemy_and_threads(db, make):
    result = reasoner(make(db)).query("SELECT ?v { ?v a :Flu }")
    suspended = iter(result)
    next(suspended)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(short, [result] * 8)) == [["v1", "v3"]] * 8
    assert len(list(suspended)) == 1


def test_a_time_limit_stops_the_database(db):
    numbers = " ".join(map(str, range(300)))
    product = " ".join(f"VALUES ?{name} {{ {numbers} }}" for name in "abcd")
    visits = reasoner(db, timeout=1)
    with pytest.raises(surnia.LimitError):
        list(visits.query(f"SELECT (COUNT(*) AS ?n) {{ {product} }}"))


def test_nothing_can_be_written(db):
    owner = db.replace(f"reader:{PASSWORD}", "owner")
    with pytest.raises(surnia.InputError, match=r"read-?only"):
        connect(owner).fetch("WITH gone AS (SELECT 1) DELETE FROM visits RETURNING id")


def test_the_printed_statement_runs_and_has_no_password(url, tmp_path, capsys):
    (tmp_path / "m.obda").write_text(mapping())
    query = r"SELECT ?v { ?v a ?c FILTER(STR(?c) != '\'; -- $1 %s \\') }"
    assert (
        main(["query", "--mapping", str(tmp_path / "m.obda"), "--db", url, "--query", query, "--sql", "--stats"]) == 0
    )
    sql, messages = capsys.readouterr()
    with psycopg.connect(url) as connection:
        assert len(connection.execute(sql).fetchall()) == 3
    visits = reasoner(url)
    assert PASSWORD not in sql + messages + repr((visits, vars(visits), visits.query("ASK {}")))


@pytest.mark.parametrize(
    ("spelled", "message"),
    [
        ("postgresql://reader:wr0ng@/postgres?host={folder}&port=1", "password authentication failed"),
        ("postgres://reader@/postgres?host={folder}&port=1&password=wr0ng", "password authentication failed"),
        ("postgresql://reader:wr0ng@/postgres?host={folder}&port=2", "cannot connect"),
        ("postgresql://reader:a@wr0ng@/postgres?host={folder}", "URL cannot be read"),
        ("postgresql://reader:wr0ng/postgres?host={folder}", "URL cannot be read"),
        ("postgresql://:1/postgres?host={folder}&password=a@wr0ng", "URL cannot be read"),
        ("postgresql:/reader:wr0ng@/postgres", "neither as a file nor as a URL"),
        ("host={folder} password=wr0ng", "neither as a file nor as a URL"),
        ("mysql://reader:wr0ng@/name", "mysql are not supported"),
    ],
)
def test_no_error_shows_the_password(postgres, tmp_path, capsys, spelled, message):
    given = spelled.format(folder=postgres.folder)
    with pytest.raises(surnia.InputError, match=message) as raised:
        reasoner(given)
    assert raised.value.__context__ is None
    (tmp_path / "m.obda").write_text(mapping())
    arguments = ["--mapping", str(tmp_path / "m.obda"), "--db", given, "-o", str(tmp_path / "out.tsv")]
    assert main(["query", *arguments, "--query", "ASK {}"]) == 2
    assert "wr0ng" not in capsys.readouterr().err + "".join(traceback.format_exception(raised.value))
    assert [each.name for each in tmp_path.iterdir()] == ["m.obda"]


def test_a_lost_connection_leaves_the_earlier_file(postgres, url, tmp_path, capsys):
    (out := tmp_path / "out.tsv").write_text("earlier")
    with postgres.owner(sa.make_url(url).database) as owner:
        owner.execute("CREATE SCHEMA s; CREATE VIEW s.many AS SELECT generate_series(1, 2000000000) AS id")
    (tmp_path / "m.obda").write_text(mapping(":v{id} :n {id} .", "SELECT id FROM s.many"))
    finished = threading.Event()

    def cut():
        """Once rows have reached the file."""
        while not finished.wait(0.02) and not any(each.stat().st_size for each in tmp_path.glob(".surnia-*")):
            pass
        with postgres.owner() as owner:
            owner.execute("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = 'reader'")

    (cutter := threading.Thread(target=cut)).start()
    arguments = ["--mapping", str(tmp_path / "m.obda"), "--db", url, "--key", "s.many=id", "--timeout", "60"]
    status = main(["query", *arguments, "--query", "SELECT * { ?v :n ?n }", "-o", str(out)])
    finished.set()
    cutter.join()
    with postgres.owner(sa.make_url(url).database) as owner:
        owner.execute("DROP SCHEMA s CASCADE")
    assert status == 2 and "the connection was lost" in capsys.readouterr().err
    assert out.read_text() == "earlier" and len(list(tmp_path.iterdir())) == 2


def test_postgresql_has_names_and_collations_of_its_own(postgres):
    url = postgres.database("""
        CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level1', deterministic = false);
        CREATE TABLE t (id int PRIMARY KEY, a text COLLATE blind, "A" char(3), u uuid, r real, l int[]);
        CREATE TABLE heir () INHERITS (t); CREATE TABLE "T" AS SELECT 5 AS id;
        INSERT INTO t VALUES (1, 'x', 'p', '00000000-0000-0000-0000-000000000001', 70.22, '{1}');
        INSERT INTO heir (id, a) VALUES (1, 'X')""")
    found = reasoner(url, "", ":v{id} :a {a} ; :p {A}, {u}, {r}, {l} .", "SELECT * FROM T")
    assert short(found.query("SELECT * { ?v :a 'x', ?a FILTER REGEX(?a, 'X') }")) == ["v1 X"]
    assert short(found.query("SELECT ?o { ?v :p ?o }")) == [
        "00000000-0000-0000-0000-000000000001",
        "7.022E1",
        "p",
        "{1}",
    ]
    assert short(reasoner(url, "", ":v{id} a :A .", 'SELECT id FROM "T"').query("SELECT * { ?v a :A }")) == ["v5"]
    assert connect(url).table("t").keys == ()


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("REGEX('a', STR(?c))", "a regular expression or a replacement that is not a constant is not supported"),
        ("REPLACE(STR(?c), 'F|Fl', '')", "which can match in several ways, is not supported"),
        ("YEAR(xsd:date(CONCAT('-0001-01-0', STR(STRLEN(STR(?c)) - 20))))", "a year outside 1 to 9999"),
    ],
)
def test_what_postgresql_cannot_do_is_refused(url, expression, message):
    with pytest.raises(surnia.InputError, match=message):
        list(reasoner(url).query(f"SELECT ({expression} AS ?r) {{ ?v a ?c }}"))


def test_the_data_of_a_server_is_not_copied_where_one_statement_will_do(url):
    arguments, query = (url, "SubClassOf(:Gout ObjectAllValuesFrom(:of :Sore))"), "SELECT * { ?p a :Sore }"
    result = reasoner(*arguments).query(query)
    assert (short(result), result.complete, result.engine) == (["p7"], True, "ql") and "visits" in result.sql
    assert not reasoner(*arguments, engine="ql").query(query).complete
    assert short(reasoner(*arguments, engine="rl").query(query)) == ["p7"]


def test_sqlite_has_cells_and_collations_of_its_own(tmp_path):
    path = sqlite_file(
        tmp_path,
        """CREATE TABLE visits (id INTEGER PRIMARY KEY, code TEXT COLLATE NOCASE, age INTEGER, seen DATETIME, n);
        INSERT INTO visits VALUES (1, 'a', 5, '2024-01-31 10:00', 1), (2, 'A', '', '2024-01-31T10:00:00.000', 2)""",
    )
    visits = reasoner(path, "", ":v{rowid} :code {code} ; :age {age} ; :seen {seen} ; :n {n} .")
    result = visits.query("SELECT ?v ?t { ?v :code 'A' ; :seen ?t ; :n 2 }")
    assert short(result) == ["v2 2024-01-31T10:00:00"]
    assert "the column age of visits is text because of the cell ''" in result.warnings[0]


def test_sqlite_makes_no_file(tmp_path):
    with pytest.raises(surnia.InputError, match="there is no such database file"):
        reasoner(f"sqlite:///{tmp_path}/absent.db")
    assert not list(tmp_path.iterdir())
