"""One client's connection. The server waits for a client only so long, and its refusal reaches one that still sends."""

from __future__ import annotations

import asyncio
import os
import socket
import struct
from contextlib import suppress
from typing import Any

import h11
from uvicorn.protocols.http.h11_impl import H11Protocol

from surnia.serving.exchange import Quotas, error_response
from surnia.serving.protocol import longest_head, too_long

MOST_CONNECTIONS = min(512, os.sysconf("SC_OPEN_MAX") // 2) if hasattr(os, "sysconf") else 256

_MARGIN = 2  # seconds beyond the time limit, in which a request that has run out of time is told so


class _Transport:
    """A transport whose closing is left to its connection."""

    def __init__(self, transport: asyncio.Transport, connection: Connection) -> None:
        self._transport, self.close, self.write = transport, connection.close, transport.write

    def __getattr__(self, name: str) -> Any:
        return getattr(self._transport, name)


class Connection(H11Protocol):
    def __init__(self, quotas: Quotas, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.app_state = {"abort": self.abort, "reset_on_close": self._reset_on_close}  # for each request's scope
        self.waiting_since = 0.0
        self._quotas, self._is_closing = quotas, False
        self._timer: asyncio.TimerHandle | None = None

    @property
    def is_waiting(self) -> bool:
        """Whether the next step is the client's: to send a request or the rest of it, to read, or to leave."""
        cycle = self.cycle
        return cycle is None or cycle.response_complete or cycle.more_body or self.flow.write_paused or self._is_closing

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        if len(self.connections) >= MOST_CONNECTIONS:
            waiting = (each for each in self.connections if isinstance(each, Connection) and each.is_waiting)
            if longest := min(waiting, key=lambda each: each.waiting_since, default=None):
                longest.abort()
        self._socket_transport = transport
        super().connection_made(_Transport(transport, self))  # type: ignore[arg-type]
        self._start_waiting()

    def connection_lost(self, exc: Exception | None) -> None:
        super().connection_lost(exc)
        if self._timer:
            self._timer.cancel()

    def data_received(self, data: bytes) -> None:
        if not self._is_closing:
            if self.timeout_keep_alive_task:
                self._start_waiting()
            super().data_received(data)

    def pause_writing(self) -> None:
        self._start_waiting()
        super().pause_writing()

    def send_400_response(self, msg: str) -> None:
        """A GET can be too long for its head ever to be parsed."""
        size = self._quotas.query_size
        if self.conn.our_state is not h11.IDLE or len(self.conn.trailing_data[0]) <= longest_head(size):
            return super().send_400_response(msg)
        refusal = error_response(too_long(size))
        head = h11.Response(status_code=413, headers=self.server_state.default_headers + refusal.raw_headers)
        for event in (head, h11.Data(bytes(refusal.body)), h11.EndOfMessage()):
            self.transport.write(self.conn.send(event) or b"")
        return self.close()

    def close(self) -> None:
        """To close with input unread would reset the connection, and lose the response: RFC 9112, section 9.6."""
        transport = self._socket_transport
        if self._is_closing or transport.is_closing():
            return
        self._is_closing = True
        self._start_waiting()
        if self.conn.their_state in (h11.SEND_BODY, h11.ERROR):
            with suppress(OSError):  # the client has left
                transport.write_eof()
            transport.resume_reading()
        else:
            transport.close()

    def abort(self) -> None:
        self.connections.discard(self)
        if self._socket_transport.get_write_buffer_size():
            self._reset_on_close(True)
        self._socket_transport.abort()

    def shutdown(self) -> None:
        if self._is_closing:
            self.abort()
        else:
            super().shutdown()

    def _reset_on_close(self, resetting: bool) -> None:
        """Without a length or chunks, only a reset tells the client that a response is not whole."""
        with suppress(OSError):
            option = socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", resetting, 0)
            self._socket_transport.get_extra_info("socket").setsockopt(*option)

    def _start_waiting(self) -> None:
        if self._timer:
            self._timer.cancel()
        self.waiting_since = self.loop.time()
        self._timer = self.loop.call_later(self._quotas.seconds + _MARGIN, self._expire)

    def _expire(self) -> None:
        """A connection that is idle between two requests has a longer limit of its own."""
        if self._is_closing or (self.is_waiting and not self.timeout_keep_alive_task):
            self.abort()
