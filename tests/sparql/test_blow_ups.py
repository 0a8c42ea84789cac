"""Small queries whose translation is very long, or very large. Each polls its limits, or is refused."""

import io
import sqlite3
from contextlib import closing

import pytest

import surnia
from surnia.errors import InputError, LimitError
from surnia.monitoring import polling as module
from surnia.monitoring.limits import Limits
from surnia.monitoring.polling import poll, polling
from surnia.sparql.parser import parse_query
from surnia.sparql.translation import translate
from tests.support import document


class Countdown(Limits):
    def __init__(self, checks):
        super().__init__()
        self.left = checks

    def check(self):
        self.left -= 1
        if self.left < 0:
            raise LimitError("cancelled")


def repeated(template, count, separator=" "):
    return separator.join(template.replace("#", str(at)).replace("%", str(at + 1)) for at in range(count))


def nested(template, count, innermost):
    for _ in range(count):
        innermost = template.replace("@", innermost)
    return innermost


@pytest.fixture
def at_every_poll(monkeypatch):
    monkeypatch.setattr(module, "_INTERVAL", 0)


def test_only_the_enclosing_block_is_polled(at_every_poll):
    with polling(Countdown(0)):
        with polling(inner := Countdown(5)):
            poll()
        assert inner.left == 4
        with pytest.raises(LimitError):
            poll()
    poll()


def test_the_tokens_are_cancelled(at_every_poll):
    with polling(Countdown(100)), pytest.raises(LimitError):
        parse_query("ASK { " + "a." * 1000 + " }", {})


@pytest.mark.parametrize(
    "pattern",
    [
        "VALUES ?x { 1 'a' 'b'@en 'c'@de } BIND(CONCAT(" + repeated("?x", 40, ",") + ") AS ?y)",
        "VALUES ?x { " + repeated("'a'^^<x:t#>", 2000) + " }",
        "VALUES ?x { 'a' 'b' } FILTER REGEX(?x, '" + "[ab]" * 20_000 + "')",
    ],
    ids=["combinations", "datatypes", "regular expression"],
)
def test_a_long_translation_is_cancelled(at_every_poll, pattern):
    query = parse_query(f"SELECT * {{ {pattern} }}", {})
    with polling(Countdown(10_000)), pytest.raises(LimitError):
        translate(query, None)


@pytest.mark.parametrize(
    ("pattern", "unit"),
    [
        (repeated("VALUES ?x { UNDEF # }", 100), "operators"),
        ("BIND(" + nested("STRBEFORE(@, 'b')", 40, "'a'") + " AS ?x)", "operators"),
        (nested("VALUES ?x { 1 2 } BIND(IF(EXISTS { @ }, 1, 'a') AS ?y) FILTER(?y = 1)", 20, ""), "operators"),
        ("BIND('ab' AS ?x0) " + repeated("BIND(CONCAT(?x#, ?x#) AS ?x%)", 45), "characters"),
        ("VALUES ?x { 'a' 'b' } BIND(" + nested("LCASE(@)", 30, "?x") + " AS ?y)", "characters"),
    ],
    ids=["joins", "calls", "subqueries", "constants", "templates"],
)
def test_what_doubles_at_each_step_is_refused(pattern, unit):
    reasoner = surnia.Reasoner(surnia.load(io.StringIO(document(""))))
    with pytest.raises(InputError, match=f"more than [0-9,]+ {unit}"):
        list(reasoner.query(f"SELECT * {{ {pattern} }}"))


def test_regular_expressions_on_sqlite_heed_the_time_limit(tmp_path):
    """Each row takes a moment, and all together an hour; SQLite itself would ask about the limits after some 20,000."""
    with closing(sqlite3.connect(path := tmp_path / "d.db")) as connection, connection:
        connection.execute("CREATE TABLE t (text TEXT)")
        connection.executemany("INSERT INTO t VALUES (?)", [("a" * 26 + "x",)] * 20_000)
    (mapping := tmp_path / "m.obda").write_text(
        "[MappingDeclaration] @collection [[\nmappingId m\ntarget <x:s> <x:p> {text} .\nsource SELECT * FROM t\n]]\n"
    )
    reasoner = surnia.Reasoner(surnia.load(io.StringIO(document(""))), mapping=mapping, db=path, timeout=2)
    with pytest.raises(LimitError, match="time limit"):
        list(reasoner.query("SELECT * { ?s <x:p> ?text FILTER REGEX(?text, '(a|aa)+[yz]$') }"))
