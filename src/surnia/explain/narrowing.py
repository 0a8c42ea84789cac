"""Cheap ways from many axioms to a few. All are guesses, and count only once an engine has confirmed them."""

from __future__ import annotations

from surnia.explain.trials import Claim, Trials
from surnia.model.arrays import Ids


class Narrowing:
    def __init__(self, trials: Trials, claim: Claim, clues: Ids) -> None:
        self._trials, self._claim, self._clues = trials, claim, clues

    def narrowed(self, axioms: Ids) -> Ids:
        return axioms

    def around(self, needed: Ids, axioms: Ids) -> Ids:
        return axioms
