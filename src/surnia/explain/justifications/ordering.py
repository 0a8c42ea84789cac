"""Puts a justification in the order in which a person would follow it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from surnia import model as m
from surnia.explain.justifications.relevance import subjects, symbols
from surnia.model.arrays import ids
from surnia.model.table import TermTable


def reading_order(table: TermTable, axioms: Iterable[int], conclusion: int) -> list[int]:
    """From the subject of the conclusion, depth first: after an axiom come those about the names that it brings in.

    An axiom about an expression waits for all the names in that. The axioms that no such chain reaches come last.
    """
    listed = ids(sorted(axioms))
    mentions = defaultdict[int, list[int]](list)
    for position, symbol in zip(*(each.tolist() for each in symbols(table, listed)), strict=True):
        mentions[position].append(symbol)
    owners, terms = subjects(table, listed)
    needs = [(position, set[int]()) for position in owners.tolist()]
    waiting = defaultdict[int, list[int]](list)
    for index, symbol in zip(*(each.tolist() for each in symbols(table, terms)), strict=True):
        needs[index][1].add(symbol)
        waiting[symbol].append(index)
    # What makes a contradiction of the rest comes last.
    closing = set(table.are(listed, m.DisjointClasses, m.DifferentIndividuals).nonzero()[0].tolist())
    facts = table.are(listed, m.Assertion).tolist()
    pointed_to = {symbol for at, fact in enumerate(facts) if fact for symbol in mentions[at][2:]}
    starts = sorted(
        range(len(listed)), key=lambda at: (at in closing, not facts[at], not pointed_to.isdisjoint(mentions[at][1:2]))
    )
    order: dict[int, None] = {}

    def brought_in(names: Iterable[int]) -> list[int]:
        ready = []
        for name in names:
            for index in waiting.pop(name, ()):
                position, missing = needs[index]
                missing.discard(name)
                if not missing and position not in closing:
                    ready.append(position)
        return sorted(ready, key=lambda at: not facts[at])[::-1]

    subject = subjects(table, ids([conclusion]))[1][:1]
    stack = starts[::-1] + brought_in(symbols(table, subject)[1].tolist())
    while stack:
        if (position := stack.pop()) not in order:
            order[position] = None
            stack += brought_in(mentions[position])
    return [listed.item(position) for position in order]
