"""Counts the texts that lead to each class of an automaton's states, by bands of lengths.

Counts are floats that stop at PLENTY. All terms are whole and none is negative, so every count below that is exact.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from surnia.datatypes.partition.blocks import PLENTY
from surnia.datatypes.partition.product import Product
from surnia.errors import LimitError

Counts: TypeAlias = "np.ndarray[Any, np.dtype[np.float64]]"

# Work is in moves followed. These are the rough costs of other things in that unit, and the most allowed.
_CALL = 3_000
_MULTIPLICATION = 1 / 50
MAX_WORK = 3_000_000_000


def count_texts(product: Product, bands: Sequence[int]) -> Counts:
    """A row for each class, and a column for each band, given by its least length. The last band has no end."""
    graph = _Graph(product)
    arriving: Counts = np.zeros(graph.size)  # at each state, with texts of the current length
    arriving[0] = 1
    columns = []
    for low, high in pairwise(bands):
        arriving, total = graph.advance(arriving, high - low)
        columns.append(np.bincount(graph.classes, total))
    columns.append(np.bincount(graph.classes, graph.ever(arriving)))
    return _capped(np.column_stack(columns))


def _capped(counts: Any) -> Counts:
    return np.minimum(counts, PLENTY)  # type: ignore[no-any-return]


class _Graph:
    """The states, and how many characters lead from one to another."""

    def __init__(self, product: Product) -> None:
        self.size = size = len(product.moves)
        self.classes = np.array(product.classes)
        pairs = np.arange(size)[:, None] * size + np.array(product.moves)
        edges, numbers = np.unique(pairs.ravel(), return_inverse=True)
        self._sources, self._targets = np.divmod(edges, size)
        self._weights = np.bincount(numbers, np.tile(product.weights, size))
        self._step_cost = _CALL + size + len(edges)
        self._work = 0.0

    def advance(self, arriving: Counts, steps: int) -> tuple[Counts, Counts]:
        """The counts so many characters later, and the sum of the counts before that.

        Most counts soon repeat, which Brent's method finds. Those that grow slowly, as for a*b*, take matrix powers.
        """
        total: Counts = np.zeros(self.size)
        mark, since_mark, period, power = arriving, total, 0, 1
        squaring_cost = steps.bit_length() * (2 * _CALL + self.size**3 * _MULTIPLICATION)
        switch = self._work + squaring_cost
        while steps:
            if self._work > switch and steps * self._step_cost > squaring_cost:
                self._spend(squaring_cost)
                return self._by_squaring(arriving, total, steps)
            self._spend(self._step_cost)
            total, since_mark = total + arriving, since_mark + arriving
            arriving = _capped(np.bincount(self._targets, arriving[self._sources] * self._weights, self.size))
            steps, period = steps - 1, period + 1
            if np.array_equal(arriving, mark):
                rounds, steps = divmod(steps, period)
                total = total + min(rounds, PLENTY) * since_mark
            elif period == power:
                mark, since_mark, period, power = arriving, np.zeros(self.size), 0, 2 * power
        return arriving, _capped(total)

    def ever(self, arriving: Counts) -> list[float]:
        """The sum of the counts from here on. It is infinite at the states that a cycle leads to."""
        firsts = np.searchsorted(self._sources, np.arange(self.size + 1)).tolist()
        targets, weights = self._targets.tolist(), self._weights.tolist()
        waiting = np.bincount(self._targets, minlength=self.size).tolist()
        totals = arriving.tolist()
        ready = [state for state, count in enumerate(waiting) if not count]
        for state in ready:  # which grows meanwhile, in topological order
            for edge in range(firsts[state], firsts[state + 1]):
                target = targets[edge]
                totals[target] = min(totals[target] + totals[state] * weights[edge], PLENTY)
                waiting[target] -= 1
                if not waiting[target]:
                    ready.append(target)
        return [PLENTY if count else total for count, total in zip(waiting, totals, strict=True)]

    def _by_squaring(self, arriving: Counts, total: Counts, steps: int) -> tuple[Counts, Counts]:
        power: Counts = np.zeros((self.size, self.size))
        power[self._sources, self._targets] = self._weights
        lower: Counts = np.identity(self.size)  # the sum of all lower powers
        while steps:
            if steps & 1:
                arriving, total = _capped(arriving @ power), _capped(total + arriving @ lower)
            power, lower = _capped(power @ power), _capped(lower + lower @ power)
            steps >>= 1
        return arriving, total

    def _spend(self, work: float) -> None:
        self._work += work
        if self._work > MAX_WORK:
            raise LimitError("the patterns are too large to count their matches at the lengths given")
