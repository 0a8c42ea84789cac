"""The rules whose conclusion is a contradiction, and the facts that meet one."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.errors import ClashError
from surnia.model.arrays import Ids
from surnia.model.term import TEXT
from surnia.rl.datalog import Rule
from surnia.rl.joins import Match, Shape
from surnia.rl.program import Program
from surnia.rl.relations import Relations


class Clash(NamedTuple):
    rule: str
    axiom: m.Axiom | None
    facts: tuple[m.Axiom, ...]

    def error(self) -> ClashError:
        error = ClashError(*self)
        subjects = (getattr(each, "individual", None) or getattr(each, "source", None) for each in self.facts)
        error.individuals = tuple(dict.fromkeys(each.iri for each in subjects if isinstance(each, m.NamedIndividual)))
        return error


def first_clash(
    program: Program, tables: Relations, shape: Shape, match: Match, local: Callable[[list[int]], list[int]]
) -> Clash | None:
    """`local` gives nodes as ids of the term table."""
    variables, unique = shape.form.variables, shape.form.unique
    query = (
        f"SELECT r.rule, {', '.join(f'{match.columns[each]} AS v{-each}' for each in variables)} FROM {match.source}"
    )
    if unique:
        value, keys = f"v{-unique[0]}", ", ".join(["rule", *(f"v{-each}" for each in unique[1:])])
        known = f"{value} NOT IN (SELECT s FROM facts WHERE p = {program.internal.opaque})"
        query = f"SELECT {keys}, min({value}), max({value}) FROM ({query}) f WHERE {known} GROUP BY {keys} "
        query += f"HAVING min({value}) < max({value})"
    for number, *nodes in tables.run(f"{query} ORDER BY ALL LIMIT 1"):
        nodes = local(nodes)
        bindings = [dict(zip(variables, nodes, strict=False))]
        if unique:
            bindings = [dict(zip(unique, [each, *nodes[:-2]], strict=True)) for each in nodes[-2:]]
        return described(program, shape.rules[number], bindings)
    return None


def described(program: Program, rule: Rule, bindings: Iterable[dict[int, int]]) -> Clash:
    facts = (
        _assertion(program, atom.predicate, *(binding[end] for end in atom.ends))
        for binding in bindings
        for atom in rule.body
    )
    axiom = None if rule.axiom < 0 or rule.name.startswith("prp-npa") else program.table.term(rule.axiom)
    return Clash(
        rule.name, axiom, tuple(program.table.terms(dict.fromkeys(each for each in facts if each is not None)))
    )


def equal_but_different(program: Program, axioms: Ids, nodes: Ids, representatives: Ids) -> Clash | None:
    """eq-diff1 to eq-diff3, for the members of DifferentIndividuals axioms."""
    table = program.table
    if len(alone := axioms[table.arity(axioms) == 1]):
        return Clash("eq-diff1", table.term(alone.item(0)), ())
    keys = axioms.astype(np.int64) << 32 | representatives
    order = np.argsort(keys, kind="stable")
    for at in np.flatnonzero(np.diff(keys[order]) == 0)[:1].tolist():
        axiom = axioms.item(order[at])
        same = table.make(m.SameIndividual, *(_term(program, node) for node in nodes[order[at : at + 2]].tolist()))
        name = "eq-diff1" if len(table.arguments_of(axiom)) == 2 else "eq-diff2"
        return Clash(name, table.term(axiom), (table.term(same),))
    return None


def _term(program: Program, node: int) -> int:
    return program.table.make(m.NamedIndividual, node) if program.table.tag_of(node) == TEXT else node


def _assertion(program: Program, predicate: int, first: int, second: int) -> int | None:
    """A fact as an axiom, unless it is internal."""
    table, source, target = program.table, _term(program, first), _term(program, second)
    if predicate in program.shown_as:
        kind, role = program.shown_as[predicate]
        return table.make(kind, second, source) if kind is m.ClassAssertion else table.make(kind, role, source, target)
    if predicate == program.internal.different:
        return table.make(m.DifferentIndividuals, source, target)
    if table.tag_of(predicate) == TEXT or issubclass(sort := table.constructor(predicate), m.DataRange):
        return None
    if issubclass(sort, m.ClassExpression):
        return table.make(m.ClassAssertion, predicate, source)
    return table.make(
        m.DataPropertyAssertion if sort is m.DataProperty else m.ObjectPropertyAssertion, predicate, source, target
    )
