"""That the hybrid engine stays right through edits and questions, and does no more than they need."""

import io
import random

import pytest

import surnia
from surnia import model as m
from surnia.results.tables import taxonomy_table
from tests.differential import hybrid
from tests.differential.subject import short
from tests.support import document, shared

CHAIN = "\n".join(f"SubClassOf(:P{i + 1} :P{i // 2})" for i in range(4000))
UNIONS = """SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B :P2) SubClassOf(:C :P1) SubClassOf(:A2 :A)
    SubClassOf(:X ObjectUnionOf(:Y :Z)) SubClassOf(:Y :P3) SubClassOf(:Z :P4)"""


def classified(axioms):
    reasoner = surnia.Reasoner(surnia.load(io.StringIO(document(axioms))), threads=1)
    reasoner.classify()
    counts = reasoner._kb.monitor.statistics.counts
    counts.clear()
    return reasoner, counts


def by_dl(counts):
    return counts["finished by the tableau"] + counts["finished by Horn saturation"]


def test_a_revised_engine_answers_as_a_new_one_and_as_the_tableau():
    counts = hybrid.compare([*range(20), 175])
    assert counts["differences"] == counts["time-outs"] == 0
    assert min(counts[each] for each in ("el", "el+dl", "dl", "with reasons")) >= 10 and counts["spared"] > 500


@pytest.mark.parametrize(
    ("axioms", "engine"),
    [
        (CHAIN + UNIONS, "el+dl"),
        (CHAIN + UNIONS + "ClassAssertion(:X :x)", "dl"),
        (UNIONS + "SubClassOf(:P2 :P0) SubClassOf(:P1 :P0) SubClassOf(:P1999 :P5)", "dl"),
    ],
    ids=["with an upper bound", "without", "small"],
)
def test_only_the_classes_whose_modules_change_go_back_to_the_dl_engine(axioms, engine):
    reasoner, counts = classified(axioms)
    reasoner.add("SubClassOf(:A ObjectUnionOf(:P1 :P1999))", "SubClassOf(:A2 :P5)")
    reasoner.remove("SubClassOf(:A ObjectUnionOf(:B :C))")
    assert reasoner.classify().engine == engine and by_dl(counts) == 2
    assert reasoner.classify().parents("A") == surnia.Reasoner(reasoner.ontology).classify().parents("A")


def test_an_edit_of_a_finished_class_needs_no_dl_engine_and_no_new_saturation():
    reasoner, counts = classified(CHAIN + UNIONS)
    reasoner.add("SubClassOf(:P3999 :P3998)")
    assert short(reasoner.classify().children("P3998")) == {":P3999"}
    assert reasoner.classify().engine == "el+dl"
    assert by_dl(counts) == 0 and counts["finished by EL saturation"] < 20


def test_the_name_of_the_engine_follows_the_last_unfinished_class():
    reasoner, _ = classified(CHAIN + "SubClassOf(ObjectIntersectionOf(:P3999 :P4000) ObjectUnionOf(:B :C))")
    assert reasoner.classify().engine == "el"
    with reasoner.assuming("SubClassOf(:P3999 :P4000)"):
        assert reasoner.classify().engine == "el+dl"
    assert reasoner.classify().engine == "el"


def test_answers_are_kept_while_the_same_axioms_are_set_aside():
    irregular = """SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t) SubObjectPropertyOf(ObjectPropertyChain(:t :s) :r)
        SubClassOf(:X ObjectSomeValuesFrom(:r ObjectSomeValuesFrom(:s :B)))"""
    reasoner, counts = classified(CHAIN + UNIONS + irregular)
    reasons = reasoner.classify().reasons
    reasoner.add("SubClassOf(:A2 :P5)")
    assert reasons and reasoner.classify().reasons == reasons and by_dl(counts) == 1
    reasoner.remove("SubClassOf(:X ObjectSomeValuesFrom(:r ObjectSomeValuesFrom(:s :B)))")
    assert reasoner.classify().complete


@pytest.mark.parametrize("nominal", ["", "SubClassOf(:A2 ObjectOneOf(:x))"])
def test_a_fact_sends_classes_back_only_where_there_are_nominals(nominal):
    reasoner, counts = classified(UNIONS + nominal + "ClassAssertion(:A :x) ClassAssertion(:X :y)")
    reasoner.add("ClassAssertion(:P3 :x)")
    assert (":P3" in short(reasoner.classify().ancestors("A2"))) == bool(nominal) == bool(by_dl(counts))
    assert short(reasoner.realize().instances("P3")) == {":x"}


def test_a_rule_reaches_an_individual_that_is_declared_later():
    rule = "DLSafeRule(Body(ClassAtom(owl:Thing Variable(:x))) Head(ClassAtom(:Y Variable(:x))))"
    reasoner, _ = classified(CHAIN + UNIONS + rule + "SubClassOf(:Y owl:Nothing)")
    with reasoner.assuming("Declaration(NamedIndividual(:a))"):
        assert not reasoner.is_consistent()
    assert reasoner.is_consistent()


def test_a_subsumption_between_finished_classes_needs_no_dl_engine():
    reasoner, counts = classified(CHAIN + UNIONS + "SubClassOf(:P1 ObjectSomeValuesFrom(:r :P2))")
    assert reasoner.entails("P3 SubClassOf r some P0") and not reasoner.entails("P2 SubClassOf r some P0")
    assert by_dl(counts) == 0
    assert reasoner.entails("A SubClassOf P0 and not owl:Nothing") and not reasoner.entails("A SubClassOf P1")


LEAVES = """SubClassOf(:D ObjectSomeValuesFrom(:r :P5)) SubClassOf(:E ObjectIntersectionOf(:P4000 :D))
    ObjectPropertyRange(:s :P7) ObjectPropertyDomain(:r :F)"""


@pytest.mark.parametrize(
    ("more", "expression", "children"),
    [
        ("", "P3999 or P4000", {":P3999", ":P4000"}),
        ("", "r some (P3 or P5)", {":D"}),
        ("", "not D", set()),
        ("", "r only P5", set()),
        ("", "r max 1", set()),
        ("", "P3999 and s only P7", set()),
        ("", "r min 2 P5", set()),
        ("DisjointClasses(:F :P3999)", "not D", {":P3999"}),
        ("DisjointClasses(:F :P3999)", "r only P1", {":P3999"}),
        ("DisjointClasses(:F :P3999)", "(not P4000) or r some P5", {":D"}),
    ],
)
def test_a_question_beyond_el_sends_few_classes_of_an_el_ontology_to_the_dl_engine(more, expression, children):
    reasoner, counts = classified(CHAIN + LEAVES + more)
    assert short(reasoner.ask(expression).children) - {"owl:Nothing"} == children
    assert by_dl(counts) < 10


def test_only_the_classes_whose_modules_have_an_expression_s_names_are_tested_for_it():
    reasoner, counts = classified(CHAIN + UNIONS + LEAVES + "ClassAssertion(:X :x)")
    assert short(reasoner.ask("r some P2").descendants) - {"owl:Nothing"} == {":D", ":E"}
    assert reasoner.classify().engine == "dl" and by_dl(counts) < 10


@pytest.mark.filterwarnings("ignore::surnia.SurniaWarning")
@pytest.mark.parametrize("name", ["cl-2018.obo.gz", "envo.obo.gz"])
def test_a_real_ontology_is_classified_after_edits_as_it_is_afresh(name):
    reasoner, chance = surnia.Reasoner(surnia.load(shared(f"ontologies/{name}")), threads=1), random.Random(name)
    kb = reasoner._kb
    outside = kb.planner.el.fragment.set_aside
    pools = [kb.store.of(m.SubClassOf), kb.store.of(m.EquivalentClasses), kb.table.only(outside, m.ClassAxiom)]
    axioms = kb.table.terms([each for pool in pools for each in chance.sample(pool.tolist(), 2)])
    reasoner.classify()
    for edit, some in ((reasoner.remove, axioms), (reasoner.add, axioms[::2])):
        for axiom in some:
            edit(axiom)
            edited = reasoner.classify()
        fresh = surnia.Reasoner(reasoner.ontology, threads=1).classify()
        assert (edited.engine, edited.reasons) == (fresh.engine, fresh.reasons)
        assert b"".join(taxonomy_table([edited])) == b"".join(taxonomy_table([fresh]))
