"""A short run on a cluster of two executors. `python -m tests.querying.databases` has the long one."""

import io

import pytest
from rdflib.compare import isomorphic

import surnia
from tests.rl.support import lines, reasoner
from tests.sparql import random_values
from tests.sql import awkward, copies, examples, servers, tables
from tests.support import EX

VISITS = 'id;code;next;fee;seen\n1;A;2;1,5;31.01.2024\n2;B;3;2;1.2.2024\n\n3;A;;1,5;\n4;"007\r\n;";1;;\n'
MAPPING = f"""[PrefixDeclaration]
: {EX}
[MappingDeclaration] @collection [[
mappingId visit
target :n{{id}} a :{{code}} ; :r :n{{next}} ; :p {{fee}} ; :q {{seen}} .
source SELECT * FROM "visits"
]]"""


@pytest.fixture(scope="module")
def session():
    with servers.spark() as started:
        yield started


@pytest.fixture(scope="module")
def visits(tmp_path_factory):
    (path := tmp_path_factory.mktemp("spark") / "visits.csv").write_bytes(VISITS.encode())
    return path


def over(table, axioms, **options):
    return reasoner(axioms, mapping=io.StringIO(MAPPING), tables={"visits": table}, **options)


def test_queries_over_csv(session, visits):
    axioms = "SubClassOf(:A :C) :C(:n9)"
    ours, standard = over(visits, axioms, spark=session), over(visits, axioms)
    for query in ("SELECT * { ?v a :C OPTIONAL { ?v :p ?p ; :q ?q } }", "SELECT ?v { :n2 :r+ ?v }"):
        assert lines(ours.query(query)) == lines(standard.query(query))
    assert ours.query("SELECT ?p { ?v :p ?p }").to_spark().dtypes == [("p", "decimal(2,1)")]
    assert (
        not session.sql("SHOW VIEWS").collect()
        and session.conf.get("spark.sql.ansi.doubleQuotedIdentifiers") == "false"
    )
    assert session.sparkContext._jsc.sc().getExecutorMemoryStatus().size() == 3  # with the driver


def test_awkward_values_over_parquet(session, tmp_path):
    connection = awkward.connection(with_times=False)
    both = awkward.reasoner(**copies.in_spark(session, tmp_path, connection)), awkward.reasoner(db=connection)
    for name in ("text", "regex"):
        assert not awkward.differences(*both, awkward.QUERIES[name])
    assert not examples.faults(both[0], examples.EXAMPLES[::6])


def test_random_values_over_parquet(session, tmp_path):
    table = random_values.Table(seed=1, with_times=False)
    ours = table.reasoner(**copies.in_spark(session, tmp_path, table.connection))
    for pair in random_values.PAIRS[::20]:
        assert not table.faults(ours, *pair)


def test_the_closure_is_that_of_duckdb_and_stays_on_the_executors(session, visits, monkeypatch):
    frame, collected = type(session.range(0)), []
    axioms = "TransitiveObjectProperty(:r) SubClassOf(ObjectSomeValuesFrom(:r :B) :C) SameIndividual(:n1 :first)"
    ours = over(visits, axioms, spark=session)
    with monkeypatch.context() as patch:
        patch.setattr(
            frame, "collect", lambda self, given=frame.collect: collected.append(given(self)) or collected[-1]
        )
        for method in ("toLocalIterator", "toArrow", "toPandas"):
            patch.delattr(frame, method)
        result = ours.materialize()
    assert collected and f"{EX}n3" not in str(collected)
    assert result.complete and isomorphic(result.to_rdflib(), over(visits, axioms).materialize().to_rdflib())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Visits,,\nid,code,next\n1,A,2\n", "lines above the header"),
        ("id\n1\n".encode("utf-16"), "not UTF-8"),
        ('id,code,next\n1,"A,",\n2,B\n', "csv:3: this row has 2 cells"),
        ("id,code,next\n1,A,2\nTotal,,2\n", "totals=skip"),
    ],
)
def test_files_that_spark_would_misread_are_refused(session, tmp_path, content, message):
    (path := tmp_path / "t.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(surnia.InputError, match=message):
        over(path, "", spark=session)


def test_cells_have_the_spellings_and_values_that_they_have_on_duckdb(session, tmp_path):
    content = "1,250.10,1.2e4,2024-12-31T20:00:00-05:00,20240131,\n2,250,NA,2024-12-31 20:00Z,20240201,-\n"
    table = surnia.Table(tables.saved(tmp_path, content), header=False, null="-", date_format="%Y%m%d")
    target = ":n{column1} a :{column2} ; :p {column2}, {column3}, {column4}, {column5}, {column6} ."
    pairs = (
        target,
        "SELECT * FROM t",
        ":x{a} a :{b} .",
        "SELECT column1 + 1 a, column2 b FROM t WHERE column2 LIKE '%0'",
        ":y{a} a :{b} .",
        "SELECT column1 a, lag(column2) OVER (ORDER BY column1) b FROM t EXCEPT SELECT 1, max(column2) FROM t",
    )
    both = [tables.reasoner(*pairs, tables={"t": table}, spark=each) for each in (session, None)]
    ours, standard = (tables.answers(each, "SELECT * { ?s ?p ?o }") for each in both)
    assert ours == standard and len(ours) == 12


def test_keys_folders_and_other_files(session, tmp_path):
    session.sql("SELECT 1 AS id, 'heart' AS site FROM range(2)").write.parquet(str(tmp_path / "t/site=old/ward=east"))
    pairs, options = (
        (":n{id} :p {site}, {ward} .", "SELECT * FROM t"),
        {"tables": {"t": tmp_path / "t"}, "spark": session},
    )
    assert tables.answers(tables.reasoner(*pairs, **options), "SELECT ?o { ?s :p ?o }") == ['"east"', '"heart"']
    with pytest.raises(surnia.InputError, match="2 rows have id = 1"):
        tables.reasoner(*pairs, keys={"t": "id"}, **options)
    with pytest.raises(surnia.InputError, match="--allow-path"):
        tables.reasoner(":n{id} a :A .", f"SELECT * FROM parquet.`{tmp_path}/t`", spark=session)


def test_a_query_over_the_closure_is_refused(session):
    table = session.sql("SELECT 1 AS id, 'A' AS code, 1 AS next, 1 AS fee, 1 AS seen")
    with pytest.raises(surnia.InputError, match="answering from the closure is not supported on Spark"):
        over(table, "", spark=session, engine="rl").query("ASK {}")


def test_a_changed_file_is_typed_and_read_again(session, tmp_path):
    (path := tmp_path / "visits.csv").write_text("id,code,next,fee,seen\n1,A,2,5,x\n")
    subject = over(path, "", spark=session)
    path.write_text("id,code,next,fee,seen\n1,A,2,waived,x\n")
    assert [fee.toPython() for (fee,) in subject.query("SELECT ?p { ?v :p ?p }")] == ["waived"]


def test_few_rows_are_copied_for_a_recursive_definition(session, monkeypatch):
    table = session.sql("SELECT id, IF(id = 3, 'A', NULL) AS code, id + 1 AS next, 1 AS fee, 1 AS seen FROM range(4)")

    def answered():
        result = over(table, "SubClassOf(ObjectSomeValuesFrom(:r :A) :A)", spark=session).query("SELECT * { ?x a :A }")
        return len(list(result)), result.complete

    assert answered() == (4, True)
    monkeypatch.setattr("surnia.reasoning.planner.queries._MOST_FROM_SPARK", 3)
    assert answered() == (1, False)
