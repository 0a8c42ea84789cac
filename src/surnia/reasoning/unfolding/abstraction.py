"""An ontology as EL axioms, in which a fresh class stands for each expression that saturation cannot take.

That loses nothing if only rows can make such an expression true: its property is then *explicit*, which means that no
implied individual or value has it. Where that cannot be shown, the ontology is not unfolded.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from surnia import model as m
from surnia.datatypes.datatype_map import ANY_LITERAL
from surnia.model.arrays import Ids, distinct, ids, is_among, joined, mask_of, where
from surnia.model.roles import HIERARCHY_AXIOMS, RoleHierarchy, reachable
from surnia.model.store import AxiomStore, store_of
from surnia.monitoring.polling import poll

_MOST_REWRITTEN = 5_000  # axioms
_MOST_DISJOINT = 100  # operands of one axiom
_PROPERTIES = (m.ObjectProperty, m.DataProperty)
_BUILT_IN = (m.TOP_OBJECT_PROPERTY, m.TOP_DATA_PROPERTY, m.BOTTOM_OBJECT_PROPERTY, m.BOTTOM_DATA_PROPERTY)
_NEVER = (m.SameIndividual, m.HasKey, m.DatatypeDefinition, m.DisjointUnion, m.ObjectOneOf, m.ObjectHasSelf)
_EXISTENTIAL = (m.ObjectSomeValuesFrom, m.ObjectHasValue, m.DataSomeValuesFrom, m.DataHasValue)
_CHOOSING = (
    *(m.ObjectUnionOf, m.ObjectMinCardinality, m.ObjectMaxCardinality, m.ObjectExactCardinality),
    *(m.DataMinCardinality, m.DataMaxCardinality, m.DataExactCardinality),
)
_DOMAINS = (m.ObjectPropertyDomain, m.DataPropertyDomain)
_FUNCTIONAL = (m.FunctionalObjectProperty, m.InverseFunctionalObjectProperty)
# These add no class and no link to any individual.
PROPERTY_CONSTRAINTS = (
    *(m.DisjointObjectProperties, m.DisjointDataProperties, m.IrreflexiveObjectProperty, m.AsymmetricObjectProperty),
    *(m.DataPropertyRange, m.NegativeObjectPropertyAssertion, m.NegativeDataPropertyAssertion),
)


class NotUnfoldableError(Exception):
    """One SQL statement cannot be shown to have all answers. The message says why."""


class Trigger(NamedTuple):
    """Whatever the rows put into the restriction is in the class expression."""

    restriction: int
    implied: int


class SwrlRule(NamedTuple):
    body: tuple[int, ...]
    variable: int
    implied: int


class Abstraction:
    def __init__(self, store: AxiomStore, outside_el: Ids) -> None:
        table = self.table = store.table
        self.store, self.roles = store, RoleHierarchy(table, store.logical_axioms)
        self.top, self.bottom = table.intern(m.THING), table.intern(m.NOTHING)
        self.any_literal = table.named(m.Datatype, ANY_LITERAL)
        self.restrictions: dict[int, int] = {}  # what each fresh class of a left-hand side stands for
        self.triggers: list[Trigger] = []
        self.rules: list[SwrlRule] = []
        self.functional: list[int] = []
        self._added: list[int] = []
        self._explicit: set[int] = set()
        terms = where(table.inside(store.logical_axioms))
        if len(table.only(terms, *_NEVER)) or is_among(table.intern_all(_BUILT_IN), terms).any():
            raise NotUnfoldableError("an axiom equates or enumerates individuals, or has a built-in property")
        self._restricting = table.only(terms, *_EXISTENTIAL, *_CHOOSING)
        self._explicit.update(role for role in self._of(m.FunctionalDataProperty) if len(self.roles.subs(role)) > 1)

        axioms, nominals = store.logical_axioms, table.only(terms, m.ObjectHasValue)
        rewritten = distinct(joined(outside_el, self._containing(nominals, axioms)))
        if len(rewritten) > _MOST_REWRITTEN:
            raise NotUnfoldableError("too many axioms are outside OWL 2 EL")
        for axiom in rewritten.tolist():
            poll()
            self._rewrite(axiom)
        for axiom in store.of(*_DOMAINS, m.ObjectPropertyRange).tolist():
            role, implied = table.arguments_of(axiom)
            role = self.roles.inverse(role) if table.constructor(axiom) is m.ObjectPropertyRange else role
            self.triggers.append(Trigger(self.some(role), self._positive(implied)))
        self.triggers += [Trigger(restriction, name) for name, restriction in self.restrictions.items()]

        self.el_store = store
        if len(rewritten):
            kept = joined(axioms[~is_among(axioms, rewritten)], self._added)
            self.el_store = store_of(table, distinct(kept)).declaring(store.entities(m.Class))
        premises = self._premises()
        self.conjunctions = table.only(premises, m.ObjectIntersectionOf)
        self.existentials = table.only(premises, *_EXISTENTIAL)

    def some(self, role: int, filler: int | None = None) -> int:
        if self.table.constructor(role) is m.DataProperty:
            return self.table.make(m.DataSomeValuesFrom, role, self.any_literal)
        return self.table.make(m.ObjectSomeValuesFrom, role, self.top if filler is None else filler)

    def explicit(self, more: Iterable[int]) -> set[int]:
        """The properties that must be explicit, if some more must: all that inclusions and chains connect with them."""
        links: defaultdict[int, list[int]] = defaultdict(list)
        for axiom in self.store.of(*HIERARCHY_AXIOMS).tolist():
            for each in (related := self.properties_in(axiom)):
                links[each] += related
        return reachable([*self._explicit, *more], links)

    def generators(self, explicit: set[int]) -> Ids:
        """The classes that imply a choice, or an edge of an explicit property. No row may state one.

        Each is either never derived, or derived by its own definition alone, when all that it implies holds already.
        """
        table, terms = self.table, self._restricting
        has_role = table.containing(mask_of(list(explicit), len(table))) if explicit else None
        marked = table.only(terms, *_CHOOSING)
        if has_role is not None:
            existentials = table.only(terms, *_EXISTENTIAL)
            marked = joined(marked, existentials[has_role[table.argument(existentials, 0)]])
        found, defined, done = list[int](), set[int](), set[int]()
        kinds = (m.SubClassOf, m.EquivalentClasses, m.ClassAssertion, m.DLSafeRule, m.ObjectPropertyRange, *_DOMAINS)
        while len(marked):
            poll()
            has, before = table.containing(mask_of(joined(marked, found), len(table))), len(found)
            axioms = self.store.of(*kinds)
            for axiom in set(axioms[has[axioms]].tolist()) - done:
                kind, parts = table.constructor(axiom), table.arguments_of(axiom)
                if kind in (m.SubClassOf, m.DLSafeRule) and not has[parts[1]]:
                    continue
                done.add(axiom)
                is_definition = kind is m.EquivalentClasses and len(parts) == 2 and not has[min(parts, key=has.item)]
                name = min(parts, key=has.item) if is_definition else parts[0]
                is_class = table.constructor(name) is m.Class and name != self.top
                if not (is_class and (is_definition or kind is m.SubClassOf)) or name in defined:
                    raise NotUnfoldableError("an implied individual or value may matter to an axiom outside OWL 2 EL")
                if is_definition and name in found:
                    raise NotUnfoldableError("a defined class implies more than the rows that put something into it")
                defined.update([name] if is_definition else ())
                found.append(name)
            if len(found) > _MOST_REWRITTEN:
                raise NotUnfoldableError("too many classes imply a value, an edge or a choice")
            if len(found) == before:
                break
        return ids(found)

    def properties_in(self, term: int) -> list[int]:
        return list(self.table.only(self.table.subterms([term]), *_PROPERTIES).tolist())

    def premise(self, expression: int, explicit: set[int]) -> int:
        """A query's class expression as the oracle takes it. The properties that it gives a fresh class are added."""
        table = self.table
        kind, parts = table.constructor(expression), table.arguments_of(expression)
        if kind is m.Class:
            return expression
        if kind is m.ObjectIntersectionOf:
            return table.make(kind, *{self.premise(part, explicit) for part in parts})
        if kind not in _EXISTENTIAL or len(parts) != 2:
            return self._union(expression, explicit)
        if kind is m.ObjectSomeValuesFrom:
            structure = self.some(parts[0], self.premise(parts[1], explicit))
            if table.constructor(parts[0]) is m.ObjectProperty:
                return structure
        elif parts[1] == self.any_literal:
            return expression
        else:
            structure = expression
        explicit.update(self.properties_in(parts[0]))
        self.restrictions[name := self._name(expression)] = structure
        return name

    def _union(self, expression: int, explicit: set[int]) -> int:
        if self.table.constructor(expression) is not m.ObjectUnionOf or explicit is not self._explicit:
            raise NotUnfoldableError(f"{self.table.constructor(expression).__name__} is a condition")
        for operand in self.table.arguments_of(expression):
            self._include(self.premise(operand, explicit), self._name(expression))
        return self._name(expression)

    def _positive(self, expression: int) -> int:
        """What `generators` shows to be idle is left out."""
        table = self.table
        kind, parts = table.constructor(expression), table.arguments_of(expression)
        if kind is m.Class:
            return expression
        if kind is m.ObjectIntersectionOf:
            operands = set(map(self._positive, parts))
            return table.make(kind, *operands) if len(operands) > 1 else operands.pop()
        if kind is m.ObjectSomeValuesFrom and table.constructor(parts[0]) is m.ObjectProperty:
            return self.some(parts[0], self._positive(parts[1]))
        if kind is m.ObjectComplementOf:
            self._added.append(
                table.make(m.DisjointClasses, name := self._name(expression), self.premise(parts[0], self._explicit))
            )
            return name
        if kind not in _CHOOSING:
            self._explicit.update(self.properties_in(parts[0]))
        if kind is not m.ObjectAllValuesFrom:
            return self.top
        name = self._name(expression)
        self.triggers.append(Trigger(self.some(self.roles.inverse(parts[0]), name), self._positive(parts[1])))
        return name

    def _rewrite(self, axiom: int) -> None:
        table, explicit = self.table, self._explicit
        kind, parts = table.constructor(axiom), table.arguments_of(axiom)
        if kind is m.SubClassOf:
            self._include(self.premise(parts[0], explicit), self._positive(parts[1]))
        elif kind is m.EquivalentClasses:
            for first, second in combinations(parts, 2):
                self._include(self.premise(first, explicit), self._positive(second))
                self._include(self.premise(second, explicit), self._positive(first))
        elif kind is m.DisjointClasses:
            self._added.append(table.make(kind, *(self.premise(part, explicit) for part in parts)))
        elif kind is m.DLSafeRule:
            self._rule(*map(table.arguments_of, parts))
        elif kind is m.ClassAssertion:
            raise NotUnfoldableError("an assertion is outside OWL 2 EL")
        elif kind in (*_DOMAINS, m.ObjectPropertyRange):
            explicit.update(self.properties_in(parts[0]))
        else:
            explicit.update(self.properties_in(axiom))
            if kind in _FUNCTIONAL:
                self.functional.append(parts[0] if kind is _FUNCTIONAL[0] else self.roles.inverse(parts[0]))

    def _rule(self, body: list[int], head: list[int]) -> None:
        table = self.table
        if not head or not table.are(ids(head), m.ClassAtom).all():
            raise NotUnfoldableError("the head of a rule has more than classes")
        atoms = []
        for atom in body:
            parts = table.arguments_of(atom)
            if table.constructor(atom) is m.ClassAtom:
                atom = table.make(m.ClassAtom, self.premise(parts[0], self._explicit), parts[1])
            atoms.append(atom)
        for implied, variable in map(table.arguments_of, head):
            self.rules.append(SwrlRule(tuple(atoms), variable, self._positive(implied)))

    def _premises(self) -> Ids:
        """All class expressions within a left-hand side."""
        table, store, pairs = self.table, self.el_store, []
        for operands in map(table.arguments_of, store.of(m.DisjointClasses).tolist()):
            if len(operands) > _MOST_DISJOINT:
                raise NotUnfoldableError("too many classes are disjoint")
            pairs += [table.make(m.ObjectIntersectionOf, *pair) for pair in combinations(operands, 2)]
        sides = table.argument(store.of(m.SubClassOf), 0), table.all_arguments(store.of(m.EquivalentClasses))[1]
        return where(table.inside(joined(*sides, pairs)))

    def _include(self, lower: int, upper: int) -> None:
        self._added.append(self.table.make(m.SubClassOf, lower, upper))

    def _name(self, expression: int) -> int:
        return self.table.named(m.Class, f"urn:surnia:expression:{expression}")

    def _of(self, kind: type[m.Term]) -> list[int]:
        return list(self.table.argument(self.store.of(kind), 0).tolist())

    def _containing(self, terms: Ids, axioms: Ids) -> Ids:
        return axioms[self.table.containing(mask_of(terms, len(self.table)))[axioms]] if len(terms) else ids()
