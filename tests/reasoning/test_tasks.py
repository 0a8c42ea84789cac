"""The tasks agree with each other, on seeded random ontologies."""

from itertools import permutations, product

import pytest

from surnia import model as m
from tests.differential import subject
from tests.differential.agreement import assert_property_hierarchies, consistent

pytestmark = pytest.mark.parametrize("flavour", ["el", "nominals", "data", "everything"])


def test_classify_and_entails(flavour):
    for _, axioms, reasoner in consistent(flavour, range(300, 304)):
        taxonomy = reasoner.classify()
        for sub, sup in permutations([*taxonomy, m.THING, m.NOTHING], 2):
            listed = sup in taxonomy.ancestors(sub) | taxonomy.equivalents(sub)
            assert listed == reasoner.entails(m.SubClassOf(sub, sup)), (subject.shown(axioms), sub, sup)
        assert taxonomy.unsatisfiable == {each for each in taxonomy if not reasoner.is_satisfiable(each)}


def test_classify_realize_and_ask(flavour):
    for _, axioms, reasoner in consistent(flavour, range(310, 315)):
        taxonomy, realization, context = reasoner.classify(), reasoner.realize(), subject.shown(axioms)
        for each in taxonomy:
            answer = reasoner.ask(m.ObjectIntersectionOf([each, m.THING]))
            assert answer.equivalents == taxonomy.equivalents(each) | {each}, context
            for relation in ("parents", "children", "ancestors", "descendants"):
                assert getattr(answer, relation) == getattr(taxonomy, relation)(each), (context, each, relation)
            assert answer.instances == realization.instances(each) == set(reasoner.instances(each)), context
            assert answer.direct_instances == realization.instances(each, direct=True), context


def test_ask_and_entails(flavour):
    for source, axioms, reasoner in consistent(flavour, range(320, 325)):
        term = source.term("C")
        expression, context = subject.expression(term), subject.shown([*axioms, term])
        answer = reasoner.ask(expression)
        for each in set(reasoner.classify()) - reasoner.classify().unsatisfiable:
            assert (each in answer.ancestors | answer.equivalents) == reasoner.entails(m.SubClassOf(expression, each))
            assert (each in answer.descendants | answer.equivalents) == reasoner.entails(m.SubClassOf(each, expression))
        for each in reasoner.ontology.individuals:
            assert (each in answer.instances) == reasoner.entails(m.ClassAssertion(expression, each)), context


def test_individuals_and_entails(flavour):
    for _, axioms, reasoner in consistent(flavour, range(330, 335)):
        ontology, context = reasoner.ontology, subject.shown(axioms)

        def such_that(make, *first, among=ontology.individuals, reasoner=reasoner):
            return {each for each in among if reasoner.entails(make(*first, each))}

        for one in ontology.individuals:
            same = such_that(lambda *both: m.SameIndividual(both), one) - {one}
            assert set(reasoner.same_individuals(one)) == same, context
            different = such_that(lambda *both: m.DifferentIndividuals(both), one)
            assert set(reasoner.different_individuals(one)) == different, context
        for one, role in product(sorted(ontology.individuals, key=str)[:2], ontology.object_properties):
            assert set(reasoner.values(one, role)) == such_that(m.ObjectPropertyAssertion, role, one), context
        stated = {axiom.target for axiom in ontology if isinstance(axiom, m.DataPropertyAssertion)}
        for one, role in product(sorted(ontology.individuals, key=str)[:2], ontology.data_properties):
            values = set(reasoner.values(one, role))
            assert values == such_that(m.DataPropertyAssertion, role, one, among=values | stated), context


def test_property_hierarchies_and_entails(flavour):
    for _, axioms, reasoner in consistent(flavour, range(340, 343)):
        assert_property_hierarchies(axioms, reasoner, lambda term, r=reasoner: r.entails(subject.axiom(term)))
