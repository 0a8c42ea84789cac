"""Property paths (section 18.4), from the triples of their single steps."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce

from surnia.sparql import solutions
from surnia.sparql.algebra import Path, Slot, Triple, fresh, mentioned
from surnia.sparql.solutions import Solutions
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql import tree
from surnia.sql.constants import Constant


class Paths:
    def __init__(
        self,
        match: Callable[[Sequence[Triple]], Solutions],
        in_each_graph: Callable[[Solutions], Solutions],
        graph: Slot | None,
        beside: Sequence[Triple],
    ) -> None:
        """`match` binds all the variables of its triples, and the graph's. The path is joined with those `beside`."""
        self._match, self._in_each_graph, self._graph, self._beside = match, in_each_graph, mentioned(graph), beside

    def between(self, start: Slot, path: Path | Constant, end: Slot) -> Solutions:
        return self._between(start, path, end).only(mentioned(start, end) | self._graph)

    def _between(self, start: Slot, path: Path | Constant, end: Slot) -> Solutions:
        if isinstance(path, Constant):
            return self._match([Triple(start, path, end)])
        operator, operands = path
        if operator == "^":
            return self.between(end, operands[0], start)
        if operator == "|":
            return solutions.union(self.between(start, each, end) for each in operands)
        if operator == "/":
            stops = [start, *(fresh() for _ in operands[1:]), end]
            return reduce(solutions.join, map(self.between, stops, operands, stops[1:]))
        if operator == "!":
            found = self._match([Triple(start, predicate := fresh(), end)])
            value = found.bindings.get(predicate, rdf.UNBOUND)
            excluded = [rdf.value_of(rdf.constant(each)) for each in operands if isinstance(each, Constant)]
            found = found.where(
                sql.all_of(sql.negation(sql.coalesce(rdf.same_value(value, e), sql.FALSE)) for e in excluded)
            )
            return solutions.distinct(found.only(mentioned(start, end) | self._graph))
        longer = self.between(start, operands[0], end) if operator == "?" else self._closure(start, operands[0], end)
        if operator == "+" and not _may_stay(operands[0]):
            return longer
        return solutions.distinct(solutions.union([self._stay(start, end), longer]))

    def _stay(self, start: Slot, end: Slot) -> Solutions:
        """The paths of no length."""
        node, other = fresh(), fresh()
        if fixed := [each for each in (start, end) if isinstance(each, Constant)]:
            nodes = self._in_each_graph(solutions.data([node], [fixed[:1]]))
        elif anchors := [(each, slot) for each in self._beside for slot in (start, end) if slot in each[::2]]:
            # The join will keep only the nodes of this triple, and they are far fewer than all.
            triple, slot = anchors[0]
            found = self._match([Triple(*(node if each == slot else each for each in triple))])
            nodes = solutions.distinct(found.only({node} | self._graph))
        else:
            triples = (Triple(node, fresh(), other), Triple(other, fresh(), node))
            nodes = solutions.union(self._match([triple]).only({node} | self._graph) for triple in triples)
        return solutions.placed(nodes, (node, start), (node, end)).only(mentioned(start, end) | self._graph)

    def _closure(self, start: Slot, step: Path | Constant, end: Slot) -> Solutions:
        if isinstance(end, Constant) and not isinstance(start, Constant):
            return self._closure(end, Path("^", (step,)), start)
        first, last = fresh(), fresh()
        edges = self.between(first, step, last)
        if tree.is_empty(edges.node):
            return solutions.NONE
        # A node is a term within a graph.
        ends = [[edges.bindings[name] for name in (end, *self._graph)] for end in (first, last)]
        layouts = [rdf.Layout([*this.terms, *that.terms]) for this, that in zip(*ends, strict=True)]
        values = [part for end in ends for layout, v in zip(layouts, end, strict=True) for part in layout.encode(v)]

        def columns() -> tuple[tuple[sql.Column, ...], solutions.Bindings]:
            own = [(name, layout, layout.columns(side)) for side, end in (("start", first), ("end", last))
                   for name, layout in zip((end, *self._graph), layouts, strict=True)]  # fmt: skip
            return tuple(c for *_, each in own for c in each), {name: la.decode(each, True) for name, la, each in own}

        (inner, edge), (outer, reached) = columns(), columns()
        seed = (
            rdf.same_value(edge[first], rdf.value_of(rdf.constant(start))) if isinstance(start, Constant) else sql.TRUE
        )
        closure = tree.Closure(tree.Project(edges.node, inner, tuple(values)), seed, outer)
        paths = solutions.placed(Solutions(closure, reached), (first, start), (last, end))
        return paths.only(mentioned(start, end) | self._graph)


def _may_stay(path: Path | Constant) -> bool:
    """Whether it has the path of no length, which also leads from a constant that is in no triple to itself."""
    if isinstance(path, Constant) or path.operator == "!":
        return False
    return path.operator in "*?" or (all if path.operator == "/" else any)(map(_may_stay, path.operands))
