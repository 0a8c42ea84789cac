"""From a query tree to a statement, with no more subqueries than SQL needs."""

from __future__ import annotations

import re
from collections import ChainMap, Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from surnia.monitoring.polling import poll
from surnia.sql import scalars as sql
from surnia.sql import tree
from surnia.sql.dialect import Cell, Dialect, quoted
from surnia.sql.scalars import Column, Scalar
from surnia.sql.statements import Parameter, Spelled, Statement, braced, joined, verbatim

_Scope = Mapping[Column, Spelled]
_INFIX = {"and": " AND ", "or": " OR ", "concat": " || "}
_BRACKETED = frozenset({"=", "<>", "<", ">", "<=", ">=", "not", "not_null", "same", "same_array", "in", "and", "or"})
_MOST_ROWS = 8  # of a list that is written out; a longer one is bound whole
_LONGEST_NAME = 50  # PostgreSQL cuts names at 63 bytes


def render(root: tree.Project, names: Sequence[str], dialect: Dialect) -> Statement:
    renderer = _Renderer(dialect)
    select = renderer.select(renderer.block(root, {}), root.columns, names)
    parameters: dict[str, str] = {}
    return Statement(_with("WITH", list(renderer.carried.values()), select).text(parameters), parameters)


class _Reference(Spelled):
    """To a column of something in FROM."""


class _Joined(Spelled):
    """Two sources."""


class _Block(NamedTuple):
    """A SELECT in the making."""

    source: Spelled | None
    columns: _Scope
    where: tuple[Spelled, ...] = ()
    slice: tuple[list[Spelled], int | None, int] | None = None


class _Renderer:
    def __init__(self, dialect: Dialect) -> None:
        self._dialect = dialect
        self._aliases: Counter[str] = Counter()
        self._parameters: dict[str, Spelled] = {}
        self._constants: set[Spelled] = set()
        self._depth = 0  # of EXISTS, within which a subquery may read the columns around it
        self.carried: dict[tree.Table | str, Spelled] = {}

    def block(self, node: tree.Node, outer: _Scope) -> _Block:
        match node:
            case tree.Scan():
                return self._scan(node)
            case tree.Values():
                return self._values(node)
            case tree.Join():
                return self._join(node, outer)
            case tree.LeftJoin():
                return self._left_join(node, outer)
            case tree.Project(child, columns, values, once):
                block = self._open(child, outer) if once else self.block(child, outer)
                scope = _within(block.columns, outer)
                block = block._replace(columns={c: self.scalar(v, scope) for c, v in zip(columns, values, strict=True)})
                if not once:
                    return block
                select, fence = self.select(block, columns), self._dialect.fence
                return self._named(Spelled(f"{{}} {fence}", select) if fence else select, columns)
            case tree.Distinct(child):
                return self._named(self.select(self._open(child, outer), child.columns, distinct=True), child.columns)
            case tree.Union(children, columns):
                names = _names(columns)
                selects = [self.select(self._open(_aligned(child), outer), child.columns, names) for child in children]
                return self._union(selects, columns)
            case tree.Group(child, keys, columns, aggregates):
                block = self._open(child, outer)
                if not all(isinstance(block.columns[key], _Reference) for key in keys):
                    block = self._wrapped(block)
                results = {c: self.scalar(v, block.columns) for c, v in zip(columns, aggregates, strict=True)}
                select = self.select(block._replace(columns={**block.columns, **results}), (*keys, *columns))
                grouped = Spelled("{} GROUP BY {}", select, joined(", ", [block.columns[key] for key in keys]))
                return self._named(grouped if keys else select, (*keys, *columns))
            case tree.Slice(child, order, limit, offset):
                block = self._open(child, outer)
                scope = _within(block.columns, outer)
                # SQL would take a constant for the number of a column.
                constant = {key for key, _ in order if isinstance(key, Column) and scope[key] in self._constants}
                varying = [(key, down) for key, down in order if key not in constant]
                ways = [sql.call("descending" if down else "ascending", key.type, key) for key, down in varying]
                return block._replace(slice=([self.scalar(way, scope) for way in ways], limit, offset))
            case tree.Closure():
                return self._closure(node, outer)

    def select(
        self, block: _Block, columns: Sequence[Column], names: Sequence[str] | None = None, *, distinct: bool = False
    ) -> Spelled:
        labelled = zip(columns, names or _names(columns), strict=True)
        items = [Spelled(f"{{}} AS {braced(quoted(name))}", block.columns[column]) for column, name in labelled]
        order, limit, offset = block.slice or ([], None, 0)
        clauses = [
            ("SELECT DISTINCT" if distinct else "SELECT", ", ", items or [Spelled("1 AS one")]),
            ("\nFROM", "", [block.source] if block.source else []),
            ("\nWHERE", " AND ", block.where),
            (" ORDER BY", ", ", order),
        ]
        parts = [Spelled(f"{word} {{}}", joined(separator, each)) for word, separator, each in clauses if each]
        if limit is not None or offset:
            most = self._dialect.most_rows
            ends = [self._dialect.no_limit if limit is None else f"LIMIT {min(limit, most):d}"]
            ends += [f"OFFSET {min(offset, most):d}"] if offset else []
            parts += [Spelled(f"\n{end}") for end in ends if end]
        return joined("", parts)

    def scalar(self, scalar: Scalar, scope: _Scope) -> Spelled:
        if isinstance(scalar, Column):
            return scope[scalar]
        if isinstance(scalar, sql.Const):
            self._constants.add(constant := self._constant(scalar))
            return constant
        if isinstance(scalar, sql.Subquery):
            self._depth += 1
            select = self.select(self.block(scalar.node, scope), ())
            self._depth -= 1
            return Spelled("EXISTS ({0})", select)
        element = self._bare(scalar, scope)
        return Spelled("({0})", element) if scalar.operator in _BRACKETED else element

    def _bare(self, scalar: Scalar, scope: _Scope) -> Spelled:
        """Without the brackets that it would need inside another expression."""
        scalar = self._dialect.lowered(scalar) if isinstance(scalar, sql.Call) else scalar
        if not isinstance(scalar, sql.Call):
            return self.scalar(scalar, scope)
        poll()
        operator, holes = scalar.operator, [f"{{{at}}}" for at in range(len(scalar.arguments))]
        if operator in _INFIX:
            template = _INFIX[operator].join(holes)
            template = f"({template})" if operator == "concat" else template
        elif operator == "case":
            pairs = (f"WHEN {when} THEN {then}" for when, then in zip(holes[::2], holes[1::2], strict=True))
            template = f"CASE {' '.join(pairs)} END"
        elif operator == "in":
            template = f"{{0}} IN ({', '.join(holes[1:])})"
        else:
            template = self._dialect.template(scalar)
        return Spelled(template, *[self.scalar(each, scope) for each in scalar.arguments])

    def _conditions(self, conditions: Sequence[Scalar], scope: _Scope) -> list[Spelled]:
        return [self.scalar(c, scope) if sql.is_call(c, "or") else self._bare(c, scope) for c in conditions]

    def _constant(self, constant: sql.Const) -> Spelled:
        if constant.value is None:
            return Spelled(f"CAST(NULL AS {self._dialect.types[constant.type]})")
        template, text = self._dialect.constant(constant.value, constant.type)
        return Spelled(template) if text is None else Spelled(template, self._parameter(text))

    def _parameter(self, text: str) -> Spelled:
        if text not in self._parameters:
            self._parameters[text] = Parameter(len(self._parameters), text, self._dialect)
        return self._parameters[text]

    def _rows(self, types: Mapping[str, str], columns: Sequence[Sequence[Cell]]) -> Spelled:
        template, texts = self._dialect.rows(types, columns)
        return Spelled(template, *map(self._parameter, texts))

    def _alias(self, name: str) -> str:
        stem = re.sub("[^a-z]", "", name.lower())[:1] or "t"
        self._aliases[stem] += 1
        return f"{stem}{self._aliases[stem]}"

    def _named(self, select: Spelled, columns: Sequence[Column], stem: str = "q") -> _Block:
        alias = self._alias(stem)
        references = _references(alias, columns, _names(columns))
        if self._dialect.can_nest or self._depth:
            return _Block(_subquery(select, alias), references)
        name = f"surnia_{alias}"
        self.carried[name] = _defined(name, select)
        return _Block(verbatim(f"{name} AS {alias}"), references)

    def _union(self, selects: list[Spelled], columns: Sequence[Column]) -> _Block:
        while len(selects) > (most := self._dialect.most_branches):
            parts = (self._union(selects[at : at + most], columns) for at in range(0, len(selects), most))
            selects = [self.select(part, columns) for part in parts]
        return self._named(joined(" UNION ALL ", selects), columns)

    def _wrapped(self, block: _Block) -> _Block:
        return self._named(self.select(block, list(block.columns)), list(block.columns))

    def _open(self, node: tree.Node, outer: _Scope) -> _Block:
        """A block to which more clauses can be added."""
        block = self.block(node, outer)
        return self._wrapped(block) if block.slice else block

    def _scan(self, scan: tree.Scan) -> _Block:
        table, names = scan.table, [column.name for column in scan.columns]
        alias = self._alias(table.name[-1])
        if table.query is not None:
            source = _subquery(verbatim(table.query + "\n"), alias)
        else:
            if table.cells is not None and table not in self.carried:
                self.carried[table] = _defined(table.name[0], self._rows(table.types, table.cells))
            if table.definition and table not in self.carried:
                rows = self.select(self._open(table.definition, {}), table.definition.columns, list(table.types))
                self.carried[table] = Spelled(f"{table.name[0]} AS MATERIALIZED ({{}})", rows)
            name = (table.numbered if set(names) - table.types.keys() else None) or table.name
            source = verbatim(f"{quoted(*name)} AS {alias}")
        return _Block(source, _references(alias, scan.columns, names, table.readers))

    def _values(self, node: tree.Values) -> _Block:
        columns, rows = node
        if len(rows) > _MOST_ROWS or not rows:
            alias, names = self._alias("v"), [re.sub(r"\W", "", name) for name in _names(columns)]
            types = {name: column.type for name, column in zip(names, columns, strict=True)}
            listed = self._rows(types, [[row[at] for row in rows] for at in range(len(columns))])
            return _Block(_subquery(listed, alias), _references(alias, columns, names))
        cells = ({c: self._constant(sql.Const(v, c.type)) for c, v in zip(columns, row, strict=True)} for row in rows)
        selects = [self.select(_Block(None, each), columns) for each in cells]
        return self._named(joined(" UNION ALL ", selects), columns, "v")

    def _join(self, node: tree.Join, outer: _Scope) -> _Block:
        waiting = [self._open(child, outer) for child in node.children]
        own = {column for block in waiting for column in block.columns}
        pending = [(each, tree.used(each)) for each in sql.conjuncts(node.condition)]
        columns: dict[Column, Spelled] = {}
        source: Spelled | None = None
        where: list[Spelled] = []
        while waiting:
            poll()
            links = [reads for _, reads in pending if not reads.isdisjoint(columns)]
            at = next((at for at, b in enumerate(waiting) if any(not r.isdisjoint(b.columns) for r in links)), 0)
            block = waiting.pop(at)
            columns |= block.columns
            where += block.where
            on = [c for c, reads in pending if reads <= columns.keys() and reads in links and reads <= own]
            if source is not None and block.source is not None:
                pending = [(each, reads) for each, reads in pending if each not in on]
                source = _join(source, "JOIN", block.source, self._conditions(on or [sql.TRUE], columns))
            elif block.source is not None:
                source = block.source
        where += self._conditions([each for each, _ in pending], _within(columns, outer))
        return _Block(source, columns, tuple(where))

    def _left_join(self, node: tree.LeftJoin, outer: _Scope) -> _Block:
        left, right = self._open(node.left, outer), self._open(node.right, outer)
        left = self._wrapped(left) if left.source is None else left
        # A computed column must be computed first, or it would not be NULL where there is no match.
        if right.where or right.source is None or not all(isinstance(c, _Reference) for c in right.columns.values()):
            right = self._wrapped(right)
        assert left.source is not None and right.source is not None
        columns = {**left.columns, **right.columns}
        on = self._conditions(sql.conjuncts(node.condition) or [sql.TRUE], _within(columns, outer))
        return _Block(_join(left.source, "LEFT OUTER JOIN", right.source, on), columns, left.where)

    def _closure(self, node: tree.Closure, outer: _Scope) -> _Block:
        inner, half = node.edges.columns, len(node.columns) // 2
        names = _names(inner)
        edges = self.select(self._open(node.edges, outer), inner, distinct=True)
        edge_alias, path_alias = self._alias("e"), self._alias("p")
        edge, path = _references(edge_alias, inner, names), _references(path_alias, inner, names)
        first = _Block(Spelled(edge_alias), edge, tuple(self._conditions(sql.conjuncts(node.seed), edge)))
        ends = {**edge, **{column: path[column] for column in inner[half:]}}
        meet = self._conditions([sql.test("same", a, b) for a, b in zip(inner[half:], inner, strict=False)], ends)
        longer = {column: (path if at < half else edge)[column] for at, column in enumerate(inner)}
        step = _Block(_join(Spelled(path_alias), "JOIN", Spelled(edge_alias), meet or [Spelled("TRUE")]), longer)
        paths = joined(" UNION ", [self.select(first, inner), self.select(step, inner)])
        definitions = [_defined(edge_alias, edges), _defined(path_alias, paths)]
        select = _with("WITH RECURSIVE", definitions, self.select(_Block(Spelled(path_alias), path), inner))
        return self._named(select, node.columns)


def _subquery(select: Spelled, alias: str) -> Spelled:
    return Spelled(f"({{}}) AS {alias}", select)


def _join(left: Spelled, way: str, right: Spelled, conditions: list[Spelled]) -> Spelled:
    right = Spelled("({})", right) if isinstance(right, _Joined) else right
    return _Joined(f"{{}} {way} {{}} ON {{}}", left, right, joined(" AND ", conditions))


def _defined(name: str, select: Spelled) -> Spelled:
    return Spelled(f"{name} AS ({{}})", select)


def _with(keyword: str, definitions: list[Spelled], select: Spelled) -> Spelled:
    return Spelled(f"{keyword} {{}}\n{{}}", joined(", ", definitions), select) if definitions else select


def _aligned(branch: tree.Project) -> tree.Project:
    return branch._replace(values=tuple(map(sql.aligned, branch.values)))


def _within(inner: _Scope, outer: _Scope) -> _Scope:
    return ChainMap(inner, outer) if outer else inner  # type: ignore[arg-type]


def _names(columns: Sequence[Column]) -> list[str]:
    """Different names, even where case is ignored."""
    taken: set[str] = set()
    names = []
    for column in columns:
        name = stem = column.name.encode()[:_LONGEST_NAME].decode(errors="ignore")
        number = 1
        poll()
        while name.lower() in taken:
            name = f"{stem}_{(number := number + 1)}"
        taken.add(name.lower())
        names.append(name)
    return names


def _references(
    alias: str, columns: Sequence[Column], names: Sequence[str], readers: Mapping[str, str] | None = None
) -> dict[Column, Spelled]:
    return {
        column: _Reference(braced((readers or {}).get(name, "{0}").format(f"{alias}.{quoted(name)}")))
        for column, name in zip(columns, names, strict=True)
    }
