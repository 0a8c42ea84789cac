"""Orders axioms by how near they are to some terms.

Axioms are joined by the names that they share. A step through a name costs more the more axioms it leads to, and less
if they are *about* it: if it is on their left side, or is the subject of an assertion.
"""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heappop, heappush

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Lists, ids, joined
from surnia.model.table import TermTable
from surnia.model.term import TEXT

_SYMBOLS = (m.Entity, m.AnonymousIndividual, m.Literal)
_LEAVES = (*_SYMBOLS, m.IRI, m.Variable)
_ABOUT_SECOND = (
    *(m.ClassAssertion, m.ObjectPropertyAssertion, m.DataPropertyAssertion),
    *(m.NegativeObjectPropertyAssertion, m.NegativeDataPropertyAssertion),
)
_ABOUT_ALL = (m.EquivalentClasses, m.EquivalentObjectProperties, m.EquivalentDataProperties, m.SameIndividual)
_BACKWARDS = 3  # how much dearer it is to step to axioms that are not about the name


def symbols(table: TermTable, terms: Ids) -> tuple[Ids, Ids]:
    """The entities, anonymous individuals and literals in each term: its position, and the symbol, perhaps twice."""
    owners, found = np.arange(len(terms), dtype=np.int32), list[tuple[Ids, Ids]]()
    while len(terms):
        named = table.are(terms, *_SYMBOLS)
        found.append((owners[named], terms[named]))
        inner = ~table.are(terms, *_LEAVES) & (table.tags[terms] != TEXT)
        owners, terms = owners[inner], terms[inner]
        if len(found) > 4:  # a subterm that is shared again and again would multiply
            pairs = np.unique(owners.astype(np.int64) << 32 | terms)
            owners, terms = ids(pairs >> 32), pairs.astype(np.int32)
        positions, terms = table.all_arguments(terms)
        owners = owners[positions]
    return joined(*(each[0] for each in found)), joined(*(each[1] for each in found))


def subjects(table: TermTable, axioms: Ids) -> tuple[Ids, Ids]:
    """The terms that each axiom is about: its position, and the term."""
    several = table.are(axioms, *_ABOUT_ALL, m.InverseObjectProperties)
    positions = np.arange(len(axioms), dtype=np.int32)
    owners, operands = table.all_arguments(axioms[several])
    single = axioms[~several]
    terms = table.arguments[table.starts[single] + table.are(single, *_ABOUT_SECOND)]
    return joined(positions[~several], positions[several][owners]), joined(terms, operands)


class Relevance:
    def __init__(self, table: TermTable, axioms: Ids) -> None:
        self._table, self._count = table, len(axioms)
        owners, mentioned = symbols(table, axioms)
        about, terms = subjects(table, axioms)
        inner, named = symbols(table, terms)
        self._size = len(table)
        self._symbols = Lists.grouped(owners, mentioned, len(axioms))
        # Facts and terminology are apart, as a property has a million of the one and only a few axioms of the other.
        is_fact = table.are(axioms, m.Assertion)
        self._ways = [
            (Lists.grouped(names[kept], holders[kept], self._size), price)
            for names, holders, price in ((named, about[inner], 1), (mentioned, owners, _BACKWARDS))
            for kept in (is_fact[holders], ~is_fact[holders])
            if kept.any()
        ]

    def nearest(self, seeds: Ids) -> Iterator[int]:
        """The positions of all axioms, by Dijkstra's search from the symbols in some terms."""
        heap: list[tuple[float, int, int]] = []
        reached, taken = set[int](), set[int]()

        def reach(found: Ids, distance: float) -> None:
            for symbol in found.tolist():
                if symbol not in reached and symbol < self._size:
                    reached.add(symbol)
                    for way, (lists, price) in enumerate(self._ways):
                        if count := lists.starts.item(symbol + 1) - lists.starts.item(symbol):
                            heappush(heap, (distance + count**0.5 * price, way, symbol))

        reach(joined(symbols(self._table, seeds)[1], [self._table.intern(m.THING)]), 0)
        while heap:
            distance, way, symbol = heappop(heap)
            for position in self._ways[way][0].of(symbol).tolist():
                if position not in taken:
                    taken.add(position)
                    yield position
                    reach(self._symbols.of(position), distance)
        yield from (position for position in range(self._count) if position not in taken)
