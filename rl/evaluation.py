"""The least model of a program, by semi-naive evaluation.

`facts` holds all that is known, and `delta` the part of it that was admitted last. `found` has the rows that are to be
admitted next, and `edges` the facts of transitive properties that did not come from paths.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Mask, distinct, ids, joined, rows
from surnia.model.reason import Reason
from surnia.model.term import TEXT
from surnia.monitoring.monitor import Monitor
from surnia.rl.clashes import Clash, equal_but_different, first_clash
from surnia.rl.equality import Equality
from surnia.rl.facts import assertion_rows, members, nodes_of, unary
from surnia.rl.program import Program
from surnia.rl.relations import Relations
from surnia.rl.strata import Strata
from surnia.rl.triples import Triples


class Evaluation(ABC):
    """Work that is interrupted leaves it unusable. What cannot be said in every SQL is left to a subclass."""

    def __init__(self, program: Program, tables: Relations, equality: Equality, monitor: Monitor) -> None:
        self.program, self.table, self._monitor = program, program.table, monitor
        self.tables, self.equality = tables, equality
        self.clash: Clash | None = None
        self.present: set[int] = set()  # the predicates that have facts
        self.individuals = ids()  # their nodes, in ascending order
        self._strata = Strata(program, tables)
        self._changed: set[int] = set()  # the predicates of `delta`
        self._older: set[int] = set()  # those that had facts before it
        self._unmerged: set[int] = set()  # those that changed since each later stratum ran
        self._unclosed: set[int] = set()
        self._unchecked: set[int] = set()
        self._different = ids()
        self._recent: str | None = None  # the table of all that was admitted since there was a model, if there was one
        for name in ("facts", "edges"):
            tables.create(name, "pso")

    def compute(self, axioms: Ids, more: Ids, individuals: Ids) -> None:
        """From the facts of bare axioms whose rules the program has, and more rows about some individuals."""
        tables = self.tables
        self._monitor.statistics.counts["closures"] += 1
        with self._monitor.phase("chaining"), tables.evaluating():
            tables.create("found", "pso")
            individuals = joined(individuals, [self.program.internal.anyone])
            self._begin((*self._take_in(axioms, individuals), ids(self.program.seeds).reshape(-1, 3), more))
            tables.fit_memory()
            self._admit()
            self._saturate()

    def has(self, nodes: Ids) -> Mask:
        """Which nodes are among its individuals."""
        return np.not_equal(*(self.individuals.searchsorted(nodes, side) for side in ("left", "right")))

    def state(self, name: str, parts: Iterable[Ids]) -> None:
        """Make a table of the input's triples, given those of its documents."""
        self.tables.create(name, "spo")
        for part in parts:
            self.tables.insert(name, part)

    @abstractmethod
    def reasons(self) -> list[Reason]: ...

    @abstractmethod
    def facts_among(self, nodes: Ids) -> Ids:
        """The facts about some representatives, whose objects are among them too, or are literals."""

    @abstractmethod
    def triples(self, query: str) -> Triples:
        """The rows (s, p, o) of a query, as they are now."""

    @abstractmethod
    def _begin(self, parts: Iterable[Ids]) -> None:
        """Put these rows into `found`, with any that the subclass has, and check their literals."""

    @abstractmethod
    def _derive(self, queries: list[str]) -> bool:
        """Make `found` of their rows, and of what the rules on literals draw from `delta`. False if it has none."""

    @abstractmethod
    def _equate(self, pairs: str) -> bool:
        """Merge the different nodes (s, o) of a query. False if there are none."""

    @abstractmethod
    def _paths(self, edges: str) -> str:
        """The query for the transitive closure of a query's rows, property by property."""

    def _consult(self) -> bool:
        """Admit facts from elsewhere, now that the rules have none left to give. False if there are none."""
        return False

    def _clash_of_values(self) -> Clash | None:
        return None

    def _local(self, nodes: list[int]) -> list[int]:
        """As ids of the term table."""
        return nodes

    @property
    def _reads_inequalities(self) -> bool:
        different = self.program.internal.different
        return any(rule.name == "swrl" and atom[0] == different for rule in self.program.rules for atom in rule.body)

    def _take_in(self, axioms: Ids, individuals: Ids) -> Iterator[Ids]:
        """Note the inequalities and the individuals of more axioms, and give their rows."""
        table = self.table
        self._different = distinct(joined(self._different, table.only(axioms, m.DifferentIndividuals)))
        mentioned = nodes_of(table, table.only(table.subterms(axioms), m.Individual))
        nodes = distinct(joined(mentioned, individuals))
        nodes = nodes[~self.has(nodes)]
        self.individuals = np.insert(self.individuals, self.individuals.searchsorted(nodes), nodes)
        return self._rows_of(axioms, nodes)

    def _rows_of(self, axioms: Ids, individuals: Ids) -> Iterator[Ids]:
        """What some axioms state, and what holds of some nodes by their being individuals."""
        table, program, own = self.table, self.program, self.program.internal
        yield assertion_rows(table, axioms)
        owners, nodes = members(table, table.only(axioms, m.SameIndividual))
        yield rows(own.same, nodes[:-1], nodes[1:])[owners[:-1] == owners[1:]]
        if self._reads_inequalities:
            owners, nodes = members(table, table.only(axioms, m.DifferentIndividuals))
            which, others = table.all_arguments(owners)
            pairs = rows(own.different, nodes[which], nodes_of(table, others))
            yield pairs[pairs[:, 1] != pairs[:, 2]]
        if program.thing in self._strata.premises:
            yield unary(program.thing, individuals)
        if own.named in self._strata.premises:
            yield unary(own.named, individuals[table.tags[individuals] == TEXT])

    def _saturate(self) -> None:
        while self._changed or self._merge() or self._close_paths() or self._consult():
            self._monitor()
            self._join()
        self._find_clash()
        self.tables.drop("found", "delta")

    def _admit(self, closed: frozenset[int] = frozenset()) -> None:
        """Make `delta` of what is new in `found` and its consequences. The rows of `closed` predicates are no edges."""
        tables = self.tables
        predicates = [predicate for (predicate,) in tables.run("SELECT DISTINCT p FROM found")]
        implied = self.equality.contracted(self._strata.hierarchy.consequences("found", predicates))
        unknown = " ANTI JOIN facts USING (p, s, o)" if self.present else ""
        tables.replace("delta", f"SELECT * FROM (SELECT DISTINCT * FROM ({implied}) f) f{unknown}")
        tables.append("facts", "SELECT * FROM delta")
        counts = dict(tables.run("SELECT p, count(*) FROM delta GROUP BY p"))
        self._changed, self._older, self.present = set(counts), self.present, self.present | counts.keys()
        self._unmerged, self._unchecked = self._unmerged | self._changed, self._unchecked | self._changed
        if self._recent and counts:
            tables.append(self._recent, "SELECT * FROM delta")
        self._monitor.statistics.counts["rounds"] += 1
        self._monitor.statistics.counts["facts"] += sum(counts.values())
        if extended := self._changed & self.program.transitive:
            own = f" ANTI JOIN (SELECT * FROM found WHERE {tables.among('p', closed)}) f USING (p, s, o)"
            fresh = f"SELECT * FROM delta{own if closed else ''} WHERE {tables.among('p', extended)}"
            if not closed or tables.run(f"{fresh} LIMIT 1"):
                tables.append("edges", fresh)
                self._unclosed = self._unclosed | extended

    def _join(self) -> None:
        state = (self.present, self._changed, self._older)
        if self._derive([query for shape in self._strata.joining for query in shape.derivations(*state)]):
            self._admit()
        else:
            self._changed = set()

    def _new(self, queries: list[str]) -> str:
        derived = f"SELECT DISTINCT * FROM ({' UNION ALL '.join(queries)}) f"
        return f"SELECT * FROM ({derived}) f ANTI JOIN facts USING (p, s, o)"

    def _merge(self) -> bool:
        tables, changed, self._unmerged = self.tables, self._unmerged, set()
        same = self.program.internal.same
        queries = [f"SELECT s, o FROM facts WHERE p = {same}"] if same in changed else []
        for shape in self._strata.merging:
            if match := shape.whole(self.present, changed, self._recent):
                value, *keys = (match.columns[each] for each in shape.form.unique)
                least = f"min({value}) OVER (PARTITION BY {', '.join(['r.rule', *keys])})"
                queries.append(f"SELECT {value} AS s, {least} AS o FROM {match.source}")
        if not queries or not self._equate(f"SELECT DISTINCT * FROM ({' UNION ALL '.join(queries)}) f WHERE s <> o"):
            return False
        gone = "(SELECT member FROM merged WHERE member <> representative)"
        tables.replace("found", f"SELECT * FROM facts WHERE s IN {gone} OR o IN {gone}")
        tables.remove("facts", f"s IN {gone} OR o IN {gone}")
        self._admit()
        return True

    def _close_paths(self) -> bool:
        closed, self._unclosed = frozenset(self._unclosed), set()
        if closed:
            paths = self._paths(self.equality.contracted(f"SELECT * FROM edges WHERE {self.tables.among('p', closed)}"))
            self.tables.replace("found", f"SELECT * FROM ({paths}) f ANTI JOIN facts USING (p, s, o)")
            self._admit(closed)
        return bool(closed)

    def _find_clash(self) -> None:
        changed, self._unchecked = self._unchecked, set()
        axioms, nodes = members(self.table, self._different)
        self.clash = self.clash or self._clash_of_values()
        self.clash = self.clash or equal_but_different(self.program, axioms, nodes, self.equality.canonical(nodes))
        for shape in self._strata.clashing:
            if not self.clash and (match := shape.whole(self.present, changed, self._recent)):
                self.clash = first_clash(self.program, self.tables, shape, match, self._local)
