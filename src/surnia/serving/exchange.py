"""One request for a query, from its arrival until its result is sent, a limit is reached or its client leaves."""

from __future__ import annotations

import asyncio
import logging
import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse
from starlette.types import Message, Receive, Scope, Send

from surnia.errors import InputError, LimitError, SurniaError, UnknownAnswerError
from surnia.monitoring.limits import resident_bytes
from surnia.printable import escaped
from surnia.serving.allocator import return_freed_memory
from surnia.serving.answering import Head, Response
from surnia.serving.protocol import query_in
from surnia.serving.worker import GRACE, RequestLimits, Worker

MOST_QUERIES = 64  # at once

_POLL = 0.1
_STALL = 0.5  # seconds without reading, after which a client may lose its place to another
_PAUSES = (0.25, 0.5, 1, 2)  # seconds before each further attempt at a query for which others left no memory
_LOG = logging.getLogger("surnia.serving")


class Quotas(NamedTuple):
    """What the options allow each request."""

    seconds: float
    query_size: int
    memory: int | None


class Load:
    """What the server is busy with. Clients that do not read give way to the others."""

    def __init__(self, quotas: Quotas) -> None:
        self.quotas, self.is_stopping = quotas, False
        self.last_stall = -math.inf  # when a client was last seen not to read
        self._running: dict[_Exchange, Worker[Head | bytes]] = {}

    async def start(self, exchange: _Exchange, response: Response, limits: RequestLimits) -> Worker[Head | bytes]:
        while True:
            self._running = {each: worker for each, worker in self._running.items() if not worker.is_over}
            if len(self._running) < MOST_QUERIES:
                self._running[exchange] = worker = Worker(response, limits)
                return worker
            slowest = max(self._running, key=lambda each: each.stalled_for)
            if not slowest.stalled_for:
                raise HTTPException(503, f"{MOST_QUERIES} queries are running already", {"retry-after": "1"})
            if slowest.stalled_for < _STALL:
                await asyncio.sleep(_POLL)
            else:
                slowest.must_give_way = True
                del self._running[slowest]

    def has_others(self, exchange: _Exchange) -> bool:
        return any(each is not exchange and not worker.is_over for each, worker in self._running.items())

    def free_memory(self) -> None:
        for each in self._running:
            each.must_give_way |= each.stalled_for >= _STALL
        return_freed_memory()


@dataclass
class Operation:
    """An ASGI application. `respond` takes a request's query and its Accept header."""

    respond: Callable[[str, str, RequestLimits], Response]
    load: Load

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await _Exchange(self, Request(scope, receive), send).run()


class _Exchange:
    def __init__(self, operation: Operation, request: Request, send: Send) -> None:
        self._response_to, self._load, self._request, self._deliver = operation.respond, operation.load, request, send
        self._limits = RequestLimits(self._load.quotas.seconds, self._load.quotas.memory, self._others_stall)
        self._is_read, self._has_begun, self._is_streamed = asyncio.Event(), False, False
        self._sending_since: float | None = None
        self._worker: Worker[Head | bytes] | None = None
        self.must_give_way = False

    @property
    def stalled_for(self) -> float:
        """The seconds for which the client has left the last piece unread."""
        since = self._sending_since
        return 0 if since is None else time.monotonic() - since

    async def run(self) -> None:
        answering = asyncio.create_task(self._answer())
        tasks = [answering, asyncio.create_task(self._until_limit()), asyncio.create_task(self._until_client_leaves())]
        try:
            await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        finally:
            for task in tasks:
                task.cancel()
        outcomes = await asyncio.gather(*tasks, return_exceptions=True)
        error = next((each for each in outcomes if isinstance(each, Exception)), None)
        if error and outcomes[0] is not None and not isinstance(error, ClientDisconnect):
            await self._fail(error)

    async def _answer(self) -> None:
        """Memory is shared, so a query that ran out of it starts again, unless it had the room to itself."""
        load, (_, size, memory) = self._load, self._load.quotas
        text = await query_in(self._request, size)
        self._is_read.set()
        for pause in _PAUSES:
            is_crowded = load.has_others(self) or (memory is not None and resident_bytes() > memory)
            try:
                return await self._respond(text)
            except (LimitError, MemoryError):
                if self._has_begun or self._limits.time_left < pause or not (is_crowded or load.has_others(self)):
                    raise
            self._limits = self._limits.renewed()
            load.free_memory()
            await asyncio.sleep(pause)
        return await self._respond(text)

    async def _respond(self, text: str) -> None:
        response = self._response_to(text, ",".join(self._request.headers.getlist("accept")), self._limits)
        worker = self._worker = await self._load.start(self, response, self._limits)
        try:
            while (item := await worker.next()) is not None:
                if isinstance(item, Head):
                    headers = [(name.encode(), value.encode()) for name, value in item.headers.items()]
                    await self._send({"type": "http.response.start", "status": 200, "headers": headers})
                    self._has_begun, self._is_streamed = True, "content-length" not in item.headers
                    self._mark_unfinished(True)
                await self._write(item.first if isinstance(item, Head) else item)
            self._mark_unfinished(False)
            await self._send({"type": "http.response.body"})
        finally:
            worker.cancel()

    async def _until_limit(self) -> None:
        while not self._load.is_stopping:
            await asyncio.sleep(_POLL)
            if self.must_give_way:
                raise LimitError("its client did not read it, and others were waiting")
            if self.stalled_for:
                self._load.last_stall = time.monotonic()
            try:
                self._limits.check()
            except LimitError as error:
                if self._has_begun or self._limits.time_left < 0:
                    raise
                if self._worker:
                    self._worker.fail(error)  # for `_answer` to judge
        raise LimitError("the server is stopping")

    def _others_stall(self) -> bool:
        """When memory runs out, the queries whose results are not being read end first."""
        return not self.stalled_for and time.monotonic() - self._load.last_stall < GRACE

    def _mark_unfinished(self, unfinished: bool) -> None:
        if self._is_streamed and self._request.scope["http_version"] == "1.0":  # which has no chunks
            self._request.state.reset_on_close(unfinished)

    async def _until_client_leaves(self) -> None:
        await self._is_read.wait()
        while (await self._request.receive())["type"] != "http.disconnect":
            pass

    async def _send(self, message: Message) -> None:
        self._sending_since = time.monotonic()
        try:
            await self._deliver(message)
        finally:
            self._sending_since = None

    async def _write(self, piece: bytes) -> None:
        await self._send({"type": "http.response.body", "body": piece, "more_body": True})

    async def _fail(self, error: Exception) -> None:
        refusal = _as_http(error)
        if refusal.status_code >= 500:
            is_expected = isinstance(error, HTTPException | SurniaError | MemoryError)
            _LOG.error("a query failed: %s", escaped(refusal.detail), exc_info=None if is_expected else error)
        if not self._has_begun:
            await error_response(refusal)(self._request.scope, self._request.receive, self._send)
        elif self._is_streamed:
            # The response is left unfinished, so the connection closes without the last chunk. For clients that
            # overlook this, the body ends in a line with an open quotation, which none of the formats allows.
            cause = escaped(" ".join(refusal.detail.replace('"', "'").split()))
            try:
                await asyncio.wait_for(self._write(f'\n"error: the result is cut short: {cause}\n'.encode()), 1)
            except TimeoutError:
                self._request.state.abort()


def error_response(error: HTTPException) -> PlainTextResponse:
    text = f"error: {escaped(error.detail)}\n"  # it can quote the query or the data, and often ends up in a terminal
    return PlainTextResponse(text.encode(errors="replace"), error.status_code, error.headers)


def _as_http(error: Exception) -> HTTPException:
    match error:
        case HTTPException():
            return error
        case InputError(file="query"):
            return HTTPException(400, str(error))
        case LimitError():
            return HTTPException(503, str(error))
        case UnknownAnswerError():
            return HTTPException(422, "\n  ".join([f"unknown: {error}", *map(str, error.reasons[:3])]))
        case MemoryError():
            return HTTPException(503, "memory ran out before there was an answer")
        case SurniaError():
            return HTTPException(500, str(error))
    return HTTPException(500, "the server failed; its log has the details")
