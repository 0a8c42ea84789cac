"""Modules equal ROBOT's, with their annotations and declarations."""

import random
import subprocess

import pytest

import surnia
from benchmarks import robot
from benchmarks.extraction import TERMS, same_axioms
from tests.support import shared

pytestmark = pytest.mark.peers


def compare(file, ontology, cases, folder):
    """One Java process does all the cases: merging the whole into the last module gives the whole again."""
    words = []
    for number, (method, terms) in enumerate(cases):
        words += ["merge", "-i", file, "extract", "-m", method, *(word for term in terms for word in ("-t", term))]
        words += ["-o", folder / f"robot-{number}.ofn"]
    subprocess.run(robot.command(*words), check=True, capture_output=True)
    for number, (method, terms) in enumerate(cases):
        ontology.extract(terms, method).save(ours := folder / f"{method}-{number}.ofn")
        assert same_axioms(ours, folder / f"robot-{number}.ofn") >= len(terms)


def test_sio(tmp_path):
    ontology, chance = surnia.load(file := shared("ontologies/sio.owl.gz")), random.Random(1)
    classes = sorted(each.iri for each in ontology.classes)
    properties = sorted(each.iri for each in ontology.object_properties | ontology.data_properties)
    seeds = [chance.sample(classes, a) + chance.sample(properties, b) for a, b in ((1, 0), (0, 2), (8, 2), (150, 20))]
    compare(file, ontology, [(method, terms) for terms in seeds for method in ("BOT", "TOP", "STAR")], tmp_path)


def test_go(tmp_path):
    ontology = surnia.load(file := shared("ontologies/go-2013.obo.gz"))
    many = random.Random(1).sample(sorted(each.iri for each in ontology.classes), 200)
    compare(file, ontology, [("STAR", many), ("BOT", many), ("TOP", TERMS)], tmp_path)
