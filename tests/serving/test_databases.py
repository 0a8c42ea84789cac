"""SQLite's connections are tied to threads and streams in ways that DuckDB's are not."""

import csv
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from tests.serving.endpoint import CLINIC, ENDLESS_RESULT, HEART, HEART_PATIENTS, serving
from tests.support import ROOT

TABLES = {
    "patients": "id INTEGER, birth_year INTEGER, sex TEXT",
    "diagnoses": "id INTEGER, patient_id INTEGER, code TEXT, date DATE",
}


def test_queries_on_sqlite_overlap(tmp_path):
    with closing(sqlite3.connect(path := tmp_path / "clinic.sqlite")) as database, database:
        for name, columns in TABLES.items():
            header, *rows = csv.reader((ROOT / f"datasets/clinic/{name}.csv").read_text().splitlines())
            database.execute(f"CREATE TABLE {name} ({columns})")
            database.executemany(f"INSERT INTO {name} VALUES ({', '.join('?' * len(header))})", rows)
    with serving(*CLINIC[:3], "--db", path) as endpoint, endpoint.sent(ENDLESS_RESULT) as unread:
        assert unread.recv(12) == b"HTTP/1.1 200"
        with ThreadPoolExecutor(4) as clients:
            assert all(set(reply.column("p")) == HEART_PATIENTS for reply in clients.map(endpoint.get, [HEART] * 4))
