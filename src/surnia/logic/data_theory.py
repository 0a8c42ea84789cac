"""All that a first-order prover needs to know of the data values: where each literal lies, and how ranges overlap.

The datatypes and restrictions that occur cut the values into regions. It is enough to say that every value is in one of
those, and how few the small regions hold: the values of any model can then be mapped one to one to real ones.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from surnia import model as m
from surnia.datatypes.datatype_map import ANY_LITERAL
from surnia.datatypes.intervals import spans
from surnia.datatypes.partition.domain import DataDomain
from surnia.logic.formulas import conjunction, disjunction
from surnia.model.arrays import Ids
from surnia.model.reason import Reason
from surnia.model.table import TermTable

_MOST_LISTED = 1_000
_COUNTS = (m.DataMinCardinality, m.DataMaxCardinality, m.DataExactCardinality)


class DataTheory:
    def __init__(self, table: TermTable, terms: Ids, defined: set[int]) -> None:
        """`terms` are all that occur. The `defined` datatypes have axioms of their own."""
        domain = DataDomain(table, {})
        ranges = table.only(terms, m.Datatype, m.DatatypeRestriction).tolist()
        ranges = [each for each in ranges if each not in defined and each != table.named(m.Datatype, ANY_LITERAL)]
        self._literals = table.only(terms, m.Literal).tolist()
        unclear = {each: cause for each in (*ranges, *self._literals) if (cause := domain.problem(each))}
        self.reasons = [Reason(f"{cause} is just a name", detail=str(table.term(t))) for t, cause in unclear.items()]
        self._ranges = [each for each in ranges if each not in unclear]
        known = [each for each in self._literals if each not in unclear]
        sizes, cells = domain.partition([*self._ranges, *known])
        within = np.zeros((len(sizes), len(self._ranges)), dtype=np.bool_)
        for column in range(len(self._ranges)):
            for low, high in spans(cells.of(column).tolist()):
                within[low:high, column] = True
        regions = list(map(tuple, within.tolist()))
        self._sizes: Counter[tuple[bool, ...]] = Counter()
        for region, size in zip(regions, sizes.tolist(), strict=True):
            self._sizes[region] += size
        cell_of = {term: int(cells.of(at)[0]) for at, term in enumerate(known, len(self._ranges))}
        first: dict[int, int] = {}
        self.same_as = {term: first.setdefault(cell, term) for term, cell in cell_of.items()}
        """For each literal that has a value, the first with that value."""
        self._regions = {term: regions[cell] for cell, term in first.items()}
        # One individual needs no more values than the restrictions ask for; keys and rules compare individuals.
        counted = sum(int(table.string(table.arguments_of(t)[0])) + 1 for t in table.only(terms, *_COUNTS).tolist())
        needed = counted + len(table.only(terms, m.DataSomeValuesFrom, m.DataAllValuesFrom, m.DataPropertyAxiom)) + 2
        if len(table.only(terms, m.HasKey, m.DLSafeRule)):
            needed *= len(table.only(terms, m.NamedIndividual, m.Variable)) + 2
        self._needed = needed + len(first)
        if any(_MOST_LISTED < size <= self._needed for size in self._sizes.values()):
            self.reasons.append(Reason(f"the size of a data range with over {_MOST_LISTED:,} values is left out"))

    def formulas(self, symbol: Callable[[int], str]) -> Iterator[str]:
        def described(region: tuple[bool, ...], x: str) -> str:
            signs = ("" if is_in else "~" for is_in in region)
            return conjunction(f"{sign}{symbol(each)}({x})" for sign, each in zip(signs, self._ranges, strict=True))

        yield from (f"value({symbol(each)})" for each in self._literals if self.same_as.get(each, each) == each)
        if not self._ranges:
            return
        yield from (described(region, symbol(literal)) for literal, region in self._regions.items())
        yield f"![X0]: (value(X0) => {disjunction(described(region, 'X0') for region in self._sizes)})"
        for number, (region, size) in enumerate(self._sizes.items()):
            if size <= min(self._needed, _MOST_LISTED):
                named = [symbol(literal) for literal, its in self._regions.items() if its == region]
                members = named + [f"value{number}_{each}" for each in range(size - len(named))]
                listed = disjunction(f"(X0 = {each})" for each in members)
                yield f"![X0]: ((value(X0) & {described(region, 'X0')}) => {listed})"
