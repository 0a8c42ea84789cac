"""`surnia explain`."""

from __future__ import annotations

from typing import Any

from surnia import model as m
from surnia.cli.data_options import add_data_options
from surnia.cli.job import Job
from surnia.cli.options import SYNTAXES, add_common, positive
from surnia.cli.output import REPORT_FORMATS, Output
from surnia.cli.parser import Parser
from surnia.cli.status import Status
from surnia.errors import InputError, UnknownAnswerError
from surnia.explain.explainer import explain
from surnia.explain.explanation import Explanation
from surnia.formats.saving import EXTENSIONS
from surnia.model.arrays import ids
from surnia.reasoning.tasks import Tasks

_PICTURES = {"svg": "svg", "dot": "dot"}
_FORMATS = {**REPORT_FORMATS, "md": "markdown", **EXTENSIONS, **_PICTURES}


def add_arguments(parser: Parser) -> None:
    formats = f"text (txt), markdown (md), json; for one justification {SYNTAXES}; for a counter-model svg, dot"
    add_common(parser, 'clinic.ofn --axiom "Pericarditis SubClassOf Disease"', formats)
    add = parser.add_argument
    add("--axiom", metavar="TEXT", help="in Manchester syntax or DL notation; without it, whatever is wrong")
    add(
        "--max", type=positive(int), default=1, metavar="N", help="up to N justifications for each finding (default: 1)"
    )
    add("--notation", type=str.lower, choices=("manchester", "dl"), default="manchester", help="default: manchester")
    add("--brief", action="store_true", help="leave out the proofs and the repair")
    add_data_options(parser, checking=True)


def run(job: Job) -> Status:
    output, options = job.choose_format(_FORMATS, "text"), job.options
    as_ontology = output.format in EXTENSIONS.values()
    if options.axiom is None and output.format in _PICTURES:
        raise InputError("a picture shows why an axiom does not follow", hint="give --axiom, or another format")
    if as_ontology and options.max > 1:
        raise InputError("an ontology file holds one justification", hint="leave out --max, or use text, md or json")
    axiom = None if options.axiom is None else job.term(options.axiom, m.Axiom)
    tasks = job.questions.grounds(axiom)
    explanation = explain(tasks, axiom, options.max, roots=1 if as_ontology else None)
    if explanation.findings and not explanation.justifications:
        raise UnknownAnswerError("no justification was found within the time limit")
    if axiom is not None and not explanation.findings:
        if as_ontology:
            job.terminal.say("not entailed, so there is no justification to write")
            return job.finish(explanation.provenance, Status.NO)
        return _why_not(job, tasks, axiom)
    if output.format in _PICTURES:
        job.terminal.say("the axiom follows, so there is no counter-model to draw")
        output = output._replace(path=None, format="text")
    if as_ontology:
        _write_justification(job, explanation)
    else:
        _write(output, explanation, notation=options.notation, brief=options.brief)
    if explanation.consistent:
        return job.finish(explanation.provenance)
    if output.path or as_ontology or axiom is not None:
        job.terminal.say("the ontology is inconsistent" + ("" if axiom is None else ", so everything follows from it"))
    return job.finish(explanation.provenance, Status.NO, certain=True)


def _why_not(job: Job, tasks: Tasks, axiom: m.Axiom) -> Status:
    from surnia.explain.countermodel.counterexample import counterexample

    found = counterexample(tasks, axiom)
    assert found is not None
    _write(job.output, found, notation=job.options.notation)
    if job.output.path or job.output.format in _PICTURES:
        job.terminal.say("not entailed")
    return job.finish(found.provenance, Status.NO)


def _write(output: Output, result: Any, **style: object) -> None:
    """An explanation or a counterexample, which has a method for each of its formats."""
    if output.format == "json":
        output.json(result.as_json(**style), result.provenance)
    else:
        output.lines([getattr(result, f"to_{output.format}")(**style).rstrip("\n")])


def _write_justification(job: Job, explanation: Explanation) -> None:
    """The first, and nothing else."""
    if not explanation.findings:
        job.terminal.say("nothing is wrong, so the ontology that is written is empty")
        return job.output.axioms(job.store, ids())
    first = explanation.justifications[0]
    caveat = None if first.minimal else "This justification is not proved minimal."
    return job.output.axioms(explanation.names.store, job.kb.table.intern_all(first.axioms), caveat)
