"""`surnia realize`."""

from __future__ import annotations

import sys
from collections import defaultdict
from collections.abc import Callable, Iterator

from surnia.cli.data_options import add_data_options
from surnia.cli.job import Job
from surnia.cli.options import RESULTS, add_common
from surnia.cli.output import RESULT_FORMATS
from surnia.cli.parser import Parser
from surnia.cli.status import Status
from surnia.model.arrays import Ids, joined
from surnia.printable import printable
from surnia.results.tables import direct_types, types_axioms, types_table
from surnia.results.wording import counted


def add_arguments(parser: Parser) -> None:
    add_common(parser, "clinic.ofn -o types.tsv", RESULTS)
    add_data_options(parser, checking=True)


def run(job: Job) -> Status:
    job.choose_format(RESULT_FORMATS, "text" if sys.stdout.isatty() else "tsv")
    realization = job.questions.about_individuals.realization
    if job.output.format == "tsv":
        job.output.write(types_table(realization))
    elif job.output.format == "json":
        found = _by_individual(direct_types(realization), job.store.table.strings)
        entries = [{"iri": iri, "types": types} for iri, types in found]
        job.output.json({"consistent": True, "individuals": entries}, realization.provenance)
    elif job.output.format == "text":
        found = _by_individual(direct_types(realization), realization.names.display)
        lines = [printable(f"{name}: {', '.join(types)}") for name, types in found]
        job.output.lines([counted(len(realization), "individual"), *lines])
    else:
        job.output.inferences(realization.names.store, types_axioms(realization), realization.reasons)
    return job.finish(realization.provenance)


def _by_individual(pairs: Ids, name: Callable[[Ids], list[str]]) -> Iterator[tuple[str, list[str]]]:
    individuals, classes = joined(pairs[:, 0]), joined(pairs[:, 1])
    grouped = defaultdict(list)
    for shown, individual, cls in zip(name(individuals), individuals.tolist(), name(classes), strict=True):
        grouped[shown, individual].append(cls)
    return ((shown, sorted(types)) for (shown, _), types in sorted(grouped.items()))
