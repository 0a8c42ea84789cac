"""The distinct cells that go into one term of an assertion. There may be millions, so they come as columns."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from surnia.mappings.assertions import Assertion
from surnia.mappings.branches import Branch
from surnia.mappings.templates import whole_cell
from surnia.sparql.algebra import Variable
from surnia.sparql.output import Output
from surnia.sparql.solutions import Solutions
from surnia.sparql.translation import Plan
from surnia.sql import forms, tree
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.database import Database
from surnia.sql.terms import Term


class Codes(NamedTuple):
    cells: Sequence[str] = ()
    iris: Sequence[str] = ()
    rows: Sequence[int] = ()  # how many have each


def distinct_codes(database: Database, rows: Branch, term: Term) -> Codes:
    """Each with the IRI that the mapping makes of it by itself, in any order."""
    if rows.is_impossible:
        return Codes()
    cell, iri = whole_cell(term) or (rdf.lexical(raw_code(term)), term.text)
    size = sql.column("rows", sql.INTEGER)
    node = Branch(rows.scans, rows.conditions, {Variable("code"): rdf.value_of(term)}).solutions().node
    groups = tree.Group(node, tuple(sorted(tree.used(iri))), (size,), (sql.call("count_rows", size.type),))
    return Codes(*_columns(database, groups, [cell, iri, size]))


def raw_code(term: Term) -> sql.Scalar:
    """What tells a term's IRI, and is quickest to compare: the column itself, where that will do."""
    if whole := whole_cell(term):
        cell = whole[0]
        return cell.arguments[0] if isinstance(cell, sql.Call) and cell.operator == "integer_text" else cell
    return term.arguments[0] if term.form.types in ((sql.TEXT,), (sql.INTEGER,)) else term.text


def is_one_of(term: Term, iris: Iterable[str]) -> sql.Scalar:
    if not term.arguments:
        return sql.TRUE if term.texts[0] in iris else sql.FALSE
    raw, values = raw_code(term), list[str | int](sorted(iris))
    if whole := whole_cell(term):
        raw = whole[1]
    elif term.arguments == (raw,):
        values = [found[0] for iri in values if (found := forms.split(term.form, str(iri)))]
        values = [value for value in values if isinstance(value, str) or not abs(value) >> 63]
    return sql.listed(raw, values)


def iris_in(database: Database, rows: Branch, term: Term) -> set[str]:
    if term.arguments:
        return set(distinct_codes(database, rows, term).iris)
    return set() if rows.is_impossible else {term.texts[0]}


def has_more_rows(database: Database, rows: Branch, most: int) -> bool:
    if rows.is_impossible:
        return False
    return bool(_columns(database, tree.Slice(rows.solutions().node, (), 1, most), [sql.integer(1)])[0])


def inclusions_below(database: Database, inclusions: list[Assertion], classes: set[str]) -> list[Assertion]:
    """Only the rows that lead up to one of some classes.

    The others change nothing about those: a model stays one if every class that does not lead up to any has everything.
    """
    reached, last = set(classes), classes
    while last:
        below = (iris_in(database, e.rows.where(is_one_of(e.object, last)), e.subject) for e in inclusions)
        last = set[str]().union(*below) - reached
        reached |= last
    return [each._replace(rows=each.rows.where(is_one_of(each.object, reached))) for each in inclusions]


def _columns(database: Database, node: tree.Node, scalars: Sequence[sql.Scalar]) -> list[list[Any]]:
    columns: list[list[Any]] = [[] for _ in scalars]
    for batch in database.batches(*Output(database, Plan("SELECT", (), Solutions(node, {}))).select(scalars)):
        for at, column in enumerate(columns):
            column += [row[at] for row in batch]
    return columns
