"""`surnia tabulate`."""

from __future__ import annotations

from surnia.cli.job import Job
from surnia.cli.options import add_common
from surnia.cli.parser import Parser
from surnia.cli.status import Status
from surnia.errors import InconsistentOntologyError, InputError
from surnia.results.wording import counted
from surnia.snomed.rf2.release import unreported_warnings
from surnia.tabulation.releases import infer_with
from surnia.tabulation.result import Tabulation
from surnia.tabulation.targets import FORMATS, Target


def add_arguments(parser: Parser) -> None:
    add_common(parser, "hp.obo -o terms.duckdb", "duckdb (db, ddb); or parquet or csv, for which OUT is a folder")


def run(job: Job) -> Status:
    options = job.options
    if options.output in (None, "", "-"):
        hint = "give -o terms.duckdb, or -o FOLDER with --format parquet or csv"
        raise InputError("the tables need a file or a folder", hint=hint)
    job.output = job.output_to(options.output.rstrip("/") or "/", options.format, FORMATS, "duckdb")
    Target.of(options.output, job.output.format)  # now, so that a mistake costs no time
    try:
        taxonomy = job.kb.tasks.taxonomy
    except InconsistentOntologyError as error:
        return job.contradicted(error)
    with job.monitor.phase("tabulating"):
        tables = Tabulation(taxonomy)
    if job.output.format == "duckdb":
        infer_with(job.kb.tasks)
    with job.monitor.phase("writing"):
        tables.write(Target.of(options.output, job.output.format), job.monitor)
    job.terminal.show_warnings(unreported_warnings(job.store), job.names)
    if count := len(taxonomy.hierarchy.unsatisfiable):
        job.terminal.warn(f"{counted(count, 'class is', 'classes are')} unsatisfiable: marked so, and below no other")
        job.point_to_explanation()
    return job.finish(tables.provenance)
