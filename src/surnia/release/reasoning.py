"""Reason: validates an ontology, adds its inferred axioms, and removes the subclass axioms that are not direct."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Mask, ids, joined, mask_of, rows
from surnia.model.table import TermTable
from surnia.model.term import ANNOTATED
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.release.generators import GENERATORS, Inference
from surnia.release.release_state import ReleaseState, among
from surnia.release.removal import removed, stated_hierarchy
from surnia.release.subsumptions import between_names, indirect
from surnia.release.validation import validate
from surnia.results.result import Provenance
from surnia.results.taxonomy import Taxonomy

IS_INFERRED = m.Annotation(
    m.AnnotationProperty("http://www.geneontology.org/formats/oboInOwl#is_inferred"), m.Literal("true")
)


class ReasonOptions(NamedTuple):
    axiom_generators: tuple[str, ...] = ("SubClass",)
    include_indirect: bool = False
    equivalent_classes_allowed: str = "all"
    exclude_tautologies: str = "false"
    exclude_duplicate_axioms: bool = False
    exclude_owl_thing: bool = False
    exclude_external_entities: bool = False
    annotate_inferred_axioms: bool = False
    remove_redundant_subclass_axioms: bool = True
    create_new_ontology: bool = False
    create_new_ontology_with_annotations: bool = False


def reason(kb: KnowledgeBase, state: ReleaseState, options: ReasonOptions) -> tuple[ReleaseState, list[Provenance]]:
    """Raises InvalidReleaseError."""
    table, provenances = kb.table, validate(state.tasks(kb), options.equivalent_classes_allowed)
    work, taxonomy = Inference(kb, options.include_indirect), kb.tasks.taxonomy
    inferred = joined(*(GENERATORS[name](work) for name in dict.fromkeys(options.axiom_generators)))
    result, apart = state, options.create_new_ontology or options.create_new_ontology_with_annotations
    if apart:
        own = state.own.axioms
        kept = table.are(table.bare(own), m.AnnotationAssertion) & options.create_new_ontology_with_annotations
        result = state.without(own[~kept])
    inferred = inferred[~_excluded(state, result, inferred, options)]
    if options.annotate_inferred_axioms:
        result = result.without(inferred)
        inferred = table.add_rows(ANNOTATED, rows(inferred, table.intern(IS_INFERRED)))
    if options.remove_redundant_subclass_axioms:
        inferred = inferred[~among(table, inferred, _redundant(taxonomy, inferred)[0])]
        result = removed(kb, result.adding(inferred), *_redundant(taxonomy, result.own.axioms), stated_hierarchy)
    else:
        result = result.adding(inferred)
    return ReleaseState(result.own) if apart else result, provenances + work.provenances


def _redundant(taxonomy: Taxonomy[m.Class], axioms: Ids) -> tuple[Ids, Mask]:
    """An annotation keeps an axiom."""
    table = taxonomy.names.table
    return indirect(taxonomy, between_names(table, axioms[table.tags[axioms] != ANNOTATED]))


def _excluded(source: ReleaseState, target: ReleaseState, axioms: Ids, options: ReasonOptions) -> Mask:
    table, excluded = source.own.table, np.zeros(len(axioms), dtype=np.bool_)
    if options.exclude_duplicate_axioms:
        excluded |= among(table, axioms, target.whole.axioms)
    if options.exclude_duplicate_axioms or options.exclude_owl_thing:
        excluded |= _mentioning(table, axioms, ids([table.intern(m.THING)]))
    if options.exclude_external_entities:
        stated = joined(*(each.axioms[~among(table, each.axioms, each.added)] for each in source.own.documents))
        declared = table.argument(table.only(table.bare(stated), m.Declaration), 0)
        excluded |= table.are(axioms, m.ClassAxiom) & ~_mentioning(table, axioms, declared)
    if options.exclude_tautologies != "false":
        extremes: list[m.Term] = [m.THING, m.NOTHING]
        extremes += [m.TOP_OBJECT_PROPERTY, m.TOP_DATA_PROPERTY] if options.exclude_tautologies == "all" else []
        # In a coherent ontology, an inclusion is generated only with the top above or the bottom below.
        inclusion = table.are(axioms, m.SubClassOf, m.ClassAssertion, m.SubObjectPropertyOf, m.SubDataPropertyOf)
        excluded |= inclusion & _mentioning(table, axioms, ids([table.intern(each) for each in extremes]))
    return excluded


def _mentioning(table: TermTable, axioms: Ids, entities: Ids) -> Mask:
    return table.containing(mask_of(entities, len(table)))[axioms]
