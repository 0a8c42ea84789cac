"""Unions of joins over the tables, which can be placed in a statement any number of times."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import NamedTuple, TypeAlias

from surnia.mappings.branches import Branch
from surnia.ql import passes
from surnia.ql.passes import Conjunction, Union
from surnia.ql.unfolding import END, START, gathered
from surnia.sparql.algebra import Slot, Variable, mentioned
from surnia.sql.scalars import TRUE, Scalar
from surnia.sql.terms import Term, value_of


class Atom(NamedTuple):
    relation: Relation
    slots: tuple[Slot, ...]  # for its START, and perhaps its END


class Join(NamedTuple):
    atoms: tuple[Atom, ...]
    head: tuple[Variable, ...] = (START,)
    read: frozenset[Variable] = frozenset()  # by `finish`, for which each is one term
    finish: Callable[[Branch], Union] | None = None  # adds conditions, and may bind the head


Relation: TypeAlias = list[Branch | Join]  # a union, which binds START, and END if it is binary


def united(relations: Iterable[Iterable[Branch | Join]]) -> Relation:
    parts = [each for relation in relations for each in relation]
    joins = [each for each in parts if isinstance(each, Join)]
    return [*gathered(each for each in parts if isinstance(each, Branch)), *joins]


def starts(relation: Relation) -> Relation:
    """Without END."""
    return [each.only(frozenset([START])) if isinstance(each, Branch) else each for each in relation]


def where(relation: Relation, test: Callable[[Term], Scalar]) -> Relation:
    """The pairs whose END passes a test."""

    def passing(rows: Branch) -> Union:
        return [rows.where(test(rows.bindings[END].terms[0]))]

    found: Relation = [each for rows in relation if isinstance(rows, Branch) for each in passing(rows)]
    if joins := [each for each in relation if isinstance(each, Join)]:
        found.append(Join((Atom([*joins], (START, END)),), (START, END), frozenset([END]), passing))
    return united([found])


def branches(relation: Relation, slots: tuple[Slot, ...]) -> Union:
    """With scans and subqueries of their own."""
    found = []
    for part in relation:
        head = (START, END) if isinstance(part, Branch) else part.head
        for each in [part.fresh()] if isinstance(part, Branch) else _joined(part):
            result = each.only(frozenset())
            for variable, slot in zip(head, slots, strict=False):
                result = result.placing(slot, each.bindings[variable])
            found += [] if result.is_impossible else [result]
    return found


def _joined(join: Join) -> Union:
    wanted = mentioned(*join.head) | join.read
    query = passes.optimised(Conjunction([branches(*atom) for atom in join.atoms], wanted))
    flat = query.unions[0] if len(query.unions) == 1 else [Branch.of(passes.solutions_of(query))]
    possible = [each for each in flat if not each.is_impossible]
    if not join.finish:
        return possible
    return [each for one in possible for case in _cases(one) for each in join.finish(case)]


def _cases(branch: Branch) -> Iterator[Branch]:
    """One for each form that the variables can have."""
    for terms in product(*(value.terms for value in branch.bindings.values())):
        bindings = {name: value_of(t._replace(when=TRUE)) for name, t in zip(branch.bindings, terms, strict=True)}
        yield Branch(branch.scans, (*branch.conditions, *(term.when for term in terms)), bindings, branch.nodes)
