"""owl:sameAs by representatives: the facts of equal individuals are stored once, under the least of their nodes.

That stands for eq-ref, eq-sym, eq-trans, eq-rep-s and eq-rep-o (Motik, Nenov, Piro and Horrocks, "Handling owl:sameAs
via Rewriting", 2015). The table `merged` has every member of a group of two or more, with its representative.
"""

from __future__ import annotations

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, distinct, ids, is_among, joined, rows
from surnia.model.store import AxiomStore
from surnia.model.term import TEXT
from surnia.rl.relations import Relations


def connected(firsts: Ids, seconds: Ids) -> tuple[Ids, Ids]:
    """The ends of some edges in ascending order, and for each the least in its connected component."""
    members = distinct(joined(firsts, seconds))
    left, right = np.searchsorted(members, firsts), np.searchsorted(members, seconds)
    roots = np.arange(len(members))
    while (apart := left != right).any():
        left, right = left[apart], right[apart]
        np.minimum.at(roots, np.maximum(left, right), np.minimum(left, right))
        while ((higher := roots[roots]) != roots).any():
            roots = higher
        left, right = roots[left], roots[right]
    return members, members[roots]


class Equality:
    def __init__(self, tables: Relations) -> None:
        self._tables = tables
        self.members, self.representatives = ids(), ids()  # by ascending member

    def __bool__(self) -> bool:
        return bool(len(self.members))

    def canonical(self, nodes: Ids) -> Ids:
        if not len(self.members):
            return nodes
        at = np.searchsorted(self.members[:-1], nodes)
        return ids(np.where(self.members[at] == nodes, self.representatives[at], nodes))

    def merge(self, firsts: Ids, seconds: Ids) -> None:
        self._store(*connected(joined(firsts, self.members), joined(seconds, self.representatives)))

    def split(self, representatives: Ids) -> None:
        """Make the members of some groups stand for themselves again."""
        kept = ~is_among(self.representatives, representatives)
        self._store(self.members[kept], self.representatives[kept])

    def with_equals(self, nodes: Ids) -> Ids:
        return distinct(joined(nodes, self.members[is_among(self.representatives, self.canonical(nodes))]))

    def pairs(self) -> str:
        """The query for the pairs (s, o) of different names of one individual."""
        if not self:
            return "SELECT 0 AS s, 0 AS o WHERE false"
        both = "merged a JOIN merged b USING (representative)"
        return f"SELECT a.member AS s, b.member AS o FROM {both} WHERE a.member <> b.member"

    def contracted(self, query: str) -> str:
        """Rows (p, s, o) with representatives in place of their nodes."""
        return self._mapped(query, "member", "representative")

    def expanded(self, query: str) -> str:
        """Rows (p, s, o) of property facts, for all names of their nodes."""
        return self._mapped(query, "representative", "member")

    def expanded_types(self, query: str) -> str:
        """The same, for rows that state a class."""
        if not self:
            return query
        name = "coalesce(member, s)"
        return f"SELECT p, {name} AS s, {name} AS o FROM ({query}) f LEFT JOIN merged ON representative = s"

    def _store(self, members: Ids, representatives: Ids) -> None:
        self.members, self.representatives = members, representatives
        self._tables.create("merged", ("member", "representative"), rows(members, representatives))

    def _mapped(self, query: str, old: str, new: str) -> str:
        if not self:
            return query
        return (
            f"SELECT p, coalesce(a.{new}, s) AS s, coalesce(b.{new}, o) AS o FROM ({query}) f "
            f"LEFT JOIN merged a ON a.{old} = s LEFT JOIN merged b ON b.{old} = o"
        )


def punned_equivalences(store: AxiomStore, groups: Ids, nodes: Ids) -> Ids:
    """The new axioms that equate a class or property with those of the other names in its group of individuals."""
    table, found = store.table, []
    groups, nodes = groups[table.tags[nodes] == TEXT], nodes[table.tags[nodes] == TEXT]
    for kind, axiom in (
        (m.Class, m.EquivalentClasses),
        (m.ObjectProperty, m.EquivalentObjectProperties),
        (m.DataProperty, m.EquivalentDataProperties),
    ):
        punned = np.isin(nodes, table.argument(store.entities(kind), 0))
        for group in distinct(groups[punned]).tolist():
            found.append(table.make(axiom, *table.make_all(kind, nodes[groups == group]).tolist()))
    return ids(np.setdiff1d(ids(found), store.logical_axioms)) if found else ids()
