"""Data properties as rules between concepts, so that the kernel need not know of them.

For a property p and a node n of the tree of data ranges there is a concept ∃p.n. It implies the same for n's parent
and for p's superproperties. A functional property makes the concepts of sibling nodes disjoint, and hands what is
known of its one value down to each subproperty that has a value.
"""

from __future__ import annotations

from collections import ChainMap, defaultdict
from collections.abc import MutableMapping
from copy import copy
from functools import reduce

from surnia import model as m
from surnia.datatypes.datatype_map import ANY_LITERAL
from surnia.datatypes.values import Value
from surnia.el.data_ranges import DataRanges, Node, meet, parent
from surnia.el.normal_form import BeyondRulesError, RuleSet
from surnia.model.arrays import Ids, distinct, ids
from surnia.model.probes import MARKED_VALUE
from surnia.model.roles import RoleHierarchy
from surnia.model.table import TermTable


class DataRules:
    """`keyed` has the properties of keys. Unless it is `thorough`, it tells values apart only where it must."""

    def __init__(
        self,
        table: TermTable,
        axioms: Ids,
        hierarchy: RoleHierarchy,
        ranges: DataRanges,
        keyed: set[int],
        *,
        thorough: bool,
    ) -> None:
        self._table, self._hierarchy, self._keyed = table, hierarchy, keyed
        self._evaluate, self._nodes = ranges.evaluate, ranges.nodes
        self._top, self._marker = table.intern(m.TOP_DATA_PROPERTY), table.intern(MARKED_VALUE)
        self._thing, self._nothing = table.intern(m.THING), table.intern(m.NOTHING)
        self._functional = set(table.argument(table.only(axioms, m.FunctionalDataProperty), 0).tolist())
        self._ranges: dict[int, list[Node | None]] = defaultdict(list, {table.intern(m.BOTTOM_DATA_PROPERTY): [None]})
        for axiom in table.only(axioms, m.DataPropertyRange).tolist():
            role, stated = table.arguments_of(axiom)
            self._ranges[role].append(self._nodes[stated])
        self._inherited: dict[int, Node | None] = {}
        self._compared, self._compares_all = keyed | self._functional, thorough
        self._last_fresh, self._is_marked = -1, False
        self.concepts: MutableMapping[tuple[int, Node], int] = {}
        self.markers: MutableMapping[tuple[int, Node | None], int] = {}  # of the children of a node
        # What `add` gathers.
        self._waiting: list[tuple[int, Node]] = []
        self._inclusions: list[tuple[int, int]] = []
        self._conjunctions: list[tuple[int, int, int]] = []
        self._siblings: list[tuple[int, int]] = []
        self._key_values: list[tuple[int, int]] = []

    def overlay(self) -> DataRules:
        """A copy whose new concepts this one does not learn of."""
        trial = copy(self)
        trial.concepts, trial.markers = ChainMap({}, self.concepts), ChainMap({}, self.markers)
        return trial

    def add(self, rules: RuleSet, positive: Ids, negative: Ids, *, is_first: bool) -> None:
        """Add the rules for some new restrictions. Raises BeyondRulesError."""
        marking = any(self._marker in self._table.argument(terms, 1) for terms in (positive, negative))
        if is_first:
            self._is_marked = marking
        elif marking or self._is_marked:  # its rules speak of every property and value
            raise BeyondRulesError
        for term, role, node in self._restrictions(negative):
            always = role == self._top and node is not None
            self._inclusions.append((self._thing if always else self._some(role, node), term))
            if isinstance(node, Value) and not self._compares_all and role not in self._compared:
                if not is_first:
                    raise BeyondRulesError
                self._compared.add(role)
        for term, role, node in self._restrictions(positive):
            narrowed = meet(node, self._range_of(role))
            # Of a value that nothing compares, only the datatype matters. That keeps a large ABox small.
            if isinstance(narrowed, Value) and not (marking or self._is_compared(role)):
                narrowed = parent(narrowed)
            self._inclusions.append((term, self._some(role, narrowed)))
        if marking:
            self._add_marking(positive, negative)
        self._close()
        rules.inclusions.append(ids(self._inclusions).reshape(-1, 2))
        rules.disjoint.append(ids(self._siblings).reshape(-1, 2))
        rules.key_slots.append(ids(self._key_values).reshape(-1, 2))
        rules.compose_rows(*ids(self._conjunctions).reshape(-1, 3).T)
        for gathered in (self._inclusions, self._conjunctions, self._siblings, self._key_values):
            gathered.clear()

    def _is_compared(self, role: int) -> bool:
        return self._compares_all or not self._compared.isdisjoint(self._hierarchy.supers(role))

    def _fresh(self) -> int:
        self._last_fresh -= 1
        return self._last_fresh

    def _restrictions(self, terms: Ids) -> list[tuple[int, int, Node | None]]:
        terms = terms[self._table.argument(terms, 1) != self._marker]
        roles, fillers = (self._table.argument(terms, position).tolist() for position in range(2))
        if unseen := [filler for filler in fillers if filler not in self._nodes]:
            self._evaluate(self._table.subterms(unseen))
        return list(zip(terms.tolist(), roles, map(self._nodes.__getitem__, fillers), strict=True))

    def _range_of(self, role: int) -> Node | None:
        if role not in self._inherited:
            stated = [node for each in self._hierarchy.supers(role) for node in self._ranges.get(each, ())]
            self._inherited[role] = reduce(meet, stated) if stated else ANY_LITERAL
        return self._inherited[role]

    def _some(self, role: int, node: Node | None) -> int:
        """The concept ∃role.node."""
        if node is None:
            return self._nothing
        if (role, node) not in self.concepts:
            self.concepts[role, node] = self._fresh()
            self._waiting.append((role, node))
        return self.concepts[role, node]

    def _close(self) -> None:
        while self._waiting:
            role, node = self._waiting.pop()
            concept = self.concepts[role, node]
            if wider := parent(node):
                self._inclusions.append((concept, self._some(role, wider)))
            self._inclusions += [(concept, self._some(each, node)) for each in self._hierarchy.above.get(role, ())]
            if role in self._keyed and isinstance(node, Value):
                self._key_values.append((role, concept))
            if role in self._functional:
                if (role, wider) not in self.markers:
                    self.markers[role, wider] = self._fresh()
                self._siblings.append((concept, self.markers[role, wider]))
                for sub in self._hierarchy.subs(role) - {role}:
                    self._conjunctions.append((self._some(sub, ANY_LITERAL), concept, self._some(sub, node)))

    def _add_marking(self, *restrictions: Ids) -> None:
        """The rules for ∃p.MARKED_VALUE: one value is marked, and the question is which properties must have it."""
        table, hierarchy = self._table, self._hierarchy
        roles = set(table.only(ids(list(hierarchy.above) + list(hierarchy.below)), m.DataProperty).tolist())
        roles.update(role for terms in restrictions for role in distinct(table.argument(terms, 0)).tolist())
        marked = {role: table.make(m.DataSomeValuesFrom, role, self._marker) for role in roles | {self._top}}
        equals: dict[Node, int] = defaultdict(self._fresh)  # the marked value is this one
        for role, concept in marked.items():
            self._inclusions += [(concept, marked[each]) for each in (*hierarchy.above.get(role, ()), self._top)]
            self._inclusions.append((concept, self._some(role, stated := self._range_of(role))))
            if isinstance(stated, Value):
                self._inclusions.append((concept, equals[stated]))
            if role in self._functional:
                for sub in hierarchy.subs(role) - {role}:
                    self._conjunctions.append((concept, self._some(sub, ANY_LITERAL), marked[sub]))
        self._close()
        for (role, node), concept in self.concepts.items():
            if isinstance(node, Value):
                self._conjunctions.append((equals[node], concept, marked[role]))
                if role in self._functional:
                    self._conjunctions.append((marked[role], concept, equals[node]))
