"""What all readers do with operands: lists that are too short or have repeats, and the words for a missing one."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from surnia import model as m
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.names import kind_of, with_article
from surnia.model.reason import Reason
from surnia.model.store import Document
from surnia.model.table import TermTable
from surnia.model.term import SORTS

_NO_VALUES = m.DataComplementOf(TOP_DATATYPE)
_WITHOUT_OPERANDS: dict[type[m.Term], m.Term] = {
    m.ObjectIntersectionOf: m.THING,
    m.ObjectUnionOf: m.NOTHING,
    m.ObjectOneOf: m.NOTHING,
    m.DataIntersectionOf: TOP_DATATYPE,
    m.DataUnionOf: _NO_VALUES,
    m.DataOneOf: _NO_VALUES,
}
# Each says something of every two operands.
_PAIRWISE = (
    m.EquivalentClasses,
    m.DisjointClasses,
    m.EquivalentObjectProperties,
    m.EquivalentDataProperties,
    m.DisjointObjectProperties,
    m.DisjointDataProperties,
    m.SameIndividual,
    m.DifferentIndividuals,
)
MAY_BE_SHORT = frozenset(
    {*_WITHOUT_OPERANDS, *_PAIRWISE, m.DisjointUnion, m.ObjectPropertyChain, m.DatatypeRestriction, m.BuiltInAtom}
)
"""The constructors whose last argument is a list that costs no more than its axiom if it is too short."""

DROPPED = -1
AS_KEY = "an inverse-functional data property is read as a key, which holds of named individuals only"


def is_short(constructor: type[m.Term], arguments: Sequence[int]) -> bool:
    return constructor in MAY_BE_SHORT and len(arguments) < len(constructor.FIELDS) - 1 + constructor.LEAST


def plain_meaning(table: TermTable, constructor: type[m.Term], arguments: Sequence[int]) -> int:
    """The term that means the same as a constructor with too short a list; or DROPPED, if there is none."""
    if constructor in _WITHOUT_OPERANDS:
        return arguments[0] if arguments else table.intern(_WITHOUT_OPERANDS[constructor])
    if constructor is m.DisjointUnion:
        union, *operands = arguments
        return table.make(m.EquivalentClasses, union, *(operands or [table.intern(m.NOTHING)]))
    if constructor in (m.ObjectPropertyChain, m.DatatypeRestriction) and arguments:
        return arguments[0]
    return DROPPED


class ShortLists:
    """The lists of one document that are too short, and what became of them."""

    def __init__(self, table: TermTable, file: str) -> None:
        self._table, self._file = table, file
        # Sets, as a reader may come to a place twice.
        self._warnings: dict[Reason, None] = {}
        self._reasons: dict[Reason, None] = {}

    def read(self, constructor: type[m.Term], arguments: Sequence[int], line: int) -> int:
        """The `plain_meaning`. If it is DROPPED, the caller drops the whole axiom."""
        term, notes = plain_meaning(self._table, constructor, arguments), self._warnings
        if arguments and constructor in _WITHOUT_OPERANDS:  # OWL 1 allowed an intersection or union of one
            return term
        if term != DROPPED:
            cause = "a list has too few members, and is given its plain meaning"
        elif constructor in _PAIRWISE:
            cause = "an axiom with one operand or none says nothing, and was dropped"
        else:
            cause, notes = "an empty list has no meaning here, so its axiom is set aside", self._reasons
        notes[Reason(cause, None, self._file, line, constructor.__name__)] = None
        return term

    def noted_in(self, document: Document) -> Document:
        return document._replace(
            reasons=(*document.reasons, *self._reasons),
            warnings=(*document.warnings, *self._warnings),
            departures=(*document.departures, *self._reasons, *self._warnings),
        )


def wanted(sort: str) -> str:
    """An operand of a sort, for a message: "a class expression"."""
    words = sort if sort == "IRI" else kind_of(SORTS[sort])
    return with_article(words.replace("property path", "property expression or chain"))


def self_disjointness(table: TermTable, constructor: type[m.Term], operands: list[int]) -> list[int]:
    """An axiom for each class that DisjointClasses lists twice among others, and so makes disjoint with itself."""
    if constructor is not m.DisjointClasses or not 1 < len(set(operands)) < len(operands):
        return []
    return [table.make(constructor, first) for first, second in pairwise(sorted(operands)) if first == second]
