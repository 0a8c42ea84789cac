"""Brings axioms into the forms that RDF has, and refuses those that would be read back as something else."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from surnia import model as m
from surnia.errors import OutputError
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.kinds import BUILT_IN, ENTITIES
from surnia.formats.rdf.ordering import ranks_of
from surnia.formats.source import Source
from surnia.model.arrays import Ids, distinct, joined, mask_of, where
from surnia.model.store import AxiomStore
from surnia.model.table import TermTable, tags_of
from surnia.model.vocabulary import XSD
from surnia.monitoring.monitor import Monitor

_CHAINED = (m.EquivalentClasses, m.EquivalentObjectProperties, m.EquivalentDataProperties, m.SameIndividual)
# No IRI may have two kinds from one of these.
_EXCLUSIVE: tuple[tuple[type[m.Term], ...], ...] = (
    (m.ObjectProperty, m.DataProperty, m.AnnotationProperty),
    (m.Class, m.Datatype),
    (m.Variable, m.NamedIndividual),
)


def expressible_axioms(store: AxiomStore) -> Ids:
    """The axioms in their RDF forms, and a declaration for each entity that needs one."""
    table, axioms = store.table, store.axioms
    bare = table.bare(axioms)
    changed = table.are(bare, *_CHAINED) & (table.arity(bare) > 2)
    inverting = where(table.are(bare, m.ObjectPropertyAssertion, m.InverseObjectProperties))
    changed[inverting] = table.are(table.argument(bare[inverting], 0), m.ObjectInverseOf)
    forms = []
    if changed.any():
        ranks = ranks_of(table, bare[changed])
        for axiom, plain in zip(axioms[changed].tolist(), bare[changed].tolist(), strict=True):
            forms += [table.annotated(form, table.annotations_of(axiom)) for form in _forms(table, plain, ranks)]
    return distinct(joined(axioms[~changed], forms, table.make_all(m.Declaration, _undeclared(store))))


def check_unambiguous(table: TermTable, axioms: Ids, ntriples: Callable[[], bytes]) -> None:
    """Triples do not say which kind of entity an IRI stands for. Where that is in doubt, they are read back."""
    doubtful = _doubtful_names(table, table.subterms(axioms))
    if not len(doubtful):
        return
    from surnia.formats.rdf.reader import read

    document = read(Source("the output", ntriples()), table, Monitor()).alone()
    # The names of anonymous individuals need not survive.
    anonymous = table.containing(tags_of(m.AnonymousIndividual)[table.tags])
    affected = table.containing(mask_of(doubtful, len(table))) & ~anonymous
    meant, found = (table.only(table.bare(each), m.LogicalAxiom) for each in (axioms, document.axioms))
    hint = "an IRI in it names entities of kinds that RDF cannot tell apart, or is reserved; use functional syntax"
    for verb, difference in (("lose", np.setdiff1d(meant, found)), ("add", np.setdiff1d(found, meant))):
        if len(difference := difference[affected[difference]]):
            raise OutputError(f"RDF would {verb} the axiom {min(map(str, table.terms(difference[:100])))}: {hint}")
    if len(distinct(meant)) != len(distinct(found)):
        raise OutputError(f"RDF would change an axiom about <{min(table.strings(doubtful))}>: {hint}")


def _forms(table: TermTable, axiom: int, ranks: Ids) -> list[int]:
    constructor, parts = table.constructor(axiom), table.arguments_of(axiom)
    if constructor is m.ObjectPropertyAssertion:
        return [table.make(constructor, table.arguments_of(parts[0])[0], parts[2], parts[1])]
    if constructor is m.InverseObjectProperties:
        # A blank node with two named inverses would not show which defines it.
        return [table.make(constructor, *parts[::-1]) if table.constructor(parts[1]) is m.ObjectProperty else axiom]
    return [table.make(constructor, *pair) for pair in pairwise(sorted(parts, key=ranks.item))]


def _built_in(table: TermTable) -> list[int]:
    return [table.named(ENTITIES[kind], vocab.IRIS[node]) for kind, nodes in BUILT_IN.items() for node in nodes]


def _undeclared(store: AxiomStore) -> Ids:
    table = store.table
    built_in = _built_in(table) + [t for t in store.entities(m.Datatype).tolist() if table.string(t).startswith(XSD)]
    entities = store.entities(m.Entity)
    return entities[~mask_of(joined(built_in, table.argument(store.of(m.Declaration), 0)), len(table))[entities]]


def _doubtful_names(table: TermTable, terms: Ids) -> Ids:
    """The texts of the IRIs that have clashing kinds, or a meaning in the mapping itself."""
    reserved = table.texts(vocab.IRIS[: vocab.NIL + 1])
    named = table.only(distinct(joined(terms, _built_in(table))), m.Entity, m.Variable)
    doubtful = [np.intersect1d(table.argument(named, 0), reserved)]
    for kinds in _EXCLUSIVE:
        names = np.sort(table.argument(table.only(named, *kinds), 0))
        doubtful.append(names[1:][names[1:] == names[:-1]])
    return joined(*doubtful)
