"""From the graph that the tableau ends with to an interpretation.

The graph has only the links that something asked for, and lacks the classes that are mere abbreviations. Both follow.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from functools import reduce
from graphlib import TopologicalSorter
from typing import Any, NamedTuple

from surnia import model as m
from surnia.dl.traced_search import Findings, TracedSearch
from surnia.explain.countermodel.values import Condition, choose_values
from surnia.logic.relations import Relation
from surnia.logic.semantics import Checker, Structure, datatype_definitions
from surnia.model.roles import RoleHierarchy
from surnia.model.table import TermTable

Link = tuple[int, int, int]


class CompletionGraph(NamedTuple):
    """Elements are the numbers of nodes, and all else is a term."""

    subject: int
    classes: Mapping[int, list[int]]  # of every element, oldest first
    links: list[Link]  # by named object properties
    values: list[Link]  # an element, a data property, and a literal or -1 if none was found
    individuals: Mapping[int, int]
    parents: Mapping[int, int]  # of the elements that were made for another's sake
    blockers: Mapping[int, int]  # the blocked elements, each with the one that it continues like

    def replaced(self, changes: Mapping[int, int | None]) -> CompletionGraph:
        """With some elements replaced by others, or by None left out."""
        new: Any = {element: changes.get(element, element) for element in self.classes}
        links = ((new[x], role, new[y]) for x, role, y in self.links)
        return self._replace(
            classes={element: classes for element, classes in self.classes.items() if element not in changes},
            links=[link for link in dict.fromkeys(links) if None not in link],
            values=[value for value in self.values if value[0] not in changes],
            individuals={term: x for term, x in self.individuals.items() if x not in changes},
            blockers={x: y for x, y in self.blockers.items() if x not in changes},
        )


def is_internal(table: TermTable, term: int) -> bool:
    return table.string(term).startswith("\0")


class ModelExtractor:
    def __init__(self, table: TermTable, traced: TracedSearch) -> None:
        self._table, self._glossary = table, traced.glossary
        self._datatypes = datatype_definitions(table, traced.axioms)
        self._hierarchy = RoleHierarchy(table, traced.axioms)
        abbreviations = self._glossary.abbreviations

        def used(kind: type[m.Term], values: list[Any], term: int) -> frozenset[int]:
            parts = [part for value in values for part in (value if isinstance(value, list) else [value])]
            return frozenset(abbreviations.keys() & {term}).union(*(p for p in parts if isinstance(p, frozenset)))

        uses = dict(zip(abbreviations, table.evaluate(abbreviations.values(), used), strict=True))
        self._abbreviations = [(name, abbreviations[name]) for name in TopologicalSorter(uses).static_order()]

    def graph(self, found: Findings) -> CompletionGraph:
        table, glossary, nodes = self._table, self._glossary, found.nodes.tolist()

        def current(node: int) -> int:
            while node >= 0 and nodes[node][0] != node:
                node = nodes[node][0]
            return node

        alive = [node for node, (now, _, _, blocker) in enumerate(nodes) if now == node and blocker >= -1]
        classes: dict[int, list[int]] = {node: [] for node in alive if not nodes[node][2]}
        conditions: dict[int, list[Condition]] = {node: [] for node in alive if nodes[node][2]}
        leaves = {atom: leaf for atom in set(found.facts[:, 1].tolist()) if (leaf := glossary.leaf(atom))}
        names = {
            atom: term for atom, (term, negated) in leaves.items() if table.constructor(term) is m.Class and not negated
        }
        names = {atom: term for atom, term in names.items() if not is_internal(table, term)}
        for node, atom in found.facts.tolist():
            if atom in names and node in classes:
                classes[node].append(names[atom])
            elif atom in leaves and node in conditions:
                conditions[node].append(leaves[atom])
        groups = defaultdict(list)
        for node, group in found.groups.tolist():
            if node in conditions:
                groups[group].append(node)
        literals = choose_values(table, self._datatypes, conditions, list(groups.values())) or {}
        edges = [(x, glossary.role(role), y) for x, role, y in found.edges.tolist() if x in classes]
        edges = [edge for edge in dict.fromkeys(edges) if not is_internal(table, edge[1])]
        # A question may speak of a value by a property of its own, below those that it is about.
        values = [
            (x, above, literals.get(y, -1))
            for x, role, y in found.edges.tolist()
            if x in classes and y in conditions
            for above in self._public(glossary.role(role))
        ]
        return CompletionGraph(
            current(found.subject),
            classes,
            [edge for edge in edges if edge[2] in classes],
            list(dict.fromkeys(values)),
            {term: current(node) for node, term in enumerate(glossary.individuals)},
            {node: current(nodes[node][1]) for node in classes if nodes[node][1] >= 0},
            {node: nodes[node][3] for node in classes if nodes[node][3] >= 0},
        )

    def _public(self, role: int) -> list[int]:
        return list(self._hierarchy.above.get(role, ())) if is_internal(self._table, role) else [role]

    def structure(self, graph: CompletionGraph) -> Structure:
        """Its elements are the positions in `graph.classes`."""
        table, number = self._table, {element: at for at, element in enumerate(graph.classes)}
        members, values = defaultdict(set), defaultdict(list)
        for element, own in graph.classes.items():
            for each in own:
                members[each].add(number[element])
        top = table.intern(m.TOP_DATA_PROPERTY)
        for element, role, literal in graph.values:
            for above in self._hierarchy.supers(role) - {top} if literal >= 0 else ():
                values[above].append((number[element], literal))
        classes = {each: frozenset(found) for each, found in members.items()}
        links = [(number[x], role, number[y]) for x, role, y in graph.links]
        roles = closure(table, self._hierarchy, links, len(number))
        individuals = {term: number[element] for term, element in graph.individuals.items()}
        structure = Structure(len(number), classes, roles, dict(values), individuals, self._datatypes)
        checker = Checker(table, structure)
        for name, definition in self._abbreviations:
            classes[name] = checker.define(name, definition)
        return structure


def closure(table: TermTable, hierarchy: RoleHierarchy, links: list[Link], size: int) -> dict[int, Relation]:
    """The least relations that have these links, and satisfy the inclusions and chains of properties."""
    nothing = Relation({})
    relations: dict[int, Relation] = {}

    def get(role: int) -> Relation:
        if table.constructor(role) is m.ObjectInverseOf:
            return relations.get(hierarchy.inverse(role), nothing).inverse
        return relations.get(role, nothing)

    def add(role: int, pairs: Relation) -> bool:
        if pairs <= get(role):
            return False
        for above in hierarchy.supers(role):
            inverted = table.constructor(above) is m.ObjectInverseOf
            named, more = (hierarchy.inverse(above), pairs.inverse) if inverted else (above, pairs)
            relations[named] = relations[named] | more if named in relations else more
        return True

    add(top := table.intern(m.TOP_OBJECT_PROPERTY), Relation.total(frozenset(range(size))))
    by_role = defaultdict(list)
    for x, role, y in links:
        by_role[role].append((x, y))
    for role, pairs in by_role.items():
        add(role, Relation.of(pairs))
    while sum(add(implied, reduce(Relation.then, map(get, path))) for path, implied, _ in hierarchy.chains):
        pass
    del relations[top]
    return relations
