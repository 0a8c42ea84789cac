"""Gives a column of axioms in functional syntax to the scanner, as texts with a line for each row."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from surnia.errors import InputError
from surnia.formats import functional
from surnia.formats.source import Source
from surnia.model.arrays import Ids, ids, joined
from surnia.model.reason import Reason
from surnia.model.store import Document
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor
from surnia.snomed.rf2.cells import SPREADSHEET
from surnia.snomed.rf2.reading import Origins
from surnia.snomed.rf2.release import Release

# DuckDB copies a text several times on its way out. With small ones it uses the same memory again, which is faster.
_BATCH = 1 << 15


class _Batch(NamedTuple):
    rows: Ids
    text: bytes


class Scanner(NamedTuple):
    release: Release
    table: TermTable
    prefixes: Mapping[str, str]

    def documents(self, name: str, query: str) -> list[Document]:
        """One for each file of a table. The query gives (_row, axiom), and is run for one range of rows at a time."""
        origins, notes = self.release.origins(name), Document(self.release.paths[0])
        axioms, rows = [], []
        for batch in self._batches(name, query):
            try:
                scanned = self._scan(batch.text, len(batch.rows))
            except InputError:
                raise self._first_error(batch, origins) from None
            assert scanned.lines is not None
            axioms.append(scanned.axioms)
            rows.append(batch.rows[scanned.lines - 2])
            notes = notes._replace(
                warnings=(*notes.warnings, *_placed(scanned.warnings, batch, origins)),
                reasons=(*notes.reasons, *_placed(scanned.reasons, batch, origins)),
            )
        found = list(self._by_file(joined(*axioms), joined(*rows), origins))
        departures = (*notes.reasons, *notes.warnings)
        return [*found, notes._replace(departures=departures)] if departures else found

    def _batches(self, name: str, query: str) -> Iterator[_Batch]:
        """The next is made while one is scanned."""

        def batch(start: int) -> _Batch:
            with self.release.database.cursor() as cursor:
                parts = cursor.execute(f"""
                    SELECT list(_row::INTEGER) AS rows, encode(string_agg(axiom, chr(10) ORDER BY _row)) AS text
                    FROM ({query}) WHERE _row >= {start} AND _row < {start + _BATCH}
                    HAVING count(*) > 0""").fetchnumpy()
            return _Batch(np.sort(joined(*parts["rows"])), self._enclosed(*parts["text"]))

        ((last,),) = self.release.database.execute(f"SELECT coalesce(max(_row), -1) FROM {self.release.table(name)}")
        with ThreadPoolExecutor(1) as thread:
            coming = thread.submit(batch, 0)
            for start in range(_BATCH, last + 1 + _BATCH, _BATCH):
                ready = coming.result()
                coming = thread.submit(batch, start) if start <= last else coming
                self.release.monitor(start - _BATCH, last + 1)
                if len(ready.rows):
                    yield ready

    def _enclosed(self, axioms: bytes = b"") -> bytes:
        prefixes = "".join(f"Prefix({name}:=<{iri}>)" for name, iri in self.prefixes.items())
        return b"".join([prefixes.encode(), b"Ontology(\n", axioms, b"\n)"])

    def _scan(self, text: bytes, count: int) -> Document:
        """Each row must be one axiom, or else a fault in one could hide in the next."""
        document = functional.read(Source("", text), self.table, Monitor(self.release.monitor.limits)).document
        assert document.lines is not None
        found = np.bincount(document.lines, minlength=count + 2)[2:]
        dropped = ids([each.line or 0 for each in (*document.warnings, *document.reasons)]) - 2
        found[dropped] = np.maximum(found[dropped], 1)
        if (found != 1).any():
            raise InputError("the expression is not one axiom")
        return document

    def _first_error(self, batch: _Batch, origins: Origins) -> InputError:
        """By halving: the scanner notices a missing parenthesis only in a later row."""

        def error_in(start: int, end: int) -> InputError | None:
            try:
                self._scan(self._enclosed(b"\n".join(texts[start:end])), end - start)
            except InputError as error:
                return error
            return None

        texts, start, end = batch.text.split(b"\n")[1:-1], 0, len(batch.rows)
        while end - start > 1:
            middle = (start + end) // 2
            start, end = (start, middle) if error_in(start, middle) else (middle, end)
        error, place = error_in(start, end), origins.reason("", batch.rows.item(start))
        assert error
        if b'"' not in texts[start] and (missing := texts[start].count(b"(") - texts[start].count(b")")):
            error = InputError(f"the expression has {'too few' if missing > 0 else 'too many'} closing parentheses")
        elif texts[start].startswith(b'"'):
            error = InputError("the expression is in quotation marks, which are data in RF2", hint=SPREADSHEET)
        cause = error.cause.replace("the file ends", "the expression ends")
        return InputError(cause, place.file or self.release.paths[0], place.line, hint=error.hint)

    def _by_file(self, axioms: Ids, rows: Ids, origins: Origins) -> Iterator[Document]:
        if len(axioms) and not origins.files:
            yield Document(self.release.paths[0], "rf2", axioms)
        numbers = origins.file_numbers(rows)
        for number, file in enumerate(origins.files):
            if (kept := numbers == number).any():
                yield Document(file.entry.name, "rf2", axioms[kept], origins.lines[rows[kept]])


def _placed(notes: tuple[Reason, ...], batch: _Batch, origins: Origins) -> Iterator[Reason]:
    return (origins.reason(each.cause, batch.rows.item((each.line or 2) - 2), each.detail) for each in notes)
