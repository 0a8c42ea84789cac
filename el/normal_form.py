"""The tables of rules that the kernel takes, and how they are gathered and numbered."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from surnia import model as m
from surnia.el.role_box import RoleBox
from surnia.model.arrays import Ids, Lists, distinct, ids, joined, rows
from surnia.model.table import TermTable

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

ITSELF = -1
"""As the target of a link: the source itself."""


class NormalForm(NamedTuple):
    """Concepts and roles are numbered from 0. Concept 0 is ⊥, and 1 is ⊤."""

    concept_count: int
    inclusions: Ids  # rows (C, D): C ⊑ D
    unfoldings: Ids  # rows (C, D): C ⊑ D, because D is a conjunct of C
    links: Ids  # rows (C, r, D): C ⊑ ∃r.D, because C is that restriction
    existentials: Ids  # rows (r, D, C): ∃r.D ⊑ C, because C is that restriction
    conjunctions: Lists  # the operands of the i-th conjunction, which together imply...
    conjunction_results: Ids  # ...this concept
    disjoint: Lists  # groups of pairwise disjoint concepts
    nominals: Ids  # the concepts that have exactly one instance
    named: Ids  # those of them that keys apply to
    keys: Lists  # the slots of each key
    key_slots: Lists  # the concepts of each slot
    super_roles: Lists  # of each role, itself included
    chains: Ids  # rows (r, s, t, extends): r ∘ s ⊑ t; see `RoleBox.chains_for`
    hub_role: int  # the nominal `hub` has a link by this role to every inhabited context; both -1 if there is none
    hub: int
    always_unfold: bool  # decompose even a concept that was derived from its parts


class RuleSet:
    """Rules as they are gathered, over the ids of terms. Concepts that are no term have ids below -1."""

    def __init__(self, table: TermTable) -> None:
        self.table = table
        self.top, self.bottom = table.intern(m.THING), table.intern(m.NOTHING)
        self.hub: tuple[int, int] | None = None  # its role, and the nominal
        self.keys: list[list[Ids]] = []
        self._fresh = 0
        self._inclusions: list[Ids] = []
        self._unfoldings: list[Ids] = []
        self._links: list[Ids] = []
        self._existentials: list[Ids] = []
        self._conjunctions: list[tuple[Ids, Ids, Ids]] = []  # lengths, operands, results
        self._disjoint: list[tuple[Ids, Ids]] = []  # lengths, members
        self._aliases = ids(), ids()

    def fresh(self) -> int:
        self._fresh += 1
        return -1 - self._fresh

    def include(self, subs: ArrayLike, supers: ArrayLike) -> None:
        self._inclusions.append(rows(subs, supers))

    def unfold(self, wholes: ArrayLike, parts: ArrayLike) -> None:
        self._unfoldings.append(rows(wholes, parts))

    def link(self, sources: ArrayLike, roles: ArrayLike, targets: ArrayLike) -> None:
        self._links.append(rows(sources, roles, targets))

    def recognise(self, roles: ArrayLike, fillers: ArrayLike, results: ArrayLike) -> None:
        self._existentials.append(rows(roles, fillers, results))

    def compose(self, lengths: Ids, operands: Ids, results: Ids) -> None:
        self._conjunctions.append((lengths, operands, results))

    def compose_rows(self, *columns: ArrayLike) -> None:
        """Conjunctions of one length: a column for each operand, and one for the results."""
        matrix = rows(*columns)
        self.compose(ids(np.full(len(matrix), len(columns) - 1)), matrix[:, :-1].ravel(), matrix[:, -1])

    def separate(self, lengths: Ids, members: Ids) -> None:
        """Groups of pairwise disjoint concepts. A sole member is disjoint with itself."""
        # A pair is cheaper as a conjunction, which leaves no marker in the contexts.
        small = lengths <= 2
        in_small = np.repeat(small, lengths)
        self.compose(lengths[small], members[in_small], ids(np.full(small.sum(), self.bottom)))
        self._disjoint.append((lengths[~small], members[~in_small]))

    def alias(self, expressions: Ids, classes: Ids) -> None:
        """Give each expression the concept of the class that it defines."""
        self._aliases = expressions, classes

    def numbered(self, role_box: RoleBox, individuals: Ids, others: Ids) -> tuple[NormalForm, Ids]:
        """The normal form, and each term's concept (-1 if it has none). `others` get one even if no rule has them."""
        inclusions, unfoldings = _stacked(self._inclusions, 2), _stacked(self._unfoldings, 2)
        links, existentials = _stacked(self._links, 3), _stacked(self._existentials, 3)
        lengths, operands, results = (joined(*(each[i] for each in self._conjunctions)) for i in range(3))
        sizes, members = (joined(*(each[i] for each in self._disjoint)) for i in range(2))
        slots = [slot for key in self.keys for slot in key]
        nominals = joined(individuals, self.hub[1:] if self.hub else ())
        chains = ids(role_box.chains_for(distinct(existentials[:, 0]).tolist())).reshape(-1, 4)

        used = (inclusions, unfoldings, links[:, ::2], existentials[:, 1:], operands, results, members, nominals)
        concept = self._numbers((*used, others, *slots))
        roles = distinct(
            joined(links[:, 1], existentials[:, 0], chains[:, :3].ravel(), self.hub[:1] if self.hub else ())
        )
        number = {role: position for position, role in enumerate(roles.tolist())}
        supers = [[number[each] for each in role_box.supers(role) if each in number] for role in number]
        slot_numbers = iter(range(len(slots)))
        form = NormalForm(
            concept_count=int(concept.max()) + 1,
            inclusions=concept[inclusions],
            unfoldings=concept[unfoldings],
            links=rows(concept[links[:, 0]], roles.searchsorted(links[:, 1]), concept[links[:, 2]]),
            existentials=rows(roles.searchsorted(existentials[:, 0]), *concept[existentials[:, 1:]].T),
            conjunctions=Lists.sized(lengths, concept[operands]),
            conjunction_results=concept[results],
            disjoint=Lists.sized(sizes, concept[members]),
            nominals=concept[nominals],
            named=concept[self.table.only(individuals, m.NamedIndividual)],
            keys=Lists.from_lists([[next(slot_numbers) for _ in key] for key in self.keys]),
            key_slots=Lists.from_lists([concept[slot] for slot in slots]),
            super_roles=Lists.from_lists(supers),
            chains=rows(*roles.searchsorted(chains[:, :3]).T, chains[:, 3]),
            hub_role=number[self.hub[0]] if self.hub else -1,
            hub=int(concept[self.hub[1]]) if self.hub else -1,
            always_unfold=bool(role_box.unproven_ranges),
        )
        return form, concept[: len(self.table)]

    def _numbers(self, tables: Iterable[Ids]) -> Ids:
        """Number the concepts that occur. Negative ids index the array from its end, where ITSELF stays -1."""
        occurs = np.zeros(len(self.table) + self._fresh + 1, dtype=np.bool_)
        for each in (*tables, self._aliases[1]):
            occurs[each] = True
        occurs[[self.bottom, self.top, ITSELF]] = occurs[self._aliases[0]] = False
        concept = np.full(len(occurs), -1, dtype=np.int32)
        concept[occurs] = np.arange(2, 2 + np.count_nonzero(occurs), dtype=np.int32)
        concept[[self.bottom, self.top]] = 0, 1
        concept[self._aliases[0]] = concept[self._aliases[1]]
        return concept


def _stacked(matrices: Sequence[Ids], width: int) -> Ids:
    return np.concatenate([ids().reshape(0, width), *matrices])
