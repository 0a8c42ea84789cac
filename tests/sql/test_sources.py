"""Files and frames as tables."""

import gzip
import os
from datetime import date
from decimal import Decimal

import duckdb
import pytest

from surnia.errors import InputError
from surnia.sql.duckdb import delimited
from surnia.sql.duckdb.database import DuckDb

PLAIN = "id,name,weight,seen\n1,Zoë,70.5,2024-01-31\n2,,8,2024-02-01\n"
ROWS = [(1, "Zoë", Decimal("70.5"), date(2024, 1, 31)), (2, None, 8, date(2024, 2, 1))]
VARIANTS = {
    "plain": PLAIN.encode(),
    "mark": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "windows": PLAIN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": PLAIN.replace("\n", "\r").encode(),
    "gzip": gzip.compress(PLAIN.encode()),
    "semicolons": PLAIN.replace(",", ";").replace(".", ",").encode(),
    "declared": ("sep=|\n" + PLAIN.replace(",", "|")).encode(),
    "title": ("Weights, by patient\n\n" + PLAIN).encode(),
    "padded title": ("Weights,,,\n,,,\n" + PLAIN).encode(),
    "blank rows": PLAIN.replace("\n2", "\n\n,,,\n2").encode() + b"\n\n",
    "trailing": PLAIN.replace("\n", ",\n").encode(),
    "spaces": PLAIN.replace(",", ", ").encode(),
    "day first": PLAIN.replace("2024-01-31", "31.01.2024").replace("2024-02-01", "1.2.2024").encode(),
    "month first": PLAIN.replace("2024-01-31", "1/31/2024").replace("2024-02-01", "2/1/2024").encode(),
    "month by name": PLAIN.replace("2024-01-31", "31-Jan-2024").replace("2024-02-01", '"February 1, 2024"').encode(),
}


def read(tmp_path, content):
    (tmp_path / "it's.csv").write_bytes(content)
    return DuckDb(tables={"t": tmp_path / "it's.csv"}).execute("SELECT * FROM t")


@pytest.mark.parametrize("name", VARIANTS)
def test_csv_as_people_save_it(tmp_path, name):
    assert read(tmp_path, VARIANTS[name]) == ROWS


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("size", [1, 2, 3, 100])
def test_quotes_and_line_ends_wherever_a_chunk_ends(tmp_path, monkeypatch, end, size):
    head, body = f"a,b{end}0,x{end}".encode(), f'1,5" disk{end}2,"x\r\n""y"""{end}3,z{end}4,"\r"'.encode()
    pieces = [head, *(body[at : at + size] for at in range(0, len(body), size))]
    monkeypatch.setattr(delimited, "chunks", lambda _: iter(pieces))
    assert read(tmp_path, head + body) == [(0, "x"), (1, '5" disk'), (2, 'x\r\n"y"'), (3, "z"), (4, "\r")]


def test_a_long_cell(tmp_path):
    assert read(tmp_path, b"a,b\n1," + b"x" * 200_000) == [(1, "x" * 200_000)]


def test_a_pipe_is_refused(tmp_path):
    os.mkfifo(tmp_path / "t.csv")
    with pytest.raises(InputError, match="is a pipe"):
        DuckDb(tables={"t": tmp_path / "t.csv"})


def test_codes_stay_text(tmp_path):
    assert read(tmp_path, b'a,b,c,d\n007,250.00,1e3,"1,234"\n12,250.1,2,"5,678"\n')[0] == (
        "007",
        "250.00",
        "1e3",
        "1,234",
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"a,seen\n1,01/02/2024\n2,03/04/2024\n", "seen has the ambiguous date 01/02/2024"),
        (b"a,seen\n1,13/02/2024\n2,02/13/2024\n", "no one way to read them"),
        (b"a,seen\n1,13/02/24\n", "century"),
        (b"a,b\n1,2\n3,4\n5,6,7\n", "csv:4: this row has 3 cells"),
        (b'a,b\n1,"x"\n2,"y\n3,z\n', "csv:3: a quote is opened, and not closed"),
        (b'a,b\r\n1,5"\r\n2, "y""\r\n3,z', "csv:3: a quote is opened, and not closed"),
        (b'a,b\n1,"x" "\n2,y\n', "csv:2: a quote is opened, and not closed"),
        (b"a,A\n1,2\n", "two columns are named a"),
        (b"\n", "is empty"),
        (b"id,name,weight\n,,(kg)\n1,Al,70\n2,Bo,80\n", "csv:2: this row has '.kg.' above figures"),
        (b"Patient,,Visit,\nid,name,day,weight\n1,Al,2024-01-31,70\n", "csv:2: .* a second header"),
    ],
)
def test_doubt_is_reported(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("name,weight\n,kg\nAl,70\nBo,80\n", "'kg' above figures"),
        ("name,weight\nAl,70\nBo,n/a\n", 'weight is text because of the cell "n/a"'),
        ("name,height,weight\nAl,NA,NA\nBo,180,80\n", 'height is text because of the cell "NA"'),
        ("id,boss\n1,\n2,1.0\n", "its 1.0 equals no whole number"),
        ("id,code\n1,V10\n2,250\n", None),
        ("id,country\n1,NA\n2,FR\n", None),
    ],
)
def test_words_among_figures(tmp_path, content, warning):
    (tmp_path / "t.csv").write_text(content)
    warnings = DuckDb(tables={"t": tmp_path / "t.csv"}).warnings
    assert warning in warnings[0] if warning else not warnings


@pytest.mark.parametrize("suffix", ["csv", "csv.gz", "parquet", "json", "json.gz"])
def test_globs(tmp_path, suffix):
    for number in (1, 2):
        duckdb.execute(f"COPY (SELECT {number} AS id, 'x' AS name) TO '{tmp_path}/part{number}.{suffix}'")
    assert DuckDb(tables={"t": tmp_path / f"*.{suffix}"}).execute("FROM t ORDER BY id") == [(1, "x"), (2, "x")]


def test_a_database_file_is_only_read_and_nothing_is_downloaded(tmp_path):
    duckdb.connect(tmp_path / "d.db").execute("CREATE TABLE t (id INT PRIMARY KEY)").close()
    database = DuckDb(tmp_path / "d.db")
    assert database.table("T").keys == (frozenset(["id"]),)
    with pytest.raises(duckdb.Error, match="read-only"):
        database.execute("INSERT INTO t VALUES (1)")
    settings = "SELECT current_setting('autoinstall_known_extensions'), current_setting('autoload_known_extensions')"
    assert list(database.batches(settings)) == [[(False, False)]]
