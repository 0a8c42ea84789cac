"""A module as an ontology of its own: the logical axioms, with the declarations and annotations of their entities."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count

import numpy as np

from surnia import model as m
from surnia.errors import InputError
from surnia.model.arrays import Ids, Mask, distinct, ids, joined, mask_of, where
from surnia.model.names import Names
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.model.vocabulary import RESERVED
from surnia.reasoning.modules.locality import Locality

METHODS = ("BOT", "TOP", "STAR")


def extract(store: AxiomStore, names: Names, terms: Iterable[str | m.Entity], method: str) -> AxiomStore:
    if str(method).upper() not in METHODS:
        raise InputError(f"there is no method called {method}", hint="choose BOT, TOP or STAR")
    wanted = [terms] if isinstance(terms, str) or not isinstance(terms, Iterable) else terms
    return module(store, joined(*(entities_called(names, term) for term in wanted)), method.upper())


def entities_called(names: Names, term: str | m.Entity) -> list[int]:
    """The entity that a name stands for; or all of them, where one IRI is that of several."""
    found = names.candidates(term) if isinstance(term, str) else []
    return found if len(set(names.table.strings(ids(found)))) == 1 else [names.resolve(term)]


def module(store: AxiomStore, seeds: Ids, method: str) -> AxiomStore:
    """It has the IRI of the whole. Each axiom stays in its document, and so knows its file and line."""
    table = store.table
    logical = _logical_module(table, store.logical_axioms, seeds, method)
    axioms, bare = store.axioms, table.bare(store.axioms)
    kept = mask_of(logical, len(table))[bare]
    signature = _within(table, joined(seeds, axioms[kept]), m.Entity)
    kept |= _annotating(table, bare, signature)
    used = joined(signature, _within(table, axioms[kept], m.Entity))
    if table.are(logical, m.HasKey, m.DLSafeRule).any():  # which apply to every named individual
        used = joined(used, store.entities(m.NamedIndividual))
    own = [not iri.startswith(RESERVED) for iri in table.strings(used)]
    stated, declarations = table.make_all(m.Declaration, signature), table.make_all(m.Declaration, used[own])
    kept |= mask_of(stated, len(table))[bare]
    missing = distinct(declarations[~mask_of(bare[kept], len(table))[declarations]])
    wanted = mask_of(axioms[kept], len(table))
    return AxiomStore(table, [*(_part(each, wanted) for each in store.documents), Document(None, axioms=missing)])


def _logical_module(table: TermTable, axioms: Ids, seeds: Ids, method: str) -> Ids:
    if method != "STAR":
        return _one_step(table, axioms, seeds, top=method == "TOP")
    for step in count():
        before, axioms = len(axioms), _one_step(table, axioms, seeds, top=step % 2 == 1)
        if step and len(axioms) == before:
            break
    return axioms


def _one_step(table: TermTable, axioms: Ids, seeds: Ids, *, top: bool) -> Ids:
    """A ⊥-module or ⊤-module, made smaller where it has no individuals, keys or rules.

    Such axioms are true in infinitely many copies of any of their models, which no axiom over their signature tells
    from one copy. There is room in those for any number of values, and for any individuals to differ.
    """
    found = _without_unused_datatypes(table, Locality(table, axioms, top=top, infinite=True).module(seeds), seeds)
    same, different = table.only(found, m.SameIndividual), table.only(found, m.DifferentIndividuals)
    may_clash = (len(same) and len(different)) or (table.arity(different) == 1).any()
    rest = found[~table.are(found, m.SameIndividual, m.DifferentIndividuals)]
    if not may_clash and not len(_within(table, joined(seeds, rest), m.Individual, m.DLSafeRule, m.HasKey)):
        return rest
    return _without_unused_datatypes(table, Locality(table, axioms, top=True).module(seeds), seeds) if top else found


def _without_unused_datatypes(table: TermTable, axioms: Ids, seeds: Ids) -> Ids:
    """The one definition of a new name, from names that do not depend on it, constrains nothing else."""
    while len(definitions := table.only(axioms, m.DatatypeDefinition)):
        defined = table.argument(definitions, 0)
        others = axioms[~table.are(axioms, m.DatatypeDefinition)]
        used = table.inside(joined(seeds, others, table.argument(definitions, 1)))[defined]
        used |= np.array([iri.startswith(RESERVED) for iri in table.strings(defined)])
        if not len(idle := definitions[~used & (np.bincount(defined)[defined] == 1)]):
            break
        axioms = axioms[~np.isin(axioms, idle)]
    return axioms


def _within(table: TermTable, terms: Ids, *sorts: type[m.Term]) -> Ids:
    return table.only(where(table.inside(terms)), *sorts)


def _annotating(table: TermTable, bare: Ids, entities: Ids) -> Mask:
    """Which axioms are annotation assertions about these entities."""
    found = table.are(bare, m.AnnotationAssertion)
    subjects = table.argument(bare[found], 1)
    iris = mask_of(table.argument(entities, 0), len(table))
    found[found] = table.are(subjects, m.IRI) & iris[table.argument(subjects, 0)]
    return found


def _part(document: Document, wanted: Mask) -> Document:
    kept = wanted[document.axioms]
    return Document(
        document.name,
        axioms=document.axioms[kept],
        lines=None if document.lines is None else document.lines[kept],
        iri=document.iri,
        prefixes=document.prefixes,
        reasons=document.reasons,
    )
