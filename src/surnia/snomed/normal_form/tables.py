"""Relationships as users get them: as tuples, as frames, and as lines of text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from surnia.model.arrays import Ids
from surnia.model.arrays import rows as matrix
from surnia.model.table import TermTable
from surnia.results.columns import Columns, Tabular, texts
from surnia.snomed.concepts import Numbers
from surnia.snomed.normal_form.rows import Rows

_BATCH = 20_000  # rows


class Relationship(NamedTuple):
    """A row of an RF2 relationship file. It has a `destination` or else a concrete `value`, such as "#2.5"."""

    id: int | None
    active: bool
    source: int
    destination: int | None
    value: str | None
    group: int
    type: int


class Relationships(Tabular):
    """Some rows. In frames and files the columns have the names that RF2 gives them, and identifiers are text."""

    def __init__(self, rows: Rows, spellings: Sequence[str]) -> None:
        self.rows, self.spellings = rows, spellings

    def __len__(self) -> int:
        return len(self.rows.source)

    def __iter__(self) -> Iterator[Relationship]:
        for start in range(0, len(self), _BATCH):
            batch = (column.tolist() for column in self.rows.at(slice(start, start + _BATCH)))
            for source, type, target, group, id, active in zip(*batch, strict=True):
                destination, value = (None, self.spellings[~target]) if target < 0 else (target, None)
                yield Relationship(id or None, active, source, destination, value, group, type)

    def __repr__(self) -> str:
        return f"<Relationships, {len(self):,} rows>"

    def of(self, concept: int | str) -> list[Relationship]:
        """Those whose source has this identifier."""
        return list(Relationships(self.rows.at(self.rows.source == int(concept)), self.spellings))

    def columns(self) -> Columns:
        columns = {name: texts(each or None for each in known)[which] for name, (known, which) in self._cells().items()}
        return columns | {"active": self.rows.active.copy(), "relationshipGroup": self.rows.group.copy()}

    def lines(self, layout: Sequence[str] = (), end: str = "\n", **constants: object) -> Iterator[bytes]:
        """For Surnia's own use: tab-separated, with a header. Other columns are `constants`, or empty.

        The first column is one of the rows'. Each of those is stored with all that follows it up to the next.
        """
        table, cells, parts = TermTable(), self._cells(), list[Ids]()
        layout, following = layout or list(cells), end
        for name in reversed(layout):
            if name in cells:
                known, which = cells[name]
                parts.insert(0, table.texts([each + following for each in known])[which])
                following = "\t"
            else:
                following = f"\t{constants.get(name, '')}{following}"
        yield ("\t".join(layout) + end).encode()
        for start in range(0, len(self), _BATCH):
            yield table.concatenate(matrix(*(part[start : start + _BATCH] for part in parts)).ravel())

    def _cells(self) -> dict[str, _Cells]:
        source, type, target, group, id, active = self.rows
        return {
            "id": _numerals(id),
            "active": _Cells(["0", "1"], active.astype(np.int32)),
            "sourceId": _numerals(source),
            "destinationId": _numerals(target),
            "value": _Cells([*self.spellings, ""], np.maximum(~target, -1)),
            "relationshipGroup": _numerals(group, least=0),
            "typeId": _numerals(type),
        }


class _Cells(NamedTuple):
    known: list[str]
    which: Ids | Numbers  # of those each row has


def _numerals(column: Ids | Numbers, least: int = 1) -> _Cells:
    """A number below the least is an empty cell."""
    numbers, which = np.unique(column, return_inverse=True)
    first = int(numbers.searchsorted(least))
    return _Cells([""] * first + list(map(str, numbers[first:].tolist())), which)
