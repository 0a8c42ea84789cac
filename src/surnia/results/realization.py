"""The classes of each individual."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from surnia import model as m
from surnia.model.arrays import Ids, Lists
from surnia.model.hierarchy import Typing
from surnia.model.named_set import NamedSet, entities_of, signature_of
from surnia.model.revised_lists import RevisedLists
from surnia.results.columns import Columns, Tabular
from surnia.results.result import Provenance, Result
from surnia.results.tables import types_columns
from surnia.results.taxonomy import Taxonomy


class Realization(Result, Tabular):
    """Which named individuals are instances of which named classes."""

    def __init__(self, taxonomy: Taxonomy[m.Class], typing: Typing, provenance: Provenance) -> None:
        self.taxonomy, self.names, self.typing, self.provenance = taxonomy, taxonomy.names, typing, provenance

    def __reduce__(self) -> tuple[Any, ...]:
        individuals = self.names.store.ids_when_pickled(self.typing.individuals)
        return _unpickled, (self.taxonomy, individuals, self.typing.types, self.provenance)

    def __iter__(self) -> Iterator[m.NamedIndividual]:
        return iter(self.names.table.terms(self.typing.individuals.tolist()))

    def __contains__(self, individual: object) -> bool:
        return individual in self._members

    def __len__(self) -> int:
        return len(self.typing.individuals)

    def __repr__(self) -> str:
        return self._described(f"of {len(self):,} individuals")

    def _repr_html_(self) -> str:
        from surnia.results import notebook

        first = self.names.table.terms(self.typing.individuals[: notebook.ROWS + 1].tolist())
        types = ((each, self.types(each, direct=True)) for each in first)
        return notebook.of_types(self, f"Realization of {len(self):,}", types, self.names)

    def types(self, individual: str | m.NamedIndividual, *, direct: bool = False) -> frozenset[m.Class]:
        """An individual's classes, owl:Thing included; with `direct`, only the most specific."""
        found = self.typing.types_of(self.names.resolve(individual, m.NamedIndividual))
        return self.taxonomy.at(self.taxonomy.hierarchy.most_specific(found) if direct else found)

    def instances(self, cls: str | m.Class, *, direct: bool = False) -> frozenset[m.NamedIndividual]:
        """A class's individuals; with `direct`, only those that are in none of its strict subclasses."""
        found = self.typing.instances(self.taxonomy.hierarchy.node.item(self.taxonomy.position(cls)), direct=direct)
        return NamedSet(self.names.table.terms(found.tolist()), entities_of(self.names, m.NamedIndividual))

    def columns(self) -> Columns:
        return types_columns(self)

    @cached_property
    def _members(self) -> frozenset[m.NamedIndividual]:
        return NamedSet(self, signature_of(self.names, m.NamedIndividual))


def _unpickled(taxonomy: Taxonomy[m.Class], individuals: Ids, types: Lists, provenance: Provenance) -> Realization:
    return Realization(taxonomy, Typing(taxonomy.hierarchy, individuals, RevisedLists(types)), provenance)
