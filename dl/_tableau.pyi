from collections.abc import Callable

from surnia.dl.program import Clauses
from surnia.model.arrays import Ids

class Prover:
    """For one thread at a time, and to be discarded after any exception."""

    def __init__(self, clauses: Clauses, threads: int, trusts_saturation: bool, shares_first: bool, /) -> None:
        """Without `trusts_saturation`, every satisfiable subject is shown so by a model."""
    @property
    def tests(self) -> int:
        """How many searches for a model there have been."""
    @property
    def saturated(self) -> int:
        """How many subjects saturation finished, with no search."""
    @property
    def atom_capacity(self) -> int:
        """How many atoms there may be, with those of an overlay."""
    def is_consistent(self, monitor: Callable[[int, int], None], /) -> bool: ...
    def subsumers(
        self,
        subjects: Ids,
        candidates: Ids,
        subject_of: Ids,
        probe: int,
        overlay: Clauses | None,
        monitor: Callable[[int, int], None],
        /,
    ) -> tuple[Ids, Ids]:
        """For each subject, the positions of the candidates that subsume it, as the two arrays of a Lists.

        A subject is an atom, or ~i for the individual i, and is given the atom `probe` too. The candidates are distinct
        atoms that begin with ⊥, and an unsatisfiable subject gets that one alone. `subject_of` has for each candidate
        the position of a subject that it is equivalent to, or -1. The guarded clauses of `overlay` hold for this call.
        """
    def model_graph(
        self, subjects: Ids, wanted: Ids, monitor: Callable[[int, int], None], /
    ) -> tuple[tuple[Ids, Ids], Ids, Ids]:
        """Models of the individuals and of some atoms, folded into one graph. It must be the prover's only question.

        Returns the nodes' labels as a Lists, with just the `wanted` atoms, and ~i for the individual i; the edges as
        (node, role, node) end to end, without their inverses; and the *partial* nodes, whose edges are not all known.
        """

class TracedSearch:
    """Single searches, whose graphs and steps can be read."""

    def __init__(self, clauses: Clauses, /) -> None: ...
    def search(
        self,
        individual: int,
        atom: int,
        apart: int,
        most: int,
        effort: int,
        events: int,
        monitor: Callable[[int, int], None],
        /,
    ) -> tuple[int, int, Ids, Ids, Ids, Ids, Ids]:
        """Look for a model in which an individual, or with -1 a new node that follows them, has the atom.

        Unless `most` is 0, nothing is blocked, and nodes are reused as `ReuseLimits` says. Unless `events` is 0, at
        least so many are logged. Returns the outcome, the effort spent, and five tables with their rows end to end:

        - for each node: itself if it is alive, else the node that it became or -1; its parent; whether it is a data
          value; and its blocker, which is -1 if it has none, and less if it lies below a blocked node;
        - (node, atom); (node, role, node), for the roles that are not inverses; (node, group of unequal nodes);
        - the events, of four numbers each.
        """
