"""An incomplete result has no row that may be false."""

import io

import pytest

import surnia
from surnia.querying.soundness import MAY_BE_FALSE, MAY_BE_SHORT
from tests.rl.support import lines, reasoner, triples
from tests.support import document

# Rewriting finds that b is Ill, and misses that c is. It has all of Seen and of r.
AXIOMS = "SubClassOf(:Flu ObjectAllValuesFrom(:r :Ill)) :Flu(:a) :r(:a :c) :Ill(:b) :Seen(:c) :Seen(:d)"
COUNTS = "SELECT ?x (COUNT(*) AS ?n) { ?x a :Ill } GROUP BY ?x"


@pytest.mark.parametrize(
    ("query", "expected", "is_short"),
    [
        ("SELECT ?x { ?x a :Ill } LIMIT 5", "b", False),
        ("SELECT ?x { ?x a :Seen FILTER EXISTS { ?x a :Ill } }", "", False),
        ("SELECT ?x { ?x a :Ill FILTER NOT EXISTS { ?x a :Seen } }", "b", False),
        ("SELECT ?x { ?x a :Ill MINUS { ?x a :Seen } }", "b", False),
        ("SELECT ?x ?y { ?x a :Ill OPTIONAL { ?y :r ?x } }", "b None", False),
        ("SELECT ?x { ?x a :Seen FILTER NOT EXISTS { ?x a :Seen FILTER NOT EXISTS { ?x a :Ill } } }", "", False),
        ("SELECT ?x { ?x a :Ill { SELECT (MAX(?y) AS ?m) { ?y a :Seen } } }", "b", False),
        ("SELECT ?x { ?x a :Ill } GROUP BY ?x", "b", False),
        ("SELECT (COUNT(*) AS ?n) { ?x a :Ill }", "1", True),
        (f"{COUNTS} ORDER BY DESC(?n)", "b 1", True),
        (f"SELECT ?n {{ {{ {COUNTS} }} FILTER(?x = :b) }}", "1", True),
    ],
)
def test_a_gap_that_only_loses_rows(query, expected, is_short):
    result = reasoner(AXIOMS, engine="ql").query(query)
    assert (lines(result), result.complete, MAY_BE_SHORT in result.reasons) == (triples(expected), False, is_short)


@pytest.mark.parametrize(
    "query",
    [
        "SELECT ?x { ?x a :Seen FILTER NOT EXISTS { ?x a :Ill } }",
        "SELECT ?x { ?x a :Seen FILTER(?x = :a || !EXISTS { ?x a :Ill }) }",
        "SELECT ?x { ?x a :Seen FILTER(IF(EXISTS { ?x a :Ill }, false, true)) }",
        "SELECT ?x ?ill { ?x a :Seen BIND(EXISTS { ?x a :Ill } AS ?ill) }",
        "SELECT ?x { ?x a :Seen MINUS { ?x a :Ill } }",
        "SELECT ?x { ?x a :Seen MINUS { ?x a/rdfs:subClassOf* :Ill } }",
        "SELECT ?x ?y { ?x a :Flu OPTIONAL { ?x :r ?y . ?y a :Ill } }",
        "SELECT ?x { ?x a :Ill } ORDER BY DESC(?x) LIMIT 1",
        "SELECT (MAX(?x) AS ?m) { ?x a :Ill }",
        "SELECT (10 - COUNT(*) AS ?n) { ?x a :Ill }",
        "SELECT (COUNT(*) AS ?n) { ?x a :Ill } HAVING (COUNT(*) < 2)",
        f"{COUNTS} ORDER BY DESC(?n) LIMIT 1",
        f"SELECT ?x {{ {{ {COUNTS} }} FILTER(?n < 2) }}",
        "ASK { :c a :Seen FILTER NOT EXISTS { :c a :Ill } }",
    ],
)
def test_a_gap_that_could_make_a_row_false(query):
    with pytest.raises(surnia.UnknownAnswerError, match="could be false") as caught:
        reasoner(AXIOMS, engine="ql").query(query, allow_incomplete=True)
    assert "Flu" in str(caught.value.reasons[0])
    assert reasoner(AXIOMS).query(query).complete


def test_a_missing_import_could_add_to_any_pattern():
    text = document("Import(<http://example.org/absent>) ClassAssertion(:Seen :c) Declaration(Class(:Ill))")
    subject = surnia.Reasoner(surnia.load(io.StringIO(text)))
    query = "SELECT ?x { ?x a :Seen FILTER NOT EXISTS { ?x a :Ill } }"
    with pytest.raises(surnia.UnknownAnswerError, match="allow-incomplete"):
        subject.query(query)
    result = subject.query(query, allow_incomplete=True)
    assert (lines(result), result.reasons[-1]) == (["c"], MAY_BE_FALSE)
    assert len(subject.graph(allow_incomplete=True).query(query)) == 1


@pytest.mark.parametrize("engine", ["auto", "rl", "dl"])
def test_a_rule_that_cannot_be_used_does_not_touch_other_classes(engine):
    rule = """DLSafeRule(Body(ClassAtom(:Flu Variable(:x)) BuiltInAtom(:unheardOf Variable(:x)))
        Head(ClassAtom(:Odd Variable(:x))))"""
    subject = reasoner(f"{AXIOMS} {rule}", engine=engine)
    assert lines(subject.query("SELECT ?x { ?x a :Seen FILTER NOT EXISTS { ?x a :Ill } }")) == ["d"]
    with pytest.raises(surnia.UnknownAnswerError):
        subject.query("SELECT ?x { ?x a :Seen FILTER NOT EXISTS { ?x a :Odd } }")
