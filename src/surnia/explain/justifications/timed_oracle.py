"""Trials of one claim that are given up when they take much longer than its proofs.

A part of an ontology from which the claim just fails to follow can be far harder than the whole, since the tableau must
then build a model. The search need not know: it keeps the axioms, and asks again when only a few are left.
"""

from __future__ import annotations

import time

from surnia.explain.budget import Budget, BudgetError
from surnia.explain.justifications.entailment_oracle import Claim, Outcome, Trials
from surnia.model.arrays import Ids
from surnia.model.reason import Reason
from surnia.monitoring.monitor import Monitor

_LEAST = 1.0  # seconds
_PER_AXIOM = 0.0005  # seconds, which is many times what an engine takes to prepare one
_TIMES = 3  # as long as the slowest proof


class Attempts:
    def __init__(self, trials: Trials, claim: Claim) -> None:
        self._trials, self._claim = trials, claim
        self._slowest_proof: float | None = None

    def guess(self, axioms: Ids) -> bool:
        """Whether the claim is soon proved."""
        return self._timed(axioms, limited=True).proved

    def test(self, axioms: Ids) -> Outcome:
        """It has doubts if it was given up, which it is only once it is known how long a proof takes."""
        return self._timed(axioms, limited=self._slowest_proof is not None)

    def _timed(self, axioms: Ids, *, limited: bool) -> Outcome:
        monitor, start, slowest = self._trials.monitor, time.monotonic(), self._slowest_proof or 0
        budget = (
            Monitor(Budget(monitor.limits, max(_LEAST + _PER_AXIOM * len(axioms), _TIMES * slowest)))
            if limited
            else None
        )
        try:
            outcome = self._trials.follows(axioms, self._claim, budget)
        except BudgetError as error:
            monitor.limits.check()  # it may be the budget of the whole search that is spent
            return Outcome(False, (Reason(str(error)),))
        if outcome.proved:
            self._slowest_proof = max(slowest, time.monotonic() - start)
        return outcome
