"""`surnia convert`."""

from __future__ import annotations

import argparse

from surnia.cli.job import Job
from surnia.cli.options import SYNTAXES, add_common
from surnia.cli.status import Status
from surnia.formats.saving import EXTENSIONS, serialise


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_common(parser, "hp.obo -o hp.ttl", SYNTAXES)


def run(job: Job) -> Status:
    job.choose_format(EXTENSIONS, "functional")
    job.write(serialise(job.store, job.format))
    return job.qualified(job.store.reasons, Status.YES)
