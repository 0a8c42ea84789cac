"""LUBM's tables at 1, 10 and 100 times their size, on each database: `python -m benchmarks.scaling [COPIES...]`.

The servers are those of the tests. Starting them and loading the tables is not timed. A run that reaches the limit is
"over", and is not tried at greater sizes.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from functools import cache, partial
from pathlib import Path
from typing import Any

import duckdb

import surnia
from benchmarks import harness
from benchmarks.harness import SHARED, Run, WrongAnswerError, print_table
from tests.sql import copies, servers

LUBM = SHARED / "queries" / "lubm"
MAPPING = LUBM / "tables" / "mapping.obda"


@cache
def tables(times: int) -> duckdb.DuckDBPyConnection:
    """Each copy is a university with another number."""
    connection = duckdb.connect()
    connection.execute((LUBM / "tables" / "schema.sql").read_text())
    for file in (LUBM / "tables").glob("*.csv*"):
        name = file.name.split(".")[0]
        connection.execute(f"COPY {name} FROM '{file}' (HEADER)")
        column = "universityid" if name == "departments" else "uniid"
        moved = f"SELECT t.* REPLACE ({column} + 1000 * range AS {column}) FROM {name} t, range(1, {times})"
        connection.execute(f"INSERT INTO {name} {moved}")
    return connection


def keys() -> dict[str, list[str]]:
    """Parquet has no catalogue."""
    listed = (
        "SELECT table_name, constraint_column_names FROM duckdb_constraints() WHERE constraint_type = 'PRIMARY KEY'"
    )
    return dict(tables(1).execute(listed).fetchall())


class Scaling:
    def __init__(self, stack: ExitStack, limit: float) -> None:
        self._limit = limit
        self._folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        self._postgres = cache(partial(stack.enter_context, servers.postgres()))
        self._spark = cache(partial(stack.enter_context, servers.spark(brief=False)))
        self._parquet = cache(lambda times: copies.in_spark(None, self._folder, tables(times))["tables"])
        self._counts: dict[tuple[object, int], int] = {}

    def rows(self, sizes: Sequence[int]) -> Iterator[list[object]]:
        def in_files(times: int) -> dict[str, Any]:
            return {"tables": self._parquet(times), "keys": keys()}

        def on_spark(times: int) -> dict[str, Any]:
            return {**in_files(times), "spark": self._spark()}

        measures: dict[str, Callable[[int], Run]] = {
            "14 queries, DuckDB over Parquet": partial(self._queries, in_files),
            "closure, DuckDB over Parquet": self._local_closure,
            "14 queries, SQLite": partial(self._queries, lambda n: copies.in_sqlite(self._folder, tables(n))),
            "14 queries, PostgreSQL": partial(
                self._queries, lambda n: copies.in_postgresql(self._postgres(), tables(n))
            ),
            "14 queries, Spark over Parquet": partial(self._queries, on_spark),
            "closure, Spark over Parquet": partial(self._spark_closure, on_spark),
        }
        for name, measure in measures.items():
            runs: list[Run] = []
            for times in sizes:
                if not runs or runs[-1].finished:
                    runs.append(measure(times))
            yield [name, *runs, *["not run"] * (len(sizes) - len(runs))]

    def _queries(self, options: Callable[[int], dict[str, Any]], times: int) -> Run:
        """From reading the mapping to the last row of TSV."""

        def work(reasoner: surnia.Reasoner) -> None:
            for query in sorted((LUBM / "queries").glob("*.rq")):
                lines = reasoner.query(query.read_text())._output.written("tsv")
                self._require(query.name, times, sum(piece.count(b"\n") for piece in lines))

        return self._timed("univ-bench-ql.owl", options(times), work)

    def _spark_closure(self, options: Callable[[int], dict[str, Any]], times: int) -> Run:
        """The triples are counted where they are."""
        return self._timed(
            "univ-bench.owl", options(times), lambda r: self._require("closure", times, len(r.materialize()))
        )

    def _local_closure(self, times: int) -> Run:
        """The whole process, to a Parquet file."""
        given = [word for name, path in self._parquet(times).items() for word in ("--table", f"{name}={path}")]
        given += [word for name, key in keys().items() for word in ("--key", f"{name}={','.join(key)}")]
        out = self._folder / f"closure-{times}.parquet"
        arguments = (LUBM / "univ-bench.owl", "--mapping", MAPPING, *given, "-o", out, "--timeout", self._limit)
        run = harness.surnia("materialize", *arguments, repeats=1, statuses=(0, 3))
        if not out.exists():
            return Run(self._limit, 0, finished=False)
        self._require(
            "closure", times, duckdb.execute("SELECT count(*) FROM read_parquet(?)", [str(out)]).fetchall()[0][0]
        )
        return run

    def _timed(self, ontology: str, options: dict[str, Any], work: Callable[[surnia.Reasoner], None]) -> Run:
        start = time.perf_counter()
        try:
            reasoner = surnia.Reasoner(surnia.load(LUBM / ontology), mapping=MAPPING, timeout=self._limit, **options)
            with reasoner._kb.monitor.limits.within(self._limit - (time.perf_counter() - start)):
                work(reasoner)
        except surnia.LimitError:
            return Run(self._limit, 0, finished=False)
        return Run(time.perf_counter() - start, 0)

    def _require(self, what: str, times: int, count: int) -> None:
        if (first := self._counts.setdefault((what, times), count)) != count:
            raise WrongAnswerError(f"{what} has {count:,} rows at {times} copies, and had {first:,} before")


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("copies", nargs="*", type=int, default=[1, 10, 100])
    parser.add_argument("--limit", type=float, default=600, help="seconds for each run")
    options = parser.parse_args(arguments or [])
    with ExitStack() as stack:
        header = ("", *(f"{times} × LUBM" for times in options.copies))
        print_table("Scaling", header, Scaling(stack, options.limit).rows(options.copies))


if __name__ == "__main__":
    main(sys.argv[1:])
