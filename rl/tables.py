"""The tables of one closure. They hold only integers: the term table is their dictionary."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count
from typing import Any

import numpy as np
from duckdb import TransactionException

from surnia.model.arrays import Ids, ids
from surnia.monitoring.limits import resident_bytes
from surnia.monitoring.monitor import Monitor
from surnia.rl.relations import Relations, listed
from surnia.sql.duckdb.database import DuckDb

_LISTED = 200  # the most ids that are worth writing into a condition
_SPELLED = 60  # the most rows that are quicker to parse than to scan from arrays
_MOST_REMOVED = 10_000  # rows that a small table may keep after they were deleted
_PAGE = 1 << 20
_PER_THREAD = 128 << 20  # bytes that DuckDB needs in order to spill


class Tables(Relations):
    materialized = "MATERIALIZED "

    def __init__(self, monitor: Monitor) -> None:
        self.database, self._monitor = DuckDb(monitor=monitor), monitor
        self._numbers = count()
        self._removed: Counter[str] = Counter()
        self.fit_memory()

    def run(self, sql: str, parameters: Any = None) -> list[tuple[Any, ...]]:
        return self.database.execute(sql, parameters)

    def fit_memory(self) -> None:
        """Beyond half of what the rest of the process leaves free, the database spills to disk."""
        if limit := self._monitor.limits.max_memory:
            ((own,),) = self.run("SELECT sum(memory_usage_bytes) FROM duckdb_memory()")
            allowed = max((limit - resident_bytes() + own) // 2, _PER_THREAD // 2)
            threads = max(min(allowed // _PER_THREAD, self._monitor.limits.threads), 1)
            self.run(f"SET memory_limit = '{allowed}B'; SET threads = {threads}")

    @contextmanager
    def evaluating(self) -> Iterator[None]:
        """Joins run as written: one table holds all predicates, so that its statistics would mislead the planner."""
        self.run("SET disabled_optimizers = 'join_order'; SET preserve_insertion_order = false")
        try:
            yield
        finally:
            self.plan_freely()

    def plan_freely(self) -> None:
        """End `evaluating`."""
        self.database.connection.execute("RESET disabled_optimizers; RESET preserve_insertion_order")

    @contextmanager
    def tentatively(self) -> Iterator[None]:
        """Whatever the block does to the tables is taken back."""
        connection = self.database.connection
        try:
            connection.begin()
            yield
        finally:
            with suppress(TransactionException):  # it had not begun
                connection.rollback()

    def create(self, name: str, columns: Sequence[str], rows: Ids | None = None) -> None:
        self.run(f"CREATE OR REPLACE TABLE {name} ({', '.join(f'{column} INTEGER' for column in columns)})")
        if rows is not None:
            self.insert(name, rows)

    def replace(self, name: str, query: str) -> None:
        self.run(f"CREATE OR REPLACE TABLE {name} AS {query}")

    def append(self, name: str, query: str) -> None:
        self.run(f"INSERT INTO {name} {query}")

    def remove(self, name: str, condition: str) -> None:
        """DuckDB only marks the rows, so a table is written afresh when most of it is such."""
        self._removed[name] += self.run(f"DELETE FROM {name} WHERE {condition}")[0][0]
        if self._removed[name] > _MOST_REMOVED and self._removed[name] > self.count(name):
            self.replace(name, f"SELECT * FROM {name}")
            del self._removed[name]

    def drop(self, *names: str) -> None:
        self.run("; ".join(f"DROP TABLE {name}" for name in names))

    def snapshot(self, query: str, owner: object) -> str:
        """The name of a new table, which lasts at least as long as its owner."""
        self.database.sweep()
        self.replace(name := f"snapshot_{next(self._numbers)}", query)
        self.database.entrust(name, owner)
        return name

    def insert(self, name: str, rows: Ids) -> None:
        if len(rows) > _SPELLED:
            connection = self.database.connection
            for start in range(0, len(rows), _PAGE):
                columns = enumerate(rows[start : start + _PAGE].T)
                connection.register("arrays", {f"c{at}": ids(column) for at, column in columns})
                self.run(f"INSERT INTO {name} SELECT * FROM arrays")
            connection.unregister("arrays")
        elif len(rows):
            self.run(f"INSERT INTO {name} VALUES " + ", ".join(f"({listed(row)})" for row in rows.tolist()))

    def fetch(self, query: str) -> Ids:
        """The rows as a matrix."""
        with self.database.executing(query) as result:
            return ids(np.column_stack(list(result.fetchnumpy().values())))

    def pages(self, name: str) -> Iterator[Ids]:
        """The rows of a table from which none was deleted, in order."""
        for start in range(0, self.count(name), _PAGE):
            yield self.fetch(f"SELECT * FROM {name} WHERE rowid >= {start} AND rowid < {start + _PAGE}")

    def with_rest(self, query: str, name: str) -> str:
        """The query has most of the table's rows already, and only the others are held to be made distinct."""
        rest = f"SELECT DISTINCT * FROM {name} ANTI JOIN derived USING (s, p, o)"
        return f"WITH derived AS MATERIALIZED ({query}) SELECT * FROM derived UNION ALL {rest}"

    def about(self, name: str, nodes: Ids) -> str:
        """The query for the rows of a table that have one of some nodes."""
        subject, target = (self.among(end, nodes.tolist()) for end in "so")
        return f"SELECT * FROM {name} WHERE {subject} UNION ALL SELECT * FROM {name} WHERE {target} AND s <> o"

    def among(self, column: str, numbers: Collection[int]) -> str:
        if len(numbers) > _LISTED:
            return f"{column} IN (SELECT unnest(string_split('{listed(numbers)}', ','))::INTEGER)"
        return super().among(column, numbers)
