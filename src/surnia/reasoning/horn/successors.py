"""The rules for where implied successors meet named ones: on a path that implies a property, and as one individual."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress, product

from surnia import model as m
from surnia.datatypes.partition.domain import MANY, DataDomain
from surnia.dl.automata import Automata
from surnia.dl.roles import Roles, inverse
from surnia.errors import LimitError
from surnia.model.arrays import Ids, joined
from surnia.model.roles import RoleHierarchy
from surnia.monitoring.polling import poll
from surnia.profiles.regularity import irregular_chains
from surnia.reasoning.horn.boundary import CHOICE, Boundary, Restriction
from surnia.reasoning.horn.dependencies import Dependencies
from surnia.rl.datalog import Atom, X, Y


class ImpliedSuccessors:
    def __init__(self, program: Boundary, dependencies: Dependencies, axioms: Ids, properties: Ids) -> None:
        self._program, self._dependencies, self._group = program, dependencies, program.groups.of
        self._table, self._properties = (table := program.table), properties
        objects = table.only(properties, m.ObjectProperty)
        self._roles = roles = Roles(table, axioms, joined(properties, table.make_all(m.ObjectHasSelf, objects)))
        is_regular = len(roles.universal) <= 2 and not irregular_chains(
            table, RoleHierarchy(table, axioms), for_tableau=True
        )
        self.automata = Automata(roles) if is_regular else None
        self._generators = dependencies.generators.tolist()
        self._functional = {roles.number(each.role) for each in program.functional}

    def follow_paths(self) -> None:
        """Make the rules for the restrictions on composite properties that have been met since the last call."""
        program, roles = self._program, self._roles
        paths, program.paths = program.paths, []
        for path in paths:
            poll()
            if roles.number(path.role) not in roles.composite or roles.number(path.role) in roles.universal:
                continue
            if self.automata:
                self._follow(path, self.automata)
            elif self._group(path.role) in program.generated:
                program.lose("the paths that imply a property have no automaton")

    def merge(self) -> None:
        """Make the rules for the implied successors that may be named ones."""
        program, roles, group = self._program, self._roles, self._group
        generating = set(map(group, self._generators))
        is_generated = [group(each.restriction.role) in generating for each in program.counts]
        maxima = [each.restriction for each in compress(program.counts, is_generated) if each.head == program.suspect]
        for at in compress(range(len(program.counts)), is_generated):
            if program.counts[at].head != program.suspect:  # the implied successors may make up the number
                program.counts[at] = program.counts[at]._replace(least=1)
        for one in (*program.functional, *maxima):
            poll()
            if group(one.role) in program.looping:
                program.lose("an implied individual may be equal to its predecessor")
            number, is_maximum = roles.number(one.role), one in maxima
            is_doubtful = group(one.role) in program.witnessed or (is_maximum and number in roles.data)
            if is_doubtful or any(number in self._gained(each) for each in self._generators):
                program.rule("suspect", [Atom(one.holder, X), program.link(one.role, X, Y)], Atom(program.suspect, X))
            for some in program.existentials:
                if number in roles.supers(roles.number(some.role)):
                    (self._stand_in if is_maximum else self._merge)(one, some)

    def unlisted(self) -> Iterator[int]:
        """The properties that may hold of named individuals by way of implied ones, or of a value that is forced."""
        roles, group = self._roles, self._group
        for term in self._properties.tolist():
            role, own = roles.number(term), [each for each in self._generators if group(each) == group(term)]
            if role in roles.data:
                is_unlisted = bool(own) and self._may_force_value(group(term))
            elif role in roles.composite and self.automata:  # a path leaves by an edge, and comes back by it
                letters = {letter for _, letter, _ in self.automata.of(role).transitions}
                edges = [self._merged(each, backwards=True) for each in own]
                is_unlisted = any(
                    out in each and inverse(back) in each for each, out, back in product(edges, letters, letters)
                )
            else:
                is_unlisted = role in roles.composite and bool(own)
            if is_unlisted:
                yield term

    def _follow(self, path: Restriction, automata: Automata) -> None:
        """A class for each state of the role's automaton. So no path is stored, and one may go on beyond the names."""
        program, roles = self._program, self._roles
        automaton = automata.of(number := roles.number(path.role))
        first = (letter for state, letter, _ in automaton.transitions if not state)
        if path.filler == program.thing and all(number in roles.supers(letter) for letter in first):
            return  # whatever starts such a path has an edge of the role itself
        states = [program.own_class(f"state {at} of {tuple(path)}") for at in range(automaton.size)]
        if any(not target for _, _, target in automaton.transitions):
            program.shortcut(states[0], path.holder)
        else:
            states[0] = path.holder
        for at in automaton.finals:
            program.shortcut(path.filler, states[at])
        for source, letter, target in automaton.transitions:
            role = roles.properties[letter // 2]
            role = program.inverse(role) if letter % 2 else role
            program.rule("path", [program.link(role, X, Y), Atom(states[target], Y)], Atom(states[source], X))
            if self._group(role) in program.generated:
                program.include(
                    self._table.make(m.ObjectSomeValuesFrom, role, states[target]), program.name(states[source])
                )

    def _merge(self, one: Restriction, some: Restriction) -> None:
        """Where there is at most one successor, and it has a name, the implied one is that."""
        program, table = self._program, self._table
        body = [Atom(one.holder, X), Atom(some.holder, X), program.link(one.role, X, Y)]
        if table.constructor(one.role) is m.DataProperty:
            if one.filler != program.any_literal:
                return program.rule("suspect", body, Atom(program.suspect, X))
            if some.filler != program.any_literal:
                outside = table.make(m.DataComplementOf, some.filler)
                program.rule("dt-not-type", [*body, *program.within(one.role, outside, Y)], None)
        else:
            if one.filler != program.thing:
                counted = program.own_class(f"{tuple(some)} counts for {tuple(one)}")
                both = table.make(m.ObjectIntersectionOf, program.name(some.filler), program.name(one.filler))
                program.include(table.make(m.ObjectSomeValuesFrom, some.role, both), counted)
                body += [Atom(counted, X), Atom(one.filler, Y)]
            program.rule("at most one", body, Atom(some.filler, Y))
        return program.rule("at most one", body, program.link(some.role, X, Y))

    def _stand_in(self, maximum: Restriction, some: Restriction) -> None:
        """In a model, each named successor that counts is made to do for an implied one. So the two do not add up."""
        program = self._program
        if self._table.constructor(some.role) is not m.DataProperty:
            body = [
                Atom(maximum.holder, X),
                Atom(some.holder, X),
                program.link(maximum.role, X, Y),
                Atom(maximum.filler, Y),
            ]
            for head in (Atom(some.filler, Y), program.link(some.role, X, Y)):
                program.rule(CHOICE, body, head)

    def _gained(self, generator: int) -> set[int]:
        """The roles that an implied edge may get as the successor's own successor turns out to be its predecessor."""
        roles = self._merged(generator, backwards=True)
        if roles == self._merged(generator, backwards=False):
            return set()
        return roles - self._roles.supers(self._roles.number(generator))

    def _merged(self, generator: int, *, backwards: bool) -> set[int]:
        """The roles of an implied edge, with those of all others that it may be merged with."""
        roles, group = self._roles, self._group(generator)
        limiting = self._functional | {roles.number(each.restriction.role) for each in self._program.counts}
        edges = [roles.supers(roles.number(each)) for each in self._generators if self._group(each) == group]
        pairs = [(each & limiting, each) for each in edges]
        if backwards:
            pairs += [({*map(inverse, shared)}, {*map(inverse, each)}) for shared, each in pairs]
        found = set(roles.supers(roles.number(generator)))
        while more := {role for shared, each in pairs if shared & found for role in each} - found:
            found |= more
        return found

    def _may_force_value(self, group: int) -> bool:
        """Whether the ranges on these properties cut out a finite set of values."""
        table, restrictions = self._table, self._dependencies.of_values
        own = restrictions[self._program.groups.of_all(table.argument(restrictions, -2)) == group]
        ranges, domain = sorted({*table.argument(own, -1).tolist()}), DataDomain(table, self._program.definitions)
        if any(map(domain.problem, ranges)):
            return True
        try:
            sizes, cells = domain.partition(ranges)
        except LimitError:
            return True
        return any((sizes[low:high] < MANY).any() for low, high in cells.members.reshape(-1, 2).tolist())
