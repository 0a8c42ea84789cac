"""The response to a query, as its head and then the pieces of its body. All here runs on a query's own thread."""

from __future__ import annotations

import json
from collections.abc import Generator, Iterable, Iterator, Sequence
from typing import NamedTuple

from surnia.monitoring.monitor import Monitor
from surnia.querying.result import written
from surnia.querying.revisions import PlannedQuery, Revisions
from surnia.results.result import Provenance
from surnia.serving.protocol import negotiate
from surnia.serving.scheduler import Turns
from surnia.serving.worker import Clock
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
    """`turns` must be the limits that `revisions` polls."""

    def __init__(self, revisions: Revisions, turns: Turns, named_only: bool) -> None:
        self._revisions, self._turns, self._named_only = revisions, turns, named_only

    def results(self, text: str, accept: str, clock: Clock) -> Response:
        query = parse_query(text, self._revisions.prefixes, "query")
        media_type, syntax = negotiate(accept, query.form)
        output, provenance, warnings = self._planned(query, clock)
        charset = "; charset=utf-8" if media_type.startswith("text/") else ""
        headers = {"content-type": media_type + charset, "vary": "Accept", **_headers(provenance, warnings)}
        pieces = _gathered(written(output, syntax, _completeness(provenance)))
        first = next(pieces, b"")
        yield Head(headers | ({"content-length": str(len(first))} if len(first) < _PIECE else {}), first)
        yield from pieces

    def plan(self, text: str, clock: Clock) -> Response:
        """What the query page shows beside the results."""
        query = parse_query(text, self._revisions.prefixes, "query")
        output, provenance, warnings = self._planned(query, clock)
        content = {
            "form": query.form,
            "sql": output.sql(),
            "engine": provenance.engine,
            "engine_reason": provenance.why,
            **_completeness(provenance),
            "warnings": warnings,
            "prefixes": self._revisions.prefixes,
        }
        yield Head({"content-type": "application/json"}, json.dumps(content).encode())

    def _planned(self, query: Query, clock: Clock) -> tuple[Output, Provenance, list[str]]:
        def plan() -> tuple[Output, Provenance, list[str]]:
            while True:
                queries = self._turns.for_all(self._revisions.prepared)
                answer = PlannedQuery(self._revisions, queries, query, self._named_only)
                if not answer.is_outdated:  # or a file was written while the query was planned
                    break
                self._turns.check()
            output = answer.output
            return output.watched_by(Monitor(clock)), answer.provenance, [*output.plan.warnings, *answer.data_warnings]

        return self._turns.take(plan, clock)


def _completeness(provenance: Provenance) -> dict[str, object]:
    return {"complete": not provenance.reasons, "reasons": [reason.as_json() for reason in provenance.reasons]}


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
