"""Pages of triples as N-Triples, Turtle, Parquet or an rdflib graph."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from surnia import model as m
from surnia.formats.rdf.spelling import label_for, spell_iri, spell_literal
from surnia.model.arrays import Ids, distinct, mask_of, where
from surnia.model.expressions import STRING
from surnia.model.extras import require
from surnia.model.table import TermTable
from surnia.model.term import TEXT
from surnia.model.vocabulary import RDF
from surnia.rl.literals import by_kind
from surnia.rl.triples import Page

if TYPE_CHECKING:
    import rdflib

FORMATS = {"nt": "ntriples", "ttl": "turtle", "parquet": "parquet"}

_LINES = 1 << 14  # that are spelled at a time
_CONTROLS = bytes(range(32))


def require_writer(syntax: str) -> None:
    if syntax == "parquet":
        require("pyarrow", "writing triples as Parquet")


def write(pages: Iterable[Page], syntax: str, prefixes: Mapping[str, str]) -> Iterator[bytes]:
    require_writer(syntax)
    if syntax == "parquet":
        return _parquet(pages)
    if syntax == "ntriples":
        return _ntriples(pages)
    from surnia.formats.rdf.triple_writer import as_turtle

    return as_turtle(_ntriples(pages), prefixes)


def _ntriples(pages: Iterable[Page]) -> Iterator[bytes]:
    """A term is spelled by three texts of the table, which are put together without a Python string."""
    last = None
    for table, page in pages:
        if table is not last:
            spellings, end, last = np.full((len(table), 3), -1, dtype=np.int32), table.text(".\n"), table
        fresh = where(mask_of(page.ravel(), len(spellings)) & (spellings[:, 0] < 0))
        for start in range(0, len(fresh), _LINES):
            _spell(table, fresh[start : start + _LINES], spellings)
        for start in range(0, len(page), _LINES):
            triples = page[start : start + _LINES]
            texts = np.full((len(triples), 10), end, dtype=np.int32)
            texts[:, :9] = spellings.take(triples.ravel(), axis=0).reshape(-1, 9)
            yield table.concatenate(texts.ravel())


def _spell(table: TermTable, nodes: Ids, spellings: Ids) -> None:
    iris, literals = nodes[table.tags[nodes] == TEXT], table.only(nodes, m.Literal)
    blanks = table.only(nodes, m.AnonymousIndividual)
    spellings[iris, 0], spellings[iris, 1], spellings[iris, 2] = table.text("<"), iris, table.text("> ")
    if _has_any(table, iris, _CONTROLS + b' <>"{}|^`\\'):
        spellings[iris, 1] = table.texts(spell_iri(each)[1:-1] for each in table.strings(iris))
    spellings[blanks, 0], spellings[blanks, 2] = table.text("_:"), table.text(" ")
    spellings[blanks, 1] = table.texts(map(label_for, table.strings(blanks)))
    spellings[literals, 0], spellings[literals, 1] = table.text('"'), table.argument(literals, 0)
    if _has_any(table, literals, _CONTROLS + b'"\\\x7f'):
        spellings[literals, 1] = table.texts(spell_literal(each, None, None)[1:-1] for each in table.strings(literals))
    for kind, chosen in by_kind(table, literals):
        suffix = "" if kind == STRING.iri else kind if kind[0] == "@" else f"^^{spell_iri(kind)}"
        spellings[literals[chosen], 2] = table.text(f'"{suffix} ')


def _has_any(table: TermTable, terms: Ids, characters: bytes) -> bool:
    text = table.concatenate(terms)
    return len(text.translate(None, characters)) < len(text)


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
                for start in range(0, len(page), 8 * _LINES):
                    nodes, positions = np.unique(page[start : start + 8 * _LINES], return_inverse=True)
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
    import rdflib

    graph = rdflib.Graph(bind_namespaces="none")
    for name, namespace in prefixes.items():
        graph.bind(name, namespace)
    graph.addN((*triple, graph) for triple in rdflib_triples(pages))
    return graph
