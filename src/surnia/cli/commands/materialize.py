"""`surnia materialize`."""

from __future__ import annotations

from surnia.cli.data_options import add_data_options
from surnia.cli.job import Job
from surnia.cli.options import add_common
from surnia.cli.parser import Parser
from surnia.cli.status import Status
from surnia.errors import InconsistentOntologyError, InputError
from surnia.formats.rdf import bulk
from surnia.formats.rdf.triple_writer import FORMATS, require_writer
from surnia.querying.materialization import materialized


def add_arguments(parser: Parser) -> None:
    add_common(
        parser,
        "building.ttl brick.ttl --inferred-only -o inferred.nt",
        "ntriples (nt), turtle (ttl) or parquet",
        files="*",
    )
    parser.add_argument("--inferred-only", action="store_true", help="leave out the triples of the input")
    add_data_options(parser)


def run(job: Job) -> Status:
    options = job.options
    if not options.files and not options.mapping:
        raise InputError("there is nothing to materialise", hint="give an ontology or RDF data, or --mapping")
    job.choose_format(FORMATS, "ntriples")
    require_writer(job.output.format)
    loaded = job.load(bulk.load, options.files) if options.files else bulk.Loaded(job.store)
    job.names = job.accept(loaded.store)
    job.kb.data = job.kb.data._replace(rows=loaded.rows, individuals=loaded.individuals)
    try:
        result = materialized(job.kb, options.inferred_only, lambda warnings: job.terminal.warn(*warnings))
    except InconsistentOntologyError as error:
        return job.contradicted(error)
    job.output.stream(result.written(job.output.format))
    return job.finish(result.provenance)
