"""Several documents written as one."""

import io

import pytest

from surnia import model as m
from surnia.formats.loading import load_store
from surnia.formats.saving import WRITERS, serialise
from surnia.model.vocabulary import RDFS
from tests.formats.normalising import as_read
from tests.support import EX, read


def comment(text, *annotations):
    return m.Annotation(m.AnnotationProperty(RDFS + "comment"), m.Literal(text), frozenset(annotations))


@pytest.mark.parametrize("syntax", WRITERS)
def test_the_annotations_of_every_ontology_are_kept_with_their_origin(syntax):
    texts = [
        f'Ontology(<{EX}a> Annotation(rdfs:comment "first"))',
        f'Ontology(<{EX}b> Annotation(Annotation(rdfs:comment "inner") rdfs:comment "second"))',
        'Ontology(Annotation(rdfs:comment "nameless"))',
    ]
    back = read(b"".join(serialise(load_store([io.StringIO(text) for text in texts]), syntax)))
    origin = m.Annotation(m.AnnotationProperty(RDFS + "isDefinedBy"), m.IRI(EX + "b"))
    assert back.documents[0].iri == EX + "a"
    assert as_read(back.table.terms(back.documents[0].annotations), (), syntax) == {
        comment("first"),
        comment("second", comment("inner"), origin),
        comment("nameless"),
    }


def test_anonymous_individuals_stay_apart_in_a_shared_table():
    text = f"Ontology(ClassAssertion(<{EX}A> _:x))"
    first = read(text)
    later = [load_store([io.StringIO(text)], context=first, table=first.table) for _ in range(2)]
    assert all(store.table is first.table for store in later)
    assert len({store.axioms.item() for store in (first, *later)}) == 3


@pytest.mark.parametrize("syntax", WRITERS)
def test_anonymous_individuals_stay_apart_when_a_merge_is_merged_again(syntax):
    def files(*numbers):
        return [io.StringIO(f"Ontology(ClassAssertion(<{EX}A{number}> _:x))") for number in numbers]

    merge = b"".join(serialise(load_store(files(1, 2, 3)), syntax))
    store = load_store([io.BytesIO(merge), *files(4, 5, 6)])
    assert len({fact.individual for fact in store.table.terms(store.of(m.ClassAssertion))}) == 6
