"""Spark goes away, or was never there. Each run is a process of its own, as pyspark has one Java for each."""

import os
import socket
import subprocess
import sys

import pytest

from tests.programs import program
from tests.support import EX

pytest.importorskip("pyspark")

MAPPING = f"""[PrefixDeclaration]
: {EX}
[MappingDeclaration] @collection [[
mappingId m
target :v{{id}} :n {{id}} .
source SELECT id FROM range(0, 4, 1, 1)
]]"""
QUERY = ["query", "--query", "SELECT * { ?v :n ?n }"]
# It kills the Java that it started once an answer has come, and then asks the dead session for a closure.
KILLING = """
import sys
from pyspark import SparkContext
from surnia.cli import main
from surnia.sql.spark import database

def rows(*arguments, given=database.Spark.rows):
    for batch in given(*arguments):
        yield batch
        if "http" in str(batch):
            SparkContext._gateway.proc.kill()
            SparkContext._gateway.proc.wait()

database.BATCH, database.Spark.rows = 1, rows
print(main(sys.argv[1:]), main(["materialize", *sys.argv[4:], "--format", "nt"]))
"""


def run(folder, start, master):
    (folder / "m.obda").write_text(MAPPING)
    (folder / "out.tsv").write_text("earlier")
    command = [sys.executable, *start, *QUERY, "--mapping", "m.obda", "--spark", master, "-o", "out.tsv"]
    quick = {"JAVA_TOOL_OPTIONS": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC", "SPARK_LOCAL_IP": "127.0.0.1"}
    done = subprocess.run(command, cwd=folder, env=os.environ | quick, capture_output=True, text=True, timeout=300)
    assert (folder / "out.tsv").read_text() == "earlier"
    assert sorted(each.name for each in folder.iterdir()) == ["m.obda", "out.tsv"]
    return done, [line for line in done.stderr.splitlines() if not line.startswith("  hint: ")]


def test_java_dies_while_answers_are_written(tmp_path):
    program("java")
    done, messages = run(tmp_path, ["-c", KILLING], "local[1]")
    assert messages == ["error: the connection to Spark was lost"] * 2
    assert done.stdout == "2 2\n"


def test_nobody_listens_at_the_master(tmp_path):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        master = f"spark://127.0.0.1:{reserved.getsockname()[1]}"
        done, messages = run(tmp_path, ["-m", "surnia"], master)
    assert messages == [f"error: {master}: cannot connect to Spark's master: Connection refused"]
    assert done.returncode == 2
