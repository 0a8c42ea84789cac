"""The value of a constraint: a set of concepts, with the set operators and the hierarchy operators."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from surnia.model.arrays import Ids, Lists, Mask, Numbers, distinct, mask_of, where
from surnia.snomed.ecl.index import Index


class ConceptSet(NamedTuple):
    """Modules, attributes and reference sets can be in use without being concepts of the release.

    So an id that has no position is kept as `unplaced`: it selects rows, though it is never an answer.
    """

    mask: Mask
    unplaced: frozenset[int] = frozenset()

    @classmethod
    def of_ids(cls, index: Index, ids: Numbers) -> ConceptSet:
        positions, is_real = index.find(ids)
        return cls(mask_of(positions[is_real], len(index.ids)), frozenset(ids[~is_real].tolist()))

    def __and__(self, other: ConceptSet) -> ConceptSet:
        return ConceptSet(self.mask & other.mask, self.unplaced & other.unplaced)

    def __or__(self, other: ConceptSet) -> ConceptSet:
        return ConceptSet(self.mask | other.mask, self.unplaced | other.unplaced)

    def __sub__(self, other: ConceptSet) -> ConceptSet:
        return ConceptSet(self.mask & ~other.mask, self.unplaced - other.unplaced)

    def ids(self, index: Index) -> Numbers:
        return np.concatenate([index.ids.take(where(self.mask)), np.fromiter(self.unplaced, dtype=np.int64)])

    def has(self, index: Index, ids: Numbers) -> Mask:
        positions, found = index.find(ids)
        found[found] = self.mask.take(positions[found])
        return found | np.isin(ids, list(self.unplaced)) if self.unplaced else found


def related(index: Index, operator: str, concepts: ConceptSet) -> ConceptSet:
    """A hierarchy operator of the brief syntax. Its arrow gives the direction, and a second one adds the operand."""
    if operator in ("!!>", "!!<"):
        return concepts - related(index, "<" if operator == "!!>" else ">", concepts & ConceptSet(index.is_present))
    links, start = index.children if operator[0] == "<" else index.parents, where(concepts.mask)
    found = mask_of(links.pairs(start)[1], len(index.ids)) if "!" in operator else _reached(index, links, start)
    return ConceptSet(found) | concepts if operator[:2] in ("<<", ">>") else ConceptSet(found)


def _reached(index: Index, links: Lists, frontier: Ids) -> Mask:
    """In one step or more, breadth first."""
    seen = np.zeros(len(index.ids), dtype=np.bool_)
    while len(frontier):
        _, found = links.pairs(frontier)
        frontier = distinct(found.compress(~seen.take(found)))
        seen.put(frontier, True)
    return seen
