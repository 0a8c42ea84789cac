"""Chooses the engines for a trial: an explanation's question whether something follows from a part of the ontology."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from surnia import model as m
from surnia.model.arrays import Ids, joined
from surnia.reasoning.planner.plan import Step
from surnia.reasoning.planner.questions import EL, QL, RL, Planner

_FEW = 2_000  # axioms, which the tableau decides before the usual plan is made, or a database has started
_CHAINED = 50  # classes, each of which costs forward chaining a closure of its own


class TrialPlan(NamedTuple):
    answer: Step
    check: Step | None  # of consistency, which comes first; the tableau proves anything from inconsistent axioms
    refutes: bool = True  # whether it settles what it fails to prove, if it gives no reasons


def trial_plans(planner: Planner, subjects: Ids, others: Ids) -> Iterator[TrialPlan]:
    """The best one first. The others matter if it sets aside an axiom that they can use. Arguments are as to `plan`."""

    def by(answer: Step, check: Step | None = None) -> TrialPlan:
        return TrialPlan(answer, check or (None if answer.engine == "dl" and len(subjects) else answer))

    is_covered, is_el = planner.el.covers(joined(subjects, others)), not len(planner.el.fragment.set_aside)
    usual = planner.plan(subjects, others) if len(planner.store.logical_axioms) > _FEW else None
    if usual:
        yield by(usual.answer, usual.check)
    elif is_covered and is_el:
        yield by(EL)
    if not usual or usual.answer.engine != "dl":
        yield by(planner.dl_step_for(subjects, others))
    if is_covered and not is_el:
        yield by(EL)
    if not usual:
        usual = planner.plan(subjects, others)
        if usual.check or usual.answer in (RL, QL):
            yield by(usual.answer, usual.check)
    classes = planner.table.only(subjects, m.ClassExpression)
    if usual.answer != RL and len(classes) <= _CHAINED and len(planner.store.of(m.DLSafeRule)):
        yield TrialPlan(RL, RL, refutes=False)  # it may prove what a rule with a built-in leads to
