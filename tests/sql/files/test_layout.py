"""CSV files as people save them, and the options that settle what is ambiguous."""

import gzip
import os
import re
from datetime import date
from decimal import Decimal

import duckdb
import pytest

from surnia import Table
from surnia.errors import InputError
from surnia.sql.connecting import connect
from tests.sql.tables import rows, saved

PLAIN = "id,name,weight,seen\n1,Zoë,70.5,2024-01-31\n2,,8,2024-02-01\n"
ROWS = [(1, "Zoë", Decimal("70.5"), date(2024, 1, 31)), (2, None, 8, date(2024, 2, 1))]
HEADER, BODY = PLAIN.split("\n", 1)
VARIANTS = {
    "plain": PLAIN,
    "mark": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "windows": PLAIN.replace("\n", "\r\n"),
    "old mac": PLAIN.replace("\n", "\r"),
    "mixed ends": PLAIN.replace("\n", "\r\n", 1),
    "gzip": gzip.compress(PLAIN.encode()),
    "semicolons": PLAIN.replace(",", ";").replace(".", ","),
    "declared": "sep=|\n" + PLAIN.replace(",", "|"),
    "title": "Weights, by patient\n\n" + PLAIN,
    "padded title": "Weights,,,\n,,,\n" + PLAIN,
    "export details": "Exported,2024-05-01,,\nBy,me,,\n\n" + PLAIN,
    "details": "Exported by,me\n" + PLAIN,
    "wide comment": "# id, name, weight, and date\n" + PLAIN,
    "trailing in rows": HEADER + "\n" + BODY.replace("\n", ",\n"),
    "comments": '# say, "what\n' + "# a, note\n" * 2000 + PLAIN,
    "blank rows": PLAIN.replace("\n2", "\n\n,,,\n  \n2") + "\n\n",
    "trailing": PLAIN.replace("\n", ",\n"),
    "spaces": PLAIN.replace(",", ", "),
    "header again": PLAIN.replace("\n2", f"\n{HEADER}\n2"),
    "day first": PLAIN.replace("2024-01-31", "31.01.2024").replace("2024-02-01", "1.2.2024"),
    "month first": PLAIN.replace("2024-01-31", "1/31/2024").replace("2024-02-01", "2/1/2024"),
    "month by name": PLAIN.replace("2024-01-31", "31-Jan-2024").replace("2024-02-01", '"February 1, 2024"'),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_csv_as_people_save_it(tmp_path, name):
    assert rows(saved(tmp_path, VARIANTS[name], "a=b/it's [1].csv")) == ROWS


@pytest.mark.parametrize(
    ("content", "message", "options"),
    [
        (BODY, r"csv:1: the header looks like a row of data.*t\.header=false", {"header": False}),
        ("!exported\n!\n" + BODY, r"t\.header=false", {"header": False, "comment": "!"}),
        ("!gaf-version: 2.2\n" * 9 + BODY, r"t\.header=false", {"header": False}),
        (PLAIN.encode("cp1252"), r"csv:2: it is not valid UTF-8.*t\.encoding.*--encoding", {"encoding": "cp1252"}),
        (PLAIN.encode("utf-16-le"), r"t\.encoding", {"encoding": "utf-16-le"}),
        (PLAIN + "# the end\n", r"csv:4: this row has 1 cell, and the header 4.*t\.comment", {"comment": "#"}),
        (PLAIN + "Total,,78.5,\n", r'the row "Total" looks like a row of totals.*t\.totals=skip', {"totals": "skip"}),
        (PLAIN + ",Sum,78.5,\n", r"t\.totals=skip", {"totals": "skip"}),
        (PLAIN + ",,78.5,\n", r"first cell is empty looks like a row of totals", {"totals": "skip"}),
        (PLAIN + "All patients,,78.5,\n", r'the row "All patients" looks', {"totals": "skip"}),
        (PLAIN + "Total,both,78.5,\n", r'the row "Total" looks', {"totals": "skip"}),
        (f"{HEADER}\n,,kg/m2,\n{BODY}", r"csv:2: this row has 'kg/m2' above figures", {"header": 2}),
        (f"{HEADER}\n,,(kg),\n{BODY}", r"csv:2: this row has '.kg.' above figures.*t\.header=2", {"header": 2}),
        ("Patient,,Visit,\n" + PLAIN, r"csv:2: .* a second header.*skip=1", {"skip": 1}),
        (PLAIN.replace(",,", ',",').replace(",8", "\0,8"), r"csv:3: a quote is opened.*t\.quote=", None),
    ],
)
def test_a_message_names_the_option_that_settles_it(tmp_path, content, message, options):
    path = saved(tmp_path, content)
    with pytest.raises(InputError, match=re.compile(message, re.S)):
        rows(path)
    assert options is None or rows(Table(path, **options)) == ROWS


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("a:b\nx:y\n", {"delimiter": ":"}, [("x", "y")]),
        ('a\tb\n"Down" syndrome\t1\n', {"quote": ""}, [('"Down" syndrome', 1)]),
        ('a,b\n# x\nC#,"1\n# 2"\n', {"comment": "#"}, [("C#", "1\n# 2")]),
        ("a,b\n-99,x\n3,-\n", {"null": ["-99", "-"]}, [(None, "x"), (3, None)]),
        ("a,b\nTotal,3\n", {"totals": "data"}, [("Total", 3)]),
        ("0,1\n5,6\n", {"header": True}, [(5, 6)]),
        ("1,2\n3,4\n", {"header": False}, [(1, 2), (3, 4)]),
        ("country,2019,2020\nFR,5,6\nDE,7,8\n", {}, [("FR", 5, 6), ("DE", 7, 8)]),
        ("country,1/22/20\nFR,5\n", {}, [("FR", 5)]),
        (",a\n0,x\n1,y\n", {}, [(0, "x"), (1, "y")]),
        ("#id,code\n1,A\n", {}, [(1, "A")]),
        ("kg\n70,5\n80,25\n", {}, [(Decimal("70.5"),), (Decimal("80.25"),)]),
        ("test,value\nTotal cholesterol,5\n", {}, [("Total cholesterol", 5)]),
        ("name,n\na,1\nb,2\nc,3\n", {}, [("a", 1), ("b", 2), ("c", 3)]),
        ("a,b\n", {}, []),
        ("#fff,a\nred,b\n", {"header": False}, [("#fff", "a"), ("red", "b")]),
        ("id,name\np,x,\nq,y,\n", {}, [("p", "x"), ("q", "y")]),
        ("id,name,,\np,a,b,c\nq,d,e,f\n", {}, [("p", "a", "b", "c"), ("q", "d", "e", "f")]),
        ("id,\n" + "1,\n" * 300 + "2,late\n", {}, [(1, None)] * 300 + [(2, "late")]),
        ("id;name, full\n1;Doe, Jane\n", {}, [(1, "Doe, Jane")]),
        ("id,Q1,male\n1,Q2,male\n2,Q3,male\n", {}, [(1, "Q2", "male"), (2, "Q3", "male")]),
        ("id,10,20\n1,5,6\n", {}, [(1, 5, 6)]),
        ("name,kg,note\nAl,pending,\nBo,70,x\n", {}, [("Al", "pending", None), ("Bo", "70", "x")]),
        ("site,n\nAll Saints,1\nb,2\nc,4\n", {}, [("All Saints", 1), ("b", 2), ("c", 4)]),
    ],
)
def test_other_layouts(tmp_path, content, options, expected):
    assert rows(Table(saved(tmp_path, content), **options)) == expected


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("blank", ["", "  "])
def test_quotes_and_line_ends(tmp_path, end, blank):
    content = f'a,b{end}0,x{end}{blank}{end}1,5" disk{end}2,"x\r\n""y"""{end}3,z{end}4,"\r"'
    assert rows(saved(tmp_path, content)) == [(0, "x"), (1, '5" disk'), (2, 'x\r\n"y"'), (3, "z"), (4, "\r")]


def test_a_long_cell(tmp_path):
    assert rows(saved(tmp_path, "a,b\n1," + "x" * 200_000)) == [(1, "x" * 200_000)]


def test_a_pipe_is_refused(tmp_path):
    os.mkfifo(tmp_path / "t.csv")
    with pytest.raises(InputError, match="is a pipe"):
        rows(tmp_path / "t.csv")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,ward,sex,age\n1,east,F,30\n2,M,41\n", "csv:3: this row has 3 cells, and the header 4"),
        ("a,b,c\n1,2\n3,4\n5,6\n", "csv:2: this row has 2 cells"),
        ('Title\n\na,b\n1,"x\ny"\n' + "2,z\n" * 50_000 + "3\n", "csv:50006: this row has 1 cell,"),
        ("a,b\n1,2\n3,4\n5,6,7\n", "csv:4: this row has 3 cells"),
        ('a,b\n1,"x"\n2,"y\n3,z\n', "csv:3: a quote is opened, and not closed"),
        ('a,b\r\n1,5"\r\n2, "y""\r\n3,z', "csv:3: a quote is opened, and not closed"),
        ('a,b\n1,"x" "\n2,y\n', "csv:2: text follows a closing quote"),
        ("id,name\np,x\nq,Doe, Jane\nr,Roe, R\ns,Poe, E\n", "csv:3: this row has 3 cells, and the header 2"),
        ('"id","w"\n"1","a",5\n"2","b",6\n', "csv:2: this row has 3 cells, and the header 2"),
        ("E11.9,Diabetes\nI10,Hypertension\nJ45.0,Asthma\n", "the header looks like a row of data"),
        (f"{'5f' * 16},Al\n{'e6' * 16},Bo\n", "the header looks like a row of data"),
        ("Al,true\nBo,false\n", "the header looks like a row of data"),
        ("a,A\n1,2\n", "two columns are named a"),
        ("\n", "is empty"),
        ("DB\tG1\tXX:01\nDB\tG2\tXX:02\nDB\tG3\tXX:02\n", "the header looks like a row of data"),
        ("Al,male\nBo,male\nCy,female\nDi,male\n", "the header looks like a row of data"),
        (b"a,b\n" + b"1,x\n" * 50_000 + b"2,Z\xb3amanie\n", "csv:50002: it is not valid UTF-8"),
    ],
    ids=lambda each: str(each)[:30],
)
def test_faults_are_reported_with_their_lines(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        rows(saved(tmp_path, content))


def test_the_encoding_of_a_run_does_not_garble_utf8(tmp_path):
    tables = {
        "a": saved(tmp_path, "v\nZłamanie\n".encode("iso-8859-2"), "a.csv"),
        "b": saved(tmp_path, "v\nZłamanie\n"),
    }
    database = connect(tables=tables, encoding="iso-8859-2")
    assert database.execute("FROM a UNION ALL FROM b") == [("Złamanie",)] * 2


@pytest.mark.parametrize("suffix", ["csv", "csv.gz", "parquet", "json", "json.gz"])
def test_globs(tmp_path, suffix):
    for number, columns in enumerate(["1 AS id, 'x' AS name", "'y' AS name, 2 AS id, 'z' AS more"]):
        duckdb.execute(f"COPY (SELECT {columns}) TO '{tmp_path}/part{number}.{suffix}'")
    assert sorted(rows(tmp_path / f"*.{suffix}")) == [(1, "x", None), (2, "y", "z")]


def test_a_part_without_its_header(tmp_path):
    saved(tmp_path, "name,city\nAl,Rome\n", "1.csv")
    saved(tmp_path, "Bo,Oslo\nCy,Bern\n", "2.csv")
    with pytest.raises(InputError, match=r"2\.csv: has none of the columns"):
        rows(tmp_path / "*.csv")


@pytest.mark.parametrize("suffix", ["parquet", "json"])
def test_a_folder_adds_a_column_and_never_replaces_one(tmp_path, suffix):
    for year in ("2023", "2024"):
        (folder := tmp_path / "site=old" / f"ward=w{year}").mkdir(parents=True)
        duckdb.execute(f"COPY (SELECT 'heart' AS site) TO '{folder}/t.{suffix}'")
    assert sorted(rows(tmp_path / f"*/*/t.{suffix}")) == [("heart", "w2023"), ("heart", "w2024")]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"header": "no"}, "header must be true, false or a number"),
        ({"delimiter": "||"}, "one character"),
        ({"types": {"a": "int"}}, "each one of text, integer"),
        ({"date_format": "dd/mm/yyyy"}, "such as %d/%m/%Y"),
        ({"types": {"c": "text"}}, "the column c, which is not there"),
        ({"sheet": "x"}, "sheet does not apply to CSV"),
        ({"encoding": "klingon"}, "no known encoding"),
    ],
)
def test_wrong_options(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        rows(Table(saved(tmp_path, "a,b\n1,2\n"), **options))
