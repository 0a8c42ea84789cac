"""The listening socket, and the HTTP server on it."""

from __future__ import annotations

import errno
import ipaddress
import os
import socket
from functools import partial
from types import FrameType

import uvicorn

from surnia.errors import InputError
from surnia.serving.answering import Answerer
from surnia.serving.application import HEADERS, application
from surnia.serving.connection import Connection
from surnia.serving.exchange import Load, Quotas
from surnia.serving.protocol import longest_head


class Address:
    """It is taken at once, so that a mistake shows before the data is loaded. Early clients wait."""

    def __init__(self, host: str, port: int) -> None:
        try:
            found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
            family, *_, address = min(found, key=lambda each: each[0] != socket.AF_INET)
            self.socket = socket.create_server(address, family=family)
        except UnicodeError:
            raise InputError(f"--host {host} is not a name or an address") from None
        except OSError as error:
            cause = error.strerror if isinstance(error, socket.gaierror) else os.strerror(error.errno or 0)
            is_port = error.errno in (errno.EADDRINUSE, errno.EACCES)
            hint = "give another --port; 0 picks a free one" if is_port else "--host takes an address of this machine"
            raise InputError(f"cannot listen on {host}, port {port}: {cause}", hint=hint) from None
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)  # connections inherit it
        if hasattr(socket, "TCP_NOTSENT_LOWAT"):  # or megabytes are computed for a client that reads none of them
            self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NOTSENT_LOWAT, 1 << 18)
        bound, port, *_ = self.socket.getsockname()
        self.url = f"http://{f'[{bound}]' if ':' in bound else bound}:{port}"
        self.is_loopback = ipaddress.ip_address(bound).is_loopback
        self.names = {"localhost", "127.0.0.1", "::1", bound, host.lower()} if self.is_loopback else None


class Server(uvicorn.Server):
    def __init__(self, answerer: Answerer, quotas: Quotas, address: Address) -> None:
        self._load, self._address = Load(quotas), address
        config = uvicorn.Config(
            application(answerer, self._load, address.names),
            loop="asyncio",
            http=partial(Connection, quotas),  # type: ignore[arg-type]
            ws="none",
            lifespan="off",
            h11_max_incomplete_event_size=longest_head(quotas.query_size),
            headers=HEADERS,
            server_header=False,
            proxy_headers=False,
            log_config=None,
            log_level="critical",  # it takes a response that is cut short on purpose for a fault
            access_log=False,
            timeout_keep_alive=120,  # a client that asks just as its idle connection is closed gets a reset
            timeout_graceful_shutdown=2,
        )
        super().__init__(config)

    def serve_until_signalled(self) -> None:
        """The signal then takes its usual course."""
        self.run([self._address.socket])

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self._load.is_stopping = True
        super().handle_exit(sig, frame)
