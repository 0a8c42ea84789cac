"""Finds the entities whose label or short name has some letters, fast enough for a key press."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, ids, joined, mask_of
from surnia.model.name_index import short_name
from surnia.model.names import Names


class _Index:
    """The names as one text, the shortest first. Searching that takes milliseconds, and needs no sorting of strings."""

    def __init__(self, names: Names, entities: Ids) -> None:
        texts = [*names.display(entities), *map(short_name, names.table.strings(entities))]
        folded = list(map(str.casefold, texts))
        lengths = np.fromiter(map(len, folded), np.int64, len(folded))
        order = lengths.argsort(kind="stable")
        self._text = "\0" + "\0".join([folded[each] for each in order.tolist()])
        self._ends, self._entities = (lengths[order] + 1).cumsum(), joined(entities, entities)[order]

    def find(self, letters: str) -> Iterator[int]:
        position = self._text.find(letters)
        while 0 <= position < len(self._text) and len(self._ends):
            number = self._ends.searchsorted(position, "right")
            yield self._entities.item(number)
            position = self._text.find(letters, self._ends.item(number))


class NameSearch:
    """The loaded names are indexed once, and those that edits have touched once in each revision."""

    def __init__(self, names: Names) -> None:
        self._loaded = self._patched = names.store
        self._index, self._patch = _Index(names, names.store.entities(m.Entity)), _Index(names, ids())
        self._touched: set[int] = set()

    def find(self, names: Names, letters: str, most: int, *, inside: bool) -> list[int]:
        """Those that begin so, in any case; then, with `inside`, those that have the letters further on."""
        if names.store is not self._patched:
            self._revise(names)
        found: dict[int, None] = {}
        for wanted in ("\0" + letters.casefold(), *([letters.casefold()] if inside and letters else [])):
            loaded = (each for each in self._index.find(wanted) if each not in self._touched)
            # An entity is found twice at the most.
            found |= dict.fromkeys(islice(chain(self._patch.find(wanted), loaded), 2 * most))
            if len(found) >= most:
                break
        return list(found)[:most]

    def _revise(self, names: Names) -> None:
        store, table, change = names.store, names.table, names.store.since(self._loaded)
        now, before = (mask_of(each.of(m.AnnotationAssertion), len(table)) for each in (store, self._loaded))
        subjects = table.only(table.argument(ids(np.flatnonzero(now != before)), 1), m.IRI)
        entities = store.entities(m.Entity)
        annotated = entities[np.isin(table.argument(entities, 0), table.argument(subjects, 0))]
        self._patch = _Index(names, np.union1d(annotated, change.entered))
        self._touched, self._patched = set(joined(annotated, change.left).tolist()), store
