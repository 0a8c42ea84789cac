"""Lets the variables of a pattern match implied individuals, over a provider that knows only the named ones."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice

from surnia import model as m
from surnia.model.reason import Reason
from surnia.ql.candidates import candidates_of
from surnia.ql.type_sets import rows_of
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
_MOST_CASES = 200  # each a branch of a union
_MOST_MEMBERS, _MOST_LOOSE = 20_000, 1_000  # rows for `Members`; and those with the top property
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
            triples = _as_written(triples, written)
            return self._provider.match(triples, graph, seen, False).only(seen) if triples else solutions.ONE

        families = defaultdict[tuple[tuple[Triple, ...], Slot, tuple[Variable, ...]], list[Member]](list)
        alike = defaultdict[tuple[tuple[Triple, ...], tuple[Variable, ...]], list[list[Constant]]](list)
        for triples, values in cases:
            rolled = {each: found for each in triples if (found := expression_of(each.object)) is not None}
            if values and len(rolled) == 1 and self._members and graph is None:
                ((typing, expression),) = rolled.items()
                rest = tuple(each for each in triples if each != typing)
                families[rest, typing.subject, tuple(values)].append((expression, tuple(values.values())))
            else:
                alike[tuple(triples), tuple(values)].append(list(values.values()))
        for (same, variables), listed in alike.items():
            yield solutions.join(match(same, variables), solutions.data(variables, listed))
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
        loose = [own for names, own in _unanchored(given, candidates) if names & grounding.owners]
        held: set[frozenset[Triple]] = set()
        if len(loose) == 1 and graph is None and (name := grounding.only_variable_in(loose[0])):
            named = self._values(
                self._provider.match(_as_written(loose[0], written), None, mentioned(name), False), name
            )
            grounding.leave_out(name, named)
            if named and self._members and 1 < grounding.size <= _MOST_LOOSE and may_gain():
                held, loose = self._held_anywhere(folding, grounding, loose[0], name), []
        is_too_large = grounding.size > (_MOST_MEMBERS if self._members and not loose else _MOST_CASES)
        if (loose or is_too_large) and grounding.size > 1 and not may_gain():
            return None
        if is_too_large:
            self.reasons.append(Reason(TOO_MANY, detail=_TOO_MANY_HINT.format(_labels(grounding.variables))))
        found, narrowed = [], dict[tuple[_Variables, _Variables], _Variables]()
        for (triples, values), implied in islice(grounding.cases(), 1 if is_too_large else None):
            if (key := (implied, frozenset(values))) not in narrowed:
                narrowed[key] = folding.candidates(triples, implied)
            for each in self._patterns(folding, triples, narrowed[key], graph, held):
                if not values or set(each) != set(triples):  # or else the first case has its matches
                    found.append(Case(each, values))
        if folding.missed:
            if not may_gain():
                return None
            self.reasons.append(Reason(IMPLIED, detail=f"as {_labels(folding.missed)}"))
        return None if [set(each.triples) for each in found] == [set(given)] else found

    def _patterns(
        self,
        folding: Folding,
        triples: list[Triple],
        candidates: _Variables,
        graph: Slot | None,
        held: set[frozenset[Triple]],
    ) -> list[list[Triple]]:
        """The parts that are `held` are known to have a match among implied individuals."""
        for names, own in list(_unanchored(triples, candidates)):  # all that matters is whether it has a match
            candidates -= names
            if graph is not None or not mentioned(*own) <= names:
                folding.missed |= names
            elif frozenset(own) in held or (not self._holds(own) and self._holds_anywhere(folding, own, names)):
                triples = [each for each in triples if each not in own]
        return folding.unions(triples, candidates)

    def _held_anywhere(
        self, folding: Folding, grounding: Grounding, triples: list[Triple], name: Variable
    ) -> set[frozenset[Triple]]:
        """An unanchored part, with each class for which it has a match. The other classes are left out."""
        assert self._members
        names, classes = mentioned(*triples) - {name}, sorted(grounding.options(name))
        parts = {
            cls: [each._replace(object=cls) if each.object == name else each for each in triples] for cls in classes
        }
        rows: list[Member] = [(each, (cls,)) for cls in classes for each in self._anywhere(folding, parts[cls], names)]
        found = self._values(self._members(fresh(), (name,), rows), name) if rows else set()
        grounding.leave_out(name, parts.keys() - found)
        return {frozenset(parts[each]) for each in found}

    def _values(self, found: Solutions, name: Variable) -> set[Constant]:
        return {value for (value,) in rows_of(self._database, solutions.distinct(found.only([name])), [name]) if value}

    def _anywhere(self, folding: Folding, triples: Sequence[Triple], names: _Variables) -> list[int]:
        """Classes, one of which has every individual if an unanchored part has a match."""
        top = (table := self._edges().store.table).intern(m.TOP_OBJECT_PROPERTY)
        return [table.make(m.ObjectSomeValuesFrom, top, each) for each in folding.anywhere(triples, names)]

    def _holds_anywhere(self, folding: Folding, triples: Sequence[Triple], names: _Variables) -> bool:
        someone = fresh()
        for each in self._anywhere(folding, triples, names):
            if self._holds([Triple(someone, TYPE, class_slot(each))]):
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


def _as_written(triples: Sequence[Triple], written: Sequence[Triple]) -> Sequence[Triple]:
    """A provider knows the candidates of a pattern by its identity."""
    return written if set(triples) == set(written) else triples


def _labels(variables: Iterable[Variable]) -> str:
    return ", ".join(sorted({"a blank node" if each.name.startswith(" ") else f"?{each.name}" for each in variables}))
