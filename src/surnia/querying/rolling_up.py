"""Lets the variables of a pattern match implied individuals, over a provider that knows only the named ones."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice

from surnia import model as m
from surnia.model.reason import Reason
from surnia.ql.candidates import candidates_of
from surnia.querying.class_patterns import split_off
from surnia.querying.folding import Folding, components, is_link
from surnia.querying.grounding import Case, Grounding
from surnia.querying.implied_edges import ImpliedEdges
from surnia.sparql import solutions
from surnia.sparql.algebra import TYPE, Query, Slot, Triple, Variable, class_slot, expression_of, fresh, mentioned
from surnia.sparql.impossible_joins import Kinds
from surnia.sparql.output import Output
from surnia.sparql.solutions import Solutions
from surnia.sparql.translation import Plan, Provider
from surnia.sql import tree
from surnia.sql.constants import IRI, Constant
from surnia.sql.database import Database

IMPLIED = "an individual that is only implied could give more answers"
TOO_MANY = "an implied individual could have too many classes or values to try each"
_TOO_MANY_HINT = "{}; give fewer with VALUES, select the individual too, or use --named-only"
_MOST_CASES, _MOST_MEMBERS = 200, 5_000  # each a branch of a union; or a row for `Members`
_Variables = frozenset[Variable]

Member = tuple[int, tuple[Constant, ...]]
Members = Callable[[Slot, tuple[Variable, ...], list[Member]], Solutions]
"""Matches the slot to the members of each class expression, and binds the variables to the constants beside it."""


class RollingUp:
    """The provider is asked for class expressions as the objects of rdf:type: see `class_slot`."""

    def __init__(
        self,
        provider: Provider,
        edges: Callable[[], ImpliedEdges],
        database: Database,
        query: Query,
        may_gain: Callable[[Sequence[Triple], _Variables], bool] | None = None,
        members: Members | None = None,
    ) -> None:
        """`may_gain` says whether an upper bound has more answers. Without it, no disjunction may matter."""
        self._provider, self._edges, self._database, self._may_gain = provider, edges, database, may_gain
        self._members, self._candidates = members, candidates_of(query, lambda *_: None)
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

        if mentioned(*triples) <= wanted or (cases := self._cases(triples, graph, wanted)) is None:
            return named(counted)
        everything = solutions.union(each.only(wanted) for each in self._matches(cases, graph, wanted, triples))
        return solutions.with_others_once(named(True), named(False), everything) if counted else everything

    def _matches(
        self, cases: list[Case], graph: Slot | None, wanted: _Variables, written: Sequence[Triple]
    ) -> Iterator[Solutions]:
        """The cases that differ only in one class expression are matched together."""

        def match(triples: Sequence[Triple], shared: Iterable[Slot]) -> Solutions:
            seen = (wanted | mentioned(*shared)) & mentioned(*triples, graph)
            triples = written if set(triples) == set(written) else triples  # by which their candidates are known
            return self._provider.match(triples, graph, seen, False).only(seen) if triples else solutions.ONE

        families = defaultdict[tuple[tuple[Triple, ...], Slot, tuple[Variable, ...]], list[Member]](list)
        for triples, values in cases:
            rolled = {each: found for each in triples if (found := expression_of(each.object)) is not None}
            if values and len(rolled) == 1 and self._members and graph is None:
                ((typing, expression),) = rolled.items()
                rest = tuple(each for each in triples if each != typing)
                families[rest, typing.subject, tuple(values)].append((expression, tuple(values.values())))
            else:
                yield solutions.join(match(triples, values), solutions.data(list(values), [list(values.values())]))
        for (rest, subject, variables), rows in families.items():
            assert self._members
            yield solutions.join(self._members(subject, variables, rows), match(rest, (subject, *variables)))

    def _cases(self, written: Sequence[Triple], graph: Slot | None, wanted: _Variables) -> list[Case] | None:
        """None if the named individuals give all that is found."""
        edges = self._edges()
        rest, expressions = split_off(written, edges.store)
        slots: dict[Slot, Slot] = {name: class_slot(each) for name, each in expressions.items()}
        given = [Triple(*(slots.get(slot, slot) for slot in each)) for each in rest]
        folding = Folding(edges, is_horn := edges.is_horn or not self._may_gain)
        if not (candidates := folding.candidates(given, mentioned(*given) - wanted)):
            return None
        may_gain = cache(lambda: not self._may_gain or self._may_gain(given, wanted))
        grounding = Grounding(edges, given, candidates, self._candidates.get(id(written), {}), is_horn)
        is_loose = any(names & grounding.owners for names, _ in _unanchored(given, candidates))
        is_too_large = grounding.size > (_MOST_MEMBERS if self._members and not is_loose else _MOST_CASES)
        if (is_loose or is_too_large) and not may_gain():
            return None
        if is_too_large:
            self.reasons.append(Reason(TOO_MANY, detail=_TOO_MANY_HINT.format(_labels(grounding.variables))))
        found = []
        for (triples, values), implied in islice(grounding.cases(), 1 if is_too_large else None):
            for each in self._patterns(folding, triples, folding.candidates(triples, implied), graph):
                if not values or set(each) != set(triples):  # or else the first case has its matches
                    found.append(Case(each, values))
        if folding.missed:
            if not may_gain():
                return None
            self.reasons.append(Reason(IMPLIED, detail=f"as {_labels(folding.missed)}"))
        return None if [set(each.triples) for each in found] == [set(given)] else found

    def _patterns(
        self, folding: Folding, triples: list[Triple], candidates: _Variables, graph: Slot | None
    ) -> list[list[Triple]]:
        for names, own in list(_unanchored(triples, candidates)):  # all that matters is whether it has a match
            candidates -= names
            if graph is not None or not mentioned(*own) <= names:
                folding.missed |= names
            elif not self._holds(own) and self._holds_anywhere(folding, own, names):
                triples = [each for each in triples if each not in own]
        return folding.unions(triples, candidates)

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


def _unanchored(triples: Sequence[Triple], candidates: _Variables) -> Iterator[tuple[_Variables, list[Triple]]]:
    """The parts of a pattern that nothing ties to a named individual."""
    for names, own in components(triples, candidates):
        if all(each.subject in names and each.object in names for each in own if is_link(each)):
            yield names, own


def _labels(variables: Iterable[Variable]) -> str:
    return ", ".join(sorted({"a blank node" if each.name.startswith(" ") else f"?{each.name}" for each in variables}))
