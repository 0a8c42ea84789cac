"""Answers by kinds: what the random worlds do not reach, and what is not computed."""

import io

import pandas as pd
import pytest

import surnia
from surnia.model.vocabulary import OWL, RDFS
from surnia.reasoning.horn import parts
from surnia.reasoning.planner.queries import QueryPlanner
from tests.horn import comparison, random_bounds
from tests.support import EX, document

MAPPING = f"""[PrefixDeclaration]
: {EX}
[MappingDeclaration] @collection [[
mappingId people
target :p{{id}} a :Person ; :name {{name}} ; :age {{age}} ; :parent :p{{parent}} .
source SELECT * FROM people

mappingId findings
target :p{{person}} :finding :f{{id}} . :f{{id}} a :{{code}} .
source SELECT * FROM findings
]]"""
FAMILY = """
SubClassOf(:Infarct ObjectSomeValuesFrom(:site :Heart))
SubClassOf(ObjectSomeValuesFrom(:finding ObjectSomeValuesFrom(:site :Heart)) :AtRisk)
SubClassOf(ObjectSomeValuesFrom(:parent :AtRisk) :AtRisk)
"""
AT_RISK = "SELECT ?p { ?p a :AtRisk }"


def reasoner(axioms, **options):
    text = "Prefix(swrlb:=<http://www.w3.org/2003/11/swrlb#>)" + document(axioms)
    return surnia.Reasoner(surnia.load(io.StringIO(text)), threads=1, **options)


def over_tables(axioms):
    """Two families, p0 to p2 and p3 to p5, each a line of descent. p0 has an infarct, and p4 diabetes."""
    parents = pd.array([None, 0, 1, None, 3, 4], dtype="Int64")
    people = pd.DataFrame({"id": range(6), "name": [*"abcdef"], "age": [90, 60, 30] * 2, "parent": parents})
    findings = pd.DataFrame({"id": [0, 1], "person": [0, 4], "code": ["Infarct", "Diabetes"]})
    return reasoner(axioms, mapping=io.StringIO(MAPPING), tables={"people": people, "findings": findings})


def answers(subject, query):
    result = subject.query(query)
    assert result.reasons == ()
    return sorted(" ".join(str(each).removeprefix(EX) for each in row) for row in result)


def counts(subject):
    return subject._kb.monitor.statistics.counts


def test_random_worlds_need_no_unfolding(monkeypatch):
    monkeypatch.setattr(QueryPlanner, "unfolded", None)
    found = comparison.compare(range(100, 110), ("duckdb", "sqlite"))
    assert [found[each] for each in comparison.FAULTS] == [0, 0]
    assert found["by forward chaining by kinds"] > 15


def test_random_ontologies_beyond_horn_have_the_instances_of_the_tableau():
    found = random_bounds.compare(range(10, 22))
    assert found["differences"] == 0
    assert min(found["exact"], found["unbounded"]) > 0


def test_a_second_query_goes_on_from_the_first():
    subject = over_tables(FAMILY)
    assert answers(subject, AT_RISK) == ["p0", "p1", "p2"]
    assert answers(subject, "SELECT ?n { ?p a :AtRisk ; :name ?n ; :finding [ :site [] ] }") == ["a"]
    assert answers(subject, "SELECT ?c { :p2 a ?c }") == ["AtRisk", "Person"]
    assert counts(subject)["closures"] == 1


def test_paths_are_stored_only_for_a_query_that_asks_for_them():
    links = " ".join(f"ObjectPropertyAssertion(:part :i{at + 1} :i{at})" for at in range(40))
    schema = "TransitiveObjectProperty(:part) SubClassOf(:B ObjectSomeValuesFrom(:part :A)) ClassAssertion(:B :i0)"
    subject = reasoner(f"{schema} SubClassOf(ObjectSomeValuesFrom(:part :A) :In) {links}")
    assert len(answers(subject, "SELECT ?x { ?x a :In }")) == 41
    assert counts(subject)["facts"] < 400
    assert len(answers(subject, "SELECT * { ?x :part ?y }")) == 41 * 40 // 2


def test_a_column_that_no_axiom_is_about_is_read_when_it_is_asked_for():
    subject = over_tables(f"{FAMILY} SameIndividual(:p2 :twin)")
    table = subject._kb.table
    assert answers(subject, AT_RISK) == ["p0", "p1", "p2", "twin"]
    assert table.find_text("90") < 0
    assert answers(subject, "SELECT ?p { ?p a :AtRisk ; :age 30 }") == ["p2", "twin"]
    assert table.find_text("90") >= 0


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ("SubClassOf(:Person ObjectUnionOf(:Male :Female)) DisjointClasses(:Male :Female)", "012"),
        (
            "SubClassOf(:Person ObjectUnionOf(:Male :Female)) SubClassOf(ObjectSomeValuesFrom(:parent :Male) :AtRisk)",
            "012",
        ),
        ("SubClassOf(:Person ObjectExactCardinality(2 :parent :Person))", "012"),
        (
            "SubClassOf(:Diabetes ObjectUnionOf(:One :Two))"
            "SubClassOf(ObjectSomeValuesFrom(:finding :One) :AtRisk)"
            "SubClassOf(ObjectSomeValuesFrom(:finding :Two) :AtRisk)",
            "01245",
        ),
    ],
)
def test_a_covering_axiom_needs_no_tableau_on_the_rows(more, expected):
    subject = over_tables(FAMILY + more)
    assert answers(subject, AT_RISK) == [f"p{each}" for each in expected]
    assert counts(subject)["individuals between the bounds"] == 0


def test_the_tableau_gets_only_the_individuals_between_the_bounds(monkeypatch):
    monkeypatch.setattr(parts, "BATCH", 1)
    cases = """SubClassOf(:Diabetes ObjectUnionOf(:One ObjectAllValuesFrom(ObjectInverseOf(:finding) :AtRisk)))
        SubClassOf(ObjectSomeValuesFrom(:finding :One) :AtRisk)"""
    subject = over_tables(FAMILY + cases)
    assert answers(subject, AT_RISK) == ["p0", "p1", "p2", "p4", "p5"]
    assert counts(subject)["individuals between the bounds"] == 2


OLD = """DLSafeRule(Body(ClassAtom({} Variable(:x)) DataPropertyAtom(:age Variable(:x) Variable(:a))
    BuiltInAtom(swrlb:greaterThan Variable(:a) "50"^^xsd:integer)) Head(ClassAtom(:Old Variable(:x))))"""


def test_built_ins_work_beside_an_existential_and_beside_a_disjunction():
    beside = "SubClassOf(:Person DataSomeValuesFrom(:age xsd:integer))" + OLD.format(":AtRisk")
    assert answers(over_tables(FAMILY + beside), "SELECT ?p { ?p a :Old }") == ["p0", "p1"]
    cases = "SubClassOf(:Person ObjectUnionOf(:Male :Female))" + OLD.format(":Male") + OLD.format(":Female")
    assert answers(over_tables(cases), "SELECT ?p { ?p a :Old }") == ["p0", "p1", "p3", "p4"]


def test_a_value_that_ranges_force_is_found():
    between = 'DatatypeRestriction(xsd:integer xsd:minExclusive "59"^^xsd:integer xsd:maxExclusive "61"^^xsd:integer)'
    axioms = f'ClassAssertion(DataSomeValuesFrom(:age {between}) :a) DataPropertyAssertion(:age :b "60"^^xsd:integer)'
    assert answers(reasoner(axioms + OLD.format("owl:Thing")), "SELECT ?p { ?p a :Old }") == ["a", "b"]


def test_an_implied_individual_passes_on_what_it_knows_of_a_nominal():
    axioms = """SubClassOf(:A ObjectSomeValuesFrom(:r ObjectHasValue(:s :n))) ObjectPropertyRange(:s :B)
        SubClassOf(ObjectSomeValuesFrom(:r ObjectSomeValuesFrom(:s :C)) :D)
        ClassAssertion(:A :a) ClassAssertion(:C :n)"""
    assert answers(reasoner(axioms), "SELECT * { ?x a :B . ?y a :D }") == ["n a"]


def test_a_contradiction_by_cases_names_the_rows():
    cases = """SubClassOf(:Diabetes ObjectUnionOf(:One ObjectAllValuesFrom(ObjectInverseOf(:finding) :Dead)))
        DisjointClasses(:Person ObjectUnionOf(:Dead ObjectSomeValuesFrom(:finding :One)))"""
    with pytest.raises(surnia.InconsistentOntologyError, match="findings"):
        over_tables(FAMILY + cases).query(AT_RISK)


def test_an_unknown_built_in_is_a_reason_each_time():
    rule = """DLSafeRule(Body(DataPropertyAtom(:n Variable(:x) Variable(:a)) BuiltInAtom(<urn:unknown> Variable(:a)))
        Head(ClassAtom(:Odd Variable(:x)))) DataPropertyAssertion(:n :a "1"^^xsd:integer)"""
    subject = reasoner(FAMILY + rule)
    for _ in range(2):
        with pytest.warns(surnia.IncompleteWarning):
            assert not subject.query("SELECT ?x { ?x a :Odd }").complete


def test_a_contradiction_that_only_recursion_reaches_names_the_rows():
    subject = over_tables(f"{FAMILY} DisjointClasses(:AtRisk :Safe) ClassAssertion(:Safe :p2)")
    with pytest.raises(surnia.InconsistentOntologyError, match="findings"):
        subject.query("SELECT ?p { ?p a :Person }")


def test_a_chain_into_the_terminology_leaves_its_axioms_to_the_oracle():
    definition = (
        "EquivalentClasses(:D{0} ObjectSomeValuesFrom(:site :S{0})) SubClassOf(:Heart :S{0}) SubClassOf(:D{0} :D)"
    )
    chain = "SubObjectPropertyOf(ObjectPropertyChain(:finding :site) :affected)"
    subject = over_tables(f"{FAMILY} {' '.join(map(definition.format, range(50)))} {chain}")
    query = "SELECT ?p { ?p :parent [ a :AtRisk ; :affected [ a :Heart ] ; :finding [ a :D ] ] }"
    assert answers(subject, query) == ["p1"]
    assert subject._kb.monitor.statistics.counts["facts"] < 50


def linked(axioms, more=""):
    """p1 and p2 are one person, by a table."""
    mapping = (
        MAPPING.split("mappingId")[0]
        + f"""mappingId people
target :p{{id}} a :{{code}} ; <{OWL}sameAs> :p{{same}} . {more}
source SELECT * FROM people
]]"""
    )
    people = pd.DataFrame({"id": [1, 2, 3], "code": [*"ABB"], "same": pd.array([2, None, None], dtype="Int64")})
    return reasoner(axioms, mapping=io.StringIO(mapping), tables={"people": people})


@pytest.mark.parametrize("axioms", ["", "SubClassOf(:B :C)", "SubClassOf(:A ObjectSomeValuesFrom(:r :C))"])
def test_equality_from_a_table_under_an_ontology_in_owl_2_ql(axioms):
    assert answers(linked(axioms), "SELECT ?p { ?p a :A }") == ["p1", "p2"]
    assert answers(linked(axioms), "SELECT ?p { ?p a :B FILTER NOT EXISTS { ?p a :A } }") == ["p3"]
    assert answers(linked(axioms), f"SELECT ?p {{ :p2 <{OWL}sameAs> ?p }}") == ["p1", "p2"]


def test_equality_from_a_table_can_contradict_an_ontology_in_owl_2_ql():
    assert not linked("DisjointClasses(:A :B)").is_consistent()
    assert linked("DisjointClasses(:A :C)").is_consistent()
    with pytest.raises(surnia.InconsistentOntologyError, match="id = 1"):
        linked("DisjointClasses(:A :B)").query("SELECT ?p { ?p a :C }")
    assert not linked("", f":p{{id}} <{OWL}differentFrom> :p{{same}} .").is_consistent()


def test_axioms_about_properties_from_a_table():
    more = f":p{{id}} :sees :q{{id}} . :sees <{RDFS}domain> :{{code}} ; a <{OWL}SymmetricProperty> ."
    assert answers(linked("", more), "SELECT ?x { ?x a :A }") == ["p1", "p2", "p3", "q1", "q2", "q3"]


def test_counts_by_category_take_only_those_classes():
    subject = over_tables(FAMILY + "SubClassOf(:Infarct :Ill) SubClassOf(:Diabetes :Ill)")
    query = "SELECT ?c (COUNT(?x) AS ?n) { VALUES ?c { :AtRisk :Ill :Absent } ?x a ?c } GROUP BY ?c"
    assert answers(subject, query) == ["AtRisk 3", "Ill 2"]
    query = "SELECT ?c (COUNT(*) AS ?n) { VALUES ?c { :Ill :Heart :Liver :Kidney } ?x a ?c } GROUP BY ?c"
    implied = "SubClassOf(:Heart ObjectSomeValuesFrom(:near :Liver))"
    implied += "SubClassOf(:Gout ObjectSomeValuesFrom(:site :Kidney))"
    other = over_tables(f"{FAMILY} {implied} SubClassOf(:Infarct :Ill) SameIndividual(:a :b)")
    assert answers(other, query) == ["Heart 1", "Ill 1", "Liver 1"]
    assert not counts(other)["individuals between the bounds"]
    assert answers(subject, "SELECT ?x { ?x a ?c FILTER (?c = :Infarct) }") == ["f0"]
