"""Passes for a statement that picks rows of one table by several lists of codes, where no index finds them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from surnia.sql import scalars as sql
from surnia.sql import tree
from surnia.sql.scalars import Column, Const, Scalar
from surnia.sql.tree import Node, Scan

_LISTED = ("text_listed", "integer_listed")
_MOST_SHARED = 25_000  # codes. More are likely to pick most rows, which are then quicker to read twice than to keep.


class _Pick(NamedTuple):
    scan: Scan
    code: Column
    condition: sql.Call


def distinct_before_joining(node: Node) -> Node:
    """To find who has rows of several kinds, do not pair each row of one kind with each of another."""
    node = tree.rebuilt(node, distinct_before_joining)
    if not (isinstance(node, tree.Distinct) and isinstance(join := node.child.child, tree.Join)):
        return node
    conditions, found = sql.conjuncts(join.condition), dict[Node, tuple[Node, list[Scalar]]]()
    for scan in dict.fromkeys(each.scan for each in _picks(join, "in", *_LISTED)):
        local = [each for each in conditions if tree.used(each) <= set(scan.columns)]
        read = tree.used(*node.child.values, *(each for each in conditions if each not in local))
        if len(kept := tuple(read.intersection(scan.columns))) == 1 and not tree.is_key(scan, set(kept)):
            found[scan] = tree.Distinct(tree.Project(tree.join([scan], *local), kept, kept)), local
    if len(found) < 2:
        return node
    children = [found[each][0] if isinstance(each, Scan) and each in found else each for each in join.children]
    rest = (each for each in conditions if all(each not in local for _, local in found.values()))
    return tree.Distinct(node.child._replace(child=tree.join(children, *rest)))


def share_scans(root: Node) -> Node:
    """Read the rows that are in any of the lists once, and pick among those."""
    nodes, groups = tree.descendants(root), defaultdict[tuple[tree.Table, str], list[_Pick]](list)
    if any(isinstance(each, tree.Slice) and not each.order for each in nodes):  # it may end early
        return root
    for join in nodes:
        # A constant may narrow a scan far more than its list does.
        if isinstance(join, tree.Join) and not any(map(_is_with_constant, sql.conjuncts(join.condition))):
            for each in _picks(join, *_LISTED):
                groups[each.scan.table, each.code.name].append(each)
    shared: dict[tuple[Scan, Scalar], tree.Table] = {}
    for number, picks in enumerate(groups.values()):
        if len({each.scan for each in picks}) > 1 and (table := _shared(picks, f"surnia_rows_{number}")):
            shared |= {(each.scan, each.condition): table for each in picks}

    def changed(node: Node) -> Node:
        if not isinstance(node := tree.rebuilt(node, changed), tree.Join):
            return node
        own = {
            each.scan: table for each in _picks(node, *_LISTED) if (table := shared.get((each.scan, each.condition)))
        }
        children = (e._replace(table=own[e]) if isinstance(e, Scan) and e in own else e for e in node.children)
        return node._replace(children=tuple(children))

    return changed(root) if shared else root


def _shared(picks: list[_Pick], name: str) -> tree.Table | None:
    lists = dict.fromkeys(
        str(each.value)[1:-1] for pick in picks for each in pick.condition.arguments[1:] if isinstance(each, Const)
    )
    scan = tree.scan(picks[0].scan.table, sorted({column.name for each in picks for column in each.scan.columns}))
    # The dialect asks the table itself for the places of a decimal.
    if sum(each.count(",") for each in lists) > _MOST_SHARED or any(each.type == sql.DECIMAL for each in scan.columns):
        return None
    (code,) = (each for each in scan.columns if each.name == picks[0].code.name)
    in_any = sql.test(picks[0].condition.operator, code, sql.text(f"[{', '.join(lists)}]"))
    table = tree.Table((name,), {each.name: each.type for each in scan.columns})
    table.definition = tree.Project(tree.join([scan], in_any), scan.columns, scan.columns)
    return table


def _picks(join: tree.Join, *operators: str) -> Iterator[_Pick]:
    for condition in sql.conjuncts(join.condition):
        if sql.is_call(condition, *operators) and isinstance(code := condition.arguments[0], Column):
            yield from (_Pick(e, code, condition) for e in join.children if isinstance(e, Scan) and code in e.columns)


def _is_with_constant(condition: Scalar) -> bool:
    return sql.is_call(condition, "=", "in") and any(isinstance(each, Const) for each in condition.arguments)
