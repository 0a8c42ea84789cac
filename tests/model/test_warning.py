"""What the command prints as a warning, or as incomplete, is a warning in Python."""

import io
import pickle
import warnings
from contextlib import contextmanager

import pytest
import rdflib

import surnia
from surnia import IncompleteWarning, SurniaWarning, logic
from surnia.cli import main
from tests.support import EX, document

AXIOMS = 'SubClassOf(:A :B) ClassAssertion(:A :a) ObjectPropertyAssertion(:r :a :b) DataPropertyAssertion(:d :a "1")'
LACKING = document(f"Import(<urn:absent>) {AXIOMS}")
CALLS = [
    "surnia.profile(ontology)",
    "ontology.save(path / 'o.ttl')",
    "ontology.to_rdflib()",
    "ontology.extract(['A'])",
    "logic.to_tptp(ontology)",
    "reasoner.classify()",
    "reasoner.classify_object_properties()",
    "reasoner.classify_data_properties()",
    "reasoner.realize()",
    "reasoner.ask('A')",
    "reasoner.instances('A')",
    "reasoner.values('a', 'r')",
    "reasoner.values('a', 'd')",
    "reasoner.same_individuals('a')",
    "reasoner.different_individuals('a')",
    "reasoner.explain()",
    "reasoner.why_not('B SubClassOf A')",
    "reasoner.report(path / 'r.html')",
    "reasoner.query('SELECT * { ?x a :A }')",
    "reasoner.materialize()",
    "reasoner.graph(allow_incomplete=True).query('SELECT * { ?x a :A }')",
    "list(reasoner.graph(allow_incomplete=True).subjects(rdflib.RDF.type, rdflib.URIRef(EX + 'A')))",
]


@contextmanager
def recorded():
    found = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield found
    found += [each for each in caught if issubclass(each.category, SurniaWarning)]


def called(call, text, path):
    with recorded():
        ontology = surnia.load(io.StringIO(text))
    names = {"surnia": surnia, "logic": logic, "rdflib": rdflib, "EX": EX, "path": path, "ontology": ontology}
    with recorded() as found:
        eval(compile(call, "program.py", "eval"), names | {"reasoner": surnia.Reasoner(ontology)})
    return found


@pytest.mark.parametrize("call", CALLS)
def test_only_an_incomplete_result_warns_and_at_the_line_of_the_caller(call, tmp_path):
    (warning,) = called(call, LACKING, tmp_path)
    assert (warning.category, warning.filename) == (IncompleteWarning, "program.py")
    assert "urn:absent" in str(warning.message) and warning.message.reasons
    assert not called(call, document(AXIOMS), tmp_path)


def test_loading_and_adding_warn_of_what_was_lost():
    reasoner = surnia.Reasoner(surnia.Ontology())
    for read in (surnia.load, reasoner.add):
        with recorded() as found:
            read(io.StringIO(LACKING))
        assert [(each.category, each.filename) for each in found] == [(IncompleteWarning, __file__)]
    assert pickle.loads(pickle.dumps(found[0].message)).reasons == found[0].message.reasons


def test_loading_warns_once_of_each_cause():
    with recorded() as found:
        ontology = surnia.load(io.StringIO(f"@prefix : <{EX}> . :a :near :b . :a :far :c ."))
    assert len(ontology.warnings) == 2
    assert [(each.category, each.message.reasons) for each in found] == [(SurniaWarning, ontology.warnings)]


@pytest.mark.parametrize("ask", ["reasoner.query", "reasoner.graph().query"])
def test_a_misspelled_name_in_a_query(ask, tmp_path):
    (warning,) = called(f"{ask}('SELECT * {{ ?x a :Misspelled }}')", document(AXIOMS), tmp_path)
    assert (warning.category, warning.filename) == (SurniaWarning, "program.py")
    assert "Misspelled" in str(warning.message)


def test_a_query_that_rdflib_evaluates_says_what_it_may_miss(tmp_path):
    call = "reasoner.graph().query('SELECT {} {{ ?x :r ?y }}', initBindings={{'x': rdflib.BNode()}})"
    assert [each.category for each in called(call.format("?x"), document(AXIOMS), tmp_path)] == [IncompleteWarning]
    assert not called(call.format("?y"), document(AXIOMS), tmp_path)


@pytest.mark.parametrize(
    "command",
    [
        "classify",
        "convert",
        "convert --format tptp",
        "extract --term A",
        "materialize",
        "profile",
        "report",
        "reason",
        "explain",
        "query --query ASK{?x/**/a/**/:Misspelled}",
    ],
)
def test_the_command_prints_and_does_not_warn_too(command, tmp_path, capsys):
    (tmp_path / "o.ofn").write_text(LACKING)
    name, *options = (word.replace("/**/", " ") for word in command.split())
    with recorded() as found:
        main([name, str(tmp_path / "o.ofn"), *options])
    assert not found and capsys.readouterr().err.count("incomplete:") == 1


def test_an_ask_that_tests_for_absence_is_unknown_where_something_is_missing():
    with recorded():
        reasoner = surnia.Reasoner(surnia.load(io.StringIO(LACKING)))
        query = "ASK { :a a :A FILTER NOT EXISTS { :b a :A } }"
        assert reasoner.query("ASK { :a a :A }")
        assert "unknown" in reasoner.query(query, allow_incomplete=True)._repr_html_()
        for ask in (reasoner.query, reasoner.graph().query):
            with pytest.raises(surnia.UnknownAnswerError):
                bool(ask(query))
