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
from surnia.mappings.class_names import ClassNames
from surnia.printable import printable


def add_arguments(parser: Parser) -> None:
    add_common(parser, "hp.obo --table phenotype.hpoa -o mapping.obda", "r2rml (ttl) or obda", files="*")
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
    if clash := {*map(os.path.realpath, options.files)} & {
        os.path.realpath(e) for e in (ontology, job.output.path) if e
    }:
        raise InputError("is the terminology, and would be replaced", clash.pop(), hint="name a new file")
    terminology = ClassNames(job.store, {}) if options.files else None
    database = data.connect(job.monitor)
    with closing(database):
        starter = Starter(database, options.base, terminology)
    job.terminal.warn(*database.warnings)
    if terminology and not starter.has_codes:
        job.terminal.warn("no column holds codes of the terminology, so no row is in any of its classes")
    if ontology:
        write_file(ontology, serialise(starter.ontology(), syntax))
    job.output.lines(starter.obda() if job.output.format == "obda" else starter.r2rml())
    for note in () if options.quiet else [*starter.notes, *([f"the ontology is in {ontology}"] if ontology else [])]:
        job.terminal.say(printable(note))
    return Status.YES
