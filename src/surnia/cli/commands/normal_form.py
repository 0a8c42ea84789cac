"""`surnia normal-form`."""

from __future__ import annotations

import sys

from surnia.cli.job import Job
from surnia.cli.options import SYNTAXES, add_common
from surnia.cli.parser import Parser
from surnia.cli.status import Status
from surnia.errors import InconsistentOntologyError, InputError
from surnia.results.wording import counted


def add_arguments(parser: Parser) -> None:
    formats = f"zip for the changes, as RF2; or, for all rows, tsv (the default), csv, parquet, {SYNTAXES}"
    add_common(parser, "SnomedCT_InternationalRF2.zip --delta edits.zip -o classified.zip", formats)


def run(job: Job) -> Status:
    from surnia.snomed.normal_form.inference import normal_form
    from surnia.snomed.normal_form.result import FORMATS, require_no_input
    from surnia.snomed.rf2.release import unreported_warnings

    options, output, job.needs_terms = job.options, job.choose_format(FORMATS, "tsv"), False
    if output.path:
        require_no_input(output.path, [*options.files, *(options.delta or ())])
    elif output.format == "zip" and sys.stdout.isatty():
        raise InputError("a zip is binary, and cannot be shown on a terminal", hint="give -o OUT.zip")
    try:
        form = normal_form(job.kb.tasks)
    except InconsistentOntologyError as error:
        job.terminal.say(f"error: there is no normal form, as {error}")
        job.point_to_explanation()
        return Status.NO
    job.terminal.show_warnings(unreported_warnings(job.store), job.names)
    output.stream(form.written(output.format, job.monitor))
    active = int(form.delta.rows.active.sum())
    counts = {"relationships": len(form.relationships), "added": active, "retired": len(form.delta) - active}
    job.monitor.statistics.counts.update(counts)
    if form.equivalents:
        first = " and ".join(map(str, form.equivalents[0][:2]))
        job.terminal.warn(f"{counted(len(form.equivalents), 'set')} of equivalent concepts, such as {first}")
    return job.finish(form.provenance)
