"""An ontology as EL axioms, in which a fresh class stands for each expression that saturation cannot take.

That loses nothing if only rows can make such an expression true. What must hold for that is collected here, and
`generators` checks it.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from surnia import model as m
from surnia.datatypes.datatype_map import ANY_LITERAL
from surnia.model.arrays import Ids, distinct, ids, is_among, joined, mask_of, where
from surnia.model.roles import RoleHierarchy, reachable
from surnia.model.store import AxiomStore, store_of
from surnia.monitoring.polling import poll
from surnia.reasoning.unfolding.conditions import DataRanges
from surnia.reasoning.unfolding.inclusions import simplified
from surnia.reasoning.unfolding.refusal import NotUnfoldableError

MOST_REWRITTEN = 5_000  # axioms
_MOST_DISJOINT = 100  # operands of one axiom
_PROPERTIES = (m.ObjectProperty, m.DataProperty)
_BUILT_IN = (m.TOP_OBJECT_PROPERTY, m.TOP_DATA_PROPERTY, m.BOTTOM_OBJECT_PROPERTY, m.BOTTOM_DATA_PROPERTY)
# Saturation takes these, but would need to know the rows.
_OF_INDIVIDUALS = (
    *(m.ObjectHasValue, m.ObjectOneOf, m.ObjectHasSelf, m.SameIndividual, m.HasKey, m.DatatypeDefinition),
    *(m.NegativeObjectPropertyAssertion, m.NegativeDataPropertyAssertion),
)
EXISTENTIAL = (m.ObjectSomeValuesFrom, m.ObjectHasValue, m.DataSomeValuesFrom, m.DataHasValue)
AT_LEAST = (m.ObjectMinCardinality, m.DataMinCardinality, m.ObjectExactCardinality, m.DataExactCardinality)
_AT_MOST = (m.ObjectMaxCardinality, m.DataMaxCardinality, m.ObjectExactCardinality, m.DataExactCardinality)
DOMAINS = (m.ObjectPropertyDomain, m.DataPropertyDomain, m.ObjectPropertyRange)  # a range is the inverse's


class Trigger(NamedTuple):
    """Whatever the rows put into the restriction is in the class expression."""

    restriction: int
    implied: int


class ClassRule(NamedTuple):
    body: tuple[int, ...]  # atoms of SWRL
    subject: int  # a variable or an individual
    implied: int


class EdgeRule(NamedTuple):
    body: tuple[int, ...]
    role: int
    start: int
    end: int


class Bound(NamedTuple):
    """On the successors of some individuals."""

    role: int
    filler: int


def to_abstract(store: AxiomStore, outside_el: Ids) -> Ids:
    """The axioms that the oracle cannot have as they are."""
    table, axioms = store.table, store.logical_axioms
    terms = where(table.inside(axioms))
    marked = joined(table.only(terms, *_OF_INDIVIDUALS), table.argument(store.of(m.DatatypeDefinition), 0))
    marked = joined(marked, terms[is_among(terms, table.intern_all(_BUILT_IN))])
    if not len(marked):
        return outside_el
    return distinct(joined(outside_el, axioms[table.containing(mask_of(marked, len(table)))[axioms]]))


class Abstraction:
    def __init__(self, store: AxiomStore, rewritten: Ids) -> None:
        """`rewritten` are those `to_abstract`."""
        table = self.table = store.table
        self.roles, self.ranges = RoleHierarchy(table, store.logical_axioms), DataRanges(store)
        self.top, self.bottom = table.intern(m.THING), table.intern(m.NOTHING)
        self.any_literal = table.named(m.Datatype, ANY_LITERAL)
        self.restrictions: dict[int, int] = {}  # what each fresh class of a left-hand side stands for
        self.triggers: list[Trigger] = []
        self.rules: list[ClassRule] = []
        self.edge_rules: list[EdgeRule] = []
        self.explicit: set[int] = set()  # the properties that no implied individual or value may have
        self.tested: set[int] = set()  # the data properties whose values are looked at
        self.universals: list[Bound] = []
        self.at_most_one: list[Bound] = []
        self.keys: list[list[int]] = []
        self.named_only: list[int] = []  # the class expressions in which no implied individual may be
        self._added: list[int] = []
        if len(rewritten) > MOST_REWRITTEN:
            raise NotUnfoldableError("too many axioms are outside OWL 2 EL")
        if len(store.of(m.SameIndividual)) or is_among(table.intern_all(_BUILT_IN), table.subterms(rewritten)).any():
            raise NotUnfoldableError("an axiom equates individuals, or has a built-in property")

        axioms = store.logical_axioms
        kept = axioms[~is_among(axioms, rewritten)]
        plain = [each for axiom in rewritten.tolist() for each in simplified(table, axiom)]
        plain = [each for each in plain if not self._as_edge_rule(each)]
        self.store = store_of(table, distinct(joined(kept, plain))) if len(rewritten) else store
        for axiom in plain:
            poll()
            self._rewrite(axiom)
        for axiom in store.of(*DOMAINS).tolist():
            role, implied = table.arguments_of(axiom)
            role = self.roles.inverse(role) if table.constructor(axiom) is m.ObjectPropertyRange else role
            self.triggers.append(Trigger(self.some(role), self._positive(implied)))
        for role in table.argument(store.of(m.FunctionalDataProperty), 0).tolist():
            self.at_most_one.append(Bound(role, self.any_literal))
            self.explicit.update([role] if len(self.roles.subs(role)) > 1 else ())
        self.triggers += [Trigger(restriction, name) for name, restriction in self.restrictions.items()]

        self.classes = store.entities(m.Class)
        self.el_store = store
        if len(rewritten):
            self.el_store = store_of(table, distinct(joined(kept, self._added))).declaring(self.classes)
        self._disjoint = self._disjoint_pairs()
        sides = table.all_arguments(self.el_store.of(m.EquivalentClasses))[1]
        premises = where(table.inside(joined(table.argument(self.el_store.of(m.SubClassOf), 0), sides, self._disjoint)))
        self.conjunctions = table.only(premises, m.ObjectIntersectionOf)
        self.existentials = table.only(premises, *EXISTENTIAL)

    def some(self, role: int, filler: int | None = None) -> int:
        if self.table.constructor(role) is m.DataProperty:
            return self.table.make(m.DataSomeValuesFrom, role, self.any_literal if filler is None else filler)
        return self.table.make(m.ObjectSomeValuesFrom, role, self.top if filler is None else filler)

    def outer_conjunctions(self) -> tuple[Ids, Ids]:
        """Those that are a whole left-hand side, each with its name or else itself: a name is saturated already."""
        table, store = self.table, self.el_store
        equivalences = store.of(m.EquivalentClasses)
        owners, sides = table.all_arguments(equivalences)
        names, defining = table.argument(equivalences, 0)[owners], table.are(sides, m.ObjectIntersectionOf)
        others = joined(table.only(table.argument(store.of(m.SubClassOf), 0), m.ObjectIntersectionOf), self._disjoint)
        return joined(sides[defining], others), joined(names[defining], others)

    def below(self, properties: Iterable[int]) -> set[int]:
        """With all whose edges can make up one of theirs, by inclusions and chains."""
        parts: dict[int, list[int]] = {}
        inclusions = [(upper, list(lower)) for upper, lower in self.roles.below.items()]
        for upper, lower in (*inclusions, *((chain.implied, chain.roles) for chain in self.roles.chains)):
            parts.setdefault(self.property_of(upper), []).extend(map(self.property_of, lower))
        return reachable(properties, parts)

    def property_of(self, role: int) -> int:
        return self.roles.inverse(role) if self.table.constructor(role) is m.ObjectInverseOf else role

    def condition(self, expression: int) -> int:
        """A query's class expression as the oracle takes it."""
        return self._premise(expression, is_axiom=False)

    def _premise(self, expression: int, *, is_axiom: bool = True) -> int:
        table = self.table
        kind, parts = table.constructor(expression), table.arguments_of(expression)
        if kind is m.Class:
            return expression
        if kind is m.ObjectIntersectionOf:
            return self._intersection(self._premise(part, is_axiom=is_axiom) for part in parts)
        if kind in (m.ObjectMinCardinality, m.DataMinCardinality) and table.string(parts[0]) == "1":
            return self._premise(self.some(*parts[1:]), is_axiom=is_axiom)
        if kind in (m.ObjectUnionOf, m.ObjectOneOf) and is_axiom:
            for part in parts:
                if kind is m.ObjectUnionOf:
                    self._include(self._premise(part), self._name(expression))
                else:
                    self.rules.append(ClassRule((), part, self._name(expression)))
            return self._name(expression)
        if kind is not m.ObjectHasSelf and (kind not in EXISTENTIAL or len(parts) != 2):
            raise NotUnfoldableError(f"{kind.__name__} is a condition")
        structure = expression
        if kind is m.ObjectSomeValuesFrom:
            structure = self.some(parts[0], self._premise(parts[1], is_axiom=is_axiom))
            if table.constructor(parts[0]) is m.ObjectProperty:
                return structure
        elif parts[-1] == self.any_literal:
            return expression
        # An implied individual may have an edge from a named one, but none to it.
        if is_axiom and (kind is not m.ObjectHasValue or table.constructor(parts[0]) is m.ObjectInverseOf):
            is_data = table.constructor(parts[0]) is m.DataProperty
            (self.tested if is_data else self.explicit).add(self.property_of(parts[0]))
        self.restrictions[name := self._name(expression)] = structure
        return name

    def _positive(self, expression: int) -> int:
        """Without what `generators` shows to be idle."""
        table = self.table
        kind, parts = table.constructor(expression), table.arguments_of(expression)
        if kind is m.Class:
            return expression
        if kind is m.ObjectIntersectionOf:
            return self._intersection(map(self._positive, parts))
        if kind is m.ObjectComplementOf:
            self._added.append(table.make(m.DisjointClasses, self._name(expression), self._premise(parts[0])))
            return self._name(expression)
        if kind is m.DataAllValuesFrom and len(parts) == 2:
            return self._without(self.some(parts[0], table.make(m.DataComplementOf, parts[1])))
        if kind in (*AT_LEAST, *_AT_MOST):
            return self._cardinality(kind, int(table.string(parts[0])), self.some(*parts[1:]))
        if kind in (m.ObjectUnionOf, m.ObjectOneOf, m.ObjectHasSelf, m.ObjectHasValue):
            return self.top
        if table.constructor(parts[0]) is m.DataProperty:
            self.tested.add(parts[0])
            return self.some(parts[0])
        if is_inverse := table.constructor(parts[0]) is m.ObjectInverseOf:
            self.explicit.add(self.property_of(parts[0]))
        if kind is m.ObjectSomeValuesFrom:
            return self.top if is_inverse else self.some(parts[0], self._positive(parts[1]))
        name, filler = self._name(expression), self._positive(parts[1])
        self.triggers.append(Trigger(self.some(self.roles.inverse(parts[0]), name), filler))
        self.universals.append(Bound(parts[0], filler))
        return name

    def _cardinality(self, kind: type[m.Term], number: int, some: int) -> int:
        if not number:
            return self._without(some) if kind in _AT_MOST else self.top
        if kind in _AT_MOST:
            self.at_most_one.append(bound := Bound(*self.table.arguments_of(some)))  # stricter than it must be
            self.tested.update([bound.role] if self.table.constructor(some) is m.DataSomeValuesFrom else ())
        return self._positive(some) if kind in AT_LEAST else self.top

    def _without(self, expression: int) -> int:
        return self._positive(self.table.make(m.ObjectComplementOf, expression))

    def _rewrite(self, axiom: int) -> None:
        table = self.table
        kind, parts = table.constructor(axiom), table.arguments_of(axiom)
        if kind is m.SubClassOf:
            self._include(self._premise(parts[0]), self._positive(parts[1]))
        elif kind is m.EquivalentClasses:
            for first, second in combinations(parts, 2):
                self._include(self._premise(first), self._positive(second))
                self._include(self._premise(second), self._positive(first))
        elif kind is m.DisjointClasses:
            self._added.append(table.make(kind, *map(self._premise, parts)))
        elif kind is m.DLSafeRule:
            self._rule(*map(table.arguments_of, parts))
        elif kind is m.HasKey:
            self.keys.append([role for group in parts[1:] for role in table.arguments_of(group)])
        elif kind is m.FunctionalObjectProperty:
            self.at_most_one.append(Bound(parts[0], self.top))
        elif kind is m.InverseFunctionalObjectProperty:
            self.at_most_one.append(Bound(self.roles.inverse(parts[0]), self.top))
        elif kind is m.DataPropertyRange:
            self.tested.add(parts[0])
        elif kind is m.ObjectPropertyRange and table.constructor(parts[0]) is m.ObjectProperty:
            self._added.append(table.make(kind, parts[0], self._positive(parts[1])))
        elif kind in DOMAINS and table.constructor(parts[0]) is not m.ObjectInverseOf:
            self._include(self.some(parts[0]), self._positive(parts[1]))
        elif kind is not m.DatatypeDefinition:
            about = parts[:1] if kind in DOMAINS else [axiom]
            self.explicit.update(table.only(table.subterms(about), *_PROPERTIES).tolist())

    def _as_edge_rule(self, axiom: int) -> bool:
        """C ⊑ ∃r.{a} is the rule C(x) → r(x, a), if all members of C are named."""
        table, parts = self.table, self.table.arguments_of(axiom)
        if table.constructor(axiom) is not m.SubClassOf or table.constructor(parts[1]) is not m.ObjectHasValue:
            return False
        (role, value), subject = table.arguments_of(parts[1]), table.named(m.Variable, "urn:surnia:subject")
        self.named_only.append(premise := self._premise(parts[0]))
        self._include(premise, self._name(axiom))  # so that it is a left-hand side
        self.edge_rules.append(EdgeRule((table.make(m.ClassAtom, premise, subject),), role, subject, value))
        return True

    def _rule(self, body: list[int], head: list[int]) -> None:
        table, atoms = self.table, []
        for atom in body:
            parts = table.arguments_of(atom)
            is_typing = table.constructor(atom) is m.ClassAtom
            atoms.append(table.make(m.ClassAtom, self._premise(parts[0]), parts[1]) if is_typing else atom)
        for atom in head or self._clash(ids(body)):
            kind, parts = table.constructor(atom), table.arguments_of(atom)
            if kind is m.ClassAtom:
                self.rules.append(ClassRule(tuple(atoms), parts[1], self._positive(parts[0])))
            elif kind in (m.ObjectPropertyAtom, m.DataPropertyAtom):
                self.edge_rules.append(EdgeRule(tuple(atoms), *parts))
            else:
                raise NotUnfoldableError("the head of a rule has more than classes and properties")

    def _clash(self, body: Ids) -> list[int]:
        """A head for a rule that has none."""
        table = self.table
        if not len(atoms := table.only(body, m.ClassAtom, m.ObjectPropertyAtom, m.DataPropertyAtom)):
            raise NotUnfoldableError("a rule is about no individual")
        return [table.make(m.ClassAtom, self.bottom, table.arguments_of(int(atoms[0]))[1])]

    def _disjoint_pairs(self) -> Ids:
        table, pairs = self.table, []
        for operands in map(table.arguments_of, self.el_store.of(m.DisjointClasses).tolist()):
            if len(operands) > _MOST_DISJOINT:
                raise NotUnfoldableError("too many classes are disjoint")
            pairs += [table.make(m.ObjectIntersectionOf, *pair) for pair in combinations(operands, 2)]
        return ids(pairs)

    def _intersection(self, expressions: Iterable[int]) -> int:
        operands = set(expressions)
        return self.table.make(m.ObjectIntersectionOf, *operands) if len(operands) > 1 else operands.pop()

    def _include(self, lower: int, upper: int) -> None:
        self._added.append(self.table.make(m.SubClassOf, lower, upper))

    def _name(self, expression: int) -> int:
        return self.table.named(m.Class, f"urn:surnia:expression:{expression}")
