"""`surnia convert`."""

from __future__ import annotations

from functools import partial

from surnia.cli.job import Job
from surnia.cli.options import SYNTAXES, add_common
from surnia.cli.parser import Parser
from surnia.cli.status import Status
from surnia.errors import InputError
from surnia.formats.saving import EXTENSIONS

_FORMATS = {**EXTENSIONS, "tptp": "tptp", "p": "tptp"}


def add_arguments(parser: Parser) -> None:
    add_common(parser, "hp.obo -o hp.ttl", f"{SYNTAXES}; or first-order logic, tptp (p)")
    add = partial(parser.add_argument, group=parser.add_mutually_exclusive_group())
    add("--axiom", metavar="TEXT", help="for tptp, the conjecture: in Manchester syntax or DL notation")
    add("--conclusion", metavar="FILE", help="for tptp, an ontology whose axioms are the conjecture")


def run(job: Job) -> Status:
    output = job.choose_format(_FORMATS, "functional")
    has_conjecture = job.options.axiom is not None or job.options.conclusion is not None
    if output.format == "tptp":
        from surnia.logic.tptp import Problem

        axioms, unread = job.conclusion() if has_conjecture else ([], ())
        problem = Problem(job.store, job.store.table.intern_all(axioms) if has_conjecture else None, unread)
        output.write(line.encode() for line in problem.lines())
        return job.qualified(problem.reasons)
    if has_conjecture:
        raise InputError("only first-order logic has a conjecture", hint="add --format tptp, or write to a .tptp file")
    output.ontology(job.store)
    kept = dict.fromkeys(reason for document in job.store.documents for reason in document.beyond_owl)
    job.terminal.show_warnings(list(kept), job.names)
    return job.qualified([reason for reason in job.store.reasons if reason not in kept])
