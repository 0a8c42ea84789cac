"""Five defined cohorts over a large terminology and tables, beside SQL written by hand.

python -m benchmarks.cohorts [CLASSES]
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median

import duckdb

import surnia
from benchmarks import harness, inputs
from benchmarks.queries import BASE, BY_HAND, answers_in
from surnia import model as m

_MAPPING = f"""[PrefixDeclaration]
: {BASE}

[MappingDeclaration] @collection [[
mappingId patient
target :patient/{{id}} a :Patient ; :bmi {{bmi}} .
source SELECT * FROM patients

mappingId diagnosis
target :patient/{{patient}} :hasDiagnosis :diagnosis/{{id}} . :diagnosis/{{id}} a :{{code}} .
source SELECT * FROM diagnoses
]]
"""
_DEFINITIONS = """Prefix(:=<{base}>)
Ontology(
EquivalentClasses(:Cohort ObjectIntersectionOf(:Patient ObjectSomeValuesFrom(:hasDiagnosis {grouped})
    DataSomeValuesFrom(:bmi DatatypeRestriction(xsd:decimal xsd:minExclusive "30"^^xsd:decimal))))
SubObjectPropertyOf(ObjectPropertyChain(:hasDiagnosis :group :site) :affected)
EquivalentClasses(:Affected ObjectSomeValuesFrom(:affected {site}))
EquivalentClasses(:HasOne ObjectSomeValuesFrom(:hasDiagnosis {one}))
EquivalentClasses(:HasOther ObjectSomeValuesFrom(:hasDiagnosis {other}))
EquivalentClasses(:HasBoth ObjectIntersectionOf(:HasOne :HasOther))
)
"""
_COUNT = "SELECT (COUNT(DISTINCT ?p) AS ?n) {{ {} }}".format
_OF_TWO = (
    "SELECT count(*) FROM (SELECT patient FROM diagnoses JOIN (SELECT code, ancestor = 'one' AS is_one FROM closure "
    "WHERE ancestor IN ('one', 'other')) USING (code) GROUP BY patient HAVING {})"
).format
_CATEGORIES = "SELECT code, CAST(right(ancestor, 9) AS INTEGER) AS category FROM closure WHERE ancestor LIKE 'http%'"


def _having(codes: str) -> str:
    return f"SELECT patient FROM diagnoses WHERE code IN (SELECT code FROM closure WHERE ancestor = '{codes}')"


def _queries(categories: list[m.Class]) -> dict[str, tuple[str, str]]:
    """The SQL is given, ready-made, the codes below each expression and category, and reads each table once."""
    values = " ".join(map(str, categories))
    return {
        "a role group and a range of values": (
            _COUNT("?p a :Cohort"),
            f"SELECT count(DISTINCT id) FROM patients JOIN ({_having('grouped')}) ON id = patient WHERE bmi > 30",
        ),
        "a chain": (
            _COUNT("?p a :Affected"),
            f"SELECT count(*) FROM (SELECT DISTINCT patient FROM ({_having('sited')}))",
        ),
        "two diagnoses together": (
            _COUNT("?p a :HasBoth"),
            _OF_TWO("bool_or(is_one) AND NOT bool_and(is_one)"),
        ),
        "one and not another": (
            _COUNT("?p a :HasOne FILTER NOT EXISTS { ?p a :HasOther }"),
            _OF_TWO("bool_and(is_one)"),
        ),
        "counts by category": (
            f"SELECT ?c (COUNT(DISTINCT ?p) AS ?n) {{ VALUES ?c {{ {values} }} ?p :hasDiagnosis [ a ?c ] }} "
            "GROUP BY ?c",
            f"SELECT '{BASE}' || category, count(*) FROM (SELECT DISTINCT category, patient FROM diagnoses "
            f"JOIN ({_CATEGORIES}) USING (code)) GROUP BY category",
        ),
    }


def _generate(folder: Path, terminology: Path, patients: int) -> None:
    """Each diagnosis is any finding. The cohorts use large classes near the top."""
    folder.mkdir(exist_ok=True)
    reasoner = surnia.Reasoner(ontology := surnia.load(terminology))
    taxonomy, roots = reasoner.classify(), reasoner.classify().children(m.THING)
    root = {ontology.label(each).split()[0]: each for each in roots}

    def largest(name: str) -> list[m.Class]:
        return sorted(taxonomy.children(root[name]), key=lambda each: (-len(taxonomy.descendants(each)), each))

    site, morphology, categories = largest("Body")[0], largest("Morphology")[0], largest("Finding")[:20]
    at_site, of_form = f"ObjectSomeValuesFrom(:site {site})", f"ObjectSomeValuesFrom(:morphology {morphology})"
    expressions = {
        "grouped": f"ObjectSomeValuesFrom(:group ObjectIntersectionOf({at_site} {of_form}))",
        "sited": f"ObjectSomeValuesFrom(:group {at_site})",
        "one": str(categories[2]),
        "other": str(categories[3]),
    }
    (folder / "cohorts.ofn").write_text(_DEFINITIONS.format(base=BASE, site=site, **expressions))
    (folder / "mapping.obda").write_text(_MAPPING)
    (folder / "categories.txt").write_text("\n".join(each.iri for each in categories))
    with open(folder / "closure.csv", "w") as closure:
        for name, expression in (
            expressions | {"any": root["Finding"]} | {each.iri: each for each in categories}
        ).items():
            answer = reasoner.ask(expression)
            closure.writelines(
                f"{each.iri.removeprefix(BASE)},{name}\n" for each in answer.descendants | answer.equivalents
            )
    codes = f"read_csv('{folder}/closure.csv', header = false, names = ['code', 'ancestor'])"
    findings = f"SELECT code, row_number() OVER (ORDER BY code) - 1 AS n FROM {codes} WHERE ancestor = 'any'"
    count = len(duckdb.sql(findings))
    rows = f"i AS id, CAST(hash(i) % {patients} AS BIGINT) AS patient, CAST(hash(hash(i)) % {count} AS BIGINT) AS n"
    bmi = "CAST(18 + hash(i) % 200 / 10 AS DECIMAL(4, 1))"
    tables = {
        "closure": f"FROM {codes} WHERE ancestor <> 'any'",
        "patients": f"SELECT i AS id, {bmi} AS bmi FROM range({patients}) t(i)",
        "diagnoses": f"SELECT id, patient, code FROM (SELECT {rows} FROM range({10 * patients}) t(i)) "
        f"JOIN ({findings}) USING (n) ORDER BY id",
    }
    for name, query in tables.items():
        duckdb.execute(f"COPY ({query}) TO '{folder}/{name}.parquet'")


def _again(work: Callable[[], object]) -> float:
    """The median time of some work that has been done before."""
    work()
    seconds = []
    for _ in range(5):
        start = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - start)
    return median(seconds)


def _measured(folder: Path, terminology: Path) -> Iterator[list[object]]:
    ours, theirs, files = folder / "ours.csv", folder / "theirs.csv", [terminology, folder / "cohorts.ofn"]
    tables = {name: folder / f"{name}.parquet" for name in ("patients", "diagnoses")}
    data = [word for name, path in tables.items() for word in ("--table", f"{name}={path}", "--key", f"{name}=id")]
    data += ["--mapping", f"{folder}/mapping.obda"]
    keys, database = dict.fromkeys(tables, "id"), duckdb.connect()
    reasoner = surnia.Reasoner(surnia.load(files), mapping=folder / "mapping.obda", tables=tables, keys=keys)
    for name in (*tables, "closure"):
        database.read_parquet(f"{folder}/{name}.parquet").create_view(name)
    for name, (sparql, sql) in _queries([*map(m.Class, (folder / "categories.txt").read_text().split())]).items():
        by_hand = harness.measure([sys.executable, "-c", BY_HAND, folder, sql, theirs])
        classifying = harness.surnia("classify", terminology, "-o", folder / "taxonomy.tsv")
        run = harness.surnia("query", *files, *data, "--query", sparql, "-o", ours)  # which fails unless it is complete
        if not (answers := answers_in(ours)) or answers != answers_in(theirs):
            raise harness.WrongAnswerError(f"{name}: {ours} and {theirs} differ, or are empty")
        later = _again(lambda: list(reasoner.query(sparql))), _again(lambda: database.sql(sql).fetchall())  # noqa: B023
        patients = sum(int(row[-1]) for row in answers)
        yield [name, f"{patients:,}", run, classifying, by_hand, *(f"{each * 1000:.0f} ms" for each in later)]


def main(classes: int = 350_000) -> None:
    terminology, patients = inputs.clinical(classes), classes * 100 // 35
    folder = harness.generated(f"cohorts-{classes}", lambda path: _generate(path, terminology, patients))
    header = ["cohort", "count", "Surnia", "classifying", "SQL by hand", "asked again", "the SQL again"]
    title = f"Cohorts of {patients:,} patients and {classes:,} classes"
    harness.print_table(title, header, _measured(folder, terminology))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
