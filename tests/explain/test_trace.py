import io
import json

import pytest

import surnia
from surnia.cli import main
from surnia.explain.trace.traced_search import MOST_STEPS, lines, trace
from tests.differential import generator, subject
from tests.support import document


@pytest.fixture
def traced(tmp_path, capsys):
    def run(axioms, question, *more):
        (tmp_path / "in.ofn").write_text(document(axioms))
        status = main(["entails", str(tmp_path / "in.ofn"), "--axiom", question, "--trace", *more])
        return status, [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]

    return run


def test_a_closed_tableau(traced):
    axioms = (
        "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:C ObjectAllValuesFrom(:r :D)) DisjointClasses(:B :D)"
    )
    status, said = traced(axioms, "A ⊓ C ⊑ ⊥")
    assert status == 0
    assert said == [
        "entailed",
        "",
        "is there a model in which A ⊓ C ⊑ ⊥ fails?",
        "1. x1 : A ⊓ C [assumed]",
        "2. x1 : C [⊓-rule: 1]",
        "3. x1 : A [⊓-rule: 1]",
        "4. x1 : ∀r.D [⊑-rule: 2]",
        "5. x1 : ∃r.B [⊑-rule: 3]",
        "6. r(x1, x2) [∃-rule: 5]",
        "7. x2 : B [∃-rule: 5]",
        "8. x2 : D [∀-rule: 4, 6]",
        "9. clash [contradictory: 7, 8]",
        "every branch ends in a clash, so there is no such model",
    ]


def test_a_choice_that_fails_is_taken_back(traced):
    axioms = "SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B :E) SubClassOf(:C :E) SubClassOf(:E :F)"
    steps = json.loads(traced(axioms, "A ⊑ F", "--json")[1][0])["trace"][0]["steps"]
    [choice] = [step for step in steps if step["rule"].endswith("a choice")]
    [other] = [step for step in steps if step["rule"] == "other branch"]
    assert (choice["depth"], other["depth"]) == (1, 0)
    assert other["statement"] == choice["statement"].replace(": ", ": ¬")
    assert other["premises"] == [choice["number"], other["number"] - 1]
    assert [step["depth"] for step in steps if step["statement"] == "clash"] == [1, 0]


def test_blocking_leaves_it_open(traced):
    status, said = traced("SubClassOf(:A ObjectSomeValuesFrom(:r :A)) Declaration(Class(:B))", "A SubClassOf B")
    assert (status, said[0]) == (1, "not entailed")
    assert "x3 is like x2" in said[-2] and said[-1].endswith("such a model exists")


def test_merging(traced):
    axioms = "FunctionalObjectProperty(:r) ObjectPropertyAssertion(:r :a :b) ObjectPropertyAssertion(:r :a :c)"
    assert any("b = c [≤-rule" in line for line in traced(axioms + "ClassAssertion(:A :c)", "A(b)")[1])


def test_it_says_what_the_tableau_cannot_use(traced):
    rule = """DLSafeRule(Body(DataPropertyAtom(:p Variable(:x) Variable(:n))
        BuiltInAtom(<http://www.w3.org/2003/11/swrlb#lessThan> Variable(:n) "9"^^xsd:integer))
        Head(ClassAtom(:A Variable(:x)))) DataPropertyAssertion(:p :a "3"^^xsd:integer)"""
    status, said = traced(rule, "A(a)")
    assert (status, said[0]) == (0, "entailed") and "cannot use 1 of the axioms" in said[-1]


def test_a_long_search_is_cut_short(traced):
    status, said = traced(" ".join(f"SubClassOf(:A{i} :A{i + 1})" for i in range(900)), "A0 ⊑ A900")
    assert (status, said[0], len(said)) == (0, "entailed", MOST_STEPS + 4)
    assert said[-1].startswith("the trace stops here")


def test_facts_are_left_out_only_where_they_cannot_matter():
    def said(axioms):
        reasoner = surnia.Reasoner(surnia.load(io.StringIO(document("SubClassOf(:A :B) " + axioms))))
        return "\n".join(lines(trace(reasoner._kb.tasks, [subject.axiom(("SubClassOf", ":B", ":A"))])))

    assert "asserted" not in said("ClassAssertion(:A :a)")
    assert "every branch" in said("ClassAssertion(:A :a) SubClassOf(:B ObjectOneOf(:a))")
    assert "every branch" in said("ClassAssertion(owl:Nothing :a)")


@pytest.mark.parametrize("flavour", generator.DL_FLAVOURS)
def test_traces_end_as_the_reasoner_says_and_cite_only_open_branches(flavour):
    ended = 0
    for seed in range(8):
        source = generator.Generator(flavour, seed)
        reasoner = subject.reasoner(source.ontology(), timeout=300)
        source.features -= {"anonymous"}
        axiom = subject.axiom(source.term("axiom"))
        try:
            follows = reasoner.entails(axiom)
        except surnia.UnknownAnswerError:
            continue
        searches = trace(reasoner._kb.tasks, [axiom])
        assert "\0" not in "".join(lines(searches))
        if searches[-1].ending != "cut":
            assert (searches[-1].ending == "closed") == follows, f"{seed}: {axiom}"
            ended += 1
        for _, steps, _, ending, _ in searches:
            assert ending != "closed" or steps[-1].statement == "clash"
            standing = set()
            for step in steps:
                assert standing.issuperset(step.premises)
                if step.rule == "other branch":
                    standing = {number for number in standing if number < step.premises[0]} | set(step.premises)
                standing.add(step.number)
    assert ended > 4
