"""Removes subclass axioms that look redundant, but only if what is left is proved to imply them.

An axiom can look redundant because of what it implies itself: each of A ⊑ B and B ⊑ A does, but both cannot go.
"""

from __future__ import annotations

from collections.abc import Callable

from surnia import model as m
from surnia.errors import LimitError, UnknownAnswerError
from surnia.model.arrays import Ids, Mask, joined
from surnia.model.store import AxiomStore
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.reasoning.tasks import Tasks
from surnia.release.release_state import ReleaseState, among
from surnia.release.subsumptions import between_names, entailed


def removed(
    kb: KnowledgeBase, state: ReleaseState, axioms: Ids, circular: Mask, basis: Callable[[AxiomStore], Ids]
) -> ReleaseState:
    """`circular` marks the axioms that are put back first, which may let the others go after all.

    `basis` chooses a part of an ontology that proves most of them, and is cheaper to reason over than the whole.
    """
    table, suspects, unproved = kb.table, axioms[circular], axioms
    for last in (False, True):
        if not len(unproved):
            break
        rest = state.without(axioms)
        unproved = _unproved(kb.over(rest.whole.restricted_to(basis(rest.whole))).tasks, unproved)
        if not len(unproved) or not len(unproved := _unproved(rest.tasks(kb), unproved)):
            return rest
        needed = unproved[among(table, unproved, suspects)]
        if last or not len(needed):
            needed = unproved
        axioms, unproved = (each[~among(table, each, needed)] for each in (axioms, unproved))
    return state.without(axioms)


def stated_hierarchy(store: AxiomStore) -> Ids:
    """The subclass and equivalence axioms that have nothing but names."""
    table, equivalences = store.table, store.of(m.EquivalentClasses)
    owners, operands = table.all_arguments(equivalences)
    definitions = equivalences[owners[~table.are(operands, m.Class)]]
    return joined(between_names(table, store.logical_axioms), equivalences[~among(table, equivalences, definitions)])


def _unproved(tasks: Tasks, axioms: Ids) -> Ids:
    try:
        return axioms[~entailed(tasks, axioms)]
    except LimitError:
        raise
    except UnknownAnswerError:  # beyond an engine that was forced
        return axioms
