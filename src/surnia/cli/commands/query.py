"""`surnia query`."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator, Mapping

from surnia.cli.columns import aligned
from surnia.cli.data_options import add_data_options
from surnia.cli.job import Job
from surnia.cli.options import add_common
from surnia.cli.parser import Parser
from surnia.cli.status import Status
from surnia.errors import InconsistentOntologyError, InputError
from surnia.printable import printable
from surnia.querying.queries import Queries
from surnia.querying.release_terms import may_ask_for_terms, with_terms
from surnia.querying.result import formats_for, written
from surnia.sparql.output import Output
from surnia.sql.constants import BLANK, IRI, Constant


def add_arguments(parser: Parser) -> None:
    add_common(
        parser,
        "clinical.ofn --mapping clinic.obda --table diagnoses=diagnoses.csv --query heart.rq",
        "tsv, csv, sparql-csv, json (srj), xml (srx), parquet, text (txt); for CONSTRUCT also ntriples, turtle, rdfxml",
        files="*",
    )
    add = parser.add_argument
    add("--query", required=True, metavar="FILE_OR_TEXT", help="SELECT, ASK or CONSTRUCT; - is stdin")
    add("--sql", action="store_true", help="print the SQL, and do not run it")
    add_data_options(parser, querying=True)


def run(job: Job) -> Status:
    options = job.options
    if not options.files and not options.mapping:
        raise InputError("there is nothing to query", hint="give an ontology or RDF data, or --mapping with tables")
    text, file = _query(job, options.query)
    known = {"txt": "text", "sql": "text"} if options.sql else {"txt": "text", **formats_for("CONSTRUCT")}
    job.choose_format(known, "text")
    job.needs_terms = False
    queries = Queries(job.kb)
    query = queries.parse(text, file)
    if any(each.terms for each in job.store.documents) and may_ask_for_terms(query, job.kb):
        job.kb.move_to(with_terms(job.store))
        queries = Queries(job.kb)
    if not options.sql:
        default = "ntriples" if query.form == "CONSTRUCT" else "text" if sys.stdout.isatty() else "tsv"
        job.choose_format({"txt": "text", **formats_for(query.form)}, default)
    try:
        answers = queries.answer(query, options.named_only, options.allow_incomplete)
    except InconsistentOntologyError as error:
        return job.contradicted(error)
    output, provenance = answers.output, answers.provenance
    job.terminal.warn(*answers.warnings)
    if options.sql:
        job.output.write([f"{output.sql()};\n".encode()])
    elif job.output.format == "text" and query.form != "ASK":
        lines = _table(output, queries.prefixes, job)
        job.output.stream(f"{line}\n".encode() for line in lines)
    else:
        job.output.stream(written(output, job.output.format, provenance.as_json()))
    return job.finish(provenance)


def _query(job: Job, given: str) -> tuple[str, str]:
    if "{" in given and not os.path.exists(given):
        return given, "query"
    if re.match(r"(?i)\s*(select|ask|construct|describe|prefix)\s", given) and not os.path.exists(given):
        return given, "query"
    source = job.read(given)
    return source.data.decode(), source.name


def _table(output: Output, prefixes: Mapping[str, str], job: Job) -> Iterator[str]:
    """For people: entities by their labels, other IRIs with a prefix, and literals bare."""
    namespaces = sorted(prefixes.items(), key=lambda item: -len(item[1]))

    def shown(cell: Constant | None) -> str:
        if cell is None or cell.kind != IRI:
            return "" if cell is None else printable(f"_:{cell.text}" if cell.kind == BLANK else cell.text)
        known = job.names.candidates(f"<{cell.text}>") if job.store.table.find_text(cell.text) >= 0 else []
        if known and (label := job.names.label(known[0])):
            return printable(label)
        short = (f"{name}:{cell.text[len(start) :]}" for name, start in namespaces if cell.text.startswith(start))
        return printable(next(short, cell.text))

    return aligned(output.names, ([shown(cell) for cell in row] for row in output.rows()))
