"""Axioms, as they are stated, by what triggers them in a derivation.

The EL engine's index will not do, as each entry must lead back to its axiom: see `derivation`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import permutations

from surnia import model as m
from surnia.model.arrays import Ids, where
from surnia.model.table import TermTable

AND, SOME, VALUE = m.ObjectIntersectionOf.TAG, m.ObjectSomeValuesFrom.TAG, m.ObjectHasValue.TAG


class RuleIndex:
    """Each entry ends in its axiom. An individual a is the class {a}."""

    def __init__(self, table: TermTable, axioms: Ids) -> None:
        self.table, self.thing = table, table.intern(m.THING)
        self.told = defaultdict[int, list[tuple[int, int]]](list)  # by class
        self.disjoint = defaultdict[int, list[int]](list)
        self.domains = defaultdict[int, list[tuple[int, int]]](list)  # by property, as are the next five
        self._ranges = defaultdict[int, list[tuple[int, int]]](list)
        self.super_roles = defaultdict[int, list[tuple[int, int]]](list)
        self.as_first = defaultdict[int, list[tuple[int, int, int]]](list)  # the other one, and what they compose to
        self.as_second = defaultdict[int, list[tuple[int, int, int]]](list)
        self._all_ranges: dict[int, list[tuple[int, tuple[int, ...]]]] = {}
        self.reflexive = list[tuple[int, int]]()
        self.negative = set[int]()  # the expressions that are worth composing
        self.intersections = defaultdict[int, list[tuple[int, list[int]]]](list)  # by operand
        self.restrictions = defaultdict[int, dict[int, list[int]]](dict)  # by filler, then by property
        self.nominals: dict[int, int] = {}  # by individual
        self.unions = defaultdict[int, list[int]](list)  # by operand
        self.complements: dict[int, int] = {}  # a class and its complement, both ways
        self.inverses: dict[int, int] = {}  # likewise, for the properties that are read backwards somewhere
        for axiom in axioms.tolist():
            if add := _INDEXERS.get(table.tag_of(axiom)):
                add(self, axiom, *table.arguments_of(axiom))
        inside = where(table.inside(axioms))
        for complement in table.only(inside, m.ObjectComplementOf).tolist():
            self.occurs_negatively(operand := table.arguments_of(complement)[0])
            self.complements |= {complement: operand, operand: complement}
        self._mirror(table.only(inside, m.ObjectInverseOf).tolist())

    def nominal(self, individual: int) -> int:
        if individual not in self.nominals:
            self.nominals[individual] = self.table.make(m.ObjectOneOf, individual)
        return self.nominals[individual]

    def all_ranges(self, role: int) -> list[tuple[int, tuple[int, ...]]]:
        """The ranges of a property and of those above it, each with the axioms that lead there."""
        if role not in self._all_ranges:
            ways, roles = {role: tuple[int, ...]()}, [role]
            for lower in roles if self._ranges else ():
                for higher, axiom in self.super_roles.get(lower, ()):
                    if higher not in ways:
                        ways[higher] = (*ways[lower], axiom)
                        roles.append(higher)
            self._all_ranges[role] = [
                (cls, (*ways[each], axiom))
                for each in roles
                for cls, axiom in self._ranges.get(each, ())
                if cls != self.thing
            ]
        return self._all_ranges[role]

    def occurs_negatively(self, expression: int) -> None:
        stack = [expression]
        while stack:
            if (term := stack.pop()) in self.negative:
                continue
            self.negative.add(term)
            if (tag := self.table.tag_of(term)) == AND:
                stack += (operands := self.table.arguments_of(term))
                for operand in operands:
                    self.intersections[operand].append((term, operands))
            elif tag == m.ObjectUnionOf.TAG:
                stack += (operands := self.table.arguments_of(term))
                for operand in operands:
                    self.unions[operand].append(term)
            elif tag in (SOME, VALUE):
                role, filler = self.table.arguments_of(term)
                stack.append(filler := filler if tag == SOME else self.nominal(filler))
                self.restrictions[filler].setdefault(role, []).append(term)

    def _inverse(self, role: int) -> int:
        if role not in self.inverses:
            named = self.table.tag_of(role) != m.ObjectInverseOf.TAG
            other = self.table.make(m.ObjectInverseOf, role) if named else self.table.arguments_of(role)[0]
            self.inverses |= {role: other, other: role}
        return self.inverses[role]

    def _mirror(self, written: list[int]) -> None:
        """Say of each inverse what is said of its property: it is below their inverses, with the ends swapped."""
        stack, seen = [*self.inverses, *written, *map(self._inverse, written)], set[int]()
        mirrored: list[tuple[list[tuple[int, int]], list[tuple[int, int]]]] = []
        while stack:
            if (role := stack.pop()) not in seen:
                seen.add(role)
                other = self._inverse(role)
                higher = [(self._inverse(each), axiom) for each, axiom in self.super_roles[role]]
                stack += [other, *(each for each, _ in higher)]
                mirrored.append((self.super_roles[other], higher))
                mirrored += [(self.domains[other], self._ranges[role][:]), (self._ranges[other], self.domains[role][:])]
        for entries, more in mirrored:
            entries += more

    def _inversion(self, axiom: int, first: int, second: int) -> None:
        self.super_roles[first].append((self._inverse(second), axiom))
        self.super_roles[second].append((self._inverse(first), axiom))

    def _inclusion(self, axiom: int, sub: int, sup: int) -> None:
        self.told[sub].append((sup, axiom))
        self.occurs_negatively(sub)

    def _equivalence(self, axiom: int, *operands: int) -> None:
        for sub, sup in _both_ways(operands):
            self._inclusion(axiom, sub, sup)

    def _disjointness(self, axiom: int, *operands: int) -> None:
        for operand in operands:
            self.disjoint[operand].append(axiom)
            self.occurs_negatively(operand)

    def _role_inclusion(self, axiom: int, sub: int, sup: int) -> None:
        if self.table.tag_of(sub) == m.ObjectPropertyChain.TAG:
            self._chain(axiom, self.table.arguments_of(sub), sup)
        else:
            self.super_roles[sub].append((sup, axiom))

    def _role_equivalence(self, axiom: int, *operands: int) -> None:
        for sub, sup in _both_ways(operands):
            self.super_roles[sub].append((sup, axiom))

    def _chain(self, axiom: int, roles: list[int], implied: int) -> None:
        first = roles[0]
        for position, second in enumerate(roles[1:], 2):
            result = implied if position == len(roles) else -(axiom << 32 | position)
            self.as_first[first].append((second, result, axiom))
            self.as_second[second].append((first, result, axiom))
            first = result

    def _fact(self, axiom: int, individual: int, expression: int) -> None:
        self.told[self.nominal(individual)].append((expression, axiom))

    def _denial(self, axiom: int, individual: int, expression: int) -> None:
        both = self.table.make(m.ObjectIntersectionOf, self.nominal(individual), expression)
        self._inclusion(axiom, both, self.table.intern(m.NOTHING))


def _both_ways(operands: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    """Pairs that link them all: each with each if they are few, and else each with the first."""
    if len(operands) <= 8:
        return permutations(operands, 2)
    return (pair for other in operands[1:] for pair in ((operands[0], other), (other, operands[0])))


_BY_CONSTRUCTOR: dict[type[m.Axiom], Callable[..., object]] = {
    m.SubClassOf: RuleIndex._inclusion,
    m.EquivalentClasses: RuleIndex._equivalence,
    m.DisjointClasses: RuleIndex._disjointness,
    m.SubObjectPropertyOf: RuleIndex._role_inclusion,
    m.EquivalentObjectProperties: RuleIndex._role_equivalence,
    m.TransitiveObjectProperty: lambda index, axiom, role: index._chain(axiom, [role, role], role),
    m.InverseObjectProperties: RuleIndex._inversion,
    m.SymmetricObjectProperty: lambda index, axiom, role: index._inversion(axiom, role, role),
    m.ReflexiveObjectProperty: lambda index, axiom, role: index.reflexive.append((role, axiom)),
    m.ObjectPropertyDomain: lambda index, axiom, role, cls: index.domains[role].append((cls, axiom)),
    m.ObjectPropertyRange: lambda index, axiom, role, cls: index._ranges[role].append((cls, axiom)),
    m.ClassAssertion: lambda index, axiom, cls, individual: index._fact(axiom, individual, cls),
    m.ObjectPropertyAssertion: lambda index, axiom, role, source, target: index._fact(
        axiom, source, index.table.make(m.ObjectHasValue, role, target)
    ),
    m.DataPropertyAssertion: lambda index, axiom, role, source, value: index._fact(
        axiom, source, index.table.make(m.DataHasValue, role, value)
    ),
    m.NegativeObjectPropertyAssertion: lambda index, axiom, role, source, target: index._denial(
        axiom, source, index.table.make(m.ObjectHasValue, role, target)
    ),
    m.NegativeDataPropertyAssertion: lambda index, axiom, role, source, value: index._denial(
        axiom, source, index.table.make(m.DataHasValue, role, value)
    ),
    m.SameIndividual: lambda index, axiom, *each: index._equivalence(axiom, *map(index.nominal, each)),
    m.DifferentIndividuals: lambda index, axiom, *each: index._disjointness(axiom, *map(index.nominal, each)),
}
_INDEXERS = {constructor.TAG: add for constructor, add in _BY_CONSTRUCTOR.items()}
