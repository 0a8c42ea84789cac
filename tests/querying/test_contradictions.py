"""Mapped data that contradicts the ontology."""

import io
import json

import pytest

import surnia
from surnia.cli import main
from surnia.model.vocabulary import OWL, RDFS, XSD
from tests.support import EX, document

MAPPING = f"""[PrefixDeclaration]
: {EX}
[MappingDeclaration] @collection [[
mappingId person
target :p{{id}} a :Person ; :age {{age}} ; :note {{note}} ; :boss :p{{boss}} .
source SELECT * FROM people
]]"""
BEYOND_RL = "SubClassOf(:Person ObjectSomeValuesFrom(:parent :Person))"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "people.csv").write_text("id,age,note,boss\n1,30,12,\n2,-4,some,1\n3,7,5,2\n")
    (tmp_path / "m.obda").write_text(MAPPING)


def reasoner(axioms, **options):
    ontology = surnia.load(io.StringIO(document(axioms)))
    return surnia.Reasoner(ontology, mapping="m.obda", tables={"people": "people.csv"}, **options)


@pytest.mark.parametrize(
    ("axioms", "message"),
    [
        ("DisjointClasses(:A :B) ClassAssertion(:A :x) ClassAssertion(:B :x)", "an assertion of the ontology"),
        ("DataPropertyRange(:age xsd:nonNegativeInteger)", "age = -4, id = 2"),
        ("DataPropertyRange(:note xsd:integer)", "id = 2, note = some"),
        ('FunctionalDataProperty(:age) DataPropertyAssertion(:age :p1 "3"^^xsd:integer)', "age = 30, id = 1"),
        (
            "SubClassOf(:Person ObjectAllValuesFrom(:boss :Robot)) DisjointClasses(:Robot :Person)",
            "(?s)boss = .*against .*only Robot",
        ),
        ("NegativeObjectPropertyAssertion(:boss :p2 :p1)", "p2 boss p1, from .*boss = 1, id = 2"),
        ('DataPropertyRange(:age DatatypeRestriction(xsd:integer xsd:minInclusive "0"^^xsd:integer))', "age = -4"),
        ("SubClassOf(ObjectSomeValuesFrom(:boss ObjectSomeValuesFrom(:boss :Person)) owl:Nothing)", "boss = 2, id = 3"),
        (
            BEYOND_RL + "TransitiveObjectProperty(:boss) NegativeObjectPropertyAssertion(:boss :p3 :p1)",
            "boss = 2, id = 3",
        ),
        (
            "SubClassOf(ObjectSomeValuesFrom(:boss :Person) ObjectSomeValuesFrom(:r ObjectIntersectionOf(:A :B)))"
            "DisjointClasses(:A :B)",
            "against .*A DisjointWith B",
        ),
        (
            "SubClassOf(:Person ObjectUnionOf(:A :B)) DisjointClasses(:A :B ObjectSomeValuesFrom(:boss :Person))",
            "boss =",
        ),
    ],
)
def test_a_contradiction_ends_any_query(axioms, message):
    with pytest.raises(surnia.InconsistentOntologyError, match=message):
        reasoner(axioms).query("ASK {}")
    assert not reasoner(axioms).is_consistent()
    assert reasoner(axioms, assume_consistent=True).query("ASK {}")


@pytest.mark.parametrize("more", ["", "FunctionalDataProperty(:age)"])
@pytest.mark.parametrize("datatype", ["string", "double"])
def test_a_value_that_only_has_the_wrong_datatype_is_a_warning(datatype, more):
    people = reasoner(f"DataPropertyRange(:age xsd:{datatype}) {more}")
    assert "outside a property's range" in people.query("ASK {}").warnings[0]
    assert not people.is_consistent()


def test_rules_answer_over_tables():
    result = reasoner("TransitiveObjectProperty(:boss)").query("SELECT ?boss { :p3 :boss ?boss }")
    assert ({str(boss) for (boss,) in result}, result.engine, result.complete) == ({EX + "p1", EX + "p2"}, "rl", True)


@pytest.mark.parametrize(
    ("axioms", "status", "said"),
    [
        ("", 0, "consistent"),
        (f"TransitiveObjectProperty(:boss) {BEYOND_RL}", 0, "consistent"),
        ("FunctionalDataProperty(:age)", 0, "consistent"),
        (f"FunctionalDataProperty(:age) {BEYOND_RL}", 0, "consistent"),
        ("SubClassOf(:A owl:Nothing)", 1, "1 unsatisfiable class"),
        ("ObjectPropertyRange(:boss :A) DisjointClasses(:A :Person)", 1, "the row of people.csv with"),
        ("DataPropertyRange(:age xsd:string) TransitiveObjectProperty(:boss)", 1, "the row of people.csv with"),
    ],
)
def test_check_reads_the_tables(tmp_path, capsys, axioms, status, said):
    (tmp_path / "o.ofn").write_text(document(axioms))
    arguments = ["check", "o.ofn", "--mapping", "m.obda", "--table", "people.csv"]
    assert main(arguments) == status
    assert said in "".join(capsys.readouterr())
    assert main([*arguments, "-o", "verdict.json"]) == status
    assert json.loads((tmp_path / "verdict.json").read_text())["consistent"] == ("row" not in said)


def test_a_file_outside_owl_2_dl_that_contradicts_itself_still_answers_from_the_tables():
    def over(turtle):
        prefixes = f"@prefix : <{EX}> . @prefix owl: <{OWL}> . @prefix rdfs: <{RDFS}> . @prefix xsd: <{XSD}> ."
        ontology = surnia.load(io.StringIO(prefixes + turtle))
        return surnia.Reasoner(ontology, mapping="m.obda", tables={"people": "people.csv"})

    unread, query = ":Percentage rdfs:subClassOf xsd:float .", "SELECT ?p { ?p a :Person OPTIONAL { ?p :boss ?b } }"
    symbol = ':symbol a owl:DatatypeProperty, owl:FunctionalProperty . :metre :symbol "m", "M" .'
    result = over(unread + symbol).query(query)
    assert len(list(result)) == 3 and not result.complete
    assert "contradicts itself" in result.reasons[0].cause and "false" in result.reasons[-1].cause
    assert not over(unread + symbol).is_consistent()
    chain = ":boss a owl:ObjectProperty, owl:TransitiveProperty ."
    result = over(unread + symbol + chain).query("SELECT * { ?p :boss ?b }")
    assert any("TransitiveObjectProperty" in str(each.axiom) for each in result.reasons)
    age = ":age a owl:DatatypeProperty, owl:FunctionalProperty . :p1 :age 3 ."
    for turtle in (symbol, unread + age):  # it is read whole; a row is to blame
        with pytest.raises(surnia.InconsistentOntologyError):
            over(turtle).query(query)
