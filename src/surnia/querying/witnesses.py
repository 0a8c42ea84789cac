"""Picks the neighbours that can matter, where an individual has too many to read them all."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress

from surnia import model as m
from surnia.mappings.assertions import Assertion
from surnia.mappings.branches import Branch
from surnia.model.arrays import Ids, ids, joined, mask_of
from surnia.model.roles import HIERARCHY_AXIOMS
from surnia.ql import passes
from surnia.ql.passes import Conjunction
from surnia.ql.type_sets import rows_of
from surnia.ql.unfolding import START, branch
from surnia.querying.row_names import iri_of
from surnia.reasoning.planner.queries import QueryPlanner
from surnia.reasoning.unfolding.joins import branches
from surnia.reasoning.unfolding.refusal import NotUnfoldableError
from surnia.sql.constants import Constant
from surnia.sql.terms import Term

_MOST_EXPRESSIONS = 50


class Witnesses:
    """A heuristic: one neighbour for each class expression that an axiom about the linking property has.

    Unfolding finds it, in the database. Where that cannot, there are none.
    """

    def __init__(self, planner: QueryPlanner, question: Ids) -> None:
        self._planner, self._table, self._question = planner, planner.table, question

    def __call__(self, assertion: Assertion, rows: Branch, neighbour: Term) -> Iterator[Constant]:
        """Among the terms that some of the assertion's rows give to one of its ends."""
        graph = next(graphs.for_names(ids), None) if (graphs := self._planner.unfolded) else None
        if not graph or not (link := iri_of(assertion.predicate)):
            return
        linked = branch(assertion._replace(rows=rows), {START: neighbour})
        for expression in self._expressions(self._table.named(m.ObjectProperty, link)):
            with suppress(NotUnfoldableError):
                both = [[linked.fresh()], branches(graph.members.of(expression), (START,))]
                found = passes.solutions_of(passes.optimised(Conjunction(both, frozenset([START]))))
                yield from (each for (each,) in rows_of(graph.stated.database, found, [START], 1) if each)

    def _expressions(self, link: int) -> Iterable[int]:
        """Those that were read last come first: in a large terminology, they are the ones that a user has added."""
        table, store = self._table, self._planner.store
        related = self._about([link], store.of(*HIERARCHY_AXIOMS))
        roles = joined([link], table.only(table.subterms(related), m.ObjectProperty))
        stated = joined(store.logical_axioms[~table.are(store.logical_axioms, m.Assertion)], self._question)
        expressions = table.only(table.subterms(self._about(roles.tolist(), stated)), m.ClassExpression)
        return sorted(expressions.tolist(), reverse=True)[:_MOST_EXPRESSIONS]

    def _about(self, roles: list[int], axioms: Ids) -> Ids:
        return axioms[self._table.containing(mask_of(roles, len(self._table)))[axioms]]
