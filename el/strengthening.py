"""Stands in for axioms outside EL with EL axioms that say where they cannot matter.

What EL can express of such an axiom is kept: each branch of a union on the left, each conjunct on the right, a negation
as disjointness. For the rest, whatever could trigger it is declared empty. The result implies the axiom, and only ever
adds ⊥ to what follows from the kept part. So a class that stays satisfiable has exactly its true subsumers.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

import numpy as np

from surnia import model as m
from surnia.el.fragment import Fragment
from surnia.model.arrays import Ids, Mask, distinct, ids, is_among, joined, mask_of
from surnia.model.edits import Editor
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.store import AxiomStore, Change, Document
from surnia.model.subterms import occurrences
from surnia.model.term import fold, values_of

_MOST_INCLUSIONS = 100_000

_InverseNames = dict[m.ObjectPropertyExpression, m.ObjectProperty]
_Inclusion = tuple[m.ClassExpression, m.ClassExpression | None]  # None stands for something that EL cannot say


class Strengthening:
    """Its `store` has an ontology's EL axioms, and stand-ins for the others. Datatype definitions must be proper."""

    def __init__(self, original: AxiomStore, fragment: Fragment) -> None:
        table = self._table = original.table
        self._inverses = _Inverses(original)
        self._stand_ins: dict[int, list[int]] = {}  # by the axiom that they replace
        self._uses = Counter[int]()  # of each stand-in
        self._editor, self._grammar = Editor(), fragment.grammar
        axioms = original.logical_axioms
        self._replace(self._outside(_mentioning(original, self._inverses.names), fragment.set_aside), fragment)
        kept = axioms[~mask_of(list(self._stand_ins), len(table))[axioms]]
        declarations = table.make_all(m.Declaration, original.entities(m.Class, m.NamedIndividual))
        self.store = AxiomStore(table, [Document(None, axioms=joined(declarations, kept, list(self._uses)))])

    def revise(self, change: Change, fragment: Fragment) -> Change | None:
        """How `store` changes with the ontology, whose new fragment is given. None if it must be made anew."""
        table, changed = self._table, joined(change.added, change.removed)
        if not self._inverses.revise(change):
            return None
        set_aside = change.added[is_among(change.added, fragment.set_aside)]
        if fragment.grammar is not self._grammar:  # what EL can take of the other axioms may be different now
            changed, set_aside = (
                distinct(joined(changed, list(self._stand_ins), fragment.set_aside)),
                fragment.set_aside,
            )
            self._grammar = fragment.grammar
        dropped = [each for axiom in changed.tolist() for each in self._stand_ins.pop(axiom, ())]
        self._uses.subtract(dropped)
        new = self._replace(self._outside(changed[change.store.states(changed)], set_aside), fragment)
        touched = distinct(joined(changed, dropped, new))
        stated = zip(touched.tolist(), change.store.states(touched).tolist(), strict=True)
        wanted = np.array([self._uses[each] or (ok and each not in self._stand_ins) for each, ok in stated], bool)
        for each in dropped:
            if not self._uses[each]:
                del self._uses[each]
        before, was = self.store, self.store.states(touched)
        entered, left = (
            table.make_all(m.Declaration, table.only(each, m.Class, m.NamedIndividual))
            for each in (change.entered, change.left)
        )
        if len(gained := joined(entered, touched[wanted & ~was])):
            self.store = self._editor.add(self.store, [Document(None, axioms=gained)])
        if len(lost := joined(left, touched[was & ~wanted])):
            self.store = self._editor.remove(self.store, lost.tolist())
        return Change(before, ids(), ids(), ids(), ids()) if self.store is before else self.store.since(before)

    def _outside(self, axioms: Ids, set_aside: Ids) -> Ids:
        """The axioms that are set aside, and those of some others that have a name for an inverse."""
        return distinct(joined(set_aside, axioms[self._inverses.occur_in(axioms)]))

    def _replace(self, axioms: Ids, fragment: Fragment) -> list[int]:
        """Returns the stand-ins."""
        table, inverses = self._table, self._inverses
        names = dict(zip(table.terms(inverses.names), table.terms(inverses.names.values()), strict=True))
        self._stand_ins |= {axiom: [] for axiom in axioms.tolist()}
        others = [axiom for axiom in axioms.tolist() if axiom not in inverses.definitions]
        inclusions = [
            (axiom, *each)
            for axiom, term in zip(others, table.terms(others), strict=True)
            for each in _split(term, names)
        ]
        exact = ids([table.intern(_as_axiom(sub, sup)) for _, sub, sup in inclusions])
        usable = fragment.covered(exact) & ~inverses.occur_in(exact) if inclusions else ()
        for (axiom, sub, sup), itself, is_usable in zip(inclusions, exact.tolist(), usable, strict=True):
            stand_in = itself if is_usable else table.intern(m.SubClassOf(_trigger(sub, sup, names), m.NOTHING))
            self._stand_ins[axiom].append(stand_in)
        new = list(chain.from_iterable(map(self._stand_ins.__getitem__, others)))
        self._uses.update(new)
        return new


class _Inverses:
    """The properties that are mere names for the inverses of others, and the axioms that say so.

    A model can leave such a name out and fill it in afterwards, so its definition need not make anything empty.
    """

    def __init__(self, store: AxiomStore) -> None:
        table = self._table = store.table
        pairs = store.of(m.InverseObjectProperties)
        pairs = pairs[table.are(table.argument(pairs, 0), m.ObjectProperty)]
        self._pairs = pairs[table.are(table.argument(pairs, 1), m.ObjectProperty)]
        self._roles = table.all_arguments(self._pairs)[1]
        self._in_class_axioms, self._in_others = Counter[int](), Counter[int]()  # how often each of those roles is
        self._count(_mentioning(store, self._roles.tolist()), 1)
        self.names, self.definitions = self._chosen()

    def revise(self, change: Change) -> bool:
        """Whether the names are still the same."""
        self._count(change.added, 1)
        self._count(change.removed, -1)
        has_pair = self._table.are(joined(change.added, change.removed), m.InverseObjectProperties).any()
        return not has_pair and self._chosen()[0] == self.names

    def occur_in(self, terms: Ids) -> Mask:
        owners, parts = occurrences(self._table, terms if self.names else ids())
        return mask_of(owners[is_among(parts, ids(list(self.names)))], len(terms))

    def _count(self, axioms: Ids, step: int) -> None:
        of_classes = self._table.are(axioms, m.SubClassOf, m.EquivalentClasses, m.DisjointClasses)
        for counts, some in ((self._in_class_axioms, axioms[of_classes]), (self._in_others, axioms[~of_classes])):
            parts = occurrences(self._table, some)[1]
            roles, times = np.unique(parts[is_among(parts, self._roles)], return_counts=True)
            counts.update(dict(zip(roles.tolist(), (step * times).tolist(), strict=True)))

    def _chosen(self) -> tuple[dict[int, int], set[int]]:
        """Of two properties that only class axioms and their pairing mention, the name is the less used."""
        built_in = list(map(self._table.intern, (m.TOP_OBJECT_PROPERTY, m.BOTTOM_OBJECT_PROPERTY)))
        names, definitions = {}, set()
        for axiom in self._pairs.tolist():
            first, second = self._table.arguments_of(axiom)
            free = [role for role in (first, second) if self._in_others[role] == 1 and role not in built_in]
            if first != second and free:
                name = min(free, key=self._in_class_axioms.__getitem__)
                names[name] = second if name == first else first
                definitions.add(axiom)
        return names, definitions


def _mentioning(store: AxiomStore, terms: Iterable[int]) -> Ids:
    axioms, table = store.logical_axioms, store.table
    return axioms[table.containing(mask_of(listed, len(table)))[axioms]] if (listed := list(terms)) else ids()


def _split(axiom: m.Axiom, inverse_names: _InverseNames) -> Iterator[_Inclusion]:
    stack = list(_inclusions(axiom, inverse_names))
    for _ in range(_MOST_INCLUSIONS):
        if not stack:
            return
        match stack.pop():
            case m.ObjectUnionOf(operands), sup:
                stack += [(operand, sup) for operand in operands]
            case sub, m.ObjectIntersectionOf(operands):
                stack += [(sub, operand) for operand in operands]
            case sub, m.ObjectComplementOf(operand):
                yield _both(sub, operand), m.NOTHING
            case inclusion:
                yield inclusion
    yield m.THING, None


def _inclusions(axiom: m.Axiom, inverse_names: _InverseNames) -> Iterator[_Inclusion]:
    match axiom:
        case m.SubClassOf(sub, sup):
            yield sub, sup
        case m.EquivalentClasses(operands):
            listed = sorted(operands, key=str) if len(operands) > 2 else list(operands)  # one cycle in every run
            yield from zip(listed, listed[1:] + listed[:1], strict=True)
        case m.DisjointClasses(operands):
            listed = list(operands) * (2 if len(operands) == 1 else 1)
            yield from ((_both(one, other), m.NOTHING) for i, one in enumerate(listed) for other in listed[:i])
        case m.DisjointUnion(union, operands):
            yield from ((union, m.ObjectUnionOf(operands)), (m.ObjectUnionOf(operands), union))
            yield from _inclusions(m.DisjointClasses(operands), inverse_names)
        case m.SubObjectPropertyOf(m.ObjectPropertyChain((role, *_)), _):
            yield _has_successor(role, inverse_names), None
        case m.ReflexiveObjectProperty() | m.Assertion() | m.HasKey() | m.DLSafeRule():
            yield m.THING, None
        case m.ObjectPropertyAxiom() | m.DataPropertyAxiom():  # each holds if its properties are empty
            for value in values_of(axiom)[: 2 if isinstance(axiom, m.InverseObjectProperties) else 1]:
                yield from (
                    (_has_successor(role, inverse_names), None)
                    for role in (value if isinstance(value, frozenset) else [value])
                )
        case m.DatatypeDefinition():  # whatever uses the datatype is outside EL too
            return


def _as_axiom(sub: m.ClassExpression, sup: m.ClassExpression | None) -> m.Axiom:
    return m.SubClassOf(sub, m.ObjectComplementOf(m.THING) if sup is None else sup)


def _both(*operands: m.ClassExpression) -> m.ClassExpression:
    return m.ObjectIntersectionOf(frozenset(operands))


def _has_successor(role: Any, inverse_names: _InverseNames) -> m.ClassExpression:
    """A class that is empty only if the property is."""
    if isinstance(role, m.DataProperty):
        return m.DataSomeValuesFrom((role,), TOP_DATATYPE)
    named = role.property if isinstance(role, m.ObjectInverseOf) else role
    return m.ObjectSomeValuesFrom(inverse_names.get(named, named), m.THING)


def _trigger(sub: m.ClassExpression, sup: m.ClassExpression | None, inverse_names: _InverseNames) -> m.ClassExpression:
    """An EL class whose emptiness makes sub ⊑ sup true."""

    def wider(term: m.Term, values: list[Any]) -> m.ClassExpression:
        """An EL class that contains this one."""
        match term:
            case m.Class():
                return term
            case m.ObjectIntersectionOf():
                return _both(*values[0])
            case (
                m.ObjectMinCardinality(0)
                | m.ObjectExactCardinality(0)
                | m.DataMinCardinality(0)
                | m.DataExactCardinality(0)
            ):
                return m.THING
            case m.ObjectSomeValuesFrom(role) | m.ObjectMinCardinality(_, role) | m.ObjectExactCardinality(_, role):
                return m.ObjectSomeValuesFrom(role, values[-1]) if is_forward(role) else m.THING
            case m.ObjectHasValue(role) | m.ObjectHasSelf(role) if is_forward(role):
                return _has_successor(role, inverse_names)
            case m.DataSomeValuesFrom((role, *_)) | m.DataHasValue(role) | m.DataMinCardinality(_, role):
                return _has_successor(role, inverse_names)
        return m.THING

    def is_forward(role: m.ObjectPropertyExpression) -> bool:
        return isinstance(role, m.ObjectProperty) and role not in inverse_names

    if isinstance(sub, m.ObjectSomeValuesFrom) and not is_forward(sub.property):
        backward = isinstance(sub.property, m.ObjectInverseOf) != (
            getattr(sub.property, "property", sub.property) in inverse_names
        )
        if backward:  # ∃r⁻.C has an instance only if C ⊓ ∃r.⊤ has
            return _both(fold(sub.filler, wider), _has_successor(sub.property, inverse_names))
    match sup:
        case m.ObjectAllValuesFrom(role) | m.ObjectMaxCardinality(_, role) if is_forward(role):
            return _both(fold(sub, wider), _has_successor(role, inverse_names))
    return fold(sub, wider)
