"""The signatures of many classes' ⊥-modules at once, so as to tell which modules a changed axiom is in.

After Cuenca Grau, Halaschek-Wiener, Kazakov and Suntisrivaraporn, "Incremental Classification of Description Logics
Ontologies" (2010). A class's module changes only if an added or removed axiom is not local for its old signature.

Each class has a bit, and each term an integer with the bits of the classes for which it may be non-empty: -1 if that is
so for every signature. This is the first flag of `locality`, with the second taken to be always on, so a signature can
only come out too large. Plain reachability would be simpler, but it cannot tell B ⊓ ∃r.C from C, and in a real
terminology that puts most classes on one cycle.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial, reduce
from heapq import heappop, heappush
from operator import and_, or_
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, ids
from surnia.model.subterms import occurrences
from surnia.model.table import TermTable
from surnia.model.term import CONSTRUCTORS
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.modules import rules
from surnia.reasoning.modules.locality import FULL, NAMES, Locality

_MOST_BITS = 16_384  # beyond this, classes share a bit, and with it the union of their signatures
_EVERY = -1

_Combination = Callable[[Iterable[int]], int]
_in_all: _Combination = partial(reduce, and_)
_in_any: _Combination = partial(reduce, or_)


def _in_two(sets: Iterable[int]) -> int:
    once = twice = 0
    for each in sets:
        once, twice = once | each, twice | once & each
    return twice


_COUNTING = (m.ObjectMinCardinality, m.ObjectExactCardinality, m.DataMinCardinality, m.DataExactCardinality)
_COMBINATIONS: dict[type[m.Term], _Combination] = {
    **dict.fromkeys((m.ObjectIntersectionOf, *rules.EXISTENTIAL, *_COUNTING), _in_all),
    **dict.fromkeys((m.ObjectUnionOf, m.EquivalentClasses, *rules.EQUATING), _in_any),
    **dict.fromkeys(rules.SEPARATING, _in_two),
}


class _Rule(NamedTuple):
    """How a term's bits follow from those of its arguments."""

    term: int
    combine: _Combination
    arguments: list[int]


class Signatures:
    """They only grow: a removed axiom still counts. An interrupted call leaves them unusable."""

    def __init__(self, table: TermTable, locality: Locality, monitor: Monitor) -> None:
        self._table, self._locality, self._monitor = table, locality, monitor
        self._bottom = table.intern(m.NOTHING)
        full = {table.intern(each): _EVERY for each in FULL}
        self._bits = defaultdict(int, full)  # by term
        self._classes: list[int] = []  # in the order of their bits
        self._known = {table.intern(m.THING), self._bottom}
        # The rules are those of the module of all the classes together, whose signature this is.
        self._union = full
        self._axioms: set[int] = set()
        self._evaluated: set[int] = set()
        self._users = defaultdict[int, list[_Rule]](list)
        self._brought = defaultdict[int, list[int]](list)  # by a term: the names in the axioms that it makes non-local
        self._spread(self._compile(locality.module(ids())))

    def __len__(self) -> int:
        return len(self._classes)

    def include(self, classes: Iterable[int]) -> None:
        new = [each for each in classes if each not in self._known]
        for number, each in enumerate(new, len(self._classes)):
            self._bits[each] |= 1 << number % _MOST_BITS
        self._classes += new
        self._known.update(new)
        self._spread(new + self._cover(new))

    def add(self, axioms: Ids) -> None:
        """The locality index must have them already."""
        met = ids([axiom for axiom in axioms.tolist() if self._evaluate(ids([axiom]), self._union)])
        names = self._table.only(self._table.subterms(met), *NAMES).tolist()
        self._spread(self._cover(names) + self._compile(met))

    def supporting(self, terms: Ids) -> list[int] | None:
        """The classes in whose modules one of the terms may be non-empty, or as an axiom, not local.

        None if that may be so in every module, which includes those of individuals.
        """
        if (bits := self._evaluate(terms, self._bits)) < 0:
            return None
        octets = np.frombuffer(bits.to_bytes(bits.bit_length() // 8 + 1, "little"), np.uint8)
        positions = np.flatnonzero(np.unpackbits(octets, bitorder="little")).tolist()
        return [each for position in positions for each in self._classes[position::_MOST_BITS]]

    def _evaluate(self, terms: Ids, of_names: dict[int, int]) -> int:
        triggers, found = self._triggers(terms), dict[int, int]()
        parts = self._table.subterms(triggers)
        for term, is_name in zip(parts.tolist(), self._table.are(parts, *NAMES).tolist(), strict=True):
            if is_name:
                found[term] = of_names.get(term, 0)
            else:
                rule = self._rule(term)
                found[term] = rule.combine(map(found.__getitem__, rule.arguments)) if rule else _EVERY
        return reduce(or_, map(found.__getitem__, triggers.tolist()), 0)

    def _cover(self, names: list[int]) -> list[int]:
        if not (new := {name: _EVERY for name in names if name not in self._union and name != self._bottom}):
            return []
        self._union |= new
        return self._compile(self._locality.module(ids(list(self._union))))

    def _compile(self, axioms: Ids) -> list[int]:
        """Returns the terms whose bits must be passed on."""
        table, bits = self._table, self._bits
        axioms = ids([axiom for axiom in axioms.tolist() if axiom not in self._axioms])
        self._axioms.update(axioms.tolist())
        triggers, (owners, parts) = self._triggers(axioms), occurrences(table, axioms)
        is_name = table.are(parts, *NAMES) & (parts != self._bottom)
        self._union |= dict.fromkeys(parts[is_name].tolist(), _EVERY)
        is_brought = is_name & (parts != triggers[owners])
        for trigger, name in zip(triggers[owners[is_brought]].tolist(), parts[is_brought].tolist(), strict=True):
            self._brought[trigger].append(name)
        terms = table.subterms(triggers)
        for term in terms[~table.are(terms, *NAMES)].tolist():  # arguments come first
            if term not in self._evaluated:
                self._evaluated.add(term)
                bits[term] = _EVERY
                if rule := self._rule(term):
                    bits[term] = rule.combine(map(bits.__getitem__, rule.arguments))
                    for argument in rule.arguments:
                        self._users[argument].append(rule)
        return [trigger for trigger in triggers.tolist() if bits[trigger]]

    def _spread(self, terms: list[int]) -> None:
        """A term has the bits of those that lead to it, so taking the fewest first mostly takes each term once."""
        bits, waiting, steps = self._bits, set(terms), 0
        heap, look_up = [(0, term) for term in sorted(waiting)], bits.__getitem__
        while heap:
            if (steps := steps + 1) % 4096 == 0:
                self._monitor()
            size, term = heappop(heap)
            if (now := (its := bits[term]).bit_count()) > size:
                heappush(heap, (now, term))
                continue
            waiting.remove(term)
            news = [(name, bits[name] | its) for name in self._brought.get(term, ())]
            news += [(user, combine(map(look_up, parts))) for user, combine, parts in self._users.get(term, ())]
            for each, more in news:
                if more != bits[each]:
                    bits[each] = more
                    if each not in waiting:
                        waiting.add(each)
                        heappush(heap, (0, each))

    def _triggers(self, terms: Ids) -> Ids:
        """An axiom that is local if its first argument is empty has that argument's bits."""
        by_first = self._table.are(terms, *rules.INCLUDING, *rules.CONSTRAINING)
        return ids(np.where(by_first, self._table.argument(terms, 0), terms))

    def _rule(self, term: int) -> _Rule | None:
        """None for a term that may be non-empty whatever the signature."""
        kind = CONSTRUCTORS.get(self._table.tag_of(term))
        if not kind or kind not in _COMBINATIONS:
            return None
        arguments = self._table.arguments_of(term)
        if kind in _COUNTING and not int(self._table.string(arguments[0])):
            return None
        return _Rule(term, _COMBINATIONS[kind] if arguments[1:] else _in_any, arguments)
