"""Tests many subclass axioms at once, against a hierarchy or against an ontology."""

from __future__ import annotations

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Lists, Mask, distinct, ids, joined, where
from surnia.model.hierarchy import BOTTOM
from surnia.model.table import TermTable
from surnia.reasoning.tasks import Tasks
from surnia.results.taxonomy import Taxonomy


class Relation:
    """A set of pairs of non-negative numbers."""

    def __init__(self, first: Ids, second: Ids) -> None:
        self._keys = np.sort(np.append(first.astype(np.int64) << 32 | second, np.iinfo(np.int64).max))

    def has(self, first: Ids, second: Ids) -> Mask:
        keys = first.astype(np.int64) << 32 | second
        found: Mask = self._keys[self._keys.searchsorted(keys)] == keys
        return found


def all_pairs(lists: Lists) -> tuple[Ids, Ids]:
    return lists.pairs(ids(np.arange(len(lists.starts) - 1)))


def sides(table: TermTable, axioms: Ids) -> tuple[Ids, Ids]:
    """The subclass and the superclass of each axiom, annotated or not."""
    bare = table.bare(axioms)
    return table.argument(bare, 0), table.argument(bare, 1)


def positions(table: TermTable, terms: Ids, listed: Ids) -> Ids:
    """Where each of the terms is in a list that has them all."""
    found = np.zeros(len(table), dtype=np.int32)
    found[listed] = np.arange(len(listed))
    return found[terms]


def with_bottom(table: TermTable, terms: Ids) -> Ids:
    """The terms as candidates: each once, after owl:Nothing."""
    bottom = table.intern(m.NOTHING)
    return joined([bottom], distinct(terms[terms != bottom]))


def entailed(tasks: Tasks, axioms: Ids) -> Mask:
    """Which of some subclass axioms are proved."""
    table = tasks.table
    subs, supers = sides(table, axioms)
    subjects, candidates = distinct(subs), with_bottom(table, supers)
    found, _ = tasks.subsumers(subjects, candidates)
    above, rows = Relation(*all_pairs(found)), positions(table, subs, subjects)
    return above.has(rows, positions(table, supers, candidates)) | above.has(rows, rows * 0 + BOTTOM)


def between_names(table: TermTable, axioms: Ids) -> Ids:
    """The subclass axioms, annotated or not, that have a named class on both sides."""
    axioms = axioms[table.are(table.bare(axioms), m.SubClassOf)]
    subs, supers = sides(table, axioms)
    return axioms[table.are(subs, m.Class) & table.are(supers, m.Class)]


def indirect(taxonomy: Taxonomy[m.Class], axioms: Ids) -> tuple[Ids, Mask]:
    """Of axioms between names, those whose superclass is no direct parent; and which of these join equivalents.

    What is said of owl:Thing or of an unsatisfiable class is never among them.
    """
    table, order = taxonomy.names.table, taxonomy.hierarchy
    subs, supers = (positions(table, side, taxonomy.hierarchy.entities) for side in sides(table, axioms))
    lower, upper = order.node[subs], order.node[supers]
    ordinary = (lower != BOTTOM) & (taxonomy.hierarchy.entities[subs] != table.intern(m.THING))
    chosen = where(ordinary & ~Relation(*all_pairs(order.parents)).has(lower, upper))
    return axioms[chosen], (lower == upper)[chosen]
