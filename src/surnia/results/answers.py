"""The answers to questions about one expression or individual."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass, field
from typing import Any, TypeVar

from surnia import model as m
from surnia.model.names import Names
from surnia.results.result import Provenance, Result

T = TypeVar("T", bound=m.Term)


class ResultSet(Result, Set[T]):
    """A set of entities or literals that also says whether it is complete. It iterates in sorted order."""

    def __init__(self, members: Iterable[T], provenance: Provenance, names: Names | None = None) -> None:
        self._members, self._provenance, self._names = frozenset(members), provenance, names

    @classmethod
    def _from_iterable(cls, members: Iterable[Any]) -> frozenset[Any]:
        return frozenset(members)

    def __contains__(self, member: object) -> bool:
        return member in self._members

    def __iter__(self) -> Iterator[T]:
        return iter(sorted(self._members, key=lambda member: getattr(member, "iri", None) or str(member)))

    def __len__(self) -> int:
        return len(self._members)

    def __repr__(self) -> str:
        shown = [str(member) for member, _ in zip(self, range(5), strict=False)]
        return self._described("{" + ", ".join(shown + [f"... {len(self):,} in all"] * (len(self) > 5)) + "}")

    def _repr_html_(self) -> str:
        from surnia.results import notebook

        return notebook.of_set(self, self, self._names)


@dataclass(frozen=True, repr=False)
class Answer(Result):
    """Where a class expression lies among the named classes, and its instances.

    As in a taxonomy, the classes above and below are strictly so, and those below leave out the unsatisfiable.
    """

    satisfiable: bool
    equivalents: frozenset[m.Class]
    parents: frozenset[m.Class]
    children: frozenset[m.Class]
    ancestors: frozenset[m.Class]
    descendants: frozenset[m.Class]
    instances: frozenset[m.NamedIndividual]
    direct_instances: frozenset[m.NamedIndividual]
    _provenance: Provenance
    _names: Names | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        counts = f"{len(self.ancestors):,} ancestors, {len(self.descendants):,} descendants"
        return self._described(f"{counts}, {len(self.instances):,} instances" if self.satisfiable else "unsatisfiable")

    def _repr_html_(self) -> str:
        from surnia.results import notebook

        return notebook.of_answer(self)
