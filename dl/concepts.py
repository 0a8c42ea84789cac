"""Class expressions and data ranges in a small, simplified language.

A concept is the number of a form, or minus that number for its negation. So ⊔ is a negated ⊓, ∀r.C is ¬≥1 r.¬C, and
≤n is ¬≥n+1. Equal forms have one number, and a form's parts have lower numbers than it has.
"""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum, auto
from typing import NamedTuple

from surnia.dl.roles import Roles

TOP, BOTTOM = 1, -1


class Kind(IntEnum):
    TOP = auto()
    NAME = auto()  # a class, or a datatype or literal of which nothing is known
    RANGE = auto()  # a data range or literal that is fully understood
    NOMINAL = auto()
    SELF = auto()
    AND = auto()
    AT_LEAST = auto()


class Form(NamedTuple):
    kind: Kind
    symbol: int = 0  # the role of SELF and AT_LEAST, and otherwise a term
    parts: tuple[int, ...] = ()
    bound: int = 0


class Concepts:
    """Makes concepts, and knows which can be *detected*: recognised by Horn rules wherever they hold."""

    def __init__(self, roles: Roles) -> None:
        self._roles = roles
        self.forms = [Form(Kind.TOP), Form(Kind.TOP)]  # 0 has no negation, and is not used
        self._numbers: dict[Form, int] = {}
        self._guards = {TOP: TOP, BOTTOM: BOTTOM}  # TOP where there is no entry
        self.growing = self.forms, self._numbers, self._guards

    def leaf(self, kind: Kind, symbol: int) -> int:
        return self._number(Form(kind, symbol))

    def all_of(self, concepts: Iterable[int]) -> int:
        parts = set(concepts) - {TOP}
        if BOTTOM in parts or any(-part in parts for part in parts):
            return BOTTOM
        return self._number(Form(Kind.AND, 0, tuple(sorted(parts)))) if len(parts) > 1 else next(iter(parts), TOP)

    def any_of(self, concepts: Iterable[int]) -> int:
        return -self.all_of(-concept for concept in concepts)

    def at_least(self, bound: int, role: int, filler: int) -> int:
        if bound == 0 or (bound == 1 and filler == TOP and role in self._roles.universal):
            return TOP
        if filler == BOTTOM or not (role in self._roles.possible or role in self._roles.data):
            return BOTTOM
        return self._number(Form(Kind.AT_LEAST, role, (filler,), bound))

    def some(self, role: int, filler: int) -> int:
        return self.at_least(1, role, filler)

    def guard(self, concept: int) -> int:
        """A detectable concept that this one implies; itself if it is detectable."""
        return self._guards.get(concept, TOP)

    def is_detectable(self, concept: int) -> bool:
        return self._guards.get(concept) == concept

    def _number(self, form: Form) -> int:
        if form not in self._numbers:
            number = self._numbers[form] = len(self.forms)
            self.forms.append(form)
            self._find_guards(number, form)
        return self._numbers[form]

    def _find_guards(self, number: int, form: Form) -> None:
        guards = self._guards
        if form.kind is Kind.AND:
            guards[number] = self.all_of(map(self.guard, form.parts))
            guards[-number] = self.any_of([self.guard(-part) for part in form.parts])
        elif form.kind is Kind.AT_LEAST and form.symbol in self._roles.data:
            guards[number] = number if form.bound == 1 else self.some(form.symbol, TOP)
        elif form.kind is Kind.AT_LEAST:
            guards[number] = self.some(form.symbol, self.guard(form.parts[0]))
        elif form.kind is not Kind.RANGE:
            guards[number] = number
