import csv
import io
import pickle
import random

import duckdb
import pyarrow.parquet
import pytest

import surnia
from surnia import model as m
from surnia.model.codes import code_in
from surnia.tabulation.tables import TABLES
from tests.support import EX, ROOT, document

FILES = [ROOT / "datasets/release/anatomy-edit.obo", ROOT / "tests/tabulation/additions.obo"]
SKOS = "http://www.w3.org/2004/02/skos/core#"


def reasoner_of(axioms):
    return surnia.Reasoner(surnia.load(io.StringIO(document(axioms))))


def rows(tables, name):
    return [tuple(row.values()) for row in tables.to_arrow(name).to_pylist()]


@pytest.fixture(scope="module")
def anatomy():
    return surnia.Reasoner(surnia.load(*FILES)).tabulate()


def test_classes_with_their_annotations(anatomy):
    assert tuple(anatomy) == TABLES
    found = {code: rest for code, *rest in rows(anatomy, "classes")}
    assert list(found) == sorted(found) and len(found) == 11
    iri, definition = "http://purl.obolibrary.org/obo/ANA_7", "A small neuron of the cerebellum."
    assert found["ANA:7"] == [iri, "granule cell", definition, False, False]
    assert found["ANA:70"][1:] == [None, None, True, False]
    assert found["ANA:10"][3:] == [False, True]
    expected = [("ANA:7", "=small cell", "broad", None), ("ANA:7", "granule neuron", "exact", None)]
    assert rows(anatomy, "synonyms") == expected


def test_each_identifier_leads_to_one_class(anatomy):
    found = rows(anatomy, "identifiers")
    assert sorted(identifier for identifier, *_ in found) == [code for code, *_ in rows(anatomy, "classes")]
    old = [row for row in found if row[1:] != (row[0], "code")]
    assert old == [("ANA:70", "ANA:7", "alternative"), ("ANA:8", "ANA:6", "replaced")]


def test_it_says_why_it_is_incomplete(anatomy):
    ((number, version, iri, _, engine, complete),) = rows(anatomy, "surnia_metadata")
    assert (number, version, engine, complete) == (1, surnia.__version__, "el", False) and iri.endswith("/ana.owl")
    ((cause, axiom, detail, place),) = rows(anatomy, "reasons")
    assert (cause, axiom) == (anatomy.reasons[0].cause, None) and "urn:example:absent" in detail
    assert "additions.obo" in place


def test_english_comes_first_and_other_labels_are_synonyms():
    tables = reasoner_of(f"""Declaration(Class(:A))
        AnnotationAssertion(rdfs:label :A "Herz"@de) AnnotationAssertion(rdfs:label :A "heart"@en)
        AnnotationAssertion(<{SKOS}prefLabel> :A "Herz"@de) AnnotationAssertion(<{SKOS}altLabel> :A "cor")
        AnnotationAssertion(<{SKOS}definition> :A "Pumpe"@de) AnnotationAssertion(<{SKOS}definition> :A "a pump"@en)
        AnnotationAssertion(<{SKOS}altLabel> :A :B) AnnotationAssertion(<{SKOS}altLabel> :notAClass "x")""").tabulate()
    assert rows(tables, "classes") == [("A", EX + "A", "heart", "a pump", False, False)]
    assert rows(tables, "synonyms") == [("A", "Herz", "label", "de"), ("A", "cor", "alternative", None)]


@pytest.mark.parametrize("seed", range(20))
def test_the_hierarchy_is_the_taxonomy_s_also_after_an_edit(seed):
    choose = random.Random(seed)
    names = [f":C{number}" for number in range(12)]
    axioms = [f"SubClassOf({' '.join(choose.sample(names, 2))})" for _ in range(14)]
    axioms += ["SubClassOf(:C0 owl:Nothing)", "SubClassOf(owl:Thing :C1)", ""][seed % 3 :][:1]
    reasoner = reasoner_of(" ".join(axioms))
    for edit in (m.SubClassOf(m.Class(EX + "New"), m.Class(f"{EX}C{choose.randrange(12)}")), None):
        taxonomy, tables = reasoner.classify(), reasoner.tabulate()

        def pairs(*related, taxonomy=taxonomy):
            satisfiable = set(taxonomy) - taxonomy.unsatisfiable
            found = [(a, b) for a in satisfiable for each in related for b in each(a) if b != m.THING]
            return [(code_in(a.iri), code_in(b.iri)) for a, b in found]

        itself = [(code_in(each.iri),) * 2 for each in taxonomy]
        expected = {
            "parents": pairs(taxonomy.parents),
            "equivalents": pairs(taxonomy.equivalents),
            "ancestors": pairs(taxonomy.ancestors, taxonomy.equivalents) + itself,
        }
        for name, found in expected.items():
            assert rows(tables, name) == sorted(found, key=lambda pair: pair[::-1])
        if edit:
            reasoner.add(edit)


def test_every_format_has_the_same_rows(anatomy, tmp_path):
    for name in ("terms.duckdb", "terms.parquet", "terms.csv"):
        anatomy.save(tmp_path / name)
    with duckdb.connect(tmp_path / "terms.duckdb") as connection:
        for name in TABLES:
            expected = anatomy.to_arrow(name)
            assert connection.table(name).to_arrow_table() == expected
            assert pyarrow.parquet.read_table(tmp_path / f"terms.parquet/{name}.parquet") == expected
            assert anatomy.to_pandas(name).shape == expected.shape
            spelled = {None: "", True: "true", False: "false", "=small cell": "'=small cell"}
            cells = [[str(c) if type(c) is int else spelled.get(c, c) for c in row] for row in rows(anatomy, name)]
            with open(tmp_path / f"terms.csv/{name}.csv", newline="") as file:
                assert list(csv.reader(file)) == [expected.column_names, *cells]


def test_the_types_do_not_depend_on_the_rows(anatomy, tmp_path):
    reasoner_of("").tabulate().save(tmp_path / "empty.duckdb")
    with duckdb.connect(tmp_path / "empty.duckdb") as connection:
        for name in TABLES:
            assert connection.table(name).to_arrow_table().schema == anatomy.to_arrow(name).schema


def test_it_pickles_and_names_its_tables(anatomy):
    assert rows(pickle.loads(pickle.dumps(anatomy)), "ancestors") == rows(anatomy, "ancestors")
    with pytest.raises(surnia.InputError, match="classes, identifiers"):
        anatomy.to_pandas("class")
