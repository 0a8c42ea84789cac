"""Trials of one entailment that are given up when they take much longer than its proofs.

A part of an ontology from which it just fails to follow can be far harder than the whole, since the tableau must then
build a model. The search need not know: it keeps the axioms, and asks again when only a few are left.
"""

from __future__ import annotations

import math
import time

from surnia.explain.budget import BudgetError
from surnia.explain.justifications.entailment_oracle import Entailment, EntailmentOracle, Trial
from surnia.model.arrays import Ids
from surnia.model.reason import Reason

_LEAST = 1.0  # seconds
_PER_AXIOM = 0.0005  # seconds, which is many times what an engine takes to prepare one
_TIMES = 3  # as long as the slowest proof


class TimedOracle:
    def __init__(self, oracle: EntailmentOracle, entailment: Entailment) -> None:
        self._oracle, self._entailment = oracle, entailment
        self._slowest_proof: float | None = None

    def guess(self, axioms: Ids) -> bool:
        """Whether the entailment is soon proved."""
        return self.test(axioms, is_guess=True).proved

    def test(self, axioms: Ids, *, is_guess: bool = False) -> Trial:
        """It has reasons if it was given up, which only a guess is before it is known how long a proof takes."""
        budget, start, slowest = self._oracle.budget, time.monotonic(), self._slowest_proof
        seconds = max(_LEAST + _PER_AXIOM * len(axioms), _TIMES * (slowest or 0))
        try:
            with budget.at_most(seconds if is_guess or slowest is not None else math.inf):
                trial = self._oracle.follows(axioms, self._entailment)
        except BudgetError as error:
            budget.check()  # it may be that of the whole search that is spent
            return Trial(False, (Reason(str(error)),))
        if trial.proved:
            self._slowest_proof = max(slowest or 0, time.monotonic() - start)
        return trial
