"""Explanations, counter-models and reports of an ontology that is edited."""

import io
import pickle
import re
import weakref

import pytest

import surnia
from surnia import model as m
from surnia.reasoning.modules.locality import Locality
from tests.differential import generator, subject
from tests.explain.checks import check_proof
from tests.oracles.syntax import as_document
from tests.support import document, parse

pytestmark = pytest.mark.filterwarnings("ignore::surnia.IncompleteWarning")

CHAIN = "\n".join(f"SubClassOf(:C{i} :C{i + 1})" for i in range(40))  # enough axioms for modules to be used
FAULTS = "SubClassOf(:Z owl:Nothing) SubClassOf(:A :Z) SubClassOf(:A :B) DisjointClasses(:A :B)"


def reasoner_of(axioms):
    return surnia.Reasoner(surnia.load(io.StringIO(document(axioms))), threads=1)


def told(reasoner, question, path):
    """All that users can read. A question that OWL 2 DL forbids is refused alike."""
    reasoner.report(path)
    page = sorted(re.split("</?li>", path.read_text()))  # added axioms that break a profile come in no set order
    found = [page, reasoner.explain(max=2).as_json()]
    try:
        counterexample = reasoner.why_not(question)
        return [*found, counterexample.as_json() if counterexample else reasoner.explain(question, max=2).as_json()]
    except surnia.UnknownAnswerError as error:
        return [*found, str(error)]


@pytest.mark.parametrize(("flavour", "seed"), [("el", 0), ("el", 1), ("near-el", 0), ("shiq", 0), ("everything", 0)])
def test_after_edits_all_is_as_from_a_new_reasoner(flavour, seed, tmp_path):
    source = generator.Generator(flavour, seed)
    reasoner = surnia.Reasoner(surnia.load(io.StringIO(as_document(source.ontology()))), threads=1)

    def compare(question):
        afresh = surnia.Reasoner(pickle.loads(pickle.dumps(reasoner.ontology)), threads=1)
        assert told(reasoner, question, tmp_path / "a.html") == told(afresh, question, tmp_path / "b.html")

    for _ in range(2):
        added, assumed = (subject.axiom(source.term("axiom")) for _ in range(2))
        logical = sorted((each for each in reasoner.ontology if isinstance(each, m.LogicalAxiom)), key=str)
        compare(added)
        reasoner.remove(removed := source.random.choice(logical))
        reasoner.add(added)
        compare(removed)
        with reasoner.assuming(assumed, removed):
            compare(assumed)


def test_an_added_axiom_has_no_line_and_a_removed_one_is_not_cited():
    reasoner = reasoner_of(CHAIN)
    assert [each.line for each in reasoner.explain("C0 SubClassOf C3").justifications[0].statements] == [3, 4, 5]
    reasoner.remove("C1 SubClassOf C2")
    assert not reasoner.explain("C0 SubClassOf C3").findings
    with reasoner.assuming("C1 SubClassOf C2", "C2 SubClassOf C3"):
        explanation = reasoner.explain("C0 SubClassOf C3")
    assert [each.line for each in explanation.justifications[0].statements] == [3, None, 5]
    assert reasoner.why_not("C0 SubClassOf C3").interpretation.satisfies(reasoner.ontology)


def test_after_a_small_edit_nothing_is_indexed_again(monkeypatch):
    reasoner = reasoner_of(CHAIN)
    assert reasoner.explain("C0 SubClassOf C3").findings
    reasoner.remove("C1 SubClassOf C2")
    reasoner.add("C1 SubClassOf C3")
    monkeypatch.delattr(Locality, "__init__")
    assert len(reasoner.explain("C0 SubClassOf C4").justifications[0]) == 3
    assert "documents" not in vars(reasoner._kb.store)


@pytest.mark.parametrize("question", [None, "C0 SubClassOf C9"])
def test_proofs_and_the_repair_are_those_of_the_revision_that_was_explained(question):
    axioms = f"{CHAIN} {FAULTS} SubClassOf(:C0 :C5)"
    reasoner, expected = reasoner_of(axioms), reasoner_of(axioms).explain(question)
    explanation = reasoner.explain(question)
    reasoner.remove(*parse(FAULTS), "C6 SubClassOf C7")
    reasoner.add("C0 SubClassOf C9", *parse('SubClassOf(:A owl:Nothing) AnnotationAssertion(rdfs:label :A "new")'))
    assert reasoner.explain(question).as_json() != expected.as_json()
    assert explanation.as_json() == expected.as_json() and explanation.repair.smallest
    check_proof(explanation.findings[0].axiom, explanation.justifications[0])


def test_a_counterexample_is_one_of_the_revision_that_was_asked():
    reasoner, expected = reasoner_of(CHAIN), reasoner_of(CHAIN).why_not("C39 SubClassOf C38")
    before, found = reasoner.ontology, reasoner.why_not("C39 SubClassOf C38")
    reasoner.add("C39 SubClassOf C38", *parse('AnnotationAssertion(rdfs:label :C39 "x1")'))
    assert reasoner.why_not("C39 SubClassOf C38") is None
    assert (found.to_text(), found.as_json()) == (expected.to_text(), expected.as_json())
    assert found.interpretation.satisfies(before) and not found.interpretation.satisfies(reasoner.ontology)


def test_a_result_does_not_keep_the_engines_alive():
    reasoner = reasoner_of(f"{CHAIN} {FAULTS}")
    explanation, counterexample = reasoner.explain(), reasoner.why_not("C1 SubClassOf C0")
    knowledge_base = weakref.ref(reasoner._kb)
    del reasoner
    assert knowledge_base() is None
    assert len(explanation.repair) == 2 and counterexample.interpretation
