import io
import random
import re

import pytest

import surnia
from surnia import model as m
from tests.differential import generator
from tests.oracles.syntax import as_document, unparse
from tests.support import EX, document, parse

METHODS = ("BOT", "TOP", "STAR")
CHAIN = "SubClassOf(:A :B) SubClassOf(:B :C) SubClassOf(:C :D) SubClassOf(:D :E) SubClassOf(:X :Y)"


def load(axioms):
    return surnia.load(io.StringIO(document(axioms)))


def logical(ontology):
    return {axiom for axiom in ontology if isinstance(axiom, m.LogicalAxiom)}


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("BOT", "SubClassOf(:B :C) SubClassOf(:C :D) SubClassOf(:D :E)"),
        ("top", "SubClassOf(:A :B) SubClassOf(:B :C) SubClassOf(:C :D)"),
        ("STAR", "SubClassOf(:B :C) SubClassOf(:C :D)"),
    ],
)
def test_the_three_methods(method, expected):
    assert logical(load(CHAIN).extract(["B", m.Class(EX + "D")], method)) == parse(expected)


@pytest.mark.parametrize(
    ("inside", "outside"),
    [
        ("SubClassOf(:X ObjectSomeValuesFrom(:r :A)) SubObjectPropertyOf(:s :r)", "SubObjectPropertyOf(:r :t)"),
        ("SubClassOf(:X ObjectAllValuesFrom(:r :A))", "SubClassOf(:A ObjectAllValuesFrom(:r :Y))"),
        ("DisjointClasses(:X :Y) FunctionalObjectProperty(:r)", "TransitiveObjectProperty(:s)"),
        ("ClassAssertion(:A :a)", "ClassAssertion(:X :a) ObjectPropertyAssertion(:r :a :b)"),
        ("SubClassOf(:X ObjectMaxCardinality(2 :r))", "SubClassOf(:A ObjectMinCardinality(2 :s))"),
        ("SubClassOf(:X :A)", "SubClassOf(ObjectExactCardinality(2 :s) :A) SubClassOf(:A ObjectHasSelf(:r))"),
        ("SubClassOf(:A DataMinCardinality(3 :p xsd:boolean))", "SubClassOf(:A DataMinCardinality(3 :q xsd:string))"),
        ("SubClassOf(:A DataSomeValuesFrom(:p DataComplementOf(rdfs:Literal)))", "DataPropertyRange(:q rdfs:Literal)"),
        ("SubClassOf(DataMaxCardinality(2 :p xsd:boolean) :A)", "SubClassOf(DataAllValuesFrom(:q xsd:int) :A)"),
        ("SubObjectPropertyOf(:r owl:bottomObjectProperty)", "SubObjectPropertyOf(:r owl:topObjectProperty)"),
        ("SubClassOf(:X :A)", "DifferentIndividuals(:a :b) DatatypeDefinition(:d xsd:int) DatatypeDefinition(:e :d)"),
        # Where individuals can bound the domain, counting says something of every class.
        ("SubClassOf(owl:Thing ObjectOneOf(:a)) SubClassOf(:A ObjectMinCardinality(2 :r))", ""),
        ("SubClassOf(owl:Thing ObjectOneOf(:a)) DifferentIndividuals(:b :c)", "SubClassOf(:A :X)"),
        ("SameIndividual(:a :b) DifferentIndividuals(:a :b)", "SubClassOf(:A :X)"),
        ("DatatypeDefinition(:d xsd:int) DatatypeDefinition(:e :d) DataPropertyRange(:p :e)", "SubClassOf(:A :X)"),
    ],
)
def test_what_is_top_local(inside, outside):
    assert logical(load(f"Declaration(Class(:A)) {inside} {outside}").extract("A", "TOP")) == parse(inside)


def test_annotations_and_declarations_come_along():
    kept = """
        SubClassOf(Annotation(:source "a book") :A :B)  Declaration(Annotation(rdfs:comment "why") Class(:A))
        AnnotationAssertion(Annotation(:by "us") rdfs:label :A "a")  AnnotationAssertion(:note :B :C)
        AnnotationAssertion(rdfs:label :source "source")  Declaration(NamedIndividual(:A))
    """
    left = 'SubClassOf(:C :A) AnnotationAssertion(rdfs:label :C "c") AnnotationAssertion(rdfs:label :note "note")'
    declared = "Declaration(Class(:B))" + "".join(
        f"Declaration(AnnotationProperty(:{name}))" for name in ("source", "by", "note")
    )
    assert load(kept + left).extract([EX + "A"], "BOT").axioms == parse(kept + declared)


def test_a_rule_still_applies_to_every_individual():
    rule = "DLSafeRule(Body(ClassAtom(owl:Thing Variable(:x))) Head(ClassAtom(:A Variable(:x))))"
    module = load(f"{rule} ClassAssertion(:X :a) SubClassOf(:A owl:Nothing)").extract(["A"], "TOP")
    assert not surnia.Reasoner(module).is_consistent()


def test_a_module_of_part_of_an_ontology_is_incomplete():
    assert not surnia.Reasoner(load("Import(<urn:missing>)" + CHAIN).extract(["A"])).classify().complete


@pytest.mark.parametrize(("terms", "method"), [(["A"], "MIREOT"), (["Z"], "BOT"), ([7], "BOT"), (None, "BOT")])
def test_bad_arguments(terms, method):
    with pytest.raises(surnia.InputError):
        load(CHAIN).extract(terms, method)


def names_in(text):
    return set(re.findall(r"(?<![\w:]):(\w+)", text))


def consequences(axioms, extra, signature):
    """The subsumptions and instances among the signature, once some axioms over it are added."""
    reasoner = surnia.Reasoner(surnia.Ontology([*axioms, *extra]), engine="dl", threads=1, timeout=20)
    if not reasoner.is_consistent():
        return "inconsistent"
    taxonomy, realization, found = reasoner.classify(), reasoner.realize(), {}
    assert taxonomy.complete and realization.complete
    for entity in signature:
        if isinstance(entity, m.Class) and entity in taxonomy.unsatisfiable:
            found[entity] = "unsatisfiable"
        elif isinstance(entity, m.Class):
            found[entity] = (taxonomy.ancestors(entity) | taxonomy.equivalents(entity)) & {*signature, m.THING}
        elif isinstance(entity, m.NamedIndividual):
            found[entity] = realization.types(entity) & signature
    return found


def check_seed(seed):
    """Random expressions over the module's signature get names, so that a hierarchy compares all pairs of them.

    Returns how many of the modules are smaller than the whole.
    """
    flavour = generator.DL_FLAVOURS[seed % len(generator.DL_FLAVOURS)]
    source, chance, smaller = generator.Generator(flavour, seed), random.Random(seed), 0
    whole = surnia.load(io.StringIO(as_document(source.ontology())))
    entities = sorted(whole.classes | whole.object_properties | whole.data_properties | whole.individuals, key=str)
    seeds = chance.sample(entities, min(len(entities), chance.randint(1, 3)))
    expressions = [unparse(source.term("C")) for _ in range(60)]
    for method in METHODS:
        module = whole.extract(seeds, method)
        assert logical(module) <= logical(whole)
        if logical(module) == logical(whole):
            continue
        smaller += 1
        signature = {*module.classes, *module.object_properties, *module.data_properties, *module.individuals}
        assert signature >= set(seeds)
        known = {entity.iri.removeprefix(EX) for entity in signature}
        usable = [text for text in dict.fromkeys(expressions) if names_in(text) <= known][:8]
        extra = parse("".join(f"EquivalentClasses(:Q{at} {text})" for at, text in enumerate(usable)))
        signature |= {m.Class(f"{EX}Q{at}") for at in range(len(usable))}
        assert consequences(module, extra, signature) == consequences(whole, extra, signature), (seed, method)
    return smaller


def test_a_module_keeps_all_entailments_over_its_signature():
    assert sum(map(check_seed, range(50))) > 50
