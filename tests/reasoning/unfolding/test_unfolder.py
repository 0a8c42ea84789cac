"""Classes that are defined over the rows, answered by one SQL statement."""

import io
import re
from contextlib import suppress
from pathlib import Path

import duckdb
import pytest

import surnia
from surnia.reasoning.planner import queries as planner
from surnia.reasoning.unfolding import members
from tests.querying import databases
from tests.support import EX, document

DATASETS = Path(__file__).parents[3] / "datasets"
MAPPING = f"""[PrefixDeclaration]
: {EX}
[MappingDeclaration] @collection [[
mappingId patients
target :p{{id}} a :Patient ; :kg {{kg}} ; :sex {{sex}} ; :ward :w{{ward}} ; :cm {{cm}} ; :seen {{seen}} .
source SELECT * FROM patients
mappingId diagnoses
target :p{{patient}} :dx :d{{id}} . :d{{id}} a :{{code}} ; :onset {{onset}} .
source SELECT * FROM diagnoses
]]"""
TABLES = """CREATE TABLE patients(id INTEGER, kg INTEGER, cm DECIMAL(4, 1), sex TEXT, ward INTEGER, seen TIMESTAMP);
    INSERT INTO patients VALUES (1, 120, 170, 'F', 1, '2020-01-01 10:00'), (2, 60, 180.5, 'M', 2, '2020-01-01 15:00'),
        (3, 101, 200, 'M', 1, '2019-06-01'), (4, NULL, 0, 'F', 2, NULL);
    CREATE TABLE diagnoses(id INTEGER, patient INTEGER, code TEXT, onset DATE);
    INSERT INTO diagnoses VALUES (1, 1, 'Nephritis', '2021-03-01'), (2, 2, 'Nephritis', '2018-05-01'),
        (3, 2, 'Sprain', '2018-05-20'), (4, 3, 'Sprain', NULL), (4, 3, 'Chronic', NULL), (5, 4, NULL, NULL);"""
TERMS = """SubClassOf(:Nephritis ObjectSomeValuesFrom(:site :Glomerulus)) Declaration(Class(:Sprain))
    SubClassOf(:Glomerulus ObjectSomeValuesFrom(:partOf :Kidney)) TransitiveObjectProperty(:partOf)
    SubObjectPropertyOf(ObjectPropertyChain(:site :partOf) :site) Declaration(Class(:Chronic))
    EquivalentClasses(:Renal ObjectSomeValuesFrom(:site :Kidney)) Declaration(DataProperty(:kg))
    Declaration(Class(:Goal))"""


def value(name, datatype, facet, bound, of=None):
    return (
        f'DataSomeValuesFrom(:{name} DatatypeRestriction(xsd:{datatype} xsd:{facet} "{bound}"^^xsd:{of or datatype}))'
    )


def rule(text):
    """From atoms such as `kg(?x ?k)`. A class begins with a capital, and a built-in with its prefix."""

    def atom(match):
        name, arguments = match[1], re.sub(r"\?(\w+)", r"Variable(:\1)", match[2])
        arguments = re.sub(r"(?<= )[0-9.]+", r'"\g<0>"^^xsd:decimal', arguments).replace('"2"^^xsd:decimal', TWO)
        if name.startswith("swrlb:"):
            return f"BuiltInAtom({name} {arguments})"
        sort = "Class" if name[0].isupper() else "ObjectProperty" if name in LINKS else "DataProperty"
        return f"{sort}Atom(:{name} {arguments})"

    body, head = (re.sub(r"([\w:]+)\((.*?)\)", atom, side) for side in text.split("->"))
    return f"DLSafeRule(Body({body}) Head({head}))"


LINKS, TWO = ("dx", "ward", "knows", "site"), '"2"^^xsd:integer'
HEAVY, RENAL = value("kg", "integer", "minExclusive", 100), "ObjectSomeValuesFrom(:dx :Renal)"
COHORT = f"EquivalentClasses(:Goal ObjectIntersectionOf(:Patient {HEAVY} {RENAL}))"
BMI = rule("kg(?x ?k) cm(?x ?c) swrlb:divide(?b ?k ?s) swrlb:pow(?s ?m 2) swrlb:divide(?m ?c 100) -> bmi(?x ?b)")
OBESE = f"{BMI} SubClassOf({value('bmi', 'decimal', 'minExclusive', 25)} :Goal)"
CLOSE = """dx(?x ?a) dx(?x ?b) Renal(?a) Sprain(?b) onset(?a ?s) onset(?b ?t) swrlb:subtractDates(?d ?t ?s)
    swrlb:lessThan(?d "P30D"^^xsd:dayTimeDuration) -> Goal(?x)"""
DEFINITIONS = [
    (f"EquivalentClasses(:Goal ObjectIntersectionOf(:Patient {RENAL}))", "p1 p2"),
    (f"EquivalentClasses(:Heavy {HEAVY}) EquivalentClasses(:Goal ObjectIntersectionOf(:Heavy {RENAL}))", "p1"),
    (f"EquivalentClasses(:Goal ObjectUnionOf({HEAVY} {RENAL})) SubClassOf({HEAVY} :Goal)", "p1 p2 p3"),
    (f"SubClassOf(ObjectIntersectionOf({RENAL} ObjectSomeValuesFrom(:dx :Sprain)) :Goal)", "p2"),
    ("SubClassOf(ObjectSomeValuesFrom(:dx ObjectIntersectionOf(:Sprain :Chronic)) :Goal)", "p3"),
    ("SubClassOf(ObjectMinCardinality(1 :dx :Sprain) :Goal)", "p2 p3"),
    ('EquivalentClasses(:Goal DataHasValue(:sex "F"))', "p1 p4"),
    ("EquivalentClasses(:Goal ObjectHasValue(:ward :w2)) FunctionalObjectProperty(:ward)", "p2 p4"),
    (f"SubClassOf({HEAVY} ObjectHasValue(:diet :low)) SubClassOf(ObjectHasValue(:diet :low) :Goal)", "p1 p3"),
    ("EquivalentClasses(:Goal ObjectSomeValuesFrom(:ward ObjectOneOf(:w1 :w7)))", "p1 p3"),
    (
        "SubObjectPropertyOf(ObjectPropertyChain(:dx :site) :t) SubClassOf(ObjectSomeValuesFrom(:t :Kidney) :Goal) "
        "InverseObjectProperties(:dx :of)",
        "p1 p2",
    ),
    (f"InverseObjectProperties(:dx :of) SubClassOf(ObjectSomeValuesFrom(:of {HEAVY}) :Goal)", "d1 d4"),
    (f"SubClassOf({HEAVY} ObjectAllValuesFrom(:ward :Goal))", "w1"),
    ("ObjectPropertyRange(:dx :Event) SubClassOf(ObjectIntersectionOf(:Event :Renal) :Goal)", "d1 d2"),
    (
        f"EquivalentClasses(:Goal {HEAVY}) EquivalentClasses(:Huge {value('kg', 'integer', 'minExclusive', 110)}) "
        "SubClassOf(:Huge :Goal)",
        "p1 p3",
    ),
    (
        'DatatypeDefinition(:high DatatypeRestriction(xsd:integer xsd:minInclusive "101"^^xsd:integer)) '
        "EquivalentClasses(:Goal DataSomeValuesFrom(:kg :high))",
        "p1 p3",
    ),
    (f"SubClassOf({value('onset', 'date', 'minInclusive', '2018-05-20')} :Goal)", "d1 d3"),
    (f"SubClassOf({value('seen', 'dateTime', 'minInclusive', '2020-01-01T00:00:00')} :Goal)", "p1 p2"),
    (f"SubClassOf({value('seen', 'dateTime', 'minInclusive', '2020-01-01T00:00:00Z')} :Goal)", "p2"),  # in any zone
    (f"SubClassOf({value('sex', 'string', 'pattern', '[^F]')} :Goal)", "p2 p3"),
    (f"SubClassOf({value('sex', 'string', 'length', 1, 'integer')} :Goal)", "p1 p2 p3 p4"),
    (rule("dx(?x ?d) Renal(?d) kg(?x ?k) swrlb:lessThan(?k 70.5) -> Goal(?x)"), "p2"),
    (OBESE, "p1 p3"),
    (rule(CLOSE), "p2"),
    (rule("onset(?x ?o) swrlb:date(?o ?y ?m ?d ?z) swrlb:notEqual(?y 2018) -> Goal(?x)"), "d1"),
    (rule('sex(?x ?s) swrlb:lowerCase(?l ?s) swrlb:startsWith(?l "f") -> Goal(?x)'), "p1 p4"),
    (rule("sex(?x ?s) sex(?y ?s) dx(?y ?d) Chronic(?d) -> Goal(?x)"), "p2 p3"),
    (
        rule("ward(?x ?w) ward(?y ?w) dx(?y ?d) -> knows(?x ?d)")
        + "SubClassOf(ObjectSomeValuesFrom(:knows :Chronic) :Goal)",
        "p1 p3",
    ),
]
# Each has no effect on the cohort.
BESIDE = [
    "SubClassOf(:Other ObjectUnionOf(:Goal :Renal)) SubClassOf(:Other ObjectHasSelf(:dx)) HasKey(:Other (:ward) ())",
    "EquivalentClasses(:Colour ObjectOneOf(:red :green)) ClassAssertion(:Colour :red)",
    "DisjointUnion(:Patient :Male :Female)",
    "EquivalentClasses(:Light ObjectIntersectionOf(:Patient ObjectComplementOf(:Goal))) SubClassOf(:Light :Patient)",
    "EquivalentClasses(:Ill ObjectMinCardinality(2 :dx)) EquivalentClasses(:Worst ObjectIntersectionOf(:Ill :Goal))",
    "InverseObjectProperties(:site :siteOf)",
    "HasKey(:Patient () (:kg)) InverseFunctionalObjectProperty(:dx) FunctionalDataProperty(:kg)",
    "SubClassOf(:Patient DataExactCardinality(1 :kg xsd:integer))",
    "SubClassOf(:Patient DataAllValuesFrom(:sex xsd:string))",
    "SubClassOf(:Patient ObjectExactCardinality(1 :ward :Ward))",
    "SubClassOf(:Patient ObjectIntersectionOf(ObjectSomeValuesFrom(:dx :Event) ObjectAllValuesFrom(:dx :Event)))",
    "SubObjectPropertyOf(ObjectPropertyChain(:dx :site) :t) ObjectPropertyRange(:t :Site) "
    "SubClassOf(:Kidney :Site) SubClassOf(:Glomerulus :Site)",
    "NegativeObjectPropertyAssertion(:ward :p1 :w2) ClassAssertion(ObjectAllValuesFrom(:ward :Ward) :p1)",
    "DisjointClasses(:Patient :Renal) ObjectPropertyDomain(:dx :Patient) DataPropertyRange(:kg xsd:nonNegativeInteger)",
    "DLSafeRule(Body(ClassAtom(:Other Variable(:x))) Head(SameIndividualAtom(Variable(:x) :p1)))",
    "EquivalentClasses(:Busy ObjectSomeValuesFrom(ObjectInverseOf(:dx) :Renal)) SubClassOf(:Busy owl:Nothing)",
]


@pytest.fixture(autouse=True)
def unfolding_first(monkeypatch):
    """As for a large terminology."""
    monkeypatch.setattr(planner, "_MOST_NORMALISED", -1)


@pytest.fixture(scope="module")
def places():
    with databases.places() as found:
        yield found


@pytest.fixture(scope="module")
def tables():
    with duckdb.connect(config={"threads": 1}) as connection:
        yield connection.execute(TABLES)


@pytest.fixture(scope="module")
def sqlite(places, tables):
    return places.copier("sqlite")(tables)


def reasoner(axioms, **options):
    text = "Prefix(swrlb:=<http://www.w3.org/2003/11/swrlb#>)" + document(f"{TERMS} {axioms}")
    return surnia.Reasoner(surnia.load(io.StringIO(text)), mapping=io.StringIO(MAPPING), threads=1, **options)


def unfolded(subject, query):
    result = subject.query(query)
    assert (result.reasons, result.provenance.steps[-1]) == ((), "unfolding into SQL, with EL saturation")
    return " ".join(sorted("-".join(each.removeprefix(EX) for each in row) for row in result))


@pytest.mark.parametrize("place", ["duckdb", "sqlite", "postgresql"])
def test_a_defined_class_is_one_statement(place, places, tables):
    options = places.copier(place)(tables)
    for axioms, expected in DEFINITIONS:
        assert unfolded(reasoner(axioms, **options), "SELECT ?x { ?x a :Goal }") == expected, axioms


def test_the_statement_runs_by_itself(tables):
    statement = reasoner(OBESE, db=tables).query("SELECT ?x { ?x a :Goal } ORDER BY ?x").sql
    assert tables.execute(statement).fetchall() == [(EX + "p1",), (EX + "p3",)]


@pytest.mark.parametrize("axioms", BESIDE)
def test_an_axiom_that_cannot_touch_the_query_changes_nothing(axioms, sqlite):
    assert unfolded(reasoner(COHORT + axioms, **sqlite), "SELECT ?x { ?x a :Goal }") == "p1"


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("DISTINCT ?x { ?x :dx [ :site [ a :Kidney ] ] }", "p1 p2"),
        ("?x { ?x a :Patient FILTER NOT EXISTS { ?x :dx [ a :Renal ] } }", "p3 p4"),
        ("?x { ?x :saw :d4 }", "w1"),
        ("DISTINCT ?x { ?x :saw [ a :Renal ] }", "w1 w2"),
        ("?x { ?x :bmi ?b FILTER (?b < 20) }", "p2"),
        ("?c { :d1 a ?c }", "Nephritis Renal"),
        ("?c { :p1 a ?c }", "Goal Patient"),
        ("?c { :d4 a ?c . ?c rdfs:subClassOf :Sprain }", "Sprain"),
        (
            "?c (COUNT(DISTINCT ?p) AS ?n) { VALUES ?c { :Renal :Sprain :Goal } ?p :dx [ a ?c ] } GROUP BY ?c",
            "Renal-2 Sprain-2",
        ),
        (
            "DISTINCT ?p ?c { VALUES ?c { :Renal :Chronic } ?p :had [ a ?c ] }",
            "p1-Chronic p1-Renal p2-Renal p3-Chronic",
        ),
    ],
)
def test_patterns(query, expected, sqlite):
    axioms = f"""SubObjectPropertyOf(ObjectPropertyChain(ObjectInverseOf(:ward) :dx) :saw) {COHORT} {BMI}
        SubObjectPropertyOf(:dx :had) SubClassOf({RENAL.replace("Renal", "Nephritis")} :Patient)
        ClassAssertion(ObjectSomeValuesFrom(:had :Chronic) :p1)"""
    assert unfolded(reasoner(axioms, **sqlite), f"SELECT {query}") == expected


@pytest.mark.parametrize(
    "axioms",
    [
        "SubClassOf(ObjectSomeValuesFrom(:ward ObjectSomeValuesFrom(ObjectInverseOf(:ward) :Goal)) :Goal) "
        f"SubClassOf({HEAVY} :Goal)",
        rule("knows(?x ?y) ward(?z ?y) ward(?z ?w) -> knows(?x ?w)")
        + "SubObjectPropertyOf(:ward :knows) SubClassOf(ObjectSomeValuesFrom(:knows owl:Thing) :Goal)",
        "FunctionalObjectProperty(:dx)",
        "HasKey(:Patient () (:sex))",
        f"EquivalentClasses(:Sprain {HEAVY}) SubClassOf({value('kg', 'integer', 'minExclusive', 90)} :Goal)",
        "SubClassOf(:Sprain ObjectUnionOf(:A :B)) SubClassOf(:A :Goal) SubClassOf(:B :Goal)",
        "EquivalentClasses(:Goal ObjectComplementOf(:Sprain))",
        f"SubClassOf(:Patient DataSomeValuesFrom(:kg xsd:integer)) SubClassOf({HEAVY} :Goal) "
        f"SubClassOf({value('kg', 'integer', 'maxInclusive', 100)} :Goal)",
        "SubClassOf(:Nephritis ObjectAllValuesFrom(:site :A)) SubClassOf(ObjectSomeValuesFrom(:site :A) :Goal)",
        "SubClassOf(:Kidney ObjectHasValue(:side :left)) ObjectPropertyRange(:side :Goal)",
        "ClassAssertion(ObjectSomeValuesFrom(:site :A) :p1) SubClassOf(ObjectSomeValuesFrom(:site :B) :Goal) "
        "SubClassOf(ObjectHasValue(ObjectInverseOf(:site) :p1) :B)",
        "DisjointClasses(:Sprain :Chronic)",
        "NegativeObjectPropertyAssertion(:ward :p1 :w1)",
        rule("kg(?x ?k) swrlb:greaterThan(?k 110) -> "),
        f"{BMI} DataPropertyRange(:bmi xsd:integer)",
        'DataPropertyRange(:kg DatatypeRestriction(xsd:integer xsd:maxInclusive "110"^^xsd:integer))',
    ],
)
def test_what_may_be_incomplete_or_contradictory_is_left_to_another_plan(axioms, sqlite):
    with suppress(surnia.InconsistentOntologyError):
        steps = reasoner(axioms, **sqlite).query("SELECT ?x { ?x a :Goal }").provenance.steps
        assert not steps[-1].startswith("unfolding into")


@pytest.mark.parametrize(
    ("pattern", "scans", "expected"),
    [
        ("?p a :HasBoth", 1, "p1"),
        ("?p a :HasOdd FILTER NOT EXISTS { ?p a :HasEven }", 1, "p2"),
        ("?p a :HasBoth . ?p :dx :d1", 2, "p1"),
    ],
)
def test_two_long_lists_of_codes_share_a_scan(pattern, scans, expected):
    axioms = " ".join(f"SubClassOf(:C{each} {':Odd' if each % 2 else ':Even'})" for each in range(100))
    axioms += " ".join(f"EquivalentClasses(:Has{e} ObjectSomeValuesFrom(:dx :{e}))" for e in ("Odd", "Even"))
    with duckdb.connect() as db:
        db.execute(TABLES).execute("DELETE FROM diagnoses")
        db.execute(
            "INSERT INTO diagnoses(id, patient, code) VALUES (1, 1, 'C1'), (2, 1, 'C3'), (3, 1, 'C4'), (4, 2, 'C5')"
        )
        subject = reasoner(f"{axioms} EquivalentClasses(:HasBoth ObjectIntersectionOf(:HasOdd :HasEven))", db=db)
        query = f"SELECT ?p {{ {pattern} }}"
        assert (unfolded(subject, query), subject.query(query).sql.count('"diagnoses"')) == (expected, scans)


def test_several_codes_meet_a_definition_together_among_many(sqlite, monkeypatch):
    monkeypatch.setattr(members, "_MOST_COMPARED", 3)
    axioms = " ".join(f"EquivalentClasses(:Old{e} ObjectIntersectionOf(:Sprain :Chronic{e}))" for e in ("", *range(5)))
    subject = reasoner(f"{axioms} SubClassOf(:Chronic1 :Chronic)", **sqlite)
    assert unfolded(subject, "SELECT ?c { :d4 a ?c }") == "Chronic Old Sprain"
    assert unfolded(subject, "SELECT ?d { ?d a :Old }") == "d4"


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


def test_a_category_that_only_implied_individuals_have(sqlite):
    subject = reasoner(COHORT + "SubClassOf(:Gout ObjectSomeValuesFrom(:site :Toe))", **sqlite)
    query = "SELECT ?c (COUNT(*) AS ?n) { VALUES ?c { :Sprain :Kidney :Toe :Gout } ?d a ?c } GROUP BY ?c"
    assert unfolded(subject, query) == "Kidney-1 Sprain-2"
    assert unfolded(subject, "SELECT ?p { ?p a :Goal . [] a :Kidney }") == "p1"
    assert unfolded(subject, "SELECT ?p { ?p a :Goal . [] a :Toe }") == ""


def test_an_implied_individual_that_depends_on_a_join_is_left_to_the_fixpoint(sqlite):
    for bound, expected in ((100, True), (500, False)):
        heavy = value("kg", "integer", "minExclusive", bound)
        result = reasoner(f"SubClassOf({heavy} ObjectSomeValuesFrom(:gets :Diet))", **sqlite).query(
            "ASK { [] a :Diet }"
        )
        assert (bool(result), result.complete) == (expected, True)
