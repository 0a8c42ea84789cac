"""Finds the rows from which a mapping assertion makes its triples."""

from __future__ import annotations

from collections.abc import Iterator

from surnia.mappings.assertions import Assertion
from surnia.mappings.branches import Branch, CodeTable
from surnia.model.mapped_row import MappedRow
from surnia.ql.type_sets import rows_of
from surnia.sparql.algebra import Variable
from surnia.sql import terms as rdf
from surnia.sql import tree
from surnia.sql.constants import BLANK, IRI, Constant
from surnia.sql.database import Database
from surnia.sql.scalars import TEXT, Column


def origins(
    database: Database, assertion: Assertion, rows: Branch, limit: int
) -> Iterator[tuple[list[str], MappedRow]]:
    """For some of the rows, the texts of the triple; and the row, by its key and the columns that are used."""
    terms = (assertion.subject, assertion.predicate, assertion.object)
    used = tree.used(*(each for term in terms for each in term.arguments), *assertion.rows.conditions)
    keys = [
        Column(number, name, table.types[name])
        for number, table in assertion.rows.scans.items()
        for name in sorted(min(table.keys, key=len, default=()))
        if name in table.types
    ]
    scans = {number: table for number, table in rows.scans.items() if not isinstance(table, CodeTable)}
    columns = [each for each in dict.fromkeys([*sorted(used), *keys]) if each.number in scans]
    texts = [*(term.text for term in terms), *(rdf.cast(column, TEXT) for column in columns)]
    values = {Variable(f"c{at}"): rdf.value_of(rdf.Term(rdf.STRING, (text,))) for at, text in enumerate(texts)}
    tables = " and ".join(database.origins.get(e.name[-1].lower(), ".".join(e.name)) for e in scans.values())
    names = [column.name for column in columns]
    names = [f"{name} ({at + 1})" if name in names[:at] else name for at, name in enumerate(names)]
    for row in rows_of(database, Branch(rows.scans, rows.conditions, values).solutions(), list(values), limit):
        cells = [cell.text if cell else None for cell in row]
        triple = [text for text in cells[:3] if text is not None]
        if len(triple) == len(terms):
            yield triple, MappedRow(assertion.name, tables, dict(zip(names, cells[3:], strict=True)))


def name_of(individual: Constant) -> str:
    """Its IRI, or `_:` and the label of a blank node."""
    return individual.text if individual.kind == IRI else f"_:{individual.text}"


def individual_named(name: str) -> Constant:
    return Constant(BLANK, name[2:]) if name.startswith("_:") else Constant(IRI, name)
