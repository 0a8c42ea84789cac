"""The members of a class expression as a union of joins, read off the axioms backwards from the goal.

An individual is in a goal by a code below it, or by a feature below it. A conjunction and a restriction have goals in
turn, the latter at the place to which its edge leads. If that comes back to a goal, the rules are recursive.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from itertools import compress
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.mappings.branches import Branch
from surnia.model.arrays import Ids, Mask, distinct, ids, is_among, joined, mask_of
from surnia.model.engine import Engine
from surnia.monitoring.polling import poll
from surnia.ql.unfolding import END, START, Source, branch
from surnia.reasoning.unfolding.abstraction import Abstraction, NotUnfoldableError, SwrlRule
from surnia.reasoning.unfolding.conditions import constant_of, in_range
from surnia.reasoning.unfolding.features import Feature, Oracle
from surnia.reasoning.unfolding.joins import Atom, Join, Relation, united
from surnia.reasoning.unfolding.paths import Paths
from surnia.reasoning.unfolding.places import VALUES, Places
from surnia.reasoning.unfolding.rule_bodies import RuleBodies

_MOST_GOALS = 200  # in the unfolding of one class expression
_MOST_FILLERS = 12  # that the chains of a property make of one
_MOST_COMPARED = 2_000  # restrictions, to drop those that another covers


class _Goal(NamedTuple):
    """Where a class expression is wanted."""

    place: int
    above: tuple[tuple[int, int], ...] = ()  # the goals and places to which edges have led
    settled: frozenset[int] = frozenset()  # the numbers of the features that meet an earlier goal of this individual


class Members:
    """For one revision, and one state of the tables. All its methods may raise NotUnfoldableError."""

    def __init__(self, abstraction: Abstraction, places: Places, engine: Callable[[], Engine]) -> None:
        """`engine` is for the abstraction's EL axioms, and is not made if they or the rows rule unfolding out."""
        self._abstraction, self._places, self._table = abstraction, places, (table := abstraction.table)
        self._paths = paths = Paths(abstraction, places)
        self._valued = self._with_values()
        self._explicit = abstraction.explicit(role for role in self._valued if paths.ends(role))
        if not self._explicit.isdisjoint(paths.reflexive):
            raise NotUnfoldableError("a reflexive property is in an axiom outside OWL 2 EL")
        self.generators = self._unstated_generators(self._explicit)
        for role in abstraction.functional:
            if places.has_several_ends(places.rows(role)):
                raise NotUnfoldableError("a functional property makes individuals equal")
        # Asked before saturation, so that the two do not take their memory at once.
        crowded = (p for p in places.all if len(places.codes(p)) > 1 and places.has_several_codes(p))
        self._with_several_codes = set(crowded if len(abstraction.conjunctions) else ())
        self.oracle = Oracle(engine(), abstraction)
        if not (outcome := self.oracle.engine.is_consistent()).value or outcome.reasons:
            raise NotUnfoldableError("saturation is not complete for the axioms, or they contradict each other")
        self._bodies = RuleBodies(table, places, paths, self.pairs)
        self._features: dict[int, list[Feature]] = {}
        self._found: dict[int, Relation] = {}
        self._only_stated: dict[int, bool] = {}
        self._goals = 0

    def of(self, expression: int) -> Relation:
        """Its named members."""
        if expression not in self._found:
            self._require_no_way_back(expression, ())
            goal, self._goals = self._abstraction.premise(expression, read := set[int]()), 0
            self._require_no_implied_values(read)
            if self._is_universal(goal):
                self._found[expression] = [*self._places.everyone]
            else:
                self._found[expression] = united(self._members(goal, _Goal(place)) for place in self._places.all)
        return self._found[expression]

    def pairs(self, role: int) -> Relation:
        """What a property relates, but for the loops of a reflexive one."""
        self._require_no_implied_values([role])
        return united(self._paths.pairs(role, ends) for ends in sorted(self._paths.ends(role)))

    def beyond_codes(self, classes: Ids) -> Ids:
        """Those that may have a member whose code is not below them."""
        found, gains, oracle = [ids([self._abstraction.top])], [], self.oracle
        for place in self._places.all:
            features = self._features_at(place)
            implied = ids([each.implied for each in features])
            is_own = np.array([each.condition == each.implied for each in features], dtype=np.bool_)
            is_joint = is_own & self._table.are(implied, m.ObjectIntersectionOf)
            found.append(implied[~is_joint])
            gains.append(oracle.gains(implied[is_joint], classes))
        given = joined(oracle.above(joined(*found), classes).members, *gains)
        return classes[is_among(classes, given)]

    def is_only_stated(self, role: int) -> bool:
        """Whether no implied individual or value is needed to match it."""
        if role not in self._only_stated:
            abstraction = self._abstraction
            properties = {each for sub in abstraction.roles.subs(role) for each in abstraction.properties_in(sub)}
            self._only_stated[role] = role in self._explicit
            if not (role in self._explicit or role in abstraction.roles.non_simple or role in self._paths.reflexive):
                with suppress(NotUnfoldableError):
                    self._unstated_generators(properties)
                    self._only_stated[role] = True
        return self._only_stated[role]

    def _unstated_generators(self, explicit: set[int]) -> Ids:
        places = self._places
        if len(generators := self._abstraction.generators(explicit)):
            constants = [source.node or 0 for place in places.all for source in places.constants[place]]
            if is_among(generators, joined(constants, *map(places.codes, places.all))).any():
                raise NotUnfoldableError("a row states a class that implies a value, an edge or a choice")
        return generators

    def _with_values(self) -> set[int]:
        """The data properties to which an axiom may give a known value."""
        table, store = self._table, self._abstraction.store
        if not len(properties := store.entities(m.DataProperty)):
            return set()
        terms = table.subterms(store.schema)
        terms = joined(terms, table.subterms(table.argument(store.of(m.ClassAssertion), 0)))
        if len(table.only(terms, m.DataOneOf)):
            return set(properties.tolist())
        roles = distinct(table.argument(table.only(terms, m.DataHasValue), 0)).tolist()
        return {each for role in roles for each in self._abstraction.roles.supers(role)}

    def _require_no_implied_values(self, properties: Iterable[int]) -> None:
        if any(each in self._valued and each not in self._explicit for each in properties):
            raise NotUnfoldableError("an axiom gives a value to a property of the query")

    def _require_no_way_back(self, expression: int, steps: tuple[int, ...]) -> None:
        """No inverse may lead back from an implied individual, and no data range test an implied value."""
        table, roles = self._table, self._abstraction.roles
        kind, parts = table.constructor(expression), table.arguments_of(expression)
        if kind is m.ObjectIntersectionOf:
            for part in parts:
                self._require_no_way_back(part, steps)
        elif kind in (m.ObjectSomeValuesFrom, m.ObjectHasValue):
            role, filler = parts
            is_inverse = table.constructor(role) is m.ObjectInverseOf
            forward = roles.inverse(role) if is_inverse else role
            if forward in self._paths.reflexive and (is_inverse or kind is m.ObjectHasValue):
                raise NotUnfoldableError("a reflexive property leads back")
            if is_inverse and forward not in self._explicit:
                for step in steps:
                    if {step, forward} & roles.non_simple or roles.subs(step) & roles.subs(forward):
                        raise NotUnfoldableError("a pattern may lead back from an implied individual")
            if kind is m.ObjectSomeValuesFrom:
                self._require_no_way_back(filler, () if is_inverse else (*steps, role))
        elif (
            kind is m.DataSomeValuesFrom
            and parts[1] != self._abstraction.any_literal
            and parts[0] not in self._explicit
        ):
            raise NotUnfoldableError("a data range may hold of an implied value")

    def _is_universal(self, goal: int) -> bool:
        return goal == self._abstraction.top or bool(self.oracle.implying([self._abstraction.top], goal)[0])

    def _members(self, goal: int, at: _Goal) -> Relation:
        """For a goal that does not hold of everything."""
        poll()
        self._goals += 1
        if self._goals > _MOST_GOALS:
            raise NotUnfoldableError("a class can be met in too many ways")
        table, features = self._table, self._features_at(at.place)
        if table.constructor(goal) is m.ObjectIntersectionOf:
            return self._conjunction(goal, at)
        below = self.oracle.implying([each.implied for each in features], goal).nonzero()[0].tolist()
        conditions = [features[number].condition for number in below if number not in at.settled]
        at = at._replace(settled=at.settled.union(below))
        terms = [each for each in conditions if isinstance(each, int)]
        if table.constructor(own := self._abstraction.restrictions.get(goal, goal)) is not m.Class:
            terms.append(own)
        terms = list(dict.fromkeys(terms))
        conjunctions = table.only(ids(terms), m.ObjectIntersectionOf)
        restrictions = self._most_general([each for each in terms if each not in conjunctions])
        # A conjunction adds nothing if one of its conjuncts is below the goal.
        owners, conjuncts = table.all_arguments(conjunctions)
        idle = mask_of(owners[self.oracle.implying(conjuncts, goal)], len(conjunctions))
        found: list[Iterable[Branch | Join]] = [
            self._coded(goal, at.place),
            [branch(c.assertion, {START: c.assertion.subject}) for c in conditions if isinstance(c, Source)],
            *(self._restriction(each, at) for each in restrictions),
            *(self._conjunction(each, at) for each in conjunctions[~idle].tolist()),
            *(self._rule(each, at) for each in conditions if isinstance(each, SwrlRule)),
        ]
        if table.constructor(goal) is m.ObjectSomeValuesFrom:
            role, filler = table.arguments_of(goal)
            found += [self._members(filler, at)] if role in self._paths.reflexive else []
        return united(found)

    def _coded(self, goal: int, place: int) -> list[Branch]:
        unfolding, found = self._places.unfolding, []
        size = unfolding.tbox.graph.size
        for source in self._places.coded[place]:
            if source.leads is not None or goal == self._abstraction.bottom:
                stated = ids(list(source.leads)) if source.leads else self._places.codes(place)
                below = stated[self.oracle.implying(stated, goal)]
            else:
                below = self.oracle.engine.subsumed(goal, m.Class).value
            found += unfolding.within(source, mask_of(below[below < size], size))
        return found

    def _conjunction(self, conjunction: int, at: _Goal) -> Relation:
        parts = [each for each in self._table.arguments_of(conjunction) if not self._is_universal(each)]
        relations = _all_or_none([partial(self._members, each, at) for each in parts])
        return [Join(tuple(Atom(each, (START,)) for each in relations))] if relations else []

    def _restriction(self, restriction: int, at: _Goal) -> Relation:
        """Those in it by a row of its property."""
        table, paths = self._table, self._paths
        kind, (role, filler) = table.constructor(restriction), table.arguments_of(restriction)
        if kind in (m.DataSomeValuesFrom, m.DataHasValue):
            rows = self._places.edges(role).get((at.place, VALUES), [])
            tested = (each.where(in_range(table, each.bindings[END].terms[0], filler)) for each in rows)
            return united([[each.only(frozenset([START])) for each in tested]])
        found: Relation = []
        is_whole = kind is m.ObjectHasValue or table.constructor(role) is m.ObjectInverseOf or role in self._explicit
        for first, rest in [(role, filler)] if is_whole else self._first_steps(role, filler, at.place):
            for ends in sorted(paths.ends(first) if is_whole else self._places.edges(first)):
                if ends[0] != at.place or ends[1] == VALUES:
                    continue
                edges = partial(paths.pairs, first, ends) if is_whole else self._places.edges(first)[ends].copy
                if kind is m.ObjectHasValue:
                    found.append(Join((Atom(list(edges()), (START, constant_of(table, filler))),)))
                elif self._is_universal(rest):
                    found += [e.only(frozenset([START])) if isinstance(e, Branch) else e for e in edges()]
                elif members := self._beyond(rest, ends[1], at):
                    found.append(Join((Atom(list(edges()), (START, END)), Atom(members, (END,)))))
        return united([found])

    def _beyond(self, goal: int, place: int, at: _Goal) -> Relation:
        """The goal of another individual."""
        if (goal, place) in at.above:
            raise NotUnfoldableError("a class is defined by recursion")
        return self._members(goal, _Goal(place, (*at.above, (goal, place))))

    def _first_steps(self, role: int, filler: int, place: int) -> list[tuple[int, int]]:
        """∃role.filler as restrictions whose property is one edge. With r ∘ s ⊑ role, one is ∃r.∃s.filler."""
        found = [(role, filler)]
        for whole, end in found:
            for first, *others in self._paths.chains(whole):
                if self._paths.leaves(first, place):
                    rest = end
                    for step in reversed(others):
                        rest = self._abstraction.some(step, rest)
                    if not any(first == r and self.oracle.implying([rest], known)[0] for r, known in found):
                        found.append((first, rest))
            if len(found) > _MOST_FILLERS:
                raise NotUnfoldableError("a chain is recursive")
        return found

    def _rule(self, rule: SwrlRule, at: _Goal) -> Relation:
        def members(goal: int, places: list[int] | None) -> Relation:
            if self._is_universal(goal):
                return [*self._places.everyone]
            return self._members(goal, at) if places is None else united(self._beyond(goal, p, at) for p in places)

        return self._bodies.matches(rule, at.place, members)

    def _most_general(self, restrictions: list[int]) -> list[int]:
        """Without each ∃r.C for which there is an ∃r.D with C ⊑ D, since it has no member of its own."""
        table, by_role = self._table, dict[int, list[int]]()
        for each in table.only(ids(restrictions), m.ObjectSomeValuesFrom).tolist():
            by_role.setdefault(table.arguments_of(each)[0], []).append(each)
        covered = set()
        for own in by_role.values():
            if 1 < len(own) <= _MOST_COMPARED:
                fillers = table.argument(ids(own), 1)
                above, kept = self.oracle.above(fillers, fillers), set(fillers.tolist())
                for number, filler in enumerate(fillers.tolist()):
                    if not (kept - {filler, self._abstraction.bottom}).isdisjoint(above.of(number).tolist()):
                        kept.remove(filler)
                        covered.add(own[number])
        return [each for each in restrictions if each not in covered]

    def _features_at(self, place: int) -> list[Feature]:
        if place not in self._features:
            abstraction, places = self._abstraction, self._places
            existentials = abstraction.existentials
            found = [Feature(source, source.node or 0) for source in places.constants[place]]
            found += [Feature(each, each) for each in existentials[self._leave(existentials, place)].tolist()]
            restrictions = ids([each.restriction for each in abstraction.triggers])
            found += [Feature(*each) for each in compress(abstraction.triggers, self._leave(restrictions, place))]
            found += [Feature(rule, rule.implied) for rule in abstraction.rules if self._bodies.may_hold(rule, place)]
            if len(abstraction.conjunctions):
                given, codes = ids([each.implied for each in found]), places.codes(place)
                if place in self._with_several_codes:
                    given, codes = joined(given, codes), ids()
                found += [Feature(each, each) for each in self.oracle.conjunctions(given, codes)]
            self._features[place] = found
        return self._features[place]

    def _leave(self, restrictions: Ids, place: int) -> Mask:
        roles = self._table.argument(restrictions, 0)
        return is_among(roles, ids([role for role in distinct(roles).tolist() if self._paths.leaves(role, place)]))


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
