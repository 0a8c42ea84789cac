"""The literals that might be entailed as values of a data property: those that axioms name, and those that they force.

Nothing tells apart the unnamed values of one cell of the data domain. So if one of them must be a value, all must, and
the cell has no more of them than an individual can be made to have.
"""

from __future__ import annotations

from collections import Counter
from itertools import compress, islice

import numpy as np

from surnia import model as m
from surnia.datatypes.datatype_map import DATATYPE_FACETS, TREE_DATATYPES
from surnia.datatypes.intervals import size_of
from surnia.datatypes.ranges import Ranges, bearing_on
from surnia.model.arrays import Ids, ids, joined, where
from surnia.model.store import AxiomStore
from surnia.model.table import TermTable

_CARDINALITIES = (m.DataMinCardinality, m.DataMaxCardinality, m.DataExactCardinality)
_MOST_SAMPLES = 50_000
_Region = tuple[bool, ...]  # whether it is in each range


def possible_values(store: AxiomStore, role: int) -> tuple[Ids, Ids]:
    """The literals; and data ranges with further possible values, for which no literal was found."""
    table = store.table
    has_any = len(store.of(m.DLSafeRule)) or role == table.intern(m.TOP_DATA_PROPERTY)
    terms = where(table.inside(store.logical_axioms if has_any else bearing_on(table, store.logical_axioms, [role])))
    named = table.only(terms, m.Literal)
    ranges = table.only(terms, m.Datatype, m.DatatypeRestriction)
    iris = DATATYPE_FACETS.keys() & set(table.strings(table.only(ranges, m.Datatype)))
    may_be_few = not iris <= TREE_DATATYPES or len(table.only(ranges, m.DatatypeRestriction))
    if not (may_be_few and len(table.only(terms, m.DataSomeValuesFrom, m.DataAllValuesFrom, *_CARDINALITIES))):
        return named, ids()
    forced, unspelled = _in_small_cells(table, ranges, named, _most_values(table, terms))
    return joined(named, forced), unspelled


def _most_values(table: TermTable, terms: Ids) -> int:
    """How many values of one cell an individual can be made to have."""
    most = 1 + max(map(int, table.strings(table.argument(table.only(terms, *_CARDINALITIES), 0))), default=0)
    most *= max(1, int(table.arity(table.only(terms, m.DisjointDataProperties)).sum()))
    if len(table.only(terms, m.DataPropertyAtom)):  # a rule can gather the values of all
        most *= max(1, len(table.only(terms, m.NamedIndividual)))
    return most


def _in_small_cells(table: TermTable, ranges: Ids, named: Ids, most: int) -> tuple[Ids, Ids]:
    from surnia.datatypes.partition.domain import DataDomain
    from surnia.datatypes.samples import candidates

    domain, literals = DataDomain(table, {}), Ranges(table, {})
    atoms, known = ([each for each in given.tolist() if not domain.problem(each)] for given in (ranges, named))
    sizes, cells = domain.partition([*atoms, *known])
    small = sizes <= most
    small[[cells.of(at)[0] for at in range(len(atoms), len(atoms) + len(known))]] = False
    if not small.any():
        return ids(), ids()
    # A region is the cells that lie in the same ranges.
    within = np.array([np.searchsorted(cells.of(at), where(small), side="right") % 2 for at in range(len(atoms))], bool)
    missing = Counter[_Region]()
    for region, size in zip(within.T.tolist(), sizes[small].tolist(), strict=True):
        missing[tuple(region)] += size
    # Most samples are in no such region, which its narrowest range shows.
    extent = {atom: size_of(cells.of(at).tolist()) for at, atom in enumerate(atoms)}
    narrowest = {min(compress(atoms, region), key=extent.__getitem__) for region in missing if any(region)}
    seen, found = set(map(literals.value, known)), []
    for literal in islice(candidates(literals, {}, atoms, missing.total()), _MOST_SAMPLES):
        if (value := literals.value(literal)) in seen or not any(literals.verdict(each, literal) for each in narrowest):
            continue
        seen.add(value)
        if (region := tuple(bool(literals.verdict(each, literal)) for each in atoms)) in missing:
            found.append(literal)
            missing -= Counter([region])
            if not missing:
                break
    return ids(found), ids([_described(table, atoms, region, known + found) for region in missing])


def _described(table: TermTable, ranges: list[int], region: _Region, listed: list[int]) -> int:
    """The values of a region that are not listed."""
    outside = [each for each, is_inside in zip(ranges, region, strict=True) if not is_inside]
    if listed:
        outside.append(table.make(m.DataOneOf, *listed))
    complements = (table.make(m.DataComplementOf, each) for each in outside)
    return table.make(m.DataIntersectionOf, *compress(ranges, region), *complements)
