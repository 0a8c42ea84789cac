"""Writes triples as they come: pages of terms in any format, or pieces of N-Triples, each whole lines, in another."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from surnia import model as m
from surnia.errors import OutputError
from surnia.formats.abbreviation import Abbreviator
from surnia.formats.rdf.spelling import label_for, ntriples
from surnia.formats.templating import by_kind
from surnia.model.arrays import Ids, distinct, where
from surnia.model.expressions import STRING
from surnia.model.extras import require
from surnia.model.table import TermTable
from surnia.model.term import TEXT
from surnia.model.vocabulary import RDF

if TYPE_CHECKING:
    import rdflib

FORMATS = {"nt": "ntriples", "ttl": "turtle", "parquet": "parquet"}

Page = tuple[TermTable, Ids]  # rows of a subject, a predicate and an object

_ROWS = 1 << 17  # of a group in Parquet
_ESCAPED_IRI = re.compile(rb"<[^<> \n]*\\u00")


def require_writer(syntax: str) -> None:
    if syntax == "parquet":
        require("pyarrow", "writing triples as Parquet")


def write(pages: Iterable[Page], syntax: str, prefixes: Mapping[str, str]) -> Iterator[bytes]:
    require_writer(syntax)
    if syntax == "parquet":
        return _parquet(pages)
    return ntriples(pages) if syntax == "ntriples" else as_turtle(ntriples(pages), prefixes)


def as_turtle(pieces: Iterable[bytes], prefixes: Mapping[str, str]) -> Iterator[bytes]:
    import pyoxigraph as ox

    usable = {}
    for name, namespace in Abbreviator(prefixes).prefixes.items():
        with suppress(ValueError):
            usable[name] = ox.NamedNode(namespace).value
    declared = False
    for piece in pieces:
        if b"\\u00" in piece and _ESCAPED_IRI.search(piece):
            yield piece  # the serialiser would not escape an odd IRI again; N-Triples is Turtle too
            continue
        text = ox.serialize(_triples(piece, "Turtle"), None, ox.RdfFormat.TURTLE, prefixes=usable)
        assert text is not None
        yield re.sub(rb"\A(?:@prefix .*\n)*", b"", text) if declared else text
        declared = declared or bool(text)


def as_rdfxml(pieces: Iterable[bytes], prefixes: Mapping[str, str]) -> Iterator[bytes]:
    import pyoxigraph as ox

    from surnia.formats.rdf import xml_writer as xml

    def spelled(node: Any) -> str:
        if isinstance(node, ox.Literal):
            datatype = node.datatype.value
            return xml.literal(node.value, node.language, None if datatype == STRING.iri else xml.resource(datatype))
        return xml.resource(node.value) if isinstance(node, ox.NamedNode) else xml.blank(label_for(node.value))

    elements = xml.Elements(prefixes)
    yield elements.root().encode()
    for piece in pieces:
        lines = []
        for subject, triples in groupby(_triples(piece, "RDF/XML"), lambda triple: triple.subject):
            lines.append(f"  <rdf:Description rdf:{xml.as_subject(spelled(subject))}>\n")
            for triple in triples:
                name, declaration = elements.declared(triple.predicate.value)
                lines.append("    " + xml.property_element(name, spelled(triple.object), declaration))
            lines.append("  </rdf:Description>\n")
        yield "".join(lines).encode()
    yield b"</rdf:RDF>\n"


def _triples(piece: bytes, syntax: str) -> Iterator[Any]:
    import pyoxigraph as ox

    try:
        yield from ox.parse(piece, ox.RdfFormat.N_TRIPLES, lenient=True)
    except SyntaxError as error:
        raise OutputError(f"{syntax} cannot express a term: {error.msg}") from None


def _columns(table: TermTable, nodes: Ids) -> tuple[list[str], list[str | None], list[str | None]]:
    """The text, datatype and language of each node."""
    texts = table.strings(nodes)
    for at in where(table.are(nodes, m.AnonymousIndividual)).tolist():
        texts[at] = "_:" + label_for(texts[at])
    datatypes, languages = np.full((2, len(nodes)), None, dtype=object)
    literals = where(table.are(nodes, m.Literal))
    for kind, chosen in by_kind(table, nodes[literals]):
        datatypes[literals[chosen]] = RDF + "langString" if kind[0] == "@" else kind
        languages[literals[chosen]] = kind[1:] if kind[0] == "@" else None
    return texts, datatypes.tolist(), languages.tolist()


def _parquet(pages: Iterable[Page]) -> Iterator[bytes]:
    import tempfile

    import pyarrow as pa  # type: ignore[import-untyped]
    import pyarrow.parquet as pq  # type: ignore[import-untyped]

    schema = pa.schema([(name, pa.string()) for name in ("subject", "predicate", "object", "datatype", "language")])
    with tempfile.TemporaryFile() as file:
        with pq.ParquetWriter(file, schema, compression="zstd") as writer:
            for table, page in pages:
                for start in range(0, len(page), _ROWS):
                    nodes, positions = np.unique(page[start : start + _ROWS], return_inverse=True)
                    texts, datatypes, languages = (pa.array(each, pa.string()) for each in _columns(table, nodes))
                    s, p, o = positions.reshape(-1, 3).T
                    cells = [texts.take(s), texts.take(p), texts.take(o), datatypes.take(o), languages.take(o)]
                    writer.write_table(pa.table(cells, schema=schema))
        file.seek(0)
        yield from iter(lambda: file.read(1 << 20), b"")


def rdflib_triples(pages: Iterable[Page]) -> Iterator[tuple[Any, Any, Any]]:
    """Blank nodes are fresh, so that the triples can be merged with others."""
    import rdflib

    blanks: defaultdict[str, rdflib.BNode] = defaultdict(rdflib.BNode)
    for table, page in pages:
        nodes, made = distinct(page.ravel()), dict[int, rdflib.term.Node]()
        for node, text, datatype, language in zip(nodes.tolist(), *_columns(table, nodes), strict=True):
            if datatype:
                plain = language or datatype == STRING.iri
                made[node] = rdflib.Literal(text, language, None if plain else datatype, normalize=False)
            else:
                made[node] = rdflib.URIRef(text) if table.tag_of(node) == TEXT else blanks[text]
        yield from ((made[s], made[p], made[o]) for s, p, o in page.tolist())


def to_rdflib(pages: Iterable[Page], prefixes: Mapping[str, str]) -> rdflib.Graph:
    return graph_of(rdflib_triples(pages), prefixes)


def graph_of(triples: Iterable[tuple[Any, Any, Any]], prefixes: Mapping[str, str]) -> rdflib.Graph:
    import rdflib

    graph = rdflib.Graph(bind_namespaces="none")
    for name, namespace in prefixes.items():
        graph.bind(name, namespace)
    graph.addN((*triple, graph) for triple in triples)
    return graph
