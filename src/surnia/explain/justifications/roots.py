"""Tells the root unsatisfiable classes from those that are unsatisfiable because another one is.

As in Kalyanpur, Parsia, Sirin and Hendler, "Debugging Unsatisfiable Classes in OWL Ontologies" (2005), most derived
classes show it by what is stated of them. Each other class gets a justification, and is derived if part of that is a
justification for another.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator

from surnia import model as m
from surnia.explain.justifications.entailment_oracle import Entailment, EntailmentOracle
from surnia.explain.justifications.relevance import symbols
from surnia.explain.justifications.search import Core, JustificationSearch
from surnia.model.arrays import Ids, ids, mask_of
from surnia.model.roles import reachable
from surnia.model.table import TermTable
from surnia.profiles.cycles import components


class Roots:
    def __init__(self, table: TermTable, axioms: Ids, unsatisfiable: Ids) -> None:
        self._table, self._classes = table, set(unsatisfiable.tolist())
        self._dependants = defaultdict[int, set[int]](set)
        self.explained = set[int]()  # the classes that are accounted for so far
        needs = _stated_needs(table, axioms, unsatisfiable)
        links = [(cause, cls) for cls, cause in needs if cause != cls and cause in self._classes]
        for cause, cls in links:
            self._dependants[cause].add(cls)
        # Classes that need one another count as one. Each class derives from such a group that needs no other.
        group = components([*links, *((cls, cls) for cls in self._classes)])
        dependent = {group[cls] for cause, cls in links if group[cause] != group[cls]}
        member = {number: cls for cls, number in group.items() if number not in dependent}
        reach = {number: len(self.derived(cls)) for number, cls in member.items()}
        self._order = sorted(self._classes, key=lambda cls: (-reach.get(group[cls], -1), table.string(cls)))

    def derived(self, root: int) -> set[int]:
        """As far as is known yet."""
        return reachable([root], self._dependants) - {root}

    def justified(self, oracle: EntailmentOracle, justify: Callable[[int], Core]) -> Iterator[tuple[int, Core]]:
        """Each root, with a justification. Those with many dependants tend to come first."""
        for first in self._order:
            if first in self.explained:
                continue
            lower = cls = first
            core = justify(first)
            while cls not in self.explained and (cause := self._cause(oracle, cls, core)):
                self._dependants[cause[0]].add(lower := cls)
                cls, core = cause
            is_root = cls not in self.explained
            self.explained |= reachable([cls if is_root else lower], self._dependants)
            if is_root:
                yield cls, core

    def unexamined(self) -> Iterator[int]:
        """Classes from which all those that are left derive. They may or may not be roots."""
        for cls in self._order:
            if cls not in self.explained:
                self.explained |= reachable([cls], self._dependants)
                yield cls

    def _cause(self, oracle: EntailmentOracle, cls: int, core: Core) -> tuple[int, Core] | None:
        """Another class that fewer of these axioms make unsatisfiable. One that takes them all shares the fault."""
        axioms = ids(sorted(core.axioms))
        others = sorted(self._classes.intersection(symbols(self._table, axioms)[1].tolist()) - {cls})
        sharing = []
        for other in oracle.unsatisfiable(axioms, ids(others))[0].tolist() if others else ():
            smaller = JustificationSearch(oracle, Entailment.unsatisfiability(self._table, other)).one(axioms)
            if smaller.axioms < core.axioms:
                return other, smaller
            sharing.append(other)
        self._dependants[cls].update(sharing)
        return None


def _stated_needs(table: TermTable, axioms: Ids, classes: Ids) -> Iterator[tuple[int, ...]]:
    """Pairs of one of the classes, and a class that is said to have an instance if that one has."""
    wanted = mask_of(classes, len(table))
    inclusions, equivalences = table.only(axioms, m.SubClassOf), table.only(axioms, m.EquivalentClasses)
    inclusions = inclusions[wanted[table.argument(inclusions, 0)]]
    stack = [tuple(table.arguments_of(axiom)) for axiom in inclusions.tolist()]
    owners, operands = table.all_arguments(equivalences)
    for owner, cls in zip(owners[wanted[operands]].tolist(), operands[wanted[operands]].tolist(), strict=True):
        stack += [(cls, other) for other in table.arguments_of(equivalences.item(owner))]
    seen = set()
    while stack:
        if (pair := stack.pop()) in seen:
            continue
        seen.add(pair)
        kind, arguments = table.constructor(pair[1]), table.arguments_of(pair[1])
        if kind is m.Class:
            yield pair
        elif kind is m.ObjectIntersectionOf:
            stack += [(pair[0], each) for each in arguments]
        elif kind is m.ObjectSomeValuesFrom or (
            kind in (m.ObjectMinCardinality, m.ObjectExactCardinality) and int(table.string(arguments[0]))
        ):
            stack.append((pair[0], arguments[-1]))
