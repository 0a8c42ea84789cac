"""LUBM, Brick and OWL2Bench: the closures and answers of ../shared/queries."""

import gzip
from functools import cache

import pytest

import surnia
from surnia.querying.result import written
from tests.support import manifest, shared

_VOCABULARY = "<http://www.w3.org/"
_TYPE, _SAME_AS = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>", "<http://www.w3.org/2002/07/owl#sameAs>"


def path_of(relative):
    path = shared("queries") / relative
    return path if path.exists() else path.with_name(path.name + ".gz")


def lines_of(relative):
    path = path_of(relative)
    return (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).decode().splitlines()


def triples_of(lines):
    return {tuple(line.removesuffix(" .").split(" ", 2)) for line in lines}


@cache
def reasoner_for(*files):
    return surnia.Reasoner(surnia.load(map(path_of, files)))


def answers(reasoner, query):
    result = reasoner.query(path_of(query).read_text(), named_only=True)
    assert result.complete, result.reasons
    return b"".join(written(result._output, "tsv")).decode().splitlines()


def table(lines):
    """Rows, whatever the order of the columns."""
    header, *rows = (line.split("\t") for line in lines)
    return sorted(sorted(zip(header, row, strict=True)) for row in rows)


def inferred_about(schema, data):
    """The class and property assertions that are inferred about the individuals of the data."""
    found = triples_of(
        b"".join(reasoner_for(schema, data).materialize(inferred_only=True).written("ntriples")).decode().splitlines()
    )
    stated = triples_of(lines_of(data))
    individuals = {s for s, _, _ in stated} | {o for _, p, o in stated if p != _TYPE}
    return {
        (s, p, o)
        for s, p, o in found
        if s in individuals and "_:" not in (s[:2], o[:2])
        if p == _SAME_AS or not (o if p == _TYPE else p).startswith(_VOCABULARY)
    }


@pytest.mark.parametrize("number", range(1, 15))
def test_lubm(number):
    found = answers(reasoner_for("lubm/univ-bench.owl", "lubm/lubm-1-0.nt"), f"lubm/queries/q{number:02}.rq")
    expected = lines_of(f"lubm/expected/q{number:02}.tsv")
    assert table(found) == table(expected)


@pytest.mark.parametrize("building", ["soda_hall", "ciee"])
def test_brick(building):
    found = inferred_about("brick/Brick-1.1.nt", f"brick/{building}.nt")
    assert found == triples_of(lines_of(f"brick/{building}.inferred.nt"))


def test_owl2bench_closure():
    found = inferred_about("owl2bench/UNIV-BENCH-OWL2RL.owl", "owl2bench/abox-small.nt")
    agreed, chained, wrong = (
        triples_of(lines_of(f"owl2bench/rl-small.{part}.nt")) for part in ("inferred", "only-owlrl", "only-reasonable")
    )
    assert found == agreed | chained
    assert not found & wrong


@pytest.mark.parametrize(
    "row",
    [row for row in manifest("queries/owl2bench/manifest.tsv") if row["tbox"] in ("RL", "EL")],
    ids=lambda row: "-".join((row["tbox"], row["abox"], row["query"])),
)
def test_owl2bench_answers(row):
    reasoner = reasoner_for(f"owl2bench/UNIV-BENCH-OWL2{row['tbox']}.owl", f"owl2bench/{row['abox']}.nt")
    found = answers(reasoner, f"owl2bench/queries/{row['query']}.rq")
    assert len(found) - 1 == int(row["answers"])
    if row["expected"].startswith("expected/"):
        assert table(found) == table(lines_of(f"owl2bench/{row['expected']}"))
