"""sesame:directSubClassOf and sesame:directType."""

import io
from functools import cache

import duckdb
import pytest

import surnia
from tests.rl.support import lines, reasoner, triples
from tests.support import EX, document

TERMS = """SubClassOf(:Heart :Ill) SubClassOf(:Lung :Ill) SubClassOf(:Infarct :Heart) SubClassOf(:Infarct :Ill)
    SubClassOf(:Flu :Lung) EquivalentClasses(:Flu :Grippe) SubClassOf(:Never :Flu) SubClassOf(:Never owl:Nothing)
    Declaration(Class(:Alone)) Declaration(ObjectProperty(:has))"""
DEFINED = "EquivalentClasses(:Cardiac ObjectSomeValuesFrom(:has :Heart))"
ROWS = [(1, "Infarct"), (1, "Ill"), (2, "Flu"), (3, "Heart"), (3, "Lung"), (4, "Other")]
MAPPING = f"""[PrefixDeclaration]\n: {EX}\n[MappingDeclaration] @collection [[
mappingId rows\ntarget :d{{id}} a :{{code}} . :p{{id}} :has :d{{id}} .\nsource SELECT * FROM t\n{{}}]]"""


@cache
def subject(where, engine="auto", more="", mapped=""):
    if where == "assertions":
        facts = " ".join(f":{code}(:d{at}) :has(:p{at} :d{at})" for at, code in ROWS)
        return reasoner(
            f"{TERMS} {more} {facts}".replace(":Other(:d4)", ":Other(:d4) SubClassOf(:Other :Ill)"), engine=engine
        )
    (db := duckdb.connect()).execute(f"CREATE TABLE t AS FROM (VALUES {str(ROWS)[1:-1]}) t(id, code)")
    ontology = surnia.load(io.StringIO(document(f"{TERMS} {more} SubClassOf(:Other :Ill)")))
    return surnia.Reasoner(ontology, mapping=io.StringIO(MAPPING.replace("{}", mapped)), db=db, engine=engine)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("?c { ?c sesame:directSubClassOf :Ill }", "Heart, Lung, Other"),
        ("?c { ?c sesame:directSubClassOf :Lung }", "Flu, Grippe"),
        ("?c { ?c sesame:directSubClassOf :Flu }", ""),
        ("?c { ?c sesame:directSubClassOf owl:Thing FILTER(?c != :Cardiac) }", "Alone, Ill"),
        ("?c { :Infarct sesame:directSubClassOf ?c }", "Heart"),
        ("?c { :Ill sesame:directSubClassOf ?c }", ""),
        ("?c { :Never sesame:directSubClassOf ?c }", ""),
        ("?c { :Infarct sesame:directSubClassOf+ ?c }", "Heart, Ill"),
        ("?c { ?c sesame:directSubClassOf/sesame:directSubClassOf :Ill }", "Flu, Grippe, Infarct"),
        ("(COUNT(*) AS ?n) { ?c sesame:directSubClassOf ?d }", "6"),
        ("?c { :d1 sesame:directType ?c }", "Infarct"),
        ("?c { :p3 :has/sesame:directType ?c }", "Heart, Lung"),
        ("?d { ?d sesame:directType :Heart }", "d3"),
        ("?d { ?d sesame:directType :Ill }", ""),
        ("?n { :d1 sesame:directType :Infarct BIND(1 AS ?n) }", "1"),
        ("?n { :d1 sesame:directType :Heart BIND(1 AS ?n) }", ""),
        ("?d ?c { ?d a :Lung ; sesame:directType ?c }", "d2 Flu, d2 Grippe, d3 Heart, d3 Lung"),
        ("?d { ?d a :Heart FILTER NOT EXISTS { ?d sesame:directType :Heart } }", "d1"),
        (
            "?c (COUNT(DISTINCT ?p) AS ?n) { ?c sesame:directSubClassOf :Ill . ?p :has [ a ?c ] } GROUP BY ?c",
            "Heart 2, Lung 2, Other 1",
        ),
    ],
)
@pytest.mark.parametrize("plan", [("tables", "ql"), ("tables", "auto", DEFINED), ("assertions", "auto", DEFINED)])
def test_under_each_plan(plan, query, expected):
    result = subject(*plan).query(f"SELECT {query}")
    assert (lines(result), result.reasons, result.warnings) == (triples(expected), (), ())


def test_a_defined_class_is_a_direct_type():
    assert lines(subject("tables", "auto", DEFINED).query("SELECT ?p { ?p sesame:directType :Cardiac }")) == [
        "p1",
        "p3",
    ]


def test_a_hierarchy_from_a_table():
    mapped = "mappingId isa\ntarget :{code} rdfs:subClassOf :Infarct .\nsource SELECT * FROM t WHERE id = 4\n"
    found = subject("tables", "auto", "", mapped).query("SELECT ?c { :Other sesame:directSubClassOf ?c }")
    assert (lines(found), found.complete) == (["Infarct"], True)


def test_an_incomplete_hierarchy_has_no_known_direct_links():
    with pytest.raises(surnia.UnknownAnswerError, match="which classes are direct"):
        subject("tables", "ql", DEFINED).query("SELECT ?c { ?c sesame:directSubClassOf :Ill }")


def test_mistakes():
    with pytest.warns(surnia.SurniaWarning, match="did you mean"):
        subject("tables", "ql").query("SELECT ?c { ?c sesame:directSubClassOf :Haert }")
    with pytest.raises(surnia.InputError, match="not supported in a path"):
        subject("tables", "ql").query("SELECT ?c { :d1 sesame:directType? ?c }")
