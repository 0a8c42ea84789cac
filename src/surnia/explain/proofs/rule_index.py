"""Axioms, as they are stated, by what triggers them in a derivation.

The EL engine's index will not do, as each entry must lead back to its axiom: see `derivation`. A derivation meets few
of a module's classes, so the entries for inclusions and definitions are made only for those.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from surnia import model as m
from surnia.model.arrays import Ids, ids, joined, stable_order
from surnia.model.probes import Subsumption
from surnia.model.table import TermTable
from surnia.model.term import CONSTRUCTORS

AND, SOME, VALUE = m.ObjectIntersectionOf.TAG, m.ObjectSomeValuesFrom.TAG, m.ObjectHasValue.TAG


class RuleIndex:
    """Each entry ends in its axiom. An individual a is the class {a}."""

    def __init__(self, table: TermTable, axioms: Ids, questions: Sequence[Subsumption]) -> None:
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
        self.negative = set[int]()  # the expressions that occur negatively, and so are worth composing
        self.intersections = defaultdict[int, list[tuple[int, list[int]]]](list)  # by operand
        self.restrictions = defaultdict[int, dict[int, list[int]]](dict)  # by filler, then by property
        self.nominals: dict[int, int] = {}  # by individual
        self.unions = defaultdict[int, list[int]](list)  # by operand
        self.complements: dict[int, int] = {}  # a class and its complement, both ways
        self.inverses: dict[int, int] = {}  # likewise, for the properties that are read backwards somewhere
        self.goals: list[tuple[int, ...]] = [(self._as_class(sub), self._as_class(sup)) for sub, sup, _ in questions]
        self.loaded, self._arguments = set[int](), cache(table.arguments_of)
        self._roots = [sup for _, sup in self.goals]  # of the negative expressions
        for axiom in axioms[~table.are(axioms, m.SubClassOf, m.EquivalentClasses)].tolist():
            self._add(axiom, CONSTRUCTORS[table.tag_of(axiom)], table.arguments_of(axiom))
        inside = table.subterms(axioms)
        for complement in table.only(inside, m.ObjectComplementOf).tolist():
            self._roots.append(operand := table.arguments_of(complement)[0])
            self.complements |= {complement: operand, operand: complement}
        self._mirror(table.only(inside, m.ObjectInverseOf).tolist())
        self._triggers, self._users = self._uses(axioms)

    def load(self, cls: int) -> None:
        """Complete the entries of a class expression in `told`, `intersections`, `unions` and `restrictions`."""
        self.loaded.add(cls)
        for user in self._users[bisect_left(self._triggers, cls) : bisect_left(self._triggers, cls + 1)]:
            terms = self._arguments(user)
            match CONSTRUCTORS[self.table.tag_of(user)]:
                case m.SubClassOf:
                    self.told[cls].append((terms[1], user))
                case m.EquivalentClasses:
                    self.told[cls] += [(other, user) for other in _linked(cls, terms)]
                case m.ObjectIntersectionOf:
                    self.intersections[cls].append((user, terms))
                case m.ObjectUnionOf:
                    self.unions[cls].append(user)
                case _:
                    self.restrictions[cls].setdefault(terms[0], []).append(user)

    def nominal(self, individual: int) -> int:
        if individual not in self.nominals:
            self.nominals[individual] = self.table.make(m.ObjectOneOf, individual)
        return self.nominals[individual]

    def individual(self, cls: int) -> int | None:
        """The a of a class {a}."""
        members = self._arguments(cls) if self.table.tag_of(cls) == m.ObjectOneOf.TAG else ()
        return members[0] if len(members) == 1 else None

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

    def _uses(self, axioms: Ids) -> tuple[list[int], list[int]]:
        """Each negative expression, ascending, beside each axiom or larger negative expression that it triggers."""
        table = self.table
        inclusions, equivalences = table.only(axioms, m.SubClassOf), table.only(axioms, m.EquivalentClasses)
        owners, sides = table.all_arguments(equivalences)
        triggers, users = [table.argument(inclusions, 0), sides], [inclusions, equivalences[owners]]
        wave = joined(*triggers, self._roots)
        while new := set(wave.tolist()) - self.negative:
            self.negative |= new
            terms = ids(sorted(new))
            compounds = table.only(terms, m.ObjectIntersectionOf, m.ObjectUnionOf, m.ObjectSomeValuesFrom)
            owners, parts = table.all_arguments(compounds)
            is_class, values = table.are(parts, m.ClassExpression), table.only(terms, m.ObjectHasValue)
            triggers.append(wave := joined(parts[is_class], [*map(self.nominal, table.argument(values, 1).tolist())]))
            users += [compounds[owners[is_class]], values]
        order = stable_order(keys := joined(*triggers))
        return keys[order].tolist(), joined(*users)[order].tolist()

    def _as_class(self, term: int) -> int:
        return self.nominal(term) if issubclass(self.table.constructor(term), m.Individual) else term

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

    def _add(self, axiom: int, kind: type[m.Term], terms: list[int]) -> None:
        table = self.table
        if kind in (m.SameIndividual, m.DifferentIndividuals):
            terms = list(map(self.nominal, terms))
        match kind:
            case m.SameIndividual:
                self._roots += terms
                for nominal in terms:
                    self.told[nominal] += [(other, axiom) for other in _linked(nominal, terms)]
            case m.DisjointClasses | m.DifferentIndividuals:
                self._roots += terms
                for operand in terms:
                    self.disjoint[operand].append(axiom)
            case m.ClassAssertion:
                self.told[self.nominal(terms[1])].append((terms[0], axiom))
            case m.ObjectPropertyAssertion | m.DataPropertyAssertion:
                self.told[self.nominal(terms[1])].append((self._has_value(terms[0], terms[2]), axiom))
            case m.NegativeObjectPropertyAssertion | m.NegativeDataPropertyAssertion:
                both = table.make(m.ObjectIntersectionOf, self._has_value(terms[0], terms[2]), self.nominal(terms[1]))
                self.told[both].append((table.intern(m.NOTHING), axiom))
                self._roots.append(both)
            case m.SubObjectPropertyOf if table.constructor(terms[0]) is m.ObjectPropertyChain:
                self._chain(axiom, table.arguments_of(terms[0]), terms[1])
            case m.TransitiveObjectProperty:
                self._chain(axiom, terms * 2, terms[0])
            case m.SubObjectPropertyOf:
                self.super_roles[terms[0]].append((terms[1], axiom))
            case m.EquivalentObjectProperties:
                for role in terms:
                    self.super_roles[role] += [(other, axiom) for other in _linked(role, terms)]
            case m.InverseObjectProperties | m.SymmetricObjectProperty:
                self.super_roles[terms[0]].append((self._inverse(terms[-1]), axiom))
                self.super_roles[terms[-1]].append((self._inverse(terms[0]), axiom))
            case m.ReflexiveObjectProperty:
                self.reflexive.append((terms[0], axiom))
            case m.ObjectPropertyDomain | m.ObjectPropertyRange:
                (self.domains if kind is m.ObjectPropertyDomain else self._ranges)[terms[0]].append((terms[1], axiom))

    def _chain(self, axiom: int, roles: list[int], implied: int) -> None:
        first = roles[0]
        for position, second in enumerate(roles[1:], 2):
            result = implied if position == len(roles) else -(axiom << 32 | position)
            self.as_first[first].append((second, result, axiom))
            self.as_second[second].append((first, result, axiom))
            first = result

    def _has_value(self, role: int, value: int) -> int:
        is_data = self.table.constructor(role) is m.DataProperty
        return self.table.make(m.DataHasValue if is_data else m.ObjectHasValue, role, value)


def _linked(operand: int, operands: list[int]) -> list[int]:
    """Equivalent things are linked each with each if they are few, and else each with the first."""
    return (
        [each for each in operands if each != operand] if len(operands) <= 8 or operand == operands[0] else operands[:1]
    )
