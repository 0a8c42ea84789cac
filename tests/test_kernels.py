"""A tour of every kernel on several threads, which `make sanitize` also runs under the sanitizers."""

import gzip
import io

import pytest

import surnia
from surnia.results.tables import taxonomy_table
from tests.differential import generator, sharing, subject
from tests.snomed.normal_form import terminologies
from tests.support import document, shared


@pytest.mark.parametrize("flavour", generator.FLAVOURS)
def test_the_number_of_threads_changes_nothing(flavour):
    for seed in range(200, 225):
        axioms, engine = generator.ontology(flavour, seed), "el" if flavour == "el" else "dl"
        one, three = (subject.reasoner(axioms, engine=engine, threads=threads, timeout=300) for threads in (1, 3))
        assert subject.tables(one) == subject.tables(three)


@pytest.mark.parametrize(
    ("file", "engine"),
    [("galen-el.nt", "el"), ("envo.obo", "auto"), ("pizza.owl", "dl"), ("wine.owl", "dl"), ("sio.owl", "dl")],
)
def test_real_ontologies_on_three_threads(file, engine):
    taxonomy = surnia.Reasoner(surnia.load(shared(f"ontologies/{file}.gz")), engine=engine, threads=3).classify()
    expected = shared(f"ontologies/expected/{file.split('.')[0]}.taxonomy.tsv.gz").read_bytes()
    assert b"".join(taxonomy_table([taxonomy])) == gzip.decompress(expected)


def test_three_threads_share_one_model_cache():
    assert sharing.compare(range(300, 345), threads=3, seconds=300) == {"differences": 0, "compared": 45}


def test_the_normal_form_on_three_threads():
    copies = [terminologies.random_terminology(seed, first=1000 + 100 * seed).lines for seed in range(2)]
    wide = [f"{10_000 + i} < [{1008 + i % 8} {1108 + i // 8 % 8} {{911={1000 + i % 7}}}]" for i in range(6000)]
    text = "\n".join([*copies[0], *copies[1], *wide, "SubObjectPropertyOf(ObjectPropertyChain(911 901) 911)"])
    one, three = (terminologies.reasoner_of(text, threads=threads).normal_form() for threads in (1, 3))
    assert len(one.relationships) > 20_000
    assert list(one.relationships.lines()) == list(three.relationships.lines())


def large(last=""):
    lines = [
        f'SubClassOf(:C{i} :C{i // 2}) AnnotationAssertion(rdfs:label :C{i} "a \\"{i}\\""@en)' for i in range(20_000)
    ]
    return io.StringIO(document("\n".join([*lines, last])))


def test_a_file_large_enough_for_a_second_reading_thread():
    ontology = surnia.load(large())
    assert len(ontology) == 40_000
    assert all(ontology.label(f"C{i}") == f'a "{i}"' for i in range(0, 20_000, 97))


@pytest.mark.parametrize(("fault", "cause"), [("SubClassOf(x:A :B)", "prefix x:"), ("SubClassOf(:A)", "takes 2")])
def test_an_error_late_in_such_a_file_has_its_line(fault, cause):
    with pytest.raises(surnia.InputError, match=cause) as raised:
        surnia.load(large(fault))
    assert raised.value.line == 20_003


def test_a_search_that_is_cancelled_leaves_the_reasoner_usable():
    pigeons = [f":p{i}" for i in range(14)]
    holes = " ".join(f":h{i}" for i in range(13))
    crowd = " ".join(f"ObjectSomeValuesFrom(:r {each})" for each in pigeons)
    text = f"""SubClassOf(:A ObjectIntersectionOf({crowd})) DisjointClasses({" ".join(pigeons)})
        ObjectPropertyRange(:r ObjectOneOf({holes}))
        TransitiveObjectProperty(:t) FunctionalObjectProperty(:t)"""
    reasoner = surnia.Reasoner(surnia.load(io.StringIO(document(text))), engine="dl", threads=3, timeout=2)
    with pytest.raises(surnia.LimitError) as raised:
        reasoner.classify()
    assert [type(reason.axiom) for reason in raised.value.reasons] == [surnia.model.FunctionalObjectProperty]
    assert reasoner.entails("A SubClassOf r some p0")


@pytest.mark.parametrize("flavour", generator.DL_FLAVOURS)
def test_the_searches_behind_counter_models_and_traces(flavour):
    from surnia.explain.trace.traced_search import trace

    axiom = subject.axiom(("SubClassOf", ":A", ":B"))
    for seed in range(200, 203):
        reasoner = subject.reasoner(generator.ontology(flavour, seed), engine="dl", timeout=300)
        follows = reasoner.why_not(axiom) is None
        assert trace(reasoner._kb.tasks, [axiom])[-1].ending != ("open" if follows else "closed")
