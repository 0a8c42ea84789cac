"""Proves that a subsumption holds in all finite models, by reversing cycles.

If every A has an r in B, and no B is the r of two As, there are at least as many Bs as As. Around a cycle of such
steps all the classes are equally large, so in a finite model each step is one to one and onto, and holds backwards too
(Cosmadakis, Kanellakis and Vardi, 1990; Ibáñez-García, Lutz and Schneider, "Finite Model Reasoning in Horn Description
Logics", 2014). This is sound for any classes. Those tried come from where the tableau's graph repeats itself.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from surnia import model as m
from surnia.dl.traced_search import Findings, Outcome, TracedSearch
from surnia.explain.countermodel.completion_graph import CompletionGraph
from surnia.model.arrays import Ids, ids
from surnia.model.probes import Subsumption
from surnia.model.roles import RoleHierarchy
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor
from surnia.profiles.cycles import components

_MOST_CLASSES, _MOST_ROLES = 12, 8
_EFFORT = 400  # for each round of questions


def reversed_cycles(
    table: TermTable, traced: TracedSearch, found: Findings, graph: CompletionGraph, monitor: Monitor
) -> Ids:
    """Axioms that are true in every finite model of the search's axioms."""
    on_cycles = dict.fromkeys(graph.blockers.values())
    for element, blocker in graph.blockers.items():
        while (element := graph.parents.get(element, -1)) > blocker:
            on_cycles[element] = None
    hierarchy, top = RoleHierarchy(table, traced.axioms), table.intern(m.THING)
    used = [role for x, role, y in graph.links if {x, y} & on_cycles.keys()]
    above = dict.fromkeys(each for role in used for each in sorted(hierarchy.supers(role)))
    simple = [each for role in above if role not in hierarchy.non_simple for each in (role, hierarchy.inverse(role))]
    labels: dict[int, list[int]] = {element: [] for element in on_cycles}
    # The state of an automaton has no expression, but the restriction that it comes from is a good guess.
    source_of = {filler: atom for atom, _, filler in traced.clauses.universals.tolist()[::-1] if atom != filler}
    for element, atom in found.facts.tolist():
        meaning = traced.glossary.meaning(atom) or traced.glossary.meaning(source_of.get(atom, atom))
        if element in labels and meaning:
            labels[element].append(meaning)
    parts = sorted({each for label in labels.values() for each in label}, key=table.tag_of)  # names first
    wholes = [table.make(m.ObjectIntersectionOf, *label) for label in labels.values()]
    classes = list(dict.fromkeys([top, *wholes[: _MOST_CLASSES // 3], *parts]))[:_MOST_CLASSES]

    def onto(a: int, role: int, b: int) -> Subsumption:
        return Subsumption(a, table.make(m.ObjectSomeValuesFrom, role, b))

    def unique(a: int, role: int, b: int) -> Subsumption:
        return Subsumption(a, table.make(m.ObjectMaxCardinality, table.text("1"), role, b))

    steps = list(product(classes, list(dict.fromkeys(simple))[:_MOST_ROLES], classes))
    known = proved(table, traced.axioms, [onto(*step) for step in steps], monitor)
    steps = [(b, hierarchy.inverse(role), a) for a, role, b in steps if onto(a, role, b) in known]
    known = proved(table, traced.axioms, [unique(*step) for step in steps], monitor)
    steps = [step for step in steps if unique(*step) in known]
    component = components((b, a) for b, _, a in steps)
    cyclic = [(b, back, a) for b, back, a in steps if component[a] == component[b]]
    gained = [each for b, back, a in cyclic for each in (onto(b, back, a), unique(a, hierarchy.inverse(back), b))]
    return ids([table.make(m.SubClassOf, sub, sup) for sub, sup, _ in gained])


def proved(table: TermTable, axioms: Ids, questions: Sequence[Subsumption], monitor: Monitor) -> set[Subsumption]:
    """Those of some questions, with the same `given`, that are shown to hold within a fixed effort."""
    if not questions:
        return set()
    traced, left, found = TracedSearch(table, axioms, questions, ids(), monitor), _EFFORT, set()
    for question in questions:
        if left > 0:
            outcome, spent = traced.search(question, max(_EFFORT // len(questions), 3))[:2]
            left -= spent
            if outcome is Outcome.NO_MODEL:
                found.add(question)
    return found
