"""Five queries over diagnoses in Parquet, beside SQL written by hand. `python -m benchmarks.queries [ROWS]`"""

from __future__ import annotations

import csv
import random
import sys
from collections.abc import Iterator
from pathlib import Path

import duckdb

from benchmarks import harness

CLASSES, CHAPTERS = 20_000, 20
BASE = "http://example.org/clinical/"
MAPPING = f"""[PrefixDeclaration]
: {BASE}

[MappingDeclaration] @collection [[
mappingId patient
target :patient/{{id}} a :Patient ; :born {{born}} ; :sex {{sex}} .
source SELECT * FROM patients

mappingId diagnosis
target :patient/{{patient}} :hasDiagnosis :diagnosis/{{id}} . :diagnosis/{{id}} a :{{code}} ; :date {{date}} .
source SELECT * FROM diagnoses
]]
"""
_CHAPTERS = [f"C{number}" for number in range(1, CHAPTERS + 1)]


def _under(code: str) -> str:
    return f"code IN (SELECT code FROM closure WHERE ancestor = '{code}')"


# The SQL is given what the ontology is not: the transitive closure, computed beforehand.
QUERIES = {
    "patients with a kind of disease": (
        "SELECT DISTINCT ?p { ?p :hasDiagnosis [ a :C30 ] }",
        f"SELECT DISTINCT '{BASE}patient/' || patient FROM diagnoses WHERE {_under('C30')}",
    ),
    "older ones, counted by sex": (
        "SELECT ?sex (COUNT(DISTINCT ?p) AS ?n) { ?p :sex ?sex ; :born ?y ; :hasDiagnosis [ a :C1 ] FILTER(?y < 1950) }"
        " GROUP BY ?sex",
        "SELECT sex, count(*) FROM patients WHERE born < 1950 "
        f"AND id IN (SELECT patient FROM diagnoses WHERE {_under('C1')}) GROUP BY sex",
    ),
    "diagnoses by year": (
        "SELECT ?y (COUNT(*) AS ?n) { ?d a :C2 ; :date ?t } GROUP BY (YEAR(?t) AS ?y)",
        f"SELECT year(date), count(*) FROM diagnoses WHERE {_under('C2')} GROUP BY ALL",
    ),
    "one disease and not another": (
        "SELECT (COUNT(DISTINCT ?p) AS ?n) { ?p :hasDiagnosis [ a :C3 ]"
        " FILTER NOT EXISTS { ?p :hasDiagnosis [ a :C4 ] } }",
        f"SELECT count(DISTINCT patient) FROM diagnoses WHERE {_under('C3')} "
        f"AND patient NOT IN (SELECT patient FROM diagnoses WHERE {_under('C4')})",
    ),
    "diagnoses by chapter": (
        f"SELECT ?c (COUNT(?d) AS ?n) {{ VALUES ?c {{ :{' :'.join(_CHAPTERS)} }} ?d a ?c }} GROUP BY ?c",
        f"SELECT '{BASE}' || ancestor, sum(n) FROM (SELECT code, count(*) AS n FROM diagnoses GROUP BY code) "
        f"JOIN closure USING (code) WHERE ancestor IN {tuple(_CHAPTERS)} GROUP BY ancestor",
    ),
}
BY_HAND = """
import duckdb, sys
folder, sql, out = sys.argv[1:]
for name in ("patients", "diagnoses", "closure"):
    duckdb.execute(f"CREATE VIEW {name} AS FROM '{folder}/{name}.parquet'")
duckdb.execute(f"COPY ({sql}) TO '{out}' (HEADER)")
"""


def generate(folder: Path, rows: int) -> None:
    """A hierarchy in which one class in ten has two parents, and ten diagnoses for each patient."""
    folder.mkdir(exist_ok=True)
    chance = random.Random(1)
    above = {0: {0}}
    with open(folder / "terminology.ofn", "w") as ontology, open(folder / "closure.csv", "w") as closure:
        ontology.write(f"Prefix(:=<{BASE}>)\nOntology(\nObjectPropertyDomain(:hasDiagnosis :Patient)\n")
        for number in range(1, CLASSES):
            choices = range(max(1, number // 8), number // 2) if number > CHAPTERS else range(1)
            parents = {chance.choice(choices) for _ in range(1 + (number % 10 == 0))}
            above[number] = {number}.union(*(above[parent] for parent in parents))
            ontology.writelines(f"SubClassOf(:C{number} :C{parent})\n" for parent in parents)
            closure.writelines(f"C{number},C{ancestor}\n" for ancestor in above[number])
        ontology.write(")\n")
    (folder / "mapping.obda").write_text(MAPPING)
    tables = {
        "closure": f"FROM read_csv('{folder}/closure.csv', header = false, names = ['code', 'ancestor'])",
        "patients": "SELECT i AS id, CAST(1930 + hash(i) % 90 AS INT) AS born, if(hash(i, 1) % 2 = 0, 'F', 'M') AS sex "
        f"FROM range({rows // 10}) t(i)",
        "diagnoses": f"SELECT i AS id, CAST(hash(i) % {rows // 10} AS BIGINT) AS patient, "
        f"'C' || (1 + hash(hash(i)) % {CLASSES - 1}) AS code, DATE '2010-01-01' + CAST(hash(-i) % 5000 AS INT) AS date "
        f"FROM range({rows}) t(i)",
    }
    for name, query in tables.items():
        duckdb.execute(f"COPY ({query}) TO '{folder}/{name}.parquet'")


def answers_in(path: Path) -> list[list[str]]:
    with open(path, newline="") as file:
        return sorted(list(csv.reader(file))[1:])


def _measured(folder: Path) -> Iterator[list[object]]:
    ours, theirs = folder / "ours.csv", folder / "theirs.csv"
    data = [word for name in ("patients", "diagnoses") for word in ("--table", f"{name}={folder}/{name}.parquet")]
    data += ["--mapping", f"{folder}/mapping.obda", "--key", "patients=id", "--key", "diagnoses=id"]
    for name, (sparql, sql) in QUERIES.items():
        by_hand = harness.measure([sys.executable, "-c", BY_HAND, folder, sql, theirs])
        run = harness.surnia("query", folder / "terminology.ofn", *data, "--query", sparql, "-o", ours)
        if not (answers := answers_in(ours)) or answers != answers_in(theirs):
            raise harness.WrongAnswerError(f"{name}: {ours} and {theirs} differ, or are empty")
        allowed = 1.5 * by_hand.seconds + 1
        yield [name, f"{len(answers):,}", run, by_hand, f"{allowed:.2f} s", "yes" if run.seconds <= allowed else "NO"]


def main(rows: int = 10_000_000) -> None:
    folder = harness.generated(f"diagnoses-{rows}", lambda path: generate(path, rows))
    header = ["query", "answers", "Surnia", "SQL by hand", "target", "met"]
    harness.print_table(f"Queries over {rows:,} diagnoses and {CLASSES:,} classes", header, _measured(folder))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
