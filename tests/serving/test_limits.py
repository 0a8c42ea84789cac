"""Slow queries, slow readers, limits and failures. Nothing is timed: each slow query would run for minutes or hours."""

import signal
import socket
import sys
from contextlib import ExitStack
from http.client import HTTPResponse, IncompleteRead

import pytest

from surnia.cli import main
from surnia.serving.exchange import MOST_QUERIES
from tests.serving.endpoint import (
    CLINIC,
    ENDLESS,
    ENDLESS_QUERY,
    ENDLESS_RESULT,
    HEART,
    HEART_PATIENTS,
    product,
    serving,
    target,
)
from tests.support import document

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the server's work is read from /proc")


SLOW = {
    "database": ENDLESS_QUERY,
    "translation": f"SELECT * {{ {' '.join(f'?x{at} ?p{at} ?x{at + 1} .' for at in range(3000))} }}",
    "tokens": "ASK { " + "a." * 90_000 + " }",
    "regular expression": 'ASK { ?x ?p ?y FILTER REGEX(?y, "' + r"[\\w\\d]" * 16_000 + '") }',
}
KINDS = pytest.mark.parametrize("kind", SLOW)


@pytest.fixture(scope="module")
def hasty():
    with serving(*CLINIC, "--timeout", 2) as endpoint:
        yield endpoint


def answers(endpoint):
    return set(endpoint.get(HEART).column("p")) == HEART_PATIENTS


def response_on(client):
    (response := HTTPResponse(client)).begin()
    return response


@KINDS
def test_a_slow_query_stalls_nobody_and_ends_when_its_client_leaves(clinic, kind):
    with clinic.sent(SLOW[kind]):
        clinic.until_busy(0.5)
        assert answers(clinic) and answers(clinic)
        clinic.until_busy()
    clinic.until_idle()
    assert answers(clinic)


@pytest.mark.parametrize("version", ["1.0", "1.1"])
def test_a_result_streams_only_as_fast_as_it_is_read(clinic, version):
    with clinic.sent(ENDLESS_RESULT, version) as client, response_on(client) as response:
        assert (response.status, response.readline()) == (200, b"?a\t?b\t?c\t?d\n")
        clinic.until_idle()
        assert answers(clinic)
        assert len(response.read(30_000_000)) == 30_000_000


def test_too_many_queries_are_refused_until_some_end(clinic):
    with ExitStack() as clients:
        for _ in range(MOST_QUERIES):
            clients.enter_context(clinic.sent(f"SELECT * {{ {' '.join(f'?x ?p{at} ?y{at} .' for at in range(40))} }}"))
        reply = clinic.get(HEART)
        assert (reply.status, reply.headers["Retry-After"]) == (503, "1")
    clinic.until_idle()
    assert answers(clinic)


@KINDS
def test_the_time_limit_gives_503_and_ends_the_work(hasty, kind):
    reply = hasty.get(SLOW[kind])
    assert (reply.status, reply.text) == (503, "error: no answer within the time limit of 2 s\n")
    hasty.until_idle()
    assert hasty.get("ASK {}").status == 200


def test_a_request_that_never_arrives_in_full_runs_out_of_time(hasty):
    with socket.create_connection(("127.0.0.1", hasty.port), timeout=60) as client:
        head = "POST /sparql HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/sparql-query\r\nContent-Length: 9"
        client.sendall(f"{head}\r\n\r\nASK".encode())
        assert response_on(client).status == 503


def test_a_result_that_runs_out_of_time_does_not_look_whole(hasty):
    with hasty.sent(ENDLESS_RESULT) as client, response_on(client) as response, pytest.raises(IncompleteRead) as cut:
        response.read()
    assert cut.value.partial.endswith(b'\n"error: the result is cut short: no answer within the time limit of 2 s\n')


def test_a_failure_after_many_rows_does_not_look_whole(clinic):
    """XML cannot hold the last answer."""
    rows = f'{{ {product(100, 100)} BIND(STR(?a) AS ?x) }} UNION {{ BIND("z\\u0001" AS ?x) }}'
    path, accept = target(f"SELECT ?x {{ {rows} }} ORDER BY ?x"), "application/sparql-results+xml"
    with clinic.opened("GET", path, headers={"Accept": accept}) as response, pytest.raises(IncompleteRead) as cut:
        response.read()
    assert b"</sparql>" not in cut.value.partial and b"XML cannot hold" in cut.value.partial
    with socket.create_connection(("127.0.0.1", clinic.port), timeout=60) as client:
        client.sendall(f"GET {path} HTTP/1.0\r\nAccept: {accept}\r\n\r\n".encode())
        with pytest.raises(ConnectionResetError):
            response_on(client).read()


def test_http_1_0_gets_the_whole_of_a_large_result(clinic):
    with clinic.sent(f"SELECT * {{ {product(100, 100)} }}", "1.0") as client, response_on(client) as response:
        clinic.until_idle()
        assert response.read().count(b"\n") == 1 + 100 * 100


def test_the_memory_limit_ends_a_query_and_not_the_server():
    with serving(*CLINIC, "--max-memory", "400M") as endpoint:
        rows = f"{ENDLESS} BIND(CONCAT(STR(?a), STR(?b), STR(?c), STR(?d), '{'x' * 500}') AS ?x)"
        reply = endpoint.get(f"SELECT (GROUP_CONCAT(?x) AS ?all) {{ {rows} }}")
        assert reply.status == 503 and "memory" in reply.text
        endpoint.until_idle()
        assert answers(endpoint)
        endpoint.process.terminate()
        assert endpoint.process.wait(60) == 128 + signal.SIGTERM


def test_ctrl_c_stops_a_busy_server():
    with (
        serving(*CLINIC, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as endpoint,
        endpoint.sent(SLOW["database"]) as client,
    ):
        endpoint.until_busy(0.5)
        endpoint.process.send_signal(signal.SIGINT)
        assert response_on(client).read() == b"error: the server is stopping\n"
        assert endpoint.process.wait(60) == 128 + signal.SIGINT


def test_only_loopback_is_listened_on(clinic):
    with open("/proc/net/tcp") as file:
        sockets = [line.split() for line in file]
    listening = {local for _, local, _, state, *_ in sockets if state == "0A" and local.endswith(f"{clinic.port:04X}")}
    assert listening == {f"0100007F:{clinic.port:04X}"}


def test_a_server_that_cannot_start_says_why(tmp_path, clinic, capsys):
    def start(*arguments):
        return main(["serve", *map(str, arguments)]), *capsys.readouterr()

    status, out, err = start(*CLINIC, "--port", clinic.port)
    assert (status, out) == (2, "") and "another --port" in err
    assert "nothing to serve" in start("--port", 0)[2]
    (path := tmp_path / "clash.ofn").write_text(document("SubClassOf(:A owl:Nothing) ClassAssertion(:A :a)"))
    assert start(path, "--port", 0)[:2] == (1, "inconsistent\n")
    with pytest.raises(SystemExit):
        start(*CLINIC, "--port", 70000)
    assert "not a port" in capsys.readouterr().err
