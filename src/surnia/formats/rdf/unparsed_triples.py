"""Accounts for the triples that are in no axiom."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.expressions import DEFINING, Expressions
from surnia.formats.rdf.kinds import DATA, OBJECT
from surnia.formats.rdf.lists import check_unused_lists
from surnia.formats.rdf.triple_status import OPEN, PART, USED, Severity, TripleStatus, Unmapped
from surnia.model.arrays import Mask, mask_of, where


def read_unused_expressions(expressions: Expressions) -> None:
    """The mapping takes in every expression, whether or not an axiom has it."""
    graph, status = expressions.graph, expressions.status
    rows = status.open(graph.rows(*DEFINING))
    for row in rows[graph.blank[graph.subjects[rows]] & (rows < graph.stated)].tolist():
        with suppress(Unmapped):
            node = graph.subjects.item(row)
            expressions.read(node, DATA if expressions.side(node) == DATA else OBJECT, row)
    check_unused_lists(status, expressions.unknown)


def report_unparsed(status: TripleStatus, held: Mask) -> None:
    """`held` are the rows that would annotate an axiom."""
    graph = status.graph
    status.drop(_unattached(status), "a triple is part of an expression that is in no axiom", Severity.NOTABLE)
    rows = where(status.states == OPEN)
    if not len(rows):
        return
    subjects, predicates, objects = graph.subjects[rows], graph.predicates[rows], graph.objects[rows]
    reified = held[rows] | np.isin(predicates, vocab.REIFYING)
    reified |= (rows >= graph.stated) | ((predicates == vocab.TYPE) & np.isin(objects, (vocab.AXIOM, vocab.ANNOTATION)))
    status.drop(rows[reified], "an annotation belongs to no axiom", Severity.IRREGULAR)
    # Without the rest of its pattern a type says nothing, and nor does a list, or the part of an expression whose
    # axiom is reported already.
    idle = (predicates == vocab.TYPE) & (objects >= vocab.TYPES.start) & (objects < vocab.TYPES.stop)
    idle |= predicates == vocab.VERSION_IRI
    idle |= np.isin(predicates, (vocab.FIRST, vocab.REST)) & (subjects != vocab.NIL)
    idle |= (predicates < vocab.MEMBERS) & graph.blank[subjects]
    status.drop(status.open(rows[idle]), "a triple maps to no axiom, and says nothing on its own", Severity.IRREGULAR)
    status.drop(status.open(rows), "a triple maps to no axiom")


def _unattached(status: TripleStatus) -> list[int]:
    """The parts of expressions that no axiom refers to, found by counting references."""
    graph, states = status.graph, status.states
    parts, main = states == PART, status.stated()[0]
    references = np.bincount(graph.objects[parts | (states == USED)], minlength=graph.size)
    references[graph.subjects[main]] += 1
    stack = where(mask_of(graph.subjects[parts], graph.size) & (references == 0)).tolist()
    loose = []
    while stack:
        rows = graph.by_subject.of(stack.pop())
        for row in rows[parts[rows]].tolist():
            loose.append(row)
            value = graph.objects.item(row)
            references[value] -= 1
            if references[value] == 0:
                stack.append(value)
    return sorted(loose)
