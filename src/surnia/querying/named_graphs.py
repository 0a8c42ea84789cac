"""Contradictions in a mapping's named graphs. Each graph has the ontology's axioms, and no other graph's triples."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from surnia.mappings.assertions import Assertion
from surnia.model.reason import Reason
from surnia.ql.consistency import Violation, violations
from surnia.ql.rewriting import VirtualGraph
from surnia.ql.type_sets import rows_of
from surnia.ql.unfolding import GRAPH, Unfolding
from surnia.sql import terms as k

_MOST_GRAPHS = 100  # that are checked one by one
_UNCHECKED = f"the named graphs contradict the ontology when taken together, and only {_MOST_GRAPHS} were checked alone"


class Checked(NamedTuple):
    violations: list[Violation]
    reasons: list[Reason]


def check_named_graphs(graph: VirtualGraph) -> Checked:
    """If all of them together contradict nothing, none does alone; so that is tried first."""

    def of(assertions: Iterable[Assertion]) -> list[Violation]:
        plain = [each._replace(graph=None) for each in assertions if not each.rows.is_impossible]
        return violations(Unfolding(graph.tbox, plain, None, graph.database)) if plain else []

    named = [(each, each.graph) for each in graph.assertions if each.graph]
    together = of(each for each, _ in named)
    if all(each.mistyped for each in together):  # each rests on one row, and so on one graph
        return Checked(together, [])
    names = [name for (name,) in rows_of(graph.database, graph.named.graphs(GRAPH), [GRAPH], _MOST_GRAPHS + 1) if name]
    for name in names[:_MOST_GRAPHS]:
        found = of(each._replace(rows=each.rows.where(k.same_term(own, k.constant(name)))) for each, own in named)
        if not all(each.mistyped for each in found):
            return Checked([each._replace(cause=f"in the graph <{name.text}>, {each.cause}") for each in found], [])
    return Checked([each for each in together if each.mistyped], [Reason(_UNCHECKED)] * (len(names) > _MOST_GRAPHS))
