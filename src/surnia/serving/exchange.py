"""One request for a query, from its arrival until its result is sent, a limit is reached or its client leaves."""

from __future__ import annotations

import asyncio
import logging
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse
from starlette.types import Receive, Scope, Send

from surnia.errors import InputError, LimitError, SurniaError
from surnia.serving.answering import Head, Response
from surnia.serving.protocol import query_in
from surnia.serving.worker import Clock, Worker

MOST_QUERIES = 64  # at once

_POLL = 0.1
_LOG = logging.getLogger("surnia.serving")


class Limits(NamedTuple):
    seconds: float
    query_size: int
    memory: int | None


class Load:
    """What the server is busy with."""

    def __init__(self) -> None:
        self.is_stopping = False
        self._workers: list[Worker[Head | bytes]] = []

    def start(self, response: Response, clock: Clock) -> Worker[Head | bytes]:
        self._workers = [each for each in self._workers if not each.is_over]
        if len(self._workers) >= MOST_QUERIES:
            raise HTTPException(503, f"{MOST_QUERIES} queries are running already", {"retry-after": "1"})
        self._workers.append(worker := Worker(response, clock))
        return worker


class Operation:
    """An ASGI application that answers each request's query with `respond`."""

    def __init__(self, respond: Callable[[str, Request, Clock], Response], limits: Limits, load: Load) -> None:
        self.respond, self.limits, self.load = respond, limits, load

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await _Exchange(self, Request(scope, receive), send).run()


class _Exchange:
    def __init__(self, operation: Operation, request: Request, send: Send) -> None:
        self._operation, self._request, self._send = operation, request, send
        self._clock = Clock(operation.limits.seconds, operation.limits.memory)
        self._is_read, self._has_begun, self._is_chunked = asyncio.Event(), False, False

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
        operation = self._operation
        text = await query_in(self._request, operation.limits.query_size)
        self._is_read.set()
        worker = operation.load.start(operation.respond(text, self._request, self._clock), self._clock)
        try:
            while (item := await worker.next()) is not None:
                if isinstance(item, Head):
                    headers = [(name.encode(), value.encode()) for name, value in item.headers.items()]
                    await self._send({"type": "http.response.start", "status": 200, "headers": headers})
                    self._has_begun, self._is_chunked = True, "content-length" not in item.headers
                await self._write(item.first if isinstance(item, Head) else item)
            await self._send({"type": "http.response.body"})
        finally:
            worker.stop()

    async def _until_limit(self) -> None:
        while not self._operation.load.is_stopping:
            await asyncio.sleep(_POLL)
            self._clock.check()
        raise LimitError("the server is stopping")

    async def _until_client_leaves(self) -> None:
        await self._is_read.wait()
        while (await self._request.receive())["type"] != "http.disconnect":
            pass

    async def _write(self, piece: bytes) -> None:
        await self._send({"type": "http.response.body", "body": piece, "more_body": True})

    async def _fail(self, error: Exception) -> None:
        refusal = _as_http(error)
        if refusal.status_code >= 500:
            _LOG.error("a query failed: %s", refusal.detail, exc_info=None if _is_expected(error) else error)
        if not self._has_begun:
            await error_response(refusal)(self._request.scope, self._request.receive, self._send)
        elif self._is_chunked:
            # The response is left unfinished, so the connection closes without the last chunk. For clients that
            # overlook this, the body ends in a line with an open quotation, which none of the formats allows.
            cause = " ".join(refusal.detail.replace('"', "'").split())
            with suppress(TimeoutError):
                await asyncio.wait_for(self._write(f'\n"error: the result is cut short: {cause}\n'.encode()), 1)


def error_response(error: HTTPException) -> PlainTextResponse:
    return PlainTextResponse(f"error: {error.detail}\n".encode(errors="replace"), error.status_code, error.headers)


def _is_expected(error: Exception) -> bool:
    return isinstance(error, HTTPException | SurniaError | MemoryError)


def _as_http(error: Exception) -> HTTPException:
    match error:
        case HTTPException():
            return error
        case InputError(file="query"):
            return HTTPException(400, str(error))
        case LimitError():
            return HTTPException(503, str(error))
        case MemoryError():
            return HTTPException(503, "memory ran out before there was an answer")
        case SurniaError():
            return HTTPException(500, str(error))
    return HTTPException(500, "the server failed; its log has the details")
