"""All triples of the mappings' default graph, with one scan of each table, however many assertions read it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from surnia import model as m
from surnia.mappings.assertions import Assertion
from surnia.mappings.branches import Branch
from surnia.model.arrays import Ids, ids, rows, stacked
from surnia.model.table import TermTable
from surnia.sparql.algebra import Variable
from surnia.sparql.output import Output, text_of
from surnia.sparql.translation import Plan
from surnia.sql import scalars
from surnia.sql.constants import BLANK, IRI
from surnia.sql.database import Database, own_name
from surnia.sql.duckdb.database import DuckDb
from surnia.sql.statements import Statement
from surnia.sql.terms import Term, Value

NAME = "the mapped tables"

_MOST_AT_ONCE = 64  # assertions, each of which may bring three columns


class Selection(NamedTuple):
    """The terms that some assertions make of each row. One that several share, such as a subject, is made once."""

    statement: Statement  # has the column `c{n}` for each term n that is no constant
    terms: list[tuple[str, str | None]]  # the kind of each, and the text of a constant
    triples: list[list[int]]  # each of three terms. It is made of the rows in which its object is not NULL


def mapped_triples(assertions: Iterable[Assertion], database: Database, table: TermTable) -> Ids:
    """Rows (s, p, o) of the texts of IRIs, anonymous individuals and literals. Some may be repeated."""
    found, scope = [], f"-tables-{len(table)}"  # which keeps the blank nodes apart from all that the table has

    def nodes(kind: str, texts: Sequence[str]) -> Ids:
        return nodes_of_kind(table, kind, [f"m{text}{scope}" for text in texts] if kind == BLANK else texts)

    with database.monitor.phase("mapping"):
        for statement, terms, triples in selections(assertions, database):
            places = [place for place, (_, text) in enumerate(terms) if text is None]
            cells = _encoded(database, statement, places)
            if not cells or not len(cells[0]):
                continue
            numbers, *fetched = cells
            columns = {at: nodes(kind, [text]) for at, (kind, text) in enumerate(terms) if text is not None}
            for place, firsts, texts in zip(places, fetched[::2], fetched[1::2], strict=True):
                by_row, is_first = np.full(len(numbers) + 1, -1, dtype=np.int32), firsts == numbers
                by_row[numbers[is_first]] = nodes(terms[place][0], texts[is_first].tolist())
                columns[place] = by_row[firsts]
            for triple in triples:
                made = rows(*(columns[place] for place in triple))
                found.append(made if made[:, 2].min() >= 0 else made[made[:, 2] >= 0])
    return stacked(*found)


def nodes_of_kind(table: TermTable, kind: str, texts: Sequence[str]) -> Ids:
    if kind in (IRI, BLANK):
        return table.texts(texts) if kind == IRI else table.make_all(m.AnonymousIndividual, table.texts(texts))
    datatype, language = (-1, kind[1:]) if kind[0] == "@" else (table.named(m.Datatype, kind), "")
    return ids([table.literal(text, datatype, language) for text in texts])


def selections(assertions: Iterable[Assertion], database: Database) -> Iterator[Selection]:
    groups: defaultdict[object, list[Assertion]] = defaultdict(list)
    for each in assertions:
        if not each.graph and not each.rows.is_impossible:
            groups[*each.rows.scans.items(), each.rows.conditions if each.rows.size > 1 else ()].append(each)
    for alike in groups.values():
        for start in range(0, len(alike), _MOST_AT_ONCE):
            yield _selection(alike[start : start + _MOST_AT_ONCE], database)


def _selection(alike: list[Assertion], database: Database) -> Selection:
    shared = [c for c in alike[0].rows.conditions if all(c in each.rows.conditions for each in alike)]
    uses: dict[Term, list[scalars.Scalar]] = {}  # a term is made only where it is needed, since that may fail
    triples = []
    for each in alike:
        own = scalars.all_of(c for c in each.rows.conditions if c not in shared)
        triple = each.subject, each.predicate, each.object.provided(own)
        for term in triple:
            uses.setdefault(term, []).append(own if term.arguments else scalars.TRUE)
        triples.append(list(map(list(uses).index, triple)))
    values = {
        Variable(f"c{place}"): Value((term.provided(scalars.any_of(conditions)),))
        for place, (term, conditions) in enumerate(uses.items())
    }
    texts = {name.name: text_of(value) for name, value in values.items()}
    constants = [each.value if isinstance(each, scalars.Const) else None for each in texts.values()]
    cells = {name: cell for (name, cell), text in zip(texts.items(), constants, strict=True) if text is None}
    plan = Plan("SELECT", (), Branch(alike[0].rows.scans, shared, values).solutions())
    statement = Output(database, plan).select(list(cells.values()), list(cells))
    return Selection(
        statement, [(t.kind, c if c is None else str(c)) for t, c in zip(uses, constants, strict=True)], triples
    )


def are_at_most(count: int, assertions: Iterable[Assertion], database: Database) -> bool:
    """Whether `mapped_triples` would read so few rows. No more than that are counted."""
    for statement, _, _ in selections(assertions, database):
        text = f"SELECT count(*) FROM (SELECT 1 AS one FROM ({statement.text}) selected LIMIT {count + 1}) counted"
        if (count := count - database.fetch(*statement._replace(text=text))[0][0]) < 0:
            return False
    return True


def _encoded(database: Database, statement: Statement, places: list[int]) -> list[Any]:
    """The columns of `_encoding`. Spark cannot keep the numbers of a subquery's rows, so there they are given here."""
    if database.dialect.name != "Spark":
        return _columns(database, statement._replace(text=_encoding(statement.text, places)))
    fetched = database.fetch(*statement)
    found: list[Any] = [np.arange(1, len(fetched) + 1, dtype=np.int32)]
    for at in range(len(places)):
        texts, firsts = [row[at] for row in fetched], {None: 0}
        found += [ids([firsts.setdefault(text, n) for n, text in enumerate(texts, 1)]), np.array(texts, dtype=object)]
    return found


def _encoding(query: str, places: list[int]) -> str:
    """Each row's number; and for each cell, that of the first row with its text (0 for NULL), and there the text."""
    own = own_name("rows")
    cells = "".join(f", coalesce(d{at}.n, 0), CASE WHEN d{at}.n = t.n THEN t.c{at} END" for at in places)
    firsts = "".join(
        f" LEFT JOIN (SELECT c{at}, min(n) AS n FROM {own} GROUP BY c{at}) d{at} ON d{at}.c{at} = t.c{at}"
        for at in places
    )
    numbered = f"SELECT row_number() OVER () AS n, * FROM ({query}) selected"
    return f"WITH {own} AS MATERIALIZED ({numbered}) SELECT t.n{cells} FROM {own} t{firsts} ORDER BY t.n"


def _columns(database: Database, statement: Statement) -> list[Any]:
    if isinstance(database, DuckDb):
        with database.running(*statement) as cursor:
            return list(map(np.ma.getdata, cursor.fetchnumpy().values()))
    return [
        np.array(each, dtype=object if at and not at % 2 else np.int32)
        for at, each in enumerate(zip(*database.fetch(*statement), strict=True))
    ]
