"""Starts `surnia serve` on a free port of 127.0.0.1, and talks to it."""

import json
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit

from tests.support import ROOT

CLINIC = [
    ROOT / "datasets/clinical.ofn",
    *("--mapping", ROOT / "datasets/clinic/clinic.obda"),
    *("--table", ROOT / "datasets/clinic/patients.csv"),
    *("--table", ROOT / "datasets/clinic/diagnoses.csv"),
]
HEART = "SELECT DISTINCT ?p { ?p :hasDiagnosis [ a :HeartDisease ] }"
HEART_PATIENTS = {f"http://example.org/clinic/patient/{number}" for number in (2, 5, 6, 7, 8, 9, 11)}
HEART_PATIENTS |= {"http://example.org/clinical/case1", "http://example.org/clinical/case3"}  # of the ontology itself
MARKUP = "<img src=x onerror=alert(1)>"
TSV = "text/tab-separated-values"


def product(*sizes):
    """A pattern whose solutions are all combinations of some numbers, in ?a, ?b and so on."""
    return " ".join(f"VALUES ?{'abcd'[at]} {{ {' '.join(map(str, range(n)))} }}" for at, n in enumerate(sizes))


ENDLESS = product(300, 300, 300, 300)
ENDLESS_RESULT = f"SELECT * {{ {ENDLESS} }}"
ENDLESS_QUERY = f"SELECT (MAX(MD5(CONCAT(STR(?a), STR(?b), STR(?c), STR(?d)))) AS ?m) {{ {ENDLESS} }}"


class Reply(NamedTuple):
    status: int
    headers: object
    body: bytes

    @property
    def text(self):
        return self.body.decode()

    def column(self, name):
        return [row[name]["value"] for row in json.loads(self.body)["results"]["bindings"]]


class Endpoint:
    def __init__(self, process, url, log):
        self.process, self.url, self.port, self._log = process, url, urlsplit(url).port, log

    @contextmanager
    def opened(self, method, target, body=None, headers=None):
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection:
            connection.request(method, target, body, headers or {})
            with connection.getresponse() as response:
                yield response

    def request(self, *arguments, **options):
        with self.opened(*arguments, **options) as response:
            return Reply(response.status, response.headers, response.read())

    def get(self, query, accept=None, path="/sparql"):
        return self.request("GET", target(query, path), headers={"Accept": accept} if accept else {})

    def sent(self, query, version="1.1"):
        """A socket on which a query is asked, and nothing is read yet."""
        client = socket.create_connection(("127.0.0.1", self.port), timeout=120)
        client.sendall(f"GET {target(query)} HTTP/{version}\r\nHost: localhost\r\nAccept: {TSV}\r\n\r\n".encode())
        return client

    def log(self):
        with open(self._log.name) as file:
            return file.read()

    def cpu_seconds(self):
        with open(f"/proc/{self.process.pid}/stat") as file:
            return sum(map(int, file.read().split()[13:15])) / 100

    def until_busy(self, seconds=0.2):
        goal, deadline = self.cpu_seconds() + seconds, time.monotonic() + 60
        while self.cpu_seconds() < goal:
            assert time.monotonic() < deadline, "the server does not work"
            time.sleep(0.02)

    def until_idle(self):
        before, deadline = -1, time.monotonic() + 30
        while (now := self.cpu_seconds()) > before + 0.015:
            assert time.monotonic() < deadline, "the server still works"
            before = now
            time.sleep(0.5)


def target(query, path="/sparql"):
    return f"{path}?{urlencode({'query': query})}"


@contextmanager
def serving(*arguments, **options):
    with tempfile.NamedTemporaryFile() as log:
        words = [sys.executable, "-m", "surnia", "serve", *map(str, arguments), "--port", "0"]
        with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=log, text=True, **options) as process:
            try:
                endpoint = Endpoint(process, process.stdout.readline().strip(), log)
                assert endpoint.url.startswith("http://127.0.0.1:"), endpoint.log()
                yield endpoint
            finally:
                process.kill()
        assert "Traceback" not in endpoint.log(), endpoint.log()
