"""`surnia check`."""

from __future__ import annotations

import argparse

from surnia import model as m
from surnia.cli.data_options import add_data_options
from surnia.cli.job import REPORT_FORMATS, Job
from surnia.cli.options import add_common
from surnia.cli.status import Status
from surnia.cli.terminal import counted, printable
from surnia.errors import InconsistentOntologyError, InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_common(parser, "pizza.owl")
    add_data_options(parser)


def run(job: Job) -> Status:
    job.choose_format(REPORT_FORMATS, "text")
    options, of_data = job.options, None
    if options.mapping or options.table or options.db or options.key:
        if not options.mapping:
            raise InputError("tables are given, but no mapping", hint="`surnia bootstrap` writes one to start from")
        try:
            of_data = job.queries.consistency()
        except InconsistentOntologyError as error:
            return job.contradicted(error)
        job.warn(job.queries.warnings)
    job.tasks.require_consistency()
    table = job.store.table
    nothing, classes = table.intern(m.NOTHING), job.store.entities(m.Class)
    classes = classes[classes != nothing]
    positions, provenance = job.tasks.subsumed_by(nothing, classes)
    if of_data:
        provenance = provenance._replace(reasons=tuple(dict.fromkeys((*provenance.reasons, *of_data.reasons))))
    iris = table.strings(classes[positions])
    if job.format == "json":
        job.write_json({"consistent": True, "unsatisfiable": sorted(iris)}, provenance)
    else:
        named = zip(job.names.display(classes[positions]), iris, strict=True)
        listed = [f"  {printable(name)}  <{iri}>" for name, iri in sorted(named)]
        heading = [counted(len(listed), "unsatisfiable class", "unsatisfiable classes") + ":"] if listed else []
        job.write_lines(["consistent", *heading, *listed])
    return job.finish(provenance, Status.NO if iris else Status.YES, certain=bool(iris))
