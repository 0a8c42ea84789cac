"""Classes that are defined over the rows, answered by one SQL statement."""

import io
import sqlite3
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest

import surnia
from surnia.reasoning.planner import queries as planner
from surnia.reasoning.unfolding.abstraction import NotUnfoldableError
from tests.support import EX, document

DATASETS = Path(__file__).parents[3] / "datasets"
MAPPING = f"""[PrefixDeclaration]
: {EX}
[MappingDeclaration] @collection [[
mappingId patients
target :p{{id}} a :Patient ; :kg {{kg}} ; :sex {{sex}} ; :ward :w{{ward}} .
source SELECT * FROM patients
mappingId diagnoses
target :p{{patient}} :dx :d{{id}} . :d{{id}} a :{{code}} .
source SELECT * FROM diagnoses
]]"""
TABLES = """CREATE TABLE patients(id INTEGER, kg INTEGER, sex TEXT, ward INTEGER);
    INSERT INTO patients VALUES (1, 120, 'F', 1), (2, 60, 'M', 2), (3, 101, 'M', 1), (4, NULL, 'F', 2);
    CREATE TABLE diagnoses(id INTEGER, patient INTEGER, code TEXT);
    INSERT INTO diagnoses VALUES (1, 1, 'Nephritis'), (2, 2, 'Nephritis'), (3, 2, 'Sprain'), (4, 3, 'Sprain'),
        (4, 3, 'Chronic'), (5, 4, NULL);"""
TERMS = """SubClassOf(:Nephritis ObjectSomeValuesFrom(:site :Glomerulus)) Declaration(Class(:Sprain))
    SubClassOf(:Glomerulus ObjectSomeValuesFrom(:partOf :Kidney)) TransitiveObjectProperty(:partOf)
    SubObjectPropertyOf(ObjectPropertyChain(:site :partOf) :site) Declaration(Class(:Chronic))
    EquivalentClasses(:Renal ObjectSomeValuesFrom(:site :Kidney)) Declaration(DataProperty(:kg))"""
HEAVY = 'DataSomeValuesFrom(:kg DatatypeRestriction(xsd:integer xsd:minExclusive "100"^^xsd:integer))'
RENAL = "ObjectSomeValuesFrom(:dx :Renal)"
X, K = "Variable(:x)", "Variable(:k)"
RULE = f"""DLSafeRule(Body(ClassAtom({RENAL} {X}) DataPropertyAtom(:kg {X} {K})
    BuiltInAtom(swrlb:lessThan {K} "70.5"^^xsd:decimal)) Head(ClassAtom(:Goal {X})))"""


@pytest.fixture(autouse=True)
def unfolding_first(monkeypatch):
    """As for a large terminology."""
    monkeypatch.setattr(planner, "_MOST_NORMALISED", -1)


@pytest.fixture
def unfolded(monkeypatch):
    """Counts the plans that are tried, by whether they unfold."""
    counts, plans = Counter(), planner.QueryPlanner.plans

    def counted(*arguments):
        for plan in plans(*arguments):
            counts[plan.unfolds] += 1
            yield plan

    monkeypatch.setattr(planner.QueryPlanner, "plans", counted)
    return counts


def reasoner(axioms, folder):
    with closing(sqlite3.connect(path := folder / "clinic.sqlite")) as db:
        db.executescript(TABLES)
    text = "Prefix(swrlb:=<http://www.w3.org/2003/11/swrlb#>)" + document(f"{TERMS} {axioms}")
    return surnia.Reasoner(surnia.load(io.StringIO(text)), mapping=io.StringIO(MAPPING), db=path)


def found(result):
    return " ".join(sorted("-".join(each.removeprefix(EX) for each in row) for row in result))


@pytest.mark.parametrize(
    ("axioms", "expected"),
    [
        (f"EquivalentClasses(:Goal ObjectIntersectionOf(:Patient {RENAL}))", "p1 p2"),
        (f"EquivalentClasses(:Goal ObjectIntersectionOf(:Patient {HEAVY}))", "p1 p3"),
        (f"EquivalentClasses(:Heavy {HEAVY}) EquivalentClasses(:Goal ObjectIntersectionOf(:Heavy {RENAL}))", "p1"),
        (f"EquivalentClasses(:Goal ObjectUnionOf({HEAVY} {RENAL}))", "p1 p2 p3"),
        (f"SubClassOf(ObjectIntersectionOf({RENAL} ObjectSomeValuesFrom(:dx :Sprain)) :Goal)", "p2"),
        ("SubClassOf(ObjectSomeValuesFrom(:dx ObjectIntersectionOf(:Sprain :Chronic)) :Goal)", "p3"),
        ('EquivalentClasses(:Goal DataHasValue(:sex "F"))', "p1 p4"),
        ("EquivalentClasses(:Goal ObjectHasValue(:ward :w2)) FunctionalObjectProperty(:ward)", "p2 p4"),
        (
            "SubObjectPropertyOf(ObjectPropertyChain(:dx :site) :t) SubClassOf(ObjectSomeValuesFrom(:t :Kidney) :Goal)",
            "p1 p2",
        ),
        (f"InverseObjectProperties(:dx :of) SubClassOf(ObjectSomeValuesFrom(:of {HEAVY}) :Goal)", "d1 d4"),
        (f"SubClassOf({HEAVY} ObjectAllValuesFrom(:ward :Goal))", "w1"),
        ("ObjectPropertyRange(:dx :Event) SubClassOf(ObjectIntersectionOf(:Event :Renal) :Goal)", "d1 d2"),
        (f"SubClassOf(:Other ObjectUnionOf(:Goal :Renal)) SubClassOf({RENAL} :Goal)", "p1 p2"),
        (RULE, "p2"),
    ],
)
def test_a_defined_class_is_one_statement(axioms, expected, unfolded, tmp_path):
    result = reasoner(axioms, tmp_path).query("SELECT ?x { ?x a :Goal }")
    assert (found(result), result.reasons, unfolded) == (expected, (), {True: 1})


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("?x :dx [ :site [ a :Kidney ] ]", "p1 p2"),
        ("?x a :Patient FILTER NOT EXISTS { ?x :dx [ a :Renal ] }", "p3 p4"),
        ("?x :saw :d4", "w1"),
        ("?x :saw [ a :Renal ]", "w1 w2"),
    ],
)
def test_patterns(pattern, expected, unfolded, tmp_path):
    chain = "SubObjectPropertyOf(ObjectPropertyChain(ObjectInverseOf(:ward) :dx) :saw)"
    result = reasoner(chain, tmp_path).query(f"SELECT DISTINCT ?x {{ {pattern} }}")
    assert (found(result), result.reasons, unfolded) == (expected, (), {True: 1})


@pytest.mark.parametrize(
    "axioms",
    [
        "SubClassOf(ObjectSomeValuesFrom(:ward ObjectSomeValuesFrom(ObjectInverseOf(:ward) :Goal)) :Goal)",
        "FunctionalObjectProperty(:dx)",
        f"EquivalentClasses(:Sprain {HEAVY})",
        "SubClassOf(:Sprain ObjectUnionOf(:Goal :Renal))",
        "DisjointClasses(:Sprain :Chronic)",
        'DataPropertyRange(:kg DatatypeRestriction(xsd:integer xsd:maxInclusive "110"^^xsd:integer))',
    ],
)
def test_what_may_be_incomplete_or_contradictory_is_left_to_another_plan(axioms, tmp_path):
    subject = reasoner(f"Declaration(Class(:Goal)) {axioms}", tmp_path)
    goal = subject._kb.table.intern(surnia.model.Class(EX + "Goal"))
    with pytest.raises(NotUnfoldableError):
        planner.QueryPlanner(subject._kb).unfolded.members.of(goal)


def test_the_cohort_of_the_demo(monkeypatch):
    monkeypatch.undo()
    tables = {name: DATASETS / "clinic" / f"{name}.csv" for name in ("patients", "diagnoses")}
    subject = surnia.Reasoner(
        surnia.load(DATASETS / "clinical.ofn"), mapping=DATASETS / "clinic" / "clinic.obda", tables=tables
    )
    result = subject.query("SELECT ?p { ?p a :CardiacPatient }")
    patients = [each for (each,) in result if "/patient/" in each]
    assert (len(patients), len(list(result)), result.complete) == (7, 9, True)  # with two cases that it asserts
    assert "'Pericarditis'" in result.sql
    assert "JOIN" not in result.sql
