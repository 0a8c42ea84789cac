"""The body of a SWRL rule as a join."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from surnia import model as m
from surnia.mappings.branches import Branch
from surnia.model.arrays import ids
from surnia.ql.passes import Union
from surnia.ql.unfolding import END, START
from surnia.reasoning.unfolding import built_ins
from surnia.reasoning.unfolding.abstraction import Abstraction
from surnia.reasoning.unfolding.conditions import constant_of
from surnia.reasoning.unfolding.joins import Atom, Join, Relation, branches, united
from surnia.reasoning.unfolding.paths import LINKS, Paths
from surnia.reasoning.unfolding.places import VALUES, Places
from surnia.reasoning.unfolding.refusal import NotUnfoldableError
from surnia.sparql.algebra import Slot, Variable, fresh, mentioned
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.terms import Term

Members = Callable[[int, int, list[int]], Relation]  # of a class, for a variable or an individual, at some places


class RuleBodies:
    def __init__(self, abstraction: Abstraction, places: Places, paths: Paths) -> None:
        self._table, self._ranges, self._places, self._paths = abstraction.table, abstraction.ranges, places, paths

    def matches(self, atoms: tuple[int, ...], head: dict[int, int], ends: list[int], members: Members) -> Relation:
        """`head` has the places of some variables or individuals. START, and perhaps END, are bound to `ends`."""
        table, body, places = self._table, ids(atoms), self._paths.places_in(atoms, head)
        if self._places.has_blank_nodes or len(table.only(body, m.SameIndividualAtom, m.DifferentIndividualsAtom)):
            raise NotUnfoldableError("a rule compares individuals, or may meet anonymous ones")
        found, same, seen = list[Atom](), list[tuple[Slot, Slot]](), set[int]()
        for atom in table.only(body, *LINKS).tolist():
            role, start, end = table.arguments_of(atom)
            pairs = [each for each in sorted(self._paths.ends(role)) if each[0] in places[start]]
            edges = united(self._paths.pairs(role, each) for each in pairs if each[1] in places[end])
            target = self._slot(end)
            if table.constructor(atom) is m.DataPropertyAtom and end in seen:  # joined by value, not by spelling
                same.append((target, target := fresh()))
            seen.add(end)
            found.append(Atom(edges, (self._slot(start), target)))
        for goal, subject in map(table.arguments_of, table.only(body, m.ClassAtom).tolist()):
            if all(each.relation for each in found):
                found.append(Atom(members(goal, subject, sorted(places[subject] - {VALUES})), (self._slot(subject),)))
        if not all(each.relation for each in found):
            return []
        tests = table.only(body, m.BuiltInAtom, m.DataRangeAtom).tolist()
        arguments = [*ends, *(each for test in tests for each in table.arguments_of(test)[1:])]
        read = mentioned(*map(self._slot, arguments), *same)
        join = Join(tuple(found), (START, END)[: len(ends)], read, partial(self._finished, tests, same, ends))
        return [join] if branches([join], join.head) else []  # which also shows now whether SQL has the tests

    def _slot(self, term: int) -> Slot:
        return Variable(f" r{term}") if self._table.constructor(term) is m.Variable else constant_of(self._table, term)

    def _finished(self, tests: list[int], same: list[tuple[Slot, Slot]], ends: list[int], rows: Branch) -> Union:
        """Each built-in is taken as soon as it has the arguments that it needs."""
        table, waiting = self._table, [self._table.arguments_of(each) for each in tests]
        known: dict[Slot, Term | None] = {name: value.terms[0] for name, value in rows.bindings.items()}

        def term_of(slot: Slot) -> Term | None:
            return known.get(slot) if isinstance(slot, Variable) else rdf.constant(slot)

        conditions = [built_ins.same_value(*filter(None, map(term_of, pair))) for pair in same]
        while waiting and sql.FALSE not in conditions:
            for test in waiting:
                slots = list(map(self._slot, test[1:]))
                terms, is_range = list(map(term_of, slots)), table.constructor(test[0]) is not m.IRI
                if is_range and terms[0]:
                    conditions.append(self._ranges.test(terms[0], test[0]))
                    break
                unknown = [slot for slot, term in zip(slots, terms, strict=True) if not term]
                if (
                    not is_range
                    and len(set(unknown)) == len(unknown)
                    and built_ins.is_ready(table.string(test[0]), terms)
                ):
                    condition, terms = built_ins.solved(table.string(test[0]), terms)
                    conditions.append(condition)
                    known.update(zip(slots, terms, strict=True))
                    break
            else:
                raise NotUnfoldableError("a built-in lacks an argument")
            waiting.remove(test)
        if (rows := rows.where(*conditions)).is_impossible:
            return []
        if not all(values := [term_of(self._slot(each)) for each in ends]):
            raise NotUnfoldableError("the head of a rule has a variable that the body lacks")
        bindings = {name: rdf.value_of(term) for name, term in zip((START, END), values, strict=False) if term}
        return [Branch(rows.scans, rows.conditions, bindings, rows.nodes)]
