"""The package's surface, `load` and `Ontology`."""

import io
import pickle
from pathlib import Path

import pytest
import rdflib

import surnia
from surnia import model as m
from tests.differential.subject import short
from tests.support import EX, document, parse

DECLARATION = m.Declaration(m.Class("urn:A"))
AXIOMS = """<urn:example:zoo> <urn:example:zoo:2>
Annotation(rdfs:comment "a zoo")
SubClassOf(Annotation(rdfs:comment "why") :Cat ObjectSomeValuesFrom(:eats owl:Thing))
Declaration(Class(:Unused))  DataPropertyAssertion(:age :tom "3"^^xsd:integer)
AnnotationAssertion(rdfs:label :Cat "house cat"@en)  SubObjectPropertyOf(:eats owl:topObjectProperty)
"""


@pytest.fixture
def zoo():
    return surnia.load(io.StringIO(document(AXIOMS)))


@pytest.mark.parametrize("module", [surnia, m])
def test_all_that_is_listed_is_there(module):
    assert all(getattr(module, name) is not None for name in module.__all__)
    assert not hasattr(module, "Absent")


def test_errors_have_one_base_and_can_cross_processes():
    errors = [getattr(surnia, name) for name in surnia.__all__ if name.endswith("Error")]
    assert len(errors) >= 7 and all(issubclass(each, surnia.SurniaError) for each in errors)
    copy = pickle.loads(pickle.dumps(surnia.InputError("cause", "a.ofn", 3, 4, "cure")))
    assert str(copy) == "a.ofn:3:4: cause\n  hint: cure"
    assert pickle.loads(pickle.dumps(surnia.LimitError("late", ["why"]))).reasons == ("why",)


def test_the_header(zoo):
    assert (zoo.iri, zoo.version_iri, zoo.prefixes[""]) == ("urn:example:zoo", "urn:example:zoo:2", EX)
    assert [each.value for each in zoo.annotations] == [m.Literal("a zoo")]
    assert repr(zoo) == "<Ontology urn:example:zoo with 5 axioms>"
    assert zoo.reasons == zoo.warnings == ()


def test_the_signature_leaves_out_what_is_built_in(zoo):
    signature = (zoo.classes, zoo.object_properties, zoo.data_properties, zoo.individuals)
    assert list(map(short, signature)) == [{":Cat", ":Unused"}, {":eats"}, {":age"}, {":tom"}]


def test_axioms(zoo):
    assert [type(each) for each in zoo][:2] == [m.SubClassOf, m.Declaration] and len(zoo) == len(zoo.axioms) == 5
    (bare,) = parse("SubClassOf(:Cat ObjectSomeValuesFrom(:eats owl:Thing))")
    assert bare in zoo and bare not in zoo.axioms and next(iter(zoo)) in zoo
    assert m.SubClassOf(m.THING, m.THING) not in zoo and "SubClassOf" not in zoo
    assert surnia.Ontology([*zoo, *zoo]).axioms == zoo.axioms


def test_names(zoo):
    assert zoo.entity("house cat") == zoo.entity(":Cat") == m.Class(EX + "Cat")
    assert [zoo.label(each) for each in ("Cat", m.ObjectProperty(EX + "eats"))] == ["house cat", "eats"]


def test_every_kind_of_source(zoo, tmp_path):
    path = tmp_path / "zoo.ttl"
    zoo.save(path)
    with open(path, "rb") as binary, open(path, encoding="utf-8") as text:
        for source in (path, str(path), [path], binary, text, zoo.to_rdflib()):
            assert surnia.load(source).axioms >= zoo.axioms


def test_anonymous_individuals_of_two_documents_stay_apart():
    texts = ["ClassAssertion(:A _:x) DisjointClasses(:A :B)", "ClassAssertion(:B _:x)"]
    assert surnia.Reasoner(surnia.load(*(io.StringIO(document(each)) for each in texts))).is_consistent()
    assert not surnia.Reasoner(surnia.load(io.StringIO(document(" ".join(texts))))).is_consistent()


@pytest.mark.parametrize("engine", ["el", "dl"])
def test_an_empty_ontology(engine):
    reasoner = surnia.Reasoner(surnia.Ontology(), engine=engine)
    assert reasoner.is_consistent() and not reasoner.instances("Thing")
    assert len(reasoner.classify()) == len(reasoner.realize()) == len(reasoner.classify_object_properties()) == 0
    assert surnia.profile(reasoner.ontology).profiles == {"EL", "QL", "RL", "DL"}


@pytest.mark.parametrize("sources", [(), ([],), (7,), (None,), (b"Ontology()",), ("absent.ofn",), ("a\0b",)])
def test_what_cannot_be_loaded(sources):
    with pytest.raises(surnia.InputError):
        surnia.load(*sources)


@pytest.mark.parametrize("axioms", ["zoo.ofn", [m.THING]])
def test_what_is_no_axiom(axioms):
    with pytest.raises(surnia.InputError, match="made of axioms"):
        surnia.Ontology(axioms)


@pytest.mark.parametrize("path", ["a.ofn", Path("a.ofn")])
def test_a_path_is_no_axiom(path):
    with pytest.raises(surnia.InputError, match=r"a\.ofn.*\n.*surnia\.load"):
        surnia.Ontology(path)


def test_one_axiom_needs_no_list():
    assert surnia.Ontology(DECLARATION).axioms == {DECLARATION}


@pytest.mark.parametrize("header", [{"iri": m.IRI("urn:x")}, {"prefixes": {None: "urn:"}}, {"prefixes": {"a": None}}])
def test_a_header_is_made_of_strings(header):
    with pytest.raises(surnia.InputError, match="are strings"):
        surnia.Ontology(**header)


def test_a_header_may_be_spelled_as_rdflib_or_turtle_would():
    ontology = surnia.Ontology([DECLARATION], iri=rdflib.URIRef("urn:x"), prefixes={"ex:": rdflib.Namespace("urn:")})
    assert (ontology.iri, ontology.entity("ex:A")) == ("urn:x", DECLARATION.entity)


def test_every_graph_of_a_dataset_is_loaded():
    dataset = rdflib.Dataset()
    for name, graph in ("A", dataset), ("B", dataset.graph(rdflib.URIRef("urn:graph"))):
        graph.add((rdflib.URIRef("urn:" + name), rdflib.RDF.type, rdflib.OWL.Class))
    assert surnia.load(dataset).classes == {m.Class("urn:A"), m.Class("urn:B")}
