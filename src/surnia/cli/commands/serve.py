"""`surnia serve`."""

from __future__ import annotations

import argparse
import gc
from typing import TYPE_CHECKING

from surnia.cli.data_options import add_data_options, data_of
from surnia.cli.job import Job
from surnia.cli.options import add_common, positive
from surnia.cli.output import REPORT_FORMATS
from surnia.cli.parser import Parser
from surnia.cli.status import Status
from surnia.errors import InconsistentOntologyError, InputError
from surnia.monitoring.monitor import Monitor

if TYPE_CHECKING:
    from surnia.serving.answering import Answerer


def add_arguments(parser: Parser) -> None:
    parser.conflict_handler = "resolve"  # --timeout is not for the whole run here
    add_common(
        parser,
        "clinical.ofn --mapping clinic.obda --table patients.csv --table diagnoses.csv --port 8000",
        "of the address, which is written once the server is ready: text (txt) or json",
        files="*",
    )
    parser.set_defaults(timeout=None)
    add = parser.group("server")
    add("--port", type=_port, default=8000, metavar="N", help="default: 8000; 0 picks a free one")
    add("--host", default="127.0.0.1", metavar="ADDRESS", help="default: 127.0.0.1, for this machine alone")
    add("--timeout", type=positive(float), default=60, dest="seconds", metavar="S", help="for each query; default: 60")
    add("--max-query-size", type=positive(int), default=1_000_000, metavar="BYTES", help="default: a million")
    add_data_options(parser, querying=True)


def run(job: Job) -> Status:
    from surnia.serving.allocator import limit_arenas
    from surnia.serving.exchange import Quotas
    from surnia.serving.server import Address, Server

    options = job.options
    if not options.files and not options.mapping:
        raise InputError("there is nothing to serve", hint="give an ontology or RDF data, or --mapping with tables")
    job.choose_format(REPORT_FORMATS, "text")
    limit_arenas((job.monitor.limits.threads + 1) // 2)
    address = Address(options.host, options.port)
    with address.socket:
        try:
            answerer = _answerer(job)
        except InconsistentOntologyError as error:
            return job.contradicted(error)
        server = Server(answerer, Quotas(options.seconds, options.max_query_size, options.max_memory), address)
        job.monitor.limits.max_memory = None  # from now on that limit ends queries, and not the server
        gc.enable()
        job.terminal.show_reasons(job.store.reasons, job.names)
        if not address.is_loopback:
            job.terminal.warn("there is no authentication: whoever can reach this address can read all the mapped data")
        endpoint = f"{address.url}/sparql"
        job.output.either([endpoint], {"endpoint": endpoint})
        if not options.quiet:
            job.terminal.say(f"the query page is at {address.url}/; Ctrl-C stops the server")
        server.serve_until_signalled()
    return Status.YES


def _answerer(job: Job) -> Answerer:
    from surnia.querying.queries import Queries
    from surnia.reasoning.knowledge_base import KnowledgeBase
    from surnia.serving.answering import Answerer
    from surnia.serving.scheduler import Scheduler

    options, scheduler = job.options, Scheduler(job.options.threads, job.options.max_memory)
    monitor = Monitor(scheduler, job.monitor.progress)
    kb = KnowledgeBase(job.store, monitor, options.engine, data_of(options), job.names)
    job.terminal.warn(*Queries(kb).prepare())
    monitor.progress.listener = None
    return Answerer(kb, scheduler, options.named_only, options.allow_incomplete)


def _port(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) < 1 << 16):
        raise argparse.ArgumentTypeError(f"{text} is not a port, from 0 to 65535")
    return int(text)
