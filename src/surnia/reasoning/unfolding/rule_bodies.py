"""The body of a SWRL rule as a join."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import product

from surnia import model as m
from surnia.model.arrays import ids
from surnia.model.table import TermTable
from surnia.reasoning.unfolding.abstraction import NotUnfoldableError, SwrlRule
from surnia.reasoning.unfolding.conditions import built_in, constant_of, in_range
from surnia.reasoning.unfolding.joins import Atom, Join, Relation, branches
from surnia.reasoning.unfolding.paths import Paths
from surnia.reasoning.unfolding.places import VALUES, Places
from surnia.sparql.algebra import Slot, Variable, mentioned
from surnia.sparql.solutions import Bindings
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf

# The members of a class at some places; or with None, at that of the head's variable, for which it is then asked.
Members = Callable[[int, list[int] | None], Relation]
_LINKS, _TESTS = (m.ObjectPropertyAtom, m.DataPropertyAtom), (m.BuiltInAtom, m.DataRangeAtom)


class RuleBodies:
    def __init__(self, table: TermTable, places: Places, paths: Paths, pairs: Callable[[int], Relation]) -> None:
        self._table, self._places, self._paths, self._pairs = table, places, paths, pairs

    def may_hold(self, rule: SwrlRule, place: int) -> bool:
        return all(self._places_of(rule, place).values())

    def matches(self, rule: SwrlRule, place: int, members: Members) -> Relation:
        table, body, places = self._table, ids(rule.body), self._places_of(rule, place)
        links, tests = (table.only(body, *kinds).tolist() for kinds in (_LINKS, _TESTS))
        atoms = [Atom(self._pairs(role), self._slots(ends)) for role, *ends in map(table.arguments_of, links)]
        for goal, subject in map(table.arguments_of, table.only(body, m.ClassAtom).tolist()):
            own = None if subject == rule.variable else sorted(places.get(subject, self._places.all))
            atoms.append(Atom(members(goal, own), self._slots([subject])))
        (head,), bound = self._slots([rule.variable]), mentioned(*(each.slots for each in atoms))
        tested = mentioned(*(self._slots(table.arguments_of(each)[1:]) for each in tests))
        values = table.argument(table.only(body, m.DataPropertyAtom), 2)
        values = table.only(values, m.Variable).tolist()
        is_plain = len(atoms) + len(tests) == len(body) and len(set(values)) == len(values)
        if not (is_plain and isinstance(head, Variable) and tested | {head} <= bound) or self._places.has_blank_nodes:
            raise NotUnfoldableError("a rule computes or joins values, or may meet anonymous individuals")
        if not all(each.relation for each in atoms):
            return []
        found: Relation = [Join(tuple(atoms), (head,), tested, partial(self._passes, tests))]
        return found if branches(found, (head,)) else []  # which also shows now whether SQL has the tests

    def _places_of(self, rule: SwrlRule, place: int) -> dict[int, set[int]]:
        """Where the ends of its property atoms may be, if the head's variable is at a place."""
        table, found = self._table, {rule.variable: {place}}
        links = [table.arguments_of(each) for each in table.only(ids(rule.body), *_LINKS).tolist()]
        anywhere = {VALUES, *self._places.all}
        for role, start, end in links * len(links):
            if role in self._paths.reflexive:
                raise NotUnfoldableError("a rule has a reflexive property")
            starts, ends = found.get(start, anywhere), found.get(end, anywhere)
            if not self._paths.ends(role):
                self._pairs(role)  # which refuses one that has only implied values
            pairs = [(first, last) for first, last in self._paths.ends(role) if first in starts and last in ends]
            found[start], found[end] = {first for first, _ in pairs}, {last for _, last in pairs}
        return found

    def _slots(self, terms: list[int]) -> tuple[Slot, ...]:
        table = self._table
        return tuple(Variable(f" r{t}") if table.constructor(t) is m.Variable else constant_of(table, t) for t in terms)

    def _passes(self, tests: list[int], bindings: Bindings) -> sql.Scalar:
        table, conditions = self._table, []
        for predicate, *arguments in map(table.arguments_of, tests):
            slots = self._slots(arguments)
            values = [bindings[each].terms if isinstance(each, Variable) else (rdf.constant(each),) for each in slots]
            ways = []
            for terms in product(*values):
                if table.constructor(predicate) is m.IRI:
                    test = built_in(table.string(predicate), list(terms))
                else:
                    test = in_range(table, terms[0], predicate)
                ways.append(sql.all_of([*(each.when for each in terms), test]))
            conditions.append(sql.any_of(ways))
        return sql.all_of(conditions)
