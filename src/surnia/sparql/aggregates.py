"""Grouping and aggregates (section 18.5)."""

from __future__ import annotations

from collections.abc import Sequence

from surnia.sparql import times
from surnia.sparql.algebra import Aggregate, Variable, fresh
from surnia.sparql.arithmetic import promoted
from surnia.sparql.literals import NUMERIC, SQL_TYPES, computed, is_number, is_well_typed, primitive
from surnia.sparql.order import sort_keys
from surnia.sparql.solutions import NONE, Solutions, left_join, store
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql import tree
from surnia.sql.constants import BLANK
from surnia.sql.scalars import Column, Scalar
from surnia.sql.terms import Layout, Term, Value

_ZERO = Term(rdf.INTEGER, (sql.integer(0),))
_OF_NOTHING = {"COUNT": _ZERO, "SUM": _ZERO, "AVG": _ZERO, "GROUP_CONCAT": Term(rdf.STRING, (sql.text(""),))}


def grouped(
    solutions: Solutions, keys: Sequence[Variable], aggregates: Sequence[tuple[Variable, Aggregate, Sequence[Value]]]
) -> Solutions:
    """Each aggregate comes with its argument; COUNT(DISTINCT *) with all the variables."""
    if keys and tree.is_empty(solutions.node):
        return NONE
    wanted = {key: solutions.bindings.get(key, rdf.UNBOUND) for key in keys}
    for name, _, values in aggregates:
        wanted |= {Variable(f"{name.name}_{at}"): value for at, value in enumerate(values)}
    projection, stored = store(Solutions(solutions.node, wanted))
    bindings = {key: stored[key] for key in keys}
    in_keys = tree.used(*(scalar for value in bindings.values() for scalar in value.scalars))
    key_columns = tuple(column for column in projection.columns if column in in_keys)
    group = _Group(projection, key_columns, bool(keys))
    for name, aggregate, values in aggregates:
        bindings[name] = group.value(aggregate, [stored[Variable(f"{name.name}_{at}")] for at in range(len(values))])
    some_rows = sql.test(">", group.count(sql.TRUE), sql.integer(0)) if keys and not key_columns else sql.TRUE
    if not (key_columns or group.columns):  # SQL would not know that the rows are to become one
        return Solutions(tree.UNIT, bindings)
    node = tree.Group(group.child, key_columns, tuple(group.columns.values()), tuple(group.columns))
    return Solutions(node, bindings).where(some_rows)


def with_empty_groups(
    keys: Solutions, groups: Solutions, aggregates: Sequence[tuple[Variable, Aggregate]]
) -> Solutions:
    """One solution for each of the keys. Where there is no group, it has the aggregates of no rows."""
    marked = Solutions(groups.node, {**groups.bindings, (mark := fresh()): rdf.value_of(_ZERO)})
    node, found = left_join(keys, marked, lambda _: sql.TRUE)
    bindings = dict(found)
    is_empty = sql.negation(bindings.pop(mark, rdf.UNBOUND).bound)
    for name, aggregate in aggregates:
        if term := _OF_NOTHING.get(aggregate.function):
            bindings[name] = rdf.compact(rdf.value_of(*found.get(name, rdf.UNBOUND).terms, term.provided(is_empty)))
    return Solutions(node, bindings)


class _Group:
    def __init__(self, child: tree.Project, keys: tuple[Column, ...], never_empty: bool) -> None:
        self.child, self._keys, self._never_empty = child, keys, never_empty
        self.columns: dict[Scalar, Column] = {}

    def count(self, condition: Scalar) -> Scalar:
        if condition == sql.TRUE:
            return self._add("count_rows", sql.INTEGER)
        return (
            sql.integer(0)
            if condition == sql.FALSE
            else self._add("count", sql.INTEGER, sql.only_if(condition, sql.TRUE))
        )

    def value(self, aggregate: Aggregate, arguments: list[Value]) -> Value:
        name = aggregate.function
        if name == "COUNT":
            return rdf.value_of(Term(rdf.INTEGER, (self._count(aggregate, arguments),)))
        value = arguments[0]
        if name in ("MIN", "MAX", "SAMPLE"):
            return self._extreme("max" if name == "MAX" else "min", value)
        counted = self._first_of_its_value(value) if aggregate.distinct else sql.TRUE
        if name != "GROUP_CONCAT":
            return self._total(value, counted, name == "AVG")
        text = sql.cases([(term.when, term.text) for term in value.terms if term.kind != BLANK], sql.TEXT)
        joined = self._add("group_concat", sql.TEXT, sql.only_if(counted, text), sql.text(aggregate.separator))
        valid = self._all(value, [term for term in value.terms if term.kind != BLANK])
        return rdf.value_of(Term(rdf.STRING, (sql.coalesce(joined, sql.text("")),), when=valid))

    def _add(self, operator: str, sql_type: str, *arguments: Scalar) -> Scalar:
        call = sql.call(operator, sql_type, *arguments)
        return self.columns.setdefault(call, sql.column(operator.split("_")[0], sql_type))

    def _count(self, aggregate: Aggregate, arguments: list[Value]) -> Scalar:
        bound = sql.TRUE if aggregate.argument is None else arguments[0].bound
        if not aggregate.distinct or bound == sql.FALSE:
            return self.count(bound)
        columns = sorted(tree.used(*(scalar for value in arguments for scalar in value.scalars)))
        whole = (
            columns[0] if len(columns) == 1 and aggregate.argument else sql.call("row", sql.TEXT, sql.TRUE, *columns)
        )
        return self._add("count_distinct", sql.INTEGER, sql.only_if(bound, whole))

    def _first_of_its_value(self, value: Value) -> Scalar:
        rank, child = sql.column("occurrence", sql.INTEGER), self.child
        if any(isinstance(leaf, sql.Subquery) for leaf in sql.leaves(*child.values)):  # DuckDB cannot partition by one
            child = child._replace(once=True)
        numbered = sql.call("number_within", sql.INTEGER, sql.TRUE, *self._keys, *sorted(tree.used(*value.scalars)))
        self.child = tree.Project(child, (*child.columns, rank), (*child.columns, numbered), once=True)
        return sql.equal(rank, sql.integer(1))

    def _all(self, value: Value, good: list[Term]) -> Scalar:
        """One error spoils the aggregate."""
        if value.certain and len(good) == len(value.terms):
            return sql.TRUE
        return sql.equal(self.count(sql.any_of(term.when for term in good)), self.count(sql.TRUE))

    def _extreme(self, which: str, value: Value) -> Value:
        layout, keys = Layout(value.terms), sort_keys(value)
        columns, certain = layout.encode(value), value.certain and self._never_empty
        if len(columns) == 1 and keys in (columns, []):
            return layout.decode([self._add(which, columns[0].type, columns[0])], certain)
        order = sql.only_if(
            value.bound, sql.call("row", sql.TEXT, *(part for key in keys for part in _null_least(key)), *columns)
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
            number = sql.cases([(term.when, promoted(term, kind)) for term in narrower], sql_type)
            total = self._add("sum", sql_type, sql.only_if(counted, number))
            if average:
                sql_type = SQL_TYPES[kind := rdf.DECIMAL if kind == rdf.INTEGER else kind]
                total = sql.call(f"{sql_type} /", sql_type, rdf.cast(total, sql_type), rdf.cast(size, sql_type))
            present: Scalar = sql.TRUE
            if len(kinds) > 1:
                own = sql.any_of(term.when for term in numbers if primitive(term.kind) == kinds[at])
                present = sql.test(">", self.count(own), sql.integer(0))
            terms.append(computed(kind, sql.only_if(sql.all_of([valid, present]), total)))
            valid = sql.all_of([valid, sql.negation(present)])
        for kind in (rdf.DAY_TIME, rdf.YEAR_MONTH):
            if durations := [term for term in value.terms if term.kind == kind]:
                count = sql.cases([(term.when, times.count_of(term, kind)) for term in durations], sql.INTEGER)
                total = self._add("sum", sql.DECIMAL, sql.only_if(counted, rdf.cast(count, sql.DECIMAL)))
                total = sql.call("decimal /", sql.DECIMAL, total, rdf.cast(size, sql.DECIMAL)) if average else total
                terms.append(
                    times.duration(kind, sql.only_if(self._all_well_typed(value, durations), times.whole(total)))
                )
        if not self._never_empty:
            terms.append(_ZERO.provided(sql.equal(size, sql.integer(0))))
        return rdf.compact(rdf.value_of(*terms))

    def _all_well_typed(self, value: Value, terms: list[Term]) -> Scalar:
        good = [term.provided(is_well_typed(term)) for term in terms]
        return self._all(Value(value.terms, value.certain and good == terms), good)


def _null_least(key: Scalar) -> tuple[Scalar, Scalar]:
    return sql.not_null(key), key
