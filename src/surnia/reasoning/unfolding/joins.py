"""Unions of joins over the tables, which can be placed in a statement any number of times."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

from surnia.mappings.branches import Branch
from surnia.ql import passes
from surnia.ql.passes import Conjunction, Union
from surnia.ql.unfolding import END, START, gathered
from surnia.sparql.algebra import Slot, Variable, mentioned
from surnia.sparql.solutions import Bindings
from surnia.sql.scalars import Scalar


class Atom(NamedTuple):
    relation: Relation
    slots: tuple[Slot, ...]  # for its START, and perhaps its END


class Join(NamedTuple):
    atoms: tuple[Atom, ...]
    head: tuple[Variable, ...] = (START,)
    tested: frozenset[Variable] = frozenset()
    test: Callable[[Bindings], Scalar] | None = None


Relation: TypeAlias = list[Branch | Join]  # a union, which binds START, and END if it is binary


def united(relations: Iterable[Iterable[Branch | Join]]) -> Relation:
    parts = [each for relation in relations for each in relation]
    joins = [each for each in parts if isinstance(each, Join)]
    return [*gathered(each for each in parts if isinstance(each, Branch)), *joins]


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
    wanted = mentioned(*join.head) | join.tested
    query = passes.optimised(Conjunction([branches(*atom) for atom in join.atoms], wanted))
    flat = query.unions[0] if len(query.unions) == 1 else [Branch.of(passes.solutions_of(query))]
    possible = [each for each in flat if not each.is_impossible]
    return [each.where(join.test(each.bindings)) for each in possible] if join.test else possible
