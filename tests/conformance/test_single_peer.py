"""The real ontologies that only Konclude finishes. Where we say more, HermiT decides on a justification."""

import functools
import gzip
import subprocess

import pytest

import surnia
from surnia import model as m
from surnia.cli import main
from tests.support import manifest, shared

SINGLE = [row for row in manifest("ontologies/manifest.tsv") if row["status"] == "single"]


def expected(name, table):
    return gzip.decompress(shared(f"ontologies/expected/{name}.{table}.tsv.gz").read_bytes())


@pytest.mark.parametrize("row", SINGLE, ids=[row["name"] for row in SINGLE])
def test_taxonomy(row, tmp_path):
    output = tmp_path / "out.tsv"
    main(["classify", str(shared("ontologies") / row["file"]), "-o", str(output), "--timeout", "120", "--quiet"])
    assert output.read_bytes() == expected(row["name"], "taxonomy")


@functools.cache
def family():
    """The reasoner, and the types as pairs: ours, and Konclude's with their superclasses."""
    reasoner = surnia.Reasoner(surnia.load(shared("ontologies/roberts-family.owx.gz")))
    taxonomy, types = reasoner.classify(), reasoner.realize()
    ours = {(each, cls) for each in reasoner.ontology.individuals for cls in types.types(each)}
    theirs = set()
    for row in expected("roberts-family", "types").decode().splitlines()[1:]:
        individual, direct = m.NamedIndividual(row.split("\t")[0]), m.Class(row.split("\t")[1])
        theirs |= {(individual, cls) for cls in {direct, *taxonomy.equivalents(direct), *taxonomy.ancestors(direct)}}
    return reasoner, ours, theirs


def test_the_family_has_all_of_koncludes_types_and_59_more():
    _, ours, theirs = family()
    assert theirs <= ours
    assert [cls.iri.partition("#")[2] for _, cls in ours - theirs] == ["PersonWithManySibling"] * 59


@pytest.mark.peers
def test_hermit_proves_each_type_that_konclude_lacks(tmp_path):
    reasoner, ours, theirs = family()
    for number, (individual, cls) in enumerate(ours - theirs):
        axioms = set(reasoner.explain(m.ClassAssertion(cls, individual)).justifications[0])
        assert axioms <= reasoner.ontology.axioms
        denial = m.ClassAssertion(m.ObjectComplementOf(cls), individual)
        surnia.Ontology([*axioms, denial]).save(tmp_path / f"{number}.ofn")
    subprocess.run([shared("peers/peer"), "batch", "hermit", tmp_path], check=True, capture_output=True)
    assert [path.read_text().strip() for path in tmp_path.glob("*.taxonomy.tsv")] == ["inconsistent"] * 59
