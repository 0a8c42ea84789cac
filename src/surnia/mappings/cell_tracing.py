"""Follows the cells of text files through a mapping's SQL, so that each keeps its spelling beside its value.

To SQL a column is its values: 250.10 is the number 250.1. The query is rewritten so that whatever takes a cell as text
(LIKE, ||, a comparison with text) sees it as written, and so that a result column that passes cells on has their
spelling in a hidden column, as a file's own table does.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from sqlglot import exp, parse_one
from sqlglot.dialects.spark import Spark
from sqlglot.errors import ErrorLevel, SqlglotError
from sqlglot.optimizer.qualify import qualify
from sqlglot.optimizer.scope import Scope, traverse_scope

from surnia.errors import InputError
from surnia.mappings import sql_nodes as nodes
from surnia.mappings.fields import in_mapping
from surnia.mappings.sql_nodes import Node
from surnia.sql import scalars as sql
from surnia.sql.columns import AS_WRITTEN, WITH_ZONE, ColumnInfo, Untraced, UserTable
from surnia.sql.database import Database
from surnia.sql.files.shapes import FIGURE

UNTRACED = Untraced("give its column a type, as in --table-option NAME.types=COLUMN:text")
_HIDDEN = (AS_WRITTEN, WITH_ZONE)


class _Spark(Spark):
    class Tokenizer(Spark.Tokenizer):
        QUOTES, IDENTIFIERS = ["'"], ["`", '"']


class Traced(NamedTuple):
    sql: str | None  # None if nothing had to change
    infos: dict[str, ColumnInfo]  # of the result's columns that pass cells on, by their names in lower case


class _Origin(NamedTuple):
    table: UserTable
    name: str

    @property
    def info(self) -> ColumnInfo:
        return self.table.infos.get(self.name) or ColumnInfo()

    @property
    def type(self) -> str:
        return self.table.types[self.name]


_Leaf = tuple[Node, Scope]  # or an _Origin in place of the node


def traced(sql: str, database: Database) -> Traced | None:
    """None if the query cannot be followed."""
    dialect = "duckdb" if database.has_duckdb_syntax else _Spark
    try:
        tracer = _Tracer(parse_one(sql, dialect), database, dialect)
        infos = tracer.rewrite()
        text = tracer.root.sql(dialect, unsupported_level=ErrorLevel.RAISE)
    except (SqlglotError, RecursionError):
        return None
    return Traced(text if tracer.is_changed else None, infos)


class _Tracer:
    def __init__(self, root: Node, database: Database, dialect: Any) -> None:
        self._database, self.is_changed = database, False
        self._tables = dict(self._known_tables(root))
        schema: dict[str, object] = {
            name: dict.fromkeys(table.visible, "unknown") for name, table in self._tables.items()
        }
        self.root = qualify(root, dialect=dialect, schema=schema, validate_qualify_columns=False)
        has_stars = any(each.is_star for query in self.root.find_all(exp.Select) for each in query.selects)
        is_recursive = any(each.args.get("recursive") for each in self.root.find_all(exp.With))
        if has_stars or is_recursive or self.root.find(*nodes.OPAQUE):
            raise SqlglotError("its columns are not all known")
        self.root = nodes.with_joins_for_differences(self.root)
        self._scopes = traverse_scope(self.root)
        if not self._scopes:
            raise SqlglotError("it is no query")
        self._selects = {id(scope.expression): scope for scope in self._scopes}

    def rewrite(self) -> dict[str, ColumnInfo]:
        for scope in self._scopes:
            read = (each for each in scope.walk() if isinstance(each, exp.Column) or self._inner(each))
            values = {id(value): value for value in map(nodes.outermost, read)}
            for value in sorted(values.values(), key=lambda each: -each.depth):  # a copy must have what is within it
                self._read(value, scope)
        top, infos = self._scopes[-1], dict[str, ColumnInfo]()
        names = list(_query(top).named_selects)
        for name in (name for name in names if names.count(name) == 1):
            leaves = [leaf for part, node in _branches(top, name) for leaf in self._leaves(node, part)]
            if any(self._hides_cells(*leaf) for leaf in leaves):
                infos[name.lower()] = UNTRACED
            elif cells := _cells(leaves):
                infos[name.lower()] = next((each.info for each in cells if each.info.problem), cells[0].info)
                for suffix in _HIDDEN:
                    self._pass_on(top, name, suffix)
        for scope in self._scopes:
            self._regroup(scope)
        return infos

    def _known_tables(self, root: Node) -> Iterator[tuple[str, UserTable]]:
        defined = {each.alias.lower() for each in root.find_all(exp.CTE)}
        for table in root.find_all(exp.Table):
            if table.db.lower() == "main" and table.name.lower() in self._database.files:
                table.set("db", None)
            if (name := table.name.lower()) in self._database.files and not table.db:
                yield name, self._database.files[name]
            elif name and not table.db and name not in defined:
                try:
                    yield name, self._database.table(table.name)
                except InputError:  # a file, or a mistake that the database will name
                    continue

    def _read(self, value: Node, scope: Scope) -> None:
        """Let an expression that passes cells on have their spelling, if it is taken as text."""
        leaves, parent = self._leaves(value, scope), value.parent
        if not (cells := _cells(leaves)):
            return
        if not isinstance(parent, exp.Alias):
            self._database.warnings += [each.info.warning for each in cells if each.info.warning]
        if self._is_text(value, leaves, scope):
            if any(each.type != sql.TEXT and each.info.is_inferred for each in cells):
                value.replace(self._text(value, scope, AS_WRITTEN) or _as_text(value))
                self.is_changed = True
            return
        is_ordered = nodes.is_ordered(value)
        for each in cells if is_ordered or not isinstance(parent, nodes.BLIND) else ():
            if error := each.info.problem or (is_ordered and each.info.doubt):
                raise in_mapping(error)

    def _is_text(self, node: Node, leaves: list[_Leaf], scope: Scope) -> bool:
        if nodes.is_taken_as_text(node):
            return True
        is_mixed = any(map(_is_word, leaves)) and any(each.type != sql.TEXT for each in _cells(leaves))
        if is_mixed and not isinstance(node, exp.Column):
            return not isinstance(node.parent, nodes.ARITHMETIC)
        if nodes.is_counted(node) and self._are_codes(leaves):
            return True
        is_number = all(each.type in (sql.INTEGER, sql.DECIMAL, sql.DOUBLE) for each in _cells(leaves))
        for other, where in self._compared(node, scope):
            theirs = self._leaves(other, where)
            if any(_is_word(leaf) or (is_number and getattr(leaf[0], "is_string", False)) for leaf in theirs):
                return True
            is_join = where is not scope or getattr(other, "table", None) != getattr(node, "table", None)
            if is_join and self._are_codes(leaves + theirs):
                return True
        return False

    def _are_codes(self, leaves: list[_Leaf]) -> bool:
        """Whether they are decimals of text files, some of which differ in their spelling alone."""
        cells = _cells(leaves)
        if len(cells) < len(leaves) or not all(each.info.is_inferred and each.type == sql.DECIMAL for each in cells):
            return False
        warnings = [each.info.warning_for_joins for each in cells if each.info.has_two_spellings]
        self._database.warnings += [each for each in dict.fromkeys(warnings) if each not in self._database.warnings]
        return bool(warnings)

    def _compared(self, node: Node, scope: Scope) -> Iterator[tuple[Node, Scope]]:
        """What a node is tested for equality with."""
        parent = node.parent
        if isinstance(parent, nodes.EQUALITIES):
            other = parent.expression if node is parent.this else parent.this
            yield from ((each, scope) for each in nodes.alternatives(other))
        elif isinstance(parent, exp.Case) and node is parent.this:
            yield from ((each.this, scope) for each in parent.args["ifs"])
        elif isinstance(parent, exp.In) and node is parent.this:
            yield from ((each, scope) for each in [*parent.expressions, parent.args.get("query")] if each)
        elif isinstance(parent, exp.In):
            yield parent.this, scope

    def _inner(self, node: Node) -> Scope | None:
        """The scope of a subquery that stands for a value."""
        is_value = isinstance(node, exp.Subquery) and not isinstance(node.parent, nodes.OF_QUERIES)
        return self._selects.get(id(node.unnest())) if is_value else None

    def _source(self, node: Node, scope: Scope | None) -> _Origin | tuple[Scope, str] | None:
        """For a column or a subquery: a table's column, or a query with the name of one of its own."""
        if inner := self._inner(node):
            return inner, _query(inner).named_selects[0]
        if not isinstance(node, exp.Column):
            return None
        while scope and node.table not in scope.sources:
            scope = scope.parent
        source = scope.sources[node.table] if scope else None
        if isinstance(source, Scope):
            if isinstance(source.expression, exp.Lateral) and source.expression.this:
                source = self._selects.get(id(source.expression.this.unnest()), source)
            return source, node.name
        table = None if source is None or source.db else self._tables.get(source.name.lower())
        if not table or not source:
            return None
        shown = [*source.alias_column_names, *table.visible[len(source.alias_column_names) :]]
        names = (own for name, own in zip(shown, table.visible, strict=False) if name.lower() == node.name.lower())
        return next((_Origin(table, own) for own in names), None)

    def _leaves(self, node: Node, scope: Scope) -> list[_Leaf]:
        """The tables' columns and the other expressions, one of whose values an expression has."""
        source = self._source(node, scope)
        if isinstance(source, _Origin):
            return [(source, scope)]
        parts = _branches(*source) if source else [(scope, part) for part in nodes.passed(node)]
        return [leaf for where, part in parts for leaf in self._leaves(part, where)] or [(node, scope)]

    def _hides_cells(self, node: Node, scope: Scope) -> bool:
        """Whether a leaf may have a cell that is spelled otherwise than its value, as an element of a list would."""
        if isinstance(node, _Origin) or not isinstance(node, nodes.CARRIERS):
            return False
        if isinstance(node, exp.Column):  # of a table function, which may take any column apart
            source = self._source(node, scope)
            parts = [source[0].expression] if source and not isinstance(source, _Origin) else []
        else:
            parts = list(node.iter_expressions())
        return any(
            leaf.name + AS_WRITTEN in leaf.table.types if isinstance(leaf, _Origin) else self._hides_cells(leaf, where)
            for part in parts
            for leaf, where in self._leaves(part, scope)
        )

    def _text(self, node: Node, scope: Scope, suffix: str) -> Node | None:
        """The same expression over the hidden columns with some suffix, if it has any."""
        if inner := self._inner(node):
            return self._text_of_subquery(node, inner, suffix)
        if isinstance(source := self._source(node, scope), _Origin):
            is_there = source.name + suffix in source.table.types
            return exp.column(source.name + suffix, node.table, quoted=True) if is_there else None
        if source:
            return exp.column(node.name + suffix, node.table, quoted=True) if self._pass_on(*source, suffix) else None
        parts = nodes.passed(node)
        if not any(texts := [self._text(part, scope, suffix) for part in parts]):
            return None
        return nodes.passing(node, [text or _as_text(part, suffix) for part, text in zip(parts, texts, strict=True)])

    def _text_of_subquery(self, node: Node, inner: Scope, suffix: str) -> Node | None:
        """It can have only one column. So it gets the hidden one for a moment, and a query around a copy picks that."""
        name = _query(inner).named_selects[0]
        if not self._pass_on(inner, name, suffix):
            return None
        self._regroup(inner)
        picked = exp.select(exp.column(name + suffix, quoted=True)).from_(_query(inner).subquery("cells"))
        for select in _query(inner).find_all(exp.Select):
            if select.parent_select is _query(inner).parent_select:
                select.set("expressions", select.expressions[:1])
        return picked.subquery()

    def _pass_on(self, scope: Scope, name: str, suffix: str) -> bool:
        """Give a query a hidden column for one of its own, if there is anything to put in it."""
        if name + suffix in _query(scope).named_selects:
            return True
        branches = _branches(scope, name)
        if not any(texts := [self._text(node, part, suffix) for part, node in branches]):
            return False
        for (part, node), text in zip(branches, texts, strict=True):
            part.expression.append(
                "expressions", exp.alias_(text or _as_text(node, suffix), name + suffix, quoted=True)
            )
        self.is_changed = True
        return True

    def _regroup(self, scope: Scope) -> None:
        """A spelling that is selected must be grouped by, beside its value."""
        select = scope.expression
        if group := select.args.get("group"):
            clauses = [*select.expressions, *filter(None, map(select.args.get, ("having", "order", "qualify")))]
            used = {
                each
                for clause in clauses
                for each in clause.find_all(exp.Column)
                if each.name.endswith(_HIDDEN) and not each.find_ancestor(exp.AggFunc)
            }
            for key in [column for each in group.expressions for column in each.find_all(exp.Column)]:
                columns = (exp.column(key.name + each, key.table, quoted=True) for each in _HIDDEN)
                if hidden := [each for each in columns if each in used]:
                    if group.find(exp.Rollup, exp.Cube, exp.GroupingSets):
                        raise SqlglotError("its totals would be split by spelling")
                    self._are_codes(self._leaves(key, scope))
                    group.set("expressions", [*group.expressions, *hidden])


def _query(scope: Scope) -> Node:
    return scope.expression


def _cells(leaves: list[_Leaf]) -> list[_Origin]:
    return [each for each, _ in leaves if isinstance(each, _Origin) and each.name in each.table.infos]


def _is_word(leaf: _Leaf) -> bool:
    """Whether it is text, and not a constant that may stand for a number or a date."""
    node = leaf[0]
    if isinstance(node, _Origin):
        return node.type == sql.TEXT and not node.info.kind
    if node.is_string:
        return not re.fullmatch(f"{FIGURE}|-?infinity|true|false", node.name)
    return nodes.is_text(node) or (isinstance(node, exp.Column) and node.name.endswith(AS_WRITTEN))


def _branches(scope: Scope, name: str, place: int | None = None) -> list[tuple[Scope, Node]]:
    """The expression for a result column, in each SELECT of a union or each row of VALUES."""
    if isinstance(values := scope.expression, exp.Values) and name in values.alias_column_names:
        return [(scope, row.expressions[values.alias_column_names.index(name)]) for row in values.expressions]
    names = _query(scope).named_selects if isinstance(scope.expression, exp.Query) else []
    if (place := place if place is not None else names.index(name) if name in names else None) is None:
        return []
    if not isinstance(scope.expression, exp.SetOperation):
        return [(scope, _query(scope).selects[place].unalias())]
    place = None if scope.expression.args.get("by_name") else place
    return [branch for part in scope.set_operation_scopes for branch in _branches(part, name, place)]


def _as_text(node: Node, suffix: str = AS_WRITTEN) -> Node:
    text = exp.cast(node.copy(), "text")
    return text if suffix == AS_WRITTEN else exp.func("replace", text, exp.Literal.string(" "), exp.Literal.string("T"))
