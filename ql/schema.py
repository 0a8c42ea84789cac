"""Triple patterns about the ontology itself: its hierarchies, domains and ranges, and the kinds of its entities."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from surnia import model as m
from surnia.datatypes.datatype_map import ANY_LITERAL, DATATYPE_SPACE, is_subtype
from surnia.mappings.branches import Branch
from surnia.model.arrays import Ids, ids, joined, where
from surnia.model.vocabulary import OWL, RDF, RDFS
from surnia.ql.tbox import TBox
from surnia.ql.unfolding import END, START
from surnia.sparql.algebra import Slot
from surnia.sql import scalars as s
from surnia.sql import terms as k
from surnia.sql import tree as t
from surnia.sql.constants import IRI, Constant
from surnia.sql.forms import shared_prefix

SUBCLASS, SUBPROPERTY, SAME_AS = RDFS + "subClassOf", RDFS + "subPropertyOf", OWL + "sameAs"
CLASS_HIERARCHY = (SUBCLASS, OWL + "equivalentClass")
BETWEEN_CLASSES = (*CLASS_HIERARCHY, OWL + "disjointWith")
BETWEEN_PROPERTIES = (SUBPROPERTY, OWL + "equivalentProperty", OWL + "inverseOf")
FROM_PROPERTIES = (*BETWEEN_PROPERTIES, RDFS + "domain", RDFS + "range")
ENTITY_KINDS: dict[str, tuple[type[m.Entity], ...]] = {
    OWL + "Class": (m.Class,),
    RDFS + "Class": (m.Class,),
    OWL + "ObjectProperty": (m.ObjectProperty,),
    OWL + "DatatypeProperty": (m.DataProperty,),
    OWL + "AnnotationProperty": (m.AnnotationProperty,),
    RDFS + "Datatype": (m.Datatype,),
    RDF + "Property": (m.ObjectProperty, m.DataProperty, m.AnnotationProperty),
}
INDIVIDUALS = (OWL + "Thing", OWL + "NamedIndividual")
INFERRED = frozenset({*BETWEEN_CLASSES, *FROM_PROPERTIES, *ENTITY_KINDS, *INDIVIDUALS, SAME_AS})  # by every engine


class Schema:
    """owl:Thing and owl:Nothing are in an answer only where the pattern names them."""

    def __init__(self, tbox: TBox) -> None:
        self._tbox, self._table = tbox, tbox.table

    def entities(self, kind: str) -> list[Branch]:
        """Binds START."""
        found = self._tbox.store.entities(*ENTITY_KINDS[kind])
        return _listed([iri for iri in self._table.strings(found) if not iri.startswith((OWL, RDFS))])

    def pairs(self, start: Slot, predicate: str, end: Slot) -> list[Branch]:
        """Binds START and END, to at least the pairs that fit the slots."""
        if predicate in BETWEEN_CLASSES:
            first, second = self._classes(start), self._classes(end)
            if predicate == OWL + "disjointWith":
                pairs = self._disjoint(first, second)
            else:
                pairs = self._below(first, second)
                if predicate != SUBCLASS:
                    pairs = sorted(set(pairs) & {(b, a) for a, b in self._below(second, first)})
        else:
            roles = (
                self._tbox.properties_named(start.text) if isinstance(start, Constant) else self._tbox.form.properties
            )
            pairs = [(role, other) for role in roles for other in self._related(role, predicate, end)]
        columns = ids(pairs).reshape(-1, 2).T
        return _listed(*(self._table.strings(ids(column)) for column in columns))

    def _classes(self, slot: Slot) -> Ids:
        if not isinstance(slot, Constant):
            return where(self._tbox.is_class)
        node = self._tbox.class_named(slot.text)
        return ids([] if node is None else [node])

    def _below(self, lower: Ids, upper: Ids) -> list[tuple[int, int]]:
        tbox = self._tbox
        always = upper[tbox.graph.above([tbox.top])[upper]]
        if len(upper) == 1:
            subs = lower if len(always) else lower[(tbox.graph.below(upper) | tbox.unsatisfiable)[lower]]
            return [(sub, int(upper[0])) for sub in subs.tolist()]
        owners, reached = tbox.graph.pairs_above(lower)
        kept = np.isin(reached, upper)
        found = set(zip(lower[owners[kept]].tolist(), reached[kept].tolist(), strict=True))
        return sorted(found.union(_product(lower, always), _product(lower[tbox.unsatisfiable[lower]], upper)))

    def _disjoint(self, first: Ids, second: Ids) -> list[tuple[int, int]]:
        tbox, empty = self._tbox, self._tbox.unsatisfiable
        found = {*_product(first[empty[first]], second), *_product(first, second[empty[second]])}
        for group, _ in tbox.form.disjoint:
            for at, operand in enumerate(group):
                if len(own := self._under(first, operand)):
                    others = joined(*(self._under(second, other) for other in group[:at] + group[at + 1 :]))
                    found.update(_product(own, others))
        return sorted(found)

    def _under(self, classes: Ids, operand: int) -> Ids:
        below = self._tbox.operands[operand]
        return classes if self._tbox.top in below else classes[np.isin(classes, below)]

    def _related(self, role: int, predicate: str, end: Slot) -> Iterable[int]:
        tbox, form = self._tbox, self._tbox.form
        if predicate == RDFS + "range" and form.is_data(role):
            own, is_empty = tbox.datatypes_of(role), tbox.unsatisfiable[form.some(role)]
            return [each for each in self._datatypes(end) if is_empty or is_subtype(own, self._table.string(each))]
        if predicate in (RDFS + "range", OWL + "inverseOf"):
            if form.is_data(role):
                return ()
            role = tbox.roles.inverse(role)
        if predicate in (RDFS + "domain", RDFS + "range"):
            return [sup for _, sup in self._below(ids([form.some(role)]), self._classes(end))]
        return [each for each in self._properties_above(role) if predicate == SUBPROPERTY or self._is_below(each, role)]

    def _properties_above(self, role: int) -> list[int]:
        tbox, form = self._tbox, self._tbox.form
        if tbox.unsatisfiable[form.some(role)]:
            return [each for each in form.properties if form.is_data(each) == form.is_data(role)]
        return sorted(each for each in tbox.roles.supers(role) if not tbox.spelled(each)[1])

    def _is_below(self, lower: int, upper: int) -> bool:
        tbox = self._tbox
        return bool(tbox.unsatisfiable[tbox.form.some(lower)]) or upper in tbox.roles.supers(lower)

    def _datatypes(self, slot: Slot) -> list[int]:
        if isinstance(slot, Constant) and (slot.text in DATATYPE_SPACE or slot.text == ANY_LITERAL):
            return [self._table.named(m.Datatype, slot.text)]
        found: list[int] = self._tbox.store.entities(m.Datatype).tolist()
        return found


def _product(first: Ids, second: Ids) -> Iterable[tuple[int, int]]:
    return ((a, b) for b in (second.tolist() if len(first) else ()) for a in first.tolist())


def _listed(*columns: list[str]) -> list[Branch]:
    if not columns[0]:
        return []
    own = tuple(s.column("iri", s.TEXT) for _ in columns)
    terms = (k.Term(IRI, (column,), lead=shared_prefix(texts)) for column, texts in zip(own, columns, strict=True))
    bindings = {name: k.value_of(term) for name, term in zip((START, END), terms, strict=False)}
    return [Branch({}, (), bindings, (t.Values(own, tuple(zip(*columns, strict=True))),))]
