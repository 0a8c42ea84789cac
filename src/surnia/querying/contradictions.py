"""Checks the data against the OWL 2 QL axioms, and names the rows of a contradiction."""

from __future__ import annotations

from collections.abc import Iterable

from surnia.errors import InconsistentOntologyError
from surnia.mappings.assertions import Assertion
from surnia.model.arrays import ids
from surnia.model.names import Names
from surnia.model.reason import Reason
from surnia.ql.consistency import Violation, violations
from surnia.ql.rewriting import VirtualGraph
from surnia.ql.type_sets import rows_of
from surnia.ql.unfolding import GRAPH, Unfolding
from surnia.reasoning.planner.queries import QueryPlanner
from surnia.sql import terms as rdf

_MOST_GRAPHS = 100  # that are checked one by one
_UNCHECKED = f"the named graphs contradict the ontology when taken together, and only {_MOST_GRAPHS} were checked alone"


def require_consistency(
    planner: QueryPlanner, graph: VirtualGraph, *, strictly: bool = False, named: bool = False
) -> tuple[list[str], list[Reason]]:
    """Raise InconsistentOntologyError, or give warnings and reasons.

    With a mapping, and unless `strictly`, a literal that only has the wrong datatype for a range is a warning.
    With `named`, the named graphs are checked too, and the reasons say if some were not.
    """
    mapped, names, unchecked = planner.mapped, planner.kb.names, list[Reason]()
    with planner.monitor.phase("checking"):
        found = mapped.derived((violations, graph), lambda: violations(graph.default.unfolding))
        if named:
            in_graphs, unchecked = mapped.derived((_in_named_graphs, graph), lambda: _in_named_graphs(graph))
            found = found + in_graphs
    if any(strictly or not mapped.data.mappings or not each.mistyped for each in found):
        lines = (f"  {line}" for each in found for line in _explained(each, names))
        error = InconsistentOntologyError("\n".join(["the data contradicts the ontology", *lines]))
        error.individuals = found[0].individuals
        raise error
    return ["a contradiction: " + "\n".join(_explained(each, names)) for each in found], unchecked


def _in_named_graphs(graph: VirtualGraph) -> tuple[list[Violation], list[Reason]]:
    """Each has the axioms, and no other's triples. If all together contradict nothing, none does alone."""

    def of(assertions: Iterable[Assertion]) -> list[Violation]:
        plain = [each._replace(graph=None) for each in assertions if not each.rows.is_impossible]
        return violations(Unfolding(graph.tbox, plain, None, graph.database)) if plain else []

    named = [(each, each.graph) for each in graph.assertions if each.graph]
    together = of(each for each, _ in named)
    if all(each.mistyped for each in together):  # each rests on one row, and so on one graph
        return together, []
    names = [name for (name,) in rows_of(graph.database, graph.named.graphs(GRAPH), [GRAPH], _MOST_GRAPHS + 1) if name]
    for name in names[:_MOST_GRAPHS]:
        found = of(each._replace(rows=each.rows.where(rdf.same_term(own, rdf.constant(name)))) for each, own in named)
        if not all(each.mistyped for each in found):
            return [each._replace(cause=f"in the graph <{name.text}>, {each.cause}") for each in found], []
    return [each for each in together if each.mistyped], [Reason(_UNCHECKED)] if len(names) > _MOST_GRAPHS else []


def _explained(violation: Violation, names: Names) -> list[str]:
    lines = [violation.cause, *(f"  from {row}" for row in dict.fromkeys(violation.rows))]
    if violation.axiom is not None:
        from surnia.formats.manchester.rendering import namer, render

        (reason,) = names.store.reasons_for(ids([violation.axiom]), [""])
        assert reason.axiom is not None
        lines.append(f"  against {': '.join(filter(None, (reason.place, render(reason.axiom, namer(names)))))}")
    return lines
