"""The answer to an expression constraint."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from surnia.results.columns import Column, Columns, Tabular, texts
from surnia.results.result import Provenance, Result
from surnia.results.tsv import tab_separated
from surnia.results.wording import counted


class EclResult(Result, Tabular):
    """Concepts in the order of their ids, with their preferred terms. Iterating gives the ids.

    If the expression selects fields of reference sets, there is a row for each member, and the first field is the id.
    """

    def __init__(self, columns: Columns, provenance: Provenance, warnings: Sequence[str]) -> None:
        for each in columns.values():
            each.flags.writeable = False  # an Arrow table shares its memory
        self._columns, self.provenance, self.warnings = columns, provenance, tuple(warnings)

    def __len__(self) -> int:
        return len(self._first)

    def __iter__(self) -> Iterator[Any]:
        yield from self._first.tolist()

    def __contains__(self, concept: object) -> bool:
        return str(concept) in self._spelled

    def __repr__(self) -> str:
        return self._described(f"of {counted(len(self), 'concept' if 'id' in self._columns else 'member')}")

    def _repr_html_(self) -> str:
        from surnia.results import notebook

        first = zip(*(each[: notebook.ROWS + 1].tolist() for each in self._columns.values()), strict=True)
        return notebook.table(self, counted(len(self), "answer"), self.names, first)

    @property
    def names(self) -> list[str]:
        """Of the columns: id and term; or the selected fields, and the term of the first if that holds concepts."""
        return list(self._columns)

    def rows(self) -> list[tuple[Any, ...]]:
        """A tuple for each answer, with None for a term or a field that is missing."""
        return list(zip(*(each.tolist() for each in self._columns.values()), strict=True))

    def as_json(self) -> dict[str, Any]:
        """For Surnia's own use: what the command writes as JSON."""
        names, cells = self.names, (each.tolist() for each in self.columns().values())
        answers = [dict(zip(names, row, strict=True)) for row in zip(*cells, strict=True)]
        return {"warnings": list(self.warnings), "count": len(self), "answers": answers}

    def columns(self) -> Columns:
        """Ids are text, as in the other tables, so that they join those and no tool rounds one of 18 digits."""
        return {name: texts(map(str, c.tolist())) if c.dtype == "int64" else c for name, c in self._columns.items()}

    def lines(self) -> Iterator[bytes]:
        """For Surnia's own use: tab-separated, with a header."""
        return tab_separated(self._columns)

    @property
    def _first(self) -> Column:
        return next(iter(self._columns.values()))

    @cached_property
    def _spelled(self) -> frozenset[str]:
        return frozenset(map(str, self))
