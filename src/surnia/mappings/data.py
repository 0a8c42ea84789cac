"""The data that a query is asked of, beside the ontology's own assertions."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from surnia.model.arrays import NO_ROWS, Ids, ids

if TYPE_CHECKING:
    from surnia.monitoring.monitor import Monitor
    from surnia.sql.database import Database


class Data(NamedTuple):
    mappings: Sequence[Any] = ()  # paths or open files
    tables: Mapping[str, Any] | None = None  # paths or frames, perhaps each within a Table
    db: Any = None  # a path, a URL, a SQLAlchemy engine or a DuckDB connection
    keys: Mapping[str, Any] | None = None
    check: bool = True  # whether to look for contradictions before answering
    spark: Any = None  # a session or a master
    allowed: Sequence[Any] = ()  # further paths that the mappings' SQL may read
    encoding: str | None = None  # of the files that do not state their own
    rows: Ids = NO_ROWS  # facts that were read in bulk, for forward chaining alone
    individuals: Ids = ids()  # the nodes in them

    def __repr__(self) -> str:
        """Without `db`, which may hold a password."""
        return f"Data({self.mappings!r}, ...)"

    def connect(self, monitor: Monitor) -> Database:
        from surnia.sql.connecting import connect

        return connect(self.db, self.tables, self.keys, self.spark, encoding=self.encoding, monitor=monitor)

    def read(self) -> Data:
        """With what can be read only once in memory: the mappings, and streams of Arrow."""
        from surnia.mappings.loading import mapping_source

        data = self._with_sources(lambda each: each.read_all() if hasattr(type(each), "read_all") else each)
        return data._replace(mappings=[mapping_source(each, self.encoding) for each in self.mappings])

    def anchored(self, database: Database) -> Data:
        """What opens the same tables again, in any working folder."""
        from surnia.sql.changes import anchored

        data = self._with_sources(
            lambda each: anchored(os.fspath(each)) if isinstance(each, str | os.PathLike) else each
        )
        return data._replace(db=database.location, allowed=[anchored(os.fsdecode(each)) for each in self.allowed])

    def _with_sources(self, change: Callable[[Any], Any]) -> Data:
        if not isinstance(self.tables, Mapping):
            return self
        from dataclasses import replace

        from surnia.sql.files.options import Table

        tables = {
            name: replace(each, source=change(each.source)) if isinstance(each, Table) else change(each)
            for name, each in self.tables.items()
        }
        return self._replace(tables=tables)

    @property
    def is_given(self) -> bool:
        return bool(self.mappings or self.tables) or self.db is not None
