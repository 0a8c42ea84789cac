"""After additions, removals, assumptions, changed tables and time-outs, queries give what a new reasoner gives."""

import gc
import io
import random
import re
import warnings
from contextlib import ExitStack

import duckdb
import pytest

import surnia
from surnia.reasoning.planner.queries import QueryPlanner
from tests.differential.edits import running_out
from tests.querying.test_revisions import IRREFLEXIVE, QUERY, TRANSITIVE, mapping, pairs, refill, write
from tests.querying.test_revisions import reasoner as mapped
from tests.rl import support
from tests.rl.support import lines
from tests.support import EX, document

FACTS = (
    ":A({a})",
    ":B({a})",
    ":r({a} {b})",
    ":s({a} {b})",
    ':p({a} "1"^^xsd:integer)',
    'AnnotationAssertion(:note {a} "x")',
)
QL = ("SubClassOf({A} {B})", "ObjectPropertyDomain({r} {A})", "SubObjectPropertyOf({r} {s})", "DisjointClasses(:C :D)")
RL = (
    *("TransitiveObjectProperty({r})", "FunctionalObjectProperty(:s)", "SameIndividual({a} {b})"),
    *("SubClassOf(ObjectSomeValuesFrom({r} {A}) {B})", "SubClassOf({A} ObjectAllValuesFrom({r} {B}))"),
    "DataPropertyDomain(:q {A})",
)
EXISTENTIAL = ("SubClassOf({A} ObjectSomeValuesFrom({r} {B}))",)
LOGICS = {
    "ql": (*FACTS, *QL, *EXISTENTIAL),
    "rl": (*FACTS, *QL, *RL),
    "dl": (*FACTS, *QL, *RL, *EXISTENTIAL, "SubClassOf({A} ObjectUnionOf({B} :D))"),
}
QUERIES = (
    *("SELECT * { ?x a ?c }", "SELECT * { ?x a :B }", "SELECT * { ?x :r ?y }", "SELECT ?x { ?x :s [ a :A ] }"),
    *("SELECT * { :a ?p ?y }", "SELECT * { ?c rdfs:subClassOf ?d }", "SELECT * { ?x owl:sameAs ?y }"),
    *("SELECT * { ?x :note ?y }", "SELECT * { ?x a owl:TransitiveProperty }", "SELECT * { ?x :q ?y }"),
)
MAPPING = mapping(target=":{s} :r :{o} ; :q {o} .")


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def expanded(text):
    """With whole IRIs, which may be new to the ontology."""
    return re.sub(r"(?<!\w):(\w+)", rf"<{EX}\1>", support.expanded(text))


def reasoner(axioms, has_table):
    data = {"mapping": io.StringIO(MAPPING), "tables": {"t": "t.parquet"}} if has_table else {}
    return surnia.Reasoner(surnia.load(io.StringIO(document(" ".join(axioms)))), threads=1, **data)


def outcome(subject, query):
    """Without a query, the inferred triples."""
    try:
        with warnings.catch_warnings(action="ignore"):
            result = subject.query(query) if query else subject.materialize(inferred_only=True)
    except surnia.InconsistentOntologyError:
        return "inconsistent"
    return lines(result), result.complete


def compare(seed, logic, has_table, steps=8):
    chance, stated, assumed = random.Random(f"{seed} {logic}"), set(), []

    def new_axiom():
        while True:
            names = [f":{name}" for pool in ("ABC", "rs", "abcd") for name in chance.sample(pool, 2)]
            axiom = expanded(chance.choice(LOGICS[logic]).format(**dict(zip("ABrsab", names, strict=True))))
            if not any(sorted(axiom) == sorted(each) for each in (*stated, *assumed)):  # nor with its operands swapped
                return axiom

    def fill():
        write("t.parquet", " ".join("".join(chance.sample("abcde", 2)) for _ in range(3)))

    fill()
    for _ in range(5):
        stated.add(new_axiom())
    subject = reasoner(sorted(stated), has_table)
    with ExitStack() as assumptions:
        for _ in range(steps):
            match chance.choice(["add", "remove", "assume", "fill"]):
                case "remove" if stated:
                    stated.remove(axiom := chance.choice(sorted(stated)))
                    subject.remove(axiom)
                case "assume" if assumed:
                    assumptions.close()
                    assumed.clear()
                case "assume":
                    assumed.append(new_axiom())
                    assumptions.enter_context(subject.assuming(*assumed))
                case "fill" if has_table:
                    fill()
                case _:
                    stated.add(axiom := new_axiom())
                    subject.add(axiom)
            fresh = reasoner([*sorted(stated), *assumed], has_table)
            for query in chance.sample([*QUERIES, None], 2):
                if chance.random() < 0.3:
                    with running_out(chance.randrange(20)):
                        outcome(subject, query)
                assert outcome(subject, query) == outcome(fresh, query), (seed, query, stated, assumed)


@pytest.mark.parametrize("has_table", [False, True])
@pytest.mark.parametrize("logic", LOGICS)
def test_random_edits(logic, has_table):
    compare(0, logic, has_table)


def test_an_edit_neither_opens_nor_reads_the_tables():
    connection = duckdb.connect()
    connection.execute(refill("ab bc"))
    subject = mapped(f"{TRANSITIVE} Declaration(NamedIndividual(:c)) Declaration(NamedIndividual(:d))", db=connection)
    first = subject.query(QUERY)
    data, engine = subject._kb.mapped_data(), QueryPlanner(subject._kb).rl
    with subject.assuming(":c r :d"):
        assert pairs(subject.query(QUERY)) == "ab ac ad bc bd cd"
    assert pairs(subject.query(QUERY)) == "ab ac bc"
    subject.add(expanded("SymmetricObjectProperty(:other)"))
    assert pairs(subject.query(QUERY)) == pairs(first) == "ab ac bc"
    assert subject._kb.mapped_data() is data and QueryPlanner(subject._kb).rl is engine


def test_what_comes_from_the_ontology_alone_outlasts_a_table():
    write("t.parquet", "ab")
    subject = mapped(IRREFLEXIVE, tables={"t": "t.parquet"})
    graph, taxonomy = QueryPlanner(subject._kb).graph(), subject.classify()
    write("t.parquet", "bc cd")
    assert pairs(subject.query(QUERY)) == "bc cd"
    now = QueryPlanner(subject._kb).graph()
    assert now is not graph and now.tbox is graph.tbox and subject.classify() is taxonomy


def test_tasks_and_queries_share_one_closure():
    subject = reasoner([TRANSITIVE, "InverseObjectProperties(:r :s)", expanded(":r(:a :b)")], False)
    assert len(subject.values("b", "s")) == 1
    engine = subject._kb.planner.rl
    subject.add(expanded(":r(:b :c)"))
    assert pairs(subject.query(QUERY)) == "ab ac bc" and QueryPlanner(subject._kb).rl is engine


def test_the_stored_assertions_of_a_revision_last_as_long_as_its_results():
    connection = duckdb.connect()
    connection.execute(refill("ab"))
    subject = mapped(expanded(":r(:c :d)"), db=connection)
    first, sizes = subject.query(QUERY), []
    for name in "efgh":
        with subject.assuming(expanded(f":r(:d :{name})")):
            gc.collect()
            assert pairs(subject.query(QUERY)) == f"ab cd d{name}"
        sizes += connection.execute("SELECT count(*) FROM duckdb_tables()").fetchone()
    assert len(set(sizes)) == 1 and pairs(first) == "ab cd"


@pytest.mark.parametrize("engine", ["ql", "rl"])
def test_the_triples_of_a_removed_axiom_are_gone(engine):
    text = f"@prefix : <{EX}> . @prefix owl: <http://www.w3.org/2002/07/owl#> . :note a owl:AnnotationProperty ."
    text += " :r a owl:ObjectProperty . :Old a owl:Class . :a a :A ; :r :b, :c ; :note 'x' ."
    subject = surnia.Reasoner(surnia.load(io.StringIO(text)), engine=engine)
    everything = "SELECT * { ?s ?p ?o }"
    before = set(lines(subject.query(everything)))
    subject.remove(expanded(":r(:a :b)"), expanded(":A(:a)"))
    subject.remove('AnnotationAssertion(:note :a "x")', "Declaration(Class(:Old))")
    assert before - set(lines(subject.query(everything))) == {"a r b", "a type A", "a note x", "Old type Class"}
    assert lines(subject.query(QUERY)) == ["a c"] and not subject.query("ASK { ?x :note ?y }")
    assert lines(subject.query("SELECT ?c { :Old a ?c }")) == []


def test_the_plan_is_in_the_provenance():
    write("t.parquet", "ab bc")
    subject = mapped(TRANSITIVE, tables={"t": "t.parquet"})
    assert subject.query(QUERY).provenance.steps == ("SQL for consistency", "forward chaining by kinds")
    assert subject.query("ASK { ?x a :A }").provenance.steps == ("SQL for consistency", "rewriting into SQL")
