"""A release of the Gene Ontology beside ROBOT: whole processes, from the OBO file to each syntax that releases ship."""

from __future__ import annotations

import gzip
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks import robot
from benchmarks.harness import SHARED, WORK, WrongAnswerError, generated, measure, print_table, ratio, surnia
from surnia import model as m
from surnia.formats.loading import load_store
from surnia.model.arrays import ids, joined

_STRICT = "--equivalent-classes-allowed asserted-only --exclude-tautologies structural"
CHAINS = {"reason": "reason", "reason, relax, reduce": f"reason {_STRICT} relax reduce"}
_RUNS = (("reason", "owl"), ("reason", "ofn"), ("reason, relax, reduce", "owl"), ("reason, relax, reduce", "obo"))


def differences(ours: Path, theirs: Path) -> list[str]:
    """Some of the axioms and annotations that only one file has. Declarations do not count."""
    first = load_store([ours])
    table, second = first.table, load_store([theirs], table=first.table)
    said = [
        joined(each.axioms[~table.are(each.axioms, m.Declaration)], each.documents[0].annotations)
        for each in (first, second)
    ]
    only = (("ours", np.setdiff1d(*said)), ("theirs", np.setdiff1d(*said[::-1])))
    return [f"{whose}: {term}" for whose, terms in only for term in table.terms(ids(terms[:5]))]


def _rows() -> Iterator[tuple[object, ...]]:
    packed = SHARED / "ontologies" / "go-2013.obo.gz"
    source = generated("go-2013.obo", lambda path: path.write_bytes(gzip.decompress(packed.read_bytes())))
    for name, extension in _RUNS:
        first, *rest = CHAINS[name].split()
        words, outputs = (
            [first, "-i", source, *rest, "-o"],
            [WORK / f"go-{who}.{extension}" for who in ("ours", "robot")],
        )
        ours, theirs = surnia(*words, outputs[0]), measure(robot.command(*words, outputs[1]), repeats=1)
        if found := differences(*outputs):
            raise WrongAnswerError("\n".join([f"{name} to .{extension} differs from ROBOT's", *found]))
        yield name, f".{extension}", ours, theirs, ratio(theirs, ours)


def main() -> None:
    print_table("Releasing go-2013", ("commands", "output", "Surnia", "ROBOT", "times faster"), _rows())
