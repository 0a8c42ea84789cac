"""One oracle, moved from subset to subset, beside a new one for each trial."""

import io
from contextlib import suppress

import pytest

import surnia
from surnia import model as m
from surnia.explain.budget import Budget, BudgetError
from surnia.explain.justifications import entailment_oracle
from surnia.explain.justifications.entailment_oracle import Entailment, EntailmentOracle
from surnia.model.arrays import ids
from surnia.monitoring.limits import Limits
from tests.differential import generator, subject
from tests.oracles.syntax import as_document
from tests.support import document, parse


class Countdown(Budget):
    left = -1

    def check(self):
        self.left -= 1
        if not self.left:
            raise BudgetError("stopped")


@pytest.mark.parametrize("flavour", generator.FLAVOURS)
@pytest.mark.parametrize("copying", [False, True])
def test_it_answers_as_a_new_one_does_even_after_its_budget_ran_out(flavour, copying, monkeypatch):
    if copying:
        monkeypatch.setattr(entailment_oracle, "_TERMS_PER_AXIOM", 1)
    source = generator.Generator(flavour, copying)
    store = surnia.load(io.StringIO(as_document(source.ontology()))).store
    table, chance, axioms = store.table, source.random, store.logical_axioms.tolist()
    for number in range(200):
        table.text(f"unused {number}")
    asked = [m.SubClassOf(m.THING, m.NOTHING), subject.axiom(source.term("axiom")), table.term(axioms[0])]
    oracle, stops = EntailmentOracle(store, budget := Countdown(Limits(1))), 0
    for _ in range(20):
        entailment = Entailment.of(table, chance.choice(asked))
        subsets = [ids([each for each in axioms if chance.random() < 0.8]) for _ in range(2)]
        budget.left = chance.randint(1, 8)
        with suppress(BudgetError):
            oracle.follows(subsets[0], entailment)
        stops, budget.left = stops + (budget.left == 0), -1
        found = oracle.follows(subsets[1], entailment)
        expected = EntailmentOracle(store, Budget(Limits(1))).follows(subsets[1], entailment)
        assert (found.proved, set(found.reasons)) == (expected.proved, set(expected.reasons))
    assert stops


@pytest.mark.parametrize(
    ("last", "count"),
    [
        ("SubClassOf(:C12 :D)", "EL saturations started"),
        ("SubClassOf(:C12 ObjectUnionOf(:D owl:Nothing))", "axioms clausified"),
    ],
)
def test_trials_revise_the_engine_and_do_not_start_it_again(last, count):
    chain = " ".join(f"SubClassOf(:C{i} ObjectIntersectionOf(:C{i + 1} :E))" for i in range(12))
    store = surnia.load(io.StringIO(document(f"{chain} {last}"))).store
    oracle, axioms = EntailmentOracle(store, Budget(Limits(1))), store.logical_axioms
    entailment = Entailment.of(store.table, *parse("SubClassOf(:C0 :D)"))
    assert oracle.follows(axioms, entailment).proved
    counts = oracle.planner_for(axioms)[0].monitor.statistics.counts
    at_first = counts[count]
    for axiom in axioms[:-1]:
        assert oracle.follows(axioms[axioms != axiom], entailment) == (False, ())
    assert counts[count] == at_first > 0
