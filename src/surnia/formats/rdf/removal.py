"""Takes the triples of removed axioms out of an RDF document.

RDF spells one axiom in many ways, so the reader itself is asked which triple states which. Those triples go, and then
the blank nodes that nothing else needs.
"""

from __future__ import annotations

import numpy as np

from surnia import model as m
from surnia.errors import InputError
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.reader import read_rows
from surnia.model.arrays import Ids, Lists, Mask, distinct, ids, is_among, joined, mask_of, where
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor

_ASSERTIONS = (m.ClassAssertion, m.ObjectPropertyAssertion, m.DataPropertyAssertion, m.AnnotationAssertion)


def labelled(table: TermTable, triples: Ids, stem: str) -> Ids:
    """With an anonymous individual for each blank node that is a negative number."""
    if triples.min(initial=0) >= 0:
        return triples
    blank = triples < 0
    nodes, triples = distinct(triples[blank]), triples.copy()
    labels = table.texts(f"{stem}-{at}" for at in range(len(nodes)))
    triples[blank] = table.make_all(m.AnonymousIndividual, labels)[np.searchsorted(nodes, triples[blank])]
    return triples


def without_removed(store: AxiomStore, document: Document, monitor: Monitor) -> Ids | None:
    """None if the triples of its removed axioms cannot be told from those of the others."""
    table, triples = store.table, document.triples
    assert triples is not None
    gone = np.setdiff1d(joined(document.removed, table.bare(document.removed)), document.axioms)
    parts = table.inside(gone)
    known = distinct(joined(store.entities(m.Entity), table.only(where(parts), m.Entity)))
    is_flat = table.are(gone, *_ASSERTIONS).all() and table.are(table.argument(gone, 0), m.Entity).all()
    unmet = document.removed
    while True:  # an axiom may be stated several times, and the reader names the first
        subjects = triples[:, 0]
        near = where(np.where(subjects < 0, not is_flat, parts[np.maximum(subjects, 0)]))
        try:
            read = read_rows(table, labelled(table, triples[near], "unnamed"), "triples", known, monitor)
        except InputError:
            return None
        assert read.lines is not None
        unmet = unmet[~is_among(unmet, read.axioms)]
        stated = ~is_among(read.axioms, read.added)
        main, is_gone = near[read.lines[stated] - 1], is_among(read.axioms[stated], gone)
        if len(unmet) or is_among(main[is_gone], main[~is_gone]).any():
            return None
        if not is_gone.any():
            return triples
        triples = ids(triples[_still_needed(table, triples, main[is_gone], main[~is_gone])])


def _still_needed(table: TermTable, triples: Ids, dropped: Ids, kept: Ids) -> Mask:
    """Which rows stay, given the main rows of axioms that go, and of some that do not."""
    (subjects, predicates, objects), words = triples.T, table.texts(vocab.IRIS)
    needed, typing = ~mask_of(dropped, len(triples)), predicates == words[vocab.TYPE]
    # A blank node leads to those in its description, and a reification to those of its annotations. 0 is all the named.
    sources, targets = np.maximum(-subjects, 0), np.maximum(-objects, 0)
    size = int(max(sources.max(), targets.max())) + 1
    nested = mask_of(sources[typing & (objects == words[vocab.ANNOTATION])], size)[sources]
    nested &= predicates == words[vocab.ANNOTATED_SOURCE]
    starts, ends = joined(sources[needed], targets[nested]), joined(targets[needed], sources[nested])
    inner = (starts > 0) & (ends > 0)
    links = Lists.grouped(starts[inner], ends[inner], size)
    doubted = _reached(links, joined(sources[dropped], targets[dropped]))
    doubted[0] = False
    unused = doubted & ~_reached(links, joined(sources[kept], targets[needed & ~doubted[sources]]))
    needed[unused[sources]] = False
    return needed


def _reached(links: Lists, nodes: Ids) -> Mask:
    found = np.zeros(len(links.lengths), dtype=np.bool_)
    while len(nodes := distinct(nodes[~found[nodes]])):
        found[nodes] = True
        nodes = links.pairs(nodes)[1]
    return found
