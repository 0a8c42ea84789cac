"""The query tree: immutable relational operators that know their columns, keys and nullability."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from surnia.monitoring.polling import poll
from surnia.sql import scalars as sql
from surnia.sql.scalars import Column, Const, Scalar, Subquery

ROW_ID = "rowid"


class Table:
    """A table by its qualified name, or a query by its text. Tables compare by identity."""

    def __init__(
        self,
        name: tuple[str, ...],
        types: Mapping[str, str],
        keys: Iterable[frozenset[str]] = (),
        required: Iterable[str] = (),
        query: str | None = None,
    ) -> None:
        self.name, self.types, self.query = name, dict(types), query
        self.keys, self.required = tuple(keys), frozenset(required)
        self.numbered: tuple[str, ...] | None = None  # where to read it with the hidden column ROW_ID
        self.readers: dict[str, str] = {}  # the dialect's template for each column that is not used as it stands
        self.cells: list[Sequence[str] | Sequence[int]] | None = None  # the columns, if statements must carry them
        self.definition: Project | None = None  # the rows, if a statement computes them once for all its scans


class Scan(NamedTuple):
    """Each column is named as in the table."""

    table: Table
    columns: tuple[Column, ...]


class Values(NamedTuple):
    columns: tuple[Column, ...]
    rows: tuple[tuple[str | int | bool | None, ...], ...]


class Join(NamedTuple):
    """With one child it is a filter; with none, a single row."""

    children: tuple[Node, ...]
    condition: Scalar


class LeftJoin(NamedTuple):
    left: Node
    right: Node
    condition: Scalar


class Project(NamedTuple):
    child: Node
    columns: tuple[Column, ...]
    values: tuple[Scalar, ...]
    once: bool = False  # compute the values here, and not wherever they are used


class Distinct(NamedTuple):
    child: Project


class Union(NamedTuple):
    """All rows of the children, whose columns match by position."""

    children: tuple[Project, ...]
    columns: tuple[Column, ...]


class Group(NamedTuple):
    child: Node
    keys: tuple[Column, ...]
    columns: tuple[Column, ...]
    aggregates: tuple[Scalar, ...]


class Slice(NamedTuple):
    child: Node
    order: tuple[tuple[Scalar, bool], ...]  # True is descending; NULL is least
    limit: int | None
    offset: int


class Closure(NamedTuple):
    """The distinct paths of one or more edges whose first edge meets `seed`. Half the columns are an edge's start."""

    edges: Project
    seed: Scalar
    columns: tuple[Column, ...]


Node: TypeAlias = Scan | Values | Join | LeftJoin | Project | Distinct | Union | Group | Slice | Closure
UNIT, EMPTY = Join((), sql.TRUE), Join((), sql.FALSE)


def scan(table: Table, names: Iterable[str] | None = None) -> Scan:
    names = table.types if names is None else names
    return Scan(table, tuple(sql.column(name, table.types.get(name, sql.INTEGER)) for name in names))


def join(children: Iterable[Node], *conditions: Scalar) -> Node:
    flat: list[Node] = []
    for child in children:
        flat += child.children if isinstance(child, Join) else [child]
        conditions = (child.condition, *conditions) if isinstance(child, Join) else conditions
    condition = sql.all_of(conditions)
    return flat[0] if len(flat) == 1 and condition == sql.TRUE else Join(tuple(flat), condition)


def exists(node: Node) -> Subquery:
    nodes = subtree(node)
    return Subquery(node, len(nodes) + sql.size_of(scalar for each in nodes for scalar in scalars_of(each)))


def is_empty(node: Node) -> bool:
    return isinstance(node, Join) and node.condition in (sql.FALSE, sql.UNKNOWN)


def children_of(node: Node) -> Sequence[Node]:
    match node:
        case Join() | Union():
            return node.children
        case LeftJoin():
            return (node.left, node.right)
        case Closure():
            return (node.edges,)
        case Scan() | Values():
            return ()
    return (node.child,)


def scalars_of(node: Node) -> Sequence[Scalar]:
    match node:
        case Join() | LeftJoin():
            return (node.condition,)
        case Project():
            return node.values
        case Group():
            return (*node.keys, *node.aggregates)
        case Slice():
            return [key for key, _ in node.order]
        case Closure():
            return (node.seed,)
    return ()


def subtree(node: Node) -> list[Node]:
    found = [node]
    for each in found:
        found += children_of(each)
    return found


def descendants(node: Node) -> list[Node]:
    """With the node itself, and with those of subqueries."""
    found = [node]
    for each in found:
        found += children_of(each)
        found += (leaf.node for leaf in sql.leaves(*scalars_of(each)) if isinstance(leaf, Subquery))
    return found


def columns_of(node: Node) -> tuple[Column, ...]:
    if isinstance(node, Join | LeftJoin | Distinct | Slice):
        return tuple(column for child in children_of(node) for column in columns_of(child))
    return (*node.keys, *node.columns) if isinstance(node, Group) else node.columns


def used(*scalars: Scalar) -> set[Column]:
    """The columns that scalars read, in their subqueries too."""
    found: set[Column] = set()
    for leaf in sql.leaves(*scalars):
        if isinstance(leaf, Column):
            found.add(leaf)
        else:
            found |= used(*(scalar for node in subtree(leaf.node) for scalar in scalars_of(node)))
    return found


def rebuilt(node: Node, change: Callable[[Node], Node]) -> Node:
    """The node with each child and subquery changed. A child that must be a projection has to stay one."""

    def within(scalar: Scalar) -> Scalar:
        return sql.replaced(scalar, lambda leaf: leaf if isinstance(leaf, Column) else exists(change(leaf.node)))

    def projection(child: Project) -> Project:
        changed = change(child)
        assert isinstance(changed, Project)
        return changed

    match node:
        case Join():
            return Join(tuple(map(change, node.children)), within(node.condition))
        case LeftJoin():
            return LeftJoin(change(node.left), change(node.right), within(node.condition))
        case Project():
            return node._replace(child=change(node.child), values=tuple(map(within, node.values)))
        case Distinct():
            return Distinct(projection(node.child))
        case Union():
            return Union(tuple(map(projection, node.children)), node.columns)
        case Closure():
            return node._replace(edges=projection(node.edges))
        case Group() | Slice():
            return node._replace(child=change(node.child))
    return node


def never_null(node: Node) -> set[Column]:
    match node:
        case Scan(table, columns):
            return {column for column in columns if column.name in table.required}
        case Join() | Distinct() | Slice():
            return set().union(*map(never_null, children_of(node)))
        case LeftJoin():
            return never_null(node.left)
    return set()


def is_key(node: Node, known: set[Column]) -> bool:
    """Whether two rows that agree on these columns, and have no NULL in those of a table's key, are one row."""
    match node:
        case Scan(table, columns):
            names = {column.name for column in columns if column in known}
            return ROW_ID in names - table.types.keys() or any(key <= names for key in table.keys)
        case Values(columns, rows):
            places = [place for place, column in enumerate(columns) if column in known]
            return len(set(map(itemgetter(*places), rows))) == len(rows) if places else len(rows) < 2
        case Join():
            return _is_key_of_join(node, set(known))
        case Project(child, columns, values):
            kept = (value for column, value in zip(columns, values, strict=True) if column in known)
            return is_key(child, {value for value in kept if isinstance(value, Column)})
        case Distinct() | Closure():
            return known.issuperset(columns_of(node))
        case Group():
            return known.issuperset(node.keys)
        case Slice():
            return is_key(node.child, known)
    return False


def _is_key_of_join(node: Join, known: set[Column]) -> bool:
    """A child whose row is known makes its columns known, and equalities pass that on."""
    equalities = [each.arguments for each in sql.conjuncts(node.condition) if sql.is_call(each, "=")]
    pairs = [pair for left, right in equalities if left.type == right.type for pair in ((left, right), (right, left))]
    waiting, size = list(node.children), -1
    while waiting and size != len(known):
        size = len(known)
        poll()
        for this, other in pairs:
            if isinstance(this, Column) and (isinstance(other, Const) or other in known):
                known.add(this)
        keyed = [is_key(child, known) for child in waiting]
        known.update(*(columns_of(child) for child, done in zip(waiting, keyed, strict=True) if done))
        waiting = [child for child, done in zip(waiting, keyed, strict=True) if not done]
    return not waiting
