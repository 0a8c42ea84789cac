"""`surnia classify`."""

from __future__ import annotations

import sys
from collections import defaultdict
from itertools import chain
from typing import TYPE_CHECKING, Any

from surnia import model as m
from surnia.cli.job import Job
from surnia.cli.options import RESULTS, add_common, positive
from surnia.cli.output import RESULT_FORMATS
from surnia.cli.parser import Parser
from surnia.cli.status import Status
from surnia.errors import InconsistentOntologyError, InputError
from surnia.model.arrays import joined
from surnia.model.hierarchy import TOP
from surnia.results.tables import links, taxonomy_axioms, taxonomy_columns, taxonomy_table
from surnia.results.taxonomy import Taxonomy

if TYPE_CHECKING:
    from surnia.drawing import Picture

_PICTURES = {"svg": "svg", "dot": "dot", "gv": "dot"}
_COLUMNS = {"csv": "csv", "parquet": "parquet"}
_BOXES = 500  # in an SVG file, unless a depth is given


def add_arguments(parser: Parser) -> None:
    add_common(parser, "hp.obo -o hp.tsv", f"csv, parquet, svg, dot (gv), {RESULTS}")
    parser.add_argument("--properties", action="store_true", help="the object and data property hierarchies instead")
    parser.add_argument("--root", metavar="NAME", help="show only what is below this one, as a tree or a picture")
    parser.add_argument("--depth", type=positive(int), metavar="N", help="show all of the top N levels of either")


def run(job: Job) -> Status:
    options = job.options
    part = "--root" if options.root is not None else "--depth" if options.depth else None
    job.choose_format(RESULT_FORMATS | _COLUMNS | _PICTURES, "text" if part or sys.stdout.isatty() else "tsv")
    if part and job.output.format not in ("text", *_PICTURES):
        hint = "write .txt, .svg or .dot; `surnia extract --method TOP` writes the axioms below a class"
        raise InputError(f"{part} is for trees and pictures, not for {job.output.format}", hint=hint)
    job.needs_terms = job.output.format != "tsv"
    root = _root(job)
    try:
        taxonomies = _taxonomies(job, root)
    except InconsistentOntologyError as error:
        if job.output.format in _COLUMNS:
            return job.contradicted(error)
        if job.output.format not in _PICTURES:
            raise
        return _draw_inconsistency(job)
    results = list(taxonomies.values())
    provenance = results[0].provenance.qualified(results[-1].reasons)
    if job.output.format == "tsv":
        job.output.write(taxonomy_table(results))
    elif job.output.format in _COLUMNS:
        from surnia.results.writing import Writer

        job.output.stream(Writer(job.monitor).table(taxonomy_columns(results), job.output.format))
    elif job.output.format == "json":
        content = {plural.replace(" ", "_"): _entries(each) for (_, plural), each in taxonomies.items()}
        unsatisfiable = sorted(entity.iri for each in results for entity in each.unsatisfiable)
        job.output.json({"consistent": True, **content, "unsatisfiable": unsatisfiable}, provenance)
    elif job.output.format == "text":
        from surnia.cli.tree import tree_lines
        from surnia.results.outline import Outline

        trees = (
            tree_lines(Outline(each), _node(each, root), noun, options.depth, whole=bool(job.output.path))
            for noun, each in taxonomies.items()
        )
        job.output.lines(chain.from_iterable(trees))
    elif job.output.format in _PICTURES:
        _draw_hierarchies(job, results, root)
    else:
        job.output.inferences(job.store, joined(*map(taxonomy_axioms, results)), provenance.reasons)
    return job.finish(provenance)


def _root(job: Job) -> m.Entity | None:
    if job.options.root is None:
        return None
    sorts = (m.ObjectProperty, m.DataProperty) if job.options.properties else (m.Class,)
    root: m.Entity = job.store.table.term(job.names.resolve(job.options.root, *sorts))
    return root


def _taxonomies(job: Job, root: m.Entity | None) -> dict[tuple[str, str], Taxonomy[Any]]:
    if not job.options.properties:
        return {("class", "classes"): job.kb.tasks.taxonomy}
    taxonomies: dict[tuple[str, str], Taxonomy[Any]] = {}
    if not isinstance(root, m.DataProperty):
        taxonomies["object property", "object properties"] = job.kb.tasks.object_property_taxonomy
    if not isinstance(root, m.ObjectProperty):
        taxonomies["data property", "data properties"] = job.kb.tasks.data_property_taxonomy
    return taxonomies


def _node(taxonomy: Taxonomy[Any], root: m.Entity | None) -> int:
    return TOP if root is None else int(taxonomy.hierarchy.node[taxonomy.position(root)])


def _draw_hierarchies(job: Job, taxonomies: list[Taxonomy[Any]], root: m.Entity | None) -> None:
    from surnia.results.outline import Outline
    from surnia.results.picture import hierarchy_picture

    depth, parts, notes = job.options.depth, [], []
    for taxonomy in taxonomies:
        outline, node = Outline(taxonomy), _node(taxonomy, root)
        part = outline.top_part(node, depth, _BOXES if job.output.format == "svg" and not depth else None)
        parts.append((outline, part))
        shown = outline.order.members.lengths[part[1:]].sum()
        if shown < outline.below[node] and not depth:
            notes.append(f"Only {shown:,} of {outline.below[node]:,} are drawn: choose a part with --root or --depth.")
    job.terminal.warn(*notes)
    notes += ["This hierarchy may be incomplete."] if any(each.reasons for each in taxonomies) else []
    _draw(job, hierarchy_picture(parts, notes))


def _draw_inconsistency(job: Job) -> Status:
    from surnia.drawing import Node, Picture

    _draw(job, Picture([Node(0, ["inconsistent"], emphasised=True)], []))
    job.terminal.say("the ontology is inconsistent")
    job.point_to_explanation()
    return Status.NO


def _draw(job: Job, picture: Picture) -> None:
    with job.monitor.phase("drawing"):
        job.output.write([(picture.to_svg() if job.output.format == "svg" else picture.to_dot()).encode()])


def _entries(taxonomy: Taxonomy[Any]) -> list[dict[str, Any]]:
    table, entities = taxonomy.names.table, taxonomy.hierarchy.entities[2:]
    equivalents, parents = defaultdict[int, list[str]](list), defaultdict[int, list[str]](list)
    for pairs, index in zip(links(taxonomy), (equivalents, parents), strict=True):
        for first, second in zip(pairs[:, 0].tolist(), table.strings(joined(pairs[:, 1])), strict=True):
            index[first].append(second)
    described = sorted(zip(table.strings(entities), taxonomy.names.display(entities), entities.tolist(), strict=True))
    return [
        {"iri": iri, "label": label, "parents": sorted(parents[entity]), "equivalents": sorted(equivalents[entity])}
        for iri, label, entity in described
    ]
