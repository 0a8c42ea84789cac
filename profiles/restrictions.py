"""The global restrictions on which decidability rests: section 11.2 of the OWL 2 structural specification.

The restrictions on anonymous individuals are apart, in `anonymous`, since a tableau can do without them.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.datatypes.datatype_map import DATATYPE_FACETS
from surnia.datatypes.ranges import bottom_up
from surnia.model.arrays import ids, mask_of
from surnia.model.roles import RoleHierarchy
from surnia.model.store import AxiomStore
from surnia.profiles.cycles import components, shortest_path
from surnia.profiles.findings import Finding, axioms_with, terms_of, whole_axioms
from surnia.profiles.regularity import irregular_chains

_CARDINALITIES = (m.ObjectMinCardinality, m.ObjectMaxCardinality, m.ObjectExactCardinality)
_FUNCTIONAL = (m.FunctionalObjectProperty, m.InverseFunctionalObjectProperty)
_NEED_SIMPLE: dict[str, tuple[type[m.Term], ...]] = {
    "a cardinality restriction on a non-simple property": _CARDINALITIES,
    "a self restriction on a non-simple property": (m.ObjectHasSelf,),
    "a non-simple property that is functional or inverse-functional": _FUNCTIONAL,
    "a non-simple property that is irreflexive": (m.IrreflexiveObjectProperty,),
    "a non-simple property that is asymmetric": (m.AsymmetricObjectProperty,),
    "a non-simple property that is disjoint with another": (m.DisjointObjectProperties,),
}


class GlobalViolation(NamedTuple):
    """A bare logical axiom that a SROIQ tableau cannot take."""

    axiom: int
    cause: str
    because: tuple[int, ...]  # the other axioms that make it so


def global_violations(store: AxiomStore, roles: RoleHierarchy) -> list[GlobalViolation]:
    """Axioms to set aside, each once, so that the rest obeys the restrictions and its chains have automata."""
    found: dict[int, GlobalViolation] = {}
    for finding in restriction_findings(store, roles, for_tableau=True):
        for axiom in finding.items.tolist():
            if axiom not in found:
                found[axiom] = GlobalViolation(axiom, finding.cause, tuple(finding.explain(axiom).because))
    return list(found.values())


def restriction_findings(store: AxiomStore, roles: RoleHierarchy, *, for_tableau: bool) -> Iterator[Finding]:
    table = store.table
    yield from _non_simple_properties(store, roles)
    chains = irregular_chains(table, roles, for_tableau=for_tableau)
    yield whole_axioms("an irregular property chain", ids(list(chains)), chains.__getitem__)
    yield _top_data_property(store)
    yield from improper_definitions(store)
    restrictions = terms_of(table, m.DataSomeValuesFrom, m.DataAllValuesFrom)
    yield axioms_with(store, "a data restriction on several properties", restrictions[table.arity(restrictions) > 2])


def _non_simple_properties(store: AxiomStore, roles: RoleHierarchy) -> Iterator[Finding]:
    table, non_simple = store.table, roles.non_simple
    composite = {
        role: [chain.axiom] for chain in roles.chains[::-1] for role in (chain.implied, roles.inverse(chain.implied))
    }
    for built_in in map(table.intern, (m.TOP_OBJECT_PROPERTY, m.BOTTOM_OBJECT_PROPERTY)):
        composite[built_in] = composite[roles.inverse(built_in)] = []

    @cache
    def derivation(role: int) -> list[int]:
        """What makes a subproperty composite, and the inclusions from there upwards."""
        reached = []

        def is_composite(sub: int) -> bool:
            reached.append(sub)
            return sub in composite

        path = shortest_path(role, lambda sup: roles.below.get(sup, {}).items(), is_composite) or []
        return composite[reached[-1]] + path[::-1]

    def because(term: int) -> list[int]:
        return derivation(next(argument for argument in table.arguments_of(term) if argument in non_simple))

    is_non_simple = mask_of(list(non_simple), len(table))
    for cause, sorts in _NEED_SIMPLE.items():
        terms = terms_of(table, *sorts)
        positions, arguments = table.all_arguments(terms)
        yield axioms_with(store, cause, terms[positions[is_non_simple[arguments]]], because)


def _top_data_property(store: AxiomStore) -> Finding:
    table, cause = store.table, "owl:topDataProperty other than as a superproperty"
    top = table.intern(m.TOP_DATA_PROPERTY)
    finding = axioms_with(store, cause, ids([top] if np.any(table.arguments == top) else []))
    allowed = table.are(finding.items, m.SubDataPropertyOf) & (table.argument(finding.items, 0) != top)
    return finding._replace(items=finding.items[~allowed])


def improper_definitions(store: AxiomStore) -> Iterator[Finding]:
    """The datatype definitions that are more than abbreviations, and so can be false."""
    table = store.table
    built_in, first, repeated = [], dict[int, int](), {}
    for axiom in table.only(store.logical_axioms, m.DatatypeDefinition).tolist():
        datatype = table.arguments_of(axiom)[0]
        if table.string(datatype) in DATATYPE_FACETS:
            built_in.append(axiom)
        elif first.setdefault(datatype, axiom) != axiom:
            repeated[axiom] = [first[datatype]]
    yield whole_axioms("a definition of a built-in datatype", ids(built_in))
    yield whole_axioms("a second definition of a datatype", ids(list(repeated)), repeated.__getitem__)

    uses: dict[int, list[tuple[int, int]]] = {}  # definitions, as the steps of a path
    for axiom in first.values():
        parts = bottom_up(table.arguments_of(axiom)[1:], lambda term: table.arguments_of(term)[::-1])
        uses[axiom] = [(first[used], first[used]) for used in parts if used in first]
    component = components((axiom, used) for axiom in uses for used, _ in uses[axiom])
    cyclic = [axiom for axiom in uses if any(component[axiom] == component[used] for used, _ in uses[axiom])]

    def cycle(axiom: int) -> list[int]:
        return shortest_path(axiom, uses.__getitem__, lambda last: (axiom, axiom) in uses[last]) or []

    yield whole_axioms("a cyclic datatype definition", ids(cyclic), cycle)
