"""Cuts the data domain into finitely many cells, so that each given literal and data range is a union of cells.

Each value space is first cut into blocks by the datatypes and facets alone. Within a block, each value that a literal
names is a cell, and the other values together are one more. So literals never break up the intervals of a restriction.
Cell 0 is infinite: it has the values outside every known datatype, and the value spaces that no term mentions.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from surnia.datatypes.datatype_map import ANY_LITERAL, DATATYPE_FACETS, DATATYPE_SPACE
from surnia.datatypes.facets import Restriction
from surnia.datatypes.intervals import Intervals, complement, intersection, union
from surnia.datatypes.partition.blocks import PLENTY, Blocks
from surnia.datatypes.partition.calendars import CALENDARS
from surnia.datatypes.partition.durations import cut_durations
from surnia.datatypes.partition.numbers import NUMBERS
from surnia.datatypes.partition.sequences import cut_sequences
from surnia.datatypes.ranges import bottom_up, read_literal, read_restriction
from surnia.datatypes.values import NotUnderstoodError, Value
from surnia.model.arrays import Ids, Lists, ids, joined
from surnia.model.expressions import DataComplementOf, DataIntersectionOf, Datatype, DatatypeRestriction, Literal
from surnia.model.table import TermTable
from surnia.model.term import tag

MANY = 2**31 - 1

_LITERAL, _DATATYPE, _RESTRICTION = tag(Literal), tag(Datatype), tag(DatatypeRestriction)
_COMPLEMENT, _INTERSECTION = tag(DataComplementOf), tag(DataIntersectionOf)
_ORDERED_SPACES = NUMBERS | CALENDARS
_FACETLESS_SIZES = {"boolean": 2, "XMLLiteral": PLENTY}


class Partition(NamedTuple):
    """The cells of the data domain."""

    sizes: Ids  # the values in each cell: at least 1, and MANY for that many or more
    cells: Lists  # of each term, as sorted, disjoint, non-adjacent half-open intervals: lo0, hi0, lo1, hi1, ...


class DataDomain:
    """What the literals and data ranges of a table mean. `definitions` is acyclic, and cannot change a built-in."""

    def __init__(self, table: TermTable, definitions: Mapping[int, int]) -> None:
        self._table, self._definitions = table, definitions
        self._problems: dict[int, str | None] = {}
        # Each term that is understood is in one of these.
        self._values: dict[int, Value] = {}
        self._restrictions: dict[int, Restriction] = {}
        self._operands: dict[int, Sequence[int]] = {}

    def problem(self, term: int) -> str | None:
        """Why a literal or data range is not fully understood, or None if it is."""
        problems = self._problems
        if term not in problems and self._table.tag_of(term) == _LITERAL:  # as most are
            problems[term] = self._read(term)
        elif term not in problems:
            for each in bottom_up([term], lambda part: () if part in problems else self._operands_of(part) or ()):
                problems[each] = problems[each] if each in problems else self._read(each)
        return problems[term]

    def partition(self, terms: Sequence[int]) -> Partition:
        """The cells for terms that have no problem. Raises LimitError if their patterns are too much together."""
        given = ids(terms)
        listed: list[int] = given.tolist()
        if cause := next(filter(None, map(self.problem, listed)), None):
            raise ValueError(f"cannot partition the data domain by {cause}")
        inside = bottom_up((term for term in listed if term not in self._values), lambda t: self._operands.get(t, ()))
        literals = list(dict.fromkeys(term for term in listed + inside if term in self._values))
        ranges = [term for term in inside if term not in self._values]
        sizes, cells = self._cut(literals, [term for term in ranges if term in self._restrictions])
        for term in ranges:
            if term not in cells:
                cells[term] = _combined(self._table.tag_of(term), [cells[p] for p in self._operands[term]], len(sizes))
        return Partition(sizes, Lists.from_lists([cells[term] for term in listed]))

    def _read(self, term: int) -> str | None:
        """The problem of a term whose operands have been read."""
        try:
            if self._table.tag_of(term) == _LITERAL:
                self._values[term] = read_literal(self._table, term)
            elif (operands := self._operands_of(term)) is None:
                self._restrictions[term] = self._restriction(term)
            else:
                self._operands[term] = operands
                return next(filter(None, map(self._problems.get, operands)), None)
        except NotUnderstoodError as error:
            return str(error)
        return None

    def _operands_of(self, term: int) -> Sequence[int] | None:
        """What a term is made of, unless it is a literal, a restriction or a datatype without a definition."""
        constructor = self._table.tag_of(term)
        if constructor == _DATATYPE:
            defined = term in self._definitions and self._table.string(term) not in DATATYPE_FACETS
            return [self._definitions[term]] if defined else None
        return None if constructor in (_LITERAL, _RESTRICTION) else self._table.arguments_of(term)

    def _restriction(self, term: int) -> Restriction:
        restriction = read_restriction(self._table, term, self._definitions)
        for pattern in (key for name, key in restriction.facets if name in ("pattern", "langRange")):
            from surnia.datatypes.regexes.automata import automaton

            automaton(pattern)  # which may be too large
        return restriction

    def _cut(self, literals: list[int], restricted: list[int]) -> tuple[Ids, dict[int, Intervals]]:
        """The sizes of the cells, and the cells of each literal and restriction."""
        spaces: dict[str, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for term in literals:
            spaces[self._values[term].space][0].append(term)
        everything: list[int] = []
        for term in restricted:
            datatype = self._restrictions[term].datatype
            (everything if datatype == ANY_LITERAL else spaces[DATATYPE_SPACE[datatype]][1]).append(term)

        sizes, count = [ids([MANY])], 1
        cells: dict[int, Intervals] = {}
        for space, (own_literals, own_ranges) in spaces.items():
            blocks = _blocks(space, [self._restrictions[term] for term in own_ranges])
            own_sizes, firsts, named = _cells(blocks, [self._values[term].key for term in own_literals])
            for term, cell in zip(own_literals, (count + named).tolist(), strict=True):
                cells[term] = cell, cell + 1
            starts = (count + firsts).tolist()
            for term, members in zip(own_ranges, blocks.members, strict=True):
                cells[term] = union([[starts[block] for block in members]])
            sizes.append(own_sizes)
            count += len(own_sizes)
        return joined(*sizes), cells | dict.fromkeys(everything, (0, count))


def _blocks(space: str, restrictions: Sequence[Restriction]) -> Blocks:
    if space in _ORDERED_SPACES:
        return _ORDERED_SPACES[space].cut(restrictions)
    if space == "duration":
        return cut_durations(restrictions)
    if space in _FACETLESS_SIZES:
        return Blocks([_FACETLESS_SIZES[space]], [(0, 1)] * len(restrictions), lambda _: 0)
    return cut_sequences(space, restrictions)


def _cells(blocks: Blocks, keys: Sequence[Hashable]) -> tuple[Ids, Ids, Ids]:
    """The sizes of one space's cells, where the cells of each block start (and the last end), and each key's cell."""
    numbers: dict[Hashable, int] = {}
    value_of_key = ids([numbers.setdefault(key, len(numbers)) for key in keys])
    homes = ids(list(map(blocks.locate, numbers)))
    named = np.bincount(homes, minlength=len(blocks.sizes))
    unnamed = np.asarray(blocks.sizes, dtype=np.int64) - named
    has_rest = unnamed > 0
    firsts = joined([0], np.cumsum(named + has_rest))
    sizes = np.ones(firsts[-1], dtype=np.int32)
    sizes[firsts[:-1][has_rest]] = np.minimum(unnamed[has_rest], MANY)
    # A block's unnamed values come first, so a value follows those of its own block and of all earlier ones.
    cells = ids(np.cumsum(has_rest))[homes]
    cells[np.argsort(homes, kind="stable")] += np.arange(len(homes), dtype=np.int32)
    return sizes, firsts, cells[value_of_key]


def _combined(constructor: int, operands: Sequence[Intervals], count: int) -> Intervals:
    if constructor == _COMPLEMENT:
        return complement(operands[0], count)
    # An enumeration is the union of its literals, and a defined datatype that of its one definition.
    return intersection(operands, count) if constructor == _INTERSECTION else union(operands)
