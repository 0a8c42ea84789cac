"""The productions of a profile's grammar, each decided for every term of the table at once.

Each cause of failure is a bit. A term fails a production for the causes that it has itself, and for those of its
arguments in the productions that they must match. Productions refer only to themselves and to earlier ones (a
superclass may hold a subclass expression, never the reverse), so each takes one bottom-up pass.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from surnia.model.arrays import Ids
from surnia.model.table import TermTable, tags_of
from surnia.model.term import Term
from surnia.profiles.findings import Evidence, Finding, terms_of


class Position(NamedTuple):
    """What may stand in one place of an axiom."""

    failures: np.ndarray[Any, np.dtype[np.uint32]]  # for each term, the causes for which it may not
    through: Sequence[type[Term]]
    steps: Sequence[Step]


class Step(NamedTuple):
    """One argument of a constructor (each, if None) must suit a position."""

    constructor: type[Term]
    argument: int | None
    position: Position


class Grammar:
    """Positions that share at most 32 causes. The table must not grow while they are being defined."""

    def __init__(self, table: TermTable) -> None:
        self._table = table
        self._bits: dict[str, int] = {}

    def position(
        self, banned: Mapping[str, Ids], *, through: Sequence[type[Term]] = (), steps: Sequence[Step] = ()
    ) -> Position:
        """A position without the `banned` terms. Constructors in `through` hand it on to their arguments."""
        table = self._table
        failures = np.zeros(len(table), dtype=np.uint32)
        for constructor, argument, position in steps:
            terms = terms_of(table, constructor)
            if argument is None:
                owners, arguments = table.all_arguments(terms)
                np.bitwise_or.at(failures, terms[owners], position.failures[arguments])
            else:
                failures[terms] |= position.failures[table.argument(terms, argument)]
        for cause, terms in banned.items():
            if len(terms):
                failures[terms] = self._bit(cause)
        if through:
            failures = table.inherit(failures, tags_of(*through) * np.uint32(2**32 - 1))
        return Position(failures, through, steps)

    def without(self, position: Position, cause: str, term: int) -> Position:
        """A position that also bans one term, though only where it stands alone."""
        failures = position.failures.copy()
        failures[term] = self._bit(cause)
        return position._replace(failures=failures)

    def findings(self, axioms: Ids, steps: Sequence[Step]) -> Iterator[Finding]:
        """The axioms with an argument that does not suit its position."""
        start = self.position({}, steps=steps)
        failures = start.failures[axioms]
        for cause, bit in self._bits.items():
            yield Finding(cause, axioms[failures & bit != 0], partial(self._explain, start, bit))

    def _bit(self, cause: str) -> int:
        return self._bits.setdefault(cause, 1 << len(self._bits))

    def _explain(self, start: Position, bit: int, axiom: int) -> Evidence:
        place = (axiom, start)
        while deeper := next(((term, at) for term, at in self._below(*place) if at.failures[term] & bit), None):
            place = deeper
        return Evidence(axiom, place[0])

    def _below(self, term: int, position: Position) -> Iterator[tuple[int, Position]]:
        constructor, arguments = self._table.constructor(term), self._table.arguments_of(term)
        if constructor in position.through:
            yield from ((argument, position) for argument in arguments)
        for step in position.steps:
            if step.constructor is constructor:
                chosen = arguments if step.argument is None else [arguments[step.argument]]
                yield from ((argument, step.position) for argument in chosen)
