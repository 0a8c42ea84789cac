"""The W3C's RL cases by this engine alone, and its SPARQL tests for the OWL 2 Direct entailment regime."""

import pytest
import rdflib

import surnia
from surnia import model as m
from surnia.formats.loading import load_store
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.entailment.conclusion import open_questions
from surnia.rl.engine import RlEngine
from tests.conformance.owl2 import cases
from tests.support import manifest, shared

_IN_RL = {row["id"] for row in manifest("conformance/owl2/manifest.tsv") if "RL" in row["profiles_in"]}
_REGIME = [row for row in manifest("conformance/sparql-entailment/manifest.tsv") if "OWL-Direct" in row["regimes"]]


@pytest.mark.parametrize("case", [case for case in cases("Approved") if case.name in _IN_RL], ids=str)
def test_rl_case(case):
    folder = shared("conformance/owl2/cases") / case.name
    store = load_store([folder / f"premise.{case.extension}"])
    engine = RlEngine(store, Monitor())
    assert engine.is_consistent().value == ("inconsistency" not in case.types)
    assert engine.clash or not engine.is_consistent().reasons
    for kind, stem in (("positive-entailment", "conclusion"), ("negative-entailment", "nonconclusion")):
        if kind in case.types:
            conclusion = load_store([folder / f"{stem}.{case.extension}"], context=store)
            if len(conclusion.of(m.Assertion)) == len(conclusion.logical_axioms):
                questions = open_questions(store, conclusion.table.terms(conclusion.logical_axioms))
                answers, _, reasons = engine.holds(questions)
                assert all(answers) == (stem == "conclusion")
                assert stem == "conclusion" or not reasons


def _solutions(names, rows):
    """No test has two blank nodes to tell apart."""
    return sorted(
        sorted(
            (str(name), "_" if isinstance(term, rdflib.BNode) else term.n3())
            for name, term in zip(names, row, strict=True)
            if term is not None
        )
        for row in rows
    )


@pytest.mark.parametrize("row", _REGIME, ids=lambda row: row["id"])
def test_entailment_regime(row):
    folder = shared("conformance/sparql-entailment")
    result = surnia.Reasoner(surnia.load(folder / row["data"])).query(
        (folder / row["query"]).read_text(), named_only=True
    )
    with open(folder / row["result"], "rb") as file:
        expected = rdflib.query.Result.parse(file, format="xml")
    assert result.complete, result.reasons
    if expected.type == "ASK":
        assert bool(result) == expected.askAnswer
    else:
        assert _solutions(result.variables, result) == _solutions(expected.vars, expected)
