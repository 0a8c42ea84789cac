"""Modules of the Gene Ontology, from file to file, beside ROBOT's."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks import inputs, robot
from benchmarks.harness import WORK, WrongAnswerError, measure, print_table, ratio, surnia
from surnia.formats.loading import load_store

# Apoptosis, its positive regulation, cell death and the mitochondrion.
TERMS = ("GO:0006915", "GO:0043065", "GO:0008219", "GO:0005739")


def same_axioms(first: Path, second: Path) -> int:
    """How many there are. Annotations and declarations count."""
    store = load_store([first, second])
    ours, theirs = (set(document.axioms.tolist()) for document in store.documents)
    if ours != theirs:
        example = store.table.term(min(ours ^ theirs))
        raise WrongAnswerError(f"{first} and {second} differ in {len(ours ^ theirs):,} axioms, such as {example}")
    return len(ours)


def main() -> None:
    def rows() -> Iterator[Sequence[object]]:
        ours_file, their_file = WORK / "ours-module.ofn", WORK / "their-module.ofn"
        for method in ("STAR", "BOT", "TOP"):
            words = ["extract", "-i", inputs.published("go-2013"), "-m", method]
            words += [word for term in TERMS for word in ("-t", term)]
            ours = surnia(*words, "-o", ours_file)
            theirs = measure(robot.command(*words, "-o", their_file), repeats=1)
            yield method, f"{same_axioms(ours_file, their_file):,}", ours, theirs, ratio(theirs, ours)

    print_table("Modules of go-2013 for four terms", ("method", "axioms", "Surnia", "ROBOT", "ratio"), rows())
