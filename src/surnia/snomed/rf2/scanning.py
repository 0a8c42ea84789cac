"""Gives a column of OWL expressions to the scanner of functional syntax, as one text with a line for each row."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from surnia.errors import InputError
from surnia.formats import functional
from surnia.formats.source import Source
from surnia.model.arrays import Ids, ids, joined
from surnia.model.reason import Reason
from surnia.model.store import Document
from surnia.model.table import TermTable
from surnia.snomed.rf2.reading import Origins
from surnia.snomed.rf2.release import Release


class Scanner(NamedTuple):
    release: Release
    table: TermTable
    prefixes: Mapping[str, str]

    def documents(self, name: str, query: str) -> list[Document]:
        """One for each file of a table. The query gives (_row, axiom)."""
        with self.release.database.executing(f"""
            SELECT list(_row::INTEGER) AS rows, encode(string_agg(axiom, chr(10) ORDER BY _row) || chr(10)) AS text
            FROM ({query}) GROUP BY _row >> 11 ORDER BY _row >> 11""") as result:
            parts = result.fetchnumpy()
        rows, origins = np.sort(joined(*parts["rows"])), self.release.origins(name)
        if not len(rows):
            return []
        text = b"".join([self._opening, *parts.pop("text"), b")"])
        try:
            scanned = self._scan(text, len(rows))
        except InputError:
            raise self._first_error(text.split(b"\n")[1:-1], rows, origins) from None
        return list(self._by_file(scanned, rows, origins))

    @property
    def _opening(self) -> bytes:
        return "".join([*(f"Prefix({name}:=<{iri}>)" for name, iri in self.prefixes.items()), "Ontology(\n"]).encode()

    def _scan(self, text: bytes, count: int) -> Document:
        """Each row must be one axiom, or else a fault in one could hide in the next."""
        document = functional.read(Source("", text), self.table, self.release.monitor).document
        assert document.lines is not None
        found = np.bincount(document.lines, minlength=count + 2)[2:]
        dropped = ids([each.line or 0 for each in (*document.warnings, *document.reasons)]) - 2
        found[dropped] = np.maximum(found[dropped], 1)
        if (found != 1).any():
            raise InputError("the expression is not one axiom")
        return document

    def _first_error(self, texts: list[bytes], rows: Ids, origins: Origins) -> InputError:
        """By halving: the scanner notices a missing parenthesis only in a later row."""

        def error_in(start: int, end: int) -> InputError | None:
            try:
                self._scan(b"".join([self._opening, b"\n".join(texts[start:end]), b"\n)"]), end - start)
            except InputError as error:
                return error
            return None

        start, end = 0, len(texts)
        while end - start > 1:
            middle = (start + end) // 2
            start, end = (start, middle) if error_in(start, middle) else (middle, end)
        error, place = error_in(start, end), origins.reason("", rows.item(start))
        assert error
        if missing := texts[start].count(b"(") - texts[start].count(b")") if b'"' not in texts[start] else 0:
            error = InputError(f"the expression has {'too few' if missing > 0 else 'too many'} closing parentheses")
        cause = error.cause.replace("the file ends", "the expression ends")
        return InputError(cause, place.file or self.release.paths[0], place.line, hint=error.hint)

    def _by_file(self, scanned: Document, rows: Ids, origins: Origins) -> Iterator[Document]:
        def placed(notes: tuple[Reason, ...]) -> tuple[Reason, ...]:
            return tuple(origins.reason(each.cause, rows.item((each.line or 2) - 2), each.detail) for each in notes)

        assert scanned.lines is not None
        warnings, reasons, departures = map(placed, (scanned.warnings, scanned.reasons, scanned.departures))
        if warnings or reasons:
            yield Document(self.release.paths[0], warnings=warnings, reasons=reasons, departures=departures)
        if not origins.files:
            yield Document(self.release.paths[0], "rf2", scanned.axioms)
        own = rows[scanned.lines - 2]
        numbers = origins.file_numbers(own)
        for number, file in enumerate(origins.files):
            if (kept := numbers == number).any():
                yield Document(file.entry.name, "rf2", scanned.axioms[kept], origins.lines[own[kept]])
