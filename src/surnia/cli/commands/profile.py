"""`surnia profile`."""

from __future__ import annotations

from surnia.cli.job import Job
from surnia.cli.options import add_common
from surnia.cli.output import REPORT_FORMATS
from surnia.cli.parser import Parser
from surnia.cli.profile_report import as_json, as_text
from surnia.cli.status import Status
from surnia.profiles.checking import check_profiles


def add_arguments(parser: Parser) -> None:
    add_common(parser, "go.obo --require EL")
    parser.add_argument(
        "--require",
        type=str.upper,
        choices=("EL", "QL", "RL", "DL"),
        action="append",
        default=[],
        help="exit with 1 unless it is in this profile",
    )
    parser.add_argument("--all", action="store_true", help="list every violation")


def run(job: Job) -> Status:
    job.choose_format(REPORT_FORMATS, "text")
    job.needs_terms = False
    store, options = job.store, job.options
    with job.monitor.phase("checking"):
        report = check_profiles(store, job.kb.planner.overview())
    if job.output.format == "json":
        job.output.json(as_json(report))
    else:
        job.output.lines(as_text(report, job.names, everything=options.all))
    if missed := [name for name in options.require if name not in report.profiles]:
        job.terminal.say(f"the ontology is not in OWL 2 {' or '.join(missed)}")
    # What was not read can add violations, but can take away only those of missing declarations.
    certain = any(name not in report.profiles_ignoring_undeclared for name in missed)
    return job.qualified(report.reasons, Status.NO if missed else Status.YES, certain=certain)
