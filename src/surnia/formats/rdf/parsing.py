"""From each RDF syntax to a graph. N-Triples is scanned directly; pyoxigraph turns the others into it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from surnia.errors import InputError
from surnia.formats._triples import Scanner
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.graph import Graph
from surnia.formats.rdf.misspellings import resembles
from surnia.formats.rdf.spelling import label_for, spell_iri, spell_literal, spell_rdflib
from surnia.formats.source import Source
from surnia.formats.syntax import syntax_of
from surnia.model.reason import Reason
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor

if TYPE_CHECKING:
    import rdflib

_PIECE = 1 << 20  # bytes of N-Triples that are scanned at a time
_BATCH = 10_000  # lines, likewise

# All that can hide a `<<` in Turtle, and then the thing itself.
_QUOTED_TRIPLE = (
    rb'(?s)"""(?:[^"\\]++|\\.|"(?!""))*+(?:""")?|"(?:[^"\\\n]++|\\.)*+"?'
    rb"|'''(?:[^'\\]++|\\.|'(?!''))*+(?:''')?|'(?:[^'\\\n]++|\\.)*+'?|#[^\n]*+|\\.|(<<)|<[^>]*+"
)
_TRIPLE_TERM = "OWL 2 gives no meaning to the triple terms of RDF 1.2"


class Parsed(NamedTuple):
    graph: Graph
    syntax: str | None
    prefixes: Mapping[str, str]
    warnings: tuple[Reason, ...] = ()
    reasons: tuple[Reason, ...] = ()


def parse(source: Source, table: TermTable, monitor: Monitor) -> Parsed:
    syntax = syntax_of(source)
    if syntax == "rdfxml":
        return _parse_rdfxml(source, table, monitor)
    if syntax == "jsonld":
        return _parse_jsonld(source, table, monitor)
    scanner = Scanner(table, vocab.IRIS, False)
    try:
        with source.scanning():
            scanner.scan(source.data, monitor)
    except InputError as error:
        return _parse_turtle(source, table, monitor, error if len(scanner.take()[0]) else None)
    return Parsed(Graph(scanner, table, source.name, source.scope, True), "ntriples", {})


def parse_rdflib(graph: rdflib.Graph, scope: str, table: TermTable, monitor: Monitor) -> Parsed:
    import rdflib

    def spelled(node: object) -> str:
        if isinstance(node, rdflib.BNode):
            return "_:" + label_for(str(node))
        if isinstance(node, rdflib.URIRef | rdflib.Literal):
            return spell_rdflib(node)
        raise InputError(f"the graph holds {node!r}, which is not an IRI, a blank node or a literal")

    # A dataset's own triples are only those of its default graph.
    everything = (None, None, None)
    found = graph.quads(everything) if hasattr(graph, "quads") else graph.triples(everything)
    lines = sorted(" ".join(map(spelled, each[:3])) for each in found)  # a graph has no order of its own
    scanned = Graph(_scan_lines(lines, "<graph>", table, monitor), table, "<graph>", scope, False)
    prefixes = {name: str(namespace) for name, namespace in graph.namespaces()}
    return Parsed(scanned, None, {name: iri for name, iri in prefixes.items() if scanned.within(iri).any()})


def _parse_turtle(source: Source, table: TermTable, monitor: Monitor, as_ntriples: InputError | None) -> Parsed:
    if b"<<" in source.data:  # nested deeply, they would overflow the parser's stack
        for match in re.finditer(_QUOTED_TRIPLE, source.data):
            if match[1]:
                raise source.error(match.start(), _TRIPLE_TERM, "annotate axioms with owl:Axiom")
    try:
        return _convert(source, "turtle", table, monitor)
    except SyntaxError as refusal:
        error = _refusal(source, refusal)
        raise (as_ntriples if as_ntriples and as_ntriples.line == error.line else error) from None


def _parse_rdfxml(source: Source, table: TermTable, monitor: Monitor) -> Parsed:
    from surnia.formats.rdf import xml_input

    source = xml_input.prepared(source)
    warnings: tuple[Reason, ...] = ()
    try:
        parsed = _convert(source, "rdfxml", table, monitor)
    except SyntaxError:
        xml_input.check_well_formed(source)
        source, warnings = xml_input.repaired(source)
        try:
            parsed = _convert(source, "rdfxml", table, monitor)
        except SyntaxError as refusal:
            line = _failing_line(source, "rdfxml")
            raise InputError(f"this is not valid RDF/XML: {refusal.msg[:200]}", source.name, line) from None
    return parsed._replace(prefixes=xml_input.root_namespaces(source), warnings=warnings)


def _parse_jsonld(source: Source, table: TermTable, monitor: Monitor) -> Parsed:
    from surnia.formats.rdf import json_input

    json_input.check(source)
    unmapped: dict[str, Reason] = {}
    incomplete: set[object] = set()

    def mapped(quads: Iterable[Any]) -> Iterator[Any]:
        for quad in quads:
            if ":" in (key := quad.predicate.value):
                yield quad
            else:
                unmapped[key] = Reason("a JSON-LD key has no IRI, and is ignored", file=source.name, detail=key)
                incomplete.add(quad.subject)

    try:
        parser = _parser(source, "jsonld", source.data)
        scanner = _scan_lines(_lines(mapped(parser), source), source.name, table, monitor)
    except SyntaxError as refusal:
        if "LoadDocumentCallback" in refusal.msg:
            raise json_input.remote_context(source) from None
        refusal.lineno = refusal.lineno or _failing_line(source, "jsonld")
        raise _refusal(source, refusal) from None
    except (MemoryError, OSError) as error:
        raise InputError(f"cannot be parsed: {error}", source.name) from None
    graph = Graph(scanner, table, source.name, source.scope, False, sorted(map(_speller(source), incomplete)))
    if unmapped and (not len(graph.subjects) or b'"@' not in source.data):
        hint = "is it a server's error message, or does it lack its @context?"
        raise InputError("this is JSON, but not JSON-LD: its keys have no IRIs", source.name, hint=hint)
    lost = tuple(unmapped.pop(key) for key in list(unmapped) if resembles(key, vocab.PREDICATES))
    return Parsed(graph, "jsonld", parser.prefixes, tuple(unmapped.values()), lost)


def _parser(source: Source, syntax: str, data: Any) -> Any:
    """An iterator of quads. It has no way to load a document, so nothing is ever fetched."""
    from pyoxigraph import RdfFormat, parse

    formats = {"rdfxml": RdfFormat.RDF_XML, "turtle": RdfFormat.TURTLE, "jsonld": RdfFormat.JSON_LD}
    try:
        return parse(data, formats[syntax], base_iri=source.base, lenient=True)
    except ValueError as error:
        raise InputError(f"its address cannot serve as a base IRI: {error}", source.name) from None


def _convert(source: Source, syntax: str, table: TermTable, monitor: Monitor) -> Parsed:
    from pyoxigraph import RdfFormat, serialize

    sink = _Sink(Scanner(table, vocab.IRIS, True), monitor)
    try:
        try:
            parser = _parser(source, syntax, source.data)
            serialize(parser, sink, RdfFormat.N_TRIPLES)  # type: ignore[arg-type]
            scanner = sink.finish()
        except _UnescapedName:
            parser = _parser(source, syntax, source.data)
            scanner = _scan_lines(_lines(parser, source), source.name, table, monitor)
    except (MemoryError, OSError) as error:
        raise InputError(f"cannot be parsed: {error}", source.name) from None
    return Parsed(Graph(scanner, table, source.name, source.scope, False), syntax, parser.prefixes)


class _UnescapedName(Exception):
    """The serialiser wrote an odd name, such as an IRI with a `>`, without escaping it."""


class _Sink:
    """A file that scans what is written to it, so that the N-Triples never exist as a whole."""

    def __init__(self, scanner: Scanner, monitor: Monitor) -> None:
        self._scanner, self._monitor, self._pending = scanner, monitor, bytearray()

    def write(self, data: bytes) -> int:
        self._pending += data
        if len(self._pending) > _PIECE and b"\n" in data:
            self._scan(self._pending.rfind(b"\n") + 1)
        return len(data)

    def flush(self) -> None:
        pass

    def finish(self) -> Scanner:
        self._scan(len(self._pending))
        return self._scanner

    def _scan(self, end: int) -> None:
        try:
            self._scanner.scan(bytes(self._pending[:end]), self._monitor)
        except SyntaxError:
            raise _UnescapedName from None
        del self._pending[:end]
        self._monitor()


def _lines(quads: Iterable[Any], source: Source) -> Iterator[str]:
    """The triples of all graphs, with every name escaped."""
    spelled = _speller(source)
    return (f"{spelled(quad.subject)} {spelled(quad.predicate)} {spelled(quad.object)}" for quad in quads)


def _speller(source: Source) -> Callable[[object], str]:
    from pyoxigraph import BlankNode, Literal, NamedNode

    def spelled(node: object) -> str:
        if isinstance(node, NamedNode):
            return spell_iri(node.value)
        if isinstance(node, BlankNode):
            return "_:" + label_for(node.value)
        if isinstance(node, Literal) and node.language is not None:
            return spell_literal(node.value, re.sub("[^A-Za-z0-9_-]", "-", node.language), None)
        if isinstance(node, Literal):
            return spell_literal(node.value, None, spell_iri(node.datatype.value))
        raise InputError(_TRIPLE_TERM, source.name)

    return spelled


def _scan_lines(lines: Iterable[str], name: str, table: TermTable, monitor: Monitor) -> Scanner:
    scanner, remaining = Scanner(table, vocab.IRIS, False), iter(lines)
    while batch := list(islice(remaining, _BATCH)):
        try:
            scanner.scan((" .\n".join(batch) + " .\n").encode(), monitor)
        except SyntaxError as refusal:
            raise InputError(refusal.args[1].decode(errors="ignore"), name) from None
        except UnicodeError:
            raise InputError("a string holds a lone surrogate, which is not a Unicode character", name) from None
        monitor()
    return scanner


def _refusal(source: Source, refusal: SyntaxError) -> InputError:
    cause = re.sub(r"^Parser error (at|between) [^:]*: ", "", refusal.msg)[:200]
    hint = "is the file truncated?" if re.search("(?i)unexpected end", cause) else None
    return InputError(cause, source.name, refusal.lineno, refusal.offset, hint)


def _failing_line(source: Source, syntax: str) -> int | None:
    """Where a parser that names no place gives up, found by handing it a line at a time."""
    import io

    class Lines(io.BytesIO):
        def read(self, size: int | None = -1) -> bytes:
            return self.readline(size)

    lines = Lines(source.data)
    try:
        for _ in _parser(source, syntax, lines):
            pass
    except SyntaxError:
        return source.data.count(b"\n", 0, max(lines.tell() - 1, 0)) + 1
    return None
