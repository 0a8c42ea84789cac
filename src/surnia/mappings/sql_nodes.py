"""What the expressions of SQL do with their operands: pass one on, take it as text, order it, or carry it unseen."""

from __future__ import annotations

import re
from typing import Any

from sqlglot import exp
from sqlglot.errors import SqlglotError

from surnia.sql.files.shapes import FIGURE

Node = Any  # an expression of sqlglot's

OPAQUE = (exp.Columns, exp.Pivot, exp.PositionalColumn)  # with these, no column can be followed
OF_QUERIES = (exp.From, exp.Join, exp.Lateral, exp.SetOperation, exp.CTE, exp.Subquery, type(None))
EQUALITIES = (exp.EQ, exp.NEQ, exp.NullSafeEQ, exp.NullSafeNEQ, exp.Nullif)
ARITHMETIC = (exp.Add, exp.Sub, exp.Mul, exp.Div, exp.Sum, exp.Avg, exp.Median, exp.Round)
BLIND = (exp.Alias, exp.Is, exp.Group, exp.Count, exp.Distinct, exp.Window)  # to what a value is
# Their value may be an operand's, or have one in it.
CARRIERS = (
    *(exp.Array, exp.ArrayAgg, exp.List, exp.Struct, exp.PropertyEQ, exp.Dot, exp.Bracket, exp.Explode, exp.Unnest),
    *(exp.Mode, exp.Distinct, exp.Anonymous, exp.Lateral, exp.Column),
)

_ORDERS = (exp.GT, exp.GTE, exp.LT, exp.LTE, exp.Between)
_WRAPPERS = (exp.Paren, exp.Window, exp.Filter, exp.IgnoreNulls, exp.RespectNulls)
_PICKERS = (exp.AnyValue, exp.First, exp.Last, exp.FirstValue, exp.LastValue, exp.NthValue, exp.ArgMax, exp.ArgMin)
# All their arguments are texts; and of the others, the first is.
_OF_TEXTS = (
    *(exp.DPipe, exp.Concat, exp.ConcatWs, exp.Like, exp.ILike, exp.Glob, exp.SimilarTo, exp.Replace, exp.Contains),
    *(exp.StartsWith, exp.EndsWith, exp.RegexpLike, exp.RegexpFullMatch, exp.Trim, exp.GroupConcat),
)
_OF_A_TEXT = (
    *(exp.Substring, exp.Left, exp.Right, exp.Length, exp.Lower, exp.Upper, exp.Pad, exp.Split, exp.SplitPart),
    *(exp.RegexpReplace, exp.RegexpExtract, exp.RegexpSplit, exp.StrPosition, exp.StrToTime, exp.StrToDate),
    *(exp.MD5, exp.SHA, exp.SHA2, exp.Translate, exp.Reverse, exp.Bracket),
)
_NAMED_OF_TEXTS = ("prefix", "suffix", "try_strptime", "url_encode", "strip_accents", "strlen")
_TEXTS = (
    *(exp.DPipe, exp.Concat, exp.ConcatWs, exp.Substring, exp.Left, exp.Right, exp.Trim, exp.SplitPart, exp.Replace),
    *(exp.Lower, exp.Upper, exp.Pad, exp.RegexpReplace, exp.RegexpExtract, exp.Translate),
)


def passed(node: Node) -> list[Node]:
    """The parts of an expression one of which is its value."""
    if isinstance(node, (*_WRAPPERS, *_PICKERS, exp.Nullif, exp.Max, exp.Min)):
        return [] if node.expressions and isinstance(node, exp.Max | exp.Min) else [node.this]
    if isinstance(node, exp.Order):  # within an aggregate
        return [node.this] if node.this else []
    if isinstance(node, exp.Lag | exp.Lead):
        return [*filter(None, map(node.args.get, ("this", "default")))]
    if isinstance(node, exp.Coalesce | exp.Greatest | exp.Least):
        return [node.this, *node.expressions]
    if isinstance(node, exp.Case):
        return [*(each.args["true"] for each in node.args["ifs"]), *filter(None, [node.args.get("default")])]
    return [*filter(None, map(node.args.get, ("true", "false")))] if isinstance(node, exp.If) else []


def passing(node: Node, others: list[Node]) -> Node:
    """An expression that chooses as this one does, among others that stand for the parts that it passes."""
    if isinstance(node, exp.Max | exp.Min):
        return (exp.ArgMax if isinstance(node, exp.Max) else exp.ArgMin)(this=others[0], expression=node.this.copy())
    if isinstance(node, exp.Greatest | exp.Least):
        ifs = [exp.If(this=part.copy(), true=other) for part, other in zip(passed(node), others, strict=True)]
        return exp.Case(this=node.copy(), ifs=ifs)
    if isinstance(node, exp.Nullif):
        return exp.If(this=node.is_(exp.null()).not_(), true=others[0])
    copy = node.copy()
    for part, other in zip(passed(copy), others, strict=True):
        part.replace(other)
    return copy


def outermost(node: Node) -> Node:
    """The largest expression that may have the node's value as its own. NULLIF compares it first."""
    while parent := node.parent:
        parent = parent.parent if isinstance(parent, exp.If) and isinstance(parent.parent, exp.Case) else parent
        if isinstance(parent, exp.Nullif) or not any(part is node for part in passed(parent)):
            break
        node = parent
    return node


def alternatives(node: Node) -> list[Node]:
    """The other side of an equality, or the elements of ANY there."""
    listed = node.this.unnest() if isinstance(node, exp.Any) else None
    return list(listed.expressions) if isinstance(listed, exp.Array) else [node]


def is_text(node: Node) -> bool:
    return isinstance(node, _TEXTS) or (isinstance(node, exp.Cast) and node.is_type(*exp.DataType.TEXT_TYPES))


def is_taken_as_text(node: Node) -> bool:
    parent = node.parent.parent if isinstance(node.parent, exp.Distinct) else node.parent
    if isinstance(parent, exp.Format) or (isinstance(parent, exp.Anonymous) and parent.name.lower() == "printf"):
        pattern = parent.this if isinstance(parent, exp.Format) else parent.expressions[0]
        return not re.search("%[^s]|[{][^}]*:", pattern.name)
    if isinstance(parent, exp.Anonymous):
        return parent.name.lower() in _NAMED_OF_TEXTS
    is_first = node.arg_key == "this"
    return isinstance(parent, _OF_TEXTS) or (is_first and (isinstance(parent, _OF_A_TEXT) or is_text(parent)))


def is_counted(node: Node) -> bool:
    """Whether it tells rows apart, for count(DISTINCT) or a window."""
    is_distinct = isinstance(node.parent, exp.Distinct) and isinstance(node.parent.parent, exp.Count)
    return is_distinct or node.arg_key == "partition_by"


def is_ordered(node: Node) -> bool:
    """Whether the result depends on its being a number or a date, so that text would give another."""
    parent = node.parent
    if isinstance(parent, exp.Ordered):
        return not isinstance(query := node.parent.parent.parent, exp.Query) or bool(query.args.get("limit"))
    if isinstance(parent, _ORDERS):
        return not any(each.is_string and not re.fullmatch(FIGURE, each.name) for each in parent.iter_expressions())
    return isinstance(parent, ARITHMETIC) or _chooses_by_order(node)


def with_joins_for_differences(root: Node) -> Node:
    """EXCEPT and INTERSECT would compare any column that is added to them. A test with EXISTS names its columns."""
    for number, node in enumerate(reversed(list(root.find_all(exp.Except, exp.Intersect)))):
        names = [side.named_selects for side in (node.left, node.right)]
        if not node.args.get("distinct") or len({len(set(each)) for each in names} | {len(names[0])}) > 1:
            raise SqlglotError("its rows cannot be matched by the names of their columns")
        aliases = [f"surnia_{side}_{number}" for side in ("left", "right")]
        left, right = (
            [exp.column(name, at, quoted=True) for name in own] for own, at in zip(names, aliases, strict=True)
        )
        equal = (exp.NullSafeEQ(this=one, expression=other) for one, other in zip(left, right, strict=True))
        test = exp.Exists(this=exp.select("1").from_(node.right.unnest().subquery(aliases[1])).where(*equal))
        query = exp.select(*(each.as_(each.name, quoted=True) for each in left)).distinct()
        query = query.from_(node.left.unnest().subquery(aliases[0]))
        query = query.where(test.not_() if isinstance(node, exp.Except) else test)
        for key in ("with_", "order", "limit", "offset"):
            query.set(key, node.args.get(key))
        root = query if node is root else root
        node.replace(query)
    return root


def _chooses_by_order(node: Node) -> bool:
    return isinstance(node, exp.Max | exp.Min | exp.Greatest | exp.Least) or any(map(_chooses_by_order, passed(node)))
