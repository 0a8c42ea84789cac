"""The parts of an explanation, as users hold them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from surnia import model as m
from surnia.model.mapped_row import MappedRow
from surnia.model.reason import Reason
from surnia.results.wording import counted


class Statement(NamedTuple):
    """An axiom as it was stated, with its annotations, and where."""

    axiom: m.Axiom
    file: str | None
    line: int | None

    @property
    def place(self) -> str:
        """`file:line`, as far as they are known."""
        return ":".join(str(part) for part in (self.file, self.line) if part)

    @property
    def row(self) -> MappedRow | None:
        """For a mapped fact: its `mapping`, its `table` and the `cells` of its row. `file` then has them in words."""
        return self.file if isinstance(self.file, MappedRow) else None


class ProofStep(NamedTuple):
    """One inference. Each premise is an axiom of the justification, or the conclusion of an earlier step."""

    conclusion: m.Axiom
    rule: str
    premises: tuple[m.Axiom, ...]


class _Stated:
    statements: tuple[Statement, ...]

    @property
    def axioms(self) -> tuple[m.Axiom, ...]:
        """The axioms of the `statements`, in their order."""
        return tuple(dict.fromkeys(each.axiom for each in self.statements))

    def __iter__(self) -> Iterator[m.Axiom]:
        return iter(self.axioms)

    def __len__(self) -> int:
        return len(self.axioms)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {counted(len(self), 'axiom')}>"


class Justification(_Stated):
    """Axioms from which something follows, in an order for reading. Unless `minimal`, some may be spare."""

    def __init__(
        self, statements: Sequence[Statement], minimal: bool, prove: Callable[[], tuple[ProofStep, ...] | None]
    ) -> None:
        self.statements, self.minimal, self._prove = tuple(statements), minimal, prove

    @cached_property
    def proof(self) -> tuple[ProofStep, ...] | None:
        """The steps from these axioms to what follows. None if the rules of OWL 2 EL do not lead there."""
        return self._prove()

    def __getstate__(self) -> dict[str, object]:
        """The search for the proof needs the reasoner, so it is made now."""
        return {"proof": self.proof, **vars(self), "_prove": None}


class Repair(_Stated):
    """What to remove. An axiom that is stated in several places has a statement for each.

    It is proved to work if there are no `reasons`, and `smallest` says that no fewer axioms would do.
    """

    def __init__(self, statements: Sequence[Statement], smallest: bool, reasons: Sequence[Reason]) -> None:
        self.statements, self.smallest, self.reasons = tuple(statements), smallest, tuple(reasons)


class Finding(NamedTuple):
    """Something that follows, and why."""

    axiom: m.Axiom
    """The axiom asked about; `C SubClassOf Nothing` for a root unsatisfiable class; with Thing for inconsistency."""
    justifications: tuple[Justification, ...]
    """The smaller first. There is none only if time ran out."""
    derived: frozenset[m.Class] = frozenset()
    """The other classes that are unsatisfiable because this one is."""
