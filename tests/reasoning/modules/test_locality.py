import random

import pytest

import surnia
from surnia import model as m
from surnia.model.arrays import ids
from surnia.reasoning.modules.locality import Locality
from tests.differential import generator, subject
from tests.oracles import syntax
from tests.oracles.finite_models import Search
from tests.support import EX, parse, store_of


def module_of(store, *names):
    table = store.table
    terms = ids([table.intern(m.Class(EX + name)) for name in names])
    return set(table.terms(Locality(table, store.logical_axioms).module(terms)))


@pytest.mark.parametrize(
    ("inside", "outside"),
    [
        ("SubClassOf(:A :B) SubClassOf(:B :C)", "SubClassOf(:D :A)"),
        ("SubClassOf(:A ObjectSomeValuesFrom(:r :B)) ObjectPropertyRange(:r :C)", "ObjectPropertyRange(:s :C)"),
        ("SubClassOf(ObjectUnionOf(:A :X) :B)", "SubClassOf(ObjectIntersectionOf(:A :Y) :C)"),
        ("SubClassOf(ObjectAllValuesFrom(:r :X) :B)", "SubClassOf(:A ObjectAllValuesFrom(:s :Y))"),
        ("SubClassOf(ObjectComplementOf(:X) :B)", "SubClassOf(:A ObjectComplementOf(:Y))"),
        ("SubClassOf(ObjectMinCardinality(0 :r) :B)", "SubClassOf(:A ObjectMaxCardinality(1 :s))"),
        ("SubClassOf(:A :B) DisjointClasses(:A :B :X)", "DisjointClasses(:A :Y)"),
        ("ClassAssertion(:X :a) ReflexiveObjectProperty(:r)", "SubClassOf(:A owl:Thing) SubClassOf(owl:Nothing :A)"),
    ],
)
def test_what_is_local(inside, outside):
    assert module_of(store_of(inside + outside), "A") == parse(inside)


def test_a_module_has_every_superclass():
    smaller = 0
    for seed in range(60):
        whole = subject.reasoner(generator.dl_ontology(seed), engine="dl")
        module = module_of(whole.ontology.store, "A")
        smaller += len(module) < len(whole.ontology.store.logical_axioms)
        declarations = [m.Declaration(each) for each in whole.ontology.classes | whole.ontology.individuals]
        part = surnia.Reasoner(surnia.Ontology([*module, *declarations]), engine="dl")
        assert part.is_consistent() == whole.is_consistent()
        if whole.is_consistent() and m.Class(EX + "A") in whole.ontology.classes:
            above = [each.classify().ancestors("A") | each.classify().equivalents("A") for each in (part, whole)]
            assert above[0] == above[1] or m.NOTHING in above[0] & above[1]
    assert smaller >= 10


def as_extreme(entity, top):
    """An axiom that makes the entity full or empty."""
    name = entity.iri.replace(EX, ":")
    kind, full, empty = {
        m.Class: ("SubClassOf", syntax.THING, syntax.NOTHING),
        m.ObjectProperty: ("SubObjectPropertyOf", syntax.TOP, syntax.BOTTOM),
        m.DataProperty: ("SubDataPropertyOf", syntax.TOP_DATA, syntax.BOTTOM_DATA),
    }[type(entity)]
    return (kind, full, name) if top else (kind, name, empty)


# Four elements are as good as infinitely many, for no cardinality is above three.
@pytest.mark.parametrize(("top", "infinite", "size"), [(False, False, 2), (True, False, 1), (True, True, 4)])
def test_a_local_axiom_holds_once_the_other_names_are_empty_or_full(top, infinite, size):
    chance, local = random.Random(size), 0
    for axiom in (axiom for seed in range(32) for axiom in generator.dl_ontology(seed)):
        store = store_of(syntax.unparse(axiom))
        names = store.table.terms(store.entities(m.Class, m.ObjectProperty, m.DataProperty))
        names = [entity for entity in names if entity.iri.startswith(EX)]
        others = [entity for entity in names if chance.random() < 0.5]
        signature = ids([store.table.intern(entity) for entity in names if entity not in others])
        locality = Locality(store.table, store.logical_axioms, top=top, infinite=infinite)
        if ":kind" not in syntax.words([axiom]) and not len(locality.module(signature)):
            local += 1
            extremes = [as_extreme(entity, top) for entity in others]
            assert Search(extremes, [axiom], sizes=[size]).entails(axiom), extremes
    assert local > 50
