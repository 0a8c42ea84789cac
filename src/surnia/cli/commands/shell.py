"""`surnia shell`."""

from __future__ import annotations

import gc
import sys

from surnia.cli.data_options import add_data_options
from surnia.cli.job import Job
from surnia.cli.options import add_common
from surnia.cli.output import REPORT_FORMATS
from surnia.cli.parser import Parser
from surnia.cli.status import Status
from surnia.errors import InputError


def add_arguments(parser: Parser) -> None:
    add_common(parser, "clinical.ofn --timeout 10", "text (txt) or json, for each line that names no other")
    parser.description = (
        f"{parser.description}\n`help` lists what can be typed. If standard input is no terminal, it is run as a "
        "script.\n--timeout and --max-memory are for each line, not for loading."
    )
    add_data_options(parser, querying=True)


def run(job: Job) -> Status:
    from surnia.cli.shell.session import Session

    if "-" in job.options.files:
        raise InputError("the shell reads its lines from standard input, and so no ontology", hint="name a file")
    if job.choose_format(REPORT_FORMATS, "text").path:
        raise InputError("the shell has no one result to write", hint="give -o to a line, or use `save FILE`")
    job.lift_limits()
    session = Session(job, interactive=sys.stdin.isatty())
    gc.enable()
    if not session.interactive:
        return session.run_script()
    from surnia.cli.shell.prompt import converse

    return converse(session)
