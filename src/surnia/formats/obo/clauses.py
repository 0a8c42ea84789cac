"""An OBO file as columns of integers, and its clauses (the `tag: value` lines) in batches of one tag."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from surnia.errors import InputError
from surnia.formats import _obo
from surnia.formats.obo.tags import FORMS
from surnia.formats.source import Source
from surnia.model.arrays import Ids, Lists, Mask, ids, ranges, where
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor

ABSENT = -1


class Columns(NamedTuple):
    """What the scanner found. Kinds, values, xrefs and qualifiers are texts in the table. Stanza 0 is the header."""

    stanza_kinds: Ids
    stanza_lines: Ids
    keys: Ids
    stanzas: Ids
    lines: Ids
    value_starts: Ids
    values: Ids
    xref_starts: Ids
    xrefs: Ids
    qualifier_starts: Ids
    qualifier_names: Ids
    qualifier_values: Ids


class Scan:
    """The clauses of one file, by kind of stanza and tag."""

    def __init__(self, source: Source, table: TermTable, monitor: Monitor) -> None:
        with source.scanning():
            keys, columns = _obo.scan(source.data, table, FORMS, monitor)
        self.source, self.table, self.columns = source, table, Columns(*columns)
        by_key = Lists.grouped(self.columns.keys, np.arange(len(self.columns.keys), dtype=np.int32), len(keys))
        self._batches = {key: Clauses(self, key[1], by_key.of(number)) for number, key in enumerate(keys)}

    def clauses(self, kind: str, tag: str) -> Clauses:
        return self._batches.get((kind, tag)) or Clauses(self, tag, ids())

    def batches(self, kind: str) -> list[Clauses]:
        return [batch for (its_kind, _), batch in self._batches.items() if its_kind == kind]

    def error(self, line: int, cause: str, hint: str | None = None) -> InputError:
        data = self.source.data
        if line > data.count(b"\n"):
            hint = "the file ends in the middle of this line; is it truncated?"
        return InputError(cause, self.source.name, line, hint=hint)


class Clauses:
    """Some clauses with one tag. Every column has an entry for each of them."""

    def __init__(self, scan: Scan, tag: str, rows: Ids) -> None:
        self.scan, self.tag, self.rows = scan, tag, rows

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, chosen: Mask | Ids) -> Clauses:
        return Clauses(self.scan, self.tag, self.rows[chosen])

    @property
    def lines(self) -> Ids:
        return self.scan.columns.lines[self.rows]

    @property
    def stanzas(self) -> Ids:
        return self.scan.columns.stanzas[self.rows]

    @property
    def counts(self) -> Ids:
        """How many values each has."""
        starts = self.scan.columns.value_starts
        return starts[self.rows + 1] - starts[self.rows]

    def value(self, position: int = 0) -> Ids:
        """One of the values, which all must have."""
        columns = self.scan.columns
        return columns.values[columns.value_starts[self.rows] + position]

    def values(self) -> Ids:
        """All values, one clause after another."""
        columns = self.scan.columns
        return columns.values[ranges(columns.value_starts[self.rows], self.counts)]

    def strings(self, position: int = 0) -> list[str]:
        return self.scan.table.strings(self.value(position))

    def xrefs(self) -> tuple[Ids, Ids, Ids, Ids]:
        """Every listed xref: the position of its clause, and its text. Then every description: that of its xref, and
        its text."""
        columns = self.scan.columns
        owners, texts = Lists(columns.xref_starts, columns.xrefs).pairs(self.rows)
        descriptions = where(texts < 0)
        described = ids(descriptions - np.arange(1, len(descriptions) + 1))
        return np.delete(owners, descriptions), np.delete(texts, descriptions), described, ~texts[descriptions]

    def qualifiers(self) -> tuple[Ids, Ids, Ids]:
        """Every qualifier: the position of its clause, its name and its value."""
        columns = self.scan.columns
        owners, names = Lists(columns.qualifier_starts, columns.qualifier_names).pairs(self.rows)
        return owners, names, Lists(columns.qualifier_starts, columns.qualifier_values).pairs(self.rows)[1]

    def qualifier(self, name: str) -> Ids:
        """The first value of a qualifier, or ABSENT."""
        found, wanted = np.full(len(self), ABSENT, dtype=np.int32), self.scan.table.find_text(name)
        if wanted >= 0:
            owners, names, values = self.qualifiers()
            having, first = np.unique(owners[names == wanted], return_index=True)
            found[having] = values[names == wanted][first]
        return found

    def refuse(self, wrong: Mask, cause: str, hint: str | None = None) -> None:
        """Raise an error at the first of the clauses that are wrong, if any is."""
        if wrong.any():
            raise self.scan.error(int(self.lines[wrong][0]), cause, hint)

    def expecting(self, what: str, least: int = 1, most: int | None = None) -> Clauses:
        """The same clauses, now known to have the right number of values."""
        counts = self.counts
        self.refuse(counts < least, f"{self.tag} needs {what}")
        self.refuse(counts > (most or least), f"{self.tag} takes only {what}", "a comment begins with !")
        return self

    def truth(self) -> Mask:
        """The values of a Boolean tag."""
        spellings, which = np.unique(self.expecting("true or false").value(), return_inverse=True)
        words = [word.lower() for word in self.scan.table.strings(spellings)]
        wrong = np.array([word not in ("true", "false") for word in words], dtype=np.bool_)
        self.refuse(wrong[which], f"{self.tag} must be true or false")
        return np.array([word == "true" for word in words], dtype=np.bool_)[which]
