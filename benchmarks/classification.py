"""Classification from file to canonical table, and the profile check, beside ELK, Konclude and HermiT."""

from __future__ import annotations

import statistics
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks import inputs
from benchmarks.harness import (
    PEER,
    WORK,
    Run,
    WrongAnswerError,
    measure,
    peer,
    print_table,
    ratio,
    require_same,
    surnia,
)

OURS, THEIRS = WORK / "ours.tsv", WORK / "theirs.tsv"

_HERMIT_SECONDS, _KONCLUDE_SECONDS = 30, 40
_PAIRS = 11
_FLOOR = "import sys; open(sys.argv[1], 'rb').read(); open(sys.argv[3], 'wb').write(open(sys.argv[2], 'rb').read())"

Rows = Iterator[Sequence[object]]


def classify(file: Path, *options: object, repeats: int = 3) -> Run:
    return surnia("classify", file, "-o", OURS, "--threads", 2, *options, repeats=repeats)


def _on_two_threads_and_one(file: Path) -> list[Run]:
    """The runs alternate, as a machine's speed can drift by more than the difference."""
    pairs = [[classify(file, "--threads", threads, repeats=1) for threads in (2, 1)] for _ in range(_PAIRS)]
    return [sorted(runs)[_PAIRS // 2] for runs in zip(*pairs, strict=True)]


def clinical() -> None:
    def rows() -> Rows:
        runs = {}
        for classes in (35_000, 350_000):
            file = inputs.clinical(classes)
            runs[classes], theirs = classify(file), peer("classify", "elk", file, "-o", THEIRS)
            require_same(OURS, THEIRS)
            yield f"clinical {classes:,}", runs[classes], f"ELK: {theirs}", ratio(theirs, runs[classes])
        ours, plain = runs[350_000], set(OURS.read_bytes().splitlines())
        yield "the same", ours, f"a tenth of the classes: {runs[35_000]}", ratio(ours, runs[35_000])
        both, alone = _on_two_threads_and_one(file)
        require_same(OURS, THEIRS)
        yield "the same", both, f"one thread: {alone}", ratio(alone, both)
        floor = measure([sys.executable, "-c", _FLOOR, file, THEIRS, OURS])
        yield "the same", ours, f"only reading and writing the bytes: {floor}", ratio(ours, floor)
        harder = classify(inputs.nearly_el_clinical(350_000))  # its exit status says that it is complete
        if len(plain - set(OURS.read_bytes().splitlines())) > len(plain) // 100:
            raise WrongAnswerError("a hundred axioms changed more than a hundredth of the taxonomy")
        yield "with 100 axioms outside EL", harder, f"without: {ours}", ratio(harder, ours)

    print_table("The synthetic clinical terminology", ("input", "Surnia", "compared with", "ratio"), rows())


def published() -> None:
    def rows() -> Rows:
        for name in ("galen-el", "go-2013"):
            file = inputs.published(name)
            ours, theirs = classify(file), peer("classify", "elk", file, "-o", THEIRS)
            require_same(OURS, inputs.expected(name))
            yield file.name, ours, theirs, ratio(theirs, ours)

    print_table("Files as published", ("input", "Surnia", "ELK", "times faster"), rows())


def start_up() -> None:
    ours = surnia("classify", inputs.tiny(), "-o", OURS, repeats=21)
    bare = measure([sys.executable, "-c", "pass"], repeats=21)
    row = (ours, bare, f"{ours.seconds - bare.seconds:.3f} s")
    print_table("Start-up", ("`classify` on ten axioms", "`python -c pass`", "difference"), [row])


def profile() -> None:
    file = inputs.clinical(350_000)
    ours, theirs = surnia("profile", file, "--require", "EL"), measure([PEER, "profile", file], repeats=1)
    print_table(
        "Profile check",
        ("input", "Surnia", "OWLAPI", "times faster"),
        [("clinical 350,000", ours, theirs, ratio(theirs, ours))],
    )


def konclude() -> None:
    names = [name for name, row in inputs.manifest().items() if row["status"] != "none"]
    large = ("galen-el", "go-2013", "chebi-2013")
    names = [name for name in names if name in large or inputs.manifest()[name]["kind"] != "el"]
    _beside("konclude", "Konclude", names, _KONCLUDE_SECONDS, large)


def uberon() -> None:
    """No complete peer finishes it, so the answer is only checked to be the same each time."""
    file, runs = inputs.published("uberon-2016"), []
    for threads, output in ((2, OURS), (1, THEIRS)):
        runs.append(surnia("classify", file, "-o", output, "--threads", threads, repeats=1, statuses=(3,)))
    require_same(OURS, THEIRS)
    print_table("Uberon", ("input", "two threads", "one thread"), [(file.name, *runs)])


def hermit() -> None:
    names = [name for name, row in inputs.manifest().items() if (row["kind"], row["status"]) == ("dl", "agreed")]
    _beside("hermit", "HermiT", names, _HERMIT_SECONDS, names)


def _beside(reasoner: str, title: str, names: Sequence[str], timeout: float, averaged: Sequence[str]) -> None:
    def rows() -> Rows:
        ratios = []
        for name in names:
            file = inputs.logical(name)
            ours, theirs = classify(file), peer("classify", reasoner, file, "-o", THEIRS, timeout=timeout)
            require_same(OURS, inputs.expected(name))
            ratios += [theirs.seconds / ours.seconds] * (name in averaged)
            yield name, ours, theirs, ratio(theirs, ours)
        which = "all" if averaged == names else ", ".join(averaged)
        yield f"geometric mean of {which}", "", "", f"{statistics.geometric_mean(ratios):.1f}"

    print_table(f"Beside {title}", ("logical axioms of", "Surnia", title, "times faster"), rows())
