"""Property paths (section 18.4), from the triples of their single steps."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce

from surnia.sparql import solutions as o
from surnia.sparql.algebra import Path, Slot, Triple, fresh, mentioned
from surnia.sparql.solutions import Solutions
from surnia.sql import scalars as s
from surnia.sql import terms as k
from surnia.sql import tree as t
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
            return o.union(self.between(start, each, end) for each in operands)
        if operator == "/":
            stops = [start, *(fresh() for _ in operands[1:]), end]
            return reduce(o.join, map(self.between, stops, operands, stops[1:]))
        if operator == "!":
            found = self._match([Triple(start, predicate := fresh(), end)])
            value = found.bindings.get(predicate, k.UNBOUND)
            excluded = [k.value_of(k.constant(each)) for each in operands if isinstance(each, Constant)]
            found = found.where(s.all_of(s.negation(s.coalesce(k.same_value(value, e), s.FALSE)) for e in excluded))
            return o.distinct(found.only(mentioned(start, end) | self._graph))
        longer = self.between(start, operands[0], end) if operator == "?" else self._closure(start, operands[0], end)
        if operator == "+" and not _may_stay(operands[0]):
            return longer
        return o.distinct(o.union([self._stay(start, end), longer]))

    def _stay(self, start: Slot, end: Slot) -> Solutions:
        """The paths of no length."""
        node, other = fresh(), fresh()
        if fixed := [each for each in (start, end) if isinstance(each, Constant)]:
            nodes = self._in_each_graph(o.data([node], [fixed[:1]]))
        elif anchors := [(each, slot) for each in self._beside for slot in (start, end) if slot in each[::2]]:
            # The join will keep only the nodes of this triple, and they are far fewer than all.
            triple, slot = anchors[0]
            found = self._match([Triple(*(node if each == slot else each for each in triple))])
            nodes = o.distinct(found.only({node} | self._graph))
        else:
            triples = (Triple(node, fresh(), other), Triple(other, fresh(), node))
            nodes = o.union(self._match([triple]).only({node} | self._graph) for triple in triples)
        return o.placed(nodes, (node, start), (node, end)).only(mentioned(start, end) | self._graph)

    def _closure(self, start: Slot, step: Path | Constant, end: Slot) -> Solutions:
        if isinstance(end, Constant) and not isinstance(start, Constant):
            return self._closure(end, Path("^", (step,)), start)
        first, last = fresh(), fresh()
        edges = self.between(first, step, last)
        if t.is_empty(edges.node):
            return o.NONE
        # A node is a term within a graph.
        ends = [[edges.bindings[name] for name in (end, *self._graph)] for end in (first, last)]
        layouts = [k.Layout([*this.terms, *that.terms]) for this, that in zip(*ends, strict=True)]
        values = [part for end in ends for layout, v in zip(layouts, end, strict=True) for part in layout.encode(v)]

        def columns() -> tuple[tuple[s.Column, ...], o.Bindings]:
            own = [(name, layout, layout.columns(side)) for side, end in (("start", first), ("end", last))
                   for name, layout in zip((end, *self._graph), layouts, strict=True)]  # fmt: skip
            return tuple(c for *_, each in own for c in each), {name: la.decode(each, True) for name, la, each in own}

        (inner, edge), (outer, reached) = columns(), columns()
        seed = k.same_value(edge[first], k.value_of(k.constant(start))) if isinstance(start, Constant) else s.TRUE
        closure = t.Closure(t.Project(edges.node, inner, tuple(values)), seed, outer)
        paths = o.placed(Solutions(closure, reached), (first, start), (last, end))
        return paths.only(mentioned(start, end) | self._graph)


def _may_stay(path: Path | Constant) -> bool:
    """Whether it has the path of no length, which also leads from a constant that is in no triple to itself."""
    if isinstance(path, Constant) or path.operator == "!":
        return False
    return path.operator in "*?" or (all if path.operator == "/" else any)(map(_may_stay, path.operands))
