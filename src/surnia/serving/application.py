"""The routes of the endpoint, and what guards them all."""

from __future__ import annotations

from collections.abc import Collection
from importlib.resources import files

from starlette.applications import Starlette
from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from surnia.serving.answering import Answerer
from surnia.serving.exchange import Load, Operation, error_response

# Results hold text from the data, and a browser must neither run it nor fetch anything for it.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; "
    "form-action 'none'; frame-ancestors 'none'"
)
HEADERS = [("x-content-type-options", "nosniff"), ("content-security-policy", _POLICY)]


def application(answerer: Answerer, load: Load, hosts: Collection[str] | None) -> ASGIApp:
    """`hosts` has the names that a request may use for this server; None allows all."""
    routes = [
        Route("/sparql", Operation(answerer.results, load), methods=["GET", "POST"]),
        Route("/plan", Operation(lambda text, _, limits: answerer.plan(text, limits), load), methods=["GET", "POST"]),
        _asset("/", "page.html", "text/html"),
        _asset("/page.css", "page.css", "text/css"),
        _asset("/page.js", "page.js", "text/javascript"),
    ]
    routed = Starlette(routes=routes, exception_handlers={HTTPException: _misdirected})

    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        """A web page could otherwise read the data, by making its own name resolve to the loopback address."""
        host = Headers(scope=scope).get("host", "localhost").lower()
        name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
        if hosts is None or name in hosts:
            return await routed(scope, receive, send)
        refusal = HTTPException(403, f"the Host header must be one of {', '.join(sorted(hosts))}")
        return await error_response(refusal)(scope, receive, send)

    return guarded


def _asset(path: str, name: str, media_type: str) -> Route:
    content = (files("surnia.serving") / "assets" / name).read_bytes()
    return Route(path, Response(content, media_type=media_type), methods=["GET"])


async def _misdirected(_: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    detail = f"{error.detail.lower()}; send queries to /sparql, with GET or POST"
    return error_response(HTTPException(error.status_code, detail, error.headers))
