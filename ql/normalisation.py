"""Reads axioms as inclusions between class expressions, and notes what OWL 2 QL cannot use.

Every inclusion is true, whatever its sides are. An expression on a right-hand side is decomposed by further
inclusions. One on a left-hand side that QL cannot recognise in the data is in `non_ql_lhs`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from surnia import model as m
from surnia.datatypes.datatype_map import ANY_LITERAL, DATATYPE_FACETS
from surnia.datatypes.ranges import tree_datatypes
from surnia.model.arrays import Ids, distinct, ids, joined, mask_of
from surnia.model.roles import RoleHierarchy
from surnia.model.store import AxiomStore
from surnia.model.term import TEXT

# On a left-hand side, these hold of an individual only because of what else is known to hold.
_MONOTONE = frozenset(
    {
        *(
            m.Class,
            m.ObjectProperty,
            m.ObjectInverseOf,
            m.ObjectIntersectionOf,
            m.ObjectUnionOf,
            m.ObjectSomeValuesFrom,
        ),
        *(m.ObjectHasSelf, m.DataProperty, m.DataSomeValuesFrom, m.DataHasValue, m.Literal, m.Datatype, m.IRI),
        *(m.DatatypeRestriction, m.FacetRestriction, m.DataIntersectionOf, m.DataOneOf),
        *(m.ObjectHasValue, m.ObjectOneOf, m.NamedIndividual),
    }
)
_EQUATING = (m.ObjectOneOf, m.ObjectMaxCardinality, m.ObjectExactCardinality)


class Residue(NamedTuple):
    """Part of an axiom that rewriting cannot use."""

    axiom: int
    heads: tuple[int, ...] | None  # terms, to whose entities it may add members; None if it may equate individuals


class NormalForm:
    def __init__(self, store: AxiomStore, idle: Collection[int] = ()) -> None:
        """rdfs:Literal stands for the `idle` data ranges."""
        table = self.table = store.table
        self._idle = idle
        self._usable = tree_datatypes(table, store.logical_axioms)
        self.top, self.bottom = table.intern(m.THING), table.intern(m.NOTHING)
        self.any_literal = table.named(m.Datatype, ANY_LITERAL)
        self.roles = RoleHierarchy(table, store.logical_axioms)
        self.disjoint: list[tuple[list[int], int]] = []  # each with its axiom
        self.disjoint_roles: list[tuple[int, int, int]] = []
        self.irreflexive: list[tuple[int, int]] = []
        self.reflexive: set[int] = set()
        self.ranges: defaultdict[int, list[tuple[str, int]]] = defaultdict(list)  # of data properties
        self.data_tests: dict[int, tuple[int, list[str]]] = {}  # each ∃p.D on a left-hand side
        self.generators: dict[int, tuple[int, int]] = {}  # each ∃r.C on a right-hand side: r and C
        self.non_ql_lhs: defaultdict[int, list[int]] = defaultdict(list)  # with the axioms
        self.unclassified: set[int] = set()  # those of them that imply more than named classes
        self.residues: list[Residue] = []
        self.functional: list[tuple[int, int]] = []
        self.contradictions: list[int] = []
        self._edges: list[tuple[int, int]] = []
        self._decomposed: set[int] = set()
        self._some: dict[int, int] = {}
        self.properties = store.entities(m.ObjectProperty, m.DataProperty).tolist()
        self.lower, self.upper = self._read(store)

    @cached_property
    def set_aside(self) -> Ids:
        """The axioms that are not used in full."""
        return distinct(joined([each.axiom for each in self.residues], *self.non_ql_lhs.values()))

    def some(self, role: int) -> int:
        """∃role.⊤"""
        if role not in self._some:
            data = self.is_data(role)
            constructor = m.DataSomeValuesFrom if data else m.ObjectSomeValuesFrom
            self._some[role] = self.table.make(constructor, role, self.any_literal if data else self.top)
        return self._some[role]

    def is_data(self, role: int) -> bool:
        return self.table.constructor(role) is m.DataProperty

    def datatypes(self, data_range: int) -> list[str] | None:
        """A data range as an intersection of datatypes, if it is one."""
        found, stack = [], [data_range]
        while stack:
            if (kind := self.table.constructor(part := stack.pop())) is m.DataIntersectionOf:
                stack += self.table.arguments_of(part)
            elif kind is m.Datatype and self.table.string(part) in DATATYPE_FACETS:
                found.append(self.table.string(part))
            elif part not in self._idle:
                return None
        return found

    def _in_ql(self, datatypes: list[str] | None) -> bool:
        return datatypes is not None and self._usable.issuperset(datatypes)

    def _read(self, store: AxiomStore) -> tuple[Ids, Ids]:
        table = self.table
        # The bulk of a terminology and of its data is handled as arrays.
        inclusions = store.of(m.SubClassOf)
        lower, upper = table.argument(inclusions, 0), table.argument(inclusions, 1)
        plain = table.are(lower, m.Class) & table.are(upper, m.Class)
        typings = store.of(m.ClassAssertion)
        axioms = store.logical_axioms
        rest = axioms[
            ~table.are(axioms, m.SubClassOf, m.ClassAssertion, m.ObjectPropertyAssertion, m.DataPropertyAssertion)
        ]
        for axiom in joined(
            inclusions[~plain], typings[~table.are(table.argument(typings, 0), m.Class)], rest
        ).tolist():
            self._axiom(axiom)
        for chain in self.roles.chains:
            self.residues.append(Residue(chain.axiom, ()))
        for prop in self.properties:
            for role in [prop] if self.is_data(prop) else [prop, self.roles.inverse(prop)]:
                self._edges += [(self.some(role), self.some(each)) for each in (role, *self.roles.above.get(role, ()))]
        for empty in map(table.intern, (m.BOTTOM_OBJECT_PROPERTY, m.BOTTOM_DATA_PROPERTY)):
            if empty in self.properties:
                self._edges.append((self.some(empty), self.bottom))
        self._set_aside_top_properties(store)
        edges = ids(self._edges).reshape(-1, 2)
        return joined(lower[plain], edges[:, 0]), joined(upper[plain], edges[:, 1])

    def _set_aside_top_properties(self, store: AxiomStore) -> None:
        table = self.table
        for top in map(table.intern, (m.TOP_OBJECT_PROPERTY, m.TOP_DATA_PROPERTY)):
            if top in self.properties:
                marked = mask_of([top], len(table))
                axioms = store.logical_axioms
                for axiom in distinct(axioms[table.containing(marked)[axioms]]).tolist():
                    harmless = table.constructor(axiom) in (m.SubObjectPropertyOf, m.SubDataPropertyOf)
                    if not (harmless and table.arguments_of(axiom)[1] == top):
                        self.residues.append(Residue(axiom, (axiom,)))

    def _axiom(self, axiom: int) -> None:
        kind, parts = self.table.constructor(axiom), self.table.arguments_of(axiom)
        inverse = self.roles.inverse
        match kind:
            case m.SubClassOf:
                self._include(parts[0], parts[1], axiom)
            case m.EquivalentClasses:
                for first, second in pairwise(parts):
                    self._include(first, second, axiom)
                    self._include(second, first, axiom)
            case m.DisjointClasses:
                self._disjoint(parts * 2 if len(parts) == 1 else parts, axiom)
            case m.DisjointUnion:
                self._disjoint(parts[1:], axiom)
                for part in parts[1:]:
                    self._include(part, parts[0], axiom)
                self.residues.append(Residue(axiom, tuple(parts[1:])))
            case m.ObjectPropertyDomain | m.DataPropertyDomain:
                self._include(self.some(parts[0]), parts[1], axiom)
            case m.ObjectPropertyRange:
                self._include(self.some(inverse(parts[0])), parts[1], axiom)
            case m.DataPropertyRange:
                datatypes = self.datatypes(parts[1])
                self.ranges[parts[0]] += [(each, axiom) for each in datatypes or () if each != ANY_LITERAL]
                if not self._in_ql(datatypes):
                    self.residues.append(Residue(axiom, ()))
            case m.DisjointObjectProperties | m.DisjointDataProperties:
                roles = parts * 2 if len(parts) == 1 else parts
                self.disjoint_roles += [(a, b, axiom) for at, a in enumerate(roles) for b in roles[:at]]
            case m.AsymmetricObjectProperty:
                self.disjoint_roles.append((parts[0], inverse(parts[0]), axiom))
            case m.IrreflexiveObjectProperty:
                self.irreflexive.append((parts[0], axiom))
            case m.ReflexiveObjectProperty:
                for role in (parts[0], inverse(parts[0])):
                    self.reflexive |= self.roles.supers(role)
                    self._edges.append((self.top, self.some(role)))
            case m.ClassAssertion:
                self._decompose(parts[0], axiom)
            case m.DifferentIndividuals if len(parts) == 1:
                self.contradictions.append(axiom)
            case m.FunctionalObjectProperty | m.FunctionalDataProperty | m.InverseFunctionalObjectProperty:
                self.functional.append(
                    (inverse(parts[0]) if kind is m.InverseFunctionalObjectProperty else parts[0], axiom)
                )
                self.residues.append(Residue(axiom, ()))
            case m.NegativeObjectPropertyAssertion | m.NegativeDataPropertyAssertion | m.DatatypeDefinition:
                self.residues.append(Residue(axiom, ()))
            case m.DLSafeRule:
                head = self.table.arguments_of(parts[1])
                equates = self.table.are(ids(head), m.SameIndividualAtom).any()
                self.residues.append(Residue(axiom, None if equates else tuple(head)))
            case m.SameIndividual | m.HasKey:  # the other kinds are in `roles`
                self.residues.append(Residue(axiom, None))

    def _include(self, lower: int, upper: int, axiom: int) -> None:
        table = self.table
        kind, parts = table.constructor(upper), table.arguments_of(upper)
        if lower == self.top and kind is m.ObjectAllValuesFrom:
            lower, upper = self.some(self.roles.inverse(parts[0])), parts[1]
        elif (
            upper == self.bottom
            and table.constructor(lower) is m.ObjectIntersectionOf
            and len(table.arguments_of(lower)) == 2
        ):
            return self._disjoint(table.arguments_of(lower), axiom)
        self._edges.append((lower, upper))
        for non_ql in self._recognise(lower, axiom):
            if table.constructor(upper) is not m.Class:
                self.unclassified.add(non_ql)
        self._decompose(upper, axiom)
        return None

    def _disjoint(self, operands: list[int], axiom: int) -> None:
        self.disjoint.append((operands, axiom))
        for operand in operands:
            self._recognise(operand, axiom)

    def _recognise(self, expression: int, axiom: int) -> list[int]:
        """A left-hand side. Returns its parts outside QL."""
        table, stack, non_ql = self.table, [expression], []
        while stack:
            if (kind := table.constructor(part := stack.pop())) is m.Class:
                continue
            parts = table.arguments_of(part)
            if kind is m.ObjectUnionOf:
                self._edges += [(operand, part) for operand in parts]
                stack += parts
            elif kind in (m.ObjectMinCardinality, m.DataMinCardinality) and table.string(parts[0]) == "1":
                existential = m.ObjectSomeValuesFrom if kind is m.ObjectMinCardinality else m.DataSomeValuesFrom
                stack.append(same := table.make(existential, *parts[1:]))
                self._edges.append((same, part))
            elif kind in (m.ObjectSomeValuesFrom, m.DataSomeValuesFrom) and part == self.some(parts[0]):
                continue
            elif (
                kind is m.DataSomeValuesFrom and len(parts) == 2 and self._in_ql(datatypes := self.datatypes(parts[1]))
            ):
                self.data_tests[part] = (parts[0], datatypes or [])
            else:
                self.non_ql_lhs[part].append(axiom)
                non_ql.append(part)
                if len(self.non_ql_lhs[part]) == 1 and self._negates(part):
                    self.residues.append(Residue(axiom, (axiom,)))
        return non_ql

    def _negates(self, expression: int) -> bool:
        """Whether a left-hand side hides a disjunction, as ¬A ⊑ B does."""
        return any(self.table.constructor(each) not in _MONOTONE for each in self.within((expression,)))

    def _decompose(self, expression: int, axiom: int) -> None:
        """A right-hand side."""
        table, stack = self.table, [expression]
        while stack:
            if (part := stack.pop()) in self._decomposed or (kind := table.constructor(part)) is m.Class:
                continue
            self._decomposed.add(part)
            parts = table.arguments_of(part)
            if kind is m.ObjectIntersectionOf:
                self._edges += [(part, operand) for operand in parts]
                stack += parts
            elif kind is m.ObjectComplementOf:
                self.disjoint.append(([part, parts[0]], axiom))
                self._recognise(parts[0], axiom)
            elif kind is m.ObjectSomeValuesFrom or (kind is m.DataSomeValuesFrom and len(parts) == 2):
                self.generators[part] = (parts[0], parts[1])
                self._edges.append((part, self.some(parts[0])))
                if kind is m.ObjectSomeValuesFrom:
                    stack.append(parts[1])
                elif not self._in_ql(self.datatypes(parts[1])):
                    self.residues.append(Residue(axiom, (part,)))
            else:
                self._approximate(part, kind, parts, axiom, stack)

    def _approximate(self, part: int, kind: type[m.Term], parts: list[int], axiom: int, stack: list[int]) -> None:
        """Keep the existential that a right-hand side outside QL implies, and set the rest aside."""
        table = self.table
        counting = (m.ObjectMinCardinality, m.ObjectExactCardinality, m.DataMinCardinality, m.DataExactCardinality)
        if kind in counting and table.string(parts[0]) != "0":
            constructor = m.DataSomeValuesFrom if self.is_data(parts[1]) else m.ObjectSomeValuesFrom
            stack.append(implied := table.make(constructor, *parts[1:]))
            self._edges.append((part, implied))
        elif kind in (m.ObjectHasValue, m.DataHasValue, m.ObjectHasSelf):
            stack.append(self.some(parts[0]))
            self._edges.append((part, self.some(parts[0])))
        heads: tuple[int, ...] | None = (part,)
        if kind is m.ObjectAllValuesFrom:
            heads = (parts[1],)
        elif kind in (m.ObjectMinCardinality, m.DataMinCardinality, m.DataAllValuesFrom, m.DataMaxCardinality):
            heads = ()  # without a bound from above, one successor answers what several would
        if kind in _EQUATING or (heads and any(table.constructor(each) in _EQUATING for each in self.within(heads))):
            heads = None
        self.residues.append(Residue(axiom, heads))

    def within(self, roots: tuple[int, ...]) -> set[int]:
        """The expressions and entities in some terms."""
        found, stack = set(), list(roots)
        while stack:
            if (part := stack.pop()) not in found and self.table.tag_of(part) != TEXT:
                found.add(part)
                stack += self.table.arguments_of(part)
        return found
