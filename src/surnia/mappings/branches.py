"""Conjunctive queries over tables, and when one contains another.

All columns of one scan share its number, so that renaming a scan is changing one number.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import islice, product
from typing import Any

from surnia.sparql import solutions
from surnia.sparql.algebra import Slot, Variable
from surnia.sparql.solutions import Solutions
from surnia.sparql.value_tests import has_value
from surnia.sql import scalars as sql
from surnia.sql import tree
from surnia.sql.constants import Constant
from surnia.sql.database import own_name
from surnia.sql.scalars import Call, Column, Const, Scalar
from surnia.sql.terms import Value

_MOST_TRIES = 64  # mappings between two branches; giving up only leaves a redundancy


class CodeTable(tree.Table):
    """The IRI that each code of a column stands for. Statements carry it. If `is_total`, it has every row's code."""

    def __init__(self, iris: Mapping[Any, str], sql_type: str, is_total: bool) -> None:
        types = {"code": sql_type, "iri": sql.TEXT}
        super().__init__((own_name("codes"),), types, [frozenset(["code"])], types)
        self.iris, self.is_total = iris, is_total
        self.cells = [list(iris), list(iris.values())]

    def columns(self, number: int) -> tuple[Column, Column]:
        return Column(number, "code", self.types["code"]), Column(number, "iri", sql.TEXT)

    def on_codes(self, condition: Scalar, iri: Column, code: Scalar) -> Scalar:
        """The condition, with each test of the IRI against constants made a test of the code."""
        if not isinstance(condition, Call) or condition.type != sql.BOOLEAN:
            return condition
        operator, arguments = condition.operator, condition.arguments
        if operator in ("and", "or", "not"):
            return sql.test(operator, *(self.on_codes(each, iri, code) for each in arguments))
        values = [each.value for each in arguments[1:] if isinstance(each, Const)]
        if operator not in ("=", "in", "text_listed") or arguments[0] != iri or len(values) < len(arguments) - 1:
            return condition
        wanted = set(json.loads(str(values[0])) if operator == "text_listed" else values)
        return sql.listed(code, [cell for cell, each in self.iris.items() if each in wanted])


class Branch:
    """Immutable. `nodes` are subqueries, into which no pass looks."""

    def __init__(
        self,
        scans: Mapping[int, tree.Table],
        conditions: Iterable[Scalar],
        bindings: Mapping[Variable, Value],
        nodes: tuple[tree.Node, ...] = (),
    ) -> None:
        self.scans, self.bindings, self.nodes = scans, bindings, nodes
        self.conditions = sql.conjuncts(sql.all_of(conditions))

    @classmethod
    def of(cls, found: Solutions) -> Branch:
        return cls({}, [sql.FALSE] if tree.is_empty(found.node) else [], found.bindings, (found.node,))

    def where(self, *conditions: Scalar) -> Branch:
        return Branch(self.scans, (*self.conditions, *conditions), self.bindings, self.nodes)

    def only(self, variables: frozenset[Variable]) -> Branch:
        if variables.issuperset(self.bindings):
            return self
        return Branch(
            self.scans, self.conditions, {n: v for n, v in self.bindings.items() if n in variables}, self.nodes
        )

    def placing(self, slot: Slot, value: Value) -> Branch:
        """The branch in which a slot of a triple pattern is a value."""
        if isinstance(slot, Constant):
            return self.where(sql.any_of(sql.all_of([term.when, has_value(term, slot)]) for term in value.terms))
        return self.joined(Branch({}, (), {slot: value}))

    def joined(self, other: Branch) -> Branch:
        conditions = (*self.conditions, *other.conditions, solutions.compatible(self.bindings, other.bindings))
        bindings = solutions.merged(self.bindings, other.bindings)
        return Branch({**self.scans, **other.scans}, conditions, bindings, self.nodes + other.nodes)

    def renamed(self, numbers: Mapping[int, int]) -> Branch:
        def value(old: Value) -> Value:
            terms = (
                term._replace(arguments=tuple([_renamed(a, numbers) for a in term.arguments])) for term in old.terms
            )
            return Value(tuple(terms), old.certain)

        scans = {numbers.get(number, number): table for number, table in self.scans.items()}
        conditions = [_tidied(_renamed(each, numbers)) for each in self.conditions]
        return Branch(scans, conditions, {name: value(old) for name, old in self.bindings.items()}, self.nodes)

    def fresh(self) -> Branch:
        return self.renamed({number: sql.fresh_number() for number in self.scans})

    @property
    def size(self) -> int:
        return len(self.scans) + len(self.nodes)

    @cached_property
    def is_impossible(self) -> bool:
        """Whether a condition is false, or a column must equal two different constants."""
        if sql.FALSE in self.conditions or sql.UNKNOWN in self.conditions:
            return True
        return any(isinstance(each, Const) and sql.equal(each, same) == sql.FALSE for each, same in self._equal.items())

    def solutions(self) -> Solutions:
        for number, table in self.scans.items():
            if isinstance(table, CodeTable) and table.is_total and (plain := self._without(number, table)):
                return plain.solutions()
        columns = sorted(tree.used(*self.conditions, *(x for value in self.bindings.values() for x in value.scalars)))
        scans = [
            tree.Scan(table, tuple(c for c in columns if c.number == number)) for number, table in self.scans.items()
        ]
        return Solutions(tree.join([*scans, *self.nodes], *self.conditions), self.bindings)

    def canonical(self, scalar: Scalar) -> Scalar:
        """The same for scalars that the conditions make equal."""
        if isinstance(scalar, Call):
            scalar = sql.call(scalar.operator, scalar.type, *map(self.canonical, scalar.arguments))
        return self._equal.get(scalar, scalar) if self._equal else scalar

    def implies(self, condition: Scalar) -> bool:
        condition = self.canonical(condition)
        if condition in self._facts:
            return True
        if not isinstance(condition, Call):
            return False
        operator, arguments = condition.operator, condition.arguments
        if operator in ("and", "or"):
            return (all if operator == "and" else any)(map(self.implies, arguments))
        if operator == "not_null":
            only = arguments[0]
            return isinstance(only, Const) or (isinstance(only, Column) and self._is_required(only))
        return operator in ("=", "in") and arguments[0] in arguments[1:] and self.implies(sql.not_null(arguments[0]))

    def maps_into(self, other: Branch, numbers: Mapping[int, int]) -> bool:
        """Whether each row of the other gives a row of this one with the same terms, when the scans correspond so."""
        for name, value in self.bindings.items():
            theirs = other.bindings[name]
            if [(each.form, each.when) for each in value.terms] != [(each.form, each.when) for each in theirs.terms]:
                return False
            for own, their in zip(value.scalars, theirs.scalars, strict=True):
                if other.canonical(_renamed(own, numbers)) != other.canonical(their):
                    return False
        return all(other.implies(_renamed(each, numbers)) for each in self.conditions)

    def contains(self, other: Branch) -> bool:
        if not self.tables <= other.tables or any(all(n is not m for m in other.nodes) for n in self.nodes):
            return False
        return any(self.maps_into(other, numbers) for numbers in self._correspondences(other))

    @cached_property
    def tables(self) -> frozenset[tree.Table]:
        return frozenset(self.scans.values())

    def _without(self, number: int, table: CodeTable) -> Branch | None:
        """Where a table of codes only picks rows, a semi-join on the column itself does that."""
        code, iri = table.columns(number)
        bound = [scalar for value in self.bindings.values() for scalar in value.scalars]
        links = [c for c in self.conditions if isinstance(c, Call) and c.operator == "=" and c.arguments[1] == code]
        if len(links) != 1 or not tree.used(*bound).isdisjoint((code, iri)):
            return None
        conditions = [table.on_codes(c, iri, links[0].arguments[0]) for c in self.conditions if c is not links[0]]
        if not tree.used(*conditions).isdisjoint((code, iri)):
            return None
        return Branch({n: t for n, t in self.scans.items() if n != number}, conditions, self.bindings, self.nodes)

    def _correspondences(self, other: Branch) -> Iterator[dict[int, int]]:
        choices = [[n for n, theirs in other.scans.items() if theirs is table] for table in self.scans.values()]
        return (dict(zip(self.scans, chosen, strict=True)) for chosen in islice(product(*choices), _MOST_TRIES))

    def _is_required(self, column: Column) -> bool:
        return column.number in self.scans and column.name in self.scans[column.number].required

    @cached_property
    def _equal(self) -> dict[Scalar, Scalar]:
        """For each side of an equality, one member of its class: a constant, if there is one."""
        classes: dict[Scalar, list[Scalar]] = {}
        for condition in self.conditions:
            if isinstance(condition, Call) and condition.operator == "=":
                left, right = condition.arguments
                if left.type == right.type and (left not in classes or classes[left] is not classes.get(right)):
                    members = [*classes.get(left, [left]), *classes.get(right, [right])]
                    members.sort(key=lambda each: (not isinstance(each, Const), not isinstance(each, Column)))
                    classes |= dict.fromkeys(members, members)
        return {member: members[0] for member, members in classes.items()}

    @cached_property
    def _facts(self) -> frozenset[Scalar]:
        return frozenset([*map(self.canonical, self.conditions), *map(sql.not_null, self._equal.values())])


def _renamed(scalar: Scalar, numbers: Mapping[int, int]) -> Scalar:
    if isinstance(scalar, Column):
        return Column(numbers[scalar.number], scalar.name, scalar.type) if scalar.number in numbers else scalar
    if isinstance(scalar, Call):
        return sql.call(scalar.operator, scalar.type, *[_renamed(each, numbers) for each in scalar.arguments])
    return scalar


def _tidied(condition: Scalar) -> Scalar:
    if isinstance(condition, Call) and condition.operator == "=" and condition.arguments[0] == condition.arguments[1]:
        return sql.not_null(condition.arguments[0])
    return condition
