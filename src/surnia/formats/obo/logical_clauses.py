"""Class and property axioms as clauses: the mapping of `terms` and `typedefs`, backwards."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from surnia import model as m
from surnia.formats.obo.document import Note, OboDocument
from surnia.formats.obo.tags import CHARACTERISTICS, REVERSIBLE_CHAIN, TERM, TYPEDEF
from surnia.model.arrays import Ids, where

_BOUNDS: dict[type[m.Term], str] = {m.ObjectMinCardinality: "minCardinality", m.ObjectMaxCardinality: "maxCardinality"}
_FLAGS = {axiom: tag for tag, axiom in CHARACTERISTICS.items()}
_BETWEEN_ROLES = {
    m.SubObjectPropertyOf: "is_a",
    m.InverseObjectProperties: "inverse_of",
    m.EquivalentObjectProperties: "equivalent_to",
    m.DisjointObjectProperties: "disjoint_from",
}
_REVERSIBLE = Note(REVERSIBLE_CHAIN, "true", False)


class _Target(NamedTuple):
    """A class expression as the value of a clause."""

    iris: tuple[str, ...]  # a class, or a relation and a class
    qualifiers: tuple[tuple[str, str], ...] = ()
    condition: tuple[str, ...] = ()  # the relation and the class that make the axiom a general one


def write(obo: OboDocument) -> None:
    table, axioms, writer = obo.table, obo.shown.axioms, _Writer(obo)
    bare = table.bare(axioms)
    chosen = table.are(bare, m.ClassAxiom, m.ObjectPropertyAxiom)
    chosen[_parents(obo, axioms)] = False
    for axiom, plain in zip(axioms[chosen].tolist(), bare[chosen].tolist(), strict=True):
        kind, parts = table.constructor(plain), table.arguments_of(plain)
        (writer.of_classes if issubclass(kind, m.ClassAxiom) else writer.of_roles)(axiom, obo.notes(axiom), kind, parts)
    writer.define()


def _parents(obo: OboDocument, axioms: Ids) -> Ids:
    """Write each plain `is_a`, which most axioms are, and return their positions."""
    table, found = obo.table, where(obo.table.are(axioms, m.SubClassOf))
    for side in range(2):
        found = found[table.are(table.argument(axioms[found], side), m.Class)]
        found = found[obo.are_terms(table.argument(axioms[found], side))]
    parents = table.strings(table.argument(axioms[found], 1))
    texts = {iri: obo.classes[iri] + obo.comment(iri) for iri in set(parents)}
    obo.add_to_terms(table.argument(axioms[found], 0), "is_a", map(texts.__getitem__, parents), axioms[found])
    return found


class _Writer:
    def __init__(self, obo: OboDocument) -> None:
        self._obo, self._table = obo, obo.table
        self._classes, self._roles = (
            dict(zip(self._table.make_all(kind, self._table.texts(iris)).tolist(), iris, strict=True))
            for kind, iris in ((m.Class, obo.classes), (m.ObjectProperty, obo.roles))
        )
        self._definitions = defaultdict[tuple[str, str], list[tuple[list[_Target], list[Note], int]]](list)

    def of_classes(self, axiom: int, notes: list[Note], kind: type[m.Term], parts: list[int]) -> None:
        if len(parts) != 2 or kind is m.DisjointUnion:
            return
        named = sorted(self._classes[part] for part in parts if part in self._classes)
        if kind is m.SubClassOf:
            if (subject := self._subject(parts[0])) and (target := self._target(parts[1])):
                tag = "is_a" if len(target.iris) == 1 else "relationship"
                self._add(TERM, subject[0], tag, target._replace(condition=subject[1]), axiom, notes)
        elif len(named) == 2:
            tag = "equivalent_to" if kind is m.EquivalentClasses else "disjoint_from"
            self._add(TERM, named[0], tag, _Target((named[1],)), axiom, notes)
        elif named and kind is m.EquivalentClasses:
            self._definition(named[0], parts[parts[0] in self._classes], axiom, notes)

    def of_roles(self, axiom: int, notes: list[Note], kind: type[m.Term], parts: list[int]) -> None:
        named = [self._roles[part] for part in parts if part in self._roles]
        if kind in _FLAGS and named:
            if (end := self._obo.qualifiers(notes)) is not None:
                self._obo.add(TYPEDEF, named[0], _FLAGS[kind], "true" + end, axiom)
        elif kind in _BETWEEN_ROLES and len(named) == len(parts) == 2:
            first, second = sorted(named) if kind.FIELDS[0].collection else named
            self._add(TYPEDEF, first, _BETWEEN_ROLES[kind], _Target((second,)), axiom, notes)
        elif kind in (m.ObjectPropertyDomain, m.ObjectPropertyRange) and named and parts[1] in self._classes:
            tag = "domain" if kind is m.ObjectPropertyDomain else "range"
            self._definitions[named[0], tag].append(([_Target((self._classes[parts[1]],))], notes, axiom))
        elif kind is m.SubObjectPropertyOf and named and self._table.constructor(parts[0]) is m.ObjectPropertyChain:
            links = [self._roles.get(link, "") for link in self._table.arguments_of(parts[0])]
            if len(links) == 2 and all(links):
                tag = "transitive_over" if links[0] == named[0] else "holds_over_chain"
                if _REVERSIBLE in notes:
                    tag, notes = "equivalent_to_chain", [each for each in notes if each != _REVERSIBLE]
                self._add(TYPEDEF, named[0], tag, _Target(tuple(links[tag == "transitive_over" :])), axiom, notes)

    def define(self) -> None:
        """A stanza has one intersection, union, domain and range at most."""
        for (subject, tag), rivals in self._definitions.items():
            targets, notes, axiom = min((targets, sorted(notes), axiom) for targets, notes, axiom in rivals)
            for target in targets:
                self._add(TYPEDEF if tag in ("domain", "range") else TERM, subject, tag, target, axiom, notes)

    def _add(self, kind: str, subject: str, tag: str, target: _Target, axiom: int, notes: list[Note]) -> None:
        obo, logical, condition = self._obo, target.qualifiers, target.condition
        if condition:
            logical += ("gci_filler", obo.classes[condition[1]]), ("gci_relation", obo.roles[condition[0]])
        if (end := obo.qualifiers(notes, logical)) is None:
            return
        for pair in (target.iris, condition) if kind == TERM else ():
            if len(pair) == 2:
                obo.declare_class(pair[1])
        names = " ".join([obo.naming.identifier(iri) or "" for iri in target.iris])
        is_genus = tag == "intersection_of" and len(target.iris) == 1
        obo.add(kind, subject, tag, names + end + obo.comment(*target.iris), axiom, first=is_genus)

    def _definition(self, subject: str, expression: int, axiom: int, notes: list[Note]) -> None:
        kind, operands = self._table.constructor(expression), self._table.arguments_of(expression)
        if kind not in (m.ObjectIntersectionOf, m.ObjectUnionOf) or len(operands) < 2:
            return
        targets = sorted(filter(None, map(self._target, operands)))
        if len(targets) == len(operands) and (kind is m.ObjectIntersectionOf or all(len(t.iris) == 1 for t in targets)):
            tag = "intersection_of" if kind is m.ObjectIntersectionOf else "union_of"
            self._definitions[subject, tag].append((targets, notes, axiom))

    def _subject(self, expression: int) -> tuple[str, tuple[str, ...]] | None:
        """A class; or for C ⊓ ∃r.D, the class C and the pair that makes the axiom a general one."""
        if expression in self._classes:
            return self._classes[expression], ()
        operands = self._table.arguments_of(expression)
        if self._table.constructor(expression) is m.ObjectIntersectionOf and len(operands) == 2:
            for named, other in (operands, operands[::-1]):
                condition = self._restriction(other) if named in self._classes else None
                if condition and not condition.qualifiers:
                    return self._classes[named], condition.iris
        return None

    def _target(self, expression: int) -> _Target | None:
        if expression in self._classes:
            return _Target((self._classes[expression],))
        if self._table.constructor(expression) is not m.ObjectIntersectionOf:
            return self._restriction(expression)
        # Two qualifiers on one clause make an intersection.
        parts = self._table.arguments_of(expression)
        first, second = map(self._restriction, parts) if len(parts) == 2 else (None, None)
        if not first or not second or first.iris != second.iris:
            return None
        both = dict(sorted(first.qualifiers + second.qualifiers))
        if both.keys() == set(_BOUNDS.values()):
            return _Target(first.iris, tuple(both.items()))
        if list(both) == ["all_only"] and first.iris[0] not in self._obo.class_level:
            return _Target(first.iris, (("all_only", "true"), ("all_some", "true")))
        return None

    def _restriction(self, expression: int) -> _Target | None:
        table, kind, parts = self._table, self._table.constructor(expression), self._table.arguments_of(expression)
        if len(parts) < 2 or not (role := self._roles.get(parts[-2])):
            return None
        filler, class_level = self._classes.get(parts[-1]), role in self._obo.class_level
        if kind is m.ObjectHasValue and class_level and table.constructor(parts[1]) is m.NamedIndividual:
            return _Target((role, iri)) if (iri := table.string(parts[1])) in self._obo.classes else None
        if kind is m.ObjectAllValuesFrom and table.constructor(parts[1]) is m.ObjectComplementOf:
            filler = self._classes.get(table.arguments_of(parts[1])[0])
            return _Target((role, filler), (("cardinality", "0"),)) if filler else None
        if not filler:
            return None
        if kind is m.ObjectSomeValuesFrom:
            return None if class_level else _Target((role, filler))
        if kind is m.ObjectAllValuesFrom:
            return _Target((role, filler), (("all_only", "true"),))
        number = table.string(parts[0])
        if len(parts) == 3 and len(number) < 10 and (number != "0" or kind is m.ObjectMinCardinality):
            return _Target((role, filler), ((_BOUNDS.get(kind, "cardinality"), number),))
        return None
