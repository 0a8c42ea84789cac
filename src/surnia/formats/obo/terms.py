"""[Term] stanzas as class axioms: sections 5.2 and 5.3 of the OBO 1.4 specification."""

from __future__ import annotations

import re
from functools import partial

import numpy as np

from surnia import model as m
from surnia.formats.obo import common_tags
from surnia.formats.obo.clauses import ABSENT, Clauses
from surnia.formats.obo.tags import RESTRICTING
from surnia.formats.obo.translation import Translation
from surnia.model.arrays import Ids, ids, where
from surnia.model.table import TermTable
from surnia.model.term import tag


def _identifier(obo: Translation, clauses: Clauses) -> None:
    obo.declare(obo.subject(m.Class, clauses), clauses.lines)
    common_tags.text(obo, clauses)


def _alternative(obo: Translation, clauses: Clauses) -> None:
    common_tags.merged_entities(m.Class, obo, clauses)
    common_tags.text(obo, clauses)


def _between_classes(kind: type[m.Axiom], obo: Translation, clauses: Clauses) -> None:
    others = obo.named(m.Class, clauses.expecting("one class").value())
    obo.state(clauses, kind, _subjects(obo, clauses), others)


def _relationship(obo: Translation, clauses: Clauses) -> None:
    clauses = common_tags.metadata_relationship(obo, clauses)
    obo.state(clauses, m.SubClassOf, _subjects(obo, clauses), _restrictions(obo, clauses))


def _intersection(obo: Translation, clauses: Clauses) -> None:
    genus = clauses.expecting("a class, or a relation and a class", 1, 2).counts == 1
    operands = np.empty(len(clauses), dtype=np.int32)
    operands[genus] = obo.named(m.Class, clauses[genus].value())
    operands[~genus] = _restrictions(obo, clauses[~genus])
    _define(obo, clauses, m.ObjectIntersectionOf, operands)


def _union(obo: Translation, clauses: Clauses) -> None:
    _define(obo, clauses, m.ObjectUnionOf, obo.named(m.Class, clauses.expecting("one class").value()))


def _define(obo: Translation, clauses: Clauses, connective: type[m.ClassExpression], operands: Ids) -> None:
    """All clauses about one class, in however many stanzas, make one equivalence."""
    table, subjects = obo.table, _subjects(obo, clauses)
    classes, first, which, counts = np.unique(subjects, return_index=True, return_inverse=True, return_counts=True)
    wholes = table.add_lists(tag(connective), ids(counts), operands[np.argsort(which, kind="stable")])
    sole = table.arity(wholes) == 1
    wholes[sole] = table.argument(wholes[sole], 0)
    obo.warnings += obo.reasons_for(clauses[first[sole]], "a definition with only one part is read as an equivalence")
    if obo.view is not None:
        wholes = table.make_all(m.ObjectSomeValuesFrom, obo.view, wholes)
    owners, notes = obo.qualifier_notes(clauses)
    axioms = obo.annotated(table.make_all(m.EquivalentClasses, classes, wholes), (ids(which[owners]), notes))
    obo.add(axioms, clauses.lines[first])


def _subjects(obo: Translation, clauses: Clauses) -> Ids:
    """The stanza's class C; or with the qualifiers gci_relation r and gci_filler D, C ⊓ ∃r.D."""
    subjects = obo.subject(m.Class, clauses)
    relations, fillers = clauses.qualifier("gci_relation"), clauses.qualifier("gci_filler")
    general = relations != ABSENT
    if general.any():
        conditions = _related(obo, relations[general], fillers[general], clauses.lines[general])
        subjects[general] = obo.table.make_all(m.ObjectIntersectionOf, subjects[general], conditions)
    return subjects


def _related(obo: Translation, relations: Ids, fillers: Ids, lines: Ids) -> Ids:
    """∃r.C; or for a class-level relation ∃r.{C}, with the class as an individual. Either declares the class."""
    table, properties, classes = obo.table, obo.named(m.ObjectProperty, relations), obo.named(m.Class, fillers)
    obo.declare(classes, lines)
    punned = np.isin(obo.identifiers.iris(relations), obo.class_level, kind="table")
    related = np.empty(len(relations), dtype=np.int32)
    related[~punned] = table.make_all(m.ObjectSomeValuesFrom, properties[~punned], classes[~punned])
    individuals = obo.named(m.NamedIndividual, fillers[punned])
    related[punned] = table.make_all(m.ObjectHasValue, properties[punned], individuals)
    return related


def _restrictions(obo: Translation, clauses: Clauses) -> Ids:
    """What `relation class {qualifiers}` describes."""
    table, restrictions = obo.table, _related(obo, clauses.value(0), clauses.value(1), clauses.lines)
    columns = np.array([clauses.qualifier(name) for name in RESTRICTING])
    qualified = where((columns != ABSENT).any(axis=0))
    chosen = clauses[qualified]
    relations, fillers = obo.named(m.ObjectProperty, chosen.value(0)), obo.named(m.Class, chosen.value(1))
    for position, relation, filler, line in np.column_stack([qualified, relations, fillers, chosen.lines]).tolist():
        texts = zip(RESTRICTING, columns[:, position].tolist(), strict=True)
        given = {name: table.string(text).strip().lower() for name, text in texts if text != ABSENT}
        for name, value in given.items():
            if name.startswith("all_") and value not in ("true", "false"):
                raise obo.scan.error(line, f"{name} must be true or false")
            if not name.startswith("all_") and not re.fullmatch("[0-9]{1,18}", value):
                raise obo.scan.error(line, f"{name} must be a whole number, not {value[:40]!r}")
        if parts := _qualified(table, relation, filler, given):
            restrictions[position] = parts[0] if len(parts) == 1 else table.make(m.ObjectIntersectionOf, *parts)
    return restrictions


def _qualified(table: TermTable, relation: int, filler: int, given: dict[str, str]) -> list[int]:
    """The conjuncts that qualifiers ask for, if any. The first case that applies decides."""
    exactly, least, most = (int(given.get(name, ABSENT)) for name in RESTRICTING[:3])
    if exactly > 0:
        return [table.make(m.ObjectExactCardinality, table.text(str(exactly)), relation, filler)]
    if exactly == 0 or most == 0:
        return [table.make(m.ObjectAllValuesFrom, relation, table.make(m.ObjectComplementOf, filler))]
    if least != ABSENT or most != ABSENT:
        bounds = (m.ObjectMinCardinality, least), (m.ObjectMaxCardinality, most)
        return [table.make(kind, table.text(str(n)), relation, filler) for kind, n in bounds if n != ABSENT]
    if given.get("all_only") == "true":
        some = [table.make(m.ObjectSomeValuesFrom, relation, filler)] if given.get("all_some") == "true" else []
        return [table.make(m.ObjectAllValuesFrom, relation, filler), *some]
    return []


RULES: dict[str, common_tags.Rule] = {
    **common_tags.RULES,
    "id": _identifier,
    "alt_id": _alternative,
    "is_a": partial(_between_classes, m.SubClassOf),
    "equivalent_to": partial(_between_classes, m.EquivalentClasses),
    "disjoint_from": partial(_between_classes, m.DisjointClasses),
    "relationship": _relationship,
    "intersection_of": _intersection,
    "union_of": _union,
}
