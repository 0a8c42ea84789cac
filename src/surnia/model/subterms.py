"""Looks inside some terms, in time that follows their size and not the table's."""

from __future__ import annotations

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, distinct, ids, joined
from surnia.model.table import TermTable
from surnia.model.term import TEXT

_CONTEXT_FREE = (
    *(m.Class, m.ObjectProperty, m.ObjectInverseOf, m.Individual, m.ObjectIntersectionOf, m.ObjectUnionOf),
    *(m.ObjectComplementOf, m.ObjectSomeValuesFrom, m.ObjectAllValuesFrom, m.ObjectHasValue, m.ClassAxiom),
    *(m.ObjectPropertyDomain, m.ObjectPropertyRange, m.ClassAssertion, m.ObjectPropertyAssertion),
)


def occurrences(table: TermTable, roots: Ids) -> tuple[Ids, Ids]:
    """Pairs of a position in `roots` and a term in that root, itself included, once for each depth that it has."""
    owners, terms = [np.arange(len(roots), dtype=np.int32)], [roots]
    while len(terms[-1]):
        places, parts = table.all_arguments(terms[-1])
        kept = table.tags[parts] != TEXT
        pairs = distinct(owners[-1][places[kept]].astype(np.int64) << 32 | parts[kept])
        owners.append(ids(pairs >> 32))
        terms.append(ids(pairs & 0xFFFF_FFFF))
    return joined(*owners), joined(*terms)


def is_context_free(table: TermTable, terms: Ids) -> bool:
    """Whether these neither bear on which other axioms an engine can take, nor are taken or not because of others.

    What does is data, the property hierarchy, and whatever counts, equates, or needs a simple property.
    """
    inside = table.subterms(terms)
    return bool((table.are(inside, *_CONTEXT_FREE) | (table.tags[inside] == TEXT)).all())
