"""The closure in DuckDB, within this process. Equalities, paths and literals are worked out on arrays."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from surnia import model as m
from surnia.model.arrays import Ids, distinct, ids, mask_of
from surnia.model.reason import Reason
from surnia.monitoring.monitor import Monitor
from surnia.rl import transitivity
from surnia.rl.clashes import Clash
from surnia.rl.equality import Equality
from surnia.rl.evaluation import Evaluation
from surnia.rl.program import Program
from surnia.rl.tables import Tables
from surnia.rl.triples import Page, Triples
from surnia.rl.value_rules import ValueRules

_MOST_ROUNDS = 12  # rounds of joins, after which they are taken to be following a long path


class Closure(Evaluation):
    tables: Tables

    def __init__(self, program: Program, monitor: Monitor) -> None:
        tables = Tables(monitor)
        super().__init__(program, tables, Equality(tables), monitor)
        self._values = ValueRules(program, tables, self._strata.testing, monitor)
        self._rounds, self._lately = 0, set[int]()  # with the predicates that changed in the last few

    def reasons(self) -> list[Reason]:
        return self._values.reasons(self.present)

    def rows(self, predicates: Iterable[int]) -> Ids:
        """The facts of some predicates, under every name of their individuals."""
        chosen, among = ids(list(self.present.intersection(map(int, predicates)))), self.tables.among
        binary = self.table.are(chosen, m.ObjectProperty, m.DataProperty)
        types, links = (f"SELECT * FROM facts WHERE {among('p', chosen[each].tolist())}" for each in (~binary, binary))
        return self.tables.fetch(f"{self.equality.expanded_types(types)} UNION ALL {self.equality.expanded(links)}")

    def facts_among(self, nodes: Ids) -> Ids:
        facts = self.tables.fetch(f"SELECT * FROM facts WHERE {self.tables.among('s', nodes.tolist())}")
        return ids(facts[mask_of(nodes, len(self.table))[facts[:, 2]] | self.table.are(facts[:, 2], m.Literal)])

    def triples(self, query: str) -> Triples:
        return _Snapshot(self, query)

    def _begin(self, parts: Iterable[Ids]) -> None:
        for part in parts:
            self.tables.insert("found", part)
            self._values.literals.check(distinct(self.table.only(part[:, 2], m.Literal)))

    def _derive(self, queries: list[str]) -> bool:
        found = self._values.derive(self.present, self._changed, self._older)
        self._rounds, self._lately = self._rounds + 1, self._lately | self._changed
        if not self._rounds % _MOST_ROUNDS:
            queries = [*queries, self._run_ahead()]
            self._lately = set()
        if queries:
            self.tables.replace("found", self._new(queries))
            self.tables.insert("found", found)
        elif len(found):
            self.tables.create("found", "pso", found)
        return bool(len(found) or (queries and self.tables.count("found")))

    def _run_ahead(self) -> str:
        """The query for all that joining new facts with old ones leads to, over and over.

        Along a long path each round derives little, and a step of a recursive query costs far less than a round.
        """
        state = (self.present, self._lately, self.present)
        steps = [query for shape in self._strata.joining for query in shape.derivations(*state, ahead=True)]
        if not steps:
            return "SELECT * FROM delta"
        step = self.equality.contracted(self._strata.hierarchy.consequences(f"({' UNION ALL '.join(steps)})", ()))
        step = f"SELECT * FROM ({step}) f ANTI JOIN facts USING (p, s, o)"
        return f"(WITH RECURSIVE delta(p, s, o) AS (SELECT * FROM main.delta UNION {step}) SELECT * FROM delta)"

    def _equate(self, pairs: str) -> bool:
        if len(found := self.tables.fetch(pairs)):
            self.equality.merge(found[:, 0], found[:, 1])
        return bool(len(found))

    def _paths(self, edges: str) -> str:
        if self._recent:  # a missing path has a recent edge, and the rest of it lies before or after that
            ends = transitivity.around(self._recent, self.tables.among("p", self.program.transitive))
            edges = f"WITH near AS MATERIALIZED ({' UNION ALL '.join(ends)}) " + transitivity.between(
                edges, *["FROM near"] * 2
            )
        return transitivity.paths(self.tables, self.tables.fetch(edges), self._monitor)

    def _clash_of_values(self) -> Clash | None:
        return self._values.clash


class _Snapshot(Triples):
    def __init__(self, closure: Closure, query: str) -> None:
        self._table, self._tables = closure.table, closure.tables
        self._name = self._tables.snapshot(f"SELECT * FROM ({query}) f ORDER BY s, p, o", self)

    def __len__(self) -> int:
        return self._tables.count(self._name)

    def pages(self) -> Iterator[Page]:
        return (Page(self._table, rows) for rows in self._tables.pages(self._name))
