"""Passes from tree to tree. Each leaves the rows of the root as they were."""

from __future__ import annotations

from collections.abc import Callable

from surnia.sql import scalars as sql
from surnia.sql import tree
from surnia.sql.scalars import Column
from surnia.sql.tree import Node

_STRICT = ("=", "in", "<", ">", "text_listed", "integer_listed")


def drop_inner_distinct(node: Node, repeats_vanish: bool = False) -> Node:
    """Remove duplicates once, at the top. Below a join or a grouping it is done early, as that shrinks their input."""
    if isinstance(node, tree.Distinct) and repeats_vanish:
        return drop_inner_distinct(node.child, True)
    if isinstance(node, tree.Project):
        transparent = not node.once
    else:
        transparent = isinstance(node, tree.Union) or (isinstance(node, tree.Join) and len(node.children) == 1)
    below = isinstance(node, tree.Distinct) or (repeats_vanish and transparent)
    return tree.rebuilt(node, lambda child: drop_inner_distinct(child, below))


def drop_keyed_distinct(node: Node) -> Node:
    """Rows that hold a key are distinct already."""
    node = tree.rebuilt(node, drop_keyed_distinct)
    if isinstance(node, tree.Distinct) and tree.is_key(node.child, set(node.child.columns)):
        return node.child
    return node


def count_keyed_rows(node: Node) -> Node:
    """The values of a column that is a key within each group are distinct already."""
    node = tree.rebuilt(node, count_keyed_rows)
    if not isinstance(node, tree.Group):
        return node

    def plain(each: sql.Scalar) -> sql.Scalar:
        if not (sql.is_call(each, "count_distinct") and isinstance(column := each.arguments[0], Column)):
            return each
        # A table's key may repeat where it has a NULL, and a group's key can be that.
        is_keyed = not _reads_table(node.child) and tree.is_key(node.child, {*node.keys, column})
        return sql.call("count", each.type, column) if is_keyed else each

    return node._replace(aggregates=tuple(map(plain, node.aggregates)))


def _reads_table(node: Node) -> bool:
    """Other than below a DISTINCT."""
    return isinstance(node, tree.Scan) or (
        not isinstance(node, tree.Distinct) and any(map(_reads_table, tree.children_of(node)))
    )


def drop_null_checks(node: Node) -> Node:
    """A column is not NULL if it is declared so, or if another condition would fail without it."""
    node = tree.rebuilt(node, drop_null_checks)
    if not isinstance(node, tree.Join):
        return node
    conditions = sql.conjuncts(node.condition)
    settled = {sql.not_null(column) for column in tree.never_null(node)}
    others = [each for each in conditions if sql.is_call(each, *_STRICT)]
    kept = (each for each in conditions if each not in settled and not any(sql.null_unless(o, each) for o in others))
    return tree.Join(node.children, sql.all_of(kept))


def count_before_joining(node: Node) -> Node:
    """To count a table's rows by what some lists say of them, count by the joined columns first, and add up."""
    node = tree.rebuilt(node, count_before_joining)
    rows = sql.call("count_rows", sql.INTEGER)
    if not (isinstance(node, tree.Group) and node.keys and set(node.aggregates) == {rows}):
        return node
    steps: list[tree.Project] = []
    flat = _without_projections(node.child, steps)
    if not isinstance(flat, tree.Join):
        return node
    lists = [child for child in flat.children if isinstance(child, tree.Values)]
    scans = [child for child in flat.children if isinstance(child, tree.Scan)]
    if len(scans) != 1 or not lists or len(lists) + 1 != len(flat.children):
        return node
    own, keys = set(scans[0].columns), tuple(_inlined(key, steps) for key in node.keys)
    conditions = [_inlined(each, steps) for each in sql.conjuncts(flat.condition)]
    local = [each for each in conditions if tree.used(each) <= own]
    others = [each for each in conditions if each not in local]
    size = sql.column("count", sql.INTEGER)
    counted = tree.Group(tree.join(scans, *local), tuple(sorted(tree.used(*others, *keys) & own)), (size,), (rows,))
    if not counted.keys or any(isinstance(leaf, sql.Subquery) for leaf in sql.leaves(*conditions, *keys)):
        return node
    child = tree.Project(tree.join([counted, *lists], *others), (*node.keys, size), (*keys, size))
    return node._replace(child=child, aggregates=(sql.call("sum", sql.INTEGER, size),) * len(node.columns))


def _without_projections(node: Node, steps: list[tree.Project]) -> Node:
    """A join of what lies below its projections, which are added to `steps`."""
    if isinstance(node, tree.Project) and not node.once:
        steps.append(node)
        return _without_projections(node.child, steps)
    if isinstance(node, tree.Join):
        return tree.join([_without_projections(child, steps) for child in node.children], node.condition)
    return node


def _inlined(scalar: sql.Scalar, steps: list[tree.Project]) -> sql.Scalar:
    values: dict[object, sql.Scalar] = {c: v for step in steps for c, v in zip(step.columns, step.values, strict=True)}
    return sql.replaced(scalar, lambda leaf: _inlined(values[leaf], steps) if leaf in values else leaf)


def drop_unused_columns(node: Node, wanted: set[Column] | None = None) -> Node:
    if wanted is None or isinstance(node, tree.Distinct | tree.Closure):
        wanted = set(tree.columns_of(node.edges if isinstance(node, tree.Closure) else node))
    if isinstance(node, tree.Project):
        places = [place for place, column in enumerate(node.columns) if column in wanted]
        columns, values = tuple(node.columns[p] for p in places), tuple(node.values[p] for p in places)
        node, wanted = node._replace(columns=columns, values=values), set()
    elif isinstance(node, tree.Union):
        places = [place for place, column in enumerate(node.columns) if column in wanted]
        node = tree.Union(node.children, tuple(node.columns[place] for place in places))
        wanted = {child.columns[place] for child in node.children for place in places}
    below = wanted | tree.used(*tree.scalars_of(node))
    return tree.rebuilt(node, lambda child: drop_unused_columns(child, below))


PASSES: tuple[Callable[[Node], Node], ...] = (
    count_keyed_rows,
    drop_keyed_distinct,
    drop_inner_distinct,
    count_before_joining,
    drop_null_checks,
    drop_unused_columns,
)


def optimised(node: Node) -> Node:
    for each in PASSES:
        node = each(node)
    return node
