"""Whatever the options, a release says neither more nor less than its input, by oracles that share no code with it."""

import pytest

from surnia import model as m
from tests.differential import generator
from tests.oracles import finite_models, saturation, syntax
from tests.release.cases import CHAINS, tangle
from tests.support import EX, objects, read, store_of


def logical(store):
    texts = (str(axiom).replace(f"<{EX}", ":").replace(">", "") for axiom in store.table.terms(store.logical_axioms))
    return {axiom for text in texts for axiom in syntax.parse(text.replace("<http://www.w3.org/2002/07/owl#", "owl:"))}


def annotated(store):
    return {each for each in objects(store) if each.annotations or isinstance(each, m.AnnotationAxiom)}


def release(surnia, write, axioms, chain):
    first, *rest = chain.split()
    return surnia(first, "-i", write("in.ofn", axioms, base=""), *rest)


@pytest.mark.parametrize("chain", CHAINS)
def test_tangled_hierarchies(chain, surnia, write):
    changed = 0
    for seed in range(8):
        source = store_of(axioms := tangle(f"{chain} {seed}"))
        outcome = release(surnia, write, axioms, chain)
        assert outcome.status == 0, outcome.err
        before, after = logical(source), logical(result := read(outcome.out))
        for premises, conclusions in (before, after), (after, before):
            for conclusion in conclusions - premises:
                assert saturation.entails(list(premises), conclusion), (seed, conclusion)
        assert "reduce" in chain or annotated(source) <= annotated(result)
        changed += before != after
    assert changed >= 4


def test_ontologies_beyond_el(surnia, write):
    generators = "SubClass,EquivalentClass,DisjointClasses,ClassAssertion,PropertyAssertion,SubObjectProperty"
    generators += ",InverseObjectProperties,ObjectPropertyDomain,ObjectPropertyRange,ObjectPropertyCharacteristic"
    released = 0
    for seed in range(16):
        before = generator.ontology(("alchi", "shiq")[seed % 2], seed)
        text = "\n".join(map(syntax.unparse, before))
        outcome = release(surnia, write, text, f"reason -A {generators} -t all relax -s true reduce -s true")
        assert outcome.status in (0, 1), outcome.err
        if outcome.status == 0:
            released += 1
            before, after = logical(store_of(text)), logical(read(outcome.out))
            for premises, conclusions in (before, after), (after, before):
                search = finite_models.Search(list(premises), list(conclusions), sizes=(1, 2, 3, 4))
                assert all(map(search.entails, conclusions - premises)), seed
    assert released > 5
