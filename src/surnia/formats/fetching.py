"""Downloads imported documents over HTTP, within limits, and keeps them in the user's cache folder."""

from __future__ import annotations

import hashlib
import os
import sys
import threading
import time
import urllib.request
from collections.abc import Callable
from contextlib import suppress
from http.client import HTTPException
from typing import Any, NamedTuple, TypeVar
from urllib.error import HTTPError, URLError
from urllib.parse import quote

from surnia.errors import InputError, OutputError
from surnia.formats.saving import write_file
from surnia.formats.source import Source, from_bytes
from surnia.model.reason import Reason
from surnia.monitoring.monitor import Monitor

# For all downloads of one load together.
MAX_SECONDS = 600.0
MAX_BYTES = 4 << 30
MAX_DOCUMENTS = 1000

MAX_SILENCE = 30.0
"""Seconds for which a server may send nothing."""

FRESH_SECONDS = 24 * 3600
"""How long a copy in the cache is used without asking the server."""

_ACCEPT = "application/rdf+xml, text/turtle;q=0.9, application/owl+xml;q=0.9, text/owl-functional;q=0.9, */*;q=0.1"

_T = TypeVar("_T")


class Download(NamedTuple):
    url: str  # after redirects
    data: bytes


def cache_folder() -> str:
    usual = {"darwin": "~/Library/Caches", "win32": "~/AppData/Local"}.get(sys.platform, "~/.cache")
    return os.path.join(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser(usual), "surnia", "imports")


class Fetcher:
    def __init__(self, monitor: Monitor, encoding: str | None = None) -> None:
        self._monitor, self._encoding = monitor, encoding
        self._seconds = 0.0
        self._bytes = self._documents = 0

    def fetch(self, url: str, read: Callable[[Source], _T]) -> _T:
        """Read the document at a URL, or raise an InputError. Only what could be read is put in the cache."""
        path = os.path.join(cache_folder(), hashlib.sha256(url.encode()).hexdigest())
        cached, age = _from_cache(path)
        if cached and age < FRESH_SECONDS:
            with suppress(InputError):
                return read(self._source(url, cached))
        try:
            download = self._download(url)
            result = read(self._source(url, download))
        except InputError as error:
            if not cached:
                raise
            warning = Reason("an import could not be fetched, so an older copy is used", file=url, detail=error.cause)
            return read(self._source(url, cached, warning))
        with suppress(OSError, OutputError):  # the cache only saves time
            os.makedirs(os.path.dirname(path), exist_ok=True)
            write_file(path, (download.url.encode(), b"\n", download.data))
        return result

    def _source(self, name: str, download: Download, *warnings: Reason) -> Source:
        source = from_bytes(name, download.data, self._encoding)
        return source._replace(url=download.url, warnings=source.warnings + warnings)

    def _download(self, url: str) -> Download:
        """Waits for a thread, since a socket's time-out covers neither name look-up nor a server that drips bytes."""
        self._documents += 1
        if self._documents > MAX_DOCUMENTS:
            raise InputError(f"the imports are more than {MAX_DOCUMENTS:,} documents", url)
        transfer, start = _Transfer(url, MAX_BYTES - self._bytes), time.monotonic()
        deadline = start + MAX_SECONDS - self._seconds
        try:
            if start < deadline:
                transfer.start()
            while transfer.is_alive() and time.monotonic() < deadline:
                self._monitor(transfer.size, 0)
                transfer.join(0.05)
        finally:
            transfer.wanted = False
            self._seconds += time.monotonic() - start
            self._bytes += transfer.size
        if isinstance(transfer.outcome, Download):
            return transfer.outcome
        raise InputError(transfer.outcome or f"fetching the imports takes more than {MAX_SECONDS:g} s", url)


class _Transfer(threading.Thread):
    def __init__(self, url: str, limit: int) -> None:
        super().__init__(daemon=True)
        self._url, self._limit = url, limit
        self.size, self.wanted = 0, True
        self.outcome: Download | str | None = None  # or why there is none

    def run(self) -> None:
        try:
            self.outcome = self._get()
        except HTTPError as error:
            self.outcome = f"the server answers {error.code} {error.reason}"
            error.close()
        except (OSError, HTTPException, ValueError, OverflowError) as error:
            self.outcome = str(error.reason if isinstance(error, URLError) else error) or type(error).__name__

    def _get(self) -> Download | str | None:
        url = quote(self._url, safe="%/:?#[]@!$&'()*+,;=")
        request = urllib.request.Request(url, headers={"Accept": _ACCEPT, "User-Agent": "surnia"})
        pieces: list[bytes] = []
        with _opener().open(request, timeout=MAX_SILENCE) as response:
            while self.size + (response.length or 0) <= self._limit:
                if not self.wanted:
                    return None
                if not (piece := response.read1(1 << 20)):
                    return "the download ends early" if response.length else Download(response.url, b"".join(pieces))
                pieces.append(piece)
                self.size += len(piece)
        return f"the imports are larger than {MAX_BYTES >> 20:,} MB"


class _Redirects(urllib.request.HTTPRedirectHandler):
    """Closes a redirect's body unread, as the limit on size does not apply to it."""

    def redirect_request(self, req: Any, fp: Any, *rest: Any, **named: Any) -> urllib.request.Request | None:
        fp.close()
        return super().redirect_request(req, fp, *rest, **named)


def _opener() -> urllib.request.OpenerDirector:
    """One that knows no scheme but http and https, so that no redirect leads elsewhere."""
    opener, request = urllib.request.OpenerDirector(), urllib.request
    proxies = {scheme: proxy for scheme, proxy in request.getproxies().items() if scheme in ("http", "https")}
    transports = request.ProxyHandler(proxies), request.HTTPHandler(), request.HTTPSHandler(), request.UnknownHandler()
    for handler in *transports, _Redirects(), request.HTTPDefaultErrorHandler(), request.HTTPErrorProcessor():
        opener.add_handler(handler)
    return opener


def _from_cache(path: str) -> tuple[Download | None, float]:
    """The copy, if there is one, and its age in seconds."""
    try:
        with open(path, "rb") as file:
            return Download(file.readline().decode().rstrip("\n"), file.read()), time.time() - os.path.getmtime(path)
    except (OSError, UnicodeError):
        return None, 0
