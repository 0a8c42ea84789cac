"""Every triple of an RDF file can be asked for, beside a mapping and with any engine."""

import io
from collections import Counter

import pyarrow
import pyoxigraph as ox
import pytest

import surnia
from surnia.model.vocabulary import STANDARD_PREFIXES
from tests.querying.test_queries import VISITS, short
from tests.sparql.triple_table import constant
from tests.support import EX, document

DATA = "".join(f"@prefix {name}: <{iri}> ." for name, iri in {"": EX, **STANDARD_PREFIXES}.items())
DATA += """
:o a owl:Ontology ; :title "T" ; owl:versionIRI :o1 ; rdfs:comment "header" ; :creator [ :name "Z" ] .
:paper :authors (:ann :bob 3 (:x) [ :name "inner" ]) ; :editors () ; :title "P" ; :mixed 1, :ann .
[] a rdf:Statement ; rdf:subject :ann ; rdf:predicate :age ; rdf:object 3 .
:bag a rdf:Bag ; rdf:_1 :ann ; rdf:_2 "x" ; rdf:value 5 .
:list a rdf:List ; rdf:first :ann ; rdf:rest rdf:nil .
:ann :knows :bob ; a :Person, owl:NamedIndividual .
[] a owl:Axiom ; owl:annotatedSource :ann ; owl:annotatedProperty :knows ; owl:annotatedTarget :bob ; :since 2001 .
:Person a owl:Class ; rdfs:subClassOf :Agent ; owl:deprecated true . :Old a owl:DeprecatedClass .
:nick a owl:AnnotationProperty ; rdfs:subPropertyOf rdfs:label . :code a rdfs:Datatype .
"""
IN_QL_ONLY = ":Person rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :knows ; owl:someValuesFrom :Agent ] ."
MAPPING = f"[MappingDeclaration] @collection [[\nmappingId m\ntarget <{EX}v{{id}}> a <{EX}Visit> .\n"
MAPPING += "source SELECT * FROM visits\n]]"
WAYS = pytest.mark.parametrize(
    ("engine", "mapped"), [("auto", False), ("ql", False), ("dl", False), ("auto", True), ("rl", True)]
)


def reasoner(text, engine="auto", mapped=True):
    tables = {"mapping": io.StringIO(MAPPING), "tables": {"visits": pyarrow.table(VISITS)}} if mapped else {}
    return surnia.Reasoner(surnia.load(io.StringIO(text)), engine=engine, **tables)


def masked(rows):
    return Counter(tuple(None if cell.kind == "blank" else cell for cell in row) for row in rows)


@WAYS
def test_each_triple_is_matched(engine, mapped):
    subject, triples = reasoner(DATA, engine, mapped), [quad.triple for quad in ox.parse(DATA, ox.RdfFormat.TURTLE)]
    patterns = {"?s ?p ?o": triples}
    for triple in triples:
        pattern = f"?s {triple.predicate} ?o BIND({triple.predicate} AS ?p)"
        if triple.predicate.value.endswith("#type"):
            pattern = f"?s a {triple.object} BIND(rdf:type AS ?p) BIND({triple.object} AS ?o)"
        patterns.setdefault(pattern, []).append(triple)
    for pattern, expected in patterns.items():
        result = subject.query(f"SELECT ?s ?p ?o {{ {pattern} }}")
        missing = masked(map(constant, each) for each in expected) - masked(result._output.rows())
        assert result.complete and not missing, pattern


@WAYS
@pytest.mark.parametrize("more", ["", IN_QL_ONLY])
def test_joins(engine, mapped, more):
    subject = reasoner(DATA + more, engine, mapped)
    for pattern, expected in {
        ":paper :authors/rdf:rest*/rdf:first ?x FILTER(!isBlank(?x))": ["3", "ann", "bob"],
        ":paper :authors/rdf:rest*/rdf:first/:name ?x": ["inner"],
        ":paper :authors/rdf:rest*/rdf:first (?x)": ["x"],
        "[] owl:annotatedSource :ann ; :since ?x": ["2001"],
        "[] :since ?x": ["2001"],
        "[] a owl:Ontology ; :title ?x": ["T"],
        "[] :title ?x": ["P", "T"],
        "?x rdfs:subPropertyOf+ rdfs:label": ["nick"],
    }.items():
        assert short(subject.query(f"SELECT ?x {{ {pattern} }}")) == expected, pattern


@WAYS
def test_other_syntaxes(engine, mapped):
    text = document("""<urn:o> Annotation(:title "T") SubClassOf(Annotation(:source "book") :A :B)""")
    subject = reasoner(text, engine, mapped)
    assert short(subject.query("SELECT ?x { <urn:o> :title ?x }")) == ["T"]
    assert short(subject.query("SELECT ?x ?y { [] owl:annotatedSource ?x ; :source ?y }")) == ["A book"]


def test_under_the_entailment_regime_a_variable_matches_no_axiom():
    subject = reasoner(DATA + "[] a owl:AllDifferent ; owl:members (:c :d) .")
    assert not subject.query("ASK { { :Person ?p :Agent } UNION { :Person a ?c } UNION { ?s ?p :d } }", named_only=True)
    assert subject.query("ASK { :paper :authors [ ?p :ann ] }", named_only=True)


def test_what_only_the_closure_has_is_answered_beside_a_mapping():
    text = DATA + ":knows a owl:SymmetricProperty . :ann owl:differentFrom :bob ."
    query = "SELECT * { ?p a owl:SymmetricProperty . :bob owl:differentFrom ?x . :v1 a :Visit }"
    assert short(reasoner(text).query(query)) == ["knows ann"]
    with pytest.raises(surnia.InputError, match="owl:SymmetricProperty is not supported"):
        reasoner(text, "ql").query(query)
