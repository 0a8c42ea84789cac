import random

import pytest

from surnia import model as m
from surnia.formats.limits import MAX_DEPTH
from surnia.formats.saving import WRITERS, serialise
from surnia.model.term import CONSTRUCTORS
from tests.formats import generator
from tests.formats.constructs import CONSTRUCTS, documents
from tests.formats.normalising import as_read, difference, for_syntax
from tests.support import EX, objects, read, store_of

pytestmark = pytest.mark.parametrize("syntax", WRITERS)
SEEDS = range(15)


def written(store, syntax):
    return b"".join(serialise(store, syntax))


def assert_survives(store, syntax):
    back = read(written(store, syntax))
    expected = for_syntax(objects(store), syntax)
    found = generator.renamed_like(for_syntax(as_read(objects(back), expected, syntax), syntax), expected)
    assert not found ^ expected, difference(found, expected)
    assert not back.reasons


def test_random_ontologies_survive(syntax):
    seen = set()
    for seed in SEEDS:
        axioms = generator.axioms(seed)
        seen |= {type(term) for term in generator.subterms(axioms)}
        assert_survives(generator.store(axioms), syntax)
    assert seen == set(CONSTRUCTORS.values())


def test_every_construct_survives(syntax):
    for construct in CONSTRUCTS:
        assert_survives(read(documents(construct)["functional"]), syntax)


def test_the_order_of_the_input_does_not_show(syntax):
    for seed in SEEDS[:5]:
        axioms = generator.axioms(seed)
        shuffled = random.Random(seed).sample(axioms * 2, 2 * len(axioms))
        assert written(generator.store(shuffled), syntax) == written(generator.store(axioms), syntax)


def test_the_header_survives(syntax):
    note = m.AnnotationProperty(EX + "note")
    annotations = {m.Annotation(note, m.Literal("a\nb", language="en"), [m.Annotation(note, m.IRI(EX + "A"))])}
    annotations.add(m.Annotation(note, m.IRI(EX + "B")))
    header = {"iri": EX + "o?a&b", "version_iri": EX + "o/1", "imports": (EX + "first", EX + "second")}
    store = read(written(generator.store([m.Declaration(note)], annotations, **header), syntax))
    document = store.documents[0]
    assert (document.iri, document.version_iri, tuple(sorted(document.imports))) == tuple(header.values())
    assert as_read(store.table.terms(document.annotations), annotations, syntax) == annotations
    assert as_read(objects(store), {m.Declaration(note)}, syntax) == {m.Declaration(note)}
    if syntax not in ("ntriples", "obo"):
        assert generator.PREFIXES.items() <= document.prefixes.items()


def test_an_empty_ontology_survives(syntax):
    store = read(written(store_of(""), syntax))
    nameless = "http://purl.obolibrary.org/obo/TEMP" if syntax == "obo" else None
    assert (as_read(objects(store), (), syntax), store.documents[0].iri) == (set(), nameless)


def test_sole_operands_survive(syntax):
    declarations = "Declaration(Class(:A)) Declaration(ObjectProperty(:r)) Declaration(NamedIndividual(:a))"
    axioms = "DisjointClasses(:A :A) DisjointObjectProperties(:r :r) DifferentIndividuals(:a :a)"
    assert_survives(store_of(f"{declarations} {axioms}"), syntax)


def test_the_deepest_expression_survives(syntax):
    depth = MAX_DEPTH - 2
    expression = "ObjectSomeValuesFrom(:r " * depth + ":A" + ")" * depth
    store = store_of(f"Declaration(Class(:A)) Declaration(ObjectProperty(:r)) SubClassOf(:A {expression})")
    back = read(written(store, syntax))
    assert syntax == "obo" or len(back.axioms) == 3
    assert back.table.heights()[back.logical_axioms].tolist() == store.table.heights()[store.logical_axioms].tolist()
