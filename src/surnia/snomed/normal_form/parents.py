"""The is-a rows: from each concept to its direct parents, among the classes or among the properties of one kind."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property

import numpy as np

from surnia import model as m
from surnia.errors import InputError
from surnia.model.arrays import Ids, Lists, Numbers, distinct, first_positions, ids, is_among, joined, where
from surnia.model.hierarchy import BOTTOM, TOP, Hierarchy
from surnia.model.roles import reachable
from surnia.model.store import AxiomStore
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor
from surnia.snomed.concepts import identifiers_of
from surnia.snomed.identifiers import IS_A, NAMESPACE
from surnia.snomed.normal_form.published import Published
from surnia.snomed.normal_form.rows import Rows


class ConceptHierarchy:
    """A hierarchy without unsatisfiable entities, of which all but the top and the bottom are concepts."""

    def __init__(self, table: TermTable, hierarchy: Hierarchy) -> None:
        self.hierarchy = hierarchy
        self.identifiers = np.concatenate([np.zeros(2, np.int64), identifiers_of(table, hierarchy.entities[2:])])
        """By position."""
        if len(others := hierarchy.entities[self.identifiers < 0]):
            cause = f"there is no normal form, as <{min(table.strings(others))}> is not a SNOMED CT concept"
            raise InputError(cause, hint=f"the IRI of a concept is {NAMESPACE} and its identifier")
        self.ascending = ids(np.argsort(self.identifiers, kind="stable")[2:])
        """The positions of the concepts, in the order of their identifiers."""

    def links(self, published: Published) -> tuple[Ids, Ids]:
        """Children and their parents. Of equivalent concepts one has the parents, and is the parent of the others."""
        node, representative, concepts = self.hierarchy.node, self._representatives(published), self.ascending
        leads = representative[node[concepts]] == concepts
        owners, parents = self.hierarchy.parents.pairs(node[concepts[leads]])
        children = joined(concepts[leads][owners], concepts[~leads])
        parents = representative[joined(parents, node[concepts[~leads]])]
        children, parents = children[parents != TOP], parents[parents != TOP]
        rank = np.zeros(len(node), dtype=np.int64)
        rank[concepts] = np.arange(len(concepts))
        order = np.argsort(rank[children] << 32 | rank[parents], kind="stable")
        return children[order], parents[order]

    def rows(self, links: tuple[Ids, Ids]) -> Rows:
        return Rows.new(self.identifiers[links[0]], IS_A, self.identifiers[links[1]])

    @cached_property
    def equivalents(self) -> list[Ids]:
        """The positions in each set of two or more equivalent concepts, in the order of their identifiers."""
        nodes, size = self.hierarchy.node[self.ascending], len(self.identifiers)
        are_shared = np.bincount(nodes, minlength=size)[nodes] > 1
        members = Lists.grouped(nodes[are_shared], self.ascending[are_shared], size)
        return [members.of(node) for node in where(members.lengths > 0).tolist()]

    def _representatives(self, published: Published) -> Ids:
        """By node. The choice changes the fewest rows, and so is made again on a release that has its result."""
        node, identifiers, rows = self.hierarchy.node, self.identifiers, published.rows
        concepts = self.ascending[::-1]
        representative = np.full(len(node), TOP, dtype=np.int32)
        representative[node[concepts]] = concepts
        if self.equivalents:
            members = joined(*self.equivalents)
            node_of = dict(zip(identifiers[members].tolist(), node[members].tolist(), strict=True))
            rows = rows.at(rows.active & (rows.type == IS_A) & is_among(rows.source, identifiers[members]))
            pairs = zip(rows.source.tolist(), rows.target.tolist(), strict=True)
            inside: Numbers = rows.source[where(np.array([node_of.get(b) == node_of[a] for a, b in pairs]))]
            is_inactive, is_child, is_placed = (
                is_among(identifiers[members], each) for each in (published.inactive_concepts, inside, rows.source)
            )
            members = members[np.lexsort((~is_placed, is_child, is_inactive))]
            chosen = members[first_positions(node[members])]
            representative[node[chosen]] = chosen
        return representative


def annotation_hierarchy(store: AxiomStore, monitor: Monitor) -> Hierarchy:
    """Of the annotation properties that are concepts. It is the stated one, as no engine reasons about them."""
    table, stated = store.table, defaultdict[int, list[int]](list)
    for sub, sup in map(table.arguments_of, store.of(m.SubAnnotationPropertyOf).tolist()):
        stated[sub].append(sup)
    entities = distinct(table.all_arguments(store.of(m.SubAnnotationPropertyOf))[1])
    concepts = entities[identifiers_of(table, entities) > 0].tolist()
    position = {each: number for number, each in enumerate(concepts, 2)}
    above = [[TOP, *(position[sup] for sup in reachable([each], stated) if sup in position)] for each in concepts]
    return Hierarchy.reduced(joined([-1, -1], concepts), Lists.from_lists([[BOTTOM], [TOP], *above]), monitor)
