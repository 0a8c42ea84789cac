"""The derivation restates the EL rules, to remember premises. So it is held to the engines' answers."""

import math
from itertools import product

import pytest

from surnia import model as m
from surnia.explain.proofs.derivation import Derivation
from surnia.explain.proofs.rule_index import RuleIndex
from surnia.model.probes import Subsumption
from tests.differential import generator, subject


def verdicts(axioms, engine):
    """For each named class or individual and each class: whether that is derived, and whether the engine proves it."""
    reasoner = subject.reasoner(axioms, engine=engine)
    if not reasoner.is_consistent():
        return
    ontology, taxonomy, realization = reasoner.ontology, reasoner.classify(), reasoner.realize()
    assert taxonomy.complete and realization.complete
    store, classes = ontology.store, [*ontology.classes, m.NOTHING]
    above = {each: realization.types(each) for each in ontology.individuals}
    above |= {each: {each, *taxonomy.equivalents(each), *taxonomy.ancestors(each)} for each in ontology.classes}
    for sub, sup in product(above, classes):
        index = RuleIndex(
            store.table, store.logical_axioms, [Subsumption(store.table.intern(sub), store.table.intern(sup))]
        )
        yield sub, sup, Derivation(index, lambda: None).run(math.inf), sup in above[sub]


@pytest.mark.parametrize("features", ["", "chain", "chain assertion"])
def test_without_nominals_and_data_it_derives_just_what_the_kernel_does(features):
    inferred = 0
    for seed in range(25):
        source = generator.Generator("el", seed)
        source.features, source.favourite = set(features.split()), None
        axioms = source.ontology()
        for sub, sup, derived, proved in verdicts(axioms, "el"):
            assert derived == proved, f"{sub} {sup}\n{subject.shown(axioms)}"
            inferred += derived and sub != sup
    assert inferred > 50


@pytest.mark.parametrize(("flavour", "engine"), [("el", "el"), ("alchi", "dl"), ("roles", "dl"), ("nominals", "dl")])
def test_whatever_the_axioms_it_derives_nothing_that_the_engines_do_not(flavour, engine):
    inferred = 0
    for seed in range(20):
        axioms = generator.ontology(flavour, seed)
        for sub, sup, derived, proved in verdicts(axioms, engine):
            assert proved or not derived, f"{sub} {sup}\n{subject.shown(axioms)}"
            inferred += derived and sub != sup
    assert inferred > 10
