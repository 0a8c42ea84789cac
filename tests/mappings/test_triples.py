"""Mapped rows mean to forward chaining what the same triples mean in a file."""

import io
import re

import duckdb
import pytest

import surnia
from surnia.model.vocabulary import OWL, RDF, RDFS, XSD
from tests.support import EX, document

_PREFIXES = {"": EX, "owl": OWL, "rdf": RDF, "rdfs": RDFS, "owl11": "http://www.w3.org/2006/12/owl11#"}
_TARGETS = {"ii": "<{s}> <{p}> <{o}>", "bi": "_:{s} <{p}> <{o}>", "ib": "<{s}> <{p}> _:{o}", "bb": "_:{s} <{p}> _:{o}"}
_TARGETS |= {"il": f"<{{s}}> <{{p}}> {{o}}^^<{XSD}integer>", "bl": f"_:{{s}} <{{p}}> {{o}}^^<{XSD}integer>"}


def _term(word):
    """Its sort, its cell, and how N-Triples spells it."""
    if word.startswith("_:"):
        return "b", word[2:], word
    if ":" not in word:
        return "l", word, f'"{word}"^^<{XSD}integer>'
    prefix, _, name = word.partition(":")
    return "i", _PREFIXES[prefix] + name, f"<{_PREFIXES[prefix]}{name}>"


def _outcome(reasoner):
    def shown(rows):
        return sorted(re.sub(r"_:\S+", "_:", " ".join(each.n3() for each in row)) for row in rows)

    result, answers = reasoner.materialize(), reasoner.query("SELECT ?s ?t { ?s a ?t }")
    blanks = {each for triple in result for each in triple if each.n3().startswith("_:")}
    reasons = sorted((each.cause, re.sub(r"_:\S+", "_:", each.detail or "")) for each in result.reasons)
    return shown(result), len(blanks), reasons, shown(answers), answers.complete


def test_a_relative_iri_stays_as_the_mapping_makes_it():
    connection = duckdb.connect()
    connection.execute("CREATE TABLE t AS SELECT unnest(['one', 'two']) AS s")
    mapping = f"[MappingDeclaration] @collection [[\nmappingId a\ntarget <{{s}}> a <{EX}A> .\nsource FROM t\n]]"
    reasoner = surnia.Reasoner(surnia.Ontology([]), db=connection, mapping=io.StringIO(mapping))
    assert sorted(str(each[0]) for each in reasoner.materialize()) == ["one", "two"]


@pytest.mark.parametrize(
    ("axioms", "triples"),
    [
        ("ObjectPropertyRange(:r :B)", ":a :r :b, :b :r :c, :a rdf:type :A, :c rdf:type :A, :c rdf:type :A"),
        ("", ":a :r :b, :c :r :d, :c owl:sameAs :e, :e rdf:type :A, :d rdfs:label 1, :e rdfs:label 2"),
        ("", ":a rdf:type :A, :b rdf:type :A, :A rdfs:subClassOf :B, :r rdfs:domain :A, :x :r :y, :y :r :z"),
        (
            "",
            "_:u owl:unionOf _:l, _:u rdf:type owl:Class, _:l rdf:first :A, _:l rdf:rest _:m, _:m rdf:first :B, "
            "_:m rdf:rest rdf:nil, _:u rdfs:subClassOf :C, :a rdf:type :A, :b rdf:type :A, _:x rdf:type :B",
        ),
        (
            "TransitiveObjectProperty(:r) SubClassOf(ObjectSomeValuesFrom(:r :A) :B)",
            ":a :r _:x, _:x :r _:y, _:y :r _:z, _:w rdf:type :A, _:z rdf:type :A, _:z :p 1, _:x :p 2",
        ),
        ("InverseFunctionalObjectProperty(:r)", "_:x :r :k, _:y :r :k, _:y owl:sameAs :a, _:x rdf:type :A"),
        ("", ":a :mixed :b, :a :mixed 1, :b :mixed 2, :c :mixed :d, :a :p 1, :b :p 2"),
        ("Declaration(ObjectProperty(:r))", "_:x :r 1, :b :r 2, :c :r 3, _:x :r :b, :b :r :c"),
        ("DataPropertyDomain(:p :A)", ":a :p 1, :b :p one, :c :p two"),
        ("DataPropertyDomain(:p :A) Declaration(AnnotationProperty(:p))", ":a :p 1, :b :p 2, :c rdf:type :b"),
        ("", ":r owl11:subObjectPropertyOf :s, :q owl11:subObjectPropertyOf :s, :a :r :b, :c :q :d, :d :q :e"),
        ("SubClassOf(:A ObjectUnionOf(:B :C))", "_:x rdf:type :A, _:y rdf:type :A, :a rdf:type :A, :b rdf:type :A"),
    ],
)
def test_rows_mean_what_a_file_of_their_triples_means(axioms, triples):
    terms = [list(map(_term, each.split())) for each in triples.split(",")]
    connection = duckdb.connect()
    connection.execute("CREATE TABLE facts (sort TEXT, s TEXT, p TEXT, o TEXT)")
    rows = [(s[0] + o[0], s[1], p[1], o[1]) for s, p, o in terms]
    connection.executemany("INSERT INTO facts VALUES (?, ?, ?, ?)", rows)
    mapping = "".join(
        f"mappingId {sort}\ntarget {target} .\nsource SELECT * FROM facts WHERE sort = '{sort}'\n\n"
        for sort, target in _TARGETS.items()
    )
    mapped = surnia.Reasoner(
        surnia.load(io.StringIO(document(axioms))),
        mapping=io.StringIO(f"[MappingDeclaration] @collection [[\n{mapping}]]"),
        db=connection,
        engine="rl",
    )
    text = "".join(" ".join(each[2] for each in triple) + " .\n" for triple in terms)
    filed = surnia.Reasoner(surnia.load(io.StringIO(document(axioms)), io.StringIO(text)), engine="rl")
    assert _outcome(mapped) == _outcome(filed)
