"""Passes over a join of unions of branches. Each leaves the set of solutions as it was.

After Rodríguez-Muro, Kontchakov and Zakharyaschev, "Ontology-based data access: Ontop of databases" (ISWC 2013).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from itertools import combinations, permutations
from typing import NamedTuple

from surnia.mappings.branches import Branch
from surnia.monitoring.polling import poll
from surnia.sparql import solutions
from surnia.sparql.algebra import Variable
from surnia.sparql.solutions import Solutions
from surnia.sql import forms
from surnia.sql import scalars as sql
from surnia.sql.tree import ROW_ID

Union = list[Branch]  # whose branches all bind the same variables

_MOST_PAIRS = 400


class Conjunction(NamedTuple):
    unions: list[Union]
    wanted: frozenset[Variable]


def prune_impossible_joins(query: Conjunction) -> Conjunction:
    """Drop a branch if a union that it is joined with has no term of a form that could equal its own."""
    unions = [[branch for branch in union if not branch.is_impossible] for union in query.unions]
    changed = True
    while changed and all(unions):
        changed = False
        for this, other in permutations(range(len(unions)), 2):
            poll()
            for name in _variables(unions[this]) & _variables(unions[other]):
                offered = {term.form for branch in unions[other] for term in branch.bindings[name].terms}
                kept = [
                    branch
                    for branch in unions[this]
                    if any(forms.overlap(term.form, form) for term in branch.bindings[name].terms for form in offered)
                ]
                changed |= len(kept) < len(unions[this])
                unions[this] = kept
    return query._replace(unions=unions if all(unions) else [[]])


def drop_unseen_variables(query: Conjunction) -> Conjunction:
    """Keep only the variables that are wanted, or that join two unions."""
    uses = Counter(name for union in query.unions for name in _variables(union))
    kept = query.wanted | {name for name, times in uses.items() if times > 1}
    return query._replace(unions=[[branch.only(kept) for branch in union] for union in query.unions])


def merge_self_joins(query: Conjunction) -> Conjunction:
    """Read a table once where two scans of it are joined on a key, or where one scan's row would do for both."""
    return query._replace(unions=[[_merged(branch) for branch in union] for union in query.unions])


def drop_subsumed_branches(query: Conjunction) -> Conjunction:
    """Drop a branch whose solutions another branch of its union has too."""
    return query._replace(unions=[_unsubsumed(union) for union in query.unions])


def distribute_joins(query: Conjunction) -> Conjunction:
    """Join two unions branch by branch, where the passes above then leave no more scans than there were."""
    unions = sorted(query.unions, key=len)
    refused: list[tuple[Union, Union]] = []
    while True:
        for first, second in combinations(unions, 2):
            poll()
            if any(first is a and second is b for a, b in refused):
                continue
            others = [union for union in unions if union is not first and union is not second]
            joined = _distributed(first, second, query.wanted.union(*map(_variables, others)))
            if joined is not None:
                unions = sorted([joined, *others], key=len)
                break
            refused.append((first, second))
        else:
            return query._replace(unions=unions)


PASSES: tuple[Callable[[Conjunction], Conjunction], ...] = (
    prune_impossible_joins,
    drop_unseen_variables,
    drop_subsumed_branches,
    distribute_joins,
    merge_self_joins,
    prune_impossible_joins,
)


def optimised(query: Conjunction) -> Conjunction:
    for each in PASSES:
        query = each(query)
    return query


def solutions_of(query: Conjunction) -> Solutions:
    """Each solution once."""
    found = solutions.ONE
    for union in query.unions:
        part = solutions.union(branch.solutions() for branch in union)
        found = solutions.join(found, solutions.distinct(part) if len(union) > 1 and len(query.unions) > 1 else part)
    return solutions.distinct(found.only(query.wanted))


def _variables(union: Union) -> frozenset[Variable]:
    return frozenset(union[0].bindings if union else ())


def _distributed(first: Union, second: Union, kept: frozenset[Variable]) -> Union | None:
    if len(first) * len(second) > 1:
        apart = not _variables(first) & _variables(second)
        if apart or (len(first) > 1 and len(first) * len(second) > _MOST_PAIRS):
            return None
    allowed = sum(branch.size for branch in (*first, *second))
    joined: Union = []
    for left in first:
        # If one partner adds nothing to a branch, the others are not needed.
        own: Union = []
        for right in sorted(second, key=lambda right: not right.tables <= left.tables):
            if not (both := left.joined(right)).is_impossible and not (both := _merged(both.only(kept))).is_impossible:
                if _variables([right]) & kept <= _variables([left]) and both.contains(left.only(kept)):
                    own = [both]
                    break
                own.append(both)
                if len(own) > allowed:
                    return None
        joined += own
        if len(joined) > 2 * allowed:
            return None
    joined = _unsubsumed(joined)
    return joined if sum(branch.size for branch in joined) <= allowed else None


def _merged(branch: Branch) -> Branch:
    while len(branch.tables) < len(branch.scans):
        for kept, dropped in permutations(branch.scans, 2):
            poll()
            if branch.scans[kept] is branch.scans[dropped] and (
                _share_key(branch, kept, dropped) or branch.maps_into(branch, {dropped: kept})
            ):
                branch = branch.renamed({dropped: kept})
                break
        else:
            break
    return branch


def _share_key(branch: Branch, first: int, second: int) -> bool:
    table = branch.scans[first]

    def agree(name: str) -> bool:
        one, other = (sql.Column(number, name, table.types.get(name, sql.INTEGER)) for number in (first, second))
        return branch.canonical(one) == branch.canonical(other)

    return any(all(map(agree, key)) for key in table.keys) or (ROW_ID not in table.types and agree(ROW_ID))


def _unsubsumed(union: Union) -> Union:
    kept: Union = []
    for branch in union:
        poll()
        if not any(other.contains(branch) for other in kept):
            kept = [*(other for other in kept if not branch.contains(other)), branch]
    return kept
