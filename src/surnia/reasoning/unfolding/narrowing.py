"""Leaves out the axioms that cannot touch a query, so that they do not stand in the way of unfolding.

Any model of the rest and the rows becomes one of all axioms, if the names outside the module are taken to be empty,
and a few *undecided* names, which the query does not have, are given more members.
"""

from __future__ import annotations

from collections import Counter
from graphlib import CycleError, TopologicalSorter

from surnia import model as m
from surnia.model.arrays import Ids, Mask, distinct, ids, is_among, joined, mask_of
from surnia.model.store import AxiomStore
from surnia.model.table import TermTable
from surnia.monitoring.polling import poll
from surnia.reasoning.modules.locality import NAMES, Locality
from surnia.reasoning.unfolding.abstraction import DOMAINS, MOST_REWRITTEN
from surnia.reasoning.unfolding.inclusions import conjuncts, definition, simplified
from surnia.reasoning.unfolding.paths import LINKS

_MOST_CHOICES = 100


def module(store: AxiomStore, stated: Ids) -> Ids:
    """The ⊥-module for the classes and properties that have rows. A rule is in it if its body can hold."""
    table, axioms = store.table, store.logical_axioms
    locality, waiting = Locality(table, axioms[~table.are(axioms, m.DLSafeRule)]), store.of(m.DLSafeRule).tolist()
    rules: list[int] = []
    while True:
        found = joined(locality.module(seeds := joined(stated, rules)), rules)
        used = table.inside(
            joined(found, seeds, table.intern_all([m.THING, m.TOP_OBJECT_PROPERTY, m.TOP_DATA_PROPERTY]))
        )
        if not (firing := [each for each in waiting if each not in rules and used[_needed_by(table, each)].all()]):
            return found
        rules += firing


def _needed_by(table: TermTable, rule: int) -> Ids:
    atoms = table.only(ids(table.arguments_of(table.arguments_of(rule)[0])), m.ClassAtom, *LINKS)
    return table.only(table.argument(atoms, 0), *NAMES)


class Narrowing:
    def __init__(self, table: TermTable, axioms: Ids, hard: Ids, stated: Ids, asked: Ids) -> None:
        """`hard` are the axioms that are worth leaving out. `stated` have rows, and `asked` are the query's names."""
        self._table, self._asked = table, joined(asked, table.intern_all([m.THING, m.NOTHING]))
        hard = hard[is_among(hard, axioms)]
        plain = {each: list(simplified(table, each)) for each in table.only(hard, m.DisjointUnion).tolist()}
        parts = [part for own in plain.values() for part in own]
        self.axioms, self.hard = (joined(e[~is_among(e, ids(list(plain)))], parts) for e in (axioms, hard))
        self.undecided: list[int] = []
        self._drop_definitions(joined(stated, self._asked))
        for axiom in table.only(self.hard, m.SubClassOf, m.EquivalentClasses).tolist():
            self._drop_choice(axiom)

    def _drop_definitions(self, needed: Ids) -> None:
        """Those of classes and inverse properties that occur in nothing else that stays."""
        table, defined, names = self._table, dict[int, int](), ids()
        waiting, told = self.hard, ids()
        while 0 < len(waiting) <= MOST_REWRITTEN and (
            new := self._definitions(waiting, needed).items() - defined.items()
        ):
            defined.update(new)
            waiting = self._using(names := ids(list(defined.values())))
        inclusions = table.only(self.axioms, m.SubClassOf)
        meanings = dict(filter(None, (definition(table, each) for each in defined)))
        for each in inclusions[is_among(table.argument(inclusions, 0), ids(list(meanings)))].tolist():
            lower, upper = table.arguments_of(each)
            told = joined(told, [each] if upper in conjuncts(table, meanings[lower]) else [])  # which follows from it
        counts = Counter(defined.values())
        defined = {axiom: name for axiom, name in defined.items() if counts[name] == 1}
        while defined:
            poll()
            names = ids(list(defined.values()))
            gone = joined(list(defined), told[is_among(table.argument(told, 0), names)])
            used = table.inside(rest := self.axioms[~is_among(self.axioms, gone)])
            if not used[names].any():
                if _is_acyclic({name: set(table.subterms([e]).tolist()) - {name} for e, name in defined.items()}):
                    self.axioms, self.hard = rest, self.hard[~is_among(self.hard, gone)]
                    self.undecided += names.tolist()
                return
            defined = {axiom: name for axiom, name in defined.items() if not used[name]}

    def _definitions(self, axioms: Ids, needed: Ids) -> dict[int, int]:
        """Each axiom with the name that it defines by others."""
        table, found, is_needed = self._table, {}, mask_of(needed, len(self._table))
        for axiom in table.only(axioms, m.EquivalentClasses).tolist():
            if (own := definition(table, axiom)) and not is_needed[own[0]] and own[0] not in table.subterms([own[1]]):
                found[axiom] = own[0]
        if len(inverses := table.only(axioms, m.InverseObjectProperties)):
            used = table.inside(self.axioms[~is_among(self.axioms, inverses)]) | is_needed
            for axiom in inverses.tolist():
                parts = ids(table.arguments_of(axiom))
                if len(set(parts)) == 2 and table.are(parts, m.ObjectProperty).all() and not used[parts].all():
                    found[axiom] = int(parts[~used[parts]][0])
        return found

    def _drop_choice(self, axiom: int) -> None:
        """C ⊑ A ⊔ B is met by putting into A each C that is in neither, if nothing follows from that."""
        table, is_inclusion = self._table, self._table.constructor(axiom) is m.SubClassOf
        sides = table.arguments_of(axiom) if is_inclusion else definition(table, axiom)
        if not sides or table.constructor(sides[1]) is not m.ObjectUnionOf or len(self.undecided) > MOST_REWRITTEN:
            return
        whole, operands = sides[0], table.arguments_of(sides[1])
        for name in table.only(ids(operands), m.Class).tolist()[:_MOST_CHOICES]:
            if name in self._asked or name in table.subterms([whole, *(set(operands) - {name})]):
                continue
            if all(
                each == axiom or self._allows(each, name, whole, operands) for each in self._using(ids([name])).tolist()
            ):
                converse = [] if is_inclusion else [table.make(m.SubClassOf, sides[1], whole)]
                self.axioms, self.hard = (distinct(joined(e[e != axiom], converse)) for e in (self.axioms, self.hard))
                self.undecided.append(name)
                return

    def _allows(self, axiom: int, name: int, whole: int, operands: list[int]) -> bool:
        """Whether an axiom stays true when the class gets members of the whole that are in no operand."""
        table = self._table
        kind, parts = table.constructor(axiom), table.arguments_of(axiom)
        if kind is m.DisjointClasses:
            return set(parts) <= set(operands)
        if kind is m.SubClassOf and parts[0] == name:
            return parts[1] in (whole, table.intern(m.THING))
        is_conclusion = kind in (m.SubClassOf, *DOMAINS) and parts[1] == name and name not in table.subterms(parts[:1])
        return is_conclusion or (kind is m.ClassAssertion and parts[0] == name)

    def _using(self, names: Ids) -> Ids:
        poll()
        has: Mask = self._table.containing(mask_of(names, len(self._table)))
        return self.axioms[has[self.axioms]]


def _is_acyclic(successors: dict[int, set[int]]) -> bool:
    try:
        TopologicalSorter(successors).prepare()
    except CycleError:
        return False
    return True
