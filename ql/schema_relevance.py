"""Which of the axioms that rewriting cannot use could add to the answers of a pattern about classes or properties."""

from __future__ import annotations

import numpy as np

from surnia import model as m
from surnia.datatypes.datatype_map import is_subtype
from surnia.model.arrays import Ids, ids, where
from surnia.model.term import GROUP, TEXT
from surnia.ql.tbox import TBox

# With only these, an edge grows into a tree that leads away from it and denies nothing. So it gains no property.
_TREE_MAKING = (
    *(m.SubClassOf, m.EquivalentClasses, m.Class, m.ObjectIntersectionOf, m.ObjectSomeValuesFrom, m.ObjectProperty),
    *(m.SubObjectPropertyOf, m.EquivalentObjectProperties, m.ObjectPropertyChain, m.TransitiveObjectProperty),
    *(m.ObjectPropertyDomain, m.ObjectPropertyRange),
)


def bearing_on_classes(tbox: TBox) -> Ids:
    """The axioms that could put one class expression below another. Those that cannot alone may help the others."""
    store, axioms = tbox.store, tbox.form.set_aside
    if len(axioms) and not store.facts_bear_on_schema:
        axioms = axioms[np.isin(axioms, store.schema)]
    return ids() if np.isin(axioms, _conservative(tbox)).all() else axioms


def bearing_on_properties(tbox: TBox) -> Ids:
    """The axioms that could put one property below another, perhaps by leaving it empty."""
    if not len(axioms := bearing_on_classes(tbox)):
        return axioms
    table = tbox.table
    terms = where(table.inside(tbox.store.schema))
    terms = terms[~np.isin(table.tags[terms], (TEXT, GROUP))]
    extremes = [table.intern(each) for each in (m.NOTHING, m.TOP_OBJECT_PROPERTY, m.BOTTOM_OBJECT_PROPERTY)]
    return ids() if table.are(terms, *_TREE_MAKING).all() and not np.isin(extremes, terms).any() else axioms


def _conservative(tbox: TBox) -> list[int]:
    """Axioms that leave the hierarchies of an OWL 2 QL ontology as they are."""
    form, found = tbox.form, list[int]()
    transitive = [chain for chain in tbox.roles.chains if chain.roles == (chain.implied, chain.implied)]
    if not (form.disjoint_roles or form.irreflexive):
        found += [chain.axiom for chain in transitive]
    plain = np.isin(tbox.fillers, (tbox.top, form.any_literal))
    for role, axiom in form.functional:
        merges = (tbox.generators_of([role]) & ~(plain & (tbox.generator_roles == role))).any()
        found += [] if merges or role in form.reflexive or role in tbox.roles.non_simple else [axiom]
    if all(_are_nested(datatypes) for _, datatypes in tbox.data_existentials()):
        found += [axiom for ranges in form.ranges.values() for _, axiom in ranges]
    return found


def _are_nested(datatypes: list[str]) -> bool:
    return not datatypes or any(all(is_subtype([least], each) for each in datatypes) for least in datatypes)
