"""The tables of clauses that the kernel takes, and how they are gathered."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from surnia import model as m
from surnia.datatypes.partition.domain import DataDomain, Partition
from surnia.dl.roles import Roles
from surnia.model.arrays import Ids, Lists, Mask, distinct, ids, joined, where
from surnia.model.table import TermTable

NOTHING, THING, VALUE = 0, 1, 2
"""The atoms that hold nowhere, at every individual, and at every data value."""

ITSELF = -1
DEFINITION = 0
"""In place of an axiom, for the rows that only give atoms their meaning. Those may stay when any axiom goes."""

# The tables that have rows of axioms, other than the clauses proper; and all that only grow.
_STATED = ("universals", "disjoint_roles", "facts", "same", "edges", "different")
_GROWING = ("bodies", "heads", *_STATED, "links", "at_least", "at_most", "loops", "nominals")


class Clauses(NamedTuple):
    """Atoms, roles and individuals are numbered from 0. A, B are atoms, r, s roles, and a, b individuals."""

    atom_count: int
    individual_count: int
    named_count: int  # the named individuals come first
    bodies: Lists  # A₁ ⊓ ... ⊓ Aₙ, for each clause...
    heads: Lists  # ...→ B₁ ⊔ ... ⊔ Bₘ, the most promising first
    universals: Ids  # rows (A, r, B): A → ∀r.B, along single edges
    links: Ids  # rows (A, r, a): A → ∃r.{a}, or ∃r.Self if a is ITSELF
    at_least: Ids  # rows (A, n, r, B): A → ≥n r.B
    at_most: Ids  # rows (A, n, r, B): A → ≤n r.B, with n ≥ 1
    loops: Ids  # rows (r, B): ∃r.Self → B
    nominals: Ids  # rows (A, a): A → {a}
    super_roles: Lists  # of each role, itself included
    data_roles: Ids
    compared_roles: Ids  # data roles of whose values it matters whether they are equal
    disjoint_roles: Ids  # rows (r, s)
    facts: Ids  # rows (a, A)
    same: Ids  # rows (a, b)
    edges: Ids  # rows (a, r, b)
    different: Lists  # groups of pairwise different individuals
    range_atoms: Ids  # the atoms that are data ranges...
    range_cells: Lists  # ...and their cells
    cell_sizes: Ids
    rules: Lists  # the steps of each, four numbers to a step
    reach_atoms: Lists  # for the steps that follow a composite role r: the atom ∃r.{a} of each named individual a

    def extended(self, later: Clauses) -> Clauses:
        """With the rows that the same program has gathered since."""
        return later._replace(**{name: _appended(getattr(self, name), getattr(later, name)) for name in _GROWING})


class Origins(NamedTuple):
    """Which axioms need which rows of some Clauses."""

    clauses: Ids  # rows (axiom, clause); several axioms may share a clause
    others: tuple[Ids, ...]  # for each of _STATED, the axiom of each row

    def extended(self, later: Origins, clause_count: int) -> Origins:
        clauses = _appended(self.clauses, later.clauses + ids([0, clause_count]))
        return Origins(clauses, tuple(map(joined, self.others, later.others)))

    def select(self, clauses: Clauses, wanted: Mask) -> Clauses:
        """The rows of the wanted axioms."""
        kept = distinct(self.clauses[wanted[self.clauses[:, 0]], 1])
        rows = {name: where(wanted[axioms]) for name, axioms in zip(_STATED, self.others, strict=True)}
        chosen = {"bodies": kept, "heads": kept, **rows}
        return clauses._replace(**{name: _chosen(getattr(clauses, name), at) for name, at in chosen.items()})


class Program:
    """The clauses as they are gathered. They are taken out in instalments."""

    def __init__(self, table: TermTable, named: Sequence[int]) -> None:
        self._table = table
        self.atom_count = VALUE + 1
        self.named = named
        self.individuals = {term: number for number, term in enumerate(named)}
        self._clauses: dict[tuple[tuple[int, ...], tuple[int, ...]], int] = {}
        self._stated_clauses: list[int] = []  # with repeats
        self._ends: list[int] = []  # each axiom, and the lengths after it of `_stated_clauses` and of _STATED
        self.universals: list[tuple[int, int, int]] = []
        self.links: list[tuple[int, int, int]] = []
        self.at_least: list[tuple[int, int, int, int]] = []
        self.at_most: list[tuple[int, int, int, int]] = []
        self.loops: list[tuple[int, int]] = []
        self.nominals: list[tuple[int, int]] = []
        self.compared_roles: set[int] = set()
        self.disjoint_roles: list[tuple[int, int]] = []
        self.facts: list[tuple[int, int]] = []
        self.same: list[tuple[int, int]] = []
        self.edges: list[tuple[int, int, int]] = []
        self.different: list[list[int]] = []
        self.ranges: list[tuple[int, int, bool]] = []  # an atom, a term, and whether it is that term's complement
        self.rules: list[list[int]] = []
        self.reach_atoms: list[list[int]] = []
        self.partition: Partition | None = None  # by the `ranges` that there were at the last instalment
        self._rows: tuple[Any, ...] = (
            self._clauses,
            self._stated_clauses,
            self._ends,
            *(getattr(self, name) for name in _GROWING[2:]),
        )
        self.growing = (self.individuals, self.ranges, *self._rows)

    def atom(self) -> int:
        self.atom_count += 1
        return self.atom_count - 1

    def individual(self, term: int) -> int:
        return self.individuals.setdefault(term, len(self.individuals))

    def clause(self, body: Iterable[int], heads: Iterable[int]) -> None:
        conditions = set(body)
        conclusions = tuple(dict.fromkeys(head for head in heads if head != NOTHING))
        if NOTHING not in conditions and THING not in conclusions and conditions.isdisjoint(conclusions):
            clause = tuple(sorted(conditions - {THING})) or (THING,), conclusions
            self._stated_clauses.append(self._clauses.setdefault(clause, len(self._clauses)))

    def implication(self, body: int, head: int) -> None:
        """As `clause`, for two different atoms that are neither ⊤ nor ⊥. Most clauses are such."""
        self._stated_clauses.append(self._clauses.setdefault(((body,), (head,)), len(self._clauses)))

    def attribute_to(self, axiom: int) -> None:
        """The rows since the last call, or the last instalment, are this axiom's."""
        self._ends += (axiom, len(self._stated_clauses), len(self.universals), len(self.disjoint_roles))
        self._ends += (len(self.facts), len(self.same), len(self.edges), len(self.different))

    def origins(self) -> Origins:
        """Of the next instalment."""
        self.attribute_to(DEFINITION)
        axioms, *ends = _matrix([self._ends], 2 + len(_STATED)).T
        clauses, *others = (axioms.repeat(np.diff(each, prepend=0)) for each in ends)
        return Origins(np.column_stack([clauses, _matrix([self._stated_clauses], 1)]), tuple(others))

    def instalment(self, roles: Roles, domain: DataDomain) -> Clauses:
        """The new rows of the _GROWING tables, and the whole of the others."""
        if not self.partition or len(self.partition.cells.starts) <= len(self.ranges):
            self.partition = domain.partition([self._range(term, negated) for _, term, negated in self.ranges])
        clauses = Clauses(
            atom_count=self.atom_count,
            individual_count=len(self.individuals),
            named_count=len(self.named),
            bodies=Lists.from_lists([body for body, _ in self._clauses]),
            heads=Lists.from_lists([heads for _, heads in self._clauses]),
            universals=_matrix(self.universals, 3),
            links=_matrix(self.links, 3),
            at_least=_matrix(self.at_least, 4),
            at_most=_matrix(self.at_most, 4),
            loops=_matrix(self.loops, 2),
            nominals=_matrix(self.nominals, 2),
            super_roles=roles.all_supers,
            data_roles=ids(sorted(roles.data)),
            compared_roles=ids(sorted(self.compared_roles)),
            disjoint_roles=_matrix(self.disjoint_roles, 2),
            facts=_matrix(self.facts, 2),
            same=_matrix(self.same, 2),
            edges=_matrix(self.edges, 3),
            different=Lists.from_lists(self.different),
            range_atoms=ids([atom for atom, _, _ in self.ranges]),
            range_cells=self.partition.cells,
            cell_sizes=self.partition.sizes,
            rules=Lists.from_lists(self.rules),
            reach_atoms=Lists.from_lists(self.reach_atoms),
        )
        for rows in self._rows:
            rows.clear()
        return clauses

    def _range(self, term: int, negated: bool) -> int:
        table = self._table
        if not negated:
            return term
        return table.make(
            m.DataComplementOf, table.make(m.DataOneOf, term) if table.constructor(term) is m.Literal else term
        )


def _matrix(rows: Iterable[Iterable[int]], width: int) -> Ids:
    return np.fromiter(chain.from_iterable(rows), dtype=np.int32).reshape(-1, width)


def _appended(table: Any, more: Any) -> Any:
    if isinstance(table, Lists):
        return Lists.sized(joined(table.lengths, more.lengths), joined(table.members, more.members))
    return np.concatenate([table, more])


def _chosen(table: Any, rows: Ids) -> Any:
    return Lists.sized(table.lengths[rows], table.pairs(rows)[1]) if isinstance(table, Lists) else table[rows]
