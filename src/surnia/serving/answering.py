"""The response to a query, as its head and then the pieces of its body. All here runs on a query's own thread."""

from __future__ import annotations

import json
from collections.abc import Generator, Iterable, Iterator, Sequence
from typing import NamedTuple

from surnia.monitoring.monitor import Monitor
from surnia.monitoring.polling import polling
from surnia.querying.queries import Queries
from surnia.querying.result import written
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.results.result import Provenance, completeness
from surnia.serving.protocol import negotiate
from surnia.serving.scheduler import Scheduler
from surnia.serving.worker import RequestLimits
from surnia.sparql.algebra import Query
from surnia.sparql.output import Output
from surnia.sparql.parser import parse_query

_PIECE = 1 << 18  # bytes; a failure before there are as many still gets a status of its own
_NOTES, _NOTE_LENGTH = 3, 300  # reasons or warnings in a header, and the bytes of each


class Head(NamedTuple):
    headers: dict[str, str]
    first: bytes


Response = Generator[Head | bytes]


class Answerer:
    """`scheduler` must be the limits that `kb` polls."""

    def __init__(self, kb: KnowledgeBase, scheduler: Scheduler, named_only: bool, as_read: bool) -> None:
        self._kb, self._scheduler, self._named_only, self._as_read = kb, scheduler, named_only, as_read
        self._prefixes = Queries(kb).prefixes

    def results(self, text: str, accept: str, limits: RequestLimits) -> Response:
        query = self._parsed(text, limits)
        media_type, syntax = negotiate(accept, query.form)
        output, provenance, warnings = self._planned(query, limits)
        charset = "; charset=utf-8" if media_type.startswith("text/") else ""
        headers = {"content-type": media_type + charset, "vary": "Accept", **_headers(provenance, warnings)}
        pieces = _gathered(written(output, syntax, completeness(provenance.reasons)))
        first = next(pieces, b"")
        yield Head(headers | ({"content-length": str(len(first))} if len(first) < _PIECE else {}), first)
        yield from pieces

    def plan(self, text: str, limits: RequestLimits) -> Response:
        """What the query page shows beside the results."""
        query = self._parsed(text, limits)
        output, provenance, warnings = self._planned(query, limits)
        content = {"form": query.form, "sql": output.sql(), **provenance.as_json()}
        content |= {"warnings": warnings, "prefixes": self._prefixes}
        yield Head({"content-type": "application/json"}, json.dumps(content).encode())

    def _parsed(self, text: str, limits: RequestLimits) -> Query:
        with polling(limits):
            return parse_query(text, self._prefixes, "query")

    def _planned(self, query: Query, limits: RequestLimits) -> tuple[Output, Provenance, list[str]]:
        def plan() -> tuple[Output, Provenance, list[str]]:
            while True:
                answer = self._scheduler.without_preemption(self._prepared).answer(
                    query, self._named_only, self._as_read
                )
                if not answer.is_outdated:  # or a file was written while the query was planned
                    return answer.output.watched_by(Monitor(limits)), answer.provenance, [*answer.warnings]
                self._scheduler.check()

        return self._scheduler.run(plan, limits)

    def _prepared(self) -> Queries:
        (queries := Queries(self._kb)).prepare()
        return queries


def _headers(provenance: Provenance, warnings: Sequence[str]) -> dict[str, str]:
    headers = {"surnia-engine": provenance.engine, "surnia-complete": "false" if provenance.reasons else "true"}
    for name, notes in (("surnia-reasons", provenance.reasons), ("surnia-warnings", warnings)):
        shown = [str(note).encode(errors="replace")[:_NOTE_LENGTH].decode(errors="ignore") for note in notes[:_NOTES]]
        if more := len(notes) - len(shown):
            shown.append(f"and {more:,} more")
        if shown:
            headers[name] = json.dumps(shown)
    return headers


def _gathered(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """Only the last is shorter than _PIECE."""
    buffer = bytearray()
    for piece in pieces:
        buffer += piece
        if len(buffer) >= _PIECE:
            yield bytes(buffer)
            buffer.clear()
    if buffer:
        yield bytes(buffer)
