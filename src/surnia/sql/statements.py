"""Statements: pieces of SQL that are filled into one another, and their layout for reading.

A user's text is only ever a bound parameter or a quoted identifier.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from surnia.monitoring.polling import poll
from surnia.sql.dialect import Dialect
from surnia.sql.scalars import require_short


class Statement(NamedTuple):
    text: str
    parameters: dict[str, Any]


class Spelled:
    """A template, filled with other pieces. Only those that a statement ends up with are written out."""

    def __init__(self, template: str, *parts: Spelled) -> None:
        self.template, self.parts = template, parts

    def text(self, parameters: dict[str, Any]) -> str:
        """Adds the parameters that it has."""
        poll()
        parts = [part.text(parameters) for part in self.parts]
        require_short(whole := self.template.format(*parts, all=", ".join(parts) if "{all}" in self.template else ""))
        return whole


class Parameter(Spelled):
    def __init__(self, number: int, value: str, dialect: Dialect) -> None:
        super().__init__(dialect.placeholder(number))
        self._name, self._value = f"p{number}", value

    def text(self, parameters: dict[str, Any]) -> str:
        parameters[self._name] = self._value
        return self.template


def braced(sql: str) -> str:
    """As part of a template."""
    return sql.replace("{", "{{").replace("}", "}}")


def verbatim(sql: str) -> Spelled:
    return Spelled(braced(sql))


def joined(separator: str, parts: Sequence[Spelled]) -> Spelled:
    return Spelled(separator.join(["{}"] * len(parts)), *parts)


_PIECE = re.compile(
    r"""'(?:[^']|'')*'|"(?:[^"]|"")*"|--[^\n]*|[$:]p?[0-9]+|\((?=SELECT|WITH)|[()]|\s*\n\s*"""
    r"""| (?:LEFT OUTER JOIN|JOIN|GROUP BY|ORDER BY|AND) | UNION(?: ALL)? |, """
)


def formatted(statement: Statement, dialect: Dialect) -> str:
    """The statement with its values written in, a clause to a line, and subqueries indented."""
    opened = [True]  # for each open bracket, whether it holds a query
    values = {dialect.placeholder(int(name[1:])): value for name, value in statement.parameters.items()}

    def spell(match: re.Match[str]) -> str:
        poll()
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
        if piece == " AND ":
            return f"{line} {piece}"
        return f"{line}{piece.strip()}{line}" if "UNION" in piece else line + piece[1:]

    return _PIECE.sub(spell, statement.text)
