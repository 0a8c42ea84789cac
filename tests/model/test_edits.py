"""An edited store, and its names, against one that is made afresh from the same documents."""

import pickle
import random

import pytest

from surnia import model as m
from surnia.model import edits
from surnia.model.arrays import ids
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Document
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.revisions import Revisions
from tests.support import store_of

NOTE = 'Annotation(rdfs:comment "{}")'
AXIOMS = f"""
SubClassOf(:A :B) SubClassOf({NOTE.format("x")} :A :B) SubClassOf({NOTE.format("y")} :A :B) SubClassOf(:B :C)
SubClassOf({NOTE.format("x")} :D ObjectSomeValuesFrom(:r :E)) EquivalentClasses(:F ObjectSomeValuesFrom(:r :E))
ClassAssertion(:A :a) ObjectPropertyAssertion(:s :a :b) SubClassOf(:G owl:Thing) Declaration(Class(:C))
Declaration(NamedIndividual(:C)) AnnotationAssertion(rdfs:label :A "one") AnnotationAssertion(rdfs:label :A "un"@fr)
AnnotationAssertion(rdfs:label :B "One") AnnotationAssertion(rdfs:label :E "one") AnnotationAssertion(:note :B "two")
AnnotationAssertion({NOTE.format("z")} rdfs:label :G "two")
"""
WORDS = ["A", "a", "C", "E", "g", "r", "one", "ONE", "'two'", "un", "owl:Thing", "<http://example.org/F>", "note"]


def content(store, names):
    selections = [store.of(sort) for sort in (m.LogicalAxiom, m.Assertion, m.AnnotationAssertion, m.Declaration)]
    classes = store.with_extremes(m.Class)
    return {
        "axioms": [sorted(each.tolist()) for each in selections],
        "entities": (store.entities(m.Entity).tolist(), classes.tolist()),
        "states": store.states(ids(range(len(store.table)))).nonzero()[0].tolist(),
        "names": ([names.candidates(word) for word in WORDS], names.display(classes)),
        "header": (store.reasons, store.prefixes),
    }


@pytest.mark.parametrize("most_edited", [1_000, 6])
@pytest.mark.parametrize("seed", range(15))
def test_an_edited_store_is_like_a_new_one(seed, most_edited, monkeypatch):
    monkeypatch.setattr(edits, "_MOST_EDITED", most_edited)
    chance, whole = random.Random(seed), store_of(AXIOMS)
    table, pool = whole.table, whole.axioms.tolist()
    start = whole.header._replace(axioms=ids(chance.sample(pool, 9)), lines=None)
    revisions, stated, assumed = Revisions(AxiomStore(table, [start]), Monitor()), set(start.axioms.tolist()), {}
    seen = [revisions.store]
    for step in range(40):
        held, chosen = stated.union(*assumed.values()), chance.sample(pool, chance.choice([1, 1, 3]))
        extras = {"reasons": (Reason(f"lost {step}"),), "prefixes": {f"p{step % 3}": f"urn:{step}"}}
        document = Document(None, axioms=ids(chosen), **(extras if chance.random() < 0.2 else {}))
        match chance.choice(["add", "remove", "remove", "assume", "retract"]):
            case "add":
                revisions.add([document])
                stated |= set(chosen)
            case "remove" if held:
                axiom = chance.choice(sorted(held))
                axiom = chance.choice([axiom, table.bare(ids([axiom])).item()])
                revisions.remove([Document(None, axioms=ids([axiom]))])
                for axioms in (stated, *assumed.values()):
                    axioms -= {each for each in axioms if axiom in (each, table.bare(ids([each])).item())}
            case "assume":
                assumed[revisions.assume([document])] = set(chosen)
            case "retract" if assumed:
                revisions.retract(assumption := chance.choice(sorted(assumed)))
                del assumed[assumption]
        store = revisions.store
        fresh = Revisions(AxiomStore(table, store.documents), Monitor())
        assert set(store.axioms.tolist()) == stated.union(*assumed.values())
        assert content(store, revisions.names) == content(fresh.store, fresh.names)
        earlier = chance.choice(seen)
        change, expected = store.since(earlier), fresh.store.since(AxiomStore(table, earlier.documents))
        assert [sorted(each.tolist()) for each in change[1:]] == [sorted(each.tolist()) for each in expected[1:]]
        seen.append(store)
    copy = pickle.loads(pickle.dumps(store))
    assert set(copy.table.terms(copy.axioms)) == set(table.terms(store.axioms))


def test_the_axioms_that_are_left_know_their_lines():
    revisions = Revisions(store_of("SubClassOf(:A :B)\nSubClassOf(:B :C)\nSubClassOf(:C :D)"), Monitor())
    first, _, last = axioms = revisions.store.axioms
    revisions.remove([Document(None, axioms=ids([first]))])
    revisions.add([Document(None, axioms=ids([first, last]))])
    assert [line for _, line in revisions.store.origins(axioms)] == [None, 4, 5]
