"""The closure on Spark. The driver learns only counts by predicate, and what concerns the ontology's own names."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np

from surnia.errors import InputError
from surnia.model.arrays import Ids, ids, joined, rows
from surnia.model.reason import Reason
from surnia.model.vocabulary import OWL
from surnia.monitoring.monitor import Monitor
from surnia.rl.equality import Equality
from surnia.rl.evaluation import Evaluation
from surnia.rl.graph import DIFFERENT_FROM, SAME_AS, TYPE
from surnia.rl.program import Program
from surnia.rl.spark.dictionary import FIRST_OF_DATA, Dictionary
from surnia.rl.spark.literals import SparkValueRules
from surnia.rl.spark.tables import SparkTables
from surnia.rl.triples import Triples
from surnia.sql.constants import BLANK, IRI
from surnia.sql.database import own_name
from surnia.sql.spark.database import Frame, Spark

_IS_LITERAL = f"ok NOT IN ('{IRI}', '{BLANK}')"
AN_INDIVIDUAL, A_LITERAL = -1, -2


class Mapped(NamedTuple):
    """The triples of mapped tables."""

    spark: Spark
    frame: Frame  # of kinds and texts (sk, s, p, ok, o)
    meanings: Ids  # rows of a triple's predicate; its class, AN_INDIVIDUAL or A_LITERAL; and its fact's predicate


class SparkEquality(Equality):
    """`members` has only the nodes of the term table."""

    exists = False

    def __bool__(self) -> bool:
        return self.exists


class SparkClosure(Evaluation):
    tables: SparkTables
    equality: SparkEquality

    def __init__(self, program: Program, mapped: Mapped, monitor: Monitor) -> None:
        tables = SparkTables(mapped.spark.apart())
        with tables.guarded():
            super().__init__(program, tables, SparkEquality(tables), monitor)
        if self._strata.testing:
            axiom = self.table.term(self._strata.testing[0].form.axiom)
            cause = f"a SWRL rule with a built-in or a data range is not supported on Spark: {axiom}"
            raise InputError(cause, hint="materialise without Spark")
        self._mapped = mapped
        self._dictionary, self._values = Dictionary(self.table, tables), SparkValueRules(program, tables)

    def reasons(self) -> list[Reason]:
        return list(self._values.reasons)

    def facts_among(self, nodes: Ids) -> Ids:
        if not len(nodes):
            return rows(nodes, nodes, nodes)
        subject, target = (self.tables.among(end, nodes.tolist()) for end in "so")
        literals = f"SELECT id FROM nodes WHERE kind NOT IN ('{IRI}', '{BLANK}')"
        found = self.tables.run(f"SELECT * FROM facts WHERE {subject} AND ({target} OR o IN ({literals}))")
        return ids(self._local(list(chain.from_iterable(found)))).reshape(-1, 3)

    def state(self, name: str, parts: Iterable[Ids]) -> None:
        super().state(name, parts)
        self.tables.append(name, "SELECT s, p, o FROM mapped")

    def triples(self, query: str) -> Triples:
        return self._dictionary.decoded(query)

    def _begin(self, parts: Iterable[Ids]) -> None:
        tables, table, own = self.tables, self.table, self.program.internal
        tables.insert("found", np.concatenate(list(parts)))
        typing, same, different, declared = table.texts(
            [TYPE, SAME_AS, DIFFERENT_FROM, OWL + "NamedIndividual"]
        ).tolist()
        meanings = [
            *self._mapped.meanings.tolist(),
            (same, AN_INDIVIDUAL, own.same),
            (different, AN_INDIVIDUAL, own.different),
        ]
        tables.create("meanings", ("word", "target", "meaning"), ids(meanings))
        tables.spark.adopted(self._mapped.frame).createTempView(triples := own_name("triples"))
        self._dictionary.encode(triples)
        tables.drop(triples)
        target = f"CASE WHEN {_IS_LITERAL} THEN {A_LITERAL} WHEN p = {typing} THEN o ELSE {AN_INDIVIDUAL} END"
        logical = f"mapped JOIN meanings ON word = p AND target = {target}"
        tables.append("found", f"SELECT meaning, s, if(p = {typing}, s, o) FROM {logical}")
        if self._reads_inequalities:
            tables.append("found", f"SELECT {own.different}, o, s FROM mapped WHERE p = {different}")
        individuals = (
            f"SELECT s, sk FROM {logical} UNION ALL SELECT o, ok FROM {logical} WHERE target = {AN_INDIVIDUAL} "
            f"UNION ALL SELECT s, sk FROM mapped WHERE p = {typing} AND o = {declared}"
        )
        for predicate, condition in ((self.program.thing, "true"), (own.named, f"sk = '{IRI}'")):
            if predicate in self._strata.premises:
                tables.append("found", f"SELECT {predicate}, s, s FROM ({individuals}) WHERE {condition}")
        tables.replace("found", "SELECT * FROM found")
        self._values.check("found")

    def _derive(self, queries: list[str]) -> bool:
        if queries := queries + self._values.derivations(self._changed):
            self.tables.replace("found", self._new(queries))
        return bool(queries and self.tables.run("SELECT 1 FROM found LIMIT 1"))

    def _equate(self, pairs: str) -> bool:
        """As `Equality.merge`: each root is hung below the least that it touches, and the trees are flattened."""
        tables, is_new = self.tables, False
        tables.replace("apart", pairs)
        while tables.run("SELECT 1 FROM apart LIMIT 1"):
            hooks = "SELECT greatest(s, o) AS member, min(least(s, o)) AS representative FROM apart GROUP BY 1"
            earlier = " UNION ALL SELECT * FROM merged WHERE member <> representative" if self.equality else ""
            tables.replace("merged", hooks + earlier)
            above = "merged a {} JOIN merged b ON b.member = a.representative"
            while tables.run(f"SELECT 1 FROM {above.format('')} LIMIT 1"):
                higher = "coalesce(b.representative, a.representative) AS representative"
                tables.replace("merged", f"SELECT a.member, {higher} FROM {above.format('LEFT')}")
            tables.replace("merged", "SELECT * FROM merged UNION SELECT representative, representative FROM merged")
            is_new = self.equality.exists = True
            renamed = self.equality.contracted("SELECT 0 AS p, s, o FROM apart")
            tables.replace("apart", f"SELECT DISTINCT s, o FROM ({renamed}) WHERE s <> o")
        if is_new:
            known = ids(tables.run(f"SELECT * FROM merged WHERE member < {FIRST_OF_DATA}")).reshape(-1, 2)
            self.equality.members, self.equality.representatives = map(joined, known[np.argsort(known[:, 0])].T)
        return is_new

    def _paths(self, edges: str) -> str:
        spark = self.tables.spark
        steps = spark.settled(spark.frame(f"SELECT DISTINCT p, s, p AS q, o FROM ({edges}) f"))
        self.tables.show("paths", spark.reached(steps))
        return "SELECT p, s, o FROM paths"

    def _local(self, nodes: list[int]) -> list[int]:
        return self._dictionary.local(nodes)
