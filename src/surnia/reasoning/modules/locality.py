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
from surnia.model.arrays import Ids, Lists, Mask, distinct, ids, joined, mask_of, where
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.table import TAG_COUNT, TermTable, tags_of
from surnia.model.term import TEXT
from surnia.reasoning.modules.rules import BOTTOM, Arguments, top_rules

_NAMES = (m.Class, m.ObjectProperty, m.DataProperty)
_FULL = (m.THING, m.TOP_OBJECT_PROPERTY, m.TOP_DATA_PROPERTY, TOP_DATATYPE)
_EMPTY = (m.NOTHING, m.BOTTOM_OBJECT_PROPERTY, m.BOTTOM_DATA_PROPERTY)


class Locality:
    """Extracts ⊥-modules, or with `top` ⊤-modules, of some bare logical axioms.

    With `infinite`, a ⊤-module is one for the infinite models only.
    """

    def __init__(self, table: TermTable, axioms: Ids, *, top: bool = False, infinite: bool = False) -> None:
        self._table, self._axioms, self._top = table, axioms, top
        self._rules = top_rules(infinite=infinite) if top else BOTTOM
        full, empty = (ids([table.intern(entity) for entity in each]) for each in (_FULL, _EMPTY))
        self._constants = joined(full, empty) if top else joined(full, empty[:1])
        has_rule = mask_of(list(self._rules), TAG_COUNT)
        terms = where(table.inside(axioms))
        derived = terms[has_rule[table.tags[terms]]]
        owners, arguments = table.all_arguments(derived)
        self._size = len(table)
        self._users = Lists.grouped(arguments, derived[owners], self._size)
        settled, anything = (~has_rule & ~tags_of(*_NAMES))[table.tags], (~has_rule)[table.tags]
        self._non_empty, self._non_full = (anything, settled) if top else (settled, anything)
        self._non_empty[full], self._non_full[full] = True, False
        self._non_empty[empty], self._non_full[empty] = False, True
        self._spread(derived, self._non_empty, self._non_full)

    def module(self, terms: Ids) -> Ids:
        """The axioms that matter to the entities in these terms."""
        table = self._table
        non_empty, non_full = self._non_empty.copy(), self._non_full.copy()
        seen = mask_of(self._constants, len(table))
        wave = joined(terms, self._axioms[non_empty[self._axioms]])
        while len(wave):
            names = [wave[:0]]
            while len(wave := distinct(wave[~seen[wave] & (table.tags[wave] != TEXT)])):
                seen[wave] = True
                names.append(table.only(wave[wave < self._size], *_NAMES))
                wave = table.all_arguments(wave)[1]
            (non_full if self._top else non_empty)[new := joined(*names)] = True
            changed = self._spread(distinct(self._users.pairs(new)[1]), non_empty, non_full)
            wave = table.only(changed[non_empty[changed]], m.Axiom)
        return self._axioms[non_empty[self._axioms]]

    def _spread(self, wave: Ids, non_empty: Mask, non_full: Mask) -> Ids:
        """Evaluate these terms, and then the users of those that change. Returns all that changed."""
        changed, rules = [], self._rules
        while len(wave):
            before, tags = (non_empty[wave], non_full[wave]), self._table.tags[wave]
            for tag in np.flatnonzero(np.bincount(tags)).tolist():
                alike = wave[tags == tag]
                non_empty[alike], non_full[alike] = rules[tag](Arguments(self._table, alike, non_empty, non_full))
            changed.append(wave[(non_empty[wave] != before[0]) | (non_full[wave] != before[1])])
            wave = distinct(self._users.pairs(changed[-1])[1])
        return joined(*changed)
