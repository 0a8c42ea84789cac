"""`surnia bootstrap`."""

from __future__ import annotations

import os
from contextlib import closing

from surnia.cli.data_options import add_data_options, data_of
from surnia.cli.job import Job
from surnia.cli.options import add_common
from surnia.cli.parser import Parser
from surnia.cli.status import Status
from surnia.errors import InputError
from surnia.formats.saving import EXTENSIONS, choose_format, serialise, write_file
from surnia.mappings.bootstrap import Starter


def add_arguments(parser: Parser) -> None:
    add_common(
        parser, "--table patients=patients.csv -o mapping.ttl --ontology clinic.ofn", "r2rml (ttl) or obda", files=""
    )
    parser.add_argument("--ontology", metavar="OUT", help="where the ontology goes (default: beside the mapping)")
    parser.add_argument("--base", default="http://example.org/", metavar="IRI", help="what all new IRIs begin with")
    add_data_options(parser, mapping=False)


def run(job: Job) -> Status:
    options, data = job.options, data_of(job.options)
    job.choose_format({"ttl": "r2rml", "obda": "obda"}, "r2rml")
    ontology = options.ontology
    if ontology is None and job.output.path:
        ontology = os.path.splitext(job.output.path.removesuffix(".gz"))[0] + ".ontology.ofn"
        if os.path.exists(ontology):
            raise InputError("exists already", ontology, hint="name it with --ontology to replace it")
    syntax = choose_format(ontology, None, EXTENSIONS, "functional")
    if ontology and job.output.path and os.path.realpath(ontology) == os.path.realpath(job.output.path):
        raise InputError("cannot hold both the mapping and the ontology", ontology)
    database = data.connect(job.monitor)
    with closing(database):
        starter = Starter(database, options.base)
    job.terminal.warn(*database.warnings)
    if ontology:
        write_file(ontology, serialise(starter.ontology(), syntax))
    job.output.lines(starter.obda() if job.output.format == "obda" else starter.r2rml())
    if ontology and not options.quiet:
        job.terminal.say(f"the ontology is in {ontology}")
    return Status.YES
