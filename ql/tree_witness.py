"""Tree witnesses: the parts of a query that can match among implied individuals.

After Kikot, Kontchakov and Zakharyaschev, "Conjunctive query answering with OWL 2 QL" (KR 2012). A witness is a
connected set of existential variables that maps into the tree which some generator grows from a named individual.
Its neighbours, the roots, all map to that individual.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from surnia.model.arrays import Ids, Mask
from surnia.monitoring.polling import poll
from surnia.ql.tbox import TBox
from surnia.sparql.algebra import TYPE, Slot, Triple, Variable
from surnia.sql.constants import IRI, Constant

_Variables = frozenset[Variable]


class Witness(NamedTuple):
    triples: frozenset[Triple]
    roots: tuple[Slot, ...]
    generators: Ids


class Witnesses:
    """All sets of generators here are masks over `tbox.generators`."""

    def __init__(self, tbox: TBox, triples: Sequence[Triple], existential: _Variables) -> None:
        self._tbox, self._triples = tbox, triples
        self._none = np.zeros(len(tbox.generators), dtype=np.bool_)
        # For each term: its neighbours, the generators of an edge from the neighbour, and whether a loop would do.
        self._edges: dict[Slot, list[tuple[Slot, Mask, bool]]] = {}
        self.possible = dict.fromkeys(existential, ~self._none)  # the generators whose successor a variable could be
        self.open: set[Variable] = set()  # those with a variable class or property, which must be chosen first
        self._known: dict[_Variables, Mask] = {}
        for triple in triples:
            poll()
            self._note(triple)
        for variable in existential:
            for neighbour, inward, loop in self._edges.get(variable, ()):
                poll()
                # Unless the neighbour can be its successor or itself, the variable is the neighbour's successor.
                if (not loop or neighbour not in existential) and not self._outward(variable, neighbour).any():
                    self.possible[variable] = self.possible[variable] & inward
        self.candidates = frozenset(variable for variable, mask in self.possible.items() if mask.any())

    def all(self) -> list[Witness]:
        found, pool = [], self.candidates - self.open
        for variable in sorted(pool):
            for interior, generators in self._around(variable, pool):
                roots = tuple(self._boundary(interior))
                triples = frozenset(t for t in self._triples if t.subject in interior or t.object in interior)
                if not roots:
                    generators = self._leading_to(generators)
                found.append(Witness(triples, roots, self._tbox.generators[generators]))
            pool -= {variable}
        return found

    def _note(self, triple: Triple) -> None:
        tbox, (subject, predicate, target) = self._tbox, triple
        if isinstance(predicate, Variable) or (predicate == TYPE and isinstance(target, Variable)):
            self.open.update(slot for slot in triple if isinstance(slot, Variable))
            named = target if predicate == TYPE else predicate
            if named in self.possible:
                self.possible[named] = self._none
        elif predicate == TYPE:
            node = tbox.class_named(target.text) if isinstance(target, Constant) and target.kind == IRI else None
            if subject in self.possible:
                self.possible[subject] = self.possible[subject] & (
                    self._none if node is None else tbox.generating([node])
                )
        else:
            roles = tbox.properties_named(predicate.text)
            inverses = [tbox.roles.inverse(role) for role in roles if not tbox.form.is_data(role)]
            loop = not tbox.form.reflexive.isdisjoint(roles)
            self._edges.setdefault(target, []).append((subject, tbox.generators_of(roles), loop))
            self._edges.setdefault(subject, []).append((target, tbox.generators_of(inverses), loop))
            for slot in (subject, target) if loop else (subject,):
                if slot in self.possible and (slot == subject or not any(map(tbox.form.is_data, roles))):
                    self.possible[slot] = self.possible[slot] & ~tbox.generates_data

    def _outward(self, variable: Slot, neighbour: Slot) -> Mask:
        masks = [mask for other, mask, _ in self._edges[neighbour] if other == variable]
        return np.logical_or.reduce(masks) if neighbour in self.possible else self._none

    def _boundary(self, interior: _Variables) -> list[Slot]:
        neighbours = (other for each in sorted(interior) for other, _, _ in self._edges.get(each, ()))
        return [other for other in dict.fromkeys(neighbours) if other not in interior]

    def _around(self, start: Variable, pool: _Variables) -> Iterator[tuple[_Variables, Mask]]:
        """The witnesses that have a variable, and lie within the pool."""
        stack: list[tuple[_Variables, frozenset[Slot]]] = [(frozenset([start]), frozenset())]
        while stack:
            poll()
            interior, roots = stack.pop()
            if not self._entering(interior, roots).any():
                continue
            undecided = next((each for each in self._boundary(interior) if each not in roots), None)
            if undecided is not None:
                stack.append((interior, roots | {undecided}))
                if isinstance(undecided, Variable) and undecided in pool:
                    stack.append((interior | {undecided}, roots))
            elif (generators := self._generators(interior)).any():
                yield interior, generators

    def _entering(self, interior: _Variables, roots: frozenset[Slot]) -> Mask:
        """The generators whose first edge can stand for every edge from a root."""
        found = ~self._none
        for variable in interior:
            for other, inward, _ in self._edges.get(variable, ()):
                if other in roots:
                    found = found & inward & self.possible[variable]
        return found

    def _generators(self, interior: _Variables) -> Mask:
        if interior not in self._known:
            roots = frozenset(self._boundary(interior))
            first = frozenset(each for each in interior if any(o in roots for o, _, _ in self._edges.get(each, ())))
            found = self._none
            for top in [first] if roots else [frozenset([each]) for each in interior]:
                found = found | self._placed(top, interior - top, self._entering(interior, roots))
            self._known[interior] = found
        return self._known[interior]

    def _placed(self, top: _Variables, rest: _Variables, generators: Mask) -> Mask:
        """Those whose successor can be all of `top`, with `rest` being that successor too or lying below it."""
        for variable in top:
            generators = generators & self.possible[variable]
            if any(other in top and not loop for other, _, loop in self._edges.get(variable, ())):
                return self._none
        if not rest or not generators.any():
            return generators
        variable = next(each for each in self._boundary(top) if each in rest)
        assert isinstance(variable, Variable)
        found = self._placed(top | {variable}, rest - {variable}, generators)
        for below, theirs in self._around(variable, rest):
            raised = rest.intersection(self._boundary(below))
            having = generators & self._tbox.generating(self._tbox.generators[theirs])
            found = found | self._placed(top | raised, rest - below - raised, having)
        return found

    def _leading_to(self, generators: Mask) -> Mask:
        """A part that is tied to no named individual may match at any depth."""
        while ((more := self._tbox.generating(self._tbox.generators[generators])) & ~generators).any():
            generators = generators | more
        return generators
