"""Queries over tables that may change.

All that is derived from rows belongs to one `Queries` and its database: types, keys, checks, reasons and the closure.
When a fingerprint differs, that is dropped whole, and the tables are opened again.
"""

from __future__ import annotations

import gc
from collections.abc import Callable
from contextlib import AbstractContextManager

from surnia.errors import InputError
from surnia.mappings.data import Data
from surnia.model.store import AxiomStore, Change
from surnia.monitoring.monitor import Monitor
from surnia.querying.queries import Queries, Terminology
from surnia.results.result import Provenance
from surnia.rl.engine import RlEngine
from surnia.sparql.algebra import Query
from surnia.sparql.output import Output


class Revisions:
    """For one thread at a time. The first revision is opened at once."""

    def __init__(
        self,
        store: AxiomStore,
        data: Data,
        engine: str,
        monitor: Monitor,
        rl: RlEngine | None = None,
    ) -> None:
        self._terminology, self._settings = Terminology(store), (engine, monitor, rl)
        self._data = data.read()
        self._latest: Queries | None = self._open()
        self._data = self._data.anchored(self._latest.database)
        self._mapped_prefixes = self._latest.mappings.prefixes

    @property
    def prefixes(self) -> dict[str, str]:
        """The ontology's, or else the mapping's. Any thread may ask."""
        return self._mapped_prefixes | self._terminology.store.prefixes

    def current(self) -> Queries:
        """Over the tables as they are now."""
        if self._latest and self._latest.database.watch.has_changed():
            self._latest.database.close()
            holds_rows, self._latest = not self._latest.database.is_shared, None  # also if opening fails
            if holds_rows:
                gc.collect()  # or DuckDB's copies of many revisions could pile up, since Python does not see their size
        self._latest = self._latest or self._open()
        return self._latest

    def revise(self, change: Change) -> None:
        self._terminology, self._latest = Terminology(change.store), None

    def prepared(self) -> Queries:
        """The current one, with the work done that all queries share."""
        (queries := self.current()).prepare()
        return queries

    def _open(self) -> Queries:
        queries = Queries(self._terminology, self._data, *self._settings)
        queries.database.keep()
        return queries


class PlannedQuery:
    """It belongs to the revision that made it."""

    def __init__(self, revisions: Revisions, queries: Queries, query: Query, named_only: bool) -> None:
        self.output, self.provenance = queries.answer(query, named_only)
        self.data_warnings = queries.warnings
        self._was_read, store = False, queries.store

        def again() -> tuple[Output, Provenance] | None:
            return now.answer(query, named_only) if (now := revisions.current()).store is store else None

        # The closure's answers are in tables of their own, which nothing changes.
        is_shared = self.output.database is queries.database and queries.database.is_shared
        self._again: Callable[[], tuple[Output, Provenance] | None] | None = again if is_shared else None

    @property
    def is_outdated(self) -> bool:
        """Whether reading it would fail at once."""
        return not self._again and self.output.database.watch.has_changed(copies=False)

    def reading(self, turn: Callable[[], AbstractContextManager[object]]) -> Output:
        """What to run now. New rows are never read under a plan that was made for old ones.

        Others write to a shared database at any time, so to refuse would leave no way to read a busy one. There the
        query is planned again. A server does not tell which tables changed, so that goes for later readings too.
        """
        database, was_read, self._was_read = self.output.database, self._was_read, True
        with turn():
            if not (database.is_local or database.watch.has_read_rows) or not database.watch.has_changed(copies=False):
                return self.output
            anew = self._again() if self._again and not (was_read and database.is_local) else None
        if anew is None or anew[1].reasons != self.provenance.reasons:
            hint = "ask again; to keep answers, read them first, as with list(result) or result.save(path)"
            raise InputError("the tables have changed since this query was asked", hint=hint)
        self.output = anew[0]
        return self.output
