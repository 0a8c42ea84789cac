"""The rules that look inside literals. Values must be exact, so `rl.literals` works them out, on the executors."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from typing import Any

from surnia import model as m
from surnia.datatypes.datatype_map import DATATYPE_SPACE
from surnia.datatypes.lexical import SURELY_VALID
from surnia.model.expressions import STRING
from surnia.model.reason import Reason
from surnia.model.table import TermTable
from surnia.rl.literals import Literals
from surnia.rl.program import Program
from surnia.rl.spark.dictionary import interned
from surnia.rl.spark.tables import SparkTables

_CHECKED, _VALUE, _REASON = -1, -2, -3  # in the place of a predicate
_MOST_REASONS = 1000
_Found = tuple[int, int, str | None]  # a predicate, a literal, and its value or a reason


class SparkValueRules:
    def __init__(self, program: Program, tables: SparkTables) -> None:
        self._program, self._tables = program, tables
        self.reasons: dict[Reason, None] = {}
        self._has_values = False

    def check(self, facts: str) -> None:
        """An ill-typed literal is a reason wherever it stands. SQL clears the common spellings."""
        surely = " ".join(rf"WHEN '{kind}' THEN text RLIKE r'\A(?:{p})\z'" for kind, p in SURELY_VALID.items())
        known = ", ".join(f"'{kind}'" for kind in DATATYPE_SPACE if kind != STRING.iri)
        doubtful = f"kind IN ({known}) AND NOT CASE kind {surely} ELSE false END"
        query = f"SELECT {_CHECKED} AS p, id, kind, text FROM nodes WHERE {doubtful} AND id IN (SELECT o FROM {facts})"
        if self._tables.run(f"SELECT 1 FROM nodes WHERE {doubtful} LIMIT 1"):
            self._examine(query)

    def derivations(self, changed: set[int]) -> list[str]:
        """Queries for the rows that follow from `delta`."""
        own, tables = self._program.internal, self._tables
        if not (asked := changed & {own.compared, *self._program.tested}):
            return []
        self._examine(f"SELECT p, id, kind, text FROM delta JOIN nodes ON id = s WHERE {tables.among('p', asked)}")
        queries = ["SELECT p, s, s AS o FROM examined WHERE p >= 0"]
        if own.compared in asked:
            # The literal that stands for a value stays the one that was first met.
            valued = f"(SELECT s, note FROM examined WHERE p = {_VALUE})"
            unseen = " ANTI JOIN firsts USING (note)" if self._has_values else ""
            fresh = f"SELECT note, min(s) AS o FROM {valued}{unseen} GROUP BY note"
            tables.replace("firsts", f"{fresh} UNION ALL SELECT * FROM firsts" if self._has_values else fresh)
            self._has_values = True
            queries.append(f"SELECT {own.value} AS p, s, o FROM {valued} JOIN firsts USING (note)")
        return queries

    def _examine(self, literals: str) -> None:
        program, spark = self._program, self._tables.spark
        term = program.table.term
        ranges = {predicate: {each: term(each) for each in tested} for predicate, tested in program.tested.items()}
        definitions = [(term(name), term(meaning)) for name, meaning in program.definitions.items()]
        work = partial(_examined, ranges, definitions, program.internal.compared, program.internal.opaque)
        found = spark.session.createDataFrame(
            spark.frame(literals).rdd.mapPartitions(work), "p long, s long, note string"
        )
        self._tables.show("examined", spark.settled(found))
        causes = f"SELECT DISTINCT note FROM examined WHERE p = {_REASON} ORDER BY note LIMIT {_MOST_REASONS}"
        for (note,) in self._tables.run(causes):
            cause, _, detail = note.partition("\n")
            self.reasons[Reason(cause, detail=detail)] = None


def _examined(
    ranges: dict[int, dict[int, m.Term]],
    definitions: list[tuple[m.Term, m.Term]],
    compared: int,
    opaque: int,
    rows: Iterable[Any],
) -> Iterator[_Found]:
    """For rows of a predicate and a literal's id, kind and text. It runs on an executor."""
    rest = iter(rows)
    for batch in iter(lambda: list(islice(rest, 50_000)), []):
        table = TermTable()
        literals = Literals(table, {table.intern(name): table.intern(meaning) for name, meaning in definitions})
        for predicate in {row[0] for row in batch}:
            _, numbers, kinds, texts = zip(*(row for row in batch if row[0] == predicate), strict=True)
            own = interned(table, kinds, texts)
            number = dict(zip(own.tolist(), numbers, strict=True))
            if predicate == _CHECKED:
                literals.check(own)
            elif predicate == compared:
                for literal, given in number.items():
                    value = literals.known_value(literal)
                    yield _VALUE, given, str(given) if value is None else repr(tuple(value))
                    yield from [(opaque, given, None)] if value is None else ()
            else:
                named = {table.intern(term): data_range for data_range, term in ranges[predicate].items()}
                yield from ((named[r], number[s], None) for r, s, _ in literals.memberships(own, named).tolist())
        yield from ((_REASON, 0, f"{reason.cause}\n{reason.detail}") for reason in literals.reasons())
