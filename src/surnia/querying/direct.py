"""sesame:directSubClassOf and sesame:directType, as patterns that any plan can answer.

The first becomes a list of pairs from the taxonomy. A direct type is a type of which the individual has no direct
subclass as a type too, so the second becomes rdf:type and MINUS.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property, reduce
from typing import Any

import numpy as np

from surnia import model as m
from surnia.errors import InputError, UnknownAnswerError
from surnia.formats.rdf import vocabulary as vocab
from surnia.model.arrays import Ids, ids, is_among, where
from surnia.model.hierarchy import BOTTOM, TOP, Hierarchy
from surnia.model.store import schema_of, store_of
from surnia.ql.anchors import anchors_of
from surnia.ql.mapped_axioms import mapped_axioms
from surnia.ql.tbox import TBox
from surnia.ql.unfolding import Unfolding
from surnia.querying.chaining import Chaining
from surnia.reasoning.planner.queries import QueryPlanner
from surnia.results.taxonomy import Taxonomy
from surnia.sparql import algebra
from surnia.sparql.algebra import TYPE, Basic, Pairs, Pattern, Query, Slot, Triple, Variable, fresh, mentioned, parts
from surnia.sparql.schema import DIRECT_SUBCLASS, DIRECT_TYPE, SAME_AS
from surnia.sql.constants import IRI, Constant

_SUBCLASS, _TYPE = Constant(IRI, DIRECT_SUBCLASS), Constant(IRI, DIRECT_TYPE)
_OWLS_OWN = tuple(
    Constant(IRI, each) for each in vocab.IRIS[vocab.TYPES.start : vocab.TYPES.stop] if each != m.THING.iri
)
_UNKNOWN = "which classes are direct is unknown, as the class hierarchy may lack links"

Values = Callable[[Query], Iterable[str]]


def with_direct_links(query: Query, planner: QueryPlanner, named_only: bool, values: Values) -> Query:
    """`values` answers a query of one variable. Raises UnknownAnswerError."""
    if not any(each.predicate in (_SUBCLASS, _TYPE) for each in query.triples):
        return query
    rewriting = _Rewriting(planner, named_only, values)
    return query._replace(select=rewriting.changed(query.select), listed=rewriting.listed)


class _Rewriting:
    def __init__(self, planner: QueryPlanner, with_top: bool, values: Values) -> None:
        """`with_top` says whether a variable stands for owl:Thing too."""
        self._planner, self._table, self._with_top, self._values = planner, planner.table, with_top, values
        self.listed: dict[Constant, Pairs] = {}

    def changed(self, part: Any) -> Any:
        if isinstance(part, Basic):
            return self._basic(part.triples)
        if isinstance(part, algebra.PathPattern):
            return self._path(part)
        if not isinstance(part, tuple) or isinstance(part, Variable | Constant | algebra.Data):
            return part
        return type(part)(*map(self.changed, part)) if hasattr(part, "_fields") else tuple(map(self.changed, part))

    def _basic(self, triples: tuple[Triple, ...]) -> Pattern:
        joined: list[Pattern] = []
        plain, typings = [], []
        for triple in triples:
            if triple.predicate == _SUBCLASS:
                lower, upper = (self._positions(end) for end in triple[::2])
                joined.append(Basic((triple._replace(predicate=self._links(lower, upper, self._with_top)),)))
            elif triple.predicate == _TYPE:
                plain.append(triple._replace(predicate=TYPE))
                typings.append(plain[-1])
            else:
                plain.append(triple)
        found: Pattern = reduce(algebra.Join, [*joined, Basic(tuple(plain))])
        for typing in typings:
            found = self._most_specific(found, typing, anchors_of(typing.subject, plain))
        return found

    def _most_specific(self, pattern: Pattern, typing: Triple, anchors: list[Triple]) -> Pattern:
        """The `anchors` hold of the subject anyway. They keep the work to a few individuals and their classes."""
        individual, _, cls = typing
        lower, name, child = None, cls if isinstance(cls, Variable) else fresh(), fresh()
        typed = Basic((*anchors, Triple(individual, TYPE, child)))
        if isinstance(cls, Constant):
            pattern = algebra.Join(pattern, algebra.Data((name,), ((cls,),)))
        else:
            is_declaration = algebra.Apply("IN", (name, *_OWLS_OWN))
            pattern = algebra.Filter(pattern, algebra.Apply("!", (is_declaration,)))
            if anchors or isinstance(individual, Constant):
                among_named = algebra.Select(typed, tuple(mentioned(typed)))
                lower = self._known(self._values(Query("SELECT", algebra.Select(among_named, (child,), True))))
        link = Triple(child, self._links(lower, self._positions(cls), True), name)
        return algebra.Minus(pattern, algebra.Join(Basic((link,)), typed))

    def _path(self, pattern: algebra.PathPattern) -> Pattern:
        steps = list(parts(pattern.path))
        if _TYPE in steps:
            cause = "sesame:directType is not supported in a path with *, +, ?, | or !"
            raise InputError(cause, "query", hint="give it a pattern of its own")
        if _SUBCLASS not in steps:
            return pattern
        links = self._links(None, None, self._with_top or Constant(IRI, m.THING.iri) in pattern)

        def renamed(step: algebra.Path | Constant) -> Any:
            if isinstance(step, Constant):
                return links if step == _SUBCLASS else step
            return step if step.operator == "!" else algebra.Path(step.operator, tuple(map(renamed, step.operands)))

        return pattern._replace(path=renamed(pattern.path))

    def _links(self, lower: Ids | None, upper: Ids | None, with_top: bool) -> Constant:
        """A property for the direct links between some classes, where None is all. An unsatisfiable class has none."""
        hierarchy = self._hierarchy
        if lower is None:
            lower = where(hierarchy.node != BOTTOM) if upper is None else _children(hierarchy, upper)
        lower = lower[hierarchy.node[lower] != BOTTOM]
        owners, nodes = hierarchy.parents.pairs(hierarchy.node[lower])
        which, parents = hierarchy.members.pairs(nodes)
        kept = ((parents != TOP) | with_top) if upper is None else is_among(parents, upper)
        ends = (self._table.strings(hierarchy.entities[each[kept]]) for each in (lower[owners[which]], parents))
        self.listed[name := algebra.listed_slot(len(self.listed))] = Pairs(*ends)
        return name

    def _positions(self, end: Slot) -> Ids | None:
        return None if isinstance(end, Variable) else self._known([end.text] if end.kind == IRI else [])

    def _known(self, iris: Iterable[str]) -> Ids:
        """The positions of those that are classes."""
        texts = ids([self._table.find_text(each) for each in iris])
        return where(np.isin(self._table.argument(self._hierarchy.entities, 0), texts))

    @cached_property
    def _hierarchy(self) -> Hierarchy:
        taxonomy = _taxonomy(self._planner)
        if gaps := [each for each in taxonomy.reasons if each not in self._planner.store.reasons]:
            raise UnknownAnswerError(_UNKNOWN, gaps)
        return taxonomy.hierarchy


def _children(hierarchy: Hierarchy, parents: Ids) -> Ids:
    return hierarchy.members.pairs(hierarchy.children.pairs(hierarchy.node[parents])[1])[1]


def _taxonomy(planner: QueryPlanner) -> Taxonomy[m.Class]:
    """The rows are read only if they may bear on it."""
    kb, mapped = planner.kb, planner.mapped

    def makes_axioms() -> bool:
        tbox = TBox(store_of(kb.table, ids()))
        return bool(
            mapped_axioms(Unfolding(tbox, mapped.mappings.assertions, None, mapped.database)).keys() - {SAME_AS}
        )

    has_rules = len(kb.store.of(m.DLSafeRule)) > 0
    if mapped.derived(_taxonomy, makes_axioms) or (kb.store.facts_bear_on_schema and (mapped.has_facts or has_rules)):
        return Chaining(planner).terminology.taxonomy
    if not has_rules:
        return kb.tasks.taxonomy
    return kb.derived(schema_of, lambda: kb.over(schema_of(kb.store))).tasks.taxonomy  # rules give only facts
