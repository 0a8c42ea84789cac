"""Justifications, proofs and repairs on random ontologies of every logic.

python -m tests.explain.test_properties FIRST LAST    runs other seeds
"""

import io
import random
import sys
from collections import Counter
from itertools import combinations, pairwise
from unittest import mock

import pytest

import surnia
from surnia import model as m
from surnia.explain.justifications import entailment_oracle, narrowing
from surnia.explain.justifications import search as justifications
from tests.differential import generator, subject
from tests.explain.checks import check_justification, check_proof, follows, repairs, targets
from tests.oracles.syntax import as_document


def as_if_large():
    """Has even a tiny ontology go through modules, small tables and every way of narrowing."""
    return (
        mock.patch.multiple(entailment_oracle, _TERMS_PER_AXIOM=0),
        mock.patch.multiple(justifications, _WHOLE=0, _FEW=0, _MANY=2),
        mock.patch.multiple(narrowing, _FEW=0, _FIRST=1, _GROWTH=2, _MANY_FACTS=2),
    )


def questions(reasoner, source):
    """None, for what is wrong with the ontology; an inferred link and type; and some random axioms."""
    yield None
    if not reasoner.is_consistent():
        return
    taxonomy, realization, ontology = reasoner.classify(), reasoner.realize(), reasoner.ontology
    links = [m.SubClassOf(cls, above) for cls in taxonomy for above in taxonomy.ancestors(cls) - {m.THING}]
    types = [m.ClassAssertion(cls, each) for each in ontology.individuals for cls in realization.types(each)]
    for kind in (links, types):
        inferred = sorted(
            (axiom for axiom in kind if axiom not in ontology and m.THING not in vars(axiom).values()), key=str
        )
        yield from source.random.sample(inferred, min(1, len(inferred)))
    for _ in range(3):
        if "_:" not in str(axiom := subject.axiom(source.term("axiom"))):
            yield axiom


def check(flavour, seed, counts):
    source = generator.Generator(flavour, seed)
    ontology = surnia.load(io.StringIO(as_document(source.ontology())))
    reasoner = surnia.Reasoner(ontology, threads=1)
    for question in questions(reasoner, source):
        try:
            explanation = reasoner.explain(question, max=2)
        except surnia.UnknownAnswerError as error:
            assert "outside OWL 2 DL" in str(error)
            continue
        if question and explanation.consistent:
            assert bool(explanation.findings) == follows(ontology, question)
        for axiom, found, _ in explanation.findings:
            assert found and len({frozenset(each) for each in found}) == len(found)
            for justification in found:
                check_justification(ontology, axiom, justification)
                counts["justifications"] += 1
                counts.update({type(each).__name__ for each in justification})
                if justification.proof is not None:
                    check_proof(axiom, justification)
                    counts["proofs"] += 1
                elif flavour == "el" and isinstance(axiom, m.ClassAxiom | m.Assertion):
                    # Apart from the others, a range axiom may be one that EL forbids.
                    assert surnia.Reasoner(surnia.Ontology(justification)).classify().engine != "el"
        check_repair(ontology, explanation, counts)


def check_repair(ontology, explanation, counts):
    repair = explanation.repair
    if repair is None:
        assert not explanation.findings or any(follows([], axiom) for axiom in targets(explanation))
        return
    assert repair.smallest and repairs(ontology, repair, targets(explanation))
    counts["repairs"] += 1
    if len(repair) == 2:  # any repair of one axiom would have it from each justification
        shared = set.intersection(*map(set, explanation.justifications))
        assert not any(repairs(ontology, [axiom], targets(explanation)) for axiom in shared)


def check_seeds(flavour, seeds):
    counts = Counter()
    for seed in seeds:
        patches = as_if_large() if seed % 2 else ()
        for patch in patches:
            patch.start()
        try:
            check(flavour, seed, counts)
        except BaseException as error:
            error.add_note(f"{flavour}, seed {seed}")
            raise
        finally:
            for patch in patches:
                patch.stop()
    return counts


@pytest.mark.parametrize("flavour", generator.FLAVOURS)
def test_justifications_are_minimal_proofs_hold_and_repairs_repair(flavour):
    counts = check_seeds(flavour, range(6 if flavour == "el" else 2))
    assert counts["justifications"] and counts["repairs"]


@pytest.mark.parametrize("seed", range(3))
def test_all_justifications_and_the_smallest_repair_are_those_of_a_search_through_all_subsets(seed):
    chance, classes = random.Random(seed), [m.Class(f"http://example.org/{name}") for name in "ABCDE"]
    pairs = [(first, second) for first in classes[:-1] for second in classes[1:] if first != second]
    edges = [*pairwise(classes), *chance.sample([pair for pair in pairs if pair not in pairwise(classes)], 5)]

    def connected(some):
        reached = {classes[0]}
        for _ in classes:
            reached |= {second for first, second in some if first in reached}
        return classes[-1] in reached

    subsets = [set(each) for size in range(10) for each in combinations(edges, size)]
    minimal = [each for each in subsets if connected(each) and not any(connected(each - {edge}) for edge in each)]
    explanation = surnia.Reasoner(surnia.Ontology(m.SubClassOf(*edge) for edge in edges)).explain(
        m.SubClassOf(classes[0], classes[-1]), max=100
    )
    assert minimal and explanation.complete
    found = [frozenset((axiom.sub_class, axiom.super_class) for axiom in each) for each in explanation.justifications]
    assert Counter(found) == Counter(map(frozenset, minimal))
    assert len(explanation.repair) == next(len(each) for each in subsets if not connected(set(edges) - each))


if __name__ == "__main__":
    for name in generator.FLAVOURS:
        for number in range(int(sys.argv[1]), int(sys.argv[2])):
            try:
                check_seeds(name, [number])
            except Exception:
                import traceback

                traceback.print_exc(limit=-3)
