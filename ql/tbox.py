"""What an ontology says in OWL 2 QL, as a graph: one class expression is below another if a path leads to it.

The canonical model gives each member of a generator ∃r.C an implied r-successor, whose classes are those above C, ∃r⁻
and ⊤. After Calvanese et al., "Tractable reasoning and efficient query answering in description logics" (2007).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from surnia import model as m
from surnia.datatypes.datatype_map import are_disjoint, is_subtype
from surnia.model.arrays import Ids, Mask, distinct, ids, joined, mask_of, where
from surnia.model.roles import reachable
from surnia.model.store import AxiomStore
from surnia.ql.graph import Graph
from surnia.ql.normalisation import NormalForm

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class TBox:
    """`inferred` holds rows of a class and a superclass, from another engine; `complete` says that none is missing."""

    def __init__(
        self, store: AxiomStore, form: NormalForm | None = None, inferred: Ids | None = None, complete: bool = False
    ) -> None:
        self.store, self.table, self.classified = store, store.table, complete
        form = self.form = form or NormalForm(store)
        self.roles, self.top = form.roles, form.top
        self.classes = store.entities(m.Class)
        self.generators = ids(list(form.generators))
        self.generator_roles, self.fillers = ids(list(form.generators.values())).reshape(-1, 2).T
        self.generates_data = self.table.are(self.generator_roles, m.DataProperty)
        backwards = {
            r: self.top if form.is_data(r) else form.some(self.roles.inverse(r))
            for r in set(self.generator_roles.tolist())
        }
        self.arrivals = ids([backwards[role] for role in self.generator_roles.tolist()])  # ∃r⁻ for each ∃r.C
        more = ids(self._data_inclusions()).reshape(-1, 2)
        more = more if inferred is None else np.concatenate([more, inferred])
        self.graph = Graph(joined(form.lower, more[:, 0]), joined(form.upper, more[:, 1]), len(self.table))
        self.is_class = mask_of(self.classes, self.graph.size)
        self.is_class[[form.top, form.bottom]] = False
        self._named: dict[str, list[int]] = {}
        for role in form.properties:
            self._named.setdefault(self.table.string(role), []).append(role)

    def class_named(self, iri: str) -> int | None:
        if self.table.find_text(iri) < 0:
            return None
        node = self.table.named(m.Class, iri)
        return node if node < self.graph.size else None

    def classes_named(self, iris: Iterable[str]) -> Ids:
        """Those of the ontology's own that have one of the IRIs."""
        texts = ids(list(map(self.table.find_text, iris)))
        found = distinct(self.table.make_all(m.Class, texts[texts >= 0]))
        return found[self.is_class.take(found, mode="clip") & (found < self.graph.size)]

    def properties_named(self, iri: str) -> list[int]:
        return self._named.get(iri, [])

    def annotating(self, iri: str) -> list[str]:
        """An annotation property and those below it."""
        below = reachable([self.table.find_text(iri)], self.annotation_subs)
        return [iri] if len(below) == 1 else self.table.strings(ids(sorted(below)))

    @cached_property
    def annotation_subs(self) -> dict[int, list[int]]:
        """By the texts of their IRIs."""
        table, found = self.table, defaultdict(list)
        for axiom in self.store.of(m.SubAnnotationPropertyOf).tolist():
            sub, sup = (table.arguments_of(each)[0] for each in table.arguments_of(axiom))
            found[sup].append(sub)
        return dict(found)

    def spelled(self, role: int) -> tuple[str, bool]:
        """A role's property, and whether it is the inverse."""
        inverse = self.table.constructor(role) is m.ObjectInverseOf
        return self.table.string(self.table.arguments_of(role)[0] if inverse else role), inverse

    def generators_of(self, roles: Iterable[int]) -> Mask:
        """The generators whose role is below one of these."""
        return np.isin(self.generator_roles, [sub for role in roles for sub in self.roles.subs(role)])

    def generating(self, nodes: ArrayLike) -> Mask:
        """The generators whose successor is in one of the class expressions."""
        return self._successors_in(self.graph.below(nodes))

    def datatypes_of(self, role: int, filler: int | None = None) -> list[str]:
        """What a value of a data property must be."""
        own = self.form.datatypes(filler) or [] if filler is not None else []
        return own + [datatype for sup in self.roles.supers(role) for datatype, _ in self.form.ranges.get(sup, ())]

    @property
    def has_constraints(self) -> bool:
        form = self.form
        negative = form.disjoint or form.disjoint_roles or form.irreflexive or any(form.ranges.values())
        return bool(negative) or int(self.unsatisfiable.sum()) > 1

    @cached_property
    def heads(self) -> list[tuple[int, list[int]]]:
        """The axiom of each residue, and the class expressions and properties that it may add to."""
        table, form, found = self.table, self.form, []
        for axiom, heads in form.residues:
            parts = ids([each for each in form.within(heads or ()) if each < self.graph.size])
            roles = table.only(parts, m.ObjectProperty, m.DataProperty).tolist()
            roles += [self.roles.inverse(role) for role in roles if not form.is_data(role)]
            if nodes := [*table.only(parts, m.Class).tolist(), *roles, *map(form.some, roles)]:
                found.append((axiom, [node for node in nodes if node != self.top]))
        return found

    @cached_property
    def is_head(self) -> Mask:
        return mask_of(joined(*(heads for _, heads in self.heads)), self.graph.size)

    @cached_property
    def operands(self) -> dict[int, Ids]:
        """For each operand of a disjointness, what is below it."""
        return {each: where(self.graph.below([each])) for each in {e for group, _ in self.form.disjoint for e in group}}

    @cached_property
    def unsatisfiable(self) -> Mask:
        form, graph = self.form, self.graph
        found = [ids([form.bottom, *self._empty_by_properties()])]
        universal = graph.above([self.top])
        for group, _ in form.disjoint:
            everywhere = int(universal[group].sum())
            members = np.sort(joined(*(self.operands[each] for each in group if not universal[each])))
            found += [
                members if everywhere else members[1:][members[1:] == members[:-1]],
                ids([self.top] if everywhere > 1 else []),
            ]
            if len(self.generators):
                counts = sum(
                    self._successors_in(mask_of(self.operands[each], graph.size)).astype(int) for each in group
                )
                found.append(self.generators[counts > 1])
        ends = [(form.some(p), form.some(self.roles.inverse(p))) for p in form.properties if not form.is_data(p)]
        starts, finishes = ids(ends).reshape(-1, 2).T
        empty = graph.below(joined(*found))
        while not empty[self.top]:
            more = joined(self.generators[self._successors_in(empty)], starts[empty[finishes]], finishes[empty[starts]])
            if empty[more].all():
                return empty
            empty |= graph.below(more)
        return np.ones(graph.size, dtype=np.bool_)

    def _successors_in(self, members: Mask) -> Mask:
        found: Mask = members[self.fillers] | members[self.arrivals] | members[self.top]
        return found & ~self.generates_data

    def _empty_by_properties(self) -> list[int]:
        form = self.form
        found = [self.top for role, _ in form.irreflexive if role in form.reflexive]
        for first, second, _ in form.disjoint_roles:
            found += [form.some(role) for role in self.roles.subs(first) & self.roles.subs(second)]
            found += [self.top] if first in form.reflexive and second in form.reflexive else []
        for node, datatypes in self.data_existentials():
            if are_disjoint(datatypes):
                found.append(node[0])
        return found

    def data_existentials(self) -> list[tuple[tuple[int, int], list[str]]]:
        """Each ∃p.D with its p, and what the value must be."""
        form = self.form
        found = [((form.some(role), role), self.datatypes_of(role)) for role in form.properties if form.is_data(role)]
        for node in self.generators[self.generates_data].tolist():
            role, filler = form.generators[node]
            found.append(((node, role), self.datatypes_of(role, filler)))
        return found

    def _data_inclusions(self) -> list[tuple[int, int]]:
        return [
            (node, test)
            for (node, role), datatypes in (self.data_existentials() if self.form.data_tests else ())
            for test, (tested, wanted) in self.form.data_tests.items()
            if tested in self.roles.supers(role) and all(is_subtype(datatypes, each) for each in wanted)
        ]
