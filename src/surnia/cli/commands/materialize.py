"""`surnia materialize`."""

from __future__ import annotations

import argparse
import sys

from surnia.cli.data_options import add_data_options, data_of
from surnia.cli.job import Job
from surnia.cli.options import add_common
from surnia.cli.status import Status
from surnia.errors import InconsistentOntologyError, InputError
from surnia.formats.rdf import bulk
from surnia.querying.chaining import Chaining
from surnia.querying.materialization import Materialization
from surnia.querying.triple_writers import FORMATS, require_writer


def add_arguments(parser: argparse.ArgumentParser) -> None:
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
    require_writer(job.format)
    loaded = bulk.Loaded(job.store) if not options.files else _load(job)
    if data_of(options).is_given or options.spark is not None:
        chaining = job.queries.materializing(loaded)
        job.warn(job.queries.warnings)
    else:
        chaining = Chaining(loaded, options.engine, job.monitor)
    try:
        result = Materialization(chaining, options.inferred_only)
    except InconsistentOntologyError as error:
        return job.contradicted(error)
    job.stream(result._written(job.format))
    return job.finish(result.provenance)


def _load(job: Job) -> bulk.Loaded:
    options = job.options
    inputs = [sys.stdin.buffer if file == "-" else file for file in options.files]
    loaded = bulk.load(
        inputs, job.monitor, catalog=options.catalog, fetch_imports=options.fetch_imports, encoding=options.encoding
    )
    job.store = loaded.store
    job.terminal.show_warnings(job.store.warnings, job.names)
    return loaded
