"""A profile report in words, and as a fragment of HTML for a notebook or a page."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, partial

from surnia import model as m
from surnia.formats.manchester.rendering import render
from surnia.formats.manchester.spelling import is_plain_word
from surnia.model.name_index import short_name
from surnia.model.names import Names
from surnia.model.vocabulary import STANDARD_PREFIXES
from surnia.profiles.report import PROFILES, ProfileReport
from surnia.profiles.violations import Violation, ViolationGroup

PARTIAL = "These verdicts cover only what could be read."


def speller(names: Names, width: int | None) -> Callable[[m.Term], str]:
    """Writes a term in Manchester syntax, cut to a width."""
    name = cache(partial(_name, names))

    def show(term: m.Term) -> str:
        text = render(term, name)
        return text if width is None or len(text) <= width else text[: width - 3] + "..."

    return show


def verdict(report: ProfileReport, profile: str) -> str:
    groups = report.violations(profile)
    if not groups:
        return f"in {profile}"
    if all(group.formal for group in groups):
        if profile in report.profiles_ignoring_undeclared:
            return f"not {profile}, only because {' and '.join(map(str, groups))}"
        return f"not {profile}, only for formal causes"
    if outside := report.axioms_outside(profile):
        total = sum(report.axiom_counts.values())
        return f"not {profile}: {outside:,} of {total:,} logical axioms {'is' if outside == 1 else 'are'} outside it"
    return f"not {profile}: some triples belong to no axiom"


def axiom_counts(report: ProfileReport) -> str:
    return ", ".join(f"{size:,} {box}" for box, size in report.axiom_counts.items() if size or box != "rules")


def sections(report: ProfileReport) -> Iterator[tuple[str, list[ViolationGroup]]]:
    common = report.violations("DL")
    yield "Outside DL, and so outside every profile", [group for group in common if not group.formal]
    yield "Formal causes, which also rule out every profile", [group for group in common if group.formal]
    for profile in PROFILES[:-1]:
        yield f"Outside {profile}", [group for group in report.violations(profile) if "DL" not in group.profiles]


def example(violation: Violation, show: Callable[[m.Term], str]) -> tuple[str, str, list[str]]:
    """Where it is, what it is, and lines that say more."""
    axiom, expression, file, line, because, detail = violation
    place = ":".join(str(part) for part in (file, line) if part)
    what = show(axiom) if axiom else detail or ("an annotation of the ontology" if expression else "")
    notes = [f"because: {show(other)}" for other in because]
    if expression:
        notes.insert(0, f"at: {f'<{expression.iri}>' if isinstance(expression, m.Entity) else show(expression)}")
    return place, what, notes


def as_html(report: ProfileReport, names: Names, examples: int) -> str:
    """The verdicts, and each cause folded up with its first examples."""
    from html import escape

    show = speller(names, 1000)
    parts = ['<div class="profiles"><ul class="verdicts">']
    for profile in PROFILES:
        state = "yes" if profile in report.profiles else "no"
        parts.append(f'<li class="{state}">{escape(verdict(report, profile))}</li>')
    parts += ["</ul>", f"<p><b>{PARTIAL}</b></p>" * (not report.complete)]
    parts.append(f"<p>Logic: {escape(report.logic)}. Logical axioms: {axiom_counts(report)}.</p>")
    for title, groups in sections(report):
        parts.append(f"<h3>{title}</h3>" * bool(groups))
        for group in groups:
            parts.append(f"<details><summary>{escape(str(group))}</summary><ul>")
            for place, what, notes in (example(each, show) for each in group.occurrences(examples)):
                more = "".join(f"<br><small><code>{escape(note)}</code></small>" for note in notes)
                parts.append(f"<li><code>{escape(what)}</code> <small>{escape(place)}</small>{more}</li>")
            if group.count > examples:
                parts.append(f"<li>and {group.count - examples:,} more (<code>surnia profile --all</code>)</li>")
            parts.append("</ul></details>")
    return "".join([*parts, "</div>"])


def _name(names: Names, entity: m.Entity) -> str:
    """A label or short name. To make sure that it is unique would cost as much as the whole check, on a large file."""
    for prefix, namespace in STANDARD_PREFIXES.items():
        if entity.iri.startswith(namespace):
            return f"{prefix}:{entity.iri.removeprefix(namespace)}"
    found = names.candidates(f"<{entity.iri}>", type(entity))
    text = (names.label(found[0]) if found else None) or short_name(entity.iri)
    return text if is_plain_word(text) else f"'{text}'"
