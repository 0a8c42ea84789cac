"""What evaluating rules asks of a database: named tables of integers, and queries in the SQL that all of them share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from surnia.model.arrays import Ids


class Relations(ABC):
    materialized = ""  # the word that makes a common table expression be computed once

    @abstractmethod
    def run(self, sql: str, parameters: Any = None) -> list[tuple[Any, ...]]:
        """For few rows."""

    @abstractmethod
    def create(self, name: str, columns: Sequence[str], rows: Ids | None = None) -> None: ...

    @abstractmethod
    def insert(self, name: str, rows: Ids) -> None: ...

    @abstractmethod
    def replace(self, name: str, query: str) -> None:
        """The rows are computed now."""

    @abstractmethod
    def append(self, name: str, query: str) -> None: ...

    @abstractmethod
    def remove(self, name: str, condition: str) -> None: ...

    @abstractmethod
    def drop(self, *names: str) -> None: ...

    @abstractmethod
    def evaluating(self) -> AbstractContextManager[None]:
        """Surrounds the rounds of an evaluation."""

    def guarded(self) -> AbstractContextManager[None]:
        """Surrounds any other use of the tables, for a database whose errors are not ours already."""
        return nullcontext()

    def with_rest(self, query: str, name: str) -> str:
        """The query for the distinct rows (s, p, o) of a query, and for those of a table that it lacks."""
        return f"{query} UNION SELECT * FROM {name}"

    def fit_memory(self) -> None:  # noqa: B027
        """Called before large tables are made."""

    def count(self, name: str) -> int:
        return int(self.run(f"SELECT count(*) FROM {name}")[0][0])

    def among(self, column: str, numbers: Collection[int]) -> str:
        return f"{column} IN ({listed(sorted(numbers))})" if numbers else "false"


def listed(numbers: Collection[int]) -> str:
    return ", ".join(map(str, numbers))
