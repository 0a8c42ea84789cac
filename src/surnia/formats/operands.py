"""What all readers do with operands: lists that are too short or have repeats, and the words for a missing one."""

from __future__ import annotations

from itertools import pairwise

from surnia import model as m
from surnia.model.names import kind_of, with_article
from surnia.model.table import TermTable
from surnia.model.term import SORTS

# The grammar asks for two operands, but tools do write one, and its meaning is beyond doubt.
ONE_OPERAND_WILL_DO = (m.ObjectIntersectionOf, m.ObjectUnionOf, m.DataIntersectionOf, m.DataUnionOf)

# OWLAPI writes these with one operand, where its source had one or the same one twice.
DROPPED_WITH_ONE_OPERAND = (
    m.EquivalentClasses,
    m.EquivalentObjectProperties,
    m.EquivalentDataProperties,
    m.DisjointObjectProperties,
    m.DisjointDataProperties,
    m.SameIndividual,
    m.DifferentIndividuals,
)
LIST_OF_ONE = "an axiom with one operand says nothing, and was dropped"


def wanted(sort: str) -> str:
    """An operand of a sort, for a message: "a class expression"."""
    words = sort if sort == "IRI" else kind_of(SORTS[sort])
    return with_article(words.replace("property path", "property expression or chain"))


def self_disjointness(table: TermTable, constructor: type[m.Term], operands: list[int]) -> list[int]:
    """An axiom for each class that DisjointClasses lists twice among others, and so makes disjoint with itself."""
    if constructor is not m.DisjointClasses or not 1 < len(set(operands)) < len(operands):
        return []
    return [table.make(constructor, first) for first, second in pairwise(sorted(operands)) if first == second]
