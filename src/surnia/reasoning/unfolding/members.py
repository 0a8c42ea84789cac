"""The members of a class expression as a union of joins, read off the axioms backwards from the goal.

An individual is in a goal by a code below it, or by a feature below it. A conjunction and a restriction have goals in
turn, the latter at the place to which its edge leads. If that comes back to a goal, the rules are recursive.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial, reduce
from itertools import compress
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.el.engine import ElEngine
from surnia.mappings.branches import Branch
from surnia.model.arrays import Ids, Mask, distinct, ids, is_among, joined, mask_of
from surnia.monitoring.polling import poll
from surnia.ql.unfolding import END, START, Source, branch
from surnia.reasoning.unfolding.abstraction import Abstraction, ClassRule, EdgeRule
from surnia.reasoning.unfolding.anywhere import class_anywhere, holding
from surnia.reasoning.unfolding.conditions import constant_of
from surnia.reasoning.unfolding.features import Feature
from surnia.reasoning.unfolding.joins import Atom, Join, Relation, starts, united, where
from surnia.reasoning.unfolding.paths import Ends, Paths
from surnia.reasoning.unfolding.places import VALUES, Places
from surnia.reasoning.unfolding.refusal import NotUnfoldableError
from surnia.reasoning.unfolding.rule_bodies import RuleBodies
from surnia.reasoning.unfolding.scope import Scope

_MOST_GOALS = 200  # in the unfolding of one class expression
_MOST_FILLERS = 12  # that the chains of a property make of one
_MOST_COMPARED = 2_000  # conjunctions, to see which classes they give


class _Goal(NamedTuple):
    """Where a class expression is wanted."""

    place: int
    above: tuple[tuple[int, int], ...] = ()  # the goals and places to which edges have led
    settled: frozenset[int] = frozenset()  # the numbers of the features that meet an earlier goal of this individual
    is_sparing: bool = False  # whether to leave out a column none of whose codes is below the goal


class Members:
    """For one revision, and one state of the tables. All its methods may raise NotUnfoldableError."""

    def __init__(
        self, abstraction: Abstraction, places: Places, engine: Callable[[], ElEngine], undecided: Ids
    ) -> None:
        """The last two are for the `Scope`."""
        self._abstraction, self._places, self._table = abstraction, places, abstraction.table
        self.paths = Paths(abstraction, places, self._derived)
        # Asked before saturation, so that the two do not take their memory at once.
        crowded = (p for p in places.all if len(places.codes(p)) > 1 and places.has_several_codes(p))
        self._with_several_codes = set(crowded if len(abstraction.conjunctions) else ())
        self.scope = Scope(abstraction, places, self.paths, lambda: self._started(engine()), undecided)
        self.oracle, self._bodies = self.scope.oracle, RuleBodies(abstraction, places, self.paths)
        self._features: dict[int, tuple[list[Feature], Ids]] = {}
        self._found: dict[tuple[int, bool], Relation] = {}
        self._goals, self._monitor = 0, places.unfolding.database.monitor

    def of(self, expression: int, *, by_rows: bool = True) -> Relation:
        """Its named members. Without `by_rows`, those of ∃r.C that have a named successor in C may be left out."""
        self.settle_anywhere([expression])
        if (key := (expression, by_rows)) not in self._found:
            self.scope.require(expression)
            goal, self._goals = self._abstraction.condition(expression), 0
            if self._is_universal(goal):
                self._found[key] = [*self._places.everyone]
            else:
                # A template of text could spell a cohort's own name, which is no reason to scan the diagnoses for it.
                known, places = None if by_rows else goal, self._places.all
                found = united(self._members(goal, _Goal(place, is_sparing=True), known) for place in places)
                if not found and by_rows and goal != self._abstraction.bottom:  # the statement still shows the codes
                    found = united(self._members(goal, _Goal(place)) for place in places)
                self._found[key] = found
        return self._found[key]

    def settle_anywhere(self, expressions: Iterable[int]) -> None:
        """Find the members of those that say that a class has a member. It takes a saturation, so give all at once."""
        table, places = self._table, self._places
        new = [e for e in dict.fromkeys(expressions) if class_anywhere(table, e) and (e, True) not in self._found]
        if not new:
            return
        self.scope.require_decided(table.subterms(new))
        possible = joined(*(joined(places.codes(each), self._features_at(each)[1]) for each in places.all))
        possible = possible[~self.oracle.implying(possible, self._abstraction.bottom)]  # the data is consistent
        held = holding(ElEngine(self._abstraction.el_store, self._monitor), places.stated_classes(), possible, new)
        for each in new:
            self._found[each, True] = self._found[each, False] = [*places.everyone] if each in held else []

    def pairs(self, role: int) -> Relation:
        """What a property relates, but for the loops of a reflexive one."""
        self.scope.require_property(role)
        self._goals = 0
        return united(self.paths.pairs(role, ends) for ends in sorted(self.paths.ends(role)))

    def beyond_codes(self, classes: Ids, places: Iterable[int], codes: Callable[[int], Ids]) -> Ids:
        """Those that may have a member at one of the places whose code is not below them.

        `codes` gives those of the individuals that matter at a place.
        """
        self.scope.require_decided(classes)
        found, gains, oracle = [ids([self._abstraction.top])], [], self.oracle
        for place in places:
            features, implied = self._features_at(place)
            terms = ids([each if isinstance(each, int) else self._abstraction.top for each, _ in features])
            found.append(implied[~(is_joint := self._table.are(terms, m.ObjectIntersectionOf))])
            if len(joint := terms[is_joint]) > _MOST_COMPARED:
                given = joined(found[-1], codes(place))
                if len(given) > _MOST_COMPARED or (few := oracle.conjunctions(given, ids())) is None:
                    return classes
                joint = ids(few)
            gains.append(oracle.gains(joint, classes))
        given = joined(oracle.above(joined(*found), classes).members, *gains)
        return classes[is_among(classes, given)]

    def _started(self, engine: ElEngine) -> ElEngine:
        """With the goals that chains will lead to. To add one later takes a pass over the whole saturation."""
        table, existentials, goals = self._table, self._abstraction.existentials, [self._abstraction.bottom]
        for place in self._places.all:
            leaving = table.only(existentials[self._leave(existentials, place)], m.ObjectSomeValuesFrom)
            for role, filler in map(table.arguments_of, leaving[:_MOST_GOALS].tolist()):
                goals += (rest for _, rest in self._by_chains(role, filler, place))
        if len(goals) > 1:
            engine.subsumers(ids(goals[1:]), ids(list(dict.fromkeys(goals))))
        return engine

    def _is_universal(self, goal: int) -> bool:
        return goal == self._abstraction.top or bool(self.oracle.implying([self._abstraction.top], goal)[0])

    def _members(self, goal: int, at: _Goal, known: int | None = None) -> Relation:
        """For a goal that does not hold of everything. `known` is a restriction whose rows need not be read."""
        poll()
        self._goals += 1
        if self._goals > _MOST_GOALS:
            raise NotUnfoldableError("a class can be met in too many ways")
        table, (features, implied) = self._table, self._features_at(at.place)
        if table.constructor(goal) is m.ObjectIntersectionOf:
            return self._conjunction(goal, at)
        # What is contradictory counts only in the search for a contradiction, which needs but one.
        is_search = goal == self._abstraction.bottom and not at.above
        below = np.flatnonzero(self.oracle.implying(implied, goal, or_empty=is_search)).tolist()
        conditions = [features[number].condition for number in below if number not in at.settled]
        at = at._replace(settled=at.settled.union(below))
        own = self._abstraction.restrictions.get(goal, goal)
        terms = [each for each in conditions if isinstance(each, int)]
        either = distinct(ids(terms if table.constructor(own) is m.Class else [*terms, own]))
        is_joint = table.are(either, m.ObjectIntersectionOf)
        found: list[Iterable[Branch | Join]] = [
            self._coded(goal, at),
            [branch(c.assertion, {START: c.assertion.subject}) for c in conditions if isinstance(c, Source)],
            self._restrictions(either[~is_joint].tolist(), at, known),
            *(self._conjunction(each, at) for each in self.oracle.joint(either[is_joint], goal)),
            *(self._rule(each, at) for each in conditions if isinstance(each, ClassRule)),
        ]
        if table.constructor(goal) is m.ObjectSomeValuesFrom:
            role, filler = table.arguments_of(goal)
            found += [self._members(filler, at)] if role in self.paths.reflexive else []
        return united(found)

    def _coded(self, goal: int, at: _Goal) -> list[Branch]:
        unfolding, place, found = self._places.unfolding, at.place, list[Branch]()
        if at.is_sparing and not self.oracle.implying(self._places.codes(place), goal).any():
            return found
        size = unfolding.tbox.graph.size
        for source in self._places.coded[place]:
            if source.leads is not None or goal == self._abstraction.bottom:
                stated = ids(list(source.leads)) if source.leads else self._places.codes(place)
                below = stated[self.oracle.implying(stated, goal)]
            else:
                below = self.oracle.classes_below(goal)
            found += unfolding.within(source, mask_of(below[below < size], size))
        return found

    def _conjunction(self, conjunction: int, at: _Goal) -> Relation:
        parts = [each for each in self._table.arguments_of(conjunction) if not self._is_universal(each)]
        relations = _all_or_none([partial(self._members, each, at) for each in parts])
        return [Join(tuple(Atom(each, (START,)) for each in relations))] if relations else []

    def _restrictions(self, restrictions: list[int], at: _Goal, known: int | None) -> Relation:
        """Those in one of them by a row of its property."""
        table, steps, found = self._table, list[int](), list[Relation]()
        for each in self.oracle.most_general(restrictions):
            role, *filler = table.arguments_of(each)
            if table.constructor(each) is not m.ObjectSomeValuesFrom:
                found += [self._valued(each, ends) for ends in sorted(self.paths.ends(role)) if ends[0] == at.place]
            elif table.constructor(role) is m.ObjectInverseOf or role in self.scope.explicit:
                found.append(self._some(role, filler, self.paths.pairs, sorted(self.paths.ends(role)), at))
            else:
                steps += (self._abstraction.some(*step) for step in self._first_steps(role, filler[0], at.place))
        fillers = defaultdict[int, list[int]](list)
        for each in self.oracle.most_general(list(dict.fromkeys(steps))):
            role, rest = table.arguments_of(each)
            fillers[role] += [] if each == known else [rest]
        found += [self._some(r, own, self.paths.steps, self.paths.step_ends(r), at) for r, own in fillers.items()]
        return united(found)

    def _valued(self, restriction: int, ends: Ends) -> Relation:
        """For one that asks for a value, an individual or a loop."""
        table, (role, *filler) = self._table, self._table.arguments_of(restriction)
        pairs = self.paths.pairs(role, ends)
        if table.constructor(role) is m.DataProperty:
            return starts(where(pairs, partial(self._abstraction.ranges.test, data_range=filler[0])))
        return [Join((Atom(pairs, (START, constant_of(table, filler[0]) if filler else START)),))]

    def _some(
        self, role: int, fillers: list[int], edges: Callable[[int, Ends], Relation], ends: list[Ends], at: _Goal
    ) -> Relation:
        found: Relation = []
        for each in ends:
            if each[0] != at.place or each[1] == VALUES:
                continue
            if any(map(self._is_universal, fillers)):
                found += starts(edges(role, each))
            elif members := united(self._beyond(filler, each[1], at) for filler in fillers):
                found.append(Join((Atom(edges(role, each), (START, END)), Atom(members, (END,)))))
        return found

    def _beyond(self, goal: int, place: int, at: _Goal) -> Relation:
        """The goal of another individual."""
        if (goal, place) in at.above:
            raise NotUnfoldableError("a class is defined by recursion")
        return self._members(goal, _Goal(place, (*at.above, (goal, place))))

    def _first_steps(self, role: int, filler: int, place: int) -> list[tuple[int, int]]:
        """∃role.filler as restrictions whose property is one edge. With r ∘ s ⊑ role, one is ∃r.∃s.filler."""
        found = [(role, filler)]
        for whole, end in found:
            for first, rest in self._by_chains(whole, end, place):
                if not any(first == r and self.oracle.implying([rest], known)[0] for r, known in found):
                    found.append((first, rest))
            if len(found) > _MOST_FILLERS:
                raise NotUnfoldableError("a chain is recursive")
        return found

    def _by_chains(self, role: int, filler: int, place: int) -> Iterator[tuple[int, int]]:
        for first, *others in self.paths.chains(role):
            if self.paths.leaves(first, place):
                yield first, reduce(lambda rest, step: self._abstraction.some(step, rest), reversed(others), filler)

    def _rule(self, rule: ClassRule, at: _Goal) -> Relation:
        def members(goal: int, subject: int, places: list[int]) -> Relation:
            if self._is_universal(goal):
                return [*self._places.everyone]
            if subject == rule.subject:
                return self._members(goal, at)
            return united(self._beyond(goal, place, at) for place in places)

        return self._bodies.matches(rule.body, {rule.subject: at.place}, [rule.subject], members)

    def _derived(self, rule: EdgeRule, ends: Ends) -> Relation:
        def members(goal: int, _: int, places: list[int]) -> Relation:
            if self._is_universal(goal):
                return [*self._places.everyone]
            return united(self._members(goal, _Goal(place)) for place in places)

        return self._bodies.matches(
            rule.body, {rule.start: ends[0], rule.end: ends[1]}, [rule.start, rule.end], members
        )

    def _features_at(self, place: int) -> tuple[list[Feature], Ids]:
        """With what each implies."""
        if place not in self._features:
            abstraction, places = self._abstraction, self._places
            existentials = abstraction.existentials
            found = [Feature(source, source.node or 0) for source in places.constants[place]]
            found += [Feature(each, each) for each in existentials[self._leave(existentials, place)].tolist()]
            restrictions = ids([each.restriction for each in abstraction.triggers])
            found += [Feature(*each) for each in compress(abstraction.triggers, self._leave(restrictions, place))]
            for rule in abstraction.rules:
                if all(self.paths.places_in(rule.body, {rule.subject: place}).values()):
                    found.append(Feature(rule, rule.implied))
            if len(abstraction.conjunctions):
                given, is_crowded = ids([each.implied for each in found]), place in self._with_several_codes
                if is_crowded or (few := self.oracle.conjunctions(given, places.codes(place))) is None:
                    found += map(Feature, *(each.tolist() for each in abstraction.outer_conjunctions()))
                else:
                    found += [Feature(each, each) for each in few]
            self._features[place] = found, ids([each.implied for each in found])
        return self._features[place]

    def _leave(self, restrictions: Ids, place: int) -> Mask:
        roles = self._table.argument(restrictions, 0)
        return is_among(roles, ids([role for role in distinct(roles).tolist() if self.paths.leaves(role, place)]))


def _all_or_none(parts: list[Callable[[], Relation]]) -> list[Relation]:
    """If one is empty, it does not matter that another is recursive."""
    found, refusal = [], None
    for part in parts:
        try:
            found.append(part())
        except NotUnfoldableError as error:
            refusal = error
        else:
            if not found[-1]:
                return []
    if refusal:
        raise refusal
    return found
