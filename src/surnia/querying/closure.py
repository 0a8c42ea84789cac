"""SPARQL over what is entailed about the ontology's own individuals: the closure, or its DL-safe completion.

Each triple pattern gets a table of the ids that match it. The statement joins those, and then a dictionary.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from surnia import model as m
from surnia.formats.rdf.spelling import label_for
from surnia.formats.templating import by_kind
from surnia.model.arrays import Ids, distinct, ids, where
from surnia.model.term import TEXT
from surnia.monitoring.polling import poll
from surnia.ql.candidates import Candidates, candidates_of
from surnia.querying.chaining import Chaining
from surnia.querying.class_patterns import split_off
from surnia.querying.entailed_graph import EntailedGraph
from surnia.querying.implied import Pattern, has_more_answers
from surnia.querying.implied_edges import ImpliedEdges
from surnia.querying.pattern_joins import PatternJoins
from surnia.querying.rolling_up import Member, RollingUp
from surnia.querying.stated import is_structural
from surnia.reasoning.planner.queries import QueryPlan
from surnia.results.result import Provenance
from surnia.sparql import solutions
from surnia.sparql.algebra import TYPE, Query, Slot, Triple, Variable, expression_of, fresh, mentioned
from surnia.sparql.impossible_joins import Kinds
from surnia.sparql.output import Output
from surnia.sparql.schema import node_of
from surnia.sparql.solutions import Solutions
from surnia.sparql.translation import translate
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql import tree
from surnia.sql.constants import BLANK, IRI, Constant


def answer(chaining: Chaining, plan: QueryPlan, query: Query, named_only: bool) -> tuple[Output, Provenance]:
    provider = ClosureProvider(chaining, query, named_only)
    edges = partial(chaining.revisions.derived, ImpliedEdges, partial(ImpliedEdges, chaining.store))
    rolling = RollingUp(
        provider, edges, database := provider.tables.database, query, provider.may_gain, provider.members
    )
    with chaining.monitor.phase("translating"):
        output = Output(database, translate(query, provider if named_only or chaining.plan.rules_decide else rolling))
    found = provider.graph.facts.provenance.qualified(rolling.reasons)
    why = plan.why if chaining.plan.rules_decide else found.why
    return output, found._replace(why=why, steps=(*plan.steps, *found.steps))


class ClosureProvider:
    """The tables are the query's own, so that its answers stay as they are when facts are added. They end with it."""

    joins_by_value = True

    def __init__(self, chaining: Chaining, query: Query, named_only: bool) -> None:
        self._chaining, self._table = chaining, chaining.table
        whole = is_structural(query.triples) or any(isinstance(each.predicate, Variable) for each in query.triples)
        self.graph = EntailedGraph(chaining, chaining.stated(whole), named_only)
        self.tables = chaining.planner.mapped.workspace
        self.tables.database.sweep()
        self._joins = PatternJoins(self.tables, chaining.literals)
        self._candidates = candidates_of(query, lambda *_: None)

    def is_closed(self, predicate: str) -> bool:
        return False

    def graphs(self, name: Slot) -> Solutions:
        return solutions.NONE

    def match(
        self, triples: Sequence[Triple], graph: Slot | None, wanted: frozenset[Variable], counted: bool
    ) -> Solutions:
        if graph is not None:
            return solutions.NONE
        candidates = self._candidates.get(id(triples), {})
        triples, expressions = split_off(triples, self._chaining.store)
        patterns = [self._pattern(triple, expressions, candidates) for triple in triples]
        node, shown = self._joins.joined([each.matches for each in patterns], counted)
        found = Solutions(node, {})
        for name in shown.keys() & wanted:
            found = self._with_term(found, name, shown[name].column, distinct(shown[name].nodes))
        return found

    def members(self, subject: Slot, variables: tuple[Variable, ...], rows: list[Member]) -> Solutions:
        expressions = ids([expression for expression, _ in rows])
        found = self.graph.facts.instances(distinct(expressions))
        if isinstance(subject, Constant):
            found = found[found[:, 1] == node_of(self._table, subject)]
        key, member, present = fresh(), fresh(), set(found[:, 0].tolist())
        node, shown = self._joins.joined([{key: found[:, 0], member: found[:, 1]}], False)
        if tree.is_empty(node):
            return solutions.NONE
        typed = Solutions(node, {key: rdf.value_of(rdf.Term(rdf.INTEGER, (shown[key].column,)))})
        if isinstance(subject, Variable):
            typed = self._with_term(typed, subject, shown[member].column, distinct(found[:, 1]))
        listed = [(Constant(rdf.INTEGER, str(each)), *values) for each, values in rows if each in present]
        return solutions.join(typed, solutions.data([key, *variables], listed))

    def may_gain(self, triples: Sequence[Triple], wanted: frozenset[Variable]) -> bool:
        if wanted & mentioned(*triples) and not self._chaining.upper_bound:  # the matches could not tell
            return True
        return has_more_answers(self.graph, self._joins, [self._pattern(each, {}, {}) for each in triples], wanted)

    def kinds(self, triple: Triple, graph: Slot | None) -> Kinds:
        if graph is not None:
            return {}
        if triple.predicate == TYPE:  # to look would take all classes of all individuals
            return {name: {IRI, BLANK} for name in mentioned(*triple)}
        found = self._pattern(triple, {}, {}).matches.items()
        return {name: {kind for kind, _ in self._by_kind(distinct(nodes))} for name, nodes in found}

    def _by_kind(self, nodes: Ids) -> list[tuple[str, Ids]]:
        """Each kind that the nodes have, with their positions."""
        table, literals = self._table, where(self._table.are(nodes, m.Literal))
        groups = [(IRI, where(table.tags[nodes] == TEXT)), (BLANK, where(table.are(nodes, m.AnonymousIndividual)))]
        groups += [(kind, literals[chosen]) for kind, chosen in by_kind(table, nodes[literals])]
        return [(kind, chosen) for kind, chosen in groups if len(chosen)]

    def _pattern(self, triple: Triple, expressions: dict[Variable, int], candidates: Candidates) -> Pattern:
        poll()
        iris = candidates.get(triple.object) if isinstance(triple.object, Variable) else None
        objects = None if iris is None else ids(list(map(self._table.find_text, iris)))
        ends = [self._end(slot, expressions) for slot in triple]
        found = self.graph.triples(*ends, ends=None if objects is None else objects[objects >= 0])
        # The input's own triples are made when first needed, and only they have an ontology's IRI.
        if ends != (ends := [self._end(slot, expressions) for slot in triple]):
            found = self.graph.triples(*ends)
        return Pattern(triple, ends, self._joins.matches(triple, ends, found))

    def _end(self, slot: Slot, expressions: dict[Variable, int]) -> int | None:
        if isinstance(slot, Variable):
            return expressions.get(slot)
        return node_of(self._table, slot) if (expression := expression_of(slot)) is None else expression

    def _with_term(self, found: Solutions, name: Variable, column: sql.Column, nodes: Ids) -> Solutions:
        groups, texts, numbers = self._by_kind(nodes), self._table.strings(nodes), np.zeros(len(nodes), dtype=np.int32)
        for number, (_, chosen) in enumerate(groups):
            numbers[chosen] = number
        for at in dict(groups).get(BLANK, ids()).tolist():
            texts[at] = label_for(texts[at])
        cells: dict[str, list[int] | list[str]] = {"id": nodes.tolist(), "kind": numbers.tolist(), "text": texts}
        scan = tree.scan(self.tables.database.store("terms", cells, ["id"]))
        identity, kind, text = scan.columns
        terms = tuple(
            rdf.Term(its_kind, (text,), when=sql.equal(kind, sql.integer(number)) if len(groups) > 1 else sql.TRUE)
            for number, (its_kind, _) in enumerate(groups)
        )
        node = tree.join([found.node, scan], sql.equal(identity, column))
        return Solutions(node, {**found.bindings, name: rdf.Value(terms, certain=True)})
