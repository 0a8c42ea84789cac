"""The pairs of named individuals that a property relates, by its rows and by the chains below it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from surnia import model as m
from surnia.model.roles import reachable
from surnia.monitoring.polling import poll
from surnia.ql.unfolding import END, START
from surnia.reasoning.unfolding.abstraction import Abstraction, NotUnfoldableError
from surnia.reasoning.unfolding.joins import Atom, Join, Relation, united
from surnia.reasoning.unfolding.places import Places
from surnia.sparql.algebra import fresh

_MOST_JOINS = 50
Ends = tuple[int, int]  # two places


class Paths:
    def __init__(self, abstraction: Abstraction, places: Places) -> None:
        self._places, self._roles = places, (roles := abstraction.roles)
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
        self._table = abstraction.table

    def chains(self, role: int) -> list[tuple[int, ...]]:
        return self._chains.get(role, [])

    def ends(self, role: int) -> set[Ends]:
        """The places between which it may lead, but for the loops of a reflexive one."""
        return self._ends[role] if role in self._ends else set(self._places.edges(role))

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
        return united([self._places.edges(role).get(ends, []), found])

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

    def _closed_ends(self) -> dict[int, set[Ends]]:
        found = self._ends = {role: set(self._places.edges(role)) for role in self._chains}
        size = -1
        while size != (size := sum(map(len, found.values()))):
            for role, ends in found.items():
                for chain in self._stated(role):
                    starts = {start for start, _ in self.ends(chain[0])}
                    ends.update([(start, walk[-1]) for start in starts for walk in self._walks(chain, start)])
        return found
