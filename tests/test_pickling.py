"""Ontologies, results, errors and warnings in another process, and as deep copies."""

import copy
import io
import multiprocessing
import pickle
import warnings
from concurrent.futures import ProcessPoolExecutor

import pytest

import surnia
from surnia import model as m
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from tests.formats import generator
from tests.support import EX, ROOT, document

pytestmark = pytest.mark.filterwarnings("ignore::surnia.SurniaWarning")

ZOO = document("""Import(<urn:missing>)
AnnotationAssertion(rdfs:label :Bird "Vögel")
SubClassOf(Annotation(rdfs:comment "a\0b") :Bird :Flier)
SubClassOf(:Penguin :Bird)
DisjointClasses(:Penguin :Flier)
SubClassOf(:Flier ObjectUnionOf(:Bird ObjectMinCardinality(2 :has :Wing)))
SubObjectPropertyOf(:has :near)
ClassAssertion(:Bird :tweety)
DataPropertyAssertion(:name :tweety "Tweety")""")
DATASETS = [path for path in sorted((ROOT / "datasets").rglob("*")) if path.suffix in (".ofn", ".ttl", ".obo")]


def load(text=ZOO):
    return surnia.load(io.StringIO(text))


def pickled(thing, protocol=None):
    return pickle.loads(pickle.dumps(thing, protocol))


def of_ontology(each):
    header = each.iri, each.prefixes, each.annotations, each.reasons, each.warnings
    return list(each), header, each.store.origins(each.store.axioms)


def of_report(report):
    groups = [
        (str(group), group.occurrences()) for name in ("EL", "QL", "RL", "DL") for group in report.violations(name)
    ]
    return groups, report.profiles, dict(report.engines), dict(report.axiom_counts), report.axioms_outside("EL")


def of_model(found):
    model = found.interpretation
    return found.to_text(), found.as_json(), found.to_svg(), pickled(model).extension("Vögel"), dict(model.classes)


# How to make each thing, and what to read from it.
KINDS = {
    "ontology": (lambda r: r.ontology, lambda x: (of_ontology(x), x.label("Bird"), sorted(x.classes))),
    "axioms": (lambda r: r.ontology.axioms, lambda x: (frozenset(x), "Penguin SubClassOf Vögel" in x)),
    "classes": (lambda r: r.ontology.classes, lambda x: ("Vögel" in x, "Fish" in x)),
    "union": (lambda r: r.ontology.classes | {m.Class("urn:x"), None}, lambda x: (frozenset(x), "Vögel" in x)),
    "taxonomy": (lambda r: r.classify(), lambda x: ([(each, sorted(x.parents(each))) for each in x], ":Bird" in x)),
    "properties": (lambda r: r.classify_object_properties(), lambda x: sorted(x.ancestors("has"))),
    "realization": (lambda r: r.realize(), lambda x: (sorted(x.types("tweety")), sorted(x.instances("Vögel")))),
    "answer": (lambda r: r.ask("Flier"), lambda x: ("Vögel" in x.children, "Wing" in x.children, sorted(x.instances))),
    "instances": (lambda r: r.instances("Flier"), lambda x: (list(x), "tweety" in x)),
    "literals": (lambda r: r.values("tweety", "name"), lambda x: (list(x), "Tweety" in x)),
    "profile": (lambda r: surnia.profile(r.ontology), of_report),
    "explanation": (lambda r: r.explain(), lambda x: (x.to_text(), x.as_json(), x.repair.statements)),
    "justification": (lambda r: r.explain().justifications[0], lambda x: (x.statements, x.proof)),
    "counterexample": (lambda r: r.why_not("Flier SubClassOf Vögel"), of_model),
}


def made(kind):
    """Over a table that has other terms before, between and after those of the ontology."""
    whole = load(ZOO.replace("Import(<urn:missing>)", "Import(<urn:missing>) SubClassOf(:Stone :Rock)"))
    reasoner = surnia.Reasoner(whole.extract(whole.classes - {"Stone", "Rock"} | whole.individuals, "BOT"))
    reasoner.ask("has some Wing")
    reasoner.add(io.StringIO(ZOO))
    return KINDS[kind][0](reasoner)


def seen(kind, thing):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", surnia.SurniaWarning)
        shown = (repr(thing), thing._repr_html_()) if hasattr(thing, "_repr_html_") else None
        return KINDS[kind][1](thing), type(thing), getattr(thing, "reasons", None), shown


@pytest.mark.parametrize("kind", KINDS)
def test_a_copy_says_what_the_original_says(kind):
    thing = made(kind)
    copies = [pickled(thing)]
    expected = seen(kind, thing)  # which fills its caches
    copies += [pickled(thing, protocol) for protocol in range(2, pickle.HIGHEST_PROTOCOL + 1)]
    for each in [*copies, copy.deepcopy(thing), pickled(copies[0])]:
        assert seen(kind, each) == expected


def test_they_go_to_another_process_and_come_from_one():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for kind in KINDS:
            thing = made(kind)
            expected = seen(kind, thing)
            assert pool.submit(seen, kind, thing).result() == expected, kind
            assert seen(kind, pool.submit(pickled, thing).result()) == expected, kind
        with pytest.raises(surnia.InputError) as raised:
            pool.submit(load, document("SubClassOf(:A)")).result()
        assert raised.value.line == 3


@pytest.mark.parametrize("path", DATASETS, ids=lambda path: path.name)
def test_a_copy_can_be_reasoned_with(path):
    ontology = surnia.load(path)
    ontology.store.table.text("of no axiom")
    again = pickled(ontology)
    assert of_ontology(again) == of_ontology(ontology)
    assert of_report(surnia.profile(again)) == of_report(surnia.profile(ontology))
    first, second = (surnia.Reasoner(each) for each in (ontology, again))
    assert [first.classify().parents(each) for each in ontology.classes] == [
        second.classify().parents(each) for each in ontology.classes
    ]
    query = "SELECT * { ?s ?p ?o FILTER(isIRI(?s) && !isBlank(?o)) }"
    assert set(map(tuple, first.query(query))) == set(map(tuple, second.query(query)))


@pytest.mark.parametrize("seed", range(10))
def test_every_construct_and_violation_survives(seed):
    table = TermTable()
    table.intern_all(generator.axioms(seed + 100))
    ontology = surnia.Ontology.of_store(
        AxiomStore(table, [Document(None, axioms=table.intern_all(generator.axioms(seed)))])
    )
    assert of_ontology(pickled(ontology)) == of_ontology(ontology)
    assert of_report(pickled(surnia.profile(ontology))) == of_report(surnia.profile(ontology))
    again = pickled(table)
    assert again.tags.tolist() == table.tags.tolist() and again.arguments.tolist() == table.arguments.tolist()


@pytest.mark.parametrize(
    ("axioms", "question"),
    [
        ("SubClassOf(:A DataSomeValuesFrom(:p xsd:integer)) Declaration(Class(:B))", "A SubClassOf B"),
        ('DataPropertyAssertion(:p :a "1") ClassAssertion(:A :b)', "a Type A"),
        ("ObjectPropertyAssertion(:r :a :b) Declaration(ObjectProperty(:s))", "r SubPropertyOf s"),
        (
            """SubClassOf(owl:Thing ObjectSomeValuesFrom(:r :B)) InverseFunctionalObjectProperty(:r)
            SubClassOf(:A ObjectAllValuesFrom(ObjectInverseOf(:r) owl:Nothing))""",
            "A SubClassOf B",
        ),
    ],
)
def test_a_counterexample_keeps_terms_that_are_in_no_axiom(axioms, question):
    ontology = load(document(axioms))
    ontology.store.table.text("of no axiom")
    found = surnia.Reasoner(ontology).why_not(question)
    again = pickled(found)
    assert (again.to_text(), again.as_json()) == (found.to_text(), found.as_json())


def test_what_a_reasoner_was_told_is_not_in_the_pickle_of_its_first_ontology():
    ontology = load()
    reasoner = surnia.Reasoner(ontology)
    results = [reasoner.classify(), reasoner.realize(), reasoner.explain(), surnia.profile(ontology)]
    results.append(reasoner.why_not("Flier SubClassOf Bird"))
    reasoner.add(m.ClassAssertion(m.Class(EX + "Bird"), m.NamedIndividual(EX + "secret")))
    assert b"secret" not in pickle.dumps([ontology, ontology.axioms, results])
    assert b"secret" in pickle.dumps(reasoner.ontology)


def test_no_object_is_pickled_for_each_axiom():
    class Counting(pickle.Pickler):
        count = 0

        def persistent_id(self, _):
            self.count += 1

    def objects(size):
        ontology = load(document("\n".join(f"SubClassOf(:C{i} :C{i // 2})" for i in range(size))))
        pickler = Counting(io.BytesIO())
        pickler.dump([ontology, ontology.axioms, surnia.Reasoner(ontology).classify()])
        return pickler.count

    assert objects(1000) == objects(10)


def test_the_constructors_of_another_version_are_refused():
    with pytest.raises(surnia.InputError, match="another version"):
        pickle.loads(pickle.dumps(load()).replace(b"SubClassOf", b"SubClassIn"))


REASONS = [surnia.Reason("a cause", m.Declaration(m.THING), "a.ofn", 3)]


@pytest.mark.parametrize(
    "error",
    [
        surnia.UnknownNameError("a\x1bcause", "a.ofn", 3, 4, hint="a hint"),
        surnia.OutputError("full"),
        surnia.InconsistentOntologyError("no model"),
        surnia.ClashError("cax-dw", REASONS[0].axiom, [REASONS[0].axiom]),
        surnia.LimitError("late", REASONS),
        surnia.IncompleteWarning("a\x1b\\part", REASONS),
    ],
    ids=lambda error: type(error).__name__,
)
def test_errors_and_warnings_keep_their_fields(error):
    for again in (pickled(error, 2), pickled(error), copy.deepcopy(error)):
        assert (type(again), str(again), vars(again)) == (type(error), str(error), vars(error))
