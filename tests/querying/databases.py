"""The query suites and the LUBM closure on other databases, compared with DuckDB's answers.

`python -m tests.querying.databases [duckdb|postgresql|sqlite|spark[:SUITE[:PATTERN]]]...` starts what it needs. The
default is LUBM on the last three, NPD on PostgreSQL, and on Spark the closures of LUBM and of random rules, awkward
values and the W3C's query tests.

A case counts if it has the expected rows, and the same terms as on DuckDB. One that is refused by name is listed, and
is no failure in the suites of Ontop and the W3C.
"""

import gzip
import re
import sys
import tempfile
import time
import warnings
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import duckdb
import pytest

import surnia
from tests.mappings import test_r2rml
from tests.querying import suites, w3c
from tests.rl import on_spark
from tests.sql import awkward, copies, servers
from tests.support import shared

DEFAULT = (
    "sqlite:lubm",
    "postgresql:lubm",
    "postgresql:npd",
    "spark:lubm",
    "spark:closure",
    "spark:rules",
    "spark:values",
    "spark:w3c",
)
SUITES = {
    "lubm": lambda: (case for case in suites.lubm() if case.name.startswith("obda/")),
    "npd": partial(suites.npd, ["obda"]),
    "ontop": partial(suites.ontop, languages=["mapping"]),
}


def lubm_files():
    return {file.name.split(".")[0]: file for file in shared("queries/lubm/tables").glob("*.csv*")}


def compare(cases, copy):
    """The names of the cases that are right, refused and wrong. `copy` makes options of a DuckDB connection."""

    @cache
    def elsewhere(reasoner):
        data = reasoner._kb.data
        return surnia.Reasoner(reasoner.ontology, mapping=data.mappings, timeout=600, **copy(data.db.connection))

    outcomes = {"right": [], "refused": [], "wrong": []}
    for case in cases:
        try:
            results = (
                each.query(case.query, named_only=case.named_only)
                for each in (elsewhere(case.reasoner()), case.reasoner())
            )
            (rows, variables), (standard, _) = ((list(each._output.rows()), each.variables) for each in results)
            case.check(rows, list(variables))
            if not re.search(r"(?i)\b(now|rand|(str)?uuid|bnode|group_concat|sample) *\(|\blimit\b", case.query):
                extra = Counter(rows) - Counter(standard)
                assert not extra and len(rows) == len(standard), f"unlike DuckDB's: {list(extra)[:2]}"
            outcomes["right"].append(case.name)
        except Exception as error:
            outcome = "refused" if isinstance(error, surnia.InputError) else "wrong"
            outcomes[outcome].append(f"{case.name}: {' '.join(str(error).split())[:300]}")
    return outcomes


def checked(names, check):
    outcomes = {"right": [], "refused": [], "wrong": []}
    for name in names:
        try:
            with warnings.catch_warnings(action="ignore", category=surnia.SurniaWarning):  # many are odd on purpose
                check(name)
            outcomes["right"].append(name)
        except (Exception, pytest.fail.Exception) as error:
            outcomes["refused" if isinstance(error, surnia.InputError) else "wrong"].append(f"{name}: {error}")
    return outcomes


def r2rml(copy):
    cases = {case["id"]: case for case in test_r2rml.CASES}
    return checked(cases, lambda name: test_r2rml.check(cases[name], partial(test_r2rml.mapped, copy=copy)))


def closures(session, folder):
    """Of the tables through their mapping, and of the RDF data as a Parquet table of triples."""
    lubm, data, parquet = shared("queries/lubm"), folder / "lubm.nt", folder / "triples.parquet"
    data.write_bytes(gzip.decompress((lubm / "lubm-1-0.nt.gz").read_bytes()))
    surnia.Reasoner(surnia.load(data)).query("SELECT * { ?s ?p ?o FILTER(?o != owl:NamedIndividual) }").save(parquet)
    assert duckdb.sql(f"SELECT count(*) FROM '{parquet}'").fetchall() == [(100_543,)]
    (mapping := folder / "triples.obda").write_text(
        "[MappingDeclaration] @collection [[\n"
        "mappingId links\ntarget <{s}> <{p}> <{o}> .\nsource SELECT * FROM triples WHERE o LIKE 'http://%'\n\n"
        "mappingId values\ntarget <{s}> <{p}> {o} .\nsource SELECT * FROM triples WHERE o NOT LIKE 'http://%'\n]]"
    )
    outcomes = {"right": [], "refused": [], "wrong": []}
    for name, options in {
        "tables": {"mapping": lubm / "tables" / "mapping.obda", "tables": lubm_files()},
        "triples": {"mapping": mapping, "tables": {"triples": parquet}},
    }.items():
        found = []
        for spark in (None, session):
            reasoner = surnia.Reasoner(surnia.load(lubm / "univ-bench.owl"), spark=spark, **options)
            (result := reasoner.materialize()).save(path := folder / "closure.nt")
            found.append((sorted(re.sub(r"_:\S+", "_:", path.read_text()).splitlines()), len(result.reasons)))
        outcomes["right" if found[0] == found[1] else "wrong"].append(name)
        print(f"  {name}: {len(found[0][0]):,} triples on DuckDB, {len(found[1][0]):,} on Spark", flush=True)
    return outcomes


def rules(session, folder):
    outcomes = {"right": [], "refused": [], "wrong": []}
    for name, axioms in on_spark.samples().items():
        standard, found = (on_spark.outcome(axioms, folder, spark) for spark in (None, session))
        outcomes["right" if found == standard and (found is None) == (name == "clashing") else "wrong"].append(name)
        print(f"  {name}: {len(axioms)} axioms, {len(standard[0]) if standard else 'no'} inferred triples", flush=True)
    return outcomes


def values(session, folder):
    connection = awkward.connection(with_times=False)
    both = awkward.reasoner(**copies.in_spark(session, folder, connection)), awkward.reasoner(db=connection)
    wrong = {name: found for name, query in awkward.QUERIES.items() if (found := awkward.differences(*both, query))}
    return {"right": list(awkward.QUERIES.keys() - wrong), "refused": [], "wrong": list(wrong.items())}


class Places(NamedTuple):
    """Each server is started when it is first asked for."""

    postgres: Callable
    spark: Callable
    folder: Path

    def copier(self, database):
        """What makes a Reasoner's options for a copy there of a DuckDB connection's tables."""
        return {
            "duckdb": lambda connection: {"db": connection},
            "postgresql": lambda connection: copies.in_postgresql(self.postgres(), connection),
            "sqlite": partial(copies.in_sqlite, self.folder),
            "spark": lambda connection: copies.in_spark(self.spark(), self.folder, connection),
        }[database]


@contextmanager
def places():
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        postgres, spark = (cache(partial(stack.enter_context, each())) for each in (servers.postgres, servers.spark))
        yield Places(postgres, spark, folder)


def outcomes_of(name, where):
    database, suite, only = (*name.split(":"), "", "")[:3]
    if on_spark_only := {"closure": closures, "rules": rules, "values": values}.get(suite):
        return on_spark_only(where.spark(), where.folder)
    copy = where.copier(database)
    if suite == "r2rml":
        return r2rml(copy)
    if suite == "w3c":
        return checked([name for name in w3c.EVALUATION if re.search(only, name)], w3c.Suite(copy).check)
    return compare([case for case in SUITES[suite or "lubm"]() if re.search(only, case.name)], copy)


def report(name, outcomes):
    """Whether it failed."""
    print(f"{name}: {len(outcomes['right'])} of {sum(map(len, outcomes.values()))}")
    for outcome in ("refused", "wrong"):
        print(*(f"  {outcome}: {each}\n" for each in outcomes[outcome]), sep="", end="", flush=True)
    return bool(outcomes["wrong"] or (outcomes["refused"] and not re.search("ontop|r2rml|w3c", name)))


def main(names):
    failed = False
    with places() as where:
        for name in names or DEFAULT:
            start = time.perf_counter()
            failed |= report(name, outcomes_of(name, where))
            print(f"  {time.perf_counter() - start:.0f} s", flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
