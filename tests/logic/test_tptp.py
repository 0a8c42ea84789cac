import io
import os
import re
import shutil
import subprocess
from collections import Counter

import pytest

import surnia
from surnia import model as m
from surnia.cli import main
from surnia.logic import to_tptp
from tests.differential import generator, subject
from tests.formats import constructs
from tests.support import document, manifest, shared


def status(problem, seconds=10):
    """What E makes of a problem."""
    if not shutil.which("eprover"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the E prover (eprover) is not installed")
    limit = [f"--cpu-limit={seconds}"] if seconds else ["--generated-limit=3000", "--cpu-limit=1"]
    run = subprocess.run(["eprover", "--auto", "-s", *limit], input=problem, capture_output=True, text=True)
    found = re.search(r"SZS status (\w+)", run.stdout)
    assert found, run.stderr
    return {"ContradictoryAxioms": "Theorem"}.get(found[1], found[1])


def logical(path):
    return [axiom for axiom in surnia.load(path) if isinstance(axiom, m.LogicalAxiom)]


def test_the_standard_translation():
    assert to_tptp("Mother ⊑ ∃hasChild.¬Old", "Mother(ann)").replace("urn:surnia:name#", "") == (
        "fof(axiom1, axiom, ![X0]: ('Mother'(X0) => (?[X1]: ('hasChild'(X0, X1) & ~'Old'(X1))))).\n"
        "fof(goal, conjecture, 'Mother'('ann')).\n"
    )


@pytest.mark.parametrize("case", manifest("conformance/textbook/manifest.tsv"), ids=lambda case: case["id"])
def test_e_proves_the_textbook_entailments_and_no_others(case):
    folder = shared("conformance/textbook")
    premise = surnia.load(folder / case["premise"])
    if case["consistent"] == "no":
        assert status(to_tptp(premise)) == "Unsatisfiable"
        return
    for axiom in logical(folder / case["entailed"]):
        assert status(to_tptp(premise, axiom)) == "Theorem", str(axiom)
    for axiom in logical(folder / case["not_entailed"]):
        assert status(to_tptp(premise, axiom), 0) != "Theorem", str(axiom)


@pytest.mark.parametrize(
    ("premise", "conjecture", "follows"),
    [
        ("age(a, 20)\nAdult ≡ ∃age.xsd:integer[≥ 18]", "Adult(a)", True),
        ("age(a, 17)\nAdult ≡ ∃age.xsd:integer[≥ 18]", "Adult(a)", False),
        ("A ⊑ ∃p.xsd:byte[> 5]", "A ⊑ ∃p.xsd:positiveInteger", True),
        ("A ⊑ ≥3 p.xsd:boolean", "A ⊑ ⊥", True),
        ("A ⊑ ≥2 p.xsd:boolean", "A ⊑ ⊥", False),
        ("A ⊑ ≥2 p.xsd:boolean", "A ⊑ ∃p.{true}", True),
        ("Func(p)\np(a, 1)\np(b, 2)", "a ≠ b", True),
        ("Func(p)\np(a, 1)\np(b, 1.0)", "a ≠ b", False),
        ("⊤ ⊑ {a}\np(a, 1)\np(a, 2)", "A(a)", False),
        ("Key(A, p)\nA(a)\nA(b)\np(a, 1)\np(b, 1.0)", "a = b", True),
        ("A(?x) → B(?x)\n(∃r.A)(a)", "(∃r.B)(a)", False),
        ("A(?x) → B(?x)\nA(a)", "B(a)", True),
        ("(∃r.A)(a)", "r(a, _:x)\nA(_:x)", True),
        ("A(A)\nA ⊑ ≥2 r.(Ä ⊓ 'it\\'s')", "(≥1 r.Ä)(A)", True),
    ],
)
def test_data_keys_rules_and_odd_names(premise, conjecture, follows):
    problem = to_tptp(premise, conjecture)
    assert "Incomplete" not in problem
    assert (status(problem, 10 * follows) == "Theorem") == follows


def test_a_large_cardinality_is_left_out_however_deep_it_stands():
    deep = "A ⊑ ≥2 r.(≥300 s.B)"
    problem = to_tptp([deep, "A ⊑ C"], "A ⊓ B ⊑ C")
    assert problem.startswith("% Incomplete: a cardinality is above 200") and status(problem) == "Theorem"
    with pytest.raises(surnia.InputError, match=r"conjecture .* above 200"):
        to_tptp("A ⊑ C", deep)


def test_what_a_conjecture_lost_in_loading_is_told():
    conjecture = surnia.load(io.StringIO(document("Import(<urn:missing>) SubClassOf(:A :A)")))
    assert re.match("% Incomplete: .*in the conjecture, .*urn:missing", to_tptp([], conjecture))


def test_e_reads_every_construct():
    for construct in constructs.CONSTRUCTS:
        problem = to_tptp(surnia.load(io.StringIO(constructs.documents(construct)["functional"])))
        assert status(problem, 0) in ("Satisfiable", "ResourceOut", "GaveUp"), construct.name


def test_e_agrees_with_the_reasoner_wherever_it_decides():
    decided = Counter()
    for seed in range(16):
        source = generator.Generator("everything" if seed % 2 else "data", seed)
        reasoner = subject.reasoner(source.ontology()[:6])
        source.features -= {"definition", "anonymous"}
        axiom = subject.axiom(source.term("axiom"))
        try:
            follows = reasoner.entails(axiom)
        except surnia.UnknownAnswerError:
            continue
        verdict = status(to_tptp(reasoner.ontology, axiom), 0)
        assert verdict != ("CounterSatisfiable" if follows else "Theorem"), f"{seed}: {axiom}"
        decided[verdict] += 1
    assert decided["Theorem"] > 1 and decided["CounterSatisfiable"] > 3


def test_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.ofn").write_text(document("SubClassOf(:A :B) SubClassOf(:B :C)"))
    (tmp_path / "b.ofn").write_text(document("SubClassOf(:A :C)"))
    (tmp_path / "large.ofn").write_text(document("SubClassOf(:A ObjectMinCardinality(5000 :r))"))
    for question in (["--axiom", "A ⊑ C"], ["--conclusion", "b.ofn"]):
        assert main(["convert", "a.ofn", "-o", "a.tptp", *question]) == 0
        assert status((tmp_path / "a.tptp").read_text()) == "Theorem"
    assert main(["convert", "a.ofn", "--axiom", "A ⊑ C"]) == 2
    assert main(["convert", "a.ofn", "large.ofn", "--format", "tptp"]) == 3
    out, err = capsys.readouterr()
    assert out.startswith("% Incomplete: large.ofn:3: a cardinality is above") and "a cardinality is above" in err
    assert status(out) == "Satisfiable"
