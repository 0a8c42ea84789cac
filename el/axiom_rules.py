"""The rules that EL axioms state, a whole column of the term table at a time.

An axiom always gives the same rules, whichever others come with it. So they can be made again in order to remove them.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from surnia import model as m
from surnia.el.normal_form import RuleSet
from surnia.el.role_box import RoleBox
from surnia.model.arrays import Ids, ids, joined
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.table import TermTable


class AxiomRules:
    """`positive` has the class expressions on the rules' right-hand sides, and `negative` those on the left."""

    def __init__(self, table: TermTable, roles: RoleBox, axioms: Ids) -> None:
        self._table, self._roles = table, roles
        self.rules, self.positive, self.negative = RuleSet(), list[Ids](), list[Ids]()
        tags = table.tags.take(axioms)
        for tag in np.bincount(tags).nonzero()[0].tolist():
            if tag in _TRANSLATIONS:
                _TRANSLATIONS[tag](self, axioms[tags == tag])

    def include(self, subs: Ids, supers: Ids) -> None:
        """State sub ⊑ super. Contexts need not hold a conjunction that is on the right, or that implies a class."""
        table = self._table
        if (composed := table.are(subs, m.ObjectIntersectionOf)).any():
            composed &= table.are(supers, m.Class)
            operands = table.all_arguments(subs[composed])[1]
            self.rules.compose(table.arity(subs[composed]), operands, supers[composed])
            self.negative.append(operands)
            self.positive.append(supers[composed])
            subs, supers = subs[~composed], supers[~composed]
        self.negative.append(subs)
        if (split := table.are(supers, m.ObjectIntersectionOf)).any():
            owners, conjuncts = table.all_arguments(supers[split])
            subs, supers = joined(subs[~split], subs[split][owners]), joined(supers[~split], conjuncts)
        self.rules.include(subs, supers)
        self.positive.append(supers)

    def _columns(self, axioms: Ids) -> Ids:
        return self._table.all_arguments(axioms)[1].reshape(len(axioms), -1).T

    def subclasses(self, axioms: Ids) -> None:
        self.include(*self._columns(axioms))

    def equivalences(self, axioms: Ids) -> None:
        owners, operands = self._table.all_arguments(axioms)
        firsts = self._table.argument(axioms, 0)[owners]
        other = operands != firsts
        operands, firsts = operands[other], firsts[other]
        self.include(joined(operands, firsts), joined(firsts, operands))

    def disjointness(self, axioms: Ids) -> None:
        """A pair is cheaper as a conjunction, which leaves no marker. A sole member is disjoint with itself."""
        (owners, members), lengths = self._table.all_arguments(axioms), self._table.arity(axioms)
        small = lengths <= 2
        in_small = small[owners]
        self.rules.compose(lengths[small], members[in_small], ids(np.full(small.sum(), self._table.intern(m.NOTHING))))
        self.rules.separate(members[~in_small], axioms[owners[~in_small]])
        self.negative.append(members)

    def object_domains(self, axioms: Ids) -> None:
        roles, domains = self._columns(axioms)
        self.include(self._table.make_all(m.ObjectSomeValuesFrom, roles, self._table.intern(m.THING)), domains)

    def data_domains(self, axioms: Ids) -> None:
        roles, domains = self._columns(axioms)
        self.include(self._table.make_all(m.DataSomeValuesFrom, roles, self._table.intern(TOP_DATATYPE)), domains)

    def class_assertions(self, axioms: Ids) -> None:
        self.include(*self._columns(axioms)[::-1])

    def object_assertions(self, axioms: Ids) -> None:
        """The value itself is in the range, so the link can lead straight to it."""
        roles, sources, targets = self._columns(axioms)
        self.rules.link(sources, roles, targets)
        ranges = self._roles.ranges_of(roles)
        self.rules.include(targets[ranges >= 0], ranges[ranges >= 0])
        self.positive += [sources, targets]

    def data_assertions(self, axioms: Ids) -> None:
        roles, sources, targets = self._columns(axioms)
        self.include(sources, self._table.make_all(m.DataHasValue, roles, targets))

    def negative_assertions(self, axioms: Ids) -> None:
        roles, sources, targets = self._columns(axioms)
        is_data = self._table.constructor(int(axioms[0])) is m.NegativeDataPropertyAssertion
        denied = self._table.make_all(m.DataHasValue if is_data else m.ObjectHasValue, roles, targets)
        self.rules.compose_rows(sources, denied, self._table.intern(m.NOTHING))
        self.negative += [sources, denied]


_TRANSLATIONS: dict[int, Callable[[AxiomRules, Ids], None]] = {
    m.SubClassOf.TAG: AxiomRules.subclasses,
    m.EquivalentClasses.TAG: AxiomRules.equivalences,
    m.DisjointClasses.TAG: AxiomRules.disjointness,
    m.ObjectPropertyDomain.TAG: AxiomRules.object_domains,
    m.DataPropertyDomain.TAG: AxiomRules.data_domains,
    m.SameIndividual.TAG: AxiomRules.equivalences,
    m.DifferentIndividuals.TAG: AxiomRules.disjointness,
    m.ClassAssertion.TAG: AxiomRules.class_assertions,
    m.ObjectPropertyAssertion.TAG: AxiomRules.object_assertions,
    m.DataPropertyAssertion.TAG: AxiomRules.data_assertions,
    m.NegativeObjectPropertyAssertion.TAG: AxiomRules.negative_assertions,
    m.NegativeDataPropertyAssertion.TAG: AxiomRules.negative_assertions,
}


def are_rules_alone(table: TermTable, axioms: Ids) -> bool:
    """If not, some of the axioms are about properties, keys or datatypes, and bear on the rules of others."""
    return _TRANSLATIONS.keys() >= set(table.tags.take(axioms).tolist())
