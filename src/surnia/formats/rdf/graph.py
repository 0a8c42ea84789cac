"""An RDF graph as columns of node numbers, indexed by subject and by predicate."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from surnia import model as m
from surnia.errors import InputError
from surnia.formats._triples import Scanner
from surnia.formats.abbreviation import Abbreviator
from surnia.formats.rdf import legacy_vocabulary as legacy
from surnia.formats.rdf import vocabulary as vocab
from surnia.model.arrays import Ids, Lists, Mask, distinct, ids, joined, mask_of, where
from surnia.model.table import TermTable
from surnia.model.term import TEXT, functional
from surnia.model.vocabulary import OWL, RDF, RDFS, STANDARD_PREFIXES

ABSENT, SEVERAL = -1, -2

# The parser names unlabelled blank nodes with 128 random bits.
_RANDOM_LABEL = r"[0-9a-f]{20,32}"
_DAML = "http://www.daml.org/2001/03/daml+oil#"
_LANGUAGES = (OWL, RDF, RDFS, vocab.SWRL, *legacy.NAMESPACES, _DAML)
_RESERVED = (*_LANGUAGES, *(each.replace("http:", "https:") for each in _LANGUAGES))


class Graph:
    """Each row is a triple, and no triple is stated twice.

    The rows from `stated` on are the triples that reification nodes (`owl:annotatedSource` and so on) describe. They
    are interpreted like any other, but are no part of the description of their subject.
    """

    def __init__(
        self,
        scanner: Scanner,
        table: TermTable,
        name: str | None,
        scope: str,
        numbered: bool,
        incomplete: Sequence[str] = (),
    ) -> None:
        """`numbered` says that the scanner's lines are those of the file. The parser left out something that was
        said of the nodes `incomplete`, which are spelled as in N-Triples.
        """
        self.table, self.name, self._scanner, self.scope = table, name, scanner, scope
        columns, self.draft_names = legacy.updated(scanner, table, legacy.Columns(*scanner.take()))
        subjects, predicates, objects, lines, self.terms = columns
        self.incomplete = set[int]()
        if incomplete:
            nodes, self.terms = legacy.scanned_nodes(scanner, incomplete)
            self.incomplete.update(nodes.tolist())
        self.size = len(self.terms)
        self.blank: Mask = self.terms < 0
        self.named: Mask = ~self.blank & (table.tags[np.maximum(self.terms, 0)] == TEXT)
        self.literal: Mask = ~self.blank & ~self.named
        kept = _first_statements(subjects, predicates, objects)
        self.subjects, self.predicates, self.objects = subjects[kept], predicates[kept], objects[kept]
        self.lines = lines[kept] if numbered else None
        self.stated = len(self.subjects)
        self._index_predicates()
        self._add_reified()
        self._anonymous = np.full(self.size, ABSENT, dtype=np.int32)
        self._unlabelled = 0

    def rows(self, *predicates: int) -> Ids:
        """The rows with some predicates of the vocabulary."""
        return joined(*map(self._by_predicate.of, predicates))

    def typed(self, *types: int) -> Ids:
        """The rows that give their subject one of some types of the vocabulary."""
        return joined(*map(self._by_type.of, types))

    def instances(self, *types: int) -> Mask:
        return mask_of(self.subjects[self.typed(*types)], self.size)

    def within(self, *namespaces: str) -> Mask:
        return mask_of(joined(*map(self._scanner.within, namespaces)), self.size)

    @cached_property
    def unknown_vocabulary(self) -> Mask:
        """The IRIs that the mapping does not know, in a namespace of the languages that it is about."""
        nodes = where(self.within("http://www.w3.org/", "https://www.w3.org/", _DAML))
        nodes = nodes[nodes >= len(vocab.IRIS)]
        named = zip(nodes.tolist(), self.table.strings(self.terms[nodes]), strict=True)
        return mask_of([node for node, iri in named if iri.startswith(_RESERVED)], self.size)

    def sole(self, *predicates: int) -> Ids:
        """For each node, the object of its one stated row with these predicates; or ABSENT, or SEVERAL."""
        rows = self.rows(*predicates)
        rows = rows[rows < self.stated]
        subjects, objects = self.subjects[rows], self.objects[rows]
        values = np.full(self.size, ABSENT, dtype=np.int32)
        values[subjects] = objects
        values[subjects[values[subjects] != objects]] = SEVERAL
        return values

    @cached_property
    def by_subject(self) -> Lists:
        """The stated rows of each node."""
        return Lists.grouped(self.subjects[: self.stated], np.arange(self.stated, dtype=np.int32), self.size)

    def about(self, node: int) -> dict[int, list[tuple[int, int]]]:
        """For each predicate that a node has, its objects, each with its row."""
        found: dict[int, list[tuple[int, int]]] = {}
        for row in self.by_subject.of(node).tolist():
            found.setdefault(self.predicates.item(row), []).append((self.objects.item(row), row))
        return found

    def triple(self, row: int) -> tuple[int, int, int]:
        return self.subjects.item(row), self.predicates.item(row), self.objects.item(row)

    def string(self, node: int) -> str:
        """An IRI, a lexical form or a blank node's label."""
        return self._scanner.label(node) if self.blank[node] else self.table.string(self.terms.item(node))

    def entity(self, constructor: type[m.Term], node: int) -> int:
        return self.table.make(constructor, self.terms.item(node))

    def entities(self, constructor: type[m.Term], nodes: Ids) -> Ids:
        return self.table.make_all(constructor, self.terms[nodes])

    def values(self, constructor: type[m.Term], nodes: Ids) -> Ids:
        """A term for each node: an anonymous individual, a literal, or the constructor applied to the IRI."""
        terms, named, blank = self.terms[nodes], self.named[nodes], self.blank[nodes]
        terms[named] = self.entities(constructor, nodes[named])
        if blank.any():
            terms[blank] = [self.anonymous(node) for node in nodes[blank].tolist()]
        return terms

    def anonymous(self, node: int) -> int:
        """The individual for a blank node, whose name is the same in every run."""
        if self._anonymous[node] == ABSENT:
            label = self._scanner.label(node)
            while re.fullmatch(_RANDOM_LABEL, label):
                self._unlabelled += 1
                if (fresh := f"anonymous{self._unlabelled}") not in self._clashing_labels:
                    label = fresh
            self._anonymous[node] = self.table.named(m.AnonymousIndividual, label + self.scope)
        return self._anonymous.item(node)

    def as_terms(self) -> Ids:
        """The stated rows, as `Document.triples` has them."""
        terms = np.where(self._anonymous >= 0, self._anonymous, self.terms)
        return np.column_stack([terms[each[: self.stated]] for each in (self.subjects, self.predicates, self.objects)])

    def line(self, row: int) -> int | None:
        return None if self.lines is None else self.lines.item(row)

    def show(self, nodes: Iterable[int]) -> str:
        """Nodes as in Turtle, for a message."""
        return " ".join(map(self._shown, nodes))

    def error(self, row: int, cause: str, hint: str | None = None) -> InputError:
        return InputError(f"{cause}: {self.show(self.triple(row))}", self.name, self.line(row), hint=hint)

    def _shown(self, node: int) -> str:
        if self.blank[node]:
            label = self._scanner.label(node)
            return f"_:node{node}" if re.fullmatch(_RANDOM_LABEL, label) else f"_:{label}"
        if self.named[node]:
            return self._abbreviated(self.string(node))
        return functional(self.table.term(self.terms.item(node)), self._abbreviated)

    @cached_property
    def _abbreviated(self) -> Abbreviator:
        return Abbreviator(STANDARD_PREFIXES | {"swrl": vocab.SWRL})

    @cached_property
    def _clashing_labels(self) -> set[str]:
        labels = map(self._scanner.label, where(self.blank).tolist())
        return {label for label in labels if label.startswith("anonymous")}

    def _index_predicates(self) -> None:
        self._by_predicate = _by_vocabulary(self.predicates, where(self.predicates < len(vocab.IRIS)))
        typing = self._by_predicate.of(vocab.TYPE)
        self._by_type = _by_vocabulary(self.objects, typing[self.objects[typing] < len(vocab.IRIS)])

    def _add_reified(self) -> None:
        rows = self.rows(vocab.ANNOTATED_PROPERTY)
        self.reifiers = ids()  # for each row from `stated` on, the node that describes it
        if not len(rows):
            return
        nodes = self.subjects[rows]
        source, predicate, target = (self.sole(each)[nodes] for each in vocab.REIFYING)
        whole = (source >= 0) & (predicate >= 0) & (target >= 0) & ~self.literal[source] & self.named[predicate]
        self.reifiers = nodes[whole]
        self.subjects = joined(self.subjects, source[whole])
        self.predicates = joined(self.predicates, predicate[whole])
        self.objects = joined(self.objects, target[whole])
        if self.lines is not None:
            self.lines = joined(self.lines, self.lines[rows[whole]])
        self._index_predicates()


def _by_vocabulary(column: Ids, rows: Ids) -> Lists:
    # Narrow keys get NumPy's radix sort.
    return Lists.grouped(column[rows].astype(np.uint8), rows, len(vocab.IRIS))


def _first_statements(subjects: Ids, predicates: Ids, objects: Ids) -> Mask:
    """Which rows do not repeat an earlier one. Only rows with equal hashes are compared."""
    hashes = (subjects.astype(np.int64) << 32 | objects) + predicates * np.int64(0x1E3779B97F4A7C15)
    ordered = np.sort(hashes)
    kept = np.ones(len(hashes), dtype=np.bool_)
    if len(repeated := distinct(ordered[1:][ordered[1:] == ordered[:-1]])):
        rows = where(repeated[np.searchsorted(repeated[:-1], hashes)] == hashes)
        rows = rows[np.lexsort((predicates[rows], hashes[rows]))]
        same = (hashes[rows[1:]] == hashes[rows[:-1]]) & (predicates[rows[1:]] == predicates[rows[:-1]])
        kept[rows[1:][same]] = False
    return kept
