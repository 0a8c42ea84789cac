"""The few values that the rest of a query leaves for a variable. Only they need be looked up in the hierarchy."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from surnia.sparql import algebra
from surnia.sql.constants import IRI, Constant

Candidates = dict[algebra.Variable, frozenset[str]]
Subclasses = Callable[[Constant, Constant], frozenset[str] | None]
_MOST_LISTED = 20_000


def candidates_of(query: algebra.Query, subclasses: Subclasses) -> dict[int, Candidates]:
    """For each basic graph pattern, by the identity of its triples. A match with another IRI would be dropped later.

    `subclasses` takes a predicate and an object, and gives all the subjects if it knows them.
    """
    found: dict[int, Candidates] = {}

    def visit(pattern: algebra.Pattern, outer: Candidates) -> None:
        known = outer | _imposed(pattern, subclasses, query.listed)
        match pattern:
            case algebra.Basic(triples):
                found[id(triples)] = known
            case algebra.Join(left, right):
                visit(left, known)
                visit(right, known)
            case algebra.LeftJoin(left, right) | algebra.Minus(left, right):
                visit(left, known)
                visit(right, {})
            case algebra.Filter(inner) | algebra.Extend(inner):
                visit(inner, known)
            case algebra.Union(branches):
                for branch in branches:
                    visit(branch, known)
            case algebra.Select(inner) | algebra.Group(inner):
                visit(inner, {})

    visit(query.select, {})
    return found


def _imposed(pattern: algebra.Pattern, subclasses: Subclasses, listed: Mapping[Constant, algebra.Pairs]) -> Candidates:
    match pattern:
        case algebra.Join(left, right):
            return _imposed(left, subclasses, listed) | _imposed(right, subclasses, listed)
        case algebra.Data(variables, rows):
            return {name: iris for at, name in enumerate(variables) if (iris := _iris([row[at] for row in rows]))}
        case algebra.Filter(_, algebra.Apply("&&", conditions)):
            tests = [
                each.arguments
                for each in conditions
                if isinstance(each, algebra.Apply) and each.function in ("IN", "=")
            ]
            return {name: iris for name, *rest in tests if isinstance(name, algebra.Variable) and (iris := _iris(rest))}
        case algebra.PathPattern(
            algebra.Variable() as name, algebra.Path("*" | "+", (Constant() as step,)), Constant() as end
        ):
            return {} if (iris := subclasses(step, end)) is None else {name: iris | {end.text}}
        case algebra.Basic((algebra.Triple(start, Constant() as step, end),)) if step in listed:
            columns = zip((start, end), listed[step], strict=True) if len(listed[step].subjects) <= _MOST_LISTED else ()
            return {name: frozenset(iris) for name, iris in columns if isinstance(name, algebra.Variable)}
        case algebra.Basic(triples):
            return {
                name: iris
                for name, step, end in triples
                if isinstance(name, algebra.Variable) and isinstance(step, Constant) and isinstance(end, Constant)
                if (iris := subclasses(step, end)) is not None
            }
    return {}


def _iris(cells: Sequence[object]) -> frozenset[str] | None:
    iris = [cell.text for cell in cells if isinstance(cell, Constant) and cell.kind == IRI]
    return frozenset(iris) if len(iris) == len(cells) else None
