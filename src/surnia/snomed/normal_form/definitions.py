"""The attributes that concepts have by their own axioms, in groups: the input of the kernel."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Lists, Mask, Numbers, distinct, first_positions, ids, joined, mask_of, rows, where
from surnia.model.reason import Reason
from surnia.model.roles import RoleHierarchy
from surnia.model.store import AxiomStore
from surnia.model.table import TermTable
from surnia.snomed import identifiers as sct
from surnia.snomed.normal_form.parents import ConceptHierarchy
from surnia.snomed.normal_form.rows import Rows, matches
from surnia.snomed.normal_form.values import ConcreteValues, spelling_of

ROLE_GROUP = m.ObjectProperty(f"{sct.NAMESPACE}{sct.ROLE_GROUP}")

_NO_ROW = "part of a definition cannot be written as a relationship"


class Kind(IntEnum):
    """Of a group. Those of the first two kinds have one attribute, whose row is in group 0."""

    UNGROUPED = 0
    SELF_GROUPED = 1  # a stated relationship in group 0, which has a role group to itself in OWL
    GROUPED = 2


class Hierarchies(NamedTuple):
    classes: ConceptHierarchy
    object_properties: ConceptHierarchy
    data_properties: ConceptHierarchy


class Attributes(NamedTuple):
    """Distinct restrictions, by ascending type and target."""

    terms: Ids
    types: Numbers
    targets: Numbers
    roles: Ids  # the node of an object property, or that of a data property, numbered after those
    values: Ids  # the node of a class; or a negative number, the same for equal concrete values


class Definitions(NamedTuple):
    above: Lists  # of the class hierarchy, as are `parents` and the keys of `own`
    parents: Lists
    super_roles: Lists  # each role included
    attributes: Ids  # rows of a role and a value
    chains: Ids  # for t ∘ u ⊑ r, rows of t, u, r, and whether it also holds of u ∘ u ∘ ... in place of u
    groups: Lists  # of attributes; none is empty
    kinds: Ids  # of the groups
    own: Lists  # the groups of each node


class Stated(NamedTuple):
    definitions: Definitions
    attributes: Attributes
    defined: Numbers  # the classes that have an axiom of their own
    reasons: list[Reason]


def stated_in(store: AxiomStore, hierarchies: Hierarchies, in_group_zero: Rows, values: ConcreteValues) -> Stated:
    """`in_group_zero` are the stated relationships with that number."""
    table, classes = store.table, hierarchies.classes
    axioms, subjects, expressions = _own_axioms(store)
    subjects = classes.hierarchy.positions(subjects)
    owners, conjuncts = _conjuncts(table, expressions)
    are_restrictions = ~table.are(conjuncts, m.Class)
    owners, conjuncts = owners[are_restrictions], conjuncts[are_restrictions]

    restrictions, groups = _numbered(conjuncts, len(table))
    are_grouped = table.are(restrictions, m.ObjectSomeValuesFrom)
    are_grouped &= table.argument(restrictions, 0) == table.intern(ROLE_GROUP)
    holders, parts = _conjuncts(table, ids(np.where(are_grouped, table.argument(restrictions, -1), restrictions)))
    attributes = _attributes(table, where(mask_of(parts, len(table))), hierarchies, values)
    number = np.full(len(table), -1, dtype=np.int32)
    number[attributes.terms] = np.arange(len(attributes.terms))
    parts = number[parts]
    members = Lists.grouped(holders[parts >= 0], parts[parts >= 0], len(restrictions))
    lost = distinct(axioms[owners[mask_of(holders[parts < 0], len(restrictions))[groups]]])

    are_kept = members.lengths[groups] > 0
    holders, groups = subjects[owners[are_kept]], groups[are_kept]
    kinds = np.where(are_grouped[groups], Kind.GROUPED, Kind.UNGROUPED)
    alone = where(are_grouped[groups] & (members.lengths[groups] == 1))
    only = members.members[members.starts[groups[alone]]]
    triples = classes.identifiers[holders[alone]], attributes.types[only], attributes.targets[only]
    kinds[alone[matches(triples, in_group_zero[:3])[0]]] = Kind.SELF_GROUPED
    variants, groups = _numbered(ids(groups * len(Kind) + kinds), len(restrictions) * len(Kind))
    originals = variants // len(Kind)

    definitions = Definitions(
        classes.hierarchy.above,
        classes.hierarchy.parents,
        _super_roles(hierarchies),
        rows(attributes.roles, attributes.values),
        _chains(store, hierarchies.object_properties),
        Lists.sized(members.lengths[originals], members.pairs(originals)[1]),
        variants % len(Kind),
        Lists.grouped(classes.hierarchy.node[holders], groups, len(classes.identifiers)),
    )
    return Stated(
        definitions, attributes, classes.identifiers[subjects], store.reasons_for(lost, [_NO_ROW] * len(lost))
    )


def _own_axioms(store: AxiomStore) -> tuple[Ids, Ids, Ids]:
    """Each axiom that says what is necessary for a concept, with the concept and such an expression.

    Equivalent concepts share all their attributes, so one of an axiom's stands for the others.
    """
    table, inclusions, equivalences = store.table, store.of(m.SubClassOf), store.of(m.EquivalentClasses)
    inclusions = inclusions[_are_concepts(table, table.argument(inclusions, 0))]
    owners, operands = table.all_arguments(equivalences)
    named = where(_are_concepts(table, operands))
    named = named[first_positions(owners[named])]
    subjects = np.full(len(equivalences), -1, dtype=np.int32)
    subjects[owners[named]] = operands[named]
    owners, operands = owners[subjects[owners] >= 0], operands[subjects[owners] >= 0]
    return (
        joined(inclusions, equivalences[owners]),
        joined(table.argument(inclusions, 0), subjects[owners]),
        joined(table.argument(inclusions, 1), operands),
    )


def _are_concepts(table: TermTable, terms: Ids) -> Mask:
    are_concepts: Mask = (
        table.are(terms, m.Class) & (terms != table.intern(m.THING)) & (terms != table.intern(m.NOTHING))
    )
    return are_concepts


def _conjuncts(table: TermTable, expressions: Ids) -> tuple[Ids, Ids]:
    """Every conjunct of every expression, at any depth: the expression's position, and the conjunct."""
    owners, found = ids(np.arange(len(expressions))), []
    while len(expressions):
        are_nested = table.are(expressions, m.ObjectIntersectionOf)
        found.append((owners[~are_nested], expressions[~are_nested]))
        outer, expressions = table.all_arguments(expressions[are_nested])
        owners = owners[are_nested][outer]
    return joined(*(each for each, _ in found)), joined(*(each for _, each in found))


def _numbered(values: Ids, size: int) -> tuple[Ids, Ids]:
    """The distinct values, which are below `size`, and the position of each value among them."""
    are_used = mask_of(values, size)
    return where(are_used), (np.cumsum(are_used, dtype=np.int32) - 1)[values]


def _attributes(table: TermTable, terms: Ids, hierarchies: Hierarchies, values: ConcreteValues) -> Attributes:
    """Those of some class expressions that a row can say."""
    classes, objects, data = hierarchies

    def of_concepts(kind: type[m.ClassExpression], properties: ConceptHierarchy) -> Ids:
        found = table.only(terms, kind)
        return found[mask_of(properties.hierarchy.entities[2:], len(table))[table.argument(found, 0)]]

    some = of_concepts(m.ObjectSomeValuesFrom, objects)
    some = some[_are_concepts(table, table.argument(some, 1)) & (table.argument(some, 0) != table.intern(ROLE_GROUP))]
    fillers = classes.hierarchy.positions(table.argument(some, 1))

    valued = of_concepts(m.DataHasValue, data)
    spellings = dict(zip(valued.tolist(), map(spelling_of, table.terms(table.argument(valued, 1))), strict=True))
    spelled = sorted((spelling, term) for term, spelling in spellings.items() if spelling is not None)
    valued, concrete = ids([term for _, term in spelled]), values.targets(spelling for spelling, _ in spelled)

    roles, data_roles = (
        objects.hierarchy.positions(table.argument(some, 0)),
        data.hierarchy.positions(table.argument(valued, 0)),
    )
    found = Attributes(
        joined(some, valued),
        np.concatenate([objects.identifiers[roles], data.identifiers[data_roles]]),
        np.concatenate([classes.identifiers[fillers], concrete]),
        joined(objects.hierarchy.node[roles], data.hierarchy.node[data_roles] + len(objects.identifiers)),
        joined(classes.hierarchy.node[fillers], values.by_value(concrete)),
    )
    order = np.lexsort((found.targets, found.types))
    return Attributes._make(column[order] for column in found)


def _super_roles(hierarchies: Hierarchies) -> Lists:
    objects, data = hierarchies.object_properties.hierarchy.above, hierarchies.data_properties.hierarchy.above
    return Lists.sized(
        joined(objects.lengths, data.lengths), joined(objects.members, data.members + len(objects.lengths))
    )


def _chains(store: AxiomStore, properties: ConceptHierarchy) -> Ids:
    hierarchy = properties.hierarchy
    node = dict(zip(hierarchy.entities.tolist(), hierarchy.node.tolist(), strict=True))
    stated = ((*chain.roles, chain.implied) for chain in RoleHierarchy(store.table, store.logical_axioms).chains)
    chains = {tuple(map(node.__getitem__, each)) for each in stated if len(each) == 3 and node.keys() >= set(each)}
    found = [(t, u, r, (u, u, u) in chains or t in hierarchy.at_or_above(r)) for t, u, r in sorted(chains)]
    return ids(found).reshape(-1, 4)
