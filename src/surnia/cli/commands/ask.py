"""`surnia ask`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from surnia import model as m
from surnia.cli.data_options import add_data_options
from surnia.cli.job import Job
from surnia.cli.options import add_common
from surnia.cli.output import REPORT_FORMATS
from surnia.cli.parser import Parser
from surnia.cli.status import Status
from surnia.model.names import Names
from surnia.printable import printable
from surnia.results.answers import SETS, Answer


def add_arguments(parser: Parser) -> None:
    add_common(parser, 'clinic.ofn --expression "site some Heart"')
    parser.add_argument("--expression", required=True, metavar="TEXT", help="a class expression in Manchester syntax")
    add_data_options(parser, checking=True)


def run(job: Job) -> Status:
    output = job.choose_format(REPORT_FORMATS, "text")
    expression = job.kb.table.intern(job.term(job.options.expression, m.ClassExpression))
    answer = job.questions.about_individuals.placement(expression)
    if output.format == "json":
        lists = {field: sorted(entity.iri for entity in getattr(answer, field)) for field in SETS}
        output.json({"consistent": True, "satisfiable": answer.satisfiable, **lists}, answer.provenance)
    else:
        output.lines(_lines(answer))
    return job.finish(answer.provenance)


def _lines(answer: Answer) -> Iterator[str]:
    yield "satisfiable" if answer.satisfiable else "unsatisfiable"
    sections: dict[str, frozenset[m.Entity]] = {"equivalent classes": answer.equivalents}
    if answer.satisfiable:
        sections |= {
            "direct superclasses": answer.parents,
            "other superclasses": answer.ancestors - answer.parents,
            "direct subclasses": answer.children,
            "other subclasses": answer.descendants - answer.children,
            "instances": answer.instances,
        }
    for title, entities in sections.items():
        if entities or title == "instances":
            yield from listing(answer.names, title, entities)


def listing(names: Names, title: str, entities: Iterable[m.Entity]) -> Iterator[str]:
    shown = names.display(names.table.intern_all(entities))
    yield f"{title} ({len(shown):,})"
    yield from (f"  {printable(name)}" for name in sorted(shown, key=str.casefold))
