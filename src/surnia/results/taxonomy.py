"""A hierarchy of classes or of properties."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any, Generic, TypeVar

from surnia import model as m
from surnia.model.arrays import Ids, ids
from surnia.model.hierarchy import TOP
from surnia.model.named_set import NamedSet, entities_of, signature_of
from surnia.results.columns import Columns, Tabular
from surnia.results.outline import Ordered
from surnia.results.tables import taxonomy_columns

E = TypeVar("E", bound=m.Entity)


class Taxonomy(Ordered, Tabular, Generic[E]):
    """The inferred hierarchy. Each method takes an entity, or its IRI, CURIE, short name or label.

    The top (owl:Thing, or the top property) is above all the rest. The unsatisfiable entities are listed apart, and are
    nobody's children.
    """

    def __reduce__(self) -> tuple[Any, ...]:
        return Taxonomy, (
            self.names,
            self.hierarchy.of(self.names.store.ids_when_pickled(self.hierarchy.entities)),
            self.provenance,
        )

    def __iter__(self) -> Iterator[E]:
        """The entities, other than the top and the bottom."""
        return iter(self.names.table.terms(self.hierarchy.entities[2:].tolist()))

    def __contains__(self, entity: object) -> bool:
        return entity in self._members

    def __repr__(self) -> str:
        return self._described(f"of {len(self):,}, {len(self.hierarchy.unsatisfiable):,} unsatisfiable")

    def _repr_html_(self) -> str:
        from surnia.results import notebook

        return notebook.of_hierarchy(self, f"Taxonomy of {len(self):,}", self.unsatisfiable)

    @cached_property
    def unsatisfiable(self) -> frozenset[E]:
        """The entities that are equivalent to the bottom."""
        return self.at(self.hierarchy.unsatisfiable)

    def equivalents(self, entity: str | E) -> frozenset[E]:
        """The other entities with the same instances."""
        position = self.position(entity)
        members = self.hierarchy.members_of(self.hierarchy.node[position : position + 1])
        return self.at(members[members != position])

    def parents(self, entity: str | E) -> frozenset[E]:
        """Those directly above."""
        return self.at(self.hierarchy.directly_above(self._node(entity)))

    def children(self, entity: str | E) -> frozenset[E]:
        """Those directly below."""
        return self.at(self.hierarchy.directly_below(self._node(entity)))

    def ancestors(self, entity: str | E) -> frozenset[E]:
        """All that are strictly above."""
        above = self.hierarchy.at_or_above(node := self._node(entity))
        return self.at(above[self.hierarchy.node[above] != node])

    def descendants(self, entity: str | E) -> frozenset[E]:
        """All that are strictly below."""
        below = self.hierarchy.at_or_below(node := self._node(entity))
        return self.at(below[self.hierarchy.node[below] != node])

    def columns(self) -> Columns:
        return taxonomy_columns([self])

    def position(self, entity: str | E) -> int:
        """For Surnia's own use: its place in `hierarchy`."""
        return int(self.hierarchy.positions(ids([self.names.resolve(entity, self._kind)])).item())

    def at(self, positions: Ids) -> frozenset[E]:
        """For Surnia's own use: the entities at some places in `hierarchy`."""
        members = self.names.table.terms(self.hierarchy.entities[positions].tolist())
        return NamedSet(members, entities_of(self.names, self._kind))

    @cached_property
    def _kind(self) -> type[m.Entity]:
        kind = self.names.table.constructor(self.hierarchy.entities.item(TOP))
        assert issubclass(kind, m.Entity)
        return kind

    @cached_property
    def _members(self) -> frozenset[E]:
        return NamedSet(self, signature_of(self.names, self._kind))

    def _node(self, entity: str | E) -> int:
        return self.hierarchy.node.item(self.position(entity))
