"""Compiles SQLAlchemy statements for a database's own connection, and lays them out for reading."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlalchemy.engine.default import DefaultDialect
from sqlalchemy.sql.compiler import SQLCompiler

from surnia.sql.dialect import Dialect


class Statement(NamedTuple):
    text: str
    parameters: dict[str, Any]


class Spelled(sa.ColumnElement[Any]):
    """A template of the dialect, filled with other elements."""

    __visit_name__ = "spelled"
    inherit_cache = False

    def __init__(self, template: str, *arguments: sa.ClauseElement) -> None:
        self.template, self.arguments = template, arguments


class _Compiler(SQLCompiler):
    dialect: _Spelling

    def visit_spelled(self, element: Spelled, **options: Any) -> str:
        options |= {"within_columns_clause": False, "add_to_result_map": None}
        parts = [self.process(argument, **options) for argument in element.arguments]
        return element.template.format(*parts, all=", ".join(parts))

    def visit_textclause(self, textclause: Any, add_to_result_map: Any = None, **options: Any) -> str:
        """A mapping's SQL is as its author wrote it: a colon in it is no parameter."""
        sql = textclause.verbatim
        return sql if isinstance(sql, str) else self.visit_spelled(sql, **options)

    def bindparam_string(self, name: str, *_: Any, **__: Any) -> str:
        return self.dialect.own.placeholder(int(name[1:]))

    def limit_clause(self, select: Any, **_: Any) -> str:
        own = self.dialect.own
        limit = own.no_limit if select._limit is None else f"LIMIT {min(select._limit, own.most_rows):d}"
        offset = "" if select._offset is None else f"OFFSET {min(select._offset, own.most_rows):d}"
        return "".join(f"\n{clause}" for clause in (limit, offset) if clause)


class _Spelling(DefaultDialect):
    statement_compiler = _Compiler
    supports_native_boolean = True
    own: Dialect


def verbatim(sql: str | Spelled) -> sa.TextClause:
    clause = sa.text("")
    clause.verbatim = sql  # type: ignore[attr-defined]
    return clause


def compiled(select: sa.ClauseElement, dialect: Dialect) -> Statement:
    spelling = _Spelling(paramstyle="named")
    spelling.own = dialect
    result = select.compile(dialect=spelling)
    return Statement(str(result), dict(result.params or {}))


_PIECE = re.compile(
    r"""'(?:[^']|'')*'|"(?:[^"]|"")*"|--[^\n]*|[$:]p?[0-9]+|\((?=SELECT|WITH)|[()]|\s*\n\s*"""
    r"""| (?:LEFT OUTER JOIN|JOIN|GROUP BY|ORDER BY|AND) | UNION(?: ALL)? |, """
)


def formatted(statement: Statement, dialect: Dialect) -> str:
    """The statement with its values written in, a clause to a line, and subqueries indented."""
    opened = [True]  # for each open bracket, whether it holds a query
    values = {dialect.placeholder(int(name[1:])): value for name, value in statement.parameters.items()}

    def spell(match: re.Match[str]) -> str:
        piece = match[0]
        if piece[0] in "$:":
            return dialect.literal(values[piece]) if piece in values else piece
        if piece == "(":
            opened.append(statement.text.startswith(("SELECT", "WITH"), match.end()))
        closed = opened.pop() if piece == ")" and len(opened) > 1 else False
        line = "\n" + "  " * (sum(opened) - 1)
        if piece == ")":
            return line + piece if closed else piece
        if piece == "(":
            return piece + line if opened[-1] else piece
        if piece.isspace():
            return line
        if piece[0] not in " ," or not opened[-1]:
            return piece
        if piece == ", ":
            return f",{line}  "
        return f"{line}{piece.strip()}{line}" if "UNION" in piece else line + "  " * (piece == " AND ") + piece[1:]

    return _PIECE.sub(spell, statement.text)
