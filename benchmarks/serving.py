"""Eight clients ask one endpoint the LUBM queries, and check each answer. `python -m benchmarks.serving [QUERIES]`"""

from __future__ import annotations

import gzip
import json
import os
import random
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit

from benchmarks import harness

LUBM = harness.SHARED / "queries" / "lubm"
CLIENTS = 8
FLAT = 1.05  # the most that memory may grow from the second quarter of a run to the last

_JSON, _TSV = "application/sparql-results+json", "text/tab-separated-values"


class Asked(NamedTuple):
    seconds: float
    megabytes: float  # the server's resident memory just afterwards


def settings() -> dict[str, list[object]]:
    tables = [word for path in sorted((LUBM / "tables").glob("*.csv*")) for word in ("--table", path)]
    return {
        "tables": [LUBM / "univ-bench-ql.owl", "--mapping", LUBM / "tables" / "mapping.obda", *tables],
        "RDF": [LUBM / "univ-bench.owl", LUBM / "lubm-1-0.nt.gz"],
    }


@contextmanager
def _server(arguments: Sequence[object]) -> Iterator[tuple[int, int]]:
    """Its port and its process."""
    words = [sys.executable, "-m", "surnia", "serve", *map(str, arguments), "--port", "0", "--quiet"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        try:
            if not (port := urlsplit(process.stdout.readline()).port):
                raise harness.WrongAnswerError("the server did not start")
            yield port, process.pid
        finally:
            process.terminate()


def _expected(name: str) -> tuple[list[str], list[str]]:
    """The variables, and the sorted lines of Lehigh's answers."""
    (path,) = (LUBM / "expected").glob(f"{name}.tsv*")
    header, *lines = (gzip.decompress if path.suffix == ".gz" else bytes)(path.read_bytes()).decode().splitlines()
    return [variable[1:] for variable in header.split("\t")], sorted(lines)


def _lines(body: bytes, media_type: str, variables: Sequence[str]) -> list[str]:
    """LUBM's answers have only IRIs, and strings with nothing to escape."""
    if media_type == _JSON:
        rows = [
            {name: ("<{}>" if cell["type"] == "uri" else '"{}"').format(cell["value"]) for name, cell in row.items()}
            for row in json.loads(body)["results"]["bindings"]
        ]
    else:
        header, *lines = body.decode().splitlines()
        names = [variable[1:] for variable in header.split("\t")]
        rows = [dict(zip(names, line.split("\t"), strict=True)) for line in lines]
    return sorted("\t".join(row[name] for name in variables) for row in rows)


def _megabytes(process: int) -> float:
    with open(f"/proc/{process}/statm") as file:
        return int(file.read().split()[1]) * os.sysconf("SC_PAGESIZE") / (1 << 20)


def load(arguments: Sequence[object], count: int) -> tuple[float, list[Asked]]:
    """The seconds that all took, and each query as it ended. Raises WrongAnswerError."""
    queries = {path.stem: path.read_text() for path in sorted((LUBM / "queries").glob("*.rq"))}
    expected, chance, asked = {name: _expected(name) for name in queries}, random.Random(1), []
    names = [name for _ in range(0, count, len(queries)) for name in chance.sample(list(queries), len(queries))]

    def client(number: int) -> None:
        media_type = (_JSON, _TSV)[number % 2]
        with closing(HTTPConnection("127.0.0.1", port, timeout=120)) as connection:
            for name in names[number:count:CLIENTS]:
                start, target = time.perf_counter(), f"/sparql?{urlencode({'query': queries[name]})}"
                connection.request("GET", target, headers={"Accept": media_type})
                body = (response := connection.getresponse()).read()
                asked.append(Asked(time.perf_counter() - start, _megabytes(process)))
                if (response.status, response.headers["Surnia-Complete"]) != (200, "true"):
                    raise harness.WrongAnswerError(f"{name} failed or is incomplete: {body[:200]!r}")
                if _lines(body, media_type, expected[name][0]) != expected[name][1]:
                    raise harness.WrongAnswerError(f"{name}, as {media_type}, differs from the reference answers")

    with _server(arguments) as (port, process), ThreadPoolExecutor(CLIENTS) as clients:
        start = time.perf_counter()
        list(clients.map(client, range(CLIENTS)))
        return time.perf_counter() - start, asked


def memory_by_quarter(asked: Sequence[Asked]) -> list[float]:
    """The median of each. The first includes the filling of caches and of the allocator's pools."""
    ends = [len(asked) * quarter // 4 for quarter in range(5)]
    return [statistics.median(each.megabytes for each in asked[ends[at] : ends[at + 1]]) for at in range(4)]


def _measured(count: int) -> Iterator[list[object]]:
    for name, arguments in settings().items():
        seconds, asked = load(arguments, count)
        memory, waits = memory_by_quarter(asked), statistics.quantiles([each.seconds for each in asked], n=20)
        yield [
            name,
            f"{len(asked):,}",
            f"{len(asked) / seconds:.0f}",
            f"{waits[9]:.2f} s, {waits[18]:.2f} s",
            ", ".join(f"{each:.0f}" for each in memory) + " MB",
            "yes" if memory[3] <= FLAT * memory[1] else "NO",
        ]


def main(count: int = 2000) -> None:
    header = ["data", "right answers", "a second", "median, 95th percentile", "memory by quarter", "flat"]
    harness.print_table(f"{CLIENTS} clients asking the LUBM queries of `surnia serve`", header, _measured(count))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
