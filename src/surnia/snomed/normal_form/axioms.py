"""The necessary normal form as OWL: an inclusion for each parent and for each group."""

from __future__ import annotations

from collections.abc import Sequence

from surnia import model as m
from surnia.model.arrays import Ids, joined
from surnia.model.table import TermTable
from surnia.snomed.normal_form.attributes import NecessaryGroups
from surnia.snomed.normal_form.definitions import ROLE_GROUP, Kind

_INCLUSIONS = (m.SubClassOf, m.SubObjectPropertyOf, m.SubDataPropertyOf, m.SubAnnotationPropertyOf)


def axioms_of(
    table: TermTable, entities: Sequence[Ids], links: Sequence[tuple[Ids, Ids]], necessary: NecessaryGroups
) -> Ids:
    """`entities` and `links` are those of four hierarchies: classes, and object, data and annotation properties."""
    attributes, members, kinds, concepts, groups = necessary
    parts = attributes.terms[members.members]
    expressions, are_several = parts[members.starts[:-1]], members.lengths > 1
    conjuncts = parts[are_several.repeat(members.lengths)]
    expressions[are_several] = table.add_lists(m.ObjectIntersectionOf.TAG, members.lengths[are_several], conjuncts)
    are_grouped = kinds != Kind.UNGROUPED
    expressions[are_grouped] = table.make_all(
        m.ObjectSomeValuesFrom, table.intern(ROLE_GROUP), expressions[are_grouped]
    )
    hierarchies = zip(_INCLUSIONS, entities, links, strict=True)
    return joined(
        *(table.make_all(m.Declaration, each[2:]) for each in entities),
        *(table.make_all(kind, each[children], each[parents]) for kind, each, (children, parents) in hierarchies),
        table.make_all(m.SubClassOf, entities[0][concepts], expressions[groups]),
    )
