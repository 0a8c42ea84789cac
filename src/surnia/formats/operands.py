"""What all readers do with operands: lists that are too short or have repeats, and the words for a missing one."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from surnia import model as m
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.names import kind_of, with_article
from surnia.model.table import TermTable
from surnia.model.term import SORTS, constructors

_NO_VALUES = m.DataComplementOf(TOP_DATATYPE)
WITHOUT_OPERANDS: dict[type[m.Term], m.Term] = {
    m.ObjectIntersectionOf: m.THING,
    m.ObjectUnionOf: m.NOTHING,
    m.ObjectOneOf: m.NOTHING,
    m.DataIntersectionOf: TOP_DATATYPE,
    m.DataUnionOf: _NO_VALUES,
    m.DataOneOf: _NO_VALUES,
}
# Each says something of every two operands.
PAIRWISE = [each for each in constructors(m.Axiom) if each.LEAST == 2 and each is not m.DisjointUnion]
MAY_BE_SHORT = frozenset(
    {*WITHOUT_OPERANDS, *PAIRWISE, m.DisjointUnion, m.ObjectPropertyChain, m.DatatypeRestriction, m.BuiltInAtom}
)
"""The constructors whose last argument is a list that costs no more than its axiom if it is too short."""

DROPPED = -1
AS_KEY = "an inverse-functional data property is read as a key, which holds of named individuals only"


def is_short(constructor: type[m.Term], arguments: Sequence[int]) -> bool:
    return constructor in MAY_BE_SHORT and len(arguments) < len(constructor.FIELDS) - 1 + constructor.LEAST


def plain_meaning(table: TermTable, constructor: type[m.Term], arguments: Sequence[int]) -> int:
    """The term that means the same as a constructor with too short a list; or DROPPED, if there is none."""
    if constructor in WITHOUT_OPERANDS:
        return arguments[0] if arguments else table.intern(WITHOUT_OPERANDS[constructor])
    if constructor is m.DisjointUnion:
        union, *operands = arguments
        return table.make(m.EquivalentClasses, union, *(operands or [table.intern(m.NOTHING)]))
    if constructor in (m.ObjectPropertyChain, m.DatatypeRestriction) and arguments:
        return arguments[0]
    return DROPPED


def wanted(sort: str) -> str:
    """An operand of a sort, for a message: "a class expression"."""
    words = sort if sort == "IRI" else kind_of(SORTS[sort])
    return with_article(words.replace("property path", "property expression or chain"))


def self_disjointness(table: TermTable, constructor: type[m.Term], operands: list[int]) -> list[int]:
    """An axiom for each class that DisjointClasses lists twice among others, and so makes disjoint with itself."""
    if constructor is not m.DisjointClasses or not 1 < len(set(operands)) < len(operands):
        return []
    return [table.make(constructor, first) for first, second in pairwise(sorted(operands)) if first == second]
