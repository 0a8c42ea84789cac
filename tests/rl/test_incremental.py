"""The closure after edits and questions is a new engine's, and is not computed anew."""

import random

import pytest

from surnia import model as m
from surnia.errors import LimitError
from surnia.model.arrays import ids, rows
from surnia.model.probes import Subsumption
from surnia.model.vocabulary import XSD
from surnia.monitoring.limits import Limits
from surnia.monitoring.monitor import Monitor
from surnia.rl import value_rules
from surnia.rl.engine import RlEngine, program_for
from tests.rl.random_edits import Edited, compare, state_of
from tests.rl.support import expanded, spelled
from tests.rl.support import reasoner as reasoner_of
from tests.support import EX, read

_ADDS_ONE = (
    "DLSafeRule(Body(DataPropertyAtom(:p ?x ?v) BuiltInAtom(swrlb:add ?w ?v #1)) Head(DataPropertyAtom(:q ?x ?w)))"
)
_SMALL = "DLSafeRule(Body(DataPropertyAtom(:p ?x ?v) BuiltInAtom(swrlb:greaterThan ?v #2)) Head())"


def _stores(kept, edited):
    """With the edited axioms, and without them."""
    both, gone = read(spelled(expanded(f"{kept} {edited}"))), read(spelled(expanded(edited)))
    axioms = both.table.intern_all(gone.table.terms(gone.axioms))
    return both, both.restricted_to(ids(sorted({*both.axioms.tolist()} - {*axioms.tolist()})))


def _engine(store, **more):
    engine = RlEngine(store, Monitor(Limits(1)), **more)
    engine.is_consistent()
    return engine


@pytest.mark.parametrize("seed", range(6))
def test_random_edits_and_questions(seed):
    counts = compare(seed, 8)
    assert counts["closures"] < 6


@pytest.mark.parametrize(
    ("kept", "edited"),
    [
        ("SubClassOf(ObjectSomeValuesFrom(:r :A) :A) :r(:a :b) :r(:b :a)", ":A(:a)"),  # facts that support each other
        ("TransitiveObjectProperty(:r) :r(:a :b) :r(:c :d) :r(:a :e) :r(:e :c)", ":r(:b :c)"),
        ("TransitiveObjectProperty(:r) SymmetricObjectProperty(:r) :r(:a :b) :r(:c :d)", ":r(:b :c)"),
        (":A(:a) :r(:b :c) SameIndividual(:b :d)", "SameIndividual(:a :b)"),
        ("FunctionalObjectProperty(:r) :r(:x :b) :r(:b :d) :r(:c :e) :A(:e)", ":r(:x :c)"),
        ("HasKey(:A () (:p)) :A(:a) :A(:b) :B(:b) :p(:a #1) :p(:b #01)", ":p(:b #1)"),
        ("HasKey(:A () (:p)) :A(:a) :A(:b) :B(:b) :p(:a #1)", ":p(:b #01)"),
        (  # the equality gives the fact that gave the equality
            "HasKey(:A () (:p)) :A(:a) :p(:a #1) :p(:b #1) SubClassOf(:B :A)",
            ":B(:b)",
        ),
        ("ObjectPropertyAssertion(ObjectInverseOf(:r) :b :a) ObjectPropertyRange(:r :A)", ":r(:a :b)"),
        ("SubClassOf(:A ObjectHasValue(ObjectInverseOf(:r) :c)) :A(:a)", ":r(:c :a)"),
        ("DLSafeRule(Body(ClassAtom(:A ?x)) Head(ClassAtom(:B :c))) :A(:a)", ":A(:b)"),
        ("ReflexiveObjectProperty(:r) :A(:a)", ":A(:b) :A(_:x)"),
        (f"{_ADDS_ONE} :p(:a #1)", ":p(:a #01) :p(:a #5)"),
        (f"{_SMALL} :p(:a #1)", ":p(:a #3)"),
        (f"{_SMALL} :p(:b #4)", ":p(:a #3)"),
        ("DisjointClasses(:A :B) :A(:a)", ":B(:a)"),
        ("DisjointClasses(:A :B) :A(:a) :A(:b) :B(:b)", ":B(:a)"),
        ("SameIndividual(:a :b)", "DifferentIndividuals(:a :b)"),
        ("NegativeObjectPropertyAssertion(:r :a :c) :r(:a :b)", "NegativeObjectPropertyAssertion(:r :a :b)"),
        (':p(:a "x"^^xsd:integer)', ':p(:a "y"^^xsd:integer) :p(:b "x"^^xsd:integer)'),
        ('FunctionalDataProperty(:p) :p(:a "1"^^:unknown)', ":p(:a #1)"),
    ],
)
def test_an_edit_continues_the_closure(kept, edited):
    both, fewer = _stores(kept, edited)
    engine = _engine(both)
    for store in (fewer, both, fewer):
        engine.revise(store.since(engine.store))
        assert state_of(engine) == state_of(_engine(store))
    assert engine.monitor.statistics.counts["closures"] == 1


def test_a_row_beside_the_store_keeps_its_fact():
    both, fewer = _stores("SubClassOf(:A :B)", ":A(:a)")
    table, node = both.table, both.table.text(EX + "a")
    engine = _engine(both, rows=rows(table.intern(m.Class(EX + "A")), node, node), individuals=ids([node]))
    engine.revise(fewer.since(both))
    assert engine.closure.rows([table.intern(m.Class(EX + "B"))])[:, 1].tolist() == [node]


def test_a_removed_spelling_is_not_passed_on():
    rule = "DLSafeRule(Body(DataPropertyAtom(:p ?x ?v) DataPropertyAtom(:p ?y ?v)) Head(DataPropertyAtom(:q ?x ?v)))"
    for kept, removed in (("01", "1"), ("1", "01")):
        store = read(spelled(expanded(f"{rule} :p(:a #1) :p(:a #01)")))
        table, engine = store.table, _engine(store)
        rest = [each for each in store.axioms.tolist() if f'"{removed}"' not in str(table.term(each))]
        engine.revise(store.restricted_to(ids(rest)).since(store))
        assert table.strings(ids(engine.closure.rows([table.intern(m.DataProperty(EX + "q"))])[:, 2])) == [kept]


def test_an_edit_stays_near_its_individuals():
    members = " ".join(f":r(:n{at} :hub)" for at in range(300))
    both, fewer = _stores(
        f"ObjectPropertyRange(:r :A) SubClassOf(ObjectSomeValuesFrom(:r :A) :B) {members}", ":r(:a :hub)"
    )
    engine = _engine(both)
    affected = engine.table.only(engine.revise(fewer.since(both)), m.NamedIndividual)
    assert engine.table.strings(affected) == [EX + "a"]
    assert engine.monitor.statistics.counts["overdeleted facts"] == 2


def test_a_removal_along_a_long_path_starts_again():
    path = " ".join(f":r(:n{at} :n{at + 1})" for at in range(100))
    both, fewer = _stores(f"SubClassOf(ObjectSomeValuesFrom(:r :A) :A) {path}", ":A(:n100)")
    engine = _engine(both)
    engine.revise(fewer.since(both))
    assert not len(engine.closure.rows([both.table.intern(m.Class(EX + "A"))]))
    assert engine.monitor.statistics.counts["closures"] == 2


def test_the_limit_on_new_values_is_for_each_edit(monkeypatch):
    monkeypatch.setattr(value_rules, "MAX_COMPUTATIONS", 2)
    reasoner = reasoner_of(f"{_ADDS_ONE} :A(:a)")
    for number in range(0, 50, 10):
        reasoner.add(f'DataPropertyAssertion(:p :a "{number}"^^xsd:integer)')
        assert reasoner.materialize().complete


def test_a_question_is_an_overlay():
    axioms = "SubClassOf(ObjectIntersectionOf(:A :B) :C) FunctionalObjectProperty(:r) :A(:a) :B(:a) :A(:b) :r(:x :a)"
    engine = _engine(read(spelled(expanded(axioms))))
    before, term = state_of(engine), engine.table.intern
    a, b, x = (m.NamedIndividual(EX + each) for each in "abx")
    both = term(m.ObjectIntersectionOf([m.Class(EX + "A"), m.Class(EX + "B")]))
    merging = (term(m.ObjectPropertyAssertion(m.ObjectProperty(EX + "r"), x, b)),)
    assert engine.subsumed(both, m.NamedIndividual).value.tolist() == [term(a)]
    assert engine.holds([Subsumption(term(b), both, merging), Subsumption(term(b), both)]).value == [True, False]
    odd = term(m.DataPropertyAssertion(m.DataProperty(EX + "p"), a, m.Literal("x", m.Datatype(XSD + "integer"))))
    assert engine.holds([Subsumption(term(b), both, (odd,))]).reasons
    assert not engine.is_consistent().reasons
    assert state_of(engine) == before
    assert engine.monitor.statistics.counts["closures"] == 1


def test_a_question_may_suppose_what_is_stated():
    store = read(spelled(expanded("DifferentIndividuals(:a :b) :A(:a)")))
    subject, goal = map(store.table.intern, (m.NamedIndividual(EX + "b"), m.Class(EX + "A")))
    assert _engine(store).holds([Subsumption(subject, goal, tuple(store.axioms.tolist()))]).value == [False]


class _Interrupting(Limits):
    checks_left = -1

    def check(self):
        self.checks_left -= 1
        if not self.checks_left:
            raise LimitError("interrupted")


@pytest.mark.parametrize("seed", [1, 2, 4])
def test_an_interrupted_question_or_edit_leaves_no_trace(seed):
    chance, limits, interrupted = random.Random(seed), _Interrupting(1), 0
    edited = Edited(seed, Monitor(limits))
    for step in range(6):
        edited.engine.is_consistent()
        limits.checks_left = chance.randint(1, 3)
        try:
            edited.engine.holds([edited.question()]) if step % 2 else edited.edit()
        except LimitError:
            interrupted += 1
        limits.checks_left = -1
        assert state_of(edited.engine) == state_of(_engine(edited.engine.store))
    assert interrupted


def test_a_statement_that_fails_in_an_overlay_is_taken_back():
    engine = _engine(store := read(spelled(expanded("SubClassOf(:A :B) :A(:a)"))))
    before, more = state_of(engine), m.ClassAssertion(m.Class(EX + "A"), m.NamedIndividual(EX + "b"))
    axioms = ids([store.table.intern(more)])
    with pytest.raises(Exception, match="stopped"), engine.closure.overlay(program_for(store.table, axioms), axioms):
        engine.closure.tables.run("INSERT INTO facts SELECT error('stopped'), 1, 1")
    assert state_of(engine) == before
