"""From EL axioms to the kernel's rules, a whole column of the term table at a time.

Every class expression is a concept of its own. One on a right-hand side (positive) gets decomposition rules, and
one on a left-hand side (negative) composition rules. An individual is the concept of its nominal.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.el.data_rules import DataRules
from surnia.el.fragment import Fragment
from surnia.el.normal_form import ITSELF, NormalForm, RuleSet
from surnia.el.role_box import RoleBox
from surnia.model.arrays import Ids, Mask, distinct, first_positions, ids, joined, mask_of, where
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.probes import internal
from surnia.model.table import TermTable, tags_of

_CONJUNCTIONS = (m.ObjectIntersectionOf, m.ObjectOneOf)  # {a} is the conjunction of a alone
_EXISTENTIALS = (m.ObjectSomeValuesFrom, m.ObjectHasValue)
_DATA_RESTRICTIONS = (m.DataSomeValuesFrom, m.DataHasValue)


class Normalised(NamedTuple):
    """How the terms of a question relate to a normal form."""

    concepts: Ids  # by term
    subjects: Mask  # by term: whether all its subsumers are derived...
    candidates: Mask  # ...and whether it is derived wherever it holds
    range_conditions: list[tuple[int, int, int]]  # (C, D, axiom): the axiom is used in full if C ⊑ D


def normalise(table: TermTable, fragment: Fragment, subjects: Ids, candidates: Ids) -> tuple[NormalForm, Normalised]:
    """The rules for a fragment's axioms, and for asking which of the candidates subsume which of the subjects."""
    return _Normaliser(table, fragment).run(subjects, candidates)


class _Normaliser:
    def __init__(self, table: TermTable, fragment: Fragment) -> None:
        self.table, self.fragment, self.axioms = table, fragment, fragment.usable
        self.rules, self.roles = RuleSet(table), RoleBox(table, self.axioms)
        self.positive: list[Ids] = []
        self.negative: list[Ids] = []
        self.aliased = self.asserted = ids()

    def run(self, subjects: Ids, candidates: Ids) -> tuple[NormalForm, Normalised]:
        table, rules = self.table, self.rules
        ranges = {role: self.roles.range_of(role) or rules.top for role in self.roles.ranged_roles()}
        conditions = [(ranges.get(role, rules.top), *rest) for role, *rest in self.roles.unproven_ranges]
        self.positive += [subjects, ids(list(ranges.values()))]
        self.negative += [candidates, ids([wanted for _, wanted, _ in conditions])]
        self.add_class_axioms(joined(*self.negative))
        self.add_property_axioms(ranges)
        self.add_assertions(ranges)
        keys = table.only(self.axioms, m.HasKey)
        self.negative.append(table.argument(keys, 0))

        through = tags_of(*_CONJUNCTIONS, *_EXISTENTIALS)
        positive, negative = (where(table.inside(joined(*each), through)) for each in (self.positive, self.negative))
        individuals = distinct(table.only(joined(positive, negative), m.Individual))
        self.decompose(positive, ranges)
        self.compose(negative)
        self.add_self_restrictions(positive, negative, individuals, ranges)
        self.add_keys_and_data(keys, positive, negative, table.only(individuals, m.NamedIndividual))
        self.add_hub(table.only(negative, *_EXISTENTIALS))

        occurring = table.only(joined(positive, negative), m.ClassExpression, m.Individual)
        atoms = table.only(occurring, m.Class, m.Individual)
        form, concepts = rules.numbered(self.roles, individuals, occurring)
        ready = [mask_of(joined(atoms, terms), len(concepts)) for terms in (positive, negative)]
        ready[1][self.aliased] = False  # two candidates may not share a concept
        return form, Normalised(concepts, ready[0], ready[1], [(c, d, axiom) for c, d, axiom in conditions])

    def columns(self, kind: type[m.Term]) -> list[Ids]:
        axioms = self.table.only(self.axioms, kind)
        return [self.table.argument(axioms, position) for position in range(len(kind.FIELDS))]

    def include(self, subs: Ids, supers: Ids) -> None:
        """State sub ⊑ super. A conjunction on the right is skipped over, so that contexts need not hold it."""
        split = self.table.are(supers, m.ObjectIntersectionOf)
        owners, conjuncts = self.table.all_arguments(supers[split])
        subs, supers = joined(subs[~split], subs[split][owners]), joined(supers[~split], conjuncts)
        self.rules.include(subs, supers)
        self.negative.append(subs)
        self.positive.append(supers)

    def equate(self, axioms: Ids) -> None:
        owners, operands = self.table.all_arguments(axioms)
        firsts = self.table.argument(axioms, 0)[owners]
        other = operands != firsts
        self.include(joined(operands[other], firsts[other]), joined(firsts[other], operands[other]))

    def separate(self, axioms: Ids) -> None:
        members = self.table.all_arguments(axioms)[1]
        self.rules.separate(self.table.arity(axioms), members)
        self.negative.append(members)

    def add_class_axioms(self, candidates: Ids) -> None:
        table = self.table
        self.include(*self.columns(m.SubClassOf))
        self.separate(table.only(self.axioms, m.DisjointClasses))
        equivalences = table.only(self.axioms, m.EquivalentClasses)
        # A defined class and its definition are one concept. Once composed, it is then not decomposed again.
        first, last = table.argument(equivalences, 0), table.argument(equivalences, -1)
        named_first = table.are(first, m.Class)
        classes, definitions = np.where(named_first, first, last), np.where(named_first, last, first)
        chosen = where(
            (table.arity(equivalences) == 2)
            & table.are(classes, m.Class)
            & table.are(definitions, m.ObjectIntersectionOf, *_EXISTENTIALS)
            & ~np.isin(definitions, table.only(candidates, m.ObjectIntersectionOf, *_EXISTENTIALS))
        )
        chosen = chosen[first_positions(classes[chosen]) & first_positions(definitions[chosen])]
        self.aliased = definitions[chosen]
        self.rules.alias(self.aliased, classes[chosen])
        for side in (self.positive, self.negative):
            side += [self.aliased, classes[chosen]]
        self.equate(np.delete(equivalences, chosen))

    def add_property_axioms(self, ranges: dict[int, int]) -> None:
        table, rules = self.table, self.rules
        roles, domains = self.columns(m.ObjectPropertyDomain)
        roles, domains = joined(roles, [table.intern(m.BOTTOM_OBJECT_PROPERTY)]), joined(domains, [rules.bottom])
        self.include(table.make_all(m.ObjectSomeValuesFrom, roles, rules.top), domains)
        roles, domains = self.columns(m.DataPropertyDomain)
        self.include(table.make_all(m.DataSomeValuesFrom, roles, table.intern(TOP_DATATYPE)), domains)
        rules.include(rules.top, [ranges[role] for role in self.roles.reflexive if role in ranges])

    def add_assertions(self, ranges: dict[int, int]) -> None:
        table = self.table
        self.include(*self.columns(m.ClassAssertion)[::-1])
        self.equate(table.only(self.axioms, m.SameIndividual))
        self.separate(table.only(self.axioms, m.DifferentIndividuals))
        roles, sources, targets = self.columns(m.ObjectPropertyAssertion)
        self.asserted = table.make_all(m.ObjectHasValue, roles, targets)
        self.include(sources, self.asserted)
        stated = _looked_up(ranges, roles)
        self.rules.include(targets[stated >= 0], stated[stated >= 0])
        roles, sources, targets = self.columns(m.DataPropertyAssertion)
        self.include(sources, table.make_all(m.DataHasValue, roles, targets))
        for kind, restriction in (
            (m.NegativeObjectPropertyAssertion, m.ObjectHasValue),
            (m.NegativeDataPropertyAssertion, m.DataHasValue),
        ):
            roles, sources, targets = self.columns(kind)
            denied = table.make_all(restriction, roles, targets)
            self.rules.compose_rows(sources, denied, self.rules.bottom)
            self.negative += [sources, denied]

    def decompose(self, positive: Ids, ranges: dict[int, int]) -> None:
        table = self.table
        conjunctions, existentials = table.only(positive, *_CONJUNCTIONS), table.only(positive, *_EXISTENTIALS)
        roles, targets = table.argument(existentials, 0), table.argument(existentials, 1)
        # A link leads to the filler and the role's range together. An asserted value is in that range already.
        stated = _looked_up(ranges, roles)
        narrowed = (stated >= 0) & (stated != targets) & ~mask_of(self.asserted, len(table))[existentials]
        targets[narrowed] = table.make_all(m.ObjectIntersectionOf, targets[narrowed], stated[narrowed])
        self.rules.link(existentials, roles, targets)
        if narrowed.any():
            conjunctions = distinct(joined(conjunctions, targets[narrowed]))
        owners, conjuncts = table.all_arguments(conjunctions)
        self.rules.unfold(conjunctions[owners], conjuncts)

    def compose(self, negative: Ids) -> None:
        table = self.table
        conjunctions, existentials = table.only(negative, *_CONJUNCTIONS), table.only(negative, *_EXISTENTIALS)
        self.rules.compose(table.arity(conjunctions), table.all_arguments(conjunctions)[1], conjunctions)
        roles, fillers = table.argument(existentials, 0), table.argument(existentials, 1)
        self.rules.recognise(roles, fillers, existentials)
        looped = mask_of(list(self.roles.reflexive), len(table))[roles]
        self.rules.compose_rows(fillers[looped], existentials[looped])

    def add_self_restrictions(self, positive: Ids, negative: Ids, individuals: Ids, ranges: dict[int, int]) -> None:
        table, rules = self.table, self.rules
        wanted = {table.arguments_of(term)[0]: term for term in table.only(negative, m.ObjectHasSelf).tolist()}
        for term in table.only(positive, m.ObjectHasSelf).tolist():
            role = table.arguments_of(term)[0]
            rules.link(term, role, ITSELF)
            rules.include(term, [wanted[each] for each in self.roles.supers(role) if each in wanted])
            rules.include(term, ranges.get(role, rules.top))
        for role, term in wanted.items():
            if role in self.roles.reflexive:
                rules.compose_rows(rules.top, term)
            # {a} ⊓ ∃r.{a} ⊑ ∃r.Self. The role is simple, so there is no other way to a loop.
            loops = table.make_all(m.ObjectHasValue, role, individuals)
            self.compose(loops)
            rules.compose_rows(individuals, loops, term)

    def add_keys_and_data(self, keys: Ids, positive: Ids, negative: Ids, named: Ids) -> None:
        table = self.table
        parts = [table.arguments_of(key) for key in keys.tolist()]
        keyed = {role for _, _, roles in parts for role in table.arguments_of(roles)}
        data = DataRules(self.rules, self.axioms, self.roles.hierarchy, self.fragment.data_ranges)
        values = data.add(table.only(positive, *_DATA_RESTRICTIONS), table.only(negative, *_DATA_RESTRICTIONS), keyed)
        for role in {role for _, roles, _ in parts for role in table.arguments_of(roles)}:
            values[role] = table.make_all(m.ObjectHasValue, role, named)
            self.compose(values[role])
            self.add_hub(values[role])
        for members, object_roles, data_roles in parts:
            roles = table.arguments_of(object_roles) + table.arguments_of(data_roles)
            self.rules.keys.append([ids([members]), *(values[role] for role in roles)])

    def add_hub(self, existentials: Ids) -> None:
        """Spell the universal role as a detour: everything links to one hub, and the hub to all that is inhabited."""
        table, rules, universal = self.table, self.rules, self.roles.universal
        roles, fillers = table.argument(existentials, 0), table.argument(existentials, 1)
        anywhere = mask_of(list(universal), len(table))[roles] & (fillers != rules.top)
        in_chain = any(not universal.isdisjoint(chain[:2]) for chain in self.roles.chains)
        if not (in_chain or anywhere.any()):
            return
        inward, outward = (table.named(m.ObjectProperty, internal(name)) for name in ("to hub", "from hub"))
        if rules.hub is None:
            rules.hub = outward, table.named(m.AnonymousIndividual, internal("hub"))
            rules.link(rules.top, inward, rules.hub[1])
            if in_chain:
                self.roles.chains.append((inward, outward, self.roles.top))
        at_hub = table.make_all(m.ObjectSomeValuesFrom, outward, fillers[anywhere])
        rules.recognise(outward, fillers[anywhere], at_hub)
        rules.recognise(inward, at_hub, existentials[anywhere])


def _looked_up(mapping: dict[int, int], keys: Ids) -> Ids:
    """The value of each key, or -1."""
    values = np.full(max([int(keys.max(initial=0)), *mapping]) + 1, -1, dtype=np.int32)
    values[list(mapping)] = list(mapping.values())
    return values[keys]
