"""Gives the tableau's data nodes actual values: literals in all their ranges, and different where they must be.

The tableau only knows that such values exist. Here likely literals are tried, which may fail: no literal is irrational.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from surnia import model as m
from surnia.datatypes.ranges import Ranges
from surnia.datatypes.samples import candidates
from surnia.datatypes.values import Value
from surnia.model.table import TermTable

Condition = tuple[int, bool]
"""A data range or a literal, and whether the value must be outside it."""

_MOST_STEPS = 100_000


def choose_values(
    table: TermTable,
    datatypes: Mapping[int, int],
    conditions: Mapping[int, Sequence[Condition]],
    groups: Sequence[Sequence[int]],
) -> dict[int, int] | None:
    """A literal for each node, unless none is found. The members of a group get different values."""
    literals = Ranges(table, datatypes)
    rivals: dict[int, list[Sequence[int]]] = {node: [] for node in conditions}
    for group in groups:
        for node in group:
            rivals[node].append(group)
    known: dict[tuple[Any, ...], list[int]] = {}
    options = {}
    for node, own in conditions.items():
        wanted = 1 + sum(len(group) - 1 for group in rivals[node])  # with so many, one is always left
        if (key := (wanted, *sorted(own))) not in known:
            known[key] = list(islice(_fitting(literals, datatypes, own, wanted), wanted))
        options[node] = known[key]
    order, chosen = sorted(options, key=lambda node: len(options[node])), dict[int, int]()
    tried = [0] * len(order)
    for _ in range(len(order) + _MOST_STEPS):
        if len(chosen) == len(order):
            break
        node = order[at := len(chosen)]
        taken = {_identity(literals, chosen[other]) for group in rivals[node] for other in group if other in chosen}
        left = (n for n in range(tried[at], len(options[node])) if _identity(literals, options[node][n]) not in taken)
        if (found := next(left, None)) is not None:
            chosen[node], tried[at] = options[node][found], found + 1
        elif chosen:
            tried[at] = 0
            chosen.popitem()
        else:
            break
    return chosen if len(chosen) == len(order) else None


def _identity(literals: Ranges, literal: int) -> Value | int:
    return literals.value(literal) or literal


def _fitting(
    literals: Ranges, datatypes: Mapping[int, int], conditions: Sequence[Condition], count: int
) -> Iterator[int]:
    table, seen = literals.table, set()
    for term, outside in conditions:
        if table.constructor(term) is m.Literal and not outside:
            yield term
            return
    # The class of values that a question marks is arbitrary, and so is no constraint.
    ranges = [
        (table.make(m.DataOneOf, term) if table.constructor(term) is m.Literal else term, outside)
        for term, outside in conditions
        if not (table.constructor(term) is m.Datatype and table.string(term).startswith("\0"))
    ]
    for literal in candidates(literals, datatypes, [term for term, _ in ranges], count):
        if (identity := _identity(literals, literal)) not in seen:
            seen.add(identity)
            if all(bool(literals.verdict(term, literal)) != outside for term, outside in ranges):
                yield literal
