"""The triples of an RDF document, after some of its axioms are removed."""

import io
import random

import pytest

import surnia
from surnia import model as m
from surnia.formats.rdf.spelling import ntriples
from surnia.formats.rdf.stated_triples import read_triples, stated_triples
from surnia.formats.saving import WRITERS, serialise
from surnia.model.arrays import ids
from surnia.model.store import AxiomStore
from surnia.monitoring.monitor import Monitor
from tests.formats import generator
from tests.formats.constructs import CONSTRUCTS, documents
from tests.rl.support import lines
from tests.support import EX, objects, read

_PREFIXES = f"@prefix : <{EX}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n"
_PREFIXES += "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"


def _removable(store):
    return store.axioms[~store.table.are(store.table.bare(store.axioms), m.Declaration)].tolist()


def _assert_spells_the_rest(store, axioms):
    edited = AxiomStore(store.table, [store.documents[0].without(ids(axioms))])
    back = read(b"".join(ntriples([(store.table, each) for each in stated_triples(edited, Monitor())])))
    assert objects(back) == objects(edited)
    assert not back.reasons and len(back.warnings) <= len(store.warnings)
    (left,) = read_triples(edited, Monitor())
    assert set(map(tuple, left.tolist())) < set(map(tuple, store.documents[0].triples.tolist()))


def test_every_construct_can_be_removed():
    for construct in CONSTRUCTS:
        store = read(documents(construct)["ntriples"])
        for axiom in _removable(store):
            _assert_spells_the_rest(store, [axiom])


@pytest.mark.parametrize("seed", range(8))
def test_random_axioms_can_be_removed(seed):
    store = read(b"".join(serialise(generator.store(generator.axioms(seed)), "ntriples")))
    axioms = _removable(store)
    _assert_spells_the_rest(store, random.Random(seed).sample(axioms, len(axioms) // 3))


@pytest.mark.parametrize(
    ("turtle", "axiom", "left"),
    [
        (":a owl:sameAs :b . :b owl:sameAs :a . :a a :A .", "a SameAs b", ["a type A"]),
        (":A rdfs:subClassOf [ owl:complementOf :B ], [ owl:complementOf :B ] .", "A SubClassOf not B", []),
        (
            ":a a :A, :B . [ a owl:Axiom ; owl:annotatedSource :a ; owl:annotatedTarget :A ; rdfs:label 'x' ; "
            "owl:annotatedProperty <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> ] .",
            "a Type A",
            ["a type B"],
        ),
        (  # whose node has a name, so that the document is written afresh
            ":a a :A . :all a owl:AllDifferent ; owl:members ( :a :b :c ) .",
            "DifferentIndividuals(:a :b :c)",
            ["A type Class", "a type A"],
        ),
    ],
)
def test_a_removed_axiom_is_not_materialised(turtle, axiom, left):
    reasoner = surnia.Reasoner(surnia.load(io.StringIO(_PREFIXES + turtle)))
    before = reasoner.materialize()
    count = len(before)
    reasoner.remove(axiom)
    assert lines(reasoner.materialize()) == left
    assert len(lines(before)) == count


def test_a_blank_node_that_another_axiom_has_stays():
    turtle = ":A rdfs:subClassOf _:x . :B rdfs:subClassOf _:x . _:x a owl:Class ; owl:complementOf :C ."
    store = read((_PREFIXES + turtle).encode())
    _assert_spells_the_rest(store, _removable(store)[:1])


@pytest.mark.parametrize("syntax", WRITERS)
def test_a_removed_axiom_is_not_saved(syntax, tmp_path):
    turtle = ":A a owl:Class ; rdfs:subClassOf :B, :C . :B a owl:Class . :C a owl:Class ."
    reasoner = surnia.Reasoner(surnia.load(io.StringIO(_PREFIXES + turtle)))
    reasoner.remove("A SubClassOf B")
    reasoner.ontology.save(tmp_path / "saved", syntax)
    found = {each for each in surnia.load(tmp_path / "saved").axioms if isinstance(each, m.SubClassOf)}
    assert found == {m.SubClassOf(m.Class(EX + "A"), m.Class(EX + "C"))}
