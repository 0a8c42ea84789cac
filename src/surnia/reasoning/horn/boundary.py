"""The axioms that reach across a live property, as boundary rules and as axioms for the oracle.

This is a structural transformation. Each class expression in such an axiom is a predicate of the rules, and a fresh
class to the oracle. Boolean operators are the oracle's matter. A restriction becomes the RL rule that applies it to
named individuals, and it stays an axiom too only if its property can lead to implied ones.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from surnia import model as m
from surnia.model.arrays import Ids, Mask, ids
from surnia.model.probes import internal
from surnia.model.table import TermTable
from surnia.monitoring.polling import poll
from surnia.reasoning.horn.groups import ALL, AT_LEAST, AT_MOST, EXACTLY, FUNCTIONAL, PROPERTIES, SOME, Groups
from surnia.rl import axiom_rules, class_rules
from surnia.rl.datalog import Atom, X, Y
from surnia.rl.program import AXIOM, CONCLUSION, PREMISE, Program

CHOICE = "choice"  # the name of the rules that only a model follows

_BOOLEAN = (m.ObjectIntersectionOf, m.ObjectUnionOf, m.ObjectComplementOf)
_CLASS_AXIOMS = (m.SubClassOf, m.EquivalentClasses, m.DisjointClasses, m.DisjointUnion)
_DOMAINS = (m.ObjectPropertyDomain, m.DataPropertyDomain, m.ObjectPropertyRange)


class Restriction(NamedTuple):
    holder: int  # the class expression whose instances it restricts
    role: int
    filler: int


class Count(NamedTuple):
    """In a model, an individual with so many values of the predicate is taken to be in the class `head`."""

    predicate: int
    least: int
    head: int
    restriction: Restriction


class Boundary(Program):
    def __init__(self, table: TermTable, groups: Groups) -> None:
        super().__init__(table)
        self.groups = groups
        self.suspect = self.predicate("suspect", 0)  # the individuals at which a fixpoint may fail to be a model
        self.shortcuts: set[int] = set()  # the positions of the rules that only do the oracle's work sooner
        self.concluded: set[int] = set()  # the classes and expressions that an axiom can put an individual into
        self.generated: set[int] = set()  # the groups that may have implied edges or values
        self.looping: set[int] = set()  # those with an edge from an individual to itself
        self.nominals: list[tuple[int, int]] = []  # a conclusion with a nominal, and the predicate that it gives
        self.counts: list[Count] = []
        self.enumerations: dict[int, list[int]] = {}  # a predicate, and the nodes that its instances are among
        self.paths: list[Restriction] = []  # ∃role.filler ⊑ holder
        self.existentials: list[Restriction] = []
        self.functional: list[Restriction] = []
        self.witnessed: set[int] = set()  # the groups in which an implied successor shows that a premise fails
        self._axioms: list[int] = []
        self._if_generated: list[tuple[int, int]] = []  # a group, and an axiom that only its implied edges need

    def name(self, expression: int) -> int:
        """The oracle's class for it."""
        if self.table.constructor(expression) is m.Class:
            return expression
        return self.own_class(f"class {expression}")

    def own_class(self, purpose: str) -> int:
        return self.table.named(m.Class, internal(purpose))

    def inverse(self, role: int) -> int:
        table = self.table
        is_inverse = table.constructor(role) is m.ObjectInverseOf
        return table.arguments_of(role)[0] if is_inverse else table.make(m.ObjectInverseOf, role)

    def conclusion(self, expression: int, end: int) -> Atom:
        self.concluded.add(expression)
        return super().conclusion(expression, end)

    def include(self, sub: int, sup: int) -> None:
        """Tell the oracle."""
        self._axioms.append(self.table.make(m.SubClassOf, sub, sup))

    def shortcut(self, premise: int, conclusion: int) -> None:
        """Tell the oracle, and make it a rule too."""
        self.include(self.name(premise), self.name(conclusion))
        with self._as_shortcuts():
            self.rule("cax-sco", [Atom(premise, X)], Atom(conclusion, X))

    def take_axioms(self) -> Ids:
        """Those for the oracle that were made since the last call."""
        ready = [axiom for group, axiom in self._if_generated if group in self.generated]
        self._if_generated = [each for each in self._if_generated if each[0] not in self.generated]
        taken, self._axioms = ids([*self._axioms, *ready]), []
        return taken

    def translate(self, axioms: Ids, whole: Mask) -> None:
        """The oracle gets the expressions that are marked `whole` as they are."""
        for side, term in self.parts(axioms):
            poll()
            if side == AXIOM:
                self._of_axiom(term)
            elif term < len(whole) and whole[term]:
                self._axioms.append(self._defining(side, term, term))
            elif self.table.constructor(term) in _BOOLEAN:
                self._of_boolean(side, term)
            elif side == PREMISE:
                self._of_premise(term)
            else:
                self._of_conclusion(term)

    @contextmanager
    def _as_shortcuts(self) -> Iterator[None]:
        first = len(self.rules)
        yield
        self.shortcuts.update(range(first, len(self.rules)))

    def _of_axiom(self, axiom: int) -> None:
        table = self.table
        kind, parts = table.constructor(axiom), table.arguments_of(axiom)
        if kind in (m.SubClassOf, m.EquivalentClasses):
            with self._as_shortcuts():
                axiom_rules.translate_axiom(self, axiom)
        elif kind in _CLASS_AXIOMS:
            for part in parts:
                self.premise(part, X)
                if kind is m.DisjointUnion:
                    self.conclusion(part, X)
        else:
            axiom_rules.translate_axiom(self, axiom)

        if kind in _CLASS_AXIOMS:
            self._axioms.append(table.make(kind, *map(self.name, parts)))
        elif kind is m.DatatypeDefinition:
            self._axioms.append(axiom)
        elif kind in _DOMAINS:
            self._keep(parts[0], table.make(kind, parts[0], self.name(parts[1])))
            role = self.inverse(parts[0]) if kind is m.ObjectPropertyRange else parts[0]
            self.paths.append(Restriction(parts[1], role, self.thing))
        elif not issubclass(kind, (m.Assertion, m.DLSafeRule, m.HasKey)):
            for role in table.only(table.subterms([axiom]), *PROPERTIES).tolist():
                self._keep(role, axiom)
            if kind in FUNCTIONAL:
                role = self.inverse(parts[0]) if kind is m.InverseFunctionalObjectProperty else parts[0]
                self.functional.append(Restriction(self.thing, role, self._anything(role)))
            elif kind is m.ReflexiveObjectProperty:
                self._loop(parts[0])

    def _of_boolean(self, side: int, term: int) -> None:
        kind, parts = self.table.constructor(term), self.table.arguments_of(term)
        if kind is m.ObjectIntersectionOf or (kind is m.ObjectUnionOf and side == PREMISE):
            with self._as_shortcuts():
                (class_rules.recognise if side == PREMISE else class_rules.draw_on)(self, term)
        else:
            need = self.premise if kind is m.ObjectComplementOf and side == CONCLUSION else self.conclusion
            for part in parts:
                need(part, X)
        self._axioms.append(self._defining(side, term, self.table.make(kind, *map(self.name, parts))))

    def _of_premise(self, term: int) -> None:
        table = self.table
        kind, parts = table.constructor(term), table.arguments_of(term)
        if kind is m.ObjectOneOf:
            return class_rules.recognise(self, term)
        role, bound = self._role_and_bound(term)
        if kind in EXACTLY:
            at = EXACTLY.index(kind)
            both = table.make(m.ObjectIntersectionOf, *(table.make(each[at], *parts) for each in (AT_LEAST, AT_MOST)))
            return self.shortcut(self.premise(both, X).predicate, term)
        if kind in AT_LEAST and not bound:
            return self.include(self.thing, self.name(term))
        if kind in ALL + AT_MOST:  # no rule recognises it: it holds, or else there is one more successor
            (self.premise if kind in ALL else self.conclusion)(self._filler(parts), X)
            self.generated.add(self.groups.of(role))
            self.witnessed.add(self.groups.of(role))
        elif bound > 1:
            self._count(Restriction(self.thing, role, parts[-1]), bound, term)
        else:
            class_rules.recognise(self, term)
        meaning = self._renamed(term)
        if kind is m.ObjectHasValue:
            parts[-1] = table.make(m.ObjectOneOf, parts[-1])
            meaning = table.make(m.ObjectSomeValuesFrom, role, self.name(parts[-1]))
        if bound == 1 and kind in (m.ObjectSomeValuesFrom, m.ObjectMinCardinality, m.ObjectHasValue):
            self.paths.append(Restriction(term, role, parts[-1]))
        return self._keep(role, self._defining(PREMISE, term, meaning))

    def _of_conclusion(self, term: int) -> None:
        table = self.table
        kind, parts = table.constructor(term), table.arguments_of(term)
        if kind is m.ObjectOneOf and len(parts) > 1:
            self.enumerations[listed := self.predicate("listed in", term)] = list(map(self.node, parts))
            self.rule("enumeration", [Atom(term, X)], Atom(listed, X))
            self.nominals.append((term, self.internal.same))
            return
        if kind in (m.ObjectOneOf, m.ObjectHasValue) or (kind is m.ObjectSomeValuesFrom and self._is_one(parts[1])):
            class_rules.draw_on(self, term)
            given = self.internal.same if kind is m.ObjectOneOf else self.link(parts[0], X, Y).predicate
            self.nominals.append((term, given))
            return
        role, bound = self._role_and_bound(term)
        self._keep(role, self._defining(CONCLUSION, term, self._renamed(term)))
        restriction = Restriction(term, role, parts[-1])
        if kind in SOME + AT_LEAST + EXACTLY and bound:
            self.generated.add(self.groups.of(role))
            self.conclusion(self._filler(parts), X)
            self.existentials.append(restriction)
        if kind in AT_MOST + EXACTLY and bound > 1:
            self._count(restriction, bound + 1, self.suspect)
        elif kind in AT_MOST + EXACTLY:
            class_rules.at_most(self, Atom(term, X), bound, role, parts[-1])
            if bound:
                self.functional.append(restriction)
        elif kind not in SOME + AT_LEAST or (kind in SOME and len(parts) > 2):
            class_rules.draw_on(self, term)
        if kind is m.ObjectAllValuesFrom:
            self.paths.append(Restriction(parts[1], self.inverse(role), term))
        elif kind is m.ObjectHasSelf:
            self._loop(role)
        elif kind is m.DataHasValue:
            self.generated.add(self.groups.of(role))

    def _count(self, restriction: Restriction, least: int, head: int) -> None:
        counted = self.predicate(f"counted for {head}", restriction.holder)
        body = [Atom(restriction.holder, X), *class_rules.successor(self, restriction.role, restriction.filler)]
        self.rule("count", body, Atom(counted, X, Y))
        self.counts.append(Count(counted, least, head, restriction))

    def _role_and_bound(self, restriction: int) -> tuple[int, int]:
        table = self.table
        parts = table.arguments_of(restriction)
        if table.constructor(restriction) in AT_LEAST + AT_MOST + EXACTLY:
            return parts[1], int(table.string(parts[0])[:10])
        return parts[0], 1

    def _defining(self, side: int, term: int, meaning: int) -> int:
        ends = (meaning, self.name(term)) if side == PREMISE else (self.name(term), meaning)
        return self.table.make(m.SubClassOf, *ends)

    def _renamed(self, restriction: int) -> int:
        *others, last = parts = self.table.arguments_of(restriction)
        if self._filler(parts) != last:
            return restriction
        return self.table.make(self.table.constructor(restriction), *others, self.name(last))

    def _filler(self, parts: list[int]) -> int:
        """That of a restriction on an object property, and owl:Thing for any other."""
        return parts[-1] if issubclass(self.table.constructor(parts[-1]), m.ClassExpression) else self.thing

    def _anything(self, role: int) -> int:
        return self.any_literal if self.table.constructor(role) is m.DataProperty else self.thing

    def _is_one(self, filler: int) -> bool:
        return self.table.constructor(filler) is m.ObjectOneOf and len(self.table.arguments_of(filler)) == 1

    def _keep(self, role: int, axiom: int) -> None:
        self._if_generated.append((self.groups.of(role), axiom))

    def _loop(self, role: int) -> None:
        self.generated.add(self.groups.of(role))
        self.looping.add(self.groups.of(role))
