"""A reasoner whose axioms are added, removed and assumed."""

import gc
import io
import pickle
import weakref

import pytest
import rdflib

import surnia
from surnia import model as m
from tests.differential import edits
from tests.support import EX, document, parse

CHAIN = "Declaration(Class(:A)) Declaration(Class(:B)) Declaration(Class(:C)) SubClassOf(:A :B) SubClassOf(:B :C)"
NOTED = 'SubClassOf(Annotation(rdfs:comment "{}") :A :B)'


def reasoner_of(axioms=CHAIN, **options):
    return surnia.Reasoner(surnia.load(io.StringIO(document(axioms))), **options)


@pytest.mark.parametrize("logic", edits.LOGICS)
def test_after_any_edits_and_time_outs_every_task_gives_what_a_new_reasoner_gives(logic):
    counts = edits.compare(range(12), [logic])
    assert not counts["differences"] and not counts["time-outs"]
    assert counts["answers"] > 300 and counts["with a limit"] - counts["in time"] > 10


def forms(tmp_path):
    (tmp_path / "b.ofn").write_text(document("SubClassOf(:C :A)"))
    axiom = m.SubClassOf(m.Class(EX + "C"), m.Class(EX + "A"))
    graph = rdflib.Graph().add((rdflib.URIRef(EX + "C"), rdflib.RDFS.subClassOf, rdflib.URIRef(EX + "A")))
    given = ["C SubClassOf A", "C ⊑ A", "SubClassOf(:C :A)", str(axiom), axiom, [axiom], surnia.Ontology([axiom])]
    return [*(lambda each=each: each for each in (*given, tmp_path / "b.ofn", graph)), (tmp_path / "b.ofn").open]


@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_all_three_take_axioms_in_any_form(tmp_path):
    reasoner = reasoner_of()
    before = reasoner.ontology
    for form in forms(tmp_path):
        reasoner.add(form())
        assert reasoner.classify().equivalents("A") == reasoner.ontology.classes - {"A"}
        reasoner.remove(form())
        with reasoner.assuming(form()) as same:
            assert same.entails("C SubClassOf B")
        assert not reasoner.entails("C SubClassOf B") and reasoner.ontology.axioms == before.axioms


def test_removing_what_is_not_stated_names_it_and_removes_nothing():
    reasoner = reasoner_of()
    with pytest.raises(surnia.InputError, match=r"does not state the axiom A SubClassOf C \(nor 1 more"):
        reasoner.remove("A SubClassOf B", "A SubClassOf C", "C SubClassOf A")
    assert "A SubClassOf B" in reasoner.ontology and reasoner.entails("A SubClassOf C")


def test_an_axiom_without_annotations_stands_for_itself_with_any():
    reasoner = reasoner_of(CHAIN + NOTED.format("x") + NOTED.format("y"))
    reasoner.remove(parse(NOTED.format("x")))
    assert parse(NOTED.format("y") + CHAIN) == reasoner.ontology.axioms
    with pytest.raises(surnia.InputError, match="does not state"):
        reasoner.remove(parse(NOTED.format("x")))
    reasoner.remove("A SubClassOf B")
    assert not reasoner.entails("A SubClassOf B") and len(reasoner.ontology) == 4


def test_an_assumption_takes_back_only_what_it_brought():
    reasoner = reasoner_of()
    with pytest.raises(ZeroDivisionError), reasoner.assuming("A SubClassOf B", "C SubClassOf A", "C SubClassOf B"):
        with reasoner.assuming("C SubClassOf A"):
            reasoner.add("C SubClassOf B")
            reasoner.remove("B SubClassOf C")
        assert "C SubClassOf A" in reasoner.ontology
        raise ZeroDivisionError
    assert {str(each) for each in reasoner.ontology if isinstance(each, m.SubClassOf)} == {
        str(each) for each in parse("SubClassOf(:A :B) SubClassOf(:C :B)")
    }


def test_an_inconsistent_assumption_leaves_no_trace():
    reasoner = reasoner_of(CHAIN + " ClassAssertion(:A :a)")
    reasoner.realize()
    with reasoner.assuming("C SubClassOf Nothing"), pytest.raises(surnia.InconsistentOntologyError):
        reasoner.classify()
    assert reasoner.realize().types("a", direct=True) == {m.Class(EX + "A")}


def test_what_a_file_lacks_goes_with_it(tmp_path):
    (path := tmp_path / "more.ofn").write_text(document("Import(<urn:missing>) SubClassOf(:C :D)"))
    reasoner = reasoner_of()
    with pytest.warns(surnia.IncompleteWarning), reasoner.assuming(path):
        assert not reasoner.classify().complete
    assert reasoner.classify().complete
    reasoner.add(path)
    assert not reasoner.classify().complete
    reasoner.remove(path)
    assert reasoner.classify().complete and "urn:missing" not in str(reasoner.ontology.store.documents)


def test_names_follow_the_edits():
    reasoner = reasoner_of(CHAIN + ' AnnotationAssertion(rdfs:label :A "first")')
    before = reasoner.classify()
    reasoner.remove('AnnotationAssertion(rdfs:label :A "first")')
    reasoner.add(f"SubClassOf(<{EX}New> :A)", 'AnnotationAssertion(rdfs:label :New "first")')
    assert reasoner.classify().parents("first") == {m.Class(EX + "A")}
    assert before.parents("first") == {m.Class(EX + "B")}
    with pytest.raises(surnia.UnknownNameError):
        before.parents("New")


def test_earlier_results_never_change_even_if_first_read_later():
    reasoner = reasoner_of(CHAIN + " ClassAssertion(:A :a)")
    reasoner.classify()
    reasoner.add(f"<{EX}D> SubClassOf A")
    results = reasoner.ontology, reasoner.classify(), reasoner.realize(), reasoner.ask("B and C")
    reasoner.remove("A SubClassOf B", "D SubClassOf A")
    assert not reasoner.realize().instances("C") and not reasoner.ask("B and C").descendants
    for ontology, taxonomy, realization, answer in (results, pickle.loads(pickle.dumps(results))):
        assert "A SubClassOf B" in ontology and len(taxonomy.descendants("C")) == 3
        assert "a" in realization.instances("C") and "a" in answer.instances and len(answer.descendants) == 2


def test_an_answer_makes_only_the_sets_that_are_read():
    answer = reasoner_of().ask("C")
    assert "B" in answer.children and "children" in vars(answer) and "descendants" not in vars(answer)


@pytest.mark.parametrize("axioms", [CHAIN, CHAIN + " SubClassOf(:C ObjectUnionOf(:D :E))"])
def test_a_reasoner_frees_its_engines_without_the_collector(axioms):
    gc.disable()
    try:
        reasoner = reasoner_of(axioms)
        reasoner.add("C SubClassOf A")
        kept = reasoner.classify(), reasoner.ask("A and B")
        engine = weakref.ref(reasoner._kb.planner.engine(reasoner._kb.planner.classification.answer))
        del reasoner
        assert engine() is None and "A" in kept[1].equivalents
    finally:
        gc.enable()
