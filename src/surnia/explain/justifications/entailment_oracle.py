"""Asks the engines whether something follows from a part of the ontology.

One knowledge base moves from part to part, so its engines take each as a change, and are not built anew.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.datatypes.datatype_map import DATATYPE_SPACE
from surnia.errors import LimitError, UnknownAnswerError
from surnia.explain.budget import Budget
from surnia.explain.term_copier import TermCopier
from surnia.model.arrays import Ids, Mask, ids
from surnia.model.probes import Subsumption
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, store_of
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.entailment.conclusion import open_questions
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.reasoning.planner.questions import Planner
from surnia.reasoning.planner.trials import TrialPlan, trial_plans

_TERMS_PER_AXIOM = 100  # a table with more than this is worth copying from
_UNKNOWN_DATATYPE = "an unknown datatype"


class Entailment(NamedTuple):
    """A bare axiom, and the subsumptions that all hold exactly if it follows; None if there are no such."""

    axiom: int
    questions: tuple[Subsumption, ...] | None

    @classmethod
    def of(cls, table: TermTable, axiom: m.Axiom) -> Entailment:
        bare = table.bare(ids([table.intern(axiom)])).item()
        try:
            return cls(bare, tuple(open_questions(AxiomStore(table, []), [axiom])))
        except UnknownAnswerError:
            return cls(bare, None)

    @classmethod
    def unsatisfiability(cls, table: TermTable, expression: int) -> Entailment:
        """That a class is unsatisfiable. For owl:Thing, that the ontology is inconsistent."""
        nothing = table.intern(m.NOTHING)
        return cls(table.make(m.SubClassOf, expression, nothing), (Subsumption(expression, nothing),))

    def is_inconsistency(self, table: TermTable) -> bool:
        return self.questions == (Subsumption(table.intern(m.THING), table.intern(m.NOTHING)),)

    @property
    def terms(self) -> Ids:
        return ids([self.axiom, *(term for sub, sup, given in self.questions or () for term in (sub, sup, *given))])


class Trial(NamedTuple):
    """What is proved is true. What is not is false only if there are no reasons."""

    proved: bool
    reasons: tuple[Reason, ...] = ()


class EntailmentOracle:
    def __init__(self, whole: AxiomStore, budget: Budget) -> None:
        self.table, self.budget = whole.table, budget
        self._defined = set(self.table.strings(self.table.argument(whole.of(m.DatatypeDefinition), 0)))
        self._kb, self._copier = KnowledgeBase(store_of(self.table, []), Monitor(budget)), TermCopier(self.table)

    def follows(self, axioms: Ids, entailment: Entailment) -> Trial:
        if entailment.axiom in axioms or entailment.questions == ():
            return Trial(True)
        if entailment.questions is None:
            return Trial(False, (Reason("the conclusion has anonymous individuals that OWL 2 DL forbids"),))
        proved, reasons = self._proved(axioms, () if entailment.is_inconsistency(self.table) else entailment.questions)
        return Trial(bool(proved.all()), reasons)

    def unsatisfiable(self, axioms: Ids, classes: Ids) -> tuple[Ids, tuple[Reason, ...]]:
        """Those of one or more classes that the axioms are proved to make unsatisfiable, and why others may be."""
        nothing = self.table.intern(m.NOTHING)
        proved, reasons = self._proved(axioms, [Subsumption(cls, nothing) for cls in classes.tolist()])
        return classes[proved], reasons

    def planner_for(self, axioms: Ids) -> tuple[Planner, Callable[[Ids], Ids]]:
        """That of just these axioms, until the next trial; and the way into their table."""
        self.budget.check()
        copy: Callable[[Ids], Ids] = ids
        table, roomy = self.table, _TERMS_PER_AXIOM * (len(axioms) + 100)
        if len(table) > roomy:
            self._copier = self._copier if len(self._copier.table) <= roomy else TermCopier(table)
            table, copy = self._copier.table, self._copier.copies
        store = store_of(table, copy(axioms))
        if table is self._kb.table:
            self._kb.move_to(store)
        else:
            self._kb = self._kb.over(store)
        return self._kb.planner, copy

    def _proved(self, axioms: Ids, asked: Sequence[Subsumption]) -> tuple[Mask, tuple[Reason, ...]]:
        """Which of the subsumptions some engine proves. Without any, the one question is that of inconsistency."""
        planner, copy = self.planner_for(axioms)
        copied = (copy(ids([sub, sup, *given])).tolist() for sub, sup, given in asked)
        questions = [Subsumption(sub, sup, tuple(given)) for sub, sup, *given in copied]
        others = ids([term for _, sup, given in questions for term in (sup, *given)])
        proved, first_reasons = np.zeros(len(questions) or 1, bool), tuple[Reason, ...]()
        for plan in trial_plans(planner, ids([each.sub for each in questions]), others):
            answers, reasons = _answers(planner, plan, questions)
            proved |= answers
            reasons = tuple(each for each in reasons if not self._is_left_undefined(each))
            if proved.all() or (plan.refutes and not reasons):
                return proved, ()
            first_reasons = first_reasons or reasons
        return proved, first_reasons

    def _is_left_undefined(self, reason: Reason) -> bool:
        """A datatype without its definition is a name for any set of values, which is just how the tableau takes it."""
        if not self._defined or reason.cause != _UNKNOWN_DATATYPE:
            return False
        if reason.axiom is None:
            return reason.detail in {f"<{iri}>" for iri in self._defined}
        table = TermTable()
        parts = table.subterms(table.bare(table.intern_all([reason.axiom])))
        datatypes = table.strings(table.only(parts, m.Datatype))
        return all(iri in self._defined or iri in DATATYPE_SPACE for iri in datatypes)


def _answers(planner: Planner, plan: TrialPlan, questions: list[Subsumption]) -> tuple[list[bool], tuple[Reason, ...]]:
    """A single answer is that to all the questions."""
    unchecked: tuple[Reason, ...] = ()
    try:
        if plan.check:
            is_consistent, _, unchecked = planner.engine(plan.check).is_consistent()
            if not is_consistent or not questions:
                return [not is_consistent], unchecked
        answers, _, reasons = planner.engine(plan.answer).holds(questions)
    except LimitError:
        raise
    except UnknownAnswerError as error:
        return [False], (Reason(str(error)),)
    return answers, (*reasons, *unchecked)
