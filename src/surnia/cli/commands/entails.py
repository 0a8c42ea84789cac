"""`surnia entails`."""

from __future__ import annotations

from functools import partial

from surnia.cli.data_options import add_data_options
from surnia.cli.job import Job
from surnia.cli.options import add_common
from surnia.cli.output import REPORT_FORMATS
from surnia.cli.parser import Parser
from surnia.cli.status import Status
from surnia.errors import InputError
from surnia.printable import printable


def add_arguments(parser: Parser) -> None:
    add_common(parser, 'clinic.ofn --axiom "Pericarditis SubClassOf Disease"')
    add = partial(parser.add_argument, group=parser.add_mutually_exclusive_group(required=True))
    add("--axiom", metavar="TEXT", help="an axiom in Manchester syntax or DL notation")
    add("--conclusion", metavar="FILE", help="an ontology, all of whose axioms must follow")
    parser.add_argument("--trace", action="store_true", help="show the steps of the tableau, for a small input")
    add_data_options(parser, checking=True)


def run(job: Job) -> Status:
    job.choose_format(REPORT_FORMATS, "text")
    job.needs_terms = False
    axioms, unread = job.conclusion()
    tasks = job.questions.about(axioms)
    entailed, provenance = tasks.entailment(axioms)
    consistent = not tasks.inconsistency.proved
    # What the premise lost cannot undo a proof, and what the conclusion lost cannot undo a refutation.
    provenance = provenance._replace(reasons=(unread if consistent else ()) if entailed else provenance.reasons)
    content: dict[str, object] = {"entailed": entailed, "consistent": consistent}
    lines = ["entailed" if entailed else "not entailed"]
    if job.options.trace:
        from surnia.explain.trace import traced_search as trace

        if job.has_tables and len(axioms) != 1:
            raise InputError("with tables, a trace is of one axiom", hint="give --axiom")
        searches = trace.trace(job.questions.grounds(axioms[0]) if job.has_tables else job.kb.tasks, axioms)
        content["trace"] = [search.as_json() for search in searches]
        lines += map(printable, trace.lines(searches))
    job.output.either(lines, content, provenance)
    if not consistent:
        job.terminal.say("the ontology is inconsistent, so everything follows from it")
        job.point_to_explanation()
    return job.finish(provenance, Status.YES if entailed and consistent else Status.NO)
