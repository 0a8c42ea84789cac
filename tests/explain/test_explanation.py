import io
import json

import pytest

import surnia
from surnia import model as m
from surnia.explain import explainer
from surnia.explain.budget import BudgetError
from surnia.explain.explainer import explain
from surnia.explain.justifications import repairs
from tests.explain.checks import INCONSISTENCY
from tests.support import EX, ROOT, document, parse

TWO_WAYS = "SubClassOf(:A :B) SubClassOf(:B :D) SubClassOf(:A :C) SubClassOf(:C :D)"
NOT_SIMPLE = "TransitiveObjectProperty(:r) SubClassOf(:A ObjectMaxCardinality(1 :r))"


def reasoner(axioms):
    return surnia.Reasoner(surnia.load(io.StringIO(document(axioms))))


def short(entity):
    return entity.iri.rpartition("/")[2]


def roots(explanation):
    return [(short(each.axiom.sub_class), set(map(short, each.derived))) for each in explanation.findings]


def test_roots_come_with_what_they_cause_and_the_worst_first():
    explanation = surnia.Reasoner(surnia.load(ROOT / "datasets/faulty/zoo.ofn")).explain()
    assert roots(explanation) == [("Penguin", {"EmperorPenguin", "LeopardSeal"}), ("Flytrap", set())]
    assert explanation.complete and len(explanation.repair) == 2 and explanation.repair.smallest


@pytest.mark.parametrize(
    ("axioms", "expected"),
    [
        # By inference alone.
        (
            "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) ObjectPropertyDomain(:r :Z) SubClassOf(:Z owl:Nothing)",
            ("Z", {"A"}),
        ),
        # Each needs the other.
        ("SubClassOf(:A :Z) SubClassOf(:Z ObjectSomeValuesFrom(:r :A)) SubClassOf(:Z owl:Nothing)", ("Z", {"A"})),
        ("EquivalentClasses(:A :Z) SubClassOf(:Z :B) DisjointClasses(:A :B)", ("A", {"Z"})),
        # A class that may have no successors does not need them.
        ("SubClassOf(:A ObjectMinCardinality(0 :r :Z)) SubClassOf(:Z owl:Nothing)", ("Z", set())),
    ],
)
def test_what_is_derived(axioms, expected):
    assert roots(reasoner(axioms).explain()) == [expected]


def test_classes_that_need_one_another_are_examined_first_if_they_cause_the_most():
    cycle = "SubClassOf(:Y ObjectSomeValuesFrom(:r :Z)) SubClassOf(:Z :Y) SubClassOf(:Z owl:Nothing)"
    below = "SubClassOf(:B :C) SubClassOf(:C ObjectSomeValuesFrom(:r :B)) SubClassOf(:C :Y)"
    tasks = reasoner(f"SubClassOf(:A owl:Nothing) {cycle} {below}")._kb.tasks
    first = explain(tasks, None, 1, roots=1)
    assert roots(first) == [("Z", {"B", "C", "Y"}), ("A", set())]
    assert [len(each.justifications) for each in first.findings] == [1, 0]
    assert roots(explain(tasks, None, 1, seconds=0)) == [("Y", {"B", "C", "Z"}), ("A", set())]


def test_the_repair_mends_a_derived_class_that_has_a_fault_of_its_own_too():
    explanation = reasoner(
        "SubClassOf(:Z owl:Nothing) SubClassOf(:A :Z) SubClassOf(:A :B) DisjointClasses(:A :B)"
    ).explain()
    assert roots(explanation) == [("Z", {"A"})] and len(explanation.repair) == 2


def test_axioms_are_as_stated_with_file_and_line(tmp_path):
    stated = 'SubClassOf(Annotation(rdfs:comment "why") :A :B)'
    (first := tmp_path / "first.ofn").write_text(document(f"SubClassOf(:X :Y)\n{stated}"))
    (second := tmp_path / "second.ofn").write_text(document("SubClassOf(:B :C)\nSubClassOf(:A :B)"))
    explanation = surnia.Reasoner(surnia.load(first, second)).explain("A SubClassOf C")
    (axiom,), (other,) = parse(stated), parse("SubClassOf(:B :C)")
    assert explanation.justifications[0].statements == ((axiom, str(first), 4), (other, str(second), 3))
    assert [each.place for each in explanation.repair.statements] == [f"{first}:4", f"{second}:4"]


def test_nothing_to_explain():
    for explanation in (reasoner(TWO_WAYS).explain(), reasoner(TWO_WAYS).explain("D SubClassOf A")):
        assert (explanation.findings, explanation.repair, explanation.complete) == ((), None, True)


def test_a_tautology_needs_no_axioms_and_has_no_repair():
    explanation = reasoner(TWO_WAYS + " SubClassOf(:A :A)").explain("A SubClassOf A", max=2)
    assert [each.axioms for each in explanation.justifications] == [()] and explanation.repair is None


def test_a_stated_axiom_is_its_own_first_justification():
    explanation = reasoner(TWO_WAYS + " SubClassOf(:A :D)").explain("A SubClassOf D", max=5)
    assert [len(each) for each in explanation.justifications] == [1, 2, 2] and len(explanation.repair) == 3


def test_an_inconsistent_ontology_is_explained_whatever_was_asked():
    explanation = reasoner(TWO_WAYS + " ClassAssertion(owl:Nothing :a)").explain("A SubClassOf D")
    assert not explanation.consistent and explanation.findings[0].axiom == INCONSISTENCY


def test_after_classification_the_answers_are_the_same():
    (classified := reasoner(TWO_WAYS)).classify()
    assert len(classified.explain("A SubClassOf D", max=3).justifications) == 2
    assert not classified.explain("D SubClassOf A").findings
    assert not classified.explain(m.SubClassOf(m.Class(EX + "Stranger"), m.Class(EX + "A"))).findings


@pytest.mark.parametrize("most", [0, -1, 1.5, "2", True])
def test_max_is_checked(most):
    with pytest.raises(surnia.InputError, match="max must be"):
        reasoner(TWO_WAYS).explain(max=most)


def test_an_axiom_that_is_set_aside_leaves_justifications_minimal_but_the_repair_in_doubt():
    explanation = reasoner(f"{TWO_WAYS} {NOT_SIMPLE}").explain("A SubClassOf D")
    assert explanation.complete and explanation.justifications[0].minimal
    repair = explanation.repair
    assert not repair.smallest and repair.reasons[0].line == 3 and "not proved to work" in str(explanation)
    more = reasoner(f"{TWO_WAYS} {NOT_SIMPLE}").explain("A SubClassOf D", max=3)
    assert len(more.justifications) == 2 and "there may be more justifications" in more.reasons[0].cause


def test_a_justification_that_may_have_a_spare_axiom_says_so():
    """If the unknown datatype is one of numbers, the range alone is to blame."""
    axioms = """SubClassOf(:A ObjectIntersectionOf(:B DataSomeValuesFrom(:p :odd) DataAllValuesFrom(:p xsd:string)))
    SubClassOf(:B owl:Nothing)"""
    explanation = reasoner(axioms).explain("A SubClassOf owl:Nothing")
    assert not explanation.justifications[0].minimal and "may not be minimal" in explanation.reasons[0].cause
    assert "not proved minimal" in str(explanation)


def test_a_lost_import_leaves_the_repair_in_doubt():
    explanation = reasoner(f"Import(<urn:nowhere>) {TWO_WAYS}").explain("A SubClassOf D")
    assert explanation.complete and not explanation.repair.smallest and explanation.repair.reasons


def test_out_of_time_there_is_no_justification_rather_than_a_wrong_one():
    tasks = reasoner(f"{TWO_WAYS} SubClassOf(:D owl:Nothing)")._kb.tasks
    for axiom in (None, next(iter(parse("SubClassOf(:A :D)")))):
        explanation = explain(tasks, axiom, 1, seconds=0)
        assert explanation.findings and not explanation.justifications and not explanation.complete


def test_out_of_time_the_search_for_more_and_for_a_repair_say_so(monkeypatch):
    monkeypatch.setattr(explainer, "search_limit", lambda _: 0)
    explanation = reasoner(TWO_WAYS).explain("A SubClassOf D", max=2)
    assert len(explanation.justifications) == 1 and "there may be more" in explanation.reasons[0].cause
    assert not explanation.repair.smallest and "no repair was found in time" in str(explanation)


def test_out_of_time_a_repair_is_not_called_smallest(monkeypatch):
    def stopped(*_):
        raise BudgetError("stopped")

    monkeypatch.setattr(repairs.hitting_sets, "smallest", stopped)
    explanation = reasoner(TWO_WAYS).explain("A SubClassOf D")
    assert len(explanation.repair) == 2 and not explanation.repair.smallest and not explanation.repair.reasons
    assert "not proved smallest" in str(explanation)


def test_labels_are_text_in_every_form():
    label = "<script>alert(1)</script> `*x*` \x1b[2J"
    axioms = f'SubClassOf(:A owl:Nothing) AnnotationAssertion(rdfs:label :A "{label[:-5]}")'
    explanation = reasoner(
        f'{axioms} SubClassOf(:B DataHasValue(:p "{label}")) SubClassOf(:B :A) DataPropertyDomain(:p :A)'
    ).explain()
    assert "<script>" not in explanation._repr_html_() and "&lt;script&gt;" in explanation._repr_html_()
    assert r"## '\<script\>alert(1)\</script\> \`\*x\*\`' is unsatisfiable" in explanation.to_markdown()
    assert "1. `` '<script>alert(1)</script> `*x*`' SubClassOf owl:Nothing ``" in explanation.to_markdown()
    assert "<script>" in json.loads(json.dumps(explanation.as_json()))["findings"][0]["text"]
    escaping = reasoner(f'SubClassOf(:B DataHasValue(:p "{label}")) DataPropertyDomain(:p :A)').explain(
        "B SubClassOf A"
    )
    assert "[2J" in str(escaping) and "\x1b" not in str(escaping) + escaping.to_markdown()


def test_an_unknown_notation_is_refused():
    with pytest.raises(surnia.InputError, match="manchester or dl"):
        reasoner(TWO_WAYS).explain().to_text(notation="turtle")
