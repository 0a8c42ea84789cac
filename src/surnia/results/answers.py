"""The answers to questions about one expression or individual."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Lists, ids, is_among, joined
from surnia.model.hierarchy import BOTTOM
from surnia.model.named_set import NamedSet, Resolver, entities_of
from surnia.model.names import Names
from surnia.results.columns import Columns, Tabular, labels, languages, ranks, strings, texts
from surnia.results.result import Provenance, Result
from surnia.results.taxonomy import Taxonomy

T = TypeVar("T", bound=m.Term)

SETS = ("equivalents", "parents", "children", "ancestors", "descendants", "instances", "direct_instances")
"""Those of an answer."""


class ResultSet(Result, Tabular, NamedSet[T]):
    """A set of entities or literals that also says whether it is complete. It iterates in sorted order."""

    names: Names

    def __new__(cls, members: Iterable[T], resolve: Resolver, provenance: Provenance, names: Names) -> Self:
        made = super().__new__(cls, members, resolve)
        made.provenance, made.names = provenance, names
        return made

    def __iter__(self) -> Iterator[T]:
        return iter(sorted(super().__iter__(), key=lambda member: getattr(member, "iri", None) or str(member)))

    def __repr__(self) -> str:
        shown = [str(member) for member, _ in zip(self, range(5), strict=False)]
        return self._described("{" + ", ".join(shown + [f"... {len(self):,} in all"] * (len(self) > 5)) + "}")

    def _repr_html_(self) -> str:
        from surnia.results import notebook

        return notebook.of_set(self, self, self.names)

    def columns(self) -> Columns:
        table = self.names.table
        members = table.intern_all(super().__iter__())
        literals = table.are(members, m.Literal)
        datatypes, tags = np.full((2, len(members)), None)
        datatypes[literals] = strings(table, table.argument(members[literals], 1))
        tags[literals] = languages(table, members[literals])
        columns = {
            "value": strings(table, members),
            "label": strings(table, ids(np.where(literals, -1, self.names.labels(members)))),
            "datatype": datatypes,
            "language": tags,
        }
        order = np.argsort(ranks(table, members))
        return {name: column[order] for name, column in columns.items()}


class Answer(Result, Tabular):
    """Where a class expression lies among the named classes, and its instances. Each set is made when it is first read.

    As in a taxonomy, the classes above and below are strictly so, and those below leave out the unsatisfiable.
    """

    def __init__(
        self,
        taxonomy: Taxonomy[m.Class],
        above: Ids | None,
        below: Ids,
        instances: Ids,
        types: Lists,
        provenance: Provenance,
    ) -> None:
        """`above` is None if the expression is unsatisfiable. `types` has the classes of each instance."""
        self._taxonomy, self.names, self.provenance = taxonomy, taxonomy.names, provenance
        self._above, self._below, self._instances, self._types = above, below, instances, types

    def __reduce__(self) -> tuple[Any, ...]:
        copied = self.names.store.ids_when_pickled
        above, types = (
            None if self._above is None else copied(self._above),
            self._types._replace(members=copied(self._types.members)),
        )
        return Answer, (self._taxonomy, above, copied(self._below), copied(self._instances), types, self.provenance)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Answer) and self._content == other._content

    def __hash__(self) -> int:
        return hash(self._content)

    @property
    def satisfiable(self) -> bool:
        """Whether it may have an instance."""
        return self._above is not None

    @cached_property
    def equivalents(self) -> frozenset[m.Class]:
        """The classes with the same instances."""
        return self._taxonomy.at(self._places.equal)

    @cached_property
    def parents(self) -> frozenset[m.Class]:
        """The classes directly above."""
        return self._taxonomy.at(self._parents)

    @cached_property
    def children(self) -> frozenset[m.Class]:
        """The classes directly below."""
        return self._taxonomy.at(self._children)

    @cached_property
    def ancestors(self) -> frozenset[m.Class]:
        """All classes above."""
        return self._taxonomy.at(self._places.above)

    @cached_property
    def descendants(self) -> frozenset[m.Class]:
        """All classes below."""
        return self._taxonomy.at(self._places.below)

    @cached_property
    def instances(self) -> frozenset[m.NamedIndividual]:
        """The named individuals that must be in it."""
        return self._individuals(self._instances)

    @cached_property
    def direct_instances(self) -> frozenset[m.NamedIndividual]:
        """Those of them that are in no class below."""
        return self._individuals(self._direct_instances)

    def columns(self) -> Columns:
        above, equal, below = self._places
        classes = (
            self._taxonomy.hierarchy.entities[each] for each in (equal, self._parents, self._children, above, below)
        )
        sets = [*classes, self._instances, self._direct_instances]
        members, which = joined(*sets), np.repeat(np.arange(len(SETS)), [len(each) for each in sets])
        members = members[np.lexsort((ranks(self.names.table, members), which))]
        iris = strings(self.names.table, members)
        return {"set": texts(SETS)[which], "iri": iris, "label": labels(self.names, members)}

    def __repr__(self) -> str:
        counts = f"{len(self._places.above):,} ancestors, {len(self._places.below):,} descendants"
        return self._described(f"{counts}, {len(self._instances):,} instances" if self.satisfiable else "unsatisfiable")

    def _repr_html_(self) -> str:
        from surnia.results import notebook

        state = "Unsatisfiable" if not self.satisfiable else "Satisfiable" if self.complete else "Not proved empty"
        return notebook.of_sets(self, state, {name.replace("_", " "): getattr(self, name) for name in SETS}, self.names)

    @cached_property
    def _places(self) -> _Places:
        hierarchy = self._taxonomy.hierarchy
        if self._above is None:
            return _Places(hierarchy.at_or_above(BOTTOM), hierarchy.members_of(ids([BOTTOM])), ids())
        above, below = hierarchy.positions(self._above), hierarchy.positions(self._below)
        below = below[hierarchy.node[below] != BOTTOM]
        is_equal = is_among(below, above)
        return _Places(above[~is_among(above, below[is_equal])], below[is_equal], below[~is_equal])

    @property
    def _parents(self) -> Ids:
        return self._taxonomy.hierarchy.most_specific(self._places.above)

    @property
    def _children(self) -> Ids:
        return self._taxonomy.hierarchy.most_general(self._places.below)

    @property
    def _direct_instances(self) -> Ids:
        owners, types = self._types.pairs(np.arange(len(self._instances), dtype=np.int32))
        lower = np.isin(types, self._taxonomy.hierarchy.entities[self._places.below])
        return np.delete(self._instances, owners[lower])

    @property
    def _content(self) -> tuple[object, ...]:
        return self.equivalents, self.ancestors, self.descendants, self.instances, self.provenance

    def _individuals(self, terms: Ids) -> frozenset[m.NamedIndividual]:
        return NamedSet(self.names.table.terms(terms.tolist()), entities_of(self.names, m.NamedIndividual))


class _Places(NamedTuple):
    """Positions in the taxonomy."""

    above: Ids
    equal: Ids
    below: Ids
