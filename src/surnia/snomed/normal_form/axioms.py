"""The necessary normal form as OWL: an inclusion for each parent and for each group."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from surnia import model as m
from surnia.model.arrays import Ids, joined
from surnia.model.store import AxiomStore
from surnia.snomed.normal_form.attributes import NecessaryGroups
from surnia.snomed.normal_form.definitions import ROLE_GROUP, Kind

_KINDS = (m.SubClassOf, m.SubObjectPropertyOf, m.SubDataPropertyOf, m.SubAnnotationPropertyOf)


class Inclusions(NamedTuple):
    """What the axioms are made of, when they are asked for."""

    store: AxiomStore
    entities: Sequence[Ids]  # of four hierarchies: the classes, and the object, data and annotation properties
    links: Sequence[tuple[Ids, Ids]]  # of the same: the positions of children, and of their parents
    necessary: NecessaryGroups

    def axioms(self) -> Ids:
        table, (attributes, members, kinds, concepts, groups) = self.store.table, self.necessary
        parts, sizes = attributes.terms[members.members], members.lengths
        expressions, are_several, are_grouped = parts[members.starts[:-1]], sizes > 1, kinds != Kind.UNGROUPED
        conjuncts = parts[are_several.repeat(sizes)]
        expressions[are_several] = table.add_lists(m.ObjectIntersectionOf.TAG, sizes[are_several], conjuncts)
        role_group = table.intern(ROLE_GROUP)
        expressions[are_grouped] = table.make_all(m.ObjectSomeValuesFrom, role_group, expressions[are_grouped])
        hierarchies = zip(_KINDS, self.entities, self.links, strict=True)
        return joined(
            *(table.make_all(m.Declaration, each[2:]) for each in self.entities),
            *(table.make_all(kind, each[children], each[parents]) for kind, each, (children, parents) in hierarchies),
            table.make_all(m.SubClassOf, self.entities[0][concepts], expressions[groups]),
        )

    def __reduce__(self) -> tuple[Any, ...]:
        renamed, attributes = self.store.ids_when_pickled, self.necessary.attributes
        necessary = self.necessary._replace(attributes=attributes._replace(terms=renamed(attributes.terms)))
        return Inclusions, (self.store, list(map(renamed, self.entities)), self.links, necessary)
