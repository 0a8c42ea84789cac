"""From a knowledge base to its necessary normal form."""

from __future__ import annotations

from typing import Any

import numpy as np

from surnia import model as m
from surnia.errors import InputError, UnsatisfiableConceptError
from surnia.model.arrays import is_among, joined
from surnia.model.name_index import short_name
from surnia.printable import printable
from surnia.reasoning.tasks import Tasks
from surnia.results.taxonomy import Taxonomy
from surnia.results.wording import counted
from surnia.snomed.concepts import identifiers_of
from surnia.snomed.normal_form.attributes import attribute_rows, necessary_groups
from surnia.snomed.normal_form.axioms import Inclusions
from surnia.snomed.normal_form.definitions import Hierarchies, stated_in
from surnia.snomed.normal_form.delta import compared
from surnia.snomed.normal_form.parents import ConceptHierarchy, annotation_hierarchy
from surnia.snomed.normal_form.published import TABLES, Published, published_in
from surnia.snomed.normal_form.result import NormalForm
from surnia.snomed.normal_form.rows import Rows, by_source, concatenated, matches, merged
from surnia.snomed.normal_form.tables import Relationships
from surnia.snomed.normal_form.values import ConcreteValues
from surnia.snomed.rf2.ontology import NO_AXIOMS
from surnia.snomed.rf2.release import release_of

_NAMED = 10  # unsatisfiable concepts in an error


def normal_form(tasks: Tasks) -> NormalForm:
    """Raises InconsistentOntologyError or UnsatisfiableConceptError, as no row can say those."""
    store, monitor, values = tasks.store, tasks.monitor, ConcreteValues()
    if lacking := [each for each in store.reasons if each.cause == NO_AXIOMS]:
        hint = "the normal form is computed from the OWL reference sets, or from stated relationships"
        raise InputError("the release has no axioms", lacking[0].file, hint=hint)
    if release := release_of(store):
        release.prefetch(*TABLES)
    taxonomies: list[Taxonomy[Any]] = [tasks.taxonomy, tasks.object_property_taxonomy, tasks.data_property_taxonomy]
    _require_satisfiable(tasks, taxonomies)
    with monitor.phase("reading"):
        published = published_in(release, values) if release else Published()
    with monitor.phase("normal form"):
        hierarchies = [each.hierarchy for each in taxonomies] + [annotation_hierarchy(store, monitor)]
        concepts = [ConceptHierarchy(store.table, each) for each in hierarchies]
        classes = concepts[0]
        stated = stated_in(store, Hierarchies(*concepts[:3]), published.stated_in_group_zero, values)
        necessary = necessary_groups(stated, classes, monitor)
        links = [each.links(published) for each in concepts]
        parents = _without_repeats([each.rows(pairs) for each, pairs in zip(concepts, links, strict=True)])
        rows = merged(by_source(parents), attribute_rows(necessary, classes))
    with monitor.phase("comparing"):
        sets = {tuple(each.identifiers[members].tolist()) for each in concepts for members in each.equivalents}
        defined = np.concatenate([stated.defined, *(np.array(each) for each in sets)])
        whole, delta = compared(rows, defined, published, values)
    reasons = [*(reason for each in taxonomies for reason in each.reasons), *stated.reasons]
    return NormalForm(
        Relationships(whole, values.spellings),
        Relationships(delta, values.spellings),
        tuple(sorted(sets)),
        Inclusions(store, [each.entities for each in hierarchies], links, necessary),
        tasks.taxonomy.provenance.qualified(reasons),
    )


def _without_repeats(parts: list[Rows]) -> Rows:
    """A concept can be both a class and a property, and have the same parent as either."""
    rows = parts[0]
    for part in parts[1:]:
        known = rows.at(is_among(rows.source, part.source))
        repeats, _ = matches((part.source, part.target), (known.source, known.target))
        rows = concatenated(rows, part.at(np.delete(np.arange(len(part.source)), repeats)))
    return rows


def _require_satisfiable(tasks: Tasks, taxonomies: list[Taxonomy[Any]]) -> None:
    entities = joined(*(each.hierarchy.entities[each.hierarchy.unsatisfiable] for each in taxonomies))
    if len(entities):
        entities = entities[tasks.table.string_order(entities)]
        shown, release = entities[:_NAMED], release_of(tasks.store)
        terms = release.preferred_terms(identifiers_of(tasks.table, shown).tolist()) if release else {}
        codes = map(short_name, tasks.table.strings(shown))
        labels = {str(number): f" |{term}|" for number, term in terms.items()}
        lines = [f"there is no normal form, as {counted(len(entities), 'concept is', 'concepts are')} unsatisfiable:"]
        lines += [printable(f"  {code}{labels.get(code, '')}") for code in codes]
        lines += [f"  and {len(entities) - _NAMED:,} more"] if len(entities) > _NAMED else []
        concepts: list[m.Entity] = tasks.table.terms(entities.tolist())
        raise UnsatisfiableConceptError("\n".join(lines), concepts)
