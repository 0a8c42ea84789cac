"""One justification after classification, and `surnia explain` beside ROBOT's."""

from __future__ import annotations

import gzip
import random
import statistics
import time
from collections.abc import Iterator
from pathlib import Path

import surnia
from benchmarks import harness, inputs, robot
from benchmarks.harness import WORK, Run, WrongAnswerError, generated, measure, print_table, ratio
from surnia import model as m

_LINKS = 20
_ROBOT_SECONDS = 60
_TIMED_OUT = 124


def main() -> None:
    header = ["ontology", "median", "slowest", "axioms in a justification, median"]
    ontologies = {"clinical 350000": inputs.clinical(350_000), "galen-el": inputs.logical("galen-el")}
    rows = ([name, *_justifying(path)] for name, path in ontologies.items())
    print_table(f"One justification after classification, for {_LINKS} inferred links", header, rows)
    print_table(
        "Explaining envo's two unsatisfiable classes", ["ROBOT with", "Surnia", "ROBOT", "ratio"], _beside_robot()
    )


def _justifying(path: Path) -> list[str]:
    reasoner = surnia.Reasoner(surnia.load(path))
    seconds, sizes = [], []
    for link in _inferred_links(reasoner):
        start = time.perf_counter()
        (justification,) = reasoner.explain(link).justifications
        seconds.append(time.perf_counter() - start)
        sizes.append(len(justification))
        axioms = set(justification)
        if not _follows(axioms, link) or any(_follows(axioms - {spared}, link) for spared in axioms):
            raise WrongAnswerError(f"what was found for {link} is no justification")
    return [f"{statistics.median(seconds):.2f} s", f"{max(seconds):.2f} s", f"{statistics.median(sizes):g}"]


def _inferred_links(reasoner: surnia.Reasoner) -> list[m.Axiom]:
    """Direct ones, at random. A link that one axiom gives, such as a definition, is stated rather than inferred."""
    taxonomy, chance, links = reasoner.classify(), random.Random(1), list[m.Axiom]()
    classes = list(taxonomy)
    for cls in chance.sample(classes, len(classes)):
        link = m.SubClassOf(cls, chance.choice(sorted(taxonomy.parents(cls), key=str)))
        if link not in reasoner.ontology and not _is_told(reasoner, cls, link):
            links.append(link)
        if len(links) == _LINKS:
            break
    return links


def _is_told(reasoner: surnia.Reasoner, cls: m.Class, link: m.Axiom) -> bool:
    store = reasoner.ontology.store
    table, axioms = store.table, store.of(m.SubClassOf, m.EquivalentClasses)
    term = table.intern(cls)
    about = axioms[(table.argument(axioms, 0) == term) | (table.argument(axioms, 1) == term)]
    return any(_follows({axiom}, link) for axiom in table.terms(about[:50].tolist()))


def _follows(axioms: set[m.Axiom], link: m.Axiom) -> bool:
    return surnia.Reasoner(surnia.Ontology(axioms)).entails(link)


def _beside_robot() -> Iterator[list[object]]:
    """The classes are unsatisfiable through an inverse property, which ELK skips, so only HermiT does the same job."""
    envo = generated("envo.obo", lambda path: path.write_bytes(gzip.decompress(inputs.published("envo").read_bytes())))
    ours = harness.surnia("explain", envo, "-o", written := WORK / "explanation.md")
    if "2 unsatisfiable classes" not in written.read_text():
        raise WrongAnswerError(f"{written} does not explain envo's two unsatisfiable classes")
    for reasoner, remark in (("hermit", "HermiT"), ("elk", "ELK, which finds neither")):
        words = ["explain", "--input", envo, "--reasoner", reasoner, "--mode", "unsatisfiability"]
        words += ["--unsatisfiable", "all", "--explanation", WORK / "robot-explanation.md"]
        theirs = measure(["timeout", _ROBOT_SECONDS, *robot.command(*words)], repeats=1, statuses=(0, _TIMED_OUT))
        if theirs.seconds >= _ROBOT_SECONDS:
            theirs = Run(_ROBOT_SECONDS, 0, finished=False)
        yield [remark, ours, theirs, ratio(theirs, ours)]
