"""The tables that the kernel takes. Their concepts and roles are terms; a concept that is no term is below -1."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from surnia.model.arrays import Ids, Lists, ids, rows

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

ITSELF = -1
"""As the target of a link: the source itself."""

UNNAMED, CLASS, INDIVIDUAL = range(3)
"""What a concept is to the store's signature."""


class BeyondRulesError(Exception):
    """An axiom or a question needs something that the first rules left out. Normalisation must start again."""


class Properties(NamedTuple):
    """What is fixed for as long as a saturation lives."""

    bottom: int
    top: int
    inclusions: Ids  # rows (r, s): r ⊑ s
    chains: Ids  # rows (r, s, t, extends): r ∘ s ⊑ t; see `RoleBox.chains_for`
    keys: Lists  # the slots of each key: its class expression and its properties
    hub_role: int  # the nominal `hub` has a link by this role to every inhabited context; both -1 if there is none
    hub: int
    always_unfold: bool  # decompose even a concept that was composed


class RuleSet:
    """Rules as they are gathered. Each table is a list of blocks."""

    def __init__(self) -> None:
        self.inclusions: list[Ids] = []  # rows (C, D): C ⊑ D
        self.unfoldings: list[Ids] = []  # rows (C, D): C ⊑ D, because D is a conjunct of C
        self.links: list[Ids] = []  # rows (C, r, D): C ⊑ ∃r.D, because C is that restriction or an individual
        self.existentials: list[Ids] = []  # rows (r, D, C): ∃r.D ⊑ C, because C is that restriction
        self.conjunction_lengths: list[Ids] = []  # so many of the next...
        self.conjunction_operands: list[Ids] = []  # ...operands together imply...
        self.conjunction_results: list[Ids] = []  # ...this concept
        self.disjoint: list[Ids] = []  # rows (C, marker): the concepts with one marker are pairwise disjoint
        self.key_slots: list[Ids] = []  # rows (slot, C): individuals agree in the slot if they share such a C
        self.signature: list[Ids] = []  # rows (entity, what it now is)
        self.nominals: list[Ids] = []  # the new concepts that have exactly one instance
        self.named: list[Ids] = []  # those of them that keys apply to
        self.others: list[Ids] = []  # concepts that need be in no rule

    def include(self, subs: ArrayLike, supers: ArrayLike) -> None:
        self.inclusions.append(rows(subs, supers))

    def unfold(self, wholes: ArrayLike, parts: ArrayLike) -> None:
        self.unfoldings.append(rows(wholes, parts))

    def link(self, sources: ArrayLike, roles: ArrayLike, targets: ArrayLike) -> None:
        self.links.append(rows(sources, roles, targets))

    def recognise(self, roles: ArrayLike, fillers: ArrayLike, results: ArrayLike) -> None:
        self.existentials.append(rows(roles, fillers, results))

    def compose(self, lengths: Ids, operands: Ids, results: Ids) -> None:
        self.conjunction_lengths.append(lengths)
        self.conjunction_operands.append(operands)
        self.conjunction_results.append(results)

    def compose_rows(self, *columns: ArrayLike) -> None:
        """Conjunctions of one length: a column for each operand, and one for the results."""
        matrix = rows(*columns)
        self.compose(ids(np.full(len(matrix), len(columns) - 1)), ids(matrix[:, :-1].ravel()), ids(matrix[:, -1]))

    def separate(self, members: ArrayLike, markers: ArrayLike) -> None:
        self.disjoint.append(rows(members, markers))
