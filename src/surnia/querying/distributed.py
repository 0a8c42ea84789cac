"""Hands the triples of the mappings to forward chaining on Spark."""

from __future__ import annotations

from typing import TYPE_CHECKING

from surnia.formats.rdf.bulk import Loaded
from surnia.mappings.triples import triple_statements
from surnia.querying.chaining import Chaining
from surnia.rl.spark.engine import SparkEngine
from surnia.rl.spark.mapped import Mapped
from surnia.sql.spark.database import Spark

if TYPE_CHECKING:
    from surnia.querying.queries import Queries


def chaining_on_spark(queries: Queries, loaded: Loaded) -> Chaining:
    spark = queries.database
    assert isinstance(spark, Spark)
    statements = list(triple_statements(queries.mappings.assertions, spark))
    mapped = Mapped(spark, statements, loaded.store, queries.monitor)
    given = loaded._replace(store=mapped.store)
    return Chaining(given, queries.engine, queries.monitor, SparkEngine(given, mapped))
