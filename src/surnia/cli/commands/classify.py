"""`surnia classify`."""

from __future__ import annotations

import argparse
from collections import defaultdict
from itertools import chain
from typing import Any

from surnia.cli.job import Job
from surnia.cli.options import RESULTS, add_common, positive
from surnia.cli.status import Status
from surnia.model.arrays import joined
from surnia.results.tables import links, taxonomy_axioms, taxonomy_table
from surnia.results.taxonomy import Taxonomy


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_common(parser, "hp.obo -o hp.tsv", RESULTS)
    parser.add_argument("--properties", action="store_true", help="the object and data property hierarchies instead")
    parser.add_argument("--depth", type=positive(int), metavar="N", help="show all of the top N levels of the tree")


def run(job: Job) -> Status:
    job.choose_result_format()
    taxonomies: dict[tuple[str, str], Taxonomy[Any]]
    if job.options.properties:
        taxonomies = {
            ("object property", "object properties"): job.tasks.object_property_taxonomy,
            ("data property", "data properties"): job.tasks.data_property_taxonomy,
        }
    else:
        taxonomies = {("class", "classes"): job.tasks.taxonomy}
    results = list(taxonomies.values())
    reasons = tuple(dict.fromkeys(reason for result in results for reason in result.reasons))
    provenance = results[0]._provenance._replace(reasons=reasons)
    if job.format == "tsv":
        job.write(taxonomy_table(results))
    elif job.format == "json":
        content = {plural.replace(" ", "_"): _entries(each) for (_, plural), each in taxonomies.items()}
        unsatisfiable = sorted(entity.iri for each in results for entity in each.unsatisfiable)
        job.write_json({"consistent": True, **content, "unsatisfiable": unsatisfiable}, provenance)
    elif job.format == "text":
        from surnia.cli.tree import tree_lines

        trees = (tree_lines(each, noun, job.options.depth, whole=bool(job.output)) for noun, each in taxonomies.items())
        job.write_lines(chain.from_iterable(trees))
    else:
        from surnia.cli.documents import inferences

        job.write(inferences(job.store, joined(*map(taxonomy_axioms, results)), reasons, job.format))
    return job.finish(provenance)


def _entries(taxonomy: Taxonomy[Any]) -> list[dict[str, Any]]:
    table, entities = taxonomy._table, taxonomy._entities[2:]
    equivalents, parents = defaultdict[int, list[str]](list), defaultdict[int, list[str]](list)
    for pairs, index in zip(links(taxonomy), (equivalents, parents), strict=True):
        for first, second in zip(pairs[:, 0].tolist(), table.strings(joined(pairs[:, 1])), strict=True):
            index[first].append(second)
    described = sorted(zip(table.strings(entities), taxonomy._names.display(entities), entities.tolist(), strict=True))
    return [
        {"iri": iri, "label": label, "parents": sorted(parents[entity]), "equivalents": sorted(equivalents[entity])}
        for iri, label, entity in described
    ]
