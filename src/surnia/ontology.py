"""Ontologies as users hold them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from surnia import model as m
from surnia.errors import InputError
from surnia.formats.loading import Input, load_store
from surnia.model.arrays import ids
from surnia.model.caches import state_without_caches
from surnia.model.named_set import NamedSet, signature_of
from surnia.model.names import Names
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.model.warning import warn_if_incomplete, warn_of, warn_of_loading
from surnia.snomed.rf2.inputs import ReleaseOptions, with_release

if TYPE_CHECKING:
    import datetime

    import rdflib


def load(
    *sources: Input | Iterable[Input],
    catalog: str | os.PathLike[str] | None = None,
    fetch_imports: bool = False,
    encoding: str | None = None,
    delta: str | os.PathLike[str] | Iterable[str | os.PathLike[str]] | None = None,
    as_of: str | int | datetime.date | None = None,
    dialect: str | int | None = None,
) -> Ontology:
    """Read paths, open files or rdflib graphs, with their imports, as one ontology.

    The syntax is told from the content, and gzip is unpacked. Imports are looked for among the sources and through
    `catalog` (by default a catalog-v001.xml beside each file); on the network only with `fetch_imports`.
    `encoding` is that of the files which are not UTF-8, and have no byte-order mark or XML declaration.

    Zips and folders are RF2 releases of SNOMED CT. `delta` is laid over them, `as_of` chooses a version from Full
    files, and labels are the preferred terms of `dialect`, such as "en-gb".
    """
    inputs: list[Any] = []
    for source in sources:
        several = isinstance(source, Iterable) and not any(hasattr(source, each) for each in ("read", "triples"))
        inputs += source if several and not isinstance(source, str | bytes) else [source]  # type: ignore[arg-type]
    if not inputs:
        raise InputError("there is nothing to load", hint="give a path, an open file or an rdflib graph")
    deltas = [delta] if isinstance(delta, str | os.PathLike) else list(delta or ())
    inputs = with_release(inputs, ReleaseOptions(deltas, as_of, dialect))
    store = load_store(inputs, catalog=catalog, fetch_imports=fetch_imports, encoding=encoding)
    warn_of_loading(store.warnings, store.reasons)
    return Ontology.of_store(store)


class Ontology:
    """An immutable set of axioms. Iterating over it makes their objects, in the order read."""

    def __init__(
        self, axioms: Iterable[m.Axiom] = (), *, iri: str | None = None, prefixes: Mapping[str, str] | None = None
    ) -> None:
        table, prefixes = TermTable(), prefixes or {}
        for text in (*prefixes, *prefixes.values(), "" if iri is None else iri):
            if not isinstance(text, str):
                raise InputError(f"an ontology's IRI and prefixes are strings, not {text!r}")
        stored = table.intern_all(map(_axiom, [axioms] if isinstance(axioms, str | os.PathLike | m.Term) else axioms))
        # Subclasses of str, such as rdflib's, compare and add in ways of their own.
        named = {str(name).removesuffix(":"): str(namespace) for name, namespace in prefixes.items()}
        self.store = AxiomStore(table, [Document(None, axioms=stored, iri=iri and str(iri), prefixes=named)])

    @classmethod
    def of_store(cls, store: AxiomStore, names: Names | None = None) -> Ontology:
        """For Surnia's own use, as are `store` and `names`."""
        ontology = object.__new__(cls)
        ontology.store, ontology.names = store, names or Names(store)
        return ontology

    def __iter__(self) -> Iterator[m.Axiom]:
        table, axioms = self.store.table, self.store.axioms
        start, size = 0, 100
        while start < len(axioms):  # a large batch takes a pass over the table, so there must be few
            yield from table.terms(axioms[start : start + size].tolist())
            start, size = start + size, min(8 * size, max(10_000, len(axioms) // 8))

    __getstate__ = state_without_caches

    def __len__(self) -> int:
        return len(self.store.axioms)

    def __contains__(self, axiom: object) -> bool:
        """Whether an axiom (object or text) is stated. One without annotations also matches itself with some."""
        axiom = self._parsed(axiom) if isinstance(axiom, str) else axiom
        if not isinstance(axiom, m.Axiom):
            return False
        term = self.store.table.intern(axiom)
        return term in self.store.bare_axioms or term in self.store.axioms

    def __repr__(self) -> str:
        name = self.iri or self.store.documents[0].name
        return f"<Ontology {name + ' ' if name else ''}with {len(self):,} axioms>"

    @cached_property
    def axioms(self) -> frozenset[m.Axiom]:
        """All axioms, those of the imports included."""
        return NamedSet(self.store.table.terms(self.store.axioms.tolist()), self._parsed)

    @property
    def iri(self) -> str | None:
        """The ontology IRI of the first document, if it has one."""
        return self.store.documents[0].iri

    @property
    def version_iri(self) -> str | None:
        """The version IRI of the first document, if it has one."""
        return self.store.documents[0].version_iri

    @property
    def annotations(self) -> frozenset[m.Annotation]:
        """The annotations of the ontology itself."""
        return frozenset(self.store.table.terms(self.store.documents[0].annotations))

    @property
    def prefixes(self) -> dict[str, str]:
        """Each prefix's name, without the colon, and its namespace."""
        return dict(self.store.prefixes)

    @cached_property
    def classes(self) -> frozenset[m.Class]:
        """The classes that are declared or used, other than owl:Thing and owl:Nothing."""
        return self._entities(m.Class) - {m.THING, m.NOTHING}

    @cached_property
    def object_properties(self) -> frozenset[m.ObjectProperty]:
        """The object properties, other than the top and bottom ones."""
        return self._entities(m.ObjectProperty) - {m.TOP_OBJECT_PROPERTY, m.BOTTOM_OBJECT_PROPERTY}

    @cached_property
    def data_properties(self) -> frozenset[m.DataProperty]:
        """The data properties, other than the top and bottom ones."""
        return self._entities(m.DataProperty) - {m.TOP_DATA_PROPERTY, m.BOTTOM_DATA_PROPERTY}

    @cached_property
    def individuals(self) -> frozenset[m.NamedIndividual]:
        """The named individuals."""
        return self._entities(m.NamedIndividual)

    @property
    def reasons(self) -> tuple[Reason, ...]:
        """What could not be loaded and might change an answer, such as a missing import."""
        return self.store.reasons

    @property
    def warnings(self) -> tuple[Reason, ...]:
        """What was repaired, guessed or dropped in loading, and cannot change an answer."""
        return self.store.warnings

    def entity(self, name: str, kind: type[m.Entity] = m.Entity) -> m.Entity:
        """The entity with this IRI, CURIE, short name or label. `kind` chooses among entities of one name."""
        if not (isinstance(kind, type) and issubclass(kind, m.Entity)):
            raise InputError(f"{kind!r} is no kind of entity", hint="give a class such as surnia.model.ObjectProperty")
        entity: m.Entity = self.store.table.term(self.names.resolve(name, kind))
        return entity

    def label(self, entity: str | m.Entity) -> str:
        """An entity's label, preferring English; or else the last part of its IRI."""
        term = self.store.table.intern(entity) if isinstance(entity, m.Entity) else self.names.resolve(entity)
        return self.names.display(ids([term]))[0]

    def extract(self, terms: Iterable[str | m.Entity], method: str = "STAR") -> Ontology:
        """The locality module for some entities, with its annotations. It keeps all that follows about them.

        `method` is "BOT", which also keeps their superclasses, "TOP", their subclasses, or "STAR", the smallest.
        """
        from surnia.reasoning.modules.extraction import extract

        module = extract(self.store, self.names, terms, method)
        warn_if_incomplete(self.reasons, "the module")
        return Ontology.of_store(module)

    def save(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Write the ontology, whole or not at all, in the syntax that `format` or else the extension names."""
        from surnia.formats.saving import EXTENSIONS, choose_format, serialise, write_file

        path = os.fsdecode(path)
        write_file(path, serialise(self.store, choose_format(path, format, EXTENSIONS, "functional")))
        warn_if_incomplete(self.reasons, "the file")

    def to_rdflib(self) -> rdflib.Graph:
        """The ontology as an RDF graph, by the W3C mapping."""
        from surnia.formats.rdf.writer import to_rdflib

        warn_if_incomplete(self.reasons, "the graph")
        return to_rdflib(self.store)

    @cached_property
    def names(self) -> Names:
        """For Surnia's own use."""
        return Names(self.store)

    def _entities(self, kind: type[m.Entity]) -> frozenset[Any]:
        return NamedSet(self.store.table.terms(self.store.entities(kind).tolist()), signature_of(self.names, kind))

    def _parsed(self, text: object) -> m.Axiom | None:
        from surnia.formats.phrases import term_of

        try:
            axiom: m.Axiom = term_of(str(text), self.names, m.Axiom)
        except InputError as error:
            warn_of([f"{text!r} is no axiom about this ontology: {error.cause}"])
            return None
        return axiom


def _axiom(given: object) -> m.Axiom:
    if not isinstance(given, m.Axiom):
        raise InputError(f"an ontology is made of axioms, not of {given!r}", hint="surnia.load reads files")
    return given
