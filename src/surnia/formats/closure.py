"""The documents that are loaded together, each read once by the reader for its syntax."""

from __future__ import annotations

import os
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from surnia.formats.draft import Draft
from surnia.formats.source import Source, from_path
from surnia.formats.syntax import syntax_of
from surnia.model.progress import Progress
from surnia.model.reason import Reason
from surnia.model.store import Document
from surnia.model.table import TermTable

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
    draft: Draft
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
    def __init__(self, table: TermTable, progress: Progress) -> None:
        self.table, self.progress = table, progress
        self.members: list[Member] = []
        self.earlier = 0  # above the number of any document that the table has already
        self._places: set[str] = set()  # real paths and URLs

    def add_file(self, path: str | os.PathLike[str]) -> None:
        if not (os.path.isfile(path) and os.path.realpath(path) in self._places):
            self.add_source(from_path(path))

    def add_source(self, source: Source) -> None:
        place = os.path.realpath(source.path) if source.path else source.url
        if place not in self._places:
            source = source._replace(scope=self._scope())
            draft = import_module(_READERS[syntax_of(source)]).read(source, self.table, self.progress)
            self.members.append(Member(draft, source._replace(data=b"")))
            if place:
                self._places.add(place)

    def add_graph(self, graph: rdflib.Graph) -> None:
        draft = import_module(_READERS["turtle"]).read_graph(graph, self._scope(), self.table, self.progress)
        self.members.append(Member(draft, Source("<graph>", b"")))

    def _scope(self) -> str:
        return f"-document-{self.earlier + len(self.members) + 1}" if self.members or self.earlier else ""
