"""Looks up entities by their IRIs, short names and labels."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cache, cached_property

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Mask, distinct, first_positions, ids, joined, rows, stable_order, where
from surnia.model.edits import Edits
from surnia.model.expressions import BUILT_IN, LABEL
from surnia.model.store import AxiomStore
from surnia.model.table import TermTable
from surnia.model.vocabulary import SKOS

_SEARCHES = 50  # through a text, before it is indexed
_KEY = 2**31 - 1
_PREFERRED_LABEL = m.AnnotationProperty(SKOS + "prefLabel")


def short_name(iri: str) -> str:
    """The last segment of an IRI."""
    return iri[max(iri.rfind("#"), iri.rfind("/")) + 1 :] or iri


def are_foreign(table: TermTable, literals: Ids) -> Mask:
    """Which are in a language other than English."""
    languages = table.argument(literals, 2)
    foreign = [tag for tag in distinct(languages).tolist() if table.string(tag).split("-")[0] not in ("", "en")]
    return np.isin(languages, foreign)


class NameIndex:
    """Of some entities and annotation assertions, which are read when first needed. An IRI is the id of its text."""

    def __init__(
        self, table: TermTable, entities: Callable[[], Ids], assertions: Callable[[], Ids], preferred: Callable[[], Ids]
    ) -> None:
        """The `preferred` assertions give labels that come before all others."""
        self.table, self._entities, self._assertions, self._preferred = table, entities, assertions, preferred

    @classmethod
    def of(cls, store: AxiomStore) -> NameIndex:
        def entities() -> Ids:
            return joined(store.entities(m.Entity), [store.table.intern(entity) for entity in BUILT_IN])

        def assertions() -> Ids:
            later = joined(*(each.terms().axioms for each in store.documents if each.terms))
            return joined(store.table.only(later, m.AnnotationAssertion), store.of(m.AnnotationAssertion))

        def preferred() -> Ids:
            return joined(*((each.terms() if each.terms else each).labels for each in store.documents))

        return cls(store.table, entities, assertions, cache(preferred))

    def patch(self, edits: Edits) -> tuple[Ids, NameIndex]:
        """The IRIs whose entities or labels some edits change, and an index of all that is then known of those."""
        table = self.table
        added, removed = (
            _labelling(table, table.only(ids(sorted(each)), m.AnnotationAssertion), self._preferred())
            for each in edits.others
        )
        entered, left = (ids(list(each)) for each in edits.signature)
        left = np.setdiff1d(left, [table.intern(entity) for entity in BUILT_IN])
        iris = distinct(table.argument(joined(entered, left, table.argument(joined(added, removed), 1)), 0))

        def entities() -> Ids:
            return joined(np.setdiff1d(joined(*map(self.entities, iris.tolist())), left), entered)

        def assertions() -> Ids:
            kept = joined(*(_lookup(self._by_subject, iri) for iri in iris.tolist()))
            return joined(kept[~np.isin(kept, removed)], added)

        return iris, NameIndex(table, entities, assertions, self._preferred)

    def entities(self, iri: int) -> Ids:
        return _lookup(self.signature, iri)

    def best_labels(self, iris: Ids) -> Ids:
        """A literal for each, or -1."""
        return self._best_labels.take(iris, mode="clip")

    def labelled(self, label: str) -> Ids:
        return _lookup(self._by_label, self.table.find_text(label))

    def ending_in(self, name: str) -> Ids:
        """The IRIs that have this short name."""
        return self.signature[0][self._short_names.find(name)]

    def in_any_case(self, name: str) -> Ids:
        """The IRIs that have this short name or label."""
        short_names, labels = self._folded
        return joined(self.signature[0][short_names.find(name)], self._labels[0][labels.find(name)])

    @cached_property
    def signature(self) -> tuple[Ids, Ids]:
        """The entities, indexed by their IRIs."""
        entities = distinct(self._entities())
        return _index(self.table.argument(entities, 0), entities)

    @cached_property
    def _labels(self) -> tuple[Ids, Ids, Ids]:
        """An IRI, a literal that labels it and the assertion of that, the better labels first."""
        table = self.table
        assertions = _labelling(table, self._assertions(), self._preferred())
        properties, subjects, values = (table.argument(assertions, position) for position in range(3))
        ranks = 2 * are_foreign(table, values) + (properties != table.intern(LABEL))
        ranks[np.isin(assertions, self._preferred(), kind="table")] = -1
        order = np.argsort(ranks, kind="stable")
        return table.argument(subjects, 0)[order], values[order], assertions[order]

    @cached_property
    def _best_labels(self) -> Ids:
        """By IRI. The last is -1, for all greater ones."""
        iris, literals, _ = self._labels
        best, first = np.full(iris.max(initial=0) + 2, -1, dtype=np.int32), first_positions(iris)
        best[iris[first]] = literals[first]
        return best

    @cached_property
    def _by_label(self) -> tuple[Ids, Ids]:
        iris, literals, _ = self._labels
        return _index(self.table.argument(literals, 0), iris)

    @cached_property
    def _by_subject(self) -> tuple[Ids, Ids]:
        return _index(self._labels[0], self._labels[2])

    @cached_property
    def _short_names(self) -> _Search:
        return _Search(self.table, self.signature[0], short_name, str)

    @cached_property
    def _folded(self) -> tuple[_Search, _Search]:
        iris, labels = self.signature[0], self._labels[1]
        return _Search(self.table, iris, short_name, str.casefold), _Search(self.table, labels, str, str.casefold)


class _Search:
    """Finds the strings that have a given ending. A few searches through their text cost less than an index."""

    def __init__(self, table: TermTable, terms: Ids, ending: Callable[[str], str], fold: Callable[[str], str]) -> None:
        self._table, self._terms, self._ending, self._fold = table, terms, ending, fold
        self._found: dict[str, Ids] = {}  # by the first searches, since a parser asks of each keyword again and again

    def find(self, name: str) -> Ids:
        """Their positions."""
        if (name := self._fold(name)) in self._found:
            return self._found[name]
        is_early = len(self._found) < _SEARCHES and len(self._text[1]) == len(self._terms)  # or a string has a NUL
        places = self._scanned(name) if is_early else _lookup(self._index, hash(name) & _KEY)
        found = places[np.array([key == name for key in self._keys(self._terms[places])], dtype=np.bool_)]
        if is_early:
            self._found[name] = found
        return found

    def _scanned(self, name: str) -> Ids:
        text, ends = self._text
        matches = re.finditer(re.escape(name.encode() + b"\0"), text)
        return ids(ends.searchsorted(ids([match.end() - 1 for match in matches])))

    def _keys(self, terms: Ids) -> Iterator[str]:
        return map(self._fold, map(self._ending, self._table.strings(terms)))

    @cached_property
    def _text(self) -> tuple[bytes, Ids]:
        """All the strings with a NUL after each, and where those are."""
        text = self._fold(self._table.concatenate(rows(self._terms, self._table.text("\0")).ravel()).decode()).encode()
        return text, where(np.frombuffer(text, dtype=np.uint8) == 0)

    @cached_property
    def _index(self) -> tuple[Ids, Ids]:
        hashes = ids([hash(key) & _KEY for key in self._keys(self._terms)])
        return _index(hashes, np.arange(len(hashes), dtype=np.int32))


def _labelling(table: TermTable, assertions: Ids, preferred: Ids) -> Ids:
    properties = table.argument(assertions, 0)
    is_label = (properties == table.intern(LABEL)) | (properties == table.intern(_PREFERRED_LABEL))
    is_label |= np.isin(assertions, preferred, kind="table")
    subjects, values = table.argument(assertions, 1), table.argument(assertions, 2)
    return assertions[where(is_label & table.are(subjects, m.IRI) & table.are(values, m.Literal))]


def _index(keys: Ids, values: Ids) -> tuple[Ids, Ids]:
    """Both in the order of the keys."""
    order = stable_order(keys)
    return keys[order], values[order]


def _lookup(index: tuple[Ids, Ids], key: int) -> Ids:
    keys, values = index
    wanted = np.int32(key)  # with any other type, NumPy would convert all the keys
    return values[keys.searchsorted(wanted) : keys.searchsorted(wanted, "right")]
