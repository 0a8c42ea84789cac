"""`surnia check`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from surnia.cli.data_options import add_data_options
from surnia.cli.job import Job
from surnia.cli.options import add_common
from surnia.cli.output import REPORT_FORMATS
from surnia.cli.parser import Parser
from surnia.cli.status import Status
from surnia.errors import InconsistentOntologyError, InputError, UnknownAnswerError
from surnia.printable import printable
from surnia.results.result import Provenance
from surnia.results.wording import counted

if TYPE_CHECKING:
    from surnia.explain.explanation import Explanation

_LEAST_SECONDS = 3.0  # for the explanation
_TIMES = 4  # as long as the verdict took, if that is more


def add_arguments(parser: Parser) -> None:
    add_common(parser, "pizza.owl")
    parser.add_argument("--no-explanation", action="store_true", help="do not say why, if something is wrong")
    add_data_options(parser)


def run(job: Job) -> Status:
    job.choose_format(REPORT_FORMATS, "text")
    job.needs_terms = False
    options, of_data = job.options, None
    tables = options.table or options.db or options.key or options.table_option or options.spark is not None
    if options.mapping or tables:
        if not options.mapping:
            raise InputError("tables are given, but no mapping", hint="`surnia bootstrap` writes one to start from")
        from surnia.querying.queries import Queries

        queries = Queries(job.kb)
        try:
            of_data = queries.consistency()
        except InconsistentOntologyError as error:
            if job.is_of_rows(error):
                return job.contradicted(error)
        job.terminal.warn(*queries.warnings)
    inconsistent, provenance = job.kb.tasks.inconsistency
    if inconsistent:
        job.name_clash()
        return _report(job, {"consistent": False}, ["inconsistent"], provenance._replace(reasons=()), faulty=True)
    classes, provenance = job.kb.tasks.unsatisfiable_classes
    if of_data:
        provenance = provenance.qualified(of_data.reasons)
    iris = job.store.table.strings(classes)
    listed = [
        printable(f"  {name}  <{iri}>") for name, iri in sorted(zip(job.names.display(classes), iris, strict=True))
    ]
    heading = [counted(len(listed), "unsatisfiable class", "unsatisfiable classes") + ":"] if listed else []
    content = {"consistent": True, "unsatisfiable": sorted(iris)}
    return _report(job, content, ["consistent", *heading, *listed], provenance, faulty=bool(iris))


def _report(job: Job, content: dict[str, Any], lines: list[str], provenance: Provenance, *, faulty: bool) -> Status:
    explaining = faulty and not job.options.no_explanation
    explanation = _first_explanation(job) if explaining else None
    if explanation:
        from surnia.explain.explanation import first_finding

        content["explanation"] = explanation.as_json(brief=True)["findings"][0]
        lines += ["", first_finding(explanation)]
    elif explaining:
        content["explanation"] = None
        job.terminal.say("there was no time to find out why")
    job.output.either(lines, content, provenance)
    if faulty and not (explanation and job.options.quiet):
        job.point_to_explanation("more" if explanation else "why")
    return job.finish(provenance, Status.NO if faulty else Status.YES, certain=faulty)


def _first_explanation(job: Job) -> Explanation | None:
    """The verdict stands whatever becomes of this."""
    try:
        from surnia.explain.explainer import explain

        seconds = max(_LEAST_SECONDS, _TIMES * sum(job.monitor.statistics.seconds.values()))
        explanation = explain(job.kb.tasks, None, 1, seconds=seconds, roots=1)
    except (UnknownAnswerError, MemoryError):
        return None
    finally:
        job.lift_limits()
    return explanation if explanation.justifications else None
