import io
from itertools import product

import pytest
from rdflib import OWL, RDF, RDFS, BNode, Graph, Literal, Namespace, URIRef
from rdflib.plugins.sparql import prepareQuery

import surnia
from tests.serving.endpoint import HEART, HEART_PATIENTS
from tests.support import EX, ROOT, document

E = Namespace(EX)
FAMILY = r"""
SubClassOf(:Cat :Animal)
SubClassOf(:Animal ObjectSomeValuesFrom(:parent :Animal))
SubObjectPropertyOf(:mother :parent)
ClassAssertion(:Cat :tom) ClassAssertion(:Cat :kit) ClassAssertion(:Cat _:stray)
ObjectPropertyAssertion(:mother :kit :tom) ObjectPropertyAssertion(:mother :tom _:stray)
DataPropertyAssertion(:age :tom "7"^^xsd:integer) DataPropertyAssertion(:age :kit "1"^^xsd:integer)
DataPropertyAssertion(:name :tom "T\"o\\u0041
m }"@en)
"""


def reasoner_of(axioms, **options):
    return surnia.Reasoner(surnia.load(io.StringIO(document(axioms))), **options)


@pytest.fixture(scope="module")
def rewritten():
    return reasoner_of(FAMILY).graph()


@pytest.fixture(scope="module", params=["rewriting", "closure"])
def graph(request, rewritten):
    return (
        rewritten if request.param == "rewriting" else reasoner_of(FAMILY + "TransitiveObjectProperty(:near)").graph()
    )


def test_triples_are_inferred(graph):
    assert (E.tom, RDF.type, E.Animal) in graph and (E.tom, RDF.type, E.Dog) not in graph
    assert graph.value(E.kit, E.parent) == E.tom
    assert graph.value(E.tom, E.age).toPython() == 7
    assert (E.Cat, RDFS.subClassOf, E.Animal) in graph
    assert len(set(graph.objects(E.kit, E.parent * "+"))) == 2


def test_each_shape_of_pattern_agrees_with_the_whole_graph(graph):
    whole = Graph() + graph
    assert len(graph) == len(whole) == len(list(graph))
    stray = graph.value(E.tom, E.mother)
    assert isinstance(stray, BNode)
    name = Literal('T"o\\u0041\nm }', lang="en")
    patterns = [*product((E.tom, None), (E.parent, None), (stray, None)), (stray, RDF.type, None), (None, None, name)]
    for pattern in patterns:
        assert pattern in whole and sorted(graph.triples(pattern)) == sorted(whole.triples(pattern)), pattern
    assert set(graph.triples((None, OWL.onProperty, None))) == set(whole.triples((None, OWL.onProperty, None)))


def test_odd_terms_match_nothing(graph):
    for pattern in (
        (Literal("a"), None, None),
        (None, BNode(), None),
        (BNode(), None, None),
        (URIRef(f"{EX}tom> ?p ?o }} #"), None, None),
        (None, E.age, Literal("seven")),
    ):
        assert list(graph.triples(pattern)) == []


def test_each_form_of_query(graph):
    rows = graph.query("SELECT ?x ?age { ?x a :Animal OPTIONAL { ?x :age ?age FILTER(?age > 2) } FILTER isIRI(?x) }")
    assert {row.x: row.age for row in rows} == {E.tom: Literal(7), E.kit: None}
    assert rows.serialize(format="csv").startswith(b"x,age")
    assert graph.query("ASK { e:tom a e:Animal }", initNs={"e": E}).askAnswer is True
    assert not graph.query("ASK { <tom> a <Dog> }", base=EX) and graph.query("ASK { <tom> a <Cat> }", base=EX)
    assert set(graph.query("CONSTRUCT { ?y :child ?x } { ?x :parent ?y FILTER isIRI(?y) }")) == {
        (E.tom, E.child, E.kit)
    }
    assert (E.kit, E.parent, E.tom) in graph.query("DESCRIBE :kit").graph
    with pytest.raises(surnia.InputError, match="query:2:"):
        graph.query("SELECT ?x {\n?x a }")


@pytest.mark.parametrize(
    "query",
    [
        "SELECT ?x ?age { ?x :age ?age FILTER(?age > ?least) }",
        "SELECT ?x { { ?x :age ?age FILTER(?age > ?least) } UNION { ?who :parent ?x } }",
        "SELECT ?who (COUNT(*) AS ?n) { ?who :age ?age VALUES ?age { 1 7 } } GROUP BY ?who",
        "SELECT ?x { SELECT ?x { ?who :parent ?x } }",
        "CONSTRUCT WHERE { ?who :age ?age }",
        "CONSTRUCT { ?who :years ?age } { ?who :age ?age }",
    ],
)
def test_bindings_mean_what_they_mean_to_rdflib(rewritten, query):
    graph, bindings = rewritten, {"who": E.kit, "least": Literal(2)}
    expected = sorted(map(tuple, graph.query(query, initBindings=bindings, use_store_provided=False)))
    assert expected and sorted(map(tuple, graph.query(query, initBindings=bindings))) == expected


def test_prepared_queries_see_implied_individuals(rewritten):
    graph = rewritten
    query = prepareQuery("ASK { ?x e:parent [ e:parent [ e:parent [] ] ] }", initNs={"e": E})
    assert graph.query(query, initBindings={"x": E.tom}) and not graph.query(query, initBindings={"x": E.rock})
    stray = graph.value(E.tom, E.mother)
    assert [row.x for row in graph.query("SELECT ?x { ?x :parent ?y }", initBindings={"y": stray})] == [E.tom]


def test_mapped_tables_are_seen():
    folder = ROOT / "datasets/clinic"
    tables = {name: folder / f"{name}.csv" for name in ("patients", "diagnoses")}
    ontology = surnia.load(ROOT / "datasets/clinical.ofn")
    graph = surnia.Reasoner(ontology, mapping=folder / "clinic.obda", tables=tables).graph()
    assert {str(row.p) for row in graph.query(HEART)} == HEART_PATIENTS
    assert graph.query("ASK { diagnosis:115 a :HeartDisease }")
    assert len(set(graph.subjects(RDF.type, URIRef("http://example.org/clinical/Patient")))) == 15


def test_it_is_read_only_but_follows_the_reasoner():
    reasoner = reasoner_of(FAMILY)
    graph, triple = reasoner.graph(), (E.felix, RDF.type, E.Animal)
    for change in (
        lambda: graph.add(triple),
        lambda: graph.addN([(*triple, graph)]),
        lambda: graph.remove((None, None, None)),
        lambda: graph.update("CLEAR ALL"),
        lambda: graph.parse(data="<x:a> <x:b> <x:c> .", format="nt"),
    ):
        with pytest.raises(surnia.InputError, match="read-only"):
            change()
    assert triple not in graph
    reasoner.add(
        surnia.model.ClassAssertion(surnia.model.Class(f"{EX}Cat"), surnia.model.NamedIndividual(f"{EX}felix"))
    )
    assert triple in graph


def test_incompleteness_is_an_error_unless_it_is_allowed():
    reasoner = reasoner_of("Import(<urn:missing>)" + FAMILY)
    strict, lenient = reasoner.graph(), reasoner.graph(allow_incomplete=True)
    assert (E.tom, RDF.type, E.Animal) in strict and strict.query("ASK { :tom a :Animal }")
    for question, known in (
        (lambda graph: (E.tom, RDF.type, E.Dog) in graph, False),
        (lambda graph: graph.value(E.kit, E.parent), E.tom),
        (lambda graph: len(graph) > 0, True),
        (lambda graph: bool(graph.query("ASK { :tom a :Dog }")), False),
        (lambda graph: len(graph.query("SELECT ?x { ?x a :Animal }")), 3),
        (lambda graph: len(graph.query("CONSTRUCT WHERE { ?x a :Animal }")), 3),
        (lambda graph: len(graph.query("SELECT ?x { ?x a :Animal }", use_store_provided=False)), 3),
    ):
        with pytest.raises(surnia.UnknownAnswerError, match="allow_incomplete") as raised:
            question(strict)
        assert "urn:missing" in str(raised.value.reasons[0])
        assert question(lenient) == known


def test_inconsistency_is_an_error():
    with pytest.raises(surnia.InconsistentOntologyError):
        list(reasoner_of(FAMILY + "DisjointClasses(:Cat :Animal)").graph())
