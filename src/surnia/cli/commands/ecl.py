"""`surnia ecl`."""

from __future__ import annotations

import sys

from surnia.cli.columns import aligned
from surnia.cli.job import Job
from surnia.cli.options import add_common
from surnia.cli.parser import Parser
from surnia.cli.status import Status
from surnia.errors import InconsistentOntologyError
from surnia.printable import printable
from surnia.snomed.ecl.parser import parse

_FORMATS = {"txt": "text", "tsv": "tsv", "csv": "csv", "json": "json", "parquet": "parquet"}


def add_arguments(parser: Parser) -> None:
    formats = "tsv, csv, json, parquet, text (txt); by default text on a terminal, and else tsv"
    add_common(parser, "sct.duckdb --expression '<< 73211009 |Diabetes mellitus|' -o diabetes.csv", formats)
    files = next(each for each in parser.arguments if each.dest == "files")
    files.metavar, files.help = "RELEASE", "the zips or folders of RF2 releases, or a database that `tabulate` wrote"
    either = parser.add_mutually_exclusive_group(required=True)
    parser.add_argument("--expression", group=either, metavar="TEXT", help="in ECL's brief or long syntax")
    parser.add_argument("--expression-file", group=either, metavar="F", help="read it from here; - is stdin")


def run(job: Job) -> Status:
    from surnia.snomed.ecl.answering import answer

    job.choose_format(_FORMATS, "text" if sys.stdout.isatty() else "tsv")
    if job.options.expression is not None:
        expression = parse(job.options.expression)
    else:
        source = job.read(job.options.expression_file)
        expression = parse(source.data.decode(), source.name)
    try:
        result = answer(job.release, expression, job.monitor)
    except InconsistentOntologyError as error:
        return job.contradicted(error)
    job.terminal.warn(*result.warnings)
    match job.output.format:
        case "tsv":
            job.output.write(result.lines())
        case "text":
            rows = (["" if cell is None else printable(str(cell)) for cell in row] for row in result.rows())
            job.output.lines(aligned(result.names, rows))
        case "json":
            job.output.json(result.as_json(), result.provenance)
        case syntax:
            from surnia.results.writing import Writer

            job.output.stream(Writer(job.monitor).table(result.columns(), syntax))
    return job.finish(result.provenance)
