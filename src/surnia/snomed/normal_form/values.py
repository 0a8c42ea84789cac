"""Concrete values as RF2 spells them: #2.5, "text", true."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np

from surnia import model as m
from surnia.datatypes.spelling import spelled
from surnia.datatypes.values import NotUnderstoodError, is_decimal, literal_value
from surnia.model.arrays import Numbers
from surnia.model.vocabulary import XSD

_NUMERAL = re.compile(r"-?[0-9]+(\.[0-9]+)?")


def spelling_of(literal: m.Literal) -> str | None:
    """None if a row cannot hold it. A numeral keeps its trailing zeros."""
    try:
        value = literal_value(literal.lexical_form, literal.datatype.iri, literal.language)
        if value.space == "real" and is_decimal(value.key):
            return "#" + (literal.lexical_form if _NUMERAL.fullmatch(literal.lexical_form) else spelled(value)[0])
    except (NotUnderstoodError, OverflowError):
        return None
    if value.space == "string":
        text, language = value.key
        return None if language or re.search("[\t\r\n]", text) else f'"{text}"'
    return spelled(value)[0] if value.space == "boolean" else None


class ConcreteValues:
    """Gives each spelling a negative number, as the target of a row."""

    def __init__(self) -> None:
        self._targets: dict[str, int] = {}
        self._by_value: dict[object, int] = {}
        self._first_equal: list[int] = []

    @property
    def spellings(self) -> list[str]:
        """That of the target t is at position ~t."""
        return list(self._targets)

    def targets(self, spellings: Iterable[str]) -> Numbers:
        return np.fromiter(map(self._target, spellings), dtype=np.int64)

    def by_value(self, targets: Numbers) -> Numbers:
        """The same, but with one number for all spellings of a value, such as #1 and #1.0."""
        targets, are_concrete = targets.copy(), targets < 0
        targets[are_concrete] = np.array(self._first_equal, dtype=np.int64)[~targets[are_concrete]]
        return targets

    def _target(self, spelling: str) -> int:
        if spelling not in self._targets:
            self._targets[spelling] = target = ~len(self._targets)
            self._first_equal.append(self._by_value.setdefault(_value(spelling), target))
        return self._targets[spelling]


def _value(spelling: str) -> object:
    try:
        return literal_value(spelling[1:], XSD + "decimal") if spelling.startswith("#") else spelling
    except NotUnderstoodError:
        return spelling
