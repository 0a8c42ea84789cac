"""Each command says what its Python call does: the same result, the same reasons, and the status that follows."""

import json
import re
import warnings
from functools import cached_property
from itertools import product
from pathlib import Path

import pytest

import surnia as api
from surnia import logic
from surnia import model as m
from surnia.cli.parser import COMMANDS
from surnia.results.answers import SETS
from tests.support import EX, ROOT

BASE = """
SubClassOf(:Cat :Animal) SubClassOf(:Kitten :Cat) EquivalentClasses(:Cat :Feline) SubObjectPropertyOf(:hunts :eats)
ObjectPropertyDomain(:eats :Eater) SubDataPropertyOf(:age :measure) AnnotationAssertion(rdfs:label :Animal "an animal")
ClassAssertion(:Kitten :tom) ObjectPropertyAssertion(:hunts :tom :jerry) DisjointClasses(:Cat :Mouse)
"""
HUNTER = "SubClassOf(:Cat ObjectSomeValuesFrom(:hunts :Mouse))"
# The axioms beside those, and the engine that is forced.
INPUTS = {
    "EL": (f"{HUNTER} EquivalentClasses(:Mouser ObjectSomeValuesFrom(:eats :Mouse))", "auto"),
    "QL": (f"{HUNTER} InverseObjectProperties(:eats :feeds) ObjectPropertyRange(:eats :Animal)", "auto"),
    "RL": ("SubClassOf(:Cat ObjectAllValuesFrom(:hunts :Mouse)) FunctionalObjectProperty(:hunts)", "auto"),
    "DL": (f"{HUNTER} SubClassOf(:Animal ObjectUnionOf(:Cat ObjectMinCardinality(2 :eats)))", "auto"),
    "unsatisfiable": ("SubClassOf(:Chimera ObjectIntersectionOf(:Kitten :Mouse))", "auto"),
    "missing import": (HUNTER, "auto"),
    "set aside": ("SubClassOf(:Animal ObjectUnionOf(:Cat :Mouse))", "el"),
    "inconsistent": ("ClassAssertion(:Mouse :tom)", "auto"),
    "inconsistent and incomplete": ("ClassAssertion(:Mouse :tom)", "auto"),
}
# Each in Manchester syntax, DL notation and functional syntax.
EXPRESSIONS = [
    ("'an animal'", "Animal", f"<{EX}Animal>"),
    ("eats some Mouse", "∃eats.Mouse", "ObjectSomeValuesFrom(:eats :Mouse)"),
    ("Cat and not Animal", "Cat ⊓ ¬Animal", "ObjectIntersectionOf(:Cat ObjectComplementOf(:Animal))"),
]
AXIOMS = [
    ("Kitten SubClassOf 'an animal'", "Kitten ⊑ Animal", "SubClassOf(:Kitten :Animal)"),
    ("Mouse SubClassOf eats some Cat", "Mouse ⊑ ∃eats.Cat", "SubClassOf(:Mouse ObjectSomeValuesFrom(:eats :Cat))"),
    ("tom Type Eater", "Eater(tom)", "ClassAssertion(:Eater :tom)"),
]
QUERIES = ["SELECT ?x ?y { ?x :eats ?y }", "SELECT ?x { ?x :eats [ a :Mouse ] }", "ASK { :jerry a :Cat }"]
WITHOUT_A_CALL = {"reason", "relax", "reduce", "bootstrap", "serve", "shell", "completion"}
FOR_RELEASES = {"normal-form", "ecl"}  # compared in tests/snomed, as they take SNOMED CT alone
COMPARISONS = {}


def compares(function):
    COMPARISONS[function.__name__] = function


class Pair:
    """The command and the Python interface, on one file."""

    def __init__(self, surnia, file, engine):
        self._surnia, self._file, self.engine = surnia, file, engine
        self.ontology = api.load(file)

    @cached_property
    def reasoner(self):
        """It lives through all the questions, while each command starts afresh."""
        return api.Reasoner(self.ontology, engine=self.engine)

    def run(self, command, *words):
        """The exit status, and the JSON."""
        status, out, err = self._surnia(command, self._file, "--engine", self.engine, "--json", *words)
        assert status in (0, 1, 3), err
        return status, json.loads(out) if out else None

    def text(self, command, *words):
        return self._surnia(command, self._file, "--engine", self.engine, *words).out

    def result(self, call, *words):
        """The Python result and the command's JSON, which has its provenance; nothing if both refuse alike."""
        status, content = self.run(*words)
        try:
            result = call(self.reasoner)
        except api.InconsistentOntologyError:
            assert status == 1 and (content.get("consistent") is False or content["status"] == 1)
            return
        except api.UnknownAnswerError as error:
            assert status == 3 and content["reasons"][0]["cause"] == str(error)
            return
        assert (content["complete"], content["reasons"]) == (result.complete, [x.as_json() for x in result.reasons])
        assert content.get("engine", result.engine) == result.engine
        assert content.get("engine_reason", result.engine_reason) == result.engine_reason
        assert status == (0 if result.complete else 3)
        yield result, content

    def same_file(self, save, extension, *words, status=None):
        """The command's status is 3 where Python warns."""
        found, _ = self.run(*words, "-o", f"command.{extension}")
        with warnings.catch_warnings(record=True, action="always") as caught:
            save(f"python.{extension}")
        assert Path(f"command.{extension}").read_text() == Path(f"python.{extension}").read_text()
        assert found == (status or (3 if any(each.category is api.IncompleteWarning for each in caught) else 0))


def iris(entities):
    return sorted(each.iri for each in entities)


def verdict(call):
    try:
        return call()
    except api.UnknownAnswerError:
        return None


def entries(taxonomy, ontology):
    """As in the canonical table, an unsatisfiable entity has the bottom as its one equivalent, and no parents."""
    return [
        {"iri": each.iri, "label": ontology.label(each)}
        | (
            {"parents": [], "equivalents": [m.NOTHING.iri]}
            if each in taxonomy.unsatisfiable
            else {"parents": iris(taxonomy.parents(each)), "equivalents": iris(taxonomy.equivalents(each))}
        )
        for each in sorted(taxonomy, key=lambda each: each.iri)
    ]


@compares
def classify(pair):
    for taxonomy, content in pair.result(api.Reasoner.classify, "classify"):
        assert content["classes"] == entries(taxonomy, pair.ontology)
        assert content["unsatisfiable"] == iris(taxonomy.unsatisfiable)
    for taxonomy, content in pair.result(api.Reasoner.classify_object_properties, "classify", "--properties"):
        assert content["object_properties"] == entries(taxonomy, pair.ontology)
        assert content["data_properties"] == entries(pair.reasoner.classify_data_properties(), pair.ontology)


@compares
def realize(pair):
    for found, content in pair.result(api.Reasoner.realize, "realize"):
        expected = {each.iri: iris(found.types(each, direct=True)) for each in found}
        assert {each["iri"]: each["types"] for each in content["individuals"]} == expected


@compares
def tabulate(pair):
    def files(folder):
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}

    for tables, _ in pair.result(api.Reasoner.tabulate, "tabulate", "-o", "command.csv"):
        tables.save("python.csv")
        assert files("command.csv") == files("python.csv") != {}


@compares
def check(pair):
    status, content = pair.run("check")
    consistent = verdict(pair.reasoner.is_consistent)
    assert consistent == (content["consistent"] if content["complete"] else None)
    unsatisfiable = [] if consistent is False else iris(pair.reasoner.classify().unsatisfiable)
    assert content.get("unsatisfiable", []) == unsatisfiable
    assert status == (1 if unsatisfiable else {True: 0, False: 1, None: 3}[consistent])
    if status == 1:
        assert content["explanation"] == pair.reasoner.explain().as_json(brief=True)["findings"][0]


@compares
def ask(pair):
    for notations in EXPRESSIONS:
        for text, other in zip(notations, notations[1:] + notations[:1], strict=True):
            for answer, content in pair.result(lambda r, other=other: r.ask(other), "ask", "--expression", text):
                assert {name: content[name] for name in SETS} == {name: iris(getattr(answer, name)) for name in SETS}
                assert content["satisfiable"] == answer.satisfiable
                assert content["instances"] == iris(pair.reasoner.instances(text))


@compares
def entails(pair):
    consistent = verdict(pair.reasoner.is_consistent) is not False
    questions = [(["--axiom", text], text) for notations in AXIOMS for text in notations]
    for number, header in enumerate(["", "Import(<urn:absent>)"]):
        Path(file := f"{number}.ofn").write_text(f"Prefix(:=<{EX}>) Ontology({header} {AXIOMS[0][2]} {AXIOMS[2][2]})")
        questions.append((["--conclusion", file], api.load(file)))
    for words, conclusion in questions:
        status, content = pair.run("entails", *words)
        entailed = verdict(lambda conclusion=conclusion: pair.reasoner.entails(conclusion))
        assert entailed == (content["entailed"] if content["complete"] else None), words
        assert status == {True: 0 if consistent else 1, False: 1, None: 3}[entailed]


@compares
def explain(pair):
    for text, notation in zip([None, *sum(AXIOMS, ())], ["manchester", "dl"] * 5, strict=True):
        words = ["explain", "--max", "2", "--notation", notation, *(["--axiom", text] if text else [])]
        status, content = pair.run(*words)
        result, expected = pair.reasoner.explain(text, max=2), 0
        if text and not result.findings:
            result, expected = pair.reasoner.why_not(text), 1
        elif not result.consistent:
            expected = None
        assert content == {"engine": result.engine, "engine_reason": result.engine_reason} | json.loads(
            json.dumps(result.as_json(notation=notation))
        )
        assert status == (1 if expected is None else expected if result.complete else 3)
        assert pair.text(*words) == result.to_text(notation=notation).rstrip("\n") + "\n"


@compares
def profile(pair):
    status, content = pair.run("profile", "--engine", "auto")
    report = api.profile(pair.ontology)
    assert {name for name, holds in content["profiles"].items() if holds} == report.profiles
    assert (content["logic"], content["axiom_counts"]) == (report.logic, report.axiom_counts)
    assert {kind: tuple(each.values()) for kind, each in content["engines"].items()} == report.engines
    assert {kind: tuple(steps) for kind, steps in content["plans"].items()} == report.steps
    assert (status, content["reasons"]) == (0 if report.complete else 3, [x.as_json() for x in report.reasons])
    for name in content["profiles"]:
        listed = [(each["cause"], each["count"]) for each in content["violations"] if name in each["profiles"]]
        assert sorted(listed) == sorted((group.cause, group.count) for group in report.violations(name))


@compares
def extract(pair):
    for method, term in product(("BOT", "TOP", "STAR"), ("'an animal'", ":Kitten")):

        def save(path, terms=(term, "Cat"), method=method):
            pair.ontology.extract(terms, method).save(path)

        pair.same_file(save, "ofn", "extract", "--method", method, "--term", term, "--term", "Cat")


@compares
def convert(pair):
    for extension in ("ofn", "owx", "omn", "owl", "ttl", "nt", "obo"):
        pair.same_file(pair.ontology.save, extension, "convert")
    for text in (None, *AXIOMS[1]):

        def save(path, text=text):
            Path(path).write_text(logic.to_tptp(pair.ontology, text))

        pair.same_file(save, "tptp", "convert", *(["--axiom", text] if text else []))


@compares
def query(pair):
    for text, named_only in [*product(QUERIES, [False]), (QUERIES[1], True)]:
        words = ["query", "--query", text, *(["--named-only"] if named_only else [])]
        for result, content in pair.result(lambda r, t=text, n=named_only: r.query(t, named_only=n), *words):
            if "boolean" in content:
                assert verdict(result.__bool__) == (content["boolean"] or (False if result.complete else None))
            else:
                rows = [[row[name]["value"] for name in result.variables] for row in content["results"]["bindings"]]
                assert sorted(rows) == sorted(list(map(str, row)) for row in result)


@compares
def materialize(pair):
    def triples(path):
        return sorted(re.sub(r"_:\w+", "_:", Path(path).read_text()).splitlines())

    pair.engine = "auto"  # no other but rl can
    for only in (False, True):
        words = ["materialize", "-o", "command.nt", *(["--inferred-only"] if only else [])]
        for result, _ in pair.result(lambda r, only=only: r.materialize(inferred_only=only), *words):
            result.save("python.nt")
            assert triples("command.nt") == triples("python.nt") != []


@compares
def report(pair):
    inconsistent = verdict(pair.reasoner.is_consistent) is False
    pair.same_file(pair.reasoner.report, "html", "report", status=1 if inconsistent else None)


def test_every_command_is_compared_or_has_no_call():
    assert sorted([*COMPARISONS, *WITHOUT_A_CALL, *FOR_RELEASES]) == sorted(COMMANDS)
    assert not any(hasattr(owner, name) for owner in (api.Reasoner, api.Ontology) for name in WITHOUT_A_CALL)
    assert WITHOUT_A_CALL.isdisjoint(api.__all__)


@pytest.mark.parametrize("kind", INPUTS)
@pytest.mark.parametrize("command", COMPARISONS)
def test_the_command_and_the_call_agree(surnia, write, command, kind):
    axioms, engine = INPUTS[kind]
    imports = "Import(<urn:absent>)" if kind in ("missing import", "inconsistent and incomplete") else ""
    pair = Pair(surnia, write("in.ofn", axioms, base=imports + BASE), engine)
    if kind in ("EL", "QL", "RL", "DL"):
        assert api.profile(pair.ontology).profiles_ignoring_undeclared == {kind, "DL"}
    COMPARISONS[command](pair)


@pytest.mark.parametrize(("command", "kind"), [("realize", "DL"), ("ask", "EL"), ("entails", "DL"), ("explain", "EL")])
def test_they_agree_where_the_facts_are_rows(surnia, write, command, kind):
    Path("hunts.csv").write_text("hunter,prey\ntom,jerry\n")
    target = "target :{hunter} a :Kitten ; :hunts :{prey} .\nsource SELECT * FROM hunts"
    Path("m.obda").write_text(
        f"[PrefixDeclaration]\n: {EX}\n[MappingDeclaration] @collection [[\nmappingId m\n{target}\n]]"
    )
    terminology = re.sub(r"(Class|ObjectProperty)Assertion\(.*?\)", "", BASE)
    data = ["--mapping=m.obda", "--table=hunts=hunts.csv"]
    pair = Pair(lambda *words: surnia(*words, *data), write("in.ofn", INPUTS[kind][0], base=terminology), "auto")
    pair.reasoner = api.Reasoner(pair.ontology, mapping="m.obda", tables={"hunts": "hunts.csv"})
    COMPARISONS[command](pair)


def test_they_agree_over_tables(surnia):
    folder = ROOT / "datasets" / "clinic"
    tables = {name: folder / f"{name}.csv" for name in ("patients", "diagnoses")}
    reasoner = api.Reasoner(
        api.load(file := folder.parent / "clinical.ofn"), mapping=folder / "clinic.obda", tables=tables
    )
    data = [str(file), f"--mapping={folder}/clinic.obda", *(f"--table={each}" for each in tables.values())]
    assert surnia("check", *data)[:2] == ({True: 0, None: 3}[verdict(reasoner.is_consistent)], "consistent\n")
    calls = {
        "tsv": (reasoner.query((folder / "heart.rq").read_text()), ["query", f"--query={folder}/heart.rq"]),
        "nt": (reasoner.materialize(inferred_only=True), ["materialize", "--inferred-only"]),
    }
    for extension, (result, words) in calls.items():
        result.save(path := Path(f"python.{extension}"))
        status, out, _ = surnia(*words, *data)
        assert sorted(out.splitlines()) == sorted(path.read_text().splitlines()) and out.count("\n") > 1
        assert status == (0 if result.complete else 3)
