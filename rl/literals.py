"""Literals by value (dt-eq and dt-diff), and whether they are in data ranges (dt-type2 and dt-not-type).

Facts keep their literals as spelled. Only those that a rule compares or tests get a value, each once.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from surnia import model as m
from surnia.datatypes.datatype_map import DATATYPE_SPACE
from surnia.datatypes.lexical import SURELY_VALID
from surnia.datatypes.ranges import Ranges
from surnia.datatypes.values import IllTypedError, Value, value_of
from surnia.formats.templating import by_kind
from surnia.model.arrays import Ids, Mask, ids, stacked, where
from surnia.model.expressions import STRING
from surnia.model.reason import Reason
from surnia.model.table import TermTable
from surnia.rl.facts import unary


class Literals(Ranges):
    def __init__(self, table: TermTable, definitions: Mapping[int, int]) -> None:
        super().__init__(table, definitions)
        self._string = table.intern(STRING)
        self._firsts: dict[Value, int] = {}
        self._causes: dict[tuple[str, int], None] = {}

    def reasons(self) -> list[Reason]:
        return [Reason(cause, detail=str(self.table.term(term))) for cause, term in self._causes]

    def add_reason(self, cause: str, term: int) -> None:
        self._causes[cause, term] = None

    def forget_reasons(self) -> Ids:
        """Returns the terms that they were about."""
        causes, self._causes = self._causes, {}
        return ids([term for _, term in causes])

    def forget_values(self, literals: Ids) -> None:
        """They stand for their values no more."""
        for value in filter(None, map(self.value, literals.tolist())):
            self._firsts.pop(value, None)

    @contextmanager
    def tentatively(self) -> Iterator[None]:
        """The reasons and the first spellings that are met in the block are forgotten after it."""
        causes, known = self._causes.copy(), len(self._firsts)
        try:
            yield
        finally:
            self._causes = causes
            while len(self._firsts) > known:
                self._firsts.popitem()

    def interned(self, text: str, datatype: str) -> int:
        return self.table.literal(text, self.table.named(m.Datatype, datatype), "")

    def known_value(self, literal: int) -> Value | None:
        """Its value, where an answer depends on it."""
        if (value := self.value(literal)) is None:
            known = self.table.string(self.table.arguments_of(literal)[1]) in DATATYPE_SPACE
            self.add_reason(
                "a literal is not valid for its datatype" if known else "a literal has an unknown datatype", literal
            )
        return value

    def check(self, literals: Ids) -> None:
        """An ill-typed literal is a reason wherever it stands."""
        literals = literals[~self._are_strings(literals)]
        for kind, chosen in by_kind(self.table, literals):
            if kind in DATATYPE_SPACE:
                surely = re.compile(SURELY_VALID.get(kind, "(?!)")).fullmatch
                for literal, text in zip(literals[chosen].tolist(), self.table.strings(literals[chosen]), strict=True):
                    if not surely(text):
                        self.known_value(literal)

    def canonical(self, literals: Ids) -> tuple[Ids, Mask]:
        """For each literal, the one that stands for its value; and whether that value is unknown."""
        found, opaque = literals.copy(), np.zeros(len(literals), dtype=np.bool_)
        for at in np.flatnonzero(~self._are_strings(literals)).tolist():
            if (value := self.value(literal := literals.item(at))) is None:
                opaque[at] = True
            elif (text := _plain_text(value)) is not None:
                found[at] = self.table.literal(text, self._string, "")
            else:
                found[at] = self._firsts.setdefault(value, literal)
        return found, opaque

    def equal_to(self, literals: Ids, lexical: str, kind: str) -> Mask:
        """Which have the value of a literal that need not be in the table. Its kind is as in `by_kind`."""
        table, strings = self.table, self._are_strings(literals)
        try:
            value = value_of(lexical, kind, kind[1:] if kind.startswith("@") else "")
        except IllTypedError:
            value = None
        found, texts = np.zeros(len(literals), dtype=np.bool_), table.argument(literals, 0)
        if value is None:  # then only its spelling is known to have it
            alike = where(texts == table.find_text(lexical))
            for its_kind, chosen in by_kind(table, literals[alike]):
                found[alike[chosen]] = its_kind == kind
            return found
        if (text := _plain_text(value)) is not None:
            found[strings] = texts[strings] == table.find_text(text)
        found[~strings] = [self.value(each) == value for each in literals[~strings].tolist()]
        return found

    def memberships(self, literals: Ids, ranges: Iterable[int]) -> Ids:
        """A row for each literal and each of the ranges that it is in."""
        table, found, listing = self.table, list[Ids](), defaultdict[Value | None, list[int]](list)
        strings = self._are_strings(literals)
        for data_range in ranges:
            listed = table.arguments_of(data_range) if table.constructor(data_range) is m.DataOneOf else []
            if listed and all(map(self.value, listed)):  # there may be thousands, so they are looked up
                for member in listed:
                    listing[self.value(member)].append(data_range)
                continue
            asked = literals
            if strings.any() and self.treats_strings_alike(data_range):
                asked = literals[~strings]
                if self.contains(data_range, table.literal("", self._string, "")):
                    found.append(unary(data_range, literals[strings]))
            found.append(unary(data_range, ids([each for each in asked.tolist() if self.contains(data_range, each)])))
        if listing:
            pairs = [(r, each, each) for each in literals.tolist() for r in listing.get(self.known_value(each), ())]
            found.append(ids(pairs).reshape(-1, 3))
        return stacked(*found)

    def contains(self, data_range: int, literal: int) -> bool:
        """False where it is unknown, which then becomes a reason."""
        if (verdict := self.verdict(data_range, literal)) is None and self.known_value(literal) is not None:
            while self.table.constructor(data_range) is m.DataComplementOf:
                (data_range,) = self.table.arguments_of(data_range)
            self.add_reason("a data range has an unknown datatype, facet or value", data_range)
        return bool(verdict)

    def _are_strings(self, literals: Ids) -> Mask:
        return np.equal(self.table.argument(literals, 1), self._string)


def _plain_text(value: Value) -> str | None:
    """That of a string without a language."""
    return value.key[0] if value.space == "string" and not value.key[1] else None
