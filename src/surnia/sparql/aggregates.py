"""Grouping and aggregates (section 18.5)."""

from __future__ import annotations

from collections.abc import Sequence

from surnia.sparql import times
from surnia.sparql.algebra import Aggregate, Variable, fresh
from surnia.sparql.arithmetic import promoted
from surnia.sparql.literals import NUMERIC, SQL_TYPES, computed, is_number, is_well_typed, primitive
from surnia.sparql.order import sort_keys
from surnia.sparql.solutions import NONE, Solutions, left_join, store
from surnia.sql import scalars as s
from surnia.sql import terms as k
from surnia.sql import tree as t
from surnia.sql.constants import BLANK
from surnia.sql.scalars import Column, Scalar
from surnia.sql.terms import Layout, Term, Value

_ZERO = Term(k.INTEGER, (s.integer(0),))
_OF_NOTHING = {"COUNT": _ZERO, "SUM": _ZERO, "AVG": _ZERO, "GROUP_CONCAT": Term(k.STRING, (s.text(""),))}


def grouped(
    solutions: Solutions, keys: Sequence[Variable], aggregates: Sequence[tuple[Variable, Aggregate, Sequence[Value]]]
) -> Solutions:
    """Each aggregate comes with its argument; COUNT(DISTINCT *) with all the variables."""
    if keys and t.is_empty(solutions.node):
        return NONE
    wanted = {key: solutions.bindings.get(key, k.UNBOUND) for key in keys}
    for name, _, values in aggregates:
        wanted |= {Variable(f"{name.name}_{at}"): value for at, value in enumerate(values)}
    projection, stored = store(Solutions(solutions.node, wanted))
    bindings = {key: stored[key] for key in keys}
    in_keys = t.used(*(scalar for value in bindings.values() for scalar in value.scalars))
    key_columns = tuple(column for column in projection.columns if column in in_keys)
    group = _Group(projection, key_columns, bool(keys))
    for name, aggregate, values in aggregates:
        bindings[name] = group.value(aggregate, [stored[Variable(f"{name.name}_{at}")] for at in range(len(values))])
    some_rows = s.test(">", group.count(s.TRUE), s.integer(0)) if keys and not key_columns else s.TRUE
    if not (key_columns or group.columns):  # SQL would not know that the rows are to become one
        return Solutions(t.UNIT, bindings)
    node = t.Group(group.child, key_columns, tuple(group.columns.values()), tuple(group.columns))
    return Solutions(node, bindings).where(some_rows)


def with_empty_groups(
    keys: Solutions, groups: Solutions, aggregates: Sequence[tuple[Variable, Aggregate]]
) -> Solutions:
    """One solution for each of the keys. Where there is no group, it has the aggregates of no rows."""
    marked = Solutions(groups.node, {**groups.bindings, (mark := fresh()): k.value_of(_ZERO)})
    node, found = left_join(keys, marked, lambda _: s.TRUE)
    bindings = dict(found)
    is_empty = s.negation(bindings.pop(mark, k.UNBOUND).bound)
    for name, aggregate in aggregates:
        if term := _OF_NOTHING.get(aggregate.function):
            bindings[name] = k.compact(k.value_of(*found.get(name, k.UNBOUND).terms, term.provided(is_empty)))
    return Solutions(node, bindings)


class _Group:
    def __init__(self, child: t.Project, keys: tuple[Column, ...], never_empty: bool) -> None:
        self.child, self._keys, self._never_empty = child, keys, never_empty
        self.columns: dict[Scalar, Column] = {}

    def count(self, condition: Scalar) -> Scalar:
        if condition == s.TRUE:
            return self._add("count_rows", s.INTEGER)
        return s.integer(0) if condition == s.FALSE else self._add("count", s.INTEGER, s.only_if(condition, s.TRUE))

    def value(self, aggregate: Aggregate, arguments: list[Value]) -> Value:
        name = aggregate.function
        if name == "COUNT":
            return k.value_of(Term(k.INTEGER, (self._count(aggregate, arguments),)))
        value = arguments[0]
        if name in ("MIN", "MAX", "SAMPLE"):
            return self._extreme("max" if name == "MAX" else "min", value)
        counted = self._first_of_its_value(value) if aggregate.distinct else s.TRUE
        if name != "GROUP_CONCAT":
            return self._total(value, counted, name == "AVG")
        text = s.cases([(term.when, term.text) for term in value.terms if term.kind != BLANK], s.TEXT)
        joined = self._add("group_concat", s.TEXT, s.only_if(counted, text), s.text(aggregate.separator))
        valid = self._all(value, [term for term in value.terms if term.kind != BLANK])
        return k.value_of(Term(k.STRING, (s.coalesce(joined, s.text("")),), when=valid))

    def _add(self, operator: str, sql_type: str, *arguments: Scalar) -> Scalar:
        call = s.call(operator, sql_type, *arguments)
        return self.columns.setdefault(call, s.column(operator.split("_")[0], sql_type))

    def _count(self, aggregate: Aggregate, arguments: list[Value]) -> Scalar:
        bound = s.TRUE if aggregate.argument is None else arguments[0].bound
        if not aggregate.distinct or bound == s.FALSE:
            return self.count(bound)
        columns = sorted(t.used(*(scalar for value in arguments for scalar in value.scalars)))
        whole = columns[0] if len(columns) == 1 and aggregate.argument else s.call("row", s.TEXT, s.TRUE, *columns)
        return self._add("count_distinct", s.INTEGER, s.only_if(bound, whole))

    def _first_of_its_value(self, value: Value) -> Scalar:
        rank, child = s.column("occurrence", s.INTEGER), self.child
        if any(isinstance(leaf, s.Subquery) for leaf in s.leaves(*child.values)):  # DuckDB cannot partition by one
            child = child._replace(once=True)
        numbered = s.call("number_within", s.INTEGER, s.TRUE, *self._keys, *sorted(t.used(*value.scalars)))
        self.child = t.Project(child, (*child.columns, rank), (*child.columns, numbered), once=True)
        return s.equal(rank, s.integer(1))

    def _all(self, value: Value, good: list[Term]) -> Scalar:
        """One error spoils the aggregate."""
        if value.certain and len(good) == len(value.terms):
            return s.TRUE
        return s.equal(self.count(s.any_of(term.when for term in good)), self.count(s.TRUE))

    def _extreme(self, which: str, value: Value) -> Value:
        layout, keys = Layout(value.terms), sort_keys(value)
        columns, certain = layout.encode(value), value.certain and self._never_empty
        if len(columns) == 1 and keys in (columns, []):
            return layout.decode([self._add(which, columns[0].type, columns[0])], certain)
        order = s.only_if(
            value.bound, s.call("row", s.TEXT, *(part for key in keys for part in _null_least(key)), *columns)
        )
        return layout.decode([self._add(f"{which}_by", each.type, each, order) for each in columns], certain)

    def _total(self, value: Value, counted: Scalar, average: bool) -> Value:
        """A group's sum has the widest datatype among its numbers, and is the integer 0 if it is empty.

        Durations of one kind add up too, as in XPath.
        """
        numbers = [term for term in value.terms if is_number(term)]
        valid = self._all_well_typed(value, numbers)
        kinds = sorted({primitive(term.kind) for term in numbers}, key=NUMERIC.index, reverse=True)
        terms, size = [], self.count(counted)
        for at, kind in enumerate(kinds):
            narrower = [term for term in numbers if primitive(term.kind) in kinds[at:]]
            sql_type = SQL_TYPES[kind]
            number = s.cases([(term.when, promoted(term, kind)) for term in narrower], sql_type)
            total = self._add("sum", sql_type, s.only_if(counted, number))
            if average:
                sql_type = SQL_TYPES[kind := k.DECIMAL if kind == k.INTEGER else kind]
                total = s.call(f"{sql_type} /", sql_type, k.cast(total, sql_type), k.cast(size, sql_type))
            present: Scalar = s.TRUE
            if len(kinds) > 1:
                own = s.any_of(term.when for term in numbers if primitive(term.kind) == kinds[at])
                present = s.test(">", self.count(own), s.integer(0))
            terms.append(computed(kind, s.only_if(s.all_of([valid, present]), total)))
            valid = s.all_of([valid, s.negation(present)])
        for kind in (k.DAY_TIME, k.YEAR_MONTH):
            if durations := [term for term in value.terms if term.kind == kind]:
                count = s.cases([(term.when, times.count_of(term, kind)) for term in durations], s.INTEGER)
                total = self._add("sum", s.DECIMAL, s.only_if(counted, k.cast(count, s.DECIMAL)))
                total = s.call("decimal /", s.DECIMAL, total, k.cast(size, s.DECIMAL)) if average else total
                terms.append(
                    times.duration(kind, s.only_if(self._all_well_typed(value, durations), times.whole(total)))
                )
        if not self._never_empty:
            terms.append(_ZERO.provided(s.equal(size, s.integer(0))))
        return k.compact(k.value_of(*terms))

    def _all_well_typed(self, value: Value, terms: list[Term]) -> Scalar:
        good = [term.provided(is_well_typed(term)) for term in terms]
        return self._all(Value(value.terms, value.certain and good == terms), good)


def _null_least(key: Scalar) -> tuple[Scalar, Scalar]:
    return s.not_null(key), key
