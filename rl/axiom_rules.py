"""The rules for each kind of axiom, by their names in tables 4 to 9 of "OWL 2 Profiles"."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import combinations, pairwise

from surnia import model as m
from surnia.datatypes.datatype_map import ANY_LITERAL, DATATYPE_SPACE
from surnia.model.arrays import Ids
from surnia.rl import class_rules, swrl
from surnia.rl.datalog import Atom, X, Y, Z
from surnia.rl.program import AXIOM, CONCLUSION, PREMISE, Program


def translate(p: Program, axioms: Ids) -> None:
    """Bare logical axioms. Assertions add only the rules for their expressions; `facts` makes their rows."""
    translators = {AXIOM: translate_axiom, PREMISE: class_rules.recognise, CONCLUSION: class_rules.draw_on}
    for side, term in p.parts(axioms):
        translators[side](p, term)


def translate_axiom(p: Program, axiom: int) -> None:
    kind, parts = p.table.constructor(axiom), p.table.arguments_of(axiom)
    if kind in _RULES:
        p.rule(*_RULES[kind](p, *parts))
    elif kind in _FAMILIES:
        _FAMILIES[kind](p, axiom, parts)


def _same(p: Program) -> Atom:
    return Atom(p.internal.same, Y, Y)


def _outside(p: Program, role: int, data_range: int) -> list[Atom]:
    return p.within(role, p.table.make(m.DataComplementOf, data_range), Y)


# An axiom's arguments give the name, the body, the head (None is a clash), and what must be unique.
_RULES: dict[type[m.Term], Callable[..., tuple[str, list[Atom], Atom | None, tuple[int, ...]]]] = {
    m.SubClassOf: lambda p, c, d: ("cax-sco", [p.premise(c, X)], p.conclusion(d, X), ()),
    m.ObjectPropertyDomain: lambda p, r, c: ("prp-dom", [p.link(r, X, Y)], p.conclusion(c, X), ()),
    m.DataPropertyDomain: lambda p, r, c: ("prp-dom", [Atom(r, X, Y)], p.conclusion(c, X), ()),
    m.ObjectPropertyRange: lambda p, r, c: ("prp-rng", [p.link(r, X, Y)], p.conclusion(c, Y), ()),
    m.DataPropertyRange: lambda p, r, d: ("dt-not-type", [Atom(r, X, Y), *_outside(p, r, d)], None, ()),
    m.FunctionalObjectProperty: lambda p, r: ("prp-fp", [p.link(r, X, Y)], _same(p), (Y, X)),
    m.FunctionalDataProperty: lambda p, r: ("prp-fp", [p.by_value(r, X, Y, counted=True)], None, (Y, X)),
    m.InverseFunctionalObjectProperty: lambda p, r: ("prp-ifp", [p.link(r, Y, X)], _same(p), (Y, X)),
    m.ReflexiveObjectProperty: lambda p, r: ("prp-reflexive", [Atom(p.thing, X)], p.link(r, X, X), ()),
    m.IrreflexiveObjectProperty: lambda p, r: ("prp-irp", [p.link(r, X, X)], None, ()),
    m.SymmetricObjectProperty: lambda p, r: ("prp-symp", [p.link(r, X, Y)], p.link(r, Y, X), ()),
    m.AsymmetricObjectProperty: lambda p, r: ("prp-asyp", [p.link(r, X, Y), p.link(r, Y, X)], None, ()),
    m.SubDataPropertyOf: lambda p, r, s: ("prp-spo1", [Atom(r, X, Y)], Atom(s, X, Y), ()),
}


def _cycle(operands: list[int]) -> Iterable[tuple[int, int]]:
    return pairwise(operands + operands[:1]) if len(operands) > 1 else ()


def _pairs(operands: list[int]) -> Iterable[tuple[int, int]]:
    """A sole operand stands for itself twice."""
    return combinations(operands * 2 if len(operands) == 1 else operands, 2)


def _equivalent_classes(p: Program, _: int, operands: list[int]) -> None:
    for c, d in _cycle(operands):
        p.rule("cax-eqc", [p.premise(c, X)], p.conclusion(d, X))


def _disjoint_classes(p: Program, axiom: int, operands: list[int]) -> None:
    if len(operands) <= 2:
        p.rule("cax-dw", [p.premise(c, X) for c in operands], None)
        return
    which = p.predicate("which of", axiom)  # so that the rules are not quadratic in number
    p.shown_as[which] = (m.ClassAssertion, axiom)
    for c in operands:
        p.rule("cax-adc", [p.premise(c, X)], Atom(which, X, c))
    p.rule("cax-adc", [Atom(which, X, Y)], None, (Y, X))


def _disjoint_union(p: Program, axiom: int, parts: list[int]) -> None:
    _equivalent_classes(p, axiom, [parts[0], p.table.make(m.ObjectUnionOf, *parts[1:])])
    _disjoint_classes(p, axiom, parts[1:])


def _subproperty(p: Program, axiom: int, parts: list[int]) -> None:
    sub, sup = parts
    if p.table.constructor(sub) is not m.ObjectPropertyChain:
        return p.rule("prp-spo1", [p.link(sub, X, Y)], p.link(sup, X, Y))
    first, *rest = steps = p.table.arguments_of(sub)
    if steps == [sup, sup]:
        return _transitive(p, axiom, [sup])
    for position, step in enumerate(rest, 1):  # two steps at a time, so that all chains have the same few shapes
        reached = sup if position == len(rest) else p.predicate(f"{position} steps of", axiom)
        p.rule("prp-spo2", [p.link(first, X, Y), p.link(step, Y, Z)], p.link(reached, X, Z))
        first = reached
    return None


def _transitive(p: Program, _: int, parts: list[int]) -> None:
    """prp-trp, which `transitivity` evaluates."""
    p.transitive.add(p.link(parts[0], X, Y).predicate)


def _equivalent_properties(p: Program, _: int, operands: list[int]) -> None:
    for r, s in _cycle(operands):
        p.rule("prp-eqp", [p.link(r, X, Y)], p.link(s, X, Y))


def _inverse_properties(p: Program, _: int, parts: list[int]) -> None:
    r, s = parts
    p.rule("prp-inv1", [p.link(r, X, Y)], p.link(s, Y, X))
    p.rule("prp-inv2", [p.link(s, X, Y)], p.link(r, Y, X))


def _disjoint_properties(p: Program, axiom: int, operands: list[int]) -> None:
    link = p.by_value if p.table.constructor(axiom) is m.DisjointDataProperties else p.link
    for r, s in _pairs(operands):
        p.rule("prp-adp" if len(operands) > 2 else "prp-pdw", [link(r, X, Y), link(s, X, Y)], None)


def _key(p: Program, _: int, parts: list[int]) -> None:
    objects, data = map(p.table.arguments_of, parts[1:])
    values = [Z - position for position in range(len(objects) + len(data))]
    body = [p.premise(parts[0], Y), Atom(p.internal.named, Y)]
    for role, value in zip(objects, values, strict=False):
        body += [p.link(role, Y, value), Atom(p.internal.named, value)]
    body += [p.by_value(role, Y, value) for role, value in zip(data, values[len(objects) :], strict=True)]
    p.rule("prp-key", body, _same(p), (Y, *values))


def _negative_assertion(p: Program, axiom: int, parts: list[int]) -> None:
    kind = p.table.constructor(axiom)
    role, source, target = p.link(parts[0], p.node(parts[1]), p.node(parts[2]))
    assert target is not None
    denied = p.predicate("not", role)
    p.seeds.append((denied, source, target))
    if denied not in p.shown_as or role in map(p.table.intern, (m.TOP_OBJECT_PROPERTY, m.TOP_DATA_PROPERTY)):
        p.shown_as[denied] = (kind, role)
        name, link = ("prp-npa1", p.link) if kind is m.NegativeObjectPropertyAssertion else ("prp-npa2", p.by_value)
        p.rule(name, [link(denied, X, Y), link(role, X, Y)], None)


def _class_assertion(p: Program, _: int, parts: list[int]) -> None:
    p.conclusion(parts[0], X)


def _definition(p: Program, _: int, parts: list[int]) -> None:
    datatype, data_range = parts
    if (iri := p.table.string(datatype)) in DATATYPE_SPACE or iri == ANY_LITERAL or datatype in p.definitions:
        p.lose("a datatype is defined a second time")
    else:
        p.definitions[datatype] = data_range


_FAMILIES: dict[type[m.Term], Callable[[Program, int, list[int]], None]] = {
    m.EquivalentClasses: _equivalent_classes,
    m.DisjointClasses: _disjoint_classes,
    m.DisjointUnion: _disjoint_union,
    m.SubObjectPropertyOf: _subproperty,
    m.TransitiveObjectProperty: _transitive,
    m.EquivalentObjectProperties: _equivalent_properties,
    m.EquivalentDataProperties: _equivalent_properties,
    m.InverseObjectProperties: _inverse_properties,
    m.DisjointObjectProperties: _disjoint_properties,
    m.DisjointDataProperties: _disjoint_properties,
    m.HasKey: _key,
    m.NegativeObjectPropertyAssertion: _negative_assertion,
    m.NegativeDataPropertyAssertion: _negative_assertion,
    m.ClassAssertion: _class_assertion,
    m.DatatypeDefinition: _definition,
    m.DLSafeRule: swrl.translate,
}
