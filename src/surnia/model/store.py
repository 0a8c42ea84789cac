"""An ontology as the engines see it: documents whose axioms are ids in one table."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from surnia.model.arrays import Ids, Mask, first_positions, ids, joined, mask_of, ranges, rows, stable_order, where
from surnia.model.axioms import Assertion, Declaration, HasKey, LogicalAxiom
from surnia.model.expressions import (
    BOTTOM_DATA_PROPERTY,
    BOTTOM_OBJECT_PROPERTY,
    BUILT_IN,
    NOTHING,
    THING,
    TOP_DATA_PROPERTY,
    TOP_OBJECT_PROPERTY,
    Class,
    DataProperty,
    Entity,
    Individual,
    ObjectProperty,
)
from surnia.model.reason import Reason
from surnia.model.rules import DLSafeRule
from surnia.model.table import PackedTable, TermTable
from surnia.model.term import Term
from surnia.model.vocabulary import STANDARD_PREFIXES

Stated = tuple[int, str | None, int | None]  # an axiom with its annotations, its file and its line

_EXTREMES: dict[type[Entity], tuple[Entity, Entity]] = {
    Class: (NOTHING, THING),
    ObjectProperty: (BOTTOM_OBJECT_PROPERTY, TOP_OBJECT_PROPERTY),
    DataProperty: (BOTTOM_DATA_PROPERTY, TOP_DATA_PROPERTY),
}


class Document(NamedTuple):
    """What was read from one file."""

    name: str | None
    syntax: str | None = None
    axioms: Ids = ids()  # with their annotations; repeats are allowed
    lines: Ids | None = None  # of each axiom, where the syntax lets a reader know
    iri: str | None = None
    version_iri: str | None = None
    imports: tuple[str, ...] = ()
    annotations: Ids = ids()  # of the ontology itself
    prefixes: Mapping[str, str] = MappingProxyType({})  # names without the colon
    reasons: tuple[Reason, ...] = ()  # what is lost and could change an answer
    beyond_owl: tuple[Reason, ...] = ()  # those of them that map to no axiom of OWL 2, and that annotations keep
    warnings: tuple[Reason, ...] = ()  # what was repaired, guessed or dropped, and cannot
    departures: tuple[Reason, ...] = ()  # what was accepted although OWL 2 DL's syntax or RDF mapping forbids it
    added: Ids = ids()  # declarations among `axioms` that the reader supplied, and the file does not state
    triples: Ids | None = None  # of RDF: rows of texts, literals and anonymous individuals; other blanks are negative
    removed: Ids = ids()  # axioms that are gone from `axioms`, and that `triples` still spell
    assumption: int = 0  # the number of the one that it belongs to, if any
    labels: Ids = ids()  # assertions among `axioms` that give the labels to show, before any other
    release: object = None  # of RF2: the tables that it was read from, which a pickle leaves out
    inactive: Mapping[str, tuple[str, ...]] | None = None  # of RF2: IRIs no longer in use, each with its replacements
    terms: Callable[[], Document] | None = None  # of RF2: reads the descriptions, if they were left out of `axioms`

    @property
    def roots(self) -> Ids:
        return joined(self.axioms, self.annotations)

    @property
    def is_plain(self) -> bool:
        """Whether it is nothing but axioms."""
        has_header = self.name or self.iri or self.prefixes or self.imports or len(self.annotations)
        return not (has_header or self.syntax or self.reasons or self.warnings) and self.triples is None

    def without(self, axioms: Ids) -> Document:
        """An axiom with other annotations is another axiom. Those that are left still know their lines."""
        kept = ~np.isin(self.axioms, axioms, kind="table")
        if kept.all():
            return self
        return self._replace(
            axioms=self.axioms[kept],
            lines=None if self.lines is None else self.lines[kept],
            labels=self.labels[~np.isin(self.labels, axioms, kind="table")],
            added=self.added[~np.isin(self.added, axioms, kind="table")],
            removed=self.removed if self.triples is None else joined(self.removed, self.axioms[~kept]),
        )

    def no_longer_lacking(self, reasons: Collection[Reason]) -> Document:
        # Each begins with the IRI.
        imports = {(reason.detail or "").partition(" ")[0].rstrip(",:") for reason in reasons}
        return self._replace(
            reasons=tuple(each for each in self.reasons if each not in reasons),
            beyond_owl=tuple(each for each in self.beyond_owl if each not in reasons),
            imports=tuple(each for each in self.imports if each not in imports),
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Document, tuple(self._replace(prefixes=dict(self.prefixes), release=None, terms=None))


class Change(NamedTuple):
    """From one store to a later one in the same table."""

    store: AxiomStore  # the later
    added: Ids  # bare logical axioms
    removed: Ids
    entered: Ids  # entities of the signature
    left: Ids


class AxiomStore:
    """The axioms of some documents, taken together. The first document names the whole. It never changes."""

    def __init__(self, table: TermTable, documents: Sequence[Document]) -> None:
        self.table, self._documents = table, tuple(documents)
        self._selections: dict[object, Ids] = {}

    @cached_property
    def documents(self) -> tuple[Document, ...]:
        return self._documents

    @property
    def header(self) -> Document:
        """The document whose name, annotations and imports are those of the whole. A title or a licence of another,
        be that an import or a further input, is not the merge's."""
        return self.documents[0] if self.documents else Document(None)

    @cached_property
    def axioms(self) -> Ids:
        """Each axiom once, with its annotations, in the order read."""
        return self._stated[first_positions(self._stated)]

    @cached_property
    def bare_axioms(self) -> Ids:
        """Each axiom once, without annotations."""
        bare = self.table.bare(self._stated)
        return bare[first_positions(bare)]

    @property
    def logical_axioms(self) -> Ids:
        return self.of(LogicalAxiom)

    @cached_property
    def schema(self) -> Ids:
        """The logical axioms other than the facts, and the rules and keys that only apply to facts."""
        return self.logical_axioms[~self.table.are(self.logical_axioms, Assertion, DLSafeRule, HasKey)]

    @cached_property
    def nominals(self) -> Ids:
        """The individuals that the schema mentions."""
        return self.table.only(where(self.table.inside(self.schema)), Individual)

    @property
    def facts_bear_on_schema(self) -> bool:
        """If not, and the ontology is consistent, the schema alone has the same hierarchies."""
        return bool(len(self.nominals)) or self.table.intern(TOP_OBJECT_PROPERTY) in self.entities(ObjectProperty)

    def of(self, *sorts: type[Term]) -> Ids:
        """The bare axioms of some sorts."""
        if sorts not in self._selections:
            self._selections[sorts] = found = self._select(sorts)
            found.flags.writeable = False
        return self._selections[sorts]

    def entities(self, *sorts: type[Term]) -> Ids:
        """The entities of some sorts that are declared or used, built-in ones included, by ascending id."""
        return self.of(*sorts)

    def with_extremes(self, sort: type[Entity]) -> Ids:
        """The entities of a hierarchy: the bottom, the top, and then the other classes or properties."""
        if sort not in self._selections:
            (bottom, top), entities = map(self.table.intern, _EXTREMES[sort]), self.entities(sort)
            self._selections[sort] = joined([bottom, top], entities[(entities != bottom) & (entities != top)])
        return self._selections[sort]

    def states(self, axioms: Ids) -> Mask:
        """Which of some bare logical axioms it has."""
        return self._is_logical.take(axioms, mode="clip")

    def since(self, earlier: AxiomStore) -> Change:
        def gained(terms: Ids, others: Ids) -> Ids:
            return terms[~mask_of(others, len(self.table))[terms]]

        now, before = self.logical_axioms, earlier.logical_axioms
        new, old = self.entities(Entity), earlier.entities(Entity)
        return Change(self, gained(now, before), gained(before, now), gained(new, old), gained(old, new))

    def _select(self, sorts: tuple[type[Term], ...]) -> Ids:
        return self.table.only(self._signature if issubclass(sorts[0], Entity) else self.bare_axioms, *sorts)

    @cached_property
    def reasons(self) -> tuple[Reason, ...]:
        return tuple(reason for document in self.documents for reason in document.reasons)

    @property
    def warnings(self) -> tuple[Reason, ...]:
        return tuple(warning for document in self.documents for warning in document.warnings)

    @cached_property
    def prefixes(self) -> dict[str, str]:
        return prefixes_of(self.documents)

    @cached_property
    def inactive(self) -> Mapping[str, tuple[str, ...]]:
        """The IRIs of a release's inactive concepts, each with those that replace it."""
        found = [each.inactive for each in self.documents if each.inactive is not None]
        return found[0] if len(found) == 1 else {old: new for each in found for old, new in each.items()}

    def extended(self, axioms: Ids) -> AxiomStore:
        return AxiomStore(self.table, [*self.documents, Document(None, axioms=axioms)])

    def declaring(self, entities: Ids) -> AxiomStore:
        return self.extended(self.table.make_all(Declaration, entities))

    def restricted_to(self, axioms: Ids) -> AxiomStore:
        """A store of just these bare axioms, which still knows where they came from."""
        wanted, documents = mask_of(axioms, len(self.table)), []
        for each in self.documents:
            bare = self.table.bare(each.axioms)
            kept = wanted[bare]
            lines = None if each.lines is None else each.lines[kept]
            documents.append(Document(each.name, axioms=bare[kept], lines=lines))
        return AxiomStore(self.table, documents)

    def statements(self, axioms: Ids) -> list[list[Stated]]:
        """Wherever each bare axiom is stated, in the order read."""
        (bare, order), documents, found = self._by_bare_axiom, self.documents, [list[Stated]() for _ in axioms]
        first = ids(bare.searchsorted(axioms))
        counts = ids(bare.searchsorted(axioms, "right")) - first
        places, starts = order[ranges(first, counts)], np.cumsum([0, *(len(each.axioms) for each in documents)])
        owners, numbers = np.repeat(np.arange(len(axioms)), counts), starts.searchsorted(places, "right") - 1
        for owner, number, at in rows(owners, numbers, places - starts[numbers]).tolist():
            each = documents[number]
            line = 0 if each.lines is None else each.lines.item(at)
            found[owner].append((each.axioms.item(at), each.name, line or None))
        return found

    def origins(self, axioms: Ids) -> list[tuple[str | None, int | None]]:
        """The file and line where each axiom, annotated or not, is first stated."""
        found = self.statements(self.table.bare(axioms)) if len(axioms) else []
        return [each[0][1:] if each else (None, None) for each in found]

    def reasons_for(self, axioms: Ids, causes: Sequence[str]) -> list[Reason]:
        """A reason for each axiom that is set aside."""
        described = zip(causes, self.table.terms(axioms), self.origins(axioms), strict=True)
        return [Reason(cause, axiom, *origin) for cause, axiom, origin in described]

    def __reduce__(self) -> tuple[Any, ...]:
        """Only its own terms go: the table is shared with other stores, whose facts may be many, or private."""
        documents = []
        for each in self.documents:
            fields: dict[str, Any] = {name: self.ids_when_pickled(terms) for name, terms in _terms_in(each).items()}
            documents.append(each._replace(**fields))
        return _unpickled, (self.table.packed(self._own_terms), documents)

    def ids_when_pickled(self, terms: Ids) -> Ids:
        """What some of its terms are called in a pickled copy. Their order is kept, and so are negative numbers."""
        own = self._own_terms
        if own[-1] < len(own) and terms.max(initial=0) < len(own):
            return terms
        found = own.searchsorted(terms)
        assert ((own.take(found, mode="clip") == terms) | (terms < 0)).all()
        return ids(np.where(terms < 0, terms, found))

    @cached_property
    def _own_terms(self) -> Ids:
        used = joined(*(terms.ravel() for each in self.documents for terms in _terms_in(each).values()))
        return self.table.closed(joined(used[used >= 0], self.table.intern_all(BUILT_IN)))

    @cached_property
    def _is_logical(self) -> Mask:
        """By term. The last is for all later ones."""
        return mask_of(self.logical_axioms, len(self.table) + 1)

    @cached_property
    def _by_bare_axiom(self) -> tuple[Ids, Ids]:
        """The bare axioms of `_stated` in ascending order, and their positions there."""
        order = stable_order(bare := self.table.bare(self._stated))
        return bare[order], order

    @cached_property
    def _stated(self) -> Ids:
        return joined(*(document.axioms for document in self.documents))

    @cached_property
    def _signature(self) -> Ids:
        roots = joined(*(document.roots for document in self.documents))
        return self.table.only(where(self.table.inside(roots)), Entity)


def store_of(table: TermTable, axioms: Ids | Sequence[int]) -> AxiomStore:
    """One of axioms that come from no file."""
    return AxiomStore(table, [Document(None, axioms=ids(axioms))])


def prefixes_of(documents: Iterable[Document]) -> dict[str, str]:
    """The standard ones win, and then the earlier document's."""
    merged = dict(STANDARD_PREFIXES)
    for document in documents:
        for name, namespace in document.prefixes.items():
            merged.setdefault(name, namespace)
    return merged


def _terms_in(document: Document) -> dict[str, Ids]:
    fields = {
        name: getattr(document, name) for name in ("axioms", "annotations", "added", "triples", "removed", "labels")
    }
    return {name: terms for name, terms in fields.items() if terms is not None}


def _unpickled(table: PackedTable, documents: Sequence[Document]) -> AxiomStore:
    return AxiomStore(table.unpacked(), documents)


def schema_of(store: AxiomStore) -> AxiomStore:
    return store.restricted_to(store.schema).declaring(store.entities(Class, ObjectProperty, DataProperty))
