"""The ontologies that the benchmarks read, made once under build/benchmarks."""

from __future__ import annotations

import csv
import random
import re
import subprocess
import sys
from pathlib import Path

from benchmarks.harness import PEER, SHARED, generated

ONTOLOGIES = SHARED / "ontologies"

# Each is about the class A, with other classes B and C and a property r.
_OUTSIDE_EL = (
    "SubClassOf({A} ObjectSomeValuesFrom(ObjectInverseOf({r}) {B}))",
    "SubClassOf(ObjectIntersectionOf({A} ObjectSomeValuesFrom(ObjectInverseOf({r}) {B})) {C})",
    "SubClassOf({A} ObjectUnionOf({B} {C}))",
    "SubClassOf({A} ObjectAllValuesFrom({r} {B}))",
    "SubClassOf({A} ObjectMaxCardinality(1 {r}))",
    "SubClassOf({A} ObjectMinCardinality(2 {r} {B}))",
)


def manifest() -> dict[str, dict[str, str]]:
    with open(ONTOLOGIES / "manifest.tsv", encoding="utf-8", newline="") as file:
        return {row["name"]: row for row in csv.DictReader(file, delimiter="\t")}


def published(name: str) -> Path:
    return ONTOLOGIES / manifest()[name]["file"]


def expected(name: str) -> Path:
    return ONTOLOGIES / "expected" / f"{name}.taxonomy.tsv.gz"


def logical(name: str) -> Path:
    """The logical axioms in functional syntax, which every peer reads by itself."""

    def convert(path: Path) -> None:
        subprocess.run([PEER, "convert", published(name), path, "--logical-only"], check=True, capture_output=True)

    return generated(f"{name}.ofn", convert)


def clinical(classes: int) -> Path:
    def make(path: Path) -> None:
        with open(path, "wb") as file:
            subprocess.run([sys.executable, SHARED / "workloads" / "clinical", str(classes)], stdout=file, check=True)

    return generated(f"clinical-{classes}.ofn", make)


def clinical_release(classes: int) -> Path:
    """As an RF2 snapshot without inferred relationships."""

    def make(path: Path) -> None:
        subprocess.run([sys.executable, SHARED / "workloads" / "rf2", clinical(classes), path], check=True)

    return generated(f"clinical-{classes}-rf2.zip", make)


def nearly_el_clinical(classes: int) -> Path:
    """With 100 more axioms, outside EL, about classes from the later and so lower half of each hierarchy."""

    def make(path: Path) -> None:
        text, chance = clinical(classes).read_text(), random.Random(1)
        hierarchies: dict[str, list[str]] = {}
        for name, hierarchy in re.findall(r'rdfs:label (:\d+) "(\w+)', text):
            hierarchies.setdefault(hierarchy, []).append(name)
        lower = [name for members in hierarchies.values() for name in members[len(members) // 2 :]]
        roles = (":group", ":morphology", ":agent", ":method", ":dueTo")
        axioms = [
            chance.choice(_OUTSIDE_EL).format(
                r=chance.choice(roles), **dict(zip("ABC", chance.sample(lower, 3), strict=True))
            )
            for _ in range(100)
        ]
        path.write_text("\n".join([text.rstrip().removesuffix(")"), *axioms, ")\n"]))

    return generated(f"clinical-{classes}-nearly-el.ofn", make)


def tiny() -> Path:
    axioms = "\n".join(f"SubClassOf(:A{i} ObjectSomeValuesFrom(:r :A{i + 1}))" for i in range(10))
    return generated(
        "tiny.ofn", lambda path: path.write_text(f"Prefix(:=<http://example.org/>)\nOntology(\n{axioms}\n)")
    )
