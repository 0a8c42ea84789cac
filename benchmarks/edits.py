"""A living reasoner: edits and questions from Python, beside ELK in its incremental mode."""

from __future__ import annotations

import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import mean, median
from typing import Any, NamedTuple

import surnia
from benchmarks import inputs
from benchmarks.harness import SHARED, WrongAnswerError, generated, print_table
from surnia import logic
from surnia import model as m
from surnia.monitoring.limits import resident_bytes

_ROUNDS = 100
_KINDS = ("add", "remove", "ask")


class Step(NamedTuple):
    kind: str
    term: Any  # an axiom, or the expression that is asked about
    about: m.Class | None


def main() -> None:
    files = {
        "go-2013": inputs.logical("go-2013"),
        "galen-el": inputs.logical("galen-el"),
        "clinical 35000": inputs.clinical(35_000),
        "clinical 350000": inputs.clinical(350_000),
    }
    header = ("ontology", "step", "median", "mean", "ELK's median", "ELK's mean", "times faster, in the median")
    print_table("Edits", header, (row for name, path in files.items() for row in _beside_elk(name, path)))
    header = ("ontology", "classifying afresh", "step", "median", "mean", "slowest")
    print_table("Edits outside EL", header, _nearly_el("cl-2018", inputs.logical("cl-2018")))
    header = ("ontology", "classified", *(f"{count:,} steps" for count in range(4_000, 20_001, 4_000)))
    print_table("Memory", header, ((name, *_memory(path)) for name, path in files.items()))


def _beside_elk(name: str, path: Path) -> Iterator[tuple[object, ...]]:
    file = _steps_file(path, _ROUNDS)
    lines = subprocess.run([SHARED / "peers" / "live", path, file], capture_output=True, text=True, check=True).stdout
    reasoner, ours, theirs = _classified(path), defaultdict(list), defaultdict(list)
    for step, line in zip(_steps(file), lines.splitlines(), strict=True):
        seconds, parents, children = _played(reasoner, step)
        _, milliseconds, *expected = line.split("\t")
        if not (children or step.about):  # ELK then lists the unsatisfiable classes, if the expression is none
            children = reasoner.classify().unsatisfiable if reasoner.is_satisfiable(step.term) else children
        if [_iris(parents), _iris(children)] != expected:
            raise WrongAnswerError(f"{name}: ELK's answer differs after {step.kind} {step.term}")
        ours[step.kind].append(seconds)
        theirs[step.kind].append(float(milliseconds) / 1000)
    for kind in _KINDS:
        figures = [_shown(average(each[kind])) for each in (ours, theirs) for average in (median, mean)]
        yield name, kind, *figures, f"{median(theirs[kind]) / median(ours[kind]):.0f}"


def _nearly_el(name: str, path: Path) -> Iterator[tuple[object, ...]]:
    """No peer is both incremental and complete here, so every tenth answer is compared with a new reasoner's."""
    reasoner, ours, afresh = _classified(path), defaultdict(list), []
    for number, step in enumerate(_steps(_steps_file(path, _ROUNDS))):
        seconds, *answer = _played(reasoner, step)
        ours[step.kind].append(seconds)
        if number % 10 == 0:
            new, start = surnia.Reasoner(reasoner.ontology), time.perf_counter()
            new.classify()
            afresh.append(time.perf_counter() - start)
            if list(_asked(new, step)) != answer:
                raise WrongAnswerError(f"{name}: a new reasoner's answer differs after {step.kind} {step.term}")
    for kind in _KINDS:
        yield name, _shown(median(afresh)), kind, *(_shown(figure(ours[kind])) for figure in (median, mean, max))


def _memory(path: Path) -> list[str]:
    """In a process of its own, which nothing else has made large."""
    words = [sys.executable, "-m", "benchmarks.edits", path, _steps_file(path, 5_000)]
    return subprocess.run(words, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()


def _print_memory(path: Path, file: Path) -> None:
    """Each round of three steps has a fourth that takes it back, since a growing ontology does need more memory."""
    reasoner, steps = _classified(path), _steps(file)
    print(f"{resident_bytes() >> 20:,} MB")
    for number, (removal, question, addition) in enumerate(zip(steps, steps, steps, strict=True), 1):
        _played(reasoner, removal)
        _played(reasoner, question)
        with reasoner.assuming(addition.term):
            _asked(reasoner, addition)
        _played(reasoner, removal._replace(kind="add"))
        if number % 1_000 == 0:
            print(f"{resident_bytes() >> 20:,} MB")


def _classified(path: Path) -> surnia.Reasoner:
    (reasoner := surnia.Reasoner(surnia.load(path))).classify()
    return reasoner


def _steps_file(path: Path, rounds: int) -> Path:
    def make(steps: Path) -> None:
        with open(steps, "wb") as file:
            subprocess.run([sys.executable, SHARED / "workloads" / "edits", path, str(rounds)], stdout=file, check=True)

    return generated(f"{path.stem}-{rounds}.steps.tsv", make)


def _steps(file: Path) -> Iterator[Step]:
    """They are parsed outside the time that is measured, as ELK's are."""
    for line in file.read_text().splitlines():
        kind, text, *about = line.split("\t")
        term = m.Class(text[1:-1]) if text.startswith("<") else logic.parse(text)
        yield Step(kind, term, m.Class(about[0][1:-1]) if about else None)


def _played(reasoner: surnia.Reasoner, step: Step) -> tuple[float, frozenset[m.Class], frozenset[m.Class]]:
    start = time.perf_counter()
    if step.kind != "ask":
        getattr(reasoner, step.kind)(step.term)
    parents, children = _asked(reasoner, step)
    return time.perf_counter() - start, parents, children


def _asked(reasoner: surnia.Reasoner, step: Step) -> tuple[frozenset[m.Class], frozenset[m.Class]]:
    if step.about:
        return reasoner.classify().parents(step.about), frozenset()
    answer = reasoner.ask(step.term)
    return answer.parents, answer.children


def _iris(classes: Iterable[m.Class]) -> str:
    return " ".join(sorted(each.iri for each in classes if each not in (m.THING, m.NOTHING)))


def _shown(seconds: float) -> str:
    return f"{seconds * 1000:,.{2 if seconds < 0.01 else 0}f} ms"


if __name__ == "__main__":
    _print_memory(*map(Path, sys.argv[1:]))
