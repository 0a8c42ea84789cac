"""A hierarchy of classes or of properties."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Lists, ids, where
from surnia.model.hierarchy import BOTTOM, TOP, Hierarchy
from surnia.model.named_set import NamedSet, entities_of, signature_of
from surnia.model.names import Names
from surnia.model.table import TermTable
from surnia.results.result import Provenance, Result

E = TypeVar("E", bound=m.Entity)


class Taxonomy(Result, Generic[E]):
    """The inferred hierarchy. Each method takes an entity, or its IRI, CURIE, short name or label.

    The top (owl:Thing, or the top property) is above all the rest. The unsatisfiable entities are listed apart, and are
    nobody's children.
    """

    def __init__(self, table: TermTable, names: Names, entities: Ids, order: Hierarchy, provenance: Provenance) -> None:
        """`entities` are the bottom, the top, and then the rest by ascending id."""
        self._table, self._names, self._entities, self._order = table, names, entities, order
        self._provenance = provenance

    def __reduce__(self) -> tuple[Any, ...]:
        entities = self._names.store.ids_when_pickled(self._entities)
        return _unpickled, (self._names, entities, self._order, self._provenance)

    def __iter__(self) -> Iterator[E]:
        """The entities, other than the top and the bottom."""
        return iter(self._table.terms(self._entities[2:].tolist()))

    def __contains__(self, entity: object) -> bool:
        return entity in self._members

    def __len__(self) -> int:
        return len(self._entities) - 2

    def __repr__(self) -> str:
        return self._described(f"of {len(self):,}, {len(self._unsatisfiable):,} unsatisfiable")

    def _repr_html_(self) -> str:
        from surnia.results import notebook

        return notebook.of_taxonomy(self)

    @cached_property
    def unsatisfiable(self) -> frozenset[E]:
        """The entities that are equivalent to the bottom."""
        return self._objects(self._unsatisfiable)

    def equivalents(self, entity: str | E) -> frozenset[E]:
        """The other entities with the same instances."""
        position = self._position(entity)
        members = self._order.members.of(self._order.node[position])
        return self._objects(members[members != position])

    def parents(self, entity: str | E) -> frozenset[E]:
        """Those directly above."""
        node = self._order.node[self._position(entity)]
        return self._objects(self._order.expanded(self._leaves() if node == BOTTOM else self._order.parents.of(node)))

    def children(self, entity: str | E) -> frozenset[E]:
        """Those directly below."""
        return self._objects(self._order.expanded(self._order.children.of(self._order.node[self._position(entity)])))

    def ancestors(self, entity: str | E) -> frozenset[E]:
        """All that are strictly above."""
        node = self._order.node[self._position(entity)]
        above = where(self._order.node != BOTTOM) if node == BOTTOM else self._order.above.of(node)
        return self._objects(above[self._order.node[above] != node])

    def descendants(self, entity: str | E) -> frozenset[E]:
        """All that are strictly below."""
        node = self._order.node[self._position(entity)]
        below = self._below.of(node)
        return self._objects(below[self._order.node[below] != node])

    @property
    def _unsatisfiable(self) -> Ids:
        return where(self._order.node == BOTTOM)[1:]

    @cached_property
    def _below(self) -> Lists:
        return self._order.above.inverted(len(self._entities))

    @cached_property
    def _kind(self) -> type[m.Entity]:
        kind = self._table.constructor(self._entities[TOP])
        assert issubclass(kind, m.Entity)
        return kind

    @cached_property
    def _members(self) -> frozenset[E]:
        return NamedSet(self, signature_of(self._names, self._kind))

    def _leaves(self) -> Ids:
        node = self._order.node
        return where((node == np.arange(len(node))) & (node != BOTTOM) & (self._order.children.lengths == 0))

    def _position(self, entity: str | E) -> int:
        term = self._names.resolve(entity, self._kind)
        if term in self._entities[:2]:
            return int(term == self._entities[TOP])
        return 2 + int(self._entities[2:].searchsorted(np.int32(term)))

    def _objects(self, positions: Ids) -> frozenset[E]:
        return NamedSet(
            self._table.terms(self._entities[ids(positions)].tolist()), entities_of(self._names, self._kind)
        )


def _unpickled(names: Names, entities: Ids, order: Hierarchy, provenance: Provenance) -> Taxonomy[Any]:
    return Taxonomy(names.table, names, entities, order, provenance)
