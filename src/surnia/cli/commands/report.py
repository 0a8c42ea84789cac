"""`surnia report`."""

from __future__ import annotations

from surnia.cli.job import Job
from surnia.cli.options import add_common
from surnia.cli.parser import Parser
from surnia.cli.status import Status
from surnia.report.page import survey, written


def add_arguments(parser: Parser) -> None:
    add_common(parser, "hp.obo -o report.html", "html (htm)")


def run(job: Job) -> Status:
    job.choose_format({"html": "html", "htm": "html"}, "html")
    found = survey(job.kb.tasks)
    job.output.write(written(found))
    if found.taxonomy is None:
        job.terminal.say("the ontology is inconsistent; the report shows why")
        return job.finish(found.provenance, Status.NO, certain=True)
    return job.finish(found.provenance)
