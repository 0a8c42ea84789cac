"""Finds the documents that others import, and adds them to the closure."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from surnia.errors import InputError
from surnia.formats.catalog import CATALOG_NAME, Catalog, local_file, resolved
from surnia.formats.closure import Closure, Missing, names_of
from surnia.model.reason import Reason

if TYPE_CHECKING:
    from surnia.formats.fetching import Fetcher

_NOT_FETCHED = f"an import is missing (give its file too, map it in {CATALOG_NAME}, or use --fetch-imports)"
_NOT_FOUND = f"an import is missing (give its file too, or map it in {CATALOG_NAME})"
_MAPPED_AMISS = "an import is missing (the catalog maps it to no file; correct the entry)"
_UNFETCHABLE = f"an import could not be fetched (get its file and give it too, or map it in {CATALOG_NAME})"
_FORBIDDEN = "a fetched document may import only http and https IRIs (if you trust this one, give its file too)"


class _Import(NamedTuple):
    importer: int
    iri: str  # absolute
    url: str  # where its document should be
    mapped: bool  # whether a catalog says so
    catalogs: tuple[str, ...]  # those that apply to the importer, which its imports inherit


class Resolver:
    """An import is, in this order: a document that was given, what a catalog maps it to, a local file, a document
    that something else imports, or a download."""

    def __init__(self, closure: Closure, catalog: str | os.PathLike[str] | None, fetch: bool) -> None:
        self._closure, self._fetch = closure, fetch
        self._chosen = () if catalog is None else (os.fsdecode(catalog),)
        self._catalogs = {path: Catalog(path, closure.encoding) for path in self._chosen}
        self._given = self._names(range(len(closure.members)))
        self._known = set(self._given)
        self._waiting: deque[_Import] = deque()
        self._visited = 0  # members whose imports have been put in `_waiting`
        self._failures: dict[str, InputError | None] = {}  # for each URL that was tried

    def run(self) -> list[Missing]:
        remote: deque[_Import] = deque()
        unsettled = []
        self._visit(self._chosen)
        while self._waiting or remote:
            if self._waiting:
                if not self._add_local(each := self._waiting.popleft()):
                    remote.append(each)
            elif not self._is_known(each := remote.popleft()) and not self._add_remote(each):
                unsettled.append(each)
            self._visit(each.catalogs)
        return [self._missing(each) for each in unsettled if not self._is_known(each)]

    def _names(self, members: Iterable[int]) -> set[str]:
        return {iri for number in members for iri in names_of(self._closure.members[number].pending.document)}

    def _is_known(self, wanted: _Import) -> bool:
        return wanted.iri.removesuffix("#") in self._known

    def _visit(self, inherited: tuple[str, ...]) -> None:
        """Note the names and imports of the members that are new."""
        new = range(self._visited, len(self._closure.members))
        self._visited = new.stop
        self._known |= self._names(new)
        for number in new:
            pending, origin = self._closure.members[number]
            catalogs = inherited
            if origin.path and not self._chosen:
                beside = os.path.join(os.path.dirname(origin.path), CATALOG_NAME)
                catalogs += (beside,) if beside not in catalogs and os.path.isfile(beside) else ()
            for written in dict.fromkeys(pending.document.imports):
                iri = resolved(origin.base, written)
                if self._given.isdisjoint((written.removesuffix("#"), iri.removesuffix("#"))):
                    url = self._locate(written, catalogs) or self._locate(iri, catalogs)
                    self._waiting.append(_Import(number, iri, url or iri, url is not None, catalogs))

    def _locate(self, iri: str, catalogs: tuple[str, ...]) -> str | None:
        for path in catalogs:
            if path not in self._catalogs:
                self._catalogs[path] = Catalog(path, self._closure.encoding)
            if url := self._catalogs[path].locate(iri):
                return url
        return None

    def _is_forbidden(self, wanted: _Import) -> bool:
        """Only the user, through a catalog, can lead a fetched document to a local file."""
        return bool(self._closure.members[wanted.importer].origin.url) and not wanted.mapped and not _is_web(wanted.url)

    def _add_local(self, wanted: _Import) -> bool:
        path = None if self._is_forbidden(wanted) else local_file(wanted.url)
        if path:
            self._closure.add_file(path)
            self._known.add(wanted.iri.removesuffix("#"))
        return path is not None

    def _add_remote(self, wanted: _Import) -> bool:
        if not (self._fetch and _is_web(wanted.url)):
            return False
        url = wanted.url.partition("#")[0]
        if url not in self._failures:
            try:
                self._fetcher.fetch(url, self._closure.add_source)
                self._failures[url] = None
            except InputError as error:
                self._failures[url] = error
        return self._failures[url] is None

    @cached_property
    def _fetcher(self) -> Fetcher:
        from surnia.formats.fetching import Fetcher

        return Fetcher(self._closure.monitor, self._closure.encoding)

    def _missing(self, wanted: _Import) -> Missing:
        detail = f"{wanted.iri}, mapped to {wanted.url}" if wanted.mapped else wanted.iri
        if error := self._failures.get(wanted.url.partition("#")[0]):
            cause, detail = _UNFETCHABLE, f"{detail}: {f'line {error.line}: ' if error.line else ''}{error.cause}"
        elif _is_web(wanted.url):
            cause = _NOT_FETCHED
        else:
            cause = _MAPPED_AMISS if wanted.mapped else _FORBIDDEN if self._is_forbidden(wanted) else _NOT_FOUND
        importer = self._closure.members[wanted.importer].pending.document
        return Missing(wanted.importer, wanted.iri, Reason(cause, file=importer.name, detail=detail))


def add_by_iri(closure: Closure, iri: str, catalog: str | None) -> None:
    """Add an input that the user names by its IRI, which is leave to download it."""
    url = (catalog and Catalog(catalog, closure.encoding).locate(iri)) or iri
    if path := local_file(url):
        closure.add_file(path)
    elif _is_web(url):
        from surnia.formats.fetching import Fetcher

        Fetcher(closure.monitor, closure.encoding).fetch(url.partition("#")[0], closure.add_source)
    else:
        raise InputError("this is no http or https IRI, nor that of a file that exists", url)


def _is_web(url: str) -> bool:
    return url.lower().startswith(("http://", "https://"))
