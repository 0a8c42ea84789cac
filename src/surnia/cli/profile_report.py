"""A profile report as lines for people, and as JSON for scripts."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from surnia.model.names import Names
from surnia.profiles.report import PARTIAL, PROFILES, ProfileReport, axiom_counts, example, sections, speller, verdict
from surnia.results.result import completeness

_EXAMPLES = 3
_WIDTH = 200  # of an axiom, unless everything is shown


def as_text(report: ProfileReport, names: Names, *, everything: bool) -> Iterator[str]:
    """The verdicts, and then each cause with a few examples, or with `everything`."""
    show = speller(names, None if everything else _WIDTH)
    yield from (verdict(report, profile) for profile in PROFILES)
    if not report.complete:
        yield PARTIAL
    yield ""
    yield f"Logic: {report.logic}"
    yield f"Logical axioms: {axiom_counts(report)}"
    if report.engines:
        yield "Engines:"
    for question, (engine, why) in report.engines.items():
        yield from (f"  {question}: {engine} ({why})", f"    plan: {', then '.join(report.steps[question])}")
    limit = None if everything else _EXAMPLES
    for title, groups in sections(report):
        if groups:
            yield from ("", f"{title}:")
        for group in groups:
            yield f"  {group}"
            for violation in group.occurrences(limit):
                place, what, notes = example(violation, show)
                yield "    " + ": ".join(filter(None, (place, what)))
                yield from (f"      {note}" for note in notes)
            if limit and group.count > limit:
                yield f"    and {group.count - limit:,} more (--all lists them)"


def as_json(report: ProfileReport) -> dict[str, Any]:
    """The whole report, with axioms in functional syntax. A cause is listed once, with the profiles it rules out."""
    return {
        "profiles": {name: name in report.profiles for name in PROFILES},
        "profiles_ignoring_undeclared": {name: name in report.profiles_ignoring_undeclared for name in PROFILES},
        "axioms_outside": {name: report.axioms_outside(name) for name in PROFILES},
        "logic": report.logic,
        "axiom_counts": dict(report.axiom_counts),
        "engines": {question: {"engine": name, "reason": why} for question, (name, why) in report.engines.items()},
        "plans": {question: list(steps) for question, steps in report.steps.items()},
        **completeness(report.reasons),
        "violations": [
            {
                "cause": group.cause,
                "profiles": [name for name in PROFILES if name in group.profiles],
                "formal": group.formal,
                "count": group.count,
                "occurrences": group.as_json(),
            }
            for _, groups in sections(report)
            for group in groups
        ],
    }
