"""Removes subclass axioms that look redundant, but only if what is left is proved to imply them.

An axiom can look redundant because of what it implies itself: each of A ⊑ B and B ⊑ A does, but both cannot go.
"""

from __future__ import annotations

from collections.abc import Callable

from surnia import model as m
from surnia.errors import LimitError, UnknownAnswerError
from surnia.model.arrays import Ids, Mask, joined
from surnia.model.store import AxiomStore
from surnia.release.release_state import Edition, among
from surnia.release.subsumptions import between_names, entailed


def removed(edition: Edition, axioms: Ids, circular: Mask, basis: Callable[[AxiomStore], Ids]) -> Edition:
    """`circular` marks the axioms that are put back first, which may let the others go after all.

    `basis` chooses a part of an ontology that proves most of them, and is cheaper to reason over than the whole.
    """
    suspects, doubtful = axioms[circular], axioms
    table = edition.table
    for last in (False, True):
        if not len(doubtful):
            break
        rest = edition.without(axioms)
        doubtful = _unproved(rest, rest.whole.restricted_to(basis(rest.whole)), doubtful)
        if not len(doubtful := _unproved(rest, rest.whole, doubtful)):
            return rest
        needed = doubtful[among(table, doubtful, suspects)]
        if last or not len(needed):
            needed = doubtful
        axioms, doubtful = (each[~among(table, each, needed)] for each in (axioms, doubtful))
    return edition.without(axioms)


def stated_hierarchy(store: AxiomStore) -> Ids:
    """The subclass and equivalence axioms that have nothing but names."""
    table, equivalences = store.table, store.of(m.EquivalentClasses)
    owners, operands = table.all_arguments(equivalences)
    definitions = equivalences[owners[~table.are(operands, m.Class)]]
    return joined(between_names(table, store.logical_axioms), equivalences[~among(table, equivalences, definitions)])


def _unproved(edition: Edition, store: AxiomStore, axioms: Ids) -> Ids:
    if not len(axioms):
        return axioms
    try:
        return axioms[~entailed(edition.resources.tasks(store), axioms)[0]]
    except LimitError:
        raise
    except UnknownAnswerError:  # beyond an engine that was forced
        return axioms
