"""All triples of the mappings' default graph, with one scan of each table, however many assertions read it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from surnia.mappings.assertions import Assertion
from surnia.mappings.branches import Branch
from surnia.sparql.output import Output, kind_of, text_of
from surnia.sparql.translation import TRIPLE, Plan
from surnia.sql import scalars as s
from surnia.sql import terms as k
from surnia.sql import tree as t
from surnia.sql.database import Database
from surnia.sql.statements import Statement

_MOST_AT_ONCE = 64  # assertions; each row is paired with all their numbers


def triple_statements(assertions: Iterable[Assertion], database: Database) -> Iterator[Statement]:
    """Each gives the kinds and texts (sk, s, p, ok, o) of some triples, perhaps more than once."""
    groups: defaultdict[object, list[Assertion]] = defaultdict(list)
    for each in assertions:
        if not each.graph and not each.rows.is_impossible:
            groups[*each.rows.scans.items(), each.rows.conditions if each.rows.size > 1 else ()].append(each)
    for alike in groups.values():
        for start in range(0, len(alike), _MOST_AT_ONCE):
            yield _statement(alike[start : start + _MOST_AT_ONCE], database)


def _statement(alike: list[Assertion], database: Database) -> Statement:
    number = s.column("assertion", s.INTEGER)
    chosen = [(s.equal(number, s.integer(at)), each) for at, each in enumerate(alike)]
    shared = [c for c in alike[0].rows.conditions if all(c in each.rows.conditions for each in alike)]
    own = s.cases(
        [(test, s.all_of(c for c in each.rows.conditions if c not in shared)) for test, each in chosen], s.BOOLEAN
    )
    subject, predicate, target = values = [
        k.Value(tuple(getattr(each, place).provided(test) for test, each in chosen))
        for place in ("subject", "predicate", "object")
    ]
    numbers = t.Values((number,), tuple((at,) for at in range(len(alike))))
    rows = Branch(alike[0].rows.scans, [*shared, own], dict(zip(TRIPLE, values, strict=True)), (numbers,))
    cells = [kind_of(subject), text_of(subject), text_of(predicate), kind_of(target), text_of(target)]
    return Output(database, Plan("SELECT", (), rows.solutions())).select(cells, ["sk", "s", "p", "ok", "o"])
