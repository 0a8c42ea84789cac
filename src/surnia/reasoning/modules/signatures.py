"""The signatures of many classes' ⊥-modules at once, so as to tell which modules a changed axiom is in.

After Cuenca Grau, Halaschek-Wiener, Kazakov and Suntisrivaraporn, "Incremental Classification of Description Logics
Ontologies" (2010). A class's module changes only if an added or removed axiom is not local for its old signature.

Each class has a bit, and each term an integer with the bits of the classes for which it may be non-empty. This is the
first flag of `locality`, with the second taken to be always on, so a signature can only come out too large. Plain
reachability would be simpler, but cannot tell B ⊓ ∃r.C from C, and in a real terminology that joins most classes up.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import reduce
from heapq import heapify, heappop, heappush
from itertools import count
from operator import and_, or_

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, ids
from surnia.model.subterms import subterms, within
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.modules import rules
from surnia.reasoning.modules.locality import FULL, NAMES, Locality

_MOST_BITS = 16_384  # beyond this, classes share a bit, and with it the union of their signatures


def _in_two(sets: Iterable[int]) -> int:
    once = twice = 0
    for each in sets:
        once, twice = once | each, twice | once & each
    return twice


_Condition = tuple[Callable[[Iterable[int]], int], list[int]]  # how a term's bits follow from those of some arguments

_ALL = frozenset(kind.TAG for kind in (m.ObjectIntersectionOf, *rules.EXISTENTIAL))
_ANY = frozenset(kind.TAG for kind in (m.ObjectUnionOf, m.EquivalentClasses, *rules.EQUATING))
_TWO = frozenset(kind.TAG for kind in rules.SEPARATING)
_FIRST = (*rules.INCLUDING, *rules.CONSTRAINING)
_COUNTING = frozenset(
    kind.TAG
    for kind in (m.ObjectMinCardinality, m.ObjectExactCardinality, m.DataMinCardinality, m.DataExactCardinality)
)


class Signatures:
    """owl:Thing has the signature that is part of every other, which is also that of any individual's module."""

    def __init__(self, table: TermTable, monitor: Monitor) -> None:
        self._table, self._monitor = table, monitor
        self._full, self._nothing = [table.intern(each) for each in FULL], table.intern(m.NOTHING)
        self._bit = {table.intern(m.THING): 0}
        self._classes = defaultdict[int, set[int]](set)  # by bit: those whose signatures are known
        self._bits: dict[int, int] = {}  # by name

    def compute(self, classes: Iterable[int], locality: Locality) -> None:
        """Find the signatures of these classes, and of owl:Thing, unless they are known."""
        bit = self._bit
        new = [
            each
            for each in (self._full[0], *classes)
            if each not in self._classes[bit.setdefault(each, 1 + (len(bit) - 1) % _MOST_BITS)]
        ]
        if not new:
            return
        found = self._closure({each: 1 << bit[each] for each in new}, locality.module(ids(new)))
        for name in self._table.only(ids(list(found)), *NAMES).tolist():
            self._bits[name] = self._bits.get(name, 0) | found[name]
        for each in new:
            self._classes[bit[each]].add(each)

    def supporting(self, terms: Ids) -> list[int]:
        """The known classes for whose signatures one of the terms may be non-empty, or as an axiom, not local."""
        return [each for bit in _positions(self._bits_of(terms)) for each in self._classes[bit]]

    def forget(self, axioms: Ids) -> list[int]:
        """Drop the signatures of the modules that these axioms are in, or would be in. Returns their classes."""
        bits = self._bits_of(axioms)
        self._bits |= {name: its ^ lost for name, its in self._bits.items() if (lost := its & bits)}
        return [each for bit in _positions(bits) for each in self._classes.pop(bit, ())]

    def _bits_of(self, terms: Ids) -> int:
        everyone, triggers = (2 << min(len(self._bit), _MOST_BITS)) - 1, self._triggers(terms)
        found: dict[int, int] = {}
        parts = within(self._table, triggers)
        for term, is_name in zip(parts.tolist(), self._table.are(parts, *NAMES).tolist(), strict=True):
            if condition := self._condition(term):
                found[term] = condition[0](map(found.__getitem__, condition[1]))
            else:
                found[term] = self._bits.get(term, 0) if is_name and term not in self._full else everyone
        return reduce(or_, map(found.__getitem__, triggers.tolist()), 0)

    def _closure(self, seeds: dict[int, int], axioms: Ids) -> dict[int, int]:
        """The bits of the names in some axioms, and of other terms there."""
        table, triggers, everyone = self._table, self._triggers(axioms), reduce(or_, seeds.values())
        owners, parts = subterms(table, axioms)
        is_brought = table.are(parts, *NAMES) & (parts != self._nothing) & (parts != triggers[owners])
        brought = defaultdict(list)  # by trigger: the names that its axioms bring into a signature
        for trigger, name in zip(triggers[owners[is_brought]].tolist(), parts[is_brought].tolist(), strict=True):
            brought[trigger].append(name)
        found = defaultdict(int, seeds | dict.fromkeys(self._full, everyone))
        found[self._nothing] = 0
        users, terms = defaultdict(list), within(table, triggers)
        for term in terms[~table.are(terms, *NAMES)].tolist():
            if not (condition := self._condition(term)):
                found[term] = everyone
                continue
            for part in condition[1]:
                users[part].append((term, *condition))

        # A term has the bits of those that lead to it, so taking the fewest first mostly takes each term once.
        heap, waiting, look_up = (
            [(bits.bit_count(), term) for term, bits in found.items()],
            set(found),
            found.__getitem__,
        )
        heapify(heap)
        for step in count():
            if not heap:
                break
            if step % 4096 == 0:
                self._monitor()
            size, term = heappop(heap)
            if (now := (bits := found[term]).bit_count()) > size:
                heappush(heap, (now, term))
                continue
            waiting.remove(term)
            news = [(name, found[name] | bits) for name in brought.get(term, ())]
            news += [(user, combine(map(look_up, its))) for user, combine, its in users.get(term, ())]
            for each, more in news:
                if more != found[each]:
                    found[each] = more
                    if each not in waiting:
                        waiting.add(each)
                        heappush(heap, (0, each))
        return found

    def _triggers(self, terms: Ids) -> Ids:
        """An axiom that is local if its first argument is empty has that argument's bits."""
        return ids(np.where(self._table.are(terms, *_FIRST), self._table.argument(terms, 0), terms))

    def _condition(self, term: int) -> _Condition | None:
        """None for a name, and for a term that may be non-empty whatever the signature."""
        tag, parts = self._table.tag_of(term), self._table.arguments_of(term)
        if tag in _ALL:
            return _in_all, parts
        if tag in _ANY or tag in _TWO:
            return _in_two if tag in _TWO and parts[1:] else _in_any, parts
        if tag in _COUNTING and int(self._table.string(parts[0])):
            return _in_all, parts[1:]
        return None


def _in_all(sets: Iterable[int]) -> int:
    return reduce(and_, sets)


def _in_any(sets: Iterable[int]) -> int:
    return reduce(or_, sets)


def _positions(bits: int) -> list[int]:
    octets = np.frombuffer(bits.to_bytes(bits.bit_length() // 8 + 1, "little"), np.uint8)
    found: list[int] = np.flatnonzero(np.unpackbits(octets, bitorder="little")).tolist()
    return found
