"""Finds where a DL-safe rule is broken in a finite interpretation. A key is such a rule."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Sequence
from typing import NamedTuple

from surnia.errors import UnknownAnswerError
from surnia.logic.relations import Relation
from surnia.rl.built_ins import Binding, in_order, passing
from surnia.rl.datalog import Test
from surnia.rl.literals import Literals


class Condition(NamedTuple):
    """An atom about individuals. An argument is an element, a data value, or if negative a variable."""

    extension: Container[int] | Relation | bool  # a class, a property, or whether the two are the same
    arguments: tuple[int, ...]
    has_value: bool = False  # the last argument is a data value


class Matcher:
    """Individual variables range over the `named` elements, and data variables over what the body gives them."""

    def __init__(self, named: frozenset[int], literals: Literals, canonical: Callable[[int], int]) -> None:
        self._named, self._literals, self._canonical = named, literals, canonical

    def breaches(self, body: Sequence[Condition | Test], head: Sequence[Condition | Test]) -> Iterator[Binding]:
        """The bindings that satisfy the body, and not all of the head. An empty head is never satisfied."""
        plan = self._plan([each for each in body if isinstance(each, Condition)], [*body, *head])
        bound = {argument for step in plan for argument in step.arguments}
        tests = _ordered([each for each in body if isinstance(each, Test)], bound)
        bound.update(argument for test in tests for argument in test.arguments)
        if any(argument < 0 and argument not in bound for atom in head for argument in atom.arguments):
            raise UnknownAnswerError("a rule has a data variable that nothing in its body binds")
        _ordered([each for each in head if isinstance(each, Test)], bound)
        stack: list[tuple[int, Binding]] = [(0, {})]
        while stack:
            done, binding = stack.pop()
            if done < len(plan):
                stack += ((done + 1, extended) for extended in self._extended(plan[done], binding))
            else:
                passed = passing(self._literals, tests, binding)
                yield from (each for each in passed if not (head and all(self._holds(atom, each) for atom in head)))

    def _plan(self, conditions: list[Condition], atoms: Sequence[Condition | Test]) -> list[Condition]:
        """Checks first, then steps along a property, and only then a variable that is tried at every element."""
        individuals = dict.fromkeys(
            argument
            for atom in atoms
            if isinstance(atom, Condition)
            for argument in atom.arguments[: len(atom.arguments) - atom.has_value]
            if argument < 0
        )
        plan, bound = [], set[int]()
        while conditions or not bound.issuperset(individuals):
            free = [sum(each < 0 and each not in bound for each in atom.arguments) for atom in conditions]
            ready = [at for at, count in enumerate(free) if count == 0]
            ready += [
                at for at, atom in enumerate(conditions) if free[at] == 1 and isinstance(atom.extension, Relation)
            ]
            if ready:
                plan.append(conditions.pop(ready[0]))
            else:
                plan.append(Condition(self._named, (next(each for each in individuals if each not in bound),)))
            bound.update(plan[-1].arguments)
        return plan

    def _extended(self, step: Condition, binding: Binding) -> list[Binding]:
        known = [binding.get(each, each) for each in step.arguments]
        if (variable := min(known)) >= 0:
            return [binding] if self._holds(step, binding) else []
        if not isinstance(step.extension, Relation):
            found = list(self._named)
        elif known[0] < 0:
            found = [each for each in step.extension.inverse(known[1]) if each in self._named]
        else:
            found = [each for each in step.extension(known[0]) if step.has_value or each in self._named]
        return [binding | {variable: each} for each in found]

    def _holds(self, atom: Condition | Test, binding: Binding) -> bool:
        if isinstance(atom, Test):
            return bool(passing(self._literals, [atom], binding))
        first, *rest = (binding.get(each, each) for each in atom.arguments)
        if isinstance(atom.extension, bool):
            return (first == rest[0]) == atom.extension
        if isinstance(atom.extension, Relation):
            return (self._canonical(rest[0]) if atom.has_value else rest[0]) in atom.extension(first)
        return first in atom.extension


def _ordered(tests: list[Test], bound: set[int]) -> list[Test]:
    if isinstance(ordered := in_order(tests, bound), str):
        raise UnknownAnswerError(ordered)
    return ordered
