"""The forms of RDF terms: a kind, and a template with typed holes. Forms tell which terms can be equal."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from surnia.monitoring.polling import poll
from surnia.sql import scalars as sql
from surnia.sql.constants import IRI

WHOLE = ("", "")

_UNSAFE = re.compile(r"[^A-Za-z0-9._~\-\u00a0-\U0010ffff]")
_MOST_CONSTANTS = 16
# What a hole of each type can hold. Those of other types hold anything that escaping leaves.
_SPELLINGS = {sql.INTEGER: "0|-?[1-9][0-9]{0,37}", sql.DATE: r"[0-9]{4}-[0-9]{2}-[0-9]{2}", sql.BOOLEAN: "true|false"}
_ALPHABETS = {sql.INTEGER: "-0123456789", sql.DATE: "-0123456789", sql.BOOLEAN: "truefals"}


class Form(NamedTuple):
    """`texts` stand around the holes. In an IRI, what fills a hole is percent-encoded, unless it is the whole."""

    kind: str
    texts: tuple[str, ...]
    types: tuple[str, ...]
    lead: str = ""  # what a whole text is known to begin with

    @property
    def escaped(self) -> bool:
        return self.kind == IRI and self.texts != WHOLE

    @property
    def prefix(self) -> str:
        return self.lead or self.texts[0]

    def admits(self, hole: int, character: str) -> bool:
        if self.types[hole] in _ALPHABETS:
            return character in _ALPHABETS[self.types[hole]]
        return not self.escaped or character == "%" or not _UNSAFE.match(character)


def shared_prefix(texts: Sequence[str]) -> str:
    least, greatest = min(texts, default=""), max(texts, default="")
    return least[: next((at for at, (a, b) in enumerate(zip(least, greatest, strict=False)) if a != b), len(least))]


def iri_safe(value: str) -> str:
    """Section 7.3 of R2RML."""
    return _UNSAFE.sub(lambda match: "".join(f"%{byte:02X}" for byte in match[0].encode()), value)


@lru_cache(maxsize=4096)
def is_injective(form: Form) -> bool:
    """Whether a text tells the values: all holes but one can be read off from the left or from the right."""

    def ends(hole: int, separator: str, from_left: bool) -> bool:
        if form.types[hole] == sql.DATE or (from_left and form.types[hole] == sql.INTEGER and separator[:1] == "-"):
            return True
        return any(not form.admits(hole, character) for character in separator)

    first, last = 0, len(form.types) - 1
    while first < last and ends(first, form.texts[first + 1], True):
        first += 1
    while first < last and ends(last, form.texts[last], False):
        last -= 1
    return first >= last


def can_split(form: Form) -> bool:
    """Whether `split` knows how the values of each hole are spelled."""
    return all(each == sql.TEXT or each in _SPELLINGS for each in form.types)


def split(form: Form, text: str) -> tuple[str | int | bool, ...] | None:
    """The values that give a text, or None if there are none."""
    if not (match := _pattern(form).fullmatch(text)):
        return None
    values: list[str | int | bool] = []
    for sql_type, piece in zip(form.types, match.groups(), strict=True):
        value = piece
        if form.escaped and "%" in piece:
            from urllib.parse import unquote

            if iri_safe(value := unquote(piece)) != piece:
                return None
        if sql_type == sql.DATE and not is_date(value):
            return None
        values.append(int(value) if sql_type == sql.INTEGER else value == "true" if sql_type == sql.BOOLEAN else value)
    return tuple(values)


def is_date(text: str) -> bool:
    from datetime import date

    try:
        return date.fromisoformat(text).isoformat() == text
    except ValueError:
        return False


@lru_cache(maxsize=4096)
def _pattern(form: Form) -> re.Pattern[str]:
    free = r"[^\x00-\x24\x26-\x2c/:-@\[-^`{-}\x7f-\x9f]*" if form.escaped else re.escape(form.lead) + ".*"
    holes = [f"({_SPELLINGS.get(each, free)})" for each in form.types]
    pattern = "".join(re.escape(text) + hole for text, hole in zip(form.texts, [*holes, ""], strict=True))
    return re.compile(pattern, re.S)


@lru_cache(maxsize=1 << 16)
def overlap(left: Form, right: Form) -> bool:
    """Whether the forms may give the same term. It errs towards yes."""
    if left.kind != right.kind or not (left.prefix.startswith(right.prefix) or right.prefix.startswith(left.prefix)):
        return False
    if not left.types or not right.types:
        constant, other = (right, left) if left.types else (left, right)
        return split(other, constant.texts[0]) is not None
    if left.texts == right.texts or WHOLE in (left.texts, right.texts):
        return True
    # Run both templates side by side, as automata. A step is a character, or the number of a hole.
    first, second = ([step for n, text in enumerate(form.texts) for step in (*text, n)][:-1] for form in (left, right))
    seen, stack = set(), [(0, 0)]
    while stack:
        if (state := stack.pop()) in seen:
            continue
        seen.add(state)
        i, j = state
        this, that = first[i] if i < len(first) else None, second[j] if j < len(second) else None
        if isinstance(this, int):
            stack += [(i + 1, j), (i, j + 1)] if isinstance(that, str) and left.admits(this, that) else [(i + 1, j)]
        if isinstance(that, int):
            stack += [(i, j + 1), (i + 1, j)] if isinstance(this, str) and right.admits(that, this) else [(i, j + 1)]
        if isinstance(this, str) and this == that:
            stack.append((i + 1, j + 1))
    return (len(first), len(second)) in seen


def common(left: Form, right: Form) -> Form:
    """An injective form that holds the terms of both."""
    lead = shared_prefix([left.prefix, right.prefix])
    if left.texts == right.texts:
        types = tuple(a if a == b else sql.TEXT for a, b in zip(left.types, right.types, strict=True))
        if is_injective(form := Form(left.kind, left.texts, types, lead if left.texts == WHOLE else "")):
            return form
    for constant, other in ((left, right), (right, left)):
        if not constant.types and can_split(other) and overlap(constant, other):
            return other
    return Form(left.kind, WHOLE, (sql.TEXT,), lead)


def disjoint_forms(forms: Iterable[Form]) -> dict[Form, Form]:
    """For each form, one that holds its terms; chosen so that no term has two."""
    given = list(dict.fromkeys(forms))
    constants = [form for form in given if not form.types]
    groups: dict[Form, list[Form]] = {}

    def add(form: Form, members: list[Form]) -> None:
        while other := next((each for each in groups if _must_merge(each, form)), None):
            members, form = groups.pop(other) + members, common(form, other)
        groups[form] = members

    for form in given:
        if form.types:
            add(form, [form])
    loose = [each for each in constants if not any(overlap(each, form) for form in groups)]
    if len(loose) > _MOST_CONSTANTS:
        add(Form(IRI, WHOLE, (sql.TEXT,), shared_prefix([each.texts[0] for each in loose])), loose)
        constants = list(set(constants) - set(loose))
    for form in sorted(constants):
        add(form, [form])
    return {member: form for form, members in groups.items() for member in members}


def _must_merge(left: Form, right: Form) -> bool:
    poll()
    return overlap(left, right) or (left.kind == right.kind and left.texts == right.texts)
