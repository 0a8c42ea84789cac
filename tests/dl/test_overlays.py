"""One DL engine through long sequences of questions, edits and interruptions, against new ones.

The new engine gets each expression as the definition of a class, so that it answers without any overlay.
"""

import random

import pytest

from surnia import model as m
from surnia.dl.engine import DlEngine
from surnia.errors import LimitError, UnknownAnswerError
from surnia.model.arrays import ids, joined
from surnia.model.probes import Subsumption
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.monitoring.limits import Limits
from surnia.monitoring.monitor import Monitor
from tests import support
from tests.differential import generator, subject

MODES = ({}, {"alone": True}, {"alone": True, "sharing": True})


class Interrupting(Limits):
    left = None

    def check(self):
        super().check()
        if self.left is not None:
            self.left -= 1
            if self.left < 0:
                self.left = None
                raise LimitError("interrupted")


def store_of(table, axioms):
    return AxiomStore(table, [Document(None, axioms=ids(axioms))])


def subsumers(engine, subjects, candidates):
    found = engine.subsumers(subjects, candidates).value
    return {each: set(candidates[found.of(at)].tolist()) for at, each in enumerate(subjects.tolist())}


def compare(flavour, seed, steps=12, scale=1):
    source, table, chance = generator.Generator(flavour, seed, scale), TermTable(), random.Random(seed)
    axioms = [table.intern(subject.axiom(each)) for each in source.ontology()]
    source.features.discard("anonymous")
    limits = Interrupting(threads=1 + seed % 2)
    engine = DlEngine(store_of(table, axioms), Monitor(limits), **MODES[seed % 3])
    names = ids([table.intern(m.Class(f"urn:asked:{number}")) for number in range(2)])
    nothing, removed = table.intern(m.NOTHING), []
    for _ in range(steps):
        if chance.random() < 0.4:
            if chance.random() < 0.5 and axioms:
                removed.append(axioms.pop(chance.randrange(len(axioms))))
            else:
                axioms.append(
                    removed.pop()
                    if removed and chance.random() < 0.6
                    else table.intern(subject.axiom(source.term("axiom")))
                )
            engine.revise(store_of(table, axioms).since(engine.store))
        store = engine.store
        inclusion = table.intern(subject.axiom(("SubClassOf", source.term("C"), source.term("C"))))
        first, second = expressions = table.arguments_of(inclusion)
        fresh = DlEngine(store.extended(table.make_all(m.EquivalentClasses, names, expressions)), Monitor())
        assert engine.set_aside == DlEngine(store, Monitor()).set_aside
        if fresh.set_aside != engine.set_aside:
            with pytest.raises(UnknownAnswerError, match="outside OWL 2 DL"):
                engine.holds([Subsumption(first, second)])
            continue
        classes, individuals = store.with_extremes(m.Class), store.entities(m.NamedIndividual)
        if len(fresh.store.of(m.HasKey, m.DLSafeRule)) and len(fresh.entities) > len(engine.entities) + 2:
            continue  # a new individual is one more for the rules
        expected = subsumers(fresh, joined(classes, names, individuals), joined(classes, names))
        below = {each for each, above in expected.items() if nothing in above or names[1] in above}
        if chance.random() < 0.3:
            limits.left = chance.randrange(14)
            try:
                engine.subsumed(first, m.Class)
                engine.holds([Subsumption(second, first)])
            except LimitError:
                pass
            limits.left = None
        case = flavour, seed, table.term(inclusion)
        assert engine.holds([Subsumption(first, second)]).value == [names[0] in below], case
        assert set(engine.superclasses(ids([first])).value.members.tolist()) == expected[names[0]] - {*names}, case
        for sort, entities in ((m.Class, classes), (m.NamedIndividual, individuals)):
            assert set(engine.subsumed(second, sort).value.tolist()) == below & {*entities}, case
            found = subsumers(engine, entities, ids(list(dict.fromkeys([*classes, second]))))
            assert {each for each, above in found.items() if above & {nothing, second}} == below & {*entities}, case
        assert engine.holds([Subsumption(each, second) for each in individuals.tolist()]).value == [
            each in below for each in individuals
        ], case
        everything = joined(classes, individuals)
        assert subsumers(engine, everything, classes) == {each: expected[each] - {*names} for each in everything}, case


@pytest.mark.parametrize("flavour", generator.FLAVOURS)
def test_questions_and_edits_against_new_engines(flavour):
    for seed in range(6):
        compare(flavour, seed)


def engine_for(text, **mode):
    return DlEngine(support.store_of(text), Monitor(Limits(threads=1)), **mode)


def term(engine, text):
    [axiom] = support.parse(text)
    return engine.table.intern(axiom)


def question(engine, sub, sup):
    return Subsumption(*engine.table.arguments_of(term(engine, f"SubClassOf({sub} {sup})")))


def chain(length):
    """Each class is open, as it has a disjunction."""
    links = (
        f"SubClassOf(:A{i} ObjectSomeValuesFrom(:r ObjectUnionOf(:B{i} :C{i}))) "
        f"SubClassOf(:B{i} :D{i}) SubClassOf(:C{i} :D{i})"
        for i in range(length)
    )
    facts = (f"ClassAssertion(:A{i} :a{i})" for i in range(length))
    return " ".join([*links, *facts, "TransitiveObjectProperty(:r) DataPropertyRange(:p xsd:integer)"])


@pytest.mark.parametrize("mode", MODES)
def test_questions_neither_clausify_axioms_nor_build_provers(mode):
    engine = engine_for(chain(20), **mode)
    assert engine.is_consistent().value
    counts = engine.monitor.statistics.counts
    before = counts["axioms clausified"], counts["provers built"]
    asked = {
        (":A1", "ObjectSomeValuesFrom(:r :D1)"): True,
        (":A1", "ObjectSomeValuesFrom(:r :B1)"): False,
        ("ObjectHasValue(:r :a2)", "ObjectSomeValuesFrom(:r :D2)"): True,
        ("ObjectOneOf(:a2)", "ObjectHasValue(:r :a3)"): False,
        ('DataHasValue(:p "7"^^xsd:int)', "DataSomeValuesFrom(:p xsd:positiveInteger)"): True,
        ('DataHasValue(:p "seven")', "owl:Nothing"): True,
    }
    for sides, expected in asked.items():
        assert engine.holds([question(engine, *sides)]).value == [expected], sides
    assert (counts["axioms clausified"], counts["provers built"]) == before
    assert counts["overlays"] == len(asked)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(("sort", "name"), [(m.Class, "A"), (m.NamedIndividual, "a")])
def test_only_what_may_be_subsumed_is_tested(mode, sort, name):
    engine = engine_for(chain(100), **mode)
    counts = engine.monitor.statistics.counts
    for i in range(3):
        before = counts["finished by the tableau"] + counts["finished by Horn saturation"]
        found = engine.subsumed(question(engine, ":A0", f"ObjectSomeValuesFrom(:r :D{i})").sup, sort).value
        assert set(engine.table.terms(found)) - {m.NOTHING} == {sort(f"{support.EX}{name}{i}")}
        assert i == 0 or counts["finished by the tableau"] + counts["finished by Horn saturation"] - before <= 2


def test_an_axiom_is_clausified_once():
    engine = engine_for(chain(20))
    whole, asked = engine.store, [question(engine, ":A1", "ObjectSomeValuesFrom(:r :D1)")]
    assert engine.holds(asked).value == [True]
    counts = engine.monitor.statistics.counts
    before = counts["axioms clausified"]
    without = whole.restricted_to(whole.logical_axioms[whole.logical_axioms != term(engine, "SubClassOf(:B1 :D1)")])
    mended = without.extended(ids([term(engine, "SubClassOf(:B1 :C1)")]))
    for store, expected in [(without, False), (whole, True), (mended, True), (without, False), (mended, True)]:
        engine.revise(store.since(engine.store))
        assert engine.holds(asked).value == [expected]
    assert counts["axioms clausified"] == before + 1


def test_given_facts_are_taken_back():
    engine = engine_for(chain(3))
    asked = question(engine, "ObjectOneOf(:a0)", "ObjectSomeValuesFrom(:r :D1)")
    given = asked._replace(given=(term(engine, "ObjectPropertyAssertion(:r :a0 :a1)"),))
    assert engine.holds([asked, given]).value == [False, True]
    assert engine.holds([asked]).value == [False]


def test_a_question_can_give_a_property_its_first_edge():
    engine = engine_for(
        "ObjectPropertyDomain(:s :A) SubObjectPropertyOf(ObjectPropertyChain(:s :s) :t) ObjectPropertyDomain(:t :B)"
    )
    assert engine.is_consistent().value
    twice = "ObjectSomeValuesFrom(:s ObjectSomeValuesFrom(:s owl:Thing))"
    assert engine.holds([question(engine, twice, "ObjectIntersectionOf(:A :B)")]).value == [True]
