"""`surnia materialize`: its inputs, its formats and its statuses."""

import gzip

import pyarrow.parquet as pq
import pytest
import rdflib
from rdflib.compare import isomorphic

import surnia
from surnia.cli import main
from surnia.formats.rdf import bulk
from tests.rl.support import lines, short, triples
from tests.support import EX

PREFIXES = f"""@prefix : <{EX}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
SCHEMA = """:r a owl:TransitiveProperty ; rdfs:range :A . :A rdfs:subClassOf :B . :p rdfs:subPropertyOf :q .
:q a owl:DatatypeProperty . :A owl:disjointWith :C . [ owl:onProperty :r ; owl:hasValue :c ] rdfs:subClassOf :D .
"""
DATA = r"""
:a :r :b . :b :r :c . _:x :r :a . :z owl:sameAs :c ; rdfs:label "zed" . :e a owl:NamedIndividual, :C . :f a :C .
:a :p "say \"é\"\n\\"@en-gb , "07"^^xsd:int , "" . :b :p "plain" , "more" . :A rdfs:comment "a class" .
"""


def graph_of(text):
    return rdflib.Graph().parse(data=PREFIXES + text, format="turtle")


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(rdflib, "NORMALIZE_LITERALS", False)
    (tmp_path / "schema.ttl").write_text(PREFIXES + SCHEMA)
    (tmp_path / "data.ttl").write_text(PREFIXES + DATA, encoding="utf-8")

    def materialize(*arguments):
        status = main(["materialize", *arguments])
        return status, *capfd.readouterr()

    return materialize


def test_the_output_is_the_input_and_the_inferences(run):
    status, whole, _ = run("schema.ttl", "data.ttl")
    _, only, _ = run("schema.ttl", "data.ttl", "--inferred-only")
    assert status == 0
    assert len(set(whole.splitlines())) == len(whole.splitlines())
    assert set(only.splitlines()) < set(whole.splitlines())
    stated = "\n".join(set(whole.splitlines()) - set(only.splitlines()))
    assert isomorphic(rdflib.Graph().parse(data=stated, format="nt"), graph_of(SCHEMA + DATA))
    about = lines(rdflib.Graph().parse(data=only, format="nt").triples((rdflib.URIRef(EX + "c"), None, None)))
    assert about == triples("c type A, c type B, c sameAs z, c label zed")
    assert "Thing" not in whole


def test_every_format_has_the_same_triples(run):
    for name in ("out.nt", "out.ttl", "out.parquet", "out.nt.gz"):
        assert run("schema.ttl", "data.ttl", "-o", name)[0] == 0
    expected = rdflib.Graph().parse("out.nt")
    assert isomorphic(rdflib.Graph().parse("out.ttl"), expected)
    with gzip.open("out.nt.gz") as packed, open("out.nt", "rb") as plain:
        assert packed.read() == plain.read()
    result = surnia.Reasoner(surnia.load(graph_of(SCHEMA), graph_of(DATA))).materialize()
    assert isomorphic(result.to_rdflib(), expected)
    assert len(result) == len(expected)
    result.save("saved.ttl")
    assert isomorphic(rdflib.Graph().parse("saved.ttl"), expected)
    rows = [tuple(map(short, row.values())) for row in pq.read_table("out.parquet").to_pylist()]
    assert len(rows) == len(expected)
    assert {("a", "q", "07", "int", "None"), ("a", "q", 'say "é"\n\\', "langString", "en-gb")} < set(rows)
    assert ("a", "r", "c", "None", "None") in rows


def test_a_clash_is_status_1_and_leaves_the_old_file(run, tmp_path):
    (tmp_path / "more.ttl").write_text(PREFIXES + ":b a :C .")
    (tmp_path / "out.nt").write_text("old")
    status, _, messages = run("schema.ttl", "data.ttl", "more.ttl", "-o", "out.nt")
    assert (status, (tmp_path / "out.nt").read_text()) == (1, "old")
    assert all(part in short(messages) for part in ("cax-dw", "ClassAssertion(<A> <b>)", "ClassAssertion(<C> <b>)"))


def test_what_is_outside_rl_is_status_3(run, tmp_path):
    (tmp_path / "more.ttl").write_text(PREFIXES + ":A rdfs:subClassOf [ a owl:Class ; owl:unionOf (:E :F) ] .")
    status, output, messages = run("schema.ttl", "data.ttl", "more.ttl", "--engine", "rl")
    assert (status, "a union as a conclusion" in messages, "<a> <r> <c> ." in short(output)) == (3, True, True)
    assert run("schema.ttl", "data.ttl", "more.ttl", "--allow-incomplete")[0] == 0


@pytest.mark.parametrize("arguments", [(), ("data.ttl", "-o", "out.xlsx"), ("data.ttl", "--engine", "dl"), ("no.nt",)])
def test_bad_usage(run, arguments):
    status, output, messages = run(*arguments)
    assert (status, output, "error: " in messages) == (2, "", True)


def test_from_mapped_tables(run, tmp_path):
    (tmp_path / "links.csv").write_text("source,target\na,b\nb,c\n")
    (tmp_path / "map.obda").write_text(
        f"[PrefixDeclaration]\n: {EX}\n\n[MappingDeclaration] @collection [[\nmappingId links\n"
        "target :{source} :r :{target} .\nsource SELECT * FROM links\n]]\n"
    )
    status, output, _ = run("schema.ttl", "--mapping", "map.obda", "--table", "links=links.csv")
    assert (status, "<a> <r> <b> ." in short(output), "<a> <type> <D> ." in short(output)) == (0, True, True)
    subject = surnia.Reasoner(surnia.load("schema.ttl"), mapping="map.obda", tables={"links": "links.csv"})
    result = subject.query("SELECT ?x { ?x a :D }")
    assert (lines(result), result.complete, subject.is_consistent()) == (["a", "b"], True, True)


@pytest.mark.parametrize("ending", ["", ".gz"])
def test_a_large_file_is_read_as_a_small_one(run, tmp_path, monkeypatch, ending):
    more = " ".join(f':n{at} :r :c ; a :D ; :p {at} ; rdfs:label "n" ; :new :a ; :odd "x", :b .' for at in range(30))
    text = graph_of(f"{SCHEMA} {DATA} {more} :n3 owl:sameAs :n4 . :n5 :r 5 .").serialize(format="nt").encode()
    (tmp_path / f"all.nt{ending}").write_bytes(gzip.compress(text) if ending else text)
    status, expected, messages = run(f"all.nt{ending}")
    monkeypatch.setattr(bulk, "LARGE", 0)
    monkeypatch.setattr(bulk, "_PIECE", 500)
    assert len(bulk.load([f"all.nt{ending}"], surnia.monitoring.monitor.Monitor()).rows) > 100
    again, found, reported = run(f"all.nt{ending}")
    assert (again, reported) == (status, messages)
    assert isomorphic(*(rdflib.Graph().parse(data=each, format="nt") for each in (found, expected)))


def test_a_fault_in_a_large_file_is_placed(run, tmp_path, monkeypatch):
    monkeypatch.setattr(bulk, "LARGE", 0)
    (tmp_path / "bad.nt").write_text(f"<{EX}a> <{EX}r> <{EX}b> .\n" * 5 + f"<{EX}a> <{EX}r> .\n")
    status, _, messages = run("bad.nt")
    assert (status, "bad.nt:6" in messages) == (2, True)
    assert run("schema.ttl", "data.ttl")[0] == 0


@pytest.mark.parametrize("command", ["check", "realize"])
def test_other_commands_name_the_clash(run, tmp_path, capfd, command):
    (tmp_path / "more.ttl").write_text(PREFIXES + ":b a :C .")
    assert main([command, "schema.ttl", "data.ttl", "more.ttl", "--engine", "rl"]) == 1
    output, messages = capfd.readouterr()
    assert (output.splitlines()[0], "cax-dw" in messages) == ("inconsistent", True)
