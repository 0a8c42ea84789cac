"""Cycles and shortest paths in directed graphs."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

import numpy as np

from surnia.model.arrays import Ids, Lists, ids
from surnia.monitoring.polling import poll

_Node = TypeVar("_Node", bound=Hashable)


def components(edges: Iterable[tuple[int, int]]) -> dict[int, int]:
    """For each node, a number that it shares with just its strongly connected component."""
    nodes, ends = np.unique(ids([end for edge in edges for end in edge]), return_inverse=True)
    found = strong_components(Lists.grouped(ids(ends[::2]), ids(ends[1::2]), len(nodes)), poll)
    return dict(zip(nodes.tolist(), found.tolist(), strict=True))


def strong_components(successors: Lists, check_limits: Callable[[], None]) -> Ids:
    """Tarjan's algorithm: for each vertex, one member of its strongly connected component."""
    starts, targets = successors.starts.tolist(), successors.members.tolist()
    size = len(starts) - 1
    low, component, cursor = [0] * size, [-1] * size, starts[:-1]
    unplaced: list[int] = []
    for root in range(size):
        if not root % 50_000:
            check_limits()
        if low[root]:
            continue
        unplaced.append(root)
        low[root], path = 1, [(root, 1)]
        while path:
            vertex, height = path[-1]
            for at in range(cursor[vertex], starts[vertex + 1]):
                target = targets[at]
                if not low[target]:
                    cursor[vertex] = at  # the edge is looked at again, once its target is done
                    unplaced.append(target)
                    low[target] = len(unplaced)
                    path.append((target, len(unplaced)))
                    break
                if component[target] < 0 and low[target] < low[vertex]:
                    low[vertex] = low[target]
            else:
                path.pop()
                if low[vertex] == height:
                    for member in unplaced[height - 1 :]:
                        component[member] = vertex
                    del unplaced[height - 1 :]
    return ids(component)


def shortest_path(
    start: _Node, steps: Callable[[_Node], Iterable[tuple[_Node, int]]], is_goal: Callable[[_Node], bool]
) -> list[int] | None:
    """The labels along a shortest path to a goal, if there is one. `steps` gives successors with their labels."""
    reached: dict[_Node, tuple[_Node, int]] = {start: (start, -1)}
    queue = deque([start])
    while queue:
        node = queue.popleft()
        if is_goal(node):
            labels = []
            while node != start:
                node, label = reached[node]
                labels.append(label)
            return labels[::-1]
        for successor, label in steps(node):
            if successor not in reached:
                reached[successor] = (node, label)
                queue.append(successor)
    return None
