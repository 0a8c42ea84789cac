"""Adds axioms to a store and removes them, in time that follows the size of the edit."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Mask, distinct, ids, is_among, joined
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Change, Document, Stated, prefixes_of
from surnia.model.table import TermTable
from surnia.model.term import ANNOTATED, CONSTRUCTORS, TEXT

_MOST_EDITED = 1_000  # axioms, for a small store


class Difference(NamedTuple):
    """From one set of terms to another."""

    gained: frozenset[int] = frozenset()
    lost: frozenset[int] = frozenset()

    def after(self, gained: Collection[int], lost: Collection[int]) -> Difference:
        if not gained and not lost:
            return self
        return Difference(
            self.gained.difference(lost).union(each for each in gained if each not in self.lost),
            self.lost.difference(gained).union(each for each in lost if each not in self.gained),
        )

    def since(self, earlier: Difference) -> tuple[Ids, Ids]:
        """What was gained and lost between two differences from one set."""
        if self is earlier:
            return ids(), ids()
        gained = (self.gained - earlier.gained) | (earlier.lost - self.lost)
        return ids(sorted(gained)), ids(sorted((self.lost - earlier.lost) | (earlier.gained - self.gained)))

    def applied(self, terms: Ids, table: TermTable, sorts: Sequence[type[m.Term]]) -> Ids:
        """The set's terms of some sorts, before the difference, to those after it."""
        gained, lost = (table.only(ids(sorted(each)), *sorts) for each in self)
        return joined(terms[~is_among(terms, lost)], gained) if len(gained) or len(lost) else terms


class Edits(NamedTuple):
    """From a base store to an edited one."""

    dropped: frozenset[int] = frozenset()  # axioms, as they are stated in the base's documents
    appended: tuple[tuple[Document, frozenset[int]], ...] = ()  # each with its axioms
    logical: Difference = Difference()  # of the bare axioms
    others: Difference = Difference()
    signature: Difference = Difference()


_NO_EDITS = Edits()


class EditedStore(AxiomStore):
    """It shares what its base has worked out, and writes out its documents only if they are asked for."""

    def __init__(self, base: AxiomStore, edits: Edits, reasons: tuple[Reason, ...], prefixes: dict[str, str]) -> None:
        super().__init__(base.table, ())
        self.base, self.edits, self.reasons, self.prefixes = base, edits, reasons, prefixes

    @cached_property
    def documents(self) -> tuple[Document, ...]:
        dropped = ids(list(self.edits.dropped))
        return *(each.without(dropped) for each in self.base.documents), *(each for each, _ in self.edits.appended)

    def with_extremes(self, sort: type[m.Entity]) -> Ids:
        is_unchanged = self.entities(sort) is self.base.entities(sort)
        return self.base.with_extremes(sort) if is_unchanged else super().with_extremes(sort)

    def states(self, axioms: Ids) -> Mask:
        found, (gained, lost) = self.base.states(axioms).tolist(), self.edits.logical
        return np.array(
            [each in gained or (was and each not in lost) for each, was in zip(axioms.tolist(), found, strict=True)],
            bool,
        )

    def statements(self, axioms: Ids) -> list[list[Stated]]:
        appended = AxiomStore(self.table, [each for each, _ in self.edits.appended])
        both = zip(self.base.statements(axioms), appended.statements(axioms), strict=True)
        return [[each for each in old if each[0] not in self.edits.dropped] + new for old, new in both]

    def since(self, earlier: AxiomStore) -> Change:
        if earlier is self.base:
            before = _NO_EDITS
        elif isinstance(earlier, EditedStore) and earlier.base is self.base:
            before = earlier.edits
        else:
            return super().since(earlier)
        return Change(self, *self.edits.logical.since(before.logical), *self.edits.signature.since(before.signature))

    def _select(self, sorts: tuple[type[m.Term], ...]) -> Ids:
        table, edits = self.table, self.edits
        if issubclass(sorts[0], m.Entity):
            unchanged = self.base.entities(*sorts)
            changed = edits.signature.applied(unchanged, table, sorts)
            return unchanged if changed is unchanged else np.sort(changed)
        return edits.others.applied(edits.logical.applied(self.base.of(*sorts), table, sorts), table, sorts)


class Editor:
    """Makes each next store from the last. It counts the uses of every term, so as to see the last one go."""

    def __init__(self) -> None:
        self._counted: tuple[AxiomStore, _Uses] | None = None

    def add(self, store: AxiomStore, documents: Sequence[Document]) -> AxiomStore:
        base, edits = parts_of(store)
        if sum(len(each.axioms) for each in documents) + _size(edits) > _most_edited(store):
            return AxiomStore(store.table, _merged([*store.documents, *documents]))
        uses = self._take_uses(store)
        gained = uses.count([term for each in documents for term in each.roots.tolist()], 1)
        appended = (*edits.appended, *((each, frozenset(each.axioms.tolist())) for each in documents))
        reasons = (*store.reasons, *(reason for each in documents for reason in each.reasons))
        prefixes = prefixes_of(documents) | store.prefixes
        return self._edited(base, edits._replace(appended=appended), gained, [], uses, reasons, prefixes)

    def stated_as(self, store: AxiomStore, axiom: int) -> list[int]:
        """The ways in which a store states an axiom. One without annotations also matches itself with some."""
        uses = self._take_uses(store)
        self._counted = store, uses
        return [each for each in (*uses.annotated(axiom), axiom) if uses.of(each)]

    def remove(self, store: AxiomStore, axioms: Sequence[int]) -> AxiomStore:
        """The axioms are as `stated_as` gives them."""
        base, edits = parts_of(store)
        if len(axioms) + _size(edits) > _most_edited(store):
            return AxiomStore(store.table, _merged(each.without(ids(axioms)) for each in store.documents))
        uses, gone = self._take_uses(store), frozenset(axioms)
        # An axiom with annotations has a higher id, and is one of the uses of the bare axiom.
        lost = [term for axiom in sorted(gone, reverse=True) for term in uses.count([axiom], -uses.of(axiom))]
        appended = tuple(
            (each, stated) if gone.isdisjoint(stated) else (each.without(ids(axioms)), stated - gone)
            for each, stated in edits.appended
        )
        edits = edits._replace(dropped=edits.dropped | gone, appended=appended)
        return self._edited(base, edits, [], lost, uses, store.reasons, store.prefixes)

    def retract(self, store: AxiomStore, assumption: int) -> AxiomStore:
        """Take away the documents of an assumption. An axiom that another document states too stays."""
        base, edits = parts_of(store)
        assumed = [each for each, _ in edits.appended if each.assumption == assumption]
        if not assumed:
            return AxiomStore(store.table, [each for each in store.documents if each.assumption != assumption])
        uses = self._take_uses(store)
        lost = uses.count([term for each in assumed for term in each.roots.tolist()], -1)
        edits = edits._replace(appended=tuple(each for each in edits.appended if each[0].assumption != assumption))
        reasons, prefixes = store.reasons, store.prefixes
        if any(each.reasons or each.prefixes for each in assumed):
            left = [each for each, _ in edits.appended]
            reasons = (*base.reasons, *(reason for each in left for reason in each.reasons))
            prefixes = prefixes_of(left) | base.prefixes
        return self._edited(base, edits, [], lost, uses, reasons, prefixes)

    def _take_uses(self, store: AxiomStore) -> _Uses:
        """They are put back only with the store that they fit, so an interruption leaves none that are wrong."""
        counted, self._counted = self._counted, None
        return counted[1] if counted and counted[0] is store else _Uses(store)

    def _edited(
        self,
        base: AxiomStore,
        edits: Edits,
        gained: list[int],
        lost: list[int],
        uses: _Uses,
        reasons: tuple[Reason, ...],
        prefixes: dict[str, str],
    ) -> EditedStore:
        new, old = (_by_sort(base.table, terms) for terms in (gained, lost))
        logical, others, signature = (each.after(*pair) for each, *pair in zip(edits[2:], new, old, strict=True))
        store = EditedStore(base, Edits(*edits[:2], logical, others, signature), reasons, prefixes)
        self._counted = store, uses
        return store


class _Uses:
    """For each term, how often it is stated, or is an argument of a term that is in use."""

    def __init__(self, store: AxiomStore) -> None:
        table = self._table = store.table
        roots = joined(*(each.roots for each in store.documents))
        used = table.inside(roots) & (table.tags != TEXT)
        arguments = table.arguments[np.repeat(used, np.diff(table.starts))]
        self._counts = ids(np.bincount(joined(roots, arguments), minlength=len(table)))
        self._annotated = distinct(roots[table.tags[roots] == ANNOTATED])
        self._bare = table.bare(self._annotated)

    def of(self, term: int) -> int:
        return self._counts.item(term) if term < len(self._counts) else 0

    def annotated(self, axiom: int) -> list[int]:
        """The annotated axioms with this bare one that have been stated."""
        found: list[int] = self._annotated[self._bare == axiom].tolist()
        return list(dict.fromkeys(found))

    def count(self, terms: list[int], step: int) -> list[int]:
        """Add to the uses of some terms. Returns those that thereby come into use, or go out of it."""
        table, changed = self._table, []
        if len(self._counts) < len(table):
            self._counts = np.pad(self._counts, (0, len(table) * 9 // 8 - len(self._counts)))
        waiting = [(term, step) for term in terms]
        while waiting:
            term, amount = waiting.pop()
            before = self._counts.item(term)
            self._counts[term] = before + amount
            if bool(before) != bool(before + amount) and table.tag_of(term) != TEXT:
                changed.append(term)
                waiting += ((part, 1 if step > 0 else -1) for part in table.arguments_of(term))
        if step > 0 and (annotated := [term for term in changed if table.tag_of(term) == ANNOTATED]):
            self._annotated = joined(self._annotated, annotated)
            self._bare = joined(self._bare, table.bare(ids(annotated)))
        return changed


def parts_of(store: AxiomStore) -> tuple[AxiomStore, Edits]:
    return (store.base, store.edits) if isinstance(store, EditedStore) else (store, _NO_EDITS)


def _most_edited(store: AxiomStore) -> int:
    """Beyond so many axioms a store is written out afresh, which takes some passes over the table."""
    return max(_MOST_EDITED, len(store.table) // 300)


def _size(edits: Edits) -> int:
    return len(edits.dropped) + len(edits.appended) + len(edits.logical.gained) + len(edits.others.gained)


def _by_sort(table: TermTable, terms: list[int]) -> tuple[list[int], list[int], list[int]]:
    """The logical axioms, the other axioms and the entities."""
    found: tuple[list[int], list[int], list[int]] = [], [], []
    for term in terms:
        if (constructor := CONSTRUCTORS.get(table.tag_of(term))) and issubclass(constructor, m.Axiom | m.Entity):
            found[2 if issubclass(constructor, m.Entity) else not issubclass(constructor, m.LogicalAxiom)].append(term)
    return found


def _merged(documents: Iterable[Document]) -> list[Document]:
    """With one document for each run of axioms that came from no file."""
    merged: list[Document] = []
    for each in documents:
        last = merged[-1] if merged else None
        if last and last.is_plain and each.is_plain and last.assumption == each.assumption:
            merged[-1] = last._replace(axioms=joined(last.axioms, each.axioms))
        else:
            merged.append(each)
    return merged
