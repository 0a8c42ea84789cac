"""The triples of mapped tables, which stay on the executors, and what their classes and properties mean.

The ordinary reader gets one made-up triple for each class and property. How it reads that settles the others.
"""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import reduce

import numpy as np

from surnia import model as m
from surnia.errors import InputError
from surnia.formats.loading import load_store
from surnia.formats.rdf import vocabulary as v
from surnia.formats.rdf.spelling import spell_iri
from surnia.model.arrays import NO_ROWS, Ids, ids, joined, rows
from surnia.model.store import AxiomStore, Document
from surnia.monitoring.monitor import Monitor
from surnia.rl.facts import assertion_rows
from surnia.rl.graph import DIFFERENT_FROM, SAME_AS, TYPE
from surnia.rl.spark.dictionary import MAPPED_BLANK
from surnia.sql.constants import BLANK, IRI
from surnia.sql.database import own_name
from surnia.sql.spark.database import Spark
from surnia.sql.statements import Statement

NAME = "the mapped tables"

_SUBJECT, _OBJECT = "<urn:surnia:subject>", "<urn:surnia:object>"
_STRUCTURAL = frozenset(v.IRIS[node] for node in v.PREDICATES) - {TYPE, SAME_AS, DIFFERENT_FROM}
_DECLARING = frozenset(v.IRIS[node] for node in v.TYPES if node != v.NAMED_INDIVIDUAL)
_NONE = Statement("SELECT '' AS sk, '' AS s, '' AS p, '' AS ok, '' AS o WHERE false", {})


class Mapped:
    def __init__(self, spark: Spark, statements: Sequence[Statement], store: AxiomStore, monitor: Monitor) -> None:
        """Each statement gives kinds and texts (sk, s, p, ok, o). `store` is the ontology; `self.store` knows more."""
        self.spark = spark
        with spark.running(), monitor.phase("mapping"):
            whole = reduce(lambda all_, each: all_.union(each), (spark.frame(*each) for each in statements or [_NONE]))
            subject, target = (f"if({end}k = '{BLANK}', '{MAPPED_BLANK}' || {end}, {end}) AS {end}" for end in "so")
            self._frame = spark.settled(whole.selectExpr("sk", subject, "p", "ok", target))
            sort = f"if(ok IN ('{IRI}', '{BLANK}'), ok, '')"
            used = self._frame.selectExpr("p", sort, f"if(p = '{TYPE}' AND ok = '{IRI}', o, NULL)").distinct().collect()
        lines = "".join(_line(*each) for each in sorted(used, key=str))
        read = load_store([io.StringIO(lines)], monitor, context=store, table=store.table) if lines else None
        table = store.table
        entities = read.entities(m.Class, m.ObjectProperty, m.DataProperty, m.AnnotationProperty) if read else ids()
        reasons = tuple(each._replace(file=NAME, line=None) for each in (read.reasons if read else ()))
        declared = Document(NAME, axioms=table.make_all(m.Declaration, entities), triples=NO_ROWS, reasons=reasons)
        self.store = AxiomStore(table, [*store.documents, declared])
        table.texts([text for predicate, _, cls in used for text in (predicate, cls) if text])
        self.meanings = _meanings(read) if read else NO_ROWS

    @contextmanager
    def view(self, spark: Spark) -> Iterator[str]:
        """The name under which another session has the triples."""
        spark.adopted(self._frame).createTempView(name := own_name("triples"))
        yield name
        spark.session.catalog.dropTempView(name)


def _line(predicate: str, sort: str, cls: str | None) -> str:
    if predicate in _STRUCTURAL or cls in _DECLARING or (predicate, sort) == (TYPE, BLANK):
        word = f"<{cls or predicate}>" + " and a blank node" * (predicate == TYPE and not cls)
        hint = "put the axioms into an ontology file, or materialise without Spark"
        raise InputError(f"a mapping that makes axioms, with {word}, is not supported on Spark", hint=hint)
    target = spell_iri(cls) if cls else _OBJECT if sort else '""'
    return f"{_SUBJECT} {spell_iri(predicate)} {target} .\n"


def _meanings(read: AxiomStore) -> Ids:
    """Rows of a triple's predicate; its class, or -1 for another individual, or -2 for a literal; and its fact's."""
    table = read.table
    found = np.unique(assertion_rows(table, read.logical_axioms)[:, 0])
    classes, roles, data = (table.only(found, sort) for sort in (m.Class, m.ObjectProperty, m.DataProperty))
    words = joined([table.text(TYPE)] * len(classes), table.argument(joined(roles, data), 0))
    targets = joined(table.argument(classes, 0), [-1] * len(roles), [-2] * len(data))
    return rows(words, targets, joined(classes, roles, data))
