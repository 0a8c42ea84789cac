import random

import pytest

from surnia import model as m
from surnia.model.term import parts
from surnia.profiles.checking import check_profiles
from tests.support import parse, store_of


def report(axioms):
    return check_profiles(store_of(axioms), {})


def rows(text):
    return [(line[:9].split(), line[9:]) for line in text.strip("\n").splitlines()]


# The profiles, besides DL, that have each axiom.
RULES = """
EL QL RL SubClassOf(:A owl:Nothing)
EL QL    SubClassOf(owl:Thing :A)
EL QL    SubClassOf(:A owl:Thing)
EL    RL SubClassOf(ObjectIntersectionOf(:A :B) :C)
EL       SubClassOf(ObjectIntersectionOf(:A owl:Thing) :C)
EL QL RL SubClassOf(:C ObjectIntersectionOf(:A :B))
      RL SubClassOf(ObjectUnionOf(:A :B) :C)
         SubClassOf(:C ObjectUnionOf(:A :B))
         SubClassOf(ObjectComplementOf(:A) :B)
   QL RL SubClassOf(:B ObjectComplementOf(ObjectSomeValuesFrom(:r owl:Thing)))
      RL SubClassOf(:B ObjectComplementOf(ObjectSomeValuesFrom(:r :A)))
         SubClassOf(:B ObjectComplementOf(ObjectComplementOf(:A)))
EL    RL SubClassOf(ObjectOneOf(:a) :A)
      RL SubClassOf(ObjectOneOf(:a :b) :A)
EL       SubClassOf(:A ObjectOneOf(:a))
EL QL RL SubClassOf(ObjectSomeValuesFrom(:r owl:Thing) :A)
   QL RL SubClassOf(ObjectSomeValuesFrom(ObjectInverseOf(:r) owl:Thing) :A)
EL    RL SubClassOf(ObjectSomeValuesFrom(:r :B) :A)
EL QL    SubClassOf(:A ObjectSomeValuesFrom(:r :B))
EL       SubClassOf(:A ObjectSomeValuesFrom(:r ObjectSomeValuesFrom(:r :B)))
      RL SubClassOf(:A ObjectAllValuesFrom(:r :B))
         SubClassOf(:A ObjectAllValuesFrom(:r owl:Thing))
         SubClassOf(ObjectAllValuesFrom(:r :B) :A)
EL    RL EquivalentClasses(:A ObjectIntersectionOf(ObjectHasValue(:r :a) DataHasValue(:p "1")))
EL QL    EquivalentClasses(:A ObjectSomeValuesFrom(:r owl:Thing))
EL QL    EquivalentClasses(:A owl:Thing)
EL       SubClassOf(:A ObjectHasSelf(:r))
      RL SubClassOf(:A ObjectMaxCardinality(1 :r))
      RL SubClassOf(:A ObjectMaxCardinality(0 :r ObjectUnionOf(:A :B)))
         SubClassOf(:A ObjectMaxCardinality(1 :r ObjectComplementOf(:B)))
         SubClassOf(:A ObjectMaxCardinality(2 :r))
         SubClassOf(:A ObjectMinCardinality(1 :r))
         SubClassOf(:A ObjectExactCardinality(0 :r))
      RL SubClassOf(:A DataMaxCardinality(1 :p xsd:int))
         SubClassOf(DataMaxCardinality(1 :p) :A)
         SubClassOf(:A DataMinCardinality(1 :p))
EL QL RL SubClassOf(DataSomeValuesFrom(:p DataIntersectionOf(xsd:integer xsd:decimal)) :A)
EL QL    SubClassOf(:A DataSomeValuesFrom(:p xsd:string))
      RL SubClassOf(:A DataAllValuesFrom(:p xsd:string))
EL QL RL DisjointClasses(:A ObjectSomeValuesFrom(:r owl:Thing))
         DisjointUnion(:A :B :C)
EL QL RL SubObjectPropertyOf(:r :s) EquivalentObjectProperties(:s :t) ObjectPropertyRange(:r :A)
EL QL    ObjectPropertyDomain(:r ObjectSomeValuesFrom(:s :A))
EL QL    DataPropertyDomain(:p owl:Thing)
EL QL    SubObjectPropertyOf(:r owl:topObjectProperty)
EL QL    SubDataPropertyOf(owl:bottomDataProperty :p)
EL    RL SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t)
EL    RL TransitiveObjectProperty(:r) ObjectPropertyRange(:r :A)
      RL SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t) SubObjectPropertyOf(:t :u) ObjectPropertyRange(:u :A)
EL    RL SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t) SubObjectPropertyOf(:s :t) ObjectPropertyRange(:t :A)
   QL RL InverseObjectProperties(:r :s)
   QL RL DisjointObjectProperties(:r :s)
   QL RL DisjointDataProperties(:p :q)
   QL RL SymmetricObjectProperty(:r)
   QL RL AsymmetricObjectProperty(:r)
      RL IrreflexiveObjectProperty(:r)
EL QL    ReflexiveObjectProperty(:r)
      RL FunctionalObjectProperty(:r)
      RL InverseFunctionalObjectProperty(:r)
EL    RL FunctionalDataProperty(:p)
EL QL    DataPropertyRange(:p owl:real)
      RL DataPropertyRange(:p xsd:boolean)
EL       DataPropertyRange(:p DataOneOf("a"))
         DataPropertyRange(:p DataOneOf("a" "b"))
         DataPropertyRange(:p DataUnionOf(xsd:string xsd:integer))
         DataPropertyRange(:p DataComplementOf(xsd:string))
         DataPropertyRange(:p DatatypeRestriction(xsd:integer xsd:minInclusive "1.5"^^xsd:decimal))
EL QL RL DatatypeDefinition(:T xsd:string) DataPropertyRange(:p :T)
EL    RL HasKey(:A (:r) ())
EL       HasKey(owl:Thing () (:p))
EL    RL SameIndividual(:a :b)
EL QL RL DifferentIndividuals(:a :b) ObjectPropertyAssertion(:r :a :b) DataPropertyAssertion(:p :a "x"@en)
      RL DataPropertyAssertion(:p :a "1"^^xsd:float)
EL    RL NegativeObjectPropertyAssertion(:r :a :b)
EL    RL NegativeDataPropertyAssertion(:p :a "x")
EL    RL ClassAssertion(ObjectIntersectionOf(:A :B) :a)
EL QL    ClassAssertion(owl:Thing :a)
      RL ClassAssertion(:A _:x)
EL QL RL AnnotationAssertion(owl:deprecated _:x "true"^^xsd:boolean) SubClassOf(Annotation(:note _:y) :A :B)
"""


@pytest.mark.parametrize(("profiles", "axioms"), rows(RULES))
def test_grammar_rule(profiles, axioms):
    assert report(axioms).profiles_ignoring_undeclared == {*profiles, "DL"}


@pytest.mark.parametrize(
    ("profile", "axiom", "offender", "cause"),
    [
        ("EL", "SubClassOf(:A ObjectSomeValuesFrom(:r {}))", "ObjectUnionOf(:B :C)", "a union"),
        (
            "QL",
            "SubClassOf(:A ObjectIntersectionOf(:B ObjectComplementOf({})))",
            "ObjectIntersectionOf(:C :D)",
            "an intersection in subclass position",
        ),
        (
            "RL",
            "SubClassOf(ObjectSomeValuesFrom(:r :B) ObjectAllValuesFrom(:r {}))",
            "ObjectSomeValuesFrom(:s :B)",
            "an existential restriction in superclass position",
        ),
        ("RL", "SubClassOf(ObjectUnionOf(:A {}) :B)", "owl:Thing", "owl:Thing in subclass position"),
    ],
)
def test_the_offending_subexpression_is_named(profile, axiom, offender, cause):
    [group] = [group for group in report(axiom.format(offender)).violations(profile) if not group.formal]
    [violation] = group.occurrences()
    assert group.cause == cause
    assert {m.SubClassOf(violation.expression, m.THING)} == parse(f"SubClassOf({offender} owl:Thing)")


def test_deep_nesting():
    nested = "ObjectAllValuesFrom(:r " * 9000 + "ObjectOneOf(:a)" + ")" * 9000
    [violation] = report(f"SubClassOf(:A {nested})").violations("RL")[0].occurrences()
    assert isinstance(violation.expression, m.ObjectOneOf)


# The productions for class expressions, word for word.


def el(c):
    if isinstance(c, m.ObjectIntersectionOf | m.ObjectSomeValuesFrom):
        return all(el(part) for part in parts(c) if isinstance(part, m.ClassExpression))
    if isinstance(c, m.ObjectOneOf):
        return len(c.individuals) == 1
    return isinstance(c, m.Class | m.ObjectHasValue | m.ObjectHasSelf | m.DataSomeValuesFrom | m.DataHasValue)


def ql_sub(c):
    return isinstance(c, m.Class | m.DataSomeValuesFrom) or (
        isinstance(c, m.ObjectSomeValuesFrom) and c.filler == m.THING
    )


def ql_super(c):
    match c:
        case m.ObjectIntersectionOf(operands):
            return all(map(ql_super, operands))
        case m.ObjectComplementOf(operand):
            return ql_sub(operand)
        case m.ObjectSomeValuesFrom(_, filler):
            return isinstance(filler, m.Class)
    return isinstance(c, m.Class | m.DataSomeValuesFrom)


def rl_equivalent(c):
    if isinstance(c, m.ObjectIntersectionOf):
        return all(map(rl_equivalent, c.operands))
    return c != m.THING and isinstance(c, m.Class | m.ObjectHasValue | m.DataHasValue)


def rl_sub(c):
    match c:
        case m.ObjectIntersectionOf(operands) | m.ObjectUnionOf(operands):
            return all(map(rl_sub, operands))
        case m.ObjectSomeValuesFrom(_, filler):
            return filler == m.THING or rl_sub(filler)
    return isinstance(c, m.ObjectOneOf | m.DataSomeValuesFrom) or rl_equivalent(c)


def rl_super(c):
    match c:
        case m.ObjectIntersectionOf(operands):
            return all(map(rl_super, operands))
        case m.ObjectComplementOf(operand):
            return rl_sub(operand)
        case m.ObjectAllValuesFrom(_, filler):
            return rl_super(filler)
        case m.ObjectMaxCardinality(bound, _, filler):
            return bound < 2 and (filler == m.THING or rl_sub(filler))
        case m.DataMaxCardinality(bound):
            return bound < 2
    return isinstance(c, m.DataAllValuesFrom) or rl_equivalent(c)


# For a subclass, a superclass, an equivalence, an assertion and a key.
NAIVE = {
    "EL": (el, el, el, el, el),
    "QL": (ql_sub, ql_super, ql_sub, lambda c: isinstance(c, m.Class), lambda c: False),
    "RL": (rl_sub, rl_super, rl_equivalent, rl_super, rl_sub),
}


def naively_in(profile, axiom):
    sub, sup, equivalent, asserted, key = NAIVE[profile]
    if isinstance(axiom, m.SubClassOf):
        return sub(axiom.sub_class) and sup(axiom.super_class)
    tests = {m.EquivalentClasses: equivalent, m.DisjointClasses: sub, m.ClassAssertion: asserted, m.HasKey: key}
    return all(tests.get(type(axiom), sup)(part) for part in parts(axiom) if isinstance(part, m.ClassExpression))


LEAVES = [
    *[":A", ":B", ":C", "owl:Thing", "owl:Nothing"] * 4,
    *("ObjectOneOf(:a)", "ObjectOneOf(:a :b)", "ObjectHasValue(:r :a)", "ObjectHasSelf(:r)", 'DataHasValue(:p "x")'),
    *("DataSomeValuesFrom(:p xsd:string)", "DataAllValuesFrom(:p xsd:string)", "DataMaxCardinality(1 :p)"),
    *("DataMaxCardinality(10 :p)", "DataMinCardinality(1 :p)", "DataExactCardinality(0 :p)"),
]
NODES = [
    *["ObjectIntersectionOf(? ?)", "ObjectSomeValuesFrom(:r ?)", "ObjectComplementOf(?)"] * 3,
    *("ObjectUnionOf(? ?)", "ObjectAllValuesFrom(:r ?)", "ObjectMaxCardinality(1 :r ?)"),
    *("ObjectMaxCardinality(2 :r ?)", "ObjectMinCardinality(0 :r ?)", "ObjectExactCardinality(1 :r ?)"),
]
AXIOMS = [
    *("SubClassOf(? ?)", "SubClassOf(:A ?)", "SubClassOf(? :A)", "EquivalentClasses(? ?)", "DisjointClasses(? ?)"),
    *("ObjectPropertyDomain(:r ?)", "ObjectPropertyRange(:r ?)", "DataPropertyDomain(:p ?)", "ClassAssertion(? :a)"),
    "HasKey(? (:r) ())",
]


def filled(pattern, rng, depth):
    first, *rest = pattern.split("?")
    return first + "".join(
        filled(rng.choice(NODES if rng.random() < depth / 4 else LEAVES), rng, depth - 1) + text for text in rest
    )


@pytest.mark.parametrize("seed", range(4))
def test_against_the_naive_checker(seed):
    rng = random.Random(seed)
    text = "\n".join(filled(rng.choice(AXIOMS), rng, 3) for _ in range(1500))
    found, axioms = report(text), parse(text)
    for profile in NAIVE:
        expected = {axiom for axiom in axioms if not naively_in(profile, axiom)}
        groups = [group for group in found.violations(profile) if not group.formal]
        assert {violation.axiom for group in groups for violation in group.occurrences()} == expected
        assert 100 < found.axioms_outside(profile) == len(expected) < len(axioms) - 50
