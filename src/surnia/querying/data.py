"""The data that a query is asked of, beside the ontology's own assertions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple


class Data(NamedTuple):
    mappings: Sequence[Any] = ()  # paths or open files
    tables: Mapping[str, Any] | None = None  # paths or frames
    db: Any = None  # a path, a URL, a SQLAlchemy engine or a DuckDB connection
    keys: Mapping[str, Any] | None = None
    check: bool = True  # whether to look for contradictions before answering
    spark: Any = None  # a session or a master

    def __repr__(self) -> str:
        """Without `db`, which may hold a password."""
        return f"Data({self.mappings!r}, ...)"

    @property
    def is_given(self) -> bool:
        return bool(self.mappings or self.tables) or self.db is not None
