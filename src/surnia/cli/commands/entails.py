"""`surnia entails`."""

from __future__ import annotations

import argparse

from surnia import model as m
from surnia.cli.job import REPORT_FORMATS, Job
from surnia.cli.options import add_common
from surnia.cli.status import Status
from surnia.model.reason import Reason
from surnia.printable import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_common(parser, 'clinic.ofn --axiom "Pericarditis SubClassOf Disease"')
    question = parser.add_mutually_exclusive_group(required=True)
    question.add_argument("--axiom", metavar="TEXT", help="an axiom in Manchester syntax or DL notation")
    question.add_argument("--conclusion", metavar="FILE", help="an ontology, all of whose axioms must follow")
    parser.add_argument("--trace", action="store_true", help="show the steps of the tableau, for a small input")


def run(job: Job) -> Status:
    job.choose_format(REPORT_FORMATS, "text")
    unread: tuple[Reason, ...] = ()
    if job.options.conclusion is None:
        from surnia.formats.phrases import term_of

        axioms = [term_of(job.options.axiom, job.names, m.Axiom)]
    else:
        conclusion = job.load([job.options.conclusion], context=job.store)
        axioms, unread = conclusion.table.terms(conclusion.logical_axioms), conclusion.reasons
    entailed, provenance = job.tasks.entailment(axioms)
    consistent = not job.tasks.inconsistency.proved
    # What the premise lost cannot undo a proof, and what the conclusion lost cannot undo a refutation.
    provenance = provenance._replace(reasons=unread * consistent if entailed else provenance.reasons)
    content: dict[str, object] = {"entailed": entailed, "consistent": consistent}
    lines = ["entailed" if entailed else "not entailed"]
    if job.options.trace:
        from surnia.explain.trace import traced_search as trace

        searches = trace.trace(job.tasks, axioms)
        content["trace"] = [search.as_json() for search in searches]
        lines += map(printable, trace.lines(searches))
    if job.format == "json":
        job.write_json(content, provenance)
    else:
        job.write_lines(lines)
    if not consistent:
        job.terminal.say("the ontology is inconsistent, so everything follows from it")
        job.point_to_explanation()
    return job.finish(provenance, Status.YES if entailed and consistent else Status.NO)
