"""A repaired hierarchy against one that is reduced afresh, on random graphs of stated inclusions."""

import random

import pytest

from surnia.model.arrays import Lists, ids
from surnia.model.hierarchy import Hierarchy, Typing
from surnia.model.revised_lists import RevisedLists
from surnia.monitoring.monitor import Monitor

BOTTOM, TOP, CLASSES, INDIVIDUALS = 7, 12, [2, 3, 5, *range(20, 32)], range(40, 46)


def subsumers(edges, term):
    found = {term, TOP}
    while more := {upper for lower, upper in edges if lower in found} - found:
        found |= more
    return [BOTTOM] if BOTTOM in found else sorted(found - set(INDIVIDUALS))


def content(hierarchy, typing):
    def terms(positions):
        return sorted(hierarchy.entities[positions].tolist())

    nodes, relations = hierarchy.node.tolist(), ("at_or_above", "at_or_below", "directly_above", "directly_below")
    return (
        nodes,
        [[terms(getattr(hierarchy, name)(node)) for name in relations] for node in nodes],
        [[terms(each.of(at)) for at in range(len(nodes))] for each in (hierarchy.above, hierarchy.parents)],
        [terms(typing.types_of(each)) for each in typing.individuals.tolist()],
        [[sorted(typing.instances(node, direct=way).tolist()) for way in (False, True)] for node in nodes],
    )


@pytest.mark.parametrize("seed", range(25))
def test_a_repaired_hierarchy_is_like_a_new_one(seed):
    chance, edges, before, versions = random.Random(seed), {(40, 2)}, {}, []
    for _ in range(30):
        classes = ids([BOTTOM, TOP, *sorted({term for edge in edges for term in edge} & set(CLASSES))])
        individuals = ids(sorted({lower for lower, _ in edges} & set(INDIVIDUALS)))
        above = {term: subsumers(edges, term) for term in [*classes.tolist(), *individuals.tolist()]}

        def lists(terms, name, above=above):
            return Lists.from_lists([[name(each) for each in above[term]] for term in terms.tolist()])

        new = Hierarchy.reduced(classes, lists(classes, classes.tolist().index), Monitor())
        fresh = new, Typing(new, individuals, RevisedLists(lists(individuals, classes.tolist().index)))
        repaired = fresh
        if versions:
            differing = {term for term in above if above[term] != before.get(term)}
            stale = {term for term in above if not differing.isdisjoint([term, *above[term], *before.get(term, [])])}
            (hierarchy, typing), _ = versions[-1]
            some, others = ids(sorted(stale & set(CLASSES))), ids(sorted(stale & set(INDIVIDUALS)))
            hierarchy = hierarchy.repaired(classes, some, lists(some, int))
            repaired = hierarchy, typing.repaired(hierarchy, individuals, others, lists(others, int))
        versions.append((repaired, content(*fresh)))
        before = above
        if len(edges) > 1 and chance.random() < 0.35:
            edges.remove(chance.choice(sorted(edges - {(40, 2)})))
        else:
            edges.add((chance.choice([*CLASSES, *INDIVIDUALS]), chance.choice([*CLASSES, *CLASSES, BOTTOM])))
    for repaired, expected in versions:
        assert content(*repaired) == expected
