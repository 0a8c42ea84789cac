"""From the zip of an RF2 release to its whole normal form, beside ELK, which only classifies the same axioms."""

from __future__ import annotations

import csv
import io
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks import inputs
from benchmarks.harness import WORK, WrongAnswerError, generated, peer, print_table, ratio, surnia
from surnia.snomed import identifiers as sct

OURS, AGAIN, THEIRS = WORK / "ours.zip", WORK / "again.zip", WORK / "theirs.tsv"


def main(sizes: Sequence[int] = (35_000, 350_000)) -> None:
    def rows() -> Iterator[Sequence[object]]:
        for classes in sizes:
            release = inputs.clinical_release(classes)
            ours = surnia("normal-form", release, "-o", OURS, "--threads", 2)
            theirs = peer("classify", "elk", _axioms_of(release), "-o", THEIRS)
            _require_parents(OURS, THEIRS)
            again = surnia("normal-form", release, "--delta", OURS, "-o", AGAIN, "--threads", 2)
            if any(_rows(AGAIN, "sct2_Relationship")):
                raise WrongAnswerError(f"a second run on {OURS} changes rows")
            count = sum(1 for _ in _rows(OURS, "sct2_Relationship"))
            yield f"clinical {classes:,}", f"{count:,}", ours, theirs, ratio(theirs, ours), again

    header = ("release of", "rows", "Surnia", "ELK, classifying", "times faster", "Surnia, on its own result")
    print_table("The necessary normal form", header, rows())


def _rows(path: Path, part: str) -> Iterator[dict[str, str]]:
    """Of the files in a zip that have this in their names."""
    with zipfile.ZipFile(path) as archive:
        for name in (each for each in archive.namelist() if part in each):
            with io.TextIOWrapper(archive.open(name), "utf-8", newline="") as file:
                yield from csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)


def _axioms_of(release: Path) -> Path:
    """As one file, which has neither labels nor declarations."""

    def make(path: Path) -> None:
        axioms = (row["owlExpression"] for row in _rows(release, "OWL") if int(row["refsetId"]) == sct.OWL_AXIOMS)
        path.write_text("\n".join([f"Prefix(:=<{sct.NAMESPACE}>)", "Ontology(", *axioms, ")\n"]))

    return generated(f"{release.stem}.ofn", make)


def _require_parents(result: Path, taxonomy: Path) -> None:
    """Of equivalent classes the least has the parents, and is the parent of the others."""
    least, above = dict[int, int](), defaultdict[int, set[int]](set)
    for line in taxonomy.read_text().replace(sct.NAMESPACE, "").splitlines()[1:]:
        concept, relation, other = line.split("\t")
        least.setdefault(int(concept), int(concept))
        if relation == "equivalentTo":
            least[int(concept)] = min(least[int(concept)], int(other))
        elif other.isdigit():
            above[int(concept)].add(int(other))
    expected = {(each, least[parent]) for each, first in least.items() if each == first for parent in above[each]}
    expected |= {(each, first) for each, first in least.items() if each != first}
    rows = (row for row in _rows(result, "sct2_Relationship_") if int(row["typeId"]) == sct.IS_A)
    found = {(int(row["sourceId"]), int(row["destinationId"])) for row in rows if int(row["sourceId"]) in least}
    if found != expected or not found:
        raise WrongAnswerError(f"{len(found ^ expected):,} parents differ between {result} and {taxonomy}")
