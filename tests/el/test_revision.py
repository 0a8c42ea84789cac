"""An EL engine that lives through edits and questions, against a new one and the naive saturation."""

import random

import pytest

from surnia import model as m
from surnia.el.engine import ElEngine
from surnia.errors import LimitError
from surnia.model.arrays import ids, joined
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.monitoring.limits import Limits
from surnia.monitoring.monitor import Monitor
from tests.differential import generator, subject
from tests.oracles import saturation
from tests.oracles.syntax import unparse, words
from tests.support import parse

STARTS = "EL saturations started"
_ABOUT_PROPERTIES = ("Property", "Properties", "Range", "Of", "Key", "Definition")
_SWEEPING = {"owl:Thing", "ObjectPropertyDomain", "DataPropertyDomain", "ReflexiveObjectProperty"}


class Live:
    def __init__(self, axioms, monitor=None):
        self.table = TermTable()
        self.engine = ElEngine(self.store_of(axioms), monitor or Monitor())
        self.bottom, self.top = self.table.intern(m.NOTHING), self.table.intern(m.THING)

    @property
    def starts(self):
        return self.engine.monitor.statistics.counts[STARTS]

    def store_of(self, axioms):
        return AxiomStore(self.table, [Document(None, axioms=ids([self.table.intern(each) for each in axioms]))])

    def revise(self, axioms):
        return set(self.engine.revise(self.store_of(axioms).since(self.engine.store)).tolist())

    def fresh(self):
        return ElEngine(self.engine.store, Monitor(Limits(1)))

    def above(self, engine=None):
        """The classes above each entity."""
        engine = engine or self.engine
        entities = joined(engine.store.with_extremes(m.Class)[1:], engine.store.entities(m.NamedIndividual))
        found = engine.superclasses(entities).value
        return {each: set(found.of(at).tolist()) for at, each in enumerate(entities.tolist())}

    def check_question(self, expression):
        """The new engine has the expression among its first rules, and makes no use of an index."""
        term, engine, fresh = self.table.intern(expression), self.engine, self.fresh()
        assert engine.covers(ids([term])) == fresh.covers(ids([term]))
        if term == self.bottom or not fresh.covers(ids([term])):
            return
        classes, individuals = engine.store.with_extremes(m.Class), engine.store.entities(m.NamedIndividual)
        subjects = joined([term], classes, individuals)
        candidates = ids(list(dict.fromkeys([*classes.tolist(), term])))
        expected, found = (each.subsumers(subjects, candidates).value for each in (fresh, engine))
        above = [set(candidates[expected.of(at)].tolist()) for at in range(len(subjects))]
        assert [set(candidates[found.of(at)].tolist()) for at in range(len(subjects))] == above
        assert set(engine.superclasses(ids([term])).value.members.tolist()) == above[0] & set(classes.tolist())
        above = dict(zip(subjects.tolist(), above, strict=True))
        for sort, entities in ((m.Class, classes.tolist()), (m.NamedIndividual, individuals.tolist())):
            below = set(engine.subsumed(term, sort).value.tolist())
            certain = {each for each in entities if term in above[each]}
            assert certain <= below <= certain | {each for each in entities if self.bottom in above[each]}

    def check_affected(self, before, after, affected):
        changed = {each for each in before.keys() & after.keys() if before[each] != after[each]}
        for above in (before, after):
            below = {each for each in after.keys() & above.keys() if above[each] & changed}
            empty = {each for each in after.keys() & above.keys() if changed and self.bottom in above[each]}
            assert changed | below | empty <= affected


def play(seed, flavour="el", scale=1, steps=12, oracle=False, threads=1, features=None):
    """Returns how many edits left the saturation alive."""
    source = generator.Generator(flavour, seed, scale)
    if features:
        source.features, source.favourite = set(features.split()), None
    chance, current = random.Random(seed), source.ontology()
    spare = [each for each in source.ontology() if each not in current and each[0] != "DatatypeDefinition"]
    if seed % 4:  # these would mostly start again
        spare = [each for each in spare if each[0] == "SubClassOf" or not each[0].endswith(_ABOUT_PROPERTIES)]
    if features:  # so many axioms about everything would make all classes equivalent, and few removals would show
        current, spare = ([each for each in some if not _SWEEPING & words([each])] for some in (current, spare))
    objects = {each: subject.axiom(each) for each in current + spare}
    while not Live([objects[each] for each in current]).engine.is_consistent().value:
        spare += [current.pop(chance.randrange(len(current))) for _ in range(min(scale, len(current)))]
    live, survived = Live([objects[each] for each in current], Monitor(Limits(threads))), 0
    before, consistent = live.above(), None
    for _ in range(steps):
        if live.engine.is_consistent().value:
            consistent = current.copy(), spare.copy()
        else:
            current, spare = (each.copy() for each in consistent)
        for _ in range(chance.choice((1, 1, 1, 2, 5))):
            giver, taker = (current, spare) if chance.random() < 0.5 else (spare, current)
            if giver:
                taker.append(giver.pop(chance.randrange(len(giver))))
        starts, affected = live.starts, live.revise([objects[each] for each in current])
        after, fresh, context = live.above(), live.fresh(), f"seed {seed}\n{subject.shown(current)}"
        survived += live.starts == starts
        assert after == live.above(fresh), context
        assert set(live.engine.reasons) == set(fresh.reasons), context
        live.check_affected(before, after, affected)
        before, expression = after, source.term("C")
        live.check_question(subject.expression(expression))
        if (
            oracle
            and not fresh.reasons
            and live.engine.covers(term := ids([live.table.intern(subject.expression(expression))]))
        ):
            found = subject.short(live.table.terms(live.engine.superclasses(term).value.members))
            expected = saturation.subsumers(current, expression)
            known = subject.short(live.table.terms(live.engine.store.with_extremes(m.Class)))
            assert found == ({"owl:Nothing"} if expected is None else expected & known), context + unparse(expression)
    return survived


@pytest.mark.parametrize("start", range(0, 40, 20))
def test_random_edits_and_questions(start):
    assert sum(play(seed, oracle=seed % 5 == 1) for seed in range(start, start + 20)) > 120


def test_random_edits_beyond_el():
    assert sum(play(seed, "near-el") for seed in range(10)) > 50


@pytest.mark.parametrize("features", ["chain", "chain self", "nominal assertion", "nominal assertion key chain data"])
def test_long_runs_on_larger_ontologies(features):
    assert sum(play(seed, scale=8, steps=25, threads=seed, features=features) for seed in (1, 2)) > 25


_BASE = """
    SubClassOf(:A :B)  SubClassOf(:B ObjectSomeValuesFrom(:r :C))  SubClassOf(:C ObjectSomeValuesFrom(:r :A))
    EquivalentClasses(:D ObjectIntersectionOf(:B ObjectSomeValuesFrom(:r :A)))  TransitiveObjectProperty(:r)
    ObjectPropertyRange(:r :R)  ClassAssertion(:A :a)  FunctionalDataProperty(:p)  HasKey(:B () (:p))
    DataPropertyAssertion(:p :a "1"^^xsd:integer)  SubClassOf(:Far :Away)"""


@pytest.mark.parametrize(
    "text",
    [
        "SubClassOf(:B :New)",
        "EquivalentClasses(:E ObjectSomeValuesFrom(:new :A)) SubClassOf(:C ObjectSomeValuesFrom(:new :A))",
        "DisjointClasses(:C :R2 :Far) SubClassOf(:Far :C)",
        "ObjectPropertyDomain(:r :E)",
        "DataPropertyDomain(:p :E)",
        "ObjectPropertyAssertion(:r :b :a)",
        'ClassAssertion(:B :b) DataPropertyAssertion(:p :b "01"^^xsd:integer)',
        "SameIndividual(:a :b)",
        "SubClassOf(:B ObjectHasSelf(:s)) SubClassOf(ObjectHasSelf(:s) :E)",
        "SubClassOf(:C ObjectOneOf(:a))",
        "SubClassOf(ObjectUnionOf(:A :C) :E)",
        "FunctionalObjectProperty(:s)",
    ],
)
def test_an_edit_does_not_start_again(text):
    live = Live(base := parse(_BASE))
    before = live.above()
    for axioms in (base | parse(text), base):
        affected, after = live.revise(axioms), live.above()
        assert after == live.above(live.fresh())
        live.check_affected(before, after, affected)
        assert (live.table.intern(m.Class("http://example.org/Far")) in affected) == (":Far" in text)
        before = after
    assert live.starts == 1


def test_questions_are_taken_back():
    live = Live(parse(_BASE))
    before = live.above()
    for number in range(300):
        (axiom,) = parse(f"""SubClassOf(ObjectIntersectionOf(:B ObjectSomeValuesFrom(:r ObjectOneOf(:i{number}))
            ObjectSomeValuesFrom(:r :Q{number}) DataHasValue(:p "{number}"^^xsd:integer)) :A)""")
        term = live.table.intern(axiom.sub_class)
        assert len(live.engine.superclasses(ids([term])).value.members) == 3
        assert not len(live.engine.subsumed(term, m.Class).value)
    live.revise(parse(_BASE + "SubClassOf(:Far :Away2)"))  # which would start again, had the questions left so much
    live.revise(parse(_BASE))
    assert live.above() == before and live.starts == 1


def test_what_was_left_out_is_brought_in_once():
    live = Live(
        parse("""TransitiveObjectProperty(:r) TransitiveObjectProperty(:s) DataPropertyAssertion(:p :a "x")
        ObjectPropertyAssertion(:r :a :b) ObjectPropertyAssertion(:r :b :c) ObjectPropertyAssertion(:s :a :b)""")
    )
    live.above()
    for text in ("ObjectHasValue(:r :c)", "ObjectHasValue(:s :b)", 'DataHasValue(:p "x")'):
        (axiom,) = parse(f"SubClassOf({text} :A)")
        found = live.engine.subsumed(live.table.intern(axiom.sub_class), m.NamedIndividual).value
        assert ":a" in subject.short(live.table.terms(found))
    assert live.starts == 2


def test_what_removals_leave_behind_is_freed_in_the_end():
    live = Live(base := parse(_BASE))
    for number in range(60):
        nested = "".join(f"ObjectSomeValuesFrom(:s{number} " for _ in range(40)) + ":B" + ")" * 40
        live.revise(base | parse(f"SubClassOf(:A {nested})"))
        live.above()
    assert 1 < live.starts < 5


class Failing(Limits):
    calls_left = -1

    def check(self):
        self.calls_left -= 1
        if self.calls_left == 0:
            raise LimitError("stopped")


@pytest.mark.parametrize("call", range(1, 5))
def test_an_interrupted_question_leaves_the_engine_usable(call):
    live = Live(parse(_BASE), Monitor(limits := Failing()))
    before = live.above()
    (axiom,) = parse("SubClassOf(ObjectIntersectionOf(:C ObjectSomeValuesFrom(:r :B)) :A)")
    limits.calls_left = call
    with pytest.raises(LimitError):
        live.engine.superclasses(ids([live.table.intern(axiom.sub_class)]))
        live.engine.subsumed(live.table.intern(axiom.sub_class), m.Class)
    live.check_question(axiom.sub_class)
    assert live.above() == before
