"""Terminologies of definitions, and expansion by them: section 2.2.2 of the Description Logic Handbook."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter
from typing import Any, TypeGuard

from surnia import model as m
from surnia.errors import InputError
from surnia.formats.phrases import term_of
from surnia.logic.terms import rebuilt, subterms
from surnia.logic.text import Axioms, axioms_of
from surnia.model.name_index import short_name
from surnia.model.term import fold

_ABOUT_CLASSES = (
    *(m.ClassAxiom, m.HasKey, m.DLSafeRule),
    *(m.ObjectPropertyDomain, m.ObjectPropertyRange, m.DataPropertyDomain),
)


def is_definitional(tbox: Axioms) -> bool:
    """Whether every axiom about classes is a definition A ≡ C of a class name, and no name has two.

    Assertions and axioms that only relate properties are no part of a TBox, and are ignored.
    """
    terminology = _Terminology(axioms_of(tbox)[0])
    return not terminology.others and all(len(each) == 1 for each in terminology.definitions.values())


def is_acyclic(tbox: Axioms) -> bool:
    """Whether no class name uses itself, directly or not, through the axioms A ≡ C and A ⊑ C."""
    terminology = _Terminology(axioms_of(tbox)[0])
    uses = defaultdict(set, {name: _names_in(each) for name, each in terminology.definitions.items()})
    for axiom in terminology.others:
        if isinstance(axiom, m.SubClassOf) and _is_name(axiom.sub_class):
            uses[axiom.sub_class] |= _names_in([axiom.super_class])
        elif isinstance(axiom, m.DisjointUnion):
            uses[axiom.union] |= _names_in(axiom.operands)
    try:
        TopologicalSorter(uses).prepare()
    except CycleError:
        return False
    return True


def expand(term: str | m.Term, tbox: Axioms) -> Any:
    """An expression or axiom with each defined class replaced by its definition A ≡ C, until none is left.

    It means the same in every model of the TBox. Meeting a cycle, or a class with two definitions, is an InputError.
    """
    axioms, names = axioms_of(tbox)
    parsed, definitions = term_of(term, names, m.Term), _Terminology(axioms).definitions
    uses: dict[m.Class, set[m.Class]] = {}
    stack = list(_names_in([parsed]))
    while stack:
        if (name := stack.pop()) in definitions and name not in uses:
            if (count := len(definitions[name])) > 1:
                raise InputError(f"{short_name(name.iri)} has {count} definitions, so no one expansion")
            uses[name] = _names_in(definitions[name])
            stack += uses[name]
    expansions: dict[m.Term, m.Term] = {}

    def expanded(part: m.Term, values: list[Any]) -> Any:
        if isinstance(part, m.DisjointUnion) and not isinstance(values[0], m.Class):
            values[0] = part.union  # only a name can stand there
        return expansions.get(part) or rebuilt(type(part), values)

    try:
        for name in TopologicalSorter(uses).static_order():
            if name in uses:
                expansions[name] = fold(definitions[name][0], expanded)
    except CycleError as error:
        cycle = " uses ".join(short_name(each.iri) for each in reversed(error.args[1]))
        raise InputError(f"the definitions are cyclic: {cycle}") from None
    return parsed if isinstance(parsed, m.Declaration) else fold(parsed, expanded)


class _Terminology:
    """The `definitions` of each class name, and the `others` of the axioms about classes."""

    def __init__(self, axioms: Iterable[m.Axiom]) -> None:
        self.definitions: dict[m.Class, list[m.ClassExpression]] = defaultdict(list)
        self.others: list[m.Axiom] = []
        synonyms: dict[m.Class, set[m.Class]] = defaultdict(set)
        for axiom in dict.fromkeys(axioms):
            if isinstance(axiom, m.EquivalentClasses) and (names := list(filter(_is_name, axiom.operands))):
                first, *rest = sorted(names, key=str)
                self.definitions[first] += axiom.operands.difference(names, self.definitions[first])
                for name in rest:
                    synonyms[first].add(name)
                    synonyms[name].add(first)
            elif isinstance(axiom, _ABOUT_CLASSES):
                self.others.append(axiom)
        self._orient(synonyms)
        self.definitions = {name: found for name, found in self.definitions.items() if found}

    def _orient(self, synonyms: dict[m.Class, set[m.Class]]) -> None:
        """A ≡ B defines either. Each is made to point towards a name that has another definition, if there is one."""
        seen = set()
        for root in sorted(synonyms, key=lambda name: (not self.definitions[name], name.iri)):
            reached = [] if root in seen else [root]
            for name in reached:  # which grows meanwhile
                seen.add(name)
                for other in sorted(synonyms[name] - seen, key=str):
                    self.definitions[other].append(name)
                    if len(self.definitions[other]) == 1 or other not in reached:
                        reached.append(other)


def _is_name(expression: m.Term) -> TypeGuard[m.Class]:
    return isinstance(expression, m.Class) and expression not in (m.THING, m.NOTHING)


def _names_in(terms: Iterable[m.Term]) -> set[m.Class]:
    return {part for part in subterms(terms) if _is_name(part)}
