"""The rules for class expressions: table 6 of "OWL 2 Profiles", and the few other expressions that are rules too."""

from __future__ import annotations

from surnia import model as m
from surnia.model.probes import internal
from surnia.rl.datalog import Atom, X, Y
from surnia.rl.program import Program

_AT_LEAST = (m.ObjectMinCardinality, m.DataMinCardinality)
_AT_MOST = (m.ObjectMaxCardinality, m.DataMaxCardinality)
_EXACTLY = (m.ObjectExactCardinality, m.DataExactCardinality)
_SOME = (m.ObjectSomeValuesFrom, m.DataSomeValuesFrom)
_ALL = (m.ObjectAllValuesFrom, m.DataAllValuesFrom)
_SEVERAL = "a restriction on several data properties is outside OWL 2"


def recognise(p: Program, expression: int) -> None:
    """The rules that derive E(x)."""
    table = p.table
    kind, parts, head = table.constructor(expression), table.arguments_of(expression), Atom(expression, X)
    if kind is m.ObjectIntersectionOf:
        p.rule("cls-int1", [p.premise(operand, X) for operand in parts], head)
    elif kind is m.ObjectUnionOf:
        for operand in parts:
            p.rule("cls-uni", [p.premise(operand, X)], head)
    elif kind is m.ObjectOneOf:  # cls-oo
        p.seeds += [(expression, node, node) for node in map(p.node, parts)]
    elif kind in (m.ObjectHasValue, m.DataHasValue):
        value = table.make(m.ObjectOneOf if kind is m.ObjectHasValue else m.DataOneOf, parts[1])
        p.rule("cls-hv2", successor(p, parts[0], value), head)
    elif kind is m.ObjectHasSelf:
        p.rule("cls-self2", [p.link(parts[0], X, X)], head)
    elif kind in _AT_LEAST and _bound(p, parts) == 0:
        p.rule("cls-thing", [Atom(p.thing, X)], head)
    elif kind in _SOME and len(parts) > 2:
        p.lose(_SEVERAL)
    elif kind in _SOME or (kind in _AT_LEAST and _bound(p, parts) == 1):
        p.rule("cls-svf2" if parts[-1] == p.thing else "cls-svf1", successor(p, *parts[-2:]), head)
    else:
        what = "a universal restriction" if kind in _ALL else "a cardinality restriction"
        p.lose(f"{'a complement' if kind is m.ObjectComplementOf else what} as a premise is outside OWL 2 RL")


def draw_on(p: Program, expression: int) -> None:
    """The rules that follow from E(x)."""
    table = p.table
    kind, parts, given = table.constructor(expression), table.arguments_of(expression), Atom(expression, X)
    if kind is m.ObjectIntersectionOf or (kind is m.ObjectUnionOf and (len(parts) == 1 or p.relaxed)):
        for operand in parts:
            p.rule("cls-int2", [given], p.conclusion(operand, X))
    elif kind is m.ObjectComplementOf:
        p.rule("cls-com", [given, p.premise(parts[0], X)], None)
    elif kind in (m.ObjectHasValue, m.DataHasValue):
        p.rule("cls-hv1", [given], p.link(parts[0], X, p.node(parts[1])))
    elif kind is m.ObjectHasSelf:
        p.rule("cls-self1", [given], p.link(parts[0], X, X))
    elif kind is m.ObjectOneOf and len(parts) == 1:
        p.rule("cls-one", [given], Atom(p.internal.same, X, p.node(parts[0])))
    elif kind in (m.ObjectUnionOf, m.ObjectOneOf):
        p.lose(f"{'a union' if kind is m.ObjectUnionOf else 'an enumeration'} as a conclusion is outside OWL 2 RL")
    elif kind in _SOME + _ALL and len(parts) > 2:
        p.lose(_SEVERAL)
    elif kind is m.ObjectAllValuesFrom:
        p.rule("cls-avf", [given, p.link(parts[0], X, Y)], p.conclusion(parts[1], Y))
    elif kind is m.DataAllValuesFrom:
        p.rule("dt-not-type", [given, *successor(p, parts[0], table.make(m.DataComplementOf, parts[1]))], None)
    elif kind in _SOME:
        _at_least(p, given, 1, *parts)
    else:
        if kind in _AT_LEAST + _EXACTLY:
            _at_least(p, given, _bound(p, parts), *parts[1:])
        if kind in _AT_MOST + _EXACTLY:
            at_most(p, given, _bound(p, parts), *parts[1:])


def _bound(p: Program, parts: list[int]) -> int:
    """0, 1, or 2 for any more."""
    return {"0": 0, "1": 1}.get(p.table.string(parts[0]), 2)


def _is_data(p: Program, role: int) -> bool:
    return p.table.constructor(role) is m.DataProperty


def successor(p: Program, role: int, filler: int) -> list[Atom]:
    return [p.link(role, X, Y), *(p.within(role, filler, Y) if _is_data(p, role) else [p.premise(filler, Y)])]


def at_most(p: Program, given: Atom, bound: int, role: int, filler: int) -> None:
    if bound > 1:
        return p.lose("a maximum cardinality above 1 is outside OWL 2 RL")
    body, qualified = [given, *successor(p, role, filler)], filler not in (p.thing, p.any_literal)
    if bound == 0:
        return p.rule("cls-maxqc1" if qualified else "cls-maxc1", body, None)
    name = "cls-maxqc3" if qualified else "cls-maxc2"
    if not _is_data(p, role):
        return p.rule(name, body, Atom(p.internal.same, Y, Y), (Y, X))
    view = p.by_value(role, X, Y, counted=True)
    return p.rule(name, [given, view, *p.within(view.predicate, filler, Y)], None, (Y, X))


def _at_least(p: Program, given: Atom, bound: int, role: int, filler: int) -> None:
    table = p.table
    if bound == 0:
        return None
    if bound == 1 and table.constructor(filler) in (m.ObjectOneOf, m.DataOneOf):
        only, *others = table.arguments_of(filler)
        if not others:
            return p.rule("cls-hv1", [given], p.link(role, X, p.node(only)))
    if not p.relaxed:
        return p.lose("an existential restriction as a conclusion is outside OWL 2 RL")
    data = _is_data(p, role)
    witness = p.internal.some_value if data else table.named(m.AnonymousIndividual, internal(f"in {given.predicate}"))
    p.gives_model &= bound == 1 and not data
    p.rule("witness", [given], p.link(role, X, witness))
    if not data:
        p.rule("witness", [given], Atom(p.internal.implied, witness))
        p.rule("witness", [given], p.conclusion(filler, witness))
    return None
