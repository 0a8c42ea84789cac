"""The inferred axioms of each kind, under the names that OWLAPI gave their generators."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from surnia import model as m
from surnia.errors import InputError
from surnia.model.arrays import Ids, Lists, ids, joined, where
from surnia.model.hierarchy import BOTTOM, TOP
from surnia.model.probes import MARKED
from surnia.model.roles import RoleHierarchy
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.release.subsumptions import Relation, all_pairs
from surnia.results.result import Provenance
from surnia.results.tables import direct_types, links
from surnia.results.taxonomy import Taxonomy

MAX_PAIRED = 2_000
"""The most classes of which every pair is tested for disjointness."""

_NEED_SIMPLE = (
    *(m.FunctionalObjectProperty, m.InverseFunctionalObjectProperty),
    *(m.IrreflexiveObjectProperty, m.AsymmetricObjectProperty),
)


class Inference:
    """One run of some generators on a coherent ontology."""

    def __init__(self, kb: KnowledgeBase, include_indirect: bool) -> None:
        self.kb, self.tasks, self.table = kb, kb.tasks, kb.table
        self.include_indirect = include_indirect
        self.provenances: list[Provenance] = []

    def properties(self, kind: type[m.Entity]) -> Ids:
        return self.tasks.store.with_extremes(kind)[2:]

    def taxonomy(self, name: str = "taxonomy") -> Taxonomy[Any]:
        found: Taxonomy[Any] = getattr(self.tasks, name)
        self.provenances.append(found.provenance)
        return found

    def subsumers(self, subjects: Ids, candidates: Ids) -> Lists:
        if not len(subjects):
            return Lists(ids([0]), ids())
        found, provenance = self.tasks.subsumers(subjects, candidates)
        self.provenances.append(provenance)
        return found

    def entailed(self, axioms: Ids) -> Ids:
        """For the few axioms that are asked about one by one."""
        verdicts = [self.tasks.entailment([axiom]) for axiom in self.table.terms(axioms)]
        self.provenances += [verdict.provenance for verdict in verdicts]
        return axioms[np.array([verdict.proved for verdict in verdicts], dtype=np.bool_)]


def _inclusions(name: str, axiom: type[m.Axiom], work: Inference) -> Ids:
    taxonomy = work.taxonomy(name)
    order, entities = taxonomy.hierarchy, taxonomy.hierarchy.entities
    if not work.include_indirect:
        return work.table.make_all(axiom, *links(taxonomy)[1].T)
    lower, upper = all_pairs(order.above)
    strict = order.node[lower] != order.node[upper]
    return work.table.make_all(axiom, entities[lower[strict]], entities[upper[strict]])


def _subclasses(work: Inference) -> Ids:
    """Like any unsatisfiable class, owl:Nothing is put under owl:Nothing, if the ontology mentions it."""
    classes = work.tasks.store.entities(m.Class)
    bottom = classes[classes == work.table.intern(m.NOTHING)]
    return joined(_inclusions("taxonomy", m.SubClassOf, work), work.table.make_all(m.SubClassOf, bottom, bottom))


def _equivalences(name: str, axiom: type[m.Axiom], work: Inference) -> Ids:
    taxonomy = work.taxonomy(name)
    members = taxonomy.hierarchy.members
    nodes = where(members.lengths > 1)
    return work.table.add_lists(axiom.TAG, members.lengths[nodes], taxonomy.hierarchy.entities[members.pairs(nodes)[1]])


def _disjointness(work: Inference) -> Ids:
    table, classes = work.table, work.taxonomy().hierarchy.entities[2:]
    if len(classes) > MAX_PAIRED:
        cause = f"the generator DisjointClasses tests every pair of classes, and {len(classes):,} are too many"
        raise InputError(cause, hint=f"use it on a module of at most {MAX_PAIRED:,} classes: see `surnia extract`")
    first, second = (classes[side] for side in np.triu_indices(len(classes), 1))
    both = table.make_all(m.ObjectIntersectionOf, first, second)
    empty = work.subsumers(both, ids([table.intern(m.NOTHING)])).lengths > 0
    return table.make_all(m.DisjointClasses, first[empty], second[empty])


def _types(work: Inference) -> Ids:
    realization = work.tasks.realization
    work.provenances.append(realization.provenance)
    individuals, classes = direct_types(realization).T
    if work.include_indirect:
        owners, types = all_pairs(realization.typing.types)
        individuals, classes = realization.typing.individuals[owners], work.taxonomy().hierarchy.entities[types]
    return work.table.make_all(m.ClassAssertion, classes, individuals)


def _values(work: Inference) -> Ids:
    from surnia.querying.chaining import Chaining
    from surnia.querying.entailed_facts import EntailedFacts
    from surnia.reasoning.planner.queries import QueryPlanner
    from surnia.rl.facts import assertions_of

    table, tasks = work.table, work.tasks
    predicates = joined(work.properties(m.ObjectProperty), work.properties(m.DataProperty))
    if not len(predicates) or not len(tasks.individuals):
        return ids()
    facts = EntailedFacts(Chaining(QueryPlanner(work.kb)))
    axioms = assertions_of(table, facts.of(predicates))
    work.provenances.append(facts.provenance)
    sources, targets = (table.are(table.argument(axioms, end), m.AnonymousIndividual) for end in (1, 2))
    return axioms[~sources & ~targets]


def _bounds(axiom: type[m.Axiom], work: Inference) -> Ids:
    """The most specific named domains or ranges, other than owl:Thing."""
    table, taxonomy, roles = work.table, work.taxonomy(), work.properties(m.ObjectProperty)
    directed = roles if axiom is m.ObjectPropertyDomain else table.make_all(m.ObjectInverseOf, roles)
    above = work.subsumers(
        table.make_all(m.ObjectSomeValuesFrom, directed, table.intern(m.THING)), taxonomy.hierarchy.entities
    )
    owners, nodes = all_pairs(taxonomy.hierarchy.lowest(above))
    which, classes = taxonomy.hierarchy.members.pairs(nodes)
    return table.make_all(
        axiom, roles[owners[which]][classes != TOP], taxonomy.hierarchy.entities[classes[classes != TOP]]
    )


def _inverses(work: Inference) -> Ids:
    """r⁻ ⊑ s exactly if ∃r⁻.M ⊑ ∃s.M for an unknown class M. With s⁻ ⊑ r too, each is the other's inverse."""
    table, roles = work.table, work.properties(m.ObjectProperty)
    roles, marked = roles[table.string_order(roles)], table.intern(MARKED)
    backwards = table.make_all(m.ObjectSomeValuesFrom, table.make_all(m.ObjectInverseOf, roles), marked)
    candidates = joined([table.intern(m.NOTHING)], table.make_all(m.ObjectSomeValuesFrom, roles, marked))
    first, second = all_pairs(work.subsumers(backwards, candidates))
    first, second = first[second != BOTTOM], second[second != BOTTOM] - 1
    mutual = Relation(first, second).has(second, first) & (first <= second)
    return table.make_all(m.InverseObjectProperties, roles[first[mutual]], roles[second[mutual]])


def _characteristics(work: Inference) -> Ids:
    """Only those that keep the ontology within OWL 2 DL's restrictions on simple properties."""
    table, roles = work.table, work.properties(m.ObjectProperty)
    composite = np.isin(roles, list(RoleHierarchy(table, work.tasks.store.logical_axioms).non_simple))
    questions = [table.make_all(kind, roles) for kind in (m.SymmetricObjectProperty, m.ReflexiveObjectProperty)]
    questions += [table.make_all(kind, roles[~composite]) for kind in _NEED_SIMPLE]
    return work.entailed(joined(*questions, table.make_all(m.TransitiveObjectProperty, roles[composite])))


def _functionality(work: Inference) -> Ids:
    return work.entailed(work.table.make_all(m.FunctionalDataProperty, work.properties(m.DataProperty)))


GENERATORS: dict[str, Callable[[Inference], Ids]] = {
    "SubClass": _subclasses,
    "EquivalentClass": partial(_equivalences, "taxonomy", m.EquivalentClasses),
    "DisjointClasses": _disjointness,
    "ClassAssertion": _types,
    "PropertyAssertion": _values,
    "SubObjectProperty": partial(_inclusions, "object_property_taxonomy", m.SubObjectPropertyOf),
    "EquivalentObjectProperty": partial(_equivalences, "object_property_taxonomy", m.EquivalentObjectProperties),
    "InverseObjectProperties": _inverses,
    "ObjectPropertyCharacteristic": _characteristics,
    "ObjectPropertyDomain": partial(_bounds, m.ObjectPropertyDomain),
    "ObjectPropertyRange": partial(_bounds, m.ObjectPropertyRange),
    "SubDataProperty": partial(_inclusions, "data_property_taxonomy", m.SubDataPropertyOf),
    "EquivalentDataProperties": partial(_equivalences, "data_property_taxonomy", m.EquivalentDataProperties),
    "DataPropertyCharacteristic": _functionality,
}
