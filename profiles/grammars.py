"""What EL, QL and RL ask beyond OWL 2 DL: sections 2.2, 3.2 and 4.2 of "OWL 2 Profiles".

Only logical axioms are judged, without their annotations: owl:deprecated takes a boolean even in OWL 2 EL.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from surnia import model as m
from surnia.datatypes.datatype_map import EL_DATATYPES, OWL2_DATATYPES, QL_DATATYPES, RL_DATATYPES
from surnia.model.arrays import Ids, ids, joined
from surnia.model.roles import RoleHierarchy
from surnia.model.store import AxiomStore
from surnia.profiles.findings import Finding, Usage, axioms_with, whole_axioms
from surnia.profiles.positions import Grammar, Position, Step

_AT_MOST = (m.ObjectMaxCardinality, m.DataMaxCardinality)
_AT_LEAST = (m.ObjectMinCardinality, m.ObjectExactCardinality, m.DataMinCardinality, m.DataExactCardinality)
_UNIVERSAL = (m.ObjectAllValuesFrom, m.DataAllValuesFrom)
_EXISTENTIAL = (m.ObjectSomeValuesFrom, m.DataSomeValuesFrom)
_DATA_OPERATORS = (m.DataUnionOf, m.DataComplementOf, m.DatatypeRestriction)

_WORDS: dict[type[m.Term], str] = {
    m.ObjectIntersectionOf: "an intersection",
    m.ObjectUnionOf: "a union",
    m.ObjectComplementOf: "a complement",
    m.ObjectOneOf: "an enumeration",
    m.ObjectHasSelf: "a self restriction",
    **dict.fromkeys(_EXISTENTIAL, "an existential restriction"),
    **dict.fromkeys(_UNIVERSAL, "a universal restriction"),
    **dict.fromkeys((m.ObjectHasValue, m.DataHasValue), "a value restriction"),
    **dict.fromkeys(_AT_MOST + _AT_LEAST, "a cardinality restriction"),
    m.DataUnionOf: "a union of data ranges",
    m.DataComplementOf: "a complement of a data range",
    m.DataOneOf: "an enumeration of literals",
    m.DatatypeRestriction: "a datatype with facets",
    m.AnonymousIndividual: "an anonymous individual",
    m.ObjectPropertyChain: "a property chain",
    **dict.fromkeys((m.ObjectInverseOf, m.InverseObjectProperties), "an inverse property"),
    **dict.fromkeys((m.DisjointObjectProperties, m.DisjointDataProperties), "disjoint properties"),
    **dict.fromkeys((m.FunctionalObjectProperty, m.FunctionalDataProperty), "a functional property"),
    m.InverseFunctionalObjectProperty: "an inverse-functional property",
    m.ReflexiveObjectProperty: "a reflexive property",
    m.IrreflexiveObjectProperty: "an irreflexive property",
    m.SymmetricObjectProperty: "a symmetric property",
    m.AsymmetricObjectProperty: "an asymmetric property",
    m.TransitiveObjectProperty: "a transitive property",
    m.DisjointUnion: "a disjoint union",
    m.HasKey: "a key",
    m.SameIndividual: "an equality of individuals",
    **dict.fromkeys((m.NegativeObjectPropertyAssertion, m.NegativeDataPropertyAssertion), "a negative assertion"),
}

_NEVER_IN_EL = (
    *(m.ObjectUnionOf, m.ObjectComplementOf, *_UNIVERSAL, *_AT_MOST, *_AT_LEAST, *_DATA_OPERATORS),
    *(m.AnonymousIndividual, m.ObjectInverseOf, m.InverseObjectProperties, m.DisjointUnion),
    *(m.DisjointObjectProperties, m.DisjointDataProperties, m.IrreflexiveObjectProperty),
    *(m.FunctionalObjectProperty, m.InverseFunctionalObjectProperty),
    *(m.SymmetricObjectProperty, m.AsymmetricObjectProperty),
)
# The overview in section 3.1 has irreflexive properties, but the productions and the conformance tests do not.
_NEVER_IN_QL = (
    *(m.ObjectUnionOf, m.ObjectOneOf, m.ObjectHasSelf, m.ObjectHasValue, m.DataHasValue),
    *(*_UNIVERSAL, *_AT_MOST, *_AT_LEAST, *_DATA_OPERATORS, m.DataOneOf, m.AnonymousIndividual),
    *(m.DisjointUnion, m.ObjectPropertyChain, m.TransitiveObjectProperty, m.HasKey, m.SameIndividual),
    *(m.FunctionalObjectProperty, m.InverseFunctionalObjectProperty, m.FunctionalDataProperty),
    *(m.IrreflexiveObjectProperty, m.NegativeObjectPropertyAssertion, m.NegativeDataPropertyAssertion),
)
_NEVER_IN_RL = (m.ObjectHasSelf, *_DATA_OPERATORS, m.DataOneOf, m.DisjointUnion, m.ReflexiveObjectProperty)

_AS_SUB, _AS_SUPER, _IN_EQUIVALENCE = " in subclass position", " in superclass position", " in an equivalence"


def el_findings(usage: Usage) -> Iterator[Finding]:
    yield from _never(usage, "EL", _NEVER_IN_EL, EL_DATATYPES)
    enumerations = usage.in_logic(m.ObjectOneOf, m.DataOneOf)
    several = enumerations[usage.table.arity(enumerations) > 1]
    yield axioms_with(usage.store, "an enumeration with several members", several)
    yield _ranges_of_chains(usage.store)


def ql_findings(usage: Usage) -> Iterator[Finding]:
    yield from _never(usage, "QL", _NEVER_IN_QL, QL_DATATYPES)
    table, grammar = usage.table, Grammar(usage.table)
    existentials = usage.in_logic(m.ObjectSomeValuesFrom)
    fillers = table.argument(existentials, 1)
    qualified, nested = existentials[fillers != table.intern(m.THING)], existentials[~table.are(fillers, m.Class)]
    connectives = (m.ObjectIntersectionOf, m.ObjectComplementOf)

    def subclass(place: str) -> Position:
        cause = "an existential restriction with a filler other than owl:Thing" + place
        return grammar.position(_by_words(usage, connectives, place) | {cause: qualified})

    sub = subclass(_AS_SUB)
    sup = grammar.position(
        {"an existential restriction to a complex class": nested},
        through=[m.ObjectIntersectionOf],
        steps=[Step(m.ObjectComplementOf, 0, sub)],
    )
    named = grammar.position({"an assertion of a complex class": usage.in_logic(*connectives, *_EXISTENTIAL)})
    steps = [*_class_axioms(sub, sup, subclass(_IN_EQUIVALENCE)), Step(m.ClassAssertion, 0, named)]
    yield from grammar.findings(usage.store.logical_axioms, steps)


def rl_findings(usage: Usage) -> Iterator[Finding]:
    yield from _never(usage, "RL", _NEVER_IN_RL, RL_DATATYPES)
    table, grammar = usage.table, Grammar(usage.table)
    extremes = (m.TOP_OBJECT_PROPERTY, m.BOTTOM_OBJECT_PROPERTY, m.TOP_DATA_PROPERTY, m.BOTTOM_DATA_PROPERTY)
    properties = usage.in_logic(m.ObjectProperty, m.DataProperty)
    used = properties[np.isin(properties, [table.intern(each) for each in extremes])]
    yield axioms_with(usage.store, "a top or bottom property", used)

    thing = table.intern(m.THING)
    at_most = usage.in_logic(*_AT_MOST)
    above_one = at_most[[bound not in ("0", "1") for bound in table.strings(at_most)]]
    connectives = usage.in_logic(m.ObjectIntersectionOf, m.ObjectUnionOf)
    owners, operands = table.all_arguments(connectives)
    filler = grammar.position(  # a subclass expression, or owl:Thing
        _by_words(usage, (m.ObjectComplementOf, *_UNIVERSAL, *_AT_MOST, *_AT_LEAST), _AS_SUB)
        | {"owl:Thing" + _AS_SUB: connectives[owners[operands == thing]]},
        through=[m.ObjectIntersectionOf, m.ObjectUnionOf, m.ObjectSomeValuesFrom],
    )
    sub = grammar.without(filler, "owl:Thing" + _AS_SUB, thing)
    sup = grammar.position(
        _by_words(usage, (m.ObjectUnionOf, m.ObjectOneOf, *_EXISTENTIAL), _AS_SUPER)
        | {"a cardinality restriction other than at most 0 or 1": joined(usage.in_logic(*_AT_LEAST), above_one)}
        | {"owl:Thing" + _AS_SUPER: ids([thing])},
        through=[m.ObjectIntersectionOf, m.ObjectAllValuesFrom],
        steps=[Step(m.ObjectComplementOf, 0, sub), Step(m.ObjectMaxCardinality, 2, filler)],
    )
    others = (m.ObjectUnionOf, m.ObjectComplementOf, m.ObjectOneOf, *_EXISTENTIAL, *_UNIVERSAL, *_AT_MOST, *_AT_LEAST)
    equivalent = grammar.position(
        _by_words(usage, others, _IN_EQUIVALENCE) | {"owl:Thing" + _IN_EQUIVALENCE: ids([thing])},
        through=[m.ObjectIntersectionOf],
    )
    steps = [*_class_axioms(sub, sup, equivalent), Step(m.ClassAssertion, 0, sup), Step(m.HasKey, 0, sub)]
    yield from grammar.findings(usage.store.logical_axioms, steps)


def _class_axioms(sub: Position, sup: Position, equivalent: Position) -> list[Step]:
    return [
        Step(m.SubClassOf, 0, sub),
        Step(m.SubClassOf, 1, sup),
        Step(m.EquivalentClasses, None, equivalent),
        Step(m.DisjointClasses, None, sub),
        *(Step(axiom, 1, sup) for axiom in (m.ObjectPropertyDomain, m.ObjectPropertyRange, m.DataPropertyDomain)),
    ]


def _by_words(usage: Usage, constructors: tuple[type[m.Term], ...], place: str = "") -> dict[str, Ids]:
    grouped = defaultdict(list)
    for constructor in constructors:
        grouped[_WORDS[constructor] + place].append(constructor)
    return {cause: usage.in_logic(*sorts) for cause, sorts in grouped.items()}


def _never(
    usage: Usage, profile: str, constructors: tuple[type[m.Term], ...], datatypes: frozenset[str]
) -> Iterator[Finding]:
    """What a profile allows in no position."""
    for cause, terms in _by_words(usage, constructors).items():
        yield axioms_with(usage.store, cause, terms)
    used, lacking = usage.in_logic(m.Datatype), OWL2_DATATYPES - datatypes
    outside = used[[iri in lacking for iri in usage.table.strings(used)]]
    yield axioms_with(usage.store, f"a datatype that {profile} lacks", outside)


def _ranges_of_chains(store: AxiomStore) -> Finding:
    """Section 2.2.6: a chain's last property must have every range of the property that the chain implies."""
    table = store.table
    roles = RoleHierarchy(table, table.only(store.logical_axioms, m.SubObjectPropertyOf))
    stated: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for axiom in table.only(store.logical_axioms, m.ObjectPropertyRange).tolist():
        role, filler = table.arguments_of(axiom)
        stated[role][filler] = axiom

    def imposed(role: int) -> dict[int, int]:
        return {filler: axiom for sup in sorted(roles.supers(role)) for filler, axiom in stated[sup].items()}

    unmet = {}
    for chain in roles.chains if stated else ():
        of_last = imposed(chain.roles[-1])
        if missing := [axiom for filler, axiom in imposed(chain.implied).items() if filler not in of_last]:
            unmet[chain.axiom] = missing
    cause = "a chain whose last property lacks a range of the implied one"
    return whole_axioms(cause, ids(list(unmet)), unmet.__getitem__)
