"""The documents that are loaded together, each read once by the reader for its syntax."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from importlib import import_module
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from surnia.errors import InputError
from surnia.formats.pending import PendingDocument
from surnia.formats.source import Source, from_path
from surnia.formats.syntax import may_be_quoted, syntax_of, unknown_syntax
from surnia.model.reason import Reason
from surnia.model.store import Document
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor

if TYPE_CHECKING:
    import rdflib

# Each is imported only when a file needs it.
_READERS = {
    "functional": "surnia.formats.functional",
    "manchester": "surnia.formats.manchester.reader",
    "obo": "surnia.formats.obo.reader",
    "owlxml": "surnia.formats.owlxml.reader",
    "rdfxml": "surnia.formats.rdf.reader",
    "turtle": "surnia.formats.rdf.reader",
    "jsonld": "surnia.formats.rdf.reader",
}


class Member(NamedTuple):
    pending: PendingDocument
    origin: Source  # without its text


class Missing(NamedTuple):
    """An import that was not merged in."""

    importer: int  # the member's position
    iri: str
    reason: Reason


def names_of(document: Document) -> set[str]:
    """The IRIs by which a document can be imported, without a final #."""
    return {iri.removesuffix("#") for iri in (document.iri, document.version_iri) if iri}


class Closure:
    def __init__(self, table: TermTable, monitor: Monitor, encoding: str | None) -> None:
        self.table, self.monitor, self.encoding = table, monitor, encoding
        self.members: list[Member] = []
        self.earlier = 0  # no document that the table has already is numbered above this
        self._unscoped = b""  # the text of the first document, until another needs a scope
        self._taken: set[bytes] = set()  # the scopes that are in it, or given out
        self._places: set[str] = set()  # real paths and URLs

    def add_file(self, path: str | os.PathLike[str]) -> None:
        if not (os.path.isfile(path) and os.path.realpath(path) in self._places):
            self.add_source(from_path(path, self.encoding))

    def add_source(self, source: Source) -> None:
        place = os.path.realpath(source.path) if source.path else source.url
        if place not in self._places:
            source = source._replace(scope=self._scope())
            pending = self._read(source)
            self.members.append(Member(pending, source._replace(data=b"")))
            if not source.scope:
                self._unscoped = source.data
            if place:
                self._places.add(place)

    def add_graph(self, graph: rdflib.Graph) -> None:
        pending = import_module(_READERS["turtle"]).read_graph(graph, self._scope(), self.table, self.monitor)
        self.members.append(Member(pending, Source("<graph>", b"")))

    def add_documents(self, documents: Iterable[Document]) -> None:
        self.members += [Member(PendingDocument(each), Source(each.name or "", b"")) for each in documents]

    def close(self) -> None:
        """No more documents will come, so the text of the first can go."""
        self._unscoped = b""

    def _read(self, source: Source) -> PendingDocument:
        syntax = syntax_of(source)
        try:
            pending: PendingDocument = import_module(_READERS[syntax]).read(source, self.table, self.monitor)
        except InputError as error:
            if may_be_quoted(source, syntax):
                raise
            place = error.line, error.column
        else:
            return pending
        raise unknown_syntax(source, *place)  # out here, so that it has no context that quotes the file

    def _scope(self) -> str:
        """A suffix that keeps the anonymous individuals of the next document apart from all others.

        The first document has none. But if it is itself a merge that was written out, its names have suffixes.
        """
        if not self.members and not self.earlier:
            return ""
        self._taken.update(re.findall(rb"-document-[0-9]+", self._unscoped))
        self._unscoped = b""
        scopes = (f"-document-{number}" for number in count(self.earlier + len(self.members) + 1))
        scope = next(each for each in scopes if each.encode() not in self._taken)
        self._taken.add(scope.encode())
        return scope
