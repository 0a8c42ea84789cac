"""A query as one SQL statement, in which the definitions of its classes are joins."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from surnia import model as m
from surnia.model.arrays import Ids, Lists
from surnia.model.reason import Reason
from surnia.ql.rewriting import Stated
from surnia.querying.implied_edges import ImpliedEdges
from surnia.querying.rolling_up import IMPLIED, RollingUp
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.reasoning.planner.queries import QueryPlanner
from surnia.reasoning.unfolding.graph import UnfoldedGraph
from surnia.reasoning.unfolding.refusal import NotUnfoldableError
from surnia.reasoning.unfolding.unfolder import Unfolder, names_in
from surnia.sparql.algebra import Query, Slot, Triple, Variable
from surnia.sparql.output import Output
from surnia.sparql.solutions import Solutions
from surnia.sparql.translation import translate


def unfolded(planner: QueryPlanner, query: Query, named_only: bool, stated: Stated) -> tuple[Output, list[Reason]]:
    """Raises NotUnfoldableError."""
    kb, graphs = planner.kb, planner.unfolded
    for graph in graphs.for_names(partial(names_in, query, graphs.stated.tbox)) if graphs else ():
        with suppress(NotUnfoldableError), planner.monitor.phase("translating"):
            named = Unfolder(graph, query, stated, partial(_subsumers, kb))
            implied = _RollingUp(kb, graph, named, query)
            output = Output(graph.stated.database, translate(query, named if named_only else implied))
            if all(each.cause != IMPLIED for each in implied.reasons):  # which an upper bound may rule out
                return output, implied.reasons
    raise NotUnfoldableError("the definitions of the query's classes cannot be unfolded")


class _RollingUp(RollingUp):
    """Only where the rows can lead to an implied individual."""

    def __init__(self, kb: KnowledgeBase, graph: UnfoldedGraph, named: Unfolder, query: Query) -> None:
        edges = partial(kb.derived, ImpliedEdges, partial(ImpliedEdges, kb.store))
        super().__init__(named, edges, graph.stated.database, query, named.may_be_implied, named.members)
        self._named = named

    def match(
        self, triples: Sequence[Triple], graph: Slot | None, wanted: frozenset[Variable], counted: bool
    ) -> Solutions:
        match = super().match if self._named.may_be_implied(triples, wanted) else self._named.match
        return match(triples, graph, wanted, counted)


def _subsumers(kb: KnowledgeBase, subjects: Ids, candidates: Ids) -> Lists:
    found, provenance = kb.tasks.subsumers(subjects, candidates)
    for reason in provenance.reasons:
        if kb.store.facts_bear_on_schema or not isinstance(reason.axiom, m.DLSafeRule):  # which gives only facts
            raise NotUnfoldableError(reason.cause)
    return found
