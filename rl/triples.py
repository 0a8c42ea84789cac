"""The triples of a closure, a page at a time."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, NamedTuple

from surnia.errors import InputError
from surnia.model.arrays import Ids
from surnia.model.table import TermTable


class Page(NamedTuple):
    table: TermTable
    rows: Ids  # (s, p, o)


class Triples(ABC):
    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def pages(self) -> Iterator[Page]: ...

    def to_spark(self) -> Any:
        raise InputError("the triples are not on Spark", hint="give the reasoner `spark`")
