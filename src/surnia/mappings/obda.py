"""Reads Ontop's native mapping files: prefixes, then blocks of an id, a target in a kind of Turtle, and a source."""

from __future__ import annotations

import re
from collections.abc import Iterator

from surnia.errors import InputError
from surnia.mappings.assertions import CHILD, Assertion, Mappings, assertion
from surnia.mappings.fields import Field
from surnia.mappings.logical_tables import LogicalTable, LogicalTables
from surnia.mappings.templates import datatype, from_column, from_template
from surnia.model.vocabulary import RDFS, STANDARD_PREFIXES, XSD
from surnia.sparql.algebra import TYPE
from surnia.sql import terms as rdf
from surnia.sql.constants import BLANK, IRI, Constant
from surnia.sql.terms import Term

_HOLE = r"\{[^\s{}][^{}]*\}"
_PART = rf"(?:{_HOLE}|\\.|[^\s{{}}<>\"^;,.\\])"
_TOKEN = re.compile(rf'<[^<>]*>|"(?:{_HOLE}|\\.|[^"\\])*"|\^\^|@[\w-]+|{_HOLE}(?=[@^])|{_PART}(?:\.*{_PART})*|\S')
_FIELD = re.compile(r"\s*(mappingId|target|source)(?:\s+|$)")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "b": "\b", "f": "\f", '"': '"', "'": "'"}
_Block = dict[str, tuple[str, int]]  # each field with its line


def read(text: str, file: str, tables: LogicalTables) -> Mappings:
    prefixes: dict[str, str] = {}
    assertions: list[Assertion] = []
    blocks = list(_blocks(text, file, prefixes))
    tables.expect(block["source"][0] for block in blocks if "source" in block)
    for block in blocks:
        first = min(line for _, line in block.values())
        name, line = f'mapping "{block.get("mappingId", ("", 0))[0].strip()}"', first
        try:
            if missing := [field for field in ("target", "source") if field not in block]:
                raise InputError(f"has no {missing[0]}")
            source, line = block["source"]
            table = tables.query(source)
            target, line = block["target"]
            assertions += _Target(target, STANDARD_PREFIXES | prefixes, table, name).assertions()
        except InputError as error:
            raise InputError(f"{name} {error.cause}", file, line, hint=error.hint) from None
    return Mappings(assertions, prefixes)


def _blocks(text: str, file: str, prefixes: dict[str, str]) -> Iterator[_Block]:
    section, field = "", ""
    block: _Block = {}
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        stripped = line.strip()
        if header := re.match(r"\[(\w+)Declaration\]", stripped):
            section, field = header[1], ""
        elif not stripped or (stripped.startswith((";", "#")) and not (field and stripped == ";")):
            continue
        elif section == "Prefix":
            if not (declared := re.fullmatch(r"([^\s:]*):\s*<?([^\s<>]+)>?", stripped)):
                raise InputError("expected a prefix, a colon and a namespace", file, number)
            prefixes[declared[1]] = declared[2]
        elif section == "Mapping" and stripped != "]]":
            start = _FIELD.match(line)
            if start and not (line[0].isspace() and start[1] in block and start[1] != "mappingId"):
                if (field := start[1]) in block:
                    yield block
                    block = {}
                block[field] = (line[start.end() :], number)
            elif field:
                block[field] = (f"{block[field][0]}\n{line}", block[field][1])
            else:
                raise InputError("expected mappingId, target or source", file, number)
    if block:
        yield block


class _Target:
    def __init__(self, text: str, prefixes: dict[str, str], table: LogicalTable, name: str) -> None:
        self._tokens, self._prefixes, self._table, self._name = _TOKEN.findall(text)[::-1], prefixes, table, name

    def assertions(self) -> list[Assertion]:
        found, graph = [], None
        while self._tokens:
            if self._accept("GRAPH", "graph"):
                graph = self._resource()
                if not self._accept("{"):
                    raise InputError("has GRAPH without { in its target")
            elif graph and self._accept("}"):
                graph = None
            elif not self._accept("."):
                scans, rows = {CHILD: self._table.table}, self._table.rows(CHILD)
                found += [assertion(self._name, scans, rows, *triple, graph=graph) for triple in self._triples()]
        return found

    def _triples(self) -> Iterator[tuple[Term, Term, Term | Field]]:
        subject = self._resource()
        while True:
            predicate = rdf.constant(TYPE) if self._accept("a") else self._resource()
            if predicate.kind == BLANK:
                raise InputError("has a blank node as a predicate, which must be an IRI")
            yield subject, predicate, self._term()
            while self._accept(","):
                yield subject, predicate, self._term()
            more = False
            while self._accept(";"):
                more = True
            if not self._tokens or self._tokens[-1] in (".", "}"):
                return
            if not more:
                raise InputError(f"has {self._tokens[-1]} in its target, where . or ; should be")

    def _accept(self, *signs: str) -> bool:
        return bool(self._tokens and self._tokens[-1] in signs and self._tokens.pop())

    def _resource(self) -> Term:
        shown = self._tokens[-1:]
        if isinstance(term := self._term(), Field) or term.is_literal:
            raise InputError(
                f"has the literal {shown[0]} where an IRI must be", hint="write an IRI as <...> or prefix:name"
            )
        return term

    def _term(self) -> Term | Field:
        if not self._tokens:
            raise InputError("has a target that ends too early")
        token = self._tokens.pop()
        if token[0] == '"' or re.fullmatch(_HOLE, token):
            return self._literal(token)
        for pattern, name in (
            ("(?i:true|false)", "boolean"),
            (r"[+-]?\d+", "integer"),
            (r"[+-]?\d*\.\d+", "decimal"),
            (r"[+-]?(\d+\.?\d*|\.\d+)[eE][+-]?\d+", "double"),
        ):
            if re.fullmatch(pattern, token):
                return rdf.constant(Constant(XSD + name, token.lower() if name == "boolean" else token))
        if token.startswith("_:"):
            if "{" not in token:
                raise InputError(f"has the blank node {token}, with no column to tell one row's from another's")
            return from_template(BLANK, token[2:], self._column)
        template = self._iri(token)
        if re.fullmatch(_HOLE, template):
            return from_column(IRI, self._column(template[1:-1]))
        return from_template(IRI, template, self._column)

    def _literal(self, token: str) -> Term | Field:
        """A column without quotes or a datatype has its natural one. In quotes it is a string."""
        kind = None
        if self._accept("^^"):
            if not self._tokens:
                raise InputError("has a target that ends too early")
            kind = self._iri(self._tokens.pop())
            kind = kind if "{" in kind else datatype(kind)
        elif self._tokens and self._tokens[-1][0] == "@":
            kind = self._tokens.pop().lower()
        if kind and ("{" in kind or kind == "@"):
            raise InputError("takes a datatype or a language from a column, which is not supported")
        kind = None if kind == RDFS + "Literal" else kind
        if token[0] == '"':
            return from_template(kind or rdf.STRING, _unescaped(token[1:-1]), self._column)
        return from_column(kind, self._column(token[1:-1])) if kind else self._column(token[1:-1])

    def _iri(self, token: str) -> str:
        if token[0] == "<" and len(token) > 1:
            return _unescaped(token[1:-1])
        prefix, colon, local = token.partition(":")
        if not colon:
            raise InputError(f"has {token} in its target, where a term should be")
        if prefix not in self._prefixes:
            raise InputError(
                f"uses the prefix {prefix}:, which is not declared", hint="add it under [PrefixDeclaration]"
            )
        return self._prefixes[prefix] + re.sub(r"\\([^{}])", r"\1", local)

    def _column(self, name: str) -> Field:
        return self._table.column(name, CHILD)


def _unescaped(template: str) -> str:
    """Turtle's escapes, and a surrogate pair as Java reads it. Braces and backslashes stay escaped."""

    def character(match: re.Match[str]) -> str:
        if match[3]:
            return _ESCAPES.get(match[3], match[0])
        try:
            digits, codec = (match[1].replace("\\u", ""), "utf-16-be") if match[1] else (match[2], "utf-32-be")
            return re.sub(r"[\\{}]", r"\\\g<0>", bytes.fromhex(digits).decode(codec))
        except UnicodeError:
            raise InputError(f"has the escape {match[0]}, which is no character") from None

    return re.sub(r"((?:\\u[0-9A-Fa-f]{4})+)|\\U([0-9A-Fa-f]{8})|\\(.)", character, template)
