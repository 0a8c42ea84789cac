"""A fixpoint that goes on to make choices, until it is a model. What is entailed holds there, so it is an upper bound.

A kind is *settled* if it can be without all the premises of rules that it does not imply. Any other gets one of them.
Where the choices lead to a contradiction, or where counting may make individuals equal, it is no model: those
individuals are *suspect*.
"""

from __future__ import annotations

import numpy as np

from surnia.model.arrays import Ids, Lists, Mask, distinct, ids, is_among, joined, rows, stacked, where
from surnia.reasoning.horn.fixpoint import Fixpoint
from surnia.reasoning.horn.oracle import Kinds
from surnia.rl.datalog import Atom, Rule, X
from surnia.rl.facts import unary


class Model(Fixpoint):
    is_reversed = False  # whether it tries the premises from the last to the first
    has_chosen = False

    def _follows(self, position: int) -> bool:
        return True

    @property
    def suspects(self) -> Ids:
        program = self.program
        if self.clash:
            return self.individuals
        found = [self.rows([program.suspect, program.nothing])[:, 1]]
        for listed, members in program.enumerations.items():
            nodes = self.rows([listed])[:, 1]
            found.append(nodes[~is_among(self.equality.canonical(nodes), self.equality.canonical(ids(members)))])
        return distinct(joined(*found))

    def _rule(self, position: int) -> Rule:
        """A clash marks the individual, where the rule has one that it is about."""
        rule = super()._rule(position)
        if rule.head or rule.unique or rule.tests or rule.name == "swrl":
            return rule
        return rule._replace(head=Atom(self._decomposition.program.suspect, X))

    def _refuse(self, nodes: Ids, kinds: Kinds, contradictory: Ids) -> bool:
        return False

    def _consult(self) -> bool:
        if super()._consult():
            return True
        if not self._has_begun or self.clash or not len(chosen := stacked(self._counted(), self._choices())):
            return False
        self.has_chosen, classes = True, self._classes(distinct(chosen[:, 0]).tolist())
        self._inputs, self._given = distinct(joined(self._inputs, classes)), self._given | {*classes.tolist()}
        self._strata.kept.update(chosen[:, 0].tolist())
        self.tables.create("found", "pso", chosen)
        self._admit()
        return True

    def _counted(self) -> Ids:
        found = []
        for predicate, least, head, _ in self.program.counts:
            if predicate in self.present:
                others = f"s NOT IN (SELECT s FROM facts WHERE p = {head})"
                query = f"SELECT s FROM facts WHERE p = {predicate} AND {others} GROUP BY s HAVING count(*) >= {least}"
                found.append(unary(head, self.tables.fetch(query)[:, 0]))
        return stacked(*found)

    def _choices(self) -> Ids:
        """For an unsettled kind, the first premise that it must have if it is to be without those before."""
        if not len(premises := self._open_premises):
            return stacked()
        nodes = distinct(self.equality.canonical(self.individuals))
        kinds = self._kinds(nodes, self._given)
        lacked = self._lacked(kinds.classes, premises)
        # By bisection: it can be without the first `low` premises that it lacks, and not without the first `high`.
        high = lacked.lengths
        unsettled = where(high > 0)
        unsettled = unsettled[self._are_contradictory(kinds.classes, lacked, unsettled, high)]
        low = np.zeros_like(high)
        while len(searched := unsettled[high[unsettled] - low[unsettled] > 1]):
            middle = (low + high) // 2
            fails = self._are_contradictory(kinds.classes, lacked, searched, middle)
            high[searched[fails]], low[searched[~fails]] = middle[searched[fails]], middle[searched[~fails]]
        choice = np.full(len(high), -1, dtype=np.int32)
        choice[unsettled] = lacked.members[lacked.starts[unsettled] + high[unsettled] - 1]
        chosen = where(choice[kinds.of] >= 0)
        return rows(choice[kinds.of[chosen]], nodes[chosen], nodes[chosen])

    def _kinds_for(self, nodes: Ids, classes: Ids) -> Kinds:
        """Each says which premises it is without."""
        if not len(premises := self._open_premises):
            return super()._kinds_for(nodes, classes)
        kinds = super()._kinds_for(nodes, joined(classes, premises))
        lacked = self._lacked(kinds.classes, premises)
        return kinds._replace(classes=self._without(kinds.classes, lacked, where(lacked.lengths >= 0), lacked.lengths))

    def instances(self, classes: Ids, subjects: Ids) -> Ids:
        """Even a class that a shortcut asks for may follow only from what the individual is without."""
        stored = self.rows(classes.tolist())
        implied = self._implied_of(subjects, self._decomposition.implied(classes))
        return stacked(stored[is_among(stored[:, 1], subjects)], implied)

    @property
    def _open_premises(self) -> Ids:
        premises = self._decomposition.undetermined(self._decomposition.premises(self._has))
        return ids(premises[::-1]) if self.is_reversed else premises

    def _lacked(self, kinds: Lists, premises: Ids) -> Lists:
        """For each kind, the premises that it does not imply. A contradictory one lacks none."""
        everyone = where(kinds.lengths >= 0)
        owners, chosen = self._ask(kinds, premises).pairs(everyone)
        lacks = np.ones((len(everyone), len(premises) + 1), dtype=np.bool_)
        lacks[owners, chosen] = False
        lacks[~lacks[:, 0]] = False
        return Lists.sized(lacks[:, 1:].sum(axis=1), premises[lacks[:, 1:].nonzero()[1]])

    def _are_contradictory(self, kinds: Lists, lacked: Lists, chosen: Ids, counts: Ids) -> Mask:
        return self._ask(self._without(kinds, lacked, chosen, counts), ids()).lengths > 0

    def _without(self, kinds: Lists, lacked: Lists, chosen: Ids, counts: Ids) -> Lists:
        """Some kinds, each with the opposites of the first so many premises that it lacks."""
        owners, classes = kinds.pairs(chosen)
        more, premises = lacked.pairs(chosen)
        kept = np.arange(len(more)) - more.searchsorted(more) < counts[chosen][more]
        opposites = self._decomposition.opposites(premises[kept])
        return Lists.grouped(joined(owners, more[kept]), joined(classes, opposites), len(chosen))
