"""Multisets of solutions as query trees, and SPARQL's operators on them."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from typing import NamedTuple

from surnia.sparql.algebra import Pairs, Slot, Variable, fresh
from surnia.sql import scalars as sql
from surnia.sql import tree
from surnia.sql.constants import IRI, Constant
from surnia.sql.forms import shared_prefix
from surnia.sql.scalars import Column, Scalar
from surnia.sql.terms import UNBOUND, Layout, Term, Value, constant, first_bound, listed_iris, same_value, value_of

Bindings = Mapping[Variable, Value]


class Solutions(NamedTuple):
    """One solution for each row of the node. A variable that is not listed is unbound."""

    node: tree.Node
    bindings: Bindings

    def only(self, variables: Iterable[Variable]) -> Solutions:
        wanted = set(variables)
        return Solutions(self.node, {name: value for name, value in self.bindings.items() if name in wanted})

    def where(self, condition: Scalar) -> Solutions:
        node = tree.join([self.node], sql.FALSE if condition == sql.UNKNOWN else condition)
        return NONE if tree.is_empty(node) else Solutions(node, self.bindings)


NONE, ONE = Solutions(tree.EMPTY, {}), Solutions(tree.UNIT, {})


def compatible(left: Bindings, right: Bindings) -> Scalar:
    return sql.all_of(
        sql.any_of([sql.negation(value.bound), sql.negation(right[name].bound), same_value(value, right[name])])
        for name, value in left.items()
        if name in right
    )


def merged(left: Bindings, right: Bindings) -> Bindings:
    both = {**left, **right}
    for name in left.keys() & right.keys():
        sides = sorted([left[name], right[name]], key=lambda value: (not value.certain, _vagueness(value)))
        both[name] = first_bound(sides)
    return both


def _vagueness(value: Value) -> tuple[int, int]:
    return len(value.terms), sum(term.texts == ("", "") for term in value.terms)


def join(left: Solutions, right: Solutions) -> Solutions:
    both = Solutions(tree.join([left.node, right.node]), merged(left.bindings, right.bindings))
    return both.where(compatible(left.bindings, right.bindings))


def placed(solutions: Solutions, *pairs: tuple[Variable, Slot]) -> Solutions:
    """Make each slot what its variable is."""
    for variable, slot in pairs:
        if tree.is_empty(solutions.node):
            return NONE
        value = solutions.bindings[variable]
        if isinstance(slot, Constant):
            solutions = solutions.where(same_value(value, value_of(constant(slot))))
        else:
            solutions = join(solutions, Solutions(tree.UNIT, {slot: value}))
    return solutions


def left_join(left: Solutions, right: Solutions, condition: Callable[[Bindings], Scalar]) -> Solutions:
    if tree.is_empty(left.node) or tree.is_empty(right.node):
        return left
    projection, stored = store(right)
    on = sql.all_of([compatible(left.bindings, stored), condition(merged(left.bindings, stored))])
    if on in (sql.FALSE, sql.UNKNOWN):
        return left
    optional = {name: _optional(value) for name, value in stored.items()}
    return Solutions(tree.LeftJoin(left.node, projection, on), merged(left.bindings, optional))


def _optional(value: Value) -> Value:
    """A stored value, where all its columns may be NULL."""

    def guard(term: Term) -> Scalar:
        if isinstance(term.when, sql.Call) and term.when.operator == "=":
            return term.when._replace(operator="same")
        return sql.not_null(term.arguments[0]) if term.when == sql.TRUE else term.when

    return Value(tuple(term._replace(when=guard(term)) for term in value.terms))


def exists(inner: Solutions, condition: Scalar) -> Scalar:
    node = inner.where(condition).node
    return sql.FALSE if tree.is_empty(node) else tree.exists(node)


def minus(left: Solutions, right: Solutions, scope: Container[Variable] = ()) -> Solutions:
    """A variable of `scope`, such as that of a GRAPH around both sides, must agree but does not count as shared."""
    shared = [name for name in left.bindings if name in right.bindings and name not in scope]
    pairs = [(left.bindings[name], right.bindings[name]) for name in shared]
    share = sql.any_of(sql.all_of([this.bound, that.bound]) for this, that in pairs)
    return left.where(sql.negation(exists(right, sql.all_of([share, compatible(left.bindings, right.bindings)]))))


def store(solutions: Solutions, *, once: bool = False) -> tuple[tree.Project, Bindings]:
    """The solutions in columns of their own, which are equal exactly where the solutions are."""
    columns: list[Column] = []
    values: list[Scalar] = []
    bindings = {}
    for name, value in solutions.bindings.items():
        layout = Layout(value.terms)
        own = layout.columns(name.name)
        columns += own
        values += layout.encode(value)
        decoded = layout.decode(own, value.certain)
        if len(decoded.terms) == 1 and not decoded.terms[0].arguments:  # a constant keeps a column to vouch for it
            decoded = Value((decoded.terms[0]._replace(when=sql.not_null(own[0])),), decoded.certain)
        bindings[name] = decoded
    return tree.Project(solutions.node, tuple(columns), tuple(values), once), bindings


def distinct(solutions: Solutions) -> Solutions:
    if tree.is_empty(solutions.node):
        return NONE
    projection, bindings = store(solutions)
    return Solutions(tree.Distinct(projection), bindings)


def union(branches: Iterable[Solutions]) -> Solutions:
    found = [branch for branch in branches if not tree.is_empty(branch.node)]
    if len(found) <= 1:
        return found[0] if found else NONE
    columns: list[Column] = []
    rows: list[list[Scalar]] = [[] for _ in found]
    bindings = {}
    for name in dict.fromkeys(name for branch in found for name in branch.bindings):
        values = [branch.bindings.get(name, UNBOUND) for branch in found]
        layout = Layout(term for value in values for term in value.terms)
        columns += (own := layout.columns(name.name))
        bindings[name] = layout.decode(own, all(value.certain for value in values))
        for row, value in zip(rows, values, strict=True):
            row += layout.encode(value)
    children = (
        tree.Project(branch.node, tuple(sql.column(each.name, each.type) for each in columns), tuple(row))
        for branch, row in zip(found, rows, strict=True)
    )
    return Solutions(tree.Union(tuple(children), tuple(columns)), bindings)


def with_others_once(counted: Solutions, known: Solutions, everything: Solutions) -> Solutions:
    """`counted`, and once each solution of `everything` that it lacks. `known` is `counted` in other columns."""
    found = distinct(everything)
    return union([counted, found.where(sql.negation(exists(known, compatible(found.bindings, known.bindings))))])


def listed(subject: Slot, pairs: Pairs, target: Slot) -> Solutions:
    if not pairs.subjects:
        return NONE
    ends, columns = (fresh(), fresh()), tuple(sql.column("iri", sql.TEXT) for _ in pairs)
    terms = (Term(IRI, (each,), lead=shared_prefix(iris)) for each, iris in zip(columns, pairs, strict=True))
    node = tree.Values(columns, tuple(zip(*pairs, strict=True)))
    found = Solutions(node, dict(zip(ends, map(value_of, terms), strict=True)))
    return placed(found, (ends[0], subject), (ends[1], target))


def data(variables: Sequence[Variable], rows: Sequence[Sequence[Constant | None]]) -> Solutions:
    """Solutions that are written out."""
    if not rows:
        return NONE
    table = [[UNBOUND if cell is None else value_of(constant(cell)) for cell in row] for row in rows]
    if len(rows) == 1:
        return Solutions(tree.UNIT, dict(zip(variables, table[0], strict=True)))
    columns = [sql.column("position", sql.INTEGER)]
    cells: list[list[str | int | bool | None]] = [[position] for position in range(len(rows))]
    bindings = {}
    for at, (name, values) in enumerate(zip(variables, zip(*table, strict=True), strict=True)):
        if len(iris := [cell.text for row in rows if (cell := row[at]) and cell.kind == IRI]) == len(rows):
            term, texts = listed_iris(re.sub(r"\W", "", name.name, flags=re.ASCII) or "v", iris)
            columns, bindings[name] = columns + sorted(tree.used(*term.arguments)), value_of(term)
            cells = [[*row, text] for row, text in zip(cells, texts, strict=True)]
            continue
        layout = Layout(term for value in values for term in value.terms)
        columns += (own := layout.columns(name.name))
        bindings[name] = layout.decode(own, all(value.certain for value in values))
        for row, value in zip(cells, values, strict=True):
            row += [each.value for each in layout.encode(value) if isinstance(each, sql.Const)]
    return Solutions(tree.Values(tuple(columns), tuple(map(tuple, cells))), bindings)
