"""Hands the triples of the mappings, which stay on the executors, to forward chaining on Spark.

The ordinary reader gets one made-up triple for each class and property. How it reads that settles the others.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

import numpy as np

from surnia import model as m
from surnia.errors import InputError
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.bulk import Loaded, meanings, read_beside
from surnia.formats.rdf.stated_triples import stated_triples
from surnia.mappings.assertions import Assertion
from surnia.mappings.triples import NAME, Selection, selections
from surnia.model.arrays import NO_ROWS, ids, rows
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.rl.engine import RlEngine
from surnia.rl.graph import DIFFERENT_FROM, SAME_AS, TYPE
from surnia.rl.spark.closure import A_LITERAL, AN_INDIVIDUAL, Mapped
from surnia.rl.spark.dictionary import MAPPED_BLANK
from surnia.rl.spark.engine import SparkEngine
from surnia.sql.constants import BLANK, IRI
from surnia.sql.database import Database
from surnia.sql.spark.database import Frame, Spark

_STRUCTURAL = frozenset(vocab.IRIS[node] for node in vocab.PREDICATES) - {TYPE, SAME_AS, DIFFERENT_FROM}
_DECLARING = frozenset(vocab.IRIS[node] for node in vocab.TYPES if node != vocab.NAMED_INDIVIDUAL)
_COLUMNS = ("sk", "s", "p", "ok", "o")
_NONE = "SELECT " + ", ".join(f"'' AS {name}" for name in _COLUMNS) + " WHERE false"


def engine_on_spark(assertions: Iterable[Assertion], spark: Database, given: Loaded) -> RlEngine:
    """Its store also has the classes and properties of the mappings."""
    assert isinstance(spark, Spark)
    monitor, table = spark.monitor, given.store.table
    with spark.running(), monitor.phase("mapping"):
        parts = [_triples(spark, each) for each in selections(assertions, spark)] or [spark.frame(_NONE)]
        frame = spark.settled(reduce(lambda all_, each: all_.union(each), parts))
        sort = f"if(ok IN ('{IRI}', '{BLANK}'), ok, '')"
        used = frame.selectExpr("p", sort, f"if(p = '{TYPE}' AND ok = '{IRI}', o, NULL)").distinct().collect()
    samples = np.unique(ids([_sample(table, *each) for each in sorted(used, key=str)]).reshape(-1, 3), axis=0)
    read = AxiomStore(table, [read_beside(given.store, samples, NAME, monitor)] if used else [])
    entities = read.entities(m.Class, m.ObjectProperty, m.DataProperty, m.AnnotationProperty)
    declared = Document(NAME, axioms=table.make_all(m.Declaration, entities), triples=NO_ROWS, reasons=read.reasons)
    store = AxiomStore(table, [*given.store.documents, declared])
    list(stated_triples(store, monitor))  # all that the output may say needs its id before the data is numbered
    _, words, objects = samples.T
    sorts = np.where(table.are(objects, m.Literal), A_LITERAL, AN_INDIVIDUAL)
    meant = rows(words, np.where(words == table.text(TYPE), objects, sorts), meanings(read, samples))
    return SparkEngine(store, Mapped(spark, frame, meant[meant[:, 2] >= 0]), given.rows, given.individuals)


def _triples(spark: Spark, selection: Selection) -> Frame:
    """Kinds and texts (sk, s, p, ok, o)."""
    from pyspark.sql.functions import array, col, concat, inline, lit, struct

    kinds, texts = [], []
    for place, (kind, text) in enumerate(selection.terms):
        cell = col(f"c{place}") if text is None else lit(text)
        kinds.append(lit(kind))
        texts.append(concat(lit(MAPPED_BLANK), cell) if kind == BLANK else cell)
    triples = ((kinds[s], texts[s], texts[p], kinds[o], texts[o]) for s, p, o in selection.triples)
    named = (struct(*(cell.alias(name) for cell, name in zip(each, _COLUMNS, strict=True))) for each in triples)
    return spark.frame(*selection.statement).select(inline(array(*named))).where("o IS NOT NULL")


def _sample(table: TermTable, predicate: str, sort: str, cls: str | None) -> tuple[int, int, int]:
    if predicate in _STRUCTURAL or cls in _DECLARING or (predicate, sort) == (TYPE, BLANK):
        word = f"<{cls or predicate}>" + (" and a blank node" if predicate == TYPE and not cls else "")
        hint = "put the axioms into an ontology file, or materialise without Spark"
        raise InputError(f"a mapping that makes axioms, with {word}, is not supported on Spark", hint=hint)
    target = table.text(cls or "urn:surnia:object") if sort else table.literal("", -1, "")
    return table.text("urn:surnia:subject"), table.text(predicate), target
