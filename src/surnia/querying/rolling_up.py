"""Lets the variables of a pattern match implied individuals, over a provider that knows only the named ones."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from surnia import model as m
from surnia.model.reason import Reason
from surnia.querying.class_patterns import split_off
from surnia.querying.folding import Folding, components, is_link
from surnia.querying.implied_edges import ImpliedEdges
from surnia.sparql import solutions
from surnia.sparql.algebra import TYPE, Slot, Triple, Variable, class_slot, fresh, mentioned
from surnia.sparql.impossible_joins import Kinds
from surnia.sparql.output import Output
from surnia.sparql.solutions import Solutions
from surnia.sparql.translation import Plan, Provider
from surnia.sql import tree
from surnia.sql.constants import IRI, Constant
from surnia.sql.database import Database

IMPLIED = "an individual that is only implied could give more answers"
_Variables = frozenset[Variable]


class RollingUp:
    """The provider is asked for class expressions as the objects of rdf:type: see `class_slot`."""

    def __init__(
        self,
        provider: Provider,
        edges: Callable[[], ImpliedEdges],
        database: Database,
        may_gain: Callable[[Sequence[Triple], _Variables], bool] | None = None,
    ) -> None:
        """`may_gain` says whether an upper bound has more answers. Without it, no disjunction may matter."""
        self._provider, self._edges, self._database, self._may_gain = provider, edges, database, may_gain
        self.joins_by_value = provider.joins_by_value
        self.reasons: list[Reason] = []

    def is_closed(self, predicate: str) -> bool:
        return self._provider.is_closed(predicate)

    def graphs(self, name: Slot) -> Solutions:
        return self._provider.graphs(name)

    def kinds(self, triple: Triple, graph: Slot | None) -> Kinds:
        return self._provider.kinds(triple, graph)

    def match(self, triples: Sequence[Triple], graph: Slot | None, wanted: _Variables, counted: bool) -> Solutions:
        def named(counted: bool) -> Solutions:
            return self._provider.match(triples, graph, wanted, counted).only(wanted)

        if mentioned(*triples) <= wanted or (patterns := self._patterns(triples, graph, wanted)) is None:
            return named(counted)
        everything = solutions.union(
            self._provider.match(each, graph, wanted, False).only(wanted) if each else solutions.ONE
            for each in patterns
        )
        return solutions.with_others_once(named(True), named(False), everything) if counted else everything

    def _patterns(self, written: Sequence[Triple], graph: Slot | None, wanted: _Variables) -> list[list[Triple]] | None:
        """None if the named individuals give all that is found."""
        edges = self._edges()
        rest, expressions = split_off(written, edges.store)
        slots: dict[Slot, Slot] = {name: class_slot(each) for name, each in expressions.items()}
        triples = given = [Triple(*(slots.get(slot, slot) for slot in each)) for each in rest]
        folding = Folding(edges, edges.is_horn or not self._may_gain)
        candidates = folding.candidates(triples, mentioned(*triples) - wanted)
        if not candidates or (self._may_gain and not self._may_gain(given, wanted)):
            return None
        for names, own in components(given, candidates):
            if any(each.subject not in names or each.object not in names for each in own if is_link(each)):
                continue
            # Nothing ties this part to a named individual, so all that matters is whether it has a match.
            candidates -= names
            if graph is not None or not mentioned(*own) <= names:
                folding.missed |= names
            elif not self._holds(own) and self._holds_anywhere(folding, own, names):
                triples = [each for each in triples if each not in own]
        found = folding.unions(triples, candidates)
        if folding.missed:
            labels = {"a blank node" if each.name.startswith(" ") else f"?{each.name}" for each in folding.missed}
            self.reasons.append(Reason(IMPLIED, detail=f"as {', '.join(sorted(labels))}"))
        return None if [set(each) for each in found] == [set(given)] else found

    def _holds_anywhere(self, folding: Folding, triples: Sequence[Triple], names: _Variables) -> bool:
        table, someone = self._edges().store.table, fresh()
        top = table.intern(m.TOP_OBJECT_PROPERTY)
        for each in folding.anywhere(triples, names):
            if self._holds([Triple(someone, TYPE, class_slot(table.make(m.ObjectSomeValuesFrom, top, each)))]):
                return True
        if not self._holds([Triple(someone, TYPE, Constant(IRI, m.THING.iri))]):  # a model is never empty
            folding.missed |= names
        return False

    def _holds(self, triples: Sequence[Triple]) -> bool:
        node = self._provider.match(triples, None, frozenset(), False).node
        plan = Plan("ASK", (), Solutions(tree.Slice(node, (), 1, 0), {}))
        return not tree.is_empty(node) and Output(self._database, plan).holds()
