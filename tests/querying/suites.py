"""The shared query suites as cases. `python -m tests.querying.suites NAME...` runs them in full, with timings."""

import gzip
import json
import re
import sys
import time
import warnings
from collections import Counter
from functools import cache
from typing import NamedTuple

import duckdb
import pyoxigraph as ox

import surnia
from tests.sparql.triple_table import constant
from tests.support import manifest, shared

XSD = "http://www.w3.org/2001/XMLSchema#"
NUMBERS = {XSD + name for name in ("integer", "int", "long", "decimal", "double", "float", "nonNegativeInteger")}


class Case(NamedTuple):
    name: str
    reasoner: object  # makes it, or finds it made
    query: str
    named_only: bool
    check: object  # takes the rows and the variables, and asserts


def path(relative):
    found = shared(relative)
    return found if found.exists() else found.with_name(found.name + ".gz")


def text(relative):
    file = path(relative)
    return (gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()).decode()


def term(spelled):
    if not spelled:
        return None
    return constant(next(ox.parse(f"<x:s> <x:p> {spelled} .", ox.RdfFormat.TURTLE, lenient=True)).object)


def by_value(cell):
    if cell and cell.kind in NUMBERS:
        return "number", float(f"{float(cell.text):.9g}")
    return cell and tuple(cell)


def as_string(value):
    return float(f"{float(value):.6g}") if re.fullmatch(r"-?[0-9.]+(E-?[0-9]+)?", value) else value


def same_rows(relative, distinct=False):
    def check(rows, variables):
        header, *lines = text(relative).split("\n")[:-1]
        order = [variables.index(name[1:]) for name in header.split("\t")]
        read = cache(lambda cell: by_value(term(cell)))
        expected = Counter(tuple(map(read, line.split("\t"))) for line in lines)
        found = Counter(tuple(by_value(row[at]) for at in order) for row in rows)
        if distinct:
            expected, found = Counter(set(expected)), Counter(set(found))
        missing, extra = expected - found, found - expected
        assert not missing and not extra, (
            f"{missing.total()} missing {list(missing)[:2]}, {extra.total()} extra {list(extra)[:2]}"
        )

    return check


def database(schema, tables=()):
    connection = duckdb.connect()
    connection.execute(text(schema))
    for file in tables:
        connection.execute(f"COPY \"{file.name.split('.')[0]}\" FROM '{file}' (HEADER)")
    return connection


@cache
def over_tables(ontology, mapping, schema, folder=None):
    tables = sorted(shared(folder).glob("*.csv*")) if folder else ()
    return surnia.Reasoner(
        ontology and surnia.load(path(ontology)), mapping=path(mapping), db=database(schema, tables), timeout=120
    )


@cache
def over_files(*files):
    return surnia.Reasoner(surnia.load(*map(path, files)), engine="ql")


def later(function, *arguments):
    return lambda: function(*arguments)


def lubm():
    @cache
    def over_csv():
        tables = {file.name.split(".")[0]: file for file in shared("queries/lubm/tables").glob("*.csv*")}
        return surnia.Reasoner(
            surnia.load(path(ontology)), mapping=path("queries/lubm/tables/mapping.obda"), tables=tables
        )

    ontology, folder = "queries/lubm/univ-bench-ql.owl", "queries/lubm/tables"
    settings = {
        name: later(over_tables, ontology, f"{folder}/mapping.{name}", f"{folder}/schema.sql", folder)
        for name in ("obda", "r2rml.ttl")
    }
    for setting, reasoner in (settings | {"csv": over_csv}).items():
        for name in (f"q{number:02}" for number in range(1, 15)):
            yield Case(
                f"{setting}/{name}",
                reasoner,
                text(f"queries/lubm/queries/{name}.rq"),
                False,
                same_rows(f"queries/lubm/expected/{name}.tsv"),
            )


def ql_rewriting():
    for row in manifest("queries/ql-rewriting/manifest.tsv"):
        folder = f"queries/ql-rewriting/{row['ontology']}"
        reasoner, stem = later(over_files, f"{folder}/ontology.owl", f"{folder}/data.nt"), f"{folder}/{row['query']}"
        name, query = f"{row['ontology']}/{row['query']}", text(f"{stem}.rq")
        yield Case(name, reasoner, query, False, same_rows(f"{stem}.expected.tsv"))
        yield Case(f"{name}/named", reasoner, query, True, row_count(int(row["answers_without_existentials"])))


def row_count(expected):
    def check(rows, variables):
        assert len(rows) == expected, f"{len(rows)} rows, not {expected}"

    return check


def dllite():
    for row in manifest("queries/ontop/dllite/manifest.tsv"):

        def check(rows, variables, row=row):
            expected = json.loads(row["expected"])
            if row["form"] == "ask":
                assert bool(rows) == expected
            else:
                order = [variables.index(name) for name in re.split("[ ,]+", row["variables"])]
                assert {tuple(each[at] for at in order) for each in rows} == {
                    tuple(map(term, each)) for each in expected
                }

        folder = "queries/ontop/dllite"
        yield Case(
            row["case"],
            later(over_files.__wrapped__, f"{folder}/{row['ontology']}"),
            text(f"{folder}/{row['query']}"),
            False,
            check,
        )


def ontop(checks=("confirmed", "computed"), languages=("mapping", "r2rml")):
    def checker(row):
        if row["compare"] == "count":
            return row_count(int(row["expected"]))
        if row["compare"] == "distinct-rows":
            return same_rows(f"queries/ontop/{row['full_answers']}", distinct=True)

        def check(rows, variables):
            cells = [each[variables.index(row["variable"])] for each in rows]
            shape, _, what = row["compare"].split("-")
            if what == "terms":
                found, expected = (
                    list(map(by_value, cells)),
                    [by_value(term(each)) for each in json.loads(row["expected"])],
                )
            else:
                found, expected = (
                    [as_string(each.text) for each in cells if each],
                    list(map(as_string, json.loads(row["expected"]))),
                )
            shaped = {"bag": Counter, "set": set, "sequence": list}[shape]
            assert shaped(found) == shaped(expected), f"{found[:8]} is not {expected[:8]}"

        return check

    for row in manifest("queries/ontop/manifest.tsv"):
        for language in languages if row["check"] in checks else ():
            if row[language]:
                files = (f"queries/ontop/{row[each]}" if row[each] else None for each in ("ontology", language, "data"))
                yield Case(
                    f"{row['case']}/{language}",
                    later(over_tables, *files),
                    text(f"queries/ontop/{row['query']}"),
                    row["existential"] == "off",
                    checker(row),
                )


def npd(languages=("obda", "r2rml.ttl")):
    for language in languages:
        reasoner = later(
            over_tables,
            "queries/npd/npd-v2-ql.owl",
            f"queries/npd/npd-v2-ql.{language}",
            "queries/npd/schema.sql",
            "queries/npd/tables",
        )
        for row in manifest("queries/npd/manifest.tsv"):
            name, query = f"{language}/{row['query']}", text(f"queries/npd/queries/{row['query']}.rq")
            yield Case(name, reasoner, query, True, same_rows(f"queries/npd/{row['expected']}"))
            if row["distinct_rows_existential"]:
                expected = row["expected_existential"] or row["expected"]
                yield Case(
                    f"{name}/implied", reasoner, query, False, same_rows(f"queries/npd/{expected}", distinct=True)
                )


def owl2bench():
    folder = "queries/owl2bench"
    for row in manifest(f"{folder}/manifest.tsv"):
        if row["tbox"] == "QL":
            reasoner = later(over_files, f"{folder}/UNIV-BENCH-OWL2QL.owl", f"{folder}/{row['abox']}.nt")
            yield Case(
                row["query"],
                reasoner,
                text(f"{folder}/queries/{row['query']}.rq"),
                True,
                same_rows(f"{folder}/{row['expected']}"),
            )


SUITES = {each.__name__: each for each in (lubm, ql_rewriting, dllite, ontop, npd, owl2bench)}


def run(case):
    """The result, once its rows are checked."""
    result = case.reasoner().query(case.query, named_only=case.named_only)
    case.check(list(result._output.rows()), list(result.variables))
    return result


def main(names):
    failures = 0
    for name in names or SUITES:
        suite, _, only = name.partition(":")
        passed, incomplete, slowest = 0, [], (0, "")
        cases = [case for case in SUITES[suite]() if re.search(only, case.name)]
        for case in cases:
            try:
                reasoner = case.reasoner()
                reasoner.query("ASK {}")  # the check of the data is not part of translating
                start = time.process_time()
                _ = reasoner.query(case.query, named_only=case.named_only).sql
                slowest = max(slowest, (time.process_time() - start, case.name))
                incomplete += [] if run(case._replace(reasoner=lambda made=reasoner: made)).complete else [case.name]
                passed += 1
            except Exception as error:
                print(f"  {case.name}: {type(error).__name__}: {str(error)[:400]}", flush=True)
        failures += len(cases) - passed
        print(f"{suite}: {passed} of {len(cases)}; slowest translation {slowest[0]:.2f} s ({slowest[1]})")
        print(f"  {len(incomplete)} reported as possibly incomplete: {' '.join(incomplete[:12])}", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    warnings.simplefilter("ignore", surnia.SurniaWarning)
    sys.exit(main(sys.argv[1:]))
