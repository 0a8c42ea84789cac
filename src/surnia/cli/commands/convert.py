"""`surnia convert`."""

from __future__ import annotations

import argparse

from surnia import model as m
from surnia.cli.job import Job
from surnia.cli.options import SYNTAXES, add_common
from surnia.cli.status import Status
from surnia.errors import InputError
from surnia.formats.saving import EXTENSIONS, serialise
from surnia.model.arrays import ids
from surnia.model.reason import Reason

_FORMATS = {**EXTENSIONS, "tptp": "tptp", "p": "tptp"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_common(parser, "hp.obo -o hp.ttl", f"{SYNTAXES}; or first-order logic, tptp (p)")
    question = parser.add_mutually_exclusive_group()
    question.add_argument(
        "--axiom", metavar="TEXT", help="for tptp, the conjecture: in Manchester syntax or DL notation"
    )
    question.add_argument("--conclusion", metavar="FILE", help="for tptp, an ontology whose axioms are the conjecture")


def run(job: Job) -> Status:
    job.choose_format(_FORMATS, "functional")
    if job.format == "tptp":
        return _first_order(job)
    if job.options.axiom is not None or job.options.conclusion is not None:
        raise InputError("only first-order logic has a conjecture", hint="add --format tptp, or write to a .tptp file")
    job.write(serialise(job.store, job.format))
    kept = dict.fromkeys(reason for document in job.store.documents for reason in document.beyond_owl)
    job.terminal.show_warnings(list(kept), job.names)
    return job.qualified([reason for reason in job.store.reasons if reason not in kept], Status.YES)


def _first_order(job: Job) -> Status:
    from surnia.formats.phrases import term_of
    from surnia.logic.tptp import Problem

    options, store, conjecture = job.options, job.store, None
    unread: tuple[Reason, ...] = ()
    if options.axiom is not None:
        conjecture = ids([store.table.intern(term_of(options.axiom, job.names, m.Axiom))])
    elif options.conclusion is not None:
        conclusion = job.load([options.conclusion], context=store)
        conjecture = ids([store.table.intern(axiom) for axiom in conclusion.table.terms(conclusion.logical_axioms)])
        unread = conclusion.reasons
    problem = Problem(store, conjecture, unread)
    job.write(line.encode() for line in problem.lines())
    return job.qualified(problem.reasons, Status.YES)
