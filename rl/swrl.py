"""DL-safe SWRL rules as Datalog: their variables stand for named individuals, and for literals."""

from __future__ import annotations

from collections import Counter
from itertools import count

from surnia import model as m
from surnia.rl.datalog import Atom, Test, variables_of
from surnia.rl.program import Program

_Parts = list[tuple[type[m.Term], list[int]]]


def translate(p: Program, _: int, groups: list[int]) -> None:
    table = p.table
    body, head = ([(table.constructor(a), table.arguments_of(a)) for a in table.arguments_of(g)] for g in groups)
    individuals, values = _arguments(body + head)
    if any(table.constructor(each) is m.Variable for each in set(individuals) & set(values)):
        return p.lose("a variable of a rule stands both for an individual and for a data value")
    numbers = count(-1, -1)
    variable = {term: next(numbers) for term in individuals + values if table.constructor(term) is not m.Literal}
    for kind, parts in body:  # equal individuals are one node
        if kind is m.SameIndividualAtom:
            old, new = (variable[each] for each in parts)
            variable = {term: new if number == old else number for term, number in variable.items()}

    atoms, tests = _body(p, body, variable)
    for term in dict.fromkeys(individuals):
        if table.constructor(term) is m.Variable:
            atoms.append(Atom(p.internal.named, variable[term]))
        else:
            atoms.append(p.premise(table.make(m.ObjectOneOf, term), variable[term]))
    atoms = atoms or [Atom(p.thing, next(numbers))]
    bound = set(variables_of(atoms))
    if tests:
        from surnia.rl.built_ins import in_order

        if isinstance(ordered := in_order(tests, bound), str):
            return p.lose(ordered)
        tests = ordered
        bound.update(argument for test in tests for argument in test.arguments)
    if not head:
        p.rule("swrl", atoms, None, tests=tests)
    for kind, parts in head:
        conclusion = _head(p, kind, parts[0], [variable.get(each, each) for each in parts])
        if conclusion is None:
            p.lose("a rule concludes a built-in or a data range")
        elif not bound.issuperset(variables_of([conclusion])):
            p.lose("a rule concludes a data value that its body does not give")
        else:
            p.rule("swrl", atoms, conclusion, tests=tests)
    return None


def _arguments(atoms: _Parts) -> tuple[list[int], list[int]]:
    """What stands for individuals, and what for data values."""
    individuals: list[int] = []
    values: list[int] = []
    for kind, parts in atoms:
        if kind is m.DataPropertyAtom:
            individuals.append(parts[1])
            values.append(parts[2])
        elif kind in (m.BuiltInAtom, m.DataRangeAtom):
            values += parts[1:]
        else:
            individuals += parts[1:] if kind in (m.ClassAtom, m.ObjectPropertyAtom) else parts
    return individuals, values


def _body(p: Program, body: _Parts, variable: dict[int, int]) -> tuple[list[Atom], list[Test]]:
    table, atoms, tests = p.table, list[Atom](), list[Test]()
    joins = Counter(parts[2] for kind, parts in body if kind is m.DataPropertyAtom)
    for kind, parts in body:
        ends = [variable.get(each, each) for each in parts]
        if kind is m.ClassAtom:
            atoms.append(p.premise(parts[0], ends[1]))
        elif kind is m.DataPropertyAtom and ends[2] >= 0:
            atoms.append(p.premise(table.make(m.DataHasValue, parts[0], parts[2]), ends[1]))
        elif kind in (m.ObjectPropertyAtom, m.DataPropertyAtom):
            atoms.append((p.by_value if joins[parts[2]] > 1 else p.link)(parts[0], ends[1], ends[2]))
        elif kind is m.DifferentIndividualsAtom:
            p.lose("a rule asks whether individuals differ, which forward chaining knows only where it is stated")
            atoms.append(Atom(p.internal.different, *ends))
        elif kind in (m.BuiltInAtom, m.DataRangeAtom):
            tests.append(Test(table.string(parts[0]) if kind is m.BuiltInAtom else parts[0], tuple(ends[1:])))
    return atoms, tests


def _head(p: Program, kind: type[m.Term], first: int, ends: list[int]) -> Atom | None:
    if kind is m.ClassAtom:
        return p.conclusion(first, ends[1])
    if kind in (m.ObjectPropertyAtom, m.DataPropertyAtom):
        return p.link(first, ends[1], ends[2])
    if kind in (m.SameIndividualAtom, m.DifferentIndividualsAtom):
        return Atom(p.internal.same if kind is m.SameIndividualAtom else p.internal.different, *ends)
    return None
