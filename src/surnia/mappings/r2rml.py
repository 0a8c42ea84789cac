"""Reads R2RML, the W3C's mapping language."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import pyoxigraph as ox

from surnia.errors import InputError
from surnia.formats.rdf.spelling import ILLEGAL_IN_IRI
from surnia.mappings.assertions import CHILD, PARENT, Assertion, Mappings, assertion
from surnia.mappings.fields import Field
from surnia.mappings.logical_tables import LogicalTable, LogicalTables
from surnia.mappings.templates import datatype, from_column, from_template
from surnia.sparql.algebra import TYPE
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.constants import BLANK, IRI, Constant
from surnia.sql.database import near
from surnia.sql.terms import Term

RR = "http://www.w3.org/ns/r2rml#"
DEFAULT_BASE = "http://example.com/base/"

_PROPERTIES = (
    "child class column constant datatype graph graphMap inverseExpression joinCondition language logicalTable object "
    "objectMap parent parentTriplesMap predicate predicateMap predicateObjectMap sqlQuery sqlVersion subject "
    "subjectMap tableName template termType"
)
_TERM_TYPES = {"subject": ("IRI", "BlankNode"), "object": ("IRI", "BlankNode", "Literal")}
_DEFAULT_GRAPH = rdf.constant(Constant(IRI, RR + "defaultGraph"))


def read(text: str, file: str, tables: LogicalTables) -> Mappings:
    syntax = ox.RdfFormat.RDF_XML if re.match(r"\s*<(\?xml|rdf:RDF)", text) else ox.RdfFormat.TURTLE
    parser = ox.parse(text, syntax, base_iri=DEFAULT_BASE, lenient=True)
    graph: defaultdict[Any, defaultdict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    try:
        for subject, predicate, target, _ in parser:
            if predicate.value.startswith(RR):
                if (name := predicate.value[len(RR) :]) not in _PROPERTIES.split():
                    raise InputError(f"R2RML has no property rr:{name}", file, hint=near(name, _PROPERTIES.split()))
                if isinstance(target, ox.Triple):
                    raise InputError(f"the value of rr:{name} cannot be a triple", file)
                if target not in graph[subject][name]:
                    graph[subject][name].append(target)
    except SyntaxError as error:
        detail = f": {error.msg}" if RR in text or "rr:" in text else ""  # it quotes the file, which may be anything
        raise InputError(f"is neither R2RML in Turtle nor an .obda file{detail}", file, error.lineno) from None
    reader = _Reader(graph, tables, parser.base_iri or DEFAULT_BASE)
    assertions: list[Assertion] = []
    tables.expect(query.value for properties in graph.values() for query in properties.get("sqlQuery", ()))
    marks = {"logicalTable", "subjectMap", "subject", "predicateObjectMap"}
    maps = [node for node, properties in graph.items() if marks & properties.keys()]
    if not maps:
        raise InputError("has no triples map", file, hint="a mapping is R2RML in Turtle, or an .obda file of Ontop")
    for number, node in enumerate(maps, 1):
        short = re.split("[#/]", node.value)[-1] if isinstance(node, ox.NamedNode) else None
        name = f'mapping "{short}"' if short else f"mapping number {number}"
        try:
            assertions += reader.assertions(node, name)
        except InputError as error:
            place = short and re.search(rf"(?m)^\S*{re.escape(short)}\b", text)
            line = text.count("\n", 0, place.start()) + 1 if place else None
            raise InputError(f"{name} {error.cause}", file, line, hint=error.hint) from None
    return Mappings(assertions, dict(parser.prefixes))


class _Reader:
    def __init__(self, graph: dict[Any, defaultdict[str, list[Any]]], tables: LogicalTables, base: str) -> None:
        self._graph, self._tables, self._base = graph, tables, base

    def assertions(self, node: Any, name: str) -> Iterator[Assertion]:
        table = self._table(node)
        subject = self._subject(node, table, CHILD)
        subject_maps = self._graph[node]["subjectMap"]
        graphs = [graph for each in subject_maps for graph in self._terms(each, "graph", table, CHILD)]
        own = ({CHILD: table.table}, table.rows(CHILD))

        def made(rows: Any, predicate: Term, target: Term | Field, places: list[Term]) -> Iterator[Assertion]:
            for graph in places or [_DEFAULT_GRAPH]:
                yield assertion(
                    name, rows[0], rows[1], subject, predicate, target, graph=None if graph == _DEFAULT_GRAPH else graph
                )

        for cls in (cls for each in subject_maps for cls in self._graph[each]["class"]):
            yield from made(own, rdf.constant(TYPE), _constant(cls, "class"), graphs)
        for pair in self._graph[node]["predicateObjectMap"]:
            predicates = self._terms(pair, "predicate", table, CHILD)
            objects = [(own, each) for each in self._objects(pair, table)]
            objects += [self._reference(e, table) for e in self._graph[pair]["objectMap"] if self._is_reference(e)]
            if not predicates or not objects:
                raise InputError(f"has a predicate-object map with no {'object' if predicates else 'predicate'}")
            for predicate, (rows, target) in product(predicates, objects):
                yield from made(rows, predicate, target, graphs + self._terms(pair, "graph", table, CHILD))

    def _one(self, node: Any, *names: str, required: bool = True) -> tuple[str, Any]:
        found = [(name, value) for name in names for value in self._graph[node][name]]
        if len(found) > 1 or (required and not found):
            raise InputError(
                f"has {len(found) or 'no'} {' or '.join('rr:' + name for name in names)} where one must be"
            )
        return found[0] if found else ("", None)

    def _table(self, node: Any) -> LogicalTable:
        how, given = self._one(self._one(node, "logicalTable")[1], "tableName", "sqlQuery")
        table = self._tables.named(given.value) if how == "tableName" else self._tables.query(given.value)
        if twice := [name for name, times in Counter(name for name, _ in table.columns).items() if times > 1]:
            raise InputError(f"has a query with two columns named {twice[0]}", hint="rename one with AS")
        return table

    def _subject(self, node: Any, table: LogicalTable, scan: int) -> Term:
        how, given = self._one(node, "subjectMap", "subject")
        return self._term(given, "subject", table, scan) if how == "subjectMap" else _constant(given, "subject")

    def _is_reference(self, node: Any) -> bool:
        return bool(self._graph[node]["parentTriplesMap"])

    def _terms(self, node: Any, place: str, table: LogicalTable, scan: int) -> list[Term]:
        made = (self._term(each, place, table, scan) for each in self._graph[node][f"{place}Map"])
        return [*(_constant(each, place) for each in self._graph[node][place]), *made]

    def _objects(self, node: Any, table: LogicalTable) -> Iterator[Term | Field]:
        yield from (_constant(each, "object") for each in self._graph[node]["object"])
        maps = (each for each in self._graph[node]["objectMap"] if not self._is_reference(each))
        yield from (self._made(each, "object", table, CHILD) for each in maps)

    def _term(self, node: Any, place: str, table: LogicalTable, scan: int) -> Term:
        return made.literal() if isinstance(made := self._made(node, place, table, scan), Field) else made

    def _made(self, node: Any, place: str, table: LogicalTable, scan: int) -> Term | Field:
        how, given = self._one(node, "constant", "column", "template")
        tagged, tag = self._one(node, "language", "datatype", required=False)
        stated = self._one(node, "termType", required=False)[1]
        term_type = "Literal" if place == "object" and (how == "column" or tagged) else "IRI"
        term_type = stated.value.removeprefix(RR) if stated else term_type
        if term_type not in _TERM_TYPES.get(place, ("IRI",)):
            raise InputError(f"has a {place} of the term type {term_type}, which a {place} cannot have")
        if tagged and term_type != "Literal":
            raise InputError(f"has rr:{tagged} on a term that is not a literal")
        if tagged == "language" and not re.fullmatch(r"(?i)([a-z]{2,3}|[ix](?=-))(-[a-z0-9]{1,8})*", tag.value):
            raise InputError(f"has rr:language {tag.value}, which is not a language tag")
        kind = {"IRI": IRI, "BlankNode": BLANK}.get(term_type)
        if tagged:
            kind = f"@{tag.value.lower()}" if tagged == "language" else datatype(tag.value)
        if how == "constant" and kind == IRI and stated and re.search(ILLEGAL_IN_IRI, given.value):
            raise InputError(f"has a character in {given.value} that an IRI cannot have")
        if how == "constant":
            return rdf.constant(Constant(kind, given.value)) if kind and (tagged or stated) else _constant(given, place)
        if how == "column":
            field = table.column(given.value, scan)
            return from_column(kind, field, self._base) if kind else field
        return from_template(kind or rdf.STRING, given.value, partial(table.column, scan=scan), self._base)

    def _reference(self, node: Any, child: LogicalTable) -> tuple[Any, Term]:
        parent_map = self._one(node, "parentTriplesMap")[1]
        parent, joins = self._table(parent_map), self._graph[node]["joinCondition"]
        if not joins:
            if (parent.table, parent.condition) != (child.table, child.condition):
                raise InputError("refers to a map of another table, and has no rr:joinCondition")
            return ({CHILD: child.table}, child.rows(CHILD)), self._subject(parent_map, parent, CHILD)
        conditions = [child.rows(CHILD), parent.rows(PARENT)]
        for join in joins:
            left = child.column(self._one(join, "child")[1].value, CHILD)
            right = parent.column(self._one(join, "parent")[1].value, PARENT)
            conditions.append(left.equal(right))
        return ({CHILD: child.table, PARENT: parent.table}, sql.all_of(conditions)), self._subject(
            parent_map, parent, PARENT
        )


def _constant(node: Any, place: str) -> Term:
    if isinstance(node, ox.NamedNode):
        return rdf.constant(Constant(IRI, node.value))
    if not isinstance(node, ox.Literal) or place != "object":
        raise InputError(f"has the constant {node} as its {place}, which must be an IRI")
    return rdf.constant(Constant(f"@{node.language.lower()}" if node.language else node.datatype.value, node.value))
