"""The name of the description logic whose constructors an ontology uses, and the sizes of its boxes."""

from __future__ import annotations

import numpy as np

from surnia import model as m
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.store import AxiomStore
from surnia.profiles.findings import Usage

_RBOX = (
    *(m.SubObjectPropertyOf, m.EquivalentObjectProperties, m.DisjointObjectProperties, m.InverseObjectProperties),
    *(m.ReflexiveObjectProperty, m.IrreflexiveObjectProperty, m.SymmetricObjectProperty, m.AsymmetricObjectProperty),
    *(m.TransitiveObjectProperty, m.SubDataPropertyOf, m.EquivalentDataProperties, m.DisjointDataProperties),
)
_HIERARCHY = (m.SubObjectPropertyOf, m.EquivalentObjectProperties, m.SubDataPropertyOf, m.EquivalentDataProperties)
_NOMINALS = (m.ObjectOneOf, m.ObjectHasValue)
_DATA = (m.DataProperty, m.DataRange)
_BEYOND_EL_PLUS = (m.DisjointClasses, m.ObjectPropertyRange, m.ObjectHasSelf, m.ReflexiveObjectProperty, m.HasKey)
_NEEDING_NOMINALS_IN_EL = (m.SameIndividual, m.DifferentIndividuals, m.NegativeObjectPropertyAssertion)
_COMPLEX_ROLES = (
    *(m.ObjectPropertyChain, m.ObjectHasSelf, m.ReflexiveObjectProperty, m.IrreflexiveObjectProperty),
    *(m.AsymmetricObjectProperty, m.DisjointObjectProperties),
)
_INVERSES = (m.ObjectInverseOf, m.InverseObjectProperties, m.SymmetricObjectProperty, m.InverseFunctionalObjectProperty)


def box_sizes(store: AxiomStore) -> dict[str, int]:
    """How many logical axioms are of each kind. Domains, ranges, functionality and keys constrain classes: TBox."""
    axioms = store.logical_axioms
    sizes = {
        box: int(store.table.are(axioms, *sorts).sum())
        for box, sorts in (("RBox", _RBOX), ("ABox", (m.Assertion,)), ("rules", (m.DLSafeRule,)))
    }
    return {"TBox": len(axioms) - sum(sizes.values()), **sizes}


def logic_name(usage: Usage, *, el: bool) -> str:
    """A member of the EL family if the axioms are in OWL 2 `el`, and otherwise an extension of ALC."""
    table = usage.table

    def uses(*sorts: type[m.Term]) -> bool:
        return len(usage.in_logic(*sorts)) > 0

    def mentions(*entities: m.Entity) -> bool:
        return any(table.intern(entity) in usage.in_logic(type(entity)) for entity in entities)

    extreme_roles = mentions(m.TOP_OBJECT_PROPERTY, m.BOTTOM_OBJECT_PROPERTY)
    if el:
        if uses(*_NOMINALS, *_DATA, *_BEYOND_EL_PLUS, *_NEEDING_NOMINALS_IN_EL) or mentions(m.NOTHING) or extreme_roles:
            return "EL++"
        has_chains = uses(m.ObjectPropertyChain, m.TransitiveObjectProperty)
        return "EL+" if has_chains else "ELH" if uses(*_HIERARCHY) else "EL"
    if uses(*_COMPLEX_ROLES) or extreme_roles:
        name = "SR"
    else:
        name = ("S" if uses(m.TransitiveObjectProperty) else "ALC") + ("H" if uses(*_HIERARCHY) else "")
    name += ("O" if uses(*_NOMINALS) else "") + ("I" if uses(*_INVERSES) else "") + _counting(usage)
    return name + ("(D)" if uses(*_DATA) else "") + (" with rules" if uses(m.DLSafeRule) else "")


def _counting(usage: Usage) -> str:
    table = usage.table
    objects = usage.in_logic(m.ObjectMinCardinality, m.ObjectMaxCardinality, m.ObjectExactCardinality)
    data = usage.in_logic(m.DataMinCardinality, m.DataMaxCardinality, m.DataExactCardinality)
    for restrictions, anything in ((objects, m.THING), (data, TOP_DATATYPE)):
        if np.any(table.argument(restrictions, 2) != table.intern(anything)):
            return "Q"
    if len(objects) or len(data):
        return "N"
    functional = (m.FunctionalObjectProperty, m.InverseFunctionalObjectProperty, m.FunctionalDataProperty)
    return "F" if len(usage.in_logic(*functional)) else ""
