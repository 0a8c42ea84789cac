import json
import random
import re
import time
from pathlib import Path

import pytest

from surnia import load
from surnia.cli.commands import ask
from surnia.cli.shell import limits
from surnia.cli.shell.consequences import Snapshot
from surnia.cli.shell.grammar import RELATIVES, VERBS
from surnia.errors import LimitError
from surnia.reasoning.tasks import Tasks
from tests.release.cases import tangle
from tests.support import EX, ROOT

FOLLOWS = "Pericarditis SubClassOf 'heart disease'"
PART = "Pericardium SubClassOf partOf some Heart"
QUERY = "SELECT ?x { ?x a :HeartDisease }"
DATA = ROOT / "datasets"


def answers(outcome):
    return [json.loads(line) for line in outcome.out.splitlines()]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("ask site some Heart", ["--expression", "site some Heart"]),
        ("ask --json ∃site.Heart", ["--json", "--expression", "∃site.Heart"]),
        (f"entails {FOLLOWS}", ["--axiom", FOLLOWS]),
        ("entails Heart SubClassOf Disease --trace", ["--trace", "--axiom", "Heart SubClassOf Disease"]),
        ("entails --conclusion clinic.ofn", ["--conclusion", "clinic.ofn"]),
        (f"explain --max=2 {FOLLOWS} --notation dl", ["--max", "2", "--notation", "dl", "--axiom", FOLLOWS]),
        ("explain Heart SubClassOf Disease", ["--axiom", "Heart SubClassOf Disease"]),
        (f"query {QUERY}", ["--query", QUERY]),
        ("classify --root 'heart disease'", ["--root", "heart disease"]),
        *((name, []) for name in ("explain", "check", "classify", "realize", "profile", "convert")),
    ],
)
def test_a_line_gives_what_its_command_does(shell, surnia, line, words):
    expected = surnia(line.split()[0], "clinic.ofn", *words)
    assert shell(line) == expected and expected.status < 2 and expected.out


@pytest.mark.parametrize(
    "expression", ["Disease", "Pericarditis", "owl:Thing", "site some Heart", "Heart and not Heart"]
)
def test_each_set_is_that_of_ask(shell, expression):
    whole, *parts = answers(
        shell(*(f"{verb} {expression}" for verb in ("ask", *RELATIVES)), on=["clinic.ofn", "--json"])
    )
    assert [part[verb] for verb, part in zip(RELATIVES, parts, strict=True)] == [whole[verb] for verb in RELATIVES]


def test_an_edit_shows_what_it_changed(shell):
    status, out, err = shell(f"remove {PART}", f"entails {FOLLOWS}", "undo --no-check", f"entails {FOLLOWS}")
    assert (status, err) == (1, "")
    assert out.splitlines() == [
        "removed 1 axiom",
        *("direct links gained (2)", "  Pericarditis SubClassOf Disease", "  Pericarditis SubClassOf Illness"),
        *("direct links lost (1)", "  Pericarditis SubClassOf 'heart disease'"),
        *("not entailed", f"undone: remove {PART}", "entailed"),
    ]


def test_faults_come_and_go(shell):
    lines = ["add 'heart disease' SubClassOf Nothing", "remove case1 Type Pericarditis", "undo", "undo"]
    lines += ["add Class: <urn:A>", "add <urn:A> SubClassOf Nothing", "undo", "add <urn:A> EquivalentTo Heart"]
    outcome = shell(*lines, on=["clinic.ofn", "--json"])
    found = answers(outcome)
    assert [each["consistent"] for each in found[:4]] == [False, True, False, True] and outcome.status == 1
    assert found[1]["unsatisfiable"] == [EX + "HeartDisease", EX + "Pericarditis"]
    assert found[4]["new_entities"] == found[5]["unsatisfiable"] == found[6]["satisfiable"] == ["urn:A"]
    assert found[5]["lost"] == [] and [each[:17] for each in found[7]["gained"]] == ["EquivalentClasses"]
    text = shell(*lines).out
    assert "now inconsistent\n" in text and "consistent again\nnow unsatisfiable (2)\n  'heart disease'\n" in text


@pytest.mark.parametrize("seed", range(6))
def test_after_any_edits_it_answers_as_a_new_load_does(shell, surnia, write, seed):
    source, history = random.Random(seed), []
    pool = [line for line in tangle(seed).splitlines() if "Annotation" not in line]
    pool += ["SubClassOf(:C1 ObjectUnionOf(:C2 :C3))", "DisjointClasses(:C2 :C4)", "ClassAssertion(:C1 :a)"]
    stated, lines, states = frozenset(source.sample(pool, len(pool) // 2)), [], []
    write("start.ofn", "\n".join(sorted(stated)), base="")
    for _ in range(14):
        if history and source.random() < 0.3:
            stated, line = history.pop(), "undo"
        else:
            history.append(stated)
            axiom = source.choice(pool)
            line = ("remove " if axiom in stated else "add ") + re.sub(r":(\w+)", rf"<{EX}\1>", axiom)
            stated ^= {axiom}
        lines += [line + source.choice(["", " --no-check"]), f"classify -o {len(states)}.tsv"]
        states.append(stated)
    assert shell(*lines, "save end.ofn", on=["start.ofn"]).status < 2
    for number, each in enumerate(states):
        expected = surnia("classify", write("fresh.ofn", "\n".join(each), base="")).out
        assert Path(f"{number}.tsv").read_text() == expected, lines[: 2 * number + 1]
    assert surnia("classify", "end.ofn").out == expected


def test_the_listed_axioms_can_be_removed_as_they_are(shell):
    count, *listed = shell("axioms 'heart disease'").out.splitlines()
    assert count == "2 axioms" and all("# clinic.ofn:" in line for line in listed)
    assert "has no entity" in shell(*(f"remove {line}" for line in listed), "axioms HeartDisease").err


def test_a_file_of_axioms_is_one_edit(shell, write):
    write("my edits.ofn", "SubClassOf(:Heart :Organ) SubClassOf(:Organ :Part)", base="")
    ask = f"entails Heart SubClassOf <{EX}Part>"
    lines = [
        "add --file 'my edits.ofn' --no-check",
        ask,
        'remove --no-check --file="my edits.ofn"',
        ask,
        "undo --no-check",
        ask,
    ]
    out = shell(*lines).out.splitlines()
    assert (out[0], out[2], out[1::2]) == (
        "added 2 axioms",
        "removed 2 axioms",
        ["entailed", "not entailed", "entailed"],
    )


def test_saving(shell):
    outcome = shell("add Heart SubClassOf Disease --no-check", "save my copy.ttl")
    assert outcome == (0, "added 1 axiom\n", "saved my copy.ttl\n")
    assert "Heart SubClassOf Disease" in load("my copy.ttl") and PART in load("my copy.ttl")
    assert "Heart SubClassOf Disease" not in load("clinic.ofn")


def test_leaving_with_unsaved_edits_says_so(shell):
    assert shell(f"remove {PART}", "quit", "nonsense").err == "warning: the edits were not saved\n"
    assert shell(f"remove {PART}", "undo").err == ""


@pytest.fixture
def importing(write):
    Path("base.ofn").write_text(f"Ontology(<urn:base> SubClassOf(<{EX}B> <{EX}C>))")
    Path("catalog-v001.xml").write_text(
        '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><uri name="urn:base" uri="base.ofn"/></catalog>'
    )
    return [write("top.ofn", "Import(<urn:base>) Import(<urn:absent>) SubClassOf(:A :B)", base="")]


def test_imports_stay_imports(shell, importing):
    assert shell("add C SubClassOf A --no-check", "save top.ofn", on=importing).status == 0
    text = Path("top.ofn").read_text()
    assert "Import(<urn:base>)" in text and "Import(<urn:absent>)" in text
    assert "SubClassOf(:C :A)" in text and "SubClassOf(:B :C)" not in text


def test_a_removal_from_an_import_is_not_silently_lost(shell, importing):
    status, _, err = shell("remove B SubClassOf C", "save out.ofn", on=importing)
    assert status == 2 and "convert -o" in err and "not saved" in err and not Path("out.ofn").exists()


def test_a_file_that_was_read_in_part_is_not_replaced(shell, write):
    Path("odd.ttl").write_text(
        text := "@prefix owl: <http://www.w3.org/2002/07/owl#> . <urn:A> owl:equivalentClass [ a owl:Restriction ] ."
    )
    status, _, err = shell("save odd.ttl", on=["odd.ttl"])
    assert status == 2 and "would be lost" in err and Path("odd.ttl").read_text() == text
    assert shell("save other.ttl", on=["odd.ttl"]).status == 3


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("chek", "did you mean check?"),
        ("ask", "ask needs its expression"),
        ("check Heart", "check takes no text"),
        ("ask Hart", "did you mean Heart?"),
        ("ask Heart --jsn", "did you mean --json?"),
        ("ask Heart --timeout", "expected one argument"),
        ("ask Heart --engine dl", "holds for the whole session"),
        ("add New SubClassOf Heart", "a new entity needs"),
        ("add --file absent.ofn", "absent.ofn"),
        ("add --file -", "standard input"),
        ("query -", "standard input"),
        ("remove Heart SubClassOf Disease", "does not state"),
        ("undo", "no edit to undo"),
        ("save out.xyz", "cannot tell the format"),
        ("help nothing", "there is no command"),
    ],
)
def test_a_script_goes_on_after_an_error(shell, line, message):
    status, out, err = shell("# a comment", "", line, f"entails {FOLLOWS}")
    assert (status, out) == (2, "entailed\n") and err.startswith("error: line 3: ") and message in err


def test_nothing_is_saved_after_a_failed_edit(shell):
    assert "line 1 failed" in shell("remove Heart SubClassOf Disease", "save out.ofn").err
    assert not Path("out.ofn").exists()
    assert shell("ask Hart", "save out.ofn").status == 2 and Path("out.ofn").exists()


@pytest.mark.parametrize("words", [["-"], ["clinic.ofn", "-o", "out.txt"], ["absent.ofn"]])
def test_bad_arguments(shell, words):
    assert shell("check", on=words)[:2] == (2, "")


def test_a_script_as_editors_save_it(shell):
    assert shell(b"\xef\xbb\xbf  Entails Pericarditis \\\r\n\tSubClassOf Disease \r\n\r\nEXIT\r\nask") == (
        0,
        "entailed\n",
        "",
    )
    assert shell() == (0, "", "")
    assert shell("check".encode("utf-16")).out == "consistent\n"
    latin = 'add Heart rdfs:label "cœur"\nchildren Thing'.encode("windows-1252")
    assert shell(latin)[:2] == (2, "") and "--encoding" in shell(latin).err
    assert "  cœur\n" in shell(latin, on=["clinic.ofn", "--encoding", "windows-1252"]).out


def test_every_verb_has_help(shell):
    listed = shell("help").out
    for verb in VERBS:
        assert f"\n{verb} " in f"\n{listed}" and shell(f"help {verb}").out.startswith(verb)
    assert shell("explain --help").out == shell("help explain").out


def test_labels_stay_text(shell):
    label = "\x1b[31m [bold] --json\u202e"
    lines = [
        f'add Heart rdfs:label "{label}"',
        "add Heart SubClassOf Pericardium",
        "children Pericardium",
        "axioms Heart",
    ]
    _, out, err = shell(*lines, "undo", "undo", label)
    assert "  \\u001B[31m [bold] --json\\u202E\n" in out and not {"\x1b", "\u202e"} & set(out + err)


def test_an_edit_stands_when_time_runs_out(shell, monkeypatch):
    def endless(tasks):
        raise LimitError("no time")

    monkeypatch.setattr(Snapshot, "of", endless)
    status, out, err = shell(f"remove {PART}", f"entails {FOLLOWS}")
    assert (status, out) == (3, "not entailed\n") and err.startswith("removed 1 axiom; what that changes is not known")


@pytest.mark.parametrize("fault", ["polls", "does not poll", "crashes"])
def test_engines_are_kept_unless_they_were_stopped_by_force(shell, monkeypatch, fault):
    def placement(tasks, expression):
        seen.append(tasks.revisions)
        assert fault != "crashes" or len(seen) > 1
        while len(seen) == 1:
            tasks.monitor() if fault == "polls" else time.sleep(0.001)
        return place(tasks, expression)

    seen, place = [], Tasks.placement
    monkeypatch.setattr(Tasks, "placement", placement)
    monkeypatch.setattr(ask, "_lines", lambda _: ["done"])
    monkeypatch.setattr(limits, "_GRACE", 0.2)
    status, out, _ = shell(f"remove {PART} --no-check", "ask Heart --timeout 0.3", "ask Heart", f"entails {FOLLOWS}")
    assert (status, out) == (70 if fault == "crashes" else 3, "removed 1 axiom\ndone\nnot entailed\n")
    assert (seen[0] is seen[1]) == (fault == "polls")


def test_a_memory_limit_does_not_stop_saving(shell):
    status, _, err = shell(f"remove {PART}", "save out.ofn", on=["clinic.ofn", "--max-memory", "1M"])
    assert status == 3 and "memory limit" in err and PART not in load("out.ofn")


def test_tables_are_queried_through_the_edited_ontology(shell):
    tables = [f"--table={DATA}/clinic/{name}.csv" for name in ("patients", "diagnoses")]
    query, on = (
        f"query {DATA}/clinic/heart.rq",
        [str(DATA / "clinical.ofn"), f"--mapping={DATA}/clinic/clinic.obda", *tables],
    )
    edit = "add disease SubClassOf 'heart disease'"
    outcome = shell(f"{query} -o 0.tsv", edit, f"{query} -o 1.tsv", "undo", f"{query} -o 2.tsv", "check", on=on)
    first, more, again = (set(Path(f"{number}.tsv").read_text().splitlines()) for number in range(3))
    assert len(first) > 1 and first == again < more and outcome.out.endswith("\nconsistent\n")
    for verb, expected in {"entails": "entailed", "explain": "diagnoses.csv with"}.items():
        status, out, _ = shell(f"{verb} patient:7 Type CardiacPatient", on=on)
        assert status == 0 and expected in out
    assert "  patient:7\n" in shell("instances CardiacPatient", on=on).out


def test_the_session_of_the_manual(shell):
    lines = (ROOT / "docs" / "shell.md").read_text().split("```")[1].splitlines()[2:]
    typed = [line.partition("> ")[2] for line in lines if line.startswith("surnia")]
    assert shell(*typed, on=[str(DATA / "clinical.ofn")]).out.splitlines() == [x for x in lines if x[:6] != "surnia"]
