"""From EL axioms and questions to the kernel's rules: first for a whole ontology, and then for what is new.

Every class expression is a concept of its own. One on a right-hand side (positive) gets decomposition rules, and one on
a left-hand side (negative) composition rules. An individual is the concept of its nominal. These rules only define the
expression. So each is made once, and may stay when the axioms that used it have gone.
"""

from __future__ import annotations

import numpy as np

from surnia import model as m
from surnia.el.axiom_rules import AxiomRules
from surnia.el.data_ranges import DataRanges
from surnia.el.data_rules import DataRules
from surnia.el.normal_form import CLASS, INDIVIDUAL, ITSELF, UNNAMED, BeyondRulesError, Properties, RuleSet
from surnia.el.role_box import RoleBox
from surnia.model.arrays import Ids, Lists, distinct, ids, is_among, joined, rows
from surnia.model.probes import internal
from surnia.model.table import TermTable, tags_of

_CONJUNCTIONS = (m.ObjectIntersectionOf, m.ObjectOneOf)  # {a} is the conjunction of a alone
_EXISTENTIALS = (m.ObjectSomeValuesFrom, m.ObjectHasValue)
_DATA_RESTRICTIONS = (m.DataSomeValuesFrom, m.DataHasValue)
_ENTERED = tags_of(*_CONJUNCTIONS, *_EXISTENTIALS)
_POSITIVE, _NEGATIVE = 1, 2


class Normaliser:
    """Knows which expressions have their rules. It is to be discarded after any exception.

    Unless it is `thorough`, it leaves out the chains and the data values that nothing in `first` can tell of.
    """

    def __init__(self, table: TermTable, axioms: Ids, roles: RoleBox, ranges: DataRanges, *, thorough: bool) -> None:
        self._table, self._axioms, self._roles, self._is_thorough = table, axioms, roles, thorough
        self._top, self._bottom = table.intern(m.THING), table.intern(m.NOTHING)
        keys = [table.arguments_of(key) for key in table.only(axioms, m.HasKey).tolist()]
        self._keys = [[members, *table.arguments_of(one), *table.arguments_of(other)] for members, one, other in keys]
        keyed = distinct(joined(*(key[1:] for key in self._keys)))
        self._keyed_roles = table.only(keyed, m.ObjectProperty).tolist()
        self._data = DataRules(table, axioms, roles.hierarchy, ranges, set(keyed.tolist()), thorough=thorough)
        self._sides = np.zeros(0, dtype=np.uint8)  # by term: those on which it has its rules
        self._individuals, self._selves = ids(), ids()  # the latter are the negative self restrictions
        self._hub, self._unchained = -1, ids()  # the latter are the roles whose chains were left out
        self._is_first, self._is_overlay = True, False

    def first(self, entities: Ids, subjects: Ids, candidates: Ids) -> tuple[Properties, RuleSet]:
        """The rules of the axioms, and those for asking which of the candidates subsume which of the subjects."""
        table, roles = self._table, self._roles
        stated = AxiomRules(table, roles, self._axioms)
        rules, members = stated.rules, ids([key[0] for key in self._keys])
        stated.object_domains(table.make_all(m.ObjectPropertyDomain, [roles.bottom], self._bottom))
        rules.include(self._top, [roles.ranges[role] for role in roles.reflexive if role in roles.ranges])
        rules.key_slots.append(rows(members, members))
        stated.positive += [subjects, ids([self._top, *roles.ranges.values()])]
        stated.negative += [candidates, members, ids([wanted for _, wanted, _ in roles.range_conditions])]
        if roles.has_universal_chain:
            self._add_hub(rules)
        self._declare(stated, entities)
        self._define(rules, stated.positive, stated.negative)

        every = [implied for _, _, implied in roles.chains]
        chains = roles.chains_for(every if self._is_thorough else _recognised_roles(rules).tolist())
        omitted = set(roles.chains) - {chain[:3] for chain in chains}
        self._unchained = ids([role for _, _, implied in omitted for role in roles.supers(implied)])
        self._is_first = False
        return Properties(
            bottom=self._bottom,
            top=self._top,
            inclusions=roles.inclusions(),
            chains=ids(chains).reshape(-1, 4),
            keys=Lists.from_lists(self._keys),
            hub_role=roles.from_hub,
            hub=self._hub,
            always_unfold=bool(roles.range_conditions),
        ), rules

    def removal(self, axioms: Ids) -> RuleSet:
        return AxiomRules(self._table, self._roles, axioms).rules

    def addition(self, axioms: Ids, entered: Ids, left: Ids) -> RuleSet:
        """The rules of more axioms, and a change of signature. Raises BeyondRulesError, as does `overlay`."""
        stated = AxiomRules(self._table, self._roles, axioms)
        if len(left):
            stated.rules.signature.append(rows(self._table.only(left, m.Class, m.NamedIndividual), UNNAMED))
        if len(entered):
            self._declare(stated, entered)
        self._define(stated.rules, stated.positive, stated.negative)
        return stated.rules

    def overlay(self, subjects: Ids, candidates: Ids) -> RuleSet:
        """The rules that a question needs and the ontology lacks. They are not remembered."""
        rules = RuleSet()
        subjects, candidates = self._lacking(subjects, _POSITIVE), self._lacking(candidates, _NEGATIVE)
        if len(subjects) or len(candidates):
            lasting, self._is_overlay = (self._individuals, self._selves), True
            self._define(rules, [subjects], [candidates])
            (self._individuals, self._selves), self._is_overlay = lasting, False
        return rules

    def _declare(self, stated: AxiomRules, entities: Ids) -> None:
        for kind, sort in ((m.Class, CLASS), (m.NamedIndividual, INDIVIDUAL)):
            stated.positive.append(self._table.only(entities, kind))
            stated.rules.signature.append(rows(stated.positive[-1], sort))

    def _lacking(self, terms: Ids, sides: int) -> Ids:
        """Those that have the rules of none of these sides."""
        if len(self._sides) < len(self._table):
            self._sides = np.pad(self._sides, (0, len(self._table) * 9 // 8 - len(self._sides)))
        return terms[self._sides.take(terms) & sides == 0] if len(terms) else terms

    def _claim(self, terms: Ids, side: int) -> Ids:
        """Those that lack the rules of a side, which the caller will make."""
        terms = self._lacking(terms, side)
        if not self._is_overlay:
            self._sides[terms] |= side
        return terms

    def _new_in(self, roots: list[Ids], side: int) -> Ids:
        lacking = self._lacking(joined(*roots), side)
        if not len(lacking):
            return lacking
        concepts = self._table.only(self._table.subterms(lacking, _ENTERED), m.ClassExpression, m.Individual)
        return self._lacking(concepts, side)

    def _define(self, rules: RuleSet, right: list[Ids], left: list[Ids]) -> None:
        table, positive, negative = self._table, self._new_in(right, _POSITIVE), self._new_in(left, _NEGATIVE)
        if not len(both := joined(positive, negative)):
            return
        rules.others.append(both)
        individuals = self._lacking(table.only(both, m.Individual), _POSITIVE | _NEGATIVE)
        if not self._is_overlay:
            atoms = table.only(both, m.Class, m.Individual)  # which need no rules on either side
            self._sides[positive] |= _POSITIVE
            self._sides[negative] |= _NEGATIVE
            self._sides[atoms] = _POSITIVE | _NEGATIVE
        if len(positive):
            self._decompose(rules, positive)
        if len(negative):
            self._compose(rules, negative)
        if len(individuals):
            self._add_individuals(rules, distinct(individuals))
        if len(table.only(both, m.ObjectHasSelf)):
            self._add_self_restrictions(rules, *(table.only(side, m.ObjectHasSelf) for side in (positive, negative)))
        if len(table.only(both, *_DATA_RESTRICTIONS)):
            data = self._data.overlay() if self._is_overlay else self._data
            restrictions = (table.only(side, *_DATA_RESTRICTIONS) for side in (positive, negative))
            data.add(rules, *restrictions, is_first=self._is_first)
        if len(self._unchained) and rules.existentials and is_among(_recognised_roles(rules), self._unchained).any():
            raise BeyondRulesError

    def _decompose(self, rules: RuleSet, positive: Ids) -> None:
        table = self._table
        conjunctions = table.only(positive, *_CONJUNCTIONS)
        if len(existentials := table.only(positive, *_EXISTENTIALS)):
            roles, targets = table.argument(existentials, 0), table.argument(existentials, 1)
            if self._roles.ranges:  # a link leads to the filler and the role's range together
                ranges = self._roles.ranges_of(roles)
                narrowed = (ranges >= 0) & (ranges != targets)
                targets[narrowed] = table.make_all(m.ObjectIntersectionOf, targets[narrowed], ranges[narrowed])
                conjunctions = joined(conjunctions, self._claim(distinct(targets[narrowed]), _POSITIVE))
            rules.link(existentials, roles, targets)
        if len(conjunctions):
            owners, conjuncts = table.all_arguments(conjunctions)
            rules.unfold(conjunctions[owners], conjuncts)

    def _compose(self, rules: RuleSet, negative: Ids) -> None:
        table = self._table
        if len(conjunctions := table.only(negative, *_CONJUNCTIONS)):
            rules.compose(table.arity(conjunctions), table.all_arguments(conjunctions)[1], conjunctions)
        if not len(existentials := table.only(negative, *_EXISTENTIALS)):
            return
        roles, fillers = table.argument(existentials, 0), table.argument(existentials, 1)
        rules.recognise(roles, fillers, existentials)
        if not (looped := self._roles.are_reflexive(roles)).any():
            return
        rules.compose_rows(fillers[looped], existentials[looped])
        if (anywhere := is_among(roles, ids(list(self._roles.universal))) & (fillers != self._top)).any():
            self._add_hub(rules)
            at_hub = table.make_all(m.ObjectSomeValuesFrom, self._roles.from_hub, fillers[anywhere])
            rules.recognise(self._roles.from_hub, fillers[anywhere], at_hub)
            rules.recognise(self._roles.to_hub, at_hub, existentials[anywhere])

    def _add_hub(self, rules: RuleSet) -> None:
        """Spell the universal role as a detour: everything links to one hub, and the hub to all that is inhabited."""
        if self._hub >= 0:
            return
        if not self._is_first:
            raise BeyondRulesError
        self._hub = self._table.named(m.AnonymousIndividual, internal("hub"))
        rules.link(self._top, self._roles.to_hub, self._hub)
        rules.nominals.append(ids([self._hub]))

    def _values(self, rules: RuleSet, role: int, individuals: Ids) -> Ids:
        """The concepts ∃role.{a}, with their composition rules."""
        values = self._table.make_all(m.ObjectHasValue, role, individuals)
        self._compose(rules, self._claim(values, _NEGATIVE))
        return values

    def _add_individuals(self, rules: RuleSet, individuals: Ids) -> None:
        named = self._table.only(individuals, m.NamedIndividual)
        rules.nominals.append(individuals)
        rules.named.append(named)
        for role in self._keyed_roles:
            rules.key_slots.append(rows(role, self._values(rules, role, named)))
        self._add_loops(rules, self._selves, individuals)
        self._individuals = joined(self._individuals, individuals)

    def _add_self_restrictions(self, rules: RuleSet, positive: Ids, negative: Ids) -> None:
        table, roles = self._table, self._roles
        for term, role in zip(positive.tolist(), table.argument(positive, 0).tolist(), strict=True):
            rules.link(term, role, ITSELF)
            supers = table.only(ids(list(roles.supers(role))), m.ObjectProperty)
            rules.include(term, joined(table.make_all(m.ObjectHasSelf, supers), [roles.ranges.get(role, self._top)]))
        rules.compose_rows(self._top, negative[roles.are_reflexive(table.argument(negative, 0))])
        self._add_loops(rules, negative, self._individuals)
        self._selves = joined(self._selves, negative)

    def _add_loops(self, rules: RuleSet, selves: Ids, individuals: Ids) -> None:
        """{a} ⊓ ∃r.{a} ⊑ ∃r.Self. The role is simple, so there is no other way to a loop."""
        for term in selves.tolist():
            rules.compose_rows(individuals, self._values(rules, self._table.arguments_of(term)[0], individuals), term)


def _recognised_roles(rules: RuleSet) -> Ids:
    return distinct(joined(*(block[:, 0] for block in rules.existentials)))
