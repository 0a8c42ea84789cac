"""Reduce: removes the subclass axioms that a more specific one makes redundant.

Redundancy is judged without equivalence axioms, since a definition implies all that relax has just added.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Lists, Mask, distinct, ids, joined, mask_of, where
from surnia.model.store import AxiomStore
from surnia.model.term import ANNOTATED
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.release.release_state import ReleaseState, among
from surnia.release.removal import removed, stated_hierarchy
from surnia.release.subsumptions import Relation, all_pairs, between_names, indirect, positions, sides, with_bottom
from surnia.results.result import Provenance

_CHARACTERISTICS = (
    *(m.TransitiveObjectProperty, m.ReflexiveObjectProperty, m.IrreflexiveObjectProperty),
    *(m.SymmetricObjectProperty, m.AsymmetricObjectProperty),
    *(m.FunctionalObjectProperty, m.InverseFunctionalObjectProperty),
)
_BATCH = 10_000  # axioms whose ancestors are listed at a time


class ReduceOptions(NamedTuple):
    preserve_annotated_axioms: bool = False
    named_classes_only: bool = False
    include_subproperties: bool = False


def reduce(kb: KnowledgeBase, state: ReleaseState, options: ReduceOptions) -> tuple[ReleaseState, Provenance]:
    """The ontology must be consistent."""
    table, basis = kb.table, partial(_basis, options)
    axioms = state.own.axioms[table.are(table.bare(state.own.axioms), m.SubClassOf)]
    if options.named_classes_only:
        taxonomy = state.tasks(kb).taxonomy
        (axioms, circular), provenance = indirect(taxonomy, between_names(table, axioms)), taxonomy.provenance
    else:
        axioms, circular, provenance = _redundant(kb.over(state.whole.restricted_to(basis(state.whole))), axioms)
        provenance = provenance._replace(reasons=(*state.whole.reasons, *provenance.reasons))
    if options.preserve_annotated_axioms:
        plain = table.tags[axioms] != ANNOTATED
        axioms, circular = axioms[plain], circular[plain]
    return removed(kb, state, axioms, circular, stated_hierarchy if options.named_classes_only else basis), provenance


def _basis(options: ReduceOptions, store: AxiomStore) -> Ids:
    inclusions = [m.SubClassOf, m.SubObjectPropertyOf] if options.include_subproperties else [m.SubClassOf]
    return store.of(*inclusions, *_CHARACTERISTICS)


def _redundant(basis: KnowledgeBase, axioms: Ids) -> tuple[Ids, Mask, Provenance]:
    """The axioms X ⊑ Y with a Z strictly below Y, and which of them owe that to a Z that is equivalent to X.

    Z is a stated superclass of X; or, if X is no name, anything strictly above X that has stated superclasses.
    """
    table = basis.table
    if basis.engine == "el":  # which cannot be asked about what it sets aside
        axioms = axioms[~among(table, table.bare(axioms), basis.planner.el.fragment.set_aside)]
    subs, supers = sides(table, axioms)
    general, described = ~table.are(subs, m.Class), subs
    # The sole superclass of a name is never redundant, and leaving it out may spare the tableau.
    rivalled = general | (np.bincount(subs, minlength=len(table))[subs] > 1)
    axioms, subs, supers, general = axioms[rivalled], subs[rivalled], supers[rivalled], general[rivalled]
    terms = with_bottom(table, joined(subs, supers, described if general.any() else ()))
    above, provenance = basis.tasks.subsumers(terms, terms)
    with basis.monitor.phase("reducing"):
        subs, supers = positions(table, subs, terms), positions(table, supers, terms)
        order = Relation(*all_pairs(above))
        owners, inherited = above.pairs(starts := distinct(subs[general]))
        wanted = among(table, terms, described)[inherited] & ~order.has(inherited, starts[owners])
        lower, middle = joined(subs, starts[owners][wanted]), joined(supers, inherited[wanted])
        back, stated = order.has(middle, lower), Relation(subs, supers)
        plainly, circularly = (
            _beyond(above, order, stated, lower[chosen], middle[chosen]).has(subs, supers) for chosen in (~back, back)
        )
    chosen = where((plainly | circularly) & ~mask_of([0], len(terms))[supers])
    return axioms[chosen], ~plainly[chosen], provenance


def _beyond(above: Lists, order: Relation, stated: Relation, lower: Ids, middle: Ids) -> Relation:
    """The stated pairs of a lower term and something strictly above its middle one."""
    firsts, seconds = [ids()], [ids()]
    for start in range(0, len(lower), _BATCH):
        owners, upper = above.pairs(middle[start : start + _BATCH])
        hit = stated.has(lower[owners + start], upper)
        owners, upper = owners[hit] + start, upper[hit]
        strict = ~order.has(upper, middle[owners])
        firsts.append(lower[owners[strict]])
        seconds.append(upper[strict])
    return Relation(joined(*firsts), joined(*seconds))
