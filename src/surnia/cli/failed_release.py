"""Says on standard error why an ontology cannot be released."""

from __future__ import annotations

from collections.abc import Iterator

from surnia import model as m
from surnia.cli.job import Job
from surnia.cli.output import Output
from surnia.cli.status import Status
from surnia.errors import UnknownAnswerError
from surnia.explain.explainer import explain
from surnia.model.arrays import Ids, ids, joined
from surnia.printable import printable
from surnia.reasoning.modules.extraction import module
from surnia.release.validation import InvalidReleaseError
from surnia.results.wording import counted

_EXPLAINED = 5  # faults
_SECONDS = 30  # for all explanations together


def refuse(job: Job, error: InvalidReleaseError, dump: Output | None) -> Status:
    """`dump` is for a module that shows what is unsatisfiable."""
    tasks, faults = error.tasks, error.faults
    job.lift_limits()
    job.terminal.say(*map(printable, _listing(error)))
    if dump and not faults.groups:
        dump.ontology(module(tasks.store, joined(faults.classes, faults.properties), "BOT"))
    questions = _questions(error)
    seconds = min(_SECONDS, job.options.timeout or _SECONDS) / len(questions)
    for question in questions:
        try:
            with job.monitor.limits.within(seconds):
                text = explain(tasks, question, 1, seconds=seconds, roots=_EXPLAINED).to_text(brief=True)
        except UnknownAnswerError as failure:
            text = f"no explanation was found: {failure}"
        job.terminal.say("", text)
    job.terminal.say("", "the release is not written")
    if questions == [None]:
        job.point_to_explanation("proofs, and what to remove")
    return job.finish(error.provenance._replace(reasons=()), Status.NO)


def _listing(error: InvalidReleaseError) -> Iterator[str]:
    table, names, faults = error.tasks.table, error.tasks.names, error.faults

    def named(entities: Ids) -> list[str]:
        return [f"{name}  <{iri}>" for name, iri in zip(names.display(entities), table.strings(entities), strict=True)]

    if faults.inconsistent:
        yield "error: the ontology is inconsistent"
    for entities, *nouns in (faults.classes, "class", "classes"), (faults.properties, "property", "properties"):
        if len(entities):
            yield f"error: {counted(len(entities), *(f'unsatisfiable {noun}' for noun in nouns))}:"
            yield from (f"  {each}" for each in sorted(named(entities)))
    if faults.groups:
        yield f"error: {counted(len(faults.groups), 'equivalence')} that --equivalent-classes-allowed forbids:"
        yield from sorted("  " + "  EquivalentTo  ".join(named(group)) for group in faults.groups)


def _questions(error: InvalidReleaseError) -> list[m.Axiom | None]:
    """None asks about the inconsistency or the unsatisfiable classes."""
    table, faults = error.tasks.table, error.faults
    found: list[m.Axiom | None] = [
        m.EquivalentClasses(frozenset(table.terms(ids(each)))) for each in faults.equivalences[:_EXPLAINED]
    ]
    for each in table.terms(faults.properties[:_EXPLAINED]):
        domain = m.ObjectPropertyDomain if isinstance(each, m.ObjectProperty) else m.DataPropertyDomain
        found.append(domain(each, m.NOTHING))
    return found or [None]
