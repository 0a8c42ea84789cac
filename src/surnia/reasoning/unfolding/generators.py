"""Shows that what the abstraction leaves out of the right-hand sides is idle.

A *demand* is an expression that the model of the rows and the EL axioms may fail to satisfy: a choice, or a successor
that an axiom outside EL would have something to say about. A *generator* is a class that implies one. Each must be
never derived, or derived only where its demands hold already, as by its own definition. No row may state one.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, partial

import numpy as np

from surnia import model as m
from surnia.datatypes.partition.domain import MANY
from surnia.model.arrays import Ids, Mask, distinct, ids, is_among, joined, mask_of, where
from surnia.model.roles import reachable
from surnia.model.table import tags_of
from surnia.monitoring.polling import poll
from surnia.reasoning.unfolding.abstraction import AT_LEAST, DOMAINS, EXISTENTIAL, MOST_REWRITTEN, Abstraction, Bound
from surnia.reasoning.unfolding.features import Oracle
from surnia.reasoning.unfolding.inclusions import conjuncts, definition
from surnia.reasoning.unfolding.refusal import NotUnfoldableError

_CHOICES = (m.ObjectUnionOf, m.ObjectOneOf, m.ObjectHasSelf, m.ObjectHasValue)
_DATA = (m.DataSomeValuesFrom, m.DataHasValue)
_CONCLUDING = (m.SubClassOf, m.EquivalentClasses, m.ClassAssertion, m.DLSafeRule, *DOMAINS)


class Demands:
    def __init__(self, abstraction: Abstraction) -> None:
        self._abstraction, self._table = abstraction, (table := abstraction.table)
        terms = where(table.inside(abstraction.store.logical_axioms))
        self._choices, plain, counted = (table.only(terms, *each) for each in (_CHOICES, EXISTENTIAL, AT_LEAST))
        numbers = table.strings(table.argument(counted, 0))
        self._several = counted[[each not in ("0", "1") for each in numbers]]
        counted = counted[[each != "0" for each in numbers]]
        alike = joined(plain, [abstraction.some(*table.arguments_of(each)[1:]) for each in counted.tolist()])
        # The expressions that demand a successor, with its property and filler.
        self._terms, self._roles, self._fillers = joined(plain, counted), *(table.argument(alike, at) for at in (0, 1))
        self.datatypes: list[Bound] = []  # that all values must have, as they may be the ones that are demanded

    @cached_property
    def valued(self) -> set[int]:
        """The data properties to which an axiom may give a known value."""
        table, is_data = self._table, self._table.are(self._roles, m.DataProperty)
        ranges = joined(self._fillers[is_data], self._abstraction.store.of(m.DataPropertyRange, m.DatatypeDefinition))
        if len(table.only(table.subterms(ranges), m.DataOneOf)):
            roles = self._roles[is_data]
        else:
            roles = self._roles[table.are(self._fillers, m.Literal)]
        return {each for role in distinct(roles).tolist() for each in self._abstraction.roles.supers(role)}

    def of(self, properties: Iterable[int]) -> Ids:
        """Those for any successor by one of some properties."""
        roles = distinct(self._roles).tolist()
        wanted = set(properties)
        return self._terms[is_among(self._roles, ids([r for r in roles if self._abstraction.property_of(r) in wanted]))]

    def of_values(self, stated: set[int]) -> Ids:
        """The choices, and the demands for a value that cannot be one that passes no test.

        `stated` are the data properties that have rows.
        """
        abstraction, table = self._abstraction, self._table
        bounded = {role for role, _ in abstraction.at_most_one if table.constructor(role) is m.DataProperty}
        keyed = {role for key in abstraction.keys for role in key if table.constructor(role) is m.DataProperty}
        found = [self._choices, self._several[table.are(table.argument(self._several, 1), m.DataProperty)]]
        # Saturation knows that a property is functional, but not the values that rows give it.
        for role in sorted(abstraction.below(abstraction.tested | keyed | (bounded & stated))):
            own = self._roles == role
            is_plain = own & table.are(self._fillers, m.Datatype)
            datatypes = distinct(self._fillers[is_plain]).tolist()
            if datatypes and self._has_idle_value(role, datatypes, is_key=role in keyed):
                own &= ~is_plain
                self.datatypes += [Bound(role, each) for each in datatypes if role in bounded]
            found.append(self._terms[own])
        return joined(*found)

    def of_successors(self, oracle: Oracle, universals: list[Bound]) -> Ids:
        """The demands for an individual that may lack a class of a universal restriction, or be merged with another."""
        abstraction, table, found = self._abstraction, self._table, [ids()]
        for role, filler in universals:
            last = where(is_among(self._roles, ids(list(self._last_steps(role)))))
            known = last[table.are(self._fillers[last], m.Class)]
            is_met = oracle.implying(self._fillers[known], filler)
            for each in distinct(self._roles[known]).tolist():
                is_met |= (self._roles[known] == each) & oracle.implying(self._ranges(each), filler).any()
            found.append(self._terms[last[~is_among(last, known[is_met])]])
        for role, filler in abstraction.at_most_one:
            if table.constructor(role) is not m.DataProperty:
                own = is_among(self._roles, ids(list(abstraction.roles.subs(role))))
                # To be merged with this one adds nothing to a successor that is counted.
                given = table.only(joined(self._ranges(role), [filler, abstraction.top]), m.Class)
                fillers = table.only(distinct(self._fillers[own]), m.Class)
                is_idle = (self._roles == role) & is_among(self._fillers, oracle.above(given, fillers).members)
                found.append(self._terms[own & (~is_idle | is_among(self._terms, self._several))])
        return joined(*found)

    def may_be_implied(self, oracle: Oracle, expression: int) -> bool:
        """Whether an implied individual can be in a class expression."""
        table, subjects = self._table, list[int]()
        existentials = table.only(
            where(table.inside(self._abstraction.el_store.logical_axioms)), m.ObjectSomeValuesFrom
        )
        roles, fillers = (table.argument(existentials, at) for at in (0, 1))
        for role in distinct(roles).tolist():
            own, ranges = fillers[roles == role].tolist(), self._ranges(role)
            subjects += [table.make(m.ObjectIntersectionOf, each, *ranges) for each in own] if ranges else own
        return bool(oracle.implying(distinct(ids(subjects)), expression).any())

    def _ranges(self, role: int) -> list[int]:
        """As the oracle has them."""
        supers = self._abstraction.roles.supers(role)
        pairs = map(self._table.arguments_of, self._abstraction.el_store.of(m.ObjectPropertyRange).tolist())
        return [filler for each, filler in pairs if each in supers]

    def _last_steps(self, role: int) -> set[int]:
        roles = self._abstraction.roles
        steps = {upper: list(lower) for upper, lower in roles.below.items()}
        reflexive = self._table.argument(self._abstraction.store.of(m.ReflexiveObjectProperty), 0).tolist()
        loops = {each for one in reflexive for each in roles.supers(one)}
        for chain in roles.chains:
            steps.setdefault(chain.implied, []).extend(chain.roles if chain.roles[-1] in loops else chain.roles[-1:])
        if self._abstraction.property_of(role) in loops:
            raise NotUnfoldableError("a reflexive property is in a universal restriction")
        return reachable([role], steps)

    def _has_idle_value(self, role: int, datatypes: list[int], *, is_key: bool) -> bool:
        """Whether the datatypes share a value that the property may have, and that no left-hand side asks for."""
        abstraction, table = self._abstraction, self._table
        if len(abstraction.roles.supers(role) | abstraction.roles.subs(role)) > 1:
            return False
        premises = table.only(joined(abstraction.existentials, list(abstraction.restrictions.values())), *_DATA)
        tests = table.argument(premises[table.argument(premises, 0) == role], 1).tolist()
        ranges = abstraction.store.of(m.DataPropertyRange)
        allowed = table.argument(ranges[table.argument(ranges, 0) == role], 1).tolist()
        tests = [each for each in tests if each != abstraction.any_literal]
        has_values = partial(abstraction.ranges.has_values, datatypes + allowed)
        return has_values(tests, MANY if is_key else 1) and has_values([], 2)  # an only value would be an answer


class Generators:
    def __init__(self, abstraction: Abstraction) -> None:
        self._abstraction, self._table = abstraction, abstraction.table

    def of(self, demands: Ids) -> Ids:
        """Raises NotUnfoldableError if one can be derived where its demands may not hold."""
        table, found, defined, done = self._table, list[int](), set[int](), set[int]()
        axioms, passing = self._abstraction.store.of(*_CONCLUDING), (~tags_of(m.ObjectComplementOf)).astype(np.uint32)
        while len(demands):
            poll()
            marked, before = mask_of(joined(demands, found), len(table)), len(found)
            has = table.inherit(marked.astype(np.uint32), passing).astype(np.bool_)
            if len(waiting := sorted(set(axioms[has[axioms]].tolist()) - done)) > 2 * MOST_REWRITTEN:
                raise NotUnfoldableError("too many classes imply a value, an edge or a choice")
            for axiom in waiting:
                kind, parts = table.constructor(axiom), table.arguments_of(axiom)
                if kind is m.ClassAssertion:
                    parts = [table.make(m.ObjectOneOf, parts[1]), parts[0]]
                if kind in (m.SubClassOf, m.ClassAssertion) and self._covers(self._implied_by(parts[0]), parts[1], has):
                    continue
                if kind is m.DLSafeRule and not has[parts[1]]:
                    continue
                done.add(axiom)
                is_definition = kind is m.EquivalentClasses and len(parts) == 2 and not has[min(parts, key=has.item)]
                name = min(parts, key=has.item) if is_definition else parts[0]
                is_class = (is_definition or kind is m.SubClassOf) and table.constructor(name) is m.Class
                if not is_class or name == self._abstraction.top or name in defined:
                    raise NotUnfoldableError("an implied individual or value may matter to an axiom outside OWL 2 EL")
                if is_definition and name in found:
                    raise NotUnfoldableError("a defined class implies more than the rows that put something into it")
                defined.update([name] if is_definition else ())
                found.append(name)
            if len(found) == before:
                break
        return ids(found)

    def _implied_by(self, expression: int) -> set[int]:
        """Its conjuncts, and those of their definitions."""
        found = conjuncts(self._table, expression)
        for each in found:
            found += [part for part in conjuncts(self._table, self._definition(each) or each) if part not in found]
        return set(found)

    def _covers(self, known: set[int], expression: int, has: Mask, within: tuple[int, ...] = ()) -> bool:
        """Whether the demands of an expression hold where the known expressions do."""
        table = self._table
        if expression in known or not has[expression]:
            return True
        kind, parts = table.constructor(expression), table.arguments_of(expression)
        alike = [table.arguments_of(each) for each in known if table.constructor(each) in (kind, *_DATA)]
        match kind:
            case m.Class if (meaning := self._definition(expression)) and expression not in within:
                return self._covers(known, meaning, has, (*within, expression))
            case m.ObjectIntersectionOf:
                return all(self._covers(known, each, has, within) for each in parts)
            case m.ObjectUnionOf:
                return any(known.issuperset(conjuncts(table, each)) for each in parts)
            case m.ObjectOneOf:
                return any(set(each) <= set(parts) for each in alike)
            case m.DataSomeValuesFrom:
                return any(e[:-1] == parts[:-1] and self._abstraction.ranges.includes(parts[-1], e[-1]) for e in alike)
        return False

    def _definition(self, name: int) -> int | None:
        axioms, firsts = self._equivalences
        found = (definition(self._table, each) for each in axioms[firsts == name].tolist())
        return next((each[1] for each in found if each and each[0] == name), None)

    @cached_property
    def _equivalences(self) -> tuple[Ids, Ids]:
        """Each beside each of its classes."""
        axioms = self._abstraction.store.of(m.EquivalentClasses)
        owners, sides = self._table.all_arguments(axioms)
        is_class = self._table.are(sides, m.Class)
        return axioms[owners[is_class]], sides[is_class]
