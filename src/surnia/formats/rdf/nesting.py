"""Evaluates nested blank nodes without recursion, each once, and refuses cycles and runaway nesting."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import Any, NamedTuple, TypeAlias

from surnia.formats.limits import MAX_DEPTH, MAX_EXPANSION
from surnia.formats.rdf.graph import Graph
from surnia.formats.rdf.triple_status import Unmapped

# A reader is a generator: where it would call another, it yields that one and the node, and is sent the result.
Steps: TypeAlias = Generator[tuple["Reader", int], Any, Any]
Reader: TypeAlias = Callable[[int], Steps]

_FREE_SIZE = 1 << 20


class Result(NamedTuple):
    value: Any  # or the Unmapped that was raised
    depth: int
    size: float  # as a tree: a shared node counts each time


class _Frame:
    def __init__(self, key: tuple[Reader, int] | None, steps: Steps) -> None:
        self.key, self.steps, self.depth, self.size = key, steps, 0, 1.0


class Evaluator:
    def __init__(self, graph: Graph, known: Callable[[Reader, int], Result | None] = lambda reader, node: None) -> None:
        """`known` gives the results that need no steps."""
        self._graph, self._known = graph, known
        self._results: dict[tuple[Reader, int], Result] = {}
        self.largest = max(_FREE_SIZE, MAX_EXPANSION * graph.stated)

    def run(self, steps: Steps, row: int) -> Any:
        """Run a reader to its end. `row` is the triple that errors name."""
        stack, active = [_Frame(None, steps)], set[tuple[Reader, int]]()
        answer = None
        while True:
            frame = stack[-1]
            try:
                if isinstance(answer, Unmapped):
                    raise Unmapped(answer.cause, answer.severity)
                key = frame.steps.send(answer)
            except (StopIteration, Unmapped) as end:
                value = end.value if isinstance(end, StopIteration) else end.with_traceback(None)
                result = Result(value, frame.depth + 1, frame.size)
                stack.pop()
                if frame.key is None:
                    if isinstance(value, Unmapped):
                        raise value from None
                    return value
                active.remove(frame.key)
                self._results[frame.key] = result
            else:
                if (found := self._known(*key) or self._results.get(key)) is None:
                    if key in active:
                        cause = f"{self._graph.show([key[1]])} is defined in a cycle, as a part of itself"
                        raise self._graph.error(row, cause, "give it an IRI, and define it by an axiom")
                    self._check(len(stack), 0, row)
                    active.add(key)
                    stack.append(_Frame(key, key[0](key[1])))
                    answer = None
                    continue
                result = found
            frame = stack[-1]
            frame.depth, frame.size = max(frame.depth, result.depth), frame.size + result.size
            self._check(frame.depth, frame.size, row)
            answer = result.value

    def _check(self, depth: int, size: float, row: int) -> None:
        if depth > MAX_DEPTH:
            raise self._graph.error(row, f"expressions are nested more than {MAX_DEPTH} deep")
        if size > self.largest:
            raise self._graph.error(row, f"shared blank nodes make an expression of more than {self.largest:,} parts")
