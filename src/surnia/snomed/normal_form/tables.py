"""Relationships as users get them: as tuples, as frames, and as lines of text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from surnia.model.arrays import Ids, Mask, Numbers
from surnia.model.arrays import rows as matrix
from surnia.model.table import TermTable
from surnia.results.columns import Columns, Tabular, texts
from surnia.snomed.normal_form.rows import Rows

_BATCH = 50_000  # rows
_COLUMNS = ("id", "active", "sourceId", "destinationId", "value", "relationshipGroup", "typeId")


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
        for batch in self._batches():
            columns = (column.tolist() for column in self.rows.at(batch))
            for source, type, target, group, id, active in zip(*columns, strict=True):
                destination, value = (None, self.spellings[~target]) if target < 0 else (target, None)
                yield Relationship(id or None, active, source, destination, value, group, type)

    def __repr__(self) -> str:
        return f"<Relationships, {len(self):,} rows>"

    def of(self, concept: int | str) -> list[Relationship]:
        """Those whose source has this identifier."""
        return list(Relationships(self.rows.at(self.rows.source == int(concept)), self.spellings))

    def columns(self) -> Columns:
        cells = self._cells(self.rows)
        columns = {name: texts(each or None for each in known)[which] for name, (known, which) in cells.items()}
        return columns | {"active": self.rows.active.copy(), "relationshipGroup": self.rows.group.copy()}

    def lines(
        self, layout: Sequence[str] = _COLUMNS, end: str = "\n", wanted: Mask | None = None, **constants: object
    ) -> Iterator[bytes]:
        """For Surnia's own use: tab-separated, with a header. Columns after the first may be `constants`, or empty."""
        following, text = {}, end  # for each column of the rows, all that stands between it and the next
        for name in reversed(layout):
            if name in _COLUMNS:
                following[name], text = text, "\t"
            else:
                text = f"\t{constants.get(name, '')}{text}"
        yield ("\t".join(layout) + end).encode()
        for batch in self._batches():
            rows = self.rows.at(batch) if wanted is None else self.rows.at(batch).at(wanted[batch])
            table, cells, parts = TermTable(), self._cells(rows), []
            for name, text in reversed(following.items()):
                parts.append(table.texts([each + text for each in cells[name].known])[cells[name].which])
            yield table.concatenate(matrix(*parts).ravel())

    def _batches(self) -> Iterator[slice]:
        return (slice(start, start + _BATCH) for start in range(0, len(self), _BATCH))

    def _cells(self, rows: Rows) -> dict[str, _Cells]:
        targets, which = np.unique(rows.target, return_inverse=True)
        values = [self.spellings[~each] for each in targets[targets < 0].tolist()]
        destinations = list(map(str, targets[len(values) :].tolist()))
        cells = (
            _numerals(rows.id),
            _Cells(["0", "1"], rows.active.astype(np.int32)),
            _numerals(rows.source),
            _Cells([""] * len(values) + destinations, which),
            _Cells([*values, ""], np.minimum(which, len(values))),
            _numerals(rows.group, zero="0"),
            _numerals(rows.type),
        )
        return dict(zip(_COLUMNS, cells, strict=True))


class _Cells(NamedTuple):
    known: list[str]
    which: Ids | Numbers  # of those each row has


def _numerals(column: Ids | Numbers, zero: str = "") -> _Cells:
    numbers, which = np.unique(column, return_inverse=True)
    return _Cells([str(each) if each else zero for each in numbers.tolist()], which)
