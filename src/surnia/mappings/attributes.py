"""The mapped columns that no reasoning depends on, such as names and dates. They need not be read until asked for."""

from __future__ import annotations

from collections.abc import Sequence

from surnia import model as m
from surnia.mappings.assertions import Assertion
from surnia.model.arrays import joined
from surnia.model.store import AxiomStore
from surnia.sparql.algebra import TYPE
from surnia.sparql.schema import RESERVED, SAME_AS
from surnia.sql.constants import BLANK, IRI


def mere_attributes(assertions: Sequence[Assertion], store: AxiomStore) -> frozenset[int]:
    """The positions of those that give literals, by a property in no axiom, to individuals that others make too."""
    links = [each for each in assertions if each.object.kind in (IRI, BLANK) and not each.graph]
    if any(each.predicate.arguments or _may_be_axiom(each) for each in assertions):
        return frozenset()
    table = store.table
    axioms = joined(store.logical_axioms, store.of(m.SubAnnotationPropertyOf))
    used = {*table.strings(table.only(table.subterms(axioms), m.DataProperty, m.ObjectProperty, m.AnnotationProperty))}

    def has_subjects_of(link: Assertion, other: Assertion) -> bool:
        is_alike = link.subject == other.subject and link.rows.scans == other.rows.scans
        is_typing = link.predicate.texts[0] == TYPE.text
        return is_alike and is_typing and all(each in other.rows.conditions for each in link.rows.conditions)

    return frozenset(
        at
        for at, each in enumerate(assertions)
        if each.object.kind not in (IRI, BLANK) and each.subject.kind == IRI and not each.graph
        if each.predicate.texts[0] not in used and each.predicate.texts[0] != TYPE.text
        if any(has_subjects_of(link, each) for link in links)
    )


def _may_be_axiom(assertion: Assertion) -> bool:
    if (predicate := assertion.predicate.texts[0]) == TYPE.text:
        return not assertion.object.arguments and assertion.object.texts[0] in RESERVED
    return predicate in RESERVED and predicate != SAME_AS
