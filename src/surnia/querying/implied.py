"""Whether individuals that are only implied could add to the DL-safe answers of a basic graph pattern."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, ids, joined, stacked
from surnia.querying.entailed_graph import EntailedGraph
from surnia.querying.folding import individual_slots
from surnia.querying.pattern_joins import Matches, PatternJoins
from surnia.rl.facts import unary
from surnia.sparql.algebra import TYPE, Triple, Variable
from surnia.sparql.schema import EQUALITY
from surnia.sql.constants import Constant


class Pattern(NamedTuple):
    triple: Triple
    ends: list[int | None]  # as EntailedGraph takes them
    matches: Matches


def has_more_answers(
    graph: EntailedGraph, joins: PatternJoins, patterns: Sequence[Pattern], wanted: frozenset[Variable]
) -> bool:
    """In the upper bound, where hidden variables may be witnesses."""
    hiding = [
        at for at, each in enumerate(patterns) if (each.matches.keys() - wanted) & {*individual_slots(each.triple)}
    ]
    matches = [each.matches for each in patterns]
    visible = [name for name in wanted if any(name in each for each in matches)]
    found = joins.count(matches, visible)
    if found and not visible:
        return False
    if not (upper := graph.chaining.upper_bound):
        return True
    own, in_upper_bound = upper.program.internal, list(matches)
    witnesses = joined(upper.rows([own.implied])[:, 1], [own.anyone])
    witnesses = witnesses[~np.isin(witnesses, graph.chaining.individuals)]

    def facts(predicates: Ids) -> Ids:
        everyone = joined(graph.chaining.individuals, witnesses)
        things = [unary(upper.program.thing, everyone)] if upper.program.thing in predicates else []
        return stacked(upper.rows(predicates[predicates != upper.program.thing]), *things)

    for at in hiding:
        triple, ends, _ = patterns[at]
        _, predicate, end = ends
        word = triple.predicate.text if isinstance(triple.predicate, Constant) else None
        if word in EQUALITY or (end is not None and graph.table.are(ids([end]), m.ClassExpression)[0]):
            return True
        rows = [graph.links(predicate, facts), graph.triples(*ends)]
        if word in (None, TYPE.text):
            rows.append(graph.members(end, facts))
        if own.some_value in rows[0][:, 2]:
            return True
        columns = joins.matches(triple, ends, stacked(*rows))
        real = np.ones(len(next(iter(columns.values()))), dtype=np.bool_)
        for name in columns.keys() & wanted:
            real &= ~np.isin(columns[name], witnesses)
        in_upper_bound[at] = {name: column[real] for name, column in columns.items()}
    return joins.count(in_upper_bound, visible) > found
