"""ECL over the RF2 form of the synthetic terminology, beside hand-written SQL over its tabulated file."""

from __future__ import annotations

import sys
import time
import uuid
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from statistics import median

import duckdb

import surnia as api
from benchmarks import inputs
from benchmarks.harness import WORK, WrongAnswerError, generated, measure, print_table, require_same, surnia
from surnia.snomed import identifiers as sct

# The attributes, as the workload numbers them; and what the extension adds.
ASSOCIATED_WITH, DUE_TO, PART_OF = 200_000_002, 200_000_003, 200_000_004
SITE, MORPHOLOGY, AGENT, INGREDIENT = 200_000_006, 200_000_007, 200_000_008, 200_000_014
STRENGTH, PROBLEMS, RETIRED = 300_000_001, 300_000_002, 400_000_000
_SHARES = {"body": 0, "morphology": 11, "organism": 13, "substance": 22, "finding": 42, "procedure": 76, "product": 93}

_SCRIPT = "import duckdb, sys; duckdb.connect(sys.argv[1], read_only=True).execute(sys.argv[2])"
_REPEATS = 7


def main(classes: int = 350_000) -> None:
    def tabulate(path: Path) -> None:
        surnia("tabulate", inputs.clinical_release(classes), _extension(classes), "-o", path, repeats=1)

    rows = list(_compared(generated(f"clinical-{classes}-rf2.duckdb", tabulate), classes))
    header = ("kind", "concepts", "Python", "SQL", "ratio", "command", "process with SQL", "ratio")
    shown = [(kind, f"{count:,}", *_shown(*times)) for kind, count, *times in rows]
    medians = [median(row[at] for row in rows) for at in range(2, 6)]
    print_table(f"ECL over clinical {classes}", header, [*shown, ("median", "", *_shown(*medians))])


def _shown(ours: float, sql: float, command: float, process: float) -> list[str]:
    inside = [f"{1000 * ours:.1f} ms", f"{1000 * sql:.1f} ms", f"{ours / sql:.2f}"]
    return [*inside, f"{command:.2f} s", f"{process:.2f} s", f"{command / process:.2f}"]


def _compared(database: Path, classes: int) -> Iterator[tuple[str, int, float, float, float, float]]:
    """In one process the SQL is spared the terms, which Surnia gives. As whole processes both write ids and terms."""
    warnings.simplefilter("ignore", api.SurniaWarning)
    release, connection = api.open_release(database), duckdb.connect(database, read_only=True)
    ours_file, their_file = WORK / "ours-ecl.tsv", WORK / "their-ecl.tsv"
    for kind, text, sql in _cases(classes, connection):
        ours, found = _timed(release.ecl, text)
        theirs, expected = _timed(lambda query: connection.execute(query).fetchnumpy()["id"], sql)
        if not len(found) or list(found) != sorted(expected.tolist()):
            raise WrongAnswerError(f"{text} has {len(found):,} concepts, and by SQL {len(expected):,}")
        copy = f"COPY (FROM rf2.terms WHERE id IN ({sql}) ORDER BY id) TO '{their_file}' (DELIMITER '\t')"
        command = surnia("ecl", database, "--expression", text, "-o", ours_file, repeats=_REPEATS)
        process = measure([sys.executable, "-c", _SCRIPT, database, copy], repeats=_REPEATS)
        require_same(ours_file, their_file)
        yield kind, len(found), ours, theirs, command.seconds, process.seconds


def _timed(answer: Callable[[str], object], text: str) -> tuple[float, object]:
    """After one run, in which each side reads what it needs of the file."""
    seconds, found = [], answer(text)
    for _ in range(_REPEATS):
        start, found = time.perf_counter(), answer(text)
        seconds.append(time.perf_counter() - start)
    return median(seconds), found


def _first(classes: int, hierarchy: str) -> int:
    """The top concept of a hierarchy."""
    return 100_000_000 + classes * _SHARES[hierarchy] // 100


def _cases(classes: int, connection: duckdb.DuckDBPyConnection) -> list[tuple[str, str, str]]:
    """Each kind, an expression, and SQL for its distinct ids that uses the stored closure wherever that helps."""
    body, morphology, organism, substance, finding, procedure, product = (_first(classes, each) for each in _SHARES)

    def below(concept: int) -> str:
        return f"SELECT code::BIGINT AS id FROM ancestors WHERE ancestor = '{concept}'"

    def branch(top: int, share: float) -> int:
        """The concept that has most nearly this share of a hierarchy below it."""
        sizes = f"SELECT ancestor::BIGINT AS id, count(*) AS size FROM ancestors WHERE id IN ({below(top)}) GROUP BY id"
        return connection.sql(f"FROM ({sizes}) ORDER BY abs(size - {share} * max(size) OVER ()), id").fetchall()[0][0]

    organ, part, lesion, germ = branch(body, 0.2), branch(body, 0.003), branch(morphology, 0.2), branch(organism, 0.1)
    disease, leaf = branch(finding, 0.05), procedure - 1

    def rows(attributes: int | str, value: int | None = None) -> str:
        among = f" AND destinationId IN ({below(value)})" if value else ""
        return f"FROM rf2.relationship WHERE active AND typeId IN ({attributes}){among}"

    def having(concept: int, sources: str) -> str:
        return f"{below(concept)} AND id IN (SELECT sourceId {sources})"

    groups = "SELECT sourceId, relationshipGroup {} AND relationshipGroup > 0".format
    described = "FROM rf2.description WHERE active AND"
    preferred = f"""SELECT referencedComponentId FROM rf2.language
        WHERE active AND refsetId = {sct.DIALECTS["en-us"]} AND acceptabilityId = {sct.PREFERRED}"""
    members = f"SELECT referencedComponentId FROM rf2.simple WHERE active AND refsetId = {PROBLEMS}"
    return [
        ("descendants, many", f"<< {finding}", below(finding)),
        ("descendants, few", f"< {part}", f"{below(part)} AND id <> {part}"),
        ("ancestors", f">> {leaf}", f"SELECT ancestor::BIGINT AS id FROM ancestors WHERE code = '{leaf}'"),
        ("children", f"<! {disease}", f"SELECT code::BIGINT AS id FROM parents WHERE parent = '{disease}'"),
        (
            "bottom",
            f"!!< (<< {organ})",
            f"{below(organ)} AND code NOT IN (SELECT parent FROM parents)",
        ),
        ("disjunction", f"<< {organ} OR << {lesion}", f"{below(organ)} UNION {below(lesion)}"),
        ("exclusion", f"<< {finding} MINUS << {disease}", f"{below(finding)} EXCEPT {below(disease)}"),
        ("members", f"<< {disease} AND ^ {PROBLEMS}", f"{below(disease)} AND id IN ({members})"),
        ("attribute", f"<< {finding} : {SITE} = << {organ}", having(finding, rows(SITE, organ))),
        (
            "attributes below one",
            f"<< {finding} : << {ASSOCIATED_WITH} = << {germ}",
            having(finding, rows(f"{ASSOCIATED_WITH}, {DUE_TO}, {AGENT}", germ)),
        ),
        (
            "group",
            f"<< {finding} : {{ {SITE} = << {organ}, {MORPHOLOGY} = << {lesion} }}",
            having(finding, f"FROM ({groups(rows(SITE, organ))} INTERSECT {groups(rows(MORPHOLOGY, lesion))})"),
        ),
        (
            "cardinality",
            f"<< {product} : [2..3] {INGREDIENT} = << {substance}",
            having(product, f"{rows(INGREDIENT, substance)} GROUP BY ALL HAVING count(*) BETWEEN 2 AND 3"),
        ),
        (
            "absence",
            f"<< {disease} : [0..0] {AGENT} = << {germ}",
            f"{below(disease)} AND id NOT IN (SELECT sourceId {rows(AGENT, germ)})",
        ),
        (
            "reverse",
            f"<< {body} : R {SITE} = << {disease}",
            f"{below(body)} AND id IN (SELECT destinationId {rows(SITE)} AND sourceId IN ({below(disease)}))",
        ),
        (
            "dots",
            f"<< {disease} . {SITE} . {PART_OF}",
            f"""SELECT DISTINCT destinationId AS id {rows(PART_OF)}
            AND sourceId IN (SELECT destinationId {rows(SITE)} AND sourceId IN ({below(disease)}))""",
        ),
        (
            "concrete value",
            f"<< {product} : {STRENGTH} >= #400",
            having(product, f"FROM rf2.concrete_value WHERE active AND typeId = {STRENGTH} AND value[2:]::INT >= 400"),
        ),
        (
            "concept filter",
            f"<< {disease} {{{{ C definitionStatus = defined }}}}",
            f"{below(disease)} AND id IN (SELECT id FROM rf2.concept WHERE definitionStatusId = {sct.DEFINED})",
        ),
        (
            "term filter",
            f'<< {procedure} {{{{ term = "kind proc" }}}}',
            f"""{below(procedure)} AND id IN (SELECT conceptId {described}
            regexp_matches(term, '(?i)\\bproc') AND regexp_matches(term, '(?i)\\bkind'))""",
        ),
        (
            "dialect filter",
            '* {{ term = wild:"*77", type = syn, dialect = en-us (prefer) }}',
            f"""SELECT DISTINCT conceptId AS id {described} typeId = {sct.SYNONYM} AND term LIKE '%77'
            AND description.id IN ({preferred})""",
        ),
        (
            "history",
            f"<< {disease} {{{{ + HISTORY-MIN }}}}",
            f"""{below(disease)} UNION SELECT referencedComponentId FROM rf2.association
            WHERE active AND refsetId = {sct.SAME_AS} AND targetComponentId IN ({below(disease)})""",
        ),
    ]


def _extension(classes: int) -> Path:
    """What the workload lacks: a simple reference set, retired concepts, and concrete values."""
    findings = range(_first(classes, "finding"), _first(classes, "procedure"), 7)
    products = range(_first(classes, "product") + classes // 50, 100_000_000 + classes, 3)
    retired = range(RETIRED, RETIRED + len(findings))
    axioms = [
        (sct.DATA_ATTRIBUTE, f"SubClassOf(:{sct.DATA_ATTRIBUTE} :{sct.ATTRIBUTE})"),
        (STRENGTH, f"SubDataPropertyOf(:{STRENGTH} :{sct.DATA_ATTRIBUTE})"),
        *((each, f'SubClassOf(:{each} DataHasValue(:{STRENGTH} "{each % 500}"^^xsd:integer))') for each in products),
    ]

    def make(folder: Path) -> None:
        def write(name: str, columns: str, rows: Iterable[tuple[object, ...]]) -> None:
            """A row begins with its id, or None, and whether it is active."""
            lines = [("id", "effectiveTime", "active", "moduleId", *columns.split())]
            for at, (identifier, active, *cells) in enumerate(rows):
                identifier = identifier or uuid.uuid5(uuid.NAMESPACE_OID, f"extension{name}{at}")
                lines.append((identifier, 20260101, active, sct.CORE_MODULE, *cells))
            (folder / f"{name}_XX_20260101.txt").write_text("".join("\t".join(map(str, each)) + "\n" for each in lines))

        folder.mkdir()
        member = "refsetId referencedComponentId"
        concepts = [*((each, 1) for each in (sct.DATA_ATTRIBUTE, STRENGTH, PROBLEMS)), *((c, 0) for c in retired)]
        write("sct2_Concept_Snapshot", "definitionStatusId", ((*each, sct.PRIMITIVE) for each in concepts))
        terms = ((c * 1000 + 10, 1, c, "en", sct.SYNONYM, f"Added {c}", 900000000000448009) for c, _ in concepts)
        write("sct2_Description_Snapshot-en", "conceptId languageCode typeId term caseSignificanceId", terms)
        write("der2_Refset_SimpleSnapshot", member, ((None, 1, PROBLEMS, each) for each in findings))
        links = ((None, 1, sct.SAME_AS, *pair) for pair in zip(retired, findings, strict=True))
        write("der2_cRefset_AssociationSnapshot", f"{member} targetComponentId", links)
        owl = ((None, 1, sct.OWL_AXIOMS, *each) for each in axioms)
        write("sct2_sRefset_OWLExpressionSnapshot", f"{member} owlExpression", owl)

    return generated(f"clinical-{classes}-extension", make)
