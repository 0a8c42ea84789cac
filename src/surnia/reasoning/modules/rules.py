"""For each constructor, the two flags of a term from those of its arguments: it may be non-empty; it may be non-full.

An axiom's first flag says that it may be false. For the constructors that are not listed, both flags are always on.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TypeAlias

import numpy as np

from surnia import model as m
from surnia.datatypes.datatype_map import FINITE_DATATYPES, OWL2_DATATYPES
from surnia.model.arrays import Ids, Mask
from surnia.model.table import TermTable


class Arguments:
    """The flags of the arguments of some terms that have one constructor."""

    def __init__(self, table: TermTable, terms: Ids, non_empty: Mask, non_full: Mask) -> None:
        self._table, self._terms, self._non_empty, self._non_full = table, terms, non_empty, non_full
        self.arity = table.arity(terms)

    def non_empty(self, position: int) -> Mask:
        return self._non_empty[self._table.argument(self._terms, position)]

    def non_full(self, position: int) -> Mask:
        return self._non_full[self._table.argument(self._terms, position)]

    @property
    def zero(self) -> Mask:
        """Whether the first is the cardinality 0."""
        return np.equal(self._table.argument(self._terms, 0), self._table.find_text("0"))

    @property
    def one(self) -> Mask:
        return np.equal(self._table.argument(self._terms, 0), self._table.find_text("1"))

    def is_datatype(self, iris: frozenset[str]) -> Mask:
        """Whether the last is one of these datatypes."""
        last = self._table.argument(self._terms, -1)
        named = self._table.are(last, m.Datatype)
        named[named] = [iri in iris for iri in self._table.strings(last[named])]
        return named

    @property
    def count_non_empty(self) -> Ids:
        return self._count(self._non_empty)

    @property
    def count_non_full(self) -> Ids:
        return self._count(self._non_full)

    @property
    def all_non_empty(self) -> Mask:
        return np.equal(self.count_non_empty, self.arity)

    @cached_property
    def _all(self) -> tuple[Ids, Ids]:
        return self._table.all_arguments(self._terms)

    def _count(self, flags: Mask) -> Ids:
        owners, arguments = self._all
        return np.bincount(owners[flags[arguments]], minlength=len(self._terms)).astype(np.int32)


Rule: TypeAlias = "Callable[[Arguments], tuple[Mask | bool, Mask | bool]]"
Rules: TypeAlias = "dict[int, Rule]"


def _by_tag(*groups: tuple[tuple[type[m.Term], ...], Rule]) -> Rules:
    return {kind.TAG: rule for kinds, rule in groups for kind in kinds}


# Constructors, by which of their arguments must be non-empty for the first flag to be on.
EXISTENTIAL = (
    *(m.ObjectInverseOf, m.ObjectPropertyChain, m.ObjectSomeValuesFrom, m.ObjectHasValue, m.ObjectHasSelf),
    *(m.DataSomeValuesFrom, m.DataHasValue),
)  # all
EQUATING = (m.DisjointUnion, m.EquivalentObjectProperties, m.EquivalentDataProperties, m.InverseObjectProperties)  # one
SEPARATING = (m.DisjointClasses, m.DisjointObjectProperties, m.DisjointDataProperties)  # two
INCLUDING = (m.SubClassOf, m.ObjectPropertyDomain, m.ObjectPropertyRange, m.DataPropertyDomain, m.DataPropertyRange)
CONSTRAINING = (
    *(m.SubObjectPropertyOf, m.SubDataPropertyOf, m.FunctionalObjectProperty, m.FunctionalDataProperty),
    *(m.InverseFunctionalObjectProperty, m.IrreflexiveObjectProperty, m.SymmetricObjectProperty),
    *(m.AsymmetricObjectProperty, m.TransitiveObjectProperty, m.HasKey),
    *(m.NegativeObjectPropertyAssertion, m.NegativeDataPropertyAssertion),
)  # for both, the first

# These make no use of a property's being full, which under ⊥-locality hardly occurs.
BOTTOM = _by_tag(
    ((m.ObjectIntersectionOf,), lambda a: (a.all_non_empty, a.count_non_full > 0)),
    ((m.ObjectUnionOf,), lambda a: (a.count_non_empty > 0, a.count_non_full == a.arity)),
    ((m.ObjectComplementOf,), lambda a: (a.non_full(0), a.non_empty(0))),
    (EXISTENTIAL, lambda a: (a.all_non_empty, True)),
    ((m.ObjectAllValuesFrom, m.DataAllValuesFrom), lambda a: (True, a.non_empty(0) & a.non_full(-1))),
    ((m.ObjectMinCardinality, m.DataMinCardinality), lambda a: (a.zero | a.all_non_empty, ~a.zero)),
    ((m.ObjectMaxCardinality, m.DataMaxCardinality), lambda a: (True, a.all_non_empty)),
    (
        (m.ObjectExactCardinality, m.DataExactCardinality),
        lambda a: (a.zero | a.all_non_empty, ~a.zero | a.all_non_empty),
    ),
    (INCLUDING, lambda a: (a.non_empty(0) & a.non_full(1), True)),
    ((m.EquivalentClasses,), lambda a: ((a.count_non_empty > 0) & (a.count_non_full > 0), True)),
    (SEPARATING, lambda a: (a.count_non_empty >= np.minimum(a.arity, 2), True)),
    (EQUATING, lambda a: (a.count_non_empty > 0, True)),
    (CONSTRAINING, lambda a: (a.non_empty(0), True)),
    ((m.ClassAssertion,), lambda a: (a.non_full(0), True)),
)


def top_rules(*, infinite: bool) -> Rules:
    """The rules for ⊤-locality. `infinite` says that the domain may be taken to be so."""

    def counting(kinds: tuple[type[m.Term], ...], enough: Callable[[Arguments, bool], Mask]) -> Rules:
        """`enough` tells where everything is sure to have n values, or with its flag, more than n."""
        least, most, exact = kinds
        return _by_tag(
            ((least,), lambda a: (a.zero | a.all_non_empty, ~a.zero & ~enough(a, False))),
            ((most,), lambda a: (~enough(a, True), a.all_non_empty)),
            ((exact,), lambda a: ((a.zero | a.all_non_empty) & ~enough(a, True), ~a.zero | a.all_non_empty)),
        )

    def enough_objects(a: Arguments, more: bool) -> Mask:
        return ~a.non_full(1) & ~a.non_full(2) & (infinite | (a.zero if more else a.one))

    def enough_values(a: Arguments, _: bool) -> Mask:
        few = (a.zero | a.one) & a.is_datatype(OWL2_DATATYPES)  # none has fewer than two values
        return ~a.non_full(1) & (few | a.is_datatype(OWL2_DATATYPES - FINITE_DATATYPES))

    return (
        BOTTOM
        | counting((m.ObjectMinCardinality, m.ObjectMaxCardinality, m.ObjectExactCardinality), enough_objects)
        | counting((m.DataMinCardinality, m.DataMaxCardinality, m.DataExactCardinality), enough_values)
        | _TOP
    )


_TOP = _by_tag(
    ((m.ObjectInverseOf, m.ObjectSomeValuesFrom, m.ObjectHasSelf), lambda a: (a.all_non_empty, a.count_non_full > 0)),
    ((m.ObjectHasValue, m.DataHasValue), lambda a: (a.non_empty(0), a.non_full(0))),
    ((m.DataSomeValuesFrom,), lambda a: (a.all_non_empty, a.non_full(0) | ~a.is_datatype(OWL2_DATATYPES))),
    ((m.ObjectAllValuesFrom,), lambda a: (a.non_full(0) | a.non_empty(1), a.non_empty(0) & a.non_full(1))),
    (
        (m.DataAllValuesFrom,),
        lambda a: (a.non_full(0) | ~a.non_full(-1) | ~a.is_datatype(OWL2_DATATYPES), a.non_empty(0) & a.non_full(-1)),
    ),
    ((m.SubObjectPropertyOf, m.SubDataPropertyOf), lambda a: (a.non_empty(0) & a.non_full(1), True)),
    (
        (m.EquivalentObjectProperties, m.EquivalentDataProperties, m.InverseObjectProperties),
        lambda a: (a.count_non_full > 0, True),
    ),
    (
        (
            *(m.ReflexiveObjectProperty, m.SymmetricObjectProperty, m.TransitiveObjectProperty),
            *(m.ObjectPropertyAssertion, m.DataPropertyAssertion),
        ),
        lambda a: (a.non_full(0), True),
    ),
)
