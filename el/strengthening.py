"""Stands in for axioms outside EL with EL axioms that say where they cannot matter.

What EL can express of such an axiom is kept: each branch of a union on the left, each conjunct on the right, a negation
as disjointness. For the rest, whatever could trigger it is declared empty. The result implies the axiom, and only ever
adds ⊥ to what follows from the kept part. So a class that stays satisfiable has exactly its true subsumers.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any

from surnia import model as m
from surnia.el.fragment import Fragment
from surnia.model.arrays import Ids, ids, joined, mask_of
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.table import TermTable
from surnia.model.term import fold, values_of

_MOST_INCLUSIONS = 100_000


def strengthened(table: TermTable, fragment: Fragment) -> Ids:
    """The fragment's axioms, and the stand-ins for those that it sets aside. Datatype definitions must be proper."""
    inverse_names, definitions = _inverse_names(table, joined(fragment.axioms, fragment.set_aside))
    has_inverse_name = table.containing(mask_of([table.intern(name) for name in inverse_names], len(table)))
    others = joined(fragment.set_aside, fragment.axioms[has_inverse_name[fragment.axioms]])
    axioms = [axiom for axiom in table.terms(others.tolist()) if axiom not in definitions]
    inclusions = [inclusion for axiom in axioms for inclusion in _split(axiom, inverse_names)]
    exact = ids([table.intern(_as_axiom(sub, sup)) for sub, sup in inclusions])
    usable = fragment.covered(exact) & ~table.containing(mask_of(has_inverse_name.nonzero()[0], len(table)))[exact]
    empty = [_trigger(sub, sup, inverse_names) for (sub, sup), ok in zip(inclusions, usable, strict=True) if not ok]
    stand_ins = [table.intern(m.SubClassOf(each, m.NOTHING)) for each in empty]
    return joined(fragment.axioms[~has_inverse_name[fragment.axioms]], exact[usable], stand_ins)


_InverseNames = dict[m.ObjectPropertyExpression, m.ObjectProperty]
_Inclusion = tuple[m.ClassExpression, m.ClassExpression | None]  # None stands for something that EL cannot say


def _inverse_names(table: TermTable, axioms: Ids) -> tuple[_InverseNames, set[m.Axiom]]:
    """The properties that are mere names for the inverses of others, and the axioms that say so.

    A model can leave such a name out and fill it in afterwards, so its definition need not make anything empty.
    """
    pairs = table.only(axioms, m.InverseObjectProperties)
    inverse_names: _InverseNames = {}
    definitions: set[m.Axiom] = set()
    if not len(pairs):
        return inverse_names, definitions
    about_roles = axioms[~table.are(axioms, m.SubClassOf, m.EquivalentClasses, m.DisjointClasses)]
    stated = Counter(part for axiom in table.terms(about_roles.tolist()) for part in fold(axiom, _properties))
    for axiom in table.terms(pairs.tolist()):
        named = [role for role in (axiom.first, axiom.second) if isinstance(role, m.ObjectProperty)]
        free = [
            role
            for role in named
            if stated[role] == 1 and role not in (m.TOP_OBJECT_PROPERTY, m.BOTTOM_OBJECT_PROPERTY)
        ]
        if len(set(named)) == 2 and free:
            name = min(free, key=lambda role: int((table.arguments == table.intern(role)).sum()))
            inverse_names[name] = named[name == named[0]]
            definitions.add(axiom)
    return inverse_names, definitions


def _properties(term: m.Term, values: list[Any]) -> set[m.Term]:
    inner = [
        each for value in values for each in (value if isinstance(value, list) else [value]) if isinstance(each, set)
    ]
    return {term} if isinstance(term, m.ObjectProperty) else set().union(*inner)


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
            listed = list(operands)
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
