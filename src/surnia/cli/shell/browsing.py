"""The shell's questions that no command asks: one set of an expression's relatives, and an entity's axioms."""

from __future__ import annotations

from surnia import model as m
from surnia.cli.commands.ask import listing
from surnia.cli.job import Job
from surnia.cli.output import REPORT_FORMATS
from surnia.cli.shell.grammar import RELATIVES
from surnia.cli.status import Status
from surnia.formats.manchester.rendering import namer, render
from surnia.model.arrays import ids, joined, mask_of
from surnia.printable import printable
from surnia.reasoning.modules.extraction import entities_called
from surnia.results.wording import counted


def relatives(job: Job) -> Status:
    """As in the answer of `ask`, without the work for its other sets."""
    output, tasks, which = job.choose_format(REPORT_FORMATS, "text"), job.kb.tasks, job.options.command
    term = tasks.table.intern(expression := job.term(job.options.text, m.ClassExpression))
    names = job.names
    if which == "instances":
        individuals, provenance = (with_rows := job.questions.about_individuals).instances(term)
        found, is_empty, names = tasks.table.terms(individuals), False, with_rows.names_for(individuals)
    elif isinstance(expression, m.Class) and job.names.candidates(f"<{expression.iri}>", m.Class):
        found, provenance = getattr(tasks.taxonomy, which)(expression), tasks.taxonomy.provenance
        found = found | {expression} if which == "equivalents" else found
        is_empty = expression == m.NOTHING or expression in tasks.taxonomy.unsatisfiable
    else:
        answer = tasks.placement(term)
        found, provenance, is_empty = getattr(answer, which), answer.provenance, not answer.satisfiable
    if output.format == "json":
        verdict = {} if which == "instances" else {"satisfiable": not is_empty}
        output.json({"consistent": True, **verdict, which: sorted(each.iri for each in found)}, provenance)
    else:
        output.lines(["unsatisfiable"] if is_empty else listing(names, RELATIVES[which], found))
    return job.finish(provenance)


def axioms(job: Job) -> Status:
    """Each as `remove` reads it. Its place follows as a comment."""
    output, store, table = job.choose_format(REPORT_FORMATS, "text"), job.store, job.kb.table
    entities = ids(entities_called(job.names, job.options.text))
    subjects = table.make_all(m.IRI, table.argument(entities, 0))  # of annotations
    found = store.bare_axioms[table.containing(mask_of(joined(entities, subjects), len(table)))[store.bare_axioms]]
    name, lines, entries = namer(job.names), [counted(len(found), "axiom")], []
    for axiom, (file, line) in zip(table.terms(found), store.origins(found), strict=True):
        place = ":".join(str(part) for part in (file, line) if part)
        lines.append(printable(f"  {render(axiom, name)}  # {place or 'added'}"))
        entries.append({"axiom": str(axiom), "file": file, "line": line})
    output.either(lines, {"axioms": entries})
    return job.qualified(store.reasons)
