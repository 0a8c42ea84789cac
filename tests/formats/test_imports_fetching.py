"""Imports from a server on the loopback interface, which the tests start themselves."""

import gzip
import io
import os
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from surnia import model as m
from surnia.errors import LimitError
from surnia.formats import fetching
from surnia.formats.loading import load_store
from surnia.monitoring.monitor import Monitor
from tests.support import EX


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        page = self.server.pages.get(self.path, b"HTTP/1.0 404 Not Found\r\n\r\n")
        with suppress(OSError):
            page(self) if callable(page) else self.wfile.write(page)


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "*")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.pages, server.requests, server.closing = {}, [], threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()


def document(name, *imports):
    return f"Ontology({''.join(f'Import(<{iri}>)' for iri in imports)} Declaration(Class(<{EX}{name}>)))".encode()


def ok(body, extra=0):
    return b"HTTP/1.0 200 OK\r\nContent-Length: %d\r\n\r\n%s" % (len(body) + extra, body)


def redirect(url):
    return f"HTTP/1.0 302 Found\r\nLocation: {url}\r\n\r\n".encode()


def drip(handler):
    handler.wfile.write(b"HTTP/1.0 200 OK\r\nSlow: ")
    while not handler.server.closing.wait(0.01):
        handler.wfile.write(b"x")


def load(server, path="/b", monitor=None, **options):
    root = io.BytesIO(document("a", server.url + path))
    store = load_store([root], monitor, **{"fetch_imports": True} | options)
    return "".join(sorted(iri.removeprefix(EX) for iri in store.table.strings(store.entities(m.Class)))), store


def test_nothing_is_fetched_or_taken_from_the_cache_unless_asked(server):
    server.pages["/b"] = ok(document("b"))
    assert (load(server, fetch_imports=False)[0], server.requests) == ("a", [])
    assert load(server)[0] == "ab"
    assert load(server, fetch_imports=False)[0] == "a"


def test_redirects_relative_imports_cycles_and_gzip(server):
    server.pages["/b"] = redirect("/v1/b")
    server.pages["/v1/b"] = ok(document("b", "cé"))
    server.pages["/v1/c%C3%A9"] = ok(gzip.compress(document("c", "../b#", "b")))
    for _ in "fetched", "cached":
        classes, store = load(server)
        assert (classes, len(store.documents), store.reasons, store.documents[0].imports) == ("abc", 3, (), ())
    assert server.requests.count("/b") == 1


def test_an_old_copy_is_renewed_or_else_used_with_a_warning(server, monkeypatch):
    monkeypatch.setattr(fetching, "FRESH_SECONDS", -1)
    for name in "bc":
        server.pages["/b"] = ok(document(name))
        assert load(server)[0] == "a" + name
    del server.pages["/b"]
    classes, store = load(server)
    assert (classes, store.reasons) == ("ac", ())
    assert "older copy" in str(store.warnings[0])


def test_a_damaged_or_unwritable_cache_does_no_harm(server, tmp_path, monkeypatch):
    server.pages["/b"] = ok(document("b"))
    load(server)
    (copy,) = (tmp_path / "cache/surnia/imports").iterdir()
    copy.write_bytes(copy.read_bytes()[:-5])
    assert load(server)[0] == "ab"
    monkeypatch.setenv("XDG_CACHE_HOME", str(copy))
    assert load(server)[0] == "ab"


@pytest.mark.parametrize(
    ("page", "cause"),
    [
        (b"HTTP/1.0 404 Not Found\r\n\r\n", "404"),
        (ok(b"<!DOCTYPE html><html></html>"), "HTML page"),
        (ok(b"format-version: 1.2\n", extra=9), "ends early"),
        (b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n20\r\nformat-version: 1.2\n", "IncompleteRead"),
        (ok(b"Ontology(\nSubClassOf("), "line 2"),
        (redirect("/b"), "302"),
        (b"", "closed"),
        (ok(b"", extra=5000), "larger than"),
        (b"HTTP/1.0 200 OK\r\n\r\n" + document("b") + b" " * 5000, "larger than"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_failed_download_is_a_reason_and_is_not_cached(server, monkeypatch, page, cause):
    monkeypatch.setattr(fetching, "MAX_BYTES", 1000)
    server.pages["/b"] = page
    classes, store = load(server)
    assert (classes, store.documents[0].imports) == ("a", (server.url + "/b",))
    assert "could not be fetched" in store.reasons[0].cause and cause in store.reasons[0].detail
    assert not os.path.exists(fetching.cache_folder())


def test_the_time_limits_hold_for_a_server_that_drips(server, monkeypatch):
    server.pages["/b"] = drip
    monitor = Monitor()
    with monitor.limits.within(0.2), pytest.raises(LimitError):
        load(server, monitor=monitor)
    monkeypatch.setattr(fetching, "MAX_SECONDS", 0.2)
    assert "more than 0.2 s" in load(server)[1].reasons[0].detail


def test_the_number_of_documents_is_limited(server, monkeypatch):
    monkeypatch.setattr(fetching, "MAX_DOCUMENTS", 3)
    server.pages.update({f"/{n}": ok(document(n, n + 1)) for n in range(9)})
    classes, store = load(server, "/0")
    assert classes == "012a" and "more than 3 documents" in store.reasons[0].detail


def test_a_fetched_document_cannot_reach_a_local_file(server, tmp_path):
    local = tmp_path / "local.ofn"
    local.write_bytes(document("l"))
    server.pages["/b"] = ok(document("b", local.as_uri(), local, "r"))
    server.pages["/r"] = redirect(local.as_uri())
    classes, store = load(server)
    assert (classes, len(store.reasons)) == ("ab", 3)
    assert "only http and https" in store.reasons[0].cause


def test_a_catalog_may_map_to_the_network_and_back(server, tmp_path):
    (tmp_path / "c.ofn").write_bytes(document("c"))
    entries = f'<uri name="{server.url}/b" uri="{server.url}/mirror"/><uri name="{server.url}/c" uri="c.ofn"/>'
    (tmp_path / "catalog.xml").write_text(f"<catalog>{entries}</catalog>")
    server.pages["/mirror"] = ok(document("b", "c"))
    assert (load(server, catalog=tmp_path / "catalog.xml")[0], server.requests) == ("abc", ["/mirror"])
