"""The numbers of the nodes, kept by the executors in the view `nodes` (id, kind, text).

A node of the term table has its id there, so that rules can name it. Those of the data have greater numbers, and so the
least of equal individuals is one that the ontology knows, if any is. A kind is as in `sparql.Constant`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from surnia import model as m
from surnia.formats.templating import by_kind
from surnia.mappings.triples import nodes_of_kind
from surnia.model.arrays import Ids, ids, joined, where
from surnia.model.table import TermTable
from surnia.model.term import TEXT
from surnia.model.vocabulary import RDF
from surnia.rl.spark.tables import SparkTables
from surnia.rl.triples import Page, Triples
from surnia.sql.constants import BLANK, IRI
from surnia.sql.spark.database import Frame, Spark

FIRST_OF_DATA = 1 << 31
MAPPED_BLANK = "m"  # begins the label of a blank node of the data; the ontology's begin with another letter


class Dictionary:
    def __init__(self, table: TermTable, tables: SparkTables) -> None:
        self._table, self._tables, self._spark, self._size = table, tables, tables.spark, 0

    def encode(self, triples: str) -> None:
        """Make `mapped` (s, p, o, sk, ok) of a view of triples (sk, s, p, ok, o) with kinds and texts."""
        tables = self._tables
        tables.show("known", self._spark.settled(self._upload()))
        both = "inline(array(struct(sk AS kind, s AS text), struct(ok AS kind, o AS text)))"
        ends = f"SELECT DISTINCT {both} FROM {triples}"
        number = f"{FIRST_OF_DATA} + monotonically_increasing_id()"
        tables.replace("unknown", f"SELECT {number} AS id, kind, text FROM ({ends}) ANTI JOIN known USING (kind, text)")
        tables.show("nodes", self._spark.frame("SELECT * FROM known UNION ALL SELECT * FROM unknown"))
        tables.replace(
            "mapped",
            f"SELECT a.id AS s, b.id AS p, c.id AS o, sk, ok FROM {triples} t "
            f"JOIN known b ON b.kind = '{IRI}' AND b.text = t.p "
            "JOIN nodes a ON a.kind = sk AND a.text = t.s JOIN nodes c ON c.kind = ok AND c.text = t.o",
        )

    def local(self, nodes: Sequence[int]) -> list[int]:
        """Some few nodes as ids of the term table, to which they are added."""
        if not (wanted := {each for each in nodes if each >= FIRST_OF_DATA}):
            return list(nodes)
        numbers, kinds, texts = zip(
            *self._tables.run(f"SELECT * FROM nodes WHERE {self._tables.among('id', wanted)}"), strict=True
        )
        found = dict(zip(numbers, interned(self._table, kinds, texts).tolist(), strict=True))
        return [found.get(each, each) for each in nodes]

    def decoded(self, query: str) -> Triples:
        """The rows (s, p, o) of a query. They may have words that the term table has got since `encode`."""
        self._tables.show("later", self._upload())
        self._tables.show("words", self._spark.frame("SELECT * FROM known UNION ALL SELECT * FROM later"))
        self._tables.show("nodes", self._spark.frame("SELECT * FROM words UNION ALL SELECT * FROM unknown"))
        frame = self._spark.frame(
            f"SELECT a.kind AS sk, a.text AS s, b.text AS p, c.kind AS ok, c.text AS o FROM ({query}) t "
            "JOIN words b ON b.id = t.p JOIN nodes c ON c.id = t.o JOIN nodes a ON a.id = t.s"
        )
        return SparkTriples(self._spark, self._spark.settled(frame))

    def _upload(self) -> Frame:
        """The nodes that the term table has got since the last time."""
        import pyarrow as pa  # type: ignore[import-untyped]

        table = self._table
        terms, self._size = ids(np.arange(self._size, len(table))), len(table)
        nodes = joined(terms[table.tags[terms] == TEXT], table.only(terms, m.AnonymousIndividual, m.Literal))
        texts, kinds = table.strings(nodes), np.full(len(nodes), IRI, dtype=object)
        for at in where(table.are(nodes, m.AnonymousIndividual)).tolist():
            kinds[at], texts[at] = BLANK, f"b{nodes[at]}"
        literals = where(table.are(nodes, m.Literal))
        for kind, chosen in by_kind(table, nodes[literals]):
            kinds[literals[chosen]] = kind
        cells = {"kind": pa.array(kinds, pa.string()), "text": pa.array(texts, pa.string())}
        return self._spark.upload({"id": nodes.astype(np.int64), **cells})


class SparkTriples(Triples):
    def __init__(self, spark: Spark, frame: Frame) -> None:
        self._spark, self._frame = spark, frame

    def __len__(self) -> int:
        with self._spark.running():
            return int(self._frame.count())

    def pages(self) -> Iterator[Page]:
        """Each has a term table of its own, so that the driver holds no more than a page."""
        for batch in self._spark.rows(self._frame):
            table, (subject_kinds, subjects, predicates, object_kinds, objects) = TermTable(), zip(*batch, strict=True)
            columns = (
                interned(table, subject_kinds, subjects),
                table.texts(predicates),
                interned(table, object_kinds, objects),
            )
            yield Page(table, np.column_stack(columns))

    def to_spark(self) -> Frame:
        def node(end: str) -> str:
            return f"if({end}k = '{BLANK}', '_:', '') || {end}"

        return self._frame.selectExpr(
            f"{node('s')} AS subject",
            "p AS predicate",
            f"{node('o')} AS object",
            f"CASE WHEN ok LIKE '@%' THEN '{RDF}langString' "
            f"WHEN ok NOT IN ('{IRI}', '{BLANK}') THEN ok END AS datatype",
            "CASE WHEN ok LIKE '@%' THEN substr(ok, 2) END AS language",
        )


def interned(table: TermTable, kinds: Sequence[str], texts: Sequence[str]) -> Ids:
    nodes, sorts = np.empty(len(texts), dtype=np.int32), np.array(kinds, dtype=object)
    for kind in set(kinds):
        chosen = where(sorts == kind)
        nodes[chosen] = nodes_of_kind(table, kind, [texts[at] for at in chosen.tolist()])
    return nodes
