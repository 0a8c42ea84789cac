"""An answer is about the tables as they are when it is asked for, and a result never has new rows under an old plan."""

import io
import json
import os
import sqlite3
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import sqlalchemy as sa

import surnia
from tests.serving.endpoint import serving
from tests.sql import servers

QUERY = "SELECT ?x ?y { ?x :r ?y }"
TRANSITIVE, IRREFLEXIVE = "TransitiveObjectProperty(:r)", "IrreflexiveObjectProperty(:r)"


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def ontology(axioms):
    return f"Prefix(:=<http://example.org/>) Ontology(Declaration(ObjectProperty(:r)) {axioms})"


def mapping(source="SELECT s, o FROM t", target=":{s} :r :{o} ."):
    head = "[PrefixDeclaration]\n: http://example.org/\n\n[MappingDeclaration] @collection [[\n"
    return f"{head}mappingId m\ntarget {target}\nsource {source}\n]]\n"


def reasoner(axioms="", source="SELECT s, o FROM t", target=":{s} :r :{o} .", **data):
    return surnia.Reasoner(
        surnia.load(io.StringIO(ontology(axioms))), mapping=io.StringIO(mapping(source, target)), **data
    )


def pairs(result):
    return " ".join(sorted(x[-1] + y[-1] for x, y in result))


def values(rows):
    return "VALUES " + ", ".join(f"('{a}', '{b}')" for a, b in rows.split())


def write(path, rows):
    duckdb.sql(f"COPY (FROM ({values(rows)}) v(s, o)) TO '{path}' (USE_TMP_FILE false)")


def refill(rows):
    return f"CREATE TABLE IF NOT EXISTS t (s TEXT, o TEXT); DELETE FROM t; INSERT INTO t {values(rows)}"


def in_file(path, **data):
    return lambda: (lambda rows: write(path, rows), data or {"tables": {"t": path}})


def in_duckdb_file():
    def fill(rows):
        with duckdb.connect("new.duckdb") as connection:
            connection.execute(refill(rows))
        os.replace("new.duckdb", "t.duckdb")

    return fill, {"db": "t.duckdb"}


def behind_a_view():
    write("t.parquet", "aa")
    with duckdb.connect("t.duckdb") as connection:
        connection.execute("""CREATE VIEW "a AS b" AS FROM 't.parquet'; CREATE VIEW t AS FROM "a AS b" """)
    return lambda rows: write("t.parquet", rows), {"db": "t.duckdb"}


def on_connection(source="SELECT s, o FROM t"):
    connection = duckdb.connect()
    connection.execute(f"{refill('aa')}; CREATE VIEW v AS FROM t; CREATE MACRO m() AS TABLE FROM t")
    return lambda rows: connection.execute(refill(rows)), {"db": connection, "source": source}


def in_sqlite(journal):
    connection = sqlite3.connect("t.sqlite")
    connection.execute(f"PRAGMA journal_mode = {journal}")
    return lambda rows: connection.executescript(refill(rows)), {"db": "t.sqlite"}


def in_sqlite_memory():
    engine = sa.create_engine("sqlite://", poolclass=sa.StaticPool)
    return lambda rows: engine.raw_connection().executescript(refill(rows)), {"db": engine}


def in_frame(frame):
    def fill(rows):
        for row, cells in enumerate(rows.split()):
            for column, cell in zip("so", cells, strict=True):
                getattr(frame, "loc", frame)[row, column] = cell

    return fill, {"tables": {"t": frame}}


BLANK = {"s": ["", ""], "o": ["", ""]}
SOURCES = {
    "parquet": in_file("t.parquet"),
    "csv": in_file("t.csv"),
    "json": in_file("t.json"),
    "options": in_file("t.csv", tables={"t": surnia.Table("t.csv", header=True)}),
    "by path": in_file("t.parquet", source="SELECT s, o FROM read_parquet('*.parquet')"),
    "file beside a connection": lambda: in_file("t.parquet", tables={"t": "t.parquet"}, db=duckdb.connect())(),
    "duckdb": in_duckdb_file,
    "view of a file": behind_a_view,
    "connection": on_connection,
    "view": lambda: on_connection("SELECT lower(s) AS s, o FROM v"),
    "macro": lambda: on_connection("SELECT s, o FROM m()"),
    "sqlite": lambda: in_sqlite("delete"),
    "sqlite wal": lambda: in_sqlite("wal"),
    "sqlite memory": in_sqlite_memory,
    "pandas": lambda: in_frame(pd.DataFrame(BLANK)),
    "pandas objects": lambda: in_frame(pd.DataFrame(BLANK, dtype=object)),
    "polars": lambda: in_frame(pl.DataFrame(BLANK)),
    "lazy": lambda: in_file("t.csv", tables={"t": pl.scan_csv("t.csv")})(),
}
COPIED = ("csv", "json", "options", "pandas", "pandas objects", "polars")


@pytest.mark.parametrize("name", ["parquet", "csv", "connection", "sqlite wal", "pandas"])
def test_the_closure_follows_the_rows(name):
    fill, data = SOURCES[name]()
    fill("ab bc")
    subject = reasoner(TRANSITIVE, **data)
    first, revision = subject.query(QUERY), subject._kb.mapped_data()
    assert pairs(subject.query(QUERY)) == "ab ac bc" and subject._kb.mapped_data() is revision
    fill("xy yz")
    assert pairs(subject.query(QUERY)) == "xy xz yz"
    assert pairs(first) == "ab ac bc"


@pytest.mark.parametrize("name", SOURCES)
def test_contradictions_come_and_go(name):
    fill, data = SOURCES[name]()
    fill("ab bc")
    subject = reasoner(IRREFLEXIVE, **data)
    first = subject.query(QUERY)
    revision = subject._kb.mapped_data()
    assert pairs(first) == "ab bc" and subject._kb.mapped_data() is revision
    fill("ac bb")
    if name in COPIED:
        assert pairs(first) == "ab bc"
    else:
        with pytest.raises(surnia.InputError, match="have changed since"):
            list(first)
    with pytest.raises(surnia.InconsistentOntologyError):
        subject.query(QUERY)
    fill("ac bd")
    assert subject.is_consistent()


def test_a_result_is_not_complete_for_rows_that_it_was_not_planned_for():
    write("t.parquet", "ab")
    subject = reasoner(TRANSITIVE, tables={"t": "t.parquet"}, engine="ql")
    result = subject.query(QUERY)
    write("t.parquet", "ab bc")
    for read in (list, bool, type(result).to_pandas, lambda result: result.save("out.tsv")):
        with pytest.raises(surnia.InputError, match="have changed since"):
            read(result)
    assert result.complete and not subject.query(QUERY).complete


def test_files_join_and_leave_a_glob_in_any_working_folder(tmp_path, monkeypatch):
    write("1.csv", "ab")
    named = " ".join(f"Declaration(NamedIndividual(:{name}))" for name in "cde")
    subject = reasoner(f"{TRANSITIVE} {named}", tables={"t": "*.csv"})
    graph = subject.graph()
    subject.add(":c r :d")
    monkeypatch.chdir(tmp_path.parent)
    write(tmp_path / "2.csv", "bc")
    assert pairs(graph.query(QUERY)) == "ab ac ad bc bd cd"
    (tmp_path / "1.csv").unlink()
    assert pairs(subject.query(QUERY)) == "bc bd cd"
    (tmp_path / "2.csv").unlink()
    with pytest.raises(surnia.InputError, match="no file matches"):
        subject.materialize()
    subject.add(":d r :e")
    write(tmp_path / "3.csv", "xy")
    assert pairs(subject.query(QUERY)) == "cd ce de xy"


def test_keys_and_types_are_found_again_though_size_and_date_stay():
    def save(text):
        Path("t.csv").write_text(text)
        os.utime("t.csv", (1, 1))

    save("s,o\nx,1\ny,2\n")
    subject = reasoner(target=":{s} :p {o} .", tables={"t": "t.csv"}, keys={"t": "s"})
    assert [b.toPython() for (b,) in subject.query("SELECT ?b { :x :p ?b }")] == [1]
    save("s,o\nx,u\ny,v\n")
    assert [b.toPython() for (b,) in subject.query("SELECT ?b { :x :p ?b }")] == ["u"]
    save("s,o\nx,1\nx,2\n")
    with pytest.raises(surnia.InputError, match="the key of t does not hold"):
        subject.query("ASK {}")


def test_a_stream_of_arrow_outlasts_a_change_to_another_table():
    write("u.csv", "bc")
    stream = pa.table({"s": ["a"], "o": ["b"]}).to_reader()
    subject = reasoner(source="FROM t UNION FROM u", tables={"t": stream, "u": "u.csv"})
    write("u.csv", "bd")
    assert pairs(subject.query(QUERY)) == "ab bd"


def test_a_connection_keeps_its_meaning_of_names_but_not_a_key_that_is_gone():
    connection = duckdb.connect()
    connection.execute(f"CREATE TABLE t (s TEXT PRIMARY KEY, o TEXT); INSERT INTO t {values('ab')}")
    subject = reasoner(db=connection)
    connection.execute(f"DROP TABLE t; {refill('ab ac')}; CREATE SCHEMA other; USE other; {refill('xy')}")
    assert pairs(subject.query("SELECT ?x ?y { ?a :r ?x, ?y }")) == "bb bc cb cc"
    connection.close()
    with pytest.raises(surnia.InputError, match="closed"):
        subject.query(QUERY)


def test_sqlite_can_be_read_while_it_is_written():
    fill, data = in_sqlite("wal")
    fill("ab")
    subject = reasoner(TRANSITIVE, engine="ql", **data)
    first, second = subject.query(QUERY), subject.query(QUERY)
    fill("xy")
    assert pairs(first) == "xy"
    fill("xy yz")
    with pytest.raises(surnia.InputError, match="have changed since"):
        list(second)


def test_postgresql():
    with servers.postgres() as server:
        url = server.database(refill("ab bc"))
        closed, checked = reasoner(TRANSITIVE, db=url, engine="rl"), reasoner(IRREFLEXIVE, db=url)
        assert pairs(closed.query(QUERY)) == "ab ac bc"
        result = checked.query(QUERY)
        with server.owner(sa.make_url(url).database) as owner:
            owner.execute("CREATE TABLE other AS SELECT 1")
            assert pairs(result) == "ab bc"
            owner.execute(refill("xx"))
        assert pairs(closed.query(QUERY)) == "xx"
        assert not checked.is_consistent()
        with pytest.raises(surnia.InconsistentOntologyError):
            list(result)


def test_the_endpoint():
    def answers():
        rows = json.loads(endpoint.get(QUERY).body)["results"]["bindings"]
        return pairs((row["x"]["value"], row["y"]["value"]) for row in rows)

    Path("o.ofn").write_text(ontology(TRANSITIVE))
    Path("m.obda").write_text(mapping())
    write("t.csv", "ab bc")
    with serving("o.ofn", "--mapping", "m.obda", "--table", "t.csv") as endpoint:
        assert answers() == "ab ac bc"
        os.remove("t.csv")
        assert answers() == "ab ac bc"
        Path("t.csv").write_text("s,o\nshort\n")
        assert endpoint.get(QUERY).status == 500
        write("t.csv", "xy yz")
        assert answers() == "xy xz yz"


def test_rows_that_never_repeat_can_be_read():
    connection = duckdb.connect()
    connection.execute("CREATE MACRO m() AS TABLE SELECT 'a' AS s, 'b' AS o, random() AS r")
    assert pairs(reasoner(IRREFLEXIVE, "SELECT * FROM m()", db=connection).query(QUERY)) == "ab"
