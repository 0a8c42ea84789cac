"""What is read is never stronger than what was written."""

import json

import pytest

from surnia import model as m
from surnia.formats.rdf import bulk
from surnia.model.vocabulary import OWL, RDFS
from surnia.monitoring.monitor import Monitor
from tests.formats.rdf.graphs import DECLARATIONS, assert_means, causes, load, rdfxml, stated, turtle
from tests.support import EX

AT_MOST = "a owl:Restriction; owl:onProperty :r; owl:maxCardinality 1"
SOME = "a owl:Restriction; owl:onProperty :r; owl:someValuesFrom :B"
ATOM = "[ a swrl:ClassAtom; swrl:classPredicate :A; swrl:argument1 :x {} ]"
RULE = ":x a swrl:Variable . [] a swrl:Imp; swrl:body ({}); swrl:head (" + ATOM.format("") + ") {} ."
STRAYS = [
    f":A rdfs:subClassOf [ {AT_MOST}; owl:onclass :B ] .",
    f":A rdfs:subClassOf [ {AT_MOST}; :onClass :B ] .",
    f":A rdfs:subClassOf [ {AT_MOST}; <https://www.w3.org/2002/07/owl#onClass> :B ] .",
    f":A rdfs:subClassOf [ {AT_MOST}; owl:qualifier :B ] . owl:qualifier a owl:AnnotationProperty .",
    f":A rdfs:subClassOf [ {AT_MOST}; owl:onClass :B; owl:onDataRange xsd:int ] .",
    ":A rdfs:subClassOf [ a owl:Restriction; owl:onProperty :r; owl:maxQualifiedCardinality 1 ] .",
    f":A owl:equivalentClass [ {SOME}; :minCardinality 2 ] .",
    f":A owl:equivalentClass [ {SOME}; owl:onClass :C ] .",
    f":A owl:equivalentClass [ {SOME}; xsd:minInclusive 3 ] .",
    f":A owl:equivalentClass [ {SOME}; a owl:Negated ] .",
    f":A owl:equivalentClass [ a owl:Class; owl:intersectionOf (:C [ {SOME}; :unless :C ]) ] .",
    f":A {AT_MOST}; owl:onclass :B .",
    f":a a [ {AT_MOST}; owl:onclass :B ] .",
    ":A rdfs:subClassOf [ a owl:Class; owl:unionOf (:B :C); :orElse :A ] .",
    ":A rdfs:subClassOf [ a owl:Class; owl:unionOf [ rdf:first :B; rdf:rest (:C); rdf:second :A ] ] .",
    ":p rdfs:range [ a rdfs:Datatype; owl:onDatatype xsd:int; owl:withRestrictions (); owl:withFacets ([]) ] .",
    ":A rdfs:subClassOf [ a owl:Class; owl:unionOf [ rdf:first :B; rdf:Rest (:C) ] ] .",
    ":p rdfs:range [ a rdfs:Datatype; owl:oneOf (1 2); :or 3 ] .",
    ":r rdfs:subPropertyOf [ owl:inverseOf :s; :via :r ] .",
    "[] a owl:AllDifferent; owl:members (:a :b); owl:except :b .",
    "[] a owl:AllDisjointClasses; owl:members (:A :B); :within [] .",
    "[] a owl:NegativePropertyAssertion; owl:sourceIndividual :a; owl:assertionProperty :p; owl:targetValue 1; "
    "owl:targetIndividual :b .",
    RULE.format(ATOM.format("; swrl:argument2 :x"), ""),
    RULE.format(ATOM.format("; :negated true"), ""),
    RULE.format("", "; swrl:Body (" + ATOM.format("") + ")"),
]


@pytest.mark.parametrize("triples", STRAYS)
def test_a_node_with_a_triple_that_is_not_understood_is_set_aside_whole(triples):
    store = load(turtle(DECLARATIONS + triples))
    logical = {str(axiom) for axiom in store.table.terms(store.logical_axioms)}
    assert not {each for each in logical if "_:" not in each}  # the stray itself may describe a blank node
    assert any("set aside" in each or "lacks" in each for each in causes(store.reasons))


@pytest.mark.parametrize("remark", ['rdfs:comment "a"', ":note :x", '<http://purl.org/dc/terms/creator> "a"'])
def test_an_annotation_is_understood(remark):
    store = load(turtle(f"{DECLARATIONS} :A rdfs:subClassOf [ {SOME}; {remark} ] ."))
    assert len(store.logical_axioms) == 1 and not store.reasons


def test_an_axiom_may_have_an_undeclared_annotation():
    store = load(turtle(DECLARATIONS + RULE.format(ATOM.format(""), "; :enabled true")))
    assert len(store.logical_axioms) == 1 and not store.reasons


def json_ld(**keys):
    context = {"@base": EX, "owl": OWL, "rdfs": RDFS}
    return json.dumps({"@context": context, "@id": "A", "@type": "owl:Class", **keys})


def test_a_key_without_an_iri_sets_its_expression_aside():
    restriction = {"@type": "owl:Restriction", "owl:onProperty": {"@id": "r"}, "owl:allValuesFrom": {"@id": "B"}}
    assert len(stated(load(json_ld(**{"rdfs:subClassOf": restriction}, colour="red")))) == 1
    store = load(json_ld(**{"rdfs:subClassOf": restriction | {"unless": {"@id": "C"}}}))
    assert not stated(store) and store.reasons


def test_a_key_without_an_iri_that_looks_like_vocabulary_is_a_reason():
    assert [each.detail for each in load(json_ld(subClassOf={"@id": "B"}, colour="red")).reasons] == ["subClassOf"]


@pytest.mark.parametrize("kind", ["collection", "daml:collection"])
def test_an_unknown_parse_type_is_not_skipped(kind):
    union = f'<owl:unionOf rdf:parseType="{kind}"><owl:Class rdf:about="B"/><owl:Class rdf:about="C"/></owl:unionOf>'
    assert load(rdfxml(f'<owl:Class rdf:about="A">{union}</owl:Class>')).reasons


DRAFTS = [
    (f":A rdfs:subClassOf [ {AT_MOST}; old:onClass :B ] .", "SubClassOf(:A ObjectMaxCardinality(1 :r :B))"),
    (f":A rdfs:subClassOf [ {AT_MOST}; old:valuesFrom :B ] .", "SubClassOf(:A ObjectMaxCardinality(1 :r :B))"),
    (":A rdfs:subClassOf [ a old:SelfRestriction; owl:onProperty :r ] .", "SubClassOf(:A ObjectHasSelf(:r))"),
    (
        ":A rdfs:subClassOf [ a old:DataRestriction; owl:onProperty :p; owl:cardinality 2; old:onDataRange xsd:int ] .",
        "SubClassOf(:A DataExactCardinality(2 :p xsd:int))",
    ),
    (
        ":p old:dataPropertyRange [ a owl:DataRange; old:onDataRange xsd:int; old:minInclusive 1 ] .",
        'DataPropertyRange(:p DatatypeRestriction(xsd:int xsd:minInclusive "1"^^xsd:integer))',
    ),
    (
        ":p rdfs:range [ a rdfs:Datatype; owl:onDatatype xsd:string; owl:withRestrictions ([ old:pattern 'a' ]) ] .",
        'DataPropertyRange(:p DatatypeRestriction(xsd:string xsd:pattern "a"))',
    ),
    (":r a old:AntisymmetricProperty .", "AsymmetricObjectProperty(:r)"),
    (":r old:disjointObjectProperties :s .", "DisjointObjectProperties(:r :s)"),
    ("(:r :s) old:subObjectPropertyOf :r .", "SubObjectPropertyOf(ObjectPropertyChain(:r :s) :r)"),
    (
        "[ old:propertyChain (:r :s) ] rdfs:subPropertyOf :r, :s .",
        "SubObjectPropertyOf(ObjectPropertyChain(:r :s) :r) SubObjectPropertyOf(ObjectPropertyChain(:r :s) :s)",
    ),
    (
        "[] a old:NegativeObjectPropertyAssertion; rdf:subject :a; rdf:predicate :r; rdf:object :b .",
        "NegativeObjectPropertyAssertion(:r :a :b)",
    ),
    (
        "[] a old:NegativeDataPropertyAssertion; old:subject :a; old:predicate :p; old:object 'b' .",
        'NegativeDataPropertyAssertion(:p :a "b")',
    ),
    (
        "[] a owl:Axiom; old:subject :A; old:predicate rdfs:subClassOf; old:object :B; :note :x .",
        "SubClassOf(Annotation(:note :x) :A :B)",
    ),
]


@pytest.mark.parametrize("namespace", [OWL, "http://www.w3.org/2006/12/owl11#", "http://www.w3.org/2006/12/owl2#"])
@pytest.mark.parametrize(("triples", "axioms"), DRAFTS)
def test_the_vocabulary_of_the_drafts(namespace, triples, axioms):
    store = load(turtle(f"@prefix old: <{namespace}> . {DECLARATIONS} {triples}"))
    assert_means(store, axioms)
    assert store.documents[0].departures and not store.reasons


def test_the_drafts_in_a_large_file_are_not_taken_for_facts(tmp_path, monkeypatch):
    monkeypatch.setattr(bulk, "LARGE", 0)
    lines = (f"<{EX}r{n}> <http://www.w3.org/2006/12/owl11#subObjectPropertyOf> <{EX}s> .\n" for n in range(5))
    (path := tmp_path / "large.nt").write_text("".join(lines))
    assert len(bulk.load([str(path)], Monitor()).store.of(m.SubObjectPropertyOf)) == 5


def test_rdf_s_own_reification_states_nothing():
    store = load(
        turtle(DECLARATIONS + "[] a rdf:Statement; rdf:subject :A; rdf:predicate rdfs:subClassOf; rdf:object :B .")
    )
    assert not store.of(m.SubClassOf).size and not store.documents[0].departures
