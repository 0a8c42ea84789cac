"""`surnia explain`."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from typing import TYPE_CHECKING

from surnia import model as m
from surnia.cli.job import REPORT_FORMATS, Job
from surnia.cli.options import SYNTAXES, add_common, positive
from surnia.cli.status import Status
from surnia.errors import InputError, UnknownAnswerError
from surnia.formats.saving import EXTENSIONS, serialise
from surnia.model.arrays import ids
from surnia.model.store import AxiomStore, Document
from surnia.model.vocabulary import RDFS

if TYPE_CHECKING:
    from surnia.explain.explanation import Explanation

_PICTURES = {"svg": "svg", "dot": "dot"}
_FORMATS = {**REPORT_FORMATS, "md": "markdown", **EXTENSIONS, **_PICTURES}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    formats = f"text (txt), markdown (md), json; for one justification {SYNTAXES}; for a counter-model svg, dot"
    add_common(parser, 'clinic.ofn --axiom "Pericarditis SubClassOf Disease"', formats)
    add = parser.add_argument
    add("--axiom", metavar="TEXT", help="in Manchester syntax or DL notation; without it, whatever is wrong")
    add(
        "--max", type=positive(int), default=1, metavar="N", help="up to N justifications for each finding (default: 1)"
    )
    add("--notation", type=str.lower, choices=("manchester", "dl"), default="manchester", help="default: manchester")
    add("--brief", action="store_true", help="leave out the proofs and the repair")


def run(job: Job) -> Status:
    from surnia.explain.explanation import explain

    job.choose_format(_FORMATS, "text")
    options, axiom, as_ontology = job.options, None, job.format in EXTENSIONS.values()
    if options.axiom is not None:
        from surnia.formats.phrases import term_of

        axiom = term_of(options.axiom, job.names, m.Axiom)
    elif job.format in _PICTURES:
        raise InputError("a picture shows why an axiom does not follow", hint="give --axiom, or another format")
    if as_ontology and options.max > 1:
        raise InputError("an ontology file holds one justification", hint="leave out --max, or use text, md or json")
    explanation = explain(job.tasks, axiom, options.max, roots=1 if as_ontology else None)
    if explanation.findings and not explanation.justifications:
        raise UnknownAnswerError("no justification was found within the time limit")
    if axiom is not None and not explanation.findings:
        if as_ontology:
            job.terminal.say("not entailed, so there is no justification to write")
            return job.finish(explanation.provenance, Status.NO)
        from surnia.cli.why_not import show

        return show(job, axiom)
    if job.format in _PICTURES:
        job.terminal.say("the axiom follows, so there is no counter-model to draw")
        job.output, job.format = None, "text"
    if as_ontology:
        job.write(_ontology(job, explanation))
    elif job.format == "json":
        content = explanation.as_json(notation=options.notation, brief=options.brief)
        job.write_json(content, explanation.provenance)
    else:
        form = explanation.to_markdown if job.format == "markdown" else explanation.to_text
        job.write_lines([form(notation=options.notation, brief=options.brief)])
    if explanation.consistent:
        return job.finish(explanation.provenance)
    if job.output or as_ontology or axiom is not None:
        job.terminal.say("the ontology is inconsistent" + ", so everything follows from it" * (axiom is not None))
    return job.finish(explanation.provenance, Status.NO, certain=True)


def _ontology(job: Job, explanation: Explanation) -> Iterator[bytes]:
    """The first justification, and nothing else."""
    table, axioms, notes = job.store.table, tuple[m.Axiom, ...](), []
    if not explanation.findings:
        job.terminal.say("nothing is wrong, so the ontology that is written is empty")
    else:
        axioms = (first := explanation.justifications[0]).axioms
        notes += ["This justification is not proved minimal."] * (not first.minimal)
    comments = [table.intern(m.Annotation(m.AnnotationProperty(RDFS + "comment"), m.Literal(note))) for note in notes]
    stated = ids([table.intern(axiom) for axiom in axioms])
    document = Document(None, axioms=stated, annotations=ids(comments), prefixes=job.store.prefixes)
    return serialise(AxiomStore(table, [document]), job.format)
