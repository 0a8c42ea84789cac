"""The few individuals whose classes a pattern asks for. Only their codes need be looked up in the hierarchy."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from surnia.ql import passes
from surnia.ql.candidates import Candidates
from surnia.ql.passes import Conjunction, Union
from surnia.ql.type_sets import rows_of
from surnia.sparql import solutions
from surnia.sparql.algebra import TYPE, Slot, Triple, Variable, mentioned
from surnia.sql.constants import IRI, Constant
from surnia.sql.database import Database

_FEW = 200


def anchors_of(variable: Slot, triples: Sequence[Triple]) -> list[Triple]:
    """The triples that tie a variable to a constant, by a property."""
    return [
        each
        for each in triples
        if isinstance(each.predicate, Constant) and each.predicate != TYPE and each.subject != each.object
        if mentioned(*each) == {variable}
    ]


def with_anchored(
    candidates: Candidates, triples: Sequence[Triple], branches: Callable[[Triple], Union], database: Database
) -> Candidates:
    """With the named individuals that anchors leave for the subject of `?x a ?c`. The data is asked for them."""
    found = dict(candidates)
    for subject, predicate, target in triples:
        if predicate != TYPE or not isinstance(target, Variable) or target in candidates or subject in found:
            continue
        if isinstance(subject, Variable) and (anchors := anchors_of(subject, triples)):
            conjunction = passes.optimised(Conjunction(list(map(branches, anchors)), mentioned(subject)))
            rows = rows_of(database, solutions.distinct(passes.solutions_of(conjunction)), [subject], _FEW + 1)
            cells = [cell for (cell,) in rows if cell]
            if len(cells) <= _FEW and all(each.kind == IRI for each in cells):
                found[subject] = frozenset(each.text for each in cells)
    return found


def few(subject: Slot, candidates: Candidates) -> list[Constant] | None:
    """All that it can be, if they are known and few."""
    if isinstance(subject, Constant):
        return [subject]
    iris = candidates.get(subject)
    return None if iris is None or len(iris) > _FEW else [Constant(IRI, each) for each in sorted(iris)]
