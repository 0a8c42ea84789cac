"""Thirty pigeons do not fit into 29 holes, which no tableau finds out in time."""

import pytest

from surnia import model as m
from surnia.explain.budget import Budget, BudgetError
from surnia.explain.justifications.entailment_oracle import Entailment, EntailmentOracle
from surnia.explain.justifications.search import JustificationSearch
from surnia.explain.justifications.timed_oracle import TimedOracle
from surnia.model.arrays import ids
from surnia.model.store import store_of
from surnia.model.table import TermTable
from surnia.monitoring.limits import Limits
from tests.support import EX, parse

PIGEONS, HOLES = [f":p{i}" for i in range(30)], " ".join(f":h{i}" for i in range(29))
HARD = f"""SubClassOf(:A ObjectIntersectionOf({" ".join(f"ObjectSomeValuesFrom(:r {each})" for each in PIGEONS)}))
    DisjointClasses({" ".join(PIGEONS)}) ObjectPropertyRange(:r ObjectOneOf({HOLES}))"""
EASY = "SubClassOf(:A ObjectComplementOf(:A))"


def setting(seconds, *groups):
    table = TermTable()
    axioms = ids([table.intern(axiom) for group in groups for axiom in sorted(parse(group), key=str)])
    return (
        EntailmentOracle(store_of(table, axioms), Budget(Limits(), seconds)),
        Entailment.unsatisfiability(table, table.intern(m.Class(EX + "A"))),
        axioms,
    )


def test_a_part_that_is_too_hard_does_not_hold_up_the_search():
    oracle, entailment, axioms = setting(120, HARD, EASY, "SubClassOf(:C :D)")
    core = JustificationSearch(oracle, entailment).minimised(axioms)
    assert set(oracle.table.terms(sorted(core.axioms))) == parse(EASY) and not core.reasons


def test_a_guess_that_is_given_up_is_not_proved():
    oracle, entailment, axioms = setting(120, HARD)
    assert not TimedOracle(oracle, entailment).guess(axioms)


@pytest.mark.parametrize("ask", [TimedOracle.guess, TimedOracle.test])
def test_the_end_of_the_whole_budget_is_not_taken_for_an_answer(ask):
    oracle, entailment, axioms = setting(0.3, HARD)
    with pytest.raises(BudgetError):
        ask(TimedOracle(oracle, entailment), axioms)
