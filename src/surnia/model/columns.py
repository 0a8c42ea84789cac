"""The arguments of many terms at once, read from the term table's arrays."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from surnia.model import _table
from surnia.model.arrays import Ids, Lists, Mask, ids
from surnia.model.term import ANNOTATED, CONSTRUCTORS

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

ALL_TAGS = np.ones(ANNOTATED + 1 + len(CONSTRUCTORS), dtype=np.bool_)


class TermColumns(_table.Table):
    """The part of a TermTable that knows nothing of the public objects."""

    def argument(self, terms: Ids, position: int) -> Ids:
        """One argument of each term; a negative position counts from the end."""
        return self.arguments.take(self.starts.take(terms + (position < 0)) + position)

    def arity(self, terms: Ids) -> Ids:
        starts = self.starts
        return starts[terms + 1] - starts[terms]

    def all_arguments(self, terms: Ids) -> tuple[Ids, Ids]:
        """Every argument of every term, in order: the term's position in `terms`, and the argument."""
        return Lists(self.starts, self.arguments).pairs(terms)

    def bare(self, terms: Ids) -> Ids:
        """The terms without their annotations."""
        wrapped = np.flatnonzero(self.tags[terms] == ANNOTATED)
        stripped = terms.copy()
        stripped[wrapped] = self.argument(terms[wrapped], 0)
        return stripped

    def inside(self, roots: ArrayLike, through: Mask | None = None) -> Mask:
        """Top-down: the roots and all that is in them, entering only terms with the tags `through` (default: all)."""
        return self._inside(ids(roots), ALL_TAGS if through is None else through)

    def subterms(self, roots: ArrayLike, through: Mask | None = None) -> Ids:
        """What `inside` marks, in ascending order. For a few roots it makes no pass over the table."""
        return self._subterms(ids(roots), ALL_TAGS if through is None else through)
