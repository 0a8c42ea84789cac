"""A counter-model with names for its elements, and the part of it that is worth showing."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property
from itertools import chain, count
from typing import Any

from surnia import model as m
from surnia.explain.countermodel.completion_graph import closure, is_internal
from surnia.explain.countermodel.search import CounterModel
from surnia.formats.manchester.rendering import namer
from surnia.logic.semantics import Checker
from surnia.logic.text import NAMESPACE
from surnia.model.arrays import ids, joined, where
from surnia.model.names import Names
from surnia.model.roles import RoleHierarchy, reachable

_WHOLE = 6  # a model of so few elements is shown whole
_MOST_SHOWN = 12
_MOST_LINKS = 12  # of one element
_MOST_COMPARED = 100  # links, in search of those that others imply


class ModelView:
    """Elements are those of the graph. Entities are terms of the table."""

    def __init__(self, found: CounterModel, axiom: m.Axiom, names: Names) -> None:
        self.found, self._table, self._names, graph = found, names.table, names, found.graph
        table = names.table
        self._elements = list(graph.classes)
        self.individuals: dict[int, list[int]] = defaultdict(list)
        """The names that each element has in the ontology."""
        for term, element in graph.individuals.items():
            if table.constructor(term) is m.NamedIndividual and not is_internal(table, term):
                self.individuals[element].append(term)
        asked = where(table.inside(table.bare(ids([table.intern(axiom)]))))
        self._asked, mentioned = set(asked.tolist()), table.only(asked, m.NamedIndividual).tolist()
        self._fresh = [  # the individuals of which a rule or a key fails
            element
            for term, element in graph.individuals.items()
            if table.constructor(term) is m.NamedIndividual and is_internal(table, term)
        ]
        first = self._fresh if isinstance(axiom, m.HasKey | m.DLSafeRule) else [graph.subject]
        asserted = [graph.individuals[term] for term in mentioned if isinstance(axiom, m.Assertion)]
        self.witnesses = [each for each in dict.fromkeys([*first, *asserted]) if each in graph.classes]
        self._mentioned = [graph.individuals[term] for term in mentioned]

    def name(self, element: int) -> str:
        return self._element_names[element]

    @cached_property
    def _element_names(self) -> dict[int, str]:
        """An individual's own name; or x1, x2, ... in the order shown, passing over names that the ontology has."""
        spell = namer(self._names)
        fresh = (name for number in count(1) if not self._names.candidates(name := f"x{number}"))
        return {
            element: spell(self._table.term(own[0])) if (own := self.individuals.get(element)) else next(fresh)
            for element in dict.fromkeys([*self.shown, *self._elements])
        }

    @cached_property
    def links(self) -> dict[int, list[tuple[int, int]]]:
        """For each element that is shown, its properties and their values, leaving out those that others imply."""
        table, place = self._table, {element: at for at, element in enumerate(self.shown)}
        hierarchy, links = RoleHierarchy(table, self.found.module), self.found.graph.links
        kept = {(x, role, y): (place[x], role, place[y]) for x, role, y in links if x in place and y in place}
        implied, sources = set(), defaultdict[int, list[int]](list)
        for path, role, _ in hierarchy.chains:
            sources[role] += path
        roles = {role for _, role, _ in kept} | {*hierarchy.above, *sources, *chain(*sources.values())}
        for role in table.only(ids([*roles, *hierarchy.below]), m.ObjectPropertyExpression).tolist():
            sources[role] += hierarchy.below.get(role, ())
            sources[role].append(inverse := hierarchy.inverse(role))
            sources[inverse].append(role)
        for link, (x, role, y) in list(kept.items())[_MOST_COMPARED::-1]:
            useful = reachable([role], sources)
            others = [each for other, each in kept.items() if each[1] in useful and other not in implied]
            others.remove((x, role, y))
            if others and (found := closure(table, hierarchy, others, len(place)).get(role)) and y in found(x):
                implied.add(link)
        listed = defaultdict(list)
        for source, role, target in links:
            if source in place and (source, role, target) not in implied:
                listed[source].append((role, target))
        return listed

    @cached_property
    def shown(self) -> list[int]:
        """The witnesses, and then what they lead to, the nearest first."""
        graph, onward = self.found.graph, defaultdict(list)
        starts = dict.fromkeys([*self.witnesses, *self._mentioned] or self._elements[:1])
        for source, _, target in graph.links:
            onward[source].append(target)
        for source, _, target in graph.links:
            if graph.parents.get(source) == target or (target in starts and source in self.individuals):
                onward[target].append(source)
        for element, blocker in graph.blockers.items():
            onward[element].append(blocker)
        order = list(starts)
        for element in order:  # which grows meanwhile
            if len(order) < _MOST_SHOWN:
                order += [each for each in dict.fromkeys(onward[element]) if each not in order][:_MOST_LINKS]
        rest = self._elements if len(self._elements) <= _WHOLE else []
        return list(dict.fromkeys([*order, *rest]))[:_MOST_SHOWN]

    @cached_property
    def classes(self) -> dict[int, tuple[list[int], list[int]]]:
        """For each element that is shown, its most specific classes, and the others, which those are stated to be."""
        found = {}
        for element in self.shown:
            position = self._elements.index(element)
            own = [name for name, members in self.found.structure.classes.items() if position in members]
            above = {name: reachable([name], self._stated_above) for name in own}
            general = {other for name in own for other in above[name] if other in above and name not in above[other]}
            own.sort(key=lambda name: (name not in self._asked, -len(above[name])))
            found[element] = [each for each in own if each not in general], [each for each in own if each in general]
        return found

    @cached_property
    def _stated_above(self) -> dict[int, list[int]]:
        table, above = self._table, defaultdict[int, list[int]](list)
        for axiom in table.only(self.found.module, m.SubClassOf, m.EquivalentClasses).tolist():
            sides = table.arguments_of(axiom)
            for sub in sides[:1] if table.constructor(axiom) is m.SubClassOf else sides:
                if table.constructor(sub) is m.Class:
                    above[sub] += (part for side in sides for part in self._conjuncts(side))
        return above

    def _conjuncts(self, term: int) -> list[int]:
        return self._table.arguments_of(term) if self._table.constructor(term) is m.ObjectIntersectionOf else [term]

    def lacking(self) -> list[int]:
        """The parts of the superclass, or of its definition, that the witness is not in."""
        table, (_, sup, _), graph = self._table, self.found.question, self.found.graph
        if not self.found.finite or not issubclass(table.constructor(sup), m.ClassExpression):
            return []
        equivalences = map(table.arguments_of, table.only(self.found.module, m.EquivalentClasses).tolist())
        wholes = [sup, *(side for sides in equivalences if sup in sides for side in sides)]
        parts = [part for part in dict.fromkeys(joined(*map(self._conjuncts, wholes)).tolist()) if part != sup]
        checker, position = Checker(table, self.found.structure), self._elements.index(graph.subject)
        return [part for part in parts if position not in checker.extension(part)]

    def extensions(self) -> dict[str, Any]:
        """The arguments for an Interpretation."""
        table, structure, names = self._table, self.found.structure, list(map(self.name, self._elements))

        def public(entities: Any) -> dict[Any, Any]:
            return {table.term(term): found for term, found in entities.items() if not is_internal(table, term)}

        fresh = {m.NamedIndividual(NAMESPACE + self.name(each)): self.name(each) for each in self._fresh}
        return {
            "domain": list(self._element_names.values()),
            "classes": {name: [names[x] for x in found] for name, found in public(structure.classes).items() if found},
            "object_properties": {
                role: [(names[x], names[y]) for x, y in pairs]
                for role, pairs in public(structure.object_properties).items()
            },
            "data_properties": {
                role: [(names[x], table.term(value)) for x, value in pairs]
                for role, pairs in public(structure.data_properties).items()
            },
            "individuals": {name: names[x] for name, x in public(structure.individuals).items()} | fresh,
        }

    def as_json(self) -> dict[str, Any]:
        content = self.extensions()
        for key in ("object_properties", "data_properties"):
            content[key] = {role: {(x, str(y)) for x, y in pairs} for role, pairs in content[key].items()}
            content[key] = {role: list(map(list, pairs)) for role, pairs in content[key].items()}
        for key in ("classes", "object_properties", "data_properties"):
            content[key] = {entity.iri: sorted(members) for entity, members in content[key].items()}
        content["individuals"] = {getattr(each, "iri", str(each)): x for each, x in content["individuals"].items()}
        if not self.found.finite:
            content["repeats"] = {self.name(x): self.name(y) for x, y in self.found.graph.blockers.items()}
        return content
