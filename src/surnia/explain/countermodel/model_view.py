"""A counter-model with names for its elements, and the part of it that is worth showing."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from itertools import chain
from typing import Any, NamedTuple

from surnia import model as m
from surnia.explain.countermodel.completion_graph import CompletionGraph, closure, is_internal
from surnia.explain.countermodel.search import CounterModel
from surnia.explain.presentation import fresh_names
from surnia.formats.manchester.rendering import namer
from surnia.logic.semantics import Checker
from surnia.logic.text import NAMESPACE
from surnia.model.arrays import Ids, ids
from surnia.model.names import Names
from surnia.model.roles import RoleHierarchy, reachable
from surnia.model.table import TermTable

_WHOLE = 6  # a model of so few elements is shown whole
_MOST_SHOWN = 12
_MOST_LINKS = 12  # of one element
_MOST_COMPARED = 100  # links, in search of those that others imply


class Element(NamedTuple):
    synonyms: list[m.NamedIndividual]  # its names in the ontology, but for the first
    specific: list[m.Class]
    general: list[m.Class]  # which the specific ones are stated to be
    links: list[tuple[m.ObjectProperty, int]]  # but for those that others imply
    values: list[tuple[m.DataProperty, m.Literal | None]]


class ModelView:
    """Elements are those of the completion graph. It holds no ids of terms, which would differ in a pickled copy."""

    def __init__(self, found: CounterModel, axiom: m.Axiom, names: Names) -> None:
        table, graph, structure, term = names.table, found.graph, found.structure, names.table.term
        self.finite, self.only_infinite, self.unmet = found.finite, found.only_infinite, found.unmet
        self.blockers, self.lacking = graph.blockers, table.terms(_lacking(table, found))
        self.sub, self.sup, self.assumes = *table.terms(found.question[:2]), bool(found.question.given)

        named, fresh = defaultdict[int, list[int]](list), []  # a rule or a key fails of the fresh individuals
        for each in table.only(ids(list(graph.individuals)), m.NamedIndividual).tolist():
            if is_internal(table, each):
                fresh.append(graph.individuals[each])
            else:
                named[graph.individuals[each]].append(each)
        asked = table.subterms(table.bare(ids([table.intern(axiom)])))
        mentioned = [graph.individuals[each] for each in table.only(asked, m.NamedIndividual).tolist()]
        first = fresh if isinstance(axiom, m.HasKey | m.DLSafeRule) else [graph.subject]
        first = first + mentioned if isinstance(axiom, m.Assertion) else first
        self.witnesses = [each for each in dict.fromkeys(first) if each in graph.classes]
        shown = _nearest(graph, [*self.witnesses, *mentioned], named)
        spell, unused = namer(names), fresh_names(names)
        self.names = {
            x: spell(term(named[x][0])) if x in named else next(unused) for x in dict.fromkeys([*shown, *graph.classes])
        }

        links, told = _links(table, found, shown), _told_subsumers(table, found.module)
        position, self.shown = {x: at for at, x in enumerate(graph.classes)}, dict[int, Element]()
        for x in shown:
            above = {
                cls: reachable([cls], told) for cls, members in structure.classes.items() if position[x] in members
            }
            general = {other for cls in above for other in above[cls] if other in above and cls not in above[other]}
            own = sorted(above, key=lambda cls: (cls not in asked, -len(above[cls])))
            self.shown[x] = Element(
                table.terms(named.get(x, [])[1:]),
                table.terms(each for each in own if each not in general),
                table.terms(each for each in own if each in general),
                [(term(role), y) for source, role, y in links if source == x],
                [(term(role), term(y) if y >= 0 else None) for source, role, y in graph.values if source == x],
            )

        def public(meanings: Mapping[int, Any]) -> dict[Any, Any]:
            kept = [each for each in meanings if not is_internal(table, each)]
            return dict(zip(table.terms(kept), map(meanings.get, kept), strict=True))

        self._by_position = [self.names[x] for x in graph.classes]
        self._classes, self._roles = public(structure.classes), public(structure.object_properties)
        self._values = {p: [(x, term(y)) for x, y in pairs] for p, pairs in public(structure.data_properties).items()}
        self._individuals = {name: self._by_position[x] for name, x in public(structure.individuals).items()}
        self._individuals |= {m.NamedIndividual(NAMESPACE + self.names[x]): self.names[x] for x in fresh}

    def extensions(self) -> dict[str, Any]:
        """The arguments for an Interpretation."""
        names = self._by_position
        return {
            "domain": list(self.names.values()),
            "classes": {cls: [names[x] for x in members] for cls, members in self._classes.items() if members},
            "object_properties": {r: [(names[x], names[y]) for x, y in pairs] for r, pairs in self._roles.items()},
            "data_properties": {p: [(names[x], value) for x, value in pairs] for p, pairs in self._values.items()},
            "individuals": self._individuals,
        }

    def as_json(self) -> dict[str, Any]:
        content = self.extensions()
        content["classes"] = {cls.iri: sorted(members) for cls, members in content["classes"].items()}
        for key in ("object_properties", "data_properties"):
            content[key] = {r.iri: sorted(map(list, {(x, str(y)) for x, y in p})) for r, p in content[key].items()}
        content["individuals"] = {getattr(each, "iri", str(each)): x for each, x in content["individuals"].items()}
        if not self.finite:
            content["repeats"] = {self.names[x]: self.names[y] for x, y in self.blockers.items()}
        return content


def _nearest(graph: CompletionGraph, starts: list[int], named: Mapping[int, object]) -> list[int]:
    """The elements to show: the starts, and then what they lead to."""
    order, onward = list(dict.fromkeys(starts or list(graph.classes)[:1])), defaultdict(list)
    for source, _, target in graph.links:
        onward[source].append(target)
    for source, _, target in graph.links:
        if graph.parents.get(source) == target or (target in order and source in named):
            onward[target].append(source)
    for element, blocker in graph.blockers.items():
        onward[element].append(blocker)
    for element in order:  # which grows meanwhile
        if len(order) < _MOST_SHOWN:
            order += [each for each in dict.fromkeys(onward[element]) if each not in order][:_MOST_LINKS]
    return list(dict.fromkeys([*order, *(graph.classes if len(graph.classes) <= _WHOLE else ())]))[:_MOST_SHOWN]


def _links(table: TermTable, found: CounterModel, shown: list[int]) -> list[tuple[int, int, int]]:
    """Those from the elements that are shown, leaving out those that others imply."""
    place, hierarchy = {element: at for at, element in enumerate(shown)}, RoleHierarchy(table, found.module)
    links = [link for link in found.graph.links if link[0] in place]
    kept = {(x, role, y): (place[x], role, place[y]) for x, role, y in links if y in place}
    implied, sources = set(), defaultdict[int, list[int]](list)
    for path, role, _ in hierarchy.chains:
        sources[role] += path
    roles = {role for _, role, _ in kept} | {*hierarchy.above, *sources, *chain(*sources.values())}
    for role in table.only(ids([*roles, *hierarchy.below]), m.ObjectPropertyExpression).tolist():
        sources[role] += [*hierarchy.below.get(role, ()), inverse := hierarchy.inverse(role)]
        sources[inverse].append(role)
    for link, (x, role, y) in list(kept.items())[_MOST_COMPARED::-1]:
        useful = reachable([role], sources)
        others = [each for other, each in kept.items() if each[1] in useful and other not in implied and other != link]
        if others and (pairs := closure(table, hierarchy, others, len(place)).get(role)) and y in pairs(x):
            implied.add(link)
    return [link for link in links if link not in implied]


def _told_subsumers(table: TermTable, axioms: Ids) -> dict[int, list[int]]:
    above = defaultdict[int, list[int]](list)
    for axiom in table.only(axioms, m.SubClassOf, m.EquivalentClasses).tolist():
        sides = table.arguments_of(axiom)
        for sub in sides[:1] if table.constructor(axiom) is m.SubClassOf else sides:
            if table.constructor(sub) is m.Class:
                above[sub] += (part for side in sides for part in _conjuncts(table, side))
    return above


def _lacking(table: TermTable, found: CounterModel) -> list[int]:
    """The parts of the superclass, or of its definition, that the witness is not in."""
    sup, graph = found.question.sup, found.graph
    if not found.finite or found.question.given or not issubclass(table.constructor(sup), m.ClassExpression):
        return []
    equivalences = map(table.arguments_of, table.only(found.module, m.EquivalentClasses).tolist())
    wholes = [sup, *(side for sides in equivalences if sup in sides for side in sides)]
    parts = dict.fromkeys(part for whole in wholes for part in _conjuncts(table, whole) if part != sup)
    checker, position = Checker(table, found.structure), list(graph.classes).index(graph.subject)
    return [part for part in parts if position not in checker.extension(part)]


def _conjuncts(table: TermTable, term: int) -> list[int]:
    return table.arguments_of(term) if table.constructor(term) is m.ObjectIntersectionOf else [term]
