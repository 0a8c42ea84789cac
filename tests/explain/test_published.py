"""The unsatisfiable classes of pizza, envo and Uberon."""

import gzip
import subprocess
from functools import cache

import pytest

import surnia
from surnia import model as m
from tests.explain.checks import check_justification
from tests.support import shared

FILES = {"pizza": "pizza.owl.gz", "envo": "envo.obo.gz"}


@cache
def explained(name):
    """The ontology, its explanation, and a justification for each unsatisfiable class."""
    reasoner = surnia.Reasoner(surnia.load(shared("ontologies") / FILES[name]))
    explanation = reasoner.explain()
    found = {each.axiom.sub_class: each.justifications[0] for each in explanation.findings}
    for cls in (cls for each in explanation.findings for cls in each.derived):
        found[cls] = reasoner.explain(m.SubClassOf(cls, m.NOTHING)).justifications[0]
    return reasoner.ontology, explanation, found


def unsatisfiable(taxonomy):
    return {row.split("\t")[0] for row in taxonomy.splitlines() if row.endswith(f"\tequivalentTo\t{m.NOTHING.iri}")}


def by_hermit(ontologies, folder):
    """The taxonomy of each set of axioms."""
    for number, axioms in enumerate(ontologies):
        surnia.Ontology(axioms).save(folder / f"{number}.ofn")
    subprocess.run([shared("peers/peer"), "batch", "hermit", folder], check=True, capture_output=True)
    return [(folder / f"{number}.taxonomy.tsv").read_text() for number in range(len(ontologies))]


@pytest.mark.parametrize(("name", "roots"), [("pizza", 2), ("envo", 1)])
def test_both_unsatisfiable_classes_are_explained(name, roots):
    ontology, explanation, found = explained(name)
    with gzip.open(shared(f"ontologies/expected/{name}.taxonomy.tsv.gz"), "rt") as file:
        assert {cls.iri for cls in found} == unsatisfiable(file.read())
    assert (len(found), len(explanation.findings), len(explanation.repair)) == (2, roots, roots)
    assert explanation.complete and explanation.repair.smallest
    for cls, justification in found.items():
        check_justification(ontology, m.SubClassOf(cls, m.NOTHING), justification)


@pytest.mark.peers
def test_hermit_confirms_each_justification_and_that_no_axiom_is_spare(tmp_path):
    cases = [
        (cls, set(justification) - {spared}, spared is None)
        for name in FILES
        for cls, justification in explained(name)[2].items()
        for spared in (None, *justification)
    ]
    for (cls, _, whole), taxonomy in zip(cases, by_hermit([axioms for _, axioms, _ in cases], tmp_path), strict=True):
        assert taxonomy.startswith("class\t") and (cls.iri in unsatisfiable(taxonomy)) == whole


@pytest.mark.peers
def test_peers_confirm_the_unsatisfiable_classes_of_uberon(tmp_path):
    """No complete peer finishes it. Given the roots, ELK finds nearly all; HermiT proves those and the rest."""
    ontology = surnia.load(shared("ontologies/uberon-2016.obo.gz"))
    reasoner = surnia.Reasoner(ontology, timeout=1800)
    findings, ours = list(reasoner.explain().findings), {cls.iri for cls in reasoner.classify().unsatisfiable}
    surnia.Ontology([*ontology, *(each.axiom for each in findings)]).save(path := tmp_path / "with-roots.ofn")
    done = subprocess.run([shared("peers/peer"), "classify", "elk", path], check=True, capture_output=True, text=True)
    assert unsatisfiable(done.stdout) <= ours
    for iri in ours - unsatisfiable(done.stdout):
        findings += reasoner.explain(m.SubClassOf(m.Class(iri), m.NOTHING)).findings
    (folder := tmp_path / "justifications").mkdir()
    justifications = [set(finding.justifications[0]) for finding in findings]
    assert all(each <= ontology.axioms for each in justifications)
    for finding, taxonomy in zip(findings, by_hermit(justifications, folder), strict=True):
        assert finding.axiom.sub_class.iri in unsatisfiable(taxonomy)
