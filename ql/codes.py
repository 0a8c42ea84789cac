"""Codes in a column: which of the ontology's classes a template can name, and by which values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from surnia.mappings.branches import Branch
from surnia.model.arrays import Mask, ids, mask_of, where
from surnia.ql.tbox import TBox
from surnia.sql import forms
from surnia.sql import scalars as sql
from surnia.sql.database import Database
from surnia.sql.terms import Term
from surnia.sql.tree import Table, Values


class Codes:
    def __init__(self, tbox: TBox, database: Database) -> None:
        self._tbox, self._database = tbox, database
        self._tables: dict[forms.Form, Table | None] = {}
        self._known: dict[forms.Form, dict[int, str | int | None]] = {}

    def among(self, term: Term, classes: Mask) -> sql.Scalar:
        """Whether the term is one of the classes: a semi-join, however many they are."""
        return sql.listed(_code(term), list(self._values(term, classes).values()))

    def lookup(self, term: Term) -> tuple[Branch, sql.Column] | None:
        """A join that gives the id of the class that the term is."""
        if term.form not in self._tables:
            values = self._values(term, self._tbox.is_class)
            columns = {"code": list(values.values()), "class": list(values)}
            self._tables[term.form] = self._database.store("codes", columns, ["code"]) if values else None  # type: ignore[arg-type]
        if (table := self._tables[term.form]) is None:
            return None
        number, code = sql.fresh_number(), _code(term)
        return Branch({number: table}, [sql.equal(code, sql.Column(number, "code", code.type))], {}), sql.Column(
            number, "class", sql.INTEGER
        )

    def pairs(self, term: Term, nodes: list[int], column: sql.Column, values: Sequence[str | int]) -> Branch | None:
        """A join that gives, in a column, each value that stands beside the class that the term is."""
        codes = self._values(term, mask_of(nodes, self._tbox.graph.size))
        rows = tuple([(codes[node], value) for node, value in zip(nodes, values, strict=True) if node in codes])
        code = sql.column("code", _code(term).type)
        return Branch({}, [sql.equal(_code(term), code)], {}, (Values((code, column), rows),)) if rows else None

    def _values(self, term: Term, classes: Mask) -> dict[int, str | int]:
        nodes, known = where(classes & self._tbox.is_class).tolist(), self._known.setdefault(term.form, {})
        if new := [node for node in nodes if node not in known]:
            known.update(zip(new, _spelled(term, self._tbox.table.strings(ids(new))), strict=True))
        return {node: value for node in nodes if (value := known[node]) is not None}


def _spelled(term: Term, iris: list[str]) -> Iterator[str | int | None]:
    """For each IRI, the code that gives it."""
    form, is_whole = term.form, not _is_one_column(term)
    prefix, start = form.prefix, len(form.texts[0])
    tail = None if is_whole or form.texts[1] else form.types[0]
    for iri in iris:
        if not iri.startswith(prefix):
            yield None
        elif is_whole:
            yield iri
        elif (code := iri[start:]).isalnum() and tail == sql.TEXT:  # as most codes are
            yield code
        elif tail == sql.INTEGER and code.isascii() and code.isdigit() and code[0] != "0" and len(code) < 19:
            yield int(code)
        elif (values := forms.split(form, iri)) and (isinstance(values[0], str) or abs(values[0]) < 1 << 63):
            yield values[0]
        else:
            yield None


def _is_one_column(term: Term) -> bool:
    return term.form.types in ((sql.TEXT,), (sql.INTEGER,))


def _code(term: Term) -> sql.Scalar:
    return term.arguments[0] if _is_one_column(term) else term.text
