"""The class expressions that large ontologies are made of, read a level at a time over whole columns.

Only nodes that match a pattern exactly are taken, so each gets the term that `expressions` would give it. That module
reads whatever is left.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.graph import ABSENT, Graph
from surnia.formats.rdf.kinds import CLASS, DATATYPE, LOGICAL, OBJECT
from surnia.formats.rdf.patterns import CONNECTIVES, QUANTIFIERS
from surnia.formats.rdf.triple_status import PART, TripleStatus
from surnia.model.arrays import Ids, Mask, ids, joined, mask_of, where
from surnia.model.term import tag

LEVELS = 24
_LONGEST_LIST = 48
_LARGEST = 1 << 16  # parts of one expression


class Shapes(NamedTuple):
    """For each node, its class expression (or ABSENT), how deep that is nested, and how many parts it has."""

    terms: Ids
    depths: Ids
    sizes: Ids


class _Batch(NamedTuple):
    """Nodes with one constructor: for each its property if it takes one, and some operands."""

    constructor: type[m.Term]
    nodes: Ids
    properties: Ids | None
    owners: Ids  # for each operand, the position of its node, in ascending order
    operands: Ids


def read_common_shapes(status: TripleStatus, kinds: Ids, irregular: Mask) -> Shapes:
    graph = status.graph
    terms = np.full(graph.size, ABSENT, dtype=np.int32)
    shapes = Shapes(terms, np.zeros_like(terms), np.ones_like(terms))
    classes = where(kinds & (CLASS | DATATYPE) == CLASS)
    terms[classes] = graph.entities(m.Class, classes)
    defining = where(graph.predicates[: graph.stated] <= vocab.TYPE)
    defining = defining[graph.blank[graph.subjects[defining]]]
    if not len(defining):
        return shapes
    counts = np.bincount(graph.subjects[defining], minlength=graph.size)
    counts[irregular] = 0
    types = graph.sole(vocab.TYPE)
    batches = _restrictions(graph, kinds, (counts == 3) & (types == vocab.RESTRICTION))
    cells = []
    for predicate in (vocab.INTERSECTION_OF, vocab.UNION_OF):
        heads = graph.sole(predicate)
        nodes = where((counts == 2) & (types == vocab.CLASS) & (heads >= 0))
        nodes, owners, members, listed = _lists(graph, nodes, heads[nodes], counts == 2)
        batches.append(_Batch(CONNECTIVES[predicate].object, nodes, None, owners, members))
        cells.append((nodes[owners], listed))
    operands = joined(*(batch.operands for batch in batches))
    undeclared = operands[graph.named[operands] & (kinds[operands] & (CLASS | DATATYPE) == 0)]
    terms[undeclared] = graph.entities(m.Class, undeclared)
    for _ in range(LEVELS):
        waiting = sum(len(batch.nodes) for batch in batches)
        batches = [_build_ready(graph, batch, shapes) for batch in batches if len(batch.nodes)]
        if sum(len(batch.nodes) for batch in batches) == waiting:
            break
    built = terms >= 0
    built |= mask_of(joined(*(listed[built[owners]] for owners, listed in cells)), graph.size)
    status.states[defining[built[graph.subjects[defining]]]] = PART
    return shapes


def _restrictions(graph: Graph, kinds: Ids, candidates: Mask) -> list[_Batch]:
    properties = graph.sole(vocab.ON_PROPERTY)
    plain = (properties >= len(vocab.PREDICATES)) & (kinds[properties] & LOGICAL == OBJECT)
    batches = []
    for predicate in (vocab.SOME_VALUES_FROM, vocab.ALL_VALUES_FROM):
        fillers = graph.sole(predicate)
        nodes = where(candidates & plain & (fillers >= 0))
        roles = graph.entities(m.ObjectProperty, properties[nodes])
        batches.append(_Batch(QUANTIFIERS[predicate].object, nodes, roles, ids(np.arange(len(nodes))), fillers[nodes]))
    return batches


def _lists(graph: Graph, nodes: Ids, heads: Ids, plain: Mask) -> tuple[Ids, Ids, Ids, Ids]:
    """The nodes whose lists are regular and have two members or more; and each member with its owner and cell."""
    if not len(nodes):
        return nodes, ids(), ids(), ids()
    firsts, rests = graph.sole(vocab.FIRST), graph.sole(vocab.REST)
    regular = plain & (firsts >= 0) & (rests >= 0)
    ended = np.zeros(len(nodes), dtype=np.bool_)
    walking, cells, steps = ids(np.arange(len(nodes))), heads, []
    for length in range(_LONGEST_LIST):
        ended[walking[cells == vocab.NIL]] = length >= 2
        walking, cells = walking[regular[cells]], cells[regular[cells]]
        steps.append((walking, cells))
        if not len(cells := rests[cells]):
            break
    owners, cells = (joined(*column) for column in zip(*steps, strict=True))
    order = np.argsort(owners, kind="stable")
    order = order[ended[owners[order]]]
    return nodes[ended], ids(np.cumsum(ended) - 1)[owners[order]], firsts[cells[order]], cells[order]


def _build_ready(graph: Graph, batch: _Batch, shapes: Shapes) -> _Batch:
    """Make the terms whose operands are made, and return the rest."""
    constructor, nodes, properties, owners, operands = batch
    sizes = 1 + np.bincount(owners, shapes.sizes[operands], len(nodes))
    ready = ~mask_of(owners[shapes.terms[operands] < 0], len(nodes)) & (sizes < _LARGEST)
    taken = ready[owners]
    parts = shapes.terms[operands[taken]]
    if properties is None:
        made = graph.table.add_lists(tag(constructor), ids(np.bincount(owners, minlength=len(nodes))[ready]), parts)
    else:
        made = graph.table.make_all(constructor, properties[ready], parts)
        properties = properties[~ready]
    shapes.terms[nodes[ready]], shapes.sizes[nodes[ready]] = made, sizes[ready]
    np.maximum.at(shapes.depths, nodes[owners[taken]], shapes.depths[operands[taken]] + 1)
    return _Batch(constructor, nodes[~ready], properties, ids(np.cumsum(~ready) - 1)[owners[~taken]], operands[~taken])
