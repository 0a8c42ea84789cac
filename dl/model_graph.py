"""Rules out that classes and individuals are below an expression, by looking at models that were found before.

The graph has all the labels and edges of those models, and perhaps more edges. So it gives an upper bound: an element
whose node is outside the bound is no instance of the expression, and is a counterexample for its classes.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from surnia.dl.concepts import BOTTOM, Kind
from surnia.dl.translation import Translation
from surnia.model.arrays import Ids, Lists, Mask, distinct, ids, joined, mask_of, where


class ModelGraph:
    def __init__(self, labels: tuple[Ids, Ids], edges: Ids, partial: Ids, translation: Translation) -> None:
        """The tables are those of `_tableau.Prover.model_graph`, for the clauses that the translation has now."""
        self._translation, self._partial, self._size = translation, partial, len(labels[0]) - 1
        self._shift = len(translation.program.individuals)  # makes ~i a key
        self._keys = self._shift + translation.program.atom_count
        by_node = Lists(labels[0], labels[1] + self._shift)
        self._having = by_node.inverted(self._keys)
        # Each subject is judged by one of its nodes: the less that has, the more it rules out.
        self._witnesses = np.full(self._keys, self._size, dtype=np.int32)
        order = ids(np.lexsort((by_node.lengths, mask_of(partial, self._size))))
        ranks, keys = by_node.pairs(order)
        np.minimum.at(self._witnesses, keys, ranks)
        self._witnesses = joined(order, [self._size])[self._witnesses]
        sources, roles, targets = edges.reshape(-1, 3).T
        self._sources, self._roles = joined(sources, targets), joined(roles, roles ^ 1)
        self._incoming = Lists.grouped(joined(targets, sources), np.arange(2 * len(roles), dtype=np.int32), self._size)
        supers = translation.roles.all_supers
        self._sub_roles = supers.inverted(len(supers.starts) - 1)

    def may_subsume(self, expression: int, subjects: Ids, check: Callable[[], None]) -> Mask:
        """Of subjects as the prover takes them. The translation must be provisional, as this makes concepts."""
        forms, root = self._translation.concepts.forms, self._translation.concept(expression)
        parts_of: dict[int, list[int]] = {}
        stack = [root]
        while stack:
            if (concept := stack.pop()) not in parts_of:
                form = forms[abs(concept)]
                has_parts = form.kind is Kind.AND or (concept > 0 and form.symbol not in self._translation.roles.data)
                parts_of[concept] = [part if concept > 0 else -part for part in form.parts] if has_parts else []
                stack += parts_of[concept]
        bounds: dict[int, Mask] = {}
        for concept in sorted(parts_of, key=abs):
            check()
            bounds[concept] = self._bound(concept, [bounds[part] for part in parts_of[concept]])
        return np.append(bounds[root], True)[self._witnesses[subjects + self._shift]]

    def _bound(self, concept: int, parts: list[Mask]) -> Mask:
        form, everything = self._translation.concepts.forms[abs(concept)], np.ones(self._size, dtype=np.bool_)
        if concept == BOTTOM:
            return ~everything
        if form.kind is Kind.AND:
            found: Mask = (np.logical_and if concept > 0 else np.logical_or).reduce(parts)
            return found
        if form.kind is Kind.NAME:
            named = self._nodes_with(self._translation.subject(form.symbol))
            return named if concept > 0 else ~named
        if concept > 0 and form.kind is Kind.NOMINAL and form.symbol in self._translation.program.individuals:
            return self._nodes_with(self._translation.subject(form.symbol))
        if concept > 0 and form.kind in (Kind.AT_LEAST, Kind.SELF):
            return self._predecessors(form.symbol, parts[0] if parts else everything)
        return everything

    def _nodes_with(self, subject: int) -> Mask:
        key = subject + self._shift
        return mask_of(self._having.of(key) if key < self._keys else (), self._size)

    def _predecessors(self, role: int, targets: Mask) -> Mask:
        """The nodes from which a path that implies the role may lead to a target. The automaton runs backwards."""
        size, transitions, finals = self._translation.automata.of(role)
        if any(step == self._translation.roles.to_hub for _, step, _ in transitions):
            return np.ones(self._size, dtype=np.bool_)
        steps = {step: mask_of(self._sub_roles.of(step), len(self._sub_roles.starts)) for _, step, _ in transitions}
        reached = np.zeros((size, self._size), dtype=np.bool_)
        reached[list(finals)] = targets
        reached[:, self._partial] = True
        pending = {state: [where(reached[state])] for state in range(size)}
        while pending:
            state = next(iter(pending))
            edges = self._incoming.pairs(joined(*pending.pop(state)))[1]
            sources, roles = self._sources[edges], self._roles[edges]
            for earlier, step, later in transitions:
                if later == state and len(found := sources[steps[step][roles] & ~reached[earlier][sources]]):
                    reached[earlier, found] = True
                    pending.setdefault(earlier, []).append(distinct(found))
        at_start: Mask = reached[0]
        return at_start
