"""Which engine gets which question, and that the answers do not depend on it."""

import io

import pytest

import surnia
from tests.differential import routes
from tests.differential.subject import short
from tests.support import document


def reasoner(axioms, **options):
    return surnia.Reasoner(surnia.load(io.StringIO(document(axioms))), **options)


def chain(length):
    return "\n".join(f"SubClassOf(:P{i + 1} :P{i})" for i in range(length))


def test_routed_answers_are_those_of_the_tableau_alone():
    counts = routes.compare(range(150))
    assert counts["differences"] == counts["time-outs"] == 0
    assert counts["el+dl"] >= 5 and counts["el"] >= 5 and counts["dl"] >= 5


@pytest.mark.parametrize(
    ("axioms", "engine"),
    [
        ("SubClassOf(:A ObjectSomeValuesFrom(:r :B))", "el"),
        ("SubClassOf(ObjectSomeValuesFrom(ObjectInverseOf(:r) owl:Thing) :B)", "ql"),
        ("SubClassOf(:A ObjectUnionOf(:B :C))", "dl"),
    ],
)
def test_classification_gets_the_cheapest_complete_engine(axioms, engine):
    taxonomy = reasoner(axioms).classify()
    assert (taxonomy.engine, taxonomy.complete) == (engine, True)


def test_the_individuals_of_an_rl_ontology_go_to_the_rules_and_its_classes_do_not():
    found = reasoner(
        "SubClassOf(:A ObjectAllValuesFrom(:r :B)) ClassAssertion(:A :a) ObjectPropertyAssertion(:r :a :b)"
    )
    assert (found.realize().engine, found.classify().engine) == ("rl", "dl")
    assert short(found.realize().types("b", direct=True)) == {":B"}


def test_one_union_among_thousands_of_axioms_sends_only_its_module_to_the_dl_engine():
    found = reasoner(chain(4000) + "SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B :P2) SubClassOf(:C :P1)")
    taxonomy = found.classify()
    assert (taxonomy.engine, taxonomy.complete) == ("el+dl", True)
    assert short(taxonomy.parents("A")) == {":P1"}
    assert found._kb.monitor.statistics.counts["axioms in the module"] == 5


def test_a_name_for_an_inverse_costs_nothing_until_it_is_used():
    axioms = chain(4000) + "InverseObjectProperties(:r :s) SubClassOf(:P0 ObjectSomeValuesFrom(:r :B))"
    assert reasoner(axioms + "SubClassOf(ObjectSomeValuesFrom(:r :B) :C)").classify().engine == "el"
    used = reasoner(
        axioms + "SubClassOf(ObjectSomeValuesFrom(:s :P3999) :D) EquivalentClasses(:E ObjectSomeValuesFrom(:r :D))"
    ).classify()
    assert short(used.descendants("E")) == {":P3999", ":P4000"}


def test_what_saturation_gets_from_an_irregular_chain_is_kept_when_the_tableau_cannot_use_it():
    taxonomy = reasoner("""
        SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t) SubObjectPropertyOf(ObjectPropertyChain(:t :s) :r)
        SubClassOf(:A ObjectSomeValuesFrom(:r ObjectSomeValuesFrom(:s ObjectSomeValuesFrom(:s :B))))
        SubClassOf(ObjectSomeValuesFrom(:r :B) :C) SubClassOf(:D ObjectUnionOf(:A :C))
    """).classify()
    assert short(taxonomy.children("C")) == {":A", ":D"}
    assert [reason.cause for reason in taxonomy.reasons] == ["an irregular property chain"]


def test_horn_saturation_finishes_inverses_functionality_and_universals_without_a_test():
    axioms = """
        FunctionalObjectProperty(:r) InverseObjectProperties(:r :s) SubClassOf(:A ObjectSomeValuesFrom(:s :B))
        SubClassOf(:B ObjectSomeValuesFrom(:r :C)) SubClassOf(:C ObjectAllValuesFrom(:s :D))
        EquivalentClasses(:E ObjectSomeValuesFrom(:s :D))
    """
    for engine, by_tableau in (("auto", 0), ("dl", 6)):
        found = reasoner(axioms, engine=engine)
        assert short(found.classify().parents("A")) == {":C", ":E"}
        assert found._kb.monitor.statistics.counts["finished by the tableau"] == by_tableau


@pytest.mark.parametrize("more", ["", "SubClassOf(:A ObjectUnionOf(:B :C))"], ids=["in RL", "in a module"])
def test_a_rule_reaches_an_individual_that_is_only_declared(more):
    rule = "DLSafeRule(Body(ClassAtom(owl:Thing Variable(:x))) Head(ClassAtom(owl:Nothing Variable(:x))))"
    assert reasoner(chain(4000) + rule + more).is_consistent()
    assert not reasoner(chain(4000) + rule + more + "Declaration(NamedIndividual(:a))").is_consistent()


def test_direct_types_are_incomplete_where_the_hierarchy_is():
    """The rules find all types. But A is below B only by the axiom that the tableau sets aside."""
    both = reasoner("""TransitiveObjectProperty(:t) FunctionalObjectProperty(:t) ClassAssertion(:A :a)
        SubClassOf(:A ObjectHasValue(:t :x)) SubClassOf(:A ObjectHasValue(:t :y)) ClassAssertion(:X :x)
        ClassAssertion(:Y :y) SubClassOf(ObjectSomeValuesFrom(:t ObjectIntersectionOf(:X :Y)) :B)""")
    assert both.instances("B").complete and not both.classify().complete
    types = both.realize()
    assert (types.engine, types.reasons) == ("rl", both.classify().reasons)


@pytest.mark.parametrize(
    "definitions",
    [
        "DatatypeDefinition(:D xsd:integer) DatatypeDefinition(:D xsd:string)",
        "DatatypeDefinition(:D DataComplementOf(:D))",
        "DatatypeDefinition(xsd:integer xsd:string)",
    ],
)
@pytest.mark.parametrize("size", [1, 4000])
def test_a_datatype_definition_that_can_be_false_is_a_reason_at_any_size(definitions, size):
    (reason,) = reasoner(chain(size) + definitions).classify().reasons
    assert isinstance(reason.axiom, surnia.model.DatatypeDefinition)
