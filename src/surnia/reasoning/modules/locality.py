"""Syntactic locality modules, after Cuenca Grau, Horrocks, Kazakov and Sattler, "Modular Reuse of Ontologies" (2008).

Suppose every class and property outside a signature is empty. An axiom that this makes true is *⊥-local*; the others
form the module, and their entities join the signature. Any model of the module then is one of the whole ontology, so
the module has every superclass of every class in the signature. For ⊤-locality, which keeps the subclasses, suppose
instead that they are full: that they hold of everything.

Each term has two flags that only ever turn on: it may be non-empty, and it may be non-full. An axiom's first flag says
that it is not local. Changes spread upwards, a whole wave of terms at a time.
"""

from __future__ import annotations

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Lists, Mask, distinct, ids, is_among, joined, mask_of
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.store import Change
from surnia.model.table import TAG_COUNT, TermTable, tags_of
from surnia.model.term import TEXT
from surnia.reasoning.modules.rules import BOTTOM, Arguments, top_rules

NAMES = (m.Class, m.ObjectProperty, m.DataProperty)
FULL = (m.THING, m.TOP_OBJECT_PROPERTY, m.TOP_DATA_PROPERTY, TOP_DATATYPE)
_EMPTY = (m.NOTHING, m.BOTTOM_OBJECT_PROPERTY, m.BOTTOM_DATA_PROPERTY)
_MOST_UNINDEXED = 10_000  # arguments of added terms, which every wave must search


class Locality:
    """Extracts ⊥-modules, or with `top` ⊤-modules, of some bare logical axioms.

    With `infinite`, a ⊤-module is one for the infinite models only.
    """

    def __init__(self, table: TermTable, axioms: Ids, *, top: bool = False, infinite: bool = False) -> None:
        self._table, self._top = table, top
        self._rules = top_rules(infinite=infinite) if top else BOTTOM
        self._has_rule = mask_of(list(self._rules), TAG_COUNT)
        self._full, self._empty = (ids([table.intern(entity) for entity in each]) for each in (FULL, _EMPTY))
        self._constants = joined(self._full, self._empty if top else self._empty[:1])
        self._index(axioms)

    def _index(self, axioms: Ids) -> None:
        table = self._table
        terms = table.subterms(axioms)
        derived = terms[self._has_rule[table.tags[terms]]]
        owners, arguments = table.all_arguments(derived)
        self._users = Lists.grouped(arguments, derived[owners], len(table))
        self._later_arguments = self._later_users = ids()  # the same, as pairs, for terms that were added since
        self._global = ids()  # the axioms that are in every module
        self._rank, self._count = ids(), 0  # by term: an axiom's place, from 1
        self._non_empty = self._non_full = self._is_indexed = np.zeros(0, bool)  # the flags for the empty signature
        self._grow()
        self._non_empty[self._full], self._non_full[self._full] = True, False
        self._non_empty[self._empty], self._non_full[self._empty] = False, True
        self._admit(axioms, derived)

    def module(self, terms: Ids) -> Ids:
        """The axioms that matter to the entities in these terms, in the order in which they were given."""
        table, found = self._table, [self._global]
        non_empty, non_full = self._non_empty.copy(), self._non_full.copy()
        seen = mask_of(self._constants, len(table))
        wave = joined(terms, self._global)
        while len(wave):
            names = [wave[:0]]
            while len(wave := distinct(wave[~seen[wave] & (table.tags[wave] != TEXT)])):
                seen[wave] = True
                names.append(table.only(wave[wave < len(non_empty)], *NAMES))
                wave = table.all_arguments(wave)[1]
            (non_full if self._top else non_empty)[new := joined(*names)] = True
            changed = self._spread(self._users_of(new), non_empty, non_full)
            found.append(wave := changed[non_empty[changed] & (self._rank[changed] > 0)])
        module = distinct(joined(*found))
        return module[np.argsort(self._rank[module])]

    def revise(self, change: Change) -> None:
        """The terms of a removed axiom stay in the index they change nothing, until that is made anew."""
        table, added = self._table, change.added
        if len(self._later_users) + len(added) > _MOST_UNINDEXED:
            self._index(change.store.logical_axioms)
            return
        self._grow()
        terms = table.subterms(added)
        derived = terms[self._has_rule[table.tags[terms]] & ~self._is_indexed[terms]]
        owners, arguments = table.all_arguments(derived)
        self._later_arguments = joined(self._later_arguments, arguments)
        self._later_users = joined(self._later_users, derived[owners])
        self._rank[change.removed] = 0
        self._admit(added, derived)

    def _grow(self) -> None:
        """Make room for the terms that are new in the table."""
        if len(tags := self._table.tags[len(self._rank) :]):
            settled, anything = (~self._has_rule & ~tags_of(*NAMES))[tags], ~self._has_rule[tags]
            self._non_empty = np.append(self._non_empty, anything if self._top else settled)
            self._non_full = np.append(self._non_full, settled if self._top else anything)
            self._is_indexed, self._rank = (np.pad(each, (0, len(tags))) for each in (self._is_indexed, self._rank))

    def _admit(self, axioms: Ids, derived: Ids) -> None:
        """`derived` are those of their terms that have a rule, and that have not been evaluated yet."""
        self._is_indexed[derived] = True
        self._spread(derived, self._non_empty, self._non_full)
        self._rank[axioms] = np.arange(len(axioms)) + self._count + 1
        self._count += len(axioms)
        self._global = joined(self._global[self._rank[self._global] > 0], axioms[self._non_empty[axioms]])

    def _users_of(self, terms: Ids) -> Ids:
        users = self._users.pairs(terms[terms < len(self._users.starts) - 1])[1]
        if len(self._later_users):
            users = joined(users, self._later_users[is_among(self._later_arguments, terms)])
        return distinct(users)

    def _spread(self, wave: Ids, non_empty: Mask, non_full: Mask) -> Ids:
        """Evaluate these terms, and then the users of those that change. Returns all that changed."""
        changed, rules = [], self._rules
        while len(wave):
            before, tags = (non_empty[wave], non_full[wave]), self._table.tags[wave]
            for tag in np.flatnonzero(np.bincount(tags)).tolist():
                alike = wave[tags == tag]
                non_empty[alike], non_full[alike] = rules[tag](Arguments(self._table, alike, non_empty, non_full))
            changed.append(wave[(non_empty[wave] != before[0]) | (non_full[wave] != before[1])])
            wave = self._users_of(changed[-1])
        return joined(*changed)
