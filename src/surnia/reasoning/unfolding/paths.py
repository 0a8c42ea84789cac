"""The pairs of named individuals that a property relates, by its rows, by rules and by the chains below it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise, product

from surnia import model as m
from surnia.model.arrays import ids
from surnia.model.roles import reachable
from surnia.monitoring.polling import poll
from surnia.ql.unfolding import END, START
from surnia.reasoning.unfolding.abstraction import Abstraction, EdgeRule
from surnia.reasoning.unfolding.conditions import constant_of
from surnia.reasoning.unfolding.joins import Atom, Join, Relation, united
from surnia.reasoning.unfolding.places import VALUES, Places
from surnia.reasoning.unfolding.refusal import NotUnfoldableError
from surnia.sparql.algebra import fresh

LINKS = (m.ObjectPropertyAtom, m.DataPropertyAtom)
_MOST_JOINS = 50
Ends = tuple[int, int]  # two places


class Paths:
    def __init__(self, abstraction: Abstraction, places: Places, derived: Callable[[EdgeRule, Ends], Relation]) -> None:
        self._places, self._roles, self._table = places, (roles := abstraction.roles), abstraction.table
        self._derived, self._active = derived, set[tuple[EdgeRule, Ends]]()
        self._rules: defaultdict[int, list[EdgeRule]] = defaultdict(list)  # of each role, and those below it
        for rule in abstraction.edge_rules:
            is_data = self._table.constructor(rule.role) is m.DataProperty
            turned = [] if is_data else [EdgeRule(rule.body, roles.inverse(rule.role), rule.end, rule.start)]
            for one in (rule, *turned):
                for each in roles.supers(one.role):
                    self._rules[each].append(one)
        self.reflexive = places.unfolding.tbox.form.reflexive
        self._chains: defaultdict[int, list[tuple[int, ...]]] = defaultdict(list)  # of each role, and those below it
        for members, implied, _ in roles.chains:
            backwards = tuple(map(roles.inverse, members[::-1]))
            for role, chain in ((implied, members), (roles.inverse(implied), backwards)):
                for each in roles.supers(role):
                    self._chains[each].append(chain)
        self._ends = self._closed_ends()
        for members, implied, _ in roles.chains:
            loops = [role for role in members if role in self.reflexive]
            is_stated = any(map(self.ends, members))
            if (len(loops) == len(members) and implied not in self.reflexive) or (
                loops and is_stated and (members[0] in loops or any(map(self.ends, loops)))
            ):
                raise NotUnfoldableError("a chain has a reflexive property")

    def chains(self, role: int) -> list[tuple[int, ...]]:
        return self._chains.get(role, [])

    def ends(self, role: int) -> set[Ends]:
        """The places between which it may lead, but for the loops of a reflexive one."""
        return self._ends[role] if role in self._ends else set(self._places.edges(role))

    def has_rules(self, role: int) -> bool:
        return role in self._rules

    def step_ends(self, role: int) -> list[Ends]:
        """The same, without its chains."""
        by_rules = (ends for rule in self._rules.get(role, ()) for ends in self._rule_ends(rule))
        return sorted({*self._places.edges(role), *by_rules})

    def steps(self, role: int, ends: Ends) -> Relation:
        """Its pairs, without those of its chains."""
        found: Relation = [*self._places.edges(role).get(ends, [])]
        for rule in self._rules.get(role, ()):
            if (rule, ends) in self._active:
                raise NotUnfoldableError("a rule is recursive")
            self._active.add((rule, ends))
            try:
                found += self._derived(rule, ends) if ends in self._rule_ends(rule) else []
            finally:
                self._active.remove((rule, ends))
        return found

    def places_in(self, body: tuple[int, ...], given: dict[int, int]) -> defaultdict[int, set[int]]:
        """Where the variables and individuals of a rule's body may be, if some are at given places."""
        table, found = self._table, defaultdict[int, set[int]](lambda: {VALUES, *self._places.all})
        for term, place in given.items():
            is_named = table.constructor(term) is m.NamedIndividual
            found[term] = {place} & (self._places.of_term(constant_of(table, term)) if is_named else found[term])
        links = [table.arguments_of(each) for each in table.only(ids(body), *LINKS).tolist()]
        for role, start, end in links * len(links):
            pairs = [(first, last) for first, last in self.ends(role) if first in found[start] and last in found[end]]
            found[start], found[end] = {first for first, _ in pairs}, {last for _, last in pairs}
        return found

    def leaves(self, role: int, place: int) -> bool:
        """Whether a row at the place can be the first step of a path, which may go on among implied individuals."""
        firsts = {each: [chain[0] for chain in chains] for each, chains in self._chains.items()}
        is_forward = self._table.constructor(role) is not m.ObjectInverseOf
        roles = reachable([role], firsts) if is_forward else [role]
        return any(start == place for each in roles for start, _ in self.ends(each))

    def pairs(self, role: int, ends: Ends, within: tuple[tuple[int, Ends], ...] = ()) -> Relation:
        if (role, ends) in within or len(within) > _MOST_JOINS:
            raise NotUnfoldableError("a property is recursive")
        found: Relation = []
        for chain in self._stated(role):
            variables = [START, *(fresh() for _ in chain[1:]), END]
            for stops in self._walks(chain, ends[0]):
                if stops[-1] == ends[1]:
                    steps = zip(chain, pairwise(stops), pairwise(variables), strict=True)
                    atoms = (Atom(self.pairs(step, at, (*within, (role, ends))), slots) for step, at, slots in steps)
                    found.append(Join(tuple(atoms), (START, END)))
        if len(found) > _MOST_JOINS:
            raise NotUnfoldableError("a chain can be met in too many ways")
        return united([self.steps(role, ends), found])

    def _stated(self, role: int) -> Iterator[tuple[int, ...]]:
        """Its chains, without the steps that can only be loops."""
        for chain in self.chains(role):
            steps = tuple(each for each in chain if each not in self.reflexive)
            if len(steps) > 1 or (steps and steps[0] not in self._roles.subs(role)):
                yield steps

    def _walks(self, chain: tuple[int, ...], start: int) -> list[tuple[int, ...]]:
        """The places at which a path can stop."""
        walks: list[tuple[int, ...]] = [(start,)]
        for role in chain:
            poll()
            walks = [(*walk, end) for walk in walks for first, end in self.ends(role) if first == walk[-1]]
        return walks

    def _rule_ends(self, rule: EdgeRule) -> list[Ends]:
        is_data = self._table.constructor(rule.role) is m.DataProperty
        pairs = product(self._places.all, [VALUES] if is_data else self._places.all)
        pairs_of_two = (each for each in pairs if rule.start != rule.end or each[0] == each[1])
        return [
            (a, b) for a, b in pairs_of_two if all(self.places_in(rule.body, {rule.start: a, rule.end: b}).values())
        ]

    def _closed_ends(self) -> dict[int, set[Ends]]:
        found = self._ends = {role: set(self._places.edges(role)) for role in (*self._chains, *self._rules)}
        size = -1
        while size != (size := sum(map(len, found.values()))):
            for role, ends in found.items():
                ends.update(self.step_ends(role))
                for chain in self._stated(role):
                    starts = {start for start, _ in self.ends(chain[0])}
                    ends.update([(start, walk[-1]) for start in starts for walk in self._walks(chain, start)])
        return found
