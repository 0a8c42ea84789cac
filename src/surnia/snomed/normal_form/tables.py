"""Relationships as users get them: as tuples, as frames, and as lines of text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from surnia.model.arrays import Ids, distinct, ids
from surnia.model.arrays import rows as matrix
from surnia.model.table import TermTable
from surnia.results.columns import Columns, Tabular, strings
from surnia.snomed.normal_form.rows import Numbers, Rows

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
        texts = TermTable()
        columns = {name: strings(texts, cells) for name, cells in self._cells(texts).items()}
        return columns | {"active": self.rows.active.copy(), "relationshipGroup": self.rows.group.copy()}

    def lines(self, layout: Sequence[str] = (), end: str = "\n", **constants: object) -> Iterator[bytes]:
        """For Surnia's own use: tab-separated, with a header. Other columns are `constants`, or empty."""
        texts = TermTable()
        cells, between, parts = self._cells(texts), "", list[Ids]()
        layout = layout or list(cells)
        for name in layout:
            if name in cells:
                parts += [ids([texts.text(between)]), ids(np.where(cells[name] < 0, texts.text(""), cells[name]))]
                between = "\t"
            else:
                between += f"{constants.get(name, '')}\t"
        parts.append(ids([texts.text(between[:-1] + end)]))
        yield ("\t".join(layout) + end).encode()
        for start in range(0, len(self), _BATCH):
            batch = (part[start : start + _BATCH] if number % 2 else part for number, part in enumerate(parts))
            yield texts.concatenate(matrix(*batch).ravel())

    def _cells(self, texts: TermTable) -> dict[str, Ids]:
        """A text for each cell, or -1 where it is empty."""

        def numerals(column: Ids | Numbers, least: int = 1) -> Ids:
            column = np.maximum(column, least - 1)
            numbers = distinct(column)  # type: ignore[arg-type]
            found = np.where(numbers < least, -1, texts.texts(map(str, numbers.tolist())))
            return ids(found[numbers.searchsorted(column)])

        source, type, target, group, id, active = self.rows
        return {
            "id": numerals(id),
            "active": texts.texts(["0", "1"])[active.view(np.uint8)],
            "sourceId": numerals(source),
            "destinationId": numerals(target),
            "value": ids([*texts.texts(self.spellings), -1])[np.maximum(~target, -1)],
            "relationshipGroup": numerals(group, 0),
            "typeId": numerals(type),
        }
