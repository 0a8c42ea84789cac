"""The integer table, and the store above it."""

import io

import pytest

from surnia import model as m
from surnia.formats.loading import load_store
from surnia.model.arrays import ids, mask_of, where
from surnia.model.table import TermTable, tags_of
from tests.differential import generator, subject
from tests.support import document, parse, store_of

A, B, R = m.Class("urn:A"), m.Class("urn:B"), m.ObjectProperty("urn:r")


def test_equal_terms_have_one_id_however_they_are_made():
    table = TermTable()
    a, b = table.named(m.Class, "urn:A"), table.intern(B)
    both = table.intern(m.ObjectIntersectionOf([A, B]))
    assert table.make(m.ObjectIntersectionOf, b, a, b) == both
    assert table.make_all(m.ObjectIntersectionOf, ids([a, b]), ids([b, a])).tolist() == [both, both]
    assert table.make(m.SubClassOf, a, b) != table.make(m.SubClassOf, b, a)
    assert table.named(m.NamedIndividual, "urn:A") != a


def test_objects_come_back_and_arguments_come_first():
    axioms = [axiom for seed in range(40) for axiom in parse(subject.shown(generator.ontology("everything", seed)))]
    table = TermTable()
    stored = [table.intern(axiom) for axiom in axioms]
    assert table.terms(stored) == axioms and len(set(stored)) == len(set(axioms))
    assert all(part < term for term in where(table.inside(stored)).tolist() for part in table.arguments_of(term))


def test_the_passes():
    table = TermTable()
    some = m.ObjectSomeValuesFrom(R, A)
    root, other = table.intern(m.SubClassOf(B, some)), table.intern(m.SubClassOf(B, m.THING))
    assert set(table.terms(table.only(where(table.inside([root])), m.ClassExpression))) == {A, B, some}
    holding = table.containing(mask_of([table.intern(A)], len(table)))
    assert holding[root] and not holding[other]


def test_an_array_outlives_the_growth_of_the_table():
    table = TermTable()
    table.intern(m.SubClassOf(A, B))
    tags = table.tags
    before = tags.tolist()
    table.make_all(m.Class, table.texts(f"urn:{number}" for number in range(100_000)))
    assert tags.tolist() == before == table.tags[: len(before)].tolist()


@pytest.mark.parametrize("text", ["", "é🦉", "a\0b", "x" * 100_000], ids=range(4))
def test_strings(text):
    table = TermTable()
    assert table.term(table.intern(m.Literal(text))).lexical_form == text


def test_a_store_holds_each_axiom_once():
    store = store_of(
        'SubClassOf(:A :B) SubClassOf(Annotation(rdfs:label "x") :A :B) SubClassOf(:A :B) Declaration(Class(:A))'
    )
    assert [len(each) for each in (store.axioms, store.bare_axioms, store.logical_axioms)] == [3, 2, 1]


def test_an_axiom_is_traced_to_where_it_is_first_stated(tmp_path):
    (path := tmp_path / "second.ofn").write_text(document("SubClassOf(:A :B)\n\nSubClassOf(:B :C)"))
    store = load_store([io.StringIO(document("\nSubClassOf(:A :B)")), path])
    assert store.origins(store.axioms) == [("<stream>", 4), (str(path), 5)]


def test_subterms_are_what_inside_marks():
    table = TermTable()
    classes = [table.named(m.Class, f"c{number}") for number in range(2000)]
    nested = [classes[0]]
    for each in classes[1:200]:
        nested.append(table.make(m.ObjectIntersectionOf, nested[-1], each))
    for roots in ([], classes[:1], [nested[3], nested[1], nested[3]], nested[-1:], classes):
        for through in (None, tags_of(m.ObjectIntersectionOf), tags_of(m.Class)):
            assert table.subterms(roots, through).tolist() == table.inside(roots, through).nonzero()[0].tolist()
