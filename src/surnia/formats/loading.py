"""Reads documents, in whatever syntax, and all that they import, into one store."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import IO, TYPE_CHECKING, NamedTuple, TypeAlias

from surnia.errors import InputError
from surnia.formats.closure import Closure, Missing, names_of
from surnia.formats.source import from_stream
from surnia.model.arrays import Ids, distinct, joined
from surnia.model.expressions import Entity
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.model.term import constructors
from surnia.monitoring.monitor import Monitor

if TYPE_CHECKING:
    import rdflib

Input: TypeAlias = "str | os.PathLike[str] | IO[bytes] | IO[str] | rdflib.Graph"


class Rooted(NamedTuple):
    """An import closure, and what tells the ontology itself from its imports."""

    store: AxiomStore
    roots: frozenset[int]  # the positions of the documents that were given, less those that another imports
    imports: tuple[str, ...]  # as the roots state them


def load_store(
    inputs: Sequence[Input],
    monitor: Monitor | None = None,
    *,
    catalog: str | os.PathLike[str] | None = None,
    fetch_imports: bool = False,
    encoding: str | None = None,
    context: AxiomStore | None = None,
    table: TermTable | None = None,
) -> AxiomStore:
    """The import closure of the inputs. Its first document's `imports` are those of the closure that are missing.

    `catalog` takes the place of the catalogs beside the files. The entities of `context` count as declared for a
    reader that must tell their kinds, but do not become part of the result. `table` is read into, if it is given.
    """
    closure = Closure(TermTable() if table is None else table, monitor or Monitor(), encoding)
    if context is not None and table is context.table:
        # It is higher at each load, so anonymous individuals stay apart from all that the table has.
        closure.earlier = len(context.table)
    with closure.monitor.phase("reading"):
        for given in inputs:
            _add(closure, given)
        return _completed(closure, catalog, fetch_imports, context)


def load_rooted(
    inputs: Sequence[Input],
    iris: Sequence[str],
    monitor: Monitor,
    *,
    catalog: str | None,
    fetch_imports: bool,
    encoding: str | None = None,
) -> Rooted:
    """As `load_store`, for a command that keeps imports as imports. Further inputs may be named by their IRIs."""
    closure = Closure(TermTable(), monitor, encoding)
    with monitor.phase("reading"):
        for given in inputs:
            _add(closure, given)
        for iri in iris:
            from surnia.formats.imports import add_by_iri

            add_by_iri(closure, iri, catalog)
        count = len(closure.members)
        store = _completed(closure, catalog, fetch_imports, None)
    headers = [member.pending.document for member in closure.members]
    imported = {iri.removesuffix("#") for each in headers for iri in each.imports}
    roots = [number for number in range(count) if not number or imported.isdisjoint(names_of(headers[number]))]
    imports = dict.fromkeys(iri for number in roots for iri in headers[number].imports)
    return Rooted(store, frozenset(roots), tuple(imports))


def _completed(
    closure: Closure, catalog: str | os.PathLike[str] | None, fetch_imports: bool, context: AxiomStore | None
) -> AxiomStore:
    missing = []
    if catalog is not None or any(member.pending.document.imports for member in closure.members):
        from surnia.formats.imports import Resolver

        missing = Resolver(closure, catalog, fetch_imports).run()
    closure.close()
    return AxiomStore(closure.table, _with_missing(_finished(closure, context), missing))


def _add(closure: Closure, given: Input) -> None:
    if isinstance(given, str | os.PathLike):
        closure.add_file(given)
    elif hasattr(given, "read_documents"):  # of a layer above this one, which has a reader of its own
        closure.add_documents(given.read_documents(closure.table, closure.monitor, closure.encoding))
    elif hasattr(given, "read"):
        closure.add_source(from_stream(given, closure.encoding))  # type: ignore[arg-type]
    elif hasattr(given, "triples"):
        closure.add_graph(given)
    else:
        cause = f"cannot load an object of type {type(given).__name__}"
        raise InputError(cause, hint="give a path, an open file or an rdflib graph")


def _finished(closure: Closure, context: AxiomStore | None) -> list[Document]:
    pending = [member.pending for member in closure.members]
    documents = [each.document for each in pending]
    if any(each.finish for each in pending):
        known = AxiomStore(closure.table, documents).entities(Entity)
        if context is not None:
            known = distinct(joined(known, _entities_of(context, closure.table)))
        documents = [each.finish(known, pending) if each.finish else each.document for each in pending]
    return [
        document._replace(warnings=member.origin.warnings + document.warnings)
        for member, document in zip(closure.members, documents, strict=True)
    ]


def _entities_of(store: AxiomStore, table: TermTable) -> Ids:
    """A store's entities as terms of a table, which may be another."""
    if table is store.table:
        return store.entities(Entity)
    names = {kind: store.table.strings(store.table.only(store.entities(Entity), kind)) for kind in constructors(Entity)}
    return joined(*(table.make_all(kind, table.texts(iris)) for kind, iris in names.items()))


def _with_missing(documents: list[Document], missing: Sequence[Missing]) -> list[Document]:
    for importer, _, reason in missing:
        documents[importer] = documents[importer]._replace(reasons=(*documents[importer].reasons, reason))
    if documents:
        documents[0] = documents[0]._replace(imports=tuple(dict.fromkeys(each.iri for each in missing)))
    return documents
