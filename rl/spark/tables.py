"""The tables of one closure, as views of a Spark session of its own."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from surnia.model.arrays import Ids
from surnia.rl.relations import Relations, listed
from surnia.sql.spark.database import Frame, Spark

_SPELLED = 200  # the most rows that are written into a statement
_MOST_PARTS = 12  # of a table, after which they are made one


class SparkTables(Relations):
    def __init__(self, spark: Spark) -> None:
        self.spark = spark
        self._parts: Counter[str] = Counter()

    def run(self, sql: str, parameters: Any = None) -> list[tuple[Any, ...]]:
        with self.spark.running():
            return list(map(tuple, self.spark.frame(sql, parameters).collect()))

    def create(self, name: str, columns: Sequence[str], rows: Ids | None = None) -> None:
        self.show(name, self._frame(columns, rows))

    def insert(self, name: str, rows: Ids) -> None:
        if len(rows):
            self._extend(name, self._frame(self.spark.session.table(name).columns, rows))

    def replace(self, name: str, query: str) -> None:
        self.show(name, self.spark.settled(self.spark.frame(query)))

    def append(self, name: str, query: str) -> None:
        """The query is run at each use, on its tables as they are now."""
        self._extend(name, self.spark.frame(query))

    def remove(self, name: str, condition: str) -> None:
        self.replace(name, f"SELECT * FROM {name} WHERE NOT ({condition})")

    def drop(self, *names: str) -> None:
        for name in names:
            self.spark.session.catalog.dropTempView(name)

    def evaluating(self) -> AbstractContextManager[None]:
        return self.spark.running()

    def guarded(self) -> AbstractContextManager[None]:
        return self.spark.running()

    def show(self, name: str, frame: Frame) -> None:
        """A view holds the plan of its frame, so it stays as it is when the views behind it are replaced."""
        frame.createOrReplaceTempView(name)
        self._parts[name] = 1

    def _extend(self, name: str, frame: Frame) -> None:
        parts, whole = self._parts[name] + 1, self.spark.session.table(name).union(frame)
        self.show(name, whole if parts < _MOST_PARTS else self.spark.settled(self.spark.compact(whole)))
        self._parts[name] = parts % _MOST_PARTS

    def _frame(self, columns: Sequence[str], rows: Ids | None) -> Frame:
        if rows is not None and len(rows) > _SPELLED:
            return self.spark.upload({name: rows[:, at].astype(np.int64) for at, name in enumerate(columns)})
        spelled = [] if rows is None else rows.tolist()
        values = ", ".join(f"({listed(row)})" for row in spelled or [[0] * len(columns)])
        cells = ", ".join(f"CAST(col{at} AS BIGINT) AS {name}" for at, name in enumerate(columns, 1))
        return self.spark.frame(f"SELECT {cells} FROM (VALUES {values}) WHERE {bool(spelled)}")
